//! Enclosures, and the exact answers that they give.

use std::cmp::Ordering;
use std::sync::PoisonError;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::{Kind, Real, identity, interval::Interval, series};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_PRECISION;
use crate::number::{floor, power_of_two, ratio};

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
                None => budget::check().map(|()| working * 2)?,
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

    /// How the number compares with zero.
    ///
    /// # Errors
    /// If it is within the precision limit of zero, and no known identity makes it zero.
    pub fn sign(&self) -> Result<Ordering> {
        budget::request(|| self.evident_sign()?.map_or_else(|| self.sign_by_refining(), Ok))
    }

    /// The sign, if a first look or an identity shows it.
    pub(crate) fn evident_sign(&self) -> Result<Option<Ordering>> {
        let is_zero = || budget::attempt(|| identity::proves_zero(self)).then_some(Ordering::Equal);
        Ok(self.rough_sign()?.or_else(is_zero))
    }

    /// The sign, if a first look shows it.
    pub(crate) fn rough_sign(&self) -> Result<Option<Ordering>> {
        match self.as_fraction() {
            Some(value) => Ok(Some(value.numer().cmp(&BigInt::ZERO))),
            None => Ok(self.enclose(FIRST_LOOK_BITS)?.sign()),
        }
    }

    fn sign_by_refining(&self) -> Result<Ordering> {
        let (mut bits, limit) = (2 * FIRST_LOOK_BITS, self.precision_limit());
        loop {
            if let Some(sign) = self.enclose(bits)?.sign() {
                return Ok(sign);
            }
            if bits == limit {
                let message = format!(
                    "two numbers agree up to the precision limit of {MAX_PRECISION} bits, and no \
                     identity that floorgen knows makes them equal; write the value more simply"
                );
                return Err(Error::new(ErrorKind::Undecided, message));
            }
            bits = if bits * 4 > limit { limit } else { bits * 2 };
        }
    }

    /// How the number compares with `other`.
    ///
    /// # Errors
    /// As [`sign`](Self::sign), for the difference.
    pub fn compare(&self, other: &Self) -> Result<Ordering> {
        match (self.as_fraction(), other.as_fraction()) {
            (Some(a), Some(b)) => Ok((a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))),
            _ => (self - other).sign(),
        }
    }

    /// The floor, or one more if the number is a hair under an integer.
    pub(crate) fn floor_estimate(&self) -> Result<BigInt> {
        match self.as_fraction() {
            Some(value) => Ok(floor(value)),
            None => Ok(self.enclose(FIRST_LOOK_BITS)?.high >> FIRST_LOOK_BITS),
        }
    }

    /// The greatest integer that is not above the number.
    ///
    /// # Errors
    /// As [`sign`](Self::sign), for the distance to the nearest integer.
    pub fn floor(&self) -> Result<BigInt> {
        if let Some(value) = self.as_fraction() {
            return Ok(floor(value));
        }
        let Interval { low, high, bits } = self.enclose(FIRST_LOOK_BITS)?;
        let (low, high) = (low >> bits, high >> bits);
        Ok(if low == high || self.compare(&Self::from(&high))?.is_lt() { low } else { high })
    }

    /// The least integer that is not below the number.
    ///
    /// # Errors
    /// As [`floor`](Self::floor).
    pub fn ceil(&self) -> Result<BigInt> {
        Ok(-(-self).floor()?)
    }

    pub(crate) fn is_plainly_zero(&self) -> bool {
        self.as_fraction().is_some_and(Zero::is_zero)
    }
}
