//! The user's names in and around a formula.

use floorgen_tests::scratch::{Crate, Mode};

#[test]
fn a_variable_of_another_macro_is_not_captured() {
    let prelude = "macro_rules! more { ($x:expr) => { compute!({ let half = floor($x / 2); $x + half }, $x: u8, output = u16) } }
        macro_rules! less { ($x:ident) => { compute!({ let half = floor($x / 2); half + 1 }, $x: u8) } }
        macro_rules! open { ($name:ident $($f:tt)*) => { #[exact] fn $name(n: u8) -> u16 { let m = n + 1; $($f)* } } }
        macro_rules! body { ($x:ident) => { #[exact] fn body($x: u8) -> u16 { let half = floor($x / 2); $x + half } } }
        macro_rules! pair { ($x:ident) => { #[exact] fn pair(n: u8, $x: u8) -> i16 { $x - n } } }";
    Crate::new("captured").assert_errors(
        Mode::Check,
        prelude,
        &[
            ("const fn a(n: u8) -> u16 { more!(n) } const _: () = assert!(a(100) == 150);", ""),
            ("fn b(half: u8) -> u16 { more!(half) }", "two variables"),
            ("const fn c(half: u8) -> u8 { less!(half) } const _: () = assert!(c(100) == 51);", ""),
            ("open!(d let n = n + m; n);", ""),
            ("body!(half);", "two variables"),
            ("pair!(n);", "two variables"),
        ],
    );
}

#[test]
fn a_parameter_that_the_formula_does_not_use_may_have_a_cfg() {
    Crate::new("cfg-parameters").assert_errors(Mode::Check, "const k: u8 = 9;", &[
        ("#[exact] const fn a(n: u8, #[cfg(any())] x: u8, #[cfg_attr(all(), allow(unused))] y: u8) -> u8 { floor(n / 7) } const _: () = assert!(a(15, 0) == 2);", ""),
        ("#[prove(floor(n / 7))] const fn b(#[cfg(any())] x: u8, n: u8, #[cfg(all())] log: &str) -> u8 { debug_assert!(n < 255); n / 7 }", ""),
        ("#[prove(floor(n / 7), k in 7..=7)] fn c(n: u8, #[cfg(any())] k: u8) -> u8 { n / k }", "may remove the parameter"),
    ]);
}

#[test]
fn an_input_may_be_named_like_a_keyword() {
    Crate::new("raw-names").assert_errors(Mode::Check, "", &[
        ("#[exact(r#const in 0..9)] const fn a(r#if: u8, r#true: bool, r#const: u8) -> u16 { if r#true { r#if + r#const } else { 0 } } const _: () = assert!(a(3, true, 4) == 7 && a(3, false, 4) == 0);", ""),
        ("fn b(r#let: u8, r#in: u8, r#type: u8) -> u8 { compute!(floor((r#let + r#in + r#type) / 3), r#let: u8, r#in: u8, r#type: u8) }", ""),
        ("#[prove(floor(r#if / 7))] const fn c(r#if: u8) -> u8 { r#if / 7 }", ""),
    ]);
}

#[test]
fn the_user_is_told_of_an_integer_named_like_a_real_number() {
    let exact = "#[exact] fn f(n: u8) -> u8 { floor(n / tau) }";
    let in_module =
        |name: &str, items: &str| format!("mod {name} {{ use floorgen::*; {items} {exact} }}");
    let told = "not as your integer";
    Crate::new("real-names").assert_errors(Mode::Check, "#[deny(deprecated)] mod user { use floorgen::*;", &[
        (&in_module("a", ""), ""),
        (&in_module("b", "const tau: f64 = 6.28;"), ""),
        (&in_module("c", "use core::f64::consts::TAU as tau;"), ""),
        (&in_module("d", "struct tau;"), ""),
        (&in_module("f", "static tau: f32 = 6.28;"), ""),
        (&in_module("g", "const tau: u32 = 10;"), told),
        ("mod h { const tau: u32 = 10; floorgen::assert_floor_linear!(1 / tau, 0, 0..7, |n: u8| n / 7); }", told),
        ("mod i { const tau: u32 = 10; floorgen::assert_floor_linear!(1 / tau, 0, 0..7, multiplier = 1, shift = 3); }", told),
        ("fn j() { const e: u8 = 3; floor_linear!(e, 0, 0..9)(1); }", told),
        ("fn k(dt: u16) -> u16 { let tau = 10; compute!(floor(dt / tau), dt: u16) }", "even if a variable"),
        ("fn l(dt: u16) -> u16 { let pi = 3.14; compute!(floor(dt / pi), dt: u16) }", ""),
        ("fn m(e: u16) -> u16 { compute!(floor(e / 3), e: u16) }", ""),
        ("#[exact] fn o<const tau: u32>(n: u8) -> u8 { floor(n / tau) }", "imports cannot refer"),
        ("fn p() { assert_floor_linear!(1 / pi, 0, 0..4, |n: u8| n / 4) } }", ""),
    ]);
}

#[test]
fn a_value_that_is_no_variable_is_to_be_bound_first() {
    let bind = "bind the value with `let`";
    Crate::new("bind-first").assert_errors(
        Mode::Check,
        "use core::time::Duration; struct S(u8);",
        &[
            ("impl S { #[exact] fn a(&self) -> u8 { floor(self.get() / 7) } }", bind),
            ("fn b(p: [u8; 3]) -> u8 { compute!(floor(p[0] / 3), p[0]: u8) }", bind),
            ("fn c(p: &[u8]) -> usize { compute!(floor(p.len() / 3), p.len(): usize) }", bind),
            ("#[exact] fn d(t: Duration) -> u64 { floor(t.as_secs() / 60) }", bind),
            ("#[exact] fn e(t: Duration) -> u64 { floor(t / 60) }", bind),
            ("#[exact] fn f(n: u8) -> u8 { n.min(3) }", "write `min(n, 3)`"),
            ("#[exact] fn g(n: u8) -> [u8; 2] { let [a, b] = [n, 1]; [b, a] }", ""),
        ],
    );
}

#[test]
fn a_negated_name_after_if_is_no_macro() {
    Crate::new("negated").assert_errors(Mode::Check, "", &[
        ("#[exact] const fn a(n: u8, up: bool) -> u16 { if !up { n } else { n + 1 } } const _: () = assert!(a(3, false) == 3 && a(3, true) == 4);", ""),
        ("fn b(n: u8, up: bool) -> u16 { compute!(if !up { n } else if !(n > 3) { 1 } else { n + 1 }, n: u8, up: bool, output = u16) }", ""),
        ("#[prove(if !up { n } else { n + 1 })] fn c(n: u8, up: bool) -> u16 { n as u16 + up as u16 }", ""),
    ]);
}

#[test]
fn an_array_may_follow_a_range_that_ends_in_a_name() {
    const MOST: u8 = 99;
    #[floorgen::exact(n in 0..=MOST)]
    const fn digits(n: u8) -> [u8; 2] {
        [floor(n / 10), n % 10]
    }
    assert_eq!(digits(42), [4, 2]);
}
