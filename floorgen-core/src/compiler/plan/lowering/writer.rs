//! Appends wrapping steps to a program, and leaves out those that would do nothing.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Platform;
use crate::compiler::machine::program::{
    Arithmetic, Lemma, Name, Op, Overflow, Program, Statement, StepId,
};

/// In its methods, `None` stands for zero.
pub struct Writer {
    pub program: Program,
    pub platform: Platform,
}

impl Writer {
    pub fn new(inputs: &[Word], platform: Platform) -> Self {
        Self { program: Program::new(inputs), platform }
    }

    /// Suggests to the proof that `result` is some function of `operand`.
    pub fn lemma(&mut self, result: StepId, operand: StepId, statement: Statement) -> StepId {
        if result > operand && !self.is_plain(result) && !self.is_plain_constant(operand) {
            self.program.steps_mut()[result].lemmas.push(Lemma { operand, statement });
        }
        result
    }

    fn is_plain_constant(&self, id: StepId) -> bool {
        matches!(self.op(id), Op::Constant(_))
    }

    pub fn push(&mut self, op: Op, word: Word) -> StepId {
        self.program.push(op, word, Overflow::Wrap)
    }

    pub fn word(&self, id: StepId) -> Word {
        self.program.word(id)
    }

    pub fn op(&self, id: StepId) -> &Op {
        self.program.op(id)
    }

    /// Whether the step is printed as it is, with no variable.
    pub fn is_plain(&self, id: StepId) -> bool {
        matches!(self.op(id), Op::Input | Op::Constant(_))
    }

    pub fn named(&mut self, id: StepId, name: &'static str) -> StepId {
        if !self.is_plain(id) {
            self.program.steps_mut()[id].name.get_or_insert(Name::Role(name));
        }
        id
    }

    /// The step wraps the value, so that the proof sees what was meant.
    pub fn constant(&mut self, value: &BigInt, word: Word) -> StepId {
        self.push(Op::Constant(value.clone()), word)
    }

    pub fn or_zero(&mut self, id: Option<StepId>, word: Word) -> StepId {
        id.unwrap_or_else(|| self.constant(&BigInt::ZERO, word))
    }

    pub fn cast(&mut self, id: StepId, word: Word) -> StepId {
        match self.program.constant(id) {
            _ if self.word(id) == word => id,
            Some(value) => self.constant(&value, word),
            None => self.push(Op::Cast(id), word),
        }
    }

    pub fn not(&mut self, id: StepId) -> StepId {
        self.push(Op::Not(id), Word::BOOL)
    }

    pub fn shift_right(&mut self, id: StepId, bits: u64) -> StepId {
        if bits > 16 && self.has_lone_high_half(id) {
            let high = self.shift_right(id, 16);
            let high = self.cast(high, Word::U16);
            let shifted = self.shift_right(high, bits - 16);
            return self.cast(shifted, Word::U32);
        }
        if bits == 0 { id } else { self.push(Op::ShiftRight(id, bits), self.word(id)) }
    }

    /// gcc 12 uses its vector instruction for a high half only if that stands alone (`clock` in `corpus_c`).
    fn has_lone_high_half(&self, id: StepId) -> bool {
        let Op::Binary(Arithmetic::Multiply, a, b) = *self.op(id) else { return false };
        self.platform.is_c
            && self.platform.processor.has_vectors()
            && self.word(id) == Word::U32
            && {
                let known = self.program.known_ranges();
                Word::U16.holds_all(&known[a].range.hull(&known[b].range))
            }
    }

    pub fn shift_left(&mut self, id: StepId, bits: u64) -> StepId {
        if bits == 0 { id } else { self.push(Op::ShiftLeft(id, bits), self.word(id)) }
    }

    pub fn binary(
        &mut self,
        operator: Arithmetic,
        a: StepId,
        b: StepId,
        name: &'static str,
    ) -> StepId {
        let id = self.push(Op::Binary(operator, a, b), self.word(a));
        self.named(id, name)
    }

    pub fn add(
        &mut self,
        a: Option<StepId>,
        b: Option<StepId>,
        name: &'static str,
    ) -> Option<StepId> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.binary(Arithmetic::Add, a, b, name)),
            _ => a.or(b),
        }
    }

    /// `a + term` in `word`. A negative term is subtracted, which reads better.
    pub fn add_constant(
        &mut self,
        a: Option<StepId>,
        term: &BigInt,
        word: Word,
        name: &'static str,
    ) -> Option<StepId> {
        if word.wrap(term).is_zero() {
            return a;
        }
        let Some(a) = a else { return Some(self.constant(term, word)) };
        if let Op::Constant(value) = self.op(a) {
            return Some(self.constant(&(value + term), word));
        }
        let size = self.constant(&term.abs(), word);
        let operator = if term.is_negative() { Arithmetic::Subtract } else { Arithmetic::Add };
        Some(self.binary(operator, a, size, name))
    }

    /// `a * factor` in `word`.
    pub fn multiply(
        &mut self,
        a: StepId,
        factor: &BigInt,
        word: Word,
        name: &'static str,
    ) -> Option<StepId> {
        let wrapped = Some(word.wrap(factor)).filter(|factor| !factor.is_zero())?;
        let a = self.cast(a, word);
        if wrapped.is_one() {
            return Some(a);
        }
        let factor = self.constant(factor, word);
        Some(self.binary(Arithmetic::Multiply, a, factor, name))
    }

    /// `sum + a * factor` in `word`. A negative multiple is subtracted.
    pub fn add_multiple(
        &mut self,
        sum: Option<StepId>,
        (a, factor): (StepId, &BigInt),
        word: Word,
    ) -> Option<StepId> {
        let Some(product) = self.multiply(a, &factor.abs(), word, "product") else { return sum };
        if factor.is_negative() {
            let sum = self.or_zero(sum, word);
            return Some(self.binary(Arithmetic::Subtract, sum, product, "sum"));
        }
        self.add(sum, Some(product), "sum")
    }
}
