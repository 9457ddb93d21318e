//! The simplifier: constant folding, value numbering, chains of casts and dead steps, in one pass.
//!
//! Each step is rewritten once its operands have been, by rules that hold for every input of the types. So afterwards
//! no step has only constant operands, no comparison is decided by the types, and no two steps do the same.
//!
//! In `(n as u64 as u32 >> 8) + (n as u32 >> 8) * 1`, both shifts become the one step `n as u32 >> 8`.

use num_traits::{One, Signed, Zero};

use crate::compiler::machine::known::Known;
use crate::compiler::machine::program::{Arithmetic, Name, Op, Overflow, Program, Step, StepId};
use crate::math::integer::range::InputRange;

struct Simplifier {
    program: Program,
    known: Vec<Known>,
    /// The steps that a lemma speaks of. No rule reaches past one, or the lemma would lose its subject.
    pinned: Vec<StepId>,
}

/// The same function in fewer steps. None of them may panic.
pub fn simplified(program: &Program) -> Program {
    let start = Program::new(&program.inputs());
    let mut new_ids: Vec<_> = StepId::up_to(start.steps().len()).collect();
    let mut simplifier =
        Simplifier { known: start.known_ranges(), program: start, pinned: Vec::new() };
    let lemmas = program
        .entries()
        .flat_map(|(id, step)| step.lemmas.iter().map(move |lemma| [id, lemma.operand]));
    let pinned: Vec<_> = lemmas.flatten().collect();
    for (id, step) in program.entries().skip(new_ids.len()) {
        let mut step = step.clone();
        step.renumber(&new_ids);
        let new_id = simplifier.add(step.op.clone(), &step);
        simplifier.describe(new_id, step);
        simplifier.pinned.extend(pinned.contains(&id).then_some(new_id));
        new_ids.push(new_id);
    }
    let results: Vec<_> = program.results().iter().map(|id| new_ids[*id]).collect();
    simplifier.program.returning(&results)
}

impl Simplifier {
    /// A step that does `op` in the word of `like`.
    fn add(&mut self, op: Op, like: &Step) -> StepId {
        let mut step = Step { overflow: like.overflow, ..Step::new(op, like.word) };
        let known = Known::of(&step, &self.known);
        // How a step would overflow means nothing if it cannot, and must not keep two equal steps apart.
        if !known.wraps {
            step.overflow = Overflow::Wrap;
        }
        match (&step.op, known.range.only()) {
            (Op::Constant(_) | Op::Hint(..), _) => {}
            (_, Some(value)) => step.op = Op::Constant(value.clone()),
            (&Op::Cast(a), _) if self.program.word(a) == step.word => return a,
            _ => {
                if let Some(simpler) = self.simpler(&step) {
                    return self.add(simpler, &step);
                }
            }
        }
        let id = self.program.share(step);
        self.known.extend((id.0 == self.known.len()).then_some(known));
        id
    }

    /// An operation with the same result, if a rule gives one. A cast stands for an operand that is the result.
    fn simpler(&self, Step { op, word, .. }: &Step) -> Option<Op> {
        let range = |id: StepId| &self.known[id].range;
        let is_zero = |id: StepId| range(id).only().is_some_and(Zero::is_zero);
        let is_one = |id: StepId| range(id).only().is_some_and(One::is_one);
        let is_full = |id: StepId| range(id).only() == Some(&word.wrap(&(-1).into()));
        let is_constant = |id: StepId| range(id).only().is_some();
        let inner = |id: StepId| Some(self.program.op(id)).filter(|_| !self.pinned.contains(&id));
        Some(match *op {
            // The inner cast keeps the value, or else all the bits that the outer one keeps.
            Op::Cast(a) => match *inner(a)? {
                Op::Cast(first)
                    if !self.known[a].wraps || word.bits() <= self.program.word(a).bits() =>
                {
                    Op::Cast(first)
                }
                _ => return None,
            },
            Op::Not(a) => match *inner(a)? {
                Op::Not(first) => Op::Cast(first),
                _ => return None,
            },
            // A constant goes to the right, so the rules below look at one side, and `2 * n` is shared with `n * 2`.
            Op::Binary(operator @ (Arithmetic::Add | Arithmetic::Multiply), a, b)
                if is_constant(a) =>
            {
                Op::Binary(operator, b, a)
            }
            Op::And(a, b) if is_constant(a) => Op::And(b, a),
            Op::Or(a, b) if is_constant(a) => Op::Or(b, a),
            Op::Binary(Arithmetic::Subtract, a, b) | Op::Less(a, b) if a == b => {
                Op::Constant(0.into())
            }
            Op::ShiftLeft(_, count) if count >= word.bits() => Op::Constant(0.into()),
            // Only the sign is left. An unsigned value is known to be 0 by now.
            Op::ShiftRight(a, count) if count >= word.bits() => Op::ShiftRight(a, word.bits() - 1),
            Op::Equal(a, b) if a == b => Op::Constant(1.into()),
            Op::Binary(Arithmetic::Add | Arithmetic::Subtract, a, b) | Op::Or(a, b)
                if is_zero(b) =>
            {
                Op::Cast(a)
            }
            Op::Binary(Arithmetic::Multiply, a, b) if is_one(b) => Op::Cast(a),
            Op::ShiftLeft(a, 0) | Op::ShiftRight(a, 0) => Op::Cast(a),
            Op::LowBits(a, count) if InputRange::of_bits(count).includes(range(a)) => Op::Cast(a),
            Op::And(a, b) if is_full(b) => Op::Cast(a),
            Op::Abs(a) if !range(a).first.is_negative() => Op::Cast(a),
            Op::And(a, b) | Op::Or(a, b) | Op::Min(a, b) | Op::Max(a, b) | Op::Select(_, a, b)
                if a == b =>
            {
                Op::Cast(a)
            }
            Op::Min(a, b) | Op::Min(b, a) if range(a).last <= range(b).first => Op::Cast(a),
            Op::Max(a, b) | Op::Max(b, a) if range(a).first >= range(b).last => Op::Cast(a),
            Op::Select(condition, a, b) if is_constant(condition) => {
                Op::Cast(if is_one(condition) { a } else { b })
            }
            Op::Select(condition, a, b) if is_one(a) && is_zero(b) => Op::Cast(condition),
            Op::Select(condition, a, b) => match *inner(condition)? {
                // A negated comparison is printed as one operator, so its arms stay in the order of the formula.
                Op::Not(opposite)
                    if !matches!(self.program.op(opposite), Op::Less(..) | Op::Equal(..)) =>
                {
                    Op::Select(opposite, b, a)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Gives the step that now does the work of `old` its name and its lemmas, unless it has better ones.
    fn describe(&mut self, id: StepId, old: Step) {
        let step = &mut self.program.steps_mut()[id];
        if matches!(step.op, Op::Input | Op::Constant(_)) {
            return;
        }
        let rank = |step: &Step| {
            (matches!(step.name, Some(Name::Given(_))), step.range.is_some(), step.name.is_some())
        };
        if rank(&old) > rank(step) {
            (step.name, step.range) = (old.name, old.range);
        }
        // Each lemma of a step must reach further back than the one before.
        let reach = step.lemmas.last().map_or(id, |lemma| lemma.operand);
        step.lemmas.extend(old.lemmas.into_iter().filter(|lemma| lemma.operand < reach));
    }
}
