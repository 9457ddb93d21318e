//! Spellings that only a macro meets, and the mistakes of whole functions there.

use floorgen::{exact, floor_linear};
use floorgen_tests::scratch::{Crate, Mode};

#[test]
fn a_users_constants_keep_their_meaning() {
    const TAU: u32 = 10;
    const UINT32_MAX: u32 = 5;
    const N: u32 = 7;
    const TABLE: [u8; 6] = [0; 6];
    mod gains {
        pub const PI: u32 = 4;
    }
    use std::f64::consts::PI;

    #[exact(n in 0..{ TABLE.len() } * 100)]
    fn own(n: u32) -> [u32; 5] {
        [
            floor(n / TAU),
            floor(n / gains::PI),
            n % UINT32_MAX,
            floor((n + floor(N / 2)) / N),
            floor(n * 1000 / { (1000.0 * PI) as u32 }),
        ]
    }
    assert!((0..600).all(|n| own(n) == [n / 10, n / 4, n % 5, (n + 3) / 7, n * 1000 / 3141]));
    assert_eq!(floor_linear!(60398UL / 165.f / 63.0f, 0, 0..=log2(1024))(10), 58);
}

#[test]
fn generic_functions_bound_their_own_values() {
    const Q: u16 = 3329;
    type Coefficient = u16;

    #[exact(x in 0..Q)]
    const fn compress<const BITS: u32>(x: u16) -> u16 {
        round(x * 2 ^ BITS / Q) % 2 ^ BITS
    }
    #[exact(a in 0..Q, b in 0..Q, input = u16, output = u16)]
    const fn product(a: Coefficient, b: Coefficient) -> Coefficient {
        a * b % Q
    }
    #[exact]
    const fn duration<const HZ: u32>(ticks: u64) -> (u64, u32) {
        let seconds = floor(ticks / HZ);
        (seconds, floor((ticks - seconds * HZ) * 10 ^ 9 / HZ))
    }
    #[exact]
    const fn share<const D: u8>(min: i16) -> Option<i8> {
        round_ties_even(min / D)
    }
    for x in 0..Q {
        let exact = |bits: u32| (((u32::from(x) << (bits + 1)) + 3329) / 6658 % (1 << bits)) as u16;
        assert_eq!([compress::<1>(x), compress::<4>(x), compress::<11>(x)], [1, 4, 11].map(exact));
        assert_eq!(
            u32::from(product(x, Q - 1 - x / 2)),
            u32::from(x) * u32::from(Q - 1 - x / 2) % 3329
        );
    }
    assert_eq!(
        [duration::<32_768>(u64::MAX), duration::<19_200_000>(19_200_001)],
        [((1 << 49) - 1, 999_969_482), (1, 52)]
    );
    assert_eq!(
        [5, 15, -5, -15, 1274, 1275].map(share::<10>),
        [Some(0), Some(2), Some(0), Some(-2), Some(127), None]
    );
}

#[test]
fn each_mistake_names_its_true_cause() {
    let many_inputs = format!(
        "#[exact] fn r({}) -> u8 {{ n0 }}",
        Vec::from_iter((0..17).map(|place| format!("n{place}: u8"))).join(", ")
    );
    let many_steps =
        format!("#[exact] fn s(n: u8) -> u8 {{ {} n }}", "let n = abs(n - 1);".repeat(65));
    Crate::new("true-causes").assert_errors(Mode::Build,
        "struct P(u8); const TABLE: [u8; 3] = [0; 3]; const K: u8 = 2;",
        &[
            ("#[exact] fn a(n: (u8, u8)) -> u8 { 1 }", "needs an input"),
            ("#[exact] fn b(n: u8) -> P { n }", "if it is a struct"),
            ("#[exact] fn c(n: u8) -> bool { n }", "no `bool`"),
            ("#[exact] fn t(n: u8) -> f32 { n }", "`f32` is none"),
                        ("mod v { const tau: u32 = 10; #[floorgen::exact] fn f(n: u8) -> u16 { floor(n * { tau }) } }", ""),
            ("impl P { #[exact] fn d(&self) -> u8 { 1 } }", "declare each field"),
            ("#[exact] fn e(n: u8) -> (u8, (u8, u8)) { (n, n) }", "one flat tuple"),
            ("#[exact] fn f(n: u8) -> u8 { (n, n) }", "return `(u8, u8)`"),
            ("#[exact(n in 0..TABLE.len())] fn g(n: u8) -> u8 { n }", "`{ TABLE.len() }`"),
            ("#[exact(c in 0..9)] fn h(a: u8, b: u8) -> u8 { min(a, b) }", "`c` is no input"),
            ("#[exact] fn i(a: u8, b: u8) -> u8 { floor(a / b) }", "`floorgen::Scale`"),
            ("#[exact] fn j(a: u8, b: u8) -> u16 { floor(a * pi + b * e) }", "rational multiples"),
            ("#[exact] fn k(a: u8) -> u8 { (a + 3) / 7 % 12 }", "`floor((a + 3) / 7)`"),
            ("#[exact] fn l(a: u8, b: u8) -> u8 { a + b }", "at a = 255, b = 255 is 510"),
            ("#[exact(a in 0..b)] fn m(a: u8, b: u8) -> u8 { a }", "cannot depend on an input"),
            (
                "#[exact(word = u32)] fn o(a: u8, b: u8) -> u8 { min(a, b) }",
                "one multiply-add-shift",
            ),
            ("type T = u32; #[exact(input = u8)] fn p(n: T) -> u8 { n }", "mismatched types"),
            ("#[prove(floor(ticks / 10))] fn q(ticks: u8) -> u8 { ticks / 9 }", "at ticks = 9"),
            (&many_inputs, "limit of 16"),
            (&many_steps, "limit of 128"),
        ],
    );
    let user = Crate::new("named-misfit");
    user.write("src/lib.rs", "const K: u8 = 2; #[floorgen::exact] pub const fn f(a: u8, b: u8) -> u8 { a * K + b } const _: u8 = f(0, 0);");
    let message = user.messages(Mode::Build);
    assert!(message.contains("the result can be 765, which does not fit u8"), "{message}");
}
