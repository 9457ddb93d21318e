//! Verifies that fixed-point sums may stand in for a function's roundings.
//!
//! # The claim
//!
//! Each result of the new function less that of the old lies within the tolerance, and a result with
//! no such sum is the same. A program is then proved equal to the new function, as to any other.
//!
//! # The rules
//!
//! The old value is a rounding `R(L)` of a real sum, and the new one is `floor(M)` of a rational sum.
//!
//! | rule | why it is sound |
//! | --- | --- |
//! | Each term keeps to the range that the planner assumed. | `verify::bounds` proves it. |
//! | `M - L` lies in `[d, D]`. | Each coefficient is enclosed, and the sum is bounded term by term. |
//! | `R(L) - L` lies in `[r, R]`: `[-1, 0]` for `floor`, `[-1/2, 1/2]` for `round`, and so on. | That is what the rounding means. |
//! | The error lies in `floor(d - R)..=floor(D - r)`. | It is the integer `floor(M - R(L))`. |
//! | What lies between the rounding and a result keeps the error within the tolerance. | `Graph::allowances` has the argument. |
//!
//! # An example
//!
//! `(77 r + 150 g + 29 b + 128) >> 8` stands in for `round(0.299 r + 0.587 g + 0.114 b)` on bytes. There
//! `M - L` lies in `[0.04, 0.96]`, so the error lies in `floor(-0.46)..=floor(1.46)`, which is `-1..=1`.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::bounds::{Facts, Fit};
use crate::compiler::machine::fixed_point::FixedPoint;
use crate::compiler::semantics::{Approximable, Constant, Graph, NamedNode, Node, NodeId};
use crate::math::formula::Rounding;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::error::Result;
use crate::support::order;

/// The bits to which a coefficient is enclosed.
const PRECISION: u32 = 384;

/// The function with each rounding replaced by the sum that `propose` gives for it, where that sum
/// is proved to keep to the tolerance. `None` if no rounding is replaced.
pub fn approximated(
    function: &Graph,
    tolerance: &InputRange,
    propose: impl Fn(&Approximable) -> Result<Option<FixedPoint>>,
) -> Result<Option<Graph>> {
    let mut replacements = Vec::new();
    for target in function.approximable(tolerance)? {
        match propose(&target)? {
            Some(sum) if keeps_to(&target.tolerance, function, &target, &sum)? => {
                replacements.push((target, sum));
            }
            _ => {}
        }
    }
    Ok((!replacements.is_empty()).then(|| replaced(function, &replacements)))
}

fn keeps_to(
    tolerance: &InputRange,
    function: &Graph,
    target: &Approximable,
    sum: &FixedPoint,
) -> Result<bool> {
    let over_shift = |value: &BigInt| BigRational::new(value.clone(), power_of_two(sum.shift));
    let (least_offset, most_offset) = target.offset.enclosure(PRECISION)?;
    let mut low = over_shift(&sum.addend) - most_offset;
    let mut high = over_shift(&sum.addend) - least_offset;
    for (place, (coefficient, id)) in target.terms.iter().enumerate() {
        let range = &sum.assumed[place];
        if !matches!(Facts::default().establish(&function.only([*id]), *id, range)?, Fit::Always) {
            return Ok(false);
        }
        let (least, most) = coefficient.enclosure(PRECISION)?;
        let gaps = [least, most].map(|end| over_shift(&sum.weights[place]) - end);
        let mut corners = gaps.map(|gap| [&gap * &range.first, gap * &range.last]).concat();
        order::sort(&mut corners);
        low += &corners[0];
        high += &corners[3];
    }
    let halves = match target.rounding {
        Rounding::Floor => [-2, 0],
        Rounding::Ceil => [0, 2],
        Rounding::Trunc => [-2, 2],
        Rounding::Round | Rounding::RoundTiesEven => [-1, 1],
    };
    let [down, up] = halves.map(|count| BigRational::new(count.into(), 2.into()));
    Ok([low - up, high - down].iter().all(|error| tolerance.contains(&error.floor().to_integer())))
}

fn replaced(function: &Graph, replacements: &[(Approximable, FixedPoint)]) -> Graph {
    let mut values: Vec<NamedNode> = Vec::new();
    let mut new_ids: Vec<NodeId> = Vec::new();
    let known = |value: &BigInt| Constant::Known(value.into());
    for (id, value) in function.ids().zip(&function.values) {
        let node = if let Some((target, sum)) =
            replacements.iter().find(|(target, _)| target.id == id)
        {
            let terms = sum
                .weights
                .iter()
                .zip(&target.terms)
                .filter(|(weight, _)| **weight != BigInt::ZERO);
            let terms = terms.map(|(weight, (_, id))| (known(weight), new_ids[*id])).collect();
            values.push(NamedNode {
                node: Node::Sum(terms, known(&sum.addend)),
                name: None,
                span: value.span,
            });
            Node::Line {
                rounding: Rounding::Floor,
                operand: NodeId(values.len() - 1),
                slope: Constant::Known(BigRational::new(1.into(), power_of_two(sum.shift)).into()),
                offset: 0.into(),
            }
        } else {
            value.node.clone().with_operands(|id| new_ids[id])
        };
        new_ids.push(NodeId(values.len()));
        values.push(NamedNode { node, ..value.clone() });
    }
    let mut nearby = Graph { values, ..function.clone() };
    nearby.results.iter_mut().for_each(|result| result.id = new_ids[result.id]);
    nearby
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::formula::Formula;

    #[test]
    fn a_sum_is_refused_if_it_strays_or_assumes_too_short_a_range() {
        let range = |last: i32| InputRange::new(0, last).unwrap();
        let function = Graph::of_line(&"round(n * 0.3)".parse::<Formula>().unwrap(), &range(255));
        let accepts = |weight: i32, last| {
            let sum = FixedPoint {
                weights: vec![weight.into()],
                addend: 128.into(),
                shift: 8,
                assumed: vec![range(last)],
            };
            let tolerance = InputRange::new(-1, 1).unwrap();
            approximated(&function, &tolerance, |_| Ok(Some(sum.clone()))).unwrap().is_some()
        };
        assert_eq!([accepts(77, 255), accepts(79, 255), accepts(79, 10)], [true, false, false]);
    }
}
