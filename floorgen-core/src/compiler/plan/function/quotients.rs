//! Writes the roundings and the remainders of a whole function. Each line is planned once, for all strategies.

use num_bigint::BigInt;
use num_traits::Signed;

use super::compose::{Composer, Planned, Written};
use super::unfold::Quotient;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Statement, Step, StepId};
use crate::compiler::plan::candidates::multiply_shift::{Candidate, Method};
use crate::compiler::plan::candidates::segment::DigitalSegment;
use crate::compiler::plan::line::Planner;
use crate::compiler::range_analysis::values_on;
use crate::compiler::semantics::NodeId;
use crate::math::formula::Rounding;
use crate::math::integer::number::is_power_of_two;
use crate::support::error::Result;

impl Composer<'_> {
    pub fn remainder(
        &mut self,
        operand: NodeId,
        divisor: &BigInt,
        rounding: Rounding,
        quotient: &Quotient,
        word: Word,
    ) -> Result<StepId> {
        let is_euclidean =
            rounding == Rounding::Floor || !self.bounded.ranges[operand].first.is_negative();
        let dividend = self.operand(operand, word)?;
        if is_euclidean && is_power_of_two(divisor) {
            let bits = divisor.bits() - 1;
            let is_all = !self.bounded.ranges[operand].first.is_negative()
                && &self.bounded.ranges[operand].last < divisor;
            return Ok(if bits >= word.bits() || is_all {
                dividend
            } else {
                self.writer.push(Op::LowBits(dividend, bits), word)
            });
        }
        let quotient = self.quotient(quotient)?;
        let rest = self.writer.add_multiple(Some(dividend), (quotient, &-divisor), word);
        Ok(self.writer.or_zero(rest, word))
    }

    pub fn quotient(&mut self, quotient: &Quotient) -> Result<StepId> {
        let range = &self.bounded.ranges[quotient.operand];
        let segment = DigitalSegment::new(&quotient.formula, range)?;
        let is_same = |known: &&Written| {
            known.operand == quotient.operand && known.segment.lines == segment.lines
        };
        if let Some(known) = self.quotients.iter().find(is_same) {
            return Ok(known.step);
        }
        let mut step = self.whole_part(quotient)?;
        if step.is_none() && self.strategy.spreads {
            step = self.spread(quotient)?;
        }
        let step = step.map_or_else(|| self.line(quotient, &segment), Ok)?;
        self.quotients.push(Written { operand: quotient.operand, segment, step });
        Ok(self.writer.named(step, "quotient"))
    }

    /// Tells the proof which line is meant, if the function does not spell it out.
    pub fn announce(&mut self, quotient: &Quotient, operand: StepId) -> Result<()> {
        if let Some(line) = self.bounded.exact_line(quotient)?.filter(|_| quotient.is_flattened) {
            self.writer.push(Op::Hint(operand, line.into()), self.writer.word(operand));
        }
        Ok(())
    }

    fn line(&mut self, quotient: &Quotient, segment: &DigitalSegment) -> Result<StepId> {
        let operand = self.value(quotient.operand, None)?;
        let values = values_on(&quotient.formula, &segment.range)?;
        let output = self.word_for(&values)?;
        // A quotient that is packed into bytes is planned as a byte, though it is held in a wider word.
        let is_packed =
            self.has_byte_result && self.strategy.least_bits == 16 && Word::U8.holds_all(&values);
        let words = [self.writer.word(operand), if is_packed { Word::U8 } else { output }];
        let is_same = |known: &&Planned| {
            known.operand == quotient.operand
                && known.words == words
                && known.segment.lines == segment.lines
        };
        let candidate = if let Some(known) = self.planned.iter().find(is_same) {
            known.candidate.clone()
        } else {
            // A compiler does not carry the bound of a clamp into its vector loop.
            let most = match self.writer.op(operand) {
                Op::Min(..) | Op::Max(..) => words[0].range().magnitudes().last,
                _ => self.writer.program.known_ranges()[operand].most(),
            };
            let planner = Planner {
                segment,
                input: words[0],
                output: words[1],
                known_most: Some(&most),
                platform: self.platform,
                effort: self.effort,
            };
            let candidate = planner
                .threshold()
                .map_or_else(|| planner.cheapest(self.in_keeping(planner.candidates())), Ok)?;
            self.planned.push(Planned {
                operand: quotient.operand,
                words,
                segment: segment.clone(),
                candidate: candidate.clone(),
            });
            candidate
        };
        let result = self.writer.candidate(&candidate, operand, output);
        Ok(self.writer.lemma(result, operand, Statement::Rounding(quotient.formula.clone())))
    }

    /// After one 128-bit product, LLVM 22 still moves a loop into vectors, at a loss. After two it
    /// does not, so a line that needs 64 bits takes a high half where it can (`split_micros` in `functions`).
    ///
    /// A 16-bit high half is of no use without 16-bit lanes. LLVM 22 prices it as a 32-bit product, and so may
    /// not vectorise a loop that also has to take tuples apart (`pack_565` in the benchmark `functions`).
    fn in_keeping(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        let has_short_way = self.bounded.function.inputs.len() > 1
            && candidates.iter().any(|candidate| candidate.widest_word() <= 16);
        if self.strategy.least_bits > 16 || has_short_way {
            candidates.retain(|candidate| candidate.main().method != Method::HighHalf);
        }
        let is_wide = |step: &Step| {
            step.word.bits() > 64 && matches!(step.op, Op::Binary(Arithmetic::Multiply, ..))
        };
        let has_one = self.writer.program.steps().iter().filter(|step| is_wide(step)).count() == 1;
        let is_high_half =
            |candidate: &Candidate| candidate.widest_word() > 64 && candidate.main().shift == 64;
        let suits = self.platform.processor.has_vectors()
            && self.platform.widest_word > 64
            && has_one
            && candidates.iter().all(|candidate| candidate.widest_word() >= 64);
        if suits && candidates.iter().any(is_high_half) {
            candidates.into_iter().filter(is_high_half).collect::<Vec<_>>()
        } else {
            candidates
        }
    }
}
