//! The checker of whole functions against brute force.

use floorgen::BigInt;
use floorgen::codegen::Function;
use floorgen_core::frontend::machine::{Op, Program};
use floorgen_core::frontend::probes::failure;
use floorgen_tests::random_functions::{Dice, Random};
use floorgen_tests::{range, small};

fn all_inputs(random: &Random) -> Vec<Vec<BigInt>> {
    random.whole.inputs.iter().fold(vec![Vec::new()], |points, (_, _, range)| {
        let extended = |point: &Vec<BigInt>| {
            Vec::from_iter(
                (small(range.first())..=small(range.last()))
                    .map(|n| [&point[..], &[n.into()]].concat()),
            )
        };
        points.iter().flat_map(extended).collect()
    })
}

fn mutate(program: &mut Program, inputs: usize, dice: &mut Dice) {
    let (steps, change) = (&mut program.steps_mut()[inputs..], dice.pick(&[1, -1]));
    let Some(step) = steps.get_mut(dice.below(steps.len().max(1))) else { return };
    match &mut step.op {
        Op::Constant(value) | Op::Below(_, value) => *value += change,
        Op::ShiftRight(_, bits) | Op::ShiftLeft(_, bits) | Op::LowBits(_, bits) => {
            *bits = bits.saturating_add_signed(change)
        }
        Op::Hint(_, line) => line.offset += change,
        _ if change > 0 => step.word.bits /= 2,
        _ => step.word.signed ^= true,
    }
}

/// A constant, a width or a sign is put one off, or the range is longer than the one planned for.
#[test]
fn it_rejects_exactly_the_mutants_that_brute_force_rejects() {
    let mut verdicts = [0, 0];
    for seed in 0..900 {
        let mut random = Random::new(seed, 12);
        let (dice, whole) = (&mut Dice(seed), &mut random.whole);
        let planned = Function::new("f", &whole.body, whole.declarations())
            .long_multiply(seed % 2 == 0)
            .solve();
        let mut program = planned.unwrap().program().clone();
        let (_, ty, inputs) = &mut whole.inputs[0];
        if seed % 4 == 0 {
            *inputs = range(
                inputs.first().clone(),
                (inputs.last() + dice.pick(&[1u8, 1, 50])).min(ty.word(64).max()),
            );
        } else {
            mutate(&mut program, whole.inputs.len(), dice);
        }
        if random
            .whole
            .inputs
            .iter()
            .map(|(_, _, range)| small(&(range.last() - range.first())) + 1)
            .product::<i64>()
            > 5000
        {
            continue;
        }
        let is_wrong = |inputs: &Vec<BigInt>| program.run_on(inputs).results != random.at(inputs);
        let expected = all_inputs(&random).into_iter().find(is_wrong);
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
