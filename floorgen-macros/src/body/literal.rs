//! The values of Rust's literals.

use floorgen_core::{BigInt, IntType};
use syn::{Expr, ExprLit, ExprUnary, Lit, UnOp};

use super::syntax::unbracketed;

/// The value and the suffix of a literal with any brackets and signs, as `-128i8` is one literal.
pub fn literal(expr: &Expr) -> Option<(BigInt, Option<IntType>)> {
    match unbracketed(expr) {
        Expr::Lit(ExprLit { lit: Lit::Byte(byte), .. }) => {
            Some((byte.value().into(), Some(IntType::U8)))
        }
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => {
            let ty =
                if number.suffix().is_empty() { None } else { Some(number.suffix().parse().ok()?) };
            Some((number.base10_digits().parse().ok()?, ty))
        }
        // A second sign is an operation, which may overflow.
        Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => literal(expr)
            .filter(|(value, _)| *value >= BigInt::ZERO)
            .map(|(value, ty)| (-value, ty)),
        _ => None,
    }
}
