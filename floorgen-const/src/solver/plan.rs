//! The constants of a solved formula, and the code that uses them.

use super::interval::Window;
use super::product::product;

/// How the product is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In one unsigned word of this many bits.
    Word(u32),
    /// In two limbs of this many bits, for an operand of one limb and a shift of two.
    Limbs(u32),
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
/// A plan is a constant and `apply` is always inlined, so every choice in it folds away.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The range.
    pub inputs: Window,
    /// Modulo 2^128.
    pub bias: u128,
    /// Whether the bias is added with saturation.
    pub saturates: bool,
    /// The width of `t`: 16, 32 or 64.
    pub operand_bits: u32,
    /// The whole part of the slope, modulo 2^128.
    pub whole: u128,
    /// The rest of the slope, scaled by the shift.
    pub multiplier: u128,
    /// The shift.
    pub shift: u32,
    /// How the product is formed.
    pub method: Method,
    /// The least `t` of the second side.
    pub boundary: u64,
    /// The constants under the boundary, and from it on.
    pub sides: [Side; 2],
}

/// The fractional part of a formula: `floor((slope * t + offset) / denominator)` for `t` in
/// `0..=last`, with slope and offsets under the denominator.
pub(super) struct Fraction {
    pub slope: u128,
    pub offsets: [u128; 2],
    pub denominator: u128,
    pub last: u128,
}

impl Fraction {
    pub const fn at(&self, t: u128, side: usize) -> u128 {
        (self.slope * t + self.offsets[side]) / self.denominator
    }
}

impl Plan {
    /// The bits of the result for the input with these bits.
    #[inline(always)]
    pub const fn apply(self, n: u128) -> u128 {
        let t = match (self.operand_bits, self.saturates) {
            (16, true) => (n as u16).saturating_add(self.bias as u16) as u64,
            (16, false) => (n as u16).wrapping_add(self.bias as u16) as u64,
            (32, _) => (n as u32).wrapping_add(self.bias as u32) as u64,
            (_, true) => (n as u64).saturating_add(self.bias as u64),
            (_, false) => (n as u64).wrapping_add(self.bias as u64),
        };
        let [left, right] = self.sides;
        let on_left = ((t < self.boundary) as u128).wrapping_neg();
        let addend = right.addend ^ (on_left & (left.addend ^ right.addend));
        let base = right.base ^ (on_left & (left.base ^ right.base));

        let (low, high) = (self.multiplier as u64, (self.multiplier >> 64) as u64);
        let fraction = match self.method {
            Method::Word(16) => {
                ((t as u16).wrapping_mul(low as u16).wrapping_add(addend as u16) >> self.shift)
                    as u128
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
            Method::Limbs(_) => {
                let carry = product(t, low).wrapping_add(addend as u64 as u128) >> 64;
                product(t, high).wrapping_add(addend >> 64).wrapping_add(carry) >> 64
            }
        };
        self.whole.wrapping_mul(t as u128).wrapping_add(base).wrapping_add(fraction)
    }
}
