//! The body of a Rust function.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::emit::ends_to_test;
use crate::compiler::emit::identifier;
use crate::compiler::emit::table_lines;
use crate::compiler::emit::variables::{remark, variables};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::verify::Proved;
use crate::math::integer::number::{is_power_of_two, power_of_two};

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
    /// The names of the inputs and of the variables.
    taken: Vec<String>,
}

impl Printer<'_> {
    /// An operand whose type nothing else shows, so that a constant needs its suffix.
    fn typed(&self, id: StepId) -> Text {
        let step = &self.program.steps()[id];
        match &step.op {
            Op::Constant(value) if step.word != Word::BOOL => {
                let value = step.word.wrap(value);
                let binding = if value.is_negative() { Binding::Cast } else { Binding::Atom };
                Text { code: format!("{}_{}", literal(&value), step.word), binding }
            }
            _ => self.texts[id].clone(),
        }
    }

    fn constant(&self, id: StepId) -> Option<BigInt> {
        if let Op::Constant(value) = self.program.op(id) {
            Some(self.program.word(id).wrap(value))
        } else {
            None
        }
    }

    /// An operand of an operation on bits.
    fn bits(&self, id: StepId) -> String {
        let constant = self.constant(id).filter(|_| self.program.word(id) != Word::BOOL);
        constant.map_or_else(|| self.texts[id].at_least(Binding::Atom), |value| bit_pattern(&value))
    }

    /// A comparison with any constant on its right. `signs` are its operator, and that for swapped operands.
    fn comparison(&self, [a, b]: [StepId; 2], signs: [&str; 2]) -> String {
        let (a, b, sign) =
            if self.constant(a).is_some() { (b, a, signs[1]) } else { (a, b, signs[0]) };
        format!(
            "{} {sign} {}",
            self.typed(a).at_least(Binding::Atom),
            self.texts[b].at_least(Binding::Atom)
        )
    }

    /// The opposite of a `bool`.
    fn opposite(&self, id: StepId) -> (String, Binding) {
        match *self.program.op(id) {
            _ if self.texts[id].binding == Binding::Atom => {
                (format!("!{}", self.texts[id].code), Binding::Cast)
            }
            Op::Less(a, b) => (self.comparison([a, b], [">=", "<="]), Binding::Operator),
            Op::Equal(a, b) => (self.comparison([a, b], ["!=", "!="]), Binding::Operator),
            _ => (format!("!({})", self.texts[id].code), Binding::Cast),
        }
    }

    /// A choice by masks. With `if`, a compiler may make a branch of it.
    fn choice(&self, condition: &str, [a, b]: [StepId; 2], word: Word) -> String {
        let [first, second] = [a, b].map(|id| self.bits(id));
        let flag = format!("({condition} as {})", self.paths.primitive(word));
        match [a, b].map(|id| self.constant(id)) {
            _ if word == Word::BOOL => {
                format!("({condition} & {first}) | (!{condition} & {second})")
            }
            [_, Some(zero)] if zero == BigInt::ZERO => format!("{flag}.wrapping_neg() & {first}"),
            [Some(zero), _] if zero == BigInt::ZERO => format!("{flag}.wrapping_sub(1) & {second}"),
            [Some(a), Some(b)] => {
                format!("{second} ^ ({flag}.wrapping_neg() & {})", bit_pattern(&(a ^ b)))
            }
            _ => format!("{second} ^ (({first} ^ {second}) & {flag}.wrapping_neg())"),
        }
    }

    /// Declares a table, and gives the entry at an index. An index past the end reads the last.
    fn lookup(&mut self, index: StepId, entries: &[BigInt], word: Word) -> String {
        let count = self.statements.iter().filter(|line| *line == "];").count();
        let mut name =
            format!("table{}", if count > 0 { format!("_{}", count + 1) } else { String::new() });
        while self.taken.contains(&name) {
            name.insert_str(0, "own_");
        }
        self.statements.push(format!(
            "let {name}: &[{}; {}] = &[",
            self.paths.primitive(word),
            entries.len()
        ));
        self.statements.extend(table_lines(entries.iter().map(literal)));
        self.statements.push("];".to_owned());
        let (last, place) = (entries.len() - 1, self.typed(index).at_least(Binding::Atom));
        let as_index = format!("{place} as {}", self.paths.primitive("usize"));
        if self.program.word(index).max() <= last.into() {
            format!("{name}[{as_index}]")
        } else {
            format!("{name}[if {place} < {last} {{ {as_index} }} else {{ {last} }}]")
        }
    }

    fn expression(&mut self, id: StepId, Step { op, word, overflow, .. }: &Step) -> Text {
        if let Some((value, count)) = self.program.as_rotation(id) {
            let code =
                format!("{}.rotate_right({count})", self.typed(value).at_least(Binding::Atom));
            return Text { code, binding: Binding::Atom };
        }
        let atom = |id: &StepId| self.typed(*id).at_least(Binding::Atom);
        let ty = || self.paths.primitive(word);
        let (code, binding) = match op {
            Op::Constant(value) => (value_of(&word.wrap(value), *word), Binding::Atom),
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
            Op::Or(a, b) | Op::And(a, b) => {
                let sign = if matches!(op, Op::Or(..)) { '|' } else { '&' };
                (format!("{} {sign} {}", atom(a), self.bits(*b)), Binding::Operator)
            }
            Op::Below(a, bound) if *word != Word::BOOL => {
                (format!("({} < {}) as {}", atom(a), literal(bound), ty()), Binding::Cast)
            }
            Op::Below(a, bound) if *bound == 1.into() && !self.program.word(*a).is_signed() => {
                (format!("{} == 0", atom(a)), Binding::Operator)
            }
            Op::Below(a, bound) => (format!("{} < {}", atom(a), literal(bound)), Binding::Operator),
            Op::Less(a, b) => (self.comparison([*a, *b], ["<", ">"]), Binding::Operator),
            Op::Equal(a, b) => (self.comparison([*a, *b], ["==", "=="]), Binding::Operator),
            Op::Not(a) => self.opposite(*a),
            Op::Min(a, b) => (
                self.choice(
                    &format!("({})", self.comparison([*a, *b], ["<", ">"])),
                    [*a, *b],
                    *word,
                ),
                Binding::Operator,
            ),
            Op::Max(a, b) => (
                self.choice(
                    &format!("({})", self.comparison([*a, *b], [">", "<"])),
                    [*a, *b],
                    *word,
                ),
                Binding::Operator,
            ),
            Op::Select(condition, a, b) => {
                (self.choice(&atom(condition), [*a, *b], *word), Binding::Operator)
            }
            Op::ShiftLeftBy(a, count) | Op::ShiftRightBy(a, count) => {
                let way = if matches!(op, Op::ShiftLeftBy(..)) { 'l' } else { 'r' };
                let cast = if self.program.word(*count).bits() == 32 {
                    String::new()
                } else {
                    format!(" as {}", self.paths.primitive("u32"))
                };
                (
                    format!(
                        "{}.wrapping_sh{way}({}{cast})",
                        atom(a),
                        self.typed(*count).at_least(Binding::Cast)
                    ),
                    Binding::Atom,
                )
            }
            Op::Lookup(index, entries) => (self.lookup(*index, entries, *word), Binding::Atom),
            Op::Abs(a) => (format!("{}.unsigned_abs()", atom(a)), Binding::Atom),
            Op::Hint(..) => (String::new(), Binding::Atom),
            Op::Input
            | Op::Divide(..)
            | Op::DivideEuclid(..)
            | Op::DivideBy(..)
            | Op::Fault(..) => {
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
    let variables = variables(program, names, identifier::is_plain_in_rust);
    let taken = variables.iter().flatten().cloned().collect();
    let mut printer = Printer { program, paths, texts: Vec::new(), statements: Vec::new(), taken };
    printer.inputs(names, signature);
    for (id, step) in program.entries().skip(names.len()) {
        let mut text = printer.expression(id, step);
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
    // Where the result is just an input of another type, it needs no `let`.
    let binding = format!("let {result} = ");
    if let Some(cast) =
        printer.statements.last().and_then(|last| last.strip_prefix(&binding)?.strip_suffix(';'))
    {
        cast.clone_into(&mut result);
        printer.statements.pop();
    }
    printer.statements.push(result);
    printer.statements
}
