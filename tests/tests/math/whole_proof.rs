//! The verifier of whole functions against brute force.

use floorgen::BigInt;
use floorgen::codegen::Function;
use floorgen_core::frontend::machine::{Op, Program, Word};
use floorgen_core::frontend::probes::failure;
use floorgen_tests::random_functions::{Dice, Random};
use floorgen_tests::range;

fn mutate(program: &mut Program, inputs: usize, dice: &mut Dice) {
    let (steps, change) = (&mut program.steps_mut()[inputs..], dice.pick(&[1, -1]));
    let Some(step) = steps.get_mut(dice.below(steps.len().max(1))) else { return };
    match &mut step.op {
        Op::Constant(value) | Op::Below(_, value) => *value += change,
        Op::ShiftRight(_, bits) | Op::ShiftLeft(_, bits) | Op::LowBits(_, bits) => {
            *bits = bits.saturating_add_signed(change)
        }
        Op::Hint(_, line) => line.offset += change,
        Op::Lookup(_, entries) => {
            let place = dice.below(entries.len());
            std::sync::Arc::make_mut(entries)[place] += change;
        }
        Op::Less(a, b) => std::mem::swap(a, b),
        _ if step.word.bits() == 1 => {}
        _ if change > 0 => {
            step.word = Word::unsigned(step.word.bits() / 2).with_sign(step.word.is_signed())
        }
        _ => step.word = step.word.with_sign(!step.word.is_signed()),
    }
}

/// A constant, a width or a sign is put one off, or the range is longer than the one planned for.
#[test]
fn it_rejects_exactly_the_mutants_that_brute_force_rejects() {
    let mut verdicts = [0, 0];
    for seed in 0..900 {
        let mut random = Random::new(seed, 12);
        let (dice, whole) = (&mut Dice(seed), &mut random.whole);
        let planned = whole.untyped("f").long_multiply(seed % 2 == 0).solve();
        let mut program =
            planned.unwrap_or_else(|error| panic!("{whole:?}: {error}")).program().clone();
        let (_, ty, inputs) = &mut whole.inputs[0];
        if seed % 4 == 0 {
            *inputs = range(
                inputs.first().clone(),
                (inputs.last() + dice.pick(&[1u8, 1, 50])).min(ty.word(64).max()),
            );
        } else {
            mutate(&mut program, whole.inputs.len(), dice);
        }
        let Some(all_inputs) = random.all_inputs(5000) else { continue };
        let is_wrong = |inputs: &Vec<BigInt>| program.run_on(inputs).results != random.at(inputs);
        let expected = all_inputs.into_iter().find(is_wrong);
        let found =
            failure(&program, [&random.whole.body, &random.whole.declarations()], &range(0, 0))
                .unwrap();
        assert!(
            found.is_some() == expected.is_some() && found.iter().all(is_wrong),
            "{:?}: {found:?}",
            random.whole
        );
        assert!(
            random.whole.inputs.len() > 1 || found == expected,
            "{:?}: {found:?}",
            random.whole
        );
        verdicts[usize::from(found.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 150), "{verdicts:?}");
}

#[test]
fn it_rejects_each_changed_entry_of_a_table() {
    let [body, inputs] = ["if a == 0 { 0 } else { round(c * 255 / a) }", "c: u8, a: u8 in 0..=15"];
    let solution = Function::new("f", body, inputs).table("a").solve().unwrap();
    assert_eq!(failure(solution.program(), [body, inputs], &range(0, 0)).unwrap(), None);
    for place in 0..16 {
        let mut program = solution.program().clone();
        let table = program.steps_mut().iter_mut().find_map(|step| {
            if let Op::Lookup(_, entries) = &mut step.op { Some(entries) } else { None }
        });
        std::sync::Arc::make_mut(table.unwrap())[place] += 64;
        assert_eq!(
            failure(&program, [body, inputs], &range(0, 0)).unwrap().unwrap()[1],
            place.into()
        );
    }
}

#[test]
fn it_rejects_a_condition_that_is_one_off() {
    for (planned, judged, at) in [
        ("if n < 5000000 { n } else { 7 }", "if n <= 5000000 { n } else { 7 }", 5_000_000),
        ("n % 100 == 0", "n % 101 == 0", 100),
        ("n % 7 == 0", "n % 7 == 1", 0),
        ("n > 9 && n % 4 == 0", "n > 12 && n % 4 == 0", 12),
    ] {
        let solution = Function::new("f", planned, "n: u32").solve().unwrap();
        assert_eq!(
            failure(solution.program(), [judged, "n: u32"], &range(0, 0)).unwrap(),
            Some(vec![at.into()]),
            "{judged}"
        );
    }
}
