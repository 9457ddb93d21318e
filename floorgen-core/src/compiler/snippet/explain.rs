//! Finds the simple formula that a snippet computes.
//!
//! Any multiplier is near some fraction, so a guess must hold for longer than chance would have it. A slope
//! `x` with denominator `q` that agrees with the code on `L` inputs lies within about `1 / (L q)` of the code's
//! slope, and for an irrational `q` is `L`. One slope in `x L q` is that near, and that number over the guess's
//! weight is its evidence. For `(n * 205) >> 11`, `floor(n / 10)` has weight 10 and holds on 1,038 inputs: about 100.
//!
//! Whoever makes a multiplier rounds it, so evidence also falls with each unit that the multiplier is off.
//!
//! Evidence only ranks the guesses. The range that is reported for the best comes from the verifier.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::guesses::{Slope, slopes};
use super::judge::{Remainders, Snippet};
use crate::compiler::verify::ValidRange;
use crate::math::formula::Formula;
use crate::math::integer::number::ratio;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// The evidence under which a guess is taken for chance.
const LEAST_EVIDENCE: u8 = 4;

/// The most slopes that are tried, from the most promising on.
const MAX_SLOPES: usize = 12;

/// How much better than its slope suggests a guess may turn out.
const MARGIN: u8 = 32;

/// The bits of a multiplier that is simple enough to stand for itself, and of one that may if nothing
/// else explains it.
const PLAIN_MULTIPLIER_BITS: [u64; 2] = [3, 8];

/// A formula that a snippet computes.
pub struct Explanation {
    /// The formula, in the snippet's own input.
    pub formula: String,
    /// The widest run of inputs on which the two are proved equal.
    pub valid_range: ValidRange,
}

impl Snippet {
    /// The most convincing simple formula that holds on all of `range`, or around 0.
    ///
    /// # Errors
    /// If the work is past its limit.
    pub fn explain(&self, range: Option<&InputRange>) -> Result<Option<Explanation>> {
        let near_zero = InputRange::spanning(0.into(), 1.into());
        let anchor = range.unwrap_or(&near_zero);
        let best = self.best_guess(anchor, range)?;
        best.map_or(Ok(None), |best| self.proved(best.formula, anchor, Remainders::All))
    }

    /// The best formula that holds on `anchor`, with a rough range.
    fn best_guess(
        &self,
        anchor: &InputRange,
        range: Option<&InputRange>,
    ) -> Result<Option<Explanation>> {
        let code = &self.halves[usize::from(anchor.last.is_positive())].code;
        let slope = ratio(code.line.slope.clone(), &code.line.denominator * &code.stride);
        let offset =
            ratio(code.line.offset.clone(), code.line.denominator.clone()) + &slope * &code.bias;
        if slope.is_zero() {
            return self.proved(code.at(&BigInt::ZERO).to_string(), anchor, Remainders::Outermost);
        }
        let input =
            format!("{}{}", if slope.is_negative() { "-" } else { "" }, self.input_in_formulas());
        let size = slope.abs();

        let (own, mut others): (Vec<_>, Vec<_>) =
            slopes(&size, range)?.into_iter().partition(|slope| slope.value == size);
        let gap = |slope: &Slope| (&slope.value - &size).abs();
        let units_off = |slope: &Slope| (gap(slope) * size.denom()).to_integer().max(1.into());
        let promise = |slope: &Slope| &size / gap(slope) * BigInt::from(MARGIN) / units_off(slope);
        let is_plain = size.numer().bits() <= PLAIN_MULTIPLIER_BITS[0];
        others.retain(|_| !is_plain);
        others.sort_by_cached_key(|slope| -promise(slope) / &slope.weight);
        let mut best = None;
        let mut most = BigRational::from(BigInt::from(LEAST_EVIDENCE));
        for slope in others.iter().take(MAX_SLOPES) {
            let promise = promise(slope);
            for guess in slope.guesses(&input, &offset) {
                if &promise / &guess.weight < most {
                    continue;
                }
                let Some(found) = self.proved(guess.text, anchor, Remainders::Outermost)? else {
                    continue;
                };
                let evidence =
                    rarity(slope, &found.valid_range, range) / (guess.weight * units_off(slope));
                if evidence > most {
                    (best, most) = (Some(found), evidence);
                }
            }
        }
        if best.is_some() || size.numer().bits() > PLAIN_MULTIPLIER_BITS[1] {
            return Ok(best);
        }
        // The code's own fraction: of the guesses that reach furthest, the simplest.
        let mut found = Vec::new();
        for guess in own.iter().flat_map(|slope| slope.guesses(&input, &offset)) {
            found.extend(
                self.proved(guess.text, anchor, Remainders::Outermost)?
                    .map(|found| (guess.weight, found)),
            );
        }
        let reach = |valid: &ValidRange| {
            let ends = [&valid.from, &valid.to].into_iter().flatten();
            (ends.clone().count(), -ends.map(BigInt::abs).sum::<BigInt>())
        };
        let best = found
            .into_iter()
            .min_by_key(|(weight, found)| (reach(&found.valid_range), weight.clone()));
        Ok(best.map(|(_, found)| found))
    }

    /// The input's name, unless a formula would take that for something else.
    fn input_in_formulas(&self) -> &str {
        let is_usable = format!("floor({0} / 3) + 0 * {0}", self.input).parse::<Formula>();
        if is_usable.is_ok_and(|formula| formula.input_name() == self.input) {
            &self.input
        } else {
            "n"
        }
    }

    /// The text is parsed again, so that what is printed is what was proved.
    fn proved(
        &self,
        text: String,
        anchor: &InputRange,
        remainders: Remainders,
    ) -> Result<Option<Explanation>> {
        let exact = InputRange::zero();
        let attempt = || -> Result<_> {
            let formula: Formula = text.parse()?;
            let is_right = self.is_right(&formula, anchor, &exact)?;
            is_right.then(|| self.valid_around(&formula, anchor, &exact, remainders)).transpose()
        };
        let valid_range = budget::attempt(attempt).unwrap_or(None);
        budget::check()?;
        Ok(valid_range.map(|valid_range| Explanation { formula: text, valid_range }))
    }
}

/// One in how many slopes would agree with the code for as long as this one does.
fn rarity(slope: &Slope, valid: &ValidRange, range: Option<&InputRange>) -> BigRational {
    let Some((from, to)) = valid.from.as_ref().zip(valid.to.as_ref()) else {
        return BigRational::zero();
    };
    // Code is seldom meant for more negative inputs than positive ones.
    let length = if to.is_positive() { to + (-from).min(to.clone()) } else { to - from } + 1u8;
    if length < slope.least_length(range) {
        return BigRational::zero();
    }
    &slope.value * slope.period().unwrap_or(&length) * &length
}
