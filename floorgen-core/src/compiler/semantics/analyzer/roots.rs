//! `root(polynomial, low, high)`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::walk::{Analyzer, Role};
use crate::compiler::syntax::{Expr, ExprKind, Operator};
use crate::math::algebraic::Polynomial;
use crate::math::integer::number::{fraction_product, fraction_sum, size};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, Result};
use crate::support::limits::{MAX_DEGREE, MAX_POLYNOMIAL_BITS};

/// The constant first. Never empty.
type Coefficients = Vec<BigRational>;

fn too_long() -> Error {
    let what = "the polynomial's degree times the bits of its largest coefficient";
    Error::limit(what, MAX_POLYNOMIAL_BITS, "use shorter coefficients")
}

impl<'a> Analyzer<'a> {
    pub fn root(&mut self, polynomial: &'a Expr, [low, high]: [&'a Expr; 2]) -> Result<Real> {
        let is_constant =
            |name: &str| self.names.iter().any(|(known, value)| *known == name && !value.varies());
        let mut names = self.scope.free_names(polynomial);
        names.retain(|(name, _)| !is_constant(name));
        let variable = names.first().map_or("e", |(name, _)| name);
        let coefficients = self.polynomial(polynomial, variable)?;
        let whole = clear_denominators(&coefficients).map_err(|error| error.at(polynomial.span))?;
        Ok(whole.only_root(&self.fraction(low)?, &self.fraction(high)?)?.into())
    }

    fn fraction(&mut self, expr: &'a Expr) -> Result<BigRational> {
        let value = self.constant(expr, Role::ArgumentOf("root"))?;
        let message = "`root` takes rational coefficients and bounds, written without names of Rust constants";
        value
            .known()
            .and_then(Real::as_fraction)
            .cloned()
            .ok_or_else(|| Error::syntax(expr.span, message))
    }

    fn polynomial(&mut self, expr: &'a Expr, variable: &str) -> Result<Coefficients> {
        let not_polynomial =
            || Error::syntax(expr.span, format!("this is not a polynomial in `{variable}`"));
        let minus_one = [-BigRational::one()];
        let found = match &expr.kind {
            _ if !expr.mentions(&|name| name == variable) => Ok(vec![self.fraction(expr)?]),
            ExprKind::Name(_) => Ok(vec![BigRational::zero(), BigRational::one()]),
            ExprKind::Negate(operand) => product(&self.polynomial(operand, variable)?, &minus_one),
            ExprKind::Binary(operator, left, right) => {
                let left = self.polynomial(left, variable)?;
                let right = self.polynomial(right, variable)?;
                let count = || right[0].to_integer().to_usize().filter(|_| right[0].is_integer());
                match (operator, &right[..]) {
                    (Operator::Add, _) => Ok(sum(left, &right)),
                    (Operator::Subtract, _) => Ok(sum(left, &product(&right, &minus_one)?)),
                    (Operator::Multiply, _) => product(&left, &right),
                    (Operator::Divide, [divisor]) if !divisor.is_zero() => {
                        product(&left, &[divisor.recip()])
                    }
                    (Operator::Power, [_]) => repeated(
                        vec![BigRational::one()],
                        &left,
                        count().ok_or_else(not_polynomial)?,
                    ),
                    (Operator::ShiftLeft, [_]) => repeated(
                        left,
                        &[BigInt::from(2).into()],
                        count().ok_or_else(not_polynomial)?,
                    ),
                    _ => Err(not_polynomial()),
                }
            }
            _ => Err(not_polynomial()),
        };
        found.map_err(|error| error.at(expr.span))
    }
}

fn sum(mut left: Coefficients, right: &[BigRational]) -> Coefficients {
    left.resize(left.len().max(right.len()), BigRational::zero());
    left.iter_mut().zip(right).for_each(|(total, term)| *total = fraction_sum(total, term));
    left
}

fn product(left: &[BigRational], right: &[BigRational]) -> Result<Coefficients> {
    let degree = left.len() + right.len() - 2;
    if degree > MAX_DEGREE {
        return Err(Error::limit("the degree of the polynomial", MAX_DEGREE, "use a lower one"));
    }
    let mut product = vec![BigRational::zero(); degree + 1];
    for (place, a) in left.iter().enumerate() {
        for (total, b) in product[place..].iter_mut().zip(right) {
            budget::spend(8, size(a), size(b))?;
            *total = fraction_sum(total, &fraction_product(a, b));
            if size(total) > 2 * MAX_POLYNOMIAL_BITS {
                return Err(too_long());
            }
        }
    }
    Ok(product)
}

fn repeated(start: Coefficients, factor: &[BigRational], count: usize) -> Result<Coefficients> {
    (0..count).try_fold(start, |power, _| product(&power, factor))
}

fn clear_denominators(coefficients: &[BigRational]) -> Result<Polynomial> {
    let common = coefficients.iter().try_fold(BigInt::one(), |common, c| {
        Some(common.lcm(c.denom()))
            .filter(|common| common.bits() <= MAX_POLYNOMIAL_BITS)
            .ok_or_else(too_long)
    })?;
    let whole = Polynomial::new(coefficients.iter().map(|c| c.numer() * &common / c.denom()));
    match whole.degree() as u64 {
        0 => Err(Error::domain("`root` needs a polynomial with a variable, such as `t^2 - 2`")),
        degree if degree * whole.coefficient_bits() > MAX_POLYNOMIAL_BITS => Err(too_long()),
        _ => Ok(whole),
    }
}
