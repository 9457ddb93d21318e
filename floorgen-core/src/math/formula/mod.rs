//! A rounded linear function, and the plain floors that it is made of.

mod piece;
mod rounding;
mod ties;

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Zero;

pub use piece::Piece;
pub use rounding::Rounding;

use crate::math::integer::line::Line;
use crate::math::integer::number::{half, ratio};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::Result;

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
    /// What messages call the input.
    input_name: Arc<str>,
}

impl Formula {
    /// `rounding(n * slope + offset)`.
    #[must_use]
    pub fn new(rounding: Rounding, slope: Real, offset: Real) -> Self {
        Self { rounding, slope, offset, input_name: "n".into() }
    }

    /// `floor(n * slope + offset)`.
    #[must_use]
    pub fn floor(slope: Real, offset: Real) -> Self {
        Self::new(Rounding::Floor, slope, offset)
    }

    pub(crate) fn of_line(line: &Line) -> Self {
        let [slope, offset] = [&line.slope, &line.offset]
            .map(|term| ratio(term.clone(), line.denominator.clone()).into());
        Self::floor(slope, offset)
    }

    pub(crate) fn with_input_name(self, name: &str) -> Self {
        Self { input_name: name.into(), ..self }
    }

    pub(crate) fn input_name(&self) -> &str {
        &self.input_name
    }

    /// `t -> self(stride * t + start)`.
    pub(crate) fn along(&self, stride: &BigInt, start: &BigInt) -> Self {
        Self {
            slope: &self.slope * Real::from(stride),
            offset: self.unrounded(start),
            ..self.clone()
        }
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
            .map_err(|error| error.context(format_args!("at {} = {n}", self.input_name)))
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
        if self.rounding == Rounding::RoundTiesEven {
            return self.pieces_between_ties(range);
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
        let slope = &sign * &self.slope;
        let input_name = self.input_name.clone();
        Piece { range, slope, offset: sign * &self.offset + bias, negated, input_name }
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
        Ok(pieces.into_iter().flatten().collect::<Vec<_>>())
    }

    /// Where the unrounded value is zero. The slope must not be.
    pub(crate) fn crossing(&self) -> Result<Real> {
        (-&self.offset).checked_div(&self.slope)
    }
}
