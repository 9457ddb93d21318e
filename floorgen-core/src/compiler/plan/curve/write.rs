//! Writes the steps of a curve's routine.

use num_bigint::BigInt;

use super::fit::Piece;
use super::horner::Horner;
use super::pieces::{Choice, bit_length};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Platform;
use crate::compiler::machine::program::{Arithmetic, Op, Program, StepId};
use crate::compiler::plan::lowering::writer::Writer;
use crate::compiler::transform::simplified;
use crate::math::curve::Chart;

pub struct CurveWriter {
    writer: Writer,
    /// The word of the input.
    input: Word,
    /// The word of an index, and the narrowest that anything is computed in.
    index: Word,
}

fn word_for(least: i128, most: i128) -> Word {
    Word::narrowest(&least.into(), &most.into()).unwrap_or(Word::U128)
}

impl CurveWriter {
    pub fn new(chart: &Chart, platform: Platform) -> Self {
        let index = Word::unsigned(platform.processor.register_bits.clamp(16, 32).into());
        let input = word_for(chart.first, chart.last).at_least(index.bits());
        Self { writer: Writer::new(&[input], platform), input, index }
    }

    fn finish(self, result: StepId) -> Program {
        simplified(&self.writer.program.returning(&[result]))
    }

    fn plus(&mut self, a: StepId, term: i128, role: &'static str) -> StepId {
        self.writer.add_constant(Some(a), &term.into(), self.writer.word(a), role).unwrap_or(a)
    }

    /// The entry at an index, in `word`. Entries that are all equal, or that count up or down, need no table.
    fn entry(&mut self, index: StepId, entries: &[i128], word: Word) -> StepId {
        let step = entries.get(1).map_or(0, |second| second - entries[0]);
        if step.abs() <= 1 && entries.windows(2).all(|pair| pair[1] - pair[0] == step) {
            let start = self.writer.constant(&entries[0].into(), word);
            return self
                .writer
                .add_multiple(Some(start), (index, &step.into()), word)
                .unwrap_or(start);
        }
        let (least, most) = entries
            .iter()
            .fold((0, 0), |(least, most), entry| (least.min(*entry), most.max(*entry)));
        let entry = self.writer.push(
            Op::Lookup(index, entries.iter().copied().map(BigInt::from).collect()),
            word_for(least, most),
        );
        self.writer.cast(entry, word)
    }

    /// The number of the last of `starts` that the input has reached, by Shar's binary search without branches.
    fn search(&mut self, starts: &[i128]) -> StepId {
        let count = starts.len() as i128;
        let levels = bit_length(count - 1);
        let mut index = self.writer.constant(&BigInt::ZERO, self.index);
        for level in (0..levels).rev() {
            let step = if level + 1 == levels { count - (1 << level) } else { 1 << level };
            let next = self.plus(index, step, "next");
            let start = self.entry(next, starts, self.input);
            let is_before = self.writer.push(Op::Less(Program::INPUT, start), Word::BOOL);
            index = self.writer.push(Op::Select(is_before, index, next), self.index);
            self.writer.named(index, "piece");
        }
        index
    }

    /// The value of the run that the input is in.
    pub fn runs(mut self, runs: &[(i128, i128)], chart: &Chart) -> Program {
        let (starts, values): (Vec<_>, Vec<_>) = runs.iter().copied().unzip();
        let index = self.search(&starts);
        let result = self.entry(
            index,
            &values,
            word_for(chart.values[0], chart.values[1]).at_least(self.index.bits()),
        );
        self.finish(result)
    }

    /// A table of all the values.
    pub fn table(mut self, values: &[i128], chart: &Chart) -> Program {
        let index = self.plus(Program::INPUT, -chart.first, "index");
        let index = self.writer.cast(index, self.input.with_sign(false));
        let result = self.entry(index, values, word_for(chart.values[0], chart.values[1]));
        self.finish(result)
    }

    /// The number of the input's piece, and the variable of its polynomial.
    fn piece(&mut self, choice: Choice, pieces: &[Piece], bits: u32) -> [StepId; 2] {
        let Piece { origin, scale, first, last, .. } = pieces[0];
        let unsigned = self.input.with_sign(false);
        let (index, offset, dropped) = match choice {
            Choice::None => {
                let offset = self.writer.cast(
                    Program::INPUT,
                    word_for(first - origin, last - origin).at_least(self.input.bits()),
                );
                (
                    self.writer.constant(&BigInt::ZERO, self.index),
                    self.plus(offset, -origin, "offset"),
                    scale - bits,
                )
            }
            Choice::TopBits => {
                let top = self.writer.shift_right(Program::INPUT, scale.into());
                let top = self.writer.cast(top, self.index);
                let input = self.writer.cast(Program::INPUT, unsigned);
                (
                    self.plus(top, -(origin >> scale), "piece"),
                    self.writer.push(Op::LowBits(input, scale.into()), unsigned),
                    scale - bits,
                )
            }
            Choice::Search => {
                let starts: Vec<_> = pieces.iter().map(|piece| piece.first).collect();
                let index = self.search(&starts);
                let start = self.entry(index, &starts, unsigned);
                let input = self.writer.cast(Program::INPUT, unsigned);
                let offset = self.writer.binary(Arithmetic::Subtract, input, start, "offset");
                // Each piece's offset moves to the top of the word.
                let top = u32::try_from(unsigned.bits()).unwrap_or(0);
                let counts: Vec<_> =
                    pieces.iter().map(|piece| i128::from(top - piece.scale)).collect();
                let count = self.entry(index, &counts, self.index);
                (index, self.writer.push(Op::ShiftLeftBy(offset, count), unsigned), top - bits)
            }
        };
        let x = self.writer.shift_right(offset, dropped.into());
        [self.writer.named(index, "piece"), self.writer.named(x, "offset")]
    }

    pub fn polynomials(
        mut self,
        choice: Choice,
        pieces: &[Piece],
        horner: &Horner,
        clamp: Option<[i128; 2]>,
    ) -> Program {
        let word = Word::unsigned(horner.word_bits.into()).with_sign(true);
        let [index, x] = self.piece(choice, pieces, horner.bits);
        let x = self.writer.cast(x, word);
        let degree = horner.terms.len() - 1;
        let mut sum = self.entry(index, &horner.terms[degree], word);
        for level in (0..degree).rev() {
            let product = self.writer.binary(Arithmetic::Multiply, sum, x, "product");
            let product = self.writer.shift_right(product, horner.shift(level).into());
            sum = if let [term] = horner.terms[level][..] {
                self.plus(product, term, "sum")
            } else {
                let term = self.entry(index, &horner.terms[level], word);
                self.writer.binary(Arithmetic::Add, product, term, "sum")
            };
        }
        let mut result = self.writer.shift_right(sum, horner.points[0].into());
        for (bound, op) in clamp.into_iter().flatten().zip([Op::Max, Op::Min]) {
            let bound = self.writer.constant(&bound.into(), word);
            result = self.writer.push(op(result, bound), word);
        }
        self.finish(result)
    }
}
