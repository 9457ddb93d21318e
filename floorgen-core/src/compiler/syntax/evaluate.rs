//! Gives an expression its exact value, as a polynomial in one variable.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::parser::{DECIMAL_COMMA, cast_error, shift_right_error};
use super::{Expr, ExprKind, Operator};
use crate::math::algebraic::Polynomial;
use crate::math::formula::Formula;
use crate::math::formula::Rounding;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::{MAX_DEGREE, MAX_POLYNOMIAL_BITS};

/// What a formula's value depends on besides its text.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The width of `usize`.
    pub pointer_bits: u64,
    /// The values given to names. The last one for a name counts.
    pub values: Vec<(String, Real)>,
}

impl Default for Scope {
    fn default() -> Self {
        Self { pointer_bits: 64, values: Vec::new() }
    }
}

/// The coefficients, the constant first. Never empty.
type Coefficients = Vec<Real>;

struct Evaluator<'a> {
    scope: &'a Scope,
    variable: Option<&'a str>,
    max_degree: usize,
}

impl Expr {
    /// The rounding of a whole formula, and the expression inside it.
    ///
    /// # Errors
    /// If the formula is not one rounding around the rest.
    pub fn rounded(&self) -> Result<(Rounding, &Self)> {
        if let ExprKind::Call(name, _, arguments) = &self.kind {
            if let Some(rounding) = Rounding::named(name) {
                return Ok((rounding, only_argument(name, self.span, arguments)?));
            }
        }
        let message = "a formula is one rounding around everything else: write `floor(..)` to \
            round down, `ceil(..)` up, `trunc(..)` towards zero as Rust's `/` does, or \
            `round(..)` to nearest";
        Err(Error::syntax(self.span, message))
    }
}

impl Scope {
    /// The value of an expression with no variable.
    ///
    /// # Errors
    /// If it has none, or is past a limit.
    pub fn constant(&self, expr: &Expr) -> Result<Real> {
        Evaluator { scope: self, variable: None, max_degree: 0 }.constant(expr)
    }

    /// A whole formula in the variable `input`.
    pub(crate) fn formula(&self, expr: &Expr, input: &str) -> Result<Formula> {
        let (rounding, inner) = expr.rounded()?;
        let mut line =
            Evaluator { scope: self, variable: Some(input), max_degree: 1 }.value(inner)?;
        line.resize(2, 0.into());
        Ok(Formula::new(rounding, line[1].clone(), line[0].clone()))
    }

    fn root(&self, polynomial: &Expr, bounds: [&Expr; 2]) -> Result<Real> {
        let fraction = |value: &Real, expr: &Expr| {
            let message = "`root` takes rational coefficients and bounds, written without names \
                of Rust constants";
            value.as_fraction().cloned().ok_or_else(|| Error::syntax(expr.span, message))
        };
        let variable = self.input_name(polynomial)?;
        let evaluator =
            Evaluator { scope: self, variable: Some(&variable), max_degree: MAX_DEGREE };
        let coefficients = evaluator.value(polynomial)?;
        let coefficients: Vec<BigRational> =
            coefficients.iter().map(|c| fraction(c, polynomial)).collect::<Result<_>>()?;
        let whole = clear_denominators(&coefficients).map_err(|error| error.at(polynomial.span))?;
        let [low, high] = bounds.map(|bound| fraction(&self.constant(bound)?, bound));
        Ok(whole.only_root(&low?, &high?)?.into())
    }
}

fn clear_denominators(coefficients: &[BigRational]) -> Result<Polynomial> {
    let too_large = || {
        let what = "the polynomial's degree times the bits of its largest coefficient";
        Error::limit(what, MAX_POLYNOMIAL_BITS, "use shorter coefficients")
    };
    let common = coefficients.iter().try_fold(BigInt::from(1), |common, c| {
        Some(common.lcm(c.denom()))
            .filter(|common| common.bits() <= MAX_POLYNOMIAL_BITS)
            .ok_or_else(too_large)
    })?;
    let whole = Polynomial::new(coefficients.iter().map(|c| c.numer() * &common / c.denom()));
    match whole.degree() as u64 {
        0 => Err(Error::domain("`root` needs a polynomial with a variable, such as `t^2 - 2`")),
        degree if degree * whole.coefficient_bits() > MAX_POLYNOMIAL_BITS => Err(too_large()),
        _ => Ok(whole),
    }
}

fn only_argument<'a>(name: &str, span: Span, arguments: &'a [Expr]) -> Result<&'a Expr> {
    match arguments {
        [argument] => Ok(argument),
        [_, second, ..] => {
            Err(Error::syntax(second.span, format!("`{name}` takes one argument; {DECIMAL_COMMA}")))
        }
        [] => Err(Error::syntax(span, format!("`{name}` takes one argument"))),
    }
}

impl Evaluator<'_> {
    fn value(&self, expr: &Expr) -> Result<Coefficients> {
        let value = match &expr.kind {
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, self.value(left)?, right, expr.span)
            }
            _ => self.other(expr),
        };
        let checked = value
            .and_then(|value| value.into_iter().map(Real::within_limits).collect::<Result<_>>());
        checked.map_err(|error| error.at(expr.span))
    }

    fn other(&self, expr: &Expr) -> Result<Coefficients> {
        Ok(match &expr.kind {
            ExprKind::Number(literal) => vec![literal.value.clone().into()],
            ExprKind::Name(name) if Some(name.as_str()) == self.variable => {
                vec![0.into(), 1.into()]
            }
            ExprKind::Name(name) => {
                vec![self.scope.lookup(name).ok_or_else(|| Scope::unknown_name(name, expr))?.0]
            }
            ExprKind::Negate(operand) => self.value(operand)?.iter().map(|c| -c).collect(),
            ExprKind::Call(name, at, arguments) => vec![self.call(name, *at, arguments)?],
            ExprKind::Cast(..) | ExprKind::Binary(..) => return Err(cast_error(expr.span)),
        })
    }

    fn not_linear(&self) -> Error {
        let variable = self.variable.unwrap_or_default();
        let message = if self.max_degree > 1 {
            format!("this is not a polynomial in `{variable}`")
        } else {
            format!(
                "this is not linear in `{variable}`; the input may only be added to, and \
                 multiplied or divided by constants"
            )
        };
        Error::new(ErrorKind::Syntax, message)
    }

    fn constant(&self, expr: &Expr) -> Result<Real> {
        match self.value(expr)?.as_slice() {
            [value] => Ok(value.clone()),
            _ => Err(self.not_linear().at(expr.span)),
        }
    }

    fn binary(
        &self,
        operator: Operator,
        mut left: Coefficients,
        right: &Expr,
        span: Span,
    ) -> Result<Coefficients> {
        let blame_right = |error: Error| error.at(right.span);
        match operator {
            Operator::Add | Operator::Subtract => {
                let right = self.value(right)?;
                left.resize(left.len().max(right.len()), 0.into());
                for (sum, term) in left.iter_mut().zip(right) {
                    *sum = if operator == Operator::Add { &*sum + term } else { &*sum - term };
                }
                Ok(left)
            }
            Operator::Multiply => self.product(&left, &self.value(right)?),
            Operator::Divide => {
                let inverse =
                    Real::from(1).checked_div(&self.constant(right)?).map_err(blame_right)?;
                self.product(&left, &[inverse])
            }
            Operator::ShiftLeft => {
                let count = self.constant(right)?;
                if count.as_integer().is_none_or(|count| *count < BigInt::ZERO) {
                    return Err(Error::syntax(
                        right.span,
                        "a shift count is a whole number, 0 or more",
                    ));
                }
                self.product(&left, &[Real::from(2).pow(&count).map_err(blame_right)?])
            }
            Operator::ShiftRight => Err(shift_right_error(span)),
            Operator::Power => self.power(&left, &self.constant(right)?),
        }
    }

    fn product(&self, left: &[Real], right: &[Real]) -> Result<Coefficients> {
        let degree = left.len() + right.len() - 2;
        if degree > self.max_degree && self.max_degree == MAX_DEGREE {
            return Err(Error::limit(
                "the degree of the polynomial",
                MAX_DEGREE,
                "use a lower one",
            ));
        } else if degree > self.max_degree {
            return Err(self.not_linear());
        }
        let mut product = vec![Real::from(0); degree + 1];
        for (i, a) in left.iter().enumerate() {
            for (sum, b) in product[i..].iter_mut().zip(right) {
                *sum = (&*sum + a * b).within_limits()?;
            }
        }
        Ok(product)
    }

    fn power(&self, base: &[Real], exponent: &Real) -> Result<Coefficients> {
        if let [base] = base {
            return Ok(vec![base.pow(exponent)?]);
        }
        let count = exponent.as_integer().filter(|count| **count >= BigInt::ZERO);
        let count = count.ok_or_else(|| self.not_linear())?.to_usize().unwrap_or(usize::MAX);
        (0..count).try_fold(vec![1.into()], |power, _| self.product(&power, base))
    }

    fn call(&self, name: &str, at: Span, arguments: &[Expr]) -> Result<Real> {
        let argument = || self.constant(only_argument(name, at, arguments)?);
        let misuse = |message: &str| Err(Error::syntax(at, message));
        match (name, arguments) {
            ("ln", _) => argument()?.ln(),
            ("log2", _) => argument()?.log(&2.into()),
            ("log10", _) => argument()?.log(&10.into()),
            ("exp", _) => argument()?.exp(),
            ("sqrt", _) => argument()?.sqrt(),
            ("cbrt", _) => argument()?.cbrt(),
            ("sin", _) => Ok(argument()?.sin()),
            ("cos", _) => Ok(argument()?.cos()),
            ("tan", _) => argument()?.tan(),
            ("atan", _) => Ok(argument()?.atan()),
            ("log", [base, value]) => self.constant(value)?.log(&self.constant(base)?),
            ("log", _) => misuse(
                "`log` needs a base: write `ln(..)`, `log2(..)`, `log10(..)` or `log(base, value)`",
            ),
            ("pow", [base, exponent]) => self.constant(base)?.pow(&self.constant(exponent)?),
            ("pow", _) => misuse("`pow` takes two arguments: `pow(base, exponent)`"),
            ("root", [polynomial, low, high]) => self.scope.root(polynomial, [low, high]),
            ("root", _) => {
                misuse("`root` takes a polynomial and two bounds, as in `root(t^2 - 2, 1, 2)`")
            }
            _ => match Rounding::named(name) {
                Some(rounding) => Ok(rounding.apply(&argument()?)?.into()),
                None if Some(name) == self.variable => {
                    misuse("an operator is missing; to multiply, write `*`")
                }
                None => misuse(&format!(
                    "`{name}` is not a function of the formula language; there are ln, log2, \
                     log10, log, exp, pow, sqrt, cbrt, sin, cos, tan, atan, root, floor, ceil, \
                     trunc and round"
                )),
            },
        }
    }
}
