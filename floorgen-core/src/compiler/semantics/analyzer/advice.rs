//! The errors of the analyzer that offer another way to write the formula.

use num_traits::Signed;

use super::walk::{Analyzer, Dialect, Purpose, Role};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::linear::Linear;
use crate::compiler::semantics::names::{Scope, Tabling};
use crate::compiler::semantics::{Constant, Graph, NamedNode, Node};
use crate::compiler::syntax::{Expr, ExprKind, cast_error};
use crate::math::formula::Rounding;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Fix, Result, Span};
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

/// What an error says of a value that must not vary.
const NOT_CONSTANT: &str = "must be a constant, and this depends on the input";

pub const NOT_ONE_LINE: &str = "this takes one rounding around something linear in the input, such as \
    `floor(n / 7)`; `floorgen solve`, `Function` and the attributes, such as `#[prove]`, take whole functions and curves";

const AS_CURVE: &str = "a curve is a rounding of an expression in one input or one `let` alone";

/// An input at which two functions differ, and their results there, in words.
fn difference(first: &Graph, second: &Graph) -> Option<String> {
    let ranges = first.ranges().ok()?;
    let differs_at = |(sevenths, step): (u8, u8)| {
        let near = |(place, range): (usize, &InputRange)| {
            &range.first
                + (range.width() * sevenths / 7u8 + usize::from(step) * (place + 1))
                    % (range.width() + 1u8)
        };
        let point: Vec<_> = ranges.iter().enumerate().map(near).collect();
        let [a, b] = [first, second].map(|function| function.evaluate(&point).ok());
        let (a, b) = a.zip(b).filter(|(a, b)| a != b)?;
        let inputs = first.values.iter().zip(&point).map(|(input, value)| {
            format!("{} = {value}", input.name.as_deref().unwrap_or_default())
        });
        Some(format!(
            "at {} that gives {}, and the first {}",
            inputs.collect::<Vec<_>>().join(", "),
            first.layout.join(&b),
            first.layout.join(&a)
        ))
    };
    (0..32).flat_map(|step| [4, 2, 6, 7, 0].map(|sevenths| (sevenths, step))).find_map(differs_at)
}

impl Analyzer<'_> {
    pub fn varies(&self, name: &str) -> bool {
        let value = self.names.iter().rev().find(|(known, _)| *known == name);
        value.is_some_and(|(_, value)| value.varies())
    }

    fn may_be_integer_code(&self, expr: &Expr) -> bool {
        expr.may_be_integer_code() && self.lets.iter().all(|(_, value)| value.may_be_integer_code())
    }

    /// The nearest integer for a real formula, and for one of integers the rounding of `/` in C and Rust. Where
    /// nothing can be negative, `floor` is the plainer word for that.
    fn likely_rounding(&self, expr: &Expr) -> Rounding {
        let is_negative = |constant: &Constant| constant.integer().is_ok_and(Signed::is_negative);
        let subtracts = |value: &NamedNode| match &value.node {
            Node::Sum(terms, constant) => {
                is_negative(constant) || terms.iter().any(|(weight, _)| is_negative(weight))
            }
            _ => false,
        };
        let has_signs = self.inputs.iter().any(|input| is_negative(&input.first))
            || self.values.iter().any(subtracts)
            || expr.to_string().contains('-');
        match (self.may_be_integer_code(expr), has_signs) {
            (false, _) => Rounding::Round,
            (true, true) => Rounding::Trunc,
            (true, false) => Rounding::Floor,
        }
    }

    /// The value of an expression that must be an integer, because it is `role`.
    pub fn as_whole(&mut self, value: &Linear, expr: &Expr, role: &str) -> Result<Linear> {
        match (value.whole(), self.purpose) {
            (Some(whole), _) => Ok(whole),
            (None, Purpose::Rounded(rounding)) => self.rounded(rounding, value, expr.span),
            (None, _) => Err(self.unrounded(expr, role)),
        }
    }

    /// Most people mean the real number, rounded once. A name is rounded in its `let`, so that all its uses agree.
    pub fn unrounded(&self, written: &Expr, role: &str) -> Error {
        let mut expr = written;
        for (name, value) in self.lets.iter().rev() {
            if matches!(&expr.kind, ExprKind::Name(own) if own == name) {
                expr = value;
            }
        }
        let rounding = self.likely_rounding(expr);
        let choices = match rounding {
            Rounding::Floor => "round down, or use `ceil` to round up, or `round` to the nearest",
            Rounding::Trunc => {
                "round towards zero as C and Rust do, or use `floor`, `ceil` or `round`"
            }
            _ => "round to the nearest, or use `floor`, `ceil`, `trunc` or `round_ties_even`",
        };
        let once = format!("{rounding}({expr})");
        let message = format!(
            "{role} must be an integer, and nothing rounds by itself; write `{once}` to {choices}"
        );
        let is_in_place = std::ptr::eq(expr, written) && self.may_be_integer_code(expr);
        let error = match is_in_place.then(|| self.as_integer_code(rounding)).flatten() {
            Some((advice, fix)) => Error::syntax(expr.span, format!("{message}. {advice}"))
                .mended_by(once)
                .offering(fix),
            None => Error::syntax(expr.span, message).mended_by(once),
        };
        if rounding == Rounding::Round {
            error
        } else {
            error.mended_by(format_args!("round({expr})"))
        }
    }

    /// The advice for those who pasted integer code, if that means something else than one rounding.
    fn as_integer_code(&self, rounding: Rounding) -> Option<(String, Fix)> {
        let Purpose::Function(body, inputs) = self.purpose else { return None };
        let is_constant = |name: &str| {
            !self.varies(name) && self.names.iter().any(|(known, _)| *known == name)
                || self.scope.lookup(name).is_some()
        };
        let code = body.with_expressions(&|expr| {
            expr.with_rounded_quotients(rounding, &|name| !is_constant(name))
        });
        let once =
            Analyzer { purpose: Purpose::Rounded(rounding), ..self.scope.analyzer(inputs).ok()? }
                .finish(body)
                .ok()?;
        let each = self.scope.analyzer(inputs).ok()?.finish(&code).ok()?;
        let difference = difference(&once, &each)?;
        let text = code.to_string();
        // The place of a body starts at the value of its first `let`.
        let span = body.expressions().next()?.span.to(body.span());
        let from_first_value = if body.lets.is_empty() { &text } else { text.split_once(" = ")?.1 };
        let advice = format!(
            "If this is integer code, in which each `/` rounds, write `{text}`: {difference}"
        );
        Some((advice, Fix::Replace(span, from_first_value.to_owned())))
    }

    /// The error for `operand as ty`. If that wraps an input around, the fix does too.
    pub fn cast_advice(&self, operand: &Expr, ty: IntType, span: Span) -> Error {
        let word = ty.word(self.scope.pointer_bits);
        let mut inputs = self.names.iter().zip(&self.inputs);
        let input = inputs.find(|((name, _), _)| *name == operand.to_string());
        if input.is_none_or(|(_, input)| input.range().is_ok_and(|range| word.holds_all(&range))) {
            return cast_error(span).mended_by(format_args!("({operand})"));
        }
        let (offset, modulus) = (-word.min(), word.range().width() + 1u8);
        let wrapped = if word.is_signed() {
            format!("(rem_euclid({operand} + {offset}, {modulus}) - {offset})")
        } else {
            format!("rem_euclid({operand}, {modulus})")
        };
        Error::rewrite(span, "a formula has no casts, and this one may wrap around", wrapped)
    }

    /// The error that would still stand in the way with a table for this input.
    fn obstacle_to_table(&self, name: &str) -> Option<Error> {
        let Purpose::Function(body, inputs) = self.purpose else { return None };
        let scope = Scope {
            tabling: Tabling::Input(name.to_owned(), Span::default()),
            ..self.scope.clone()
        };
        let error = scope.analyzer(inputs).and_then(|analyzer| analyzer.finish(body)).err()?;
        error.message().contains(NOT_CONSTANT).then_some(error)
    }

    /// The error for a value that is `role`, and depends on an input.
    pub fn not_constant(&self, value: &Linear, role: Role) -> Error {
        let inputs = self.inputs_of(value);
        let names: Vec<_> = inputs.iter().map(|input| self.name_of(*input)).collect();
        let count = if let [only] = inputs[..] { self.count_of(only) } else { None };
        let plural = if names.len() > 1 { "s" } else { "" };
        let cause = format!("{role} {NOT_CONSTANT}{plural} `{}`", names.join("`, `"));
        if self.dialect == Dialect::OneLine {
            return Error::new(ErrorKind::Syntax, format!("{cause}; {NOT_ONE_LINE}"));
        }
        let otherwise = match role {
            Role::Divisor => {
                "; for a divisor that is known only at run time, divide in plain code, or in Rust use `floorgen::Scale`"
            }
            Role::Exponent => "; note that `^` is a power, and not xor",
            _ => "",
        };
        let error = |fix: &str| Error::new(ErrorKind::Syntax, format!("{cause}; {fix}{otherwise}"));
        match (count, &self.scope.tabling) {
            (Some(count), Tabling::Never) if count <= MAX_TABLE_ENTRIES.into() => self.obstacle_to_table(names[0]).unwrap_or_else(|| {
                let fix = format!("for a table of {count} entries, add the option `table = {0}`, which is `--table {0}` on the command and `table {0}` in a definitions file", names[0]);
                error(&fix).offering(Fix::Set("table", names[0].to_owned()))
            }),
            (_, Tabling::AsNeeded) => error(&format!("a proof can take one such input, with up to {MAX_TABLE_ENTRIES} values, and `#[exhaustive]` can test more")),
            (Some(count), _) if count > MAX_TABLE_ENTRIES.into() => error(&format!("it has {count} values, and a table can have {MAX_TABLE_ENTRIES}; {AS_CURVE}")),
            _ => error(&format!("a table can serve only one input, with a known range; {AS_CURVE}")),
        }
    }
}
