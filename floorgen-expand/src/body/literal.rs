//! The values of Rust's literals.

use floorgen_core::{BigInt, IntType};
use floorgen_tokens::rust::{Expr, ExprKind};

/// The value and the suffix of a literal with any brackets and signs, as `-128i8` is one literal.
pub fn literal(expr: &Expr) -> Option<(BigInt, Option<IntType>)> {
    match &expr.kind {
        ExprKind::Literal(text) => integer(text),
        ExprKind::Bracketed(inner) => literal(inner),
        // A second sign is an operation, which may overflow.
        ExprKind::Unary("-", inner) => literal(inner)
            .filter(|(value, _)| *value >= BigInt::ZERO)
            .map(|(value, ty)| (-value, ty)),
        _ => None,
    }
}

/// An integer or byte literal.
fn integer(text: &str) -> Option<(BigInt, Option<IntType>)> {
    if let Some(quoted) = text.strip_prefix("b'") {
        let byte = match quoted.strip_suffix('\'')?.as_bytes() {
            [byte] | [b'\\', byte @ (b'\\' | b'\'' | b'"')] => *byte,
            b"\\n" => b'\n',
            b"\\r" => b'\r',
            b"\\t" => b'\t',
            b"\\0" => 0,
            _ => u8::from_str_radix(quoted.strip_prefix("\\x")?.get(..2)?, 16).ok()?,
        };
        return Some((byte.into(), Some(IntType::U8)));
    }
    let text = text.replace('_', "");
    let (number, suffix) = text.split_at(text.find(['u', 'i']).unwrap_or(text.len()));
    let radixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
    let (digits, radix) = radixes
        .into_iter()
        .find_map(|(prefix, radix)| Some((number.strip_prefix(prefix)?, radix)))?;
    let ty = if suffix.is_empty() { None } else { Some(suffix.parse().ok()?) };
    Some((BigInt::parse_bytes(digits.as_bytes(), radix)?, ty))
}
