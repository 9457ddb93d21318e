//! Without a multiplier: an estimate by shifts and adds, corrected by its remainder.

use super::digits::{by_adds_in_32_bits, by_adds_in_64_bits, unrolled};
use super::fraction::{Fraction, bits};
use super::wide::Wide;

/// The bits of the word that Horner's rule needs for a sign and a carry.
const HEADROOM: u32 = 2;
/// The most steps of long division in a correction.
const MAX_STEPS: u32 = 5;

/// The estimate is `((t >> dropped) * multiplier >> shift) << raised`, and never too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    word_bits: u32,
    dropped: u32,
    multiplier: u64,
    shift: u32,
    raised: u32,
    slope: u128,
    denominator: u128,
    /// The bits of the most that it falls short by.
    steps: u32,
}

/// The steps of long division that `left` takes, in one type.
macro_rules! quotient {
    ($ty:ty, $left:expr, $estimate:expr) => {{
        let mut left = $left as $ty;
        let mut quotient = 0u32;
        unrolled!([4, 3, 2, 1, 0], |step| {
            if $estimate.steps > step as u32 {
                let part = ($estimate.denominator as $ty) << step;
                let fits = left >= part;
                left = left.wrapping_sub(part & (fits as $ty).wrapping_neg());
                quotient |= (fits as u32) << step;
            }
        });
        let _ = left;
        quotient
    }};
}

impl Estimate {
    pub(super) const fn new(fraction: &Fraction) -> Self {
        let length = bits(fraction.last);
        let result = bits(fraction.most());
        let word_bits = if length <= 32 || result + HEADROOM <= 32 { 32 } else { 64 };
        let dropped = length.saturating_sub(word_bits - HEADROOM);
        let shift = length - dropped;
        let raised = bits(Wide::scaled(fraction.slope, dropped).over(fraction.denominator).0.low);
        let multiplier =
            Wide::scaled(fraction.slope, length - raised).over(fraction.denominator).0.low as u64;
        let Fraction { slope, denominator, .. } = *fraction;
        let mut estimate =
            Self { word_bits, dropped, multiplier, shift, raised, slope, denominator, steps: 0 };
        estimate.steps = bits(estimate.most_left(fraction).over(denominator).0.low);
        estimate
    }

    /// `2^shift` times what the estimate leaves of the numerator for each unit of `t >> dropped`.
    const fn shortfall(&self) -> Wide {
        let taken =
            Wide::scaled(self.multiplier as u128, self.raised).times(Wide::of(self.denominator));
        Wide::scaled(self.slope, self.shift + self.dropped).minus(taken)
    }

    /// A bound on the numerator less the denominator times the estimate.
    const fn most_left(&self, fraction: &Fraction) -> Wide {
        let of_multiplier = self
            .shortfall()
            .times(Wide::of(fraction.last >> self.dropped))
            .shifted_right(self.shift);
        let of_floors = Wide::of(self.slope)
            .times(Wide::of((1 << self.dropped) - 1))
            .plus(Wide::scaled(self.denominator, self.raised));
        of_multiplier
            .plus(of_floors)
            .plus(Wide::of(fraction.offsets[0]).max(Wide::of(fraction.offsets[1])))
    }

    pub(super) const fn is_right(&self, fraction: &Fraction) -> bool {
        bits(fraction.last >> self.dropped) + HEADROOM <= self.word_bits
            && self.shift + HEADROOM <= self.word_bits
            && self.multiplier >> self.shift == 0
            && !self.shortfall().negative
            && self.steps <= MAX_STEPS
            && self.most_left(fraction).is_below(Wide::scaled(fraction.denominator, self.steps))
    }

    /// `floor((slope * t + offset) / denominator)`.
    #[inline(always)]
    pub(super) const fn apply(self, t: u64, offset: u128) -> u64 {
        let high = t >> self.dropped;
        let estimate = if self.word_bits == 32 {
            by_adds_in_32_bits(high, self.multiplier, self.shift) as u32 as u64
        } else {
            by_adds_in_64_bits(high, self.multiplier, self.shift)
        } << self.raised;
        let left = self
            .slope
            .wrapping_mul(t as u128)
            .wrapping_add(offset)
            .wrapping_sub(self.denominator.wrapping_mul(estimate as u128));
        let correction = match bits(self.denominator).wrapping_add(self.steps) {
            ..=32 => quotient!(u32, left, self),
            33..=64 => quotient!(u64, left, self),
            _ => quotient!(u128, left, self),
        };
        estimate.wrapping_add(correction as u64)
    }
}
