//! Reads a hand-written body as a program, by Rust's rules.
//!
//! `syntax` parses it. `read`, `expression`, `methods`, `branches` and `results` turn the syntax into nodes
//! whose types may still be unknown, as those of `205` and `let x = 1 << 11` are. Once inference has
//! settled them, `program` makes the core's program, and `confirm` writes the code with which rustc
//! checks all that was inferred.

mod branches;
mod confirm;
mod expression;
mod literal;
mod methods;
mod names;
mod nodes;
mod operations;
mod program;
mod read;
mod results;
mod syntax;

pub use expression::unstated;
pub use nodes::Body;
pub use syntax::Syntax;
