//! Range analysis: bounds each value of a function, so that the planner can choose its type.
//!
//! The claim is that each value lies in its range for all inputs. Two methods give a range, and both
//! hold, so their intersection does.
//!
//! - Interval arithmetic (Moore) takes the range of an operation from the ranges of its operands. It is
//!   sound because the operands cannot leave theirs. It forgets that two operands may be related.
//! - Affine arithmetic (Comba and Stolfi), in `affine`, keeps each value as a polynomial in the inputs
//!   and in what roundings drop. Terms in one variable then cancel.
//!
//! A choice is one of its arms, so each arm is bounded again with what its condition implies.
//!
//! For `n - 7 * floor(n / 7)` on `0..=699`, intervals give `-693..=699`. The floor's affine form is
//! `n / 7` plus something in `[-6/7, 0]`, so the whole lies in `0..=6`.
//!
//! A wrong range cannot make wrong code, since the verifier derives its own, in `verify::bounds`. That
//! copy is kept apart on purpose. The `const fn` solver has a third, in its module `corners`.

mod affine;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::compiler::semantics::{Graph, Node, NodeId, Sign};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, Result};
use crate::support::limits::MAX_NUMBER_BITS;
use affine::AffineForm;

/// A function, and a range that holds each of its values.
pub struct Bounded<'a> {
    pub function: &'a Graph,
    pub ranges: Vec<InputRange>,
}

/// How much the analysis sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Intervals alone.
    Plain,
    /// Also how values depend on each other.
    Tight,
}

impl<'a> Bounded<'a> {
    /// `known` has ranges that are known to hold some of the values.
    pub fn new(
        function: &'a Graph,
        precision: Precision,
        known: &[(NodeId, InputRange)],
    ) -> Result<Self> {
        let ranges = function.ranges()?;
        let mut variables = 0;
        let mut forms: Vec<_> = ranges
            .iter()
            .map(|range| AffineForm::of_range(range).with_variable(&mut variables))
            .collect();
        let mut bounded = Self { function, ranges };
        for (id, is_needed) in function.ids().zip(function.needed()).skip(forms.len()) {
            let span = function.values[id].span;
            let node = if is_needed { function.node(id) } else { &Node::Input };
            let mut range = interval(node, &bounded.ranges).map_err(|error| error.at(span))?;
            if range.bits() > MAX_NUMBER_BITS {
                let limit = format!("{MAX_NUMBER_BITS} bits");
                return Err(
                    Error::limit("the size of this value", limit, "use shorter ranges").at(span)
                );
            }
            let is_tight = precision == Precision::Tight && range.first != range.last;
            let form = if is_tight { AffineForm::of(node, &forms)? } else { None };
            let by_arms = match *node {
                Node::Select(condition, a, b) if is_tight => {
                    let arms = [
                        bounded.of_arm(a, condition, true, &forms)?,
                        bounded.of_arm(b, condition, false, &forms)?,
                    ];
                    arms.into_iter().flatten().reduce(|a, b| a.hull(&b))
                }
                _ => None,
            };
            let given = known.iter().filter(|(own, _)| *own == id).map(|(_, range)| range.clone());
            for tighter in given.chain(by_arms).chain(form.as_ref().and_then(AffineForm::range)) {
                range = range.intersection(&tighter).unwrap_or(range);
            }
            forms.push(
                form.unwrap_or_else(|| AffineForm::of_range(&range)).with_variable(&mut variables),
            );
            bounded.ranges.push(range);
        }
        Ok(bounded)
    }

    /// The ranges where a condition has this outcome, unless it never has. Only the values that it tests are cut.
    pub fn assuming(&self, condition: NodeId, holds: bool) -> Result<Option<Vec<InputRange>>> {
        let mut ranges = self.ranges.clone();
        for (id, sign) in &self.function.implied(condition, holds) {
            let Some(range) = with_sign(&ranges[*id], *sign) else { return Ok(None) };
            if let Node::Sum(terms, constant) = self.function.node(*id) {
                if let [(weight, base)] = &terms[..] {
                    let weight = weight.integer()?;
                    let multiples =
                        range.mapped(&weight.signum(), &(-constant.integer()? * weight.signum()));
                    let Some(own) = multiples
                        .divided_inwards(&weight.abs())
                        .and_then(|own| own.intersection(&ranges[*base]))
                    else {
                        return Ok(None);
                    };
                    ranges[*base] = own;
                }
            }
            ranges[*id] = range;
        }
        Ok(Some(ranges))
    }

    /// The range of an arm where its condition has this outcome, unless it never has.
    fn of_arm(
        &self,
        arm: NodeId,
        condition: NodeId,
        holds: bool,
        forms: &[AffineForm],
    ) -> Result<Option<InputRange>> {
        let Some(mut ranges) = self.assuming(condition, holds)? else { return Ok(None) };
        let implied = self.function.implied(condition, holds);
        let needed = self.function.needed_by([arm]);
        for id in NodeId::up_to(arm.0 + 1).skip(self.function.inputs.len()).filter(|id| needed[*id])
        {
            let mut found = vec![interval(self.function.node(id), &ranges)?];
            // A sum may be the tested value, or its negative, and little else.
            for (tested, _) in
                implied.iter().filter(|_| self.function.node(id).operands().len() > 1)
            {
                for sign in [1, -1].map(BigInt::from) {
                    let mut rest = forms[id].clone();
                    rest.add(&forms[*tested], &(-&sign).into());
                    found.extend(
                        rest.range()
                            .map(|rest| rest.plus(&ranges[*tested].mapped(&sign, &BigInt::ZERO))),
                    );
                }
            }
            let Some(range) =
                found.iter().try_fold(ranges[id].clone(), |range, other| range.intersection(other))
            else {
                return Ok(None);
            };
            ranges[id] = range;
        }
        Ok(Some(ranges.swap_remove(arm.0)))
    }
}

/// The least range that holds the members with this sign, if there are any.
fn with_sign(range: &InputRange, sign: Sign) -> Option<InputRange> {
    match sign {
        Sign::Negative => range.split_before(&BigInt::ZERO).0,
        Sign::NotNegative => range.split_before(&BigInt::ZERO).1,
        Sign::Zero => range.intersection(&InputRange::zero()),
        Sign::NotZero => InputRange::between(
            &range.first + u8::from(range.first.is_zero()),
            &range.last - u8::from(range.last.is_zero()),
        ),
    }
}

/// The range of a test that holds for one sign and fails for the other.
fn outcomes(range: &InputRange, [holds, fails]: [Sign; 2]) -> InputRange {
    let is_possible = |sign| with_sign(range, sign).is_some();
    InputRange::spanning(u8::from(!is_possible(fails)).into(), u8::from(is_possible(holds)).into())
}

fn interval(node: &Node, ranges: &[InputRange]) -> Result<InputRange> {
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
        (Node::RoundedSum { rounding, terms, offset }, _) => {
            let [mut least, mut most] = [offset.real()?.clone(), offset.real()?.clone()];
            for (weight, id) in terms {
                let (weight, InputRange { first, last }) = (weight.real()?, &ranges[*id]);
                let [low, high] =
                    if weight.floor()?.is_negative() { [last, first] } else { [first, last] };
                least = least + weight * Real::from(low);
                most = most + weight * Real::from(high);
            }
            InputRange::spanning(rounding.apply(&least)?, rounding.apply(&most)?)
        }
        (Node::Remainder { operand, divisor, .. }, Some(quotient)) => {
            remainders(&ranges[*operand], divisor.integer()?, &quotient)?
        }
        (Node::Min(a, b), _) => ranges[*a].minima(&ranges[*b]),
        (Node::Max(a, b), _) => ranges[*a].maxima(&ranges[*b]),
        (Node::Curve(_, curve), _) => curve.values()?,
        (Node::Abs(a), _) => ranges[*a].magnitudes(),
        (Node::Negative(a), _) => outcomes(&ranges[*a], [Sign::Negative, Sign::NotNegative]),
        (Node::Zero(a), _) => outcomes(&ranges[*a], [Sign::Zero, Sign::NotZero]),
        (Node::Select(condition, a, _), _) if !ranges[*condition].first.is_zero() => {
            ranges[*a].clone()
        }
        (Node::Select(condition, _, b), _) if ranges[*condition].last.is_zero() => {
            ranges[*b].clone()
        }
        (Node::Select(_, a, b), _) => ranges[*a].hull(&ranges[*b]),
        (Node::And(a, mask), _) if ranges[*mask].first == ranges[*mask].last => match &ranges[*a] {
            InputRange { first, last } if first == last => {
                InputRange::single(&(first & &ranges[*mask].first))
            }
            range => range.masked(&ranges[*mask].first),
        },
        (Node::And(a, mask), _) => {
            ranges[*a].masked(&ranges[*mask].first).hull(&ranges[*a].masked(&ranges[*mask].last))
        }
        (Node::Or(a, b), _) => ranges[*a].plus(&ranges[*b]),
        (Node::Lookup { entries, .. }, _) => entries
            .iter()
            .map(InputRange::single)
            .reduce(|a, b| a.hull(&b))
            .unwrap_or_else(InputRange::zero),
        _ => InputRange::zero(),
    })
}

/// The ranges of a function's values at each entry of its table. Without a table there is one entry.
pub fn ranges_by_entry(
    function: &Graph,
    known: &[(NodeId, InputRange)],
) -> Result<Vec<Vec<InputRange>>> {
    function
        .entries()?
        .map(|entry| Ok(Bounded::new(&entry, Precision::Tight, known)?.ranges))
        .collect()
}

/// The range of a value over all entries.
pub fn hull_of(by_entry: &[Vec<InputRange>], id: NodeId) -> InputRange {
    by_entry.iter().fold(by_entry[0][id].clone(), |hull, ranges| hull.hull(&ranges[id]))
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
        Bounded::new(&function, Precision::Tight, &[]).unwrap().ranges[function.results[0].id]
            .to_string()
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
        assert_eq!(result_range("if m < 3 { m + 9 } else { m - 3 }", "m in 1..=12"), "0..=11");
        assert_eq!(result_range("if a > b { a - b } else { b - a }", "a: u8, b: u8"), "0..=255");
    }
}
