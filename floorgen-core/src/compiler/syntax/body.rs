//! A function's body and the ranges of its inputs, as written.

use super::lexer::{Token, TokenKind};
use super::parser::{check_length, parse};
use super::range_expr::RangeExpr;
use super::tree::{Expr, ExprKind, Operator};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::support::error::{Error, Result, Span};

/// `let`s, and then the results.
#[derive(Clone, Debug)]
pub struct Body {
    pub lets: Vec<(String, Expr)>,
    pub results: Vec<Expr>,
    pub layout: Layout,
    /// Where the results are.
    pub span: Span,
}

/// An input as written.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub ty: Option<IntType>,
    pub range: RangeExpr,
}

/// The parts between the separators that are outside all brackets. One may end the last part.
pub fn split<'a>(tokens: &'a [Token], separator: &str) -> Vec<&'a [Token]> {
    let mut depth = 0;
    let parts = tokens.split(|token| {
        depth += token.depth_change();
        depth == 0 && token.is(separator)
    });
    let mut parts: Vec<_> = parts.collect();
    if parts.last().is_some_and(|last| last.is_empty()) {
        parts.pop();
    }
    parts
}

/// The place of all of `tokens`.
pub fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map(|(a, b)| a.span.to(b.span)).unwrap_or_default()
}

/// The statements, also those that a macro hands over in a group of their own.
fn statements(tokens: &[Token]) -> Vec<&[Token]> {
    let unwrapped = |statement| match inside(statement, ["(", ")"]) {
        Some(inner) if inner.first().is_some_and(|word| word.is("let")) => split(inner, ";"),
        _ => vec![statement],
    };
    split(tokens, ";").into_iter().flat_map(unwrapped).collect()
}

/// What is between two brackets, if they match each other and hold everything.
fn inside<'a>(tokens: &'a [Token], [open, close]: [&str; 2]) -> Option<&'a [Token]> {
    let [first, inner @ .., last] = tokens else { return None };
    let mut depth = 0;
    let stays_inside = inner.iter().all(|token| {
        depth += token.depth_change();
        depth >= 0
    });
    (first.is(open) && last.is(close) && stays_inside).then_some(inner)
}

impl Body {
    /// The name of the input of [`line`](Self::line), which no constant can have.
    pub const LINE_INPUT: &str = "#n";

    pub fn parse(tokens: &[Token]) -> Result<Self> {
        check_length(tokens)?;
        let mut statements = statements(tokens);
        let result = statements.pop().unwrap_or_default();
        let span = span_of(result);
        if result.first().is_some_and(|word| word.is("let")) {
            return Err(Error::syntax(
                span,
                "the result is missing; write it after the last `let`",
            ));
        }
        let lets = statements.into_iter().map(binding).collect::<Result<Vec<_>>>()?;
        let (layout, parts) = result_parts(result);
        let results = parts.into_iter().map(parse).collect::<Result<Vec<_>>>()?;
        Ok(Self { lets, results, layout, span })
    }

    /// `floor(n * slope + offset)`.
    pub fn line(slope: Expr, offset: Expr) -> Self {
        let span = slope.span;
        let at = |kind| Expr { kind, span };
        let input = at(ExprKind::Name(Self::LINE_INPUT.to_owned()));
        let product = at(ExprKind::Binary(Operator::Multiply, input.into(), slope.into()));
        let sum = at(ExprKind::Binary(Operator::Add, product.into(), offset.into()));
        let results = vec![at(ExprKind::Call("floor".to_owned(), span, vec![sum]))];
        Self { lets: Vec::new(), results, layout: Layout::Single, span }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.lets.iter().map(|(_, value)| value).chain(&self.results)
    }
}

fn result_parts(mut tokens: &[Token]) -> (Layout, Vec<&[Token]>) {
    let whole = tokens;
    while let Some(inner) = inside(tokens, ["(", ")"]) {
        let parts = split(inner, ",");
        if parts.first().is_some_and(|first| first.len() < inner.len()) {
            return (Layout::Tuple, parts);
        }
        tokens = inner;
    }
    match inside(tokens, ["[", "]"]).filter(|inner| !inner.is_empty()) {
        Some(inner) => (Layout::Array, split(inner, ",")),
        None => (Layout::Single, vec![whole]),
    }
}

fn binding(tokens: &[Token]) -> Result<(String, Expr)> {
    match tokens {
        [word, name, equals, value @ ..]
            if word.is("let") && name.is_plain_name() && equals.is("=") && !value.is_empty() =>
        {
            Ok((name.text.clone(), parse(value)?))
        }
        [word, name, colon, ..] if word.is("let") && colon.is(":") => {
            let message = format!(
                "a value in a formula is exact and has no type; write `let {} = ..`",
                name.text
            );
            Err(Error::syntax(colon.span, message))
        }
        _ => Err(Error::syntax(
            span_of(tokens),
            "before the result, each statement is `let name = value;`",
        )),
    }
}

impl Declaration {
    pub fn new(name: &str, ty: Option<IntType>) -> Self {
        Self { name: name.to_owned(), ty, range: RangeExpr::default() }
    }

    /// Whether `tokens` start as `n in` or `n:`.
    pub fn starts(tokens: &[Token]) -> bool {
        matches!(tokens, [name, mark, ..] if name.kind == TokenKind::Name && (mark.is("in") || mark.is(":")))
    }

    /// `n in 0..=999`, `n: u16 in 0..=999` or `n: u16`.
    pub fn parse(tokens: &[Token]) -> Result<Self> {
        let malformed = || {
            Error::syntax(span_of(tokens), "expected an input and its range, as in `n in 0..=999`")
        };
        let (name, ty, rest) = match tokens {
            [name, colon, ty, rest @ ..] if colon.is(":") => {
                (name, Some(ty.text.parse().map_err(|error: Error| error.at(ty.span))?), rest)
            }
            [name, rest @ ..] => (name, None, rest),
            [] => return Err(malformed()),
        };
        let range = match rest {
            _ if !name.is_plain_name() => return Err(malformed()),
            [] if ty.is_some() => RangeExpr { span: span_of(tokens), ..RangeExpr::default() },
            [word, range @ ..] if word.is("in") && !range.is_empty() => RangeExpr::parse(range)?,
            _ => return Err(malformed()),
        };
        Ok(Self { name: name.text.clone(), ty, range })
    }
}
