//! Plans and proves a request, for each width of `usize` that matters.

use super::fit::Typed;
use super::job::{Code, Job};
use super::request::{POINTER_WIDTHS, Request};
use crate::compiler::emit::Version;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::Signature;
use crate::compiler::plan::{Demands, DigitalSegment, folded_line};
use crate::compiler::semantics::Graph;
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_EXPONENT;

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
    /// The same as far as the code uses it: zero if the code is exact.
    pub errors: InputRange,
    /// The formula as it is written, on the ranges as they are declared. The job's may differ in both.
    pub written: Graph,
    pub job: Job,
}

impl Instance {
    pub fn table_bytes(&self) -> u64 {
        self.version.code.program().table_bytes()
    }
}

impl Solved {
    /// The widths of `usize` for which there is no function, and why.
    pub fn failures(&self) -> impl Iterator<Item = (u64, &Error)> {
        self.others.iter().filter_map(|(bits, outcome)| Some((*bits, outcome.as_ref().err()?)))
    }

    /// The warning for Rust whose tables take up the RAM of a small chip.
    pub fn warning_in_rust(&self, processor: Processor) -> Option<String> {
        let bytes = self.main.table_bytes();
        (processor.has_separate_flash && bytes > 0).then(|| {
            format!(
                "the tables of this function take {bytes} bytes of RAM, since safe Rust cannot keep them in the flash of an AVR; \
                 limit them with `table_bytes`, or generate C, which does keep them there"
            )
        })
    }

    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        std::iter::once(&self.main)
            .chain(self.others.iter().filter_map(|(_, outcome)| outcome.as_ref().ok()))
    }
}

impl Request {
    /// Fails if the request is faulty, or cannot be met at any width of `usize`.
    pub fn solve(&self) -> Result<Solved> {
        let is_too_large =
            |error: &Error| matches!(error.kind(), ErrorKind::Limit | ErrorKind::Output);
        budget::request(|| self.solve_each_width())
            .map_err(|error| self.xor().filter(|_| is_too_large(&error)).unwrap_or(error))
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

    pub(super) fn with_signature(&self, signature: &Signature) -> Self {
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

    pub(super) fn instance_of(
        &self,
        function: Graph,
        written: &Graph,
        pointer_bits: u64,
    ) -> Result<(Signature, Instance)> {
        let typed = self.typed(function, pointer_bits)?;
        let signature = typed.signature.clone();
        let job = self.job(typed, pointer_bits)?;
        let (processor, short) = self.processors();
        let Code { proved: code, summary } = job.code_for(processor.into())?;
        // Not every caller plans this version, so it must not use up the work of the other.
        let short = short.map(|short| budget::apart(|| job.code_for(short.into()))).transpose()?;
        let version = Version {
            ranges: job.function.ranges()?,
            outputs: job.outputs.clone(),
            short: short
                .map(|short| short.proved)
                .filter(|short| !short.program().is_same_code(code.program())),
            checks: job.checks()?,
            tolerance: job.tolerance.clone(),
            code,
        };
        let pointer_bits = self.depends_on_pointer_width().then_some(pointer_bits);
        Ok((
            signature,
            Instance {
                pointer_bits,
                version,
                summary,
                tolerance: self.tolerance(),
                errors: job.tolerance.clone(),
                written: written.clone(),
                job,
            },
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
        let demands =
            Demands { word, shift: options.shift.map(u64::from), no_addend: options.no_addend };
        let with_segment = |formula: Option<Formula>| -> Result<_> {
            let Some((formula, output)) = formula.zip(outputs[0]) else { return Ok(None) };
            let range = function.inputs[0].range()?;
            let segment =
                DigitalSegment::within(&formula, &range, &self.tolerance(), Some(output))?;
            Ok(Some((
                formula,
                if options.has_exact_ends { segment.with_exact_ends() } else { segment },
            )))
        };
        let line = with_segment(function.as_formula())?;
        let mut folded = None;
        if line.is_none() && demands != Demands::default() {
            let message = "`word`, `shift` and `addend` apply to one multiply-add-shift, and this function needs more; drop them";
            let needs_more = || Error::new(ErrorKind::Syntax, message).at(self.body.span());
            folded = Some(with_segment(folded_line(&function)?)?.ok_or_else(needs_more)?);
        }
        // A whole function has spent its tolerance already, on its coefficients.
        let is_line = line.is_some() || folded.is_some();
        let tolerance = if is_line { self.tolerance() } else { InputRange::zero() };
        let fits = outputs.iter().map(Option::is_some).collect();
        let outputs = signature.returns.types.iter().map(|ty| ty.word(pointer_bits)).collect();
        Ok(Job { function, inputs, outputs, fits, facts, fitted, demands, tolerance, line, folded })
    }
}
