//! A multiply, add and shift that was pasted from C or Rust: what it computes, and whether that is right.
//!
//! | part | its job |
//! | --- | --- |
//! | `term` | the algebra that reduces sums, products and shifts to one rounded line |
//! | `value` | types, casts and signs, and the inputs that they allow |
//! | `parser` | reads the text |
//! | `judge` | compares a snippet with a formula, by the verifier |
//! | `guesses` | lists the simple formulas near a snippet |
//! | `explain` | picks the most convincing guess that is proved |
//! | `readings` | finds how a compiler meant constants that seem wrong |
//!
//! A snippet is read twice, for negative inputs and for the others. On each side a sign such as
//! `n >> 31` is a constant, so `((n * 0x66666667) >> 34) - (n >> 31)` is one line on each.

mod explain;
mod guesses;
mod judge;
mod parser;
mod readings;
mod term;
mod value;

pub use explain::Explanation;
pub use judge::Snippet;
pub use readings::{Reading, other_reading};
