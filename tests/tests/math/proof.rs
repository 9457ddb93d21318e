use floorgen::codegen::Function;
use floorgen::proof::{Constants, check};
use floorgen::{BigInt, Formula, IntType, Real};
use floorgen_core::frontend::{
    machine::{Op, Word},
    probes::first_failure,
};
use floorgen_tests::random::{case, for_all, small_formula, small_range};
use floorgen_tests::{cases, range, small};
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[test]
fn published_constants_get_their_verdicts() {
    for row in cases::published() {
        let [multiplier, addend] =
            ["multiplier", "addend"].map(|column| row[column].parse::<BigInt>().unwrap());
        let constants = Constants::new(multiplier, addend, row["shift"].parse().unwrap());
        let report = check(
            &cases::formula_of(&row).parse().unwrap(),
            &cases::range_of(&row).parse().unwrap(),
            &constants,
        )
        .unwrap();
        let (from, to) = report.valid_range.map_or((None, None), |valid| (valid.from, valid.to));
        let found = [report.first_failure.map(|failure| failure.n), from, to]
            .map(|n| n.map_or("-".to_owned(), |n| n.to_string()));
        assert_eq!(
            found,
            [row["first_failure"], row["valid_from"], row["valid_to"]],
            "{}",
            row["name"]
        );
    }
}

#[test]
fn reports_agree_with_brute_force() {
    let word = select(vec![None, None, Some(IntType::I16), Some(IntType::U16)]);
    for_all(
        1500,
        (small_formula(), small_range(), 0u32..=9, -1i64..=2, -3i64..=3, word),
        |(formula, (first, last), shift, dm, ds, word)| {
            let formula: Formula = formula.parse().unwrap();
            let scaled = |value: &Real| small(&(value * Real::from(1 << shift)).floor().unwrap());
            let bias = [("round", 1 << shift >> 1), ("ceil", (1 << shift) - 1)]
                .iter()
                .find(|(name, _)| *name == formula.rounding().to_string())
                .map_or(0, |found| found.1);
            let (m, s) = (
                scaled(formula.slope()) + dm / 2 + i64::from(dm == -1),
                scaled(formula.offset()) + bias + ds,
            );
            let mut constants = Constants::new(m, s, shift);
            constants.word = word;
            let fits = |value: i64| word.is_none_or(|word| word.word(64).holds(&value.into()));
            let is_right = |n: i64| {
                fits(n)
                    && fits(n * m)
                    && fits(n * m + s)
                    && formula.value(n).unwrap() == ((n * m + s) >> shift).into()
            };

            let Ok(report) = check(&formula, &range(first, last), &constants) else {
                return assert!(!fits(m) || !(fits(s) || fits(s.abs())));
            };
            let wrong: Vec<i64> = (first..=last).filter(|n| !is_right(*n)).collect();
            assert_eq!(
                report.first_failure.map(|failure| small(&failure.n)),
                wrong.first().copied()
            );
            assert_eq!(report.failures, wrong.len().into());
            assert_eq!(report.valid_range.is_some(), wrong.is_empty());
            if let Some(valid) = report.valid_range {
                assert!(
                    valid
                        .from
                        .iter()
                        .map(|n| n - 1)
                        .chain(valid.to.iter().map(|n| n + 1))
                        .all(|n| !is_right(small(&n)))
                );
                let (from, to) = (
                    valid.from.as_ref().map_or(-1500, small),
                    valid.to.as_ref().map_or(1500, small),
                );
                assert!(
                    from <= first && last <= to && (from.max(-3000)..=to.min(3000)).all(is_right)
                );
            }
        },
    );
}

#[test]
fn validity_may_be_unbounded_on_either_side() {
    let valid = |formula: &str, m: i32, s: i32, k| {
        check(&formula.parse().unwrap(), &range(0, 9), &Constants::new(m, s, k))
            .unwrap()
            .valid_range
            .unwrap()
            .to_string()
    };
    assert_eq!(valid("floor(n * 3/8 + 1/100)", 3, 0, 3), "..");
    assert_eq!(valid("floor(n * log(256, 8))", 3, 0, 3), "..");
    assert_eq!(valid("trunc(n / 4)", 1, 0, 2), "0..");
    assert_eq!(valid("trunc(250 - n / 4)", -1, 1000, 2), "..=1000");
    assert_eq!(
        valid("floor(n * (1/4 + 2^-200))", 1, 0, 2),
        format!("-3..={}", (BigInt::from(1) << 198) + 2)
    );
}

#[test]
fn huge_ranges_are_counted_exactly() {
    let last: BigInt = BigInt::from(10).pow(300) - 1;
    let report = check(
        &"floor(n / 2 + 1/2)".parse().unwrap(),
        &range(0, last.clone()),
        &Constants::new(1, 0, 1),
    )
    .unwrap();
    assert_eq!(report.failures, (last + 1) / 2);
}

/// Puts one constant, shift or width of a planned program one off.
#[test]
fn proof_rejects_exactly_the_mutants_that_brute_force_rejects() {
    let verdicts = [(); 2].map(|()| std::cell::Cell::new(0));
    for_all(
        1200,
        (case(40), any::<Index>(), any::<bool>(), any::<bool>()),
        |(case, index, up, long_multiply)| {
            let first: BigInt = case.range.first().max(&(case.range.last() - 1500)).clone();
            let inputs = range(first.clone(), case.range.last().clone());
            let function = Function::new("f", case.formula(), case.range.to_string())
                .input(case.input)
                .output(case.output);
            let solution = function.long_multiply(long_multiply).solve().unwrap();
            let mut program = solution.program().clone();
            if program.steps().len() == 1 {
                return;
            }
            let step = index.get_mut(&mut program.steps_mut()[1..]);
            match &mut step.op {
                Op::Constant(value) | Op::Below(_, value) => *value += if up { 1 } else { -1 },
                Op::ShiftRight(_, bits) | Op::ShiftLeft(_, bits) => {
                    *bits = if up { *bits + 1 } else { *bits - 1 }
                }
                _ if up => {
                    step.word =
                        Word::unsigned(step.word.bits() / 2).with_sign(step.word.is_signed())
                }
                _ => step.word = step.word.with_sign(!step.word.is_signed()),
            }
            let oracle = case.oracle();
            let expected = (0..=small(&(inputs.last() - &first)))
                .map(|t| &first + t)
                .find(|n| program.run(n).result != oracle(n));
            let verdict = &verdicts[usize::from(expected.is_some())];
            verdict.set(verdict.get() + 1);
            assert_eq!(first_failure(&program, solution.formula(), &inputs).unwrap(), expected);
        },
    );
    assert!(verdicts.iter().all(|count| count.get() > 100), "{verdicts:?}");
}
