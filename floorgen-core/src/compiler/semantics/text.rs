//! Reals, formulas and ranges from text.

use std::str::FromStr;

use super::analyzer::{Analyzer, Dialect, NOT_ONE_LINE};
use super::graph::Input;
use super::names::Scope;
use crate::compiler::syntax::{Body, RangeExpr, Token, lex, parse};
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
        from_text(text, |tokens| Scope::default().constant(&parse(tokens)?)?.real().cloned())
    }
}

/// Reads one rounding of a line, such as `round(n * 255 / 31)`. Its one free name is its input.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        from_text(text, |tokens| {
            let body = Body::parse(tokens)?;
            let scope = Scope::default();
            let name = scope.only_input(&body)?;
            let mut analyzer = Analyzer::new(&scope, Dialect::OneLine);
            analyzer.declare(
                &name,
                Input { ty: None, first: 0.into(), last: 0.into() },
                body.span(),
            );
            let function = analyzer.finish(&body)?;
            function.as_formula().ok_or_else(|| Error::syntax(body.span(), NOT_ONE_LINE))
        })
    }
}

/// Reads `a..=b` or `a..b`. An end may be left out if the other shows a type, as in `0u8..`.
impl FromStr for InputRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        from_text(text, |tokens| Scope::default().range(&RangeExpr::parse(tokens)?, None)?.range())
    }
}
