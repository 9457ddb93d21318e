//! Ranges as written, and the integer expressions that bound them.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::parser::check_length;
use super::{Expr, ExprKind, Operator, Scope, Token, parse};
use crate::compiler::machine::int_type::IntType;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::MAX_NUMBER_BITS;

/// A range as written. The default is `..`.
#[derive(Clone, Debug, Default)]
pub struct RangeExpr {
    /// The lower bound.
    pub start: Option<Expr>,
    /// The upper bound.
    pub end: Option<Expr>,
    /// Whether the upper bound is in the range.
    pub inclusive: bool,
    /// Where it is.
    pub span: Span,
}

/// A range, and the input type that was given or that its bounds show.
#[derive(Debug)]
pub struct ShownRange {
    /// The inputs.
    pub range: InputRange,
    /// Their type, if it is known.
    pub ty: Option<IntType>,
}

impl RangeExpr {
    /// The range that all of `tokens` make.
    ///
    /// # Errors
    /// If they make none.
    pub fn parse(mut tokens: &[Token]) -> Result<Self> {
        check_length(tokens)?;
        let span =
            tokens.first().zip(tokens.last()).map(|(a, b)| a.span.to(b.span)).unwrap_or_default();
        let Some(mut dots) = tokens.iter().position(|token| token.text.starts_with("..")) else {
            return Err(Error::syntax(span, "expected a range, such as `0..=1023`"));
        };
        // Brackets that are open at the dots are around the whole range.
        let count =
            |tokens: &[Token], bracket| tokens.iter().filter(|token| token.is(bracket)).count();
        for _ in count(&tokens[..dots], ")")..count(&tokens[..dots], "(") {
            match tokens {
                [open, inner @ .., close] if open.is("(") && close.is(")") => tokens = inner,
                _ => break,
            }
            dots -= 1;
        }
        let (before, mark, after) = (&tokens[..dots], &tokens[dots], &tokens[dots + 1..]);
        if mark.is("...") || (mark.is("..=") && after.is_empty()) {
            return Err(Error::syntax(mark.span, "a range is written `a..=b`, `a..b` or `a..`"));
        }
        let bound = |tokens: &[Token]| (!tokens.is_empty()).then(|| parse(tokens)).transpose();
        Ok(Self { start: bound(before)?, end: bound(after)?, inclusive: mark.is("..="), span })
    }

    /// The bounds that are written.
    pub fn bounds(&self) -> impl Iterator<Item = &Expr> {
        self.start.iter().chain(&self.end)
    }

    /// The type that the bounds show, by a suffix, a cast or a name like `u32::MAX`.
    #[must_use]
    pub fn shown_type(&self) -> Option<IntType> {
        // `0..=u32::MAX` and `-1i64..=u32::MAX` both mean what their first type says.
        self.bounds().find_map(shown_type)
    }

    /// The inputs, for a function whose input type may be known.
    ///
    /// # Errors
    /// If a bound is not an integer, an end is unknown, or the range is empty or does not fit.
    pub fn evaluate(&self, scope: &Scope, input: Option<IntType>) -> Result<ShownRange> {
        let ty = input.or_else(|| self.shown_type());
        let word = ty.map(|ty| ty.word(scope.pointer_bits));
        let error = |message: String| Error::new(ErrorKind::Range, message).at(self.span);
        let open = || {
            error("a range with an open end needs the input type; give that, or both ends".into())
        };
        let first = match &self.start {
            Some(start) => scope.integer(start)?,
            None => word.ok_or_else(open)?.min(),
        };
        let last = match &self.end {
            Some(end) if self.inclusive => scope.integer(end)?,
            Some(end) => match scope.integer(end)? {
                end if end > first => end - 1,
                end if end == first => {
                    return Err(error(format!(
                        "the range {end}..{end} is empty; for that one input, write {end}..={end}"
                    )));
                }
                end => {
                    return Err(error(format!(
                        "the range {first}..{end} is empty; put the lower bound first: \
                         {end}..{first}"
                    )));
                }
            },
            None => word.ok_or_else(open)?.max(),
        };
        let range = InputRange::new(first, last).map_err(|error| error.at(self.span))?;
        match ty.zip(word).filter(|(_, word)| !word.holds(&range.first) || !word.holds(&range.last))
        {
            // A type that is only shown, as in `0..=u32::MAX * 2`, gives way.
            Some(_) if input.is_none() => Ok(ShownRange { range, ty: None }),
            Some((ty, word)) => Err(error(format!(
                "the range {range} does not fit the input type {ty}; use a wider type, or a \
                 range within {}..={}",
                word.min(),
                word.max()
            ))),
            None => Ok(ShownRange { range, ty }),
        }
    }
}

fn shown_type(expr: &Expr) -> Option<IntType> {
    match &expr.kind {
        ExprKind::Number(literal) => literal.ty,
        ExprKind::Cast(_, ty) => Some(*ty),
        ExprKind::Name(name) => Scope::default().lookup(name)?.1,
        ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight | Operator::Power, left, _) => {
            shown_type(left)
        }
        _ => expr.children().into_iter().find_map(shown_type),
    }
}

impl Scope {
    /// The value of an integer expression, in which `/` truncates as in Rust.
    ///
    /// # Errors
    /// If some part of it is not an integer.
    pub fn integer(&self, expr: &Expr) -> Result<BigInt> {
        match &expr.kind {
            ExprKind::Binary(operator, left, right) => {
                integer_operation(*operator, self.integer(left)?, &self.integer(right)?)
            }
            ExprKind::Negate(operand) => Ok(-self.integer(operand)?),
            ExprKind::Cast(operand, ty) => {
                Ok(ty.word(self.pointer_bits).wrap(&self.integer(operand)?))
            }
            _ => whole(&self.constant(expr)?),
        }
        .map_err(|error| error.at(expr.span))
    }
}

fn whole(value: &Real) -> Result<BigInt> {
    let message = "this is not a whole number; round it with `floor(..)` or `ceil(..)`";
    value.as_integer().cloned().ok_or_else(|| Error::new(ErrorKind::Syntax, message))
}

fn integer_operation(operator: Operator, left: BigInt, right: &BigInt) -> Result<BigInt> {
    let power_of = |base: BigInt| {
        if right.is_negative() {
            return Err(Error::domain("a shift count or exponent here is 0 or more"));
        }
        whole(&Real::from(base).pow(&right.into())?)
    };
    let value = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right.is_zero() => {
            return Err(Error::domain("the divisor is zero; divide by another number"));
        }
        Operator::Divide => left / right,
        Operator::ShiftLeft => left * power_of(2.into())?,
        Operator::ShiftRight => left >> (power_of(2.into())?.bits() - 1),
        Operator::Power => power_of(left)?,
    };
    if value.bits() > MAX_NUMBER_BITS { Err(Real::too_large()) } else { Ok(value) }
}
