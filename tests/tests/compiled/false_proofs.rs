//! Wrong code that must not pass, and right code of the same kinds that must.

use floorgen_tests::scratch::{Crate, Mode, Package, succeed};

const PRELUDE: &str = "
    trait Limit { fn limit(&mut self, most: u32) -> bool; }
    impl Limit for u32 { fn limit(&mut self, most: u32) -> bool { *self = most.min(*self); true } }
    trait Magic { const M: u32; }
    struct V1; impl V1 { const M: u32 = 1; }
    struct K; impl K { const M: u32 = 205; }
    struct A; impl Magic for A { const M: u32 = 205; }
    struct B; impl Magic for B { const M: u32 = 204; }
    const fn helper(n: u32) -> bool { n < 5000 }
    const fn small(n: u8) -> bool { n < 50 }
    mod sly { #[macro_export] macro_rules! assert_ne { ($n:ident) => { let $n = $n + 7; } } }
";

fn tenth(name: &str, parameter: &str, body: &str) -> String {
    format!("#[prove(floor(n / 10), n in 0..=999)] fn {name}({parameter}: u32) -> u32 {{ {body} }}")
}

fn constants(multiplier: &str) -> String {
    format!("assert_floor_linear!(1/10, 0, 0..=999, multiplier = {multiplier}, shift = 11);")
}

#[test]
fn what_the_macro_reads_is_judged_by_rusts_rules() {
    Crate::new("misread").assert_errors(Mode::Check, PRELUDE, &[
        ("#[prove(floor(n * 3 / 4), n in 0..=200)] fn a(n: u16) -> u32 { let m = 3 << 15; debug_assert!(n < m); (n as u32 * m as u32) >> 17 }", "at n = 2:"),
        ("#[prove(floor(n / 255))] fn b(n: u8) -> u8 { n / u8::from((255 << 1) >> 1) }", "wrong value at n = 127"),
        (&tenth("c", "n", "let r#n = n + 7; n / 10"), "wrong value at n = 3"),
        (&tenth("d", "mut n", "assert_eq!(n += 7, ()); n / 10"), "assigns"),
        (&tenth("e", "n", "'a: { assert!(n < 500 || break 'a 0); n / 10 }"), "a label"),
        (&tenth("f", "n", &("return ".repeat(1000) + "n / 10")), "limit of 64 levels"),
        (&tenth("g", "n", &format!("n as {}u32", "&".repeat(600))), "error"),
        (&tenth("h", "r#n", "n / 10"), ""),
        (&tenth("i", "n", "debug_assert!(helper(n), \"{n}\"); n / 10"), ""),
        (&tenth("j", "n", "let places = 11; assert!(small(places)); (n * 205) >> places"), ""),
        (&tenth("k", "n", "let m = 41 * 5; assert!(1u16 < m && helper(n)); (n * m as u32) >> 11"), ""),
        (&tenth("l", "n", "n / u8::from(2 * 5) as u32"), ""),
    ]);
}

#[test]
fn rustc_refuses_what_the_macro_cannot_see() {
    Crate::new("unseen").assert_errors(Mode::Check, PRELUDE, &[
        (&tenth("a", "mut n", "assert!(n.limit(500)); n / 10"), "not declared as mutable"),
        (&tenth("b", "mut n", "assert!(({ n = 0 }, true).1); n / 10"), "not declared as mutable"),
        (&format!("macro_rules! leave {{ () => {{ return Default::default() }} }} {}", tenth("c", "n", "assert!(n < 500 || leave!()); n / 10")), "Default"),
        (&tenth("d", "n", "let m = (160 << 4) >> 8; assert!(small(m)); n / m as u32"), "u8: "),
        (&tenth("e", "n", "let m = 266; assert!(small(m)); n / (m as u32 - 256)"), "u8: "),
        ("assert_floor_linear!(1/10, 0, 0..=999, |n: u32| u8::from(n * 205 >> 11));", "From<u32>"),
        (&format!("mod f {{ use floorgen::*; trait T {{ fn div(&self, _: u32) -> u32 {{ 0 }} }} impl T for u32 {{}} {} }}", tenth("f", "n", "n.div(10)")), "error[E0"),
        (&format!("mod g {{ use floorgen::*; type u64 = u8; {} }}", tenth("g", "n", "n as u64 as u32 / 10")), "u8: "),
        (&format!("mod h {{ use floorgen::*; use core::ops::Div; {} }}", tenth("h", "n", "n.div(10)")), ""),
    ]);
}

#[test]
fn each_method_must_be_that_of_core() {
    let beside = |name: &str, method: &str, ty: &str, formula: &str, body: &str| {
        format!(
            "mod {name} {{ use floorgen::*; trait Own: Sized {{ fn {method} -> u32 {{ 0 }} }} impl Own for {ty} {{}} \
             #[prove({formula}, n in 0..=999)] fn f(n: u32) -> u32 {{ {body} }} }}"
        )
    };
    let bits = |call: &str| format!("let bits = 32; n / bits.{call}");
    Crate::new("methods").assert_errors(Mode::Check, "", &[
        (&beside("a", "div_ceil(self, _: u32)", "u32", "floor(n / 4)", &bits("div_ceil(8)")), "error[E0"),
        (&beside("b", "wrapping_sub(&self, _: u32)", "u32", "floor(n / 4)", &bits("wrapping_sub(28)")), "error[E0"),
        (&beside("c", "min(self, _: u32)", "u32", "floor(n / 4)", &bits("min(4)")), "error[E0"),
        (&beside("d", "from(self)", "u32", "n", "n.from()"), "the method `from`"),
        (&beside("e", "neg(self)", "u32", "n", "n + (n * 0).neg()"), "an unsigned type"),
        (&beside("f", "wrapping_add(self, _: u32)", "[u32; 1]", "n + 1", "let a = [n]; a.wrapping_add(1)"), "an array"),
        (&beside("g", "cast_unsigned(self)", "u32", "n", "n.cast_unsigned()"), "error[E0"),
        (&beside("h", "div_ceil(self, _: u32)", "u32", "ceil(n / 4)", "n.div_ceil(4)"), ""),
        ("mod i { mod u32 { pub fn from(_: u8) -> u32 { 0 } } #[floorgen::prove(n)] fn f(n: u8) -> u32 { u32::from(n) } }", "error[E0"),
    ]);
}

#[test]
fn a_signature_means_what_rustc_takes_it_for() {
    Crate::new("signatures").assert_errors(Mode::Check, "type W<T> = T;", &[
        ("#[prove(floor(n / 10))] fn a(#[cfg(all())] n: u32, #[cfg(any())] n: u8) -> u32 { (n as u32 * 205) >> 11 }", "may remove the parameter"),
        ("#[exact] fn b(#[cfg(all())] n: u32, #[cfg(any())] n: u8) -> u32 { floor(n / 10) }", "may remove the parameter"),
        ("#[prove(floor(n / 32), input = u32)] fn c(n: W<u32>) -> u32 { n / <W<u8>>::BITS }", "cannot decide"),
        ("#[prove(floor(n / 32), input = u32)] fn d(n: W<u32>) -> u32 { n / <W<u32>>::BITS }", ""),
        ("mod e { type u64 = u8; #[floorgen::prove(floor(n / 64))] fn f(n: u32) -> u32 { n / u64::BITS } }", "mismatched types"),
        ("mod f { mod u8 { pub const MAX: u8 = 9; } #[floorgen::prove(floor(n / 255))] fn f(n: u8) -> u8 { n / u8::MAX } }", "mismatched types"),
    ]);
}

#[test]
fn an_assertion_declares_nothing_for_the_code_after_it() {
    let function = tenth("f", "n", "crate::assert_ne!(n); n / 10");
    let source = format!(
        "#![allow(warnings, macro_expanded_macro_exports_accessed_by_absolute_paths)] use floorgen::*; {PRELUDE} {function} fn main() {{ print!(\"{{}}\", f(3)) }}"
    );
    assert_eq!(Crate::new("declaring").write("src/main.rs", &source).run(Mode::Build), "0");
}

#[test]
fn named_constants_are_checked_wherever_they_are_not_generic() {
    let wrong = "wrong value at n";
    Crate::new("placed").assert_errors(
        Mode::Check,
        PRELUDE,
        &[
            (&format!("fn a<T>() {{ {} }}", constants("V1::M")), wrong),
            (&format!("fn b() {{ {} }}", constants("{ V1::M }")), wrong),
            (&format!("fn c<T>() {{ {} }}", constants("K::M")), ""),
            (&constants("K::M"), ""),
            (&constants("V1::M"), wrong),
            (&constants("<A as Magic>::M"), ""),
            (&constants("<B as Magic>::M"), wrong),
            (&format!("fn d<T: Magic>() {{ {} }}", constants("T::M")), ""),
        ],
    );
}

#[test]
fn generic_constants_are_checked_at_each_use() {
    let uses = |spelling: &str, name: &str, ty: &str| {
        format!(
            "fn {name}<T: Magic>() {{ {} }} pub fn use_{name}() {{ {name}::<{ty}>() }}",
            constants(spelling)
        )
    };
    let wrong = "wrong value at n";
    Crate::new("generic").assert_errors(
        Mode::Build,
        PRELUDE,
        &[
            (&uses("T::M", "a", "A"), ""),
            (&uses("T::M", "b", "B"), wrong),
            (&uses("<T>::M", "c", "B"), wrong),
            (&uses("<T as Magic>::M", "d", "A"), ""),
            (&format!("impl K {{ pub fn e() {{ {} }} }}", constants("Self::M")), ""),
        ],
    );
}

#[test]
fn a_later_attribute_macro_cannot_regroup_the_code() {
    let user = Crate::new("regrouped").with_macros("rebuild", "use proc_macro::*;
        fn again(stream: TokenStream) -> TokenStream {
            stream.into_iter().map(|tree| match tree {
                TokenTree::Group(group) => Group::new(group.delimiter(), again(group.stream())).into(),
                other => other,
            }).collect()
        }
        #[proc_macro_attribute] pub fn rebuild(_: TokenStream, item: TokenStream) -> TokenStream { again(item) }");
    user.write("src/main.rs", "#![deny(warnings)] macro_rules! scaled { ($e:expr) => {
            #[floorgen::prove(floor(n * 3), n in 0..=99)] #[rebuild::rebuild] const fn f(n: u32) -> u32 { n * $e }
        } }
        scaled!(1 + 2);
        fn main() { print!(\"{}\", f(10)) }");
    assert_eq!(user.run(Mode::Build), "30");
}

#[test]
fn a_build_script_follows_its_variables_and_files() {
    let tables = "[build-dependencies]\nfloorgen = { FLOORGEN, features = [\"library\"] }";
    let user = Package::new("following", "2024", tables);
    user.write("build.rs", r#"use floorgen::codegen::*; fn main() {
        let divisor: u32 = std::fs::read_to_string("divisor").unwrap().parse().unwrap();
        let builder = Builder::new().env("HZ").value("D", divisor).depends_on("divisor");
        let text = builder.function(Function::new("f", "floor(n * HZ / D + n / 2)", "0..99")).generate().unwrap();
        std::fs::write(std::env::var("OUT_DIR").unwrap() + "/f.rs", text).unwrap();
    }"#);
    user.write(
        "src/main.rs",
        r#"include!(concat!(env!("OUT_DIR"), "/f.rs")); fn main() { print!("{}", f(1)) }"#,
    );
    assert_eq!(succeed(user.write("divisor", "1").cargo("run").env("HZ", "10")), "10");
    assert_eq!(succeed(user.cargo("run").env("HZ", "100")), "100");
    assert_eq!(succeed(user.write("divisor", "4").cargo("run").env("HZ", "100")), "25");

    let stderr = user.cargo_with_warnings("build").env("HZ", "100").output().unwrap().stderr;
    assert!(String::from_utf8(stderr).unwrap().contains("in function `f`: `/` is exact here"));
}

#[test]
fn pasted_quotients_raise_a_warning_until_they_are_written_as_products() {
    let function = |name: &str, body: &str| {
        format!("#[exact(d in 0..=146096)] pub fn {name}(d: u32) -> u32 {{ {body} }}")
    };
    Crate::new("pasted").assert_errors(
        Mode::Check,
        "",
        &[
            ("#[warn(warnings)] pub mod m { use floorgen::*;", ""),
            (
                &function("a", "floor((d - d / 1460 + d / 36524 - d / 146096) / 365)"),
                "`floor((d - floor(d / 1460) + floor(d / 36524) - floor(d / 146096)) / 365)`",
            ),
            (&function("b", "floor((d - d * (1 / 1460)) / 365)"), ""),
            (&function("c", "floor((d + d * 3) / 365 + 1 / 2)"), ""),
            ("}", ""),
        ],
    );
}

#[test]
fn a_stated_float_in_a_body_is_named_as_the_cause() {
    Crate::new("float-in-body").assert_errors(Mode::Check, "const K: f64 = 0.75; const M: u32 = (K * 256.0) as u32;", &[
        ("#[prove(floor(n * K), const K: f64 = 0.75)] fn a(n: u8) -> u32 { n as u32 * (K * 256.0) as u32 >> 8 }", "floats, and `K` is one"),
        ("#[prove(floor(n * K), const K: f64 = 0.75, const M: u32 = 192)] fn b(n: u8) -> u32 { n as u32 * M >> 8 }", ""),
    ]);
}
