//! A value that does not depend on the inputs: known now, or once rustc has read Rust's constants.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::compiler::machine::int_type::IntType;
use crate::math::formula::Rounding;
use crate::math::integer::number::{gcd, ratio};
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::MAX_TOKENS;

const USE_BUILD_SCRIPT: &str = "rustc solves formulas with named constants, and only rational \
    ones; write the constant as a literal, or generate the function from `build.rs` with \
    `floorgen::codegen`";

#[derive(Clone, Debug)]
pub enum Constant {
    Known(Real),
    /// A Rust constant, by its spelling and its place.
    Named(String, Span),
    /// An operation with a named constant somewhere in it, and how many operations it holds.
    Deferred(Operation, Arc<[Constant]>, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Plus,
    Times,
    Over,
    Power,
    /// `2^count`, for a count of 0 or more.
    ShiftFactor,
    Rounded(Rounding),
    Min,
    Max,
    /// The greatest fraction of which both are multiples, or 1 for two zeros.
    Measure,
    /// As `as`.
    Cast(IntType),
}

impl From<i32> for Constant {
    fn from(value: i32) -> Self {
        Self::Known(value.into())
    }
}

impl Constant {
    pub fn known(&self) -> Option<&Real> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }

    /// The value, in a function without named constants.
    pub fn real(&self) -> Result<&Real> {
        self.known().ok_or_else(|| Error::internal("a named constant reached the exact solver"))
    }

    /// The value, where the analyzer has made sure of an integer.
    pub fn integer(&self) -> Result<&BigInt> {
        self.real()?.as_integer().ok_or_else(|| Error::internal("an integer has a fraction"))
    }

    pub fn is(&self, value: i8) -> bool {
        self.known().and_then(Real::as_integer).is_some_and(|own| *own == value.into())
    }

    /// The value as an integer, if it is one whatever the named constants are. The solver checks
    /// that the exponent of a power is not negative.
    pub fn whole(&self) -> Option<Self> {
        let is_whole = match self {
            Self::Known(value) => return value.as_whole().map(|whole| Self::Known(whole.into())),
            Self::Named(..) => true,
            Self::Deferred(operation, operands, _) => match operation {
                Operation::Over | Operation::Measure => false,
                Operation::Rounded(_) | Operation::ShiftFactor | Operation::Cast(_) => true,
                _ => operands.iter().all(|operand| operand.whole().is_some()),
            },
        };
        is_whole.then(|| self.clone())
    }

    /// Whether the two are written alike, and so are equal.
    pub fn is_written_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Known(a), Self::Known(b)) => a.is_written_as(b),
            (Self::Named(a, _), Self::Named(b, _)) => a == b,
            (Self::Deferred(a, left, _), Self::Deferred(b, right, _)) => {
                a == b && left.iter().zip(right.iter()).all(|(a, b)| a.is_written_as(b))
            }
            _ => false,
        }
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (zero, other) | (other, zero) if zero.is(0) => Ok(other.clone()),
            _ => Operation::Plus.of(&[self, other]),
        }
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (one, other) | (other, one) if one.is(1) => Ok(other.clone()),
            (zero, _) | (_, zero) if zero.is(0) => Ok(zero.clone()),
            _ => Operation::Times.of(&[self, other]),
        }
    }

    pub fn over(&self, divisor: &Self) -> Result<Self> {
        if divisor.is(1) { Ok(self.clone()) } else { Operation::Over.of(&[self, divisor]) }
    }

    pub fn negated(&self) -> Result<Self> {
        self.times(&(-1).into())
    }

    /// The fraction that rustc is handed for a known value.
    pub fn fraction_for_rustc(value: &Real) -> Result<&BigRational> {
        let message = match value.as_fraction() {
            Some(value) if value.numer().bits().max(value.denom().bits()) <= 128 => {
                return Ok(value);
            }
            Some(_) => "beside a named constant, a number is limited to 128 bits;",
            None => "this is irrational, but",
        };
        Err(Error::new(ErrorKind::Syntax, format!("{message} {USE_BUILD_SCRIPT}")))
    }

    /// The value, for a function that the `const fn` solver does not have.
    pub fn for_function(&self, name: &str) -> Result<&Real> {
        let message = format!("`{name}` cannot be used here: {USE_BUILD_SCRIPT}");
        self.known().ok_or_else(|| Error::new(ErrorKind::Syntax, message))
    }
}

impl Operation {
    /// The result, which waits for rustc if an operand does.
    pub fn of(self, operands: &[&Constant]) -> Result<Constant> {
        let known = operands.iter().map(|operand| operand.known()).collect::<Option<Vec<_>>>();
        if let Some(known) = known {
            return Ok(Constant::Known(self.of_known(&known)?.within_limits()?));
        }
        let mut size = 1;
        for operand in operands {
            match operand {
                Constant::Known(value) => _ = Constant::fraction_for_rustc(value)?,
                Constant::Deferred(.., inner) => size += inner,
                Constant::Named(..) => {}
            }
        }
        if size > MAX_TOKENS {
            let what = "the number of operations on named constants";
            return Err(Error::limit(what, MAX_TOKENS, "give a part a `const` of its own"));
        }
        Ok(Constant::Deferred(
            self,
            operands.iter().copied().cloned().collect::<Vec<_>>().into(),
            size,
        ))
    }

    fn of_known(self, operands: &[&Real]) -> Result<Real> {
        let a = operands[0];
        let b = operands[operands.len() - 1];
        Ok(match self {
            Self::Plus => a + b,
            Self::Times => a * b,
            Self::Over => a.checked_div(b)?,
            Self::Power => a.pow(b)?,
            Self::ShiftFactor => match a.as_whole().filter(|count| !count.is_negative()) {
                Some(count) => Real::from(2).pow(&count.into())?,
                None => {
                    return Err(Error::new(
                        ErrorKind::Syntax,
                        "a shift count is a whole number, 0 or more",
                    ));
                }
            },
            Self::Rounded(rounding) => rounding.apply(a)?.into(),
            Self::Min => if a.compare(b)?.is_le() { a } else { b }.clone(),
            Self::Max => if a.compare(b)?.is_ge() { a } else { b }.clone(),
            Self::Measure => measure(a, b)?,
            Self::Cast(ty) => ty.word(64).wrap(&a.floor()?).into(),
        })
    }
}

fn measure(a: &Real, b: &Real) -> Result<Real> {
    if let Some((a, b)) = a.as_fraction().zip(b.as_fraction()) {
        let common = gcd(&(a.numer() * b.denom()), &(b.numer() * a.denom()));
        return Ok(if common.is_zero() {
            1.into()
        } else {
            ratio(common, a.denom() * b.denom()).into()
        });
    }
    let message = "the coefficients in one rounding must be rational multiples of each other, and \
        these are not known to be; round each term by itself, or write the coefficients as decimals";
    let proportion = b.checked_div(a)?.as_rational();
    let proportion = proportion.ok_or_else(|| Error::new(ErrorKind::Syntax, message))?;
    Ok(a * Real::from(ratio(BigInt::one(), proportion.denom().clone())))
}
