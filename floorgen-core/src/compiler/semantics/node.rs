//! The operations from which a function's integers are made.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::constant::Constant;
use super::curve::Curve;
use crate::math::formula::{Formula, Rounding};
use crate::math::real::Real;
use crate::support::error::Result;
use crate::support::id::index_type;

index_type! {
    /// The place of a value in its function. The inputs come first.
    NodeId
}

/// How an integer is made. A `bool` is the integer 0 or 1.
#[derive(Clone, Debug)]
pub enum Node {
    Input,
    /// Integer multiples of values, and an integer.
    Sum(Vec<(Constant, NodeId)>, Constant),
    Product(NodeId, NodeId),
    /// `rounding(operand * slope + offset)`.
    Line {
        rounding: Rounding,
        operand: NodeId,
        slope: Constant,
        offset: Constant,
    },
    /// A rounding of a sum whose coefficients have no common measure. It needs a tolerance, and is
    /// replaced by a line before any other stage sees it.
    RoundedSum {
        rounding: Rounding,
        terms: Vec<(Constant, NodeId)>,
        offset: Constant,
    },
    Curve(NodeId, Box<Curve>),
    /// `operand - divisor * rounding(operand / divisor)`, for a positive divisor.
    Remainder {
        rounding: Rounding,
        operand: NodeId,
        divisor: Constant,
    },
    Min(NodeId, NodeId),
    Max(NodeId, NodeId),
    Abs(NodeId),
    /// Whether it is under zero.
    Negative(NodeId),
    /// Whether it is zero.
    Zero(NodeId),
    /// The second if the first is true, and else the third.
    Select(NodeId, NodeId, NodeId),
    /// A value and a mask, in two's complement.
    And(NodeId, NodeId),
    /// `|` of two values. The function is refused unless no bit can be set in both.
    Or(NodeId, NodeId),
    /// The entry for an input, counted from the start of its range. Only the planner makes these.
    Lookup {
        input: NodeId,
        first: BigInt,
        entries: Arc<[BigInt]>,
    },
}

impl Node {
    pub fn constant(value: &BigInt) -> Self {
        Self::Sum(Vec::new(), Constant::Known(value.into()))
    }

    pub fn operands(&self) -> Vec<NodeId> {
        match self {
            Self::Input => Vec::new(),
            Self::Sum(terms, _) | Self::RoundedSum { terms, .. } => {
                terms.iter().map(|(_, operand)| *operand).collect()
            }
            Self::Select(condition, a, b) => vec![*condition, *a, *b],
            Self::Product(a, b)
            | Self::Min(a, b)
            | Self::Max(a, b)
            | Self::And(a, b)
            | Self::Or(a, b) => vec![*a, *b],
            Self::Line { operand: a, .. }
            | Self::Remainder { operand: a, .. }
            | Self::Lookup { input: a, .. }
            | Self::Curve(a, _)
            | Self::Abs(a)
            | Self::Negative(a)
            | Self::Zero(a) => vec![*a],
        }
    }

    /// The same operation on other values.
    pub fn with_operands(mut self, new_id: impl Fn(NodeId) -> NodeId) -> Self {
        let operands = match &mut self {
            Self::Input => Vec::new(),
            Self::Sum(terms, _) | Self::RoundedSum { terms, .. } => {
                terms.iter_mut().map(|(_, operand)| operand).collect()
            }
            Self::Select(condition, a, b) => vec![condition, a, b],
            Self::Product(a, b)
            | Self::Min(a, b)
            | Self::Max(a, b)
            | Self::And(a, b)
            | Self::Or(a, b) => vec![a, b],
            Self::Line { operand: a, .. }
            | Self::Remainder { operand: a, .. }
            | Self::Lookup { input: a, .. }
            | Self::Curve(a, _)
            | Self::Abs(a)
            | Self::Negative(a)
            | Self::Zero(a) => vec![a],
        };
        for operand in operands {
            *operand = new_id(*operand);
        }
        self
    }

    /// What generated code calls such a value, if the user gave it no name.
    pub fn role(&self) -> &'static str {
        match self {
            Self::Input | Self::Sum(..) | Self::Or(..) => "sum",
            Self::Negative(_) | Self::Zero(_) => "flag",
            Self::Select(..) => "choice",
            Self::And(..) => "masked",
            Self::Lookup { .. } => "entry",
            Self::Product(..) => "product",
            Self::Line { .. } | Self::RoundedSum { .. } => "quotient",
            Self::Remainder { .. } => "remainder",
            Self::Min(a, b) if a == b => "operand",
            Self::Min(..) => "capped",
            Self::Max(..) => "raised",
            Self::Abs(_) => "magnitude",
            Self::Curve(..) => "curve",
        }
    }

    pub fn constants(&self) -> Vec<&Constant> {
        match self {
            Self::Sum(terms, constant) | Self::RoundedSum { terms, offset: constant, .. } => {
                terms.iter().map(|(weight, _)| weight).chain([constant]).collect()
            }
            Self::Line { slope, offset, .. } => vec![slope, offset],
            Self::Remainder { divisor, .. } => vec![divisor],
            _ => Vec::new(),
        }
    }

    pub fn is_tabulated(&self) -> bool {
        self.constants().into_iter().any(Constant::is_tabulated)
    }

    /// The operation at one entry of the table. Where the entry is not used, its value is 0.
    pub fn entry(&self, place: usize) -> Self {
        match self {
            Self::Sum(terms, constant) => Self::Sum(
                terms.iter().map(|(weight, id)| (weight.entry(place, 0), *id)).collect(),
                constant.entry(place, 0),
            ),
            &Self::Line { rounding, operand, ref slope, ref offset } => Self::Line {
                rounding,
                operand,
                slope: slope.entry(place, 0),
                offset: offset.entry(place, 0),
            },
            &Self::Remainder { rounding, operand, ref divisor } => {
                Self::Remainder { rounding, operand, divisor: divisor.entry(place, 1) }
            }
            _ => self.clone(),
        }
    }

    /// Whether the two are written alike, and so are equal.
    pub fn is_written_as(&self, other: &Self) -> bool {
        let rounding = |node: &Self| match node {
            Self::Line { rounding, .. }
            | Self::RoundedSum { rounding, .. }
            | Self::Remainder { rounding, .. } => Some(*rounding),
            _ => None,
        };
        !matches!(self, Self::Curve(..))
            && std::mem::discriminant(self) == std::mem::discriminant(other)
            && rounding(self) == rounding(other)
            && self.operands() == other.operands()
            && self.constants().into_iter().zip(other.constants()).all(|(a, b)| a.is_written_as(b))
    }

    /// The line of a rounding, or of the quotient that goes with a remainder.
    pub fn formula(&self) -> Result<Option<Formula>> {
        Ok(match self {
            Self::Line { rounding, slope, offset, .. } => {
                Some(Formula::new(*rounding, slope.real()?.clone(), offset.real()?.clone()))
            }
            Self::Remainder { rounding, divisor, .. } => {
                Some(Formula::new(*rounding, divisor.real()?.inverse_of_nonzero(), 0.into()))
            }
            _ => None,
        })
    }

    /// Its exact value, given those of the values before it.
    pub fn evaluate(&self, values: &[BigInt]) -> Result<BigInt> {
        let rounded = |operand: &NodeId| {
            self.formula()?
                .map_or(Ok(BigInt::zero()), |formula| formula.value(values[*operand].clone()))
        };
        Ok(match self {
            Self::Input => BigInt::zero(),
            Self::Sum(terms, constant) => {
                let products =
                    terms.iter().map(|(weight, id)| Ok(weight.integer()? * &values[*id]));
                products.sum::<Result<BigInt>>()? + constant.integer()?
            }
            Self::Product(a, b) => &values[*a] * &values[*b],
            Self::Line { operand, .. } => rounded(operand)?,
            Self::RoundedSum { rounding, terms, offset } => {
                let mut sum = offset.real()?.clone();
                for (weight, id) in terms {
                    sum = sum + weight.real()? * Real::from(&values[*id]);
                }
                rounding.apply(&sum)?
            }
            Self::Remainder { operand, divisor, .. } => {
                &values[*operand] - rounded(operand)? * divisor.integer()?
            }
            Self::Min(a, b) => (&values[*a]).min(&values[*b]).clone(),
            Self::Max(a, b) => (&values[*a]).max(&values[*b]).clone(),
            Self::Abs(a) => values[*a].abs(),
            Self::Curve(a, curve) => curve.value(&values[*a])?,
            Self::Negative(a) => u8::from(values[*a].is_negative()).into(),
            Self::Zero(a) => u8::from(values[*a].is_zero()).into(),
            Self::Select(condition, a, b) => {
                values[if values[*condition].is_zero() { *b } else { *a }].clone()
            }
            Self::And(a, b) => &values[*a] & &values[*b],
            Self::Or(a, b) => &values[*a] | &values[*b],
            Self::Lookup { input, first, entries } => {
                let place = usize::try_from(&values[*input] - first).ok();
                place.and_then(|place| entries.get(place)).cloned().unwrap_or_default()
            }
        })
    }
}
