//! A real expression in one variable, and its exact value at an integer.

use std::sync::Arc;

use crate::math::integer::number::half;
use crate::math::real::Real;
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Elementary {
    Inverse,
    Sqrt,
    Cbrt,
    Ln,
    Exp,
    Sin,
    Asin,
    Atan,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Variable,
    Constant(Real),
    Sum(Arc<[Shape; 2]>),
    Product(Arc<[Shape; 2]>),
    Power(Arc<[Shape; 2]>),
    Max(Arc<[Shape; 2]>),
    Function(Elementary, Arc<Shape>),
}

impl Shape {
    pub fn plus(self, other: Self) -> Self {
        Self::Sum([self, other].into())
    }

    pub fn times(self, other: Self) -> Self {
        Self::Product([self, other].into())
    }

    pub fn over(self, other: Self) -> Self {
        self.times(other.through(Elementary::Inverse))
    }

    pub fn negated(self) -> Self {
        self.times(Self::Constant((-1).into()))
    }

    pub fn max(self, other: Self) -> Self {
        Self::Max([self, other].into())
    }

    pub fn min(self, other: Self) -> Self {
        self.negated().max(other.negated()).negated()
    }

    fn through(self, function: Elementary) -> Self {
        Self::Function(function, self.into())
    }

    /// A call of a function of the formula language, if it has one of this name and arity.
    pub fn call(name: &str, arguments: &[Self]) -> Option<Self> {
        let ln = |value: &Self| value.clone().through(Elementary::Ln);
        let quarter_turn = || Self::Constant(Real::pi() * Real::from(half()));
        let a = arguments.first()?.clone();
        Some(match (name, &arguments[1..]) {
            ("sqrt", []) => a.through(Elementary::Sqrt),
            ("cbrt", []) => a.through(Elementary::Cbrt),
            ("exp", []) => a.through(Elementary::Exp),
            ("ln", []) => ln(&a),
            ("log2", []) => ln(&a).over(Self::Constant(Real::from(2).ln().ok()?)),
            ("log10", []) => ln(&a).over(Self::Constant(Real::from(10).ln().ok()?)),
            ("log", [value]) => ln(value).over(ln(&a)),
            ("sin", []) => a.through(Elementary::Sin),
            ("cos", []) => a.plus(quarter_turn()).through(Elementary::Sin),
            ("tan", []) => Self::call("sin", arguments)?.over(Self::call("cos", arguments)?),
            ("asin", []) => a.through(Elementary::Asin),
            ("acos", []) => quarter_turn().plus(a.through(Elementary::Asin).negated()),
            ("atan", []) => a.through(Elementary::Atan),
            ("pow", [exponent]) => Self::Power([a, exponent.clone()].into()),
            ("abs", []) => a.clone().max(a.negated()),
            ("max", [b]) => a.max(b.clone()),
            ("min", [b]) => a.min(b.clone()),
            ("clamp", [low, high]) => a.min(high.clone()).max(low.clone()),
            _ => return None,
        })
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Variable | Self::Constant(_) => &[],
            Self::Sum(pair) | Self::Product(pair) | Self::Power(pair) | Self::Max(pair) => {
                &pair[..]
            }
            Self::Function(_, operand) => std::slice::from_ref(operand),
        }
    }

    /// The number of its operations and leaves.
    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Self::size).sum::<usize>()
    }

    /// The exact value where the variable is `n`.
    pub fn at(&self, n: &Real) -> Result<Real> {
        let values =
            self.operands().iter().map(|operand| operand.at(n)).collect::<Result<Vec<_>>>()?;
        match self {
            Self::Variable => Ok(n.clone()),
            Self::Constant(value) => Ok(value.clone()),
            Self::Sum(_) => Ok(&values[0] + &values[1]),
            Self::Product(_) => Ok(&values[0] * &values[1]),
            Self::Power(_) => values[0].pow(&values[1]),
            Self::Max(_) => Ok(values[usize::from(values[0].compare(&values[1])?.is_lt())].clone()),
            Self::Function(Elementary::Inverse, _) => Real::from(1).checked_div(&values[0]),
            Self::Function(Elementary::Sqrt, _) => values[0].sqrt(),
            Self::Function(Elementary::Cbrt, _) => values[0].cbrt(),
            Self::Function(Elementary::Ln, _) => values[0].ln(),
            Self::Function(Elementary::Exp, _) => values[0].exp(),
            Self::Function(Elementary::Sin, _) => Ok(values[0].sin()),
            Self::Function(Elementary::Asin, _) => values[0].asin(),
            Self::Function(Elementary::Atan, _) => Ok(values[0].atan()),
        }
    }
}
