//! Straight-line integer code as plain data, with Rust's semantics.
//!
//! The planner builds these, `#[prove]` reads them from hand-written functions, `proof` judges
//! them, and `emit` prints them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::compiler::machine::int_type::Word;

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
    /// As `saturating_add`.
    Saturate,
}

/// An operation on unbounded integers. Its step then fits the result to a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    /// The function's argument.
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
}

/// An operation with its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The operation.
    pub op: Op,
    /// The type of its result.
    pub word: Word,
    /// What happens if the result does not fit.
    pub overflow: Overflow,
    /// What to call the result when printing; without a name it is printed in place.
    pub name: Option<&'static str>,
}

/// A function of one integer. Step 0 is its input, and the last step its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    steps: Vec<Step>,
}

/// What a program does with one input.
#[derive(Debug)]
pub struct Trace {
    /// The result without overflow checks.
    pub result: BigInt,
    /// The first step that would panic with them, and the value that does not fit.
    pub panic: Option<(Id, BigInt)>,
    /// The first step that wraps around, and the value that does not fit.
    pub wrap: Option<(Id, BigInt)>,
}

impl Op {
    fn operands_mut(&mut self) -> [Option<&mut Id>; 2] {
        match self {
            Self::Input | Self::Constant(_) => [None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
            Self::Cast(a)
            | Self::ShiftLeft(a, _)
            | Self::ShiftRight(a, _)
            | Self::LowBits(a, _)
            | Self::Divide(a, _)
            | Self::DivideEuclid(a, _)
            | Self::Below(a, _) => [Some(a), None],
        }
    }

    fn apply(&self, input: &BigInt, values: &[BigInt]) -> BigInt {
        match self {
            Self::Input => input.clone(),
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
        }
    }
}

impl Program {
    /// The step that is the input.
    pub const INPUT: Id = 0;

    /// The identity function on `input`.
    #[must_use]
    pub fn new(input: Word) -> Self {
        Self {
            steps: vec![Step { op: Op::Input, word: input, overflow: Overflow::Wrap, name: None }],
        }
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

    /// Appends a step, which becomes the result.
    pub fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> Id {
        self.steps.push(Step { op, word, overflow, name: None });
        self.steps.len() - 1
    }

    /// Drops the steps that `result` does not need. None of them may panic.
    pub(crate) fn returning(mut self, result: Id) -> Self {
        let mut needed = vec![false; self.steps.len()];
        (needed[Self::INPUT], needed[result]) = (true, true);
        for id in (0..=result).rev() {
            for operand in self.steps[id].op.operands_mut().into_iter().flatten() {
                needed[*operand] |= needed[id];
            }
        }
        let (mut steps, mut new_ids) = (Vec::new(), Vec::new());
        for (mut step, needed) in self.steps.into_iter().zip(needed) {
            new_ids.push(steps.len());
            if needed {
                step.op.operands_mut().into_iter().flatten().for_each(|id| *id = new_ids[*id]);
                steps.push(step);
            }
        }
        Self { steps }
    }

    /// Runs the program on one input.
    #[must_use]
    pub fn run(&self, input: &BigInt) -> Trace {
        let (mut values, mut panic, mut wrap) = (Vec::with_capacity(self.steps.len()), None, None);
        for (id, Step { op, word, overflow, .. }) in self.steps.iter().enumerate() {
            let exact = op.apply(input, &values);
            values.push(match overflow {
                _ if word.holds(&exact) => exact,
                Overflow::Saturate => exact.clamp(word.min(), word.max()),
                Overflow::Panic | Overflow::Wrap => {
                    let wrapped = word.wrap(&exact);
                    if *overflow == Overflow::Panic { &mut panic } else { &mut wrap }
                        .get_or_insert((id, exact));
                    wrapped
                }
            });
        }
        Trace { result: values.pop().unwrap_or_default(), panic, wrap }
    }

    /// The result if every type were unbounded.
    pub(crate) fn run_unbounded(&self, input: &BigInt) -> BigInt {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(step.op.apply(input, &values));
        }
        values.pop().unwrap_or_default()
    }
}
