//! From a segment to a plan, and the proof of that plan.

use super::digits::loss;
use super::fraction::{Fraction, bits};
use super::plan::{Method, Plan, Side};
use super::segment::DigitalSegment;
use super::wide::Wide;
use super::word::Word;
use crate::processor::PROCESSORS;

impl<const P: usize> Plan<P> {
    const LIMB_BITS: u32 = PROCESSORS[P].limb_bits();

    /// Solves and proves a formula.
    pub const fn new(segment: &DigitalSegment, input: Word, output: Word) -> Self {
        segment.assert_fits(input, output);
        Self::of_line(segment, if input.signed { 0 } else { input.bits })
    }

    /// `unsigned_bits` is the width of an unsigned input, or 0.
    pub(super) const fn of_line(segment: &DigitalSegment, unsigned_bits: u32) -> Self {
        // Counting from zero saves a subtraction, where it does not lengthen the operand.
        let last = segment.input(segment.span);
        let from_zero =
            !segment.first.negative && last.low.leading_zeros() == segment.span.leading_zeros();
        let origin = if from_zero { Wide::of(0) } else { segment.first };
        let skipped = segment.first.minus(origin).low;

        let (whole, slope) = segment.slope.over(segment.denominator);
        let (left, right) = (segment.divide(origin, 0), segment.divide(origin, 1));
        let fraction = Fraction {
            slope,
            offsets: [left.1, right.1],
            denominator: segment.denominator,
            last: skipped + segment.span,
        };
        let saturation = if from_zero { unsigned_bits } else { 0 };
        let mut plan = Self::cheapest(&fraction, if whole.is_zero() { saturation } else { 0 });
        plan.mask = u64::MAX
            >> (64
                - bits((fraction.last + plan.bias) as u64 as u128 | 1)
                    .next_multiple_of(Self::LIMB_BITS));
        plan.prove(&fraction);
        if PROCESSORS[P].has_vectors() {
            plan.sum_shift = plan.shift_of_sum(fraction.last + plan.bias);
        }

        // The search counted its own bias in `t`, and the whole part must not see it.
        let excess = whole.to_bits().wrapping_mul(plan.bias);
        plan.sides[0].base = left.0.to_bits().wrapping_sub(excess);
        plan.sides[1].base = right.0.to_bits().wrapping_sub(excess);
        plan.boundary =
            if segment.boundary == 0 { 0 } else { (skipped + segment.boundary + plan.bias) as u64 };
        plan.inputs = segment.inputs().window();
        (plan.whole, plan.bias) = (whole.to_bits(), plan.bias.wrapping_sub(origin.to_bits()));
        let values = segment.values();
        plan.has_long_whole = !whole.negative
            && whole.low.count_ones() > 1
            && values.lane_bits() > PROCESSORS[P].inline_bits;
        let is_dyadic = segment.denominator.is_power_of_two();
        if (!PROCESSORS[P].has_vectors() || (is_dyadic && plan.sum_shift == 0))
            && !whole.negative
            && whole.high == 0
        {
            plan = plan.in_one_product(fraction.last, [left.0, right.0]);
        }
        assert!(
            plan.apply(plan.inputs.first) == segment.value(0).to_bits()
                && plan.apply(last.to_bits()) == segment.value(segment.span).to_bits(),
            "floorgen failed its own check: the code is wrong at an end of the range; please \
             report this as a bug"
        );
        plan
    }

    /// See [`Plan::sum_shift`]. `most` is the greatest `t`.
    const fn shift_of_sum(&self, most: u128) -> u32 {
        let power = self.multiplier.wrapping_sub(1);
        let places = power.trailing_zeros();
        let suits = matches!(self.method, Method::Word(32))
            && power.is_power_of_two()
            && self.sides[0].addend | self.sides[1].addend == 0
            && places < 16
            && places <= self.shift
            && self.shift - places < 16
            && most + (most >> places) < 1 << 16;
        if suits { places } else { 0 }
    }

    /// The plan with its whole part, and then its bases, moved before the shift while the word holds them.
    const fn in_one_product(mut self, last: u128, bases: [Wide; 2]) -> Self {
        let Method::Word(width @ ..=64) = self.method else { return self };
        if self.whole >> 32 != 0
            || self.operand_bits > width
            || width > PROCESSORS[P].inline_bits
            || (width > PROCESSORS[P].register_bits && width > 16)
        {
            return self;
        }
        let multiplier = self.multiplier + (self.whole << self.shift);
        let unit = Wide::scaled(1, self.shift);
        let greatest = Wide::of(multiplier).times(Wide::of(last)).plus(unit);
        if Wide::scaled(1, width).is_below(greatest) {
            return self;
        }
        (self.multiplier, self.whole) = (multiplier, 0);
        let [left, right] = self.sides;
        let most = Wide::scaled(bases[0].max(bases[1]).low, self.shift);
        if left.addend > 0
            && left.base == bases[0].low
            && right.base == bases[1].low
            && bases[0].high | bases[1].high == 0
            && greatest.plus(most).is_below(Wide::scaled(1, width))
        {
            self.sides = [
                Side { addend: left.addend + (left.base << self.shift), base: 0 },
                Side { addend: right.addend + (right.base << self.shift), base: 0 },
            ];
        }
        self
    }

    /// With `m d = a 2^k + u` and `s d = b 2^k + v`, the code is right wherever
    /// `0 <= t u + v < 2^k`. That is linear in `t`, so the two ends prove it.
    const fn prove(&self, fraction: &Fraction) {
        let multiplier = Wide::of(self.multiplier);
        let denominator = Wide::of(fraction.denominator);
        let drift = multiplier.times(denominator).minus(Wide::scaled(fraction.slope, self.shift));
        let operand_max = u128::MAX >> (128 - self.operand_bits);
        let last = if self.saturates { operand_max - self.bias } else { fraction.last };
        let mut proved = last + self.bias <= operand_max && last <= fraction.last;
        let mut side = 0;
        let mut shortfall = Wide::of(0);
        match self.method {
            Method::Estimated(estimate) => {
                (proved, side) = (proved && estimate.is_right(fraction), 2);
            }
            Method::Digits(dropped) => {
                shortfall = loss(
                    self.multiplier,
                    self.mask.count_ones() / Self::LIMB_BITS,
                    Self::LIMB_BITS,
                    dropped,
                )
                .times(denominator);
            }
            _ => {}
        }
        while side < 2 {
            let addend =
                multiplier.times(Wide::of(self.bias)).plus(Wide::of(self.sides[side].addend));
            let start =
                addend.times(denominator).minus(Wide::scaled(fraction.offsets[side], self.shift));
            let end = if last == 0 { start } else { start.plus(drift.times(Wide::of(last))) };
            let unit = Wide::scaled(1, self.shift);
            proved &= !start.is_below(shortfall)
                && !end.is_below(shortfall)
                && start.is_below(unit)
                && end.is_below(unit);
            proved &= fraction.at(last, side) == fraction.at(fraction.last, side);
            proved &= match self.method {
                Method::Word(bits) => {
                    self.shift < bits
                        && multiplier
                            .times(Wide::of(last))
                            .plus(addend)
                            .is_below(Wide::scaled(1, bits))
                }
                Method::Limbs(bits) => {
                    self.shift == 2 * bits
                        && self.operand_bits <= bits
                        && multiplier.is_below(unit)
                        && addend.is_below(unit)
                }
                _ => self.shift == 128 && last <= self.mask as u128,
            };
            side += 1;
        }
        assert!(
            proved,
            "floorgen failed its own check: the planned code is unproved; please report this as \
             a bug"
        );
    }
}
