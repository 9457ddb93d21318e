//! Writes the roundings and the remainders of a whole function. Each line is planned once, for all strategies.

use num_bigint::BigInt;
use num_traits::Signed;

use super::compose::{Composer, Planned, Written};
use super::unfold::Quotient;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Op, Statement, StepId};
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
        let words = [self.writer.word(operand), output];
        let is_same = |known: &&Planned| {
            known.operand == quotient.operand
                && known.words == words
                && known.segment.lines == segment.lines
        };
        let known = &self.writer.program.known_ranges()[operand].range;
        let planner = Planner {
            formula: Some(&quotient.formula),
            segment,
            input: words[0],
            output,
            known_bits: Some(if known.first.is_negative() {
                words[0].bits()
            } else {
                known.bits()
            }),
            platform: self.platform,
            effort: self.effort,
        };
        let as_written = self
            .strategy
            .is_as_written
            .then(|| planner.as_written())
            .flatten()
            .filter(|plain| planner.is_legal(plain));
        let candidate = if let Some(known) =
            as_written.or_else(|| Some(self.planned.iter().find(is_same)?.candidate.clone()))
        {
            known
        } else {
            let candidate =
                planner.threshold().map_or_else(|| planner.cheapest(planner.candidates()), Ok)?;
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
}
