//! Runs a function and a program on all inputs at once.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::algebra::{Algebra, PiecewiseLine};
use super::combination::Combination;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Lemma, Op, Overflow, Program, Step, StepId};
use crate::compiler::semantics::{Graph, Node};
use crate::compiler::verify::line::reference::Reference;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

impl Algebra {
    /// All values of a function.
    pub fn function(&mut self, function: &Graph) -> Result<Vec<Combination>> {
        let mut values = self.inputs.clone();
        for (value, is_needed) in function.values.iter().zip(function.needed()).skip(values.len()) {
            budget::check()?;
            let found = if is_needed {
                self.node(&value.node, &values)
            } else {
                Ok(Combination::default())
            };
            values.push(found.map_err(|error| error.at(value.span))?);
        }
        Ok(values)
    }

    fn node(&mut self, node: &Node, values: &[Combination]) -> Result<Combination> {
        Ok(match (node, node.formula()?) {
            (Node::Sum(terms, constant), _) => {
                let mut sum = Combination::from(constant.integer()?.clone());
                let mut range = InputRange::single(constant.integer()?);
                for (weight, id) in terms {
                    sum = sum.plus(&values[*id], weight.integer()?.clone());
                    range = range
                        .plus(&self.range(&values[*id]).mapped(weight.integer()?, &BigInt::ZERO));
                }
                self.note(&sum, &range);
                sum
            }
            (Node::Product(a, b), _) => self.product(&values[*a], &values[*b]),
            (Node::Line { operand, .. }, Some(formula)) => {
                self.rounded(&values[*operand], &formula)?
            }
            (Node::Remainder { operand, divisor, .. }, Some(formula)) => {
                let quotient = self.rounded(&values[*operand], &formula)?;
                let remainder = values[*operand].clone().plus(&quotient, -divisor.integer()?);
                // Code may compute a remainder as a floor.
                let itself =
                    self.piecewise(&remainder, &Line::dyadic(BigInt::one(), BigInt::ZERO, 0));
                self.known_floor(itself)
            }
            (Node::Min(a, b), _) => self.min(&values[*a], &values[*b]),
            (Node::Max(a, b), _) => self.max(&values[*a], &values[*b]),
            (Node::Abs(a), _) => self.max(&values[*a], &values[*a].times(-1)),
            _ => Combination::default(),
        })
    }

    fn rounded(&mut self, value: &Combination, formula: &Formula) -> Result<Combination> {
        let (scale, variable) = value.variable();
        let pieces =
            Reference::of(&formula.along(&scale, &value.constant), &self.range(&variable))?.lines;
        Ok(self.known_floor(PiecewiseLine { variable, pieces }))
    }
}

/// A step's value. Sums and products need it only modulo the width of its word, so wrapping waits
/// until something else needs it.
#[derive(Clone)]
struct Value {
    combination: Combination,
    is_wrapped: bool,
}

/// Whether the lemma of a step holds while its operand lies in a range.
pub type LemmaCheck<'a> = &'a dyn Fn(StepId, &Lemma, &InputRange) -> bool;

/// The steps to run. Those that only lead to a step with a lemma are left to the lemma's check.
fn wanted(program: &Program) -> Vec<bool> {
    let is_wanted = |step: &Step| {
        matches!(step.op, Op::Hint(..))
            || !matches!(step.overflow, Overflow::Wrap | Overflow::Saturate)
    };
    let mut wanted: Vec<_> = program.steps().iter().map(is_wanted).collect();
    program.results().iter().for_each(|id| wanted[*id] = true);
    for (id, step) in program.entries().rev() {
        let condition =
            if let Overflow::PanicIf(condition) = step.overflow { Some(condition) } else { None };
        let operands = step.lemmas.last().map_or_else(
            || step.op.operands().chain(condition).collect::<Vec<_>>(),
            |lemma| vec![lemma.operand],
        );
        for operand in operands {
            wanted[operand] |= wanted[id];
        }
    }
    wanted
}

/// A program on its way. `None` from a method means that a step may panic, or is beyond the algebra.
pub struct Simulation<'a> {
    algebra: &'a mut Algebra,
    program: &'a Program,
    /// The function's values, which the program's are likely to be.
    expected: &'a [Combination],
    values: Vec<Value>,
}

impl<'a> Simulation<'a> {
    pub fn results(
        algebra: &'a mut Algebra,
        program: &'a Program,
        expected: &'a [Combination],
        is_shown: LemmaCheck,
    ) -> Option<Vec<Combination>> {
        let mut run = Self { algebra, program, expected, values: Vec::new() };
        for ((id, step), is_wanted) in program.entries().zip(wanted(program)) {
            budget::check().ok()?;
            let value = match step.lemmas.last() {
                _ if !is_wanted => Value { combination: Combination::default(), is_wrapped: true },
                Some(lemma) => {
                    let operand = run.exact(lemma.operand);
                    is_shown(id, lemma, &run.algebra.range(&operand)).then_some(())?;
                    Value {
                        combination: run.algebra.rounded(&operand, &lemma.formula).ok()?,
                        is_wrapped: true,
                    }
                }
                None => run.step(step)?,
            };
            run.values.push(value);
        }
        Some(program.results().iter().map(|id| run.exact(*id)).collect::<Vec<_>>())
    }

    fn exact(&mut self, id: StepId) -> Combination {
        if !self.values[id].is_wrapped {
            let combination =
                self.wrapped(&self.values[id].combination.clone(), self.program.word(id));
            self.values[id] = Value { combination, is_wrapped: true };
        }
        self.values[id].combination.clone()
    }

    fn wrapped(&mut self, value: &Combination, word: Word) -> Combination {
        let modulus = power_of_two(word.bits);
        let congruent = self
            .expected
            .iter()
            .filter(|expected| value.clone().plus(expected, -1).is_multiple_of(&modulus));
        for candidate in std::iter::once(value).chain(congruent) {
            if word.holds_all(&self.algebra.quick_range(candidate))
                || word.holds_all(&self.algebra.range(candidate))
            {
                return candidate.clone();
            }
        }
        let laps = self.algebra.floor(&value.clone().shifted(&-word.min()), &modulus);
        let wrapped = value.clone().plus(&laps, -modulus);
        self.algebra.note(&wrapped, &word.range());
        wrapped
    }

    /// An operand of a sum or a product, right in all the bits that `step` keeps.
    fn congruent(&mut self, id: StepId, step: &Step) -> Combination {
        let will_do =
            step.overflow == Overflow::Wrap && self.program.word(id).bits >= step.word.bits;
        if will_do { self.values[id].combination.clone() } else { self.exact(id) }
    }

    fn step(&mut self, step: &Step) -> Option<Value> {
        let mut combination = self.operation(step)?;
        let word = step.word;
        let may_panic = match step.overflow {
            Overflow::Wrap => false,
            Overflow::Panic => true,
            Overflow::PanicIf(condition) => self.exact(condition) != Combination::default(),
            Overflow::Saturate => {
                let raised = self.algebra.max(&combination, &word.min().into());
                combination = self.algebra.min(&raised, &word.max().into());
                false
            }
        };
        if may_panic && !word.holds_all(&self.algebra.range(&combination)) {
            return None;
        }
        Some(Value { combination, is_wrapped: may_panic })
    }

    fn operation(&mut self, step: &Step) -> Option<Combination> {
        Some(match &step.op {
            Op::Input => self.algebra.inputs[self.values.len()].clone(),
            Op::Constant(value) => value.clone().into(),
            Op::Cast(a) => self.congruent(*a, step),
            Op::ShiftLeft(a, bits) => self.congruent(*a, step).times(power_of_two(*bits)),
            Op::Binary(operator, a, b) => {
                let (a, b) = (self.congruent(*a, step), self.congruent(*b, step));
                match operator {
                    Arithmetic::Add => a.plus(&b, 1),
                    Arithmetic::Subtract => a.plus(&b, -1),
                    Arithmetic::Multiply => self.algebra.product(&a, &b),
                }
            }
            Op::LowBits(a, bits) => {
                let value = if self.program.word(*a).bits >= *bits {
                    self.values[*a].combination.clone()
                } else {
                    self.exact(*a)
                };
                self.wrapped(&value, Word::unsigned(*bits))
            }
            op => {
                let operands: Vec<_> = op.operands().map(|id| self.exact(id)).collect();
                self.nonlinear(op, &operands[0], operands.last()?)?
            }
        })
    }

    fn nonlinear(&mut self, op: &Op, a: &Combination, b: &Combination) -> Option<Combination> {
        let algebra = &mut *self.algebra;
        Some(match op {
            Op::ShiftRight(_, bits) => algebra.floor(a, &power_of_two(*bits)),
            Op::DivideEuclid(_, divisor) => {
                algebra.floor(a, &divisor.abs()).times(divisor.signum())
            }
            Op::Divide(_, divisor) => {
                let sign = if !algebra.range(a).last.is_positive() || algebra.is_negative(a)? {
                    -1
                } else {
                    1
                };
                algebra.floor(&a.times(sign), &divisor.abs()).times(divisor.signum() * sign)
            }
            Op::Below(_, bound) => algebra.sign_bit(&a.clone().shifted(&-bound)),
            Op::Min(..) => algebra.min(a, b),
            Op::Max(..) => algebra.max(a, b),
            Op::Abs(_) => algebra.max(a, &a.times(-1)),
            Op::Or(..) => {
                let are_disjoint = |(high, low): (&Combination, &Combination)| {
                    let low = algebra.range(low);
                    !low.first.is_negative() && high.is_multiple_of(&power_of_two(low.last.bits()))
                };
                [(a, b), (b, a)].into_iter().any(are_disjoint).then(|| a.clone().plus(b, 1))?
            }
            Op::Hint(_, line) => {
                let piecewise = algebra.piecewise(a, line);
                algebra.known_floor(piecewise);
                Combination::default()
            }
            _ => return None,
        })
    }
}
