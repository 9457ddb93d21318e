//! Splits each 128-bit step of a program into steps on two 64-bit halves, for a compiler with no `__int128`.
//!
//! Compilers call this type legalization, and rustc does it for the same program. Like the rest of printing it
//! comes after the proof, so the tests compare its result with the original on random programs.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Name, Op, Overflow, Program, Step, StepId};

const HALF: Word = Word::U64;
const SIGNED_HALF: Word = Word::I64;

/// The bits of a 128-bit value. A narrower value is its `low` alone, in its own word.
#[derive(Clone, Copy)]
struct Halves {
    low: StepId,
    high: StepId,
}

struct Splitter<'a> {
    old: &'a Program,
    new: Program,
    values: Vec<Halves>,
    zero: StepId,
}

/// The same function in words of at most 64 bits, unless an input or an output is wider.
///
/// If a wide result may not fit its output, there is one more result, which says whether all do.
pub fn in_64_bits(program: &Program, outputs: &[Word]) -> Option<Program> {
    let inputs: Vec<_> =
        program.steps().iter().filter(|step| step.op == Op::Input).map(|step| step.word).collect();
    inputs.iter().chain(outputs).all(|word| word.bits() <= HALF.bits()).then_some(())?;
    let mut new = Program::new(&inputs);
    let zero = new.push(Op::Constant(BigInt::ZERO), HALF, Overflow::Wrap);
    let values = StepId::up_to(inputs.len()).map(|low| Halves { low, high: zero }).collect();
    let mut splitter = Splitter { old: program, new, values, zero };
    for step in &program.steps()[inputs.len()..] {
        let halves = splitter.step(step)?;
        splitter.values.push(halves);
    }
    let mut results = Vec::new();
    let mut all_fit = None;
    for (id, output) in program.results().into_iter().zip(outputs) {
        let value = splitter.values[id];
        if program.word(id).bits() <= HALF.bits() {
            results.push(value.low);
            continue;
        }
        // It fits if cutting it and extending it again changes nothing, not even its sign.
        let cut = splitter.cast(value.low, *output);
        let extended = splitter.extended(cut);
        let mut fits = splitter.equal(value, extended);
        if output.is_signed() && !program.word(id).is_signed() {
            let has_no_sign = splitter.push(Op::Equal(value.high, zero), Word::BOOL);
            fits = splitter.push(Op::And(fits, has_no_sign), Word::BOOL);
        }
        all_fit =
            Some(all_fit.map_or(fits, |others| splitter.push(Op::And(others, fits), Word::BOOL)));
        results.push(cut);
    }
    results.extend(all_fit);
    Some(splitter.new.returning(&results))
}

impl Splitter<'_> {
    fn push(&mut self, op: Op, word: Word) -> StepId {
        let role = match op {
            Op::Constant(_) | Op::Cast(_) => None,
            _ if word == Word::BOOL => Some("holds"),
            _ => Some("limb"),
        };
        let id = self.new.push(op, word, Overflow::Wrap);
        self.new.steps_mut()[id].name = role.map(Name::Role);
        id
    }

    fn cast(&mut self, id: StepId, word: Word) -> StepId {
        match self.new.op(id) {
            _ if self.new.word(id) == word => id,
            Op::Cast(from)
                if self.new.word(*from) == word && self.new.word(id).bits() >= word.bits() =>
            {
                *from
            }
            Op::Constant(value) => {
                self.push(Op::Constant(word.wrap(&self.new.word(id).wrap(value))), word)
            }
            _ => self.push(Op::Cast(id), word),
        }
    }

    fn constant(&mut self, value: &BigInt) -> Halves {
        let [low, high] = [HALF.wrap(value), HALF.wrap(&(value >> HALF.bits()))].map(|half| {
            if half.is_zero() { self.zero } else { self.push(Op::Constant(half), HALF) }
        });
        Halves { low, high }
    }

    fn binary(&mut self, operator: Arithmetic, a: StepId, b: StepId) -> StepId {
        match operator {
            Arithmetic::Multiply if a == self.zero || b == self.zero => self.zero,
            Arithmetic::Add if a == self.zero => b,
            Arithmetic::Add | Arithmetic::Subtract if b == self.zero => a,
            _ => self.push(Op::Binary(operator, a, b), HALF),
        }
    }

    fn add(&mut self, a: StepId, b: StepId) -> StepId {
        self.binary(Arithmetic::Add, a, b)
    }

    fn shift_left(&mut self, a: StepId, count: u64) -> StepId {
        match count {
            0 => a,
            1..64 if a != self.zero => self.push(Op::ShiftLeft(a, count), HALF),
            _ => self.zero,
        }
    }

    /// A half shifted to the right, with copies of its sign if it has one.
    fn shift_right(&mut self, a: StepId, count: u64, is_signed: bool) -> StepId {
        if count == 0 || a == self.zero {
            return a;
        } else if count >= HALF.bits() && !is_signed {
            return self.zero;
        }
        let word = if is_signed { SIGNED_HALF } else { HALF };
        let operand = self.cast(a, word);
        let shifted = self.push(Op::ShiftRight(operand, count.min(HALF.bits() - 1)), word);
        self.cast(shifted, HALF)
    }

    fn low_bits(&mut self, a: StepId, count: u64) -> StepId {
        match count {
            0 => self.zero,
            1..64 if a != self.zero => self.push(Op::LowBits(a, count), HALF),
            _ => a,
        }
    }

    /// A narrow value as two halves.
    fn extended(&mut self, id: StepId) -> Halves {
        let low = self.cast(id, HALF);
        let high = if self.new.word(id).is_signed() {
            self.shift_right(low, HALF.bits(), true)
        } else {
            self.zero
        };
        Halves { low, high }
    }

    fn sum(&mut self, operator: Arithmetic, a: Halves, b: Halves) -> Halves {
        let low = self.binary(operator, a.low, b.low);
        let high = self.binary(operator, a.high, b.high);
        if low == a.low || low == b.low {
            return Halves { low, high };
        }
        let carries =
            if operator == Arithmetic::Add { Op::Less(low, a.low) } else { Op::Less(a.low, low) };
        let carry = self.push(carries, Word::BOOL);
        let carry = self.cast(carry, HALF);
        Halves { low, high: self.binary(operator, high, carry) }
    }

    /// The high half of a product of two halves, by schoolbook multiplication in 32-bit limbs.
    fn high_product(&mut self, a: StepId, b: StepId) -> StepId {
        const LIMB: u64 = 32;
        let [a, b] =
            [a, b].map(|half| [self.low_bits(half, LIMB), self.shift_right(half, LIMB, false)]);
        let mut product = |a: StepId, b: StepId| self.binary(Arithmetic::Multiply, a, b);
        let [lowest, first, second, highest] =
            [product(a[0], b[0]), product(a[1], b[0]), product(a[0], b[1]), product(a[1], b[1])];
        let carry = self.shift_right(lowest, LIMB, false);
        let first = self.add(first, carry);
        let rest = self.low_bits(first, LIMB);
        let second = self.add(second, rest);
        let [first, second] = [first, second].map(|sum| self.shift_right(sum, LIMB, false));
        let carries = self.add(first, second);
        self.add(highest, carries)
    }

    fn product(&mut self, a: Halves, b: Halves) -> Halves {
        let mut high = self.high_product(a.low, b.low);
        for [x, y] in [[a.high, b.low], [a.low, b.high]] {
            let cross = self.binary(Arithmetic::Multiply, x, y);
            high = self.add(high, cross);
        }
        Halves { low: self.binary(Arithmetic::Multiply, a.low, b.low), high }
    }

    fn equal(&mut self, a: Halves, b: Halves) -> StepId {
        let [low, high] =
            [Op::Equal(a.low, b.low), Op::Equal(a.high, b.high)].map(|op| self.same_or(op));
        self.push(Op::And(low, high), Word::BOOL)
    }

    /// A comparison. C compilers warn of one whose answer is plain, so that is a constant.
    fn same_or(&mut self, op: Op) -> StepId {
        let op = match op {
            Op::Equal(a, b) if a == b => Op::Constant(1.into()),
            Op::Less(a, b) if a == b || b == self.zero => Op::Constant(0.into()),
            op => op,
        };
        self.push(op, Word::BOOL)
    }

    fn less(&mut self, a: Halves, b: Halves, is_signed: bool) -> StepId {
        let [first, second] = [a.high, b.high]
            .map(|high| self.cast(high, if is_signed { SIGNED_HALF } else { HALF }));
        let [by_high, is_tied, by_low] =
            [Op::Less(first, second), Op::Equal(a.high, b.high), Op::Less(a.low, b.low)]
                .map(|op| self.same_or(op));
        self.push(Op::Select(is_tied, by_low, by_high), Word::BOOL)
    }

    fn each(&mut self, op: impl Fn(StepId, StepId) -> Op, a: Halves, b: Halves) -> Halves {
        let [low, high] = [op(a.low, b.low), op(a.high, b.high)].map(|op| self.push(op, HALF));
        Halves { low, high }
    }

    fn step(&mut self, step: &Step) -> Option<Halves> {
        let is_wide = |id: StepId| self.old.word(id).bits() > HALF.bits();
        let has_wide_operand = step.op.operands().any(is_wide);
        let low = match step.op {
            Op::Hint(..) => self.zero,
            _ if step.word.bits() > HALF.bits() => {
                return (step.overflow == Overflow::Wrap).then(|| self.wide_step(step))?;
            }
            _ if has_wide_operand => {
                let value = self.wide_step(step)?.low;
                self.cast(value, step.word)
            }
            _ => {
                let mut copy = Step { lemmas: Vec::new(), ..step.clone() };
                copy.op.renumber(&self.values.iter().map(|value| value.low).collect::<Vec<_>>());
                let id = self.new.push(Op::Input, step.word, step.overflow);
                self.new.steps_mut()[id] = copy;
                id
            }
        };
        Some(Halves { low, high: self.zero })
    }

    /// A step whose result or operands are wide.
    fn wide_step(&mut self, step: &Step) -> Option<Halves> {
        let mut operands = Vec::new();
        for id in step.op.operands() {
            let value = self.values[id];
            operands.push(if self.old.word(id).bits() > HALF.bits() {
                value
            } else {
                self.extended(value.low)
            });
        }
        let is_signed = step.op.operands().last().is_some_and(|id| self.old.word(id).is_signed());
        let zero = Halves { low: self.zero, high: self.zero };
        let truth = |this: &mut Self, id: StepId| Halves {
            low: if step.word == Word::BOOL { id } else { this.cast(id, HALF) },
            ..zero
        };
        Some(match (&step.op, &operands[..]) {
            (Op::Constant(value), _) => self.constant(value),
            (Op::Cast(_), &[a]) => a,
            (Op::Binary(Arithmetic::Multiply, ..), &[a, b]) => self.product(a, b),
            (Op::Binary(operator, ..), &[a, b]) => self.sum(*operator, a, b),
            (&Op::ShiftLeft(_, count @ 64..), &[a]) => {
                Halves { high: self.shift_left(a.low, count - HALF.bits()), ..zero }
            }
            (&Op::ShiftLeft(_, count), &[a]) => {
                let [own, carried] = [
                    self.shift_left(a.high, count),
                    self.shift_right(a.low, HALF.bits() - count, false),
                ];
                Halves { low: self.shift_left(a.low, count), high: self.add(own, carried) }
            }
            (&Op::ShiftRight(_, count), &[a]) => {
                let low = if count >= HALF.bits() {
                    self.shift_right(a.high, count - HALF.bits(), is_signed)
                } else {
                    let [own, carried] = [
                        self.shift_right(a.low, count, false),
                        self.shift_left(a.high, HALF.bits() - count),
                    ];
                    self.add(own, carried)
                };
                Halves { low, high: self.shift_right(a.high, count, is_signed) }
            }
            (&Op::LowBits(_, count), &[a]) => Halves {
                low: self.low_bits(a.low, count),
                high: self.low_bits(a.high, count.saturating_sub(HALF.bits())),
            },
            (Op::And(..), &[a, b]) => self.each(Op::And, a, b),
            (Op::Or(..), &[a, b]) => self.each(Op::Or, a, b),
            (Op::Below(_, bound), &[a]) => {
                let bound = self.constant(bound);
                let holds = self.less(a, bound, is_signed);
                truth(self, holds)
            }
            (Op::Less(..) | Op::Equal(..), &[a, b]) => {
                let holds = if matches!(step.op, Op::Less(..)) {
                    self.less(a, b, is_signed)
                } else {
                    self.equal(a, b)
                };
                truth(self, holds)
            }
            (Op::Min(..) | Op::Max(..), &[a, b]) => {
                let [a, b, x, y] =
                    if matches!(step.op, Op::Min(..)) { [a, b, a, b] } else { [a, b, b, a] };
                let is_less = self.less(a, b, is_signed);
                self.each(|x, y| Op::Select(is_less, x, y), x, y)
            }
            (Op::Abs(_), &[a]) => {
                let is_negative = self.less(a, zero, is_signed);
                let negated = self.sum(Arithmetic::Subtract, zero, a);
                self.each(|x, y| Op::Select(is_negative, x, y), negated, a)
            }
            (&Op::Select(condition, ..), &[_, a, b]) => {
                let condition = self.values[condition].low;
                self.each(|x, y| Op::Select(condition, x, y), a, b)
            }
            (&Op::Lookup(index, ref entries), _) if self.old.word(index).bits() <= HALF.bits() => {
                let index = self.values[index].low;
                let [low, high] = [0, HALF.bits()].map(|shift| {
                    let halves = entries.iter().map(|entry| HALF.wrap(&(entry >> shift)));
                    self.push(Op::Lookup(index, halves.collect()), HALF)
                });
                Halves { low, high }
            }
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random programs of wide steps, on values at and near the ends of their types.
    #[test]
    fn halves_compute_what_the_whole_words_do() {
        let mut state = 1u64;
        let mut below = |count: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            usize::try_from(state >> 40).unwrap() % count
        };
        let numbers =
            [0, 1, -1, 77, i128::from(i64::MIN), u64::MAX.into(), 0x1234_5678_9ABC_DEF1, -3 << 90]
                .map(BigInt::from);
        for round in 0..3000 {
            let word = Word::U128.with_sign(round % 2 == 0);
            let mut program = Program::new(&[HALF, SIGNED_HALF]);
            let starts =
                [Op::Cast(StepId(0)), Op::Cast(StepId(1)), Op::Constant(numbers[below(8)].clone())];
            let mut wide = Vec::from(starts.map(|op| program.push(op, word, Overflow::Wrap)));
            for _ in 0..4 {
                let [a, b] = [wide[wide.len() - 1], wide[below(wide.len())]];
                let count = [1, 31, 63, 64, 65, 127][below(6)];
                let holds = program.push(
                    [Op::Less(a, b), Op::Equal(a, b)][below(2)].clone(),
                    Word::BOOL,
                    Overflow::Wrap,
                );
                let operator =
                    [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply][below(3)];
                let ops = [
                    Op::Binary(operator, a, b),
                    Op::Binary(operator, b, a),
                    Op::ShiftLeft(a, count),
                    Op::ShiftRight(a, count),
                    Op::LowBits(a, count),
                    Op::And(a, b),
                    Op::Or(a, b),
                    Op::Min(a, b),
                    Op::Max(a, b),
                    Op::Abs(a),
                    Op::Select(holds, b, wide[0]),
                    Op::Below(a, word.wrap(&numbers[below(8)])),
                ];
                wide.push(program.push(ops[below(ops.len())].clone(), word, Overflow::Wrap));
            }
            let whole = wide[wide.len() - 1];
            let high = program.push(Op::ShiftRight(whole, 64), word, Overflow::Wrap);
            let high = program.push(Op::Cast(high), HALF, Overflow::Wrap);
            program.set_results(vec![whole, high]);
            let output = [HALF, SIGNED_HALF, Word::U8][below(3)];
            let split = in_64_bits(&program, &[output, HALF]).unwrap();
            assert!(split.steps().iter().all(|step| step.word.bits() <= 64));
            for _ in 0..8 {
                let inputs = [HALF, SIGNED_HALF].map(|word| word.wrap(&numbers[below(8)]));
                let [whole, high] = &program.run_on(&inputs).results[..] else { unreachable!() };
                let expected =
                    [output.wrap(whole), high.clone(), u8::from(output.holds(whole)).into()];
                assert_eq!(split.run_on(&inputs).results, expected, "{program:?} {inputs:?}");
            }
        }
    }
}
