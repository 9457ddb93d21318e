//! Judges `(n * multiplier + addend) >> shift` against a formula.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::deviation::Deviation;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::int_type::Word;
use crate::math::formula::Formula;
use crate::math::formula::Rounding;
use crate::math::integer::inequalities::Solutions;
use crate::math::integer::line::Line;
use crate::math::integer::number::{power_of_two, ratio};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// The code `(n * multiplier + addend) >> shift`, in unbounded integers or in one type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constants {
    /// The multiplier.
    pub multiplier: BigInt,
    /// The addend.
    pub addend: BigInt,
    /// The shift.
    pub shift: u32,
    /// The type that `n`, the product and the sum must all fit, if any.
    pub word: Option<IntType>,
    /// The bounds that the code's value less the formula's must keep to. By default `0..=0`.
    pub tolerance: InputRange,
}

/// The verdict of [`check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The least input of the range that fails.
    pub first_failure: Option<Failure>,
    /// How many inputs of the range fail.
    pub failures: BigInt,
    /// If none does, the widest run of inputs around the range that is proved right.
    pub valid_range: Option<ValidRange>,
    /// The least and the greatest of the code's value less the formula's, in unbounded integers.
    pub error_range: InputRange,
    /// Whether there are failures, and each is a tie that the code rounds the other way.
    pub fails_only_at_ties: bool,
}

/// An input at which code is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The input.
    pub n: BigInt,
    /// The formula's value.
    pub expected: BigInt,
    /// The code's value, with wrap-around if it overflows.
    pub got: BigInt,
    /// The operation that overflows, in words, if that is the cause.
    pub overflow: Option<String>,
    /// What the formula calls its input.
    pub(crate) name: String,
}

/// A run of inputs that may be unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValidRange {
    /// The least input, unless there is none.
    pub from: Option<BigInt>,
    /// The greatest input, unless there is none.
    pub to: Option<BigInt>,
}

impl Report {
    /// Whether the code is right on the whole range.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.first_failure.is_none()
    }
}

impl Constants {
    /// The code in unbounded integers.
    pub fn new(multiplier: impl Into<BigInt>, addend: impl Into<BigInt>, shift: u32) -> Self {
        Self {
            multiplier: multiplier.into(),
            addend: addend.into(),
            shift,
            word: None,
            tolerance: InputRange::zero(),
        }
    }

    /// The code in `word`, where an overflow is a failure.
    #[must_use]
    pub fn in_word(self, word: IntType) -> Self {
        Self { word: Some(word), ..self }
    }

    /// The code is right where its value less the formula's lies in `tolerance`.
    #[must_use]
    pub fn within(self, tolerance: InputRange) -> Self {
        Self { tolerance, ..self }
    }

    fn line(&self) -> Line {
        Line::dyadic(self.multiplier.clone(), self.addend.clone(), self.shift.into())
    }

    /// Each value that must fit the word, as a name, a slope and an offset.
    fn intermediates(&self) -> [(&'static str, BigInt, BigInt); 3] {
        [
            ("the input", 1.into(), 0.into()),
            ("the product", self.multiplier.clone(), 0.into()),
            ("the sum", self.multiplier.clone(), self.addend.clone()),
        ]
    }

    /// The inputs at which nothing overflows.
    fn safe_inputs(&self, word: Option<Word>) -> Solutions {
        let mut safe = Solutions::default();
        if let Some(word) = word {
            for (_, slope, offset) in self.intermediates() {
                safe.require(slope.clone(), word.min() - &offset, false);
                safe.require(-slope, offset - word.max(), false);
            }
        }
        safe
    }

    /// The word, if the constants can be written in it.
    fn usable_word(&self) -> Result<Option<Word>> {
        let Some(word) = self.word.map(|ty| ty.word(64)) else { return Ok(None) };
        // An unsigned word subtracts the size of a negative addend.
        let addend = if word.is_signed() { self.addend.clone() } else { self.addend.abs() };
        let culprit = match (word.holds(&self.multiplier), word.holds(&addend)) {
            (false, _) => format!("the multiplier {}", self.multiplier),
            (_, false) => format!("the addend {}", self.addend),
            _ if u64::from(self.shift) >= word.bits() => format!("a shift of {}", self.shift),
            _ => return Ok(Some(word)),
        };
        Err(Error::new(ErrorKind::Word, format!("{culprit} does not fit {word}; use a wider word")))
    }

    fn failure(&self, formula: &Formula, n: BigInt, word: Option<Word>) -> Result<Failure> {
        let sum = self.line().numerator_at(&n);
        let got = word.map_or(sum.clone(), |word| word.wrap(&sum)) >> self.shift;
        let overflow = word.and_then(|word| {
            let mut values = self
                .intermediates()
                .into_iter()
                .map(|(name, slope, offset)| (name, slope * &n + offset));
            let (name, value) = values.find(|(_, value)| !word.holds(value))?;
            Some(format!("{name} is {value}, which does not fit {word}"))
        });
        Ok(Failure {
            expected: formula.value(n.clone())?,
            n,
            got,
            overflow,
            name: formula.input_name().to_owned(),
        })
    }
}

/// Whether `constants` give the formula's value on all of `range`; if not, where they first fail
/// and how often; and if so, how far beyond the range they stay right.
///
/// All of it is exact and takes O(log N) steps on integers, for a range of any size.
///
/// ```
/// use floorgen_core::proof::{Constants, check};
///
/// let formula = "floor(e * log10(2))".parse()?;
/// let report = check(&formula, &"-1600..=1600".parse()?, &Constants::new(78913, 0, 18))?;
/// assert_eq!(report.valid_range.unwrap().to_string(), "-1650..=1650");
///
/// let report = check(&formula, &"0..=9999".parse()?, &Constants::new(78913, 0, 18))?;
/// assert_eq!(report.first_failure.unwrap().n, 1651.into());
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If a constant does not fit the word, or a value of the formula is undecided.
pub fn check(formula: &Formula, range: &InputRange, constants: &Constants) -> Result<Report> {
    let (first_failure, failures) = judge_constants(formula, range, constants)?;
    let valid_range =
        first_failure.is_none().then(|| valid_around(formula, range, constants)).transpose()?;
    let deviation = Deviation { code: &constants.line(), formula };
    let never_overflows =
        constants.safe_inputs(constants.usable_word()?).integers_in(range).as_ref() == Some(range);
    // Where a tie cannot be told from its neighbours, nothing is said of ties.
    let fails_only_at_ties = first_failure.is_some()
        && never_overflows
        && budget::attempt(|| deviation.is_within_but_for_ties(&constants.tolerance, range))
            .unwrap_or(false);
    Ok(Report {
        first_failure,
        failures,
        valid_range,
        error_range: deviation.range(range)?,
        fails_only_at_ties,
    })
}

/// The first failure, and the number of failures.
pub fn judge_constants(
    formula: &Formula,
    range: &InputRange,
    constants: &Constants,
) -> Result<(Option<Failure>, BigInt)> {
    let word = constants.usable_word()?;
    let line = constants.line();
    let mut first = Some(range.first.clone());
    let mut failures = range.width() + 1u8;
    if let Some(safe) = constants.safe_inputs(word).integers_in(range) {
        let deviation = Deviation { code: &line, formula };
        if safe.first == range.first {
            let overflow = Some(&safe.last + 1u8).filter(|n| range.contains(n));
            first = deviation.first_outside(&constants.tolerance, &safe)?.or(overflow);
        }
        failures -= safe.width() + 1u8 - deviation.count_outside(&constants.tolerance, &safe)?;
    }
    // The search and the count are separate algorithms.
    if first.is_none() != failures.is_zero() {
        return Err(Error::internal("the first failure and the count of failures disagree"));
    }
    Ok((first.map(|n| constants.failure(formula, n, word)).transpose()?, failures))
}

/// The widest run of right inputs around `range`, on which the constants are right.
pub fn valid_around(
    formula: &Formula,
    range: &InputRange,
    constants: &Constants,
) -> Result<ValidRange> {
    let line = constants.line();
    let (safe_from, safe_to) =
        constants.safe_inputs(constants.usable_word()?).scaled(0).unwrap_or_default();
    // A side on which the formula is undecided, or costs too much, is not widened.
    let reach = |formula: &Formula, line: &Line, start: BigInt| {
        last_right(formula, line, &constants.tolerance, &start).unwrap_or(Some(start))
    };
    let to = reach(formula, &line, range.last.clone()).into_iter().chain(safe_to).min();
    let mirrored = reach(&formula.mirrored(), &line.mirrored(), -&range.first);
    Ok(ValidRange { from: mirrored.map(|n| -n).into_iter().chain(safe_from).max(), to })
}

/// The last input of the right run that goes on from `start`, unless it never ends.
///
/// Lines with different slopes drift a whole unit apart, so a search that doubles its digits ends.
/// With the same slope the verdicts repeat with twice the denominator, once the rounding has settled.
pub fn last_right(
    formula: &Formula,
    line: &Line,
    tolerance: &InputRange,
    start: &BigInt,
) -> Result<Option<BigInt>> {
    let search = |formula: &Formula, last: BigInt| {
        let range = InputRange { first: start.clone(), last };
        Ok(Deviation { code: line, formula }.first_outside(tolerance, &range)?.map(|n| n - 1u8))
    };
    let slope = Real::from(ratio(line.slope.clone(), line.denominator.clone()));
    if formula.slope().compare(&slope)?.is_eq() {
        let formula = Formula::new(formula.rounding(), slope, formula.offset().clone());
        let turns = matches!(formula.rounding(), Rounding::Trunc | Rounding::Round)
            && !line.slope.is_zero();
        let settled = if turns {
            formula.crossing()?.floor_estimate()?.max(start.clone())
        } else {
            start.clone()
        };
        return search(&formula, settled + &line.denominator * 2u8);
    }
    let mut bits = line.denominator.bits() + 1;
    loop {
        if let Some(last) = search(formula, start + power_of_two(bits))? {
            return Ok(Some(last));
        }
        bits *= 2;
    }
}

/// Prints it as a Rust range: `-9..=1028`, `0..` or `..`.
impl fmt::Display for ValidRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.from.iter().try_for_each(|from| write!(f, "{from}"))?;
        f.write_str("..")?;
        self.to.iter().try_for_each(|to| write!(f, "={to}"))
    }
}

/// Prints the input, both values and the cause.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { n, expected, got, overflow, name } = self;
        match overflow {
            Some(overflow) => write!(
                f,
                "overflow at {name} = {n}: {overflow}; expected {expected}, got {got} with wrap-around"
            ),
            None => write!(f, "wrong value at {name} = {n}: expected {expected}, got {got}"),
        }
    }
}

/// Prints the code, as in `(n * 527 + 23) >> 6`.
impl fmt::Display for Constants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(n * {}", self.multiplier)?;
        if !self.addend.is_zero() {
            write!(
                f,
                " {} {}",
                if self.addend.is_negative() { '-' } else { '+' },
                self.addend.abs()
            )?;
        }
        write!(f, ") >> {}", self.shift)?;
        self.word.iter().try_for_each(|word| write!(f, " in {word}"))
    }
}
