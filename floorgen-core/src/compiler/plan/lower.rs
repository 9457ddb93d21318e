//! Turns a shape into a program.

use num_bigint::BigInt;

use super::shape::{Method, Shape};
use super::writer::Writer;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Id, Op, Overflow};

impl Writer {
    /// Appends the steps of a shape on `input`, and gives the last.
    pub fn line(&mut self, shape: &Shape, input: Id, output: Word) -> Id {
        let result = self.result(shape, input, output);
        self.or_zero(result, output)
    }

    fn operand(&mut self, shape: &Shape, input: Id) -> Option<Id> {
        let word = shape.operand_word;
        let shifted = self.shift_right(input, shape.dropped_bits);
        let cast = self.cast(shifted, word);
        let biased = self.add_constant(Some(cast), &shape.bias, word, "operand")?;
        if shape.saturates {
            self.0.steps_mut()[biased].overflow = Overflow::Saturate;
        }
        Some(if shape.dropped_bits > 0 { self.named(biased, "operand") } else { biased })
    }

    /// `(u * multiplier + addend) >> shift`, modulo the output type.
    fn fraction(&mut self, shape: &Shape, u: Id, output: Word) -> Option<Id> {
        let quotient = match shape.method {
            Method::Multiply(word) => {
                let product = self.multiply(u, &shape.multiplier, word, "product");
                let Some(product) = product else {
                    return self.add_constant(
                        None,
                        &(word.wrap(&shape.sums().0) >> shape.shift),
                        output,
                        "sum",
                    );
                };
                let sum = self.add_constant(Some(product), &shape.addend, word, "sum")?;
                self.shift_right(sum, shape.shift)
            }
            Method::ShiftAdd(word) => {
                let (u, places) = (self.cast(u, word), shape.multiplier.bits() - 1);
                let high = self.shift_right(u, places);
                let sum = self.binary(Arithmetic::Add, u, high, "sum");
                self.shift_right(sum, shape.shift - places)
            }
            Method::Limbs(bits) => return self.limbs(shape, u, bits, output),
        };
        Some(self.cast(quotient, output))
    }

    /// The low `bits` of a value, in a word twice as wide.
    fn low_limb(&mut self, id: Id, bits: u64) -> Id {
        if self.is_one_limb(id, bits) {
            return id;
        }
        let narrow = self.cast(id, Word::unsigned(bits));
        self.cast(narrow, Word::unsigned(2 * bits))
    }

    /// The high half of a sum, unless it plainly has none.
    fn high_limb(&mut self, sum: Id, bits: u64) -> Option<Id> {
        (!self.is_one_limb(sum, bits)).then(|| self.shift_right(sum, bits))
    }

    /// Whether a value in the double-width word is a digit, a low half or a high half.
    fn is_one_limb(&self, id: Id, bits: u64) -> bool {
        self.0.word(id) == Word::unsigned(2 * bits)
            && match &self.0.steps()[id].op {
                Op::Constant(value) => value.bits() <= bits,
                Op::Cast(from) => self.0.word(*from) == Word::unsigned(bits),
                Op::ShiftRight(_, places) => *places >= bits,
                _ => false,
            }
    }

    /// Horner's rule from the low end of the multiplier: each row adds `u * digit` to the running
    /// total and drops the total's lowest limb. No sum passes `(B - 1)^2 + 2 (B - 1) = B^2 - 1`.
    fn limbs(&mut self, shape: &Shape, u: Id, bits: u64, output: Word) -> Option<Id> {
        let wide = Word::unsigned(2 * bits);
        let operand: Vec<Id> = (0..shape.limb_counts(bits).0)
            .map(|index| {
                let shifted = self.shift_right(u, index * bits);
                let limb = self.low_limb(shifted, bits);
                self.named(limb, "limb")
            })
            .collect();
        let digit = |value: &BigInt, row: u64| Word::unsigned(bits).wrap(&(value >> (row * bits)));
        let rows = shape.shift.div_ceil(bits);
        // The unsplit sums of the last row. The low limb of each is a limb of the total, and the
        // high limb of the last is its top.
        let mut sums: Vec<Option<Id>> = vec![None; operand.len()];
        for row in 0..rows {
            let (factor, addend) = (digit(&shape.multiplier, row), digit(&shape.addend, row));
            let mut carry = None;
            for (index, limb) in operand.iter().enumerate() {
                let kept = match sums.get(index + 1) {
                    Some(above) => above.map(|sum| self.low_limb(sum, bits)),
                    None => sums[index].and_then(|sum| self.high_limb(sum, bits)),
                };
                let product = self.multiply(*limb, &factor, wide, "product");
                let mut sum = self.add(product, kept, "sum");
                sum = if index == 0 {
                    self.add_constant(sum, &addend, wide, "sum")
                } else {
                    self.add(sum, carry, "sum")
                };
                carry = sum.and_then(|sum| self.high_limb(sum, bits));
                sums[index] = sum;
            }
        }
        self.join(&sums, bits, shape.shift - rows.saturating_sub(1) * bits, output)
    }

    /// The total of a row of sums, shifted right by at most one limb.
    fn join(&mut self, sums: &[Option<Id>], bits: u64, shift: u64, output: Word) -> Option<Id> {
        let mut total = None;
        for (place, sum) in (0..).map(|index| index * bits).zip(sums) {
            let is_top = place / bits + 1 == sums.len() as u64;
            let vanishes = (!is_top && place + bits <= shift) || place >= shift + output.bits;
            let Some(sum) = sum.filter(|_| !vanishes) else { continue };
            let part = if is_top { sum } else { self.cast(sum, Word::unsigned(bits)) };
            let part = self.shift_right(part, shift.saturating_sub(place));
            let mut part = self.cast(part, output);
            part = self.shift_left(part, place.saturating_sub(shift));
            let part = if total.is_none() && !is_top { self.named(part, "total") } else { part };
            total = self.add(total, Some(part), "total");
        }
        total
    }

    fn result(&mut self, shape: &Shape, input: Id, output: Word) -> Option<Id> {
        let u = self.operand(shape, input)?;
        let fraction = self.fraction(shape, u, output);
        // The whole part and the constant are ready before the product is.
        let mut rest = self.multiply(u, &shape.whole, output, "whole");
        let mut total = if rest.is_some() {
            rest = self.add_constant(rest, &shape.constant, output, "whole");
            self.add(rest, fraction, "total")
        } else {
            self.add_constant(fraction, &shape.constant, output, "total")
        };
        if let Some(correction) = &shape.correction {
            let below = self.push(Op::Below(input, correction.boundary.clone()), output);
            let operator =
                if correction.amount < 0 { Arithmetic::Subtract } else { Arithmetic::Add };
            let base = self.or_zero(total, output);
            total = Some(self.binary(operator, base, below, "total"));
        }
        total
    }
}
