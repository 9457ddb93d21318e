//! Decides a claim: at once if the algebra can, and otherwise by cases and by parts of the inputs.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::algebra::{Algebra, Definition};
use super::simulate::{LemmaCheck, Simulation};
use crate::compiler::machine::program::{Lemma, Overflow, Program, Statement, StepId};
use crate::compiler::semantics::Graph;
use crate::compiler::verify::bounds::Facts;
use crate::compiler::verify::line::bands::holds_in_bands;
use crate::compiler::verify::line::divisibility;
use crate::compiler::verify::line::judge::holds_in_few_stretches;
use crate::compiler::verify::line::reference::Reference;
use crate::math::formula::Formula;
use crate::math::integer::range::{InputRange, combinations, corners, halves};
use crate::support::budget;
use crate::support::error::Result;

/// The most cases of comparisons in one attempt.
const MAX_CASES: u32 = 256;

/// The most remainders of an input that are tried one by one. A leap year needs 800.
const MAX_REMAINDERS: u32 = 1024;
/// The most attempts on parts of the inputs. Finding a failure among 2^128 takes 256.
const MAX_ATTEMPTS: u32 = 400;

/// Parts with no more inputs than this are run one by one.
const SMALL_PART: u32 = 1024;

/// The most inputs that are run one by one. It covers every 16-bit type.
const MAX_SINGLE_RUNS: u32 = 1 << 16;

/// That on all inputs a program does not panic, and its results less the function's lie within a
/// tolerance.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub program: &'a Program,
    pub function: &'a Graph,
    pub tolerance: &'a InputRange,
    /// What has been proved of the function.
    pub facts: &'a Facts,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Holds,
    /// With one input, the least at which it does.
    Fails(Vec<BigInt>),
    Unknown,
}

/// Whether a formula rounds `n / divisor`. Its remainder is then zero exactly at the multiples.
fn is_division(quotient: &Formula, divisor: &BigInt) -> bool {
    let is_inverse = |slope: &BigRational| slope.numer().is_one() && slope.denom() == divisor;
    quotient.slope().as_fraction().is_some_and(is_inverse)
        && quotient.offset().as_integer() == Some(&BigInt::ZERO)
}

impl Claim<'_> {
    /// Whether it is shown at once: as one line, between two lines, or by the algebra.
    pub fn is_evident(&self) -> Result<bool> {
        let ranges = self.function.ranges()?;
        if self.function.table.is_some() {
            return self.is_evident_at_each_entry();
        } else if let Some(formula) = self.function.as_formula() {
            let reference = Reference::of(&formula, &ranges[0])?.allowing(self.tolerance);
            let has_lemmas = self.program.steps().iter().any(|step| !step.lemmas.is_empty());
            let is_line = || {
                holds_in_bands(self.program, &reference)
                    || holds_in_few_stretches(self.program, &reference)
            };
            // Lemmas are for the algebra, which is then likely to be the quicker way.
            return Ok((!has_lemmas && is_line())
                || self.is_shown_on(&ranges)?
                || (has_lemmas && is_line()));
        }
        self.is_shown_on(&ranges)
    }

    fn is_evident_at_each_entry(&self) -> Result<bool> {
        for entry in self.function.entries()? {
            let claim = Claim { function: &entry, ..*self };
            let ranges = entry.ranges()?;
            let holds = if ranges.iter().all(|range| range.first == range.last) {
                claim.first_failure_among(combinations(&ranges))?.is_none()
            } else {
                claim.is_shown_on(&ranges)?
                    || Claim { facts: &Facts::of(&entry)?, ..claim }.is_shown_on(&ranges)?
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the algebra alone shows it on these ranges.
    pub fn is_shown_on(&self, ranges: &[InputRange]) -> Result<bool> {
        self.is_shown_with(Algebra::default(), ranges)
    }

    /// Whether the algebra shows it when it multiplies out every product.
    fn is_shown_expanded(&self, ranges: &[InputRange]) -> Result<bool> {
        let mut algebra = Algebra::default();
        algebra.expands_all_products = true;
        self.is_shown_with(algebra, ranges)
    }

    fn is_shown_with(&self, mut algebra: Algebra, ranges: &[InputRange]) -> Result<bool> {
        let input = |range: &InputRange| {
            if range.first == range.last {
                range.first.clone().into()
            } else {
                algebra.new_atom(Definition::Free, range.clone())
            }
        };
        algebra.inputs = ranges.iter().map(input).collect();
        self.is_shown_from(algebra)
    }

    /// Whether the algebra shows it for each remainder of a lone input, modulo twice the
    /// denominators of the function. Then roundings and their parity are linear in the quotient.
    fn is_shown_by_remainders(&self, ranges: &[InputRange]) -> Result<bool> {
        let [range] = ranges else { return Ok(false) };
        let mut period = BigInt::from(1);
        for value in &self.function.values {
            if let Some(slope) =
                value.node.formula()?.as_ref().and_then(|f| f.slope().as_fraction())
            {
                period = period.lcm(slope.denom());
            }
        }
        period *= 2u8;
        let Some(count) = period.to_u32().filter(|count| *count <= MAX_REMAINDERS) else {
            return Ok(false);
        };
        for remainder in (0..count).map(BigInt::from) {
            let Some(quotients) = InputRange::between(
                (&range.first - &remainder).div_ceil(&period),
                (&range.last - &remainder).div_floor(&period),
            ) else {
                continue;
            };
            let mut algebra = Algebra::default();
            let quotient = algebra.new_atom(Definition::Free, quotients);
            algebra.inputs = vec![quotient.times(period.clone()).shifted(&remainder)];
            if !self.is_shown_from(algebra)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_shown_from(&self, algebra: Algebra) -> Result<bool> {
        let mut cases = MAX_CASES;
        let shown = RefCell::new(Vec::new());
        // A lemma is a claim of its own, about a shorter program.
        let is_shown = |id: StepId, lemma: &Lemma, range: &InputRange| {
            let is_known = shown
                .borrow()
                .iter()
                .any(|(own, known): &(StepId, InputRange)| *own == id && known.includes(range));
            let is_evident = |program: Program| match &lemma.statement {
                Statement::Rounding(formula) => {
                    let function = &Graph::of_line(formula, range);
                    let claim = Claim {
                        program: &program,
                        function,
                        tolerance: &InputRange::zero(),
                        facts: &Facts::default(),
                    };
                    claim.is_evident().unwrap_or(false)
                }
                Statement::Divisible { quotient, divisor } => {
                    is_division(quotient, divisor)
                        && divisibility::is_test_of(&program, divisor, range)
                }
            };
            let holds = is_known || self.program.between(lemma.operand, id).is_some_and(is_evident);
            shown.borrow_mut().extend((holds && !is_known).then(|| (id, range.clone())));
            holds
        };
        self.is_shown_in(algebra, &mut cases, &is_shown)
    }

    fn is_shown_in(
        &self,
        mut algebra: Algebra,
        cases: &mut u32,
        lemmas: LemmaCheck,
    ) -> Result<bool> {
        let expected = algebra.function(self.function, self.facts)?;
        let of_function = std::mem::take(&mut algebra.open_questions);
        if let Some(results) = Simulation::results(&mut algebra, self.program, &expected, lemmas) {
            let mut errors = results
                .into_iter()
                .zip(&self.function.results)
                .map(|(got, result)| got.plus(&expected[result.id], -1));
            let has_tolerance = *self.tolerance != InputRange::zero();
            if errors.all(|error| {
                self.tolerance.includes(&algebra.range(&error))
                    || (has_tolerance
                        && self.tolerance.includes(&algebra.range_through_products(&error)))
            }) {
                return Ok(true);
            }
        }
        budget::check()?;
        let Some((variable, bound)) =
            algebra.open_questions.iter().chain(&of_function).next().cloned()
        else {
            return Ok(false);
        };
        let (under, over) = algebra.range(&variable).split_before(&bound);
        for range in under.into_iter().chain(over) {
            *cases = cases.saturating_sub(1);
            if *cases == 0
                || !self.is_shown_in(algebra.assuming(&variable, &range), cases, lemmas)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn fails_at(&self, inputs: &[BigInt]) -> Result<bool> {
        let trace = self.program.run_on(inputs);
        let is_near =
            |(got, expected): (&BigInt, BigInt)| self.tolerance.contains(&(got - expected));
        Ok(trace.panic.is_some()
            || !trace.results.iter().zip(self.function.evaluate(inputs)?).all(is_near))
    }

    fn first_failure_among(
        &self,
        points: impl Iterator<Item = Vec<BigInt>>,
    ) -> Result<Option<Vec<BigInt>>> {
        for inputs in points {
            if self.fails_at(&inputs)? {
                return Ok(Some(inputs));
            }
        }
        Ok(None)
    }

    /// An input at the ends of the ranges at which the claim fails.
    pub fn failure_at_a_corner(&self) -> Result<Option<Vec<BigInt>>> {
        self.first_failure_among(corners(&self.function.ranges()?))
    }

    /// Halves the longest range until each part is shown, or is small enough to run.
    pub fn verdict(&self) -> Result<Verdict> {
        if self.function.table.is_some() {
            for entry in self.function.entries()? {
                match (Claim { function: &entry, ..*self }).verdict()? {
                    Verdict::Holds => {}
                    other => return Ok(other),
                }
            }
            return Ok(Verdict::Holds);
        }
        let mut whole = self.function.ranges()?;
        // An input that neither side reads need not be split.
        for ((id, range), is_needed) in
            StepId::up_to(whole.len()).zip(&mut whole).zip(self.function.needed())
        {
            let is_guard =
                self.program.steps().iter().any(|step| step.overflow == Overflow::PanicIf(id));
            if !is_needed && !is_guard && !self.program.uses(id) {
                range.last = range.first.clone();
            }
        }
        let size = |part: &[InputRange]| {
            part.iter().map(|range| range.width() + 1u8).product::<BigInt>().to_u32()
        };
        let mut parts = vec![whole.clone()];
        let mut attempts = MAX_ATTEMPTS;
        let mut runs = MAX_SINGLE_RUNS;
        while let Some(part) = parts.pop() {
            attempts = attempts.saturating_sub(1);
            let is_shown = || -> Result<bool> {
                Ok(self.is_shown_on(&part)?
                    || (part == whole
                        && (self.is_shown_expanded(&part)?
                            || self.is_shown_by_remainders(&part)?)))
            };
            if attempts > 0 && budget::attempt(is_shown).unwrap_or(false) {
                continue;
            }
            match size(&part).filter(|size| *size <= runs) {
                Some(size) if size <= SMALL_PART || attempts == 0 => {
                    runs -= size;
                    if let Some(inputs) = self.first_failure_among(combinations(&part))? {
                        return Ok(Verdict::Fails(inputs));
                    }
                }
                _ if attempts == 0 || budget::check().is_err() => {
                    return Ok(self
                        .failure_at_a_corner()?
                        .map_or(Verdict::Unknown, Verdict::Fails));
                }
                _ => parts.extend(halves(&part).into_iter().rev()),
            }
        }
        Ok(Verdict::Holds)
    }
}
