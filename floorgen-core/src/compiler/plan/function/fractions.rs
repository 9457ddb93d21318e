//! Reads remainders, and lines in them, from the low bits of a product.
//!
//! With `m = ceil(2^k a / d)`, the low `k` bits of `v m + s` are the fractional part of
//! `(a v + b) / d`, too large by an error that grows with `v`. While that is small, a line in the
//! remainder is a line in those bits, and need not wait for the quotient.
//!
//! This is the direct remainder of Lemire, Kaser and Kurz (2019), and of Neri and Schneider (2022).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::compose::{Composer, Fraction};
use super::unfold::Quotient;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::StepId;
use crate::compiler::plan::candidates::segment::DigitalSegment;
use crate::compiler::range_analysis::values_on;
use crate::compiler::semantics::{Node, NodeId};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::line::Line;
use crate::math::integer::number::{is_power_of_two, power_of_two};
use crate::math::lattice::CriticalPoints;
use crate::support::error::Result;

impl Composer<'_> {
    /// The fraction of a rising line, at this length.
    fn fraction(&mut self, quotient: &Quotient, bits: u64) -> Result<Option<Fraction>> {
        let range = &self.bounded.ranges[quotient.operand];
        let rises = |line: &Line| line.slope.is_positive();
        let Some(line) = self.bounded.exact_line(quotient)?.filter(rises) else { return Ok(None) };
        let is_same = |known: &&Fraction| {
            known.operand == quotient.operand && known.bits == bits && known.line == line
        };
        if let Some(known) = self.fractions.iter().find(is_same) {
            return Ok(Some(known.clone()));
        }
        // The error starts from nothing at the origin, and must not be negative in the range.
        let origin = range.first.clone().min(BigInt::ZERO);
        let scaled = |term: &BigInt| (term << bits).div_ceil(&line.denominator);
        let multiplier = scaled(&line.slope);
        let addend = scaled(&line.numerator_at(&origin)) - origin * &multiplier;
        let products = range.mapped(&multiplier, &addend);
        let excess = &products.last * &line.denominator - (line.numerator_at(&range.last) << bits);
        if excess >= power_of_two(bits) {
            return Ok(None);
        }
        let is_line = |id: &NodeId| matches!(self.bounded.function.node(*id), Node::Line { .. });
        let has_whole_part = self.users_of(quotient.operand, &line)?.iter().any(is_line);
        let double = Word::unsigned(2 * bits).with_sign(products.first.is_negative());
        if has_whole_part && !double.holds_all(&products) {
            return Ok(None);
        }
        let word = if has_whole_part { double } else { Word::unsigned(bits) };
        let operand = self.value(quotient.operand, None)?;
        self.announce(quotient, operand)?;
        let product = self.writer.multiply(operand, &multiplier, word, "scaled");
        let product = self.writer.add_constant(product, &addend, word, "scaled");
        let product = self.writer.or_zero(product, word);
        let fraction =
            Fraction { operand: quotient.operand, line, bits, product, has_whole_part, excess };
        self.fractions.push(fraction.clone());
        Ok(Some(fraction))
    }

    /// The values that are this line in `operand`, or the remainder that goes with it.
    fn users_of(&self, operand: NodeId, line: &Line) -> Result<Vec<NodeId>> {
        let mut users = Vec::new();
        for id in self.bounded.function.ids() {
            let Some(own) = self.bounded.unfolded(id, self.strategy.flattens)? else { continue };
            if own.operand == operand && self.bounded.exact_line(&own)?.as_ref() == Some(line) {
                users.push(id);
            }
        }
        Ok(users)
    }

    /// A quotient from the high bits of its fraction's product, if its remainder is wanted too.
    pub fn whole_part(&mut self, quotient: &Quotient) -> Result<Option<StepId>> {
        if self.strategy.fraction_bits.is_empty() {
            return Ok(None);
        }
        let Some(line) = self.bounded.exact_line(quotient)? else { return Ok(None) };
        let mut has_remainder = false;
        for id in self.users_of(quotient.operand, &line)? {
            has_remainder |= self.remainder_parts(id)?.is_some() && !self.wraps_once(id)?;
        }
        for bits in self.strategy.fraction_bits.iter().filter(|_| has_remainder) {
            if let Some(fraction) =
                self.fraction(quotient, *bits)?.filter(|found| found.has_whole_part)
            {
                return Ok(Some(self.writer.shift_right(fraction.product, *bits)));
            }
        }
        Ok(None)
    }

    /// The divisor and the quotient of a remainder that no mask gives.
    fn remainder_parts(&self, id: NodeId) -> Result<Option<(BigInt, Quotient)>> {
        let Node::Remainder { divisor, operand, rounding } = self.bounded.function.node(id) else {
            return Ok(None);
        };
        let is_signed =
            *rounding != Rounding::Floor && self.bounded.ranges[*operand].first.is_negative();
        let divisor =
            Some(divisor.integer()?.clone()).filter(|d| !is_power_of_two(d) && !is_signed);
        Ok(divisor.zip(self.bounded.unfolded(id, self.strategy.flattens)?))
    }

    /// Whether a remainder's quotient takes just one step, so that a comparison gives it.
    fn wraps_once(&self, id: NodeId) -> Result<bool> {
        let Some(quotient) = self.bounded.unfolded(id, false)? else { return Ok(false) };
        Ok(values_on(&quotient.formula, &self.bounded.ranges[quotient.operand])?.width().is_one())
    }

    /// A remainder, or a line in one, from the fraction of its quotient.
    pub fn digit(&mut self, id: NodeId) -> Result<Option<StepId>> {
        let (remainder, formula) =
            match (self.bounded.function.node(id), self.strategy.fraction_bits) {
                (Node::Remainder { .. }, [_, ..]) if !self.wraps_once(id)? => {
                    (id, Formula::floor(1.into(), 0.into()))
                }
                (Node::Line { .. }, [_, ..]) => match self.bounded.unfolded(id, false)? {
                    Some(line) => (line.operand, line.formula),
                    None => return Ok(None),
                },
                _ => return Ok(None),
            };
        let Some((divisor, quotient)) = self.remainder_parts(remainder)? else { return Ok(None) };
        let segment = DigitalSegment::new(&formula, &self.bounded.ranges[remainder])?;
        for bits in self.strategy.fraction_bits.iter().filter(|_| segment.correction.is_none()) {
            let Some(fraction) = self.fraction(&quotient, *bits)? else { continue };
            if let Some(code) = line_in_bits(&fraction, &divisor, &segment.critical) {
                return Ok(Some(self.read(&fraction, &code)));
            }
        }
        Ok(None)
    }

    fn read(&mut self, fraction: &Fraction, code: &Line) -> StepId {
        let word = Word::unsigned(2 * fraction.bits);
        let shift = code.denominator.bits() - 1;
        let low = self.writer.cast(fraction.product, Word::unsigned(fraction.bits));
        if is_power_of_two(&code.slope) && code.offset.is_zero() && shift == fraction.bits {
            return self.writer.shift_right(low, shift - code.slope.bits() + 1);
        }
        let product = self.writer.multiply(low, &code.slope, word, "scaled");
        let product = self.writer.add_constant(product, &code.offset, word, "scaled");
        let product = self.writer.or_zero(product, word);
        // What is left under a digit is the fraction of the next.
        let (denominator, rest) = fraction.line.denominator.div_rem(&code.slope);
        if shift == fraction.bits && code.offset.is_zero() && rest.is_zero() {
            let line = Line { denominator, ..fraction.line.clone() };
            self.fractions.push(Fraction {
                line,
                product,
                has_whole_part: false,
                ..fraction.clone()
            });
        }
        self.writer.shift_right(product, shift)
    }
}

/// A line in the low bits that passes between the critical points of a line in the remainder `r` by `divisor`.
///
/// The bits lie between `2^k r / divisor` and that plus the fraction's excess, and plus what a
/// flattened inner quotient leaves under `r`. Each end gives a line in `r`, and both must pass.
fn line_in_bits(fraction: &Fraction, divisor: &BigInt, critical: &CriticalPoints) -> Option<Line> {
    let denominator = &fraction.line.denominator;
    let bits = fraction.bits;
    // All is in units of one over the denominator times the divisor.
    let scale = denominator * divisor;
    // The fractional part is a multiple of `1 / denominator`, and `r` counts those of `1 / divisor`.
    let under_remainder = (denominator - denominator.gcd(divisor)) << bits;
    let slack = under_remainder + &fraction.excess * divisor;
    let low_bits = |r: &BigInt| (r * denominator) << bits;
    let slopes = critical.slopes().scaled(2 * bits + 64)?;
    let middle = (slopes.0? + slopes.1?) >> 1u8;
    (bits..2 * bits).find_map(|shift| {
        let ideal: BigInt = (&middle * divisor) >> (3 * bits + 64 - shift);
        // A power of two reads the top bits, with no product.
        [power_of_two(ideal.bits()), &ideal + 1u8, ideal]
            .into_iter()
            .filter(Signed::is_positive)
            .find_map(|slope| {
                let gap = |value: &BigInt, bits: BigInt| (value << shift) * &scale - &slope * bits;
                let least = critical
                    .floor
                    .iter()
                    .map(|point| gap(&point.value, low_bits(&point.n)).div_ceil(&scale))
                    .max()?;
                let ceilings = critical
                    .ceiling
                    .iter()
                    .map(|point| gap(&point.value, low_bits(&point.n) + &slack).div_ceil(&scale));
                let offset = least.max(BigInt::ZERO);
                let fits = ((&slope << bits) + &offset).bits() <= 2 * bits;
                (fits && offset < ceilings.min()?).then(|| Line::dyadic(slope, offset, shift))
            })
    })
}
