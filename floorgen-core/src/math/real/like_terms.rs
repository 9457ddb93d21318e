//! Sums and products in which like terms cancel and powers of one base combine.
//!
//! That makes `c k - c k` plainly zero for any `k`, so that it needs no identity.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Kind, Real};
use crate::math::integer::number::{fraction_product, fraction_sum, size};
use crate::support::budget;
use crate::support::limits::{MAX_EXPONENT, MAX_NUMBER_BITS};

/// The most nodes that one operation looks at. Numbers share nodes, so a walk could be endless.
const MAX_VISITS: usize = 512;

/// The longest coefficient that is moved: room for an input times a fraction, and for their sum.
const MAX_COEFFICIENT_BITS: u64 = 4 * MAX_NUMBER_BITS;

/// Distinct numbers, each with a rational weight: a coefficient in a sum, an exponent in a product.
struct Collection {
    rational: BigRational,
    entries: Vec<(Real, BigRational)>,
    /// Whether two parts have met, so that there is something to gain.
    merged: bool,
    visits: usize,
}

impl Collection {
    fn new(rational: BigRational) -> Self {
        Self { rational, entries: Vec::new(), merged: false, visits: 0 }
    }

    fn visit(&mut self, weight: &BigRational) -> Option<()> {
        budget::charge(4, size(weight), size(weight));
        self.visits += 1;
        (self.visits <= MAX_VISITS && size(weight) <= MAX_COEFFICIENT_BITS).then_some(())
    }

    fn enter(&mut self, number: &Real, weight: BigRational) {
        match self.entries.iter_mut().find(|(known, _)| known.is_written_as(number)) {
            Some((_, total)) => {
                *total = fraction_sum(total, &weight);
                self.merged = true;
            }
            None => self.entries.push((number.clone(), weight)),
        }
    }

    fn add(&mut self, number: &Real, weight: &BigRational) -> Option<()> {
        self.visit(weight)?;
        match (number.kind(), number.as_multiple()) {
            (Kind::Rational(value), _) => {
                self.merged |= !self.rational.is_zero();
                self.rational = fraction_sum(&self.rational, &fraction_product(value, weight));
            }
            (Kind::Sum(a, b), _) => self.add(a, weight).and_then(|()| self.add(b, weight))?,
            (_, Some((factor, rest))) => self.add(rest, &fraction_product(factor, weight))?,
            _ => self.enter(number, weight.clone()),
        }
        (size(&self.rational) <= MAX_COEFFICIENT_BITS).then_some(())
    }

    fn multiply(&mut self, number: &Real) -> Option<()> {
        self.visit(&self.rational.clone())?;
        match number.kind() {
            Kind::Rational(value) => self.rational = fraction_product(&self.rational, value),
            Kind::Product(a, b) => self.multiply(a).and_then(|()| self.multiply(b))?,
            _ => {
                let (base, exponent) = number.as_power();
                self.enter(base, exponent);
            }
        }
        Some(())
    }
}

impl Real {
    /// Whether the two are the same expression. `false` says nothing about their values.
    pub(crate) fn is_written_as(&self, other: &Self) -> bool {
        let mut pending = vec![(self, other)];
        for _ in 0..MAX_VISITS {
            let Some((a, b)) = pending.pop() else { return true };
            if a.address() == b.address() {
                continue;
            }
            if a.0.depth != b.0.depth || a.0.size != b.0.size || !a.kind().has_head_of(b.kind()) {
                return false;
            }
            let operands = [a, b].map(|number| number.kind().operands().into_iter().flatten());
            let [left, right] = operands;
            pending.extend(left.zip(right));
        }
        false
    }

    /// The fraction and the rest, if the number is written as their product.
    pub(super) fn as_multiple(&self) -> Option<(&BigRational, &Self)> {
        let Kind::Product(factor, rest) = self.kind() else { return None };
        Some((factor.as_fraction()?, rest))
    }

    /// The number as a base and an exponent. If that is no integer, the base is positive.
    pub(super) fn as_power(&self) -> (&Self, BigRational) {
        fn raised(number: &Real, by: BigRational) -> (&Real, BigRational) {
            match number.as_power() {
                (base, exponent) if by.is_integer() || !exponent.is_integer() => {
                    (base, fraction_product(&exponent, &by))
                }
                _ => (number, by),
            }
        }
        let whole = |value: i64| BigRational::from_integer(value.into());
        match self.kind() {
            Kind::Inverse(number) => raised(number, whole(-1)),
            Kind::Power(number, exponent) => raised(number, whole((*exponent).into())),
            Kind::Root(number, index) => raised(number, whole((*index).into()).recip()),
            Kind::Exp(power) => match power.as_multiple().map(|(by, rest)| (by, rest.kind())) {
                Some((by, Kind::Ln(base))) => (base, by.clone()),
                _ => (self, whole(1)),
            },
            _ => (self, whole(1)),
        }
    }

    /// `factor * self`, with one coefficient in front.
    pub(super) fn scaled(&self, factor: &BigRational) -> Self {
        match (self.as_fraction(), self.as_multiple()) {
            _ if factor.is_zero() => 0.into(),
            _ if factor.is_one() => self.clone(),
            (Some(value), _) => fraction_product(value, factor).into(),
            (_, Some((own, rest))) if size(own) + size(factor) <= MAX_COEFFICIENT_BITS => {
                rest.scaled(&fraction_product(own, factor))
            }
            _ => Self::new(Kind::Product(factor.clone().into(), self.clone())),
        }
    }

    /// The sum, if some terms of the two are alike.
    pub(super) fn sum_of_like_terms(&self, other: &Self) -> Option<Self> {
        let mut sum = Collection::new(BigRational::zero());
        let one = BigRational::one();
        sum.add(self, &one)?;
        sum.add(other, &one)?;
        if !sum.merged {
            return None;
        }
        let terms = sum.entries.iter().map(|(number, weight)| number.scaled(weight));
        let terms = terms.chain([sum.rational.into()]).filter(|term| !term.is_plainly_zero());
        Some(terms.reduce(|a, b| Self::new(Kind::Sum(a, b))).unwrap_or_else(|| 0.into()))
    }

    /// The product, if some factors of the two are powers of one base.
    pub(super) fn product_of_like_factors(&self, other: &Self) -> Option<Self> {
        let mut factors = Collection::new(BigRational::one());
        factors.multiply(self)?;
        factors.multiply(other)?;
        if !factors.merged {
            return None;
        }
        let mut product = Self::from(factors.rational);
        for (base, exponent) in &factors.entries {
            product = product.plain_product(&base.rational_power(exponent)?);
        }
        Some(product)
    }

    /// The power of a number that is positive unless the exponent is whole, and is not zero if
    /// the exponent is negative. `None` for a whole exponent past the limit.
    pub(super) fn rational_power(&self, exponent: &BigRational) -> Option<Self> {
        let short = |term: &BigInt| u32::try_from(term.abs()).ok().filter(|t| *t <= MAX_EXPONENT);
        match (short(exponent.numer()), short(exponent.denom())) {
            (Some(count), Some(index)) => {
                let root = self.positive_root(index);
                let base = if exponent.is_negative() { root.inverse_of_nonzero() } else { root };
                Some(base.unlimited_power(count))
            }
            _ if exponent.is_integer() => None,
            _ => Some(Self::new(Kind::Exp(Self::new(Kind::Ln(self.clone())).scaled(exponent)))),
        }
    }
}

impl Kind {
    /// Whether the two are the same but for their operands.
    fn has_head_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b))
            | (Self::Long(a), Self::Long(b))
            | (Self::SinOfPiTimes(a), Self::SinOfPiTimes(b)) => {
                a.numer() == b.numer() && a.denom() == b.denom()
            }
            (Self::Power(_, a), Self::Power(_, b)) | (Self::Root(_, a), Self::Root(_, b)) => a == b,
            (Self::Algebraic(a), Self::Algebraic(b)) => a.is_isolated_like(b),
            (Self::Terms(a), Self::Terms(b)) => std::ptr::eq(a, b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_terms_and_factors_leave_a_plain_fraction() {
        let gain = || (Real::pi() + Real::from(1)).sin() * Real::pi().atan();
        let difference = gain() * Real::from(6) + Real::from(-2) * (gain() * Real::from(3));
        assert!(difference.is_plainly_zero());
        let ratio = (gain() * Real::from(7)).checked_div(&gain()).unwrap();
        assert_eq!(ratio.as_integer(), Some(&7.into()));
    }

    #[test]
    fn the_root_of_a_square_is_not_its_negative_base() {
        let negative = Real::from(3) - Real::pi();
        let size = (&negative * &negative).sqrt().unwrap();
        assert!((size * negative).sign().unwrap().is_lt());
    }
}
