//! Spreads a line over the terms of its operand, so that no product waits for their sum.
//!
//! `floor((a (w u + x v) + b) / d)` is `(m u + n v + s) >> k`, where `m` and `n` are the nearest
//! integers to `2^k a w / d` and `2^k a x / d`, once their errors together stay under `2^k / d`.

use num_bigint::BigInt;
use num_integer::Integer;

use super::compose::{Composer, integer_terms};
use super::unfold::Quotient;
use crate::compiler::machine::program::StepId;
use crate::compiler::semantics::{Node, NodeId};
use crate::math::integer::line::Line;
use crate::math::integer::number::{is_power_of_two, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::error::Result;

/// The bits by which the errors stay under their limit. The proof bounds them more loosely.
const MARGIN: u64 = 1;

/// A sum in fixed point, and the range of its values.
struct Spread {
    terms: Vec<(BigInt, NodeId)>,
    addend: BigInt,
    range: InputRange,
}

impl Composer<'_> {
    /// The quotient as one sum and a shift, if a word that needs no routine holds the sum.
    pub fn spread(&mut self, quotient: &Quotient) -> Result<Option<StepId>> {
        let Node::Sum(terms, constant) = self.bounded.function.node(quotient.operand) else {
            return Ok(None);
        };
        let needs_a_product = |line: &Line| !is_power_of_two(&line.denominator);
        let Some(line) = self.bounded.exact_line(quotient)?.filter(needs_a_product) else {
            return Ok(None);
        };
        let terms = integer_terms(terms)?;
        let line = line.along(&1.into(), constant.integer()?);
        let widest = u64::from(self.platform.processor.inline_bits).clamp(32, 64);
        let found = (line.denominator.bits()..widest)
            .find_map(|shift| Some((self.at_shift(&terms, &line, shift)?, shift)));
        let Some((spread, shift)) = found else { return Ok(None) };
        let word = self.word_for(&spread.range).ok();
        let Some(word) = word.filter(|word| (shift + 1..=widest).contains(&word.bits())) else {
            return Ok(None);
        };
        let sum = self.sum(&spread.terms, &spread.addend, word)?;
        Ok(Some(self.writer.shift_right(sum, shift)))
    }

    fn at_shift(&self, terms: &[(BigInt, NodeId)], line: &Line, shift: u64) -> Option<Spread> {
        let denominator = &line.denominator;
        let ranges = &self.bounded.ranges;
        // The errors are in units of one over the denominator.
        let mut errors = InputRange::zero();
        let mut range = InputRange::zero();
        let mut scaled = Vec::new();
        for (weight, id) in terms {
            let exact = (weight * &line.slope) << shift;
            let nearest = (&exact + (denominator >> 1u8)).div_floor(denominator);
            errors =
                errors.plus(&ranges[*id].mapped(&(&nearest * denominator - exact), &BigInt::ZERO));
            range = range.plus(&ranges[*id].mapped(&nearest, &BigInt::ZERO));
            scaled.push((nearest, *id));
        }
        // The addend puts the errors in the middle of the room that they have.
        let room = power_of_two(shift);
        let spent = errors.width() + denominator;
        let least = (&line.offset << shift) - &errors.first + ((&room - &spent) >> 1u8);
        let addend = least.div_ceil(denominator);
        let range = range.plus(&InputRange::single(&addend));
        (spent << MARGIN <= room).then_some(Spread { terms: scaled, addend, range })
    }
}
