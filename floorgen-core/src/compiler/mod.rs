//! From a formula to proved code. Each stage uses only those before it.
//!
//! `syntax` parses, `semantics` makes a graph of integer values, `range_analysis` bounds them, `plan`
//! finds the cheapest program, `transform` legalises and simplifies it, `verify` proves it, and `emit` prints it. `driver` runs the stages for
//! `builder`, which is the library's interface, and for `frontend`, which is that of the macros.

pub mod builder;
pub mod driver;
pub mod emit;
pub mod frontend;
pub mod machine;
pub mod plan;
pub mod range_analysis;
pub mod semantics;
pub mod syntax;
pub mod transform;
pub mod verify;
