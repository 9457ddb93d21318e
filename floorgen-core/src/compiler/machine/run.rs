//! What each operation gives, and what a program does with one input.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::int_type::Word;
use super::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::low_bits;

/// What a program does with one input.
#[derive(Debug)]
pub struct Trace {
    /// The first result, without overflow checks.
    pub result: BigInt,
    /// All of them.
    pub results: Vec<BigInt>,
    /// The first step that would panic with them, and the value that does not fit.
    pub panic: Option<(StepId, BigInt)>,
    /// The first step that wraps around, and the value that does not fit.
    pub wrap: Option<(StepId, BigInt)>,
}

impl Op {
    /// Its exact value in a step of this word, given those of its operands. That of an input is 0.
    pub fn apply<'a>(&self, word: Word, of: impl Fn(StepId) -> &'a BigInt) -> BigInt {
        let count =
            |id: &StepId| u64::try_from(of(*id).mod_floor(&word.bits().into())).unwrap_or(0);
        match self {
            Self::Constant(value) => value.clone(),
            Self::Cast(a) => of(*a).clone(),
            Self::Binary(Arithmetic::Add, a, b) => of(*a) + of(*b),
            Self::Binary(Arithmetic::Subtract, a, b) => of(*a) - of(*b),
            Self::Binary(Arithmetic::Multiply, a, b) => of(*a) * of(*b),
            Self::ShiftLeft(a, bits) => of(*a) << bits,
            Self::ShiftRight(a, bits) => of(*a) >> bits,
            Self::LowBits(a, bits) => low_bits(of(*a), *bits),
            Self::Divide(a, divisor) => of(*a) / divisor,
            Self::DivideEuclid(a, divisor) => of(*a).div_floor(&divisor.abs()) * divisor.signum(),
            Self::Below(a, bound) => u8::from(of(*a) < bound).into(),
            Self::Min(a, b) => of(*a).min(of(*b)).clone(),
            Self::Max(a, b) => of(*a).max(of(*b)).clone(),
            Self::Abs(a) => of(*a).abs(),
            Self::Or(a, b) => of(*a) | of(*b),
            Self::And(a, b) => of(*a) & of(*b),
            Self::Less(a, b) => u8::from(of(*a) < of(*b)).into(),
            Self::Equal(a, b) => u8::from(of(*a) == of(*b)).into(),
            Self::Not(a) => 1u8 - of(*a),
            Self::Select(condition, a, b) => {
                of(if of(*condition).is_zero() { *b } else { *a }).clone()
            }
            Self::Lookup(index, entries) => entry(entries, of(*index)).clone(),
            Self::ShiftLeftBy(a, b) => of(*a) << count(b),
            Self::ShiftRightBy(a, b) => of(*a) >> count(b),
            Self::DivideBy(a, b) => of(*a).checked_div(of(*b)).unwrap_or_default(),
            Self::Fault(a, _) => -of(*a),
            Self::Call(a, routine) => routine.program.run(of(*a)).result,
            Self::Input | Self::Hint(..) => BigInt::ZERO,
        }
    }
}

/// What [`Op::Lookup`] gives.
pub fn entry<'a>(entries: &'a [BigInt], index: &BigInt) -> &'a BigInt {
    &entries[usize::try_from(index).unwrap_or(usize::MAX).min(entries.len() - 1)]
}

impl Program {
    /// Runs a program of one input.
    #[must_use]
    pub fn run(&self, input: &BigInt) -> Trace {
        self.run_on(std::slice::from_ref(input))
    }

    /// Runs the program.
    #[must_use]
    pub fn run_on(&self, inputs: &[BigInt]) -> Trace {
        let mut values: Vec<BigInt> = Vec::with_capacity(self.steps().len());
        let mut panic = None;
        let mut wrap = None;
        for (id, Step { op, word, overflow, .. }) in self.entries() {
            let exact = if *op == Op::Input {
                inputs[id].clone()
            } else {
                op.apply(*word, |id| &values[id])
            };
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
        let mut values = inputs[..self.inputs().len()].to_vec();
        for step in &self.steps()[values.len()..] {
            values.push(step.op.apply(step.word, |id| &values[id]));
        }
        self.results().iter().map(|id| values[*id].clone()).collect()
    }
}
