//! Ranges as written.

use super::hints;
use super::lexer::Token;
use super::parser::{check_length, parse};
use super::tree::{Expr, ExprKind};
use crate::math::integer::number::is_power_of_two;
use crate::support::error::{Error, Result, Span};

/// A range as written. The default is `..`.
#[derive(Clone, Debug, Default)]
pub struct RangeExpr {
    /// The lower bound.
    pub start: Option<Expr>,
    /// The upper bound.
    pub end: Option<Expr>,
    /// Whether the upper bound is in the range.
    pub inclusive: bool,
    /// Where it is.
    pub span: Span,
}

impl RangeExpr {
    /// The range that all of `tokens` make.
    ///
    /// # Errors
    /// If they make none.
    pub fn parse(mut tokens: &[Token]) -> Result<Self> {
        check_length(tokens)?;
        let span =
            tokens.first().zip(tokens.last()).map(|(a, b)| a.span.to(b.span)).unwrap_or_default();
        let Some(mut dots) = tokens.iter().position(|token| token.text.starts_with("..")) else {
            let cause = "expected a range, such as `0..=1023`";
            return Err(hints::range(tokens).map_or_else(
                || Error::syntax(span, cause),
                |range| Error::rewrite(span, cause, range),
            ));
        };
        // Brackets that are open at the dots are around the whole range.
        let count =
            |tokens: &[Token], bracket| tokens.iter().filter(|token| token.is(bracket)).count();
        for _ in count(&tokens[..dots], ")")..count(&tokens[..dots], "(") {
            match tokens {
                [open, inner @ .., close] if open.is("(") && close.is(")") => tokens = inner,
                _ => break,
            }
            dots -= 1;
        }
        let before = &tokens[..dots];
        let mark = &tokens[dots];
        let after = &tokens[dots + 1..];
        if mark.is("...") || (mark.is("..=") && after.is_empty()) {
            return Err(Error::syntax(mark.span, "a range is written `a..=b`, `a..b` or `a..`"));
        }
        let bound = |tokens: &[Token]| (!tokens.is_empty()).then(|| parse(tokens)).transpose();
        Ok(Self { start: bound(before)?, end: bound(after)?, inclusive: mark.is("..="), span })
    }

    /// A warning for a range such as `0..1023`, whose last value is one short of a full scale.
    pub fn short_of_full_scale(&self) -> Option<String> {
        let ExprKind::Number(end) = &self.end.as_ref().filter(|_| !self.inclusive)?.kind else {
            return None;
        };
        let end = Some(end.value.to_integer())
            .filter(|value| end.value.is_integer() && value.bits() >= 3)?;
        let start = self.start.as_ref().map(Expr::to_string).unwrap_or_default();
        is_power_of_two(&(&end + 1u8)).then(|| {
            format!("`{start}..{end}` leaves out {end}; to include it, write `{start}..={end}`, and otherwise `{start}..={}`", &end - 1u8)
        })
    }

    /// The bounds that are written.
    pub fn bounds(&self) -> impl Iterator<Item = &Expr> {
        self.start.iter().chain(&self.end)
    }
}
