//! The line that code follows, if its roundings and its overflows are left aside.

use floorgen_core::frontend::machine::{Arithmetic, Op, Program, StepId};
use floorgen_core::{BigInt, BigRational};
use num_traits::{One, Zero};

/// `n * slope + offset`.
#[derive(Clone, PartialEq)]
pub struct Trend {
    pub slope: BigRational,
    pub offset: BigRational,
}

impl Trend {
    fn constant(value: &BigInt) -> Self {
        Self { slope: BigRational::zero(), offset: value.clone().into() }
    }

    fn times(&self, factor: &BigRational) -> Self {
        Self { slope: &self.slope * factor, offset: &self.offset * factor }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { slope: &self.slope + &other.slope, offset: &self.offset + &other.offset }
    }
}

/// The trends that a program may have near the input `n`.
///
/// A shift such as `>> 31` is either part of the line or a sign, which is constant on each side of
/// zero. Only a proof can tell, so both are given.
pub fn trends(program: &Program, n: &BigInt) -> Vec<Trend> {
    let result = program.results()[0];
    let mut found = Vec::from(
        [false, true].map(|takes_signs| of_steps(program, n, takes_signs).swap_remove(result.0)),
    );
    found.dedup();
    found
}

/// The trend of each step.
pub fn of_steps(program: &Program, n: &BigInt, takes_signs: bool) -> Vec<Trend> {
    let mut values = vec![n.clone()];
    let mut trends = vec![Trend { slope: BigRational::one(), offset: BigRational::zero() }];
    for step in &program.steps()[1..] {
        let value = step.word.wrap(&step.op.apply(step.word, |id| &values[id]));
        let is_flat = |id: StepId| trends[id].slope.is_zero();
        let moving = |a: StepId, b: StepId| if is_flat(a) { (b, a) } else { (a, b) };
        let power = |bits: &u64| BigRational::from(BigInt::one() << bits);
        let next = match &step.op {
            op if op.operands().all(is_flat) => None,
            Op::Cast(a) => Some(trends[*a].clone()),
            Op::Binary(Arithmetic::Add, a, b) | Op::Or(a, b) => Some(trends[*a].plus(&trends[*b])),
            Op::Binary(Arithmetic::Subtract, a, b) => {
                Some(trends[*a].plus(&trends[*b].times(&-BigRational::one())))
            }
            Op::Binary(Arithmetic::Multiply, a, b) => {
                let (a, b) = moving(*a, *b);
                is_flat(b).then(|| trends[a].times(&trends[b].offset))
            }
            Op::ShiftLeft(a, bits) => Some(trends[*a].times(&power(bits))),
            Op::ShiftRight(_, bits)
                if takes_signs && *bits >= 7 && (bits + 1).is_power_of_two() =>
            {
                None
            }
            Op::ShiftRight(a, bits) => Some(trends[*a].times(&power(bits).recip())),
            Op::Divide(a, divisor) | Op::DivideEuclid(a, divisor) => {
                Some(trends[*a].times(&BigRational::from(divisor.clone()).recip()))
            }
            Op::Select(condition, a, b) => {
                let (taken, other) = if values[*condition].is_zero() { (b, a) } else { (a, b) };
                Some(trends[moving(*taken, *other).0].clone())
            }
            // A mask or a clamp leaves most values as they are.
            Op::And(a, b) | Op::Min(a, b) | Op::Max(a, b) => Some(trends[moving(*a, *b).0].clone()),
            _ => None,
        };
        trends.push(next.unwrap_or_else(|| Trend::constant(&value)));
        values.push(value);
    }
    trends
}
