//! Small helpers on big integers and fractions.

use std::ops::Bound;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::support::budget;

pub fn power_of_two(exponent: u64) -> BigInt {
    BigInt::one() << exponent
}

/// `2^bits - 1`.
pub fn all_ones(bits: u64) -> BigInt {
    power_of_two(bits) - 1u8
}

/// `value mod 2^bits`.
pub fn low_bits(value: &BigInt, bits: u64) -> BigInt {
    value - ((value >> bits) << bits)
}

/// Whether the value is a power of two, or the negative of one.
pub fn is_power_of_two(value: &BigInt) -> bool {
    value.magnitude().count_ones() == 1
}

/// `ceil(value / 2^bits)`.
pub fn shift_up(value: &BigInt, bits: u64) -> BigInt {
    -(-value >> bits)
}

/// Euclid's gcd. The binary one of num-bigint takes a step per bit even when one side is small,
/// which shows in an unoptimised macro.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    while !b.is_zero() {
        if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
            return a.gcd(&b).into();
        }
        budget::charge(2, a.bits(), 128);
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// The fraction in lowest terms. The denominator must not be zero.
pub fn ratio(numerator: BigInt, denominator: BigInt) -> BigRational {
    if denominator.is_one() {
        return BigRational::from_integer(numerator);
    }
    let common = gcd(&numerator, &denominator) * denominator.signum();
    BigRational::new_raw(numerator / &common, denominator / common)
}

pub fn fraction_sum(a: &BigRational, b: &BigRational) -> BigRational {
    ratio(a.numer() * b.denom() + b.numer() * a.denom(), a.denom() * b.denom())
}

pub fn fraction_product(a: &BigRational, b: &BigRational) -> BigRational {
    ratio(a.numer() * b.numer(), a.denom() * b.denom())
}

pub fn half() -> BigRational {
    BigRational::new_raw(1.into(), 2.into())
}

pub fn floor(value: &BigRational) -> BigInt {
    value.numer().div_floor(value.denom())
}

/// The bits of the longer of numerator and denominator.
pub fn size(value: &BigRational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// The value at the end of an interval, open or closed.
pub fn end_value<T>(end: &Bound<T>) -> Option<&T> {
    match end {
        Bound::Included(value) | Bound::Excluded(value) => Some(value),
        Bound::Unbounded => None,
    }
}

/// The last integer of `low..=high` that passes `test`, given that `low` passes and that the
/// integers that pass come first.
pub fn last_passing<E>(
    low: &BigInt,
    high: &BigInt,
    mut test: impl FnMut(&BigInt) -> Result<bool, E>,
) -> Result<BigInt, E> {
    let mut passes: BigInt = low.clone();
    let mut fails: BigInt = high + 1;
    // The answer is often just under `high`, so the top is tried before bisecting.
    let mut probes_at_top = 2;
    while &passes + 1 < fails {
        let probe = if probes_at_top > 0 { &fails - 1 } else { (&passes + &fails) >> 1 };
        probes_at_top -= 1;
        if test(&probe)? {
            passes = probe;
        } else {
            fails = probe;
        }
    }
    Ok(passes)
}

/// The last two convergents of a continued fraction, as (numerator, denominator).
#[derive(Clone, Debug)]
pub struct Convergents {
    pub previous: (BigInt, BigInt),
    pub current: (BigInt, BigInt),
}

impl Convergents {
    /// The state before the first term: 0/1 and 1/0.
    pub fn new() -> Self {
        Self { previous: (0.into(), 1.into()), current: (1.into(), 0.into()) }
    }

    /// The fraction that would follow if the next term were `term`. It is in lowest terms.
    pub fn peek(&self, term: &BigInt) -> (BigInt, BigInt) {
        (&self.current.0 * term + &self.previous.0, &self.current.1 * term + &self.previous.1)
    }

    pub fn push(&mut self, term: &BigInt) {
        let next = self.peek(term);
        self.previous = std::mem::replace(&mut self.current, next);
    }
}

/// Wraps a pair that is already in lowest terms with a positive denominator.
pub fn reduced((numerator, denominator): (BigInt, BigInt)) -> BigRational {
    BigRational::new_raw(numerator, denominator)
}

/// The places `p` and weights `w` for which `a & mask` is the sum of `w * floor(a / 2^p)`.
///
/// `2^p * floor(a / 2^p)` keeps the bits from `p` up, so it is added where a run of ones starts, and
/// subtracted where one ends.
pub fn mask_edges(mask: &BigInt) -> impl Iterator<Item = (u64, BigInt)> {
    let edges: BigInt = mask ^ (mask << 1u8);
    let weight =
        |place: u64| if mask.bit(place) { power_of_two(place) } else { -power_of_two(place) };
    (0..edges.bits())
        .filter(move |place| edges.bit(*place))
        .map(move |place| (place, weight(place)))
}

/// A term as it is added: ` + 5`, ` - 5`, or nothing.
#[must_use]
pub fn plus(term: &BigInt) -> String {
    if term.is_zero() {
        String::new()
    } else {
        format!(" {} {}", if term.is_negative() { '-' } else { '+' }, term.abs())
    }
}
