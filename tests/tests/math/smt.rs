//! The SMT-LIB export, with z3 as the judge.

use floorgen::codegen::{Builder, Function, Language};
use floorgen_core::frontend::machine::Op;
use floorgen_tests::random_functions::Random;
use floorgen_tests::scratch::has_tool;
use floorgen_tests::smt::{Verdict, judge};

fn function(formula: &str, ranges: &str) -> Function {
    Function::new("f", formula, ranges)
}

#[test]
fn z3_confirms_each_kind_of_function() {
    if !has_tool("z3") {
        return;
    }
    let functions = [
        function("floor(n / 7)", "n: u64"),
        function("ceil(n * 5 / 9)", "n: i16"),
        function("round(n * 3 / 10)", "n: i8"),
        function("trunc(n / 6)", "n: i16"),
        function("round_ties_even(n / 4)", "n: i8"),
        function("floor(n * log10(2))", "n in -300..=300"),
        function("floor((n - 48) * cos(1))", "n in 0..=99"),
        function("ceil(n * log10(2) + log10(5))", "n in -20..=99"),
        function("round(n / 3 + pi)", "n: u8"),
        function("round(c * a / 255)", "c: u8, a: u8").target("x86_64-unknown-linux-gnu"),
        function("if div > 9 && b { min(div, 99) } else { abs(div) }", "div: i8, b: bool"),
        function("(n & 0x0F0) | (n >> 12)", "n: u16"),
        function("(n % 6 == 0, n % 10)", "n: u8"),
        function("floor(n / d)", "n: u8, d in 1..=4").table("d"),
        function("n >> k", "n: u8, k in 0..=3").table("k"),
        function("floor(n * 5 / 3)", "n: u8").returns("Option<u8>"),
        function("a * 3 - b", "a: u8, b: u8").returns("Option<u8>"),
        function("floor(n * 0.9216)", "n: u8").within("1"),
        function("round(0.299 * r + 0.587 * g)", "r: u8, g: u8").within("1"),
        function("round(a * cos(1) + b * sin(1))", "a: i8, b: i8").within("1"),
        function("floor(n / 10)", "n: u8").target("avr"),
        function("floor(n / 7)", "n: u16").target("thumbv6m-none-eabi"),
        function("clamp(round(n * 1.5), 0, 255)", "n: i16").target("aarch64-unknown-linux-gnu"),
    ];
    for function in functions {
        let query = function.solve().unwrap().smt2().unwrap();
        assert_eq!(judge(&query, 20), Verdict::Confirmed, "{query}");
    }
}

#[test]
fn z3_refutes_no_random_function() {
    if !has_tool("z3") {
        return;
    }
    let mut confirmed = 0;
    for seed in 0..30 {
        let target = ["x86_64-unknown-linux-gnu", "thumbv6m-none-eabi", "avr"][seed as usize % 3];
        let function = Random::new(seed, 8).whole.untyped("f").target(target);
        let Ok(query) = function.solve().and_then(|solution| solution.smt2()) else { continue };
        let verdict = judge(&query, 1);
        assert!(!matches!(verdict, Verdict::Refuted(_)), "seed {seed}: {verdict:?}\n{query}");
        confirmed += usize::from(verdict == Verdict::Confirmed);
    }
    assert!(confirmed >= 15, "{confirmed}");
}

#[test]
fn z3_finds_an_input_exactly_if_a_changed_constant_makes_the_code_wrong() {
    if !has_tool("z3") {
        return;
    }
    for formula in ["round(n * 31 / 255)", "floor((n - 48) * cos(1))", "min(n % 10, 7) + (n & 12)"]
    {
        let solution = function(formula, "n: u8").solve().unwrap();
        let right = solution.program();
        let mut faults = 0;
        for place in 0..right.steps().len() {
            let mut changed = right.clone();
            let Op::Constant(value) = &mut changed.steps_mut()[place].op else { continue };
            *value += 1;
            let fails = |n: &_| changed.run(n).result != right.run(n).result;
            match judge(&solution.smt2_of(&changed).unwrap(), 20) {
                Verdict::Refuted(inputs) => {
                    assert!(fails(&inputs[0]), "{formula} at {inputs:?}");
                    faults += 1;
                }
                Verdict::Confirmed => assert!(!(0..256).any(|n| fails(&n.into())), "{formula}"),
                Verdict::Unknown => panic!("{formula}"),
            }
        }
        assert!(faults > 0, "{formula}");
    }
}

#[test]
fn irrational_bounds_are_named_and_irrational_tables_refused() {
    let query = function("floor(n * pi)", "n: u8").solve().unwrap().smt2().unwrap();
    assert!(query.contains("; Taken on trust: ") && query.contains(" <= pi <= "), "{query}");
    for formula in ["round(100 * sin(t))", "round(n * sqrt(t))", "floor(n / (1 + floor(t * pi)))"] {
        let solution = function(formula, "t in 0..=5, n: u8").table("t").solve().unwrap();
        assert!(solution.smt2().unwrap_err().to_string().contains("table of irrational values"));
    }
}

#[test]
fn a_file_has_a_query_for_each_function() {
    let functions = ["f", "g"].map(|name| Function::new(name, "floor(n / 3)", "n: u8"));
    let builder = functions.into_iter().fold(Builder::new(), Builder::function);
    let text = builder.language(Language::Smt2).generate().unwrap();
    assert_eq!(["(check-sat)", "(reset)", "//"].map(|part| text.matches(part).count()), [2, 1, 0]);
}
