//! A function whose meaning is settled: a graph of integer values, each made from earlier ones.
//!
//! Equal subexpressions share one node, which is known as value numbering.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::constant::Constant;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::range::InputRange;
use crate::support::error::{Result, Span};
use crate::support::id::index_type;

index_type! {
    /// The place of a value in its function. The inputs come first.
    NodeId
}

/// How an integer is made.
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
    /// `operand - divisor * rounding(operand / divisor)`, for a positive divisor.
    Remainder {
        rounding: Rounding,
        operand: NodeId,
        divisor: Constant,
    },
    Min(NodeId, NodeId),
    Max(NodeId, NodeId),
    Abs(NodeId),
}

#[derive(Clone, Debug)]
pub struct Value {
    pub node: Node,
    /// What the user calls it.
    pub name: Option<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Input {
    /// The type that was given, or that the range shows.
    pub ty: Option<IntType>,
    pub first: Constant,
    pub last: Constant,
}

/// A result, and where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub id: NodeId,
    pub span: Span,
}

/// Inputs that are worth running, and the results there.
#[derive(Clone, Debug)]
pub struct TestPoint {
    /// The inputs.
    pub inputs: Vec<BigInt>,
    /// The results.
    pub results: Vec<BigInt>,
}

#[derive(Clone, Debug)]
pub struct Graph {
    pub inputs: Vec<Input>,
    pub values: Vec<Value>,
    pub results: Vec<Output>,
    pub layout: Layout,
}

impl Node {
    pub fn operands(&self) -> Vec<NodeId> {
        match self {
            Self::Input => Vec::new(),
            Self::Sum(terms, _) => terms.iter().map(|(_, operand)| *operand).collect::<Vec<_>>(),
            Self::Product(a, b) | Self::Min(a, b) | Self::Max(a, b) => vec![*a, *b],
            Self::Line { operand, .. } | Self::Remainder { operand, .. } | Self::Abs(operand) => {
                vec![*operand]
            }
        }
    }

    /// The same operation on other values.
    pub fn with_operands(mut self, new_id: impl Fn(NodeId) -> NodeId) -> Self {
        match &mut self {
            Self::Input => {}
            Self::Sum(terms, _) => terms.iter_mut().for_each(|(_, id)| *id = new_id(*id)),
            Self::Product(a, b) | Self::Min(a, b) | Self::Max(a, b) => {
                (*a, *b) = (new_id(*a), new_id(*b));
            }
            Self::Line { operand, .. } | Self::Remainder { operand, .. } | Self::Abs(operand) => {
                *operand = new_id(*operand);
            }
        }
        self
    }

    fn constants(&self) -> Vec<&Constant> {
        match self {
            Self::Sum(terms, constant) => {
                terms.iter().map(|(weight, _)| weight).chain([constant]).collect::<Vec<_>>()
            }
            Self::Line { slope, offset, .. } => vec![slope, offset],
            Self::Remainder { divisor, .. } => vec![divisor],
            _ => Vec::new(),
        }
    }

    /// Whether the two are written alike, and so are equal.
    pub(super) fn is_written_as(&self, other: &Self) -> bool {
        let rounding = |node: &Self| match node {
            Self::Line { rounding, .. } | Self::Remainder { rounding, .. } => Some(*rounding),
            _ => None,
        };
        std::mem::discriminant(self) == std::mem::discriminant(other)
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

    fn evaluate(&self, values: &[BigInt]) -> Result<BigInt> {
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
            Self::Remainder { operand, divisor, .. } => {
                &values[*operand] - rounded(operand)? * divisor.integer()?
            }
            Self::Min(a, b) => (&values[*a]).min(&values[*b]).clone(),
            Self::Max(a, b) => (&values[*a]).max(&values[*b]).clone(),
            Self::Abs(a) => values[*a].abs(),
        })
    }
}

impl Input {
    pub fn range(&self) -> Result<InputRange> {
        InputRange::new(self.first.integer()?.clone(), self.last.integer()?.clone())
    }
}

impl Graph {
    /// The function that is one formula on a range.
    pub fn of_line(formula: &Formula, range: &InputRange) -> Self {
        let [slope, offset] =
            [formula.slope(), formula.offset()].map(|part| Constant::Known(part.clone()));
        let nodes = [
            Node::Input,
            Node::Line { rounding: formula.rounding(), operand: NodeId(0), slope, offset },
        ];
        let values = nodes.map(|node| Value { node, name: None, span: Span::default() }).into();
        let inputs = vec![Input { ty: None, first: 0.into(), last: 0.into() }];
        Self {
            inputs,
            values,
            results: vec![Output { id: NodeId(1), span: Span::default() }],
            layout: Layout::Single,
        }
        .on(std::slice::from_ref(range))
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        NodeId::up_to(self.values.len())
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.values[id].node
    }

    pub fn name(&self, id: NodeId) -> &str {
        self.values[id].name.as_deref().unwrap_or_default()
    }

    pub fn ranges(&self) -> Result<Vec<InputRange>> {
        self.inputs.iter().map(Input::range).collect()
    }

    /// The function on parts of its ranges.
    pub fn on(&self, ranges: &[InputRange]) -> Self {
        let mut part = self.clone();
        for (input, range) in part.inputs.iter_mut().zip(ranges) {
            [input.first, input.last] =
                [&range.first, &range.last].map(|end| Constant::Known(end.into()));
        }
        part
    }

    /// Whether a result needs each value.
    pub fn needed(&self) -> Vec<bool> {
        let mut needed = vec![false; self.values.len()];
        self.results.iter().for_each(|result| needed[result.id] = true);
        for id in self.ids().rev() {
            for operand in self.node(id).operands() {
                needed[operand] |= needed[id];
            }
        }
        needed
    }

    /// The rounding, the slope and the offset, if the function is one line in its one input.
    pub fn as_line(&self) -> Option<(Rounding, Constant, Constant)> {
        let ([_], [result], Layout::Single) = (&self.inputs[..], &self.results[..], self.layout)
        else {
            return None;
        };
        match self.node(result.id) {
            Node::Input => Some((Rounding::Floor, 1.into(), 0.into())),
            Node::Line { rounding, operand: NodeId(0), slope, offset } => {
                Some((*rounding, slope.clone(), offset.clone()))
            }
            Node::Sum(terms, constant) => match &terms[..] {
                [] => Some((Rounding::Floor, 0.into(), constant.clone())),
                [(slope, NodeId(0))] => Some((Rounding::Floor, slope.clone(), constant.clone())),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same as a formula, if it also has no named constants.
    pub fn as_formula(&self) -> Option<Formula> {
        let (rounding, slope, offset) = self.as_line()?;
        Some(
            Formula::new(rounding, slope.known()?.clone(), offset.known()?.clone())
                .with_input_name(self.name(NodeId(0))),
        )
    }

    /// The exact results.
    pub fn evaluate(&self, inputs: &[BigInt]) -> Result<Vec<BigInt>> {
        let mut values = inputs.to_vec();
        for (value, is_needed) in self.values.iter().zip(self.needed()).skip(inputs.len()) {
            let found = if is_needed { value.node.evaluate(&values) } else { Ok(BigInt::zero()) };
            values.push(found.map_err(|error| error.at(value.span))?);
        }
        Ok(self.results.iter().map(|result| values[result.id].clone()).collect::<Vec<_>>())
    }

    /// `a = 1, b = 2`, for a message.
    pub fn describe(&self, inputs: &[BigInt]) -> String {
        let parts = inputs
            .iter()
            .enumerate()
            .map(|(id, value)| format!("{} = {value}", self.name(NodeId(id))));
        parts.collect::<Vec<_>>().join(", ")
    }
}
