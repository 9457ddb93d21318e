//! The simple numbers that a multiplier may stand for, and the evidence for each.
//!
//! Any multiplier is near some fraction, so a number must be nearer than chance would have it. Its
//! *weight* is about how many numbers are at least as simple: `p q` for a fraction `p / q`. Among that
//! many, the nearest to an arbitrary slope is off by about one part in the weight. So the *evidence* is
//! the slope over the gap, divided by the weight. For `(n * 205) >> 11`, `1 / 10` is off by one part
//! in 1,025. Only a convergent of the slope can have much evidence (Legendre's theorem), so those are
//! the candidates, along with the convergents of the slope over each simple irrational, and the
//! ratios of two full scales.

use std::sync::LazyLock;

use floorgen_core::fraction::convergents;
use floorgen_core::{BigInt, BigRational, Formula, Real, Result};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The greatest argument of a logarithm or a root that is tried.
const MAX_ARGUMENT: u32 = 10;

/// The most bits of a numerator that anyone could have meant, and of a weight beside an irrational.
const MAX_SIMPLE_BITS: u64 = 64;

/// The most bits of a full scale, such as 255 or 4095, that is tried as a denominator.
const MAX_SCALE_BITS: u32 = 24;

/// The weight of a denominator that is just past the range, as a modulus is.
const MODULUS_WEIGHT: u8 = 8;

/// The bits to which an irrational is compared with a multiplier.
const PRECISION: u32 = 192;

/// A rounded multiplier is often as near as one part in this many times itself.
const LUCK: u8 = 8;

/// A number that the input may be multiplied by.
#[derive(Clone)]
pub struct Factor {
    /// As they are to be shown, so not always in lowest terms.
    pub numerator: BigInt,
    pub denominator: BigInt,
    /// A further factor, or a divisor.
    pub irrational: Option<&'static Irrational>,
    is_reciprocal: bool,
}

pub struct Irrational {
    text: String,
    weight: u32,
    /// A fraction very near it.
    value: BigRational,
    /// Of a logarithm, its base.
    pub base: Option<u32>,
}

/// A factor beside a slope.
pub struct Candidate {
    pub factor: Factor,
    pub weight: BigRational,
    pub evidence: BigRational,
    /// The same where round numbers count as simpler. They say what the author meant only if the code is
    /// exactly that: any long divisor has a rounder one near it.
    pub evidence_if_exact: BigRational,
}

/// How formulas write a logarithm.
pub fn logarithm(base: u32, argument: impl std::fmt::Display) -> String {
    match base {
        2 | 10 => format!("log{base}({argument})"),
        _ => format!("log({base}, {argument})"),
    }
}

/// A fraction very near the value of a text.
pub fn approximately(text: &str) -> Result<BigRational> {
    let scale = BigInt::one() << PRECISION;
    Ok(BigRational::new(Formula::floor(text.parse()?, 0.into()).value(scale.clone())?, scale))
}

/// Each named constant, and each function of small integers that is not a multiple of a simpler one.
static IRRATIONALS: LazyLock<Vec<Irrational>> = LazyLock::new(|| {
    let named = [("pi", 16), ("e", 16), ("(pi / 180)", 32), ("((sqrt(5) + 1) / 2)", 32)];
    let mut all: Vec<_> = named.map(|(text, weight)| (text.to_owned(), weight, None)).into();
    let is_power =
        |a: &u32| (2..*a).any(|root| [2, 3].iter().any(|exponent| root.pow(*exponent) == *a));
    let arguments = || (2..=MAX_ARGUMENT).filter(|a| !is_power(a));
    for a in arguments() {
        // 10 is as simple as 2 to those who print numbers.
        let size = |a: u32| if a == 10 { 2 } else { a };
        all.push((format!("sqrt({a})"), 8 * a, None));
        all.push((format!("cbrt({a})"), 16 * a, None));
        all.push((format!("ln({a})"), 8 * size(a), None));
        let bases = arguments().filter(|base| *base != a);
        all.extend(bases.map(|base| (logarithm(base, a), 4 * size(base) * size(a), Some(base))));
    }
    let with_value = |(text, weight, base): (String, u32, Option<u32>)| {
        Some(Irrational { value: approximately(&text).ok()?, text, weight, base })
    };
    all.into_iter().filter_map(with_value).collect()
});

/// The weight of a number that may be round: a product of 2s and 5s and a short rest, or a power of 2, or 1 less.
pub fn round_weight(number: &BigInt) -> BigInt {
    let (mut rest, mut choices) = (number.clone(), 4u64);
    for prime in [2u8, 5].map(BigInt::from) {
        let mut exponent = 0;
        while rest.is_multiple_of(&prime) && !rest.is_zero() {
            (rest, exponent) = (rest / &prime, exponent + 1);
        }
        choices *= exponent + 1;
    }
    let is_binary = [1, number.bits()].contains(&number.magnitude().count_ones());
    let weight = if is_binary { (2 * number.bits()).into() } else { rest * choices };
    weight.min(number.clone())
}

impl Factor {
    pub fn of(fraction: BigRational) -> Self {
        let (numerator, denominator) = fraction.into_raw();
        Self { numerator, denominator, irrational: None, is_reciprocal: false }
    }

    /// Its value, or a fraction very near it.
    pub fn value(&self) -> BigRational {
        let fraction = BigRational::new(self.numerator.clone(), self.denominator.clone());
        match self.irrational {
            Some(irrational) if self.is_reciprocal => fraction / &irrational.value,
            Some(irrational) => fraction * &irrational.value,
            None => fraction,
        }
    }

    /// `operand` times the factor.
    pub fn applied_to(&self, operand: &str) -> String {
        let term = |mark: char, number: &BigInt| {
            if number.is_one() { String::new() } else { format!(" {mark} {number}") }
        };
        let irrational = self.irrational.map(|irrational| {
            format!(" {} {}", if self.is_reciprocal { '/' } else { '*' }, irrational.text)
        });
        format!(
            "{operand}{}{}{}",
            term('*', &self.numerator),
            irrational.unwrap_or_default(),
            term('/', &self.denominator)
        )
    }

    /// Its weight, given those of its two terms. A long product splits into two terms in many
    /// ways, and only one of them is `1 / q`, which is therefore simple for its size. Beside an
    /// irrational, all but the shortest fractions are rare.
    fn weight(&self, terms: [BigInt; 2]) -> BigRational {
        let [p, q] = terms;
        match self.irrational {
            Some(irrational) => ((p * q).pow(2) * irrational.weight).into(),
            None if self.numerator.is_one() => BigRational::new(q, 8.into()),
            None => BigRational::new(
                p * q * self.numerator.bits().max(self.denominator.bits()),
                8.into(),
            ),
        }
    }
}

/// The factors that a positive slope may stand for, other than itself. The last input
/// explains a denominator that equals it, or an odd modulus just above it.
pub fn candidates(slope: &BigRational, last_input: Option<&BigInt>) -> Result<Vec<Candidate>> {
    // Further bits of a long multiplier tell no simple numbers apart, and only make the work slow.
    let dropped = slope.numer().bits().saturating_sub(PRECISION.into());
    let slope = &BigRational::new(slope.numer() >> dropped << dropped, slope.denom().clone());
    let multiplier = slope.numer();
    let finest = BigRational::from(multiplier * LUCK);
    let rated = |factor: Factor, plain: [BigInt; 2], round: [BigInt; 2]| {
        let gap = (factor.value() - slope).abs();
        // Whoever makes a multiplier rounds it, so each further unit that it is off counts against the factor.
        let units_off = (&gap * slope.denom()).max(BigRational::one());
        let mut nearness = if gap.is_zero() { finest.clone() } else { slope / gap };
        // Nearness beyond the multiplier's own bits is partly luck, and counts by half of its bits. The
        // divisor is exempt, as it is the one candidate of its kind.
        if nearness > finest && !(factor.numerator.is_one() && factor.irrational.is_none()) {
            nearness = (nearness * &finest).to_integer().sqrt().into();
        }
        nearness /= units_off;
        let weight = factor.weight(round);
        Candidate {
            evidence: &nearness / factor.weight(plain),
            evidence_if_exact: nearness / &weight,
            weight,
            factor,
        }
    };
    let mut bases = vec![Factor::of(BigRational::one())];
    for irrational in IRRATIONALS.iter().filter(|irrational| *multiplier > irrational.weight.into())
    {
        // The reciprocal of a logarithm is another one.
        let ways = [false, true].into_iter().take(if irrational.base.is_some() { 1 } else { 2 });
        bases.extend(
            ways.map(|is_reciprocal| Factor {
                irrational: Some(irrational),
                is_reciprocal,
                ..bases[0].clone()
            })
            .collect::<Vec<_>>(),
        );
    }
    let heaviest = finest.clone().min((BigInt::one() << MAX_SIMPLE_BITS).into());
    let mut found = Vec::new();
    for base in bases {
        for convergent in convergents(&Real::from(slope / base.value())) {
            let (numerator, denominator) = convergent?.into_raw();
            let terms = [numerator.clone(), denominator.clone()];
            let factor = Factor { numerator, denominator, ..base };
            let is_fraction = factor.irrational.is_none();
            // A formula must be simpler than the code.
            if factor.numerator.bits().max(2) + 2 > multiplier.bits()
                || factor.numerator.bits() > MAX_SIMPLE_BITS
                || !is_fraction && factor.weight(terms.clone()) > heaviest
            {
                break;
            } else if factor.numerator.is_positive()
                && !(is_fraction && factor.denominator.is_one())
            {
                let round = terms.each_ref().map(round_weight);
                found.push(rated(factor, terms, round));
            }
        }
    }
    // A long divisor is right for a whole period if it is the next one up, and that need not be a convergent.
    let divisor = slope.recip().ceil().to_integer();
    if divisor.bits() > 8
        && multiplier.bits() > 2
        && found.iter().all(|known| known.factor.value().recip() != divisor.clone().into())
    {
        let terms = [BigInt::one(), divisor.clone()];
        found.push(rated(Factor::of(BigRational::new(1.into(), divisor)), terms.clone(), terms));
    }
    // A scale maps one full range to another. Some numerator is always within a half, so it must be a
    // round one to mean anything.
    let mut scales: Vec<_> = (2..=MAX_SCALE_BITS)
        .map(|bits| (BigInt::one() << bits) - 1u8)
        .map(|ones| (round_weight(&ones), ones, false))
        .collect();
    if let Some(last) = last_input.filter(|last| last.is_positive()) {
        scales.extend([
            (1.into(), last.clone(), true),
            (MODULUS_WEIGHT.into(), last | BigInt::one(), true),
        ]);
    }
    for (weight, denominator, is_explained) in scales {
        let numerator = (slope * &denominator).round().to_integer();
        let terms = [round_weight(&numerator), weight];
        if terms[0] < numerator && !numerator.is_multiple_of(&denominator) {
            let new = if is_explained { BigRational::new_raw } else { BigRational::new };
            found.push(rated(Factor::of(new(numerator, denominator)), terms.clone(), terms));
        }
    }
    Ok(found)
}
