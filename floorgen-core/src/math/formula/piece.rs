//! A stretch on which a formula is one plain floor, and the rational lines around it.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_PRECISION;

/// `floor(n * slope + offset)` on a range, or the negative of that.
#[derive(Clone, Debug)]
pub struct Piece {
    pub range: InputRange,
    pub slope: Real,
    pub offset: Real,
    pub negated: bool,
    pub input_name: Arc<str>,
}

impl Piece {
    pub fn floor(slope: &Real, offset: &Real, range: &InputRange) -> Self {
        Self {
            range: range.clone(),
            slope: slope.clone(),
            offset: offset.clone(),
            negated: false,
            input_name: "n".into(),
        }
    }

    pub(super) fn zero(range: &InputRange) -> Self {
        Self::floor(&0.into(), &0.into(), range)
    }

    pub fn value(&self, n: &BigInt) -> Result<BigInt> {
        let floor = (Real::from(n) * &self.slope + &self.offset).floor();
        let floor =
            floor.map_err(|error| error.context(format_args!("at {} = {n}", self.input_name)))?;
        Ok(if self.negated { -floor } else { floor })
    }

    fn signed(&self, line: Line) -> Line {
        if self.negated { line.negated() } else { line }
    }

    /// The piece as a rational line, if its slope is plainly rational:
    /// `floor(n p / q + y) = floor((n p + floor(q y)) / q)`.
    pub fn exact_line(&self) -> Option<Line> {
        let slope = self.slope.as_fraction()?;
        let offset = (Real::from(slope.denom()) * &self.offset).floor().ok()?;
        Some(self.signed(Line {
            slope: slope.numer().clone(),
            offset,
            denominator: slope.denom().clone(),
        }))
    }

    /// The precisions to try for [`enclosing_lines`](Self::enclosing_lines), up to the limit.
    pub fn precisions(&self) -> impl Iterator<Item = u64> + use<> {
        let first = 2 * self.range.bits() + 24;
        let limit = first + self.slope.precision_limit().max(self.offset.precision_limit());
        std::iter::successors(Some(first), move |bits| {
            (*bits < limit).then_some(if bits * 4 > limit { limit } else { bits * 2 })
        })
    }

    /// Two rational lines with the real one between them all along the range. The second is the
    /// one that is right where the real line meets an integer exactly.
    pub fn enclosing_lines(&self, bits: u64) -> Result<[Line; 2]> {
        let (slope, offset) = (self.slope.enclose(bits)?, self.offset.enclose(bits)?);
        // Left of zero the greater slope gives the lesser value, by at most this much.
        let slack = if self.range.first.is_negative() {
            -&self.range.first * slope.width()
        } else {
            BigInt::zero()
        };
        let lower = Line::dyadic(slope.low, offset.low - &slack, bits);
        let upper = Line::dyadic(slope.high, offset.high + slack, bits);
        Ok([self.signed(lower), self.signed(upper)])
    }

    pub fn undecided(name: &str, n: &BigInt) -> Error {
        let message = format!(
            "at {name} = {n}: the value cannot be told from an integer within the precision limit of \
             {MAX_PRECISION} bits; write the formula more simply"
        );
        Error::new(ErrorKind::Undecided, message)
    }
}
