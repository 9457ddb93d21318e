//! Decides whether constants or a program equal a formula on every input of a range.
//!
//! This is the verifier. It shares no algorithm with the planner: it knows nothing of hulls, regions
//! or critical points, derives all ranges itself, and finds its own rational stand-in for an
//! irrational formula.
//!
//! # The claim
//!
//! For every input in the ranges, the program does not panic, and each of its results less the
//! function's lies within the tolerance, which is usually zero. The program is judged as Rust runs it,
//! with its widths and its wrap-around.
//!
//! # The methods
//!
//! Each method either proves the claim on a set of inputs or says nothing. So they may be tried in any
//! order, and the claim holds if the sets that they prove cover the ranges. A claim is called false only
//! together with an input at which it fails.
//!
//! 1. A program of one input often reduces to the floor of one rational line, or lies between two
//!    such lines. Euclid's algorithm compares that with the formula. The module `line` has the argument.
//! 2. Any program can be run on symbols, beside the function. If the results are the same sum of
//!    symbols, they are equal. The module `function` has the argument.
//! 3. A set of few inputs is run one by one.
//!
//! The second method may use ranges that the module `bounds` has proved for the function's values. A
//! function with a table is verified entry by entry. If a whole function has a tolerance, the module
//! `tolerance` proves a simpler function near it, and the program must equal that one.
//!
//! A curve gets a routine of its own, which the module `curve` proves with Taylor models.
//!
//! Wide steps are split for a platform that lacks them. The algebra cannot follow such a program whole, so the module
//! `rewrite` proves that it equals the one before, step by step.
//!
//! The planner may attach lemmas and hints to a program. They only say what to try, and each is proved
//! before it is used.
//!
//! # An example
//!
//! Take `(n * 205) >> 11` in `u32`, against `floor(n / 10)` on `0..=1028`. The product is at most
//! 210,740, so it does not wrap, and the program is the line `floor(205 n / 2048)`. Euclid's algorithm
//! finds the first input at which that differs from `floor(n / 10)`. It is 1029, so the claim holds.

mod bounds;
mod curve;
mod function;
mod line;
mod proved;
mod rewrite;
mod tolerance;

pub(crate) use bounds::{Facts, Fit};
pub(crate) use curve::{CurveClaim, charted, proved as proved_routine, with_routines};
pub(crate) use function::{Claim, Verdict};
pub use line::constants::{Constants, Failure, Report, ValidRange, check};
pub(crate) use line::constants::{judge_constants, valid_around};
pub(crate) use line::judge::{Search, first_failure, valid_run};
pub(crate) use line::reach::{first_unproved, widest_run};
pub(crate) use line::survey::Survey;
pub(crate) use proved::Proved;
pub(crate) use rewrite::Rule;
pub(crate) use tolerance::approximated;
