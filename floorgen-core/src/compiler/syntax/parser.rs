//! From tokens to a tree.

use super::lexer::{Token, TokenKind};
use super::tree::{Expr, ExprKind, Literal, Operator};
use super::{hints, literal};
use crate::compiler::machine::int_type::IntType;
use crate::support::error::{Error, Result, Span};
use crate::support::limits::{MAX_NESTING, MAX_TOKENS};

/// The operators that group to the left, from the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 3] = [
    &[("<<", Operator::ShiftLeft), (">>", Operator::ShiftRight)],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];

/// The expression that all of `tokens` make.
///
/// # Errors
/// If they make none, or are past a limit.
pub fn parse(tokens: &[Token]) -> Result<Expr> {
    check_length(tokens)?;
    let mut parser = Parser { tokens, position: 0, nesting: 0 };
    let expr = parser.level(0)?;
    if parser.position < tokens.len() { Err(parser.unexpected("an operator")) } else { Ok(expr) }
}

pub(super) fn check_length(tokens: &[Token]) -> Result<()> {
    tokens.get(MAX_TOKENS).map_or(Ok(()), |token| {
        let limit = format!("{MAX_TOKENS} tokens");
        Err(Error::limit("the length of the formula", limit, "shorten it").at(token.span))
    })
}

struct Parser<'a> {
    tokens: &'a [Token],
    position: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + ahead)
    }

    fn take(&mut self, text: &str) -> Option<Span> {
        let token = self.peek(0).filter(|token| token.is(text))?;
        self.position += 1;
        Some(token.span)
    }

    fn level(&mut self, level: usize) -> Result<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.cast() };
        let mut left = self.level(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(text, _)| self.take(text).is_some())
        {
            if let Some(error) =
                hints::after_operator(&self.tokens[self.position - 1], self.peek(0))
            {
                return Err(error);
            }
            left = Expr::binary(*operator, left, self.level(level + 1)?);
        }
        Ok(left)
    }

    fn cast(&mut self) -> Result<Expr> {
        let mut expr = self.signed()?;
        while let Some(keyword) = self.take("as") {
            let target = self.peek(0);
            let end = target.map_or(keyword, |token| token.span);
            let Some(ty) = target.and_then(|token| IntType::named(&token.text)) else {
                return Err(cast_error(keyword.to(end)));
            };
            self.position += 1;
            expr = Expr { span: expr.span.to(end), kind: ExprKind::Cast(expr.into(), ty) };
        }
        Ok(expr)
    }

    /// A power with any signs before it. Every kind of nesting passes through here.
    fn signed(&mut self) -> Result<Expr> {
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
        let expr = if let Some(sign) = self.take("-") {
            let operand = self.signed()?;
            Expr { span: sign.to(operand.span), kind: ExprKind::Negate(operand.into()) }
        } else if self.take("+").is_some() {
            self.signed()?
        } else {
            let base = self.without_method()?;
            if self.take("^").is_some() {
                Expr::binary(Operator::Power, base, self.signed()?)
            } else {
                base
            }
        };
        self.nesting -= 1;
        Ok(expr)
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
            member => Err(Error::syntax(start.to(member.span), hints::member(&receiver, &member))),
        }
    }

    fn atom(&mut self) -> Result<Expr> {
        if let Some(open) = self.take("(") {
            let inner = self.level(0)?;
            return Ok(Expr { span: open.to(self.close(open)?), ..inner });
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
        let mut arguments = Vec::new();
        while self.peek(0).is_some_and(|token| !token.is(")")) {
            arguments.push(self.level(0)?);
            if self.take(",").is_none() {
                break;
            }
        }
        let span = name.span.to(self.close(open)?);
        Ok(Expr { kind: ExprKind::Call(name.text.clone(), name.span, arguments), span })
    }

    fn close(&mut self, open: Span) -> Result<Span> {
        self.take(")").ok_or_else(|| match self.peek(0) {
            Some(_) => self.unexpected("an operator or `)`"),
            None => Error::syntax(open, "this bracket is never closed; add `)`"),
        })
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let Some(token) = self.peek(0) else {
            if self.tokens.is_empty() {
                return Error::syntax(Span::default(), format!("this is empty; expected {wanted}"));
            }
            let span = self.tokens.last().map(|token| token.span).unwrap_or_default();
            return Error::syntax(span, format!("the formula ends too early; expected {wanted}"));
        };
        let message = hints::at_symbol(token, self.peek(1))
            .unwrap_or_else(|| format!("expected {wanted}, found `{}`", token.text.escape_debug()));
        Error::syntax(token.span, message)
    }
}

/// The error for an `as` in a formula.
#[must_use]
pub fn cast_error(span: Span) -> Error {
    let message = "a formula is exact mathematics, with no types to convert; drop the `as` cast";
    Error::syntax(span, message)
}
