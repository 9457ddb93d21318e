//! A function whose meaning is settled: a graph of integer values, each made from earlier ones.
//!
//! Equal subexpressions share one node, which is known as value numbering.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::constant::Constant;
use super::node::{Node, NodeId};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::number::{is_power_of_two, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::error::{Result, Span};

/// A node, with its name and its place in the source.
#[derive(Clone, Debug)]
pub struct NamedNode {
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
    /// Whether it is a `bool`.
    pub is_truth: bool,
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
    pub values: Vec<NamedNode>,
    pub results: Vec<Output>,
    pub layout: Layout,
    /// The input for whose values the tabulated constants have their entries, if there are any.
    pub table: Option<NodeId>,
    /// Whether irrational numbers went into a tabulated constant, which may since have been rounded.
    pub has_irrational_entries: bool,
}

/// What a condition says of a value's sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Negative,
    NotNegative,
    Zero,
    NotZero,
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
        let values = nodes.map(|node| NamedNode { node, name: None, span: Span::default() }).into();
        let inputs = vec![Input { ty: None, first: 0.into(), last: 0.into() }];
        Self {
            inputs,
            values,
            results: vec![Output { id: NodeId(1), span: Span::default(), is_truth: false }],
            layout: Layout::Single,
            table: None,
            has_irrational_entries: false,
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

    /// The function at each value of its table's input, with ordinary constants. Without a table, that
    /// is the function itself.
    pub fn entries(&self) -> Result<impl Iterator<Item = Self>> {
        let mut ranges = self.ranges()?;
        let table = self.table.map(|input| (input, ranges[input].first.clone()));
        let count =
            self.table.map_or(1, |input| usize::try_from(ranges[input].width()).unwrap_or(0) + 1);
        Ok((0..count).map(move |place| {
            let Some((input, first)) = &table else { return self.clone() };
            ranges[*input] = InputRange::single(&(first + place));
            let values = self.values.iter().map(|value| NamedNode {
                node: value.node.entry(place),
                name: value.name.clone(),
                span: value.span,
            });
            let inputs = self.inputs.clone();
            Self {
                inputs,
                values: values.collect(),
                results: self.results.clone(),
                layout: self.layout,
                table: None,
                has_irrational_entries: self.has_irrational_entries,
            }
            .on(&ranges)
        }))
    }

    /// The constant that a value is, if it is written as one.
    pub fn as_known(&self, id: NodeId) -> Option<&Constant> {
        match self.node(id) {
            Node::Sum(terms, constant) if terms.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// The `bool` of which this one is the opposite, if it is written so.
    pub fn negated_truth(&self, id: NodeId) -> Option<NodeId> {
        match self.node(id) {
            Node::Sum(terms, constant)
                if terms.len() == 1 && terms[0].0.is(-1) && constant.is(1) =>
            {
                Some(terms[0].1)
            }
            _ => None,
        }
    }

    /// What follows for the signs of values if a condition has this outcome.
    pub fn implied(&self, condition: NodeId, holds: bool) -> Vec<(NodeId, Sign)> {
        let is_ruled_out = |arm| self.as_known(arm).is_some_and(|value| value.is((!holds).into()));
        match (self.node(condition), self.negated_truth(condition)) {
            (_, Some(opposite)) => self.implied(opposite, !holds),
            (Node::Negative(value), _) => {
                vec![(*value, if holds { Sign::Negative } else { Sign::NotNegative })]
            }
            (Node::Zero(value), _) => {
                vec![(*value, if holds { Sign::Zero } else { Sign::NotZero })]
            }
            (&Node::Select(first, a, b), _) if is_ruled_out(a) || is_ruled_out(b) => {
                let arm = if is_ruled_out(b) { a } else { b };
                let mut signs = self.implied(first, is_ruled_out(b));
                signs.extend(
                    self.implied(arm, holds)
                        .into_iter()
                        .filter(|sign| !signs.contains(sign))
                        .collect::<Vec<_>>(),
                );
                signs
            }
            _ => Vec::new(),
        }
    }

    /// The bits that may be set in a value, in two's complement, given a range for each value.
    pub fn possible_bits(
        &self,
        id: NodeId,
        range_of: &mut dyn FnMut(NodeId) -> InputRange,
    ) -> Result<BigInt> {
        let mut bits: Vec<BigInt> = Vec::new();
        for earlier in NodeId::up_to(id.0 + 1) {
            let range = range_of(earlier);
            let by_range = if range.first.is_negative() {
                BigInt::from(-1)
            } else {
                power_of_two(range.last.bits()) - 1u8
            };
            let by_operation = match self.node(earlier) {
                _ if range.first == range.last => range.first,
                Node::And(a, b) => &bits[*a] & &bits[*b],
                Node::Or(a, b) | Node::Select(_, a, b) | Node::Min(a, b) | Node::Max(a, b) => {
                    &bits[*a] | &bits[*b]
                }
                Node::Sum(terms, constant) => {
                    // A multiple has the low zeros of both factors. Parts that share no bit do not carry.
                    let mut sum = constant.integer()?.clone();
                    for (weight, term) in terms {
                        let weight = weight.integer()?;
                        let part = &bits[*term] * weight;
                        let from_lowest = |value: BigInt| &value | -&value;
                        let part = if weight.is_positive() && is_power_of_two(weight) {
                            part
                        } else {
                            from_lowest(part)
                        };
                        sum = if (&sum & &part).is_zero() {
                            sum | part
                        } else {
                            from_lowest(sum | part)
                        };
                    }
                    sum
                }
                _ => BigInt::from(-1),
            };
            bits.push(by_range & by_operation);
        }
        Ok(bits.pop().unwrap_or_default())
    }

    /// How often the results, and the values that they need, use this one.
    pub fn use_count(&self, id: NodeId) -> usize {
        let users = self.values.iter().zip(self.needed()).filter(|(_, is_needed)| *is_needed);
        let operands = users.flat_map(|(value, _)| value.node.operands());
        operands
            .chain(self.results.iter().map(|result| result.id))
            .filter(|operand| *operand == id)
            .count()
    }

    /// Whether a result needs each value.
    pub fn needed(&self) -> Vec<bool> {
        self.needed_by(self.results.iter().map(|result| result.id))
    }

    /// Whether each value is one of these, or goes into one.
    pub fn needed_by(&self, ids: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        let mut needed = vec![false; self.values.len()];
        for id in ids {
            needed[id] = true;
        }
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
            _ if result.is_truth
                || self.table.is_some()
                || self.inputs[0].ty == Some(IntType::Bool) =>
            {
                None
            }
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
        let entry = self
            .table
            .map(|input| self.inputs[input].first.integer().map(|first| &inputs[input] - first))
            .transpose()?;
        let entry = entry.and_then(|place| usize::try_from(place).ok());
        for (value, is_needed) in self.values.iter().zip(self.needed()).skip(inputs.len()) {
            let found = match entry {
                _ if !is_needed => Ok(BigInt::zero()),
                Some(place) => value.node.entry(place).evaluate(&values),
                None => value.node.evaluate(&values),
            };
            values.push(found.map_err(|error| error.at(value.span))?);
        }
        Ok(self.results.iter().map(|result| values[result.id].clone()).collect::<Vec<_>>())
    }

    /// Results as Rust writes them, for a message.
    pub fn show(&self, values: &[BigInt]) -> String {
        let show = |(result, value): (&Output, &BigInt)| {
            if result.is_truth { IntType::Bool.show(value) } else { value.to_string() }
        };
        self.layout.join(self.results.iter().zip(values).map(show))
    }

    /// `a = 1, b = 2`, for a message.
    pub fn describe(&self, inputs: &[BigInt]) -> String {
        let show = |id: NodeId| {
            self.inputs[id].ty.map_or(inputs[id].to_string(), |ty| ty.show(&inputs[id]))
        };
        let parts =
            NodeId::up_to(inputs.len()).map(|id| format!("{} = {}", self.name(id), show(id)));
        parts.collect::<Vec<_>>().join(", ")
    }
}
