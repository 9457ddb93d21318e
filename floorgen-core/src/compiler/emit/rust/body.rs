//! The body of a Rust function.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::emit::variables::{Names, remark};
use crate::compiler::emit::{Side, comparison, identifier, misfits, table_lines};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::known::Known;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::verify::Proved;
use crate::math::integer::number::{all_ones, is_power_of_two};

/// A literal: decimal up to 64 bits and hexadecimal beyond, with its digits in groups.
pub fn literal(value: &BigInt) -> String {
    if value.bits() > 64 {
        in_groups(value, "0x", &format!("{:X}", value.magnitude()), 4)
    } else {
        in_groups(value, "", &value.magnitude().to_string(), 3)
    }
}

fn in_groups(value: &BigInt, prefix: &str, digits: &str, group: usize) -> String {
    let mut text = format!("{}{prefix}", if value.is_negative() { "-" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && digits.len() > 4 && (digits.len() - index) % group == 0 {
            text.push('_');
        }
        text.push(digit);
    }
    text
}

/// An operand of `&`, `|` or `^`. It is hexadecimal unless its bits are plain in decimal, as clippy wants.
fn bit_pattern(value: &BigInt) -> String {
    let size = value.abs();
    if size < 10.into() || is_power_of_two(&size) || is_power_of_two(&(&size + 1u8)) {
        return literal(value);
    }
    in_groups(value, "0x", &format!("{size:X}"), 4)
}

/// A value of a word: a literal, `true` or `false`.
pub fn value_of(value: &BigInt, word: Word) -> String {
    if word == Word::BOOL { IntType::Bool.show(value) } else { literal(value) }
}

/// How names from `core` are spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Paths {
    /// `u32`, for people to read.
    Short,
    /// `::core::primitive::u32`, which nothing around a macro can shadow.
    Absolute,
}

impl Paths {
    pub fn primitive(self, name: impl std::fmt::Display) -> String {
        if self == Self::Short { name.to_string() } else { format!("::core::primitive::{name}") }
    }

    pub fn item(self, module: &str, name: &str) -> String {
        if self == Self::Short { name.to_owned() } else { format!("::core::{module}{name}") }
    }

    /// The statement that gives `None` if `test` holds.
    pub fn none_if(self, test: &str) -> [String; 3] {
        let none = self.item("option::Option::", "None");
        [format!("if {test} {{"), format!("    return {none};"), "}".to_owned()]
    }
}

/// An expression, and how tightly it binds.
#[derive(Clone)]
struct Text {
    code: String,
    binding: Binding,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    /// An `if`, a comparison, a shift or an operation on bits. Few readers know how those rank, so they get brackets.
    Loose,
    Sum,
    Product,
    Cast,
    Prefix,
    Atom,
}

impl Binding {
    fn of(self, code: String) -> Text {
        Text { code, binding: self }
    }
}

impl Text {
    fn at_least(&self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.code) } else { self.code.clone() }
    }
}

struct Printer<'a> {
    program: &'a Program,
    known: Vec<Known>,
    names: Names,
    paths: Paths,
    texts: Vec<Text>,
}

impl Printer<'_> {
    /// An operand whose type nothing else shows, so that a constant needs its suffix.
    fn typed(&self, id: StepId) -> Text {
        let word = self.program.word(id);
        match self.program.constant(id).filter(|_| word != Word::BOOL) {
            Some(value) => self.texts[id].binding.of(format!("{}_{word}", literal(&value))),
            None => self.texts[id].clone(),
        }
    }

    /// What a method is called on.
    fn receiver(&self, id: StepId) -> String {
        self.typed(id).at_least(Binding::Atom)
    }

    /// The left side of an operator. A cast needs brackets there, or `<` would open a list of generics.
    fn left(&self, id: StepId) -> String {
        self.typed(id).at_least(Binding::Prefix)
    }

    /// An operand of an operation on bits.
    fn bits(&self, id: StepId) -> String {
        let constant = self.program.constant(id).filter(|_| self.program.word(id) != Word::BOOL);
        constant
            .map_or_else(|| self.texts[id].at_least(Binding::Prefix), |value| bit_pattern(&value))
    }

    /// A comparison, or its opposite.
    fn comparison(&self, id: StepId, holds: bool) -> Option<Text> {
        let (left, sign, right) = comparison(self.program, id, holds)?;
        let right = match right {
            Side::Step(id) => self.texts[id].at_least(Binding::Sum),
            Side::Bound(bound) => literal(&bound),
        };
        Some(Binding::Loose.of(format!("{} {sign} {right}", self.left(left))))
    }

    fn cast(&self, value: &Text, ty: impl std::fmt::Display) -> Text {
        Binding::Cast.of(format!(
            "{} as {}",
            value.at_least(Binding::Cast),
            self.paths.primitive(ty)
        ))
    }

    /// An operator where the types rule out an overflow, and otherwise a method that says what becomes of one.
    fn arithmetic(&self, id: StepId, operator: Arithmetic, [a, b]: [StepId; 2]) -> Text {
        let negates =
            operator == Arithmetic::Subtract && self.program.constant(a) == Some(BigInt::ZERO);
        let (name, binding, tighter) = match operator {
            Arithmetic::Add => ("add", Binding::Sum, Binding::Product),
            Arithmetic::Subtract => ("sub", Binding::Sum, Binding::Product),
            Arithmetic::Multiply => ("mul", Binding::Product, Binding::Cast),
        };
        let (left, right) = (&self.texts[a], &self.texts[b]);
        match (self.known[id].wraps, self.program.steps()[id].overflow) {
            (false, _) if negates => {
                Binding::Prefix.of(format!("-{}", right.at_least(Binding::Atom)))
            }
            (false, _) => binding.of(format!(
                "{} {operator} {}",
                left.at_least(binding),
                right.at_least(tighter)
            )),
            (_, Overflow::Saturate) => {
                Binding::Atom.of(format!("{}.saturating_{name}({})", self.receiver(a), right.code))
            }
            _ if negates => Binding::Atom.of(format!("{}.wrapping_neg()", self.receiver(b))),
            _ => Binding::Atom.of(format!("{}.wrapping_{name}({})", self.receiver(a), right.code)),
        }
    }

    fn choice(&self, condition: &str, [a, b]: [StepId; 2]) -> Text {
        let first =
            if self.program.constant(b).is_some() { self.typed(a) } else { self.texts[a].clone() };
        Binding::Loose
            .of(format!("if {condition} {{ {} }} else {{ {} }}", first.code, self.texts[b].code))
    }

    /// The lesser of two, or with the sign `>` the greater. `min` and `max` cannot be called in a `const fn`.
    fn extreme(&self, sign: &str, [a, b]: [StepId; 2]) -> Text {
        let [a, b] = if self.program.constant(a).is_some() { [b, a] } else { [a, b] };
        self.choice(
            &format!("{} {sign} {}", self.left(a), self.texts[b].at_least(Binding::Sum)),
            [a, b],
        )
    }

    /// An index past the end reads the last entry.
    fn lookup(&self, id: StepId, index: StepId, last: usize) -> Text {
        let mut place = self.cast(&self.typed(index), "usize").code;
        if self.known[index].range.last > last.into() {
            place = format!("if {} < {last} {{ {place} }} else {{ {last} }}", self.left(index));
        }
        Binding::Atom.of(format!("{}[{place}]", self.names.table_of(self.program, id)))
    }

    fn expression(&self, id: StepId, Step { op, word, .. }: &Step) -> Text {
        if let Some((value, count)) = self.program.as_rotation(id) {
            return Binding::Atom.of(format!("{}.rotate_right({count})", self.receiver(value)));
        } else if let Some(holds) = self.comparison(id, true) {
            return if *word == Word::BOOL { holds } else { self.cast(&holds, word) };
        }
        match *op {
            Op::Constant(ref value) => {
                let value = word.wrap(value);
                if value.is_negative() { Binding::Prefix } else { Binding::Atom }
                    .of(value_of(&value, *word))
            }
            Op::Cast(a) => self.cast(&self.typed(a), word),
            Op::Binary(operator, a, b) => self.arithmetic(id, operator, [a, b]),
            Op::ShiftLeft(a, bits) => Binding::Loose.of(format!("{} << {bits}", self.left(a))),
            Op::ShiftRight(a, bits) => Binding::Loose.of(format!("{} >> {bits}", self.left(a))),
            Op::LowBits(a, bits) => {
                Binding::Loose.of(format!("{} & {}", self.left(a), bit_pattern(&all_ones(bits))))
            }
            Op::Or(a, b) => Binding::Loose.of(format!("{} | {}", self.left(a), self.bits(b))),
            Op::And(a, b) => Binding::Loose.of(format!("{} & {}", self.left(a), self.bits(b))),
            Op::Not(a) => {
                let opposite =
                    self.comparison(a, false).filter(|_| self.names.variables[a].is_none());
                opposite.unwrap_or_else(|| Binding::Prefix.of(format!("!{}", self.receiver(a))))
            }
            Op::Min(a, b) => self.extreme("<", [a, b]),
            Op::Max(a, b) => self.extreme(">", [a, b]),
            Op::Select(condition, a, b) => self.choice(&self.texts[condition].code, [a, b]),
            Op::ShiftLeftBy(a, count) | Op::ShiftRightBy(a, count) => {
                let way = if matches!(op, Op::ShiftLeftBy(..)) { 'l' } else { 'r' };
                let own = self.typed(count);
                let count = if self.program.word(count) == Word::U32 {
                    own
                } else {
                    self.cast(&own, Word::U32)
                };
                Binding::Atom.of(format!("{}.wrapping_sh{way}({})", self.receiver(a), count.code))
            }
            Op::Lookup(index, ref entries) => self.lookup(id, index, entries.len() - 1),
            Op::Abs(a) => Binding::Atom.of(format!("{}.unsigned_abs()", self.receiver(a))),
            Op::Hint(a, _) => self.texts[a].clone(),
            _ => {
                unreachable!("only hand-written programs hold `{op}`, and none of them is printed")
            }
        }
    }

    /// The statements that come before any step.
    fn prologue(&mut self, inputs: &[String], signature: &Signature) -> Vec<String> {
        let mut statements = Vec::new();
        for ((id, name), (_, ty)) in StepId::up_to(inputs.len()).zip(inputs).zip(&signature.inputs)
        {
            self.texts.push(Binding::Atom.of(name.clone()));
            if !self.program.uses(id) {
                statements.push(format!("let _ = {name};"));
            } else if ty.is_pointer_sized() {
                statements.push(format!(
                    "let {name} = {};",
                    self.cast(&self.texts[id], self.program.word(id)).code
                ));
            }
        }
        for ((entries, word), name) in self.program.tables().into_iter().zip(&self.names.tables) {
            statements.push(format!(
                "let {name}: &[{}; {}] = &[",
                self.paths.primitive(word),
                entries.len()
            ));
            statements.extend(table_lines(entries.iter().map(literal)));
            statements.push("];".to_owned());
        }
        statements
    }
}

/// The lines of a function whose parameters have these names. The last give its result.
pub fn body(
    proved: &Proved,
    inputs: &[String],
    signature: &Signature,
    paths: Paths,
) -> Vec<String> {
    let (program, returns) = (proved.program(), &signature.returns);
    let names = Names::new(
        program,
        inputs,
        (returns.layout == Layout::Single).then_some(&[]),
        identifier::is_plain_in_rust,
    );
    let mut printer =
        Printer { program, known: program.known_ranges(), names, paths, texts: Vec::new() };
    let mut statements = printer.prologue(inputs, signature);
    for (id, step) in program.entries().skip(inputs.len()) {
        let mut text = printer.expression(id, step);
        if let Some(variable) = printer.names.variables[id].clone() {
            statements.push(format!("let {variable} = {};{}", text.code, remark(program, id)));
            text = Binding::Atom.of(variable);
        }
        printer.texts.push(text);
    }
    for id in misfits(program, returns.types.len()) {
        statements.extend(paths.none_if(&printer.texts[id].code));
    }
    let results = program.results();
    let values = results.iter().zip(&returns.types).map(|(id, ty)| {
        let needs_cast = ty.is_pointer_sized() && program.constant(*id).is_none();
        if needs_cast {
            printer.cast(&printer.texts[*id], ty).code
        } else {
            printer.texts[*id].code.clone()
        }
    });
    let mut result = returns.layout.join(values);
    if returns.optional {
        result = format!("{}({result})", paths.item("option::Option::", "Some"));
    }
    if returns.layout == Layout::Single {
        result += &printer.names.remark_on_result(program, results[0]);
    }
    statements.push(result);
    statements
}
