//! From tokens to a tree, by precedence climbing.

use super::lexer::{Token, TokenKind};
use super::tree::{Expr, ExprKind, Literal, Operator};
use super::{hints, literal};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::support::error::{Error, Result, Span};
use crate::support::limits::{MAX_NESTING, MAX_TOKENS};

/// The expression that all of `tokens` make.
///
/// # Errors
/// If they make none, or are past a limit.
pub fn parse(tokens: &[Token]) -> Result<Expr> {
    check_length(tokens)?;
    let mut parser = Parser::new(tokens);
    let expr = parser.expression()?;
    parser.finish().map(|()| expr)
}

pub(super) fn check_length(tokens: &[Token]) -> Result<()> {
    tokens.get(MAX_TOKENS).map_or(Ok(()), |token| {
        let limit = format!("{MAX_TOKENS} tokens");
        Err(Error::limit("the length of the formula", limit, "shorten it").at(token.span))
    })
}

pub(super) struct Parser<'a> {
    tokens: &'a [Token],
    position: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens, position: 0, nesting: 0 }
    }

    pub fn finish(&self) -> Result<()> {
        if self.position < self.tokens.len() { Err(self.unexpected("an operator")) } else { Ok(()) }
    }

    /// The place of the token that was taken last.
    pub fn last_span(&self) -> Span {
        self.tokens[..self.position].last().map(|token| token.span).unwrap_or_default()
    }

    pub fn error_here(&self, message: &str) -> Error {
        Error::syntax(self.peek(0).map_or(self.last_span(), |token| token.span), message)
    }

    pub fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + ahead)
    }

    pub fn take(&mut self, text: &str) -> Option<Span> {
        let token = self.peek(0).filter(|token| token.is(text))?;
        self.position += 1;
        Some(token.span)
    }

    pub fn expression(&mut self) -> Result<Expr> {
        let start = self.position;
        let expr = self.operators_from(0)?;
        match self.peek(0) {
            Some(mark) if mark.is("?") => Err(self.conditional_operator(&expr, start)),
            _ => Ok(expr),
        }
    }

    /// The error for C's `condition ? a : b`.
    fn conditional_operator(&mut self, condition: &Expr, start: usize) -> Error {
        let mark = self.take("?").unwrap_or_default();
        let mut arms = || {
            let first = self.nested(Self::expression).ok()?;
            self.take(":")?;
            Some((first, self.operators_from(0).ok()?))
        };
        match arms() {
            Some((first, second)) => Error::rewrite(
                self.tokens[start].span.to(self.last_span()),
                "a formula has no `?:`",
                format_args!(
                    "if {} {{ {} }} else {{ {} }}",
                    condition.as_condition(),
                    first.as_integer_code(),
                    second.as_integer_code()
                ),
            ),
            None => Error::syntax(
                mark,
                "a formula has no `?`; a choice is written as in `if a < b { a } else { b }`",
            ),
        }
    }

    /// An expression whose operators are at least as tight as those of this level.
    fn operators_from(&mut self, loosest: usize) -> Result<Expr> {
        let start = self.position;
        let mut left = self.cast()?;
        let mut has_comparison = false;
        while let Some((level, operator)) = self.operator().filter(|(level, _)| *level >= loosest) {
            self.position += 1;
            if let Some(error) =
                hints::after_operator(&self.tokens[self.position - 1], self.peek(0))
            {
                return Err(error);
            } else if std::mem::replace(
                &mut has_comparison,
                matches!(operator, Operator::Compare(_)),
            ) && has_comparison
            {
                return Err(Error::syntax(
                    self.last_span(),
                    "comparisons do not chain; join two with `&&`, as in `0 < n && n < 9`",
                ));
            }
            let right = self.operators_from(level + 1)?;
            left = self.since(start, Expr::binary(operator, left, right));
        }
        Ok(left)
    }

    /// The expression in the place of all the tokens from number `start` on. A name's own place leaves out its brackets.
    fn since(&self, start: usize, expr: Expr) -> Expr {
        Expr { span: self.tokens[start].span.to(self.last_span()), ..expr }
    }

    /// The binary operator that is next, and its level.
    fn operator(&self) -> Option<(usize, Operator)> {
        let next = self.peek(0)?;
        let in_level = |(level, operators): (usize, &[(&str, Operator)])| {
            operators.iter().find(|(text, _)| next.is(text)).map(|(_, operator)| (level, *operator))
        };
        Operator::LEVELS.into_iter().enumerate().find_map(in_level)
    }

    fn cast(&mut self) -> Result<Expr> {
        let mut expr = self.signed()?;
        while let Some(keyword) = self.take("as") {
            let target = self.peek(0);
            let end = target.map_or(keyword, |token| token.span);
            let Some(ty) = target.and_then(|token| IntType::named(&token.text)) else {
                return Err(cast_error(keyword.to(end)).mended_by(""));
            };
            self.position += 1;
            expr = Expr { span: expr.span.to(end), kind: ExprKind::Cast(expr.into(), ty) };
        }
        Ok(expr)
    }

    /// Every kind of nesting passes through here.
    pub fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.nesting > MAX_NESTING {
            let span = self.tokens[self.position - 1].span;
            return Err(Error::limit(
                "the nesting",
                format_args!("{MAX_NESTING} levels"),
                "flatten it",
            )
            .at(span));
        }
        self.nesting += 1;
        let expr = read(self);
        self.nesting -= 1;
        expr
    }

    /// A power with any signs before it.
    fn signed(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let with_sign = |parser: &mut Self, sign: Span, kind: fn(Box<Expr>) -> ExprKind| {
                let operand = parser.signed()?;
                Ok(Expr { span: sign.to(parser.last_span()), kind: kind(operand.into()) })
            };
            if let Some(sign) = parser.take("-") {
                return with_sign(parser, sign, ExprKind::Negate);
            } else if let Some(sign) = parser.take("!") {
                return with_sign(parser, sign, ExprKind::Not);
            } else if let Some(sign) = parser.take("~") {
                return with_sign(parser, sign, ExprKind::Tilde);
            } else if parser.take("+").is_some() {
                return parser.signed();
            }
            let start = parser.position;
            let base = parser.without_method()?;
            Ok(if parser.take("^").is_some() {
                let exponent = parser.signed()?;
                parser.since(start, Expr::binary(Operator::Power, base, exponent))
            } else {
                base
            })
        })
    }

    /// An atom. A method or a field after it is an error that shows it as a formula has it.
    fn without_method(&mut self) -> Result<Expr> {
        let start = self.peek(0).map(|token| token.span).unwrap_or_default();
        if let Some(error) = hints::at_operand(&self.tokens[self.position..]) {
            return Err(error);
        }
        let receiver = self.atom()?;
        let (Some(point), Some(name)) = (self.peek(0), self.peek(1)) else { return Ok(receiver) };
        if !point.is(".") || name.kind != TokenKind::Name {
            return Ok(receiver);
        }
        self.position += 1;
        match self.name_or_call(name)? {
            // C's `165.f`.
            Expr { kind: ExprKind::Name(suffix), .. }
                if suffix.eq_ignore_ascii_case("f")
                    && matches!(receiver.kind, ExprKind::Number(_)) =>
            {
                Ok(receiver)
            }
            member => Err(hints::member(&receiver, &member, start.to(member.span))),
        }
    }

    fn atom(&mut self) -> Result<Expr> {
        if let Some(open) = self.take("(") {
            let mut parts = self.list(")")?;
            let is_tuple = parts.len() > 1 || self.tokens[self.position - 1].is(",");
            let kind = match parts.pop() {
                // A name keeps its own place, by which a macro finds its tokens.
                Some(only @ Expr { kind: ExprKind::Name(_), .. }) if !is_tuple => {
                    return self.close(open, ")").map(|_| only);
                }
                Some(only) if !is_tuple => only.kind,
                Some(last) => {
                    ExprKind::List(Layout::Tuple, parts.into_iter().chain([last]).collect())
                }
                None => return Err(self.unexpected("a number, a name or `(`")),
            };
            return Ok(Expr { kind, span: open.to(self.close(open, ")")?) });
        } else if let Some(open) =
            self.peek(1).filter(|next| !next.is("]")).and_then(|_| self.take("["))
        {
            let kind = ExprKind::List(Layout::Array, self.list("]")?);
            return Ok(Expr { kind, span: open.to(self.close(open, "]")?) });
        } else if self.peek(0).is_some_and(|word| word.is("if")) {
            return self.choice();
        } else if let Some((truth, span)) = [true, false]
            .into_iter()
            .find_map(|truth| Some((truth, self.take(&truth.to_string())?)))
        {
            return Ok(Expr { kind: ExprKind::Truth(truth), span });
        }
        let is_number = |token: &&Token| token.kind == TokenKind::Number;
        let (text, span) = match (self.peek(0), self.peek(1).filter(is_number)) {
            (Some(token), _) if token.kind == TokenKind::Name => return self.name_or_call(token),
            (Some(token), _) if is_number(&token) => (token.text.clone(), token.span),
            (Some(point), Some(digits)) if point.is(".") => {
                self.position += 1;
                (format!("0.{}", digits.text), point.span.to(digits.span))
            }
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        self.position += 1;
        let (value, ty) = literal::read(&text).map_err(|error| error.at(span))?;
        Ok(Expr { kind: ExprKind::Number(Literal { value, ty, text }.into()), span })
    }

    fn name_or_call(&mut self, name: &Token) -> Result<Expr> {
        self.position += 1;
        let Some(open) = self.take("(") else {
            return Ok(Expr { kind: ExprKind::Name(name.text.clone()), span: name.span });
        };
        let arguments = self.list(")")?;
        let span = name.span.to(self.close(open, ")")?);
        Ok(Expr { kind: ExprKind::Call(name.text.clone(), name.span, arguments), span })
    }

    /// Expressions between commas, up to a closing bracket.
    pub fn list(&mut self, close: &str) -> Result<Vec<Expr>> {
        let mut parts = Vec::new();
        while self.peek(0).is_some_and(|token| !token.is(close)) {
            parts.push(self.expression()?);
            if self.take(",").is_none() {
                break;
            }
        }
        Ok(parts)
    }

    pub fn close(&mut self, open: Span, close: &str) -> Result<Span> {
        self.take(close).ok_or_else(|| match self.peek(0) {
            Some(_) => self.unexpected(&format!("an operator or `{close}`")),
            None => Error::syntax(open, format!("this bracket is never closed; add `{close}`")),
        })
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let Some(token) = self.peek(0) else {
            if self.tokens.is_empty() {
                return Error::syntax(Span::default(), format!("this is empty; expected {wanted}"));
            }
            let span = self.tokens.last().map(|token| token.span).unwrap_or_default();
            return Error::syntax(span, format!("the formula ends too early; expected {wanted}"));
        };
        hints::at_symbol(token, self.peek(1)).unwrap_or_else(|| {
            Error::syntax(
                token.span,
                format!("expected {wanted}, found `{}`", token.text.escape_debug()),
            )
        })
    }
}

/// The error for an `as` in a formula.
#[must_use]
pub fn cast_error(span: Span) -> Error {
    let message = "a formula is exact mathematics, with no types to convert; drop the `as` cast";
    Error::syntax(span, message)
}
