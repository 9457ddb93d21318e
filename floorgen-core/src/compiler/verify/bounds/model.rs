//! A function in the five operations, with a range for each value.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::estimate::Estimate;
use super::operation::{Operation, ValueId};
use crate::compiler::semantics::{Graph, Node, NodeId};
use crate::compiler::verify::line::reference::Reference;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::mask_edges;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

pub struct Model {
    pub inputs: Vec<InputRange>,
    pub operations: Vec<Operation>,
    /// Each holds its value for all inputs.
    pub ranges: Vec<InputRange>,
    /// The value of each of the function's that a result needs.
    values: Vec<Option<ValueId>>,
}

/// A model while it is made.
struct Draft {
    operations: Vec<Operation>,
    estimate: Estimate,
}

impl Model {
    pub fn of(function: &Graph) -> Result<Self> {
        let mut inputs = function.ranges()?;
        let count = inputs.len();
        // A curve is one more input, which may be any of its values.
        let mut curves = Vec::new();
        for (id, _, curve) in function.curves() {
            curves.push(id);
            inputs.push(curve.values()?);
        }
        let mut draft = Draft {
            operations: vec![Operation::Input; inputs.len()],
            estimate: Estimate::on(&inputs),
        };
        let mut values: Vec<_> = ValueId::up_to(count).map(Some).collect();
        for (id, is_needed) in function.ids().zip(function.needed()).skip(count) {
            budget::check()?;
            let as_input = curves
                .iter()
                .position(|curve| *curve == id)
                .map(|place| Ok(ValueId(count + place)));
            let value = as_input
                .or_else(|| is_needed.then(|| draft.node(function, id, &values)))
                .transpose();
            values.push(value.map_err(|error| error.at(function.values[id].span))?);
        }
        Ok(Self { inputs, operations: draft.operations, ranges: draft.estimate.ranges, values })
    }

    pub fn value_of(&self, id: NodeId) -> Option<ValueId> {
        self.values[id]
    }

    /// Whether each value up to `target` goes into it, given the operands that count.
    pub fn needed_by(
        &self,
        target: ValueId,
        operands: impl Fn(ValueId, &Operation) -> Vec<ValueId>,
    ) -> Vec<bool> {
        let mut needed = vec![false; target.0 + 1];
        needed[target] = true;
        for id in ValueId::up_to(needed.len()).rev() {
            if needed[id] {
                for operand in operands(id, &self.operations[id]) {
                    needed[operand] = true;
                }
            }
        }
        needed
    }

    /// The values that go into `target` on a box, where some tests of sign have the given outcomes.
    /// It is `None` if no input has those.
    pub fn estimate(
        &self,
        target: ValueId,
        inputs: &[InputRange],
        assumptions: &[(ValueId, bool)],
    ) -> Option<Estimate> {
        let mut estimate = Estimate::on(inputs);
        let needed = self.needed_by(target, |_, operation| operation.operands());
        for id in ValueId::up_to(needed.len()).skip(inputs.len()) {
            if needed[id] {
                let assumed =
                    assumptions.iter().find(|(test, _)| *test == id).map(|(_, outcome)| *outcome);
                estimate.add(&self.operations[id], Some(&self.ranges[id]), assumed)?;
            } else {
                estimate.skip(&self.ranges[id]);
            }
        }
        Some(estimate)
    }

    /// The exact value at some inputs.
    pub fn evaluate(&self, target: ValueId, inputs: &[BigInt]) -> BigInt {
        let mut values = inputs.to_vec();
        for operation in self.operations.iter().take(target.0 + 1).skip(inputs.len()) {
            budget::charge(2, 128, 64);
            values.push(match operation {
                Operation::Input => BigInt::ZERO,
                Operation::Sum(terms, constant) => terms
                    .iter()
                    .fold(constant.clone(), |sum, (weight, id)| sum + weight * &values[*id]),
                Operation::Product(a, b) => &values[*a] * &values[*b],
                Operation::Floor(a, line) => line.at(&values[*a]),
                Operation::Negative(a) => u8::from(values[*a].is_negative()).into(),
                Operation::Select(condition, a, b) => {
                    values[if values[*condition].is_zero() { *b } else { *a }].clone()
                }
            });
        }
        values.swap_remove(target.0)
    }
}

impl Draft {
    fn push_within(&mut self, operation: Operation, known: Option<&InputRange>) -> Result<ValueId> {
        if let Some(place) = self.operations.iter().position(|earlier| *earlier == operation) {
            return Ok(ValueId(place));
        }
        self.estimate
            .add(&operation, known, None)
            .ok_or_else(|| Error::internal("a value has no range"))?;
        self.operations.push(operation);
        Ok(ValueId(self.operations.len() - 1))
    }

    fn push(&mut self, operation: Operation) -> Result<ValueId> {
        self.push_within(operation, None)
    }

    fn sum(&mut self, terms: &[(i8, ValueId)], constant: BigInt) -> Result<ValueId> {
        self.push(Operation::Sum(
            terms.iter().map(|(weight, id)| ((*weight).into(), *id)).collect(),
            constant,
        ))
    }

    fn is_below(&mut self, value: ValueId, bound: &BigInt) -> Result<ValueId> {
        let lead = if bound.is_zero() { value } else { self.sum(&[(1, value)], -bound)? };
        self.push(Operation::Negative(lead))
    }

    /// Each piece of the formula is the floor of a rational line.
    fn rounded(&mut self, operand: ValueId, formula: &Formula) -> Result<ValueId> {
        let range = &self.estimate.ranges[operand];
        let known = InputRange::spanning(
            formula.value(range.first.clone())?,
            formula.value(range.last.clone())?,
        );
        let mut value = None;
        for (part, line) in Reference::of(formula, range)?.lines {
            let own = self.push(Operation::Floor(operand, line))?;
            value = Some(match value {
                Some(earlier) => {
                    let is_before = self.is_below(operand, &part.first)?;
                    let is_last = part.last == self.estimate.ranges[operand].last;
                    self.push_within(
                        Operation::Select(is_before, earlier, own),
                        is_last.then_some(&known),
                    )?
                }
                None => own,
            });
        }
        value.ok_or_else(|| Error::internal("a formula has no piece"))
    }

    fn extreme(&mut self, [a, b]: [ValueId; 2], wants_least: bool) -> Result<ValueId> {
        let [a, b] = [a.min(b), a.max(b)];
        let [left, right] = [a, b].map(|id| &self.estimate.ranges[id]);
        let known = if wants_least { left.minima(right) } else { left.maxima(right) };
        let lead = self.sum(&[(1, a), (-1, b)], BigInt::ZERO)?;
        let is_less = self.push(Operation::Negative(lead))?;
        self.push_within(
            if wants_least {
                Operation::Select(is_less, a, b)
            } else {
                Operation::Select(is_less, b, a)
            },
            Some(&known),
        )
    }

    fn masked(&mut self, value: ValueId, mask: &BigInt) -> Result<ValueId> {
        let mut terms = Vec::new();
        for (place, weight) in mask_edges(mask) {
            terms.push((
                weight,
                self.push(Operation::Floor(
                    value,
                    Line::dyadic(BigInt::one(), BigInt::ZERO, place),
                ))?,
            ));
        }
        let known = self.estimate.ranges[value].masked(mask);
        self.push_within(Operation::Sum(terms, BigInt::ZERO), Some(&known))
    }

    fn node(
        &mut self,
        function: &Graph,
        id: NodeId,
        values: &[Option<ValueId>],
    ) -> Result<ValueId> {
        let node = function.node(id);
        let of = |id: &NodeId| values[*id].unwrap_or(ValueId(0));
        match (node, node.formula()?) {
            (Node::Sum(terms, constant), _) => {
                let terms =
                    terms.iter().map(|(weight, id)| Ok((weight.integer()?.clone(), of(id))));
                self.push(Operation::Sum(
                    terms.collect::<Result<_>>()?,
                    constant.integer()?.clone(),
                ))
            }
            (Node::Product(a, b), _) => self.push(Operation::Product(of(a), of(b))),
            (Node::Line { operand, .. }, Some(formula)) => self.rounded(of(operand), &formula),
            (Node::Remainder { operand, divisor, .. }, Some(formula)) => {
                let quotient = self.rounded(of(operand), &formula)?;
                let most: BigInt = divisor.integer()? - 1u8;
                let terms =
                    vec![(BigInt::one(), of(operand)), (-divisor.integer()?.clone(), quotient)];
                self.push_within(
                    Operation::Sum(terms, BigInt::ZERO),
                    Some(&InputRange { first: -&most, last: most }),
                )
            }
            (Node::Min(a, b), _) => self.extreme([of(a), of(b)], true),
            (Node::Max(a, b), _) => self.extreme([of(a), of(b)], false),
            (Node::Abs(a), _) => {
                let known = self.estimate.ranges[of(a)].magnitudes();
                let choice = Operation::Select(
                    self.push(Operation::Negative(of(a)))?,
                    self.sum(&[(-1, of(a))], BigInt::ZERO)?,
                    of(a),
                );
                self.push_within(choice, Some(&known))
            }
            (Node::Negative(a), _) => self.push(Operation::Negative(of(a))),
            (Node::Zero(a), _) => {
                let [under_one, under_zero] =
                    [self.is_below(of(a), &BigInt::one())?, self.is_below(of(a), &BigInt::ZERO)?];
                let zero = self.sum(&[], BigInt::ZERO)?;
                self.push(Operation::Select(under_zero, zero, under_one))
            }
            (Node::Select(condition, a, b), _) => {
                self.push(Operation::Select(of(condition), of(a), of(b)))
            }
            (Node::And(a, mask), _) => {
                let mask = self
                    .estimate
                    .constant(of(mask))
                    .ok_or_else(|| Error::internal("a mask varies"))?
                    .clone();
                self.masked(of(a), &mask)
            }
            (Node::Or(a, b), _) => {
                let mut range_of = |id: NodeId| self.estimate.ranges[of(&id)].clone();
                let common = function.possible_bits(*a, &mut range_of)?
                    & function.possible_bits(*b, &mut range_of)?;
                if let Some(bit) = common.trailing_zeros() {
                    let message = format!(
                        "`|` is for parts that share no bit, and bit {bit} may be set in both of these; mask them with `&`, or add them with `+`"
                    );
                    return Err(Error::new(ErrorKind::Syntax, message));
                }
                self.sum(&[(1, of(a)), (1, of(b))], BigInt::ZERO)
            }
            _ => Err(Error::internal("a value cannot be bounded")),
        }
    }
}
