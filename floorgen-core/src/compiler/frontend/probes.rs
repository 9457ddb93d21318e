//! Ways into the stages, for floorgen's tests.

use num_bigint::BigInt;

use crate::compiler::driver::refute::failing_inputs;
use crate::compiler::machine::program::Program;
use crate::compiler::semantics::{Scope, Tabling};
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

/// Inputs at which the program panics, or is not within `tolerance` of the function with this text.
///
/// # Errors
/// If the text is faulty, or that cannot be decided.
pub fn failure(
    program: &Program,
    [body, inputs]: [&str; 2],
    tolerance: &InputRange,
) -> Result<Option<Vec<BigInt>>> {
    let inputs: Vec<_> =
        split(&lex(inputs, 0)?, ",").into_iter().map(Declaration::parse).collect::<Result<_>>()?;
    let function = &Scope { tabling: Tabling::AsNeeded, ..Scope::default() }
        .function(&Body::parse(&lex(body, 0)?)?, &inputs)?;
    budget::request(|| {
        failing_inputs(&Claim { program, function, tolerance, facts: &Facts::of(function)? })
    })
}
