//! Straight-line integer code as plain data, with Rust's semantics.
//!
//! A program is in static single assignment (SSA) form: each step makes one value from earlier ones.
//! The planner builds programs, `#[prove]` reads them from hand-written functions, `verify` judges
//! them, and `emit` prints them.

use std::sync::Arc;

use num_bigint::BigInt;

use super::int_type::Word;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::id::index_type;

index_type! {
    /// The place of an operation in its program.
    StepId
}

/// An operator on two values of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
}

/// What becomes of a result that does not fit its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    /// As `wrapping_add` and `as`.
    Wrap,
    /// As `+` with overflow checks.
    Panic,
    /// The same, in a branch that is taken where this step is not zero.
    PanicIf(StepId),
    /// As `saturating_add`.
    Saturate,
}

/// An operation on unbounded integers. Its step then fits the result to a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    /// One of the function's arguments. They are the first steps, in order.
    Input,
    /// A constant.
    Constant(BigInt),
    /// The same value.
    Cast(StepId),
    /// `a + b`, `a - b` or `a * b`.
    Binary(Arithmetic, StepId, StepId),
    /// `a << k`
    ShiftLeft(StepId, u64),
    /// `a >> k`
    ShiftRight(StepId, u64),
    /// `a & (2^k - 1)`
    LowBits(StepId, u64),
    /// `a / d`, for `d` other than 0.
    Divide(StepId, BigInt),
    /// `a.div_euclid(d)`, for `d` other than 0.
    DivideEuclid(StepId, BigInt),
    /// 1 if `a < bound`, else 0.
    Below(StepId, BigInt),
    /// The lesser.
    Min(StepId, StepId),
    /// The greater.
    Max(StepId, StepId),
    /// The absolute value.
    Abs(StepId),
    /// `a | b`
    Or(StepId, StepId),
    /// `a & b`
    And(StepId, StepId),
    /// `a < b`
    Less(StepId, StepId),
    /// `a == b`
    Equal(StepId, StepId),
    /// `!a`, of a `bool`.
    Not(StepId),
    /// The second if the first is true, and else the third.
    Select(StepId, StepId, StepId),
    /// The entry at an unsigned index. Past the end it is the last.
    Lookup(StepId, Arc<[BigInt]>),
    /// `a.wrapping_shl(b)`
    ShiftLeftBy(StepId, StepId),
    /// `a.wrapping_shr(b)`
    ShiftRightBy(StepId, StepId),
    /// `a / b`, or 0 if `b` is.
    DivideBy(StepId, StepId),
    /// The negative of a `bool`, so it overflows an unsigned word if that is true. The text says why.
    Fault(StepId, &'static str),
    /// The result of a routine. It is inlined before a program is printed.
    Call(StepId, Arc<Routine>),
    /// No code, and the value 0. It names a line in `a` that the proof should look out for.
    Hint(StepId, Box<Line>),
}

/// A program of one input that computes a curve.
#[derive(Debug)]
pub struct Routine {
    pub program: Program,
    /// How it works, in words.
    pub method: String,
    /// Whether it gives a root or 1 less, and is yet to be corrected.
    pub is_estimate: bool,
}

impl PartialEq for Routine {
    fn eq(&self, other: &Self) -> bool {
        self.program.is_same_code(&other.program)
    }
}

impl Eq for Routine {}

/// What to call a step's result when printing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// What it is, such as `product`.
    Role(&'static str),
    /// The name of the user's `let`.
    Given(String),
}

/// A suggestion to the proof, which it checks: that a step is some function of an earlier one.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub operand: StepId,
    pub statement: Statement,
}

/// What a lemma says that its step is.
#[derive(Clone, Debug)]
pub enum Statement {
    /// This formula of the operand.
    Rounding(Formula),
    /// Whether the operand leaves no remainder, when its quotient is rounded so.
    Divisible { quotient: Formula, divisor: BigInt },
}

/// An operation with its type.
#[derive(Clone, Debug)]
pub struct Step {
    /// The operation.
    pub op: Op,
    /// The type of its result.
    pub word: Word,
    /// What happens if the result does not fit.
    pub overflow: Overflow,
    /// Without a name it is printed in place.
    pub name: Option<Name>,
    /// A range that holds the result, for a comment.
    pub range: Option<InputRange>,
    /// Each reaches back at least as far as the one before.
    pub lemmas: Vec<Lemma>,
}

/// A function of integers.
#[derive(Clone, Debug)]
pub struct Program {
    steps: Vec<Step>,
    /// If it is empty, the last step is the one result.
    results: Vec<StepId>,
}

macro_rules! with_one_operand {
    ($a:ident) => {
        Op::Cast($a)
            | Op::ShiftLeft($a, _)
            | Op::ShiftRight($a, _)
            | Op::LowBits($a, _)
            | Op::Divide($a, _)
            | Op::DivideEuclid($a, _)
            | Op::Below($a, _)
            | Op::Abs($a)
            | Op::Not($a)
            | Op::Lookup($a, _)
            | Op::Call($a, _)
            | Op::Fault($a, _)
            | Op::Hint($a, _)
    };
}

macro_rules! with_two_operands {
    ($a:ident, $b:ident) => {
        Op::Binary(_, $a, $b)
            | Op::Min($a, $b)
            | Op::Max($a, $b)
            | Op::Or($a, $b)
            | Op::And($a, $b)
            | Op::Less($a, $b)
            | Op::Equal($a, $b)
            | Op::ShiftLeftBy($a, $b)
            | Op::ShiftRightBy($a, $b)
            | Op::DivideBy($a, $b)
    };
}

impl Op {
    /// The steps that it uses.
    pub fn operands(&self) -> impl Iterator<Item = StepId> + use<> {
        let operands = match *self {
            Self::Input | Self::Constant(_) => [None; 3],
            Self::Select(condition, a, b) => [Some(condition), Some(a), Some(b)],
            with_two_operands!(a, b) => [Some(a), Some(b), None],
            with_one_operand!(a) => [Some(a), None, None],
        };
        operands.into_iter().flatten()
    }

    pub(crate) fn renumber(&mut self, new_ids: &[StepId]) {
        let operands = match self {
            Self::Input | Self::Constant(_) => [None, None, None],
            Self::Select(condition, a, b) => [Some(condition), Some(a), Some(b)],
            with_two_operands!(a, b) => [Some(a), Some(b), None],
            with_one_operand!(a) => [Some(a), None, None],
        };
        for operand in operands.into_iter().flatten() {
            *operand = new_ids[*operand];
        }
    }
}

impl Step {
    /// A step that wraps around, with nothing said of it.
    pub(crate) fn new(op: Op, word: Word) -> Self {
        Self { op, word, overflow: Overflow::Wrap, name: None, range: None, lemmas: Vec::new() }
    }

    /// Whether the two do the same. Names and lemmas are no part of that.
    fn is_same_code(&self, other: &Self) -> bool {
        (&self.op, self.word, self.overflow) == (&other.op, other.word, other.overflow)
    }

    pub(crate) fn renumber(&mut self, new_ids: &[StepId]) {
        self.op.renumber(new_ids);
        if let Overflow::PanicIf(taken) = &mut self.overflow {
            *taken = new_ids[*taken];
        }
        self.lemmas.iter_mut().for_each(|lemma| lemma.operand = new_ids[lemma.operand]);
    }
}

impl Program {
    /// The step that is the first input.
    pub const INPUT: StepId = StepId(0);

    /// A program that has only its inputs.
    #[must_use]
    pub fn new(inputs: &[Word]) -> Self {
        let mut program = Self { steps: Vec::new(), results: Vec::new() };
        for input in inputs {
            program.push(Op::Input, *input, Overflow::Wrap);
        }
        program
    }

    /// Whether the two have the same steps and results.
    #[must_use]
    pub fn is_same_code(&self, other: &Self) -> bool {
        self.results() == other.results()
            && self.steps.len() == other.steps.len()
            && self.steps.iter().zip(&other.steps).all(|(a, b)| a.is_same_code(b))
    }

    /// Each step with its place, in order.
    #[must_use]
    pub fn entries(
        &self,
    ) -> impl DoubleEndedIterator<Item = (StepId, &Step)> + ExactSizeIterator + Clone {
        StepId::up_to(self.steps.len()).zip(&self.steps)
    }

    /// The operation of a step.
    #[must_use]
    pub fn op(&self, id: StepId) -> &Op {
        &self.steps[id].op
    }

    /// The steps that are the results.
    #[must_use]
    pub fn results(&self) -> Vec<StepId> {
        if self.results.is_empty() {
            vec![StepId(self.steps.len() - 1)]
        } else {
            self.results.clone()
        }
    }

    /// Says which steps are the results.
    pub fn set_results(&mut self, results: Vec<StepId>) {
        self.results = results;
    }

    /// Whether a result or another step uses this one.
    pub(crate) fn uses(&self, id: StepId) -> bool {
        let is_operand = |step: &Step| {
            !matches!(step.op, Op::Hint(..)) && step.op.operands().any(|operand| operand == id)
        };
        self.results().contains(&id) || self.steps.iter().any(is_operand)
    }

    /// The number of operations, and of the multiplications among them.
    pub(crate) fn size(&self) -> (usize, usize) {
        let count = |test: fn(&Op) -> bool| self.steps.iter().filter(|step| test(&step.op)).count();
        (
            count(|op| !matches!(op, Op::Input | Op::Constant(_) | Op::Cast(_) | Op::Hint(..))),
            count(|op| matches!(op, Op::Binary(Arithmetic::Multiply, ..))),
        )
    }

    /// The steps, in order.
    #[must_use]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The steps, to change their constants and types.
    pub fn steps_mut(&mut self) -> &mut [Step] {
        &mut self.steps
    }

    /// The type of a step's result.
    #[must_use]
    pub fn word(&self, id: StepId) -> Word {
        self.steps[id].word
    }

    /// Appends a step.
    pub fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> StepId {
        self.steps.push(Step { overflow, ..Step::new(op, word) });
        StepId(self.steps.len() - 1)
    }

    /// The place of a step that does the same as this one, which is appended if there is none.
    pub(crate) fn share(&mut self, step: Step) -> StepId {
        let place = self.steps.iter().position(|known| known.is_same_code(&step));
        StepId(place.unwrap_or_else(|| {
            self.steps.push(step);
            self.steps.len() - 1
        }))
    }

    /// The words of the inputs.
    pub(crate) fn inputs(&self) -> Vec<Word> {
        self.steps.iter().take_while(|step| step.op == Op::Input).map(|step| step.word).collect()
    }

    /// The value of a step that is a constant.
    #[must_use]
    pub fn constant(&self, id: StepId) -> Option<BigInt> {
        if let Op::Constant(value) = self.op(id) { Some(self.word(id).wrap(value)) } else { None }
    }

    /// The bits of the widest step.
    #[must_use]
    pub fn widest_word(&self) -> u64 {
        self.steps.iter().map(|step| step.word.bits()).max().unwrap_or(0)
    }

    /// The different tables that it looks up, each with the word of its entries.
    pub(crate) fn tables(&self) -> Vec<(&[BigInt], Word)> {
        let mut tables = Vec::new();
        for step in &self.steps {
            match &step.op {
                Op::Lookup(_, entries) if !tables.contains(&(&entries[..], step.word)) => {
                    tables.push((&entries[..], step.word));
                }
                _ => {}
            }
        }
        tables
    }

    /// The memory that its tables take.
    #[must_use]
    pub fn table_bytes(&self) -> u64 {
        self.tables().iter().map(|(entries, word)| entries.len() as u64 * word.bits() / 8).sum()
    }

    /// Drops the steps that `results` do not need. None of them may panic.
    pub(crate) fn returning(self, results: &[StepId]) -> Self {
        let mut needed: Vec<_> = self.steps.iter().map(|step| step.op == Op::Input).collect();
        for id in results {
            needed[*id] = true;
        }
        for id in StepId::up_to(needed.len()).rev() {
            for operand in self.steps[id].op.operands() {
                needed[operand] |= needed[id];
            }
        }
        let (mut steps, mut new_ids) = (Vec::new(), Vec::new());
        for (id, mut step) in self.steps.into_iter().enumerate() {
            new_ids.push(StepId(steps.len()));
            if needed[id] || matches!(step.op, Op::Hint(operand, _) if needed[operand]) {
                step.lemmas.retain(|lemma| needed[lemma.operand]);
                step.renumber(&new_ids);
                steps.push(step);
            }
        }
        Self { steps, results: results.iter().map(|id| new_ids[*id]).collect::<Vec<_>>() }
    }

    /// The program with one result, and only the steps that this needs or that may panic.
    #[must_use]
    pub fn with_result(self, result: StepId) -> Self {
        let mut kept = vec![result];
        for (id, step) in self.entries() {
            match step.overflow {
                Overflow::Panic => kept.push(id),
                Overflow::PanicIf(taken) => kept.extend([id, taken]),
                Overflow::Wrap | Overflow::Saturate => {}
            }
        }
        let mut program = self.returning(&kept);
        program.results.truncate(1);
        program
    }

    /// The program as it runs without overflow checks.
    pub(crate) fn wrapping(&self) -> Self {
        let mut program = self.clone();
        for step in program.steps.iter_mut().filter(|step| step.overflow != Overflow::Saturate) {
            step.overflow = Overflow::Wrap;
        }
        program.returning(&self.results())
    }

    /// `n -> self(-n)`, for a program of one input.
    pub(crate) fn mirrored(&self) -> Self {
        let mut program = Self::new(&[Word::UNBOUNDED]);
        let zero = program.push(Op::Constant(BigInt::ZERO), Word::UNBOUNDED, Overflow::Wrap);
        let negative = Op::Binary(Arithmetic::Subtract, zero, Self::INPUT);
        let mut new_ids = vec![program.push(negative, self.word(Self::INPUT), Overflow::Panic)];
        for mut step in self.steps[1..].iter().cloned() {
            step.renumber(&new_ids);
            new_ids.push(StepId(program.steps.len()));
            program.steps.push(step);
        }
        program.results = self.results().iter().map(|id| new_ids[*id]).collect();
        program
    }

    /// The bits of all its constants and shifts together, and of its widest bounded word.
    #[must_use]
    pub fn bits_of_constants(&self) -> u64 {
        let of_step = |step: &Step| {
            let operands = step.op.operands().filter_map(|id| self.constant(id));
            let own = match &step.op {
                Op::ShiftLeft(_, bits) | Op::ShiftRight(_, bits) | Op::LowBits(_, bits) => *bits,
                Op::Divide(_, value) | Op::DivideEuclid(_, value) | Op::Below(_, value) => {
                    value.bits()
                }
                _ => 0,
            };
            1 + own + operands.map(|value| value.bits()).sum::<u64>()
        };
        let words = self.steps.iter().map(|step| step.word).filter(|word| *word != Word::UNBOUNDED);
        self.steps.iter().map(of_step).sum::<u64>() + words.map(Word::bits).max().unwrap_or(0)
    }

    /// Step `result` as a function of the step `operand`, if it depends on no input in another way.
    /// The result loses its last lemma. No step may panic.
    pub(crate) fn between(&self, operand: StepId, result: StepId) -> Option<Self> {
        let mut part = Self::new(&[self.word(operand)]);
        let mut new_ids = vec![Self::INPUT; result.0 + 1];
        let mut needed: Vec<_> = StepId::up_to(result.0 + 1).map(|id| id == result).collect();
        for id in StepId::up_to(result.0 + 1).rev().filter(|id| *id != operand) {
            for earlier in self.steps[id].op.operands() {
                needed[earlier] |= needed[id];
            }
        }
        for id in StepId::up_to(result.0 + 1).filter(|id| needed[*id] && *id != operand) {
            let mut step = self.steps[id].clone();
            if step.op == Op::Input || !matches!(step.overflow, Overflow::Wrap | Overflow::Saturate)
            {
                return None;
            } else if id == result {
                step.lemmas.pop();
            }
            step.lemmas.retain(|lemma| lemma.operand < id && needed[lemma.operand]);
            step.renumber(&new_ids);
            new_ids[id] = StepId(part.steps.len());
            part.steps.push(step);
        }
        Some(part)
    }

    /// The value and the count of a step that is `(a >> k) | (a << (w - k))` in one unsigned word of `w` bits.
    pub(crate) fn as_rotation(&self, id: StepId) -> Option<(StepId, u64)> {
        let Op::Or(low, high) = *self.op(id) else { return None };
        let (&Op::ShiftRight(value, count), &Op::ShiftLeft(same, rest)) =
            (self.op(low), self.op(high))
        else {
            return None;
        };
        let word = self.word(id);
        let are_alike = [low, high, value].iter().all(|step| self.word(*step) == word);
        let is_rotation = are_alike
            && !word.is_signed()
            && same == value
            && count > 0
            && rest > 0
            && count + rest == word.bits();
        (is_rotation && self.steps[high].overflow == Overflow::Wrap).then_some((value, count))
    }
}
