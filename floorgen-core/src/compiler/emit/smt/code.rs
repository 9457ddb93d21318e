//! The program's side of a query: machine words as integers modulo `2^w`.

use num_bigint::BigInt;

use super::term::{Script, Term, numeral};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};

struct Writer<'a> {
    script: &'a mut Script,
    program: &'a Program,
    values: Vec<Term>,
    /// Each step before it wraps around.
    unwrapped: Vec<Term>,
}

/// The program's results.
pub fn results(script: &mut Script, program: &Program, inputs: &[Term]) -> Result<Vec<Term>> {
    let mut writer =
        Writer { script, program, values: inputs.to_vec(), unwrapped: inputs.to_vec() };
    for (id, step) in program.entries().skip(inputs.len()) {
        let exact = writer.exact(id)?;
        let script = &mut *writer.script;
        let value = match step.overflow {
            Overflow::Wrap => script.wrapped(&exact, &step.word.range()),
            Overflow::Saturate => {
                let capped = script.min(&exact, &Term::constant(step.word.max()));
                script.max(&capped, &Term::constant(step.word.min()))
            }
            Overflow::Panic | Overflow::PanicIf(_) => return Err(not_planned()),
        };
        writer.unwrapped.push(if step.overflow == Overflow::Wrap { exact } else { value.clone() });
        writer.values.push(value);
    }
    Ok(program.results().into_iter().map(|id| writer.values[id].clone()).collect())
}

fn not_planned() -> Error {
    Error::internal("a division or a step that may panic reached the SMT-LIB printer")
}

impl Writer<'_> {
    /// An operand of a sum, a product or a cast. If that step wraps to a word that is no wider, the
    /// operand need not wrap first, and the solver has one quotient to find for a whole chain.
    fn congruent(&self, operand: StepId, user: StepId) -> Term {
        let step = &self.program.steps()[user];
        let may_wait = step.overflow == Overflow::Wrap
            && step.word.bits() <= self.program.word(operand).bits();
        if may_wait { &self.unwrapped[operand] } else { &self.values[operand] }.clone()
    }

    /// A step's value before it is fitted to its word, or one that wraps to the same.
    fn exact(&mut self, id: StepId) -> Result<Term> {
        let word = self.program.word(id);
        if let Some((value, count)) = self.program.as_rotation(id) {
            let value = &self.values[value];
            let high = self.script.quotient(value, &power_of_two(count));
            let low = self.script.wrapped(value, &InputRange::of_bits(count));
            return Ok(self.script.plus(&high, power_of_two(word.bits() - count), &low));
        }
        let op = self.program.op(id);
        let loose: Vec<_> = op.operands().map(|operand| self.congruent(operand, id)).collect();
        let (script, values) = (&mut *self.script, &self.values);
        Ok(match *op {
            Op::Constant(ref value) => Term::constant(value.clone()),
            Op::Hint(..) => Term::constant(0),
            Op::Cast(_) => loose[0].clone(),
            Op::Binary(Arithmetic::Add, ..) => script.plus(&loose[0], 1, &loose[1]),
            Op::Binary(Arithmetic::Subtract, ..) => script.plus(&loose[0], -1, &loose[1]),
            Op::Binary(Arithmetic::Multiply, ..) => {
                let is_linear = loose.iter().any(|factor| factor.known().is_some());
                let strict: Vec<_> = op.operands().map(|operand| values[operand].clone()).collect();
                let factors = if is_linear { loose } else { strict };
                script.product(&factors[0], &factors[1])
            }
            Op::ShiftLeft(_, bits) => script.mapped(&loose[0], power_of_two(bits), 0),
            Op::ShiftRight(a, bits) => script.quotient(&values[a], &power_of_two(bits)),
            Op::LowBits(a, bits) => script.wrapped(&values[a], &InputRange::of_bits(bits)),
            Op::Below(a, ref bound) => {
                script.truth(&format!("(< {} {})", values[a], numeral(bound)))
            }
            Op::Less(a, b) => script.truth(&format!("(< {} {})", values[a], values[b])),
            Op::Equal(a, b) => script.truth(&format!("(= {} {})", values[a], values[b])),
            Op::Not(a) => script.mapped(&values[a], -1, 1),
            Op::Min(a, b) => script.min(&values[a], &values[b]),
            Op::Max(a, b) => script.max(&values[a], &values[b]),
            Op::Abs(a) => script.abs(&values[a]),
            Op::Or(a, b) => script.or(&values[a], &values[b]),
            Op::And(a, b) => {
                // A mask of all ones is -1 before it wraps to an unsigned word.
                let is_mask = |term: &Term| InputRange::of_bits(1).mirrored().includes(&term.range);
                let pick = |loose: &Term, id: StepId| {
                    if is_mask(loose) { loose } else { &values[id] }.clone()
                };
                script.and(&pick(&loose[0], a), &pick(&loose[1], b))
            }
            Op::Select(condition, a, b) => {
                script.choice(&format!("(= {} 0)", values[condition]), &values[b], &values[a])
            }
            Op::Lookup(index, ref entries) => {
                let entries: Vec<_> = entries.iter().cloned().map(Term::constant).collect();
                script.entry(&values[index], &BigInt::ZERO, &entries)
            }
            Op::ShiftLeftBy(a, count) => {
                by_count(script, &values[count], word, |script, factor| {
                    script.mapped(&values[a], factor, 0)
                })
            }
            Op::ShiftRightBy(a, count) => {
                by_count(script, &values[count], word, |script, divisor| {
                    script.quotient(&values[a], &divisor)
                })
            }
            Op::Input
            | Op::Divide(..)
            | Op::DivideEuclid(..)
            | Op::DivideBy(..)
            | Op::Call(..)
            | Op::Fault(..) => {
                return Err(not_planned());
            }
        })
    }
}

/// A shift by a variable, as a choice among shifts by constants. `shift` takes the power of two.
fn by_count(
    script: &mut Script,
    count: &Term,
    word: Word,
    shift: impl Fn(&mut Script, BigInt) -> Term,
) -> Term {
    let count =
        script.wrapped(count, &InputRange { first: 0.into(), last: (word.bits() - 1).into() });
    script.relies_on(&count, &count.range);
    let counts = (0..word.bits()).filter(|bits| count.range.contains(&(*bits).into()));
    let shifted: Vec<_> = counts.map(|bits| shift(script, power_of_two(bits))).collect();
    script.entry(&count, &count.range.first, &shifted)
}
