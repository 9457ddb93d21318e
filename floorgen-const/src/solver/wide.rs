//! Signed integers of up to 256 bits.

const LOW_HALF: u128 = u64::MAX as u128;

pub const PAST_LIMIT: &str = "floorgen: a value is past the limit of 128 bits for formulas with \
    named constants; state each constant's value among the macro's arguments, as in `const N = 8`";

/// A sign and a magnitude. Zero is never negative.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub negative: bool,
    pub high: u128,
    pub low: u128,
}

impl Wide {
    const fn signed(negative: bool, high: u128, low: u128) -> Self {
        Self { negative: negative && (high | low) != 0, high, low }
    }

    pub const fn new(negative: bool, magnitude: u128) -> Self {
        Self::signed(negative, 0, magnitude)
    }

    pub const fn of(value: u128) -> Self {
        Self { negative: false, high: 0, low: value }
    }

    /// The integer that `as u128` turned into `bits`.
    pub const fn of_bits(signed: bool, bits: u128) -> Self {
        if signed {
            Self::new((bits as i128) < 0, (bits as i128).unsigned_abs())
        } else {
            Self::of(bits)
        }
    }

    /// `value * 2^shift`, for a shift of at most 128.
    pub const fn scaled(value: u128, shift: u32) -> Self {
        match shift {
            0 => Self::of(value),
            128 => Self::signed(false, value, 0),
            _ => Self::signed(false, value >> (128 - shift), value << shift),
        }
    }

    /// The low 128 bits, in two's complement.
    pub const fn to_bits(self) -> u128 {
        if self.negative { self.low.wrapping_neg() } else { self.low }
    }

    pub const fn is_zero(self) -> bool {
        (self.high | self.low) == 0
    }

    pub const fn is_below(self, other: Self) -> bool {
        self.minus(other).negative
    }

    pub const fn min(self, other: Self) -> Self {
        if self.is_below(other) { self } else { other }
    }

    pub const fn max(self, other: Self) -> Self {
        if self.is_below(other) { other } else { self }
    }

    pub const fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    pub const fn negated(self) -> Self {
        Self::signed(!self.negative, self.high, self.low)
    }

    pub const fn plus(self, other: Self) -> Self {
        if self.negative == other.negative {
            let (low, carry) = self.low.overflowing_add(other.low);
            let high = self.high.wrapping_add(other.high).wrapping_add(carry as u128);
            assert!(high >= self.high && high >= other.high, "{}", PAST_LIMIT);
            return Self { negative: self.negative, high, low };
        }
        let is_larger =
            self.high > other.high || (self.high == other.high && self.low >= other.low);
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        let (low, borrow) = large.low.overflowing_sub(small.low);
        Self::signed(large.negative, large.high - small.high - borrow as u128, low)
    }

    pub const fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    /// `&` of two numbers of up to 128 bits, in two's complement.
    pub const fn and(self, other: Self) -> Self {
        let bits = self.to_bits() & other.to_bits();
        if self.negative && other.negative {
            Self::of(bits).minus(Self::scaled(1, 128))
        } else {
            Self::of(bits)
        }
    }

    /// The product of two numbers of up to 128 bits.
    pub const fn times(self, other: Self) -> Self {
        assert!((self.high | other.high) == 0, "{}", PAST_LIMIT);
        let a = [self.low & LOW_HALF, self.low >> 64];
        let b = [other.low & LOW_HALF, other.low >> 64];
        let first = a[1] * b[0] + ((a[0] * b[0]) >> 64);
        let second = a[0] * b[1] + (first & LOW_HALF);
        let high = a[1] * b[1] + (first >> 64) + (second >> 64);
        Self::signed(self.negative != other.negative, high, self.low.wrapping_mul(other.low))
    }

    /// The floor of the quotient by a divisor in `1..=2^64`, and the remainder.
    pub const fn over(self, divisor: u128) -> (Self, u128) {
        let upper = (self.high % divisor) << 64 | self.low >> 64;
        let lower = (upper % divisor) << 64 | self.low & LOW_HALF;
        let quotient = Self::signed(
            self.negative,
            self.high / divisor,
            (upper / divisor) << 64 | (lower / divisor),
        );
        match lower % divisor {
            rest if self.negative && rest != 0 => (quotient.minus(Self::of(1)), divisor - rest),
            rest => (quotient, rest),
        }
    }

    /// `floor(self / 2^shift)`.
    pub const fn shifted_right(mut self, mut shift: u32) -> Self {
        while shift > 0 {
            let step = if shift < 64 { shift } else { 64 };
            self = self.over(1 << step).0;
            shift -= step;
        }
        self
    }
}
