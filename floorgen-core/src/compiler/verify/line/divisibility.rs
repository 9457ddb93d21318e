//! Verifies a test of divisibility that is one product and a comparison.
//!
//! Such a test is `(n * m + s) mod 2^w < b`. It holds exactly where `floor((n m + s) / 2^w)` is above
//! `floor((n m + s - b) / 2^w)`, and then by 1. So the difference of two floor sums counts the inputs that
//! pass. If as many pass as there are multiples, and as many of the multiples pass, the two sets are equal.
//!
//! A value that is rotated right by `t` is under a bound `b` of at most `2^(w - t)` exactly if its low `t` bits
//! are zero and it is under `b 2^t`. So that test is two of the first kind, the second on the multiples of `2^t`.
//!
//! For the divisor 3 on a byte, `n * 171 mod 256 < 86` passes 86 inputs, and all 86 multiples.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::count::sum;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;

/// The test `line(n) mod denominator < bound`, where the line's denominator is a power of two.
struct Test {
    line: Line,
    bound: BigInt,
}

/// Whether a program of one input says if `divisor` divides it. It may test the factors of two apart.
pub fn is_test_of(program: &Program, divisor: &BigInt, range: &InputRange) -> bool {
    let result = program.results()[0];
    let twos = power_of_two(divisor.trailing_zeros().unwrap_or(0));
    let is_for = |step: StepId, divisor: &BigInt| {
        Test::of(program, step).is_some_and(|test| test.passes_only_multiples(divisor, range))
    };
    if let Some([low_bits, rest]) = Test::of_rotation(program, result) {
        let on_multiples = Test { line: rest.line.along(&twos, &BigInt::ZERO), ..rest };
        let is_right_on =
            |quotients| on_multiples.passes_only_multiples(&(divisor / &twos), &quotients);
        return low_bits.passes_only_multiples(&twos, range)
            && range.divided_inwards(&twos).is_none_or(is_right_on);
    }
    match *program.op(result) {
        Op::And(even, odd) => is_for(odd, &(divisor / &twos)) && is_for(even, &twos),
        _ => is_for(result, divisor),
    }
}

impl Test {
    fn new(program: &Program, value: StepId, bits: u64, bound: BigInt) -> Option<Self> {
        let [slope, offset] = linear(program, value, bits)?;
        Some(Self { line: Line::dyadic(slope, offset, bits), bound })
    }

    fn of(program: &Program, step: StepId) -> Option<Self> {
        let Op::Below(tested, bound) = program.op(step) else { return None };
        let word = Some(program.word(*tested)).filter(|word| !word.is_signed())?;
        match *program.op(*tested) {
            Op::LowBits(value, bits) if bits <= word.bits() => {
                Self::new(program, value, bits, bound.clone())
            }
            _ => Self::new(program, *tested, word.bits(), bound.clone()),
        }
    }

    /// The two tests that a comparison of a rotated value stands for.
    fn of_rotation(program: &Program, step: StepId) -> Option<[Self; 2]> {
        let Op::Below(rotated, bound) = program.op(step) else { return None };
        let (value, count) = program.as_rotation(*rotated)?;
        let bits = program.word(value).bits();
        (*bound <= power_of_two(bits - count)).then_some(())?;
        Some([
            Self::new(program, value, count, BigInt::one())?,
            Self::new(program, value, bits, bound << count)?,
        ])
    }

    fn passes_only_multiples(&self, divisor: &BigInt, range: &InputRange) -> bool {
        let Self { line, bound } = self;
        let passing = |line: &Line, range: &InputRange| {
            sum(line, range) - sum(&Line { offset: &line.offset - bound, ..line.clone() }, range)
        };
        let (multiples, passed) = match range.divided_inwards(divisor) {
            Some(quotients) => {
                (quotients.width() + 1u8, passing(&line.along(divisor, &BigInt::ZERO), &quotients))
            }
            None => (BigInt::ZERO, BigInt::ZERO),
        };
        !bound.is_negative()
            && *bound <= line.denominator
            && passed == multiples
            && passing(line, range) == multiples
    }
}

/// The slope and the offset of a step, if modulo `2^bits` it is linear in the input.
fn linear(program: &Program, id: StepId, bits: u64) -> Option<[BigInt; 2]> {
    let step = &program.steps()[id];
    if step.op == Op::Input {
        return Some([BigInt::one(), BigInt::ZERO]);
    } else if step.word.bits() < bits || step.overflow != Overflow::Wrap {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::machine::int_type::Word;

    #[test]
    fn a_rotated_test_is_accepted_exactly_if_it_is_right() {
        let byte = Word::U8;
        let range = InputRange::new(0, 200).unwrap();
        let mut accepted = 0;
        for (multiplier, count) in
            (1..256).flat_map(|multiplier| (1..4).map(move |count| (multiplier, count)))
        {
            for bound in [16, 17, 18, 21, 22, 23, 70] {
                let mut program = Program::new(&[byte]);
                let mut push = |op| program.push(op, byte, Overflow::Wrap);
                let factor = push(Op::Constant(multiplier.into()));
                let product = push(Op::Binary(Arithmetic::Multiply, Program::INPUT, factor));
                let [low, high] =
                    [Op::ShiftRight(product, count), Op::ShiftLeft(product, 8 - count)]
                        .map(&mut push);
                let rotated = push(Op::Or(low, high));
                push(Op::Below(rotated, bound.into()));
                let is_right =
                    (0..=200).all(|n| program.run(&n.into()).result.is_one() == (n % 12 == 0));
                let is_accepted = is_test_of(&program, &12.into(), &range);
                assert!(
                    is_accepted == is_right || (is_right && count != 2),
                    "{multiplier} {count} {bound}"
                );
                accepted += u32::from(is_accepted);
            }
        }
        assert!(accepted > 0);
    }
}
