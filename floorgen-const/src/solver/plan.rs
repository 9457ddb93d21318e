//! The constants of a solved formula, and the code that uses them.

use super::digits::in_limbs;
use super::estimate::Estimate;
use super::interval::Window;
use super::lane::Lane;
use super::product::product;
use crate::processor::{Multiplier, PROCESSORS};

/// How the product is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In one unsigned word of this many bits.
    Word(u32),
    /// In two limbs of this many bits, for an operand of one limb and a shift of two.
    Limbs(u32),
    /// In the processor's own limbs at a shift of 128, without this many of the lowest columns.
    Digits(u32),
    /// Without a product. The addends are then the offsets of the fraction.
    Estimated(Estimate),
}

/// The constants that differ on the two sides of zero, for `trunc` and `round`.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// What is added before the shift.
    pub addend: u128,
    /// What is added after it, modulo 2^128.
    pub base: u128,
}

/// With `t = n + bias`, the result is `base + whole * t + ((t * multiplier + addend) >> shift)`.
///
/// `P` is the row of the processor. A plan is a constant and `apply` is always inlined, so every choice in it folds away.
#[derive(Clone, Copy, Debug)]
pub struct Plan<const P: usize> {
    /// The range.
    pub inputs: Window,
    /// Modulo 2^128.
    pub bias: u128,
    /// Whether the bias is added with saturation.
    pub saturates: bool,
    /// The width of `t`: 16, 32 or 64.
    pub operand_bits: u32,
    /// The bits of `t` that may be set.
    pub mask: u64,
    /// Whether the whole part is multiplied in limbs.
    pub has_long_whole: bool,
    /// The whole part of the slope, modulo 2^128.
    pub whole: u128,
    /// The rest of the slope, scaled by the shift.
    pub multiplier: u128,
    /// The shift.
    pub shift: u32,
    /// How the product is formed.
    pub method: Method,
    /// The `j` of a multiplier `2^j + 1` for which `t + (t >> j)` fits 16 bits, or 0. That sum is the product
    /// shifted by `j`, and keeps a loop in 16-bit lanes.
    pub sum_shift: u32,
    /// The least `t` of the second side.
    pub boundary: u64,
    /// The constants under the boundary, and from it on.
    pub sides: [Side; 2],
}

impl<const P: usize> Plan<P> {
    /// Whether a product of two 64-bit numbers would call a routine.
    pub(super) const IS_NARROW: bool = PROCESSORS[P].inline_bits < 128;
    pub(super) const LACKS_MULTIPLIER: bool =
        matches!(PROCESSORS[P].multiplier, Multiplier::Absent);

    /// The bits of the result for the input with these bits.
    #[inline(always)]
    pub const fn apply(self, n: u128) -> u128 {
        self.apply_in(n, Lane::WIDEST)
    }

    /// The same, modulo a lane.
    #[inline(always)]
    pub(super) const fn apply_in(self, n: u128, lane: Lane) -> u128 {
        let t = match (self.operand_bits, self.saturates) {
            (16, true) => (n as u16).saturating_add(self.bias as u16) as u64,
            (16, false) => (n as u16).wrapping_add(self.bias as u16) as u64,
            (32, _) => (n as u32).wrapping_add(self.bias as u32) as u64,
            (_, true) => (n as u64).saturating_add(self.bias as u64),
            (_, false) => (n as u64).wrapping_add(self.bias as u64),
        };
        let [left, right] = self.sides;
        let addend = Lane::WIDEST.choose(t < self.boundary, left.addend, right.addend);
        let base = lane.choose(t < self.boundary, left.base, right.base);

        let low = self.multiplier as u64;
        let high = (self.multiplier >> 64) as u64;
        let fraction = match self.method {
            Method::Word(16) => {
                ((t as u16).wrapping_mul(low as u16).wrapping_add(addend as u16) >> self.shift)
                    as u128
            }
            Method::Word(32) if self.sum_shift > 0 => {
                ((t as u16).wrapping_add(t as u16 >> self.sum_shift)
                    >> (self.shift - self.sum_shift)) as u128
            }
            Method::Word(32) => {
                ((t as u32).wrapping_mul(low as u32).wrapping_add(addend as u32) >> self.shift)
                    as u128
            }
            Method::Word(64) => {
                ((product(t, low) as u64).wrapping_add(addend as u64) >> self.shift) as u128
            }
            Method::Word(_) => {
                product(t, low).wrapping_add(product(t, high) << 64).wrapping_add(addend)
                    >> self.shift
            }
            Method::Limbs(32) => {
                let carry =
                    (product(t, low as u32 as u64) as u64).wrapping_add(addend as u32 as u64) >> 32;
                let sum = (product(t, low >> 32) as u64).wrapping_add((addend >> 32) as u64);
                (sum.wrapping_add(carry) >> 32) as u128
            }
            Method::Digits(dropped) if Self::IS_NARROW && !Self::LACKS_MULTIPLIER => {
                in_limbs::<P>(t & self.mask, self.multiplier, addend, dropped).1 as u128
            }
            Method::Estimated(estimate) if Self::LACKS_MULTIPLIER => {
                estimate.apply(t, addend) as u128
            }
            _ => {
                let carry = product(t, low).wrapping_add(addend as u64 as u128) >> 64;
                product(t, high).wrapping_add(addend >> 64).wrapping_add(carry) >> 64
            }
        };
        let rest = if Self::IS_NARROW && self.has_long_whole {
            lane.add(in_limbs::<P>(t & self.mask, self.whole, 0, 0).0, base)
        } else {
            lane.multiply_add(t as u128, self.whole, base)
        };
        lane.add(rest, fraction)
    }
}
