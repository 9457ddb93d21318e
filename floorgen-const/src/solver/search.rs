//! Tries the shapes of code from the cheapest on.

use super::digits::loss;
use super::estimate::Estimate;
use super::fraction::{Fit, Fraction, bits};
use super::interval::Window;
use super::plan::{Method, Plan, Side};
use crate::processor::PROCESSORS;

/// What becomes of the addend.
#[derive(Clone, Copy)]
enum Addend {
    /// It is added to the product.
    After,
    /// It is a multiple of the multiplier, so it is added to the operand, which must keep to this
    /// width. That leaves the plain high half of a product.
    Before(u32),
}

impl<const P: usize> Plan<P> {
    /// A plan for `fraction` alone. `saturation` is the width at which `t` may saturate, or 0.
    pub(super) const fn cheapest(fraction: &Fraction, saturation: u32) -> Self {
        let processor = PROCESSORS[P];
        // The bits of the result, which a word must hold above the shift.
        let result = bits(fraction.most());
        // By this much a shift may pass the operand's width before the multiplier does.
        let spare = match (fraction.denominator - 1).checked_div(fraction.slope) {
            Some(times) => times.ilog2(),
            None => 0,
        };
        let operand = bits(fraction.last);
        let exact = fraction.denominator.trailing_zeros();
        let is_dyadic = fraction.denominator.is_power_of_two();
        let has_lanes = processor.has_vectors();
        let has_high_half = processor.register_bits == 32 && !Self::IS_NARROW;
        let attempts = [
            (is_dyadic && processor.register_bits <= 16, Method::Word(16), exact, Addend::After),
            (is_dyadic, Method::Word(32), exact, Addend::After),
            (is_dyadic, Method::Word(64), exact, Addend::After),
            (
                has_lanes || processor.register_bits <= 16,
                Method::Word(16),
                16u32.saturating_sub(result),
                Addend::After,
            ),
            (has_lanes && operand <= 16, Method::Word(32), 16, Addend::Before(16)),
            (has_lanes && operand <= 16, Method::Word(32), 16 + spare, Addend::Before(16)),
            (true, Method::Word(32), 32u32.saturating_sub(result), Addend::After),
            (has_high_half && operand <= 32, Method::Word(64), 32, Addend::Before(32)),
            (operand <= 32, Method::Word(64), 32, Addend::After),
            (operand <= 32, Method::Word(64), 32 + spare, Addend::After),
            (true, Method::Word(64), 64u32.saturating_sub(result), Addend::After),
            (operand <= 32, Method::Limbs(32), 64, Addend::After),
            (true, Method::Word(128), 64, Addend::After),
            (has_lanes, Method::Word(128), 64 + spare, Addend::Before(64)),
            (true, Method::Word(128), 64 + spare, Addend::After),
            (true, Method::Limbs(64), 128, Addend::After),
        ];
        let mut rest = attempts.as_slice();
        while let [(suits, method, shift, addend), after @ ..] = rest {
            let fits = match *method {
                Method::Word(width) => {
                    *shift + result <= width
                        && (width <= processor.inline_bits || (is_dyadic && fraction.slope <= 1))
                }
                _ => !Self::IS_NARROW,
            };
            if *suits && fits {
                if let Some(plan) = Self::attempt(fraction, *method, *shift, *addend, saturation) {
                    return if has_lanes || *shift == 32 { plan } else { plan.shortened(fraction) };
                }
            }
            rest = after;
        }
        if Self::LACKS_MULTIPLIER {
            let [left, right] = fraction.offsets;
            return Self::of(
                fraction,
                Method::Estimated(Estimate::new(fraction)),
                0,
                Fit { multiplier: 0, addends: [(left, left), (right, right)] },
            );
        }
        Self::in_digits(fraction, processor.limb_bits())
    }

    const fn of(
        fraction: &Fraction,
        method: Method,
        shift: u32,
        Fit { multiplier, addends }: Fit,
    ) -> Self {
        Self {
            inputs: Window { first: 0, span: 0, is_empty: true },
            bias: 0,
            saturates: false,
            operand_bits: bits(fraction.last | 0xFFFF).next_power_of_two(),
            mask: u64::MAX,
            has_long_whole: false,
            whole: 0,
            multiplier,
            shift,
            method,
            sum_shift: 0,
            boundary: 0,
            sides: [Side { addend: addends[0].0, base: 0 }, Side { addend: addends[1].0, base: 0 }],
        }
    }

    /// Rounding the multiplier up comes first, as that needs no addend when the offset is 0.
    const fn attempt(
        fraction: &Fraction,
        method: Method,
        shift: u32,
        addend: Addend,
        saturation: u32,
    ) -> Option<Self> {
        let mut turn = 0;
        while turn < 2 {
            if let Some(fit) = fraction.fit(shift, turn == 0) {
                let plan = Self::of(fraction, method, shift, fit);
                let placed = match addend {
                    Addend::After => Some(plan),
                    Addend::Before(_) if fit.addends[0].0 != fit.addends[1].0 => None,
                    Addend::Before(width) => {
                        plan.with_bias(fraction, fit.addends[1].1, width, saturation)
                    }
                };
                if placed.is_some() {
                    return placed;
                }
            }
            turn += 1;
        }
        None
    }

    /// The plan in one register at the least shift that needs no new addend. Short constants load faster.
    const fn shortened(mut self, fraction: &Fraction) -> Self {
        while matches!(self.method, Method::Word(width) if width <= 32 || width <= PROCESSORS[P].register_bits)
            && self.shift > 0
        {
            match Self::attempt(fraction, self.method, self.shift - 1, Addend::After, 0) {
                Some(shorter) if self.sides[1].addend > 0 || shorter.sides[1].addend == 0 => {
                    self = shorter;
                }
                _ => break,
            }
        }
        self
    }

    /// The plan with its addend, which may grow up to `greatest`, moved before the multiplication.
    const fn with_bias(
        self,
        fraction: &Fraction,
        greatest: u128,
        width: u32,
        saturation: u32,
    ) -> Option<Self> {
        if self.multiplier == 0 {
            return None;
        }
        let bias = self.sides[1].addend.div_ceil(self.multiplier);
        let top = u128::MAX >> (128 - width);
        if bias > greatest / self.multiplier
            || bias > top
            || fraction.offsets[0] != fraction.offsets[1]
        {
            return None;
        }
        let saturates = fraction.last + bias > top;
        if saturates
            && (saturation != width
                || width == 32
                || fraction.at(top - bias, 1) != fraction.at(fraction.last, 1))
        {
            return None;
        }
        Some(Self {
            bias,
            saturates,
            operand_bits: width,
            sides: [Side { addend: 0, base: 0 }; 2],
            ..self
        })
    }

    /// Of the two shortest shifts that are between limbs, the one that keeps fewer products.
    const fn in_digits(fraction: &Fraction, limb_bits: u32) -> Self {
        let limbs = bits(fraction.last | 1).div_ceil(limb_bits);
        let mut best = None;
        let mut least = u32::MAX;
        let mut turn = 0;
        let mut end = 2 * 128 / limb_bits;
        while turn < end {
            let shift = (turn / 2 + 1) * limb_bits;
            if let Some(fit) = fraction.fit(shift, turn % 2 == 0) {
                if best.is_none() && turn / 2 * 2 + 4 < end {
                    end = turn / 2 * 2 + 4;
                }
                let (fit, dropped) = without_low_columns(fit, limbs, limb_bits, shift);
                let (mut kept, mut place) = (0, 0);
                while place < limbs {
                    kept += bits(fit.multiplier)
                        .div_ceil(limb_bits)
                        .saturating_sub(dropped.saturating_sub(place));
                    place += 1;
                }
                if kept < least {
                    let scale = 128 - shift;
                    let [(left, _), (right, _)] = fit.addends;
                    let fit = Fit {
                        multiplier: fit.multiplier << scale,
                        addends: [(left << scale, 0), (right << scale, 0)],
                    };
                    (best, least) = (
                        Some(Self::of(
                            fraction,
                            Method::Digits(dropped + scale / limb_bits),
                            128,
                            fit,
                        )),
                        kept,
                    );
                }
            }
            turn += 1;
        }
        best.expect("floorgen failed its own check: no shape fits; please report this as a bug")
    }
}

/// The most columns that the addends can make up for, and those addends.
const fn without_low_columns(fit: Fit, limbs: u32, limb_bits: u32, shift: u32) -> (Fit, u32) {
    let mut dropped = shift / limb_bits - 1;
    while dropped > 0 {
        let lost = loss(fit.multiplier, limbs, limb_bits, dropped);
        let unit = 1 << (dropped * limb_bits);
        let [left, right] = fit.addends;
        if let (0, Some(first), Some(second)) =
            (lost.high, raised(left, lost.low, unit), raised(right, lost.low, unit))
        {
            return (Fit { addends: [first, second], ..fit }, dropped);
        }
        dropped -= 1;
    }
    (fit, 0)
}

/// The addends from the first multiple of `unit` on that is `lost` above the least.
const fn raised((least, greatest): (u128, u128), lost: u128, unit: u128) -> Option<(u128, u128)> {
    match least.saturating_add(lost).checked_next_multiple_of(unit) {
        Some(addend) if addend <= greatest => Some((addend, greatest)),
        _ => None,
    }
}
