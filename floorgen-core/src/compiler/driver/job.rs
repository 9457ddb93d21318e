//! Takes one function through the planner, the simplifier, the verifier and legalisation, for one platform.

use super::fit::shorter_ranges;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Platform;
use crate::compiler::machine::program::Program;
use crate::compiler::plan::{
    Demands, DigitalSegment, Effort, Planner, Rewritten, critical_points, plan_function,
    without_table,
};
use crate::compiler::range_analysis::{Bounded, Precision};
use crate::compiler::semantics::{Graph, NodeId, TestPoint};
use crate::compiler::transform::{in_halves, needs_routine, with_short_products};
use crate::compiler::verify::{Claim, Facts, Proved, Rule};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{ErrorKind, Result};
use crate::support::fallback::survive;

/// The most of a function's programs that are put to the proof before plainer ones are planned.
const MAX_PROGRAMS: usize = 3;

/// All that planning and proving need, but for the processor.
pub struct Job {
    pub function: Graph,
    pub(super) inputs: Vec<Word>,
    pub(super) outputs: Vec<Word>,
    /// Whether each result is sure to fit its output. One that is not is tested.
    pub(super) fits: Vec<bool>,
    pub(super) facts: Facts,
    /// The results whose ranges are cut to their types.
    pub(super) fitted: Vec<(NodeId, InputRange)>,
    pub(super) demands: Demands,
    pub tolerance: InputRange,
    /// If the function is one line.
    pub line: Option<(Formula, DigitalSegment)>,
    /// If it is one line only on its range, and the demands call for one.
    pub(super) folded: Option<(Formula, DigitalSegment)>,
}

/// A proved program.
#[derive(Clone)]
pub struct Code {
    pub proved: Proved,
    /// The computation and its word, if it is one line.
    pub summary: Option<[String; 2]>,
}

impl Job {
    fn claim<'a>(&'a self, program: &'a Program) -> Claim<'a> {
        Claim { program, function: &self.function, tolerance: &self.tolerance, facts: &self.facts }
    }

    /// Whether an input, a result or the option `word` has more than 64 bits.
    pub fn needs_wide_types(&self) -> bool {
        self.inputs
            .iter()
            .chain(&self.outputs)
            .chain(&self.demands.word)
            .any(|word| word.bits() > 64)
    }

    pub fn code_for(&self, platform: Platform) -> Result<Code> {
        let code = match self.line.as_ref().or(self.folded.as_ref()) {
            Some((formula, segment)) => self.one_line(formula, segment, platform)?,
            None => Code { proved: self.whole_function(platform)?, summary: None },
        };
        Ok(Code {
            proved: self.legalized(&code.proved.narrowed_to(&self.outputs), platform)?,
            ..code
        })
    }

    /// The program without the steps that the platform lacks.
    pub fn legalized(
        &self,
        proved: &Proved,
        Platform { processor, widest_word, .. }: Platform,
    ) -> Result<Proved> {
        let mut proved = proved.clone();
        if proved.program().widest_word() > widest_word {
            proved = proved.rewritten(&Rule {
                splits_words: true,
                applies: &|_, _| false,
                rewrite: &in_halves,
            })?;
        }
        let applies = |program: &Program, id| needs_routine(program, id, processor);
        let program = proved.program();
        // Whoever demands a word gets one product in it, even where that takes a routine.
        if self.demands.word.is_none() && program.entries().any(|(id, _)| applies(program, id)) {
            let rewrite = |excerpt: &Program| Ok(with_short_products(excerpt, processor));
            proved = proved.rewritten(&Rule {
                splits_words: false,
                applies: &applies,
                rewrite: &rewrite,
            })?;
        }
        Ok(proved)
    }

    fn one_line(
        &self,
        formula: &Formula,
        segment: &DigitalSegment,
        platform: Platform,
    ) -> Result<Code> {
        let plan = |effort| {
            let planner = Planner {
                formula: Some(formula),
                segment,
                input: self.inputs[0],
                output: self.outputs[0],
                known_bits: None,
                platform,
                effort,
            };
            let plan = planner.plan(self.demands, formula.input_name());
            plan.or_else(|error| {
                Err(self.demands.with_advice(error, formula, &segment.range, &self.tolerance)?)
            })
        };
        let best = plan(Effort::Full)?;
        if let Some(proved) =
            survive(budget::attempt(|| Proved::if_evident(&self.claim(&best.program))))
        {
            return Ok(Code { proved, summary: Some(best.summary) });
        }
        // The verifier need not follow every trick of the planner. It can always fall back on the plainest form.
        let simple = plan(Effort::Plain)?;
        let claim = self.claim(&simple.program);
        let proved = survive(budget::attempt(|| Proved::if_evident(&claim)))
            .map_or_else(|| Proved::new(&claim), Ok)?;
        Ok(Code { proved, summary: Some(simple.summary) })
    }

    fn programs(
        &self,
        rewritten: &Rewritten,
        platform: Platform,
        precision: Precision,
        effort: Effort,
    ) -> Result<Vec<Program>> {
        let bounded = Bounded::new(&rewritten.function, precision, &rewritten.known)?;
        let outputs: Vec<_> =
            self.outputs.iter().zip(&self.fits).map(|(word, fits)| fits.then_some(*word)).collect();
        plan_function(&bounded, &self.inputs, &outputs, platform, effort)
    }

    /// The cheapest plan that the verifier proves at once. Its bounds are its own, so they may be looser
    /// than the planner's.
    fn whole_function(&self, platform: Platform) -> Result<Proved> {
        let rewritten = without_table(&self.function, &self.fitted)?;
        let plan = |precision, effort| self.programs(&rewritten, platform, precision, effort);
        // A table is proved entry by entry, which takes more than an attempt may have.
        let has_table = self.function.table.is_some();
        for (precision, effort) in [
            (Precision::Tight, Effort::Full),
            (Precision::Tight, Effort::Plain),
            (Precision::Plain, Effort::Plain),
        ] {
            let attempt = || {
                let proved = |program| survive(Proved::if_evident(&self.claim(program)));
                survive(plan(precision, effort))?.iter().take(MAX_PROGRAMS).find_map(proved)
            };
            if let Some(proved) = if has_table { attempt() } else { budget::attempt(attempt) } {
                return Ok(proved);
            }
        }
        // Nothing was evident, so the plain program gets the whole search, and its error is the one to report.
        let programs =
            plan(Precision::Tight, Effort::Plain).or_else(|error| {
                match shorter_ranges(&self.function)? {
                    Some(fix) if error.kind() == ErrorKind::Limit && budget::check().is_ok() => {
                        Err(error.with_fix(&fix))
                    }
                    _ => Err(error),
                }
            })?;
        Proved::new(&self.claim(&programs[0]))
    }

    /// The best few programs for a platform, each proved. Benchmarks compare them with the one chosen.
    pub fn runners_up(&self, platform: Platform) -> Result<Vec<Proved>> {
        let rewritten = without_table(&self.function, &self.fitted)?;
        let programs = self.programs(&rewritten, platform, Precision::Tight, Effort::Full)?;
        let proved =
            |program| survive(budget::attempt(|| Proved::if_evident(&self.claim(program))));
        Ok(programs
            .iter()
            .take(MAX_PROGRAMS)
            .filter_map(proved)
            .map(|proved| proved.narrowed_to(&self.outputs))
            .collect())
    }

    pub(super) fn checks(&self) -> Result<Vec<TestPoint>> {
        let points = match self.line.as_ref().or(self.folded.as_ref()) {
            Some((_, segment)) => segment.checked_inputs().into_iter().map(|n| vec![n]).collect(),
            None => critical_points(&self.function)?,
        };
        points
            .into_iter()
            .map(|inputs| Ok(TestPoint { results: self.function.evaluate(&inputs)?, inputs }))
            .collect()
    }
}
