//! Clamps the operand of a line in the place of its value. The line is then on a shorter range,
//! which may fit a narrower word.

use num_bigint::BigInt;

use super::tables::Rewritten;
use crate::compiler::range_analysis::Bounded;
use crate::compiler::semantics::{Graph, NamedNode, Node, NodeId};
use crate::math::formula::Formula;
use crate::math::integer::number::last_passing;
use crate::math::integer::range::InputRange;
use crate::support::error::Result;

/// The lesser or the greater of a value and a constant.
struct Clamp {
    is_upper: bool,
    limit: BigInt,
}

impl Clamp {
    /// The clamp of the operand that does to a line what this one does, if the line meets the limit.
    fn before(&self, line: &Formula, range: &InputRange) -> Result<Option<Self>> {
        let is_inside = |n: &BigInt| -> Result<bool> {
            let value = line.value(n.clone())?;
            Ok(if self.is_upper { value < self.limit } else { value > self.limit })
        };
        let is_upper = is_inside(&range.first)?;
        if is_upper == is_inside(&range.last)? {
            return Ok(None);
        }
        let last_alike =
            last_passing(&range.first, &range.last, |n| is_inside(n).map(|own| own == is_upper))?;
        let limit = last_alike + u8::from(is_upper);
        Ok((line.value(limit.clone())? == self.limit).then_some(Self { is_upper, limit }))
    }
}

/// A function while it is copied.
struct Draft {
    function: Graph,
    /// A range for each of its values, which a clamp may have left too wide.
    ranges: Vec<InputRange>,
}

impl Draft {
    fn push(&mut self, value: NamedNode, range: &InputRange) -> NodeId {
        self.function.values.push(value);
        self.ranges.push(range.clone());
        NodeId(self.ranges.len() - 1)
    }

    /// The line `id` on a clamped operand, if that is the line with `clamp` after it.
    fn clamped_line(&mut self, id: NodeId, clamp: &Clamp) -> Result<Option<Node>> {
        let NamedNode { node, span, .. } = self.function.values[id].clone();
        let (Node::Line { operand, .. }, Some(formula)) = (&node, node.formula()?) else {
            return Ok(None);
        };
        let range = self.ranges[*operand].clone();
        let Some(early) = clamp.before(&formula, &range)? else { return Ok(None) };
        let unnamed = |node| NamedNode { node, name: None, span };
        let constant = Node::constant(&early.limit);
        let limit = self.push(unnamed(constant), &InputRange::single(&early.limit));
        let extreme = if early.is_upper { Node::Min } else { Node::Max };
        let clamped = self.push(unnamed(extreme(*operand, limit)), &range);
        Ok(Some(node.with_operands(|_| clamped)))
    }
}

impl Bounded<'_> {
    /// The same function with its clamps moved before their lines, if any can be.
    pub fn with_early_clamps(&self) -> Result<Option<Rewritten>> {
        let function = Graph { values: Vec::new(), ..self.function.clone() };
        let mut draft = Draft { function, ranges: Vec::new() };
        let mut new_ids = Vec::new();
        for (value, range) in self.function.values.iter().zip(&self.ranges) {
            let moved = match self.as_clamp(&value.node) {
                Some((id, clamp)) => draft.clamped_line(new_ids[id], &clamp)?,
                None => None,
            };
            let node = moved.unwrap_or_else(|| value.node.clone().with_operands(|id| new_ids[id]));
            new_ids.push(
                draft.push(NamedNode { node, name: value.name.clone(), span: value.span }, range),
            );
        }
        draft.function.results.iter_mut().for_each(|result| result.id = new_ids[result.id]);
        let known = draft
            .function
            .results
            .iter()
            .map(|result| (result.id, draft.ranges[result.id].clone()))
            .collect();
        Ok((draft.ranges.len() > self.ranges.len())
            .then_some(Rewritten { function: draft.function, known }))
    }

    fn as_clamp(&self, node: &Node) -> Option<(NodeId, Clamp)> {
        let (Node::Min(a, b) | Node::Max(a, b)) = *node else { return None };
        let is_constant = |id: NodeId| self.ranges[id].first == self.ranges[id].last;
        let (id, limit) = [(a, b), (b, a)].into_iter().find(|(_, limit)| is_constant(*limit))?;
        let is_upper = matches!(node, Node::Min(..));
        Some((id, Clamp { is_upper, limit: self.ranges[limit].first.clone() }))
    }
}
