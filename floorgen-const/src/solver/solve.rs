//! From a staircase to a plan, and the proof of that plan.

use super::plan::{Fraction, Method, Plan};
use super::search;
use super::staircase::Staircase;
use super::wide::Wide;
use super::word::Word;

impl Plan {
    /// Solves and proves a formula.
    pub const fn new(staircase: &Staircase, input: Word, output: Word) -> Self {
        staircase.assert_fits(input, output);
        Self::of_line(staircase, if input.signed { 0 } else { input.bits })
    }

    /// `unsigned_bits` is the width of an unsigned input, or 0.
    pub(super) const fn of_line(staircase: &Staircase, unsigned_bits: u32) -> Self {
        // Counting from zero saves a subtraction, where it does not lengthen the operand.
        let last = staircase.input(staircase.span);
        let from_zero =
            !staircase.first.negative && last.low.leading_zeros() == staircase.span.leading_zeros();
        let origin = if from_zero { Wide::of(0) } else { staircase.first };
        let skipped = staircase.first.minus(origin).low;

        let (whole, slope) = staircase.slope.over(staircase.denominator);
        let (left, right) = (staircase.divide(origin, 0), staircase.divide(origin, 1));
        let fraction = Fraction {
            slope,
            offsets: [left.1, right.1],
            denominator: staircase.denominator,
            last: skipped + staircase.span,
        };
        let saturation = if from_zero { unsigned_bits } else { 0 };
        let mut plan = search::cheapest(&fraction, if whole.is_zero() { saturation } else { 0 });
        plan.prove(&fraction);

        // The search counted its own bias in `t`, and the whole part must not see it.
        let excess = whole.to_bits().wrapping_mul(plan.bias);
        plan.sides[0].base = left.0.to_bits().wrapping_sub(excess);
        plan.sides[1].base = right.0.to_bits().wrapping_sub(excess);
        plan.boundary = if staircase.boundary == 0 {
            0
        } else {
            (skipped + staircase.boundary + plan.bias) as u64
        };
        plan.inputs = staircase.inputs().window();
        (plan.whole, plan.bias) = (whole.to_bits(), plan.bias.wrapping_sub(origin.to_bits()));
        assert!(
            plan.apply(plan.inputs.first) == staircase.value(0).to_bits()
                && plan.apply(last.to_bits()) == staircase.value(staircase.span).to_bits(),
            "floorgen failed its own check: the code is wrong at an end of the range; please \
             report this as a bug"
        );
        plan
    }

    /// With `m d = a 2^k + u` and `s d = b 2^k + v`, the code is right wherever
    /// `0 <= t u + v < 2^k`. That is linear in `t`, so the two ends prove it.
    const fn prove(&self, fraction: &Fraction) {
        let (multiplier, denominator) = (Wide::of(self.multiplier), Wide::of(fraction.denominator));
        let drift = multiplier.times(denominator).minus(Wide::scaled(fraction.slope, self.shift));
        let operand_max = u128::MAX >> (128 - self.operand_bits);
        let last = if self.saturates { operand_max - self.bias } else { fraction.last };
        let mut proved = last + self.bias <= operand_max && last <= fraction.last;
        let mut side = 0;
        while side < 2 {
            let addend =
                multiplier.times(Wide::of(self.bias)).plus(Wide::of(self.sides[side].addend));
            let start =
                addend.times(denominator).minus(Wide::scaled(fraction.offsets[side], self.shift));
            let (end, unit) =
                (start.plus(drift.times(Wide::of(last))), Wide::scaled(1, self.shift));
            proved &=
                !start.negative && !end.negative && start.is_below(unit) && end.is_below(unit);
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
