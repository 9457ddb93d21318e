//! Finds an interval around each root, from left to right, by Sturm's theorem.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use super::root::Bracket;
use super::{Algebraic, Polynomial};
use crate::math::integer::number::power_of_two;
use crate::support::budget;
use crate::support::error::{Error, Result};

/// The Sturm sequence of a polynomial's square-free part.
struct Sturm {
    square_free: Arc<Polynomial>,
    sequence: Vec<Polynomial>,
}

impl Sturm {
    fn of(polynomial: &Polynomial) -> Self {
        let sequence = polynomial.remainder_sequence(&polynomial.derivative());
        match sequence.last().filter(|repeated| repeated.degree() > 0) {
            Some(repeated) => Self::of(&polynomial.without(repeated)),
            None => Self { square_free: Arc::new(polynomial.clone()), sequence },
        }
    }

    /// The sign changes along the sequence. They fall by one on reaching each root.
    fn changes(&self, numerator: &BigInt, denominator: &BigInt) -> usize {
        let signs = self.sequence.iter().map(|p| p.scaled_value(numerator, denominator).sign());
        let signs: Vec<Sign> = signs.filter(|sign| *sign != Sign::NoSign).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    fn is_root(&self, numerator: &BigInt, denominator: &BigInt) -> bool {
        self.square_free.scaled_value(numerator, denominator).is_zero()
    }

    fn with_changes(&self, bracket: Bracket) -> (Bracket, [usize; 2]) {
        let changes =
            [&bracket.low, &bracket.high].map(|end| self.changes(end, &bracket.denominator));
        (bracket, changes)
    }

    /// The roots above the low end and up to the high end, each isolated when it is asked for.
    fn roots_in(self, start: (Bracket, [usize; 2])) -> impl Iterator<Item = Algebraic> {
        let mut pending = vec![start];
        std::iter::from_fn(move || {
            loop {
                let (mut bracket, [at_low, at_high]) = pending.pop()?;
                if at_low == at_high {
                    continue;
                }
                if at_low == at_high + 1 {
                    if self.is_root(&bracket.high, &bracket.denominator) {
                        bracket.low.clone_from(&bracket.high);
                    }
                    if bracket.low == bracket.high
                        || !self.is_root(&bracket.low, &bracket.denominator)
                    {
                        return Some(Algebraic::new(self.square_free.clone(), bracket));
                    }
                }
                let (lower, upper) = (bracket.part(&0.into(), 1), bracket.part(&1.into(), 1));
                let at_middle = self.changes(&lower.high, &lower.denominator);
                pending.extend([(upper, [at_middle, at_high]), (lower, [at_low, at_middle])]);
            }
        })
    }
}

impl Polynomial {
    /// A power of two above the size of every root: twice the largest `|c_i / c_d|^(1 / (d - i))`.
    fn root_bound(&self) -> BigInt {
        let mut from_top = self.coefficients().iter().rev().map(BigInt::bits);
        let lead = from_top.next().unwrap_or(0);
        let exponents =
            from_top.zip(1..).map(|(bits, i)| (bits + 1).saturating_sub(lead).div_ceil(i));
        power_of_two(exponents.max().unwrap_or(0) + 1)
    }

    fn roots_above(&self, low: BigInt) -> impl Iterator<Item = Algebraic> + use<> {
        let high = self.root_bound().max(low.clone());
        let sturm = Sturm::of(self);
        let start = sturm.with_changes(Bracket { low, high, denominator: 1.into() });
        sturm.roots_in(start)
    }

    /// The distinct real roots, in rising order. The zero polynomial is given none.
    ///
    /// It costs one Sturm sequence, and a bisection for each bit that tells two roots apart.
    /// [`Algebraic`] has an example.
    #[must_use]
    pub fn real_roots(&self) -> Vec<Algebraic> {
        self.roots_above(-self.root_bound()).collect()
    }

    pub(super) fn first_root_after(&self, time: &Algebraic) -> Option<Algebraic> {
        let Bracket { low, denominator, .. } = time.bracket().clone();
        let start = num_integer::Integer::div_floor(&low, &denominator);
        self.roots_above(start).find(|root| root > time)
    }

    /// The one distinct root from `low` to `high`, both included.
    pub(crate) fn only_root(&self, low: &BigRational, high: &BigRational) -> Result<Algebraic> {
        if low > high {
            return Err(Error::domain(format!("the bounds are reversed; write {high}, {low}")));
        }
        let sturm = Sturm::of(self);
        budget::check()?;
        let (bracket, changes) = sturm.with_changes(Bracket::between(low, high));
        let starts_on_root = sturm.is_root(low.numer(), low.denom());
        let count = changes[0] - changes[1] + usize::from(starts_on_root);
        if count != 1 {
            let fix = if count == 0 { "widen or move the bounds" } else { "narrow the bounds" };
            let count = if count == 0 { "no root".to_owned() } else { format!("{count} roots") };
            return Err(Error::domain(format!(
                "the polynomial has {count} between {low} and {high}; {fix} to hold exactly one"
            )));
        }
        Ok(sturm.roots_in((bracket, changes)).next().unwrap_or_else(|| low.clone().into()))
    }
}
