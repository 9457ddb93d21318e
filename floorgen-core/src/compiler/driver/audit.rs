//! All that can be said of a program of one input beside one rounded line.

use num_bigint::BigInt;

use super::refute::failing_inputs;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program};
use crate::compiler::semantics::Graph;
use crate::compiler::verify::{
    Claim, Facts, Failure, Report, Search, Survey, ValidRange, first_unproved, widest_run,
};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// A program, and what it is said to compute.
#[derive(Clone, Copy)]
pub struct Audit<'a> {
    /// The code, which has one input.
    pub program: &'a Program,
    /// What it should give.
    pub formula: &'a Formula,
    /// The bounds on its value less the formula's.
    pub tolerance: &'a InputRange,
}

/// As a [`Report`], for code that may be too irregular for some of the figures.
pub struct Findings {
    /// The least input that fails.
    pub first_failure: Option<Failure>,
    /// The least input that fails by an overflow, if an earlier one fails without.
    pub later_overflow: Option<Failure>,
    /// How many inputs fail.
    pub failures: Option<BigInt>,
    /// If none does, the widest run around them that is proved right.
    pub valid_range: Option<ValidRange>,
    /// The least and the greatest of the code's value, with wrap-around, less the formula's.
    pub error_range: Option<InputRange>,
    /// Whether there are failures, and each is a tie that the code rounds the other way.
    pub fails_only_at_ties: bool,
}

impl From<Report> for Findings {
    fn from(report: Report) -> Self {
        Self {
            first_failure: report.first_failure,
            later_overflow: None,
            failures: Some(report.failures),
            valid_range: report.valid_range,
            error_range: Some(report.error_range),
            fails_only_at_ties: report.fails_only_at_ties,
        }
    }
}

impl Audit<'_> {
    /// The verdict on `range`, with its figures.
    ///
    /// # Errors
    /// If the verdict cannot be decided.
    pub fn findings(&self, range: &InputRange) -> Result<Findings> {
        let Some(first) = self.first_failure(range)? else {
            let is_exact = *self.tolerance == InputRange::zero();
            return Ok(Findings {
                first_failure: None,
                later_overflow: None,
                failures: Some(BigInt::ZERO),
                valid_range: Some(self.widest_run(range)),
                error_range: is_exact.then(InputRange::zero).or_else(|| self.errors(range)),
                fails_only_at_ties: false,
            });
        };
        let overflow = self.first_overflow(range);
        let count = || Survey::new(self.program, self.formula, range).failures(self.tolerance);
        Ok(Findings {
            fails_only_at_ties: overflow.is_none() && self.is_right_but_for_ties(range),
            later_overflow: overflow.filter(|_| first.overflow.is_none()),
            first_failure: Some(first),
            failures: budget::attempt(count).ok().flatten(),
            valid_range: None,
            error_range: self.errors(range),
        })
    }

    /// The least input of `range` that fails.
    ///
    /// # Errors
    /// If that cannot be decided.
    pub fn first_failure(&self, range: &InputRange) -> Result<Option<Failure>> {
        let Self { program, formula, tolerance } = *self;
        let first = match first_unproved(program, formula, range, tolerance) {
            Search::Holds => None,
            Search::Fails(n) => Some(n),
            Search::GivesUp(_) => {
                let function = &Graph::of_line(formula, range);
                let claim = Claim { program, function, tolerance, facts: &Facts::of(function)? };
                failing_inputs(&claim)?.and_then(|mut inputs| inputs.pop())
            }
        };
        first.map(|n| self.failure_at(&n)).transpose().map(Option::flatten)
    }

    /// The widest run around `right` that is proved right, as the program is there.
    #[must_use]
    pub fn widest_run(&self, right: &InputRange) -> ValidRange {
        widest_run(self.program, self.formula, right, self.tolerance)
    }

    /// The range of the error, if it can be found.
    #[must_use]
    pub fn errors(&self, range: &InputRange) -> Option<InputRange> {
        budget::attempt(|| Survey::new(self.program, self.formula, range).errors()).ok().flatten()
    }

    /// What goes wrong at `n`, if anything does.
    ///
    /// # Errors
    /// If the formula's value there is undecided.
    pub fn failure_at(&self, n: &BigInt) -> Result<Option<Failure>> {
        let (trace, expected) = (self.program.run(n), self.formula.value(n.clone())?);
        if trace.panic.is_none() && self.tolerance.contains(&(&trace.result - &expected)) {
            return Ok(None);
        }
        let matters = || self.program.run_unbounded(std::slice::from_ref(n))[0] != trace.result;
        let culprit = trace.panic.or(trace.wrap.filter(|_| matters()));
        let overflow = culprit.map(|(id, value)| {
            let subject = match self.program.op(id) {
                Op::Fault(_, cause) => return (*cause).to_owned(),
                Op::Binary(Arithmetic::Add, ..) => "the sum",
                Op::Binary(Arithmetic::Subtract, ..) => "the difference",
                Op::Binary(Arithmetic::Multiply, ..) => "the product",
                Op::ShiftLeft(..) => "the left shift",
                Op::Divide(..) | Op::DivideEuclid(..) => "the quotient",
                _ => "a converted value",
            };
            format!("{subject} is {value}, which does not fit {}", self.program.word(id))
        });
        let name = self.formula.input_name().to_owned();
        Ok(Some(Failure { n: n.clone(), expected, got: trace.result, overflow, name }))
    }

    /// The first wrap-around may be meant, so the first panic is looked for as well.
    fn first_overflow(&self, range: &InputRange) -> Option<Failure> {
        let mut strict = self.program.clone();
        for step in strict.steps_mut().iter_mut().filter(|step| step.overflow == Overflow::Wrap) {
            step.overflow = Overflow::Panic;
        }
        // With any value allowed, only a panic is a failure.
        let zero = Formula::floor(0.into(), 0.into());
        let anything = self.program.word(self.program.results()[0]).range();
        [&strict, self.program].into_iter().find_map(|program| {
            let Search::Fails(n) =
                budget::attempt(|| first_unproved(program, &zero, range, &anything))
            else {
                return None;
            };
            self.failure_at(&n).ok()?.filter(|failure| failure.overflow.is_some())
        })
    }

    fn is_right_but_for_ties(&self, range: &InputRange) -> bool {
        let errors = |way| Audit { formula: &self.formula.with_ties(way), ..*self }.errors(range);
        matches!(self.formula.rounding(), Rounding::Round | Rounding::RoundTiesEven)
            && errors(Rounding::Floor).is_some_and(|up| up.last <= self.tolerance.last)
            && errors(Rounding::Ceil).is_some_and(|down| down.first >= self.tolerance.first)
    }
}
