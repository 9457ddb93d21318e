//! Decides whether constants or a program equal a formula on every input of a range.
//!
//! It shares no algorithm with the solver: it knows nothing of hulls, regions or critical inputs,
//! and finds its own rational stand-in for an irrational formula.

mod constants;
mod count;
mod form;
mod judge;
mod reference;
mod symbolic;

pub use constants::{Constants, Failure, Report, ValidRange, check};
pub(crate) use constants::{judge_constants, valid_around};

pub use judge::first_failure;
pub(crate) use judge::{Proved, valid_run};
pub(crate) use reference::Reference;
