//! Chooses the candidate of one line.

use num_bigint::BigInt;

use super::candidates::forced::Demands;
use super::candidates::lines;
use super::candidates::multiply_shift::{Candidate, Method, MultiplyShift};
use super::candidates::narrow;
use super::candidates::segment::{Correction, DigitalSegment};
use super::cost::{Cost, instructions, ranked};
use super::lowering::writer::Writer;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Multiplier, Platform, Processor};
use crate::compiler::machine::program::{Op, Program};
use crate::compiler::transform::simplified;
use crate::math::formula::Formula;
use crate::math::integer::number::last_passing;
use crate::support::error::{Error, Result};
use crate::support::order;

/// The most candidates that are written out to count their instructions.
const MAX_COUNTED: usize = 64;

/// The rough cost from which on fewer are, as each takes long to write.
const LONG_RECIPE: u64 = 32;

/// How hard to try.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Each line as it is written, in one form.
    Plain,
    /// The best of all candidates and strategies.
    Full,
}

/// A program that is yet to be proved, and what it does in words.
pub struct Plan {
    pub program: Program,
    /// The computation in one line, and its word.
    pub summary: [String; 2],
}

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    /// The line as the user wrote it, if there is one.
    pub formula: Option<&'a Formula>,
    pub segment: &'a DigitalSegment,
    pub input: Word,
    pub output: Word,
    /// The bits of the input as far as a compiler can tell, if it is a value inside a function.
    pub known_bits: Option<u64>,
    pub platform: Platform,
    pub effort: Effort,
}

impl Planner<'_> {
    /// The cheapest code for a function that is one line, whose input is called `name`.
    pub fn plan(&self, demands: Demands, name: &str) -> Result<Plan> {
        let candidates = if demands == Demands::default() {
            self.candidates()
        } else {
            demands
                .forms(self.segment, self.input)?
                .into_iter()
                .map(Candidate::Direct)
                .collect::<Vec<_>>()
        };
        let candidate = self.cheapest(candidates)?;
        Ok(Plan {
            program: self.program(&candidate),
            summary: [candidate.describe(name), candidate.main().method.to_string()],
        })
    }

    fn program(&self, candidate: &Candidate) -> Program {
        let mut writer = Writer::new(&[self.input], self.platform);
        let input = match self.known_bits {
            // Inside a function the compiler knows that the top bits are zero, and the costs should know it too.
            Some(bits) if bits < self.input.bits() => {
                writer.push(Op::LowBits(Program::INPUT, bits), self.input)
            }
            _ => Program::INPUT,
        };
        let result = writer.candidate(candidate, input, self.output);
        simplified(&writer.program.returning(&[result]))
    }

    pub(super) fn processor(&self) -> Processor {
        self.platform.processor
    }

    pub(super) fn candidates(&self) -> Vec<Candidate> {
        // The line as written comes first, because the ranking measures the others against the first.
        let mut candidates =
            Vec::from_iter(self.as_written().filter(|_| self.effort == Effort::Full));
        candidates.extend(self.forms().into_iter().map(Candidate::Direct));
        if self.effort == Effort::Full {
            candidates.extend(self.in_stages());
        }
        candidates
    }

    pub(super) fn forms(&self) -> Vec<MultiplyShift> {
        let [first, last] = self.segment.end_values();
        if first == last {
            return Vec::from_iter(self.constant(first));
        }
        if let Some(shift) = lines::only_a_shift(self.segment, self.input) {
            return vec![shift];
        }
        let lines = self.lines();
        let processor = self.processor();
        let mut forms: Vec<_> = lines.iter().flat_map(lines::in_one_word).collect();
        forms.extend(lines::with_bias_by_sign(self.segment, self.input));
        let own = u64::from(processor.limb_bits());
        let widths = match processor.multiplier {
            // Limbs never beat one product in a register.
            _ if processor.has_vectors()
                && forms.iter().any(
                    |form| matches!(form.method, Method::Multiply(word) if word.bits() <= own),
                ) =>
            {
                Vec::new()
            }
            // Nor do short ones beat the wide product of a long input.
            _ if processor.has_vectors()
                && self.segment.range.bits() > 32
                && self.platform.widest_word > own =>
            {
                vec![own]
            }
            _ if processor.has_vectors() => vec![own / 2, own],
            Multiplier::Absent if self.segment.range.width().bits() <= 64 => vec![32],
            _ => vec![own, 32],
        };
        for bits in widths {
            forms.extend(lines.iter().filter_map(|line| lines::in_limbs(line, bits)));
        }
        if processor.has_vectors() {
            let short: Vec<_> = forms.iter().filter_map(lines::with_short_factors).collect();
            forms.extend(short);
            let is_alone = self.known_bits.is_none();
            let high_halves = lines::high_halves(self.segment, self.input).into_iter();
            forms.extend(
                high_halves.map(|form| {
                    if is_alone { lines::corrected_between_shifts(form) } else { form }
                }),
            );
        } else {
            forms.extend(lines.iter().filter_map(|line| lines::averaged(line, own)));
            for segment in self.reduced().iter().chain([self.segment]) {
                let may_drop = self.effort == Effort::Full && segment.dropped_bits == 0;
                forms.extend(narrow::forms(segment, self.input, processor, may_drop));
            }
        }
        forms
    }

    fn reduced(&self) -> Option<DigitalSegment> {
        self.segment.without_low_bits().filter(|reduced| reduced.dropped_bits < self.input.bits())
    }

    fn lines(&self) -> Vec<MultiplyShift> {
        let reduced = self.reduced();
        let segments = reduced.iter().chain([self.segment]);
        segments.flat_map(|segment| lines::lines(segment, self.input)).collect()
    }

    fn constant(&self, value: BigInt) -> Option<MultiplyShift> {
        let flat = lines::line(self.segment, self.input, BigInt::ZERO, &BigInt::ZERO, value, 0)?;
        Some(MultiplyShift { method: Method::Multiply(self.output), correction: None, ..flat })
    }

    /// One comparison, if the line takes just one step.
    pub(super) fn threshold(&self) -> Option<Candidate> {
        let range = &self.segment.range;
        let [first, last] = self.segment.end_values();
        let amount =
            i8::try_from(&first - &last).ok().filter(|amount| amount.unsigned_abs() == 1)?;
        let stays = |n: &BigInt| Ok::<_, ()>(self.segment.value(n) == first);
        let boundary = last_passing(&range.first, &range.last, stays).ok()? + 1u8;
        Some(Candidate::Direct(MultiplyShift {
            correction: Some(Correction { boundary, amount: amount.into() }),
            ..self.constant(last)?
        }))
    }

    /// The best candidate. The first is the line as written, if the platform can compute that.
    pub(super) fn cheapest(&self, mut candidates: Vec<Candidate>) -> Result<Candidate> {
        let processor = self.processor();
        candidates.retain(|candidate| self.is_legal(candidate));
        // Small processors have many more forms, and counting the instructions of one means writing it out.
        if !processor.has_vectors() && candidates.len() > 1 {
            let others = shortlist(candidates.split_off(1), processor);
            candidates.extend(others.map(|candidate| candidate.in_full_registers(processor)));
        }
        let best =
            ranked(candidates, |candidate| Cost::of(&self.program(candidate), self.platform));
        best.into_iter().next().ok_or_else(|| Error::internal("no form computes the formula"))
    }

    pub(super) fn is_legal(&self, candidate: &Candidate) -> bool {
        let widest = self.platform.widest_word.max(self.input.bits()).max(self.output.bits());
        let main = candidate.main();
        // A sum with saturation has no form in halves.
        candidate.widest_word() <= widest
            && !main.is_too_long()
            && !(main.saturates && self.input.bits() > self.platform.widest_word)
    }
}

/// The candidates that are roughly the cheapest. Those of two stages are few, and were chosen already.
fn shortlist(candidates: Vec<Candidate>, processor: Processor) -> impl Iterator<Item = Candidate> {
    let rough = |candidate: &Candidate| instructions::of_products(candidate.main(), processor);
    let (mut direct, staged): (Vec<_>, Vec<_>) =
        candidates.into_iter().partition(|candidate| matches!(candidate, Candidate::Direct(_)));
    order::sort_by_key(&mut direct, rough);
    let length = direct.first().map_or(0, rough) / LONG_RECIPE;
    direct.truncate(MAX_COUNTED >> length.min(4));
    direct.into_iter().chain(staged)
}
