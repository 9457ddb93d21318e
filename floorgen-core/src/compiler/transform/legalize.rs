//! Type legalisation: splits wide steps into steps on two halves, for a platform that lacks them.
//!
//! A wide value is `low + 2^w high`, both unsigned. Sums carry, comparisons borrow, and a product is made of four of
//! half the width. Each rule is written in full, and the simplifier then removes what a zero half makes needless.

use num_bigint::BigInt;

use super::simplify::simplified;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Multiplier, Processor};
use crate::compiler::machine::program::{Arithmetic, Name, Op, Program, Step, StepId};
use crate::math::integer::number::is_power_of_two;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy)]
struct Halves {
    low: StepId,
    high: StepId,
}

struct Splitter {
    program: Program,
    /// The word of each half.
    half: Word,
}

/// The same function with no 128-bit step. Its inputs and its results must have none either.
pub fn in_halves(program: &Program) -> Result<Program> {
    let mut splitter = Splitter { program: Program::new(&program.inputs()), half: Word::U64 };
    let is_wide = |id: StepId| program.word(id).bits() > Word::U64.bits();
    // Each old step as one new step, which is of use only if it is narrow, and as halves.
    let (mut narrow, mut halves) = (Vec::new(), Vec::new());
    for (id, step) in program.entries() {
        let (whole, parts) = if is_wide(id) || step.op.operands().any(is_wide) {
            let parts = splitter.step(program, step, &narrow, &halves)?;
            (if is_wide(id) { parts.low } else { splitter.cast(parts.low, step.word) }, parts)
        } else {
            let whole = splitter.copy(id, step, &narrow);
            (whole, splitter.extended(whole))
        };
        narrow.push(whole);
        halves.push(parts);
    }
    Ok(splitter.finish(program, &narrow))
}

/// Whether a step is a product of twice the width that a processor with a short multiplier has an instruction for.
/// A compiler would call a routine, whose time may depend on the operands.
pub fn needs_routine(program: &Program, id: StepId, processor: Processor) -> bool {
    let is_shift = |factor| program.constant(factor).is_some_and(|factor| is_power_of_two(&factor));
    processor.multiplier == Multiplier::Short
        && program.word(id).bits() == 2 * u64::from(processor.inline_bits)
        && matches!(*program.op(id), Op::Binary(Arithmetic::Multiply, _, factor) if !is_shift(factor))
}

/// The same function with each product that needs a routine made of short ones.
pub fn with_short_products(program: &Program, processor: Processor) -> Program {
    let half = Word::unsigned(processor.inline_bits.into());
    let mut splitter = Splitter { program: Program::new(&program.inputs()), half };
    let mut new_ids = Vec::new();
    for (id, step) in program.entries() {
        let new_id = match step.op {
            Op::Binary(_, a, b) if needs_routine(program, id, processor) => {
                let [a, b] = [a, b].map(|factor| splitter.split(new_ids[factor]));
                let product = splitter.product(a, b);
                splitter.joined(product, step.word)
            }
            _ => splitter.copy(id, step, &new_ids),
        };
        new_ids.push(new_id);
    }
    splitter.finish(program, &new_ids)
}

impl Splitter {
    fn copy(&mut self, id: StepId, step: &Step, new_ids: &[StepId]) -> StepId {
        let mut step = step.clone();
        step.renumber(new_ids);
        if step.op == Op::Input { id } else { self.program.share(step) }
    }

    fn finish(self, old: &Program, new_ids: &[StepId]) -> Program {
        let results: Vec<_> = old.results().iter().map(|id| new_ids[*id]).collect();
        simplified(&self.program.returning(&results))
    }

    fn push(&mut self, op: Op, word: Word) -> StepId {
        self.program.share(Step::new(op, word))
    }

    fn named(&mut self, op: Op, word: Word, role: &'static str) -> StepId {
        self.program.share(Step { name: Some(Name::Role(role)), ..Step::new(op, word) })
    }

    fn cast(&mut self, id: StepId, word: Word) -> StepId {
        self.push(Op::Cast(id), word)
    }

    fn add(&mut self, a: StepId, b: StepId) -> StepId {
        self.named(Op::Binary(Arithmetic::Add, a, b), self.half, "sum")
    }

    fn multiply(&mut self, a: StepId, b: StepId) -> StepId {
        self.named(Op::Binary(Arithmetic::Multiply, a, b), self.half, "product")
    }

    fn shift_left(&mut self, a: StepId, count: u64) -> StepId {
        self.push(Op::ShiftLeft(a, count), self.half)
    }

    /// A half shifted to the right, with copies of its sign if it has one.
    fn shift_right(&mut self, a: StepId, count: u64, is_signed: bool) -> StepId {
        let word = self.half.with_sign(is_signed);
        let count = if is_signed { count.min(word.bits() - 1) } else { count };
        let operand = self.cast(a, word);
        let shifted = self.push(Op::ShiftRight(operand, count), word);
        self.cast(shifted, self.half)
    }

    fn constant(&mut self, value: &BigInt) -> Halves {
        let half = self.half;
        let [low, high] = [0, half.bits()]
            .map(|shift| self.push(Op::Constant(half.wrap(&(value >> shift))), half));
        Halves { low, high }
    }

    /// A narrow value as halves.
    fn extended(&mut self, id: StepId) -> Halves {
        let low = self.cast(id, self.half);
        Halves {
            low,
            high: self.shift_right(low, self.half.bits(), self.program.word(id).is_signed()),
        }
    }

    /// A wide step as halves.
    fn split(&mut self, id: StepId) -> Halves {
        let high = self.push(Op::ShiftRight(id, self.half.bits()), self.program.word(id));
        let [low, high] = [id, high].map(|part| self.cast(part, self.half));
        Halves { low, high }
    }

    fn joined(&mut self, Halves { low, high }: Halves, word: Word) -> StepId {
        let unsigned = word.with_sign(false);
        let [low, high] = [(low, "low"), (high, "high")]
            .map(|(part, role)| self.named(Op::Cast(part), unsigned, role));
        let high = self.push(Op::ShiftLeft(high, self.half.bits()), unsigned);
        let sum = self.push(Op::Binary(Arithmetic::Add, high, low), unsigned);
        self.cast(sum, word)
    }

    fn each(&mut self, op: impl Fn(StepId, StepId) -> Op, a: Halves, b: Halves) -> Halves {
        let [low, high] = [op(a.low, b.low), op(a.high, b.high)].map(|op| self.push(op, self.half));
        Halves { low, high }
    }

    /// Whether `a < b`, as a number.
    fn carry(&mut self, a: StepId, b: StepId) -> StepId {
        let carry = self.named(Op::Less(a, b), Word::BOOL, "carry");
        self.cast(carry, self.half)
    }

    fn sum(&mut self, operator: Arithmetic, a: Halves, b: Halves) -> Halves {
        let Halves { low, high } = self.each(|a, b| Op::Binary(operator, a, b), a, b);
        let carry = if operator == Arithmetic::Add {
            self.carry(low, a.low)
        } else {
            self.carry(a.low, b.low)
        };
        Halves { low, high: self.push(Op::Binary(operator, high, carry), self.half) }
    }

    /// Schoolbook multiplication of the low halves in two limbs each, and then the cross products.
    fn product(&mut self, a: Halves, b: Halves) -> Halves {
        let (half, limb) = (self.half, self.half.bits() / 2);
        let limbs = |this: &mut Self, id| {
            [Op::LowBits(id, limb), Op::ShiftRight(id, limb)].map(|op| this.named(op, half, "limb"))
        };
        let ([a0, a1], [b0, b1]) = (limbs(self, a.low), limbs(self, b.low));
        let mut column = |[x, y]: [StepId; 2], carried: Option<StepId>| {
            let product = self.multiply(x, y);
            let sum = carried.map_or(product, |carried| self.add(product, carried));
            limbs(self, sum)
        };
        let [lowest, carry] = column([a0, b0], None);
        let [middle, first_carry] = column([a1, b0], Some(carry));
        let [middle, second_carry] = column([a0, b1], Some(middle));
        let mut high = self.add(first_carry, second_carry);
        for [x, y] in [[a1, b1], [a.high, b.low], [a.low, b.high]] {
            let product = self.multiply(x, y);
            high = self.add(high, product);
        }
        let middle = self.shift_left(middle, limb);
        Halves { low: self.add(middle, lowest), high }
    }

    /// Whether `a - b` borrows.
    fn less(&mut self, a: Halves, b: Halves, is_signed: bool) -> StepId {
        let [first, second] =
            [a.high, b.high].map(|high| self.cast(high, self.half.with_sign(is_signed)));
        let lead = self.push(Op::Binary(Arithmetic::Subtract, a.high, b.high), self.half);
        let borrow = self.carry(a.low, b.low);
        let [by_high, by_low] =
            [Op::Less(first, second), Op::Less(lead, borrow)].map(|op| self.push(op, Word::BOOL));
        self.push(Op::Or(by_high, by_low), Word::BOOL)
    }

    fn select(&mut self, condition: StepId, a: Halves, b: Halves) -> Halves {
        self.each(|a, b| Op::Select(condition, a, b), a, b)
    }

    fn shifted_left(&mut self, a: Halves, count: u64) -> Halves {
        let low = self.shift_left(a.low, count);
        let carried = match count.checked_sub(self.half.bits()) {
            Some(rest) => self.shift_left(a.low, rest),
            None => self.shift_right(a.low, self.half.bits() - count, false),
        };
        let own = self.shift_left(a.high, count);
        Halves { low, high: self.add(own, carried) }
    }

    fn shifted_right(&mut self, a: Halves, count: u64, is_signed: bool) -> Halves {
        let high = self.shift_right(a.high, count, is_signed);
        let carried = match count.checked_sub(self.half.bits()) {
            Some(rest) => self.shift_right(a.high, rest, is_signed),
            None => self.shift_left(a.high, self.half.bits() - count),
        };
        let own = self.shift_right(a.low, count, false);
        Halves { low: self.add(carried, own), high }
    }

    /// A step whose result or operands are wide.
    fn step(
        &mut self,
        old: &Program,
        step: &Step,
        narrow: &[StepId],
        halves: &[Halves],
    ) -> Result<Halves> {
        let is_signed = step.op.operands().last().is_some_and(|id| old.word(id).is_signed());
        let zero = self.constant(&BigInt::ZERO);
        let holds = match step.op {
            Op::Below(a, ref bound) => {
                let bound = self.constant(bound);
                self.less(halves[a], bound, is_signed)
            }
            Op::Less(a, b) | Op::Min(a, b) | Op::Max(a, b) => {
                self.less(halves[a], halves[b], is_signed)
            }
            Op::Abs(a) => self.less(halves[a], zero, is_signed),
            Op::Equal(a, b) => {
                let pairs = [
                    Op::Equal(halves[a].low, halves[b].low),
                    Op::Equal(halves[a].high, halves[b].high),
                ];
                let [low, high] = pairs.map(|op| self.push(op, Word::BOOL));
                self.push(Op::And(low, high), Word::BOOL)
            }
            Op::Select(condition, ..) => narrow[condition],
            _ => zero.low,
        };
        Ok(match step.op {
            Op::Constant(ref value) => self.constant(value),
            Op::Cast(a) => halves[a],
            Op::Binary(Arithmetic::Multiply, a, b) => self.product(halves[a], halves[b]),
            Op::Binary(operator, a, b) => self.sum(operator, halves[a], halves[b]),
            Op::ShiftLeft(a, count) => self.shifted_left(halves[a], count),
            Op::ShiftRight(a, count) => self.shifted_right(halves[a], count, is_signed),
            Op::LowBits(a, count) => {
                let parts = [
                    (halves[a].low, count),
                    (halves[a].high, count.saturating_sub(self.half.bits())),
                ];
                let [low, high] =
                    parts.map(|(part, count)| self.push(Op::LowBits(part, count), self.half));
                Halves { low, high }
            }
            Op::And(a, b) => self.each(Op::And, halves[a], halves[b]),
            Op::Or(a, b) => self.each(Op::Or, halves[a], halves[b]),
            Op::Below(..) | Op::Less(..) | Op::Equal(..) => self.extended(holds),
            Op::Min(a, b) | Op::Max(b, a) | Op::Select(_, a, b) => {
                self.select(holds, halves[a], halves[b])
            }
            Op::Abs(a) => {
                let negated = self.sum(Arithmetic::Subtract, zero, halves[a]);
                self.select(holds, negated, halves[a])
            }
            ref op => return Err(Error::internal(format_args!("`{op}` has no form in halves"))),
        })
    }
}
