//! Tries the shapes of code from the cheapest on, each at the longest shift that suits it.

use super::interval::Window;
use super::plan::{Fraction, Method, Plan, Side};
use super::wide::Wide;

const fn bits(value: u128) -> u32 {
    128 - value.leading_zeros()
}

/// What becomes of the addend.
#[derive(Clone, Copy)]
enum Addend {
    /// It is added to the product.
    After,
    /// It is a multiple of the multiplier, so it is added to the operand, which must keep to this
    /// width. That leaves the plain high half of a product.
    Before(u32),
}

/// A plan for `fraction` alone. `saturation` is the width at which `t` may saturate, or 0.
pub const fn cheapest(fraction: &Fraction, saturation: u32) -> Plan {
    let (left, right) = (fraction.at(fraction.last, 0), fraction.at(fraction.last, 1));
    // The bits of the result, which a word must hold above the shift.
    let result = bits(left | right | 1);
    // By this much a shift may pass the operand's width before the multiplier does.
    let spare = match (fraction.denominator - 1).checked_div(fraction.slope) {
        Some(times) => times.ilog2(),
        None => 0,
    };
    let (operand, exact) = (bits(fraction.last), fraction.denominator.trailing_zeros());
    let is_dyadic = fraction.denominator.is_power_of_two();
    let attempts = [
        (is_dyadic && exact + result <= 32, Method::Word(32), exact, Addend::After),
        (is_dyadic && exact + result <= 64, Method::Word(64), exact, Addend::After),
        (result < 16, Method::Word(16), 16u32.saturating_sub(result), Addend::After),
        (operand <= 16, Method::Word(32), 16, Addend::Before(16)),
        (operand <= 16, Method::Word(32), 16 + spare, Addend::Before(16)),
        (result < 32, Method::Word(32), 32u32.saturating_sub(result), Addend::After),
        (operand <= 32, Method::Word(64), 32, Addend::After),
        (operand <= 32, Method::Word(64), 32 + spare, Addend::After),
        (result < 64, Method::Word(64), 64u32.saturating_sub(result), Addend::After),
        (operand <= 32, Method::Limbs(32), 64, Addend::After),
        (true, Method::Word(128), 64, Addend::After),
        (true, Method::Word(128), 64 + spare, Addend::Before(64)),
        (true, Method::Word(128), 64 + spare, Addend::After),
        (true, Method::Limbs(64), 128, Addend::After),
    ];
    let mut rest = attempts.as_slice();
    while let [(suits, method, shift, addend), after @ ..] = rest {
        if *suits && !matches!(method, Method::Word(width) if *shift + result > *width) {
            if let Some(plan) = attempt(fraction, *method, *shift, *addend, saturation) {
                return plan;
            }
        }
        rest = after;
    }
    panic!("floorgen failed its own check: no shape fits; please report this as a bug")
}

/// Rounding the multiplier up comes first, as that needs no addend when the offset is 0.
const fn attempt(
    fraction: &Fraction,
    method: Method,
    shift: u32,
    addend: Addend,
    saturation: u32,
) -> Option<Plan> {
    let (rounded_down, shortfall) = Wide::scaled(fraction.slope, shift).over(fraction.denominator);
    let unit = if shift == 0 { 0 } else { u128::MAX >> (128 - shift) };
    let mut rounds_up = shortfall > 0;
    loop {
        // `t u + v` must stay in `0..=unit`, and `t u` runs from 0 to this, up or down.
        let drift =
            fraction.last * if rounds_up { fraction.denominator - shortfall } else { shortfall };
        if drift <= unit {
            let room = if rounds_up { (0, unit - drift) } else { (drift, unit) };
            if let (Some(left), Some(right)) =
                (addends(fraction, 0, shift, room), addends(fraction, 1, shift, room))
            {
                let operand_bits = bits(fraction.last | 0xFFFF).next_power_of_two();
                let sides = [Side { addend: left.0, base: 0 }, Side { addend: right.0, base: 0 }];
                let multiplier = rounded_down.low + rounds_up as u128;
                let plan = Plan {
                    inputs: Window { first: 0, span: 0, is_empty: true },
                    bias: 0,
                    saturates: false,
                    operand_bits,
                    whole: 0,
                    multiplier,
                    shift,
                    method,
                    boundary: 0,
                    sides,
                };
                let placed = match addend {
                    Addend::After => Some(plan),
                    Addend::Before(_) if left.0 != right.0 => None,
                    Addend::Before(width) => with_bias(plan, fraction, right.1, width, saturation),
                };
                if placed.is_some() {
                    return placed;
                }
            }
        }
        if !rounds_up {
            return None;
        }
        rounds_up = false;
    }
}

/// The least and the greatest `s` for which `v = s d - b 2^k` is within `room`.
const fn addends(
    fraction: &Fraction,
    side: usize,
    shift: u32,
    room: (u128, u128),
) -> Option<(u128, u128)> {
    let (scaled, rest) = Wide::scaled(fraction.offsets[side], shift).over(fraction.denominator);
    let least = (room.0 + rest).div_ceil(fraction.denominator);
    let greatest = room.1.saturating_add(rest) / fraction.denominator;
    if least <= greatest { Some((scaled.low + least, scaled.low + greatest)) } else { None }
}

/// The plan with its addend, which may grow up to `greatest`, moved before the multiplication.
const fn with_bias(
    plan: Plan,
    fraction: &Fraction,
    greatest: u128,
    width: u32,
    saturation: u32,
) -> Option<Plan> {
    if plan.multiplier == 0 {
        return None;
    }
    let (bias, top) = (plan.sides[1].addend.div_ceil(plan.multiplier), u128::MAX >> (128 - width));
    if bias > greatest / plan.multiplier || bias > top || fraction.offsets[0] != fraction.offsets[1]
    {
        return None;
    }
    let saturates = fraction.last + bias > top;
    if saturates
        && (saturation != width || fraction.at(top - bias, 1) != fraction.at(fraction.last, 1))
    {
        return None;
    }
    Some(Plan {
        bias,
        saturates,
        operand_bits: width,
        sides: [Side { addend: 0, base: 0 }; 2],
        ..plan
    })
}
