//! Simple formulas give simple code.

use floorgen::codegen::{Function, Solution};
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
    assert_eq!(solution.summary(), "(raw + 8 - (raw < 0)) >> 4, in i16");
}

#[test]
fn generated_rust_is_clean_under_pedantic_clippy_and_allows_no_more_than_it_needs() {
    let clamp = solved("clamp(a + b, 0, 255)", "a: i16, b: i16", "u8", "x86-64").rust();
    let corpus = cases(Half::Tuning).into_iter().step_by(4);
    let others = corpus
        .map(|case| case.whole.function(&case.whole.name).target("x86-64").solve().unwrap().rust());
    let user = Crate::standalone("plain-output");
    assert_eq!(clamp.matches("clippy::").count(), 2, "{clamp}");
    user.write(
        "src/lib.rs",
        &format!("#![warn(clippy::pedantic)]\n{clamp}{}", others.collect::<String>()),
    );
    assert_eq!(user.diagnostics(Mode::Clippy), Vec::<String>::new());
}
