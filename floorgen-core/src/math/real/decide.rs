//! The exact answers that enclosures and identities give together.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::enclose::FIRST_LOOK_BITS;
use super::interval::Interval;
use super::{Real, identity};
use crate::math::integer::number::floor;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_PRECISION;

impl Real {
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

    fn sign_by_refining(&self) -> Result<Ordering> {
        let mut bits = 2 * FIRST_LOOK_BITS;
        let limit = self.precision_limit();
        loop {
            if let Some(sign) = self.enclose(bits)?.sign() {
                return Ok(sign);
            }
            if bits == limit {
                let message = format!(
                    "two numbers agree up to the precision limit of {MAX_PRECISION} bits, and no \
                     identity that floorgen knows makes them equal"
                );
                return Err(Error::new(ErrorKind::Undecided, message)
                    .with_fix("write the value more simply"));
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

    /// The integer that the number is shown to be, as `log2(1024)` is.
    pub(crate) fn as_whole(&self) -> Option<BigInt> {
        if let Some(value) = self.as_fraction() {
            return value.is_integer().then(|| value.to_integer());
        }
        self.floor_estimate().ok().filter(|whole| self.is_evidently(&whole.into()))
    }

    /// The fraction that the number is, or a short one that it is shown to be.
    pub(crate) fn as_rational(&self) -> Option<BigRational> {
        let shown = || {
            identity::guess_fraction(self).filter(|guess| self.is_evidently(&guess.clone().into()))
        };
        self.as_fraction().cloned().or_else(shown)
    }

    fn is_evidently(&self, other: &Self) -> bool {
        (self - other).evident_sign().is_ok_and(|sign| sign == Some(Ordering::Equal))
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
}
