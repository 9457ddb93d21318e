//! Plans each arm of a choice on the range that its condition leaves. Where both arms do the same work, the choice
//! moves to their operands.
//!
//! `if t < 128 { round(t * s / 255) } else { round((255 - t) * s / 255) }` becomes one product and one line, in
//! `if t < 128 { t } else { 255 - t }`. An arm that is not taken may compute anything, since no step can panic.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::tables::Rewritten;
use crate::compiler::range_analysis::Bounded;
use crate::compiler::semantics::{Constant, Graph, NamedNode, Node, NodeId};
use crate::support::error::Result;

/// The copy of each of the old values, where there is one yet.
type Copies = Vec<Option<NodeId>>;

/// `weight * id + constant`.
#[derive(Clone)]
struct Affine {
    weight: BigInt,
    id: NodeId,
    constant: BigInt,
}

struct Copier<'a> {
    old: &'a Bounded<'a>,
    new: Rewritten,
}

impl Bounded<'_> {
    /// The same function with its arms so treated, if any of them has a rounding.
    pub fn arm_by_arm(&self) -> Result<Option<Rewritten>> {
        let function = self.function;
        let arms = function.values.iter().filter(|value| matches!(value.node, Node::Select(..)));
        let in_arms = function.needed_by(arms.flat_map(|value| value.node.operands().split_off(1)));
        let has = |test: fn(&Node) -> bool| {
            function.ids().any(|id| in_arms[id] && test(function.node(id)))
        };
        let has_table =
            function.values.iter().any(|value| matches!(value.node, Node::Lookup { .. }));
        if has_table || !has(|node| matches!(node, Node::Line { .. })) {
            return Ok(None);
        }
        let count = function.inputs.len();
        let start = Graph { values: function.values[..count].to_vec(), ..function.clone() };
        let mut draft = Copier { old: self, new: Rewritten { function: start, known: Vec::new() } };
        let mut copies: Copies = function.ids().map(|id| (id.0 < count).then_some(id)).collect();
        for (place, result) in function.results.iter().enumerate() {
            let id = draft.copy(result.id, &mut copies)?;
            draft.new.function.results[place].id = id;
            draft.new.known.push((id, self.ranges[result.id].clone()));
        }
        Ok(Some(draft.new))
    }
}

impl Copier<'_> {
    fn node(&self, id: NodeId) -> &Node {
        self.old.function.node(id)
    }

    /// A value that is made so, and is called as the old value `like`.
    fn share(&mut self, node: Node, like: NodeId) -> NodeId {
        let values = &mut self.new.function.values;
        NodeId(values.iter().position(|value| value.node.is_written_as(&node)).unwrap_or_else(
            || {
                values.push(NamedNode { node, ..self.old.function.values[like].clone() });
                values.len() - 1
            },
        ))
    }

    fn copy(&mut self, id: NodeId, copies: &mut Copies) -> Result<NodeId> {
        if let Some(known) = copies[id] {
            return Ok(known);
        }
        let node = self.node(id).clone();
        let node = if let Node::Select(condition, a, b) = node {
            self.choice(condition, [a, b], copies)?
        } else {
            for operand in node.operands() {
                self.copy(operand, copies)?;
            }
            node.with_operands(|operand| copies[operand].unwrap_or(operand))
        };
        let new_id = self.share(node, id);
        copies[id] = Some(new_id);
        Ok(new_id)
    }

    fn choice(
        &mut self,
        condition: NodeId,
        arms: [NodeId; 2],
        copies: &mut Copies,
    ) -> Result<Node> {
        let test = self.copy(condition, copies)?;
        let [a, b] = [self.affine(arms[0])?, self.affine(arms[1])?];
        if a.id != b.id && self.are_one_line([a.id, b.id]) {
            let line = self.merged(test, [a.id, b.id], copies)?;
            let [a, b] = [a, b].map(|arm| self.scaled(&arm, line));
            return Ok(if a == b { Node::Min(a, a) } else { Node::Select(test, a, b) });
        }
        let mut arm = |arm: NodeId, holds: bool| {
            let mut own = copies.clone();
            let ranges = self.old.assuming(condition, holds)?.unwrap_or_default();
            for (id, range) in self.old.function.ids().zip(ranges) {
                if let Some(whole) = copies[id].filter(|_| range != self.old.ranges[id]) {
                    // The lesser of a value and itself is a copy, which can have a range of its own.
                    let values = &mut self.new.function.values;
                    values.push(NamedNode {
                        node: Node::Min(whole, whole),
                        name: None,
                        span: values[whole].span,
                    });
                    own[id] = Some(NodeId(values.len() - 1));
                    self.new.known.push((NodeId(values.len() - 1), range));
                }
            }
            self.copy(arm, &mut own)
        };
        Ok(Node::Select(test, arm(arms[0], true)?, arm(arms[1], false)?))
    }

    fn affine(&self, id: NodeId) -> Result<Affine> {
        Ok(match self.node(id) {
            Node::Sum(terms, constant) if terms.len() == 1 => Affine {
                weight: terms[0].0.integer()?.clone(),
                id: terms[0].1,
                constant: constant.integer()?.clone(),
            },
            _ => Affine { weight: BigInt::one(), id, constant: BigInt::ZERO },
        })
    }

    /// The new value `operand` with the weight and the constant of an old one.
    fn scaled(&mut self, Affine { weight, id, constant }: &Affine, operand: NodeId) -> NodeId {
        if weight.is_one() && constant.is_zero() {
            return operand;
        }
        let [weight, constant] = [weight, constant].map(|part| Constant::Known(part.into()));
        self.unnamed(Node::Sum(vec![(weight, operand)], constant), *id)
    }

    fn unnamed(&mut self, node: Node, near: NodeId) -> NodeId {
        let count = self.new.function.values.len();
        let id = self.share(node, near);
        self.new.function.values.iter_mut().skip(count).for_each(|value| value.name = None);
        id
    }

    fn are_one_line(&self, lines: [NodeId; 2]) -> bool {
        let [a, b] = lines.map(|id| self.node(id).clone().with_operands(|_| NodeId(0)));
        matches!(a, Node::Line { .. }) && a.is_written_as(&b)
    }

    /// The first of two old values if `test` holds, and else the second, with the choice as deep inside as it can be.
    fn merged(&mut self, test: NodeId, [a, b]: [NodeId; 2], copies: &mut Copies) -> Result<NodeId> {
        let node = match (self.node(a).clone(), self.node(b).clone()) {
            _ if a == b => return self.copy(a, copies),
            (first, second) if self.are_one_line([a, b]) => {
                let operand =
                    self.merged(test, [first.operands()[0], second.operands()[0]], copies)?;
                first.with_operands(|_| operand)
            }
            (Node::Product(left, right), Node::Product(x, y)) => {
                let is_crossed = left == y
                    || right == x
                    || self.affine(left)?.weight.magnitude() != self.affine(x)?.weight.magnitude();
                let [x, y] = if is_crossed { [y, x] } else { [x, y] };
                Node::Product(
                    self.merged(test, [left, x], copies)?,
                    self.merged(test, [right, y], copies)?,
                )
            }
            _ => {
                // A common factor comes out, so that equal choices are made once.
                let arms = [self.affine(a)?, self.affine(b)?];
                let factor = arms
                    .iter()
                    .fold(BigInt::ZERO, |all, arm| all.gcd(&arm.weight).gcd(&arm.constant));
                let mut reduced = |Affine { weight, id, constant }: &Affine| {
                    let operand = self.copy(*id, copies)?;
                    Ok(self.scaled(
                        &Affine { weight: weight / &factor, id: *id, constant: constant / &factor },
                        operand,
                    ))
                };
                let [first, second]: [Result<NodeId>; 2] = [reduced(&arms[0]), reduced(&arms[1])];
                let choice = self.unnamed(Node::Select(test, first?, second?), a);
                return Ok(
                    self.scaled(&Affine { weight: factor, id: a, constant: BigInt::ZERO }, choice)
                );
            }
        };
        Ok(self.unnamed(node, a))
    }
}
