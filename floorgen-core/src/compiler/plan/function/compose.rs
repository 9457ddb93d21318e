//! Writes the program of a whole function, value by value.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::tables::{as_powers_of_two, first_count};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Platform;
use crate::compiler::machine::program::{Arithmetic, Name, Op, Program, StepId};
use crate::compiler::plan::candidates::multiply_shift::{Candidate, SHORT_FACTOR};
use crate::compiler::plan::candidates::segment::DigitalSegment;
use crate::compiler::plan::line::Effort;
use crate::compiler::plan::lowering::writer::Writer;
use crate::compiler::range_analysis::Bounded;
use crate::compiler::semantics::{Constant, Node, NodeId};
use crate::math::formula::Rounding;
use crate::math::integer::line::Line;
use crate::math::integer::number::{is_power_of_two, low_bits};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};

/// The choices that are made for a whole function at once.
#[derive(Clone, Copy)]
pub struct Strategy {
    /// Whether each rounding is written as a programmer would.
    pub is_as_written: bool,
    pub flattens: bool,
    /// Whether a line in a sum is spread over its terms.
    pub spreads: bool,
    /// The narrowest word that values are held in.
    pub least_bits: u64,
    /// The lengths of fractions from which digits may be read, in the order in which to try them.
    pub fraction_bits: &'static [u64],
}

/// A line that has been planned. The other strategies take it over.
pub struct Planned {
    pub operand: NodeId,
    /// The words of the operand and of the result.
    pub words: [Word; 2],
    pub segment: DigitalSegment,
    pub candidate: Candidate,
}

/// A line that has been written.
pub struct Written {
    pub operand: NodeId,
    pub segment: DigitalSegment,
    pub step: StepId,
}

/// A product whose low bits are the fractional part of a line.
#[derive(Clone)]
pub struct Fraction {
    pub operand: NodeId,
    pub line: Line,
    pub bits: u64,
    pub product: StepId,
    /// Whether the high bits are the line's value.
    pub has_whole_part: bool,
    /// The most that the low bits are too large by, times the line's denominator.
    pub excess: BigInt,
}

pub struct Composer<'a> {
    pub bounded: &'a Bounded<'a>,
    pub platform: Platform,
    pub effort: Effort,
    pub strategy: Strategy,
    pub writer: Writer,
    /// The step of each value that has been written.
    steps: Vec<Option<StepId>>,
    /// The same for each value that has been written as a `bool`.
    pub truths: Vec<Option<StepId>>,
    pub quotients: Vec<Written>,
    pub fractions: Vec<Fraction>,

    pub planned: &'a mut Vec<Planned>,
}

impl<'a> Composer<'a> {
    pub fn new(
        bounded: &'a Bounded,
        inputs: &[Word],
        (platform, effort, strategy): (Platform, Effort, Strategy),
        planned: &'a mut Vec<Planned>,
    ) -> Self {
        let steps: Vec<_> =
            (0..bounded.ranges.len()).map(|id| (id < inputs.len()).then_some(StepId(id))).collect();
        let writer = Writer::new(inputs, platform);
        Self {
            bounded,
            platform,
            effort,
            strategy,
            writer,
            truths: vec![None; steps.len()],
            steps,
            quotients: Vec::new(),
            fractions: Vec::new(),

            planned,
        }
    }

    pub fn program(mut self, outputs: &[Option<Word>]) -> Result<Program> {
        let function = self.bounded.function;

        let mut results = Vec::new();
        for (result, output) in function.results.iter().zip(outputs) {
            let step = if *output == Some(Word::BOOL) {
                self.truth(result.id)?
            } else {
                self.value(result.id, *output)?
            };
            results.push(output.map_or(step, |word| self.writer.cast(step, word)));
        }
        Ok(self.writer.program.returning(&results))
    }

    /// The narrowest word that holds a range and that the processor computes in at no cost.
    pub fn word_for(&self, range: &InputRange) -> Result<Word> {
        let fix = "use shorter ranges, or divide earlier";
        let word = Word::narrowest(&range.first, &range.last);
        let word = word.ok_or_else(|| {
            Error::limit(&format!("this value, which may be {range},"), "128 bits", fix)
        })?;
        Ok(word.at_least(self.strategy.least_bits))
    }

    /// The step that holds a value. If no type holds it, `output` does, as the driver has seen.
    pub fn value(&mut self, id: NodeId, output: Option<Word>) -> Result<StepId> {
        if let Some(step) = self.steps[id] {
            return Ok(step);
        }
        let value = &self.bounded.function.values[id];
        let range = &self.bounded.ranges[id];
        let word = self.word_for(range).or_else(|error| output.ok_or(error));
        let step =
            word.and_then(|word| self.compute(id, word)).map_err(|error| error.at(value.span))?;
        self.label(step, id, Some(range));
        self.steps[id] = Some(step);
        Ok(step)
    }

    /// Gives a step the name of the value that it holds, and its range for a comment.
    pub fn label(&mut self, step: StepId, id: NodeId, range: Option<&InputRange>) {
        let value = &self.bounded.function.values[id];
        if !self.writer.is_plain(step) {
            let written = &mut self.writer.program.steps_mut()[step];
            if written.range.is_none() || value.name.is_some() {
                let role = Name::Role(if range.is_some() { value.node.role() } else { "holds" });
                written.name = Some(value.name.clone().map_or(role, Name::Given));
                written.range = Some(range.cloned().unwrap_or_else(|| Word::BOOL.range()));
            }
        }
    }

    pub fn is_written(&self, id: NodeId) -> bool {
        self.steps[id].is_some()
    }

    /// The number that a value is, if it can be only one.
    pub fn constant(&self, id: NodeId) -> Option<&'a BigInt> {
        let range = &self.bounded.ranges[id];
        (range.first == range.last).then_some(&range.first)
    }

    /// A step that has a value's low bits. A sum or a product that would be long is made in `word` alone.
    fn low_bits(&mut self, id: NodeId, word: Word) -> Result<StepId> {
        let is_long = self
            .word_for(&self.bounded.ranges[id])
            .map_or(true, |own| own.bits() > word.bits().max(64));
        match self.bounded.function.node(id) {
            Node::Sum(..) | Node::Product(..) if is_long && !self.is_written(id) => {
                self.compute(id, word)
            }
            _ => self.value(id, None),
        }
    }

    /// A value modulo a word.
    pub fn operand(&mut self, id: NodeId, word: Word) -> Result<StepId> {
        let step = self.low_bits(id, word)?;
        Ok(self.writer.cast(step, word))
    }

    fn compute(&mut self, id: NodeId, word: Word) -> Result<StepId> {
        let bounded = self.bounded;
        if let Some(value) = self.constant(id) {
            return Ok(self.writer.constant(value, word));
        } else if let Some(shifted) = self.shift_by_input(id)? {
            return Ok(shifted);
        } else if let Some(digit) = self.digit(id)? {
            return Ok(digit);
        }
        match (bounded.function.node(id), bounded.unfolded(id, self.strategy.flattens)?) {
            (Node::Sum(terms, constant), _) => {
                self.sum(&integer_terms(terms)?, constant.integer()?, word)
            }
            (Node::Product(a, b), _) => self.product([*a, *b], word),
            (Node::Line { .. }, Some(quotient)) => self.quotient(&quotient),
            (Node::Remainder { operand, divisor, rounding }, Some(quotient)) => {
                self.remainder(*operand, divisor.integer()?, *rounding, &quotient, word)
            }
            (Node::Min(a, b), _) if a == b => self.operand(*a, word),
            (Node::Min(a, b), _) => self.extreme(Op::Min, [*a, *b]),
            (Node::Max(a, b), _) => self.extreme(Op::Max, [*a, *b]),
            (Node::Curve(a, curve), _) => {
                let routine =
                    curve.routine.clone().ok_or_else(|| Error::internal("a curve has no code"))?;
                let [input, result] = [Program::INPUT, routine.program.results()[0]]
                    .map(|id| routine.program.word(id));
                let operand = self.operand(*a, input)?;
                Ok(self.writer.push(Op::Call(operand, routine), result))
            }
            (Node::Abs(a), _) => self.magnitude(*a),
            (Node::Negative(_) | Node::Zero(_), _) => {
                self.truth(id).map(|truth| self.writer.cast(truth, word))
            }
            (&Node::Select(condition, a, b), _) => self.choice(condition, [a, b], word),
            (&Node::And(a, mask), _) => {
                let op = Op::And(self.operand(a, word)?, self.operand(mask, word)?);
                Ok(self.writer.push(op, word))
            }
            // The two have no bit in common.
            (&Node::Or(a, b), _) => self.sum(&[(1.into(), a), (1.into(), b)], &BigInt::ZERO, word),
            (Node::Lookup { input, first, entries }, _) => {
                self.lookup(*input, first, entries, word)
            }
            _ => Err(Error::internal("a value has no candidate")),
        }
    }

    /// A long product with a table of falling powers of two, shifted right, is one shift by the input.
    fn shift_by_input(&mut self, id: NodeId) -> Result<Option<StepId>> {
        let Bounded { function, ranges, .. } = self.bounded;
        let Node::Line { rounding: Rounding::Floor, operand, slope, offset } = function.node(id)
        else {
            return Ok(None);
        };
        let Node::Product(a, power) = *function.node(*operand) else { return Ok(None) };
        let Node::Lookup { input, first, entries } = function.node(power) else { return Ok(None) };
        let count = (slope.real()?.as_fraction())
            .filter(|slope| slope.numer().is_one() && is_power_of_two(slope.denom()))
            .filter(|_| offset.is(0) && ranges[*operand].bits() > 64)
            .and_then(|slope| first_count(entries, slope.denom().bits() - 1, &ranges[a]));
        let Some(count) = count else { return Ok(None) };
        let word = self.word_for(&ranges[a])?;
        if word.bits() > self.platform.widest_word {
            return Ok(None);
        }
        let (a, input) = (self.operand(a, word)?, self.value(*input, None)?);
        let count_word = Word::unsigned(self.writer.word(input).bits());
        let input = self.writer.cast(input, count_word);
        let count = self.writer.add_constant(Some(input), &(count - first), count_word, "count");
        Ok(Some(self.writer.push(Op::ShiftRightBy(a, count.unwrap_or(input)), word)))
    }

    fn lookup(
        &mut self,
        input: NodeId,
        first: &BigInt,
        entries: &Arc<[BigInt]>,
        word: Word,
    ) -> Result<StepId> {
        let input = self.value(input, None)?;
        let index_word = Word::unsigned(self.writer.word(input).bits());
        let input = self.writer.cast(input, index_word);
        let counted_from = |writer: &mut Writer, start: BigInt| {
            writer.add_constant(Some(input), &-start, index_word, "index").unwrap_or(input)
        };
        let has_word = word.bits() <= self.platform.widest_word;
        if let Some((exponent, step)) = as_powers_of_two(entries).filter(|_| has_word) {
            // Rising powers are 1 shifted by their exponent.
            let index = counted_from(
                &mut self.writer,
                if step > 0 { first - exponent } else { first.clone() },
            );
            let start =
                self.writer.constant(&if step > 0 { 1.into() } else { entries[0].clone() }, word);
            return Ok(self.writer.push(
                if step > 0 {
                    Op::ShiftLeftBy(start, index)
                } else {
                    Op::ShiftRightBy(start, index)
                },
                word,
            ));
        }
        let index = counted_from(&mut self.writer, first.clone());
        if has_word {
            return Ok(self.entry(index, entries.clone(), word));
        }
        // A platform without the word holds each entry as two halves.
        let half = self.platform.widest_word;
        let low =
            self.entry(index, entries.iter().map(|entry| low_bits(entry, half)).collect(), word);
        let high = self.entry(index, entries.iter().map(|entry| entry >> half).collect(), word);
        let [low, high] = [low, high].map(|part| self.writer.cast(part, word));
        let high = self.writer.shift_left(high, half);
        Ok(self.writer.binary(Arithmetic::Add, high, low, "entry"))
    }

    /// A look-up in a table of the narrowest type, or else of `word`.
    fn entry(&mut self, index: StepId, entries: Arc<[BigInt]>, word: Word) -> StepId {
        let ends = entries.iter().min().zip(entries.iter().max());
        let narrowest = ends.and_then(|(least, most)| Word::narrowest(least, most));
        self.writer.push(Op::Lookup(index, entries), narrowest.unwrap_or(word))
    }

    fn product(&mut self, factors: [NodeId; 2], word: Word) -> Result<StepId> {
        // A factor that is 1 shifted by an input is that shift.
        for [a, b] in [factors, [factors[1], factors[0]]] {
            if matches!(self.bounded.function.node(b), Node::Lookup { .. })
                && word.bits() <= self.platform.widest_word
            {
                let power = self.value(b, None)?;
                if let Op::ShiftLeftBy(_, count) = *self.writer.op(power) {
                    let shifted = Op::ShiftLeftBy(self.operand(a, word)?, count);
                    return Ok(self.writer.push(shifted, word));
                }
            }
        }
        let are_short = self.platform.processor.has_vectors()
            && !self.strategy.is_as_written
            && word.bits() == 32
            && factors.iter().all(|id| SHORT_FACTOR.holds_all(&self.bounded.ranges[*id]));
        let mut factor = |id| -> Result<StepId> {
            let mut step = self.low_bits(id, word)?;
            if are_short && self.writer.word(step).bits() == SHORT_FACTOR.bits() {
                step = self.writer.cast(step, SHORT_FACTOR);
            }
            Ok(self.writer.cast(step, word))
        };
        let (a, b) = (factor(factors[0])?, factor(factors[1])?);
        Ok(self.writer.binary(Arithmetic::Multiply, a, b, "product"))
    }

    /// A positive term goes first, so that the others can be subtracted.
    pub fn sum(
        &mut self,
        terms: &[(BigInt, NodeId)],
        constant: &BigInt,
        word: Word,
    ) -> Result<StepId> {
        let mut steps = Vec::new();
        for (weight, id) in terms {
            steps.push((self.low_bits(*id, word)?, weight));
        }
        if let Some(first_positive) = steps.iter().position(|(_, weight)| weight.is_positive()) {
            steps[..=first_positive].rotate_right(1);
        }
        let starts_negative = steps.first().is_some_and(|(_, weight)| weight.is_negative());
        let mut sum = starts_negative.then(|| self.writer.constant(constant, word));
        for term in steps {
            sum = self.writer.add_multiple(sum, term, word);
        }
        if !starts_negative {
            sum = self.writer.add_constant(sum, constant, word, "sum");
        }
        Ok(self.writer.or_zero(sum, word))
    }

    fn extreme(&mut self, op: fn(StepId, StepId) -> Op, [a, b]: [NodeId; 2]) -> Result<StepId> {
        let ranges = &self.bounded.ranges;
        let wants_least = matches!(op(Program::INPUT, Program::INPUT), Op::Min(..));
        for [low, high] in [[a, b], [b, a]] {
            if ranges[low].last <= ranges[high].first {
                return self.value(if wants_least { low } else { high }, None);
            }
        }
        let word = self.word_for(&ranges[a].hull(&ranges[b]))?;
        let (a, b) = (self.operand(a, word)?, self.operand(b, word)?);
        Ok(self.writer.push(op(a, b), word))
    }

    fn magnitude(&mut self, id: NodeId) -> Result<StepId> {
        let step = self.value(id, None)?;
        if !self.bounded.ranges[id].first.is_negative() {
            return Ok(step);
        }
        Ok(self.writer.push(Op::Abs(step), Word::unsigned(self.writer.word(step).bits())))
    }
}

pub fn integer_terms(terms: &[(Constant, NodeId)]) -> Result<Vec<(BigInt, NodeId)>> {
    terms.iter().map(|(weight, id)| Ok((weight.integer()?.clone(), *id))).collect()
}
