//! Bounds that see how values depend on the same inputs.
//!
//! A value lies between two polynomials that are linear in each input. Such a polynomial is given
//! by its values at the corners of the inputs' ranges, and has its extremes there.
//!
//! This is the `const fn` copy of the affine forms in `floorgen-core`'s `range_analysis`.

use super::interval::Interval;
use super::ratio::Ratio;
use super::wide::Wide;

/// The bits after the point.
const POINT: u32 = 64;
const ONE: Wide = Wide::of(1 << POINT);

/// The two polynomials at each corner, in fixed point.
#[derive(Clone, Copy, Debug)]
pub struct CornerBounds<const CORNERS: usize> {
    corners: [Interval; CORNERS],
    /// The inputs that they depend on, as a set of bits.
    inputs: usize,
}

/// `floor(value * factor)`, for a value of up to 192 bits and a factor with terms of up to 64.
const fn scaled_down(value: Wide, factor: Ratio) -> Wide {
    let (high, low) = value.over(1 << 64);
    let high = high.times(factor.numerator);
    let shifted = Wide { high: high.high << 64 | high.low >> 64, low: high.low << 64, ..high };
    shifted.plus(Wide::of(low).times(factor.numerator)).over(factor.denominator).0
}

const fn fixed(range: Interval) -> Interval {
    range.times(ONE)
}

impl<const CORNERS: usize> CornerBounds<CORNERS> {
    pub const fn of_range(range: Interval) -> Self {
        Self { corners: [fixed(range); CORNERS], inputs: 0 }
    }

    /// That of an input, unless there are too many before it.
    pub const fn of_input(index: usize, range: Interval) -> Self {
        let mut found = Self::of_range(range);
        let mut corner = 0;
        while corner < CORNERS && 1 << index < CORNERS {
            let end = if corner >> index & 1 == 1 { range.last } else { range.first };
            found.corners[corner] = fixed(Interval::spanning(end, end));
            (found.inputs, corner) = (1 << index, corner + 1);
        }
        found
    }

    /// `self + factor * other`, unless the numbers are too long.
    pub const fn plus(mut self, factor: Ratio, other: &Self) -> Option<Self> {
        if factor.numerator.low >> 63 != 0
            || factor.denominator >> 64 != 0
            || (self.size() | other.size()) >> 60 != 0
        {
            return None;
        }
        let mut corner = 0;
        while corner < CORNERS {
            let own = &mut self.corners[corner];
            let Interval { first, last } = other.corners[corner];
            let (least, most) =
                if factor.numerator.negative { (last, first) } else { (first, last) };
            own.first = own.first.plus(scaled_down(least, factor));
            own.last = own.last.minus(scaled_down(most.negated(), factor));
            corner += 1;
        }
        self.inputs |= other.inputs;
        Some(self)
    }

    /// The bits above the lowest 128 that any of the numbers has.
    const fn size(&self) -> u128 {
        let (mut bits, mut corner) = (0, 0);
        while corner < CORNERS {
            bits |= self.corners[corner].first.high | self.corners[corner].last.high;
            corner += 1;
        }
        bits
    }

    /// The product, if the two depend on different inputs.
    pub const fn times(mut self, other: &Self) -> Option<Self> {
        if self.inputs & other.inputs != 0 || self.size() | other.size() != 0 {
            return None;
        }
        let mut corner = 0;
        while corner < CORNERS {
            let own = self.corners[corner];
            let factors = other.corners[corner];
            let Interval { first, last } = own.times(factors.first).hull(own.times(factors.last));
            self.corners[corner] = Interval {
                first: first.over(1 << POINT).0,
                last: last.negated().over(1 << POINT).0.negated(),
            };
            corner += 1;
        }
        self.inputs |= other.inputs;
        Some(self)
    }

    /// The integers of `range` that are within reach.
    pub const fn narrow(&self, range: Interval) -> Interval {
        let mut all = self.corners[0];
        let mut corner = 1;
        while corner < CORNERS {
            all = all.hull(self.corners[corner]);
            corner += 1;
        }
        Interval {
            first: range.first.max(all.first.negated().over(1 << POINT).0.negated()),
            last: range.last.min(all.last.over(1 << POINT).0),
        }
    }
}
