//! The formula language: from text or a macro's tokens to reals, formulas and ranges.

mod evaluate;
mod lexer;
mod literal;
mod names;
mod parser;
mod pasted;
mod print;
mod range_expr;

use std::str::FromStr;

pub use evaluate::Scope;
pub use lexer::{Token, TokenKind, lex};
pub use parser::{Expr, ExprKind, Operator, cast_error, parse, shift_right_error};
pub use range_expr::{RangeExpr, ShownRange};

use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, Result};

/// Runs `interpret` on the tokens of `text`, and quotes the text in any error.
fn from_text<T>(text: &str, interpret: impl FnOnce(&[Token]) -> Result<T>) -> Result<T> {
    budget::request(|| interpret(&lex(text, 0)?)).map_err(|error| error.quoting(text, 0))
}

/// Reads a constant in the formula language, such as `log10(3/4)`.
impl FromStr for Real {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        from_text(text, |tokens| Scope::default().constant(&parse(tokens)?))
    }
}

/// Reads a whole formula, such as `round(n * 255 / 31)`. Its one free name is its input.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        from_text(text, |tokens| {
            let (expr, scope) = (parse(tokens)?, Scope::default());
            scope.formula(&expr, &scope.input_name(&expr)?)
        })
    }
}

/// Reads `a..=b` or `a..b`. An end may be left out if the other shows a type, as in `0u8..`.
impl FromStr for InputRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        from_text(text, |tokens| {
            Ok(RangeExpr::parse(tokens)?.evaluate(&Scope::default(), None)?.range)
        })
    }
}
