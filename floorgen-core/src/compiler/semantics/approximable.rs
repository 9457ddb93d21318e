//! The results that a tolerance applies to: roundings, clamped or not.

use super::graph::Graph;
use super::node::{Node, NodeId};
use crate::math::formula::Rounding;
use crate::math::real::Real;
use crate::support::error::Result;

/// A rounding of a sum that only one result uses, and that through nothing but constant clamps.
pub struct Approximable {
    pub id: NodeId,
    pub rounding: Rounding,
    pub terms: Vec<(Real, NodeId)>,
    pub offset: Real,
    pub is_clamped: bool,
}

impl Graph {
    /// The roundings of which an error reaches one result, no larger, and reaches nothing else.
    pub fn approximable(&self) -> Result<Vec<Approximable>> {
        let mut found = Vec::new();
        for result in self.results.iter().filter(|_| self.table.is_none()) {
            let Some(id) = self.inside_clamps(result.id) else { continue };
            let (rounding, terms, offset) = match self.node(id) {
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
                is_clamped: id != result.id,
            });
        }
        Ok(found)
    }

    /// The value under any `min` and `max` with constants, unless one of them has another use.
    fn inside_clamps(&self, id: NodeId) -> Option<NodeId> {
        match *self.node(id) {
            _ if self.use_count(id) > 1 => None,
            Node::Min(a, b) | Node::Max(a, b) if self.as_known(b).is_some() => {
                self.inside_clamps(a)
            }
            Node::Min(a, b) | Node::Max(a, b) if self.as_known(a).is_some() => {
                self.inside_clamps(b)
            }
            _ => Some(id),
        }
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
