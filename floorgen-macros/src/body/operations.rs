//! Rust's operations that take several steps of the core's program, or a constant.

use floorgen_core::BigInt;
use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow, StepId, Word};

use super::nodes::{ByConstant, Comparison};
use super::program::Writer;
use crate::error::Result;

impl Writer<'_> {
    pub fn in_roomy_word(&mut self, operator: Arithmetic, operands: [StepId; 2]) -> StepId {
        let operands =
            operands.map(|operand| self.push(Op::Cast(operand), Word::ROOMY, Overflow::Wrap));
        self.wrapping(operator, operands, Word::ROOMY)
    }

    pub fn compare(&mut self, comparison: Comparison, operands: [StepId; 2], word: Word) -> StepId {
        let lead = self.in_roomy_word(Arithmetic::Subtract, operands);
        let mut below = |bound: u8| self.push(Op::Below(lead, bound.into()), word, Overflow::Wrap);
        if matches!(comparison, Comparison::Less | Comparison::AtMost) {
            return below((comparison == Comparison::AtMost).into());
        }
        let ends = [below(1), below(0)];
        let is_equal = self.wrapping(Arithmetic::Subtract, ends, word);
        let one = self.literal(1, word);
        if comparison == Comparison::Equal {
            is_equal
        } else {
            self.wrapping(Arithmetic::Subtract, [one, is_equal], word)
        }
    }

    /// `b + condition * (a - b)`.
    pub fn select(&mut self, condition: StepId, [a, b]: [StepId; 2], word: Word) -> StepId {
        let factors = [
            self.push(Op::Cast(condition), word, Overflow::Wrap),
            self.wrapping(Arithmetic::Subtract, [a, b], word),
        ];
        let change = self.wrapping(Arithmetic::Multiply, factors, word);
        self.wrapping(Arithmetic::Add, [b, change], word)
    }

    pub fn clamp(&mut self, value: StepId, [low, high]: [StepId; 2], word: Word) -> Result<StepId> {
        if self.constant(low, "a bound of `clamp`")? > self.constant(high, "a bound of `clamp`")? {
            return Err(self.error("this panics at every input, as its bounds are reversed"));
        }
        let lowered = self.push(Op::Min(value, high), word, Overflow::Wrap);
        Ok(self.push(Op::Max(lowered, low), word, Overflow::Wrap))
    }

    pub fn by_constant(
        &mut self,
        operator: ByConstant,
        [a, b]: [StepId; 2],
        word: Word,
    ) -> Result<StepId> {
        match operator {
            ByConstant::Mask if !self.is_constant(b) && !self.is_constant(a) => {
                Ok(self.push(Op::And(a, b), word, Overflow::Wrap))
            }
            ByConstant::Mask if !self.is_constant(b) && self.is_constant(a) => {
                self.by_constant(operator, [b, a], word)
            }
            ByConstant::Mask => Ok(self.masked(a, &self.constant(b, "a mask")?, word)),
            ByConstant::Power => {
                let exponent = u8::try_from(self.constant(b, "an exponent")?)
                    .map_err(|_| self.unreadable("so large an exponent"))?;
                let power = self.constant(a, "a power of a value")?.pow(exponent.into());
                Ok(self.push(Op::Constant(power), word, Overflow::Panic))
            }
            ByConstant::ShiftLeft
            | ByConstant::ShiftRight
            | ByConstant::WrappingShiftLeft
            | ByConstant::WrappingShiftRight => self.shift(operator, [a, b], word),
            _ => self.division(operator, [a, b], word),
        }
    }

    /// Each run of ones in the mask is the difference of two sets of low bits.
    fn masked(&mut self, value: StepId, mask: &BigInt, word: Word) -> StepId {
        let mut total = None;
        for place in (1..=word.bits())
            .rev()
            .filter(|place| mask.bit(place - 1) != (*place < word.bits() && mask.bit(*place)))
        {
            let low = self.push(Op::LowBits(value, place), word, Overflow::Wrap);
            let operator = if mask.bit(place - 1) { Arithmetic::Add } else { Arithmetic::Subtract };
            total = Some(total.map_or(low, |total| self.wrapping(operator, [total, low], word)));
        }
        total.unwrap_or_else(|| self.literal(0, word))
    }

    fn shift(
        &mut self,
        operator: ByConstant,
        [value, count]: [StepId; 2],
        word: Word,
    ) -> Result<StepId> {
        if !self.is_constant(count) {
            return Ok(self.variable_shift(operator, [value, count], word));
        }
        let mut count = self.constant(count, "a shift count")?;
        if matches!(operator, ByConstant::WrappingShiftLeft | ByConstant::WrappingShiftRight) {
            count %= word.bits();
        }
        let overflows = || {
            self.error(format!(
                "a shift by {count} overflows {word} at every input; use a wider type"
            ))
        };
        let count = u64::try_from(&count)
            .ok()
            .filter(|count| *count < word.bits())
            .ok_or_else(overflows)?;
        let op = if matches!(operator, ByConstant::ShiftLeft | ByConstant::WrappingShiftLeft) {
            Op::ShiftLeft
        } else {
            Op::ShiftRight
        };
        Ok(self.push(op(value, count), word, Overflow::Wrap))
    }

    fn fault(&mut self, comparison: Comparison, operands: [StepId; 2], cause: &'static str) {
        let is_faulty = self.compare(comparison, operands, Word::BOOL);
        self.push(Op::Fault(is_faulty, cause), Word::BOOL, Overflow::Panic);
    }

    fn variable_shift(
        &mut self,
        operator: ByConstant,
        [value, count]: [StepId; 2],
        word: Word,
    ) -> StepId {
        if matches!(operator, ByConstant::ShiftLeft | ByConstant::ShiftRight) {
            let [zero, width] = [0, word.bits()].map(|end| self.literal(end, Word::ROOMY));
            self.fault(Comparison::Less, [count, zero], "the count of a shift is negative");
            self.fault(
                Comparison::AtMost,
                [width, count],
                "the count of a shift is not under the width of its type",
            );
        }
        let is_left = matches!(operator, ByConstant::ShiftLeft | ByConstant::WrappingShiftLeft);
        self.push(
            if is_left { Op::ShiftLeftBy(value, count) } else { Op::ShiftRightBy(value, count) },
            word,
            Overflow::Wrap,
        )
    }

    fn variable_quotient(
        &mut self,
        operator: ByConstant,
        [a, b]: [StepId; 2],
        word: Word,
    ) -> Result<StepId> {
        let zero = self.literal(0, word);
        self.fault(Comparison::Equal, [b, zero], "this divides by zero");
        match operator {
            ByConstant::Divide(overflow) | ByConstant::Remainder(overflow) => {
                Ok(self.push(Op::DivideBy(a, b), word, overflow))
            }
            _ if word.is_signed() => {
                Err(self.unreadable("this division of a signed type by a value that varies"))
            }
            ByConstant::DivideUp => {
                let sum = self.in_roomy_word(Arithmetic::Add, [a, b]);
                let one = self.literal(1, Word::ROOMY);
                let raised = self.wrapping(Arithmetic::Subtract, [sum, one], Word::ROOMY);
                Ok(self.push(Op::DivideBy(raised, b), word, Overflow::Wrap))
            }
            _ => Ok(self.push(Op::DivideBy(a, b), word, Overflow::Wrap)),
        }
    }

    fn quotient(
        &mut self,
        operator: ByConstant,
        [a, b]: [StepId; 2],
        word: Word,
    ) -> Result<StepId> {
        if !self.is_constant(b) {
            return self.variable_quotient(operator, [a, b], word);
        }
        let divisor = self.constant(b, "a divisor")?;
        Ok(match operator {
            _ if divisor == BigInt::ZERO => {
                return Err(self.error("this divides by zero at every input"));
            }
            ByConstant::Divide(overflow) | ByConstant::Remainder(overflow) => {
                self.push(Op::Divide(a, divisor), word, overflow)
            }
            ByConstant::DivideEuclid(overflow) | ByConstant::RemainderEuclid(overflow) => {
                self.push(Op::DivideEuclid(a, divisor), word, overflow)
            }
            // On stable Rust that is somebody's trait.
            _ if word.is_signed() => return Err(self.unreadable("`div_ceil` of a signed type")),
            _ => {
                let nudge = self.literal(&divisor - 1, word);
                let raised = self.in_roomy_word(Arithmetic::Add, [a, nudge]);
                self.push(Op::DivideEuclid(raised, divisor), word, Overflow::Wrap)
            }
        })
    }

    fn division(
        &mut self,
        operator: ByConstant,
        [a, b]: [StepId; 2],
        word: Word,
    ) -> Result<StepId> {
        let quotient = self.quotient(operator, [a, b], word)?;
        if !matches!(operator, ByConstant::Remainder(_) | ByConstant::RemainderEuclid(_)) {
            return Ok(quotient);
        }
        let multiple = self.wrapping(Arithmetic::Multiply, [quotient, b], word);
        Ok(self.wrapping(Arithmetic::Subtract, [a, multiple], word))
    }
}
