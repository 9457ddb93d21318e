//! Rational functions in numbered atoms, with algebraic coefficients.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Real, separation};
use crate::support::budget;

/// The most pairs of terms in one product. Past it the search for an identity gives up.
const MAX_PAIRS: usize = 1024;

/// The deepest coefficient. Past it likewise.
const MAX_DEPTH: usize = 400;

/// The exponent of each atom. Only positive atoms have exponents that are not integers.
pub type Monomial = BTreeMap<usize, BigRational>;

/// The coefficient of each monomial.
#[derive(Clone)]
pub struct Terms(pub BTreeMap<Monomial, Real>);

impl Terms {
    fn single(monomial: Monomial, coefficient: Real) -> Self {
        let mut terms = Self(BTreeMap::new());
        terms.insert(monomial, coefficient);
        terms
    }

    fn insert(&mut self, monomial: Monomial, coefficient: Real) {
        let sum = self.0.remove(&monomial).map_or(coefficient.clone(), |old| old + coefficient);
        if !separation::proves_zero(&sum) {
            self.0.insert(monomial, sum);
        }
    }

    fn plus(mut self, other: Self) -> Self {
        for (monomial, coefficient) in other.0 {
            self.insert(monomial, coefficient);
        }
        self
    }

    fn times(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MAX_PAIRS {
            return None;
        }
        let mut product = Self(BTreeMap::new());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let atoms = (left.len() + right.len()) as u64;
                budget::spend(160 + 160 * atoms, a.0.size, b.0.size).ok()?;
                let mut monomial = left.clone();
                for (atom, exponent) in right {
                    *monomial.entry(*atom).or_insert_with(BigRational::zero) += exponent;
                }
                monomial.retain(|_, exponent| !exponent.is_zero());
                product.insert(monomial, a * b);
            }
            if product.0.values().any(|c| c.depth() > MAX_DEPTH || c.0.size > 1 << 14) {
                return None;
            }
        }
        Some(product)
    }

    /// The one term, if there is just one.
    pub fn as_single(&self) -> Option<(&Monomial, &Real)> {
        self.0.first_key_value().filter(|_| self.0.len() == 1)
    }

    /// The inverse of the first or the last term.
    fn inverse_of((monomial, coefficient): (&Monomial, &Real)) -> Option<Self> {
        let inverse = monomial.iter().map(|(atom, exponent)| (*atom, -exponent)).collect();
        Some(Self::single(inverse, Real::from(1).checked_div(coefficient).ok()?))
    }

    /// `self / divisor`, if that is a single term.
    fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        if self.0.len() != divisor.0.len() {
            return None;
        }
        let inverse = Self::inverse_of(divisor.0.first_key_value()?)?;
        let negated = divisor.times(&Self::single(Monomial::new(), (-1).into()))?;
        self.0.iter().find_map(|(monomial, coefficient)| {
            let guess = Self::single(monomial.clone(), coefficient.clone()).times(&inverse)?;
            guess.times(&negated)?.plus(self.clone()).0.is_empty().then_some(guess)
        })
    }
}

/// `numerator / denominator`, where a missing denominator is 1. Its value is never zero.
#[derive(Clone)]
pub struct Quotient {
    numerator: Terms,
    denominator: Option<Terms>,
}

impl Quotient {
    pub fn term(monomial: Monomial, coefficient: Real) -> Self {
        Self { numerator: Terms::single(monomial, coefficient), denominator: None }
    }

    pub fn constant(value: impl Into<Real>) -> Self {
        Self::term(Monomial::new(), value.into())
    }

    pub fn atom(index: usize) -> Self {
        Self::term([(index, BigRational::one())].into(), 1.into())
    }

    fn new(numerator: Terms, denominator: Option<Terms>) -> Self {
        match denominator.as_ref().and_then(|divisor| numerator.exact_quotient(divisor)) {
            Some(numerator) => Self { numerator, denominator: None },
            None => {
                Self { denominator: denominator.filter(|_| !numerator.0.is_empty()), numerator }
            }
        }
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.0.is_empty()
    }

    /// The terms, if there is no denominator.
    pub fn as_terms(&self) -> Option<&Terms> {
        self.denominator.is_none().then_some(&self.numerator)
    }

    fn over_both(&self, other: &Self, numerator: Terms) -> Option<Self> {
        let denominator = match (&self.denominator, &other.denominator) {
            (Some(a), Some(b)) => Some(a.times(b)?),
            (a, b) => a.clone().or_else(|| b.clone()),
        };
        Some(Self::new(numerator, denominator))
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (&self.denominator, &other.denominator) {
            if let Some(factor) = a.exact_quotient(b) {
                let numerator = other.numerator.times(&factor)?.plus(self.numerator.clone());
                return Some(Self::new(numerator, Some(a.clone())));
            }
        }
        let expand = |a: &Self, b: &Self| match &b.denominator {
            Some(denominator) => a.numerator.times(denominator),
            None => Some(a.numerator.clone()),
        };
        self.over_both(other, expand(self, other)?.plus(expand(other, self)?))
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        self.plus(&other.scaled(-1)?)
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        self.over_both(other, self.numerator.times(&other.numerator)?)
    }

    pub fn scaled(&self, factor: impl Into<Real>) -> Option<Self> {
        self.times(&Self::constant(factor))
    }

    /// The inverse of a quotient whose value is not zero.
    pub fn inverse(&self) -> Option<Self> {
        let one = || Terms::single(Monomial::new(), 1.into());
        let numerator = self.denominator.clone().unwrap_or_else(one);
        Some(match self.numerator.as_single() {
            Some(term) => Self::new(numerator.times(&Terms::inverse_of(term)?)?, None),
            None => Self::new(numerator, Some(self.numerator.clone())),
        })
    }

    /// The power by a positive exponent.
    pub fn power(&self, exponent: u32) -> Option<Self> {
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.times(&power)?;
            if exponent >> bit & 1 == 1 { square.times(self) } else { Some(square) }
        })
    }
}
