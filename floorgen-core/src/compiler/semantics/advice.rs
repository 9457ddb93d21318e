//! The errors of the analyzer that offer another way to write the formula.

use super::analyzer::Analyzer;
use super::linear::Linear;
use super::role::Role;
use crate::compiler::syntax::Expr;
use crate::math::formula::Rounding;
use crate::support::error::{Error, ErrorKind};

impl Analyzer<'_> {
    fn varies(&self, name: &str) -> bool {
        let value = self.names.iter().rev().find(|(known, _)| *known == name);
        value.is_some_and(|(_, value)| value.as_constant().is_none())
    }

    /// The statement with each quotient rounded, if that makes it an integer.
    fn rounded_statement(&self) -> Option<Expr> {
        let rounded =
            self.statement?.with_rounded_quotients(Rounding::Floor, &|name| self.varies(name));
        let mut trial = Analyzer { statement: None, ..self.clone() };
        let works = trial.whole(&rounded, "").is_ok();
        works.then(|| rounded.clone())
    }

    /// The error for an expression that is `role`, and may be no integer.
    pub fn unrounded(&self, expr: &Expr, role: &str) -> Error {
        let rewrite = self.rounded_statement().map(|all| (all.to_string(), all.span));
        let (rewrite, span) = rewrite.unwrap_or_else(|| (format!("floor({expr})"), expr.span));
        let message = format!(
            "{role} must be an integer, and `/` does not round by itself; write `{rewrite}` to \
             round down, or use `ceil` to round up, `trunc` towards zero as Rust's `/` does, or \
             `round` or `round_ties_even` to the nearest"
        );
        Error::syntax(span, message)
    }

    /// The error for a value that is `role`, and depends on an input.
    pub fn not_constant(&self, value: &Linear, role: Role) -> Error {
        let mut id = value.terms[0].1;
        while let Some(operand) = self.values[id].node.operands().last() {
            id = *operand;
        }
        let input = self.values[id].name.as_deref().unwrap_or_default();
        let fix = if matches!(role, Role::Divisor) {
            "for a rate that is known only at run time, use `floorgen::Scale`"
        } else {
            "a const generic gives one function for each value"
        };
        Error::new(
            ErrorKind::Syntax,
            format!("{role} must be a constant, and this depends on the input `{input}`; {fix}"),
        )
    }
}
