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
use crate::support::error::{Error, Result};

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
            let excerpt = Excerpt::of(old, id, &new, &parts, is_split(id));
            let replacement = (rule.rewrite)(&excerpt.program)?;
            let is_right = replacement.results().len() == excerpt.program.results().len()
                && is_replaced_by(&excerpt.program, excerpt.step, &replacement);
            if !is_right {
                let cause = format!(
                    "the steps for `{}` in {} are not shown to equal it",
                    step.op, step.word
                );
                return Err(Error::internal(cause));
            }
            spliced(&mut new, &replacement, excerpt.sources)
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
    /// Step `id` of `old`, on the `parts` that its operands have in `new`.
    fn of(old: &Program, id: StepId, new: &Program, parts: &[Vec<StepId>], is_split: bool) -> Self {
        let step = &old.steps()[id];
        let chain = |part: &StepId| std::iter::successors(Some(*part), |id| moved_from(new, *id));
        let mut context: Vec<_> =
            step.op.operands().flat_map(|operand| &parts[operand]).flat_map(chain).collect();
        context.sort_unstable();
        context.dedup();
        let (sources, moves): (Vec<_>, Vec<_>) = context
            .into_iter()
            .partition(|id| moved_from(new, *id).is_none() && new.constant(*id).is_none());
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
