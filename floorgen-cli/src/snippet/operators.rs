//! The steps that each operator of C or Rust makes, with its conversions and its overflow.
//!
//! C converts without complaint and wraps unsigned values, and a signed overflow is undefined. In Rust
//! every overflow panics. Both are [`Overflow::Panic`] here, which the verifier counts as a failure.

use floorgen_core::frontend::Token;
use floorgen_core::frontend::machine::{
    Arithmetic, DataModel, Op, Overflow, Program, StepId, Word,
};
use floorgen_core::{BigInt, Error, Result};

use super::types::Typing;

/// The most bits of a constant, a shift, or all of them together, where values are unbounded.
pub const MAX_BITS: u64 = 2048;

#[derive(Clone, Copy)]
pub struct Operand {
    /// A condition is a `bool` here, whatever its type.
    pub id: StepId,
    pub typing: Typing,
}

/// A value, and the `bool` that says whether it has been given.
#[derive(Clone, Copy)]
pub struct Stored {
    pub value: Operand,
    pub is_set: StepId,
}

/// A program that is being written.
pub struct Steps {
    pub program: Program,
    pub model: DataModel,
    /// What an unbounded value is taken for when it meets a type of C.
    pub least_word: Word,
    /// Whether it is taken for that in all arithmetic, as it must be on a given target.
    pub is_always_typed: bool,
    /// The `bool` that says whether the code at hand runs.
    pub taken: StepId,
}

impl Steps {
    /// A step whose operands are constants gives a constant. If it fails, it also stays in the program.
    fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> StepId {
        let operands: Option<Vec<_>> =
            op.operands().map(|id| Some((id, self.program.constant(id)?))).collect();
        let folded = operands.filter(|_| overflow != Overflow::Saturate).map(|operands| {
            let of = |id| operands.iter().find(|(own, _)| *own == id);
            op.apply(word, |id| of(id).map_or(&BigInt::ZERO, |(_, value)| value))
        });
        let is_conditional = overflow == Overflow::Panic && self.known(self.taken) != Some(true);
        let overflow = if is_conditional { Overflow::PanicIf(self.taken) } else { overflow };
        let Some(value) = folded else { return self.program.push(op, word, overflow) };
        if overflow != Overflow::Wrap && !word.holds(&value) {
            self.program.push(op, word, overflow);
        }
        self.program.push(Op::Constant(word.wrap(&value)), word, Overflow::Wrap)
    }

    /// The value of a `bool` that is a constant.
    pub fn known(&self, id: StepId) -> Option<bool> {
        self.program.constant(id).map(|value| value != BigInt::ZERO)
    }

    pub fn constant(&mut self, value: BigInt, typing: Typing) -> Operand {
        Operand {
            id: self.program.push(Op::Constant(value), typing.word(), Overflow::Wrap),
            typing,
        }
    }

    pub fn flag(&mut self, value: bool) -> StepId {
        self.logic(Op::Constant(u8::from(value).into()))
    }

    /// An operation on `bool`s, or a comparison.
    pub fn logic(&mut self, op: Op) -> StepId {
        // Most code has no branch, and should leave no trace of the means to follow one.
        if let Op::And(a, b) | Op::Or(a, b) = op {
            for (one, other) in [(a, b), (b, a)] {
                if let Some(value) = self.known(one) {
                    return if value == matches!(op, Op::And(..)) { other } else { one };
                }
            }
        }
        self.push(op, Word::BOOL, Overflow::Wrap)
    }

    /// Whether the value is other than 0.
    pub fn truth(&mut self, value: Operand) -> StepId {
        if self.program.word(value.id) == Word::BOOL {
            return value.id;
        }
        let zero = self.constant(BigInt::ZERO, value.typing);
        let is_zero = self.logic(Op::Equal(value.id, zero.id));
        self.logic(Op::Not(is_zero))
    }

    /// The value, after a step that fails where the code runs and `condition` holds.
    fn unless(&mut self, condition: StepId, cause: &'static str, value: Operand) -> Operand {
        if self.known(condition) == Some(false) {
            return value;
        }
        self.push(Op::Fault(condition, cause), Word::U8, Overflow::Panic);
        Operand {
            id: self.program.push(Op::Cast(value.id), self.program.word(value.id), Overflow::Wrap),
            ..value
        }
    }

    /// The value, after a step that fails where the code runs and the value has not been given.
    pub fn checked(&mut self, stored: Stored, cause: &'static str) -> Operand {
        let is_unset = self.logic(Op::Not(stored.is_set));
        self.unless(is_unset, cause, stored.value)
    }

    /// The program with this result. Unless the code ends with it, what fails after it does not count.
    pub fn finish(mut self, result: Stored, is_last: bool) -> Program {
        if !is_last {
            for step in &mut self.program.steps_mut()[result.value.id.0 + 1..] {
                step.overflow = Overflow::Wrap;
            }
        }
        self.taken = self.flag(true);
        let result = self.checked(result, "the result is not stored");
        self.program.with_result(result.id)
    }

    fn converted(&mut self, value: Operand, typing: Typing, overflow: Overflow) -> Operand {
        let id = match typing.word() {
            word if word == self.program.word(value.id) => value.id,
            Word::BOOL => self.truth(value),
            word => self.push(Op::Cast(value.id), word, overflow),
        };
        Operand { id, typing }
    }

    /// A cast that is written out.
    pub fn cast(&mut self, value: Operand, typing: Typing) -> Operand {
        self.converted(value, typing, Overflow::Wrap)
    }

    /// A conversion that is not. Rust has none, so there the value must have had the type all along.
    pub fn convert(&mut self, value: Operand, typing: Typing) -> Operand {
        self.converted(
            value,
            typing,
            if matches!(typing, Typing::Rust(_)) { Overflow::Panic } else { Overflow::Wrap },
        )
    }

    fn common(&self, a: Typing, b: Typing) -> Typing {
        let is_assumed = |typing| typing == Typing::None && self.is_always_typed;
        let typed = |typing| if is_assumed(typing) { Typing::C(self.least_word) } else { typing };
        match (typed(a), typed(b)) {
            (Typing::Rust(word), _) | (_, Typing::Rust(word)) => Typing::Rust(word),
            (Typing::Literal(a), Typing::Literal(b)) => Typing::Literal(self.model.common(a, b)),
            (Typing::C(a) | Typing::Literal(a), Typing::C(b) | Typing::Literal(b)) => {
                Typing::C(self.model.common(a, b))
            }
            (Typing::C(word), Typing::None) | (Typing::None, Typing::C(word)) => {
                Typing::C(self.model.common(word, self.least_word))
            }
            _ => Typing::None,
        }
    }

    /// Both operands in their common type.
    fn balanced(&mut self, a: Operand, b: Operand) -> (StepId, StepId, Typing) {
        let typing = self.common(a.typing, b.typing);
        (self.convert(a, typing).id, self.convert(b, typing).id, typing)
    }

    fn result(&mut self, op: Op, typing: Typing, overflow: Option<Overflow>) -> Operand {
        let wraps = !matches!(typing, Typing::Rust(_)) && !typing.word().is_signed();
        let usual = if wraps || typing == Typing::None { Overflow::Wrap } else { Overflow::Panic };
        Operand { id: self.push(op, typing.word(), overflow.unwrap_or(usual)), typing }
    }

    fn exact(&mut self, op: Op, typing: Typing) -> Operand {
        self.result(op, typing, Some(Overflow::Wrap))
    }

    pub fn select(&mut self, condition: StepId, a: Operand, b: Operand) -> Operand {
        let (a, b, typing) =
            if a.typing == b.typing && self.program.word(a.id) == self.program.word(b.id) {
                (a.id, b.id, a.typing)
            } else {
                self.balanced(a, b)
            };
        let id = match self.known(condition) {
            Some(holds) => {
                if holds {
                    a
                } else {
                    b
                }
            }
            None => self.push(Op::Select(condition, a, b), self.program.word(a), Overflow::Wrap),
        };
        Operand { id, typing }
    }

    pub fn prefix(&mut self, mark: &str, value: Operand) -> Operand {
        let typing = self.common(value.typing, value.typing);
        let value = self.convert(value, typing);
        let word = typing.word();
        let all_ones = if word.is_signed() { BigInt::from(-1) } else { word.max() };
        let minuend = match mark {
            "-" => BigInt::ZERO,
            "~" => all_ones,
            _ => return value,
        };
        let minuend = self.constant(minuend, typing);
        self.result(Op::Binary(Arithmetic::Subtract, minuend.id, value.id), typing, None)
    }

    /// A comparison, or `None` if the operator is none.
    pub fn comparison(&mut self, mark: &str, a: Operand, b: Operand) -> Option<StepId> {
        let (is_order, is_swapped, is_negated) = match mark {
            "<" | ">=" => (true, false, mark == ">="),
            ">" | "<=" => (true, true, mark == "<="),
            "==" | "!=" => (false, false, mark == "!="),
            _ => return None,
        };
        let (a, b, _) = if is_swapped { self.balanced(b, a) } else { self.balanced(a, b) };
        let id = self.logic(if is_order { Op::Less(a, b) } else { Op::Equal(a, b) });
        Some(if is_negated { self.logic(Op::Not(id)) } else { id })
    }

    /// An operator that gives a number, or a method or a function that is like one.
    pub fn binary(&mut self, operator: &Token, left: Operand, right: Operand) -> Result<Operand> {
        let refusal = |message: &str| Error::syntax(operator.span, message);
        let name = operator.text.rsplit("::").next().unwrap_or_default();
        let (overflow, mark) = match name.split_once('_') {
            Some(("wrapping", mark)) => (Some(Overflow::Wrap), mark),
            Some(("saturating", mark)) => (Some(Overflow::Saturate), mark),
            _ => (None, name),
        };
        if ["<<", ">>"].contains(&mark) {
            return self.shift(operator, left, right);
        }
        let (a, b, typing) = self.balanced(left, right);
        let divisor = self.program.constant(b).filter(|divisor| *divisor != BigInt::ZERO);
        let divisor = divisor.ok_or_else(|| refusal("a divisor must be a constant other than 0"));
        let is_square = [a, b].iter().all(|id| self.program.constant(*id).is_none());
        let op = match mark {
            "+" | "add" => Op::Binary(Arithmetic::Add, a, b),
            "-" | "sub" => Op::Binary(Arithmetic::Subtract, a, b),
            "*" | "mul" if is_square && typing == Typing::None => {
                return Err(refusal(
                    "both factors depend on the input, so this is no line; put `#[prove(formula)]` on it as a Rust function",
                ));
            }
            "*" | "mul" => Op::Binary(Arithmetic::Multiply, a, b),
            "/" => Op::Divide(a, divisor?),
            "div_euclid" => Op::DivideEuclid(a, divisor?),
            "%" => {
                let quotient = self.result(Op::Divide(a, divisor?), typing, None);
                let multiple = self.exact(Op::Binary(Arithmetic::Multiply, quotient.id, b), typing);
                return Ok(self.exact(Op::Binary(Arithmetic::Subtract, a, multiple.id), typing));
            }
            "^" => {
                let [either, both] =
                    [Op::Or(a, b), Op::And(a, b)].map(|op| self.exact(op, typing).id);
                return Ok(self.exact(Op::Binary(Arithmetic::Subtract, either, both), typing));
            }
            "&" => return Ok(self.exact(Op::And(a, b), typing)),
            "|" => return Ok(self.exact(Op::Or(a, b), typing)),
            "min" | "MIN" => return Ok(self.exact(Op::Min(a, b), typing)),
            "max" | "MAX" => return Ok(self.exact(Op::Max(a, b), typing)),
            _ => return Err(unknown_function(operator)),
        };
        let result = self.result(op, typing, overflow);
        if self.program.constant(result.id).is_some_and(|value| value.bits() > MAX_BITS) {
            return Err(too_large());
        }
        Ok(result)
    }

    fn shift(&mut self, operator: &Token, value: Operand, count: Operand) -> Result<Operand> {
        let typing = self.common(value.typing, value.typing);
        let (value, word) = (self.convert(value, typing).id, typing.word());
        let count = self.program.constant(count.id).and_then(|count| u64::try_from(count).ok());
        let bits = word.bits().min(MAX_BITS);
        let Some(count) = count.filter(|count| *count < bits) else {
            let message = format!(
                "the count of this shift must be a constant from 0 to {}; for a longer shift, cast to a wider type first",
                bits - 1
            );
            return Err(Error::syntax(operator.span, message));
        };
        Ok(match typing {
            _ if operator.is(">>") => self.exact(Op::ShiftRight(value, count), typing),
            Typing::C(word) | Typing::Literal(word) if word.is_signed() => {
                let is_negative = self.logic(Op::Below(value, BigInt::ZERO));
                let shifted = self.result(Op::ShiftLeft(value, count), typing, None);
                self.unless(
                    is_negative,
                    "a negative value is shifted left, which C leaves undefined",
                    shifted,
                )
            }
            _ => self.exact(Op::ShiftLeft(value, count), typing),
        })
    }
}

pub fn too_large() -> Error {
    Error::limit(
        "the size of this code's constants",
        format_args!("{MAX_BITS} bits"),
        "use shorter ones",
    )
}

pub fn unknown_function(name: &Token) -> Error {
    let message = format!(
        "floorgen does not know `{}`; paste its definition too, or write what it computes in its place, or a variable if it gives the input",
        name.text.escape_debug()
    );
    Error::syntax(name.span, message)
}
