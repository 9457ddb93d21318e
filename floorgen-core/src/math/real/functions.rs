//! The elementary functions, with their domains and the limits on their size.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Kind, Real};
use crate::math::integer::number::{half, reduced, size};
use crate::support::error::{Error, Result};
use crate::support::limits::{MAX_EXPONENT, MAX_IRRATIONAL_DEPTH, MAX_NUMBER_BITS};

impl Real {
    /// The natural logarithm.
    ///
    /// # Errors
    /// Unless the number is positive.
    pub fn ln(&self) -> Result<Self> {
        if !self.sign()?.is_gt() {
            return Err(Error::domain("a logarithm needs a positive number"));
        }
        Ok(match self.kind() {
            Kind::Rational(value) if value.is_one() => 0.into(),
            Kind::Exp(exponent) => exponent.clone(),
            _ => Self::new(Kind::Ln(self.clone())),
        })
    }

    /// The logarithm to `base`.
    ///
    /// # Errors
    /// Unless both numbers are positive and the base is not 1.
    pub fn log(&self, base: &Self) -> Result<Self> {
        if base.compare(&1.into())?.is_eq() {
            return Err(Error::domain("a logarithm needs a base other than 1"));
        }
        Ok(self.ln()? * base.ln()?.inverse_of_nonzero())
    }

    /// `e` to the power of the number.
    ///
    /// # Errors
    /// If the result or its inverse is past [`MAX_NUMBER_BITS`].
    pub fn exp(&self) -> Result<Self> {
        self.check_exponential()?;
        Ok(match self.kind() {
            Kind::Rational(value) if value.is_zero() => 1.into(),
            Kind::Ln(argument) => argument.clone(),
            _ => Self::new(Kind::Exp(self.clone())),
        })
    }

    fn check_exponential(&self) -> Result<()> {
        // 7/10 is just above ln 2.
        let is_past = self.floor_estimate()?.abs() > BigInt::from(MAX_NUMBER_BITS * 7 / 10);
        if is_past { Err(Self::too_large()) } else { Ok(()) }
    }

    /// The number to the power of `exponent`. `0^0` is 1.
    ///
    /// # Errors
    /// For a negative number with an exponent that is not an integer, zero with a negative
    /// exponent, and past [`MAX_EXPONENT`] or [`MAX_NUMBER_BITS`].
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        if let Some(exponent) = exponent.as_integer() {
            return self.whole_power(exponent);
        }
        match self.sign()? {
            Ordering::Less => Err(Error::domain("a negative number has only whole powers")
                .with_fix("use `cbrt`, or put the sign outside")),
            Ordering::Equal if exponent.sign()?.is_gt() => Ok(0.into()),
            Ordering::Equal => Err(Error::domain("zero has only positive powers")),
            Ordering::Greater => self.power_of_positive(exponent),
        }
    }

    fn power_of_positive(&self, exponent: &Self) -> Result<Self> {
        let power = || exponent * Self::new(Kind::Ln(self.clone()));
        let Some(fraction) = exponent.as_fraction() else { return (exponent * self.ln()?).exp() };
        power().check_exponential()?;
        // An even power hides the sign of its base.
        let (base, total) = match self.as_power() {
            (base, own) if !own.is_integer() => (base, own * fraction),
            _ => (self, fraction.clone()),
        };
        base.rational_power(&total).map_or_else(|| power().exp(), Ok)
    }

    fn whole_power(&self, exponent: &BigInt) -> Result<Self> {
        let Some(count) = exponent.abs().to_u32().filter(|count| *count <= MAX_EXPONENT) else {
            return Err(Error::limit("the exponent", MAX_EXPONENT, "use a smaller one"));
        };
        let base =
            if exponent.is_negative() { Self::from(1).checked_div(self)? } else { self.clone() };
        if base.magnitude()?.saturating_sub(1) * u64::from(count) > MAX_NUMBER_BITS {
            return Err(Self::too_large());
        }
        let power = self.unlimited_power(count);
        Ok(if exponent.is_negative() { power.inverse_of_nonzero() } else { power })
    }

    pub(super) fn unlimited_power(&self, exponent: u32) -> Self {
        match self.kind() {
            _ if exponent == 0 => 1.into(),
            _ if exponent == 1 => self.clone(),
            Kind::Rational(v) if (size(v) - 1) * u64::from(exponent) <= MAX_NUMBER_BITS => {
                reduced((v.numer().pow(exponent), v.denom().pow(exponent))).into()
            }
            Kind::Root(radicand, index) if exponent % index == 0 => {
                radicand.unlimited_power(exponent / index)
            }
            _ => Self::new(Kind::Power(self.clone(), exponent)),
        }
    }

    pub(super) fn positive_root(&self, index: u32) -> Self {
        let exact = |value: &BigInt| Some(value.nth_root(index)).filter(|r| r.pow(index) == *value);
        match self.as_fraction().and_then(|value| exact(value.numer()).zip(exact(value.denom()))) {
            Some(root) => reduced(root).into(),
            None if index == 1 => self.clone(),
            None => Self::new(Kind::Root(self.clone(), index)),
        }
    }

    /// The square root.
    ///
    /// # Errors
    /// If the number is negative.
    pub fn sqrt(&self) -> Result<Self> {
        match self.sign()? {
            Ordering::Less => Err(Error::domain("`sqrt` needs a number that is not negative")),
            Ordering::Equal => Ok(0.into()),
            Ordering::Greater => Ok(self.positive_root(2)),
        }
    }

    /// The real cube root.
    ///
    /// # Errors
    /// If the number cannot be told from zero.
    pub fn cbrt(&self) -> Result<Self> {
        Ok(match self.sign()? {
            Ordering::Less => -(-self).positive_root(3),
            Ordering::Equal => 0.into(),
            Ordering::Greater => self.positive_root(3),
        })
    }

    /// The sine of an angle in radians.
    #[must_use]
    pub fn sin(&self) -> Self {
        Self::new(Kind::Sin(self.clone()))
    }

    /// The cosine of an angle in radians.
    #[must_use]
    pub fn cos(&self) -> Self {
        (self + Self::pi() * Self::from(half())).sin()
    }

    /// The tangent of an angle in radians.
    ///
    /// # Errors
    /// At an odd multiple of `pi/2`.
    pub fn tan(&self) -> Result<Self> {
        let cosine = self.cos();
        if cosine.sign()?.is_eq() {
            return Err(Error::domain("`tan` has no value at an odd multiple of pi/2"));
        }
        Ok(self.sin() * cosine.inverse_of_nonzero())
    }

    /// The arctangent, in radians.
    #[must_use]
    pub fn atan(&self) -> Self {
        // The function is odd, so a number and its negative share one term.
        match self.as_fraction().or(self.as_multiple().map(|(factor, _)| factor)) {
            Some(factor) if factor.is_negative() => -Self::new(Kind::Atan(-self)),
            _ => Self::new(Kind::Atan(self.clone())),
        }
    }

    /// The arcsine, which is `2 atan(x / (1 + sqrt(1 - x^2)))`.
    pub(crate) fn asin(&self) -> Result<Self> {
        let rest = Self::from(1) - self * self;
        if rest.sign()?.is_lt() {
            return Err(Error::domain("`asin` and `acos` need a number from -1 to 1"));
        }
        Ok(self.checked_div(&(rest.sqrt()? + Self::from(1)))?.atan() * Self::from(2))
    }

    pub(crate) fn acos(&self) -> Result<Self> {
        Ok(Self::pi() * Self::from(half()) - self.asin()?)
    }

    /// The bits of the whole part.
    fn magnitude(&self) -> Result<u64> {
        Ok(self.floor_estimate()?.bits())
    }

    /// The number as a formula may hold it: a fraction with long terms is from now on enclosed.
    pub(crate) fn within_limits(self) -> Result<Self> {
        if self.depth() > MAX_IRRATIONAL_DEPTH {
            let what = "the chain of operations on irrational numbers";
            return Err(Error::limit(what, MAX_IRRATIONAL_DEPTH, "shorten it"));
        }
        match self.as_fraction() {
            Some(value) if size(value) <= MAX_NUMBER_BITS => Ok(self),
            _ if self.magnitude()? > MAX_NUMBER_BITS => Err(Self::too_large()),
            Some(value) => Ok(Self::new(Kind::Long(value.clone()))),
            None => Ok(self),
        }
    }

    pub(crate) fn too_large() -> Error {
        let limit = format!("{MAX_NUMBER_BITS} bits");
        Error::limit("the size of this number", limit, "use one with fewer digits")
    }
}
