//! The fractional part of a formula, and the constants that give it at a shift.

use super::wide::Wide;

#[inline(always)]
pub const fn bits(value: u128) -> u32 {
    128 - value.leading_zeros()
}

/// `floor((slope * t + offset) / denominator)` for `t` in `0..=last`, with slope and offsets under
/// the denominator.
pub struct Fraction {
    pub slope: u128,
    pub offsets: [u128; 2],
    pub denominator: u128,
    pub last: u128,
}

/// A multiplier, and for each side the least and the greatest addend that go with it.
#[derive(Clone, Copy)]
pub struct Fit {
    pub multiplier: u128,
    pub addends: [(u128, u128); 2],
}

impl Fraction {
    pub const fn at(&self, t: u128, side: usize) -> u128 {
        (self.slope * t + self.offsets[side]) / self.denominator
    }

    /// A value with as many bits as the greatest, and at least one.
    pub const fn most(&self) -> u128 {
        self.at(self.last, 0) | self.at(self.last, 1) | 1
    }

    /// With `m d = a 2^k + u` and `s d = b 2^k + v`, the constants for which `0 <= t u + v < 2^k`.
    pub const fn fit(&self, shift: u32, rounds_up: bool) -> Option<Fit> {
        let (rounded_down, shortfall) = Wide::scaled(self.slope, shift).over(self.denominator);
        let unit = if shift == 0 { 0 } else { u128::MAX >> (128 - shift) };
        // `t u` runs from 0 to this, up or down.
        let drift = self.last
            * if rounds_up && shortfall > 0 { self.denominator - shortfall } else { shortfall };
        if drift > unit {
            return None;
        }
        let room = if rounds_up { (0, unit - drift) } else { (drift, unit) };
        let (Some(left), Some(right)) =
            (self.addends(0, shift, room), self.addends(1, shift, room))
        else {
            return None;
        };
        Some(Fit {
            multiplier: rounded_down.low + (rounds_up && shortfall > 0) as u128,
            addends: [left, right],
        })
    }

    /// The least and the greatest `s` for which `v` is within `room`.
    const fn addends(&self, side: usize, shift: u32, room: (u128, u128)) -> Option<(u128, u128)> {
        let (scaled, rest) = Wide::scaled(self.offsets[side], shift).over(self.denominator);
        let least = (room.0 + rest).div_ceil(self.denominator);
        let greatest = room.1.saturating_add(rest) / self.denominator;
        if least <= greatest { Some((scaled.low + least, scaled.low + greatest)) } else { None }
    }
}
