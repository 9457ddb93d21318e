//! Explains why hand-written code is not its formula.

use num_bigint::BigInt;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Id, Op, Overflow, Program};
use crate::compiler::plan::Staircase;
use crate::compiler::proof::{self, Constants, Failure};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::math::region::Region;
use crate::support::error::{Error, Result};
use crate::support::limits::MAX_EXPONENT;

/// Why code is wrong.
#[derive(Debug)]
pub struct Refutation {
    /// The first failure, its cause, the range that does hold, and constants that would work.
    pub message: String,
    /// The step that overflows, if that is the cause.
    pub step: Option<Id>,
}

/// `None` if the program equals the formula on the range.
///
/// # Errors
/// If that cannot be decided.
pub fn refute_program(
    program: &Program,
    formula: &Formula,
    range: &InputRange,
) -> Result<Option<Refutation>> {
    let Some(n) = proof::first_failure(program, formula, range)? else { return Ok(None) };
    let (expected, trace) = (formula.value(n.clone())?, program.run(&n));
    let culprit = trace.panic.or(trace.wrap.filter(|_| program.run_unbounded(&n) == expected));
    let overflow = culprit.as_ref().map(|(id, value)| {
        let step = &program.steps()[*id];
        let effect = if step.overflow == Overflow::Panic { "would be" } else { "drops bits of" };
        format!(
            "{} {effect} {value}, which does not fit {}",
            operation_name(&step.op, step.overflow),
            step.word
        )
    });
    let is_right = |n: &BigInt| {
        let trace = program.run(n);
        Ok(trace.panic.is_none() && trace.result == formula.value(n.clone())?)
    };
    let holds = seed(range, is_right)?
        .map(|seed| proof::valid_run(program, formula, &InputRange::single(&seed)));
    let message = explain(
        &Failure { n, expected, got: trace.result, overflow },
        holds.map(|run| run.to_string()),
        formula,
        range,
    )?;
    Ok(Some(Refutation { message, step: culprit.map(|(id, _)| id) }))
}

/// `None` if the constants give the formula on the range.
///
/// # Errors
/// If that cannot be decided, or the constants do not fit their word.
pub fn refute_constants(
    constants: &Constants,
    formula: &Formula,
    range: &InputRange,
) -> Result<Option<Refutation>> {
    if constants.shift > MAX_EXPONENT {
        return Err(Error::limit("the shift", MAX_EXPONENT, "use a smaller one"));
    }
    let Some(failure) = proof::judge_constants(formula, range, constants)?.0 else {
        return Ok(None);
    };
    let is_right = |n: &BigInt| {
        Ok(proof::judge_constants(formula, &InputRange::single(n), constants)?.0.is_none())
    };
    let holds = seed(range, is_right)?
        .map(|seed| proof::valid_around(formula, &InputRange::single(&seed), constants));
    let message = explain(&failure, holds.transpose()?.map(|run| run.to_string()), formula, range)?;
    Ok(Some(Refutation { message, step: None }))
}

/// The ends and the critical inputs, with the values there. A line that is right at these, and
/// does not overflow there, is so on the whole range.
///
/// # Errors
/// If a value is undecided.
pub fn critical_points(formula: &Formula, range: &InputRange) -> Result<Vec<(BigInt, BigInt)>> {
    let inputs = Staircase::new(formula, range)?.checked_inputs();
    inputs.into_iter().map(|n| Ok((n.clone(), formula.value(n)?))).collect()
}

/// An input to report the right run around: near zero if possible, as that is what people mean.
fn seed(range: &InputRange, is_right: impl Fn(&BigInt) -> Result<bool>) -> Result<Option<BigInt>> {
    for n in [
        range.nearest_to_zero(),
        range.first.clone(),
        (&range.first + &range.last) >> 1,
        range.last.clone(),
    ] {
        if is_right(&n)? {
            return Ok(Some(n));
        }
    }
    Ok(None)
}

fn operation_name(op: &Op, overflow: Overflow) -> &'static str {
    match (op, overflow) {
        (Op::Binary(Arithmetic::Add, ..), Overflow::Panic) => "the addition",
        (Op::Binary(Arithmetic::Subtract, ..), Overflow::Panic) => "the subtraction",
        (Op::Binary(Arithmetic::Multiply, ..), Overflow::Panic) => "the multiplication",
        (Op::Binary(Arithmetic::Add, ..), _) => "`wrapping_add`",
        (Op::Binary(Arithmetic::Subtract, ..), _) => "`wrapping_sub`",
        (Op::Binary(Arithmetic::Multiply, ..), _) => "`wrapping_mul`",
        (Op::ShiftLeft(..), _) => "the left shift",
        (Op::Divide(..) | Op::DivideEuclid(..), _) => "the division",
        _ => "the cast",
    }
}

fn explain(
    failure: &Failure,
    holds: Option<String>,
    formula: &Formula,
    range: &InputRange,
) -> Result<String> {
    let holds = match holds {
        Some(run) => format!("the code is right on {run}"),
        None => "the code is wrong at both ends and in the middle of the range".to_owned(),
    };
    let advice = match Region::new(formula, std::slice::from_ref(range))?.smallest() {
        Some(found) => {
            let addend = BigInt::ZERO.clamp(found.addend_min, found.addend_max);
            let constants = Constants::new(found.multiplier, addend, found.shift);
            let products = [&range.first, &range.last].map(|n| n * &constants.multiplier);
            let sums = products.clone().map(|product| product + &constants.addend);
            let mut values = [
                &products[..],
                &sums,
                &[range.first.clone(), range.last.clone(), constants.multiplier.clone()],
            ]
            .concat();
            values.push(crate::math::integer::number::power_of_two(constants.shift.into()));
            values.sort_unstable();
            let word = Word::narrowest(&values[0], &values[values.len() - 1]);
            let word = word.map_or("more than 128 bits".to_owned(), |word| word.to_string());
            format!("`{constants}` in {word} is right on all of {range}")
        }
        None => format!(
            "no one multiply-add-shift is right on all of {range}; `#[exact]` writes code that is"
        ),
    };
    Ok(format!("{failure}\n{holds}\n{advice}"))
}
