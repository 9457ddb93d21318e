//! From text or a macro's tokens to a tree. Nothing here has a value yet.

mod declaration;
pub mod habits;
pub mod hints;
mod lexer;
mod literal;
mod parser;
mod pasted;
mod print;
mod range_expr;
mod statements;
mod tree;

pub use declaration::Declaration;
pub use lexer::{Token, TokenKind, lex, lex_source, span_of, split};
pub use parser::{cast_error, parse};
pub use range_expr::RangeExpr;
pub use tree::{Body, Comparison, Expr, ExprKind, Let, Operator, Pattern};
