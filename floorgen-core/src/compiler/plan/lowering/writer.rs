//! Appends wrapping steps to a program, and leaves out those that would do nothing.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::program::{Arithmetic, Id, Lemma, Name, Op, Overflow, Program};
use crate::math::formula::Formula;

/// In its methods, `None` stands for zero.
pub struct Writer {
    pub program: Program,
    pub processor: Processor,
}

impl Writer {
    pub fn new(inputs: &[Word], processor: Processor) -> Self {
        Self { program: Program::new(inputs), processor }
    }

    /// Suggests to the proof that `result` is a formula of `operand`.
    pub fn lemma(&mut self, result: Id, operand: Id, formula: Formula) -> Id {
        if result > operand && !self.is_plain(result) && !self.is_plain_constant(operand) {
            self.program.steps_mut()[result].lemmas.push(Lemma { operand, formula });
        }
        result
    }

    fn is_plain_constant(&self, id: Id) -> bool {
        matches!(self.op(id), Op::Constant(_))
    }

    pub fn push(&mut self, op: Op, word: Word) -> Id {
        self.program.push(op, word, Overflow::Wrap)
    }

    pub fn word(&self, id: Id) -> Word {
        self.program.word(id)
    }

    pub fn op(&self, id: Id) -> &Op {
        &self.program.steps()[id].op
    }

    /// Whether the step is printed as it is, with no variable.
    pub fn is_plain(&self, id: Id) -> bool {
        matches!(self.op(id), Op::Input | Op::Constant(_))
    }

    pub fn named(&mut self, id: Id, name: &'static str) -> Id {
        if !self.is_plain(id) {
            self.program.steps_mut()[id].name.get_or_insert(Name::Role(name));
        }
        id
    }

    /// The step wraps the value, so that the proof sees what was meant.
    pub fn constant(&mut self, value: &BigInt, word: Word) -> Id {
        self.push(Op::Constant(value.clone()), word)
    }

    pub fn or_zero(&mut self, id: Option<Id>, word: Word) -> Id {
        id.unwrap_or_else(|| self.constant(&BigInt::ZERO, word))
    }

    pub fn cast(&mut self, id: Id, word: Word) -> Id {
        match self.op(id) {
            _ if self.word(id) == word => id,
            Op::Constant(value) => self.constant(&self.word(id).wrap(value), word),
            _ => self.push(Op::Cast(id), word),
        }
    }

    pub fn shift_right(&mut self, id: Id, bits: u64) -> Id {
        if bits == 0 { id } else { self.push(Op::ShiftRight(id, bits), self.word(id)) }
    }

    pub fn shift_left(&mut self, id: Id, bits: u64) -> Id {
        if bits == 0 { id } else { self.push(Op::ShiftLeft(id, bits), self.word(id)) }
    }

    pub fn binary(&mut self, operator: Arithmetic, a: Id, b: Id, name: &'static str) -> Id {
        let id = self.push(Op::Binary(operator, a, b), self.word(a));
        self.named(id, name)
    }

    pub fn add(&mut self, a: Option<Id>, b: Option<Id>, name: &'static str) -> Option<Id> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.binary(Arithmetic::Add, a, b, name)),
            _ => a.or(b),
        }
    }

    /// `a + term` in `word`. A negative term is subtracted, which reads better.
    pub fn add_constant(
        &mut self,
        a: Option<Id>,
        term: &BigInt,
        word: Word,
        name: &'static str,
    ) -> Option<Id> {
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
        a: Id,
        factor: &BigInt,
        word: Word,
        name: &'static str,
    ) -> Option<Id> {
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
        sum: Option<Id>,
        (a, factor): (Id, &BigInt),
        word: Word,
    ) -> Option<Id> {
        let Some(product) = self.multiply(a, &factor.abs(), word, "product") else { return sum };
        if factor.is_negative() {
            let sum = self.or_zero(sum, word);
            return Some(self.binary(Arithmetic::Subtract, sum, product, "sum"));
        }
        self.add(sum, Some(product), "sum")
    }
}
