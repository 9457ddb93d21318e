//! Writes a product in limbs, by schoolbook multiplication (Knuth's algorithm M).
//!
//! The products of the lowest columns may be left out, which is known as a short product. The addend
//! then makes up for what they would have carried.

use num_bigint::BigInt;

use super::writer::Writer;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Op, StepId};

/// `(u * multiplier + addend) >> shift`, where nothing is negative and the addend is under 2^shift.
pub struct Schoolbook<'a> {
    pub bits: u64,
    /// The limbs of `u`.
    pub limbs: u64,
    pub multiplier: &'a BigInt,
    pub addend: &'a BigInt,
    pub shift: u64,
    /// The low columns whose products are left out.
    pub dropped: u64,
}

impl Writer {
    /// The low `bits` of a value, in a word twice as wide.
    fn low_limb(&mut self, id: StepId, bits: u64) -> StepId {
        if self.is_one_limb(id, bits) {
            return id;
        }
        let narrow = self.cast(id, Word::unsigned(bits));
        self.cast(narrow, Word::unsigned(2 * bits))
    }

    /// Whether a value in the double-width word is a digit, a low half or a high half.
    fn is_one_limb(&self, id: StepId, bits: u64) -> bool {
        self.word(id) == Word::unsigned(2 * bits)
            && match self.op(id) {
                Op::Constant(value) => value.bits() <= bits,
                Op::Cast(from) => self.word(*from) == Word::unsigned(bits),
                Op::ShiftRight(_, places) => *places >= bits,
                _ => false,
            }
    }

    fn split(&mut self, mut u: StepId, bits: u64, count: u64) -> Vec<StepId> {
        let mut limb = |place| {
            u = if place > 0 { self.shift_right(u, bits) } else { u };
            if place > 0 && place + 1 < count {
                self.named(u, "upper");
            }
            let limb = self.low_limb(u, bits);
            self.named(limb, "limb")
        };
        (0..count).map(&mut limb).collect()
    }

    /// Each row adds `u * digit` to the columns. No sum passes `(B - 1)^2 + 2 (B - 1) = B^2 - 1`.
    /// The result is right modulo `output`.
    pub fn limbs(&mut self, product: &Schoolbook, u: StepId, output: Word) -> Option<StepId> {
        let Schoolbook { bits, multiplier, addend, shift, dropped, .. } = *product;
        let wide = Word::unsigned(2 * bits);
        let operand = self.split(u, bits, product.limbs);
        let digit = |value: &BigInt, row: u64| Word::unsigned(bits).wrap(&(value >> (row * bits)));
        // A column is the low limb of its sum. So is the top one, which is a carry.
        let mut columns: Vec<Option<StepId>> = Vec::new();
        for row in 0..multiplier.bits().max(addend.bits()).div_ceil(bits) {
            let factor = digit(multiplier, row);
            let mut carry = None;
            columns.resize(operand.len() + usize::try_from(row).unwrap_or(0), None);
            for ((place, limb), column) in
                (row..).zip(&operand).zip(columns.iter_mut().rev().take(operand.len()).rev())
            {
                let product = (place >= dropped)
                    .then(|| self.multiply(*limb, &factor, wide, "product"))
                    .flatten();
                let kept = column.map(|sum| self.low_limb(sum, bits));
                let sum = self.add(product, kept, "sum");
                *column = if place == row {
                    self.add_constant(sum, &digit(addend, row), wide, "sum")
                } else {
                    self.add(sum, carry, "sum")
                };
                carry = column
                    .filter(|sum| !self.is_one_limb(*sum, bits))
                    .map(|sum| self.shift_right(sum, bits));
            }
            columns.push(carry);
        }
        // The last carry is still in the sum under it.
        columns.pop();
        self.join(&columns, bits, shift, output)
    }

    /// The total of the columns, shifted right. The last has two limbs.
    fn join(
        &mut self,
        sums: &[Option<StepId>],
        bits: u64,
        shift: u64,
        output: Word,
    ) -> Option<StepId> {
        let mut total = None;
        for (place, sum) in (0..).map(|index| index * bits).zip(sums) {
            let is_top = place / bits + 1 == sums.len() as u64;
            let vanishes =
                place + bits * (1 + u64::from(is_top)) <= shift || place >= shift + output.bits();
            let Some(sum) = sum.filter(|_| !vanishes) else { continue };
            let part = if is_top { sum } else { self.cast(sum, Word::unsigned(bits)) };
            let part = self.shift_right(part, shift.saturating_sub(place));
            let part = self.cast(part, output);
            let part = self.shift_left(part, place.saturating_sub(shift));
            let part = if total.is_none() && !is_top { self.named(part, "total") } else { part };
            total = self.add(total, Some(part), "total");
        }
        total
    }
}
