//! The body of a C99 function.
//!
//! Nothing in it is undefined or up to the implementation, for any input. A signed step is written in its
//! signed type where the types alone show that it cannot overflow, as compilers need that to choose a
//! signed multiplication. Any other is computed in the unsigned type of its width, and is converted back
//! when its sign matters. Compilers make no instruction of that conversion, and one of a signed shift.

use num_bigint::BigInt;
use num_traits::Signed;

use super::literals::{bits_constant, storage, type_name, value_constant};
use super::names;
use super::spans::{Span, spans};
use crate::compiler::emit::table_lines;
use crate::compiler::emit::variables::{remark, variables};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::power_of_two;

/// An expression that binds as tightly as a cast.
#[derive(Clone)]
struct Text {
    code: String,
    /// Whether it has the step's signed type. If not, it has the unsigned type of the step's width.
    is_signed: bool,
}

/// How a right shift of a negative value is spelled.
#[derive(Clone, Copy, PartialEq)]
pub enum SignedShifts {
    InPlace,
    /// By a function that the file defines. clang 14 makes one shift of that, and a branch of the same text in
    /// place (`floored_quotient` in the benchmark `corpus_c`).
    ByHelper,
}

/// The statements of a function, and an expression for each of its steps.
pub struct Body<'a> {
    pub program: &'a Program,
    pub statements: Vec<String>,
    texts: Vec<Text>,
    spans: Vec<Span>,
    taken: Vec<String>,
    shifts: SignedShifts,
}

impl<'a> Body<'a> {
    /// No variable gets the name of one of the `outputs`.
    pub fn new(
        program: &'a Program,
        inputs: &[String],
        outputs: &[String],
        shifts: SignedShifts,
    ) -> Self {
        let taken = [inputs, outputs].concat();
        let mut body = Self {
            program,
            statements: Vec::new(),
            texts: Vec::new(),
            spans: spans(program),
            taken,
            shifts,
        };
        for (id, name) in StepId::up_to(inputs.len()).zip(inputs) {
            body.statements.extend((!program.uses(id)).then(|| format!("(void){name};")));
            body.texts.push(Text { code: name.clone(), is_signed: program.word(id).is_signed() });
        }
        let variables = variables(program, inputs, names::is_plain_in_c);
        for ((id, step), variable) in program.entries().zip(variables).skip(inputs.len()) {
            let (code, is_signed) = body.expression(id, step);
            let ty = if is_signed { type_name(step.word) } else { storage(step.word) };
            // From 64 bits up, arithmetic stays in its type and needs no cast back.
            let keeps_type = step.word == Word::BOOL
                || (step.word.bits() >= 64 && !matches!(step.op, Op::Below(..)));
            let code = match step.op {
                Op::Constant(_) | Op::Hint(..) | Op::Lookup(..) => code,
                Op::Cast(_) => format!("({ty}){code}"),
                // An `int32_t` stays in its type too, if `int` has 32 bits or fewer.
                _ if variable.is_some()
                    && (keeps_type
                        || (step.word.bits() == 32 && !matches!(step.op, Op::Below(..)))) =>
                {
                    code
                }
                _ if keeps_type => format!("({code})"),
                _ => format!("({ty})({code})"),
            };
            let code = variable
                .map_or(code.clone(), |name| body.declare(name, &ty, &code, &remark(program, id)));
            body.texts.push(Text { code, is_signed });
        }
        body
    }

    fn fresh(&mut self, mut name: String) -> String {
        let stem = name.clone();
        for number in 2.. {
            if !self.taken.contains(&name) {
                break;
            }
            name = format!("{stem}_{number}");
        }
        self.taken.push(name.clone());
        name
    }

    fn declare(&mut self, name: String, ty: &str, code: &str, remark: &str) -> String {
        let name = self.fresh(name);
        self.statements.push(format!("const {ty} {name} = {code};{remark}"));
        name
    }

    /// The expression as a variable of this type, so that it can be used twice.
    fn in_variable(&mut self, code: String, name: &str, ty: &str) -> String {
        if self.taken.contains(&code) { code } else { self.declare(name.to_owned(), ty, &code, "") }
    }

    fn constant(&self, id: StepId) -> Option<BigInt> {
        if let Op::Constant(value) = self.program.op(id) {
            Some(self.program.word(id).wrap(value))
        } else {
            None
        }
    }

    /// A step in the unsigned type of its width. A constant gets the type of what it meets.
    fn bits(&self, id: StepId) -> String {
        let word = self.program.word(id);
        match (self.constant(id), &self.texts[id]) {
            (Some(value), _) => bits_constant(&value, word),
            (None, Text { code, is_signed: true }) => format!("({}){code}", storage(word)),
            (None, text) => text.code.clone(),
        }
    }

    /// A step in its own type.
    pub fn value(&mut self, id: StepId) -> String {
        let word = self.program.word(id);
        if word.is_signed() && !self.texts[id].is_signed {
            let (ty, unsigned) = (type_name(word), storage(word));
            let bits = self.in_variable(self.texts[id].code.clone(), "bits", &unsigned);
            let negative = if word.bits() < 32 {
                format!("({ty})(-({ty})({unsigned})~{bits} - 1)")
            } else {
                format!("-({ty})~{bits} - 1")
            };
            let code = format!(
                "{bits} <= {} ? ({ty}){bits} : {negative}",
                bits_constant(&word.max(), word)
            );
            self.texts[id] = Text {
                code: self.declare(format!("{bits}_signed"), &ty, &code, ""),
                is_signed: true,
            };
        }
        self.texts[id].code.clone()
    }

    /// A step's value in `output`, which holds it.
    pub fn result(&mut self, id: StepId, output: Word) -> String {
        let value = self.value(id);
        if self.program.word(id) == output {
            value
        } else {
            format!("({}){value}", type_name(output))
        }
    }

    /// An operand of unsigned arithmetic. `1u *` keeps a narrow one from being promoted to a signed int.
    /// Older compilers warn of the sign of a byte that has become an int, so a byte is cast.
    fn promoted(&self, id: StepId) -> String {
        let word = self.program.word(id);
        match word.bits() {
            _ if self.constant(id).is_some() && word.bits() >= 32 => {
                format!("({}){}", storage(word), self.bits(id))
            }
            _ if self.constant(id).is_some() => self.bits(id),
            8 => format!("(unsigned){}", self.bits(id)),
            ..64 => format!("1u * {}", self.bits(id)),
            _ => self.bits(id),
        }
    }

    fn arithmetic(
        &mut self,
        id: StepId,
        operator: Arithmetic,
        [a, b]: [StepId; 2],
    ) -> (String, bool) {
        let Step { word, overflow, .. } = self.program.steps()[id];
        let sign = match operator {
            Arithmetic::Add => '+',
            Arithmetic::Subtract => '-',
            Arithmetic::Multiply => '*',
        };
        if word.is_signed() && !self.spans[id].wraps {
            return (format!("{} {sign} {}", self.value(a), self.value(b)), true);
        }
        let right = if word.bits() == 8 { self.promoted(b) } else { self.bits(b) };
        let sum = format!("{} {sign} {right}", self.promoted(a));
        if overflow != Overflow::Saturate {
            return (sum, false);
        }
        // A narrower mask would be promoted to a signed int.
        let ty = storage(word);
        let mask = if word.bits() <= 16 { "unsigned" } else { &ty };
        (format!("({sum}) | (({mask})0 - ({mask})(({ty})({sum}) < {}))", self.bits(a)), false)
    }

    fn shift_right(&mut self, a: StepId, count: u64) -> String {
        let value = self.value(a);
        let word = self.program.word(a);
        let is_short = |id: StepId| Word::U16.holds_all(&self.spans[id].range);
        let is_short_product = matches!(*self.program.op(a), Op::Binary(Arithmetic::Multiply, x, y) if is_short(x) && is_short(y));
        if is_short_product && word == Word::U32 && count > 16 {
            // gcc 12 uses its vector instruction for a high half only if that stands alone (`clock` in `corpus_c`).
            return format!("(uint32_t)((uint16_t)({value} >> 16) >> {})", count - 16);
        } else if !self.spans[a].range.first.is_negative() {
            return format!("{value} >> {count}");
        } else if self.shifts == SignedShifts::ByHelper && word.bits() <= 64 {
            return format!("floorgen_shift_{}({value}, {count})", word.bits().max(32));
        }
        // gcc sees the one shift only if the value is at least an `int` already.
        let value = if word.bits() < 32 {
            self.declare("wide".to_owned(), "int", &value, "")
        } else {
            self.in_variable(value, "scaled", &type_name(word))
        };
        format!("{value} < 0 ? ~(~{value} >> {count}) : {value} >> {count}")
    }

    /// A choice by masks. Of `?:`, gcc makes branches.
    fn choice(&mut self, condition: StepId, [a, b]: [StepId; 2], word: Word) -> String {
        let condition = self.value(condition);
        if word == Word::BOOL {
            return format!("({condition} & {}) | (!{condition} & {})", self.bits(a), self.bits(b));
        }
        let ty = if word.bits() <= 16 { "unsigned".to_owned() } else { storage(word) };
        let mask = format!("(0u - ({ty}){condition})");
        let is_zero = |id| self.constant(id) == Some(BigInt::ZERO);
        // A constant is cast too, so that a difference of two is as wide as the word.
        let [first, second] = [a, b].map(|arm| {
            if word.bits() <= 16 || self.constant(arm).is_some() {
                format!("({ty}){}", self.bits(arm))
            } else {
                self.bits(arm)
            }
        });
        if is_zero(b) {
            format!("{first} & {mask}")
        } else if is_zero(a) {
            format!("{second} & ~{mask}")
        } else {
            // gcc takes a sign-extending cast in a difference for a change of sign, but not one in a variable.
            let [first, second] = [(a, first), (b, second)].map(|(arm, code)| {
                if self.texts[arm].is_signed && self.constant(arm).is_none() {
                    self.in_variable(code, "arm", &ty)
                } else {
                    code
                }
            });
            format!("{second} + (({first} - {second}) & {mask})")
        }
    }

    fn lookup(&mut self, index: StepId, entries: &[BigInt], word: Word) -> String {
        let name = self.fresh("table".to_owned());
        self.statements.push(format!(
            "static const {} {name}[{}] = {{",
            type_name(word),
            entries.len()
        ));
        self.statements
            .extend(table_lines(entries.iter().map(|entry| value_constant(entry, word))));
        self.statements.push("};".to_owned());
        let (place, last) = (self.value(index), entries.len() - 1);
        if self.program.word(index).max() <= last.into() {
            format!("{name}[{place}]")
        } else {
            format!("{name}[{place} < {last}u ? {place} : {last}u]")
        }
    }

    /// An expression for a step, and whether it is signed. If not, its low bits are those of the step.
    fn expression(&mut self, id: StepId, Step { op, word, .. }: &Step) -> (String, bool) {
        let word = *word;
        let in_its_type = |code: String| (code, word.is_signed());
        match *op {
            Op::Constant(ref value) => in_its_type(value_constant(&word.wrap(value), word)),
            Op::Cast(a) if !self.spans[id].wraps => in_its_type(self.value(a)),
            Op::Cast(a) if self.program.word(a).bits() < word.bits() => (self.value(a), false),
            Op::Cast(a) => (self.texts[a].code.clone(), false),
            Op::Binary(operator, a, b) => self.arithmetic(id, operator, [a, b]),
            Op::ShiftLeft(a, count) => (format!("({}) << {count}", self.promoted(a)), false),
            Op::ShiftRight(a, count) => in_its_type(self.shift_right(a, count)),
            Op::ShiftLeftBy(a, count) | Op::ShiftRightBy(a, count) => {
                let sign = if matches!(op, Op::ShiftLeftBy(..)) { "<<" } else { ">>" };
                (
                    format!(
                        "{} {sign} ({} & {}u)",
                        self.promoted(a),
                        self.bits(count),
                        word.bits() - 1
                    ),
                    false,
                )
            }
            Op::LowBits(a, count) => (
                format!("{} & {}", self.bits(a), bits_constant(&(power_of_two(count) - 1u8), word)),
                false,
            ),
            Op::Or(a, b) => (format!("{} | {}", self.bits(a), self.bits(b)), false),
            Op::And(a, b) => (format!("{} & {}", self.bits(a), self.bits(b)), false),
            Op::Below(a, ref bound) => in_its_type(format!(
                "{} < {}",
                self.value(a),
                value_constant(bound, self.program.word(a))
            )),
            Op::Less(a, b) => (format!("{} < {}", self.value(a), self.value(b)), false),
            Op::Equal(a, b) => (format!("{} == {}", self.value(a), self.value(b)), false),
            Op::Not(a) => (format!("!{}", self.value(a)), false),
            Op::Select(condition, a, b) => (self.choice(condition, [a, b], word), false),
            Op::Min(a, b) | Op::Max(a, b) => {
                let sign = if matches!(op, Op::Min(..)) { '<' } else { '>' };
                let [a, b] = [a, b].map(|operand| self.value(operand));
                in_its_type(format!("{a} {sign} {b} ? {a} : {b}"))
            }
            Op::Abs(a) => {
                let value = self.value(a);
                (format!("{value} < 0 ? 0u - {0} : {0}", self.bits(a)), false)
            }
            Op::Lookup(index, ref entries) => in_its_type(self.lookup(index, entries, word)),
            Op::Hint(..) => (String::new(), false),
            Op::Input
            | Op::Divide(..)
            | Op::DivideEuclid(..)
            | Op::DivideBy(..)
            | Op::Fault(..) => {
                unreachable!("only hand-written programs hold {op:?}, and none of them is printed")
            }
        }
    }
}
