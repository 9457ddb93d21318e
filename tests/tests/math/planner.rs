use floorgen::codegen::{Function, widest_range};
use floorgen::region::Region;
use floorgen::{ErrorKind, Formula, IntType};
use floorgen_tests::random::{case, for_all, small_formula, small_range};
use floorgen_tests::{range, small};
use proptest::sample::select;

#[test]
fn every_request_whose_results_fit_is_planned_and_proved_for_every_machine() {
    for_all(1500, case(128), |case| {
        let solution = Function::new("f", case.formula(), case.range.to_string())
            .input(case.input)
            .output(case.output)
            .solve()
            .unwrap();
        solution.c().unwrap();
        let (oracle, valid) = (case.oracle(), solution.valid_range());
        assert!(valid.contains(case.range.first()) && valid.contains(case.range.last()));
        for n in [valid.first(), valid.last()].into_iter().chain(solution.critical_inputs()) {
            assert_eq!(solution.program().run(n).result, oracle(n));
        }
        for n in
            [valid.first() - 1, valid.last() + 1].iter().filter(|n| case.input.word(64).holds(n))
        {
            assert_ne!(solution.program().run(n).result, oracle(n));
        }
    });
}

#[test]
fn any_shift_from_the_least_on_is_met_in_every_type() {
    for_all(400, (case(128), 0u32..300), |(case, shift)| {
        let function = Function::new("f", case.formula(), case.range.to_string())
            .input(case.input)
            .output(case.output);
        let least =
            Region::new(&case.formula().parse().unwrap(), &[case.range]).unwrap().least_shift();
        match function.shift(shift).solve() {
            Ok(solution) => {
                assert!(least.is_none_or(|least| least <= shift) && solution.c().is_ok())
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Shift, "{error}");
                assert!(least.is_none_or(
                    |least| least > shift && error.message().ends_with(&format!(" {least}"))
                ));
            }
        }
    });
}

/// Whether some multiplier near the slope works at this shift, with an addend or without.
fn exists(formula: &Formula, (first, last): (i64, i64), shift: u32, with_addend: bool) -> bool {
    let values: Vec<(i64, i64)> =
        (first..=last).map(|n| (n, small(&formula.value(n).unwrap()))).collect();
    let (n, value) = if with_addend {
        (last - first, values[values.len() - 1].1 - values[0].1)
    } else {
        *values.iter().max_by_key(|(n, _)| n.abs()).unwrap()
    };
    let ends = [-1, 1].map(|step| ((value + step) << shift).checked_div(n).unwrap_or(0));
    (ends[0].min(ends[1]) - 1..=ends[0].max(ends[1]) + 1).any(|m| {
        let gaps = || values.iter().map(|(n, value)| (value << shift) - n * m);
        let (least, greatest) = (gaps().max().unwrap(), gaps().min().unwrap() + (1 << shift) - 1);
        if with_addend { least <= greatest } else { (least..=greatest).contains(&0) }
    })
}

#[test]
fn options_are_refused_exactly_when_brute_force_finds_nothing() {
    let formulas = proptest::strategy::Strategy::prop_filter(
        small_formula(),
        "trunc may add a correction",
        |text| !text.starts_with("trunc"),
    );
    for_all(
        300,
        (formulas, small_range(), 0u32..=10, select(vec![IntType::U8, IntType::I8, IntType::I16])),
        |(text, (first, last), shift, word)| {
            let (formula, function): (Formula, _) =
                (text.parse().unwrap(), Function::new("f", &text, format!("{first}..={last}")));
            assert_eq!(
                function.clone().shift(shift).solve().is_ok(),
                exists(&formula, (first, last), shift, true)
            );
            assert_eq!(
                function.clone().shift(shift).no_addend().solve().is_ok(),
                exists(&formula, (first, last), shift, false)
            );

            let fits = |last: i64| {
                let word = word.word(64);
                let ends_fit = |shift| {
                    [first, last].iter().all(|n| word.holds(&(formula.value(*n).unwrap() << shift)))
                };
                (0..word.bits() as u32)
                    .any(|shift| ends_fit(shift) && exists(&formula, (first, last), shift, true))
            };
            assert_eq!(function.word(word).solve().is_ok(), fits(last));
            if word != IntType::I16 && word.word(64).holds(&first.into()) {
                let widest =
                    (first..=small(&word.word(64).max())).take_while(|last| fits(*last)).last();
                assert_eq!(
                    widest_range(&formula, word, first).unwrap(),
                    widest.map(|last| range(first, last))
                );
            }
        },
    );
}

#[test]
fn types_default_as_documented() {
    let types = |formula: &str, range: &str| {
        let solution = Function::new("f", formula, range).solve().unwrap();
        format!("{} -> {}", solution.input(), solution.output())
    };
    assert_eq!(types("floor(n / 7)", "0..=9"), "u64 -> u64");
    assert_eq!(types("floor(n / 7)", "-1..9"), "i64 -> i64");
    assert_eq!(types("floor(n / 7)", "0..=1 << 64"), "u128 -> u128");
    assert_eq!(types("floor(n / 7)", "-1..=1 << 63"), "i128 -> i128");
    assert_eq!(types("floor(n / 7)", "0u16..=1023"), "u16 -> u16");
    assert_eq!(types("floor(n / 7)", "0..=u32::MAX / 7"), "u32 -> u32");
    assert_eq!(types("floor(n / 7)", "..=-3 as i8"), "i8 -> i8");
    assert_eq!(types("floor(n * 7)", "0u8.."), "u8 -> u64");
    assert_eq!(types("floor(n - 7)", "0u8.."), "u8 -> i64");
    assert_eq!(types("floor(n * 7)", "0u64.."), "u64 -> u128");
}
