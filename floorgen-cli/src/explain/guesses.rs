//! The whole formulas that have one factor: each rounding, and the offsets that the code suggests.

use floorgen_core::frontend::plus;
use floorgen_core::{BigInt, BigRational, Result};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::factors::{Factor, approximately, logarithm};
use crate::snippet::trend::Trend;

/// The greatest term of a fraction whose logarithm is tried as an offset.
const MAX_TERM: u32 = 5;

/// A formula as text, with about how many are at least as simple.
pub struct Guess {
    pub text: String,
    pub weight: u32,
}

/// The formulas in `input` with this factor, for code with this trend. The first is the plainest that is near the code.
pub fn guesses(factor: &Factor, input: &str, trend: &Trend) -> Result<Vec<Guess>> {
    let sign = if trend.slope.is_negative() { "-" } else { "" };
    let product = factor.applied_to(&format!("{sign}{input}"));
    let half = BigRational::new(1.into(), 2.into());
    let halves = (&trend.offset / &half).round().to_integer();
    let whole = trend.offset.floor().to_integer();
    let mut found = Vec::new();
    let mut add = |text: String, weight| found.push(Guess { text, weight });
    let (nearest, has_half) = halves.div_mod_floor(&2.into());
    let (rounding, weight) = if has_half.is_zero() { ("floor", 1) } else { ("round", 2) };
    add(
        format!("{rounding}({product}{})", plus(&nearest)),
        if nearest.is_zero() { weight } else { 3 * weight },
    );
    for (rounding, weight) in [("floor", 1), ("trunc", 1), ("round", 2), ("ceil", 2)] {
        add(format!("{rounding}({product})"), weight);
    }
    add(format!("floor({product}{})", plus(&whole)), 3);
    add(format!("ceil({product}{})", plus(&whole)), 4);
    add(format!("floor({product}{} + 1 / 2)", plus(&whole)), if whole.is_zero() { 3 } else { 6 });

    let delay = (&trend.offset / &trend.slope).round().to_integer();
    if !delay.is_zero() {
        let delayed = factor.applied_to(&format!("{sign}({input}{})", plus(&delay)));
        for rounding in ["floor", "trunc"] {
            add(format!("{rounding}({delayed})"), 4);
        }
    }
    match factor.irrational {
        None => {
            let (numerator, denominator) = factor.value().into_raw();
            let least = (&trend.offset * &denominator).floor().to_integer();
            let scaled = Factor::of(numerator.into()).applied_to(&format!("{sign}{input}"));
            for constant in
                [0i8, 1, -1].map(|more| &least + more).iter().filter(|_| !denominator.is_one())
            {
                add(format!("floor(({scaled}{}) / {denominator})", plus(constant)), 5);
            }
        }
        Some(irrational) => {
            if let Some(offset) =
                irrational.base.map(|base| logarithmic_offset(base, &trend.offset))
            {
                add(format!("floor({product}{})", offset?), 8);
            }
        }
    }
    Ok(found)
}

/// The logarithm of a short fraction that is nearest to `offset`, as a term to add. It stands for a
/// factor of the number whose logarithm the code takes.
fn logarithmic_offset(base: u32, offset: &BigRational) -> Result<String> {
    let mut terms = Vec::new();
    for numerator in 2..=MAX_TERM {
        for denominator in (1..numerator).filter(|denominator| denominator.gcd(&numerator) == 1) {
            let fraction = BigRational::new(BigInt::from(numerator), denominator.into());
            let text = logarithm(base, fraction.to_string().replace('/', " / "));
            terms.push(((approximately(&text)? - offset.abs()).abs(), text));
        }
    }
    let (_, text) = terms.into_iter().min().unwrap_or_default();
    Ok(format!(" {} {text}", if offset.is_negative() { '-' } else { '+' }))
}
