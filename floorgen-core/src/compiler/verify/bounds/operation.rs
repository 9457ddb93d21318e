//! The five operations in which bounds are derived.

use num_bigint::BigInt;

use crate::math::integer::line::Line;
use crate::support::id::index_type;

index_type! {
    /// The place of an operation in its model. The inputs come first.
    ValueId
}

#[derive(Clone, PartialEq)]
pub enum Operation {
    Input,
    Sum(Vec<(BigInt, ValueId)>, BigInt),
    Product(ValueId, ValueId),
    Floor(ValueId, Line),
    /// 1 if it is negative, and else 0.
    Negative(ValueId),
    /// The second if the first is 1, and else the third.
    Select(ValueId, ValueId, ValueId),
}

impl Operation {
    pub fn operands(&self) -> Vec<ValueId> {
        match *self {
            Self::Input => Vec::new(),
            Self::Sum(ref terms, _) => terms.iter().map(|(_, id)| *id).collect(),
            Self::Product(a, b) => vec![a, b],
            Self::Floor(a, _) | Self::Negative(a) => vec![a],
            Self::Select(condition, a, b) => vec![condition, a, b],
        }
    }
}
