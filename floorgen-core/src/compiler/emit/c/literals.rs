//! Types and constants in C.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::compiler::machine::int_type::{IntType, Word};

pub fn type_name(word: Word) -> String {
    match (word.bits(), word.is_signed()) {
        (1, _) => "bool".to_owned(),
        (128, _) => format!("floorgen_{word}"),
        (bits, true) => format!("int{bits}_t"),
        (bits, false) => format!("uint{bits}_t"),
    }
}

/// The unsigned type of a word's width.
pub fn storage(word: Word) -> String {
    type_name(word.with_sign(false))
}

/// The bits of `value` in `word`, as an unsigned constant.
pub fn bits_constant(value: &BigInt, word: Word) -> String {
    let bits = word.with_sign(false).wrap(value);
    match bits.bits() {
        _ if word == Word::BOOL => IntType::Bool.show(&bits),
        // A literal gets the first type that holds it. Older C++ lacks `UINT32_C`.
        ..=64 => format!("{bits}u"),
        _ => format!("((floorgen_u128){:#X}u << 64 | {:#X}u)", &bits >> 64, Word::U64.wrap(&bits)),
    }
}

/// A value of `word`, as a constant with the word's sign.
pub fn value_constant(value: &BigInt, word: Word) -> String {
    match value.bits() {
        _ if !word.is_signed() => bits_constant(value, word),
        // The least value of a type has no literal, since a sign is an operator.
        _ if value.is_negative() && (*value == word.min() || value.bits() >= 64) => {
            format!("(-{} - 1)", value_constant(&!value, word))
        }
        ..64 if value.is_negative() => format!("({value})"),
        ..64 => value.to_string(),
        _ => format!("(floorgen_i128){}", bits_constant(value, word)),
    }
}
