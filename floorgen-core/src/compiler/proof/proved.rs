//! The type that only a proof can make.

use super::judge::holds_in_few_stretches;
use super::reference::Reference;
use super::whole::{Claim, Verdict};
use crate::compiler::check::Checked;
use crate::compiler::machine::program::Program;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, Result};

/// A program that equals its function on its ranges, or is within the tolerance that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proved(Program);

impl Proved {
    /// `None` if the algebra does not show it at once.
    pub fn if_evident(
        program: &Program,
        function: &Checked,
        tolerance: &InputRange,
    ) -> Result<Option<Self>> {
        let ranges = function.ranges()?;
        let is_one_line = match function.as_formula() {
            Some(formula) => holds_in_few_stretches(
                program,
                &Reference::of(&formula, &ranges[0])?.allowing(tolerance),
            ),
            None => false,
        };
        let holds = is_one_line || Claim { program, function, tolerance }.is_shown_on(&ranges)?;
        Ok(holds.then(|| Self(program.clone())))
    }

    /// Fails only at the limit of work, or if the planner has a bug.
    pub fn new(program: Program, function: &Checked, tolerance: &InputRange) -> Result<Self> {
        match (Claim { program: &program, function, tolerance }).verdict()? {
            Verdict::Holds => Ok(Self(program)),
            Verdict::Fails(inputs) => Err(Error::internal(format_args!(
                "the planned code is wrong at {}",
                function.describe(&inputs)
            ))),
            Verdict::Unknown => {
                budget::check().and(Err(Error::internal("the planned code is unproved")))
            }
        }
    }

    pub fn program(&self) -> &Program {
        &self.0
    }
}
