//! Compares a snippet with a formula.
//!
//! On each side of zero a snippet is a rounded line in `u = floor((n + bias) / stride)`. The inputs with
//! one remainder are `n = stride * u + start`, and along them the formula is a rounded line in `u` too.
//! So each side and remainder is one ordinary question to the verifier.

use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::parser::Parser;
use super::term::ShiftedLine;
use super::value::{Cause, Limits, Side, no_line};
use crate::compiler::syntax::lex;
use crate::compiler::verify::{
    Constants, Failure, Report, ValidRange, check, judge_constants, valid_around,
};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result, Span};

/// The most low bits that a snippet may drop before it multiplies.
const MAX_DROPPED_BITS: u64 = 10;

/// A multiply, add and shift in one input, as C or Rust writes it.
pub struct Snippet {
    /// The name of the input.
    pub(super) input: String,
    /// For negative inputs, and for the others.
    pub(super) halves: [Half; 2],
}

/// What a snippet computes on one side of zero.
pub(super) struct Half {
    side: Side,
    pub code: ShiftedLine,
    limits: Limits,
}

/// Which remainders of the input to look at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Remainders {
    All,
    /// The least and the greatest. A run that is found from them may be up to one stride too long.
    Outermost,
}

/// The inputs `stride * u + start` of a half, with the formula and the code as lines in `u`.
struct Progression {
    stride: BigInt,
    start: BigInt,
    formula: Formula,
    constants: Constants,
}

/// The text with a space for each comment.
fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(start) = [text.find("//"), text.find("/*")].into_iter().flatten().min() {
        let end = if text[start..].starts_with("//") { "\n" } else { "*/" };
        code.extend([&text[..start], " "]);
        text = text[start + 2..].split_once(end).map_or("", |(_, rest)| rest);
    }
    code + text
}

impl FromStr for Snippet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let code = without_comments(text);
        let tokens = lex(&code, 0)?;
        let half = |side| {
            let mut parser = Parser::new(&tokens, side);
            let value = parser.statements()?;
            let code = value.term.as_shifted_line().ok_or_else(no_line)?;
            if code.stride.bits() > MAX_DROPPED_BITS + 1 {
                let limit = format!("{MAX_DROPPED_BITS} bits");
                let fix = "take the shifted value as the input";
                return Err(Error::limit("the shift before the multiplication", limit, fix));
            }
            let message = "the code has no input; give it one, as in `(n * 205) >> 11`";
            let input = parser.input.ok_or_else(|| Error::syntax(Span::default(), message))?;
            Ok((input.to_owned(), Half { side, code, limits: value.limits }))
        };
        let quoted = |error: Error| error.quoting(&code, 0);
        let (input, negative) = half(Side::Negative).map_err(quoted)?;
        let (_, other) = half(Side::NotNegative).map_err(quoted)?;
        Ok(Self { input, halves: [negative, other] })
    }
}

impl Progression {
    fn input(&self, u: &BigInt) -> BigInt {
        u * &self.stride + &self.start
    }

    fn at_or_after(&self, n: &BigInt) -> BigInt {
        Integer::div_ceil(&(n - &self.start), &self.stride)
    }

    fn at_or_before(&self, n: &BigInt) -> BigInt {
        (n - &self.start).div_floor(&self.stride)
    }

    fn part_of(&self, range: &InputRange) -> Option<InputRange> {
        InputRange::between(self.at_or_after(&range.first), self.at_or_before(&range.last))
    }

    /// The run of right values around `u`. It is empty, and ends just before `u`, if `u` is wrong.
    fn run_around(&self, u: &BigInt) -> Result<ValidRange> {
        let only = InputRange::single(u);
        if judge_constants(&self.formula, &only, &self.constants)?.0.is_some() {
            return Ok(ValidRange { from: Some(u + 1u8), to: Some(u - 1u8) });
        }
        valid_around(&self.formula, &only, &self.constants)
    }
}

impl Half {
    fn part_of(&self, range: &InputRange) -> Option<InputRange> {
        let (negative, other) = range.split_before(&BigInt::ZERO);
        if self.side == Side::Negative { negative } else { other }
    }

    fn holds(&self, n: &BigInt) -> bool {
        self.part_of(&InputRange::single(n)).is_some()
    }

    fn progressions(
        &self,
        formula: &Formula,
        tolerance: &InputRange,
        remainders: Remainders,
    ) -> Vec<Progression> {
        let ShiftedLine { bias, stride, line } = &self.code;
        let shift = u32::try_from(line.denominator.bits() - 1).unwrap_or(u32::MAX);
        let constants = Constants::new(line.slope.clone(), line.offset.clone(), shift);
        let with_remainder = |remainder: u32| {
            let start = remainder - bias;
            Progression {
                stride: stride.clone(),
                formula: formula.along(stride, &start),
                start,
                constants: constants.clone().within(tolerance.clone()),
            }
        };
        let last = (1 << (stride.bits() - 1)) - 1;
        let is_wanted =
            |remainder: &u32| remainders == Remainders::All || [0, last].contains(remainder);
        (0..=last).filter(is_wanted).map(with_remainder).collect()
    }

    /// The part of `range` on which no value overflows.
    fn within_limits(&self, range: &InputRange) -> Option<InputRange> {
        let Limits { first, last } = &self.limits;
        let first = first.as_ref().map_or(&range.first, |limit| (&limit.input).max(&range.first));
        let last = last.as_ref().map_or(&range.last, |limit| (&limit.input).min(&range.last));
        InputRange::between(first.clone(), last.clone())
    }
}

impl Snippet {
    fn failure(&self, formula: &Formula, n: BigInt) -> Result<Failure> {
        let half = &self.halves[usize::from(n >= BigInt::ZERO)];
        let overflow = half.limits.passed_by(&n).and_then(|limit| match &limit.cause {
            Cause::Overflow(cause) => Some(cause.clone()),
            Cause::Unread => None,
        });
        Ok(Failure {
            expected: formula.value(n.clone())?,
            got: half.code.at(&n),
            n,
            overflow,
            name: self.input.clone(),
        })
    }

    /// Whether the snippet is the formula on all of `range`, where nothing may overflow.
    pub(super) fn is_right(
        &self,
        formula: &Formula,
        range: &InputRange,
        tolerance: &InputRange,
    ) -> Result<bool> {
        for half in &self.halves {
            let Some(part) = half.part_of(range) else { continue };
            if half.within_limits(&part).as_ref() != Some(&part) {
                return Ok(false);
            }
            for progression in half.progressions(formula, tolerance, Remainders::All) {
                let Some(steps) = progression.part_of(&part) else { continue };
                if judge_constants(&progression.formula, &steps, &progression.constants)?
                    .0
                    .is_some()
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The same report as for three constants. An input at which a value does not fit its type is a
    /// failure, and `got` is then the value without that overflow.
    ///
    /// # Errors
    /// If the snippet is no line on some of the range, or a value of the formula is undecided.
    pub fn check(
        &self,
        formula: &Formula,
        range: &InputRange,
        tolerance: &InputRange,
    ) -> Result<Report> {
        let mut wrong_inputs = Vec::new();
        let mut failures = range.width() + 1u8;
        let mut errors = Vec::new();
        let mut only_ties = true;
        for half in &self.halves {
            let Some(part) = half.part_of(range) else { continue };
            for end in [&part.first, &part.last] {
                if let Some(limit) = half.limits.passed_by(end) {
                    if matches!(limit.cause, Cause::Unread) {
                        let message = format!(
                            "a value that serves as a sign changes again past {}, so the code is no line there; use a range that ends before",
                            limit.input
                        );
                        return Err(Error::new(ErrorKind::Range, message));
                    }
                    only_ties = false;
                }
            }
            let safe = half.within_limits(&part);
            wrong_inputs.extend(match &safe {
                Some(safe) if safe.first == part.first => {
                    Some(&safe.last + 1u8).filter(|n| part.contains(n))
                }
                _ => Some(part.first.clone()),
            });
            for progression in half.progressions(formula, tolerance, Remainders::All) {
                let Progression { formula, constants, .. } = &progression;
                let Some(steps) = progression.part_of(&part) else { continue };
                let report = check(formula, &steps, constants)?;
                only_ties &= report.holds() || report.fails_only_at_ties;
                errors.push(report.error_range);
                if let Some(steps) = safe.as_ref().and_then(|safe| progression.part_of(safe)) {
                    let (first, count) = judge_constants(formula, &steps, constants)?;
                    wrong_inputs.extend(first.map(|failure| progression.input(&failure.n)));
                    failures -= steps.width() + 1u8 - count;
                }
            }
        }
        let holds = failures.is_zero();
        Ok(Report {
            first_failure: wrong_inputs
                .into_iter()
                .min()
                .map(|n| self.failure(formula, n))
                .transpose()?,
            failures,
            valid_range: holds
                .then(|| self.valid_around(formula, range, tolerance, Remainders::All))
                .transpose()?,
            error_range: errors
                .into_iter()
                .reduce(|a, b| a.hull(&b))
                .unwrap_or_else(InputRange::zero),
            fails_only_at_ties: !holds && only_ties,
        })
    }

    /// The widest run of right inputs around `range`, on which the snippet is right.
    pub(super) fn valid_around(
        &self,
        formula: &Formula,
        range: &InputRange,
        tolerance: &InputRange,
        remainders: Remainders,
    ) -> Result<ValidRange> {
        // The nearest wrong input of each progression and limit, in each direction.
        let mut below = Vec::new();
        let mut above = Vec::new();
        for half in &self.halves {
            let mut down = &range.first - 1u8;
            let mut up = &range.last + 1u8;
            match half.side {
                Side::Negative => down = down.min((-1).into()),
                Side::NotNegative => up = up.max(BigInt::ZERO),
            }
            let Limits { first, last } = &half.limits;
            let mut own_below = Vec::from_iter(first.as_ref().map(|limit| &limit.input - 1u8));
            let mut own_above = Vec::from_iter(last.as_ref().map(|limit| &limit.input + 1u8));
            own_below.extend(half.limits.passed_by(&down).map(|_| down.clone()));
            own_above.extend(half.limits.passed_by(&up).map(|_| up.clone()));
            for progression in half.progressions(formula, tolerance, remainders) {
                if half.holds(&down) {
                    let from = progression.run_around(&progression.at_or_before(&down))?.from;
                    own_below.extend(from.map(|u| progression.input(&(u - 1u8))));
                }
                if half.holds(&up) {
                    let to = progression.run_around(&progression.at_or_after(&up))?.to;
                    own_above.extend(to.map(|u| progression.input(&(u + 1u8))));
                }
            }
            below.extend(own_below.into_iter().filter(|n| *n <= down && half.holds(n)));
            above.extend(own_above.into_iter().filter(|n| *n >= up && half.holds(n)));
        }
        Ok(ValidRange {
            from: below.into_iter().max().map(|n| n + 1u8),
            to: above.into_iter().min().map(|n| n - 1u8),
        })
    }
}
