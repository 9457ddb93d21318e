//! Plans and proves a request, for each width of `usize` that matters.

use super::fit::{Typed, shorter_ranges};
use super::request::{POINTER_WIDTHS, Request};
use crate::compiler::emit::Version;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Platform, Processor};
use crate::compiler::machine::program::Program;
use crate::compiler::machine::signature::Signature;
use crate::compiler::plan::{
    Demands, DigitalSegment, Effort, Planner, Rewritten, critical_points, fixed_point,
    plan_function, program_cost, without_table,
};
use crate::compiler::range_analysis::{Bounded, Precision};
use crate::compiler::semantics::{Graph, NodeId, Scope, TestPoint};
use crate::compiler::verify::{Claim, Facts, Proved, approximated};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_EXPONENT;

/// The most of a function's programs that are put to the proof before plainer ones are planned.
const MAX_PROGRAMS: usize = 3;

const UNRELATED_COEFFICIENTS: &str = "the coefficients of this rounding are not rational multiples of each \
    other, so it must be a result, clamped or not, and used nowhere else; it also needs an error to \
    both sides, as with `within = 1`, and a sum that fits 128 bits";

/// A proved function for each width of `usize` that matters.
pub struct Solved {
    pub signature: Signature,
    /// The function everywhere, or for the widest `usize` that it works with.
    pub main: Instance,
    /// The outcomes for the other widths.
    pub others: Vec<(u64, Result<Instance>)>,
}

/// A proved function, and what is said of it.
pub struct Instance {
    /// The width of `usize`, if it matters.
    pub pointer_bits: Option<u64>,
    pub version: Version,
    /// The computation and its word, if it is one line.
    pub summary: Option<[String; 2]>,
    /// Bounds on each result less that of the formula as it is written.
    pub tolerance: InputRange,
    pub job: Job,
}

/// All that planning and proving need, but for the processor.
pub struct Job {
    pub function: Graph,
    inputs: Vec<Word>,
    /// `None` for a result that is tested for its fit.
    outputs: Vec<Option<Word>>,
    facts: Facts,
    /// The results whose ranges are cut to their types.
    fitted: Vec<(NodeId, InputRange)>,
    demands: Demands,
    pub tolerance: InputRange,
    /// If the function is one line.
    pub line: Option<(Formula, DigitalSegment)>,
}

impl Solved {
    /// The widths of `usize` for which there is no function, and why.
    pub fn failures(&self) -> impl Iterator<Item = (u64, &Error)> {
        self.others.iter().filter_map(|(bits, outcome)| Some((*bits, outcome.as_ref().err()?)))
    }

    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        std::iter::once(&self.main)
            .chain(self.others.iter().filter_map(|(_, outcome)| outcome.as_ref().ok()))
    }
}

impl Request {
    /// Fails if the request is faulty, or cannot be met at any width of `usize`.
    pub fn solve(&self) -> Result<Solved> {
        budget::request(|| self.solve_each_width())
    }

    fn solve_each_width(&self) -> Result<Solved> {
        let widths = &POINTER_WIDTHS
            [..if self.depends_on_pointer_width() { POINTER_WIDTHS.len() } else { 1 }];
        let mut failures = Vec::new();
        for (place, bits) in widths.iter().enumerate() {
            match self.instance(*bits) {
                Err(error) => failures.push((*bits, error)),
                Ok((signature, main)) => {
                    let settled = self.with_signature(&signature);
                    let narrower = widths[place + 1..]
                        .iter()
                        .map(|bits| (*bits, settled.instance(*bits).map(|(_, found)| found)));
                    let others: Vec<_> = failures
                        .into_iter()
                        .map(|(bits, error)| (bits, Err(error)))
                        .chain(narrower)
                        .collect();
                    return Ok(Solved { signature, main, others });
                }
            }
        }
        Err(failures.swap_remove(0).1)
    }

    fn with_signature(&self, signature: &Signature) -> Self {
        let mut settled = self.clone();
        for (input, (_, ty)) in settled.inputs.iter_mut().zip(&signature.inputs) {
            input.ty = Some(*ty);
        }
        settled.options.returns = signature.returns.clone();
        settled
    }

    /// The processor to plan for, and the one that `cfg` may choose instead.
    pub fn processors(&self) -> (Processor, Option<Processor>) {
        let processor = self.options.processor;
        let long_multiply = self.options.long_multiply;
        let main = processor.unwrap_or(Processor::DEFAULT);
        let short =
            (processor.is_none() && long_multiply.is_none()).then_some(Processor::SHORT_MULTIPLY);
        (long_multiply.map_or(main, |present| main.with_long_multiply(present)), short)
    }

    fn instance(&self, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let tolerance = self.tolerance();
        let has_tolerance = tolerance != InputRange::zero();
        let scope = Scope { has_tolerance, ..self.scope(pointer_bits) };
        let function = scope.function(&self.body, &self.inputs)?;
        let nearby = if has_tolerance && function.as_formula().is_none() {
            approximated(&function, &tolerance, |target| {
                fixed_point(&function, target, &tolerance)
            })?
        } else {
            None
        };
        let closest = nearby.as_ref().unwrap_or(&function);
        if let Some(id) = closest.rounded_sums().next() {
            return Err(Error::syntax(closest.values[id].span, UNRELATED_COEFFICIENTS));
        } else if function.rounded_sums().next().is_some() {
            return self.instance_of(closest.clone(), pointer_bits);
        }
        let (signature, exact) = self.instance_of(function, pointer_bits)?;
        // An `Option` is `None` exactly where the exact result does not fit, so such a result stays exact.
        let always_fits = |instance: &Instance| instance.job.outputs.iter().all(Option::is_some);
        let cost = |instance: &Instance| {
            program_cost(instance.version.code.program(), self.processors().0.into())
        };
        let cheaper = nearby.filter(|_| always_fits(&exact)).and_then(|nearby| {
            let (_, instance) =
                self.with_signature(&signature).instance_of(nearby, pointer_bits).ok()?;
            let is_as_wide = instance.version.ranges == exact.version.ranges;
            (always_fits(&instance) && is_as_wide && cost(&instance) < cost(&exact))
                .then_some(instance)
        });
        Ok((signature, cheaper.unwrap_or(exact)))
    }

    fn instance_of(&self, function: Graph, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let typed = self.typed(function, pointer_bits)?;
        let signature = typed.signature.clone();
        let job = self.job(typed, pointer_bits)?;
        let (processor, short) = self.processors();
        let (code, summary) = job.proved_for(processor.into())?;
        let short = short.map(|short| job.proved_for(short.into())).transpose()?;
        let version = Version {
            ranges: job.function.ranges()?,
            outputs: signature
                .returns
                .types
                .iter()
                .map(|ty| ty.word(pointer_bits))
                .collect::<Vec<_>>(),
            short: short
                .map(|(short, _)| short)
                .filter(|short| !short.program().is_same_code(code.program())),
            checks: job.checks()?,
            tolerance: job.tolerance.clone(),
            code,
        };
        let pointer_bits = self.depends_on_pointer_width().then_some(pointer_bits);
        Ok((
            signature,
            Instance { pointer_bits, version, summary, tolerance: self.tolerance(), job },
        ))
    }

    fn job(
        &self,
        Typed { function, signature, outputs, facts, fitted }: Typed,
        pointer_bits: u64,
    ) -> Result<Job> {
        let inputs = signature.inputs.iter().map(|(_, ty)| ty.word(pointer_bits)).collect();
        let options = &self.options;
        if options.shift.is_some_and(|shift| shift > MAX_EXPONENT) {
            return Err(Error::limit("the shift", MAX_EXPONENT, "use a smaller one"));
        }
        let word = options.word.map(|word| word.word(pointer_bits));
        if word == Some(Word::BOOL) {
            return Err(Error::new(ErrorKind::Word, "the word is an integer type, such as u32"));
        }
        // A whole function has spent its tolerance already, on its coefficients.
        let is_line = function.as_formula().is_some() && outputs[0].is_some();
        let tolerance = if is_line { self.tolerance() } else { InputRange::zero() };
        let demands =
            Demands { word, shift: options.shift.map(u64::from), no_addend: options.no_addend };
        let line = match function.as_formula().zip(outputs[0]) {
            Some((formula, output)) => {
                let segment = DigitalSegment::within(
                    &formula,
                    &function.inputs[0].range()?,
                    &tolerance,
                    Some(output),
                )?;
                Some((formula, segment))
            }
            None if demands != Demands::default() => {
                let message = "`word`, `shift` and `addend` apply to one multiply-add-shift, and this function needs more; drop them";
                return Err(Error::new(ErrorKind::Syntax, message).at(self.body.span()));
            }
            None => None,
        };
        Ok(Job { function, inputs, outputs, facts, fitted, demands, tolerance, line })
    }
}

impl Job {
    fn claim<'a>(&'a self, program: &'a Program) -> Claim<'a> {
        Claim { program, function: &self.function, tolerance: &self.tolerance, facts: &self.facts }
    }
    pub fn proved_for(&self, platform: Platform) -> Result<(Proved, Option<[String; 2]>)> {
        let (Some((formula, segment)), Some(output)) = (&self.line, self.outputs[0]) else {
            return Ok((self.whole_function(platform)?, None));
        };
        let plan = |effort| {
            let planner = Planner {
                segment,
                input: self.inputs[0],
                output,
                known_most: None,
                platform,
                effort,
            };
            let plan = planner.plan(self.demands, formula.input_name());
            plan.or_else(|error| {
                Err(self.demands.with_advice(error, formula, &segment.range, &self.tolerance)?)
            })
        };
        for effort in [Effort::Full, Effort::Plain] {
            let plan = plan(effort)?;
            if let Ok(Some(proved)) =
                budget::attempt(|| Proved::if_evident(&self.claim(&plan.program)))
            {
                return Ok((proved, Some(plan.summary)));
            }
        }
        let plan = plan(Effort::Plain)?;
        Ok((Proved::new(&self.claim(&plan.program))?, Some(plan.summary)))
    }

    /// The cheapest plan that the verifier proves at once. Its bounds are its own, so they may be looser
    /// than the planner's.
    fn whole_function(&self, platform: Platform) -> Result<Proved> {
        let Rewritten { function, known } = without_table(&self.function, &self.fitted)?;
        let plan = |precision, effort| {
            plan_function(
                &Bounded::new(&function, precision, &known)?,
                &self.inputs,
                &self.outputs,
                platform,
                effort,
            )
        };
        // A table is proved entry by entry, which takes more than an attempt may have.
        let has_table = self.function.table.is_some();
        for (precision, effort) in [
            (Precision::Tight, Effort::Full),
            (Precision::Tight, Effort::Plain),
            (Precision::Plain, Effort::Plain),
        ] {
            let attempt = || {
                let proved = |program| Proved::if_evident(&self.claim(program)).ok()?;
                plan(precision, effort).ok()?.iter().take(MAX_PROGRAMS).find_map(proved)
            };
            if let Some(proved) = if has_table { attempt() } else { budget::attempt(attempt) } {
                return Ok(proved);
            }
        }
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
        let Rewritten { function, known } = without_table(&self.function, &self.fitted)?;
        let bounded = Bounded::new(&function, Precision::Tight, &known)?;
        let programs =
            plan_function(&bounded, &self.inputs, &self.outputs, platform, Effort::Full)?;
        let proved = |program| budget::attempt(|| Proved::if_evident(&self.claim(program))).ok()?;
        Ok(programs.iter().take(MAX_PROGRAMS).filter_map(proved).collect())
    }

    fn checks(&self) -> Result<Vec<TestPoint>> {
        let points = match &self.line {
            Some((_, segment)) => {
                segment.checked_inputs().into_iter().map(|n| vec![n]).collect::<Vec<_>>()
            }
            None => critical_points(&self.function)?,
        };
        points
            .into_iter()
            .map(|inputs| Ok(TestPoint { results: self.function.evaluate(&inputs)?, inputs }))
            .collect()
    }
}
