//! The errors of the analyzer that offer another way to write the formula.

use num_traits::Signed;

use super::walk::{Analyzer, Role};
use crate::compiler::semantics::linear::Linear;
use crate::compiler::semantics::names::Tabling;
use crate::compiler::semantics::{Constant, Node, Value};
use crate::compiler::syntax::Expr;
use crate::math::formula::Rounding;
use crate::support::error::{Error, ErrorKind};
use crate::support::limits::MAX_TABLE_ENTRIES;

impl std::fmt::Display for Role<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Divisor => f.write_str("a divisor"),
            Self::ShiftCount => f.write_str("a shift count"),
            Self::Exponent => f.write_str("an exponent"),
            Self::Base => {
                f.write_str("the base of a power whose exponent is no whole number from 0 to 255")
            }
            Self::Mask => f.write_str("one side of `&`"),
            Self::ArgumentOf("root") => f.write_str("a coefficient or a bound of `root`"),
            Self::ArgumentOf(function) => write!(f, "the argument of `{function}`"),
        }
    }
}

impl Analyzer<'_> {
    fn varies(&self, name: &str) -> bool {
        let value = self.names.iter().rev().find(|(known, _)| *known == name);
        value.is_some_and(|(_, value)| value.varies())
    }

    /// The rounding of `/` in C and Rust. Where nothing can be negative, `floor` is the plainer word for it.
    fn integer_rounding(&self, expr: &Expr) -> Rounding {
        let is_negative = |constant: &Constant| constant.integer().is_ok_and(Signed::is_negative);
        let subtracts = |value: &Value| matches!(&value.node, Node::Sum(terms, constant) if is_negative(constant) || terms.iter().any(|(weight, _)| is_negative(weight)));
        let has_signs = self.inputs.iter().any(|input| is_negative(&input.first))
            || self.values.iter().any(subtracts)
            || self.statement.unwrap_or(expr).to_string().contains('-');
        if has_signs { Rounding::Trunc } else { Rounding::Floor }
    }

    /// The statement with each quotient rounded, if that makes it an integer.
    fn rounded_statement(&self, rounding: Rounding) -> Option<Expr> {
        let rounded = self.statement?.with_rounded_quotients(rounding, &|name| self.varies(name));
        let mut trial = Analyzer { statement: None, ..self.clone() };
        let works = trial.whole(&rounded, "").is_ok();
        works.then(|| rounded.clone())
    }

    /// The error for an expression that is `role`, and may be no integer.
    pub fn unrounded(&self, expr: &Expr, role: &str) -> Error {
        let rounding = self.integer_rounding(expr);
        let choices = if rounding == Rounding::Floor {
            "round down, or use `ceil` to round up, `trunc` towards zero as Rust's `/` does"
        } else {
            "round towards zero as C and Rust do, or use `floor` to round down, `ceil` to round up"
        };
        let rewrite = self.rounded_statement(rounding).map(|all| (all.to_string(), all.span));
        let (rewrite, span) = rewrite.unwrap_or_else(|| (format!("{rounding}({expr})"), expr.span));
        let message = format!(
            "{role} must be an integer, and `/` does not round by itself; write `{rewrite}` to \
             {choices}, or \
             `round` or `round_ties_even` to the nearest"
        );
        Error::syntax(span, message)
    }

    /// The error for a value that is `role`, and depends on an input.
    pub fn not_constant(&self, value: &Linear, role: Role) -> Error {
        let inputs = self.inputs_of(value);
        let names: Vec<_> = inputs.iter().map(|input| self.name_of(*input)).collect();
        let count = if let [only] = inputs[..] { self.count_of(only) } else { None };
        let mut fixes = Vec::new();
        match (count, &self.scope.tabling) {
            (Some(count), Tabling::Never) if count <= MAX_TABLE_ENTRIES.into() => fixes.push(format!(
                "for a table of {count} entries, add the option `table = {0}`, which is `--table {0}` on the command and `table {0}` in a definitions file",
                names[0]
            )),
            (Some(count), _) if count > MAX_TABLE_ENTRIES.into() => {
                fixes.push(format!("a table can serve an input of up to {MAX_TABLE_ENTRIES} values, and this has {count}"));
            }
            _ => fixes.push("a table can serve only one input, with a known range".to_owned()),
        }
        if matches!(role, Role::Divisor) {
            fixes.push(
                "for a rate that is known only at run time, use `floorgen::Scale`".to_owned(),
            );
        }
        let plural = if names.len() > 1 { "s" } else { "" };
        let cause = format!(
            "{role} must be a constant, and this depends on the input{plural} `{}`",
            names.join("`, `")
        );
        Error::new(ErrorKind::Syntax, format!("{cause}; {}", fixes.join("; ")))
    }
}
