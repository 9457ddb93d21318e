//! Polynomials with rational coefficients, and bounds on them from their Bernstein coefficients.
//!
//! On `0..=1`, `3 u^2 - 2 u^3` has the Bernstein coefficients 0, 0, 1 and 1, so it lies in `0..=1`.
//! Intervals would give `-2..=3`. For a polynomial that is linear in each variable, the coefficients are
//! its values at the corners.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The most Bernstein coefficients that are found for one bound.
const MAX_COEFFICIENTS: usize = 256;

/// A product of variables, by their numbers in rising order.
pub type Monomial = Vec<usize>;

/// A polynomial with integer coefficients, none of which is zero.
pub type Terms = BTreeMap<Monomial, BigInt>;

/// `terms / denominator`, with a positive denominator.
#[derive(Clone)]
pub struct Polynomial {
    pub terms: Terms,
    pub denominator: BigInt,
}

fn add_term(terms: &mut Terms, monomial: &[usize], weight: BigInt) {
    budget::charge(2, weight.bits(), 64);
    let sum = terms.remove(monomial).unwrap_or_default() + weight;
    if !sum.is_zero() {
        terms.insert(monomial.to_vec(), sum);
    }
}

fn add_multiple(sum: &mut Terms, other: &Terms, factor: &BigInt) {
    for (monomial, weight) in other {
        add_term(sum, monomial, weight * factor);
    }
}

impl Polynomial {
    pub fn constant(value: &BigInt) -> Self {
        let mut terms = Terms::new();
        add_term(&mut terms, &[], value.clone());
        Self { terms, denominator: BigInt::one() }
    }

    pub fn variable(number: usize) -> Self {
        Self { terms: [(vec![number], BigInt::one())].into(), denominator: BigInt::one() }
    }

    pub fn degree(&self) -> usize {
        self.terms.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// `self + factor * other`.
    pub fn plus(&self, other: &Self, factor: &BigInt) -> Self {
        let common = gcd(&self.denominator, &other.denominator);
        let scale = &other.denominator / &common;
        let mut terms = Terms::new();
        add_multiple(&mut terms, &self.terms, &scale);
        add_multiple(&mut terms, &other.terms, &(factor * &self.denominator / common));
        Self { terms, denominator: &self.denominator * scale }.in_lowest_terms()
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut terms = Terms::new();
        for (a, left) in &self.terms {
            for (b, right) in &other.terms {
                let mut monomial = [&a[..], b].concat();
                monomial.sort_unstable();
                add_term(&mut terms, &monomial, left * right);
            }
        }
        Self { terms, denominator: &self.denominator * &other.denominator }.in_lowest_terms()
    }

    pub fn over(self, divisor: &BigInt) -> Self {
        Self { denominator: self.denominator * divisor, ..self }.in_lowest_terms()
    }

    fn in_lowest_terms(mut self) -> Self {
        let mut common = self.denominator.clone();
        for weight in self.terms.values() {
            if common.is_one() {
                return self;
            }
            common = gcd(&common, weight);
        }
        self.terms.values_mut().for_each(|weight| *weight /= &common);
        Self { denominator: self.denominator / common, ..self }
    }
}

/// The range of a monomial by intervals, given that of each variable.
pub fn monomial_range(monomial: &[usize], variables: &[InputRange]) -> InputRange {
    match monomial {
        [] => InputRange::single(&BigInt::one()),
        [only] => variables[*only].clone(),
        [a, b, rest @ ..] if a == b => {
            let size = variables[*a].magnitudes();
            size.times(&size).times(&monomial_range(rest, variables))
        }
        [first, rest @ ..] => variables[*first].times(&monomial_range(rest, variables)),
    }
}

/// A range that holds the polynomial wherever each variable is an integer in its range.
pub fn range(terms: &Terms, variables: &[InputRange]) -> InputRange {
    range_within(terms, variables, MAX_COEFFICIENTS)
}

fn range_within(terms: &Terms, variables: &[InputRange], effort: usize) -> InputRange {
    let by_intervals = terms.iter().fold(InputRange::zero(), |sum, (monomial, weight)| {
        budget::charge(4, weight.bits(), 64);
        sum.plus(&monomial_range(monomial, variables).mapped(weight, &BigInt::ZERO))
    });
    let Some(variable) =
        terms.keys().find(|monomial| monomial.len() > 1).map(|monomial| monomial[0])
    else {
        return by_intervals;
    };
    let powers = in_powers_of(terms, variable, &variables[variable]);
    if effort < powers.len() {
        return by_intervals;
    }
    // The coefficient `j` is the sum of `C(j, i) / C(n, i)` times that of `u^i`. Here all are times `n!`.
    let degree = powers.len() - 1;
    let factorial = |count: usize| (1..=count).map(BigInt::from).product::<BigInt>();
    let coefficient = |j: usize| {
        let mut sum = Terms::new();
        for (i, power) in powers.iter().enumerate().take(j + 1) {
            add_multiple(
                &mut sum,
                power,
                &(factorial(j) * factorial(degree - i) / factorial(j - i)),
            );
        }
        range_within(&sum, variables, effort / powers.len())
    };
    let hull = (1..=degree).fold(coefficient(0), |hull, j| hull.hull(&coefficient(j)));
    let found = hull.divided_inwards(&factorial(degree));
    found.and_then(|found| found.intersection(&by_intervals)).unwrap_or(by_intervals)
}

/// The coefficient of each power of `u`, where the variable is `first + u * width`.
fn in_powers_of(terms: &Terms, variable: usize, range: &InputRange) -> Vec<Terms> {
    let mut powers = Vec::new();
    for (monomial, weight) in terms {
        let rest: Monomial = monomial.iter().copied().filter(|other| *other != variable).collect();
        let mut binomial = vec![weight.clone()];
        for _ in rest.len()..monomial.len() {
            let lower = binomial.iter().map(|weight| weight * &range.first).chain([BigInt::ZERO]);
            let higher = std::iter::once(BigInt::ZERO)
                .chain(binomial.iter().map(|weight| weight * range.width()));
            binomial = lower.zip(higher).map(|(a, b)| a + b).collect();
        }
        powers.resize(powers.len().max(binomial.len()), Terms::new());
        for (power, weight) in powers.iter_mut().zip(binomial) {
            add_term(power, &rest, weight);
        }
    }
    powers
}
