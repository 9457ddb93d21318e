//! Explains why hand-written code is not its formula.

use num_bigint::BigInt;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
use crate::compiler::machine::signature::Layout;
use crate::compiler::semantics::Graph;
use crate::compiler::verify::{self, Claim, Constants, CurveClaim, Facts, Verdict};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::math::region::Region;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_EXPONENT;
use crate::support::order;

/// Why code is wrong.
#[derive(Debug)]
pub struct Refutation {
    /// The first failure, its cause, the range that does hold, and constants that would work.
    pub message: String,
    /// The step that overflows, if that is the cause.
    pub step: Option<StepId>,
}

/// Inputs at which the claim fails. With one input it is the least.
pub fn failing_inputs(claim: &Claim) -> Result<Option<Vec<BigInt>>> {
    let ranges = claim.function.ranges()?;
    let line = claim.function.as_formula();
    let lone_curve = claim.function.curves().find(|(id, operand, _)| {
        claim.function.inputs.len() == 1
            && claim.function.layout == Layout::Single
            && *id == claim.function.results[0].id
            && operand.0 == 0
    });
    if let Some(chart) = lone_curve.and_then(|(_, _, curve)| curve.chart.as_ref()) {
        return Ok(CurveClaim::new(claim.program, chart, claim.tolerance)
            .first_failure()?
            .map(|n| vec![n.into()]));
    } else if budget::attempt(|| claim.is_evident()).unwrap_or(false) {
        return Ok(None);
    }
    let by_stretches =
        line.map(|line| verify::first_failure(claim.program, &line, &ranges[0], claim.tolerance));
    if let Some(Ok(failure)) = by_stretches {
        return Ok(failure.map(|n| vec![n]));
    }
    match claim.verdict()? {
        Verdict::Holds => Ok(None),
        Verdict::Fails(inputs) => Ok(Some(inputs)),
        Verdict::Unknown => Err(by_stretches.and_then(Result::err).unwrap_or_else(|| {
            let message = "cannot decide this code: it does not reduce to the formula's roundings, \
                and there are too many inputs to run in a macro; prove shorter ranges, or simplify the code";
            Error::new(ErrorKind::Undecided, message)
        })),
    }
}

/// `None` if the program is within `tolerance` of the function on its ranges.
pub fn refute_program(
    program: &Program,
    function: &Graph,
    tolerance: &InputRange,
) -> Result<Option<Refutation>> {
    let Some(inputs) =
        failing_inputs(&Claim { program, function, tolerance, facts: &Facts::of(function)? })?
    else {
        return Ok(None);
    };
    let expected = function.evaluate(&inputs)?;
    let trace = program.run_on(&inputs);
    let is_near = |got: &[BigInt], expected: &[BigInt]| {
        got.iter().zip(expected).all(|(got, exact)| tolerance.contains(&(got - exact)))
    };
    let culprit =
        trace.panic.or(trace.wrap.filter(|_| is_near(&program.run_unbounded(&inputs), &expected)));
    let place = function.describe(&inputs);
    let values = format!(
        "expected {}{}, got {}",
        function.show(&expected),
        slack(tolerance),
        function.show(&trace.results)
    );
    let fault = culprit.as_ref().and_then(|(id, _)| {
        if let Op::Fault(_, cause) = program.op(*id) { Some(cause) } else { None }
    });
    let mut message = match &culprit {
        _ if fault.is_some() => format!("panic at {place}: {}", fault.unwrap_or(&"")),
        Some((id, value)) => {
            let step = &program.steps()[*id];
            let effect = if step.overflow == Overflow::Wrap { "drops bits of" } else { "would be" };
            let operation = operation_name(&step.op, step.overflow);
            format!(
                "overflow at {place}: {operation} {effect} {value}, which does not fit {}; {values} with wrap-around",
                step.word
            )
        }
        None => format!("wrong value at {place}: {values}"),
    };
    // A constant formula only bounds the code, so no constants are offered for it.
    if let Some(formula) =
        function.as_formula().filter(|formula| !formula.slope().is_plainly_zero())
    {
        let is_right = |n: &BigInt| {
            let trace = program.run(n);
            Ok(trace.panic.is_none() && is_near(&trace.results, &[formula.value(n.clone())?]))
        };
        let range = function.inputs[0].range()?;
        let holds = seed(&range, is_right)?.map(|seed| {
            verify::valid_run(program, &formula, &InputRange::single(&seed), tolerance)
        });
        message += &explain(holds.map(|run| run.to_string()), &formula, &range)?;
    }
    Ok(Some(Refutation { message, step: culprit.map(|(id, _)| id) }))
}

fn slack(tolerance: &InputRange) -> String {
    if *tolerance == InputRange::zero() { String::new() } else { format!(" within {tolerance}") }
}

/// `None` if the constants give the formula on the range.
pub fn refute_constants(
    constants: &Constants,
    formula: &Formula,
    range: &InputRange,
) -> Result<Option<String>> {
    if constants.shift > MAX_EXPONENT {
        return Err(Error::limit("the shift", MAX_EXPONENT, "use a smaller one"));
    }
    let Some(failure) = verify::judge_constants(formula, range, constants)?.0 else {
        return Ok(None);
    };
    let is_right = |n: &BigInt| {
        Ok(verify::judge_constants(formula, &InputRange::single(n), constants)?.0.is_none())
    };
    let holds = seed(range, is_right)?
        .map(|seed| verify::valid_around(formula, &InputRange::single(&seed), constants));
    Ok(Some(format!(
        "{failure}{}",
        explain(holds.transpose()?.map(|run| run.to_string()), formula, range)?
    )))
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
    match (op, overflow == Overflow::Wrap) {
        (Op::Binary(Arithmetic::Add, ..), false) => "the addition",
        (Op::Binary(Arithmetic::Subtract, ..), false) => "the subtraction",
        (Op::Binary(Arithmetic::Multiply, ..), false) => "the multiplication",
        (Op::Abs(_), _) => "the absolute value",
        (Op::Binary(Arithmetic::Add, ..), _) => "`wrapping_add`",
        (Op::Binary(Arithmetic::Subtract, ..), _) => "`wrapping_sub`",
        (Op::Binary(Arithmetic::Multiply, ..), _) => "`wrapping_mul`",
        (Op::ShiftLeft(..) | Op::ShiftLeftBy(..), _) => "the left shift",
        (Op::Divide(..) | Op::DivideEuclid(..) | Op::DivideBy(..), _) => "the division",
        _ => "the cast",
    }
}

/// The lines of a message that say where the code is right, and what would be.
fn explain(holds: Option<String>, formula: &Formula, range: &InputRange) -> Result<String> {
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
            order::sort(&mut values);
            let word = Word::narrowest(&values[0], &values[values.len() - 1]);
            let word = word.map_or("more than 128 bits".to_owned(), |word| word.to_string());
            let code = constants.to_string().replacen('n', formula.input_name(), 1);
            format!("`{code}` in {word} is right on all of {range}")
        }
        None => format!(
            "no one multiply-add-shift is right on all of {range}; `#[exact]` writes code that is"
        ),
    };
    Ok(format!("\n{holds}\n{advice}"))
}
