//! The four operations on real numbers.

use std::ops::{Add, Mul, Neg, Sub};

use num_traits::Zero;

use super::{Kind, Real};
use crate::math::integer::number::fraction_sum;
use crate::support::error::{Error, Result};

impl Real {
    fn sum(&self, other: &Self) -> Self {
        match (self.as_fraction(), other.as_fraction()) {
            (Some(a), _) if a.is_zero() => other.clone(),
            (_, Some(b)) if b.is_zero() => self.clone(),
            (Some(a), Some(b)) => fraction_sum(a, b).into(),
            _ => self
                .sum_of_like_terms(other)
                .unwrap_or_else(|| Self::new(Kind::Sum(self.clone(), other.clone()))),
        }
    }

    fn difference(&self, other: &Self) -> Self {
        self.sum(&-other)
    }

    fn product(&self, other: &Self) -> Self {
        let may_combine = self.as_fraction().is_none() && other.as_fraction().is_none();
        let combined = may_combine.then(|| self.product_of_like_factors(other)).flatten();
        combined.unwrap_or_else(|| self.plain_product(other))
    }

    /// The product, with any coefficients in front.
    pub(super) fn plain_product(&self, other: &Self) -> Self {
        match (self.as_fraction(), other.as_fraction(), self.as_multiple(), other.as_multiple()) {
            (Some(factor), ..) => other.scaled(factor),
            (_, Some(factor), ..) => self.scaled(factor),
            (.., Some((factor, rest)), _) => rest.plain_product(other).scaled(factor),
            (.., Some((factor, rest))) => self.plain_product(rest).scaled(factor),
            _ => Self::new(Kind::Product(self.clone(), other.clone())),
        }
    }

    /// The inverse of a number that is known not to be zero.
    pub(crate) fn inverse_of_nonzero(&self) -> Self {
        match self.kind() {
            Kind::Rational(value) => value.recip().into(),
            Kind::Inverse(number) => number.clone(),
            // Factor by factor, so that each can cancel. The depth bounds the walk.
            Kind::Product(a, b) if self.depth() <= 8 => {
                a.inverse_of_nonzero().plain_product(&b.inverse_of_nonzero())
            }
            _ => Self::new(Kind::Inverse(self.clone())),
        }
    }

    /// `self / divisor`.
    ///
    /// # Errors
    /// If the divisor is zero, or cannot be told from zero.
    pub fn checked_div(&self, divisor: &Self) -> Result<Self> {
        if divisor.sign().map_err(|error| error.context("the divisor may be zero"))?.is_eq() {
            return Err(
                Error::domain("the divisor is exactly zero").with_fix("divide by another number")
            );
        }
        Ok(self * divisor.inverse_of_nonzero())
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        self.as_fraction().map_or_else(|| Real::from(-1).product(self), |value| (-value).into())
    }
}

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        -&self
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $by:ident) => {
        operator!($operator, $method, $by: Real, Real; Real, &Real; &Real, Real; &Real, &Real);
    };
    ($operator:ident, $method:ident, $by:ident: $($left:ty, $right:ty);*) => {$(
        impl $operator<$right> for $left {
            type Output = Real;

            fn $method(self, other: $right) -> Real {
                self.$by(&other)
            }
        }
    )*};
}
operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
