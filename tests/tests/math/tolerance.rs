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
        Vec::from_iter(steps.map(|step| step.word.bits()))
    };
    let function = Function::new("f", "floor(n * 0.9216)", "..");
    assert_eq!(products(function.clone().within(1)), [32]);
    assert_ne!(products(function), [32]);
}

#[test]
fn whole_functions_keep_to_their_tolerance() {
    let roundings = select(vec!["floor", "ceil", "trunc", "round", "round_ties_even"]);
    let weights = [-3000i64..3000, -3000i64..3000, -9000i64..9000];
    let options = (-2i64..=0, 0i64..=2, any::<bool>(), select(&PROCESSORS[..]));
    for_all(
        150,
        (roundings, weights, options),
        |(rounding, [a, b, c], (low, high, clamps, processor))| {
            let line = format!("{rounding}(({a} * x + {b} * y + {c}) / 997)");
            let first = if clamps { format!("clamp({line}, -20, 99)") } else { line };
            let function = Function::new(
                "f",
                format!("({first}, x % 7)"),
                "x: i8 in -30..=50, y: u8 in 0..=40",
            )
            .target(processor.name);
            let [exact, near] = [function.clone(), function.within(range(low, high))]
                .map(|function| function.solve().unwrap());
            for inputs in
                (-30..=50).flat_map(|x| (0..=40).step_by(4).map(move |y| [x, y].map(BigInt::from)))
            {
                let [exact, near] =
                    [&exact, &near].map(|solution| solution.program().run_on(&inputs).results);
                assert!((low..=high).contains(&small(&(&near[0] - &exact[0]))), "at {inputs:?}");
                assert!(near[1] == exact[1] && (!clamps || (-20..=99).contains(&small(&near[0]))));
            }
        },
    );
}

#[test]
fn a_tolerance_keeps_luma_in_sixteen_bits() {
    let luma =
        Function::new("f", "round(0.299 * r + 0.587 * g + 0.114 * b)", "r: u8, g: u8, b: u8");
    let solution = luma.within(1).target("x86-64").solve().unwrap();
    assert!(solution.program().steps().iter().all(|step| step.word.bits() <= 16));
}

#[test]
fn a_rotation_needs_a_tolerance_and_keeps_to_it() {
    let turn = Function::new("f", "round(x * cos(pi / 9) - y * sin(pi / 9))", "x: i16, y: i16")
        .returns("i32");
    assert!(turn.solve().unwrap_err().message().contains("rational multiples"));
    let solution = turn.within(1).solve().unwrap();
    let places = || (i16::MIN..=i16::MAX).step_by(4369).chain([-1, 0, 1]);
    for (x, y) in places().flat_map(|x| places().map(move |y| (x, y))) {
        let exact = floorgen_tests::real(&format!("{x} * cos(pi / 9) - {y} * sin(pi / 9) + 1 / 2"))
            .floor()
            .unwrap();
        let got = solution.program().run_on(&[x.into(), y.into()]).result;
        assert!(small(&(got - exact)).abs() <= 1, "at {x}, {y}");
    }
}

#[test]
fn an_inexact_sum_never_decides_that_an_option_is_none() {
    let turn = "round(x * cos(pi / 9) - y * sin(pi / 9))";
    let solve = |formula: &str, inputs: &str, returns: &str| {
        Function::new("f", formula, inputs).returns(returns).within(3).solve()
    };
    let whole = "x: i16, y: i16";
    // The least exact value of the last is -1, at one corner only.
    for (inputs, returns) in [(whole, "Option<i16>"), ("x in 0..=99, y in 0..=2", "Option<u8>")] {
        assert!(solve(turn, inputs, returns).unwrap_err().message().contains("`try_from`"));
    }
    assert!(!solve(turn, whole, "i16").unwrap_err().message().contains("Option"));
    solve(turn, whole, "Option<i32>").unwrap();
    solve(&format!("clamp({turn}, -32768, 32767)"), whole, "Option<i16>").unwrap();

    let pair = solve(&format!("({turn}, floor(x * 0.9216))"), whole, "Option<(i32, u16)>").unwrap();
    for x in (0i64..=32_767).step_by(7) {
        let results = pair.program().run_on(&[x.into(), 0.into()]).results;
        assert_eq!(small(&results[1]), x * 9216 / 10_000, "at {x}");
    }
}

#[test]
fn an_inexact_sum_may_stand_beside_a_polynomial_but_not_beside_a_sine() {
    let beside = |other: &str| {
        let formula = format!("(round(x * pi + y * e), {other})");
        Function::new("f", formula, "x: i16, y: i16").within(1).table("x").solve()
    };
    beside("round(x * x / 7)").unwrap();
    let error = beside("round(100 * sin(x / 9000))").unwrap_err();
    assert!(error.message().contains("a function of its own"), "{error}");
}
