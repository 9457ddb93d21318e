//! The type that only a proof can make.

use super::function::{Claim, Verdict};
use crate::compiler::machine::program::Program;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// A program that equals its function on its ranges, or is within the tolerance that was asked for.
#[derive(Clone, Debug)]
pub struct Proved(Program);

impl Proved {
    /// `None` if the algebra does not show it at once.
    pub fn if_evident(claim: &Claim) -> Result<Option<Self>> {
        Ok(claim.is_evident()?.then(|| Self(claim.program.clone())))
    }

    /// Fails at the limit of work, beyond the reach of the verifier, or if the planner has a bug.
    pub fn new(claim: &Claim) -> Result<Self> {
        match claim.verdict()? {
            Verdict::Holds => Ok(Self(claim.program.clone())),
            Verdict::Fails(inputs) => Err(Error::internal(format_args!(
                "the planned code is wrong at {}",
                claim.function.describe(&inputs)
            ))),
            Verdict::Unknown => {
                let message = "the verifier cannot follow the code for this function, and so there is none; split the function, or use shorter ranges";
                budget::check().and(Err(Error::new(ErrorKind::Undecided, message)))
            }
        }
    }

    pub fn program(&self) -> &Program {
        &self.0
    }
}
