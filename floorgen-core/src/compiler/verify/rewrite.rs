//! Carries a proof over to a program in which some steps are replaced, by checking each replacement.
//!
//! # The claim
//!
//! For each step of the old program, the new one has a step with the same value, or two that are its 64-bit halves. That
//! holds for every input, so the new results are the old ones.
//!
//! # The argument
//!
//! It is an induction over the steps. A step that is copied has the same operands, and so the same value. For any other,
//! this module cuts out an *excerpt*: a small program that joins the halves of the operands, does the step, and splits
//! its result. An untrusted rule rewrites the excerpt, and `function::equivalence` shows that both agree on every value
//! of their inputs' types. Only then is the rewritten excerpt put in the step's place.

use super::function::is_replaced_by;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Name, Op, Overflow, Program, Step, StepId};
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::fallback::survive;
use crate::support::order;

const HALF: Word = Word::U64;

/// Which steps to replace, and by what.
pub struct Rule<'a> {
    /// Whether each 128-bit value is held as two halves. Then every step that touches one is replaced.
    pub splits_words: bool,
    pub applies: &'a dyn Fn(&Program, StepId) -> bool,
    pub rewrite: &'a dyn Fn(&Program) -> Result<Program>,
}

/// A program with the same results as `old`.
pub fn rewritten(old: &Program, rule: &Rule) -> Result<Program> {
    let is_split = |id: StepId| rule.splits_words && old.word(id).bits() > HALF.bits();
    let inputs = old.inputs();
    if StepId::up_to(inputs.len()).chain(old.results()).any(is_split) {
        return Err(Error::internal("an input or a result has no form in halves"));
    }
    let mut new = Program::new(&inputs);
    let mut parts: Vec<_> = StepId::up_to(inputs.len()).map(|id| vec![id]).collect();
    for (id, step) in old.entries().skip(inputs.len()) {
        let own = if matches!(step.op, Op::Hint(..)) {
            vec![Program::INPUT]
        } else if is_split(id) || step.op.operands().any(is_split) || (rule.applies)(old, id) {
            let replaced = |has_context| {
                let excerpt = Excerpt::of(old, id, (&new, &parts), is_split(id), has_context);
                let replacement = (rule.rewrite)(&excerpt.program)?;
                let is_right = replacement.results().len() == excerpt.program.results().len()
                    && is_replaced_by(&excerpt.program, excerpt.step, &replacement);
                let cause = || {
                    format!(
                        "these steps are not shown to do `{}` in {}:\n{replacement}",
                        step.op, step.word
                    )
                };
                if is_right {
                    Ok((replacement, excerpt.sources))
                } else {
                    Err(Error::new(ErrorKind::Undecided, cause()))
                }
            };
            // On operands of which nothing is known, a rule has only a few forms, and the tests prove each.
            let (replacement, sources) = survive(replaced(true))
                .map_or_else(|| replaced(false).map_err(Error::internal), Ok)?;
            spliced(&mut new, &replacement, sources)
        } else {
            let mut copy = Step { lemmas: Vec::new(), ..step.clone() };
            copy.renumber(&parts.iter().map(|own| own[0]).collect::<Vec<_>>());
            vec![new.share(copy)]
        };
        describe(&mut new, &own, step);
        parts.push(own);
    }
    let results: Vec<_> = old.results().iter().map(|id| parts[*id][0]).collect();
    Ok(new.returning(&results))
}

/// The program with the steps of each routine in the place of its call, which is what a call means.
pub fn inlined(old: &Program) -> Program {
    let mut new = Program::new(&old.inputs());
    let mut new_ids: Vec<_> = StepId::up_to(new.steps().len()).collect();
    for step in &old.steps()[new_ids.len()..] {
        let mut copy = step.clone();
        copy.renumber(&new_ids);
        let id = match &copy.op {
            Op::Call(operand, routine) => {
                let input = routine.program.word(Program::INPUT);
                let in_word = |new: &mut Program, id, word| {
                    if new.word(id) == word { id } else { new.share(Step::new(Op::Cast(id), word)) }
                };
                let operand = in_word(&mut new, *operand, input);
                let result = spliced(&mut new, &routine.program, vec![operand])[0];
                let result = in_word(&mut new, result, step.word);
                describe(&mut new, &[result], step);
                result
            }
            _ => new.share(copy),
        };
        new_ids.push(id);
    }
    new.set_results(old.results().iter().map(|id| new_ids[*id]).collect());
    new
}

/// Appends the steps of `replacement`, whose inputs are the steps `sources`, and gives its results.
fn spliced(program: &mut Program, replacement: &Program, sources: Vec<StepId>) -> Vec<StepId> {
    let mut new_ids = sources;
    for step in &replacement.steps()[new_ids.len()..] {
        let mut step = step.clone();
        step.renumber(&new_ids);
        new_ids.push(program.share(step));
    }
    replacement.results().iter().map(|id| new_ids[*id]).collect()
}

/// Names the steps that hold an old one.
fn describe(program: &mut Program, parts: &[StepId], old: &Step) {
    for (id, role) in parts.iter().zip(["low", "high"]) {
        let step = &mut program.steps_mut()[*id];
        match parts {
            _ if matches!(step.op, Op::Input | Op::Constant(_))
                || step.range.is_some()
                || old.name.is_none() => {}
            [_] => (step.name, step.range) = (old.name.clone(), old.range.clone()),
            _ => step.name = Some(Name::Role(role)),
        }
    }
}

/// One step by itself.
struct Excerpt {
    program: Program,
    /// The step of the new program that each input stands for.
    sources: Vec<StepId>,
    step: StepId,
}

/// The operand of a step that only moves or drops bits. Such steps go into an excerpt too, so that its rule can see
/// which bits are zero.
fn moved_from(program: &Program, id: StepId) -> Option<StepId> {
    match *program.op(id) {
        Op::Cast(a) | Op::ShiftRight(a, _) | Op::LowBits(a, _) => Some(a),
        _ => None,
    }
}

impl Excerpt {
    /// Step `id` of `old`, on the `parts` that its operands have in `new`. Without context, each part is an input.
    fn of(
        old: &Program,
        id: StepId,
        (new, parts): (&Program, &[Vec<StepId>]),
        is_split: bool,
        has_context: bool,
    ) -> Self {
        let step = &old.steps()[id];
        let chain = |part: &StepId| {
            std::iter::successors(Some(*part), |id| moved_from(new, *id).filter(|_| has_context))
        };
        let mut context: Vec<_> =
            step.op.operands().flat_map(|operand| &parts[operand]).flat_map(chain).collect();
        order::sort(&mut context);
        context.dedup();
        let (sources, moves): (Vec<_>, Vec<_>) = context.into_iter().partition(|id| {
            !has_context || (moved_from(new, *id).is_none() && new.constant(*id).is_none())
        });
        let mut program = Program::new(&sources.iter().map(|id| new.word(*id)).collect::<Vec<_>>());
        let mut places = vec![Program::INPUT; new.steps().len()];
        for (place, source) in sources.iter().enumerate() {
            places[*source] = StepId(place);
        }
        for id in moves {
            let mut copy = new.steps()[id].clone();
            copy.renumber(&places);
            places[id] = program.push(copy.op, copy.word, copy.overflow);
        }
        let mut push = |op, word| program.push(op, word, Overflow::Wrap);
        let mut operands = vec![Program::INPUT; id.0];
        for operand in step.op.operands() {
            let word = old.word(operand);
            operands[operand] = match parts[operand][..] {
                [low, high] => {
                    let high = push(Op::Cast(places[high]), HALF.with_sign(word.is_signed()));
                    let [low, high] = [places[low], high].map(|half| push(Op::Cast(half), word));
                    let high = push(Op::ShiftLeft(high, HALF.bits()), word);
                    push(Op::Binary(Arithmetic::Add, high, low), word)
                }
                _ => places[parts[operand][0]],
            };
        }
        let mut op = step.op.clone();
        op.renumber(&operands);
        let whole = program.push(op, step.word, step.overflow);
        let mut results = vec![whole];
        if is_split {
            let high = program.push(Op::ShiftRight(whole, HALF.bits()), step.word, Overflow::Wrap);
            results =
                [whole, high].map(|half| program.push(Op::Cast(half), HALF, Overflow::Wrap)).into();
        }
        program.set_results(results);
        Self { program, sources, step: whole }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use num_bigint::BigInt;

    use super::*;
    use crate::compiler::machine::processor::Processor;
    use crate::compiler::transform::{in_halves, needs_routine, simplified, with_short_products};
    use crate::support::fallback::fallbacks_in;

    const NUMBERS: [i128; 8] =
        [0, 1, -1, 77, i64::MIN as i128, u64::MAX as i128, 0x1234_5678_9ABC_DEF1, -3 << 90];

    /// A number under `count`.
    fn below(state: &Cell<u64>, count: usize) -> usize {
        state.set(state.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        usize::try_from(state.get() >> 40).unwrap() % count
    }

    /// A few random steps in `word`, and then the two halves of the last.
    fn random_program(state: &Cell<u64>, word: Word) -> Program {
        let below = |count| below(state, count);
        let number = || word.wrap(&NUMBERS[below(8)].into());
        let mut program = Program::new(&[Word::U64, [Word::I64, Word::I16][below(2)]]);
        let mut push = |op, word| program.push(op, word, Overflow::Wrap);
        let mut wide = Vec::from(
            [Op::Cast(StepId(0)), Op::Constant(number()), Op::Cast(StepId(1))]
                .map(|op| push(op, word)),
        );
        for _ in 0..4 {
            let [a, b] = [wide[wide.len() - 1], wide[below(wide.len())]];
            let count = [1, 31, 63, 64, 65, 127][below(6)] % word.bits();
            let holds = push([Op::Less(a, b), Op::Equal(a, b)][below(2)].clone(), Word::BOOL);
            let operator = [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply][below(3)];
            let ops = [
                Op::Binary(operator, a, b),
                Op::Binary(operator, b, a),
                Op::Binary(Arithmetic::Multiply, a, b),
                Op::ShiftLeft(a, count),
                Op::ShiftRight(a, count),
                Op::LowBits(a, count),
                Op::And(a, b),
                Op::Or(a, b),
                Op::Min(a, b),
                Op::Max(a, b),
                Op::Abs(a),
                Op::Select(holds, b, wide[0]),
                Op::Below(a, number()),
            ];
            wide.push(push(ops[below(ops.len())].clone(), word));
        }
        let whole = wide[wide.len() - 1];
        let high = push(Op::ShiftRight(whole, word.bits() / 2), word);
        let results = [whole, high].map(|half| push(Op::Cast(half), Word::U64));
        program.returning(&results)
    }

    fn assert_same_results(old: &Program, new: &Program) {
        for (a, b) in NUMBERS.iter().flat_map(|a| NUMBERS.map(|b| (*a, b))) {
            let inputs =
                [(0, a), (1, b)].map(|(id, value)| old.word(StepId(id)).wrap(&BigInt::from(value)));
            assert_eq!(
                old.run_on(&inputs).results,
                new.run_on(&inputs).results,
                "{old}\n\n{new}\n{inputs:?}"
            );
        }
    }

    #[test]
    fn simplified_and_legalised_programs_are_proved_and_compute_the_same() {
        let (state, processor) = (Cell::new(1), Processor::SHORT_MULTIPLY);
        let halves = Rule { splits_words: true, applies: &|_, _| false, rewrite: &in_halves };
        let applies = |program: &Program, id| needs_routine(program, id, processor);
        let rewrite = |excerpt: &Program| Ok(with_short_products(excerpt, processor));
        let products = Rule { splits_words: false, applies: &applies, rewrite: &rewrite };
        let mut detours = 0;
        for round in 0..600 {
            let old = random_program(
                &state,
                [Word::U128, Word::U64][round / 2 % 2].with_sign(round % 2 == 0),
            );
            let legalise = || {
                [&halves, &products]
                    .iter()
                    .try_fold(simplified(&old), |program, rule| rewritten(&program, rule))
            };
            let (new, survived) = fallbacks_in(legalise);
            detours += survived.len();
            let new = new.unwrap_or_else(|error| panic!("{}\n{error}", simplified(&old)));
            assert!(
                new.widest_word() <= 64 && !new.entries().any(|(id, _)| applies(&new, id)),
                "{new}"
            );
            assert_same_results(&old, &new);
        }
        assert!(detours < 5, "{detours}");
    }

    #[test]
    fn every_wide_shift_is_proved_on_an_unknown_operand() {
        let rule = Rule { splits_words: true, applies: &|_, _| false, rewrite: &in_halves };
        for word in [Word::U128, Word::U128.with_sign(true)] {
            for (shift, count) in [Op::ShiftLeft, Op::ShiftRight, Op::LowBits]
                .into_iter()
                .flat_map(|shift| (1..128).map(move |count| (shift, count)))
            {
                let mut old = Program::new(&[Word::U64, Word::I64]);
                let mut push = |op, word| old.push(op, word, Overflow::Wrap);
                let [a, b] = [0, 1].map(|id| push(Op::Cast(StepId(id)), word));
                let product = push(Op::Binary(Arithmetic::Multiply, a, b), word);
                let shifted = push(shift(product, count), word);
                let result = push(Op::Cast(shifted), Word::U64);
                let old = old.returning(&[result]);
                assert_same_results(&old, &rewritten(&old, &rule).unwrap());
            }
        }
    }

    #[test]
    fn a_faulty_rule_is_refused_or_harmless() {
        let state = Cell::new(2);
        let rewrite = |excerpt: &Program| {
            let mut program = in_halves(excerpt)?;
            let place = below(&state, 4 * program.steps().len());
            match program.steps_mut().get_mut(place).map(|step| &mut step.op) {
                Some(Op::Constant(value)) => *value += 1,
                Some(
                    Op::ShiftLeft(_, count) | Op::ShiftRight(_, count) | Op::LowBits(_, count),
                ) => *count ^= 1,
                Some(Op::Binary(operator, ..)) => *operator = Arithmetic::Subtract,
                Some(Op::Less(a, b) | Op::Select(_, a, b)) => std::mem::swap(a, b),
                _ => {}
            }
            Ok(program)
        };
        let mut refused = 0;
        for round in 0..400 {
            let old = simplified(&random_program(&state, Word::U128.with_sign(round % 2 == 0)));
            let rule = Rule { splits_words: true, applies: &|_, _| false, rewrite: &rewrite };
            let (new, survived) = fallbacks_in(|| rewritten(&old, &rule));
            if let Ok(new) = new {
                assert_same_results(&old, &new);
            }
            refused += survived.len();
        }
        assert!(refused > 50, "{refused}");
    }
}
