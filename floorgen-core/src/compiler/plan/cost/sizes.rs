//! How large a compiler can tell each step to be. It sees types, but not the ranges of inputs.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::machine::program::{Arithmetic, Op, Program, Step, StepId};
use crate::math::integer::number::all_ones;

/// The greatest size of a step's result, and whether it may have wrapped on its way there.
pub struct Size {
    pub most: BigInt,
    pub wraps: bool,
}

pub fn sizes(program: &Program, register_bits: u64) -> Vec<Size> {
    let mut sizes: Vec<Size> = Vec::new();
    for Step { op, word, .. } in program.steps() {
        let most = |id: &StepId| &sizes[*id].most;
        let any = all_ones(word.bits());
        let exact = match op {
            Op::Constant(value) if value.is_negative() && !word.is_signed() => any.clone(),
            Op::Constant(value) => value.abs(),
            Op::Cast(a) if program.word(*a).is_signed() && !word.is_signed() => {
                most(a).max(&any).clone()
            }
            Op::Binary(Arithmetic::Subtract, a, b)
                if matches!(program.steps()[*a].op, Op::Constant(_)) && most(a) >= most(b) =>
            {
                most(a).clone()
            }
            Op::Binary(Arithmetic::Subtract, ..)
                if !word.is_signed() || word.bits() > register_bits =>
            {
                &any + 1u8
            }
            Op::Binary(Arithmetic::Multiply, a, b) => most(a) * most(b),
            Op::Binary(_, a, b) => most(a) + most(b),
            Op::ShiftLeft(a, bits) => most(a) << bits,
            Op::ShiftRight(a, bits) => most(a) >> bits,
            Op::LowBits(_, bits) => all_ones(*bits),
            Op::Below(..) | Op::Less(..) | Op::Equal(..) => 1.into(),
            Op::And(a, b) if !word.is_signed() => most(a).min(most(b)).clone(),
            Op::Lookup(..) | Op::ShiftLeftBy(..) => any.clone(),
            _ => op.operands().map(|id| most(&id)).max().unwrap_or(&any).clone(),
        };
        sizes.push(Size { wraps: exact > any, most: exact.min(any) });
    }
    sizes
}
