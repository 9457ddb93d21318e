//! Runs a program on a whole range at once, or says where to cut the range so that it can.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::form::Form;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::line::Line;
use crate::math::integer::number::{last_passing, mask_edges, power_of_two};
use crate::math::integer::range::InputRange;

/// Why a program has no single description on a range.
#[derive(Debug)]
pub enum Stuck {
    /// It has a simpler one on the inputs before this one, of which there are some.
    CutBefore(BigInt),
    /// It panics at the first input.
    Panics,
    /// It is beyond what forms can say.
    Opaque,
}

/// A program on a range.
pub enum Behaviour {
    Line(Line),
    /// `outer(inner(n))`, where `inner` has the slope `1 / d`: it counts blocks of `d` inputs.
    Blocks {
        inner: Line,
        outer: Line,
    },
}

/// A form, and bounds on its values that need not be tight.
#[derive(Clone)]
struct BoundedForm {
    form: Form,
    low: BigInt,
    high: BigInt,
}

impl BoundedForm {
    fn constant(value: BigInt) -> Self {
        Self { low: value.clone(), high: value.clone(), form: Form::constant(value) }
    }

    fn variable(direction: i8, range: &InputRange) -> Self {
        let InputRange { first, last } =
            if direction < 0 { range.mirrored() } else { range.clone() };
        Self { form: Form::multiple_of_input(direction, range), low: first, high: last }
    }

    /// `self + factor * other`.
    fn plus(self, other: &Self, factor: &BigInt) -> Self {
        let (least, most) = if factor.is_negative() {
            (&other.high, &other.low)
        } else {
            (&other.low, &other.high)
        };
        Self {
            form: self.form.plus(&other.form, factor),
            low: self.low + least * factor,
            high: self.high + most * factor,
        }
    }

    fn times(&self, factor: &BigInt) -> Self {
        Self::constant(BigInt::ZERO).plus(self, factor)
    }
}

/// Where a value lies all along a range, against an interval.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Under,
    Inside,
    Over,
}

struct Run<'a> {
    range: &'a InputRange,
    /// `None` for a step that the run may not use.
    values: Vec<Option<BoundedForm>>,
}

impl Run<'_> {
    fn get(&self, id: StepId) -> Result<&BoundedForm, Stuck> {
        self.values[id].as_ref().ok_or(Stuck::Opaque)
    }

    fn cut(&self, form: &Form) -> Stuck {
        form.first_bend(self.range).map_or(Stuck::Opaque, Stuck::CutBefore)
    }

    fn divided(&self, value: &BoundedForm, divisor: &BigInt) -> Result<BoundedForm, Stuck> {
        let (low, high) = (value.low.div_floor(divisor), value.high.div_floor(divisor));
        if low == high {
            return Ok(BoundedForm::constant(low));
        }
        let form = value.form.divided(divisor, self.range).ok_or_else(|| self.cut(&value.form))?;
        Ok(form
            .as_constant()
            .cloned()
            .map_or(BoundedForm { form, low, high }, BoundedForm::constant))
    }

    /// The value brought into `least..least + 2^bits` by wrapping around.
    fn wrapped(&self, value: BoundedForm, least: &BigInt, bits: u64) -> Result<BoundedForm, Stuck> {
        let modulus = power_of_two(bits);
        let laps = self.divided(
            &value.clone().plus(&BoundedForm::constant(least.clone()), &(-1).into()),
            &modulus,
        )?;
        let BoundedForm { form, low, high } = value.plus(&laps, &-&modulus);
        Ok(BoundedForm { form, low: low.max(least.clone()), high: high.min(least + modulus - 1u8) })
    }

    /// Makes the bounds of a monotone value tight.
    fn tighten(&self, value: &mut BoundedForm) -> bool {
        let monotone = value.form.is_monotone();
        if monotone {
            let (a, b) = (value.form.at(&self.range.first), value.form.at(&self.range.last));
            (value.low, value.high) = if a <= b { (a, b) } else { (b, a) };
        }
        monotone
    }

    fn position(
        &self,
        value: &mut BoundedForm,
        locate: impl Fn(&BigInt) -> Position,
    ) -> Result<Position, Stuck> {
        if locate(&value.low) != locate(&value.high) && !self.tighten(value) {
            return Err(self.cut(&value.form));
        }
        if locate(&value.low) == locate(&value.high) {
            return Ok(locate(&value.low));
        }
        let start = locate(&value.form.at(&self.range.first));
        let stays = |n: &BigInt| Ok(locate(&value.form.at(n)) == start);
        Err(Stuck::CutBefore(last_passing(&self.range.first, &self.range.last, stays)? + 1u8))
    }

    fn is_below(&self, id: StepId, bound: &BigInt) -> Result<bool, Stuck> {
        let locate = |value: &BigInt| if value < bound { Position::Under } else { Position::Over };
        Ok(self.position(&mut self.get(id)?.clone(), locate)? == Position::Under)
    }

    fn is_less(&self, a: StepId, b: StepId) -> Result<bool, Stuck> {
        let mut lead = self.get(a)?.clone().plus(self.get(b)?, &(-1).into());
        let locate =
            |lead: &BigInt| if lead.is_negative() { Position::Under } else { Position::Over };
        Ok(self.position(&mut lead, locate)? == Position::Under)
    }

    /// `a & b`. Each edge of a constant mask adds or takes away the bits from there up.
    fn masked(&self, a: &BoundedForm, b: &BoundedForm) -> Result<BoundedForm, Stuck> {
        let (value, mask) = self.with_constant(a, b)?;
        let mut sum = BoundedForm::constant(BigInt::ZERO);
        for (place, weight) in mask_edges(mask) {
            sum = sum.plus(&self.divided(value, &power_of_two(place))?, &weight);
        }
        let bounds = InputRange { first: value.low.clone(), last: value.high.clone() }.masked(mask);
        Ok(BoundedForm { low: sum.low.max(bounds.first), high: sum.high.min(bounds.last), ..sum })
    }

    /// Two operands of which one is a constant, with that one last.
    fn with_constant<'a>(
        &self,
        a: &'a BoundedForm,
        b: &'a BoundedForm,
    ) -> Result<(&'a BoundedForm, &'a BigInt), Stuck> {
        match (a.form.as_constant(), b.form.as_constant()) {
            (_, Some(constant)) => Ok((a, constant)),
            (Some(constant), _) => Ok((b, constant)),
            _ => Err(a
                .form
                .first_bend(self.range)
                .max(b.form.first_bend(self.range))
                .map_or(Stuck::Opaque, Stuck::CutBefore)),
        }
    }

    fn exact(&self, op: &Op) -> Result<BoundedForm, Stuck> {
        Ok(match op {
            Op::Hint(..) => BoundedForm::constant(BigInt::ZERO),
            Op::Abs(a) => {
                self.get(*a)?.times(&if self.is_below(*a, &BigInt::ZERO)? { -1 } else { 1 }.into())
            }
            Op::Min(a, b) | Op::Max(a, b) => {
                let is_less = self.is_less(*a, *b)?;
                self.get(if is_less == matches!(op, Op::Min(..)) { *a } else { *b })?.clone()
            }
            Op::Constant(value) => BoundedForm::constant(value.clone()),
            Op::Cast(a) => self.get(*a)?.clone(),
            Op::Binary(Arithmetic::Add, a, b) => {
                self.get(*a)?.clone().plus(self.get(*b)?, &BigInt::one())
            }
            Op::Binary(Arithmetic::Subtract, a, b) => {
                self.get(*a)?.clone().plus(self.get(*b)?, &(-1).into())
            }
            Op::Binary(Arithmetic::Multiply, a, b) => {
                let (value, factor) = self.with_constant(self.get(*a)?, self.get(*b)?)?;
                value.times(factor)
            }
            Op::ShiftLeft(a, bits) => self.get(*a)?.times(&power_of_two(*bits)),
            Op::ShiftRight(a, bits) => self.divided(self.get(*a)?, &power_of_two(*bits))?,
            Op::LowBits(a, bits) => self.wrapped(self.get(*a)?.clone(), &BigInt::ZERO, *bits)?,
            Op::Divide(a, divisor) => {
                let sign = BigInt::from(if self.is_below(*a, &BigInt::ZERO)? { -1 } else { 1 });
                self.divided(&self.get(*a)?.times(&sign), &divisor.abs())?
                    .times(&(sign * divisor.signum()))
            }
            Op::DivideEuclid(a, divisor) => {
                self.divided(self.get(*a)?, &divisor.abs())?.times(&divisor.signum())
            }
            Op::Below(a, bound) => {
                BoundedForm::constant(u8::from(self.is_below(*a, bound)?).into())
            }
            Op::Less(a, b) => BoundedForm::constant(u8::from(self.is_less(*a, *b)?).into()),
            Op::Equal(a, b) => BoundedForm::constant(
                u8::from(!self.is_less(*a, *b)? && !self.is_less(*b, *a)?).into(),
            ),
            Op::Not(a) => BoundedForm::constant(BigInt::one()).plus(self.get(*a)?, &(-1).into()),
            Op::Fault(a, _) => self.get(*a)?.times(&(-1).into()),
            Op::Select(condition, a, b) => {
                self.get(if self.is_below(*condition, &BigInt::one())? { *b } else { *a })?.clone()
            }
            Op::And(a, b) => self.masked(self.get(*a)?, self.get(*b)?)?,
            Op::Or(a, b) => {
                let (a, b) = (self.get(*a)?, self.get(*b)?);
                a.clone().plus(b, &BigInt::one()).plus(&self.masked(a, b)?, &(-1).into())
            }
            _ => return Err(Stuck::Opaque),
        })
    }

    fn step(&self, Step { op, word, overflow, .. }: &Step) -> Result<BoundedForm, Stuck> {
        let mut value = self.exact(op)?;
        if word.holds(&value.low) && word.holds(&value.high) {
            return Ok(value);
        }
        let locate = |value: &BigInt| match (word.holds(value), value.is_negative()) {
            (true, _) => Position::Inside,
            (false, true) => Position::Under,
            (false, false) => Position::Over,
        };
        let wraps = match overflow {
            Overflow::PanicIf(taken) => self.is_below(*taken, &BigInt::one())?,
            _ => *overflow == Overflow::Wrap,
        };
        if wraps {
            return self.wrapped(value, &word.min(), word.bits());
        }
        match self.position(&mut value, locate)? {
            Position::Inside => Ok(value),
            _ if *overflow != Overflow::Saturate => Err(Stuck::Panics),
            Position::Under => Ok(BoundedForm::constant(word.min())),
            Position::Over => Ok(BoundedForm::constant(word.max())),
        }
    }

    /// Runs the steps that have no value yet.
    fn finish(&mut self, program: &Program) -> Result<Line, Stuck> {
        for step in &program.steps()[self.values.len()..] {
            self.values.push(Some(self.step(step)?));
        }
        let result = &self.get(program.results()[0])?.form;
        result.as_line().ok_or_else(|| self.cut(result))
    }

    /// Runs the rest of the program again, as a function of the first step that divides the input
    /// by a constant. That serves code which drops low bits before it multiplies.
    fn in_blocks(&self, program: &Program) -> Result<Behaviour, Stuck> {
        let counts_blocks = |(id, value): (usize, &Option<BoundedForm>)| {
            let line = value.as_ref()?.form.as_line()?;
            (line.slope.magnitude().is_one() && !line.denominator.is_one()).then_some((id, line))
        };
        let (id, line) =
            self.values.iter().enumerate().find_map(counts_blocks).ok_or(Stuck::Opaque)?;
        let (direction, inner) =
            if line.slope.is_negative() { (-1, line.negated()) } else { (1, line) };
        let blocks =
            InputRange { first: inner.at(&self.range.first), last: inner.at(&self.range.last) };
        let constants = self.values[..id]
            .iter()
            .map(|value| value.clone().filter(|v| v.form.as_constant().is_some()));
        let mut run = Run {
            range: &blocks,
            values: constants
                .chain([Some(BoundedForm::variable(direction, &blocks))])
                .collect::<Vec<_>>(),
        };
        match run.finish(program) {
            Ok(outer) => Ok(Behaviour::Blocks { inner, outer }),
            Err(Stuck::CutBefore(block)) => {
                Err(Stuck::CutBefore(block * &inner.denominator - inner.offset))
            }
            Err(stuck) => Err(stuck),
        }
    }
}

/// What `n -> program(direction * n)` does on `range`, where the direction is 1 or -1.
pub fn behaviour(program: &Program, direction: i8, range: &InputRange) -> Result<Behaviour, Stuck> {
    let mut run = Run { range, values: vec![Some(BoundedForm::variable(direction, range))] };
    match run.finish(program) {
        Ok(line) => Ok(Behaviour::Line(line)),
        Err(Stuck::CutBefore(near)) => match run.in_blocks(program) {
            Err(Stuck::CutBefore(far)) => Err(Stuck::CutBefore(far.max(near))),
            Err(Stuck::Opaque) => Err(Stuck::CutBefore(near)),
            decided => decided,
        },
        Err(stuck) => Err(stuck),
    }
}
