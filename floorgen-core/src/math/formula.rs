//! A rounded linear function, and the plain floors that it is made of.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::math::integer::line::Line;
use crate::math::integer::number::half;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_PRECISION;

/// How a real number becomes an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Down.
    Floor,
    /// Up.
    Ceil,
    /// Towards zero, as Rust's `/`.
    Trunc,
    /// To the nearest, with ties away from zero.
    Round,
}

impl Rounding {
    const NAMES: [(Self, &'static str); 4] = [
        (Self::Floor, "floor"),
        (Self::Ceil, "ceil"),
        (Self::Trunc, "trunc"),
        (Self::Round, "round"),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, spelling)| *spelling == name).map(|(rounding, _)| *rounding)
    }

    pub(crate) fn apply(self, value: &Real) -> Result<BigInt> {
        match self {
            Self::Floor => value.floor(),
            Self::Ceil => value.ceil(),
            // Within 1/2 of zero either branch gives 0, so a rough sign is enough.
            _ if value.floor_estimate()?.is_negative() => Ok(-self.magnitude(&-value)?),
            _ => self.magnitude(value),
        }
    }

    fn magnitude(self, value: &Real) -> Result<BigInt> {
        let value = if self == Self::Round { value + Real::from(half()) } else { value.clone() };
        // Zero is no boundary: a hair under it gives 0 too.
        if value.floor_estimate()?.is_positive() { value.floor() } else { Ok(BigInt::ZERO) }
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].1)
    }
}

/// The function `n -> rounding(n * slope + offset)` on the integers.
///
/// ```
/// use floorgen_core::Formula;
///
/// let celsius: Formula = "round((f - 32) * 5 / 9)".parse()?;
/// assert_eq!(celsius.value(-459)?, (-273).into());
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    rounding: Rounding,
    slope: Real,
    offset: Real,
}

impl Formula {
    /// `rounding(n * slope + offset)`.
    #[must_use]
    pub fn new(rounding: Rounding, slope: Real, offset: Real) -> Self {
        Self { rounding, slope, offset }
    }

    /// `floor(n * slope + offset)`.
    #[must_use]
    pub fn floor(slope: Real, offset: Real) -> Self {
        Self::new(Rounding::Floor, slope, offset)
    }

    /// The rounding.
    #[must_use]
    pub fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// The factor of the input: x.
    #[must_use]
    pub fn slope(&self) -> &Real {
        &self.slope
    }

    /// What is added to the product: y.
    #[must_use]
    pub fn offset(&self) -> &Real {
        &self.offset
    }

    /// The exact value at `n`.
    ///
    /// # Errors
    /// If it lies on the edge between two integers by an identity that floorgen does not know.
    pub fn value(&self, n: impl Into<BigInt>) -> Result<BigInt> {
        let n = n.into();
        self.rounding
            .apply(&self.unrounded(&n))
            .map_err(|error| error.context(format_args!("at n = {n}")))
    }

    pub(crate) fn unrounded(&self, n: &BigInt) -> Real {
        Real::from(n) * &self.slope + &self.offset
    }

    /// `n -> self(-n)`.
    pub(crate) fn mirrored(&self) -> Self {
        Self { slope: -&self.slope, ..self.clone() }
    }

    /// The formula on `range` in pieces, from left to right. `trunc` and `round` change pieces
    /// where the value changes sign.
    pub(crate) fn pieces(&self, range: &InputRange) -> Result<Vec<Piece>> {
        if matches!(self.rounding, Rounding::Floor | Rounding::Ceil) {
            return Ok(vec![self.piece(range.clone(), self.rounding == Rounding::Ceil)]);
        }
        let [first, last] = [&range.first, &range.last].map(|n| self.unrounded(n).rough_sign());
        if let (Some(first), Some(last)) = (first?, last?) {
            if first.is_eq() || first != last.reverse() {
                return Ok(vec![self.piece(range.clone(), first.is_lt() || last.is_lt())]);
            }
        } else if self.value(range.first.clone())?.is_zero()
            && self.value(range.last.clone())?.is_zero()
        {
            return Ok(vec![Piece::zero(range)]);
        }
        self.pieces_around_zero(range)
    }

    fn piece(&self, range: InputRange, negated: bool) -> Piece {
        let sign = Real::from(if negated { -1 } else { 1 });
        let bias = if self.rounding == Rounding::Round { half().into() } else { Real::from(0) };
        Piece { range, slope: &sign * &self.slope, offset: sign * &self.offset + bias, negated }
    }

    /// The slope gives the sign at every input but the one nearest to the crossing.
    fn pieces_around_zero(&self, range: &InputRange) -> Result<Vec<Piece>> {
        let rises = self.slope.sign()?.is_gt();
        let nearest = (self.crossing()? + Real::from(half())).floor_estimate()?;
        let sign = if range.contains(&nearest) {
            self.unrounded(&nearest).evident_sign()?
        } else {
            Some(Ordering::Equal)
        };
        // An exact zero goes with the positive values. So may a value too near zero to tell under
        // `round`, but under `trunc` it is on a boundary of either piece, and gets its own.
        let stands_alone = sign.is_none() && self.rounding == Rounding::Trunc;
        let goes_left = sign.is_some_and(Ordering::is_lt) == rises && !stands_alone;
        let before = range.split_before(&(&nearest + u8::from(goes_left))).0;
        let after = range.split_before(&(&nearest + u8::from(goes_left || stands_alone))).1;
        let pieces = [
            before.map(|range| self.piece(range, rises)),
            stands_alone.then(|| Piece::zero(&InputRange::single(&nearest))),
            after.map(|range| self.piece(range, !rises)),
        ];
        Ok(pieces.into_iter().flatten().collect())
    }

    /// Where the unrounded value is zero. The slope must not be.
    pub(crate) fn crossing(&self) -> Result<Real> {
        (-&self.offset).checked_div(&self.slope)
    }
}

/// `floor(n * slope + offset)` on a range, or the negative of that.
#[derive(Clone, Debug)]
pub struct Piece {
    pub range: InputRange,
    pub slope: Real,
    pub offset: Real,
    pub negated: bool,
}

impl Piece {
    pub fn floor(slope: &Real, offset: &Real, range: &InputRange) -> Self {
        Self { range: range.clone(), slope: slope.clone(), offset: offset.clone(), negated: false }
    }

    fn zero(range: &InputRange) -> Self {
        Self::floor(&0.into(), &0.into(), range)
    }

    pub fn value(&self, n: &BigInt) -> Result<BigInt> {
        let floor = Formula::floor(self.slope.clone(), self.offset.clone()).value(n.clone())?;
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

    pub fn undecided(n: &BigInt) -> Error {
        let message = format!(
            "at n = {n}: the value cannot be told from an integer within the precision limit of \
             {MAX_PRECISION} bits; write the formula more simply"
        );
        Error::new(ErrorKind::Undecided, message)
    }
}
