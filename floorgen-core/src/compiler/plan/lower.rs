//! Turns a shape into a program.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::shape::{Method, Shape};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Id, Op, Overflow, Program};

/// Appends wrapping steps, and leaves out those that would do nothing. `None` stands for zero.
struct Writer(Program);

impl Writer {
    fn push(&mut self, op: Op, word: Word) -> Id {
        self.0.push(op, word, Overflow::Wrap)
    }

    fn named(&mut self, id: Id, name: &'static str) -> Id {
        let step = &mut self.0.steps_mut()[id];
        if !matches!(step.op, Op::Input | Op::Constant(_)) {
            step.name.get_or_insert(name);
        }
        id
    }

    fn constant(&mut self, value: &BigInt, word: Word) -> Id {
        self.push(Op::Constant(word.wrap(value)), word)
    }

    fn cast(&mut self, id: Id, word: Word) -> Id {
        match &self.0.steps()[id].op {
            _ if self.0.word(id) == word => id,
            Op::Constant(value) => self.constant(&value.clone(), word),
            _ => self.push(Op::Cast(id), word),
        }
    }

    fn shift_right(&mut self, id: Id, bits: u64) -> Id {
        if bits == 0 { id } else { self.push(Op::ShiftRight(id, bits), self.0.word(id)) }
    }

    fn binary(&mut self, operator: Arithmetic, a: Id, b: Id, name: &'static str) -> Id {
        let id = self.push(Op::Binary(operator, a, b), self.0.word(a));
        self.named(id, name)
    }

    fn add(&mut self, a: Option<Id>, b: Option<Id>, name: &'static str) -> Option<Id> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.binary(Arithmetic::Add, a, b, name)),
            _ => a.or(b),
        }
    }

    /// `a + term` in `word`. A negative term is subtracted, which reads better.
    fn add_constant(
        &mut self,
        a: Option<Id>,
        term: &BigInt,
        word: Word,
        name: &'static str,
    ) -> Option<Id> {
        if word.wrap(term).is_zero() {
            return a;
        }
        let Some(a) = a else { return Some(self.constant(term, word)) };
        if let Op::Constant(value) = &self.0.steps()[a].op {
            return Some(self.constant(&(value + term), word));
        }
        let size = self.constant(&term.abs(), word);
        let operator = if term.is_negative() { Arithmetic::Subtract } else { Arithmetic::Add };
        Some(self.binary(operator, a, size, name))
    }

    /// `a * factor` in `word`.
    fn multiply(&mut self, a: Id, factor: &BigInt, word: Word, name: &'static str) -> Option<Id> {
        let factor = Some(word.wrap(factor)).filter(|factor| !factor.is_zero())?;
        let a = self.cast(a, word);
        if factor.is_one() {
            return Some(a);
        }
        let factor = self.constant(&factor, word);
        Some(self.binary(Arithmetic::Multiply, a, factor, name))
    }

    fn operand(&mut self, shape: &Shape) -> Option<Id> {
        let word = shape.operand_word;
        let shifted = self.shift_right(Program::INPUT, shape.dropped_bits);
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
            if place > shift {
                part = self.push(Op::ShiftLeft(part, place - shift), output);
            }
            let part = if total.is_none() && !is_top { self.named(part, "total") } else { part };
            total = self.add(total, Some(part), "total");
        }
        total
    }

    fn result(&mut self, shape: &Shape, output: Word) -> Option<Id> {
        let u = self.operand(shape)?;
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
            let below = self.push(Op::Below(Program::INPUT, correction.boundary.clone()), output);
            let operator =
                if correction.amount < 0 { Arithmetic::Subtract } else { Arithmetic::Add };
            let base = total.unwrap_or_else(|| self.constant(&BigInt::ZERO, output));
            total = Some(self.binary(operator, base, below, "total"));
        }
        total
    }
}

pub fn lower(shape: &Shape, input: Word, output: Word) -> Program {
    let mut writer = Writer(Program::new(input));
    let result =
        writer.result(shape, output).unwrap_or_else(|| writer.constant(&BigInt::ZERO, output));
    writer.0.returning(result)
}
