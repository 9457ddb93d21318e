//! The functions of the formula language.

use super::walk::{Analyzer, Dialect, Role};
use crate::compiler::semantics::constant::{Constant, Operation};

use crate::compiler::semantics::linear::Linear;
use crate::compiler::semantics::node::{Node, NodeId};
use crate::compiler::syntax::Expr;
use crate::compiler::syntax::hints::{self, DECIMAL_COMMA};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::number::half;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};

/// The functions of several arguments, as they are called.
const USAGES: [&str; 7] = [
    "min(a, b)",
    "max(a, b)",
    "clamp(value, low, high)",
    "rem_euclid(value, divisor)",
    "pow(base, exponent)",
    "log(base, value)",
    "root(t^2 - 2, 1, 2)",
];

fn real_function(name: &str) -> Option<fn(&Real) -> Result<Real>> {
    Some(match name {
        "ln" => Real::ln,
        "log2" => |value| value.log(&2.into()),
        "log10" => |value| value.log(&10.into()),
        "exp" => Real::exp,
        "sqrt" => Real::sqrt,
        "cbrt" => Real::cbrt,
        "sin" => |value| Ok(value.sin()),
        "cos" => |value| Ok(value.cos()),
        "tan" => Real::tan,
        "asin" => Real::asin,
        "acos" => Real::acos,
        "atan" => |value| Ok(value.atan()),
        _ => return None,
    })
}

impl<'a> Analyzer<'a> {
    /// `places` are those of the name and of the whole call.
    pub fn call(
        &mut self,
        name: &str,
        [at, span]: [Span; 2],
        arguments: &'a [Expr],
    ) -> Result<Linear> {
        match (name, arguments, Rounding::named(name), real_function(name)) {
            (_, [argument], Some(rounding), _) => {
                if let Some(curve) = self.curve(rounding, argument, span)? {
                    return Ok(curve);
                }
                let argument = self.expression(argument)?;
                self.rounded(rounding, &argument, span)
            }
            (_, [argument], _, Some(function)) => {
                let argument = self.constant(argument, Role::ArgumentOf(name))?;
                Ok(Constant::by_function(name, &[&argument], |values| function(values[0]))?.into())
            }
            ("log", [base, value], ..) => {
                let value = self.constant(value, Role::ArgumentOf(name))?;
                let base = self.constant(base, Role::ArgumentOf(name))?;
                Ok(Constant::by_function(name, &[&value, &base], |values| {
                    values[0].log(values[1])
                })?
                .into())
            }
            ("root", [polynomial, low, high], ..) => {
                Ok(Constant::Known(self.root(polynomial, [low, high])?.within_limits()?).into())
            }
            ("pow", [base, exponent], ..) => {
                let base = self.expression(base)?;
                self.power(&base, exponent, span)
            }
            ("rem_euclid", [value, divisor], ..) => {
                let value = self.whole(value, "the first argument of `rem_euclid`")?;
                self.remainder(Rounding::Floor, value, divisor, span)
            }
            ("abs" | "min" | "max" | "clamp", ..) if arguments.len() == arity(name) => {
                self.comparison(name, arguments, span)
            }
            _ => Err(self.misuse(name, [at, span], arguments)),
        }
    }

    fn misuse(&self, name: &str, [at, span]: [Span; 2], arguments: &[Expr]) -> Error {
        let takes_one =
            name == "abs" || Rounding::named(name).is_some() || real_function(name).is_some();
        let message = match (usage(name), arguments) {
            (_, [_, second, ..]) if takes_one => {
                return Error::syntax(
                    second.span,
                    format!("`{name}` takes one argument; {DECIMAL_COMMA}"),
                );
            }
            _ if takes_one => format!("`{name}` takes one argument"),
            (Some(_), [_]) if name == "log" => {
                "`log` needs a base: use `ln(..)`, `log2(..)`, `log10(..)` or `log(base, value)`"
                    .to_owned()
            }
            (Some(usage), _) => format!("`{name}` is called as in `{usage}`"),
            _ if self.names.iter().any(|(known, _)| *known == name) => {
                "an operator is missing; to multiply, put `*` there".to_owned()
            }
            _ => return unknown_function(name, [at, span], arguments),
        };
        Error::syntax(at, message)
    }

    pub fn rounded(&mut self, rounding: Rounding, value: &Linear, span: Span) -> Result<Linear> {
        if let Some(constant) = value.as_constant() {
            return Ok(Operation::Rounded(rounding).of(&[constant])?.into());
        } else if let Some(whole) = value.whole().filter(|whole| {
            self.dialect != Dialect::OneLine && !whole.constants().any(Constant::waits_for_rustc)
        }) {
            return Ok(whole);
        }
        let (slope, sum) = match value.factored() {
            Err(error) if self.scope.has_tolerance && error.kind() == ErrorKind::Syntax => {
                let Linear { terms, constant: offset } = value.clone();
                let node = Node::RoundedSum { rounding, terms, offset };
                return self.value(node, span).map(Linear::of_value);
            }
            outcome => outcome?,
        };
        let operand = self.sum(sum, span)?;
        let offset = value.constant.clone();
        if rounding == Rounding::RoundTiesEven {
            return self.ties_to_even(operand, [slope, offset], span);
        }
        self.value(Node::Line { rounding, operand, slope, offset }, span).map(Linear::of_value)
    }

    /// `round_ties_even(v) = floor((v + 1/2) / 2) + ceil((v - 1/2) / 2)`. Where all ties go one
    /// way, one line does.
    fn ties_to_even(
        &mut self,
        operand: NodeId,
        [slope, offset]: [Constant; 2],
        span: Span,
    ) -> Result<Linear> {
        let formula = slope.known().zip(offset.known());
        let formula =
            formula.map(|(x, y)| Formula::new(Rounding::RoundTiesEven, x.clone(), y.clone()));
        let range = self.inputs.get(operand.0).and_then(|input| input.range().ok());
        let one_way = match formula {
            _ if self.dialect == Dialect::OneLine => Some(Rounding::RoundTiesEven),
            Some(formula) => formula.rounding_of_ties(range.as_ref())?,
            None => None,
        };
        let half = Constant::Known(half().into());
        let mut line = |rounding, scale: &Constant| {
            let nudge = match rounding {
                Rounding::Floor => half.clone(),
                Rounding::Ceil => half.negated()?,
                _ => 0.into(),
            };
            let slope = slope.times(scale)?;
            let offset = offset.plus(&nudge)?.times(scale)?;
            self.value(Node::Line { rounding, operand, slope, offset }, span).map(Linear::of_value)
        };
        match one_way {
            Some(rounding) => line(rounding, &1.into()),
            None => line(Rounding::Floor, &half)?.plus(&line(Rounding::Ceil, &half)?),
        }
    }

    pub fn remainder(
        &mut self,
        rounding: Rounding,
        dividend: Linear,
        divisor: &'a Expr,
        span: Span,
    ) -> Result<Linear> {
        let size = self.constant(divisor, Role::Divisor)?.into();
        let size = self.as_whole(&size, divisor, "the divisor of a remainder")?.constant;
        let inverse =
            |size: &Constant| Constant::from(1).over(size).map_err(|error| error.at(divisor.span));
        self.check_entries([&inverse(&size)?], divisor.span)?;
        // An entry that is not used must not divide by zero either.
        let size = if size.is_tabulated() { inverse(&inverse(&size)?)? } else { size };
        // In Rust a remainder does not depend on the sign of its divisor.
        let size = Operation::Max.of(&[&size, &size.negated()?])?;
        if dividend.as_constant().is_some() {
            let quotient = self.rounded(rounding, &dividend.times(&inverse(&size)?)?, span)?;
            return dividend.plus(&quotient.times(&size.negated()?)?);
        }
        let operand = self.sum(dividend, span)?;
        self.value(Node::Remainder { rounding, operand, divisor: size }, span).map(Linear::of_value)
    }

    /// `abs`, `min`, `max` or `clamp`. Values that vary are compared as multiples of a common unit.
    fn comparison(&mut self, name: &str, arguments: &'a [Expr], span: Span) -> Result<Linear> {
        let mut values: Vec<Linear> = arguments
            .iter()
            .map(|argument| self.expression(argument))
            .collect::<Result<Vec<_>>>()?;
        if values.iter().all(|value| value.as_constant().is_some()) {
            return self.compared(name, &values, arguments, span);
        }
        let unit = common_unit(&values).unwrap_or_else(|| 1.into());
        for (value, argument) in values.iter_mut().zip(arguments) {
            let multiple = value.times(&Constant::from(1).over(&unit)?)?;
            *value = self.as_whole(&multiple, argument, &format!("an argument of `{name}`"))?;
        }
        self.compared(name, &values, arguments, span)?.times(&unit)
    }

    fn compared(
        &mut self,
        name: &str,
        values: &[Linear],
        arguments: &[Expr],
        span: Span,
    ) -> Result<Linear> {
        match (name, values) {
            ("abs", [value]) if value.as_constant().is_none() => {
                let operand = self.sum(value.clone(), span)?;
                self.value(Node::Abs(operand), span).map(Linear::of_value)
            }
            ("abs", [value]) => self.extreme(Operation::Max, [value, &value.negated()?], span),
            ("min", [a, b]) => self.extreme(Operation::Min, [a, b], span),
            ("max", [a, b]) => self.extreme(Operation::Max, [a, b], span),
            _ => {
                let bounds =
                    [1, 2].map(|place| values[place].as_constant().and_then(Constant::known));
                if let [Some(low), Some(high)] = bounds {
                    if low.compare(high)?.is_gt() {
                        let text = format!("{}, {}", arguments[2], arguments[1]);
                        let error =
                            Error::domain(format!("the bounds are reversed; write `{text}`"));
                        return Err(error
                            .at(arguments[1].span.to(arguments[2].span))
                            .mended_by(text));
                    }
                }
                let low = match (values[1].as_constant(), values[2].as_constant()) {
                    (Some(low), Some(high)) => Operation::AtMost.of(&[low, high])?.into(),
                    _ => values[1].clone(),
                };
                let lowered = self.extreme(Operation::Min, [&values[0], &values[2]], span)?;
                self.extreme(Operation::Max, [&lowered, &low], span)
            }
        }
    }

    fn extreme(
        &mut self,
        operation: Operation,
        [a, b]: [&Linear; 2],
        span: Span,
    ) -> Result<Linear> {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Ok(operation.of(&[a, b])?.into());
        }
        let (a, b) = (self.sum(a.clone(), span)?, self.sum(b.clone(), span)?);
        let node = if operation == Operation::Min { Node::Min(a, b) } else { Node::Max(a, b) };
        self.value(node, span).map(Linear::of_value)
    }
}

/// A positive number of which values that are not all integers are whole multiples.
fn common_unit(values: &[Linear]) -> Option<Constant> {
    let mut constants = values.iter().flat_map(Linear::constants);
    if values.iter().all(|value| value.whole().is_some())
        || values.iter().flat_map(Linear::constants).any(|constant| constant.known().is_none())
    {
        return None;
    }
    let unit = constants
        .try_fold(Constant::from(0), |unit, part| Operation::Measure.of(&[&unit, part]))
        .ok()?;
    Operation::Max.of(&[&unit, &unit.negated().ok()?]).ok()
}

fn unknown_function(name: &str, [at, span]: [Span; 2], arguments: &[Expr]) -> Error {
    let cause = format!("`{name}` is not a function of the formula language");
    let known = "there are floor, ceil, trunc, round, round_ties_even, min, max, clamp, abs, rem_euclid, ln, \
        log2, log10, log, exp, pow, sqrt, cbrt, sin, cos, tan, asin, acos, atan and root";
    match hints::call(name, arguments) {
        Some(rewrite) if name == "Some" => Error::syntax(
            span,
            format!("the result is wrapped in `Some` for you; drop `Some`, and write `{rewrite}`"),
        )
        .mended_by(rewrite),
        Some(rewrite) => Error::rewrite(span, cause, rewrite),
        None => Error::syntax(
            at,
            format!("{cause}, and a formula cannot call others, so write its steps here; {known}"),
        ),
    }
}

fn usage(name: &str) -> Option<&'static str> {
    USAGES.into_iter().find(|usage| usage.split('(').next() == Some(name))
}

fn arity(name: &str) -> usize {
    usage(name).map_or(1, |usage| usage.split(',').count())
}
