//! The solver that rustc runs for formulas with named constants. It is no part of the API: only
//! the macros' expansions call it.
//!
//! It works in `const fn`, where the one way to report an error is a panic, which rustc shows as a
//! compile error.

mod code;
mod digits;
mod envelope;
mod estimate;
pub(crate) mod fraction;
mod interval;
mod lane;
mod message;
mod plan;
pub(crate) mod product;
pub(crate) mod ratio;
mod search;
mod solve;
mod staircase;
mod steps;
mod value;
pub(crate) mod wide;
mod word;

pub use code::Code;
pub use plan::{Method, Plan, Side};
pub use ratio::{Ratio, Rounding};
pub use staircase::Staircase;
pub use value::Value;
pub use word::{Integer, Word, is_signed};
