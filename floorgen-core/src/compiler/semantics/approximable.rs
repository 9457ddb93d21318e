//! The values that a tolerance applies to: roundings, through choices, clamps, signs and sums.

use super::curve::Curve;
use super::graph::{Graph, NamedNode};
use super::node::{Node, NodeId};
use crate::math::formula::Rounding;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::Result;

/// A rounding of a sum that may be off.
pub struct Approximable {
    pub id: NodeId,
    pub rounding: Rounding,
    pub terms: Vec<(Real, NodeId)>,
    pub offset: Real,
    pub is_clamped: bool,
    /// Bounds on its error.
    pub tolerance: InputRange,
}

impl Graph {
    /// The roundings of sums that may be off, if the results may be by `tolerance`.
    pub fn approximable(&self, tolerance: &InputRange) -> Result<Vec<Approximable>> {
        let mut found = Vec::new();
        for (id, tolerance) in self.ids().zip(self.allowances(tolerance)) {
            let is_clamp = |value: &NamedNode| match value.node {
                Node::Min(a, b) | Node::Max(a, b) => a == id || b == id,
                _ => false,
            };
            let (rounding, terms, offset) = match self.node(id) {
                _ if self.table.is_some() || tolerance == InputRange::zero() => continue,
                Node::RoundedSum { rounding, terms, offset } => {
                    let real =
                        |(weight, id): &(super::Constant, _)| Ok((weight.real()?.clone(), *id));
                    (
                        rounding,
                        terms.iter().map(real).collect::<Result<Vec<_>>>()?,
                        offset.real()?.clone(),
                    )
                }
                Node::Line { rounding, operand, slope, offset } => {
                    let (terms, offset) =
                        self.multiplied_out(*operand, slope.real()?, offset.real()?)?;
                    (rounding, terms, offset)
                }
                _ => continue,
            };
            let inner = self.needed_by(terms.iter().map(|(_, id)| *id));
            if self.rounded_sums().any(|id| inner[id]) {
                continue;
            }
            found.push(Approximable {
                id,
                rounding: *rounding,
                terms,
                offset,
                is_clamped: self.values.iter().any(is_clamp),
                tolerance,
            });
        }
        Ok(found)
    }

    /// How much a tolerance could save in each value: most in a curve, and nothing where no rounding leads to it.
    fn appetites(&self) -> Vec<u8> {
        let mut found: Vec<u8> = Vec::new();
        for value in &self.values {
            found.push(match &value.node {
                Node::Curve(..) => 3,
                Node::RoundedSum { .. } => 2,
                Node::Line { .. } => 1,
                Node::Sum(..) | Node::Select(..) | Node::Min(..) | Node::Max(..) | Node::Abs(_) => {
                    value.node.operands().iter().map(|id| found[*id]).max().unwrap_or(0)
                }
                _ => 0,
            });
        }
        found
    }

    /// The error that each value may have, so that each result keeps to `tolerance`.
    ///
    /// A choice, a minimum and a maximum move no further than their operands. A sum moves as its one term that may. An
    /// absolute value may turn an error round. A value may be off only if every one of its uses allows it.
    pub fn allowances(&self, tolerance: &InputRange) -> Vec<InputRange> {
        let appetites = self.appetites();
        let mut grants: Vec<Vec<InputRange>> = vec![Vec::new(); self.values.len()];
        self.results
            .iter()
            .filter(|result| !result.is_truth)
            .for_each(|result| grants[result.id].push(tolerance.clone()));
        let mut found = vec![InputRange::zero(); self.values.len()];
        for id in self.ids().rev() {
            let common = grants[id]
                .iter()
                .cloned()
                .reduce(|a, b| a.intersection(&b).unwrap_or_else(InputRange::zero));
            let Some(own) = common.filter(|_| grants[id].len() == self.use_count(id)) else {
                continue;
            };
            match self.node(id) {
                Node::Select(_, a, b) | Node::Min(a, b) | Node::Max(a, b) => {
                    grants[*a].push(own.clone());
                    grants[*b].push(own.clone());
                }
                Node::Abs(a) => grants[*a].extend(own.intersection(&own.mirrored())),
                Node::Sum(terms, _) => {
                    let units = terms.iter().filter(|(weight, _)| weight.is(1) || weight.is(-1));
                    if let Some((weight, term)) = units.max_by_key(|(_, term)| appetites[*term]) {
                        grants[*term].push(if weight.is(1) { own.clone() } else { own.mirrored() });
                    }
                }
                _ => {}
            }
            found[id] = own;
        }
        found
    }

    /// Each curve that a result needs, with its operand.
    pub fn curves(&self) -> impl Iterator<Item = (NodeId, NodeId, &Curve)> {
        self.ids().zip(self.needed()).filter_map(|(id, is_needed)| match self.node(id) {
            Node::Curve(operand, curve) if is_needed => Some((id, *operand, &**curve)),
            _ => None,
        })
    }

    /// The terms and the constant of `operand * slope + offset`.
    fn multiplied_out(
        &self,
        operand: NodeId,
        slope: &Real,
        offset: &Real,
    ) -> Result<(Vec<(Real, NodeId)>, Real)> {
        let Node::Sum(terms, constant) = self.node(operand) else {
            return Ok((vec![(slope.clone(), operand)], offset.clone()));
        };
        let terms = terms.iter().map(|(weight, id)| Ok((weight.real()? * slope, *id)));
        Ok((terms.collect::<Result<_>>()?, constant.real()? * slope + offset))
    }

    /// The roundings that no line can stand for.
    pub fn rounded_sums(&self) -> impl Iterator<Item = NodeId> {
        self.ids().filter(|id| matches!(self.node(*id), Node::RoundedSum { .. }))
    }

    /// The same inputs, with these values as the results.
    pub fn only(&self, ids: impl IntoIterator<Item = NodeId>) -> Self {
        let output = |id| super::Output { id, span: self.values[id].span, is_truth: false };
        Self { results: ids.into_iter().map(output).collect(), ..self.clone() }
    }
}
