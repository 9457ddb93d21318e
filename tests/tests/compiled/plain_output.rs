//! Simple formulas give simple code.

use floorgen::codegen::{Function, Solution};
use floorgen_core::frontend::machine::{Arithmetic, Op, Program};
use floorgen_tests::corpus::{Half, cases};
use floorgen_tests::scratch::{Crate, Mode};

fn solved(formula: &str, inputs: &str, returns: &str, target: &str) -> Solution {
    Function::new("f", formula, inputs).returns(returns).target(target).solve().unwrap()
}

#[test]
fn a_shift_is_a_shift_and_the_comment_describes_the_code() {
    for target in ["x86-64", "aarch64", "cortex-m0", "avr"] {
        let solution = solved("floor(y / 4)", "y: i32", "i32", target);
        assert!(
            solution.rust().contains("{\n    y >> 2\n}") && !solution.rust().contains("allow"),
            "{target}"
        );
        assert_eq!(solution.summary(), "y >> 2, in i32");
    }
    let solution = solved("round(raw * 0.0625)", "raw: i16 in -2048..=2047", "i16", "x86-64");
    assert_eq!(solution.summary(), "(raw + 8 + (raw >> 11)) >> 4, in i16");
}

#[test]
fn generated_rust_is_clean_under_pedantic_clippy() {
    let clamp = solved("clamp(a + b, 0, 255)", "a: i16, b: i16", "u8", "x86-64").rust();
    let corpus = cases(Half::Tuning).into_iter().step_by(4);
    let others = corpus
        .map(|case| case.whole.function(&case.whole.name).target("x86-64").solve().unwrap().rust());
    let user = Crate::standalone("plain-output");
    user.write(
        "src/lib.rs",
        &format!("#![warn(clippy::pedantic)]\n{clamp}{}", others.collect::<String>()),
    );
    assert_eq!(user.diagnostics(Mode::Clippy), Vec::<String>::new());
}

/// The width and the factors of each product.
fn products(program: &Program) -> Vec<(u64, String)> {
    let product = |op: &Op, bits| match *op {
        Op::Binary(Arithmetic::Multiply, a, b) => {
            Some((bits, format!("{} * {}", program.op(a), program.op(b))))
        }
        _ => None,
    };
    program.steps().iter().filter_map(|step| product(&step.op, step.word.bits())).collect()
}

#[test]
fn no_product_is_made_twice() {
    let leap = solved("y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)", "y: i32", "bool", "x86-64");
    assert_eq!(products(leap.program()).len(), 1);
    let mut limbs =
        products(solved("floor(t * 625 / 12)", "t: u64 in 0..2^56", "u64", "cortex-m0").program());
    let count = limbs.len();
    limbs.sort();
    limbs.dedup();
    assert!(count == limbs.len() && count < 16, "{count}: {limbs:?}");
}

#[test]
fn without_a_long_multiply_there_is_no_long_product() {
    let inputs = "a: i32 in -2^20..=2^20, b: i32 in -2^20..=2^20";
    for formula in ["floor(a * b / 1024)", "a * 3000000001 + b", "a * b % 1000003"] {
        let solution = Function::new("f", formula, inputs).long_multiply(false).solve().unwrap();
        assert_eq!(
            products(solution.program()).iter().map(|(bits, _)| *bits).max(),
            Some(32),
            "{formula}"
        );
    }
}

#[test]
fn a_clamp_reads_as_one_and_a_correction_has_no_branch() {
    let clamp = solved("min(a + b, 255)", "a: u8, b: u8", "u8", "x86-64");
    assert!(clamp.rust().contains("if sum < 255 { sum } else { 255 }"), "{}", clamp.rust());
    assert!(clamp.c().unwrap().contains("(sum < 255u) ? sum : 255u"));
    for target in ["x86-64", "cortex-m0", "avr"] {
        let rust = solved("trunc(t / 10)", "t: i32", "i32", target).rust();
        assert!(!rust.contains("if "), "{rust}");
    }
}

#[test]
fn c_has_only_the_casts_and_the_helpers_that_it_needs_and_the_users_names() {
    let nearly =
        Function::new("f", "floor(v / 255)", "0..=65025").within(1).solve().unwrap().c().unwrap();
    assert!(nearly.matches("(uint").count() <= 3 && !nearly.contains("floorgen_"), "{nearly}");
    let named = solved(
        "let whole = trunc(t / 10); let tenths = t % 10; (whole, tenths)",
        "t: i16",
        "(i16, i16)",
        "cortex-m4",
    );
    let code = named.c().unwrap();
    assert!(code.contains("void f(int16_t t, int16_t *whole, int16_t *tenths)"), "{code}");
    for helper in code.split(['(', ' ']).filter(|word| word.starts_with("floorgen_")) {
        assert!(code.matches(&format!("{helper}(")).count() >= 2, "{helper} is not used:\n{code}");
    }
}

/// The types alone give the high half of `v` here, and its product wraps around on purpose.
#[test]
fn a_step_whose_value_is_known_may_still_wrap() {
    let formula =
        "let v = floor((a * 2 + b * 4 + 195) / 17) * 255; v * floor((b * 5 + a + 127) / -255)";
    let function =
        Function::new("f", formula, "a: i32 in -7..=127, b: u32 in 2297872553..=2297872553");
    let code = function.returns("i64").target("cortex-m0").solve().unwrap().rust();
    let scratch = Crate::standalone("known-wrap");
    scratch.write(
        "src/main.rs",
        &format!("{code} fn main() {{ print!(\"{{}}\", f(-7, 2297872553)); }}"),
    );
    assert_eq!(scratch.run(Mode::Build), "-6212021808186382650");
}
