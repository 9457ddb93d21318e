//! Reads a rounding that is added to an integer, or taken from one, as one line.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::compiler::machine::signature::Layout;
use crate::compiler::semantics::{Graph, Node, NodeId};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::number::{half, ratio};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::Result;

/// A formula that equals the function on its range, though perhaps nowhere else. It only guides the
/// planner: the program is proved against the function as it is written.
pub fn folded_line(function: &Graph) -> Result<Option<Formula>> {
    let ([input], [result], Layout::Single, None) =
        (&function.inputs[..], &function.results[..], function.layout, function.table)
    else {
        return Ok(None);
    };
    let Node::Sum(terms, constant) = function.node(result.id) else { return Ok(None) };
    let (mut slope, mut rounded) = (Real::from(0), None);
    for (weight, id) in terms {
        match function.node(*id) {
            Node::Input => slope = weight.real()?.clone(),
            line @ Node::Line { operand: NodeId(0), .. }
                if rounded.is_none() && (weight.is(1) || weight.is(-1)) =>
            {
                rounded = line.formula()?.map(|formula| (formula, weight.is(-1)));
            }
            _ => return Ok(None),
        }
    }
    let Some((formula, is_subtracted)) = rounded else { return Ok(None) };
    let Some((own_slope, offset, is_negated)) = as_floor(&formula, &input.range()?)? else {
        return Ok(None);
    };
    // Integers pass through `floor` and `ceil`, and `-floor(v)` is `ceil(-v)`.
    let (rounding, sign) =
        if is_negated == is_subtracted { (Rounding::Floor, 1) } else { (Rounding::Ceil, -1) };
    let sign = Real::from(sign);
    let line = Formula::new(rounding, &sign * &own_slope + slope, sign * offset + constant.real()?);
    Ok(Some(line.with_input_name(function.name(NodeId(0)))))
}

/// The slope and the offset of one floor that is the formula on the range, and whether it is negated.
fn as_floor(formula: &Formula, range: &InputRange) -> Result<Option<(Real, Real, bool)>> {
    if let [piece] = &formula.pieces(range)?[..] {
        return Ok(Some((piece.slope.clone(), piece.offset.clone(), piece.negated)));
    } else if formula.rounding() != Rounding::Round {
        return Ok(None);
    }
    let (slope, offset) = (formula.slope(), formula.offset());
    // A slightly steeper line breaks each tie away from zero, and moves no other value past a tie.
    let stretch = match (slope.as_fraction(), offset.as_fraction()) {
        (Some(slope), Some(offset)) => {
            let most = slope.abs() * range.magnitudes().last + offset.abs();
            let parts: BigInt = slope.denom().lcm(offset.denom()) * (most.to_integer() + 1u8) * 4u8;
            Real::from(ratio(&parts + 1u8, parts))
        }
        // An irrational multiple of the input makes no tie.
        (None, Some(offset)) if *offset.denom() != 2.into() => Real::from(1),
        _ => return Ok(None),
    };
    Ok(Some((slope * &stretch, offset * &stretch + Real::from(half()), false)))
}
