//! Enclosures of a number, to any precision.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::PoisonError;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::{Kind, Real, interval::Interval, series};
use crate::math::integer::number::{floor, power_of_two, ratio};
use crate::support::budget;
use crate::support::error::{Error, Result};
use crate::support::limits::MAX_PRECISION;

/// The working precision to start from. It serves 64-bit ranges in one evaluation.
const FIRST_WORKING_BITS: u64 = 256;

/// The precision of the first look at a sign or a floor.
pub(super) const FIRST_LOOK_BITS: u64 = 128;

impl Real {
    /// Interval arithmetic at one working precision. The result is rigorous but may be wide.
    fn evaluate(&self, bits: u64) -> Option<Interval> {
        if let Kind::Rational(value) = self.kind() {
            return Some(Interval::of(value, bits));
        }
        let mut known = self.0.enclosure.lock().unwrap_or_else(PoisonError::into_inner);
        if known.as_ref().is_none_or(|known| known.bits < bits) {
            budget::spend(8, bits, 0).ok()?;
            *known = Some(self.evaluate_afresh(bits)?);
        }
        known.as_ref().map(|known| known.with_bits(bits))
    }

    fn evaluate_afresh(&self, bits: u64) -> Option<Interval> {
        match self.kind() {
            Kind::Rational(value) | Kind::Long(value) => Some(Interval::of(value, bits)),
            Kind::Pi => Some(series::pi(bits)),
            Kind::Algebraic(value) => {
                let (low, high) = value.scaled_bounds(bits, budget::check).ok()?;
                Some(Interval { low, high, bits })
            }
            Kind::Terms(terms) => terms.enclosure(bits),
            Kind::SinOfPiTimes(r) => {
                series::sin(&series::pi(bits).times(r.numer()).over(r.denom()))
            }
            Kind::Sum(a, b) => Some(a.evaluate(bits)?.add(&b.evaluate(bits)?)),
            Kind::Product(a, b) => match a.as_integer() {
                Some(factor) => Some(b.evaluate(bits)?.times(factor)),
                None => Some(a.evaluate(bits)?.multiply(&b.evaluate(bits)?)),
            },
            Kind::Inverse(a) => a.evaluate(bits)?.inverse(),
            Kind::Power(a, exponent) => Some(a.evaluate(bits)?.power(*exponent)),
            Kind::Root(a, index) => series::root(&a.evaluate(bits)?, *index),
            Kind::Ln(a) => match a.as_fraction() {
                Some(value) => Some(series::ln_of_fraction(value.numer(), value.denom(), bits)),
                None => series::ln(&a.evaluate(bits)?),
            },
            Kind::Exp(a) => series::exp(&a.evaluate(bits)?),
            Kind::Sin(a) => series::sin(&a.evaluate(bits)?),
            Kind::Atan(a) => Some(series::atan(&a.evaluate(bits)?)),
        }
    }

    /// Fails if a function of terms inside the number has given a faulty one.
    fn check_terms(&self) -> Result<()> {
        let mut pending = vec![self];
        let mut seen = HashSet::new();
        while let Some(number) = pending.pop() {
            if let Kind::Terms(terms) = number.kind() {
                terms.fault.get().cloned().map_or(Ok(()), Err)?;
            }
            pending.extend(
                number
                    .kind()
                    .operands()
                    .into_iter()
                    .flatten()
                    .filter(|operand| seen.insert(operand.address())),
            );
        }
        Ok(())
    }

    pub(crate) fn precision_limit(&self) -> u64 {
        MAX_PRECISION + 2 * self.0.size
    }

    /// An enclosure at `bits` that is at most two units wide.
    pub(crate) fn enclose(&self, bits: u64) -> Result<Interval> {
        let mut working = (bits + 32).next_multiple_of(64).max(FIRST_WORKING_BITS);
        while working <= bits + self.precision_limit() + FIRST_WORKING_BITS {
            working = match self.evaluate(working) {
                Some(found) if found.width().bits() + bits <= working => {
                    return Ok(found.with_bits(bits));
                }
                Some(found) => (found.width().bits() + bits + 32).max(working + working / 8),
                None => self.check_terms().and(budget::check()).map(|()| working * 2)?,
            };
        }
        let limit = format!("{MAX_PRECISION} bits");
        Err(Error::limit("the precision that this number needs", limit, "simplify it"))
    }

    /// Two fractions with the number between them, at most `2^-bits` apart.
    ///
    /// # Errors
    /// If cancellation inside the number costs more than [`MAX_PRECISION`] further bits.
    pub fn enclosure(&self, bits: u32) -> Result<(BigRational, BigRational)> {
        let Interval { low, high, bits } = self.enclose(u64::from(bits) + 1)?;
        Ok((ratio(low, power_of_two(bits)), ratio(high, power_of_two(bits))))
    }

    /// The sign, if a first look shows it.
    pub(crate) fn rough_sign(&self) -> Result<Option<Ordering>> {
        match self.as_fraction() {
            Some(value) => Ok(Some(value.numer().cmp(&BigInt::ZERO))),
            None => Ok(self.enclose(FIRST_LOOK_BITS)?.sign()),
        }
    }

    /// The floor, or one more if the number is a hair under an integer.
    pub(crate) fn floor_estimate(&self) -> Result<BigInt> {
        match self.as_fraction() {
            Some(value) => Ok(floor(value)),
            None => Ok(self.enclose(FIRST_LOOK_BITS)?.high >> FIRST_LOOK_BITS),
        }
    }

    pub(crate) fn is_plainly_zero(&self) -> bool {
        self.as_fraction().is_some_and(Zero::is_zero)
    }
}
