//! The body of a C99 function.
//!
//! Every value is held as the unsigned type of its width, so that nothing is undefined or up to
//! the implementation. Signs are handled by identities that compilers turn back into one
//! instruction.

use num_bigint::BigInt;

use super::names;
use crate::compiler::emit::variables::{remark, variables};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::power_of_two;

pub fn type_name(word: Word) -> String {
    match (word.bits, word.signed) {
        (128, _) => format!("floorgen_{word}"),
        (bits, true) => format!("int{bits}_t"),
        (bits, false) => format!("uint{bits}_t"),
    }
}

fn storage(word: Word) -> String {
    type_name(Word::unsigned(word.bits))
}

/// The bits of `value` in `word`.
fn constant(value: &BigInt, word: Word) -> String {
    let bits = Word::unsigned(word.bits).wrap(value);
    // A literal gets the first unsigned type that holds it. Older C++ lacks `UINT32_C`.
    if bits.bits() <= 64 {
        return format!("{bits}u");
    }
    format!("((floorgen_u128){:#X}u << 64 | {:#X}u)", &bits >> 64, Word::unsigned(64).wrap(&bits))
}

fn sign_bit(word: Word) -> BigInt {
    power_of_two(word.bits - 1)
}

/// An expression that compares as the value with these bits does.
fn ordered(bits: &str, word: Word) -> String {
    if word.signed {
        format!("({bits} ^ {})", constant(&sign_bit(word), word))
    } else {
        bits.to_owned()
    }
}

/// A comparison of the value with these bits and a constant.
pub fn compared(bits: &str, word: Word, operator: &str, bound: &BigInt) -> String {
    format!("{} {operator} {}", ordered(bits, word), constant(&(bound - word.min()), word))
}

/// The statements of a function, and the bits of each of its steps.
pub struct Body<'a> {
    pub program: &'a Program,
    pub statements: Vec<String>,
    pub texts: Vec<String>,
    taken: Vec<String>,
}

impl<'a> Body<'a> {
    /// No variable gets the name of one of the `outputs`.
    pub fn new(program: &'a Program, inputs: &[String], outputs: &[String]) -> Self {
        let mut body = Self {
            program,
            statements: Vec::new(),
            texts: Vec::new(),
            taken: [inputs, outputs].concat(),
        };
        for (id, name) in StepId::up_to(inputs.len()).zip(inputs) {
            let word = program.word(id);
            body.statements.extend((!program.uses(id)).then(|| format!("(void){name};")));
            body.texts.push(if word.signed {
                format!("({}){name}", storage(word))
            } else {
                name.clone()
            });
        }
        let variables = variables(program, inputs, names::is_plain_in_c);
        for (id, variable) in StepId::up_to(variables.len()).zip(variables).skip(inputs.len()) {
            let mut text = body.in_its_type(id, variable.is_some());
            if let Some(variable) = variable {
                text = body.declare(variable, id, &text);
            }
            body.texts.push(text);
        }
        body
    }

    fn declare(&mut self, mut name: String, id: StepId, text: &str) -> String {
        while self.taken.contains(&name) {
            name.insert_str(0, "own_");
        }
        self.statements.push(format!(
            "const {} {name} = {text};{}",
            storage(self.program.word(id)),
            remark(self.program, id)
        ));
        self.taken.push(name.clone());
        name
    }

    /// A step's value in `output`, which holds it.
    pub fn value(&mut self, id: StepId, output: Word) -> String {
        let ty = type_name(output);
        let word = self.program.word(id);
        let mut bits = self.texts[id].clone();
        if !word.signed || !output.signed {
            return if word == output { bits } else { format!("({ty}){bits}") };
        }
        if !self.taken.contains(&bits) {
            bits = self.declare("result".to_owned(), id, &bits);
        }
        let unsigned = storage(word);
        let max = constant(&word.max(), word);
        format!("{bits} <= {max} ? ({ty}){bits} : ({ty})(-({ty})({unsigned})~{bits} - 1)")
    }

    /// A step's expression, with the cast that undoes C's promotions.
    fn in_its_type(&self, id: StepId, is_statement: bool) -> String {
        let step = &self.program.steps()[id];
        let ty = storage(step.word);
        let code = self.expression(step);
        // From 64 bits up, arithmetic stays in its type and needs no cast back.
        let keeps_type = step.word.bits >= 64 && !matches!(step.op, Op::Cast(_) | Op::Below(..));
        // The right side of an operator takes the left side's type.
        let is_on_right = |step: &Step| matches!(step.op, Op::Binary(_, _, right) if right == id);
        match step.op {
            Op::Constant(_) if self.program.steps().iter().any(is_on_right) => code,
            Op::Constant(_) => format!("({ty}){code}"),
            Op::Cast(a) if code == self.texts[a] && code.starts_with(&format!("({ty})")) => code,
            Op::Cast(a) if code == self.texts[a] => format!("({ty}){code}"),
            _ if keeps_type && is_statement => code,
            _ if keeps_type => format!("({code})"),
            _ => format!("({ty})({code})"),
        }
    }

    /// An expression whose low bits are those of the step's result.
    fn expression(&self, Step { op, word, overflow, .. }: &Step) -> String {
        let texts = &self.texts;
        let word = *word;
        // `1u *` keeps a narrow operand from being promoted to a signed int.
        // Older compilers warn of the sign of a byte that has become an int, so a byte is cast.
        let promoted = |id: &StepId| match word.bits {
            8 => format!("(unsigned){}", texts[*id]),
            ..64 => format!("1u * {}", texts[*id]),
            _ => texts[*id].clone(),
        };
        let on_right = |id: &StepId| {
            if word.bits == 8 && !texts[*id].starts_with(char::is_numeric) {
                promoted(id)
            } else {
                texts[*id].clone()
            }
        };
        match op {
            Op::Constant(value) => constant(value, word),
            Op::Cast(a) => self.extended(*a, word),
            Op::Binary(Arithmetic::Add, a, b) if *overflow == Overflow::Saturate => {
                let sum = format!("{} + {}", promoted(a), on_right(b));
                let ty = storage(word);
                // A narrower mask would be promoted to a signed int.
                let mask = if word.bits <= 16 { "unsigned" } else { &ty };
                format!("({sum}) | (({mask})0 - ({mask})(({ty})({sum}) < {}))", texts[*a])
            }
            Op::Binary(Arithmetic::Add, a, b) => format!("{} + {}", promoted(a), on_right(b)),
            Op::Binary(Arithmetic::Subtract, a, b) => format!("{} - {}", promoted(a), on_right(b)),
            Op::Binary(Arithmetic::Multiply, a, b) => format!("{} * {}", promoted(a), on_right(b)),
            Op::ShiftLeft(a, bits) => format!("({}) << {bits}", promoted(a)),
            Op::ShiftRight(a, bits) if word.signed => {
                format!(
                    "({} >> {bits}) - {}",
                    ordered(&texts[*a], word),
                    constant(&(sign_bit(word) >> bits), word)
                )
            }
            Op::ShiftRight(a, bits) => format!("{} >> {bits}", texts[*a]),
            Op::LowBits(a, bits) => {
                format!("{} & {}", texts[*a], constant(&(power_of_two(*bits) - 1u8), word))
            }
            Op::Or(a, b) => format!("{} | {}", texts[*a], texts[*b]),
            Op::Below(a, bound) => compared(&texts[*a], self.program.word(*a), "<", bound),
            Op::Min(a, b) | Op::Max(a, b) => {
                let a = &texts[*a];
                let b = &texts[*b];
                let sign = if matches!(op, Op::Min(..)) { '<' } else { '>' };
                format!("{} {sign} {} ? {a} : {b}", ordered(a, word), ordered(b, word))
            }
            Op::Abs(a) => format!("{0} >> {1} ? 0u - {0} : {0}", texts[*a], word.bits - 1),
            Op::Hint(..) => String::new(),
            Op::Input | Op::Divide(..) | Op::DivideEuclid(..) => {
                unreachable!("only hand-written programs hold {op:?}, and none of them is printed")
            }
        }
    }

    /// The bits of a step, with its sign copied into those that `word` has more.
    fn extended(&self, id: StepId, word: Word) -> String {
        let own = self.program.word(id);
        if !own.signed || own.bits >= word.bits {
            return self.texts[id].clone();
        }
        let sign = constant(&sign_bit(own), word);
        format!("(({}){} ^ {sign}) - {sign}", storage(word), self.texts[id])
    }
}
