//! Prints proved programs as Rust or C.

pub mod c;
pub mod rust;
pub mod rust_item;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::machine::program::{Op, Program};

/// A name for each step that gets a variable: its own, with a number if several share it. The
/// result gets none, and no name is that of the input.
fn variables(program: &Program, input: &str) -> Vec<Option<String>> {
    let steps = program.steps();
    let inner = &steps[..steps.len() - 1];
    let mut counts: Vec<(&str, usize, usize)> = Vec::new();
    for name in inner.iter().filter_map(|step| step.name) {
        match counts.iter_mut().find(|(known, ..)| *known == name) {
            Some((_, total, _)) => *total += 1,
            None => counts.push((name, 1, 0)),
        }
    }
    let mut variable = |name: &str| {
        let (_, total, used) = counts.iter_mut().find(|(known, ..)| *known == name)?;
        *used += 1;
        // Of equal length, or clippy finds `sum_2` and `sum_12` too alike.
        let digits = total.ilog10() as usize + 1;
        let variable = if *total > 1 { format!("{name}_{used:0digits$}") } else { name.to_owned() };
        Some(if variable == input { format!("own_{variable}") } else { variable })
    };
    inner.iter().map(|step| step.name.and_then(&mut variable)).chain([None]).collect()
}

fn ignores_input(program: &Program) -> bool {
    matches!(program.steps(), [_, only] if matches!(only.op, Op::Constant(_)))
}

/// A Rust literal: decimal up to 64 bits and hexadecimal beyond, with its digits in groups.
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
