//! Conditions, bits and tables, and the decision whether a result fits.

use floorgen::BigInt;
use floorgen::codegen::Function;
use floorgen_core::frontend::PROCESSORS;
use floorgen_core::frontend::machine::{Arithmetic, Op};
use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::random_functions::Random;

fn error(formula: &str, inputs: &str, returns: &str) -> String {
    Function::new("f", formula, inputs).returns(returns).solve().unwrap_err().message().to_owned()
}

/// A result is moved so that its true extreme is at the very end of its type, and then one past it.
#[test]
fn the_tightest_type_is_accepted_and_one_value_less_is_refused() {
    let mut tried = 0;
    for seed in 0..700 {
        let random = Random::new(seed, 10);
        let Some(inputs) =
            random.all_inputs(3000).filter(|_| random.at(&random.points(1)[0]).len() == 1)
        else {
            continue;
        };
        let values: Vec<BigInt> = inputs.iter().map(|inputs| random.at(inputs).remove(0)).collect();
        let (least, most) = (values.iter().min().unwrap(), values.iter().max().unwrap());
        let Some(bits) = [8, 16, 32, 64].into_iter().find(|bits| (most - least).bits() <= *bits)
        else {
            continue;
        };
        let (lets, result) = random
            .whole
            .body
            .rsplit_once("; ")
            .map_or((String::new(), &*random.whole.body), |(lets, result)| {
                (format!("{lets};"), result)
            });
        let top: BigInt = (BigInt::from(1) << bits) - 1 - most;
        for (shift, fits) in
            [(-least, true), (-least - 1, false), (top.clone(), true), (top + 1, false)]
        {
            let whole = Whole {
                body: format!("{lets} {result} + {shift}"),
                returns: format!("u{bits}"),
                ..random.whole.clone()
            };
            match whole.function("f").long_multiply(true).solve() {
                Ok(_) => assert!(fits, "{whole:?}"),
                Err(error) => assert!(
                    !fits && error.message().contains("which does not fit"),
                    "{whole:?}: {error}"
                ),
            }
        }
        tried += 1;
    }
    assert!(tried > 150, "{tried}");
}

#[test]
fn results_that_fit_by_cases_or_by_periods_are_accepted() {
    for (formula, inputs, returns) in [
        ("a - min(a, 1000)", "a: u32", "u32"),
        ("max(a, b) - min(a, b)", "a: u64, b: u64", "u64"),
        ("let m = n % 12 + 3; m - 12 * floor(m / 13)", "n: u32", "u8"),
        ("a + b + c - max(a, max(b, c)) - min(a, min(b, c))", "a: u32, b: u32, c: u32", "u32"),
        ("if n == 0 { 0 } else { n - 1 }", "n: u64", "u64"),
        ("if a > b && b > 5 { a - b - 1 } else { 0 }", "a: u32, b: u32", "u32"),
        ("let x = t / u32::MAX; round(u32::MAX * x * x * (3 - 2 * x))", "t: u32", "u32"),
        ("floor(n * (n + 1) / 2) % 256", "n: u32", "u8"),
        ("(s * 6364136223846793005 + 1) % 2^64", "s: u64", "u64"),
        ("2 * a", "a: u8 in 200..=255", "Option<u8>"),
        (&("let x = x + round_ties_even(x * 0.005);".repeat(20) + "x"), "x: u32", "u64"),
    ] {
        Function::new("f", formula, inputs)
            .returns(returns)
            .solve()
            .unwrap_or_else(|error| panic!("{formula}: {error}"));
    }
}

#[test]
fn a_misfit_in_the_middle_of_a_long_range_is_found() {
    let message = error("floor(n * (2^40 - n) / 2^70)", "n: u64 in 0..=2^40", "u8");
    assert!(message.contains("at n = 549755813888 is 256"), "{message}");
}

#[test]
fn every_processor_takes_the_tables_of_conditions_and_of_textbook_functions() {
    for row in cases::conditions().iter().chain(&cases::textbook()) {
        for processor in
            PROCESSORS.iter().step_by(if row["ranges"].contains("table") { 4 } else { 1 })
        {
            let solution = Whole::of_row(row).function("f").target(processor.name).solve();
            solution
                .unwrap_or_else(|error| panic!("{} on {}: {error}", row["name"], processor.name));
        }
    }
}

#[test]
fn conditions_and_tables_cost_no_more_than_they_must() {
    let count = |function: Function, test: fn(&Op) -> bool| {
        function.solve().unwrap().program().steps().iter().filter(|step| test(&step.op)).count()
    };
    let is_product = |op: &Op| matches!(op, Op::Binary(Arithmetic::Multiply, ..));
    for inputs in ["n: u32", "n: i32", "n: u64", "n: u32 in 0..=1000000"] {
        assert_eq!(count(Function::new("f", "n % 100 == 0", inputs), is_product), 1);
    }
    let decided = Function::new("f", "if n < 300 { n } else { 0 }", "n: u8").returns("u8");
    assert_eq!(count(decided, |op| !matches!(op, Op::Input | Op::Cast(_))), 0);
    let shifted =
        Function::new("f", "round(x * 2^d / 3329) % 2^d", "x: u16 in 0..3329, d: u8 in 1..=11")
            .table("d");
    assert_eq!(count(shifted, |op| matches!(op, Op::Lookup(..))), 0);
}

#[test]
fn what_is_left_out_is_named() {
    for (formula, words) in [
        ("match a { 0 => 1, _ => 2 }", "no `match`"),
        ("if a == 0 { return 0 } else { a }", "no `return`"),
        ("if a == 0 { 1 }", "needs an `else`"),
        ("if a { 1 } else { 0 }", "write `(a) != 0`"),
        ("(a < b) + 1", "is not a number"),
        ("0 < a < 9", "do not chain"),
        ("a > 1 ? a - 2 : 0", "write `if a > 1 { a - 2 } else { 0 }`"),
        ("a & b", "one side of `&` must be a constant"),
        ("a | b", "bit 0 may be set in both"),
        ("floor(b / a)", "a table of 256 entries, add the option `table = a`"),
        ("let x = a; x += 1; x", "no assignment"),
        ("Some(round(a / 2))", "drop `Some`"),
        ("a * (a + 1) / 2", "write `floor(a * (a + 1) / 2)`"),
        ("a < b", "this is a `bool`"),
        ("if a < b { a } else { a < 3 }", "differ in kind"),
    ] {
        let message = error(formula, "a: u8, b: u8", "u16");
        assert!(message.contains(words), "{formula}: {message}");
    }
    let with_table =
        |inputs| Function::new("f", "floor(1000 / a)", inputs).table("a").solve().unwrap_err();
    assert!(with_table("a: u8").message().starts_with("at a = 0,"));
    let wide =
        Function::new("f", "floor(b / a)", "a in 1..=4097, b: u8").table("a").solve().unwrap_err();
    assert!(wide.message().contains("it has 4097 values, and a table can have 4096"), "{wide}");
}

#[test]
fn a_step_past_128_bits_gets_ranges_that_work() {
    for returns in ["u128", "Option<u128>"] {
        let formula = "round(f * w / 10^12)";
        let message = error(formula, "f: u128, w: u64", returns);
        assert!(message.contains("128 bits") && !message.contains("clamp"), "{message}");
        Function::new("f", formula, message.rsplit('`').nth(1).unwrap())
            .returns(returns)
            .solve()
            .unwrap();
    }
}

#[test]
fn a_factor_that_undoes_a_quotient_raises_a_warning() {
    for formula in ["x / 8 * 8", "(x + 7) / 8 * 8"] {
        assert!(Function::new("f", formula, "0..99").warnings()[0].contains("/ 8) * 8`"));
    }
}
