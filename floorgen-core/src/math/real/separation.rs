//! Proves an algebraic number zero by showing that it is too small to be anything else.
//!
//! Write the number as `U / L`, algebraic integers whose conjugates are at most `u` and `l` in
//! size, in a field of degree at most `D`. The product of the conjugates of `U` is an integer, so
//! the number is zero or at least `1 / (u^(D-1) l)` in size.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Kind, Node, Real, enclose::FIRST_LOOK_BITS};
use crate::support::budget;

/// Upper bounds on `log2 u` and `log2 l`.
#[derive(Clone, Copy)]
struct Heights {
    upper: u64,
    lower: u64,
}

#[derive(Default)]
struct Survey<'a> {
    heights: HashMap<*const Node, Heights>,
    /// Roots of fractions met so far: a rational multiple of one does not raise the degree again.
    radicals: Vec<(&'a BigRational, u32)>,
    /// Likewise the denominators `q` of sines of `p pi / q`, which all lie in one field.
    sine_denominators: Vec<u64>,
    degrees: Vec<u64>,
}

impl<'a> Survey<'a> {
    /// `None` if the number is not algebraic, or the bound is beyond all reach.
    fn measure(&mut self, number: &'a Real) -> Option<Heights> {
        if let Some(known) = self.heights.get(&number.address()) {
            return Some(*known);
        }
        budget::spend(2, 0, 0).ok()?;
        let (upper, lower) = match number.kind() {
            Kind::Rational(value) | Kind::Long(value) => {
                (value.numer().bits(), value.denom().bits())
            }
            Kind::Algebraic(value) => {
                let polynomial = value.polynomial();
                self.degrees.push(polynomial.degree() as u64);
                (polynomial.coefficient_bits() + 1, polynomial.coefficient_bits())
            }
            Kind::SinOfPiTimes(r) => {
                // The real part of the field of the 4q-th roots of unity has degree at most q.
                let denominator = r.denom().to_u64()?;
                if !self.sine_denominators.contains(&denominator) {
                    self.sine_denominators.push(denominator);
                    self.degrees.push(denominator);
                }
                (1, 1)
            }
            Kind::Sum(a, b) => {
                let (a, b) = (self.measure(a)?, self.measure(b)?);
                ((a.upper + b.lower).max(b.upper + a.lower) + 1, a.lower + b.lower)
            }
            Kind::Product(a, b) => {
                let (a, b) = (self.measure(a)?, self.measure(b)?);
                (a.upper + b.upper, a.lower + b.lower)
            }
            Kind::Inverse(a) => self.measure(a).map(|a| (a.lower, a.upper))?,
            Kind::Power(a, exponent) => {
                let a = self.measure(a)?;
                let exponent = u64::from(*exponent);
                (a.upper * exponent, a.lower * exponent)
            }
            Kind::Root(radicand, index) => {
                let radical = radicand.as_fraction().map(|value| (value, *index));
                let is_known = |(value, index): (&BigRational, u32)| {
                    let is_multiple = |known: &BigRational| {
                        Real::from(value / known).positive_root(index).as_fraction().is_some()
                    };
                    self.radicals
                        .iter()
                        .any(|(known, its_index)| *its_index == index && is_multiple(known))
                };
                if !radical.is_some_and(is_known) {
                    self.radicals.extend(radical);
                    self.degrees.push(u64::from(*index));
                }
                let a = self.measure(radicand)?;
                let index = u64::from(*index);
                ((a.upper + (index - 1) * a.lower).div_ceil(index), a.lower)
            }
            Kind::Pi
            | Kind::Terms(_)
            | Kind::Ln(_)
            | Kind::Exp(_)
            | Kind::Sin(_)
            | Kind::Atan(_) => return None,
        };
        let heights = (upper.max(lower) < 1 << 30).then_some(Heights { upper, lower })?;
        self.heights.insert(number.address(), heights);
        Some(heights)
    }
}

/// A `b` such that the number is zero or at least `2^-b` in size.
fn gap_bits(number: &Real) -> Option<u64> {
    let mut survey = Survey::default();
    let heights = survey.measure(number)?;
    let degree = survey.degrees.into_iter().try_fold(1, u64::checked_mul)?;
    (degree - 1).checked_mul(heights.upper)?.checked_add(heights.lower)
}

/// `true` only if the number is zero.
pub fn proves_zero(number: &Real) -> bool {
    if number.as_fraction().is_some() {
        return number.is_plainly_zero();
    }
    // An enclosure at b + 2 bits is at most 2^-(b+1) wide.
    let touches_zero = |bits| number.enclose(bits).is_ok_and(|found| found.contains_zero());
    touches_zero(FIRST_LOOK_BITS)
        && gap_bits(number)
            .is_some_and(|gap| gap <= number.precision_limit() && touches_zero(gap + 2))
}
