//! `within` and the range of the error, against brute force.

use floorgen::codegen::Function;
use floorgen::proof::{Constants, check};
use floorgen::{BigInt, Formula, IntType};
use floorgen_core::frontend::PROCESSORS;
use floorgen_core::frontend::machine::{Arithmetic, Op};
use floorgen_tests::random::{ROUNDINGS, case, for_all, small_fraction, small_range};
use floorgen_tests::{fraction, range, small};
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn reports_agree_with_brute_force() {
    let roundings = select([&ROUNDINGS[..], &["round_ties_even"; 2]].concat());
    let code = (-2i64..=2, -40i64..=40, 0u32..9, -2i64..=0, 0i64..=2);
    for_all(
        3000,
        (roundings, small_fraction(), small_fraction(), small_range(), code),
        |(rounding, x, y, (first, last), code)| {
            let (nudge, bias, shift, low, high) = code;
            let formula: Formula = format!("{rounding}(n * ({x}) + ({y}))").parse().unwrap();
            let [m, s] = [&x, &(&y + fraction(1, 2))]
                .map(|part| small(&(part * fraction(1 << shift, 1)).floor().to_integer()));
            let (m, s) = (m + nudge / 2, s + bias / 30);
            let error = |n: &i64| ((n * m + s) >> shift) - small(&formula.value(*n).unwrap());
            let wrong =
                Vec::from_iter((first..=last).filter(|n| !(low..=high).contains(&error(n))));
            let report = check(
                &formula,
                &range(first, last),
                &Constants::new(m, s, shift).within(range(low, high)),
            )
            .unwrap();
            assert_eq!(
                report.first_failure.as_ref().map(|failure| small(&failure.n)),
                wrong.first().copied()
            );
            assert_eq!(report.failures, wrong.len().into());
            let errors = || (first..=last).map(|n| error(&n));
            assert_eq!(report.error_range, range(errors().min().unwrap(), errors().max().unwrap()));
            let is_excused = |n: &i64| {
                let value = &x * fraction(*n, 1) + &y;
                let gaps = [value.floor(), value.ceil()]
                    .map(|near| ((n * m + s) >> shift) - small(&near.to_integer()));
                *value.denom() == 2.into() && gaps.iter().any(|gap| (low..=high).contains(gap))
            };
            // Without the input, a formula is read as the integer that it rounds to.
            let has_ties = rounding.starts_with("round") && x != fraction(0, 1);
            assert_eq!(
                report.fails_only_at_ties,
                has_ties && !wrong.is_empty() && wrong.iter().all(is_excused)
            );
        },
    );
}

#[test]
fn the_error_of_a_long_range_is_exact() {
    let report = check(
        &"floor(n / 3329)".parse().unwrap(),
        &range(0, 1u128 << 100),
        &Constants::new(5039, 0, 24),
    )
    .unwrap();
    let last = BigInt::from(1u128 << 100);
    let at = |n: BigInt| ((&n * 5039) >> 24) - n / 3329;
    assert_eq!(report.error_range, range((0..4000).map(|back| at(&last - back)).min().unwrap(), 0));
}

#[test]
fn generated_code_keeps_to_its_tolerance_on_every_processor() {
    for_all(
        500,
        (case(40), -2i64..=0, 0i64..=2, select(&PROCESSORS[..]), any::<[u128; 30]>()),
        |(case, low, high, processor, randoms)| {
            let function = Function::new("f", case.formula(), case.range.to_string())
                .input(case.input)
                .output(case.output);
            let solution =
                function.within(range(low, high)).target(processor.name).solve().unwrap();
            let (oracle, count) = (case.oracle(), case.range.last() - case.range.first() + 1u8);
            let ends = [case.range.first().clone(), case.range.last().clone()];
            for n in randoms.iter().map(|random| case.range.first() + random % &count).chain(ends) {
                assert!(
                    (low..=high)
                        .contains(&small(&(solution.program().run(&n).result - oracle(&n)))),
                    "at {n}"
                );
            }
        },
    );
}

#[test]
fn a_tolerance_buys_one_short_multiply() {
    let products = |function: Function| {
        let solution = function.input(IntType::U16).long_multiply(true).solve().unwrap();
        let steps = solution
            .program()
            .steps()
            .iter()
            .filter(|step| matches!(step.op, Op::Binary(Arithmetic::Multiply, ..)));
        Vec::from_iter(steps.map(|step| step.word.bits))
    };
    let function = Function::new("f", "floor(n * 0.9216)", "..");
    assert_eq!(products(function.clone().within(1)), [32]);
    assert_ne!(products(function), [32]);
}
