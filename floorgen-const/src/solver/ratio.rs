//! Exact fractions with terms of up to 128 bits.

use super::wide::{PAST_LIMIT, Wide};
use super::word::Word;

/// How a real number becomes an integer.
#[derive(Clone, Copy, Debug)]
pub enum Rounding {
    /// Down.
    Floor,
    /// Up.
    Ceil,
    /// Towards zero.
    Trunc,
    /// To the nearest, with ties away from zero.
    Round,
}

/// A fraction in lowest terms.
#[derive(Clone, Copy, Debug)]
pub struct Ratio {
    pub(super) numerator: Wide,
    pub(super) denominator: u128,
}

pub const fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Ratio {
    /// 0.
    pub const ZERO: Self = Self::whole(Wide::of(0));
    /// 1.
    pub const ONE: Self = Self::whole(Wide::of(1));

    pub(super) const fn whole(numerator: Wide) -> Self {
        Self { numerator, denominator: 1 }
    }

    /// The fraction with this sign and these terms.
    pub const fn new(negative: bool, numerator: u128, denominator: u128) -> Self {
        assert!(
            denominator != 0,
            "floorgen: the formula divides by zero; check the constants in its divisors"
        );
        let common = gcd(numerator, denominator);
        Self {
            numerator: Wide::new(negative, numerator / common),
            denominator: denominator / common,
        }
    }

    /// The integer that `as u128` turned into `bits`.
    pub const fn of_bits(signed: bool, bits: u128) -> Self {
        Self::whole(Wide::of_bits(signed, bits))
    }

    /// The integer `as u128`.
    pub const fn to_bits(self) -> u128 {
        self.integer().to_bits()
    }

    pub(super) const fn integer(self) -> Wide {
        assert!(
            self.denominator == 1,
            "floorgen: an exponent, a shift count, a bound or a result is not a whole number; round \
             it, or for an irrational power state the constants' values, as in `const N = 8`"
        );
        self.numerator
    }

    const fn from_terms(numerator: Wide, denominator: Wide) -> Self {
        assert!((numerator.high | denominator.high) == 0, "{}", PAST_LIMIT);
        Self::new(numerator.negative, numerator.low, denominator.low)
    }

    /// `-self`
    pub const fn negated(self) -> Self {
        Self { numerator: self.numerator.negated(), ..self }
    }

    /// `self + other`
    pub const fn plus(self, other: Self) -> Self {
        let common = gcd(self.denominator, other.denominator);
        let mine = Wide::of(other.denominator / common);
        let theirs = Wide::of(self.denominator / common);
        Self::from_terms(
            self.numerator.times(mine).plus(other.numerator.times(theirs)),
            mine.times(Wide::of(self.denominator)),
        )
    }

    /// `self * other`
    pub const fn times(self, other: Self) -> Self {
        let a = Self::new(self.numerator.negative, self.numerator.low, other.denominator);
        let b = Self::new(other.numerator.negative, other.numerator.low, self.denominator);
        Self::from_terms(
            a.numerator.times(b.numerator),
            Wide::of(a.denominator).times(Wide::of(b.denominator)),
        )
    }

    /// `self / other`
    pub const fn over(self, other: Self) -> Self {
        self.times(Self::new(other.numerator.negative, other.denominator, other.numerator.low))
    }

    /// The integer that it rounds to.
    pub const fn rounded(self, rounding: Rounding) -> Self {
        let size = self.numerator.low / self.denominator;
        let rest = self.numerator.low % self.denominator;
        let grows = rest != 0
            && match rounding {
                Rounding::Floor => self.numerator.negative,
                Rounding::Ceil => !self.numerator.negative,
                Rounding::Trunc => false,
                Rounding::Round => rest >= self.denominator - rest,
            };
        Self::whole(Wide::new(self.numerator.negative, size + grows as u128))
    }

    /// The nearest integer, or the even one of two.
    pub const fn rounded_ties_even(self) -> Self {
        let away = self.rounded(Rounding::Round);
        if self.denominator == 2 && away.numerator.low % 2 == 1 {
            self.rounded(Rounding::Trunc)
        } else {
            away
        }
    }

    const fn is_below(self, other: Self) -> bool {
        self.numerator
            .times(Wide::of(other.denominator))
            .is_below(other.numerator.times(Wide::of(self.denominator)))
    }

    /// 1 if it is under zero, and else 0.
    pub const fn negative(self) -> Self {
        if self.numerator.negative { Self::ONE } else { Self::ZERO }
    }

    /// 1 if it is zero, and else 0.
    pub const fn zero(self) -> Self {
        if self.numerator.is_zero() { Self::ONE } else { Self::ZERO }
    }

    /// `&` of two integers.
    pub const fn and(self, other: Self) -> Self {
        Self::from_terms(self.integer().and(other.integer()), Wide::of(1))
    }

    /// Itself, as the lower bound of a `clamp` with this upper one.
    pub const fn at_most(self, high: Self) -> Self {
        assert!(
            !high.is_below(self),
            "floorgen: the bounds of `clamp` are reversed; put the lower one first"
        );
        self
    }

    /// The integer `as u128`, if it fits `word`.
    pub const fn bits_in(self, word: Word) -> Option<u128> {
        if word.holds(self.integer()) { Some(self.to_bits()) } else { None }
    }

    /// Whether the two are equal.
    pub const fn is(self, other: Self) -> bool {
        self.denominator == other.denominator && self.numerator.minus(other.numerator).is_zero()
    }

    /// The lesser.
    pub const fn min(self, other: Self) -> Self {
        if self.is_below(other) { self } else { other }
    }

    /// The greater.
    pub const fn max(self, other: Self) -> Self {
        if self.is_below(other) { other } else { self }
    }

    /// The greatest fraction of which both are multiples, or 1 for two zeros.
    pub const fn measure(self, other: Self) -> Self {
        let common = gcd(self.numerator.low, other.numerator.low);
        let multiple = Wide::of(self.denominator / gcd(self.denominator, other.denominator))
            .times(Wide::of(other.denominator));
        if common == 0 { Self::ONE } else { Self::from_terms(Wide::of(common), multiple) }
    }

    /// `self ^ exponent`
    pub const fn power(self, exponent: Self) -> Self {
        let exponent = exponent.integer();
        let mut base = if exponent.negative { Self::ONE.over(self) } else { self };
        let mut rest = exponent.low;
        let mut power = Self::ONE;
        while rest > 0 {
            if rest & 1 == 1 {
                power = power.times(base);
            }
            rest >>= 1;
            if rest > 0 {
                base = base.times(base);
            }
        }
        power
    }

    pub(super) const fn count(self, limit: u32) -> u32 {
        let count = self.integer();
        assert!(!count.negative, "floorgen: a shift count is negative; divide by `2^k` instead");
        assert!(count.low <= limit as u128, "{}", PAST_LIMIT);
        count.low as u32
    }

    /// `1 << self`
    pub const fn shift_factor(self) -> Self {
        Self::whole(Wide::of(1 << self.count(127)))
    }
}
