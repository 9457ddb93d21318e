//! Runs a function and a program on all inputs at once.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::algebra::{Algebra, Definition, Key, PiecewiseLine};
use super::combination::Combination;
use crate::compiler::machine::program::{
    Arithmetic, Lemma, Op, Overflow, Program, Statement, Step, StepId,
};
use crate::compiler::machine::run::entry;
use crate::compiler::semantics::{Curve, Graph, Node, NodeId};
use crate::compiler::verify::bounds::Facts;
use crate::compiler::verify::line::reference::Reference;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

impl Algebra {
    /// All values of a function.
    pub fn function(&mut self, function: &Graph, facts: &Facts) -> Result<Vec<Combination>> {
        let mut values = self.inputs.clone();
        for (id, is_needed) in function.ids().zip(function.needed()).skip(values.len()) {
            budget::check()?;
            let found = if is_needed {
                self.node(function, function.node(id), &values)
            } else {
                Ok(Combination::default())
            };
            let found = found.map_err(|error| error.at(function.values[id].span))?;
            facts.about(id).filter(|_| is_needed).for_each(|range| self.note(&found, range));
            values.push(found);
        }
        Ok(values)
    }

    fn node(
        &mut self,
        function: &Graph,
        node: &Node,
        values: &[Combination],
    ) -> Result<Combination> {
        let beyond = || {
            Error::new(
                ErrorKind::Undecided,
                "the verifier cannot follow this operation on bits; use `+` and `%` in its place",
            )
        };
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
                self.remainder(&values[*operand], &formula, divisor.integer()?)?
            }
            (Node::Min(a, b), _) => self.min(&values[*a], &values[*b]),
            (Node::Max(a, b), _) => self.max(&values[*a], &values[*b]),
            (Node::Abs(a), _) => self.max(&values[*a], &values[*a].times(-1)),
            (Node::Curve(a, curve), _) => self.curve(&values[*a], curve)?,
            (Node::Negative(a), _) => self.sign_bit(&values[*a]),
            (Node::Zero(a), _) => self.is_zero(&values[*a]),
            (Node::Select(condition, a, b), _) => {
                self.select(&values[*condition], &values[*a], &values[*b])
            }
            (Node::And(a, b), _) => self.and(&values[*a], &values[*b]).ok_or_else(beyond)?,
            (Node::Or(a, b), _) => {
                let mut range_of = |id: NodeId| self.range(&values[id]);
                let common = function.possible_bits(*a, &mut range_of)?
                    & function.possible_bits(*b, &mut range_of)?;
                (common == BigInt::ZERO)
                    .then(|| values[*a].clone().plus(&values[*b], 1))
                    .ok_or_else(beyond)?
            }
            _ => return Err(beyond()),
        })
    }

    /// An unknown within the curve's values. A call of its routine on the same operand is the same unknown.
    fn curve(&mut self, operand: &Combination, curve: &Curve) -> Result<Combination> {
        if let Some(n) = operand.as_constant() {
            return Ok(curve.value(n)?.into());
        }
        let key = curve.routine.clone().map(|routine| Key::Call(operand.clone(), routine));
        let values = curve.values()?;
        let value = key
            .as_ref()
            .and_then(|key| self.recall(key))
            .unwrap_or_else(|| self.new_atom(Definition::Free, values));
        if let Some(key) = key {
            self.remember(key, value.clone());
        }
        Ok(value)
    }

    fn remainder(
        &mut self,
        value: &Combination,
        quotient: &Formula,
        divisor: &BigInt,
    ) -> Result<Combination> {
        let remainder = value.clone().plus(&self.rounded(value, quotient)?, -divisor);
        // Code may compute a remainder as a floor.
        let itself = self.piecewise(&remainder, &Line::dyadic(BigInt::one(), BigInt::ZERO, 0));
        Ok(self.known_floor(itself))
    }

    /// What a lemma says that its step is.
    fn stated(&mut self, operand: &Combination, statement: &Statement) -> Result<Combination> {
        match statement {
            Statement::Rounding(formula) => self.rounded(operand, formula),
            Statement::Divisible { quotient, divisor } => {
                let remainder = self.remainder(operand, quotient, divisor)?;
                Ok(self.is_zero(&remainder))
            }
        }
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
struct Residue {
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
    values: Vec<Residue>,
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
                _ if !is_wanted => {
                    Residue { combination: Combination::default(), is_wrapped: true }
                }
                Some(lemma) => {
                    let operand = run.exact(lemma.operand);
                    let combination = if is_shown(id, lemma, &run.algebra.range(&operand)) {
                        run.algebra.stated(&operand, &lemma.statement).ok()?
                    } else {
                        // It may be in an arm that is not taken, where any value will do.
                        run.algebra.new_atom(Definition::Free, step.word.range())
                    };
                    Residue { combination, is_wrapped: true }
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
                self.wrapped(&self.values[id].combination.clone(), &self.program.word(id).range());
            self.values[id] = Residue { combination, is_wrapped: true };
        }
        self.values[id].combination.clone()
    }

    /// The member of `window` that is congruent to the value, modulo the window's length.
    fn wrapped(&mut self, value: &Combination, window: &InputRange) -> Combination {
        let modulus = window.width() + 1u8;
        let congruent = self
            .expected
            .iter()
            .filter(|expected| value.clone().plus(expected, -1).is_multiple_of(&modulus));
        for candidate in std::iter::once(value).chain(congruent) {
            if window.includes(&self.algebra.quick_range(candidate))
                || window.includes(&self.algebra.range(candidate))
            {
                return candidate.clone();
            }
        }
        let counted = value.clone().shifted(&-&window.first);
        let range = self.algebra.range(&counted);
        let last_lap = range.last.div_floor(&modulus) * &modulus;
        if range.first >= &last_lap - &modulus {
            // The value wraps at one point, so a case for each side of it has no wrap.
            self.algebra.is_negative(&counted.clone().shifted(&-last_lap));
        }
        let laps = self.algebra.floor(&counted, &modulus);
        let wrapped = value.clone().plus(&laps, -modulus);
        self.algebra.note(&wrapped, window);
        wrapped
    }

    /// An operand of a sum or a product, right in all the bits that `step` keeps.
    fn congruent(&mut self, id: StepId, step: &Step) -> Combination {
        let will_do =
            step.overflow == Overflow::Wrap && self.program.word(id).bits() >= step.word.bits();
        if will_do { self.values[id].combination.clone() } else { self.exact(id) }
    }

    fn step(&mut self, step: &Step) -> Option<Residue> {
        let mut combination = self.operation(step)?;
        let word = step.word;
        if self.algebra.expands_all_products {
            self.note_interval(step, &combination);
        }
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
        Some(Residue { combination, is_wrapped: may_panic })
    }

    /// Once products are multiplied out, the terms of a sum do not show that it is small. Its operands do.
    fn note_interval(&mut self, step: &Step, result: &Combination) {
        if step.op.operands().any(|id| !self.values[id].is_wrapped) {
            return;
        }
        let mut range = |id: StepId| self.algebra.range(&self.values[id].combination);
        let interval = match step.op {
            Op::Binary(Arithmetic::Add, a, b) => range(a).plus(&range(b)),
            Op::ShiftRight(a, bits) => {
                let InputRange { first, last } = range(a);
                InputRange { first: first >> bits, last: last >> bits }
            }
            _ => return,
        };
        self.algebra.note(result, &interval);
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
                let value = if self.program.word(*a).bits() >= *bits {
                    self.values[*a].combination.clone()
                } else {
                    self.exact(*a)
                };
                self.wrapped(&value, &InputRange::of_bits(*bits))
            }
            Op::Select(condition, a, b) => {
                let condition = self.exact(*condition);
                let [a, b] = [a, b].map(|arm| self.congruent(*arm, step));
                self.algebra
                    .is_truth(&condition)
                    .then(|| self.algebra.select(&condition, &a, &b))?
            }
            op => {
                let operands: Vec<_> = op.operands().map(|id| self.exact(id)).collect();
                let count = operands.last()?.as_constant().and_then(|count| {
                    u64::try_from(count.mod_floor(&step.word.bits().into())).ok()
                });
                match (op, operands.last()?.as_constant()) {
                    (Op::ShiftLeftBy(..), _) => operands[0].times(power_of_two(count?)),
                    (Op::ShiftRightBy(..), _) => {
                        self.algebra.floor(&operands[0], &power_of_two(count?))
                    }
                    (Op::DivideBy(..), Some(divisor)) if *divisor == BigInt::ZERO => {
                        Combination::default()
                    }
                    (Op::DivideBy(a, _), Some(divisor)) => self.nonlinear(
                        &Op::Divide(*a, divisor.clone()),
                        &operands[0],
                        &operands[0],
                    )?,
                    _ => self.nonlinear(op, &operands[0], operands.last()?)?,
                }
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
            Op::Or(..) => algebra.or(a, b)?,
            Op::And(..) => algebra.and(a, b)?,
            Op::Less(..) => algebra.sign_bit(&a.clone().plus(b, -1)),
            Op::Equal(..) => algebra.is_zero(&a.clone().plus(b, -1)),
            Op::Not(_) => a.times(-1).shifted(&BigInt::one()),
            Op::Fault(..) => a.times(-1),
            Op::Call(_, routine) => match a.as_constant() {
                Some(n) => routine.program.run(n).result.into(),
                None => algebra.recall(&Key::Call(a.clone(), routine.clone()))?,
            },
            Op::Lookup(_, entries) => entry(entries, a.as_constant()?).clone().into(),
            Op::Hint(_, line) => {
                let piecewise = algebra.piecewise(a, line);
                algebra.known_floor(piecewise);
                Combination::default()
            }
            _ => return None,
        })
    }
}
