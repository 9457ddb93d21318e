//! From text or a macro's tokens to a tree. Nothing here has a value yet.

mod body;
pub mod hints;
mod lexer;
mod literal;
mod parser;
mod pasted;
mod print;
mod range_expr;
mod tree;

pub use body::{Body, Declaration, span_of, split};
pub use lexer::{Token, TokenKind, lex};
pub use parser::{cast_error, parse};
pub use range_expr::RangeExpr;
pub use tree::{Expr, ExprKind, Operator};
