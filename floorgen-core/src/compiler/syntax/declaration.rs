//! The inputs of a function, as written.

use super::hints;
use super::lexer::{Token, TokenKind, span_of};
use super::range_expr::RangeExpr;
use crate::compiler::machine::int_type::IntType;
use crate::support::error::{Error, Result};

/// An input as written.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its name.
    pub name: String,
    pub(crate) ty: Option<IntType>,
    pub(crate) range: RangeExpr,
}

impl Declaration {
    pub(crate) fn new(name: &str, ty: Option<IntType>) -> Self {
        Self { name: name.to_owned(), ty, range: RangeExpr::default() }
    }

    /// Whether `tokens` start as C declares an input: `uint16_t n`.
    #[must_use]
    pub fn starts_with_type(tokens: &[Token]) -> bool {
        matches!(tokens, [ty, name, ..] if ty.text.ends_with("_t") && name.is_plain_name() && !name.is("in"))
    }

    /// Whether `tokens` start as `n in`, `n:`, `n =` or `uint16_t n`.
    pub(crate) fn starts(tokens: &[Token]) -> bool {
        Self::starts_with_type(tokens)
            || matches!(tokens, [name, mark, ..] if name.kind == TokenKind::Name && ["in", ":", "="].contains(&mark.text.as_str()))
    }

    /// `n in 0..=999`, `n: u16 in 0..=999`, `n: u16` or `uint16_t n`.
    ///
    /// # Errors
    /// If it is none of these.
    pub fn parse(tokens: &[Token]) -> Result<Self> {
        hints::declaration(tokens).map_or(Ok(()), Err)?;
        let malformed = || {
            Error::syntax(span_of(tokens), "expected an input and its range, as in `n in 0..=999`")
        };
        let type_of =
            |ty: &Token| ty.text.parse().map(Some).map_err(|error: Error| error.at(ty.span));
        let (name, ty, rest) = match tokens {
            [name, colon, ty, rest @ ..] if colon.is(":") => (name, type_of(ty)?, rest),
            [ty, name, rest @ ..] if Self::starts_with_type(tokens) => (name, type_of(ty)?, rest),
            [name, rest @ ..] => (name, None, rest),
            [] => return Err(malformed()),
        };
        let range = match rest {
            _ if name.kind != TokenKind::Name || name.text.contains([':', '{']) => {
                return Err(malformed());
            }
            [] if ty.is_some() => RangeExpr { span: span_of(tokens), ..RangeExpr::default() },
            [word, range @ ..] if word.is("in") && !range.is_empty() => RangeExpr::parse(range)?,
            _ => return Err(malformed()),
        };
        Ok(Self { name: name.text.clone(), ty, range })
    }
}
