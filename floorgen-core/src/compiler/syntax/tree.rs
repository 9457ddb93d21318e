//! Expressions as written.

use num_rational::BigRational;

use crate::compiler::machine::int_type::IntType;
use crate::support::error::Span;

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

impl Expr {
    pub(super) fn binary(operator: Operator, left: Self, right: Self) -> Self {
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
                ExprKind::Call(name.clone(), *at, arguments.iter().map(replace).collect::<Vec<_>>())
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
            ExprKind::Call(_, _, arguments) => arguments.iter().collect::<Vec<_>>(),
        }
    }
}
