//! What the types alone say of each step, which is what a compiler can tell too.
//!
//! This is interval arithmetic from inputs that may be any value of their types. So it holds for every
//! input, also outside its range. The simplifier, the costs and the printers use it. The verifier does not.
//!
//! For `n: u8`, `n as u16 * 3` lies in `0..=765` and cannot wrap, whatever range `n` was given.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;

#[derive(Clone)]
pub struct Known {
    pub range: InputRange,
    /// Whether the step's exact result may not fit its word.
    pub wraps: bool,
}

impl Arithmetic {
    /// The range of the exact results for operands in these ranges.
    pub(crate) fn on_ranges(self, a: &InputRange, b: &InputRange) -> InputRange {
        match self {
            Self::Add => a.plus(b),
            Self::Subtract => a.plus(&b.mirrored()),
            Self::Multiply => a.times(b),
        }
    }
}

/// The outcomes of `a < b`.
fn less(a: &InputRange, b: &InputRange) -> InputRange {
    InputRange::spanning(u8::from(a.last < b.first).into(), u8::from(a.first < b.last).into())
}

/// A range for `a & b`, unless both may be negative.
pub fn conjunction(a: &InputRange, b: &InputRange) -> Option<InputRange> {
    let sides = [a, b].into_iter().filter(|side| !side.first.is_negative());
    Some(InputRange { first: BigInt::ZERO, last: sides.map(|side| &side.last).min()?.clone() })
}

/// A range for `a | b`, unless one may be negative.
pub fn disjunction(a: &InputRange, b: &InputRange) -> Option<InputRange> {
    let greater = a.maxima(b);
    let last = InputRange::of_bits(greater.bits()).last;
    (!a.hull(b).first.is_negative()).then_some(InputRange { last, ..greater })
}

impl Known {
    /// What is known of a step, given what is known of those before it.
    pub fn of(step: &Step, earlier: &[Self]) -> Self {
        let word = step.word;
        let exact = Self::exact_range(step, earlier).unwrap_or_else(|| word.range());
        let range = match exact.only() {
            _ if word.holds_all(&exact) => return Self { range: exact, wraps: false },
            _ if step.overflow == Overflow::Saturate => word.range(),
            Some(value) => InputRange::single(&word.wrap(value)),
            None => word.range(),
        };
        // A constant is printed as it has wrapped. Any other step is computed, even if its value is known.
        Self { range, wraps: !matches!(step.op, Op::Constant(_)) }
    }

    fn exact_range(Step { op, word, .. }: &Step, earlier: &[Self]) -> Option<InputRange> {
        let of = |id: StepId| &earlier[id].range;
        if *op != Op::Input && op.operands().all(|id| of(id).only().is_some()) {
            return Some(InputRange::single(&op.apply(*word, |id| &of(id).first)));
        }
        Some(match *op {
            Op::Cast(a) => of(a).clone(),
            Op::Binary(operator, a, b) => operator.on_ranges(of(a), of(b)),
            Op::ShiftLeft(a, count) => of(a).mapped(&power_of_two(count), &BigInt::ZERO),
            Op::ShiftRight(a, count) => of(a).shifted_right(count),
            Op::ShiftRightBy(a, _) => of(a).hull(&InputRange::zero()),
            Op::LowBits(a, count) => conjunction(of(a), &InputRange::of_bits(count))?,
            Op::And(a, b) => conjunction(of(a), of(b))?,
            Op::Or(a, b) => disjunction(of(a), of(b))?,
            Op::Below(a, ref bound) => less(of(a), &InputRange::single(bound)),
            Op::Less(a, b) => less(of(a), of(b)),
            Op::Equal(a, b) => InputRange::of_bits(of(a).intersection(of(b)).is_some().into()),
            Op::Min(a, b) => of(a).minima(of(b)),
            Op::Max(a, b) => of(a).maxima(of(b)),
            Op::Abs(a) => of(a).magnitudes(),
            Op::Select(_, a, b) => of(a).hull(of(b)),
            Op::Not(a) => of(a).mapped(&-BigInt::one(), &BigInt::one()),
            Op::Lookup(_, ref entries) => {
                InputRange::spanning(entries.iter().min()?.clone(), entries.iter().max()?.clone())
            }
            _ => return None,
        })
    }

    /// The bits that the step's result fills, with its sign if it may be negative.
    pub fn bits(&self) -> u64 {
        let InputRange { first, last } = &self.range;
        if first.is_negative() { (!first).max(last.clone()).bits() + 1 } else { last.bits() }
    }
}

impl Program {
    /// What is known of each step.
    pub(crate) fn known_ranges(&self) -> Vec<Known> {
        let mut known = Vec::with_capacity(self.steps().len());
        for step in self.steps() {
            known.push(Known::of(step, &known));
        }
        known
    }
}
