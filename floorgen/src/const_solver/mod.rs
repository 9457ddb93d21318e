//! The solver that rustc runs for formulas with named constants. It is no part of the API: only
//! the macros' expansions call it.
//!
//! It works in `const fn`, where the one way to report an error is a panic, which rustc shows as a
//! compile error.

#![allow(
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    clippy::inline_always,
    reason = "casts move bits between types, and `apply` must be inlined for its plan to fold away"
)]

mod code;
mod message;
mod plan;
mod product;
mod ratio;
mod search;
mod stairs;
mod wide;
mod word;

pub use code::Code;
pub use plan::{Method, Plan, Side};
pub use ratio::Ratio;
pub use stairs::{Rounding, Stairs};
pub use word::{Integer, Word, is_signed};
