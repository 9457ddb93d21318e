//! Fixed-point intervals that round outwards.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::math::integer::number::{power_of_two, shift_up};
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The closed interval from `low / 2^bits` to `high / 2^bits`. Operands share their `bits`.
#[derive(Clone, Debug)]
pub struct Interval {
    pub low: BigInt,
    pub high: BigInt,
    pub bits: u64,
}

impl Interval {
    /// `center`, give or take `radius` units of the last place.
    pub fn around(center: BigInt, radius: &BigInt, bits: u64) -> Self {
        Self { low: &center - radius, high: center + radius, bits }
    }

    pub fn of(value: &BigRational, bits: u64) -> Self {
        let scaled = value.numer() << bits;
        if value.denom().is_one() {
            return Self { low: scaled.clone(), high: scaled, bits };
        }
        budget::charge(2, bits, value.denom().bits());
        let low = scaled.div_floor(value.denom());
        Self { high: &low + 1, low, bits }
    }

    pub fn width(&self) -> BigInt {
        &self.high - &self.low
    }

    pub fn contains_zero(&self) -> bool {
        !self.low.is_positive() && !self.high.is_negative()
    }

    /// The sign of every number in it, unless it holds zero.
    pub fn sign(&self) -> Option<Ordering> {
        (!self.contains_zero()).then(|| self.low.cmp(&BigInt::ZERO))
    }

    /// The bits of the largest whole part.
    pub fn whole_bits(&self) -> u64 {
        self.low.bits().max(self.high.bits()).saturating_sub(self.bits)
    }

    pub fn with_bits(&self, bits: u64) -> Self {
        let more = bits.saturating_sub(self.bits);
        let fewer = self.bits.saturating_sub(bits);
        if fewer == 0 {
            return Self { low: &self.low << more, high: &self.high << more, bits };
        }
        Self { low: &self.low >> fewer, high: shift_up(&self.high, fewer), bits }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self { low: &self.low + &other.low, high: &self.high + &other.high, bits: self.bits }
    }

    pub fn multiply(&self, other: &Self) -> Self {
        budget::charge(3, self.high.bits(), other.high.bits());
        let (low, high) = if self.low.is_negative() || other.low.is_negative() {
            let [a, b] = [&self.low, &self.high]
                .map(|end| InputRange::spanning(end * &other.low, end * &other.high));
            (a.first.min(b.first), a.last.max(b.last))
        } else {
            (&self.low * &other.low, &self.high * &other.high)
        };
        Self { low: low >> self.bits, high: shift_up(&high, self.bits), bits: self.bits }
    }

    pub fn times(&self, factor: &BigInt) -> Self {
        let (a, b) = (&self.low * factor, &self.high * factor);
        let (low, high) = if factor.is_negative() { (b, a) } else { (a, b) };
        Self { low, high, bits: self.bits }
    }

    /// The quotient by a positive integer.
    pub fn over(&self, divisor: &BigInt) -> Self {
        Self {
            low: self.low.div_floor(divisor),
            high: self.high.div_ceil(divisor),
            bits: self.bits,
        }
    }

    pub fn inverse(&self) -> Option<Self> {
        budget::charge(3, self.bits, self.high.bits());
        let one = power_of_two(2 * self.bits);
        (!self.contains_zero()).then(|| Self {
            low: one.div_floor(&self.high),
            high: one.div_ceil(&self.low),
            bits: self.bits,
        })
    }

    /// The power by a positive exponent.
    pub fn power(&self, exponent: u32) -> Self {
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.multiply(&power);
            if exponent >> bit & 1 == 1 { square.multiply(self) } else { square }
        })
    }
}
