//! The body of a Rust function.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::emit::ends_to_test;
use crate::compiler::emit::identifier;
use crate::compiler::emit::variables::{remark, variables};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::verify::Proved;
use crate::math::integer::number::power_of_two;

/// A literal: decimal up to 64 bits and hexadecimal beyond, with its digits in groups.
pub fn literal(value: &BigInt) -> String {
    let (prefix, digits, group) = if value.bits() > 64 {
        ("0x", format!("{:X}", value.magnitude()), 4)
    } else {
        ("", value.magnitude().to_string(), 3)
    };
    let mut text = format!("{}{prefix}", if value.is_negative() { "-" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && digits.len() > 4 && (digits.len() - index) % group == 0 {
            text.push('_');
        }
        text.push(digit);
    }
    text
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
    statements: Vec<String>,
}

impl Printer<'_> {
    /// An operand whose type nothing else shows, so that a constant needs its suffix.
    fn typed(&self, id: StepId) -> Text {
        let step = &self.program.steps()[id];
        match &step.op {
            Op::Constant(value) => {
                let value = step.word.wrap(value);
                let binding = if value.is_negative() { Binding::Cast } else { Binding::Atom };
                Text { code: format!("{}_{}", literal(&value), step.word), binding }
            }
            _ => self.texts[id].clone(),
        }
    }

    fn expression(&self, Step { op, word, overflow, .. }: &Step) -> Text {
        let atom = |id: &StepId| self.typed(*id).at_least(Binding::Atom);
        let ty = || self.paths.primitive(word);
        let (code, binding) = match op {
            Op::Constant(value) => (literal(&word.wrap(value)), Binding::Atom),
            Op::Cast(a) => {
                (format!("{} as {}", self.typed(*a).at_least(Binding::Cast), ty()), Binding::Cast)
            }
            Op::Binary(operator, a, b) => {
                let mode = if *overflow == Overflow::Saturate { "saturating" } else { "wrapping" };
                let name = match operator {
                    Arithmetic::Add => "add",
                    Arithmetic::Subtract => "sub",
                    Arithmetic::Multiply => "mul",
                };
                (format!("{}.{mode}_{name}({})", atom(a), self.texts[*b].code), Binding::Atom)
            }
            Op::ShiftLeft(a, bits) => (format!("{} << {bits}", atom(a)), Binding::Operator),
            Op::ShiftRight(a, bits) => (format!("{} >> {bits}", atom(a)), Binding::Operator),
            Op::LowBits(a, bits) => (
                format!("{} & {}", atom(a), literal(&(power_of_two(*bits) - 1u8))),
                Binding::Operator,
            ),
            Op::Or(a, b) => (
                format!("{} | {}", atom(a), self.texts[*b].at_least(Binding::Atom)),
                Binding::Operator,
            ),
            Op::Below(a, bound) => {
                (format!("({} < {}) as {}", atom(a), literal(bound), ty()), Binding::Cast)
            }
            // With `if`, a compiler may make a branch of it.
            Op::Min(a, b) | Op::Max(a, b) => {
                let sign = if matches!(op, Op::Min(..)) { '<' } else { '>' };
                let [a, b] = [a, b].map(|id| self.texts[*id].at_least(Binding::Atom));
                (
                    format!("{b} ^ (({a} ^ {b}) & (({a} {sign} {b}) as {}).wrapping_neg())", ty()),
                    Binding::Operator,
                )
            }
            Op::Abs(a) => (format!("{}.unsigned_abs()", atom(a)), Binding::Atom),
            Op::Hint(..) => (String::new(), Binding::Atom),
            Op::Input | Op::Divide(..) | Op::DivideEuclid(..) => {
                unreachable!("only hand-written programs hold {op:?}, and none of them is printed")
            }
        };
        Text { code, binding }
    }

    fn inputs(&mut self, names: &[String], signature: &Signature) {
        for (id, (name, (_, ty))) in
            StepId::up_to(names.len()).zip(names.iter().zip(&signature.inputs))
        {
            if !self.program.uses(id) {
                self.statements.push(format!("let _ = {name};"));
            } else if ty.is_pointer_sized() {
                self.statements.push(format!(
                    "let {name} = {name} as {};",
                    self.paths.primitive(self.program.word(id))
                ));
            }
            self.texts.push(Text { code: name.clone(), binding: Binding::Atom });
        }
    }

    /// Gives `None` where a result is wider than its output, and does not fit.
    fn test_fit(&mut self, id: StepId, output: Word) {
        for end in ends_to_test(&output.range(), self.program.word(id)) {
            let test = format!(
                "{} {} {}",
                self.typed(id).at_least(Binding::Atom),
                end.outside(),
                literal(end.value())
            );
            self.statements.extend(self.paths.none_if(&test));
        }
    }
}

/// The lines of a function whose parameters have these names. The last gives its result.
pub fn body(
    proved: &Proved,
    names: &[String],
    (signature, outputs): (&Signature, &[Word]),
    paths: Paths,
) -> Vec<String> {
    let program = proved.program();
    let returns = &signature.returns;
    let mut printer = Printer { program, paths, texts: Vec::new(), statements: Vec::new() };
    printer.inputs(names, signature);
    let variables = variables(program, names, identifier::is_plain_in_rust);
    for (id, step) in program.entries().skip(names.len()) {
        let mut text = printer.expression(step);
        if let Some(variable) = variables[id].clone() {
            printer.statements.push(format!(
                "let {variable} = {};{}",
                text.code,
                remark(program, id)
            ));
            text = Text { code: variable, binding: Binding::Atom };
        }
        printer.texts.push(text);
    }
    let results = program.results();
    let mut values = Vec::new();
    for ((id, ty), output) in results.iter().zip(&returns.types).zip(outputs) {
        printer.test_fit(*id, *output);
        let is_literal = matches!(program.steps()[*id].op, Op::Constant(_));
        values.push(if program.word(*id) != *output || (ty.is_pointer_sized() && !is_literal) {
            format!("{} as {}", printer.typed(*id).at_least(Binding::Cast), paths.primitive(ty))
        } else {
            printer.texts[*id].code.clone()
        });
    }
    let mut result = returns.layout.join(values);
    if returns.optional {
        result = format!("{}({result})", paths.item("option::Option::", "Some"));
    }
    if returns.layout == Layout::Single && variables[results[0]].is_none() {
        result += &remark(program, results[0]);
    }
    printer.statements.push(result);
    printer.statements
}
