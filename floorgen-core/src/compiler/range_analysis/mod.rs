//! Range analysis: bounds each value of a function, so that the planner can choose its type.
//!
//! The claim is that each value lies in its range for all inputs. Two methods give a range, and both
//! hold, so their intersection does.
//!
//! - Interval arithmetic (Moore) takes the range of an operation from the ranges of its operands. It is
//!   sound because the operands cannot leave theirs. It forgets that two operands may be related.
//! - Affine arithmetic (Comba and Stolfi), in `affine`, keeps each value as a polynomial in the inputs,
//!   give or take an interval. Terms in one input then cancel.
//!
//! For `n - 7 * floor(n / 7)` on `0..=699`, intervals give `-693..=699`. The floor's affine form is
//! `n / 7` plus something in `[-6/7, 0]`, so the whole lies in `0..=6`.
//!
//! A wrong range cannot make wrong code, since the verifier derives its own, in `verify::function`. That
//! copy is kept apart on purpose. The `const fn` solver has a third, in its module `corners`.

mod affine;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::semantics::{Graph, Node};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};
use crate::support::limits::MAX_NUMBER_BITS;
use affine::AffineForm;

/// A function, and a range that holds each of its values.
pub struct Bounded<'a> {
    pub function: &'a Graph,
    pub ranges: Vec<InputRange>,
}

impl<'a> Bounded<'a> {
    /// Bounds that see how values depend on the same inputs.
    pub fn tight(function: &'a Graph) -> Result<Self> {
        Self::new(function, true)
    }

    /// Bounds by intervals alone.
    pub fn plain(function: &'a Graph) -> Result<Self> {
        Self::new(function, false)
    }

    fn new(function: &'a Graph, is_tight: bool) -> Result<Self> {
        let inputs = function.ranges()?;
        let mut forms: Vec<_> = (0..inputs.len()).map(AffineForm::of_input).collect();
        let mut bounded = Self { function, ranges: inputs.clone() };
        for (value, is_needed) in function.values.iter().zip(function.needed()).skip(inputs.len()) {
            let node = if is_needed { &value.node } else { &Node::Input };
            let mut range = bounded.interval(node).map_err(|error| error.at(value.span))?;
            if range.bits() > MAX_NUMBER_BITS {
                let limit = format!("{MAX_NUMBER_BITS} bits");
                return Err(Error::limit("the size of this value", limit, "use shorter ranges")
                    .at(value.span));
            }
            let affine_form = if is_tight { AffineForm::of(node, &forms)? } else { None };
            if let Some(tighter) =
                affine_form.as_ref().and_then(|found| found.range(&inputs)?.intersection(&range))
            {
                range = tighter;
            }
            forms.push(affine_form.unwrap_or_else(|| AffineForm::of_range(&range)));
            bounded.ranges.push(range);
        }
        Ok(bounded)
    }

    fn interval(&self, node: &Node) -> Result<InputRange> {
        let ranges = &self.ranges;
        Ok(match (node, node.formula()?) {
            (Node::Sum(terms, constant), _) => {
                let mut sum = InputRange::single(constant.integer()?);
                for (weight, id) in terms {
                    sum = sum.plus(&ranges[*id].mapped(weight.integer()?, &BigInt::ZERO));
                }
                sum
            }
            (Node::Product(a, b), _) if a == b => {
                ranges[*a].magnitudes().times(&ranges[*a].magnitudes())
            }
            (Node::Product(a, b), _) => ranges[*a].times(&ranges[*b]),
            (Node::Line { operand, .. }, Some(formula)) => values_on(&formula, &ranges[*operand])?,
            (Node::Remainder { operand, divisor, .. }, Some(quotient)) => {
                remainders(&ranges[*operand], divisor.integer()?, &quotient)?
            }
            (Node::Min(a, b), _) => ranges[*a].minima(&ranges[*b]),
            (Node::Max(a, b), _) => ranges[*a].maxima(&ranges[*b]),
            (Node::Abs(a), _) => ranges[*a].magnitudes(),
            _ => InputRange::single(&BigInt::ZERO),
        })
    }
}

/// A rounded line is monotone, so its ends bound it.
pub fn values_on(formula: &Formula, range: &InputRange) -> Result<InputRange> {
    Ok(InputRange::spanning(
        formula.value(range.first.clone())?,
        formula.value(range.last.clone())?,
    ))
}

fn remainders(operand: &InputRange, divisor: &BigInt, quotient: &Formula) -> Result<InputRange> {
    let quotients = values_on(quotient, operand)?;
    if quotients.first == quotients.last {
        return Ok(operand.mapped(&1.into(), &-(quotients.first * divisor)));
    }
    let most: BigInt = divisor - 1u8;
    if quotient.rounding() == Rounding::Floor {
        return Ok(InputRange { first: BigInt::ZERO, last: most });
    }
    // A remainder of `%` has the sign of its operand.
    let first = if operand.first.is_negative() {
        (-&most).max(operand.first.clone())
    } else {
        BigInt::ZERO
    };
    Ok(InputRange { first, last: most.min(operand.last.clone()).max(BigInt::ZERO) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::semantics::Scope;
    use crate::compiler::syntax::{Body, Declaration, lex, split};

    fn result_range(body: &str, inputs: &str) -> String {
        let tokens = lex(inputs, 0).unwrap();
        let inputs: Vec<_> = split(&tokens, ",")
            .into_iter()
            .map(|input| Declaration::parse(input).unwrap())
            .collect();
        let function = Scope::default()
            .function(&Body::parse(&lex(body, 0).unwrap()).unwrap(), &inputs)
            .unwrap();
        Bounded::tight(&function).unwrap().ranges[function.results[0].id].to_string()
    }

    #[test]
    fn bounds_follow_shared_inputs() {
        let era = "floor((d - floor(d / 1460) + floor(d / 36524) - floor(d / 146096)) / 365)";
        assert_eq!(result_range(era, "d in 0..=146096"), "0..=400");
        assert_eq!(
            result_range("round((a * (255 - t) + b * t) / 255)", "a: u8, b: u8, t: u8"),
            "0..=255"
        );
        assert_eq!(result_range("n - 7 * floor(n / 7)", "n: i64"), "0..=6");
        assert_eq!(result_range("(n + 7) - (n + 7) % 8", "n in 0..=16"), "0..=16");
    }
}
