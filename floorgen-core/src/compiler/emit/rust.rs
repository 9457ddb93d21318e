//! The body of a Rust function.

use super::{ignores_input, literal, variables};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Id, Op, Overflow, Program};
use crate::compiler::proof::Proved;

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
}

/// An expression, and whether it needs brackets to be an operand.
#[derive(Clone)]
struct Text {
    code: String,
    binding: Binding,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Operator,
    Cast,
    Atom,
}

impl Text {
    fn at_least(&self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.code) } else { self.code.clone() }
    }
}

struct Printer<'a> {
    program: &'a Program,
    paths: Paths,
    texts: Vec<Text>,
}

impl Printer<'_> {
    /// An operand whose type nothing else shows, so that a constant needs its suffix.
    fn typed(&self, id: Id) -> Text {
        let step = &self.program.steps()[id];
        match &step.op {
            Op::Constant(value) => {
                let binding = if *value < 0.into() { Binding::Cast } else { Binding::Atom };
                Text { code: format!("{}_{}", literal(value), step.word), binding }
            }
            _ => self.texts[id].clone(),
        }
    }

    fn expression(&self, op: &Op, word: Word, overflow: Overflow) -> Text {
        let atom = |id: &Id| self.typed(*id).at_least(Binding::Atom);
        let ty = || self.paths.primitive(word);
        let (code, binding) = match op {
            Op::Constant(value) => (literal(value), Binding::Atom),
            Op::Cast(a) => {
                (format!("{} as {}", self.typed(*a).at_least(Binding::Cast), ty()), Binding::Cast)
            }
            Op::Binary(operator, a, b) => {
                let mode = if overflow == Overflow::Saturate { "saturating" } else { "wrapping" };
                let name = match operator {
                    Arithmetic::Add => "add",
                    Arithmetic::Subtract => "sub",
                    Arithmetic::Multiply => "mul",
                };
                (format!("{}.{mode}_{name}({})", atom(a), self.texts[*b].code), Binding::Atom)
            }
            Op::ShiftLeft(a, bits) => (format!("{} << {bits}", atom(a)), Binding::Operator),
            Op::ShiftRight(a, bits) => (format!("{} >> {bits}", atom(a)), Binding::Operator),
            Op::Below(a, bound) => {
                (format!("({} < {}) as {}", atom(a), literal(bound), ty()), Binding::Cast)
            }
            Op::Input | Op::LowBits(..) | Op::Divide(..) | Op::DivideEuclid(..) => {
                unreachable!("only hand-written programs hold {op:?}, and none of them is printed")
            }
        };
        Text { code, binding }
    }
}

/// The statements of a function of `input`, and the expression that gives its result.
pub fn body(
    proved: &Proved,
    input: &str,
    types: [IntType; 2],
    paths: Paths,
) -> (Vec<String>, String) {
    let program = proved.program();
    let mut statements = Vec::new();
    if ignores_input(program) {
        statements.push(format!("let _ = {input};"));
    } else if types[0].is_pointer_sized() {
        statements.push(format!(
            "let {input} = {input} as {};",
            paths.primitive(program.word(Program::INPUT))
        ));
    }
    let mut printer = Printer {
        program,
        paths,
        texts: vec![Text { code: input.to_owned(), binding: Binding::Atom }],
    };
    for (step, variable) in program.steps().iter().zip(variables(program, input)).skip(1) {
        let mut text = printer.expression(&step.op, step.word, step.overflow);
        if let Some(variable) = variable {
            statements.push(format!("let {variable} = {};", text.code));
            text = Text { code: variable, binding: Binding::Atom };
        }
        printer.texts.push(text);
    }
    let result = printer.texts.len() - 1;
    if types[1].is_pointer_sized() && !ignores_input(program) {
        return (
            statements,
            format!(
                "{} as {}",
                printer.texts[result].at_least(Binding::Cast),
                paths.primitive(types[1])
            ),
        );
    }
    (statements, printer.texts.swap_remove(result).code)
}
