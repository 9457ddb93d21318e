//! Stated constants: that true statements are as good as literals, and that no false one passes.

use floorgen::{assert_floor_linear, exact, exhaustive, floor_linear};
use floorgen_tests::cases::{self, Row};
use floorgen_tests::scratch::{Crate, Mode, succeed};

const Q: u16 = 3329;
const VREF: f32 = 3.3;
const SHIFT: u32 = 11;

#[exact(x in 0..Q, const Q = 3329, const BITS in 1..=11, long_multiply = false)]
const fn compress<const BITS: u32>(x: u16) -> u16 {
    round(x * 2 ^ BITS / Q) % 2 ^ BITS
}

#[exact(raw in 0..4096, const VREF: f32 = 3.3, const Q = 3329, const SHIFT = Q / 300)]
const fn scaled(raw: u16) -> u32 {
    floor(raw * VREF * pi * 2 ^ SHIFT / Q)
}

assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| (n * 205) >> SHIFT, const SHIFT: u32 = 11);

#[exhaustive(floor(n * sqrt(Q)), const Q = 3329)]
fn irrationals_serve_a_test_too(n: u8) -> u32 {
    (u32::from(n).pow(2) * u32::from(Q)).isqrt()
}

#[test]
fn each_case_gets_its_own_code() {
    fn shifted<const K: u8>(n: u64) -> u64 {
        floor_linear!(log2(K), 0, 0..100, const K in [4, 8])(n)
    }
    for x in 0..Q {
        let exact = |bits: u32| (((u32::from(x) << (bits + 1)) + 3329) / 6658 % (1 << bits)) as u16;
        assert_eq!([compress::<1>(x), compress::<5>(x), compress::<11>(x)], [1, 5, 11].map(exact));
    }
    assert_eq!((scaled(4095), shifted::<4>(7), shifted::<8>(7)), (26_117, 14, 21));
}

#[test]
fn stated_constants_give_the_code_of_literals_and_no_long_product() {
    let user = Crate::new("same-code");
    let expanded = |arguments: &str, generics: &str, body: &str| {
        user.write("src/lib.rs", &format!(
            "pub const Q: u16 = 3329; #[floorgen::exact(x in 0..3329, long_multiply = false{arguments})] pub const fn f{generics}(x: u16) -> u16 {{ {body} }}"
        ));
        let text = succeed(&mut user.expand());
        text[text.find("mod __proved").unwrap()..].to_owned()
    };
    assert_eq!(
        expanded(", const Q = 3329", "", "round(x * 1024 / Q) % 1024"),
        expanded("", "", "round(x * 1024 / 3329) % 1024")
    );
    let generic = expanded(
        ", const Q = 3329, const BITS in 1..=11",
        "<const BITS: u32>",
        "round(x * 2^BITS / Q) % 2^BITS",
    );
    assert!(
        generic.matches("mod __proved").count() == 11
            && !generic.contains("u64")
            && !generic.contains("i64")
    );
}

#[test]
fn no_false_statement_passes() {
    let prelude = "const Q: u8 = 7; const NEGATIVE: i8 = -1; const F: f32 = 3.25; struct S<const N: u8>(u8); enum Kind { A = 7 } mod m { pub const Q: u8 = 9; }";
    let exact = |name: &str, statement: &str| {
        format!("#[exact({statement})] fn {name}(n: u8) -> u8 {{ n }}")
    };
    Crate::new("false-statements").assert_errors(Mode::Check, prelude, &[
        (&exact("a", "const Q = 7, const m::Q: u8 = Q + 2, const NEGATIVE = -1, const F: f32 = 3.25"), ""),
        (&exact("b", "const Q = 8"), "`Q` is 7, but is stated to be 8"),
        (&exact("c", "const Q = 263"), "`Q` is 7"),
        (&exact("d", "const NEGATIVE = u128::MAX"), "`NEGATIVE` is -1"),
        (&exact("e", "const Q: u16 = 7"), "mismatched types"),
        (&exact("f", "const Q: u8 = 263"), "does not fit u8"),
        (&exact("g", "const Q in [1, 2]"), "`Q` is 7, which is not among"),
        (&exact("h", "const F: f32 = 3.3"), "`F` is about 3250000e-6"),
        (&exact("i", "const F = 3"), "primitive integer"),
        (&exact("j", "const Kind::A = 7"), "primitive integer"),
        (&exact("k", "const Q in 0..9, const m::Q in 0..10"), "limit of 64"),
        (&exact("l", "const n = 1"), "is an input"),
        ("impl<const N: u8> S<N> { #[exact(self.0: u8, const Q = 8)] fn a(&self) -> u8 { floor(self.0 / Q) } }", "`Q` is 7"),
        ("impl<const N: u8> S<N> { #[exact(self.0: u8, const N = 8)] fn b(&self) -> u8 { floor(self.0 / N) } }", ""),
        ("fn o<T>(n: u8) -> u8 { compute!(floor(n / Q), n: u8, const Q = 8) }", "`Q` is 7"),
        ("#[prove(floor(n / 8), const Q: u8 = 8)] const fn p(n: u8) -> u8 { n / Q }", "`Q` is 7"),
        ("#[prove(floor(n / 7), const Q: u8 = 7)] fn q(n: u8) -> u8 { let Q_ = 1; { const Q: u8 = 8; n / Q } }", "wrong value at n = 7"),
        ("#[prove(floor(n / 7), const Q: u8 = 7)] fn r(n: u8) -> u8 { n / m::Q }", "`const m::Q: <its type> = <its value>`"),
        ("#[prove(floor(n / K), const K: u8 in 1..=3)] fn s<const K: u8>(n: u8) -> u8 { n >> (K - 1) }", "wrong value at n = 3"),
        ("#[exact(long_multiply = false)] fn t(n: u8) -> u8 { floor(n / Q) }", "`const Q = <its value>`"),
        ("assert_floor_linear!(1 / Q, 0, 0..9, |n: u8| n / 8, const Q = 8);", "`Q` is 7"),
        ("assert_floor_linear!(1 / Q, 0, 0..99, |n: u8| n / (m::Q - 1), const Q in [7, 8], const m::Q: u8 = Q + 1);", "not stated together"),
    ]);
    Crate::new("false-generics").assert_errors(Mode::Build, "const N: u8 = 2;", &[
        ("#[exact(const N in [2, 3])] fn a<const N: u8>(n: u8) -> u8 { floor(n / N) } pub fn b() { a::<3>(1); }", ""),
        ("#[exact(const N = 2)] fn c<const N: u8>(n: u8) -> u8 { floor(n / N) } pub fn d() { c::<4>(1); }", "`N` is 4"),
    ]);
}

/// A module with the row's constants, each of them stated, and its function.
fn idiom(row: &Row, constants: &str, body: &str) -> String {
    let statements = constants.replace(';', ",");
    format!(
        "const _: () = {{ {constants} #[prove({}, {statements})] fn f{} {{ {body} }} }};",
        row["formula"], row["signature"]
    )
}

#[test]
fn each_idiom_is_proved_and_each_wrong_one_is_refused() {
    let changes = [
        ("barrett", ["u64::MAX / Q", "u64::MAX / Q - 1"], [">> 64", ">> 65"]),
        ("barrett_product", ["+ 1", "- 99"], [">> 64", ">> 63"]),
        ("montgomery_64", ["163767", "163769"], ["t >> 64", "t >> 63"]),
        ("split_product", ["813_333", "813_334"], ["32 - SHIFT", "31 - SHIFT"]),
        ("tenth_by_shifts_32", ["+ 6", "+ 5"], ["q >> 16", "q >> 17"]),
        ("signed_seventh_64", ["4925;", "4924;"], [">> 63", ">> 62"]),
        ("date_kernel", ["939_745", "939_744"], ["n3 >> 16", "n3 >> 15"]),
        ("high_product", ["0xffff_ffff", "0xffff_fffe"], ["w >> 32", "w >> 33"]),
    ];
    let mut lines = Vec::new();
    for (row, (name, constant, shift)) in cases::idioms().iter().zip(changes) {
        assert_eq!(row["name"], name);
        lines.push((idiom(row, row["constants"], row["body"]), ""));
        for [old, new] in [constant, shift] {
            lines.push((
                idiom(row, &row["constants"].replace(old, new), &row["body"].replace(old, new)),
                "error",
            ));
        }
    }
    Crate::new("idioms").assert_errors(
        Mode::Check,
        "",
        &Vec::from_iter(lines.iter().map(|(code, words)| (code.as_str(), *words))),
    );
}

#[test]
fn the_checks_of_constants_suit_a_crate_that_forbids_lints() {
    let source = "#![forbid(dead_code, non_upper_case_globals, non_camel_case_types)]
        pub trait Params { const M: u32; }
        const Q: u8 = 7;
        pub fn f<P: Params, const N: u8>(n: u8) -> u8 {
            floorgen::assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = P::M, shift = 11);
            floorgen::compute!(floor(n / Q / N), n: u8, const Q = 7, const N: u8 = 2, const P::M = 205)
        }";
    assert_eq!(Crate::new("forbidding").write("src/lib.rs", source).messages(Mode::Check), "");
}

#[test]
fn a_constant_that_only_looks_generic_is_checked_before_any_use() {
    let prelude = "struct Fp; impl Fp { const Q: u32 = 7; const F: f32 = 0.5; } trait Field { const Q: u32; } struct S<T>(T);";
    Crate::new("looks-generic").assert_errors(Mode::Check, prelude, &[
        ("#[exact(const Fp::Q: u32 = 10)] fn a(n: u32) -> u32 { floor(n / Fp::Q) }", "`Fp::Q` is 7"),
        ("fn b<T>(n: u32) -> u32 { compute!(floor(n / Fp::Q), n: u32, const Fp::Q = 10) }", "`Fp::Q` is 7"),
        ("#[exact(const Fp::Q: u32 = 7, const Fp::F: f32 = 0.5)] fn c(n: u32) -> u32 { floor(n * Fp::F / Fp::Q) }", ""),
        ("impl<Fp: Field> S<Fp> { #[exact(const Fp::Q = 10)] fn d(n: u32) -> u32 { floor(n / Fp::Q) } }", ""),
    ]);
    Crate::new("local-constants").assert_errors(Mode::Build, "", &[
        ("fn a<T>(n: u32) -> u32 { const L: u32 = 7; compute!(floor(n / L), n: u32, const L: u32 = 8) }", "`L` is 7"),
        ("fn b<const L: u32>(n: u32) -> u32 { compute!(floor(n / L), n: u32, const L: u32 = 8) }", ""),
    ]);
}

#[test]
fn an_option_may_use_a_stated_constant() {
    Crate::new("stated-options").assert_errors(Mode::Check, "const Q: u8 = 4;", &[
        ("#[prove(n, within = Q - 1, const Q: u8 = 4)] fn a(n: u8) -> u8 { n / Q * Q }", ""),
        ("#[prove(n, within = Q - 2, const Q: u8 = 4)] fn b(n: u8) -> u8 { n / Q * Q }", "n = "),
        ("#[exact(within = Q - 1, const Q = 4)] fn c(n: u8) -> u8 { floor(n / 7) }", ""),
        ("assert_floor_linear!(1, 0, 0..99, |n: u8| n / 4 * 4, within = Q - 1, const Q = 4);", ""),
    ]);
}
