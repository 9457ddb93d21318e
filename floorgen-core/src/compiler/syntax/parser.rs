//! From tokens to a tree, with a fix for each common slip.

use num_rational::BigRational;

use super::lexer::{Token, TokenKind};
use super::literal;
use crate::compiler::machine::int_type::IntType;
use crate::support::error::{Error, Result, Span};
use crate::support::limits::{MAX_NESTING, MAX_TOKENS};

/// An expression as written.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A literal.
    Number(Box<Literal>),
    /// A name, a path or a block.
    Name(String),
    /// `-a`
    Negate(Box<Expr>),
    /// `a as T`, which only a range may hold.
    Cast(Box<Expr>, IntType),
    /// `a + b` and the like.
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// A function's name and span, and its arguments.
    Call(String, Span, Vec<Expr>),
}

/// A number as written.
#[derive(Clone, Debug)]
pub struct Literal {
    /// Its exact value.
    pub value: BigRational,
    /// The type of its suffix.
    pub ty: Option<IntType>,
    /// Its spelling.
    pub text: String,
}

/// The binary operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `<<`
    ShiftLeft,
    /// `>>`, which only a range may hold.
    ShiftRight,
    /// `^`
    Power,
}

/// The operators that group to the left, from the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 3] = [
    &[("<<", Operator::ShiftLeft), (">>", Operator::ShiftRight)],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];

impl Expr {
    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        let span = left.span.to(right.span);
        Self { kind: ExprKind::Binary(operator, left.into(), right.into()), span }
    }

    /// Whether some name in the expression passes `test`.
    pub fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match &self.kind {
            ExprKind::Name(name) => test(name),
            _ => self.children().into_iter().any(|child| child.mentions(test)),
        }
    }

    /// The expression with each of its children replaced.
    pub(super) fn with_children(&self, replace: impl Fn(&Self) -> Self) -> Self {
        let kind = match &self.kind {
            ExprKind::Number(_) | ExprKind::Name(_) => self.kind.clone(),
            ExprKind::Negate(a) => ExprKind::Negate(replace(a).into()),
            ExprKind::Cast(a, ty) => ExprKind::Cast(replace(a).into(), *ty),
            ExprKind::Binary(operator, a, b) => {
                ExprKind::Binary(*operator, replace(a).into(), replace(b).into())
            }
            ExprKind::Call(name, at, arguments) => {
                ExprKind::Call(name.clone(), *at, arguments.iter().map(replace).collect())
            }
        };
        Self { kind, span: self.span }
    }

    /// The expressions directly inside this one.
    #[must_use]
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(..) | ExprKind::Name(_) => Vec::new(),
            ExprKind::Negate(a) | ExprKind::Cast(a, _) => vec![a],
            ExprKind::Binary(_, a, b) => vec![a, b],
            ExprKind::Call(_, _, arguments) => arguments.iter().collect(),
        }
    }
}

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
            let base = self.atom()?;
            if self.take("^").is_some() {
                Expr::binary(Operator::Power, base, self.signed()?)
            } else {
                base
            }
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Result<Expr> {
        if let Some(open) = self.take("(") {
            let inner = self.level(0)?;
            self.close(open)?;
            return Ok(inner);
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
            let span = self.tokens.last().map(|token| token.span).unwrap_or_default();
            return Error::syntax(span, format!("the formula ends too early; expected {wanted}"));
        };
        let message = near_miss(token, self.peek(1))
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

pub const DECIMAL_COMMA: &str = "for a decimal, write a point, as in `0.5`";

/// What the writer of a misplaced token most likely meant.
fn near_miss(token: &Token, next: Option<&Token>) -> Option<String> {
    let text = token.text.as_str();
    let pasted =
        |plain: &str| Some(format!("`{text}` is not in the formula language; write `{plain}`"));
    match (text, next.map(|next| (next.kind, &next.text))) {
        ("×" | "·" | "∗" | "⋅", _) => pasted("*"),
        ("−" | "–" | "—", _) => pasted("-"),
        ("÷" | "∕", _) => pasted("/"),
        ("**", _) => Some("a power is written `^`, as in `10^9`".into()),
        ("²", _) => pasted("^2"),
        ("³", _) => pasted("^3"),
        ("√", _) => pasted("sqrt(..)"),
        ("[" | "]", _) => pasted("(..)"),
        ("⌊" | "⌋", _) => pasted("floor(..)"),
        (")", _) => None,
        (",", Some((TokenKind::Number, _))) => {
            Some(format!("a comma does not belong here; {DECIMAL_COMMA}"))
        }
        (".", Some((TokenKind::Name, name))) => Some(format!(
            "a formula has functions, not methods; write `{name}(..)` around the value"
        )),
        _ if token.kind != TokenKind::Symbol || text == "(" => {
            Some(format!("an operator is missing before `{text}`; to multiply, write `*`"))
        }
        _ => None,
    }
}
