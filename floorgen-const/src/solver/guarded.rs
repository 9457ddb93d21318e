//! The range of a value inside an arm of a choice.
//!
//! Each method says one more thing that is true of the value there. Where that would leave no value at
//! all, the arm is never taken, and the range stays as it is.

use super::interval::Interval;
use super::ratio::{Ratio, Rounding};
use super::segment::DigitalSegment;
use super::wide::Wide;

/// What a condition says of a value's sign.
#[derive(Clone, Copy, Debug)]
pub enum Sign {
    /// It is under zero.
    Negative,
    /// It is not.
    NotNegative,
    /// It is zero.
    Zero,
    /// It is not.
    NotZero,
}

/// A range that holds a value wherever an arm is taken.
#[derive(Clone, Copy, Debug)]
pub struct Guarded(pub(super) Interval);

impl Guarded {
    const fn within(self, first: Wide, last: Wide) -> Self {
        let range = Interval { first: self.0.first.max(first), last: self.0.last.min(last) };
        if range.last.is_below(range.first) { self } else { Self(range) }
    }

    const fn and(self, range: Interval) -> Self {
        self.within(range.first, range.last)
    }

    /// It has this sign.
    pub const fn with_sign(self, sign: Sign) -> Self {
        let Interval { first, last } = self.0;
        match sign {
            Sign::Negative => self.within(first, Wide::new(true, 1)),
            Sign::NotNegative => self.within(Wide::of(0), last),
            Sign::Zero => self.within(Wide::of(0), Wide::of(0)),
            Sign::NotZero => self.within(
                first.plus(Wide::of(first.is_zero() as u128)),
                last.minus(Wide::of(last.is_zero() as u128)),
            ),
        }
    }

    /// `weight * self + constant` is `sum`.
    pub const fn as_term_of(self, sum: Self, weight: Ratio, constant: Ratio) -> Self {
        let (weight, constant) = (weight.integer(), constant.integer());
        if weight.is_zero() || weight.low >> 64 != 0 {
            return self;
        }
        let Interval { first, last } =
            Interval { first: sum.0.first.minus(constant), last: sum.0.last.minus(constant) };
        let (first, last) =
            if weight.negative { (last.negated(), first.negated()) } else { (first, last) };
        self.within(first.negated().over(weight.low).0.negated(), last.over(weight.low).0)
    }

    /// It is this sum.
    pub const fn as_sum<const N: usize>(
        self,
        terms: [Self; N],
        weights: [Ratio; N],
        constant: Ratio,
    ) -> Self {
        let mut range = Interval::spanning(constant.integer(), constant.integer());
        let mut place = 0;
        while place < N {
            range = range.plus(terms[place].0.times(weights[place].integer()));
            place += 1;
        }
        self.and(range)
    }

    /// It is this rounded line.
    pub const fn as_line(
        self,
        operand: Self,
        rounding: Rounding,
        slope: Ratio,
        offset: Ratio,
    ) -> Self {
        let Interval { first, last } = operand.0;
        self.and(
            DigitalSegment::new(rounding, slope, offset, Ratio::whole(first), Ratio::whole(last))
                .values(),
        )
    }

    /// It is a remainder of this value.
    pub const fn as_remainder(self, operand: Self) -> Self {
        if operand.0.first.negative { self } else { self.within(Wide::of(0), operand.0.last) }
    }

    /// It is this product.
    pub const fn as_product(self, a: Self, b: Self) -> Self {
        self.and(a.0.times(b.0.first).hull(a.0.times(b.0.last)))
    }

    /// It is one of these two.
    pub const fn as_either(self, a: Self, b: Self) -> Self {
        self.and(a.0.hull(b.0))
    }
}
