//! Bounds the values of conditions, choices and bits, and plans their steps.

use super::guarded::Guarded;
use super::interval::Interval;
use super::steps::{Choice, Pair, Test};
use super::value::{Value, samples};
use super::wide::Wide;

const fn truth(holds: bool) -> Wide {
    Wide::of(holds as u128)
}

impl<const CORNERS: usize> Value<CORNERS> {
    /// Its range, to be narrowed inside an arm.
    pub const fn guarded(&self) -> Guarded {
        Guarded(self.range)
    }

    /// Whether a value is under zero.
    pub const fn negative(a: &Self) -> (Self, Test) {
        let range =
            Interval { first: truth(a.range.last.negative), last: truth(a.range.first.negative) };
        let step = if range.is_single() {
            Test::Known(range.first.low)
        } else {
            Test::Negative(a.range.lane())
        };
        (
            Self::new(range, None, samples!(|corner| truth(a.samples[corner].negative), step, [a])),
            step,
        )
    }

    /// Whether a value is zero.
    pub const fn zero(a: &Self) -> (Self, Test) {
        let sizes = a.range.magnitudes();
        let range =
            Interval { first: truth(sizes.last.is_zero()), last: truth(sizes.first.is_zero()) };
        let step = if range.is_single() {
            Test::Known(range.first.low)
        } else {
            Test::Zero(a.range.lane())
        };
        (
            Self::new(
                range,
                None,
                samples!(|corner| truth(a.samples[corner].is_zero()), step, [a]),
            ),
            step,
        )
    }

    /// The second if the first is 1, and else the third. `arms` are their ranges where they are chosen.
    pub const fn select([condition, a, b]: [&Self; 3], arms: [Guarded; 2]) -> (Self, Choice) {
        let range = match (condition.range.first.is_zero(), condition.range.last.is_zero()) {
            (false, _) => arms[0].0,
            (_, true) => arms[1].0,
            _ => arms[0].0.hull(arms[1].0),
        };
        let step = Choice(range.lane());
        let samples = samples!(
            |corner| if condition.samples[corner].is_zero() { b } else { a }.samples[corner],
            step,
            [condition, a, b]
        );
        (Self::new(range, None, samples).with_bits(a.bits | b.bits), step)
    }

    /// A value and a constant mask.
    pub const fn and(a: &Self, mask: &Self) -> (Self, Pair) {
        let bits = mask.range.first;
        let range = match (a.range.first.negative, bits.negative) {
            (true, true) => {
                Interval { first: a.range.first.plus(bits).plus(Wide::of(1)), last: a.range.last }
            }
            (true, false) => Interval { first: Wide::of(0), last: bits },
            (false, true) => Interval { first: Wide::of(0), last: a.range.last },
            (false, false) => Interval { first: Wide::of(0), last: bits.min(a.range.last) },
        };
        let step = Pair::And(range.lane());
        (
            Self::new(range, None, samples!(|corner| a.samples[corner].and(bits), step, [a, mask]))
                .with_bits(a.bits & mask.bits),
            step,
        )
    }

    /// `|` of two values, which must have no bit in common.
    pub const fn or(a: &Self, b: &Self) -> (Self, Pair) {
        assert!(
            a.bits & b.bits == 0,
            "floorgen: `|` is for parts that share no bit, and these may; mask them with `&`, or add them with `+`"
        );
        let range = a.range.plus(b.range);
        let step = Pair::Or(range.lane());
        (
            Self::new(
                range,
                None,
                samples!(|corner| a.samples[corner].plus(b.samples[corner]), step, [a, b]),
            )
            .with_bits(a.bits | b.bits),
            step,
        )
    }
}
