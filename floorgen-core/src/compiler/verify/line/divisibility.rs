//! Verifies a test of divisibility that is one product and a comparison.
//!
//! Such a test is `(n * m + s) mod 2^w < b`. It holds exactly where `floor((n m + s) / 2^w)` is above
//! `floor((n m + s - b) / 2^w)`, and then by 1. So the difference of two floor sums counts the inputs that
//! pass. If as many pass as there are multiples, and as many of the multiples pass, the two sets are equal.
//!
//! For the divisor 3 on a byte, `n * 171 mod 256 < 86` passes 86 inputs, and all 86 multiples.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::count::sum;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;

/// Whether a program of one input says if `divisor` divides it. It may test the factors of two apart.
pub fn is_test_of(program: &Program, divisor: &BigInt, range: &InputRange) -> bool {
    let result = program.results()[0];
    let twos = power_of_two(divisor.trailing_zeros().unwrap_or(0));
    let tests = match *program.op(result) {
        Op::And(even, odd) => vec![(odd, divisor / &twos), (even, twos)],
        _ => vec![(result, divisor.clone())],
    };
    tests.iter().all(|(test, divisor)| {
        passes_only_multiples(program, *test, divisor, range).unwrap_or(false)
    })
}

fn passes_only_multiples(
    program: &Program,
    test: StepId,
    divisor: &BigInt,
    range: &InputRange,
) -> Option<bool> {
    let Op::Below(tested, bound) = program.op(test) else { return None };
    let word = Some(program.word(*tested)).filter(|word| !word.signed)?;
    let (value, bits) = match *program.op(*tested) {
        Op::LowBits(value, bits) if bits <= word.bits => (value, bits),
        _ => (*tested, word.bits),
    };
    let [slope, offset] = linear(program, value, bits)?;
    let line = Line::dyadic(slope, offset, bits);
    let passing = |line: &Line, range: &InputRange| {
        sum(line, range) - sum(&Line { offset: &line.offset - bound, ..line.clone() }, range)
    };
    let (multiples, passed) = match range.divided_inwards(divisor) {
        Some(quotients) => {
            (quotients.width() + 1u8, passing(&line.along(divisor, &BigInt::ZERO), &quotients))
        }
        None => (BigInt::ZERO, BigInt::ZERO),
    };
    Some(
        !bound.is_negative()
            && *bound <= line.denominator
            && passed == multiples
            && passing(&line, range) == multiples,
    )
}

/// The slope and the offset of a step, if modulo `2^bits` it is linear in the input.
fn linear(program: &Program, id: StepId, bits: u64) -> Option<[BigInt; 2]> {
    let step = &program.steps()[id];
    if step.op == Op::Input {
        return Some([BigInt::one(), BigInt::ZERO]);
    } else if step.word.bits < bits || step.overflow != Overflow::Wrap {
        return None;
    }
    match &step.op {
        Op::Constant(value) => Some([BigInt::ZERO, value.clone()]),
        Op::Cast(a) => linear(program, *a, bits),
        Op::Binary(operator, a, b) => {
            let [slope, offset] = linear(program, *a, bits)?;
            let Op::Constant(value) = program.op(*b) else { return None };
            let value = program.word(*b).wrap(value);
            Some(match operator {
                Arithmetic::Add => [slope, offset + value],
                Arithmetic::Subtract => [slope, offset - value],
                Arithmetic::Multiply => [slope * &value, offset * value],
            })
        }
        _ => None,
    }
}
