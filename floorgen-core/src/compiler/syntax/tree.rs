//! Expressions as written.

use num_rational::BigRational;

use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::support::error::Span;

/// An expression as written.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(Box<Literal>),
    /// `true` or `false`.
    Truth(bool),
    /// A name, a path, a field or a block of Rust.
    Name(String),
    /// `-a`
    Negate(Box<Expr>),
    /// `!a`
    Not(Box<Expr>),
    /// C's `~a`.
    Tilde(Box<Expr>),
    /// `a as T`, which only a range may hold.
    Cast(Box<Expr>, IntType),
    /// `a + b` and the like.
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// A function's name and span, and its arguments.
    Call(String, Span, Vec<Expr>),
    /// A tuple or an array.
    List(Layout, Vec<Expr>),
    /// A condition and its two arms.
    If(Box<Expr>, Box<[Body; 2]>),
}

/// A number as written.
#[derive(Clone, Debug)]
pub struct Literal {
    pub value: BigRational,
    /// The type of its suffix.
    pub ty: Option<IntType>,
    pub text: String,
}

/// `let`s, and then a result: all of a function, or one arm of an `if`.
#[derive(Clone, Debug)]
pub struct Body {
    pub lets: Vec<Let>,
    pub result: Expr,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub pattern: Pattern,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(String),
    /// The names of the parts of a tuple or an array.
    List(Layout, Vec<String>),
}

/// The binary operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    /// `^`
    Power,
    BitAnd,
    BitOr,
    Compare(Comparison),
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    /// The operators that group to the left, from the loosest to the tightest, as in Rust.
    pub(super) const LEVELS: [&[(&str, Self)]; 8] = [
        &[("||", Self::Or)],
        &[("&&", Self::And)],
        &[
            ("==", Self::Compare(Comparison::Equal)),
            ("!=", Self::Compare(Comparison::Unequal)),
            ("<", Self::Compare(Comparison::Less)),
            ("<=", Self::Compare(Comparison::AtMost)),
            (">", Self::Compare(Comparison::Greater)),
            (">=", Self::Compare(Comparison::AtLeast)),
        ],
        &[("|", Self::BitOr)],
        &[("&", Self::BitAnd)],
        &[("<<", Self::ShiftLeft), (">>", Self::ShiftRight)],
        &[("+", Self::Add), ("-", Self::Subtract)],
        &[("*", Self::Multiply), ("/", Self::Divide), ("%", Self::Remainder)],
    ];

    /// Its place in [`LEVELS`](Self::LEVELS) and its spelling. A power is in none of them.
    pub(super) fn level(self) -> Option<(usize, &'static str)> {
        let in_level = |(level, operators): (usize, &[(&'static str, Self)])| {
            operators.iter().find(|(_, operator)| *operator == self).map(|(text, _)| (level, *text))
        };
        Self::LEVELS.into_iter().enumerate().find_map(in_level)
    }
}

impl Pattern {
    pub fn names(&self) -> &[String] {
        match self {
            Self::Name(name) => std::slice::from_ref(name),
            Self::List(_, names) => names,
        }
    }
}

impl Body {
    /// The value of each `let`, and then the result.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.lets.iter().map(|binding| &binding.value).chain([&self.result])
    }

    /// Whether a `let` has this name, here or in an arm.
    pub fn declares(&self, name: &str) -> bool {
        let in_arms = |expr: &Expr| match &expr.kind {
            ExprKind::If(_, arms) => arms.iter().any(|arm| arm.lets_declare(name)),
            _ => false,
        };
        self.lets_declare(name) || self.expressions().flat_map(Expr::parts).any(in_arms)
    }

    fn lets_declare(&self, name: &str) -> bool {
        self.lets.iter().any(|binding| binding.pattern.names().iter().any(|own| own == name))
    }

    /// Where the result is.
    pub fn span(&self) -> Span {
        self.result.span
    }

    pub fn with_expressions(&self, replace: &impl Fn(&Expr) -> Expr) -> Self {
        let lets = self
            .lets
            .iter()
            .map(|Let { pattern, value }| Let { pattern: pattern.clone(), value: replace(value) });
        Self { lets: lets.collect(), result: replace(&self.result) }
    }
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
            ExprKind::Number(_) | ExprKind::Truth(_) | ExprKind::Name(_) => self.kind.clone(),
            ExprKind::Negate(a) => ExprKind::Negate(replace(a).into()),
            ExprKind::Not(a) => ExprKind::Not(replace(a).into()),
            ExprKind::Tilde(a) => ExprKind::Tilde(replace(a).into()),
            ExprKind::Cast(a, ty) => ExprKind::Cast(replace(a).into(), *ty),
            ExprKind::Binary(operator, a, b) => {
                ExprKind::Binary(*operator, replace(a).into(), replace(b).into())
            }
            ExprKind::Call(name, at, arguments) => {
                ExprKind::Call(name.clone(), *at, arguments.iter().map(replace).collect())
            }
            ExprKind::List(layout, parts) => {
                ExprKind::List(*layout, parts.iter().map(replace).collect())
            }
            ExprKind::If(condition, arms) => ExprKind::If(
                replace(condition).into(),
                arms.each_ref().map(|arm| arm.with_expressions(&replace)).into(),
            ),
        };
        Self { kind, span: self.span }
    }

    /// The expressions directly inside this one.
    #[must_use]
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(..) | ExprKind::Truth(_) | ExprKind::Name(_) => Vec::new(),
            ExprKind::Negate(a) | ExprKind::Not(a) | ExprKind::Tilde(a) | ExprKind::Cast(a, _) => {
                vec![a]
            }
            ExprKind::Binary(_, a, b) => vec![a, b],
            ExprKind::Call(_, _, parts) | ExprKind::List(_, parts) => parts.iter().collect(),
            ExprKind::If(condition, arms) => std::iter::once(&**condition)
                .chain(arms.iter().flat_map(Body::expressions))
                .collect(),
        }
    }
}
