//! The body of a C99 function.
//!
//! Every value is held as the unsigned type of its width, so that nothing is undefined or up to
//! the implementation. Signs are handled by identities that compilers turn back into one
//! instruction.

use num_bigint::BigInt;

use super::{ignores_input, variables};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step};
use crate::compiler::proof::Proved;
use crate::math::integer::number::power_of_two;

/// The definitions of the two 128-bit types, which C99 lets each function repeat.
pub const WIDE_TYPES: &str = "#ifndef FLOORGEN_WIDE_TYPES\n#define FLOORGEN_WIDE_TYPES\n\
    __extension__ typedef unsigned __int128 floorgen_u128;\n\
    __extension__ typedef __int128 floorgen_i128;\n#endif\n";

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
    match bits.bits() {
        0..=15 => format!("{bits}u"),
        16..=32 => format!("UINT32_C({bits})"),
        33..=64 => format!("UINT64_C({bits})"),
        _ => {
            let low = Word::unsigned(64).wrap(&bits);
            format!("((floorgen_u128)UINT64_C({:#X}) << 64 | UINT64_C({low:#X}))", bits >> 64)
        }
    }
}

fn sign_bit(word: Word) -> BigInt {
    power_of_two(word.bits - 1)
}

/// An expression whose low bits are those of the step's result.
fn expression(
    program: &Program,
    Step { op, word, overflow, .. }: &Step,
    texts: &[String],
) -> String {
    // `1u *` keeps a narrow operand from being promoted to a signed int.
    let promoted = |id: &usize| {
        if word.bits < 64 { format!("1u * {}", texts[*id]) } else { texts[*id].clone() }
    };
    let sign = constant(&sign_bit(*word), *word);
    match op {
        Op::Constant(value) => constant(value, *word),
        Op::Cast(a) if program.word(*a).signed && program.word(*a).bits < word.bits => {
            let sign = constant(&sign_bit(program.word(*a)), *word);
            format!("(({}){} ^ {sign}) - {sign}", storage(*word), texts[*a])
        }
        Op::Cast(a) => texts[*a].clone(),
        Op::Binary(Arithmetic::Add, a, b) if *overflow == Overflow::Saturate => {
            let (sum, ty) = (format!("{} + {}", promoted(a), texts[*b]), storage(*word));
            format!("({sum}) | (({ty})0 - ({ty})(({ty})({sum}) < {}))", texts[*a])
        }
        Op::Binary(Arithmetic::Add, a, b) => format!("{} + {}", promoted(a), texts[*b]),
        Op::Binary(Arithmetic::Subtract, a, b) => format!("{} - {}", promoted(a), texts[*b]),
        Op::Binary(Arithmetic::Multiply, a, b) => format!("{} * {}", promoted(a), texts[*b]),
        Op::ShiftLeft(a, bits) => format!("({}) << {bits}", promoted(a)),
        Op::ShiftRight(a, bits) if word.signed => {
            format!(
                "(({} ^ {sign}) >> {bits}) - {}",
                texts[*a],
                constant(&(sign_bit(*word) >> bits), *word)
            )
        }
        Op::ShiftRight(a, bits) => format!("{} >> {bits}", texts[*a]),
        Op::Below(a, bound) => {
            let own = program.word(*a);
            let flip = if own.signed { sign_bit(own) } else { BigInt::ZERO };
            format!(
                "({} ^ {}) < {}",
                texts[*a],
                constant(&flip, own),
                constant(&(bound + flip), own)
            )
        }
        Op::Input | Op::LowBits(..) | Op::Divide(..) | Op::DivideEuclid(..) => {
            unreachable!("only hand-written programs hold {op:?}, and none of them is printed")
        }
    }
}

/// Whether a step is used only on the right of an operator, where it takes the left side's type.
fn is_right_operand(program: &Program, id: usize) -> bool {
    program.steps().iter().any(|step| matches!(step.op, Op::Binary(_, _, right) if right == id))
}

/// The statements of a function of `n`, the last of which returns.
pub fn body(proved: &Proved) -> Vec<String> {
    let program = proved.program();
    let mut statements = Vec::from_iter(ignores_input(program).then(|| "(void)n;".to_owned()));
    let input = program.word(Program::INPUT);
    let mut texts =
        vec![if input.signed { format!("({})n", storage(input)) } else { "n".to_owned() }];
    let mut output = input;
    for (step, variable) in program.steps().iter().zip(variables(program, "n")).skip(1) {
        let (ty, code) = (storage(step.word), expression(program, step, &texts));
        // From 64 bits up, arithmetic stays in its type and needs no cast back.
        let keeps_type = step.word.bits >= 64 && !matches!(step.op, Op::Cast(_) | Op::Below(..));
        let text = match step.op {
            Op::Constant(_) if !is_right_operand(program, texts.len()) => format!("({ty}){code}"),
            Op::Constant(_) => code,
            Op::Cast(a) if code == texts[a] && code.starts_with(&format!("({ty})")) => code,
            Op::Cast(a) if code == texts[a] => format!("({ty}){code}"),
            _ if keeps_type && variable.is_some() => code,
            _ if keeps_type => format!("({code})"),
            _ => format!("({ty})({code})"),
        };
        statements
            .extend(variable.iter().map(|variable| format!("const {ty} {variable} = {text};")));
        texts.push(variable.unwrap_or(text));
        output = step.word;
    }
    let result = texts.pop().unwrap_or_default();
    if output.signed {
        let (ty, unsigned, max) =
            (type_name(output), storage(output), constant(&output.max(), output));
        statements.push(format!("const {unsigned} result = {result};"));
        statements.push(format!(
            "return result <= {max} ? ({ty})result : ({ty})(-({ty})({unsigned})~result - 1);"
        ));
    } else {
        statements.push(format!("return {result};"));
    }
    statements
}
