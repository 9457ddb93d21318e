//! Turns a candidate into steps.

use num_bigint::BigInt;
use num_traits::Signed;

use super::limbs::Schoolbook;
use super::writer::Writer;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Statement, StepId};
use crate::compiler::plan::candidates::multiply_shift::{Candidate, Method, MultiplyShift, Stage};
use crate::math::integer::line::Line;
use crate::math::integer::number::is_power_of_two;

impl Writer {
    /// Appends the steps of a candidate on `input`, and gives the last.
    pub fn candidate(&mut self, candidate: &Candidate, input: StepId, output: Word) -> StepId {
        match candidate {
            Candidate::Direct(form) => self.line(form, input, output),
            Candidate::Scaled { numerator, word, quotient } => {
                let sum = self.numerator(numerator, input, *word);
                let operand = self.shift_right(sum, numerator.denominator.bits() - 1);
                let operand = self.cast(operand, quotient.word);
                self.stage(quotient, operand, output)
            }
            Candidate::Corrected { line, dropped, estimate, rest, words } => {
                let high_part = self.shift_right(input, *dropped);
                let estimate = self.stage(estimate, high_part, words[0]);
                let estimate = self.named(estimate, "estimate");
                let numerator = self.numerator(line, input, rest.word);
                let left =
                    self.add_multiple(Some(numerator), (estimate, &-&line.denominator), rest.word);
                let left = self.or_zero(left, rest.word);
                let parts = [estimate, self.stage(rest, left, words[1])]
                    .map(|part| self.cast(part, output));
                self.binary(Arithmetic::Add, parts[0], parts[1], "total")
            }
        }
    }

    fn numerator(&mut self, line: &Line, input: StepId, word: Word) -> StepId {
        let product = self.multiply(input, &line.slope, word, "numerator");
        let sum = self.add_constant(product, &line.offset, word, "numerator");
        self.or_zero(sum, word)
    }

    fn stage(&mut self, stage: &Stage, operand: StepId, output: Word) -> StepId {
        let result = self.line(&stage.form, operand, output);
        self.lemma(result, operand, Statement::Rounding(stage.formula.clone()))
    }

    /// Appends the steps of a form on `input`, and gives the last.
    fn line(&mut self, form: &MultiplyShift, input: StepId, output: Word) -> StepId {
        let result = self.result(form, input, output);
        self.or_zero(result, output)
    }

    fn operand(&mut self, form: &MultiplyShift, input: StepId) -> Option<StepId> {
        let word = form.operand_word;
        let shifted = self.shift_right(input, form.dropped_bits);
        let cast = self.cast(shifted, word);
        let biased = self.add_constant(Some(cast), &form.bias, word, "operand")?;
        if form.saturates {
            self.program.steps_mut()[biased].overflow = Overflow::Saturate;
        }
        Some(if form.dropped_bits > 0 { self.named(biased, "operand") } else { biased })
    }

    /// `(u * multiplier + addend) >> shift`, modulo the output type.
    fn fraction(
        &mut self,
        form: &MultiplyShift,
        [input, u]: [StepId; 2],
        output: Word,
    ) -> Option<StepId> {
        let quotient = match form.method {
            Method::Multiply(word) => {
                let product = self.multiply(u, &form.multiplier, word, "product");
                let Some(product) = product else {
                    return self.add_constant(
                        None,
                        &(word.wrap(&form.sums().0) >> form.shift),
                        output,
                        "sum",
                    );
                };
                let sum = self.add_constant(Some(product), &form.addend, word, "sum")?;
                let sum = self.corrected_early(form, [input, sum], 0);
                self.shift_right(sum, form.shift)
            }
            Method::ShiftAdd(word) => {
                let u = self.cast(u, word);
                let places = form.multiplier.bits() - 1;
                let high = self.shift_right(u, places);
                let low = self.add_constant(Some(u), &(&form.addend >> places), word, "sum")?;
                let sum = self.binary(Arithmetic::Add, low, high, "sum");
                self.shift_right(sum, form.shift - places)
            }
            Method::HighHalf => self.high_half(form, [input, u])?,
            Method::Averaged(word) => self.averaged(form, u, word)?,
            Method::Adds(word) => self.adds(form, u, word)?,
            Method::Limbs { bits, dropped } => {
                let MultiplyShift { multiplier, addend, shift, .. } = form;
                let product = Schoolbook {
                    bits,
                    limbs: form.limb_counts(bits).0,
                    multiplier,
                    addend,
                    shift: *shift,
                    dropped,
                };
                return self.limbs(&product, u, output);
            }
        };
        Some(self.cast(quotient, output))
    }

    /// `sum` with any correction that comes before the last shift. `dropped` bits are shifted out already.
    fn corrected_early(
        &mut self,
        form: &MultiplyShift,
        [input, sum]: [StepId; 2],
        dropped: u64,
    ) -> StepId {
        let Some(correction) = form.correction.as_ref().filter(|_| form.corrects_early) else {
            return sum;
        };
        let word = self.word(sum);
        let below = self.push(Op::Below(input, correction.boundary.clone()), word);
        self.add_multiple(Some(sum), (below, &(&correction.amount >> dropped)), word).unwrap_or(sum)
    }

    fn high_half(&mut self, form: &MultiplyShift, [input, u]: [StepId; 2]) -> Option<StepId> {
        let lane = Word::U16.with_sign(form.operand.first.is_negative());
        let (whole, fraction) = form.halves();
        let u = self.cast(u, lane);
        let high = if (fraction.is_positive() || !lane.is_signed()) && is_power_of_two(&fraction) {
            Some(self.shift_right(u, lane.bits() + 1 - fraction.bits()))
        } else {
            let factor = if lane.is_signed() { fraction.clone() } else { fraction.abs() };
            let product = self.multiply(u, &factor, lane.at_least(32), "product");
            product.map(|product| {
                let high = self.shift_right(product, lane.bits());
                self.cast(high, lane)
            })
        };
        let low = self.multiply(u, &whole, lane, "product");
        let (first, second) = if low.is_some() { (low, high) } else { (high, None) };
        let mut sum = self.add_constant(first, &(&form.addend >> lane.bits()), lane, "sum");
        if let Some(high) = second {
            sum = self.add_multiple(
                sum,
                (high, &if lane.is_signed() { 1.into() } else { fraction.signum() }),
                lane,
            );
        }
        let sum = self.corrected_early(form, [input, sum?], lane.bits());
        Some(self.shift_right(sum, form.shift - lane.bits()))
    }

    /// `u + high` needs one bit more than `word` has, and their mean does not.
    fn averaged(&mut self, form: &MultiplyShift, u: StepId, word: Word) -> Option<StepId> {
        let u = self.cast(u, word);
        let product = self.multiply(
            u,
            &word.wrap(&form.multiplier),
            Word::unsigned(2 * word.bits()),
            "product",
        )?;
        let high = self.shift_right(product, word.bits());
        let high = self.cast(high, word);
        let high = self.named(high, "high");
        let lead = self.binary(Arithmetic::Subtract, u, high, "lead");
        let half = self.shift_right(lead, 1);
        let mean = self.binary(Arithmetic::Add, half, high, "mean");
        Some(self.shift_right(mean, form.shift - word.bits() - 1))
    }

    /// `u * whole`, in limbs where the compiler would call a routine.
    fn whole_part(&mut self, form: &MultiplyShift, u: StepId, output: Word) -> Option<StepId> {
        let is_simple = form.whole.magnitude().count_ones() <= 1
            || form.whole.is_negative()
            || form.operand.first.is_negative();
        if is_simple || output.bits() <= self.platform.processor.inline_bits.into() {
            return self.multiply(u, &form.whole, output, "whole");
        }
        let bits = self.platform.processor.limb_bits().into();
        let product = Schoolbook {
            bits,
            limbs: form.limb_counts(bits).0,
            multiplier: &form.whole,
            addend: &BigInt::ZERO,
            shift: 0,
            dropped: 0,
        };
        self.limbs(&product, u, output)
    }

    fn result(&mut self, form: &MultiplyShift, input: StepId, output: Word) -> Option<StepId> {
        let u = self.operand(form, input)?;
        let fraction = self.fraction(form, [input, u], output);
        // The whole part and the constant are ready before the product is.
        let mut rest = self.whole_part(form, u, output);
        let mut total = if rest.is_some() {
            rest = self.add_constant(rest, &form.constant, output, "whole");
            self.add(rest, fraction, "total")
        } else {
            self.add_constant(fraction, &form.constant, output, "total")
        };
        if let Some(correction) = form.correction.as_ref().filter(|_| !form.corrects_early) {
            let below = self.push(Op::Below(input, correction.boundary.clone()), output);
            let operator = if correction.amount.is_negative() {
                Arithmetic::Subtract
            } else {
                Arithmetic::Add
            };
            let is_zero = total.is_none_or(|total| *self.op(total) == Op::Constant(BigInt::ZERO));
            let base = self.or_zero(total, output);
            total = Some(if is_zero && correction.amount.is_positive() {
                below
            } else {
                self.binary(operator, base, below, "total")
            });
        }
        total
    }
}
