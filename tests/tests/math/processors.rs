//! Each processor's programs, run on the host against exact fractions.

use floorgen::codegen::Function;
use floorgen_core::frontend::PROCESSORS;
use floorgen_core::frontend::probes::hull_inputs;
use floorgen_tests::random::{case, for_all};
use floorgen_tests::random_functions::Random;
use proptest::prelude::*;

#[test]
fn lines_are_right_on_every_processor() {
    let summaries = std::cell::RefCell::new(String::new());
    for_all(120, (case(64), any::<[u128; 12]>()), |(case, randoms)| {
        let (oracle, count) = (case.oracle(), case.range.last() - case.range.first() + 1u8);
        let mut inputs = hull_inputs(&case.formula().parse().unwrap(), &case.range).unwrap();
        inputs.extend(randoms.map(|random| case.range.first() + random % &count));
        for processor in PROCESSORS {
            let function = Function::new("f", case.formula(), case.range.to_string())
                .input(case.input)
                .output(case.output);
            let solution = function.target(processor.name).solve().unwrap();
            assert!(
                inputs.iter().all(|n| solution.program().run(n).result == oracle(n)),
                "{}",
                processor.name
            );
            *summaries.borrow_mut() += &solution.summary();
        }
    });
    for shape in [
        "8-bit limbs",
        "16-bit limbs",
        "32-bit limbs",
        "without the lowest",
        "a correction",
        "shifts and adds",
    ] {
        assert!(summaries.borrow().contains(shape), "no case was solved with {shape}");
    }
}

#[test]
fn whole_functions_are_right_on_every_processor() {
    for (seed, processor) in (0..600).zip(PROCESSORS.iter().cycle()) {
        let random = Random::new(seed, [40, 32, 16][seed as usize % 3]);
        let solution = match random.whole.untyped("f").target(processor.name).solve() {
            Err(error) if error.message().contains("128") => continue,
            outcome => outcome.unwrap_or_else(|error| {
                panic!("{:?} on {}: {error}", random.whole, processor.name)
            }),
        };
        for inputs in random.points(30) {
            assert_eq!(
                solution.program().run_on(&inputs).results,
                random.at(&inputs),
                "{:?} on {}",
                random.whole,
                processor.name
            );
        }
    }
}

#[test]
fn a_target_makes_the_types_the_narrowest() {
    let solution = Function::new("f", "(round(n * 3300 / 4095), n % 7 - 3)", "0..4096")
        .target("avr-none")
        .solve()
        .unwrap();
    assert_eq!(
        (solution.input().to_string(), solution.returns()),
        ("u16".into(), "(u16, i8)".into())
    );
    let error = Function::new("f", "floor(n / 7)", "0..9").target("z80").solve().unwrap_err();
    assert!(PROCESSORS.iter().all(|processor| error.message().contains(processor.name)));
}
