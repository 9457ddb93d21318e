//! Picks the most convincing formula for a snippet. Evidence only ranks the guesses: every range and
//! every error that is reported comes from the verifier.

use floorgen_core::frontend::machine::{Arithmetic, Op, Program, Word};
use floorgen_core::frontend::{Audit, attempt};
use floorgen_core::proof::{Failure, ValidRange};
use floorgen_core::{BigInt, BigRational, Formula, InputRange, Result};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::factors::{Candidate, Factor, candidates, round_weight};
use super::guesses::{Guess, guesses};
use crate::snippet::trend::{Trend, trends};

/// The evidence under which a factor is taken for chance.
const LEAST_EVIDENCE: u8 = 4;

/// How much more evidence a near miss needs than a formula that the code computes.
const MISS_PENALTY: u8 = 4;

/// The most factors that are put to the verifier.
const MAX_FACTORS: usize = 4;

/// The fewest inputs on which agreement with the code means anything.
const LEAST_RUN: u8 = 16;

/// The weight of a multiplier or a divisor that is simple enough to stand for itself.
const PLAIN_WEIGHT: u16 = 256;

/// A formula, and the widest run on which the code is proved to compute it.
pub struct Match {
    pub formula: String,
    pub valid_range: ValidRange,
}

/// A simple formula that the code comes near.
pub struct NearMiss {
    pub formula: String,
    /// The inputs that the other fields speak of.
    pub range: InputRange,
    pub error_range: Option<InputRange>,
    pub first_failure: Failure,
    /// Where the code is right, if that is more than chance.
    pub valid_range: Option<ValidRange>,
}

#[derive(Default)]
pub struct Explanation {
    /// It holds on all of the range.
    pub exact: Option<Match>,
    pub nearly: Option<NearMiss>,
}

pub struct Search<'a> {
    pub program: &'a Program,
    /// The name of the input in formulas.
    pub input: &'a str,
    pub range: Option<&'a InputRange>,
}

/// What became of one factor.
struct Trial {
    weight: BigRational,
    evidence: BigRational,
    /// The guess that holds for longest, if that is more than chance.
    best: Option<Match>,
    /// Whether that holds on all of the range.
    is_exact: bool,
    plainest: String,
}

fn covers(valid: &ValidRange, range: &InputRange) -> bool {
    valid.from.as_ref().is_none_or(|from| from <= range.first())
        && valid.to.as_ref().is_none_or(|to| to >= range.last())
}

/// Whether it is a few digits and two zeros or more, which no search for a constant would come to.
fn is_round(mut number: BigInt) -> bool {
    let length = number.bits();
    while number.is_multiple_of(&10.into()) && !number.is_zero() {
        number /= 10u8;
    }
    number.abs() < PLAIN_WEIGHT.into() && number.bits() + 6 <= length
}

impl Search<'_> {
    pub fn explanation(&self) -> Result<Explanation> {
        let middle =
            self.range.map_or(BigInt::one(), |range| (range.first() + range.last() + 1u8) >> 1u8);
        let (mut trials, mut own) = (Vec::new(), Vec::new());
        for trend in trends(self.program, &middle) {
            let slope = trend.slope.abs();
            if slope.is_zero() {
                let constant = Guess { text: trend.offset.floor().to_string(), weight: 1 };
                own.extend(
                    self.longest(vec![constant])
                        .filter(|found| self.is_exact(found) && found.valid_range.to.is_none())
                        .map(|found| (true, found)),
                );
                continue;
            }
            // Code that divides says what it means, and so does a factor such as 3300.
            let is_literal = slope.denom().magnitude().count_ones() > 1 || self.has_round_factor();
            let last = self.range.map(InputRange::last);
            let mut found = if is_literal { Vec::new() } else { candidates(&slope, last)? };
            found.retain(|candidate| candidate.evidence_if_exact >= BigRational::one());
            found.sort_by(|a, b| b.evidence_if_exact.cmp(&a.evidence_if_exact));
            for candidate in found.into_iter().take(MAX_FACTORS) {
                trials.extend(self.trial(candidate, &trend)?);
            }
            let is_plain = is_literal
                || round_weight(slope.numer()).min(slope.denom().clone()) <= PLAIN_WEIGHT.into();
            let full_scale = self.full_scale(&slope).filter(|_| !is_plain);
            let is_plain = is_plain || full_scale.is_some();
            let weight = BigRational::from(slope.numer() * slope.denom());
            if is_plain || self.range.is_none() {
                let found = self.longest(guesses(
                    &Factor::of(full_scale.unwrap_or(slope)),
                    self.input,
                    &trend,
                )?);
                match found {
                    Some(found) if !self.is_exact(&found) => {
                        // What the code spells out is what it means, even where it overflows.
                        let (evidence, plainest) = (BigRational::zero(), found.formula.clone());
                        trials.push(Trial {
                            weight,
                            evidence,
                            best: Some(found),
                            is_exact: false,
                            plainest,
                        });
                    }
                    Some(found)
                        if self.range.is_some()
                            || self.length(&found.valid_range) > LEAST_RUN.into() =>
                    {
                        own.push((is_plain, found));
                    }
                    _ => {}
                }
            }
        }
        trials.sort_by(|a, b| b.evidence.cmp(&a.evidence));
        let exact = trials
            .iter()
            .position(|trial| trial.is_exact)
            .and_then(|place| trials.drain(place..).next());
        // A miss is worth a word only if it is much simpler than what the code computes.
        let is_simpler = |miss: &Trial| {
            exact.as_ref().is_none_or(|exact| &miss.weight * BigInt::from(2) < exact.weight)
        };
        let miss = trials
            .into_iter()
            .next()
            .filter(is_simpler)
            .filter(|miss| own.is_empty() || !miss.evidence.is_zero());
        let exact = exact.and_then(|trial| trial.best);
        let nearly = miss.map(|trial| self.near_miss(trial)).transpose()?.flatten();
        // The code's own fraction explains nothing unless it is plain, but beside a near miss it is the rest of the truth.
        let own = own.into_iter().find(|(is_plain, _)| *is_plain || nearly.is_some());
        Ok(Explanation { exact: exact.or(own.map(|(_, found)| found)), nearly })
    }

    /// The slope as a round number over the range's power of two, such as `3300 / 4096` for a converter of 12 bits.
    fn full_scale(&self, slope: &BigRational) -> Option<BigRational> {
        let steps = self.range?.last() + 1u8;
        let span = slope * &steps;
        (steps.is_positive()
            && steps.magnitude().count_ones() == 1
            && span.is_integer()
            && is_round(span.to_integer()))
        .then(|| BigRational::new_raw(span.to_integer(), steps))
    }

    fn has_round_factor(&self) -> bool {
        let products = self
            .program
            .steps()
            .iter()
            .filter(|step| matches!(step.op, Op::Binary(Arithmetic::Multiply, ..)));
        products
            .flat_map(|step| step.op.operands())
            .filter_map(|id| self.program.constant(id))
            .any(is_round)
    }

    /// The input that every run is taken around.
    fn anchor(&self) -> BigInt {
        self.range.map_or(BigInt::ZERO, |range| {
            BigInt::ZERO.clamp(range.first().clone(), range.last().clone())
        })
    }

    fn is_exact(&self, found: &Match) -> bool {
        self.range.is_none_or(|range| covers(&found.valid_range, range))
    }

    /// The inputs of a run that speak for a formula. Code is seldom meant for more negative inputs than positive ones.
    fn length(&self, valid: &ValidRange) -> BigInt {
        let far = BigInt::from(u128::MAX);
        let to = valid.to.clone().unwrap_or(far.clone());
        let from = valid.from.clone().unwrap_or(-far);
        if self.anchor().is_zero() && self.range.is_none_or(|range| range.last().is_positive()) {
            &to + (-from).min(to.clone()) + 1u8
        } else {
            to - from + 1u8
        }
    }

    fn trial(&self, candidate: Candidate, trend: &Trend) -> Result<Option<Trial>> {
        let Candidate { factor, weight, evidence, evidence_if_exact } = candidate;
        // Away from zero, the offset makes up for the gap between the two slopes.
        let gap = &trend.slope - factor.value() * trend.slope.signum();
        let guesses = guesses(
            &factor,
            self.input,
            &Trend { offset: &trend.offset + gap * self.anchor(), ..trend.clone() },
        )?;
        let plainest = guesses[0].text.clone();
        let period = factor.value().denom().clone();
        let period =
            if factor.irrational.is_some() { factor.value().recip().to_integer() } else { period };
        let best = self.longest(guesses).filter(|found| {
            let least_end = self.anchor() + period.clone().max(LEAST_RUN.into());
            found.valid_range.to.as_ref().is_none_or(|to| *to >= least_end)
                || self.range.is_some() && self.is_exact(found)
        });
        let is_exact = best.as_ref().is_some_and(|found| self.is_exact(found));
        // The steps of a fraction repeat. To follow them a second time is evidence of its own, and
        // to stop short of that speaks against any fraction but a divisor or a round one.
        let is_fraction = factor.irrational.is_none();
        let twice = self.anchor() + period * 2u8;
        let repeats = best
            .as_ref()
            .is_some_and(|found| found.valid_range.to.as_ref().is_none_or(|to| *to >= twice));
        let is_confirmed =
            is_exact && is_fraction && self.range.is_some_and(|range| *range.last() >= twice);
        let is_arbitrary = is_fraction
            && !factor.numerator.is_one()
            && weight >= (&factor.numerator * &factor.denominator).into();
        let evidence = match best {
            Some(_) if is_arbitrary && !repeats => evidence / BigInt::from(MISS_PENALTY).pow(2),
            Some(_) => evidence_if_exact,
            None => evidence,
        };
        let evidence = if is_exact { evidence } else { evidence / BigInt::from(MISS_PENALTY) };
        let is_convincing =
            is_confirmed || evidence >= BigRational::from(BigInt::from(LEAST_EVIDENCE));

        Ok(is_convincing.then_some(Trial { weight, evidence, best, is_exact, plainest }))
    }

    /// Of the guesses that hold at the anchor, the one that holds for longest, given how simple it is.
    /// Each is parsed from its text, so that what is printed is what was proved.
    fn longest(&self, mut guesses: Vec<Guess>) -> Option<Match> {
        let (anchor, exactly) = (self.anchor(), InputRange::new(0, 0).ok()?);
        let start = InputRange::new(anchor.clone(), anchor.clone()).ok()?;
        let mut seen = std::collections::HashSet::new();
        guesses.retain(|guess| seen.insert(guess.text.clone()));
        let proved = guesses.into_iter().filter_map(|Guess { text, weight }| {
            let formula: Formula = text.parse().ok()?;
            let audit = Audit { program: self.program, formula: &formula, tolerance: &exactly };
            let holds = attempt(|| audit.failure_at(&anchor)).ok()?.is_none();
            let found =
                Match { valid_range: holds.then(|| audit.widest_run(&start))?, formula: text };
            // Any `floor` is `trunc` for the first few negative inputs, which must not decide between them.
            let quarters = 4 * weight + if found.formula.starts_with("trunc") { 3 } else { 0 };
            let merit = (
                self.is_exact(&found),
                BigRational::new(self.length(&found.valid_range), quarters.into()),
            );
            Some((merit, found))
        });
        proved
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|(_, found)| found)
    }

    /// Without a range, the error is that on the inputs' type, or else as far as it stays within 1.
    fn near_miss(&self, trial: Trial) -> Result<Option<NearMiss>> {
        let (formula, valid_range) = trial
            .best
            .map_or((trial.plainest, None), |best| (best.formula, Some(best.valid_range)));
        let (parsed, exactly, roughly) =
            (formula.parse()?, InputRange::new(0, 0)?, InputRange::new(-1, 1)?);
        let audit = Audit { program: self.program, formula: &parsed, tolerance: &exactly };
        let range = if let Some(range) = self.range {
            range.clone()
        } else {
            let rough = Audit { tolerance: &roughly, ..audit };
            if rough.failure_at(&BigInt::ZERO)?.is_some() {
                return Ok(None);
            }
            InputRange::new(0, rough.widest_run(&exactly).to.unwrap_or(Word::U64.max()))?
        };
        let first_failure = attempt(|| audit.first_failure(&range)).ok().flatten();
        Ok(first_failure.map(|first_failure| NearMiss {
            error_range: audit.errors(&range),
            formula,
            range,
            first_failure,
            valid_range,
        }))
    }
}
