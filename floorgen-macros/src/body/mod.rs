//! Reads a hand-written body as a program, by Rust's rules.
//!
//! `syntax` parses it. A `Reader`, in `statements`, `expression`, `methods`, `branches` and `results`,
//! turns the syntax into nodes whose types may still be unknown, as those of `205` and
//! `let x = 1 << 11` are. Once inference has settled them, `program` makes the core's program, and
//! `confirm` writes the code with which rustc checks all that was inferred.

mod branches;
mod confirm;
mod expression;
mod literal;
mod methods;
mod names;
mod nodes;
mod operations;
mod program;
mod reader;
mod results;
mod statements;
mod syntax;
mod unreadable;

pub use nodes::Body;
pub use syntax::Syntax;
pub use unreadable::unstated;
