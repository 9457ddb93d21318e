//! Everyday irrationals get an answer, and costly ones a quick error.

use floorgen::codegen::Function;
use floorgen::proof::{Constants, check};
use floorgen::{BigInt, ErrorKind, Formula};
use floorgen_tests::random::{ROUNDINGS, for_all};
use floorgen_tests::{fraction, range, real};
use proptest::prelude::*;
use proptest::sample::select;

fn value(formula: &str, range: &str, n: i32) -> BigInt {
    let solution = Function::new("f", formula, range).solve().unwrap();
    solution.program().run(&n.into()).result
}

#[test]
fn centred_gains_are_never_undecided() {
    let gain = prop_oneof![
        (-6000..2000).prop_map(|hundredths| format!("10^({hundredths} / 100 / 20)")),
        (-2400..2400).prop_map(|cents| format!("2^({cents} / 1200)")),
        (select(&["sin", "cos", "tan"][..]), -8999..8999)
            .prop_map(|(f, angle)| format!("{f}({angle} / 100 * pi / 180)")),
        (1..200, select(&[12, 52, 365][..]), 1..10).prop_map(|(rate, periods, years)| format!(
            "(1 + {rate} / 1000 / {periods})^({periods} * {years})"
        )),
    ];
    for_all(300, (select(&ROUNDINGS[..]), 0..4096, gain), |(rounding, centre, gain)| {
        let formula = format!("{rounding}((n - {centre}) * {gain})");
        assert_eq!(value(&formula, "0..=4095", centre), 0.into());
    });
}

#[test]
fn known_cases_have_their_values() {
    let cases = [
        ("round((n - 2048) * cos(2 * pi * 697 / 8000))", "0..=4095", 4095, 1748),
        ("round((n - 2048) * 10^(-3.01/20))", "0..=4095", 0, -1448),
        ("round((n - 2048) * tan(23.44 * pi / 180))", "0..=4095", 4095, 888),
        ("floor((n - 100) * 2^(1/1200))", "0..=1000", 100, 0),
        ("floor((n - 2048) * cos(2 * pi / 1024))", "3000..=4095", 3000, 951),
        ("round(n / 3 + atan(1/2) + atan(1/3) - pi / 4)", "0..=4095", 2, 1),
        ("trunc(n * pi + atan(1/2) + atan(1/3) - pi / 4)", "-99..=99", -1, -3),
        ("round(n * 0.999^500)", "0..=1000", 1000, 606),
        ("round(n * (1 + 0.05/365)^365)", "0..=1000", 1000, 1051),
        ("floor((n - 1) * ((1 + pi) / (2 + pi))^31 * ((1 + e) / (2 + e))^31)", "0..=255", 0, -1),
    ];
    for (formula, range, n, expected) in cases {
        assert_eq!(value(formula, range, n), expected.into(), "{formula}");
    }
}

#[test]
fn powers_combine_and_symmetries_cancel() {
    let slopes = [
        ("10^0.301 * 10^0.699", fraction(10, 1)),
        ("(0.2^(1/2.4))^2.4", fraction(1, 5)),
        ("atan(1/2) + atan(-1/2)", fraction(0, 1)),
        ("sin(pi/1024)^2 + cos(pi/1024)^2", fraction(1, 1)),
        ("sin(pi/77777) / cos(pi/2 - pi/77777)", fraction(1, 1)),
        ("0.999^600 * 0.999^-599", fraction(999, 1000)),
    ];
    for (slope, expected) in slopes {
        assert!(real(slope).compare(&expected.clone().into()).unwrap().is_eq(), "{slope}");
        let thousand = (expected * BigInt::from(1000)).to_integer();
        assert_eq!(value(&format!("floor(n * ({slope}))"), "0..=1000", 1000), thousand);
    }
}

#[test]
fn an_undecided_value_outside_the_range_fails_nothing() {
    let text = "floor(n * sqrt(2) + 4 * atan(1/5) - atan(1/239) - pi/4)";
    let solution = Function::new("f", text, "5..=50").solve().unwrap();
    assert!(solution.valid_range().contains(&5.into()));
    let formula: Formula = text.parse().unwrap();
    assert!(check(&formula, &range(5, 50), &Constants::new(46341, 0, 15)).unwrap().holds());
    assert_eq!(
        Function::new("f", text, "0..=50").solve().unwrap_err().kind(),
        ErrorKind::Undecided
    );
}

#[test]
fn costly_requests_end_at_the_limit_of_work() {
    let formula = "floor(n * root(t^64 - 2 * (1000 * t - 1)^2, 0.001, 1))";
    let error = Function::new("f", formula, "0..=u32::MAX").solve().unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("steps"), "{error}");
}
