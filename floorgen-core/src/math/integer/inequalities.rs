//! The solutions of linear inequalities in one unknown, without a gcd.

use std::cmp::Ordering;
use std::ops::Bound;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;

use crate::math::integer::number::ratio;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// An end of an interval: `numerator / denominator`, with a positive denominator.
#[derive(Clone, Debug)]
pub struct End {
    pub numerator: BigInt,
    pub denominator: BigInt,
    pub open: bool,
}

impl End {
    fn compare(&self, other: &Self) -> Ordering {
        budget::charge(2, self.numerator.bits(), other.denominator.bits());
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }

    pub fn value(&self) -> BigRational {
        ratio(self.numerator.clone(), self.denominator.clone())
    }

    fn bound(&self) -> Bound<BigRational> {
        if self.open { Bound::Excluded(self.value()) } else { Bound::Included(self.value()) }
    }
}

/// An interval of rationals. The default is all of them.
#[derive(Clone, Debug, Default)]
pub struct Solutions {
    pub low: Option<End>,
    pub high: Option<End>,
    contradicted: bool,
}

/// The integers from the first to the last, where `None` is no limit.
pub type Integers = (Option<BigInt>, Option<BigInt>);

impl Solutions {
    /// Keeps the `t` with `factor * t >= least`, or `>` if `open`. Says whether an end moved.
    pub fn require(&mut self, factor: BigInt, least: BigInt, open: bool) -> bool {
        let (slot, end, tighter) = match factor.sign() {
            Sign::NoSign => {
                self.contradicted |=
                    least.sign() == Sign::Plus || (open && least.sign() == Sign::NoSign);
                return false;
            }
            Sign::Plus => (
                &mut self.low,
                End { numerator: least, denominator: factor, open },
                Ordering::Greater,
            ),
            Sign::Minus => (
                &mut self.high,
                End { numerator: -least, denominator: -factor, open },
                Ordering::Less,
            ),
        };
        let moves = slot.as_ref().is_none_or(|old| match end.compare(old) {
            Ordering::Equal => open && !old.open,
            order => order == tighter,
        });
        if moves {
            *slot = Some(end);
        }
        moves
    }

    pub fn is_empty(&self) -> bool {
        self.contradicted
            || self.low.as_ref().zip(self.high.as_ref()).is_some_and(|(low, high)| {
                match low.compare(high) {
                    Ordering::Equal => low.open || high.open,
                    order => order.is_gt(),
                }
            })
    }

    pub fn ends(&self) -> Option<(Bound<BigRational>, Bound<BigRational>)> {
        let bound = |end: &Option<End>| end.as_ref().map_or(Bound::Unbounded, End::bound);
        (!self.is_empty()).then(|| (bound(&self.low), bound(&self.high)))
    }

    /// The integers `m` with `m / 2^shift` in the interval, if there are any.
    pub fn scaled(&self, shift: u64) -> Option<Integers> {
        let first = self.low.as_ref().map(|end| {
            ((&end.numerator << shift) - u8::from(!end.open)).div_floor(&end.denominator) + 1u8
        });
        let last = self.high.as_ref().map(|end| {
            ((&end.numerator << shift) - u8::from(end.open)).div_floor(&end.denominator)
        });
        let crossed = first.as_ref().zip(last.as_ref()).is_some_and(|(first, last)| first > last);
        (!self.contradicted && !crossed).then_some((first, last))
    }

    /// The inputs of `range` that are in the interval.
    pub fn integers_in(&self, range: &InputRange) -> Option<InputRange> {
        let (first, last) = self.scaled(0)?;
        let first = first.unwrap_or_else(|| range.first.clone());
        InputRange::between(first, last.unwrap_or_else(|| range.last.clone()))?.intersection(range)
    }

    /// The least shift at which the interval holds some `m / 2^shift`.
    pub fn least_shift(&self) -> Option<u64> {
        // Two different ends are at least 1 / (product of the denominators) apart.
        let enough = self.low.iter().chain(&self.high).map(|end| end.denominator.bits()).sum();
        let (Some(first), Some(last)) = self.scaled(enough)? else { return Some(0) };
        // The highest bit in which first - 1 and last differ marks the roundest number between.
        let differing: BigInt = (first - 1u8) ^ last;
        Some(if differing.sign() == Sign::Minus {
            0
        } else {
            enough.saturating_sub(differing.bits() - 1)
        })
    }
}

/// The one of `integers` that is nearest to `target`.
pub fn nearest((first, last): &Integers, target: BigInt) -> BigInt {
    let raised = first.clone().map_or(target.clone(), |first| first.max(target));
    last.clone().map_or(raised.clone(), |last| last.min(raised))
}
