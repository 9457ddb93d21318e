//! Polynomials with integer coefficients.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::math::integer::number::gcd;
use crate::support::budget;

/// A polynomial with integer coefficients. References to them add, subtract and multiply.
///
/// ```
/// use floorgen_core::algebraic::Polynomial;
///
/// let (a, b) = (Polynomial::new([1, 1]), Polynomial::new([-1, 1]));
/// assert_eq!(&a * &b, Polynomial::new([-1, 0, 1]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial(Vec<BigInt>);

impl Polynomial {
    /// The polynomial with these coefficients, the constant first.
    pub fn new(coefficients: impl IntoIterator<Item = impl Into<BigInt>>) -> Self {
        let mut coefficients: Vec<BigInt> = coefficients.into_iter().map(Into::into).collect();
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The coefficients, the constant first, with no zero at the end.
    #[must_use]
    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(power, c)| c * power))
    }

    /// The degree, taken as 0 for the zero polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn coefficient_bits(&self) -> u64 {
        self.0.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The value at `numerator / denominator`, times `denominator^degree`.
    pub(super) fn scaled_value(&self, numerator: &BigInt, denominator: &BigInt) -> BigInt {
        let twos = denominator.trailing_zeros().unwrap_or(0);
        let odd_part = denominator >> twos;
        let mut value = BigInt::ZERO;
        let mut odd_power = BigInt::one();
        let mut shift = 0;
        for coefficient in self.0.iter().rev() {
            budget::charge(3, value.bits().max(coefficient.bits()), numerator.bits());
            value = value * numerator + ((coefficient * &odd_power) << shift);
            odd_power *= &odd_part;
            shift += twos;
        }
        value
    }

    /// The value at `numerator / denominator` times `2^bits`, roughly, but with the right sign.
    ///
    /// The exact value has `degree` times the digits of the point, and is needed only near a root.
    pub(super) fn rough_value(
        &self,
        numerator: &BigInt,
        denominator: &BigInt,
        bits: u64,
    ) -> BigInt {
        // Each step truncates by less than 1, and multiplies the earlier errors by the point.
        let point_bits = (numerator.bits() + 1).saturating_sub(denominator.bits());
        let error_bits = (point_bits + 1) * self.0.len() as u64;
        let step = |value: BigInt, c: &BigInt| {
            budget::charge(3, value.bits(), numerator.bits());
            value * numerator / denominator + (c << (bits + error_bits))
        };
        let value = self.0.iter().rev().fold(BigInt::ZERO, step);
        if value.bits() > error_bits + 1 {
            value >> error_bits
        } else {
            self.scaled_value(numerator, denominator).signum()
        }
    }

    fn leading_size(&self) -> BigInt {
        self.0.last().map_or_else(BigInt::one, Signed::abs)
    }

    /// Quotient and remainder of `|lead|^(d + 1) self` by `divisor`, where `lead` is the divisor's
    /// leading coefficient and `d` the difference of the degrees. Both are integral.
    fn pseudo_divide(&self, divisor: &Self) -> (Self, Self) {
        let lead = divisor.leading_size();
        let degree = divisor.degree();
        let mut quotient = Vec::new();
        let mut rest = self.0.clone();
        while rest.len() > degree {
            let top = rest.pop().unwrap_or_default() * divisor.0[degree].signum();
            budget::charge(3 * rest.len() as u64, top.bits(), lead.bits());
            rest.iter_mut().chain(&mut quotient).for_each(|c| *c *= &lead);
            let offset = rest.len() - degree;
            for (c, d) in rest[offset..].iter_mut().zip(&divisor.0) {
                *c -= &top * d;
            }
            quotient.push(top);
        }
        (Self::new(quotient.into_iter().rev()), Self::new(rest))
    }

    /// `self`, `other`, and then positive multiples of the negated remainders, down to a gcd.
    /// `other` must not have the higher degree. Subresultant scaling keeps the coefficients short.
    pub(super) fn remainder_sequence(&self, other: &Self) -> Vec<Self> {
        let mut sequence = vec![self.clone()];
        let mut next = other.clone();
        let (mut lead, mut scale) = (BigInt::one(), BigInt::one());
        while !next.0.is_empty() {
            let last = &sequence[sequence.len() - 1];
            let drop = last.degree() - next.degree();
            let divisor = -(lead * num_traits::pow(scale.clone(), drop));
            let rest = Self::new(last.pseudo_divide(&next).1.0.iter().map(|c| c / &divisor));
            lead = next.leading_size();
            scale = &scale * num_traits::pow(lead.clone(), drop) / num_traits::pow(scale, drop);
            sequence.push(std::mem::replace(&mut next, rest));
        }
        sequence
    }

    /// Some multiple of the greatest common divisor.
    pub(super) fn gcd(&self, other: &Self) -> Self {
        let (a, b) = if self.degree() >= other.degree() { (self, other) } else { (other, self) };
        a.remainder_sequence(b).pop().unwrap_or_else(|| a.clone())
    }

    /// The quotient by a divisor, with no common factor left in its coefficients.
    pub(super) fn without(&self, divisor: &Self) -> Self {
        self.pseudo_divide(&divisor.primitive()).0.primitive()
    }

    fn primitive(&self) -> Self {
        let content = self.0.iter().fold(BigInt::ZERO, |content, c| gcd(&content, c));
        Self::new(self.0.iter().map(|c| c / &content))
    }

    fn zip_with(&self, other: &Self, combine: fn(&BigInt, &BigInt) -> BigInt) -> Polynomial {
        let zero = BigInt::ZERO;
        let at = |i| combine(self.0.get(i).unwrap_or(&zero), other.0.get(i).unwrap_or(&zero));
        Self::new((0..self.0.len().max(other.0.len())).map(at))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        self.zip_with(other, |a, b| a + b)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self.zip_with(other, |a, b| a - b)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![BigInt::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (sum, b) in product[i..].iter_mut().zip(&other.0) {
                *sum += a * b;
            }
        }
        Polynomial::new(product)
    }
}

/// Prints it in the variable `t`.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.first().unwrap_or(&BigInt::ZERO))?;
        let mut terms = self.0.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero());
        terms.try_for_each(|(power, c)| write!(f, " + {c} * t^{power}"))
    }
}
