//! Straight-line integer code as plain data, with Rust's semantics.
//!
//! A program is in static single assignment (SSA) form: each step makes one value from earlier ones.
//! The planner builds programs, `#[prove]` reads them from hand-written functions, `verify` judges
//! them, and `emit` prints them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::int_type::Word;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;

/// The place of an operation in its program.
pub type Id = usize;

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
    PanicIf(Id),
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
    Cast(Id),
    /// `a + b`, `a - b` or `a * b`.
    Binary(Arithmetic, Id, Id),
    /// `a << k`
    ShiftLeft(Id, u64),
    /// `a >> k`
    ShiftRight(Id, u64),
    /// `a & (2^k - 1)`
    LowBits(Id, u64),
    /// `a / d`, for `d` other than 0.
    Divide(Id, BigInt),
    /// `a.div_euclid(d)`, for `d` other than 0.
    DivideEuclid(Id, BigInt),
    /// 1 if `a < bound`, else 0.
    Below(Id, BigInt),
    /// The lesser.
    Min(Id, Id),
    /// The greater.
    Max(Id, Id),
    /// The absolute value.
    Abs(Id),
    /// `a | b`
    Or(Id, Id),
    /// No code, and the value 0. It names a line in `a` that the proof should look out for.
    Hint(Id, Box<Line>),
}

/// What to call a step's result when printing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// What it is, such as `product`.
    Role(&'static str),
    /// The name of the user's `let`.
    Given(String),
}

/// A suggestion to the proof, which it checks: that a step is this formula of an earlier one.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub operand: Id,
    pub formula: Formula,
}

/// A lemma is no part of what a program does.
impl PartialEq for Lemma {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Lemma {}

/// An operation with its type.
#[derive(Clone, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    steps: Vec<Step>,
    /// If it is empty, the last step is the one result.
    results: Vec<Id>,
}

/// What a program does with one input.
#[derive(Debug)]
pub struct Trace {
    /// The first result, without overflow checks.
    pub result: BigInt,
    /// All of them.
    pub results: Vec<BigInt>,
    /// The first step that would panic with them, and the value that does not fit.
    pub panic: Option<(Id, BigInt)>,
    /// The first step that wraps around, and the value that does not fit.
    pub wrap: Option<(Id, BigInt)>,
}

impl Op {
    /// The steps that it uses.
    pub fn operands(&self) -> impl Iterator<Item = Id> + use<> {
        let operands = match self {
            Self::Input | Self::Constant(_) => [None, None],
            Self::Binary(_, a, b) | Self::Min(a, b) | Self::Max(a, b) | Self::Or(a, b) => {
                [Some(*a), Some(*b)]
            }
            Self::Cast(a)
            | Self::ShiftLeft(a, _)
            | Self::ShiftRight(a, _)
            | Self::LowBits(a, _)
            | Self::Divide(a, _)
            | Self::DivideEuclid(a, _)
            | Self::Below(a, _)
            | Self::Abs(a)
            | Self::Hint(a, _) => [Some(*a), None],
        };
        operands.into_iter().flatten()
    }

    fn renumber(&mut self, new_ids: &[Id]) {
        match self {
            Self::Input | Self::Constant(_) => {}
            Self::Binary(_, a, b) | Self::Min(a, b) | Self::Max(a, b) | Self::Or(a, b) => {
                (*a, *b) = (new_ids[*a], new_ids[*b]);
            }
            Self::Cast(a)
            | Self::ShiftLeft(a, _)
            | Self::ShiftRight(a, _)
            | Self::LowBits(a, _)
            | Self::Divide(a, _)
            | Self::DivideEuclid(a, _)
            | Self::Below(a, _)
            | Self::Abs(a)
            | Self::Hint(a, _) => *a = new_ids[*a],
        }
    }

    fn apply(&self, inputs: &[BigInt], values: &[BigInt]) -> BigInt {
        match self {
            Self::Input => inputs[values.len()].clone(),
            Self::Constant(value) => value.clone(),
            Self::Cast(a) => values[*a].clone(),
            Self::Binary(Arithmetic::Add, a, b) => &values[*a] + &values[*b],
            Self::Binary(Arithmetic::Subtract, a, b) => &values[*a] - &values[*b],
            Self::Binary(Arithmetic::Multiply, a, b) => &values[*a] * &values[*b],
            Self::ShiftLeft(a, bits) => &values[*a] << bits,
            Self::ShiftRight(a, bits) => &values[*a] >> bits,
            Self::LowBits(a, bits) => &values[*a] - ((&values[*a] >> bits) << bits),
            Self::Divide(a, divisor) => &values[*a] / divisor,
            Self::DivideEuclid(a, divisor) => {
                values[*a].div_floor(&divisor.abs()) * divisor.signum()
            }
            Self::Below(a, bound) => u8::from(values[*a] < *bound).into(),
            Self::Min(a, b) => (&values[*a]).min(&values[*b]).clone(),
            Self::Max(a, b) => (&values[*a]).max(&values[*b]).clone(),
            Self::Abs(a) => values[*a].abs(),
            Self::Or(a, b) => &values[*a] | &values[*b],
            Self::Hint(..) => BigInt::ZERO,
        }
    }
}

impl Step {
    fn renumber(&mut self, new_ids: &[Id]) {
        self.op.renumber(new_ids);
        self.lemmas.iter_mut().for_each(|lemma| lemma.operand = new_ids[lemma.operand]);
    }
}

impl Program {
    /// The step that is the first input.
    pub const INPUT: Id = 0;

    /// A program that has only its inputs.
    #[must_use]
    pub fn new(inputs: &[Word]) -> Self {
        let mut program = Self { steps: Vec::new(), results: Vec::new() };
        for input in inputs {
            program.push(Op::Input, *input, Overflow::Wrap);
        }
        program
    }

    /// The steps that are the results.
    #[must_use]
    pub fn results(&self) -> Vec<Id> {
        if self.results.is_empty() { vec![self.steps.len() - 1] } else { self.results.clone() }
    }

    /// Says which steps are the results.
    pub fn set_results(&mut self, results: Vec<Id>) {
        self.results = results;
    }

    /// Whether a result or another step uses this one.
    pub(crate) fn uses(&self, id: Id) -> bool {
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
    pub fn word(&self, id: Id) -> Word {
        self.steps[id].word
    }

    /// Appends a step.
    pub fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> Id {
        self.steps.push(Step { op, word, overflow, name: None, range: None, lemmas: Vec::new() });
        self.steps.len() - 1
    }

    /// Drops the steps that `results` do not need. None of them may panic.
    pub(crate) fn returning(self, results: &[Id]) -> Self {
        let mut needed: Vec<_> = self.steps.iter().map(|step| step.op == Op::Input).collect();
        for id in results {
            needed[*id] = true;
        }
        for id in (0..needed.len()).rev() {
            for operand in self.steps[id].op.operands() {
                needed[operand] |= needed[id];
            }
        }
        let (mut steps, mut new_ids) = (Vec::new(), Vec::new());
        for (id, mut step) in self.steps.into_iter().enumerate() {
            new_ids.push(steps.len());
            if needed[id] || matches!(step.op, Op::Hint(operand, _) if needed[operand]) {
                step.lemmas.retain(|lemma| needed[lemma.operand]);
                step.renumber(&new_ids);
                steps.push(step);
            }
        }
        Self { steps, results: results.iter().map(|id| new_ids[*id]).collect::<Vec<_>>() }
    }

    /// Step `result` as a function of the step `operand`, if it depends on no input in another way.
    /// The result loses its last lemma. No step may panic.
    pub(crate) fn between(&self, operand: Id, result: Id) -> Option<Self> {
        let mut part = Self::new(&[self.word(operand)]);
        let mut new_ids = vec![Self::INPUT; result + 1];
        let mut needed: Vec<_> = (0..=result).map(|id| id == result).collect();
        for id in (0..=result).rev().filter(|id| *id != operand) {
            for earlier in self.steps[id].op.operands() {
                needed[earlier] |= needed[id];
            }
        }
        for id in (0..=result).filter(|id| needed[*id] && *id != operand) {
            let mut step = self.steps[id].clone();
            if step.op == Op::Input || !matches!(step.overflow, Overflow::Wrap | Overflow::Saturate)
            {
                return None;
            } else if id == result {
                step.lemmas.pop();
            }
            step.lemmas.retain(|lemma| lemma.operand < id && needed[lemma.operand]);
            step.renumber(&new_ids);
            new_ids[id] = part.steps.len();
            part.steps.push(step);
        }
        Some(part)
    }

    /// Runs a program of one input.
    #[must_use]
    pub fn run(&self, input: &BigInt) -> Trace {
        self.run_on(std::slice::from_ref(input))
    }

    /// Runs the program.
    #[must_use]
    pub fn run_on(&self, inputs: &[BigInt]) -> Trace {
        let mut values = Vec::with_capacity(self.steps.len());
        let mut panic = None;
        let mut wrap = None;
        for (id, Step { op, word, overflow, .. }) in self.steps.iter().enumerate() {
            let exact = op.apply(inputs, &values);
            values.push(match overflow {
                _ if word.holds(&exact) => exact,
                Overflow::Saturate => exact.clamp(word.min(), word.max()),
                Overflow::PanicIf(taken) if values[*taken] == BigInt::ZERO => word.wrap(&exact),
                _ => {
                    let wrapped = word.wrap(&exact);
                    if *overflow == Overflow::Wrap { &mut wrap } else { &mut panic }
                        .get_or_insert((id, exact));
                    wrapped
                }
            });
        }
        let results: Vec<_> = self.results().iter().map(|id| values[*id].clone()).collect();
        Trace { result: results[0].clone(), results, panic, wrap }
    }

    /// The results if every type were unbounded.
    pub(crate) fn run_unbounded(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(step.op.apply(inputs, &values));
        }
        self.results().iter().map(|id| values[*id].clone()).collect()
    }
}
