//! Decides a bound by running the function on few values: on one period, or on a cut.
//!
//! A *cut* is a set of values through which alone the target depends on the inputs. In a calendar the
//! day of the 400-year era is one: it has 146,097 values, however many days there are.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::estimate::Estimate;
use super::model::Model;
use super::operation::{Operation, ValueId};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::order;

/// A step of an input that adds a constant to a value.
pub struct Period {
    pub length: BigInt,
    /// Whether that constant is other than zero.
    pub drifts: bool,
}

/// A period of `target` in an input, on the estimate's box.
pub fn period(
    model: &Model,
    estimate: &Estimate,
    target: ValueId,
    input: ValueId,
) -> Option<Period> {
    let live = model.needed_by(target, |id, operation| estimate.live_operands(id, operation));
    let mut length = BigInt::one();
    // What each value gains for each unit of the input, over a whole period.
    let mut rates: Vec<BigRational> = Vec::new();
    for id in ValueId::up_to(live.len()) {
        let operands = estimate.live_operands(id, &model.operations[id]);
        let rate = match &model.operations[id] {
            _ if id == input => BigRational::one(),
            _ if !live[id] || operands.iter().all(|operand| rates[*operand].is_zero()) => {
                BigRational::zero()
            }
            Operation::Sum(terms, _) => {
                terms.iter().map(|(weight, term)| &rates[*term] * weight).sum()
            }
            Operation::Floor(operand, floor) => {
                &rates[*operand] * &floor.slope / &floor.denominator
            }
            Operation::Select(..) if operands.len() == 1 => rates[operands[0]].clone(),
            &Operation::Select(condition, a, b)
                if rates[condition].is_zero() && rates[a] == rates[b] =>
            {
                rates[a].clone()
            }
            _ => return None,
        };
        length = length.lcm(rate.denom());
        rates.push(rate);
    }
    Some(Period { length, drifts: !rates[target].is_zero() })
}

/// An operation on machine integers.
enum Instruction {
    Sum(Box<[(i128, usize)]>, i128),
    Product(usize, usize),
    Floor { operand: usize, slope: i128, offset: i128, denominator: i128 },
    Negative(usize),
    Select(usize, usize, usize),
    Copy(usize),
}

/// A cut, and the instructions that lead from it to the target.
pub struct Run {
    cut: Vec<ValueId>,
    /// The number of instructions that all of its combinations take.
    pub work: u64,
    target: ValueId,
    /// Each with the place of its result.
    instructions: Vec<(usize, Instruction)>,
}

/// The deepest cut that takes at most `limit` instructions in all. The deeper, the fewer false combinations.
pub fn deepest_run(model: &Model, estimate: &Estimate, target: ValueId, limit: u64) -> Option<Run> {
    let mut cut = vec![target];
    let mut inner = Vec::new();
    let mut best = None;
    while let Some(last) = cut.last().copied().filter(|last| last.0 >= model.inputs.len()) {
        cut.pop();
        inner.push(last);
        cut.extend(
            estimate
                .live_operands(last, &model.operations[last])
                .into_iter()
                .filter(|id| estimate.constant(*id).is_none()),
        );
        order::sort(&mut cut);
        cut.dedup();
        let combinations: BigInt =
            cut.iter().map(|id| estimate.ranges[*id].width() + 1u8).product();
        if let Some(work) = (combinations * inner.len()).to_u64().filter(|work| *work <= limit) {
            best = Some((cut.clone(), inner.len(), work));
        }
    }
    let (cut, count, work) = best?;
    let instructions = inner[..count]
        .iter()
        .rev()
        .map(|id| Some((id.0, instruction(estimate, *id, &model.operations[*id])?)));
    Some(Run { cut, work, target, instructions: instructions.collect::<Option<_>>()? })
}

fn instruction(estimate: &Estimate, id: ValueId, operation: &Operation) -> Option<Instruction> {
    Some(match (operation, &estimate.live_operands(id, operation)[..]) {
        (Operation::Select(..), [arm]) => Instruction::Copy(arm.0),
        (Operation::Select(condition, a, b), _) => Instruction::Select(condition.0, a.0, b.0),
        (Operation::Sum(terms, constant), _) => {
            let terms = terms.iter().map(|(weight, id)| Some((weight.to_i128()?, id.0)));
            Instruction::Sum(terms.collect::<Option<_>>()?, constant.to_i128()?)
        }
        (Operation::Product(a, b), _) => Instruction::Product(a.0, b.0),
        (Operation::Floor(operand, line), _) => Instruction::Floor {
            operand: operand.0,
            slope: line.slope.to_i128()?,
            offset: line.offset.to_i128()?,
            denominator: line.denominator.to_i128()?,
        },
        (Operation::Negative(a), _) => Instruction::Negative(a.0),
        (Operation::Input, _) => return None,
    })
}

/// What a run found.
pub enum Outcome {
    Fits,
    /// The target is outside its range here. Values of the cut that are no inputs have been left out.
    Suspect(Vec<BigInt>),
    /// A value passed 128 bits.
    Overflow,
}

impl Run {
    pub fn check(&self, model: &Model, estimate: &Estimate, wanted: &InputRange) -> Outcome {
        budget::charge(self.work / 8, 0, 0);
        self.first_outside(model, estimate, wanted).unwrap_or(Outcome::Overflow)
    }

    fn first_outside(
        &self,
        model: &Model,
        estimate: &Estimate,
        wanted: &InputRange,
    ) -> Option<Outcome> {
        let saturated = |end: &BigInt| {
            end.to_i128().unwrap_or(if *end < BigInt::ZERO { i128::MIN } else { i128::MAX })
        };
        let [least, most] = [&wanted.first, &wanted.last].map(saturated);
        let mut values: Vec<i128> =
            estimate.ranges.iter().map(|range| saturated(&range.first)).collect();
        let is_read = |id: &ValueId| {
            self.instructions.iter().any(|(own, _)| model.operations[*own].operands().contains(id))
        };
        for id in ValueId::up_to(values.len()).filter(is_read) {
            estimate.constant(id).map_or(Some(0), BigInt::to_i128)?;
        }
        let ends = |id: &ValueId| {
            Some((
                id.0,
                estimate.ranges[*id].first.to_i128()?,
                estimate.ranges[*id].last.to_i128()?,
            ))
        };
        let cut: Vec<_> = self.cut.iter().map(ends).collect::<Option<_>>()?;
        loop {
            execute(&self.instructions, &mut values)?;
            let value = values[self.target];
            if value < least || value > most {
                let input = |id: ValueId| {
                    if self.cut.contains(&id) {
                        values[id].into()
                    } else {
                        estimate.ranges[id].first.clone()
                    }
                };
                return Some(Outcome::Suspect(
                    ValueId::up_to(model.inputs.len()).map(input).collect(),
                ));
            }
            let Some(carry) = cut.iter().position(|(place, _, last)| values[*place] < *last) else {
                return Some(Outcome::Fits);
            };
            values[cut[carry].0] += 1;
            for (place, first, _) in &cut[..carry] {
                values[*place] = *first;
            }
        }
    }
}

/// A macro runs without optimisation, where patterns on slices are several times as fast as iterators.
fn execute(mut instructions: &[(usize, Instruction)], values: &mut [i128]) -> Option<()> {
    while let [(place, instruction), rest @ ..] = instructions {
        values[*place] = match *instruction {
            Instruction::Sum(ref terms, mut sum) => {
                let mut terms = &**terms;
                while let [(weight, term), rest @ ..] = terms {
                    sum = sum.checked_add(values[*term].checked_mul(*weight)?)?;
                    terms = rest;
                }
                sum
            }
            Instruction::Product(a, b) => values[a].checked_mul(values[b])?,
            Instruction::Floor { operand, slope, offset, denominator } => {
                values[operand].checked_mul(slope)?.checked_add(offset)?.div_euclid(denominator)
            }
            Instruction::Negative(a) => i128::from(values[a] < 0),
            Instruction::Select(condition, a, b) => {
                values[if values[condition] == 0 { b } else { a }]
            }
            Instruction::Copy(a) => values[a],
        };
        instructions = rest;
    }
    Some(())
}
