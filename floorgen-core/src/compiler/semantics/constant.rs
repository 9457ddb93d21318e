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

const STATE_THEM: &str = "state their values among the arguments, as in `const N = 8`";

#[derive(Clone, Debug)]
pub enum Constant {
    Known(Real),
    /// A Rust constant, by its spelling and its place.
    Named(String, Span),
    /// An operation with a named constant somewhere in it, and how many operations it holds.
    Deferred(Operation, Arc<[Constant]>, usize),
    /// An entry for each value of the table's input. An error counts only where the entry is used.
    Tabulated(Arc<[Result<Real>]>),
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
    /// 1 if it is negative, and else 0.
    Negative,
    /// 1 if it is zero, and else 0.
    Zero,
    /// `&` of two integers.
    And,
    /// The second if the first is not 0, and else the third.
    Select,
    /// The first, or an error if it is above the second.
    AtMost,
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
            Self::Tabulated(entries) => {
                let whole = |entry: &Result<Real>| {
                    entry.as_ref().map_or_else(
                        |_| Some(entry.clone()),
                        |value| Some(Ok(value.as_whole()?.into())),
                    )
                };
                return entries.iter().map(whole).collect::<Option<_>>().map(Self::Tabulated);
            }
            Self::Deferred(operation, operands, _) => match operation {
                Operation::Over | Operation::Measure => false,
                Operation::Rounded(_)
                | Operation::ShiftFactor
                | Operation::Cast(_)
                | Operation::Negative
                | Operation::Zero => true,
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
            (Self::Tabulated(a), Self::Tabulated(b)) => {
                a.iter().zip(b.iter()).all(|pair| match pair {
                    (Ok(a), Ok(b)) => a.is_written_as(b),
                    (a, b) => a.is_err() && b.is_err(),
                })
            }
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
            Some(_) => "beside named constants, a number is limited to 128 bits",
            None => "this is irrational, and a formula with named constants must be rational",
        };
        Err(Error::new(ErrorKind::Unstated, message).with_fix(STATE_THEM))
    }

    pub fn is_tabulated(&self) -> bool {
        matches!(self, Self::Tabulated(_))
    }

    /// Whether it, or any of its entries, is not plainly a fraction.
    pub fn is_irrational(&self) -> bool {
        let is_irrational = |value: &Real| value.as_fraction().is_none();
        match self {
            Self::Tabulated(entries) => entries.iter().flatten().any(is_irrational),
            _ => self.known().is_some_and(is_irrational),
        }
    }

    /// Whether only rustc can find its value.
    pub fn waits_for_rustc(&self) -> bool {
        matches!(self, Self::Named(..) | Self::Deferred(..))
    }

    /// Its value at one entry of the table. An entry that is not used has the value `unused`.
    pub fn entry(&self, place: usize, unused: i32) -> Self {
        match self {
            Self::Tabulated(entries) => entries[place].clone().map_or(unused.into(), Self::Known),
            _ => self.clone(),
        }
    }

    /// A function of real numbers, which the `const fn` solver does not have under this name.
    pub fn by_function(
        name: &str,
        operands: &[&Self],
        function: impl Fn(&[&Real]) -> Result<Real>,
    ) -> Result<Self> {
        if operands.iter().any(|operand| operand.waits_for_rustc()) {
            return Err(Error::new(
                ErrorKind::Unstated,
                format!("`{name}` cannot take named constants"),
            )
            .with_fix(STATE_THEM));
        }
        let at = |place: usize| {
            let values = operands.iter().map(|operand| match operand {
                Self::Tabulated(entries) => entries[place].as_ref().map_err(Error::clone),
                _ => operand.real(),
            });
            function(&values.collect::<Result<Vec<_>>>()?)?.within_limits()
        };
        let length = operands.iter().find_map(|operand| {
            if let Self::Tabulated(entries) = operand { Some(entries.len()) } else { None }
        });
        match length {
            Some(length) => Ok(Self::Tabulated((0..length).map(at).collect())),
            None => at(0).map(Self::Known),
        }
    }
}

impl Operation {
    /// The result, which waits for rustc if an operand does.
    pub fn of(self, operands: &[&Constant]) -> Result<Constant> {
        if !operands.iter().any(|operand| operand.waits_for_rustc()) {
            return Constant::by_function("", operands, |values| self.of_known(values));
        }
        let mut size = 1;
        for operand in operands {
            match operand {
                Constant::Known(value) => _ = Constant::fraction_for_rustc(value)?,
                Constant::Deferred(.., inner) => size += inner,
                Constant::Named(..) | Constant::Tabulated(_) => {}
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
            Self::Negative => i32::from(a.sign()?.is_lt()).into(),
            Self::Zero => i32::from(a.sign()?.is_eq()).into(),
            Self::And => (a.floor()? & b.floor()?).into(),
            Self::Select => if a.sign()?.is_eq() { b } else { operands[1] }.clone(),
            Self::AtMost if a.compare(b)?.is_gt() => {
                return Err(Error::domain("the bounds are reversed"));
            }
            Self::AtMost => a.clone(),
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
    if a.sign()?.is_eq() {
        return Ok(if b.sign()?.is_eq() { 1.into() } else { b.clone() });
    }
    let message = "the coefficients in one rounding must be rational multiples of each other, and \
        these are not known to be; round each term by itself, write the coefficients as decimals, or allow an error with `within = 1`";
    let proportion = b.checked_div(a)?.as_rational();
    let proportion = proportion.ok_or_else(|| Error::new(ErrorKind::Syntax, message))?;
    Ok(a * Real::from(ratio(BigInt::one(), proportion.denom().clone())))
}
