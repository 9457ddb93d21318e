//! Ways into the stages, for floorgen's tests.

use num_bigint::BigInt;

use crate::compiler::driver::charted;
use crate::compiler::driver::refute::failing_inputs;
use crate::compiler::machine::program::{Program, Routine};
use crate::compiler::semantics::{Curves, Graph, Scope, Tabling};
use crate::compiler::syntax::{Body, Declaration, lex, split};
use crate::compiler::verify::{self, Claim, Facts};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
pub use crate::math::lattice::hull::hull_inputs;
use crate::support::budget;
use crate::support::error::Result;

/// The least input of `range` at which the program panics or differs from the formula.
///
/// # Errors
/// If that cannot be decided.
pub fn first_failure(
    program: &Program,
    formula: &Formula,
    range: &InputRange,
) -> Result<Option<BigInt>> {
    verify::first_failure(program, formula, range, &InputRange::zero())
}

/// Whether the verifier accepts the program as generated code for the one curve with this text.
///
/// # Errors
/// If the text is faulty.
pub fn accepts_curve(program: &Program, text: [&str; 2], tolerance: &InputRange) -> Result<bool> {
    let function = graph(text, Tabling::Never)?;
    let routine =
        || Routine { program: program.clone(), method: String::new(), is_estimate: false };
    let mut charts = function.curves().filter_map(|(_, _, curve)| curve.chart.as_ref());
    Ok(charts.any(|chart| verify::proved_routine(routine(), chart, tolerance).is_ok()))
}

fn graph([body, inputs]: [&str; 2], tabling: Tabling) -> Result<Graph> {
    let inputs: Vec<_> =
        split(&lex(inputs, 0)?, ",").into_iter().map(Declaration::parse).collect::<Result<_>>()?;
    let scope = Scope { tabling, curves: Curves::AsNeeded, ..Scope::default() };
    charted(&scope.function(&Body::parse(&lex(body, 0)?)?, &inputs)?)
}

/// Inputs at which the program panics, or is not within `tolerance` of the function with this text.
///
/// # Errors
/// If the text is faulty, or that cannot be decided.
pub fn failure(
    program: &Program,
    text: [&str; 2],
    tolerance: &InputRange,
) -> Result<Option<Vec<BigInt>>> {
    let function = &graph(text, Tabling::AsNeeded)?;
    budget::request(|| {
        failing_inputs(&Claim { program, function, tolerance, facts: &Facts::of(function)? })
    })
}
