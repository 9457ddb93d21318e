//! Expansions among hostile names, in every edition, and on other pointer widths.

use floorgen::IntType;
use floorgen::codegen::Function;
use floorgen_tests::scratch::{Crate, Mode, Package, succeed};

const HOSTILE: &str = r#"
#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code, clippy::pedantic)]
#![deny(warnings)]
#![allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]

mod core {}
struct u64;
struct u128;
struct Some;
struct None;
const sum: () = ();
const product: () = ();
macro_rules! assert { ($($any:tt)*) => { ::core::compile_error!("the user's assert") } }
macro_rules! debug_assert { ($($any:tt)*) => { ::core::compile_error!("the user's debug_assert") } }
const HZ: i32 = 32_768;

#[::renamed::exact(n in -5..=4_000_000)]
const fn literal(n: i32) -> ::core::option::Option<i16> { trunc(n * 7 / 1000 + pi) }

#[::renamed::exact(n in 1..HZ, crate = ::renamed)]
const fn named(n: u32) -> u32 { ceil(n * 1000 / { HZ }) }

#[::renamed::exact(n in 1..)]
const fn sized(n: usize) -> usize { floor(n / 10) }

#[::renamed::prove(floor(n / 10), n in 0..=1028)]
const fn proved(n: u32) -> u32 { (n * 205) >> 11 }

::renamed::assert_floor_linear!(1 / HZ, 0, 0..=999_999, multiplier = 1, shift = 15, crate = ::renamed);

const _: [(); 3] = [(); match literal(10) { ::core::option::Option::Some(3) => 3, _ => 0 }];
const _: [(); 31] = [(); sized(named(10_000) as usize + 10)];
const _: [(); 52] = [(); ::renamed::floor_linear!(1 / 7, 0, 1usize..)(365)];
const _: [(); 2] = [(); ::renamed::floor_linear!(1 / HZ, 0, 0usize..99_999, crate = ::renamed)(65_536)];
"#;

#[test]
fn expansions_are_hygienic_and_raise_no_lint_in_any_edition() {
    for edition in ["2018", "2021", "2024"] {
        let user = Package::new(
            &format!("hostile{edition}"),
            edition,
            "[dependencies]\nrenamed = { package = \"floorgen\", FLOORGEN }",
        );
        succeed(&mut user.write("src/lib.rs", HOSTILE).cargo("clippy"));
    }
}

#[test]
fn a_macros_only_user_builds_nothing_else_for_the_target() {
    let tree = succeed(
        &mut Package::new("lean", "2024", Package::MACROS_ONLY)
            .write("src/lib.rs", "")
            .cargo("tree --edges normal,no-proc-macro --prefix none"),
    );
    assert_eq!(
        Vec::from_iter(tree.lines().map(|line| line.split(' ').next().unwrap())),
        ["lean", "floorgen", "floorgen-const"]
    );
}

#[test]
fn out_of_range_never_panics_without_debug_assertions() {
    let user = Crate::new("unchecked");
    let source = "const D: i16 = 7; fn main() { let all = || i16::MIN..=i16::MAX;
        let literal = all().map(floorgen::floor_linear!(300 / 7, 1 / 2, -9i16..9)).map(std::hint::black_box);
        let named = all().map(floorgen::floor_linear!(300 / D, 1 / 2, -9i16..9)).map(std::hint::black_box);
        print!(\"{}\", literal.chain(named).count()); }";
    assert_eq!(user.write("src/main.rs", source).run(Mode::Optimised), "131072");
}

/// Runs the code for each width on this machine, with `usize` and the `cfg` swapped for others.
#[test]
fn usize_functions_are_right_at_every_pointer_width() {
    let tenth =
        Function::new("tenth", "floor(n / 10)", "..").input(IntType::Usize).solve().unwrap().rust();
    let large = Function::new("large", "trunc(n * 2 / 3)", "-100_000..isize::MAX")
        .input(IntType::Isize)
        .solve()
        .unwrap()
        .rust();
    assert!(large.contains("\"32\"") && !large.contains("\"16\""));
    let narrow =
        Function::new("narrow", "floor(n / 7)", "..").input(IntType::Usize).output(IntType::U32);
    assert!(narrow.solve().unwrap_err().message().starts_with("where usize has 64 bits"));
    let mut source = String::new();
    for bits in [16, 32, 64] {
        let code = format!("{tenth}{large}")
            .replace(&format!("target_pointer_width = \"{bits}\""), "all()")
            .replace("target_pointer_width", "target_os");
        let large = if bits > 16 {
            "for n in [-100_000, -1, isize::MAX - 1] { assert_eq!(large(n) as i128, n as i128 * 2 / 3); }"
        } else {
            ""
        };
        source += &format!(
            "mod width{bits} {{ type usize = u{bits}; type isize = i{bits}; {code}
            pub fn run() {{ for n in (0..5000).flat_map(|n| [n, usize::MAX - n]) {{ assert_eq!(tenth(n), n / 10); }} {large} print!(\"{bits} \"); }} }}\n"
        );
    }
    source += "fn main() { width16::run(); width32::run(); width64::run(); }";
    assert_eq!(
        Crate::standalone("widths").write("src/main.rs", &source).run(Mode::Build),
        "16 32 64 "
    );
}
