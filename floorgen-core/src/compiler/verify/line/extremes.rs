//! The exact extremes of a linear term plus a multiple of a floor, by Euclid's algorithm.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The least and the greatest value of `slope * n + weight * line(n)` on `range`.
pub fn extremes(slope: &BigInt, weight: &BigInt, line: &Line, range: &InputRange) -> InputRange {
    let line = line.starting_at(&range.first);
    let start = slope * &range.first;
    let first = &start - peak(-slope, -weight, line.clone(), range.width());
    InputRange { first, last: start + peak(slope.clone(), weight.clone(), line, range.width()) }
}

/// The least and the greatest value of `code(n) - exact(n)` on `range`.
pub fn errors(code: &Line, exact: &Line, range: &InputRange) -> InputRange {
    let InputRange { first, last } = extremes(&code.slope, &-&code.denominator, exact, range);
    let whole = |gap: BigInt| (gap + &code.offset).div_floor(&code.denominator);
    InputRange { first: whole(first), last: whole(last) }
}

/// The greatest value on `0..=last`.
///
/// Along one tread of the segment, the best input is the last if the slope is positive, and else
/// the first. Those inputs are again the floor of a line, in the number of the tread.
fn peak(mut slope: BigInt, mut weight: BigInt, mut line: Line, mut last: BigInt) -> BigInt {
    let mut base = BigInt::ZERO;
    let mut best = None;
    loop {
        budget::charge(16, line.denominator.bits(), 128);
        let Line { slope: rise, offset, denominator } = line;
        let (whole_rise, rise) = rise.div_mod_floor(&denominator);
        let (whole_offset, offset) = offset.div_mod_floor(&denominator);
        slope += &weight * whole_rise;
        base += &weight * whole_offset;
        let treads = (&rise * &last + &offset) / &denominator;
        let at_an_end = if slope.is_negative() {
            base.clone()
        } else {
            &base + &slope * &last + &weight * &treads
        };
        best = best.max(Some(at_an_end));
        if treads.is_zero() {
            return best.unwrap_or_default();
        }
        let mut offset = &denominator - offset - 1u8;
        if slope.is_negative() {
            offset += &rise;
            base += &weight;
        }
        line = Line { slope: denominator, offset, denominator: rise };
        (slope, weight, last) = (weight, slope, treads - 1u8);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extremes_are_those_of_brute_force() {
        let range = InputRange::new(-9, 23).unwrap();
        for seed in 0..4000i64 {
            let [slope, weight, rise, offset] =
                [7, 11, 13, 17].map(|prime| seed * (prime + 40) % (4 * prime + 1) - 2 * prime);
            let line = Line {
                slope: rise.into(),
                offset: offset.into(),
                denominator: (seed % 19 + 1).into(),
            };
            let values = || (-9..=23).map(|n: i64| line.at(&n.into()) * weight + slope * n);
            let expected =
                InputRange { first: values().min().unwrap(), last: values().max().unwrap() };
            assert_eq!(extremes(&slope.into(), &weight.into(), &line, &range), expected);
        }
    }
}
