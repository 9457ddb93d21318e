//! Valid programs that the macros must take as they are, with no error and no lint.

use floorgen_tests::scratch::{Crate, Mode, Package, succeed};

const VALID: &str = r#"
#![deny(warnings)]
#![allow(non_upper_case_globals)]
use floorgen::*;

const value: u32 = 1;

#[prove(floor(n / 10), n in 0..=999)]
pub const fn inner_attribute(n: u32) -> u32 {
    #![allow(clippy::precedence)]
    n * 205 >> 11
}

#[prove(floor(n / 10), n in 0..=999)]
pub const fn local_constants(n: u32) -> u32 {
    const M: u32 = { assert!(value == 1); 205 };
    pub const K: u32 = 11;
    const { assert!(K < 32) };
    _ = n;
    (n * M) >> K
}

#[prove(-3 * n, n in -99..=99)]
pub fn bracketed_literal(n: i32) -> i32 {
    n * (-3)
}

#[exact]
pub fn suffixed_length(n: u8) -> [u8; 2_usize] {
    [floor(n / 16), n % 16]
}

pub fn without_a_semicolon() {
    assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| n / 10)
}

pub fn with_methods_and_without_a_semicolon() {
    assert_floor_linear!(1 / 10, 0, 0..=999, |n: u16| u32::from(n).wrapping_mul(205) >> 11)
}

pub fn asserting_on_a_generic<const N: u32>() {
    assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| { debug_assert!(n <= N); n / 10 });
}

assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| { debug_assert!(n <= 999); n / 10 });

macro_rules! from_fragments {
    ($ty:ty, $first:stmt, $item:item, $factor:expr) => {
        #[prove(3 * n + 3, n in 0..=99)]
        pub fn fragments(n: $ty) -> $ty { $first; $item <$ty>::from(1u8).wrapping_add(n) * $factor }
    };
}
from_fragments!(u32, let _unused = 4u8, const _ONE: u8 = 1;, 1 + 2);
"#;

#[test]
fn valid_programs_compile_without_a_warning() {
    succeed(&mut Crate::new("valid").write("src/lib.rs", VALID).compile(Mode::Build));
}

#[test]
fn a_type_parameter_hides_the_modules_type_of_its_name() {
    let assertion = "assert_floor_linear!(1/10, 0, 0..=999, multiplier = T::M, shift = 11);";
    let module = |name: &str, items: &str, multiplier: u32| {
        format!(
            "pub mod {name} {{ use floorgen::*; {items} trait P {{ const M: u32; }} \
             impl P for () {{ const M: u32 = {multiplier}; }} fn g<T: P>() {{ {assertion} }} pub fn run() {{ g::<()>() }} }}"
        )
    };
    Crate::new("hidden-type").assert_errors(
        Mode::Build,
        "",
        &[
            (&module("a", "struct T;", 205), ""),
            (&module("b", "struct T; impl T { const M: u32 = 1; }", 205), ""),
            (&module("c", "struct T; impl T { const M: u32 = 205; }", 204), "wrong value"),
        ],
    );
}

#[test]
fn blocks_as_receivers_are_read_once() {
    let body = (0..30).fold("n".to_owned(), |inner, _| format!("{{ {inner} }}.min(9)"));
    let function = format!("#[prove(min(n, 9))] fn f(n: u8) -> u8 {{ {body} }}");
    Crate::new("receivers").assert_errors(Mode::Check, "", &[(&function, "")]);
}

#[test]
fn an_earlier_attribute_that_rewrites_the_body_is_named_as_the_cause() {
    let user = Crate::new("guarded").with_macros(
        "guard",
        r#"use proc_macro::*;
        #[proc_macro_attribute] pub fn guard(_: TokenStream, item: TokenStream) -> TokenStream {
            let mut trees = Vec::from_iter(item);
            let mut body: TokenStream = "struct Guard; let _guard = Guard;".parse().unwrap();
            body.extend(trees.pop());
            trees.push(Group::new(Delimiter::Brace, body).into());
            trees.into_iter().collect()
        }"#,
    );
    user.assert_errors(
        Mode::Check,
        "",
        &[
            ("#[guard::guard] #[exact] fn a(n: u8) -> u8 { floor(n / 3) }", "put `#[exact]` first"),
            ("#[exact] #[guard::guard] fn b(n: u8) -> u8 { floor(n / 3) }", ""),
        ],
    );
}

/// An editor goes on to check types after an error, as rustc does once the error is silenced.
#[test]
fn a_refused_function_keeps_its_return_type() {
    let user = Crate::new("refused");
    user.write("src/lib.rs", "#[floorgen::exact] pub const fn f(n: u8) -> u8 { n / 3 }");
    assert_eq!(user.diagnostics(Mode::Check).len(), 1);
    let expanded = String::from_utf8(user.expand().output().unwrap().stdout).unwrap();
    assert!(expanded.contains("loop {}"), "{expanded}");
}

#[test]
fn range_checks_suit_an_old_rust_version_and_show_the_input() {
    let manifest = format!("rust-version = \"1.68\"\n{}", Package::MACROS_ONLY);
    let user = Package::new("old-version", "2021", &manifest);
    user.write("src/main.rs", "#![deny(warnings)]
        #[floorgen::exact(n in -9..=9)] const fn plain(n: i16) -> i16 { floor(n / 3) }
        #[floorgen::exact(n in 1..=9)] const fn optional(n: u8) -> Option<u8> { floor(n / 3) }
        #[floorgen::exact(n in 1..=9)] const fn wide(n: u128) -> u128 { floor(n / 3) }
        fn main() {
            let message = |run: fn() -> bool| *std::panic::catch_unwind(run).unwrap_err().downcast::<String>().unwrap();
            let runs = [|| plain(i16::MIN) > 0, || plain(100) > 0, || wide(0) > 0, || wide(u128::MAX) > 0];
            for run in runs { println!(\"{}\", message(run).rsplit(' ').next().unwrap()); }
            assert_eq!(optional(0), None);
        }");
    succeed(&mut user.cargo("clippy"));
    assert_eq!(succeed(&mut user.cargo("run")), format!("-32768\n100\n0\n{}\n", u128::MAX));
}
