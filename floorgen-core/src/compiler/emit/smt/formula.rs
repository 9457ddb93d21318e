//! The formula's side of a query, written from the definition of each operation.
//!
//! Every rounding is monotone. So with an irrational coefficient, its value is some integer between
//! the roundings of two rational sums: one with each coefficient at the bound that gives less, and one
//! with each at the bound that gives more. That is sound at any precision. The precision of a line
//! is raised until the two agree at every input, so that `sat` always shows a real fault.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::term::{Script, Term};
use crate::compiler::semantics::{Graph, Node};
use crate::math::formula::{Formula, Piece, Rounding};
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, Result};
use crate::support::limits::MAX_NUMBER_BITS;

/// The bits of a sum's coefficients beyond those of its terms. Such a sum has a tolerance, which the
/// code keeps with more room than this.
const GUARD_BITS: u64 = 64;

/// The function's exact results.
pub fn results(script: &mut Script, function: &Graph, inputs: &[Term]) -> Result<Vec<Term>> {
    let mut values = inputs.to_vec();
    for (value, is_needed) in function.values.iter().zip(function.needed()).skip(inputs.len()) {
        let term = match function.table {
            _ if !is_needed => Term::constant(0),
            Some(input) if value.node.is_tabulated() => {
                let index = &inputs[input];
                let entries = (0..=usize::try_from(index.range.width()).unwrap_or(0))
                    .map(|place| term(script, &value.node.entry(place), &values));
                let entries = entries.collect::<Result<Vec<_>>>()?;
                script.entry(index, &index.range.first, &entries)
            }
            _ => term(script, &value.node, &values)?,
        };
        if term.range.bits() > MAX_NUMBER_BITS {
            let limit = format!("{MAX_NUMBER_BITS} bits");
            return Err(Error::limit(
                "the size of a value in the query",
                limit,
                "split the function",
            ));
        }
        values.push(term);
    }
    Ok(function.results.iter().map(|result| values[result.id].clone()).collect())
}

fn term(script: &mut Script, node: &Node, values: &[Term]) -> Result<Term> {
    Ok(match *node {
        Node::Sum(ref terms, ref constant) => {
            let terms =
                terms.iter().map(|(weight, id)| Ok((weight.integer()?.clone(), &values[*id])));
            script.sum(&terms.collect::<Result<Vec<_>>>()?, constant.integer()?.clone())
        }
        Node::Product(a, b) => script.product(&values[a], &values[b]),
        Node::Line { rounding, operand, ref slope, ref offset } => {
            let formula = Formula::new(rounding, slope.real()?.clone(), offset.real()?.clone());
            line(script, &formula, &values[operand])?
        }
        Node::RoundedSum { rounding, ref terms, ref offset } => {
            let bits = terms.iter().map(|(_, id)| values[*id].range.bits()).max().unwrap_or(0)
                + GUARD_BITS;
            let terms = terms
                .iter()
                .map(|(weight, id)| Ok((Bounds::new(weight.real()?, bits)?, values[*id].clone())));
            let mut terms = terms.collect::<Result<Vec<_>>>()?;
            terms.push((Bounds::new(offset.real()?, bits)?, Term::constant(1)));
            rounded_sum(script, rounding, &terms)
        }
        Node::Remainder { rounding, operand, ref divisor } => {
            let divisor = divisor.integer()?;
            let quotient = rounded(script, rounding, &values[operand], divisor);
            let mut remainder = script.plus(&values[operand], -divisor, &quotient);
            let bound = InputRange::spanning(1 - divisor, divisor - 1);
            remainder.range = remainder.range.intersection(&bound).unwrap_or(bound);
            remainder
        }
        Node::Min(a, b) => script.min(&values[a], &values[b]),
        Node::Max(a, b) => script.max(&values[a], &values[b]),
        Node::Abs(a) => script.abs(&values[a]),
        Node::Negative(a) => script.truth(&format!("(< {} 0)", values[a])),
        Node::Zero(a) => script.truth(&format!("(= {} 0)", values[a])),
        Node::Select(condition, a, b) => {
            script.choice(&format!("(= {} 0)", values[condition]), &values[b], &values[a])
        }
        Node::And(a, b) => script.and(&values[a], &values[b]),
        Node::Or(a, b) => script.or(&values[a], &values[b]),
        Node::Input | Node::Lookup { .. } | Node::Curve(..) => {
            return Err(Error::internal("a planned value reached the formula's side of a query"));
        }
    })
}

/// `rounding(numerator / denominator)`, for a positive denominator.
fn rounded(
    script: &mut Script,
    rounding: Rounding,
    numerator: &Term,
    denominator: &BigInt,
) -> Term {
    if denominator.is_one() {
        return numerator.clone();
    }
    let mut floor = |factor: u8, addend: BigInt| {
        let raised = script.mapped(numerator, factor, addend);
        script.quotient(&raised, &(denominator * factor))
    };
    let [if_negative, otherwise] = match rounding {
        Rounding::Floor => return floor(1, 0.into()),
        Rounding::Ceil => return floor(1, denominator - 1),
        Rounding::Trunc => [floor(1, denominator - 1), floor(1, 0.into())],
        Rounding::Round | Rounding::RoundTiesEven => {
            [floor(2, denominator - 1), floor(2, denominator.clone())]
        }
    };
    if rounding == Rounding::RoundTiesEven {
        // The two differ only at a tie, which the first rounds down and the second up.
        return script.choice(&format!("(= (mod {otherwise} 2) 0)"), &otherwise, &if_negative);
    }
    if script.relies_on(numerator, &InputRange::of_bits(numerator.range.bits())) {
        return otherwise;
    }
    script.choice(&format!("(< {numerator} 0)"), &if_negative, &otherwise)
}

/// A number and two fractions around it, which are the same if it is rational.
struct Bounds {
    number: Real,
    ends: [BigRational; 2],
}

impl Bounds {
    fn new(number: &Real, bits: u64) -> Result<Self> {
        let ends = if let Some(value) = number.as_rational() {
            [value.clone(), value]
        } else {
            let found = number.enclose(bits)?;
            [found.low, found.high].map(|end| BigRational::new(end, power_of_two(bits)))
        };
        Ok(Self { number: number.clone(), ends })
    }

    /// The numerators of the ends over a common multiple of their denominators.
    fn over(&self, denominator: &BigInt) -> [BigInt; 2] {
        [0, 1].map(|side| self.ends[side].numer() * denominator / self.ends[side].denom())
    }
}

fn common_denominator<'a>(all: impl IntoIterator<Item = &'a Bounds>) -> BigInt {
    let ends = all.into_iter().flat_map(|bounds| &bounds.ends);
    ends.fold(BigInt::one(), |common, end| common.lcm(end.denom()))
}

fn rounded_sum(script: &mut Script, rounding: Rounding, terms: &[(Bounds, Term)]) -> Term {
    let denominator = common_denominator(terms.iter().map(|(bounds, _)| bounds));
    let mut sides = [Vec::new(), Vec::new()];
    let mut is_exact = true;
    for (bounds, term) in terms {
        let [low, high] = bounds.over(&denominator).map(|weight| script.mapped(term, weight, 0));
        let [least, most] = &bounds.ends;
        if least != most {
            is_exact = false;
            script.line(format_args!("; Taken on trust: {least} <= {} <= {most}", bounds.number));
        }
        let is_negative = format!("(< {term} 0)");
        sides[0].push(script.choice(&is_negative, &high, &low));
        sides[1].push(script.choice(&is_negative, &low, &high));
    }
    let [low, high] = sides.map(|parts| {
        let sum = script.sum(&parts.iter().map(|part| (1.into(), part)).collect::<Vec<_>>(), 0);
        rounded(script, rounding, &sum, &denominator)
    });
    if is_exact { low } else { script.between(&low, &high) }
}

/// No bounds decide an input at which a line meets a rounding's edge exactly. An irrational slope has
/// at most one, the pivot, and the line is written as `(n - pivot) * slope + offset`, with a rational offset.
fn line(script: &mut Script, formula: &Formula, operand: &Term) -> Result<Term> {
    let is_to_nearest = matches!(formula.rounding(), Rounding::Round | Rounding::RoundTiesEven);
    let edges_per_unit = if is_to_nearest { 2u8 } else { 1 };
    let (mut pivot, mut offset) = (BigInt::ZERO, formula.offset().clone());
    let mut bits = 2 * operand.range.bits() + 4;
    let limit = bits + formula.slope().precision_limit().max(offset.precision_limit());
    loop {
        let parts = [Bounds::new(formula.slope(), bits)?, Bounds::new(&offset, bits)?];
        let range = operand.range.mapped(&1.into(), &-&pivot);
        let Some(step) = first_undecided(&parts, &range, edges_per_unit) else {
            let [slope, offset] = parts;
            let terms = [(slope, script.mapped(operand, 1, -pivot)), (offset, Term::constant(1))];
            return Ok(rounded_sum(script, formula.rounding(), &terms));
        };
        let n = &pivot + step;
        match (formula.unrounded(&n) * Real::from(2)).as_whole() {
            Some(halves) if offset.as_fraction().is_none() => {
                (pivot, offset) = (n, BigRational::new(halves, 2.into()).into());
            }
            _ if bits > limit => return Err(Piece::undecided(formula.input_name(), &n)),
            _ => bits += bits / 4,
        }
    }
}

/// An input at which an edge of the rounding lies between the bounds of a line, or on just one.
fn first_undecided(parts: &[Bounds; 2], range: &InputRange, edges_per_unit: u8) -> Option<BigInt> {
    if parts.iter().all(|bounds| bounds.ends[0] == bounds.ends[1]) {
        return None;
    }
    let denominator = common_denominator(parts);
    let [slopes, offsets] = [0, 1].map(|part| parts[part].over(&(&denominator * edges_per_unit)));
    let (negative, rest) = range.split_before(&BigInt::ZERO);
    [(negative, [1, 0]), (rest, [0, 1])].into_iter().find_map(|(range, slope_of)| {
        let range = range?;
        // Their floors, and then their ceilings.
        [BigInt::ZERO, &denominator - 1].into_iter().find_map(|raise| {
            let [low, high] = [0, 1].map(|side| Line {
                slope: slopes[slope_of[side]].clone(),
                offset: &offsets[side] + &raise,
                denominator: denominator.clone(),
            });
            low.first_difference_in(&high, &range)
        })
    })
}
