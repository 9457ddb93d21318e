//! The part of Rust's syntax that the macros read: signatures, and integer arithmetic.
//!
//! A general parser would be most of a user's cold build, and recurses without a limit. Nothing
//! rests on this one alone, since rustc confirms what was read.

mod code;
mod expression;
mod parser;
mod signature;
mod statement;
mod tree;

pub use code::{Code, Edits, Extent};
pub use parser::MAX_NESTING;
pub use signature::Function;
pub use statement::MAX_TOKENS;
pub use tree::{Block, Expr, ExprKind, Name, Path, Statement, Type, TypeKind};
