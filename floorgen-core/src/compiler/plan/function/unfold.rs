//! Sees a rounding as a line in an earlier value, so that it need not wait for its operand.

use num_bigint::BigInt;
use num_traits::One;

use crate::compiler::plan::candidates::segment::DigitalSegment;
use crate::compiler::range_analysis::Bounded;
use crate::compiler::semantics::{Graph, Node, NodeId};
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::ratio;
use crate::math::integer::range::corners;
use crate::support::error::Result;
use crate::support::order;

/// A rounded line in one of a function's values.
#[derive(Clone)]
pub struct Quotient {
    pub operand: NodeId,
    pub formula: Formula,
    /// Whether an inner rounding has gone into it.
    pub is_flattened: bool,
}

impl Bounded<'_> {
    /// The formula as one rational line on the operand's range, if it is one.
    pub fn exact_line(&self, quotient: &Quotient) -> Result<Option<Line>> {
        let pieces = quotient.formula.pieces(&self.ranges[quotient.operand])?;
        Ok(if let [only] = &pieces[..] { only.exact_line() } else { None })
    }

    /// The rounding of a node, or the quotient of its remainder, with any `a * v + b` inside it
    /// taken into the line. With `flattens`, `floor(floor(v / a) / b)` becomes `floor(v / (a b))`.
    pub fn unfolded(&self, id: NodeId, flattens: bool) -> Result<Option<Quotient>> {
        let node = self.function.node(id);
        let Some(formula) = node.formula()? else { return Ok(None) };
        let mut quotient = Quotient { operand: node.operands()[0], formula, is_flattened: false };
        while let Some(inner) = self.one_step_in(&quotient, flattens)? {
            quotient = inner;
        }
        Ok(Some(quotient))
    }

    fn one_step_in(&self, outer: &Quotient, flattens: bool) -> Result<Option<Quotient>> {
        match self.function.node(outer.operand) {
            Node::Sum(terms, constant) if terms.len() == 1 => {
                let formula = outer.formula.along(terms[0].0.integer()?, constant.integer()?);
                Ok(Some(Quotient { operand: terms[0].1, formula, ..*outer }))
            }
            node @ Node::Line { operand, .. } if flattens => {
                let Some(formula) = node.formula()? else { return Ok(None) };
                let inner = Quotient { operand: *operand, formula, is_flattened: true };
                let lines = self.exact_line(outer)?.zip(self.exact_line(&inner)?);
                let formula = lines.and_then(|(outer, inner)| composed(&outer, &inner));
                Ok(formula.map(|formula| Quotient { formula, ..inner }))
            }
            _ => Ok(None),
        }
    }
}

/// Inputs that are worth running: the corners, and the critical inputs of the lines in an input.
pub fn critical_points(function: &Graph) -> Result<Vec<Vec<BigInt>>> {
    const MAX_POINTS: usize = 24;
    let ranges = function.ranges()?;
    let mut points: Vec<_> = corners(&ranges).collect::<Vec<_>>();
    let bounded = Bounded { function, ranges };
    for (id, _) in function
        .ids()
        .zip(function.needed())
        .filter(|(_, is_needed)| *is_needed && function.table.is_none())
    {
        let in_input =
            bounded.unfolded(id, false)?.filter(|line| line.operand.0 < function.inputs.len());
        let Some(Quotient { operand, formula, .. }) =
            in_input.filter(|_| points.len() < MAX_POINTS)
        else {
            continue;
        };
        for n in DigitalSegment::new(&formula, &bounded.ranges[operand])?.critical.inputs() {
            let mut point = points[0].clone();
            point[operand] = n;
            points.push(point);
        }
    }
    order::sort(&mut points);
    points.dedup();
    Ok(points)
}

/// `outer(inner(v))` as one floor, if the outer line only divides.
fn composed(outer: &Line, inner: &Line) -> Option<Formula> {
    (outer.slope.magnitude().is_one() && !outer.denominator.is_one()).then(|| {
        let inner = if outer.slope.is_one() { inner.clone() } else { inner.negated() };
        let denominator = &inner.denominator * &outer.denominator;
        let offset = inner.offset + &outer.offset * &inner.denominator;
        Formula::floor(
            ratio(inner.slope, denominator.clone()).into(),
            ratio(offset, denominator).into(),
        )
    })
}
