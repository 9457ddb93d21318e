//! The inputs at which a value lies halfway between two integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Formula, Piece, Rounding};
use crate::math::integer::number::half;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, Result};

/// The most ties that go up and down in turn, and still get a piece each.
const MAX_ALTERNATING_TIES: u8 = 16;

/// The inputs `first + stride * t` for `t` in `0..count`.
#[derive(Clone, Debug)]
pub struct Progression {
    pub first: BigInt,
    pub stride: BigInt,
    pub count: BigInt,
}

impl Progression {
    fn within(first: BigInt, stride: BigInt, range: &InputRange) -> Option<Self> {
        let first = &range.first + (first - &range.first).mod_floor(&stride);
        let count = (&range.last - &first).div_floor(&stride) + 1u8;
        (first <= range.last).then_some(Self { first, stride, count })
    }

    pub fn at(&self, step: impl Into<BigInt>) -> BigInt {
        &self.first + &self.stride * step.into()
    }

    /// Every other one, from the first or the second on.
    pub fn alternate(&self, start: u8) -> Option<Self> {
        let count: BigInt = (&self.count - start + 1u8) / 2u8;
        (!count.is_zero()).then(|| Self {
            first: self.at(start),
            stride: &self.stride * 2u8,
            count,
        })
    }
}

impl Formula {
    /// `floor(v + 1/2)` or `ceil(v - 1/2)`, for the formula's unrounded value `v`.
    pub(crate) fn with_ties(&self, rounding: Rounding) -> Self {
        let nudge = Real::from(if rounding == Rounding::Floor { half() } else { -half() });
        Self { rounding, offset: &self.offset + nudge, ..self.clone() }
    }

    /// The ties in a range.
    pub(crate) fn ties(&self, range: &InputRange) -> Result<Option<Progression>> {
        let [up, down] = [Rounding::Floor, Rounding::Ceil].map(|rounding| self.with_ties(rounding));
        if let Some(slope) = self.slope.as_rational() {
            return Ok(rational_tie(&slope, &up.offset)
                .and_then(|n| Progression::within(n, slope.denom().clone(), range)));
        }
        // A tie lies where two lines around the real one have different floors.
        let piece = Piece::floor(&up.slope, &up.offset, range);
        'precisions: for bits in piece.precisions() {
            let [mut lower, upper] = piece.enclosing_lines(bits)?;
            lower.offset -= 1u8;
            let mut suspects = Vec::new();
            let mut start = range.first.clone();
            while let Some(n) =
                lower.first_difference_from(&upper, &start).filter(|n| *n <= range.last)
            {
                if !suspects.is_empty() {
                    continue 'precisions;
                }
                start = &n + 1u8;
                suspects.push(n);
            }
            let Some(n) = suspects.pop() else { return Ok(None) };
            let is_tie = up.value(n.clone())? != down.value(n.clone())?;
            return Ok(is_tie.then(|| Progression {
                first: n,
                stride: BigInt::one(),
                count: BigInt::one(),
            }));
        }
        Err(Piece::undecided(&self.input_name, &range.first))
    }

    /// Under `round_ties_even`, whether the tie at `n` goes down.
    pub(crate) fn goes_down(&self, n: &BigInt) -> Result<bool> {
        Ok(self.with_ties(Rounding::Floor).value(n.clone())?.is_odd())
    }

    /// How [`with_ties`](Self::with_ties) gives `round_ties_even`, if all ties go one way: those of
    /// a range, or else of all integers.
    pub(crate) fn rounding_of_ties(&self, range: Option<&InputRange>) -> Result<Option<Rounding>> {
        let two_periods = self
            .slope
            .as_fraction()
            .map(|slope| InputRange { first: 0.into(), last: slope.denom() * 2u8 });
        let Some(range) = range.or(two_periods.as_ref()) else { return Ok(None) };
        let Some(ties) = self.ties(range)? else { return Ok(Some(Rounding::Floor)) };
        let down = self.goes_down(&ties.first)?;
        let alternates = !ties.count.is_one() && self.goes_down(&ties.at(1))? != down;
        Ok((!alternates).then_some(if down { Rounding::Ceil } else { Rounding::Floor }))
    }

    /// The start of `range`, which shows all that a line can make of the whole: no line follows
    /// three ties that go up and down in turn.
    pub(crate) fn deciding_prefix(&self, range: &InputRange) -> Result<InputRange> {
        let alternates = self.rounding == Rounding::RoundTiesEven
            && self.rounding_of_ties(Some(range))?.is_none();
        let ties = if alternates { self.ties(range)? } else { None };
        Ok(ties.and_then(|ties| range.split_before(&ties.at(4)).0).unwrap_or_else(|| range.clone()))
    }

    /// The pieces of `round_ties_even`: a new one starts at each tie that goes the other way.
    pub(super) fn pieces_between_ties(&self, range: &InputRange) -> Result<Vec<Piece>> {
        if let Some(rounding) = self.rounding_of_ties(Some(range))? {
            return self.with_ties(rounding).pieces(range);
        }
        let ties = self.ties(range)?.filter(|ties| ties.count <= MAX_ALTERNATING_TIES.into());
        let message = "the ties of `round_ties_even` go up and down in turn here, which no one \
            multiply-add-shift does; `#[exact]` and `floorgen solve` write code that does";
        let second = ties.ok_or_else(|| Error::domain(message))?.at(1);
        let (before, after) = range.split_before(&second);
        let parts = before.into_iter().chain(after).map(|part| self.pieces_between_ties(&part));
        Ok(parts.collect::<Result<Vec<_>>>()?.concat())
    }
}

/// An `n` at which `n p / q + offset` is an integer.
fn rational_tie(slope: &BigRational, offset: &Real) -> Option<BigInt> {
    let scaled = (Real::from(slope.denom()) * offset).as_whole()?;
    Some(-scaled * slope.numer().modinv(slope.denom()).unwrap_or_default())
}
