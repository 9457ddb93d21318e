//! The `const fn` solver, called at run time.

use std::panic::catch_unwind;

use floorgen::__const_solver as solver;
use floorgen::proof::{Constants, check};
use floorgen::region::Region;
use floorgen::{BigInt, BigRational, Formula, IntType};
use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow, Program, StepId, Word};
use floorgen_core::frontend::probes::{first_failure, hull_inputs};
use floorgen_tests::random::{Case, case, for_all};
use proptest::prelude::*;

fn ratio(value: impl Into<BigRational>) -> solver::Ratio {
    let value = value.into();
    solver::Ratio::new(
        *value.numer() < BigInt::ZERO,
        value.numer().magnitude().try_into().unwrap(),
        value.denom().try_into().unwrap(),
    )
}

fn word(ty: IntType) -> solver::Word {
    use solver::Word as W;
    let words = [
        [W::of::<u8>(), W::of::<u16>(), W::of::<u32>(), W::of::<u64>(), W::of::<u128>()],
        [W::of::<i8>(), W::of::<i16>(), W::of::<i32>(), W::of::<i64>(), W::of::<i128>()],
    ];
    words[usize::from(ty.word(64).is_signed())][ty.word(64).bits().ilog2() as usize - 3]
}

fn segment(case: &Case) -> solver::DigitalSegment {
    use solver::Rounding::{Ceil, Floor, Round, Trunc};
    let rounding = [Floor, Ceil, Trunc, Round]
        [floorgen_tests::random::ROUNDINGS.iter().position(|name| *name == case.rounding).unwrap()];
    let [first, last] = [case.range.first(), case.range.last()].map(|end| ratio(end.clone()));
    solver::DigitalSegment::new(
        rounding,
        ratio(case.slope.clone()),
        ratio(case.offset.clone()),
        first,
        last,
    )
}

fn within_limits() -> impl Strategy<Value = Case> {
    case(64).prop_filter("past the limits", |case| {
        case.factor.is_none() && (case.range.last() - case.range.first()).bits() <= 64
    })
}

struct Writer(Program);

impl Writer {
    fn push(&mut self, op: Op, bits: u32) -> StepId {
        self.0.push(op, Word::unsigned(bits.into()), Overflow::Wrap)
    }

    /// `t * multiplier + addend`, where `left` is 1 on the left side and 0 on the right.
    fn multiply_add(
        &mut self,
        [t, left]: [StepId; 2],
        multiplier: u128,
        addends: [u128; 2],
        bits: u32,
    ) -> StepId {
        let mut sum = self.push(Op::Constant(addends[1].into()), bits);
        for (value, factor) in
            [(t, BigInt::from(multiplier)), (left, BigInt::from(addends[0]) - addends[1])]
        {
            let (value, factor) =
                (self.push(Op::Cast(value), bits), self.push(Op::Constant(factor), bits));
            let product = self.push(Op::Binary(Arithmetic::Multiply, value, factor), bits);
            sum = self.push(Op::Binary(Arithmetic::Add, sum, product), bits);
        }
        sum
    }
}

/// `Plan::apply`, step for step.
fn program(plan: &solver::Plan<0>, case: &Case) -> Program {
    let mut w = Writer(Program::new(&[case.input.word(64)]));
    let (n, bias) = (
        w.push(Op::Cast(Program::INPUT), plan.operand_bits),
        w.push(Op::Constant(plan.bias.into()), plan.operand_bits),
    );
    let overflow = if plan.saturates { Overflow::Saturate } else { Overflow::Wrap };
    let t = w.0.push(
        Op::Binary(Arithmetic::Add, n, bias),
        Word::unsigned(plan.operand_bits.into()),
        overflow,
    );
    let operands = [t, w.push(Op::Below(t, plan.boundary.into()), 8)];
    let addends = plan.sides.map(|side| side.addend);
    let fraction = match plan.method {
        solver::Method::Word(bits) => {
            let sum = w.multiply_add(operands, plan.multiplier, addends, bits);
            w.push(Op::ShiftRight(sum, plan.shift.into()), bits)
        }
        solver::Method::Limbs(bits) => {
            let (low, high) = (|value: u128| value % (1 << bits), |value: u128| value >> bits);
            let first = w.multiply_add(operands, low(plan.multiplier), addends.map(low), 2 * bits);
            let carry = w.push(Op::ShiftRight(first, bits.into()), 2 * bits);
            let second =
                w.multiply_add(operands, high(plan.multiplier), addends.map(high), 2 * bits);
            let sum = w.push(Op::Binary(Arithmetic::Add, second, carry), 2 * bits);
            w.push(Op::ShiftRight(sum, bits.into()), 2 * bits)
        }
        other => unreachable!("{other:?} is for other processors"),
    };
    let whole = w.multiply_add(operands, plan.whole, plan.sides.map(|side| side.base), 128);
    let total = w.push(Op::Binary(Arithmetic::Add, whole, fraction), 128);
    w.0.push(Op::Cast(total), case.output.word(64), Overflow::Wrap);
    w.0
}

fn bits(value: &BigInt) -> u128 {
    Word::unsigned(128).wrap(value).try_into().unwrap()
}

#[test]
fn proof_accepts_every_plan() {
    let methods = std::cell::RefCell::new(std::collections::BTreeSet::new());
    for_all(2500, within_limits(), |case| {
        let (plan, formula) = (
            solver::Plan::<0>::new(&segment(&case), word(case.input), word(case.output)),
            case.formula().parse().unwrap(),
        );
        assert_eq!(first_failure(&program(&plan, &case), &formula, &case.range).unwrap(), None);
        let oracle = case.oracle();
        for n in hull_inputs(&formula, &case.range).unwrap() {
            assert!(plan.inputs.contains(bits(&n)) && plan.apply(bits(&n)) == bits(&oracle(&n)));
        }
        assert!(
            !plan.inputs.contains(bits(&(case.range.first() - 1)))
                && !plan.inputs.contains(bits(&(case.range.last() + 1)))
        );
        methods.borrow_mut().insert(format!("{:?}", plan.method));
    });
    assert_eq!(methods.borrow().len(), 6, "{methods:?}");
}

fn agrees_with_fractions<const P: usize>(case: &Case, inputs: &[(BigInt, BigInt)]) {
    let plan = solver::Plan::<P>::new(&segment(case), word(case.input), word(case.output));
    for (n, expected) in inputs {
        assert_eq!(plan.apply(bits(n)), bits(expected), "at {n} on processor {P}: {plan:?}");
    }
}

#[test]
fn plans_for_every_processor_agree_with_fractions() {
    let checks = [
        agrees_with_fractions::<0>,
        agrees_with_fractions::<1>,
        agrees_with_fractions::<2>,
        agrees_with_fractions::<3>,
        agrees_with_fractions::<4>,
        agrees_with_fractions::<5>,
        agrees_with_fractions::<6>,
        agrees_with_fractions::<7>,
        agrees_with_fractions::<8>,
        agrees_with_fractions::<9>,
        agrees_with_fractions::<10>,
        agrees_with_fractions::<11>,
    ];
    assert_eq!(checks.len(), floorgen_core::frontend::PROCESSORS.len());
    for_all(1500, (within_limits(), any::<[u128; 20]>()), |(case, randoms)| {
        let (oracle, count) = (case.oracle(), case.range.last() - case.range.first() + 1u8);
        let mut inputs = hull_inputs(&case.formula().parse().unwrap(), &case.range).unwrap();
        inputs.extend(randoms.map(|random| case.range.first() + random % &count));
        let inputs = Vec::from_iter(inputs.into_iter().map(|n| (n.clone(), oracle(&n))));
        checks.iter().for_each(|check| check(&case, &inputs));
    });
}

#[test]
fn named_assertions_agree_with_proof() {
    for_all(600, (within_limits(), -1..=1, any::<bool>()), |(case, nudge, is_top)| {
        let case = Case { rounding: "floor", ..case };
        let formula: Formula = case.formula().parse().unwrap();
        let found =
            Region::new(&formula, std::slice::from_ref(&case.range)).unwrap().smallest().unwrap();
        let addend: BigInt = if is_top { found.addend_max } else { found.addend_min } + nudge;
        if found.multiplier.bits().max(addend.bits()) <= 128 {
            let code = solver::Code::new(
                ratio(found.multiplier.clone()),
                ratio(addend.clone()),
                ratio(BigInt::from(found.shift)),
            );
            let holds = check(
                &formula,
                &case.range,
                &Constants::new(found.multiplier, addend, found.shift),
            )
            .unwrap()
            .holds();
            let segment = segment(&case);
            assert_eq!(catch_unwind(|| code.assert_on(&segment)).is_ok(), holds);
        }
    });
}

#[test]
fn the_limits_are_two_to_the_64() {
    let accepts = |denominator: u128, last: u128| {
        let [slope, last] =
            [(1, denominator), (last, 1)].map(|(p, q)| solver::Ratio::new(false, p, q));
        let segment = || {
            solver::DigitalSegment::new(
                solver::Rounding::Round,
                slope,
                solver::Ratio::ZERO,
                solver::Ratio::ZERO,
                last,
            )
        };
        catch_unwind(|| {
            solver::Plan::<0>::new(&segment(), word(IntType::U128), word(IntType::U128))
        })
        .is_ok()
    };
    assert!(
        accepts(1 << 64, u64::MAX.into()) && !accepts((1 << 64) + 1, 9) && !accepts(7, 1 << 64)
    );
    let power = |exponent: u128| {
        catch_unwind(|| ratio(BigInt::from(2)).power(ratio(BigInt::from(exponent)))).is_ok()
    };
    assert!(power(127) && !power(128));
}
