//! The simple formulas that a multiplier and an addend might stand for.
//!
//! Each guess has a weight, which is roughly how many guesses are at least as simple.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::math::formula::Formula;
use crate::math::fraction::convergents;
use crate::math::integer::number::{floor, half, is_power_of_two, plus, power_of_two, ratio};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::Result;

/// The irrational slopes that programs use, as they follow the input in a formula.
const IRRATIONALS: [&str; 26] = [
    "* log10(2)",
    "* log2(10)",
    "* log2(5)",
    "* log10(5)",
    "* log(5, 2)",
    "* log2(3)",
    "* log(3, 2)",
    "* ln(2)",
    "/ ln(2)",
    "* ln(10)",
    "/ ln(10)",
    "* sqrt(2)",
    "/ sqrt(2)",
    "* sqrt(3)",
    "/ sqrt(3)",
    "* sqrt(3) / 2",
    "* sqrt(5)",
    "* (sqrt(5) + 1) / 2",
    "* (sqrt(5) - 1) / 2",
    "* cbrt(2)",
    "* pi",
    "/ pi",
    "* 2 * pi",
    "/ (2 * pi)",
    "* pi / 180",
    "* 180 / pi",
];

/// The irrational offsets that float printers use.
const IRRATIONAL_OFFSETS: [&str; 3] = [" - log10(4 / 3)", " - log(5, 3)", " - log10(2)"];

/// The weight of a power of 2 or 10, of a full scale such as 255, and of an irrational slope.
const FAMILIAR: u32 = 16;

/// The bits of a numerator such as 3300, for millivolts.
const SHORT_NUMERATOR_BITS: u64 = 13;

/// The bits to which an irrational slope is compared with a multiplier.
const PRECISION: u64 = 192;

/// A slope that is worth trying.
pub struct Slope {
    /// Its value, or one very near.
    pub value: BigRational,
    /// The numerator and the denominator as they are to be shown, or the text of an irrational.
    form: Form,
    pub weight: BigInt,
}

enum Form {
    Fraction(BigInt, BigInt),
    Irrational(&'static str),
}

/// A whole formula, as text.
pub struct Guess {
    pub text: String,
    pub weight: BigInt,
}

/// Millivolts of a supply; degrees; seconds in an hour and a day; days in five months, a year, four years and 400; and the moduli of
/// ML-KEM, Falcon and ML-DSA.
const OTHER_FAMILIAR_NUMBERS: [u32; 13] =
    [3300, 5000, 180, 360, 3600, 86_400, 153, 365, 1461, 146_097, 3329, 12_289, 8_380_417];

/// The numbers that scales are made of: powers of 10 and of 2, what is just under the latter, and a few more.
static FAMILIAR_NUMBERS: LazyLock<BTreeSet<BigInt>> = LazyLock::new(|| {
    let binary = (4..=32).flat_map(|bits| [0u8, 1, 2].map(|less| power_of_two(bits) - less));
    binary
        .chain((2..=19).map(|digits| BigInt::from(10).pow(digits)))
        .chain(OTHER_FAMILIAR_NUMBERS.map(BigInt::from))
        .collect()
});

fn weight_of(number: &BigInt, range: Option<&InputRange>) -> BigInt {
    let plain = (number * number.bits() / 4u8).max(number.clone());
    if range.is_some_and(|range| range.last == *number) {
        plain.min(FAMILIAR.into())
    } else if FAMILIAR_NUMBERS.contains(number) {
        // A number two under a power of 2 is rarer than the others.
        let is_rare = is_power_of_two(&(number + 2u8));
        plain.min((FAMILIAR << u8::from(is_rare)).into())
    } else {
        plain
    }
}

/// The slopes near `size`, which is positive.
pub fn slopes(size: &BigRational, range: Option<&InputRange>) -> Result<Vec<Slope>> {
    let nearest = |value: BigRational| floor(&(value + half()));
    let mut fractions = Vec::new();
    for convergent in convergents(&Real::from(size.clone())) {
        fractions.push(convergent?.into_raw());
    }
    let end = range.map(|range| range.last.clone());
    for number in FAMILIAR_NUMBERS.iter().cloned().chain(end).filter(Signed::is_positive) {
        let numerator = nearest(size * &number);
        // With few inputs, a multiplier may be too rough to round to the numerator that was meant.
        let slack = &numerator >> 6u8;
        let near = FAMILIAR_NUMBERS.range(&numerator - &slack..=&numerator + &slack);
        fractions.extend(near.chain([&numerator]).map(|other| (other.clone(), number.clone())));
        fractions.push((number.clone(), nearest(size.recip() * &number)));
    }
    fractions
        .retain(|(numerator, denominator)| numerator.is_positive() && denominator.is_positive());
    for (numerator, denominator) in &mut fractions {
        // `255 / 189` shows what was meant, and `2 / 180` does not.
        let lowest = ratio(numerator.clone(), denominator.clone());
        if lowest.numer().is_one() || !FAMILIAR_NUMBERS.contains(numerator) {
            (*numerator, *denominator) = lowest.into_raw();
        }
    }
    // A formula must be simpler than the code.
    fractions.retain(|(numerator, _)| {
        numerator.bits() + if FAMILIAR_NUMBERS.contains(numerator) { 0 } else { 2 }
            <= size.numer().bits()
    });
    fractions.push(size.clone().into_raw());
    fractions.sort();
    fractions.dedup();
    let as_slope = |(numerator, denominator): (BigInt, BigInt)| {
        // A range often ends at the denominator. If the numerator is long, that is chance.
        let range = range.filter(|_| numerator.bits() <= SHORT_NUMERATOR_BITS);
        Slope {
            value: ratio(numerator.clone(), denominator.clone()),
            weight: weight_of(&numerator, None) * weight_of(&denominator, range),
            form: Form::Fraction(numerator, denominator),
        }
    };
    let mut slopes: Vec<_> = fractions.into_iter().map(as_slope).collect();
    for text in IRRATIONALS {
        let scaled =
            format!("floor(n {text})").parse::<Formula>()?.value(power_of_two(PRECISION))?;
        let value = ratio(scaled, power_of_two(PRECISION));
        slopes.push(Slope { value, form: Form::Irrational(text), weight: FAMILIAR.into() });
    }
    Ok(slopes)
}

impl Slope {
    /// The inputs after which its steps repeat.
    pub fn period(&self) -> Option<&BigInt> {
        matches!(self.form, Form::Fraction(..)).then(|| self.value.denom())
    }

    /// The fewest inputs on which agreement means anything: a period, or several if the denominator is just
    /// any number.
    pub fn least_length(&self, range: Option<&InputRange>) -> BigInt {
        let Form::Fraction(_, denominator) = &self.form else { return BigInt::ZERO };
        self.value.denom()
            * if weight_of(denominator, range) <= (2 * FAMILIAR).into() { 1u8 } else { 8 }
    }

    /// The formulas with this slope in `input`, for code whose offset is `offset`. `input` may have a sign.
    pub fn guesses(&self, input: &str, offset: &BigRational) -> Vec<Guess> {
        let scaled = |factor: &BigInt| {
            if factor.is_one() { input.to_owned() } else { format!("{input} * {factor}") }
        };
        let product = match &self.form {
            Form::Fraction(numerator, denominator) if denominator.is_one() => scaled(numerator),
            Form::Fraction(numerator, denominator) => {
                format!("{} / {denominator}", scaled(numerator))
            }
            Form::Irrational(text) => format!("{input} {text}"),
        };
        let mut found = Vec::new();
        let mut add = |text: String, weight: BigInt| {
            found.push(Guess { text, weight: weight * &self.weight });
        };
        // Every rounding of 0 is 0, so the whole part of the offset is added to it.
        let whole = floor(offset);
        let extra = if whole.is_zero() { 1 } else { 2 };
        let roundings = [("floor", 1), ("ceil", 2), ("trunc", 1), ("round", 2)];
        // The last two turn at zero, so an offset would change their meaning.
        for (rounding, weight) in roundings.into_iter().take(if whole.is_zero() { 4 } else { 2 }) {
            add(format!("{rounding}({product}{})", plus(&whole)), (weight * extra).into());
        }
        add(format!("floor({product}{} + 1 / 2)", plus(&whole)), (3 * extra).into());
        if let Form::Fraction(..) = self.form {
            let (numerator, denominator) = self.value.clone().into_raw();
            let least = floor(&(offset * &denominator));
            for constant in [-1i8, 0, 1].map(|more| &least + more) {
                add(
                    format!("floor(({}{}) / {denominator})", scaled(&numerator), plus(&constant)),
                    4.into(),
                );
            }
        } else {
            for offset in IRRATIONAL_OFFSETS {
                add(format!("floor({product}{offset})"), 4.into());
            }
        }
        found
    }
}
