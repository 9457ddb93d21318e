//! Parses `let` and `if`, and says what to write for the statements that a formula does not have.

use super::lexer::{Token, TokenKind};
use super::parser::{Parser, check_length};
use super::tree::{Body, Expr, ExprKind, Let, Operator, Pattern};
use crate::compiler::machine::signature::Layout;
use crate::support::error::{Error, Result};

const ONLY_LETS: &str = "before the result, each statement is `let name = value;`";

impl Body {
    /// The name of the input of [`line`](Self::line), which no constant can have.
    pub const LINE_INPUT: &str = "#n";

    pub fn parse(tokens: &[Token]) -> Result<Self> {
        check_length(tokens)?;
        let mut parser = Parser::new(tokens);
        let body = parser.body()?;
        parser.finish().map(|()| body)
    }

    /// `floor(n * slope + offset)`.
    pub fn line(slope: Expr, offset: Expr) -> Self {
        let span = slope.span;
        let at = |kind| Expr { kind, span };
        let input = at(ExprKind::Name(Self::LINE_INPUT.to_owned()));
        let product = at(ExprKind::Binary(Operator::Multiply, input.into(), slope.into()));
        let sum = at(ExprKind::Binary(Operator::Add, product.into(), offset.into()));
        Self { lets: Vec::new(), result: at(ExprKind::Call("floor".to_owned(), span, vec![sum])) }
    }
}

impl Parser<'_> {
    fn is_at_end_of_body(&self) -> bool {
        self.peek(0).is_none_or(|token| token.is("}"))
    }

    fn body(&mut self) -> Result<Body> {
        let mut lets = Vec::new();
        while let Some(keyword) = self.take("let") {
            let pattern = self.pattern()?;
            let value = self.expression()?;
            let span = keyword.to(value.span);
            // A statement that a macro hands over may have a semicolon of its own.
            let is_ended = std::iter::from_fn(|| self.take(";")).count() > 0;
            if self.is_at_end_of_body() {
                return Err(Error::syntax(
                    span,
                    "the result is missing; write it after the last `let`",
                ));
            } else if !is_ended {
                return Err(self.unexpected("an operator or `;`"));
            }
            lets.push(Let { pattern, value });
        }
        if let Some(error) = self.equation() {
            return Err(error);
        }
        let start = self.peek(0).map(|token| token.span).unwrap_or_default();
        let result = self.expression()?;
        let is_decimal = self.peek(1).is_some_and(|next| next.kind == TokenKind::Number);
        if !is_decimal && self.take(",").is_some() {
            let parts = [vec![result], self.list("}")?].concat();
            let text =
                if parts.len() > 1 { Layout::Tuple.join(&parts) } else { parts[0].to_string() };
            let cause = if parts.len() > 1 {
                "several results stand in brackets"
            } else {
                "no comma follows the result"
            };
            return Err(Error::rewrite(start.to(self.last_span()), cause, text));
        } else if self.take(";").is_some() && !self.is_at_end_of_body() {
            return Err(Error::syntax(result.span, ONLY_LETS));
        }
        Ok(Body { lets, result })
    }

    /// The error for `T = raw / 16`, as a data sheet or C has it, if that is next.
    fn equation(&mut self) -> Option<Error> {
        let name = self.peek(0).filter(|name| name.is_plain_name())?;
        self.peek(1).filter(|mark| mark.is("="))?;
        self.take(&name.text).and(self.take("="))?;
        let value = match self.expression() {
            Ok(value) => value,
            Err(error) => return Some(error),
        };
        let span = name.span.to(self.last_span());
        self.take(";");
        let text = if self.is_at_end_of_body() {
            value.as_integer_code()
        } else {
            format!("let {} = {value}", name.text)
        };
        Some(Error::rewrite(span, "a formula has no assignment, and its result stands alone", text))
    }

    fn name(&mut self) -> Result<String> {
        if let Some(keyword) = self.take("mut") {
            return Err(Error::syntax(
                keyword,
                "a value never changes, but a later `let` may take its name; drop this `mut`",
            )
            .mended_by(""));
        }
        match self.peek(0).filter(|token| token.is_plain_name()) {
            Some(name) => Ok(self.take(&name.text).map(|_| name.text.clone()).unwrap_or_default()),
            None => Err(self.error_here(ONLY_LETS)),
        }
    }

    /// The names of a `let`, and its `=`.
    fn pattern(&mut self) -> Result<Pattern> {
        let brackets = [(Layout::Tuple, "(", ")"), (Layout::Array, "[", "]")];
        let pattern = match brackets.into_iter().find(|(_, open, _)| self.take(open).is_some()) {
            Some((layout, _, close)) => {
                let mut names = Vec::new();
                while self.take(close).is_none() {
                    names.push(self.name()?);
                    self.take(",");
                }
                Pattern::List(layout, names)
            }
            None => Pattern::Name(self.name()?),
        };
        if let Some(colon) = self.take(":") {
            let names = if let Pattern::List(layout, names) = &pattern {
                layout.join(names)
            } else {
                pattern.names().concat()
            };
            return Err(Error::syntax(
                colon,
                format!("a value in a formula is exact and has no type; write `let {names} = ..`"),
            ));
        }
        self.take("=").map(|_| pattern).ok_or_else(|| self.error_here(ONLY_LETS))
    }

    /// An `if`, whose first word is next.
    pub(super) fn choice(&mut self) -> Result<Expr> {
        let start = self.take("if").unwrap_or_default();
        let condition = self.expression()?;
        let first = self.arm()?;
        if self.take("else").is_none() {
            let message =
                "an `if` gives a value, so it needs an `else`, as in `if a < b { a } else { b }`";
            return Err(Error::syntax(start.to(condition.span), message));
        }
        let second = if self.peek(0).is_some_and(|token| token.is("if")) {
            Body { lets: Vec::new(), result: self.nested(Self::choice)? }
        } else {
            self.arm()?
        };
        Ok(Expr {
            span: start.to(self.last_span()),
            kind: ExprKind::If(condition.into(), [first, second].into()),
        })
    }

    fn arm(&mut self) -> Result<Body> {
        let open = self.take("{").ok_or_else(|| {
            self.error_here(
                "each arm of an `if` stands in braces, as in `if a < b { a } else { b }`",
            )
        })?;
        let body = self.body()?;
        self.close(open, "}").map(|_| body)
    }
}
