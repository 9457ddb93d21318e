//! A constant whose value may name earlier ones.

use crate::compiler::emit::identifier;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::Scope;
use crate::compiler::syntax::{Expr, ExprKind, Operator, Token, habits, parse};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::Result;

/// A name with its exact value.
pub struct NamedConstant {
    /// Its name.
    pub name: String,
    /// Its value.
    pub value: Real,
    /// Whether C would take it for an integer.
    pub is_integer_in_c: bool,
}

impl NamedConstant {
    /// Evaluates `tokens` where Rust expects `ty`, and warns of numbers and quotients to which C
    /// gives another value.
    ///
    /// # Errors
    /// If the name is no identifier, or the tokens are no constant.
    pub fn evaluate(
        name: &str,
        tokens: &[Token],
        ty: Option<IntType>,
        known: &[&Self],
    ) -> Result<(Self, Vec<String>)> {
        identifier::check_rust(name, "a constant")?;
        let scope = Scope { values: Self::values(known), ..Scope::default() };
        budget::request(|| {
            let expr = parse(tokens)?;
            let value = scope.constant_of_type(&expr, ty)?.real()?.clone();
            let mut warnings = habits::octal_numbers(tokens);
            warnings.extend(cut_quotient(&expr, &scope, known));
            let is_integer_in_c = is_integer_in_c(&expr, known);
            Ok((Self { name: name.to_owned(), value, is_integer_in_c }, warnings))
        })
    }

    pub(super) fn values(constants: &[&Self]) -> Vec<(String, Real)> {
        constants.iter().map(|constant| (constant.name.clone(), constant.value.clone())).collect()
    }
}

fn is_integer_in_c(expr: &Expr, known: &[&NamedConstant]) -> bool {
    match &expr.kind {
        ExprKind::Number(literal) => {
            literal.text.starts_with("0x") || !literal.text.contains(['.', 'e', 'E'])
        }
        // Of the built-in names, limits such as `INT16_MAX` are integers, and `pi` is not.
        ExprKind::Name(name) => known
            .iter()
            .find(|constant| constant.name == *name)
            .map_or(name.contains('_'), |constant| constant.is_integer_in_c),
        ExprKind::Call(..) | ExprKind::Binary(Operator::Power, ..) => false,
        _ => expr.children().into_iter().all(|child| is_integer_in_c(child, known)),
    }
}

/// The warning for the first quotient of two integers that is no integer, and is not rounded by name.
fn cut_quotient(expr: &Expr, scope: &Scope, known: &[&NamedConstant]) -> Option<String> {
    if matches!(expr.kind, ExprKind::Call(..) | ExprKind::Binary(Operator::Power, ..)) {
        return None;
    }
    expr.children().into_iter().find_map(|child| cut_quotient(child, scope, known)).or_else(|| {
        let is_quotient = matches!(expr.kind, ExprKind::Binary(Operator::Divide, ..))
            && is_integer_in_c(expr, known);
        let value = scope.constant(is_quotient.then_some(expr)?).ok()?;
        let value = value.real().ok()?.as_fraction().filter(|value| !value.is_integer())?;
        Some(format!(
            "`{expr}` is exactly {value} here, and in C it is {}; for C's value, put `trunc(..)` \
            around each quotient, and for the exact one, start with `1.0 *`",
            value.trunc()
        ))
    })
}
