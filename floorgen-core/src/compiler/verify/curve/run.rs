//! Runs a program of one input on a whole stretch of inputs, in Taylor models.

use num_traits::ToPrimitive;

use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::compiler::machine::run::entry;
use crate::math::curve::{Model, ONE};

/// The inputs of the stretch do not all take the same way. It may name the first that takes another.
pub struct Undecided(pub Option<i128>);

struct Run {
    values: Vec<Model>,
}

/// The program's result on a stretch on which no step panics.
pub fn result(program: &Program, first: i128, last: i128) -> Result<Model, Undecided> {
    let mut run = Run { values: vec![Model::variable(first, last)] };
    for step in &program.steps()[1..] {
        let value = run.operation(step).and_then(|exact| in_word(&exact, step));
        run.values.push(value.ok_or_else(|| Undecided(run.threshold(step)))?);
    }
    Ok(run.values[program.results()[0]])
}

/// The one value of a model, if it has only one.
pub fn constant(model: &Model) -> Option<i128> {
    let [least, most] = model.integer_bounds();
    (least == most).then_some(least)
}

/// `floor(value / 2^count)`, if it is the same for all inputs.
fn high_bits(value: &Model, count: u32) -> Option<i128> {
    let [least, most] = value.integer_bounds().map(|end| end >> count.min(i128::BITS - 1));
    (least == most).then_some(least)
}

fn low_bits(value: &Model, count: u32) -> Option<Model> {
    value.plus(-1, &Model::integer(high_bits(value, count)?)?.doubled(count)?)
}

fn shifted_right(value: &Model, count: u32) -> Option<Model> {
    if let Some(only) = high_bits(value, count) {
        return Model::integer(only);
    }
    // A floor drops from 0 to `1 - 2^-count`.
    let dropped = (ONE - ONE.checked_shr(count).unwrap_or(0) + 1) / 2;
    value.halved(count).plus(-1, &Model::around(dropped, dropped))
}

/// A step's value, if all of its exact values wrap around equally often.
fn in_word(exact: &Model, step: &Step) -> Option<Model> {
    let bits = u32::try_from(step.word.bits()).ok()?;
    let [least, most] = exact.integer_bounds();
    let fits = |end: i128| {
        let top = end >> (bits - u32::from(step.word.is_signed())).min(i128::BITS - 1);
        top == 0 || (top == -1 && step.word.is_signed())
    };
    if fits(least) && fits(most) {
        return Some(*exact);
    }
    (step.overflow == Overflow::Wrap).then_some(())?;
    let start = Model::integer(step.word.min().to_i128()?)?;
    low_bits(&exact.plus(-1, &start)?, bits)?.plus(1, &start)
}

impl Run {
    fn constant(&self, id: StepId) -> Option<i128> {
        constant(&self.values[id])
    }

    /// Whether `a < b`, if that is the same for all inputs.
    fn is_less(a: &Model, b: &Model) -> Option<bool> {
        let [least, most] = a.plus(-1, b)?.integer_bounds();
        ((least < 0) == (most < 0)).then_some(most < 0)
    }

    /// The input at which a comparison of the input with a constant changes.
    fn threshold(&self, step: &Step) -> Option<i128> {
        match step.op {
            Op::Less(a, b) if self.values[a] == self.values[0] => self.constant(b),
            _ => None,
        }
    }

    fn operation(&self, Step { op, word, .. }: &Step) -> Option<Model> {
        let of = |id: StepId| &self.values[id];
        let truth = |holds: bool| Model::integer(holds.into());
        let count = |count: u64| u32::try_from(count).ok();
        let count_in =
            |id: StepId| u32::try_from(self.constant(id)?.rem_euclid(word.bits().into())).ok();
        match *op {
            Op::Constant(ref value) => Model::integer(value.to_i128()?),
            Op::Cast(a) => Some(*of(a)),
            Op::Binary(Arithmetic::Add, a, b) => of(a).plus(1, of(b)),
            Op::Binary(Arithmetic::Subtract, a, b) => of(a).plus(-1, of(b)),
            Op::Binary(Arithmetic::Multiply, a, b) => of(a).times(of(b)),
            Op::ShiftLeft(a, bits) => of(a).doubled(count(bits)?),
            Op::ShiftLeftBy(a, bits) => of(a).doubled(count_in(bits)?),
            Op::ShiftRight(a, bits) => shifted_right(of(a), count(bits)?),
            Op::ShiftRightBy(a, bits) => shifted_right(of(a), count_in(bits)?),
            Op::LowBits(a, bits) => low_bits(of(a), count(bits)?),
            Op::Below(a, ref bound) => {
                truth(Self::is_less(of(a), &Model::integer(bound.to_i128()?)?)?)
            }
            Op::Less(a, b) => truth(Self::is_less(of(a), of(b))?),
            Op::Min(a, b) | Op::Max(a, b) => {
                Some(*of(if Self::is_less(of(a), of(b))? == matches!(op, Op::Min(..)) {
                    a
                } else {
                    b
                }))
            }
            Op::Select(condition, a, b) => {
                Some(*of(if self.constant(condition)? == 0 { b } else { a }))
            }
            Op::Lookup(index, ref entries) => {
                Model::integer(entry(entries, &self.constant(index)?.into()).to_i128()?)
            }
            _ => None,
        }
    }
}
