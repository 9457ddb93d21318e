//! What the types alone say of each step. That holds for every input, also outside its range.

use num_bigint::BigInt;

use crate::compiler::machine::program::{Arithmetic, Op, Program, StepId};
use crate::math::integer::range::InputRange;

pub struct Span {
    pub range: InputRange,
    /// Whether the step's exact result may not fit its word.
    pub wraps: bool,
}

pub fn spans(program: &Program) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for step in program.steps() {
        let of = |id: StepId| &spans[id].range;
        let exact = match step.op {
            Op::Constant(ref value) => InputRange::single(&step.word.wrap(value)),
            Op::Cast(a) => of(a).clone(),
            Op::Binary(Arithmetic::Add, a, b) => of(a).plus(of(b)),
            Op::Binary(Arithmetic::Subtract, a, b) => of(a).plus(&of(b).mirrored()),
            Op::Binary(Arithmetic::Multiply, a, b) => of(a).times(of(b)),
            Op::ShiftRight(a, count) => {
                InputRange { first: &of(a).first >> count, last: &of(a).last >> count }
            }
            Op::Below(..) => InputRange { first: BigInt::ZERO, last: 1.into() },
            Op::Min(a, b) => of(a).minima(of(b)),
            Op::Max(a, b) => of(a).maxima(of(b)),
            Op::Select(_, a, b) => of(a).hull(of(b)),
            _ => step.word.range(),
        };
        let wraps = !step.word.holds_all(&exact);
        spans.push(Span { range: if wraps { step.word.range() } else { exact }, wraps });
    }
    spans
}
