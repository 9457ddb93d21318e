//! Spellings, near misses, and both sides of each limit.

use floorgen::codegen::Function;
use floorgen::limits::*;
use floorgen::{Error, ErrorKind, Formula, InputRange, Real};
use floorgen_tests::real;

fn refusal(formula: &str, range: &str) -> Error {
    Function::new("f", formula, range).solve().expect_err(formula)
}

#[test]
fn ordinary_spellings_work() {
    let spellings = [
        (".5", "1/2"),
        ("10.", "10"),
        ("10. / 4", "5/2"),
        ("1E-3", "1/1000"),
        ("1.5e+2", "150"),
        ("25.4", "127/5"),
        ("1_000u32 + 2.0f64", "1002"),
        ("0xFF + 0o17 + 0b101 + 0x1e-1", "304"),
        ("-128i8", "-128"),
        (" \t1 +\r\n 2\n", "3"),
        ("u8::MAX + i8::MIN + u8::BITS + core::u16::MAX", "65670"),
        ("1 + 1 << 2 + 1", "16"),
        ("-2^2 + 2^-1 + 2^3^2", "1017/2"),
        ("+8 / 4 / 2", "1"),
        ("pow(8, 2/3,)", "4"),
        ("floor(pi) + round(-5/2) + trunc(-0.5) + ceil(e)", "3"),
    ];
    for (text, value) in spellings {
        assert_eq!(real(text).to_string(), value, "{text}");
    }
    for (text, range) in [
        ("0..7/2", "0..=2"),
        ("-7/2..=1e3", "-3..=1000"),
        ("(1..2)", "1..=1"),
        ("250u8..", "250..=255"),
        ("..=u8::MAX >> 4", "0..=15"),
    ] {
        assert_eq!(text.parse::<InputRange>().unwrap().to_string(), range);
    }
    assert_eq!("floor(e * 2)".parse::<Formula>().unwrap().value(10).unwrap(), 20.into());
    assert_eq!("floor(e * x)".parse::<Formula>().unwrap().value(10).unwrap(), 27.into());
}

#[test]
fn near_misses_get_their_fix_and_a_caret() {
    let misses = [
        ("floor(n * 0,5)", "0..9", "0.5", "5"),
        ("floor((n + 0,5) / 2)", "0..9", "0.5", "(n + 0,5)"),
        ("floor(n / 10**9)", "0..9", "write `^`", "**"),
        ("floor(2n)", "0..9", "2 * n", "2n"),
        ("floor(2 (n + 1))", "0..9", "put `*`", "("),
        ("floor(n * PI)", "0..9", "write `pi`", "PI"),
        ("floor(n * f64::consts::PI)", "0..9", "write `pi`", "f64::consts::PI"),
        ("floor(n * 0.1f32)", "0..9", "write `0.1`", "0.1f32"),
        ("floor(n * log(2))", "0..9", "`ln(..)`", "log"),
        ("floor(n as f64 / 3)", "0..9", "drop the `as`", "as f64"),
        ("(n / 3).floor()", "0..9", "`floor(n / 3)`", "(n / 3).floor()"),
        ("floor(n × 3)", "0..9", "write `*`", "×"),
        ("floor(n − 3)", "0..9", "write `-`", "−"),
        ("n / 7", "0..9", "`floor(n / 7)`", "n / 7"),
        ("floor(n * 0.3 >> 3)", "0..9", "`floor(n * 0.3 / 2^3)`", "n * 0.3 >> 3"),
        ("floor(1 / n)", "0..9", "`floorgen::Scale`", "n"),
        ("floor(n / hz)", "0..9", "`let hz = 1000;`", "hz"),
        ("floor(n / (3", "0..9", "add `)`", "("),
        ("floor(n * sinh(1))", "0..9", "not a function", "sinh"),
        ("floor(n * 300u8)", "0..9", "does not fit u8", "300u8"),
        ("floor(n * sqrt(-1))", "0..9", "not negative", "sqrt(-1)"),
        ("floor(n * tan(pi/2))", "0..9", "no value", "tan(pi/2)"),
        ("floor(n / (ln(6) - ln(2) - ln(3)))", "0..9", "exactly zero", "(ln(6) - ln(2) - ln(3))"),
        ("floor(n / 7)", "9..=0", "0..=9", "9..=0"),
        ("floor(n / 7)", "0..=2.5", "not a whole number", "2.5"),
        ("floor(n / 7)", "0..", "input type", "0.."),
        ("floor(n / 7)", "0...9", "a..=b", "..."),
    ];
    for (formula, range, fix, guilty) in misses {
        let error = refusal(formula, range).to_string();
        let [message, excerpt, carets] = Vec::from_iter(error.lines())[..] else {
            panic!("{error}")
        };
        let marked: String = excerpt
            .chars()
            .zip(carets.chars())
            .filter(|(_, caret)| *caret == '^')
            .map(|(c, _)| c)
            .collect();
        assert!(message.contains(fix) && marked == guilty, "{error}");
    }
}

#[test]
fn each_limit_admits_its_value_and_refuses_the_next() {
    type Text = fn(usize) -> String;
    let limits: [(usize, &str, Text); 10] = [
        (MAX_TEXT_LENGTH, "length of the text", |size| format!("{:size$}", "1")),
        (MAX_TOKENS, "length of the formula", |size| {
            ["-", ""][size % 2].to_owned() + &"1+".repeat((size - 1) / 2) + "1"
        }),
        (MAX_NESTING, "nesting", |size| "(".repeat(size) + "1" + &")".repeat(size)),
        (MAX_NESTING, "nesting", |size| "1^".repeat(size) + "1"),
        (MAX_IRRATIONAL_DEPTH, "chain of operations", |size| {
            Vec::from_iter((2..size + 2).map(|k| format!("pi^{k}"))).join("+")
        }),
        (MAX_NUMBER_BITS as usize, "size of this number", |size| format!("0b{}", "1".repeat(size))),
        (MAX_NUMBER_BITS as usize, "size of this number", |size| format!("pi * 2^{}", size - 2)),
        (MAX_EXPONENT as usize, "exponent", |size| format!("(pi / 3)^{size}")),
        (MAX_DEGREE, "degree", |size| format!("root(t^{size} - 2, 1, 2)")),
        (MAX_POLYNOMIAL_BITS as usize / 2, "coefficient", |size| {
            format!("root(t^2 - 2^{}, 0, 2^2000)", size - 1)
        }),
    ];
    for (limit, name, text) in limits {
        assert!(real(&text(limit)).sign().unwrap().is_gt(), "{name}");
        let error = text(limit + 1).parse::<Real>().unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(name), "{error}");
    }
    let with_shift = |shift| Function::new("f", "floor(n / 7)", "0..9").shift(shift).solve();
    assert!(
        with_shift(MAX_EXPONENT).is_ok()
            && with_shift(MAX_EXPONENT + 1).unwrap_err().kind() == ErrorKind::Limit
    );
}

#[test]
fn the_precision_limit_has_two_sides() {
    // Each factor is about 2^-1000, written with no long fraction that would raise the limit.
    let gap = |factors: u64| {
        real(&format!("pi + {} - pi", vec!["exp(-693)"; factors as usize].join(" * "))).sign()
    };
    assert!(gap(MAX_PRECISION / 1000).unwrap().is_gt());
    let error = gap(MAX_PRECISION / 1000 + 1).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Undecided && error.message().contains("8192 bits"),
        "{error}"
    );
}

#[test]
fn explosive_formulas_are_quick_errors() {
    let brackets = "(".repeat(20_000) + "1" + &")".repeat(20_000);
    for text in [
        "9^9^9",
        "1e999999999",
        "1e-999999999",
        "exp(exp(100))",
        "1 << 99999999999",
        "pi^4000",
        "2^1e300",
        &brackets,
    ] {
        assert_eq!(
            refusal(&format!("floor(n * {text})"), "0..9").kind(),
            ErrorKind::Limit,
            "{text:.20}"
        );
    }
    assert_eq!(refusal("floor(n)", "0..1 << 99999999999").kind(), ErrorKind::Limit);
    assert_eq!(
        refusal("floor(n / (4 * atan(1/5) - atan(1/239) - pi/4))", "0..9").kind(),
        ErrorKind::Undecided
    );
}

#[test]
fn the_deepest_formulas_fit_a_small_stack() {
    let chain = "1+".repeat(MAX_TOKENS / 2 - 3);
    let identity = format!("{}pi - 190 * pi", "pi+".repeat(189));
    let nested = "atan(".repeat(MAX_NESTING - 2) + "1" + &")".repeat(MAX_NESTING - 2);
    let solve = move || {
        [format!("{chain}n"), format!("{identity} + n"), format!("{nested} * n")]
            .map(|text| Function::new("f", format!("floor({text})"), "0..9").solve().is_ok())
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(1 << 20).spawn(solve).unwrap().join().unwrap(),
        [true; 3]
    );
}
