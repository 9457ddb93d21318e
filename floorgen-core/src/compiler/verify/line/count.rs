//! Counts the inputs at which the floors of two lines are too far apart.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::math::integer::inequalities::Solutions;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The sum of the line's values on the range: the lattice points under it, counted by Euclid's
/// algorithm, which turns the triangle over at each step.
pub fn sum(line: &Line, range: &InputRange) -> BigInt {
    let Line { mut slope, mut offset, mut denominator } = line.starting_at(&range.first);
    let mut count = range.width() + 1u8;
    let mut total = BigInt::ZERO;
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

/// The inputs at which `a` is at least `lead` above `b`.
///
/// Where the real lines are that far apart, so are the floors. Where they fall short by less than
/// 1, the floors do by 0 or 1, so the difference of the sums is a count.
fn at_least(a: &Line, b: &Line, lead: &BigInt, range: &InputRange) -> BigInt {
    let b = b.raised(lead);
    let slope = &a.slope * &b.denominator - &b.slope * &a.denominator;
    let offset = &a.offset * &b.denominator - &b.offset * &a.denominator;
    let (mut above, mut close) = (Solutions::default(), Solutions::default());
    above.require(slope.clone(), -&offset, false);
    close.require(-&slope, offset.clone(), true);
    close.require(slope, -offset - &a.denominator * &b.denominator, true);
    let size = |part: &InputRange| part.width() + 1u8;
    above.integers_in(range).as_ref().map_or(BigInt::ZERO, size)
        + close
            .integers_in(range)
            .map_or(BigInt::ZERO, |part| size(&part) - (sum(&b, &part) - sum(a, &part)))
}

/// The inputs at which `code` less `exact` is outside `tolerance`.
pub fn outside(code: &Line, exact: &Line, tolerance: &InputRange, range: &InputRange) -> BigInt {
    at_least(code, exact, &(&tolerance.last + 1u8), range)
        + at_least(exact, code, &(1u8 - &tolerance.first), range)
}
