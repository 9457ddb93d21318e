//! Decides whether constants or a program equal a formula on every input of a range.
//!
//! It shares no algorithm with the solver: it knows nothing of hulls, regions or critical inputs,
//! and finds its own rational stand-in for an irrational formula.

mod between;
mod constants;
mod count;
mod deviation;
mod form;
mod judge;
mod peaks;
mod proved;
mod reference;
mod symbolic;
mod whole;

pub use constants::{Constants, Failure, Report, ValidRange, check};
pub(crate) use constants::{judge_constants, valid_around};
pub(crate) use judge::{first_failure, valid_run};
pub(crate) use proved::Proved;
pub(crate) use whole::{Claim, Verdict};
