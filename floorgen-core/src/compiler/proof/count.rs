//! Counts the inputs at which two lines have different floors.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::math::integer::inequalities::Solutions;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The sum of the line's values on the range: the lattice points under it, counted by Euclid's
/// algorithm, which turns the triangle over at each step.
fn sum(line: &Line, range: &InputRange) -> BigInt {
    let Line { mut slope, mut offset, mut denominator } = line.starting_at(&range.first);
    let (mut count, mut total) = (range.width() + 1u8, BigInt::ZERO);
    while !count.is_zero() {
        budget::charge(12, count.bits(), denominator.bits());
        let (whole_slope, slope_rest) = slope.div_mod_floor(&denominator);
        let (whole_offset, offset_rest) = offset.div_mod_floor(&denominator);
        total += whole_slope * ((&count - 1u8) * &count / 2u8) + whole_offset * &count;
        (count, offset) = (&slope_rest * count + offset_rest).div_rem(&denominator);
        (slope, denominator) = (denominator, slope_rest);
    }
    total
}

/// Where the lines are a whole unit apart their floors differ. Where they are closer, and in one
/// order, the floors differ by 0 or 1, so the difference of the sums is the count.
pub fn differences(a: &Line, b: &Line, range: &InputRange) -> BigInt {
    let agreements = |high: &Line, low: &Line, strictly: bool| {
        let slope = &high.slope * &low.denominator - &low.slope * &high.denominator;
        let offset = &high.offset * &low.denominator - &low.offset * &high.denominator;
        let mut close = Solutions::default();
        close.require(slope.clone(), -&offset, strictly);
        close.require(-slope, offset - &high.denominator * &low.denominator, true);
        close
            .integers_in(range)
            .map_or(BigInt::ZERO, |part| part.width() + 1u8 - (sum(high, &part) - sum(low, &part)))
    };
    range.width() + 1u8 - agreements(a, b, false) - agreements(b, a, true)
}
