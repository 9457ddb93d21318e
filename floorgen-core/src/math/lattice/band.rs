//! The first lattice point between two parallel lines.

use std::ops::{Bound, RangeBounds};

use num_bigint::BigInt;

use super::CriticalPoints;
use crate::math::formula::Piece;
use crate::math::fraction;
use crate::math::integer::line::Line;
use crate::math::integer::number::{end_value, power_of_two};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_NUMBER_BITS;

/// A lattice point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// Its first coordinate.
    pub column: BigInt,
    /// Its second coordinate.
    pub row: BigInt,
}

/// The lattice point `(column, row)` with `row - column * slope` in `band` and the least column
/// from `first_column` on, or `None` if there is none at all. Of several in that column, the one
/// with the least row.
///
/// Each end of the band may be open or closed. It takes O(log k) steps to reach column k: the
/// staircases under the two edges part at the first column that has a point between them.
///
/// ```
/// use floorgen_core::{Real, lattice};
///
/// // The first multiple of pi that is within a millionth under an integer.
/// let band = Real::from(0).."1e-6".parse()?;
/// let hit = lattice::first_in_band(&Real::pi(), band, 1)?.unwrap();
/// assert_eq!((hit.column, hit.row), (364_913.into(), 1_146_408.into()));
///
/// // Multiples of 1/2 never come near a quarter.
/// let band = "0.2".parse::<Real>()?.."0.3".parse()?;
/// assert_eq!(lattice::first_in_band(&"1/2".parse()?, band, 0)?, None);
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If the band lacks an end, or a floor is undecided. Also if the slope is irrational and no
/// column of up to [`MAX_NUMBER_BITS`] bits has a point, as with most bands of no width.
pub fn first_in_band(
    slope: &Real,
    band: impl RangeBounds<Real>,
    first_column: impl Into<BigInt>,
) -> Result<Option<Hit>> {
    let start = band.start_bound();
    let end = band.end_bound();
    let first = first_column.into();
    let (Some(low), Some(high)) = (end_value(&start), end_value(&end)) else {
        return Err(Error::domain("a band needs both of its ends"));
    };
    let low_in = matches!(start, Bound::Included(_));
    let high_in = matches!(end, Bound::Included(_));
    let order = low.compare(high)?;
    if order.is_gt() || (order.is_eq() && !(low_in && high_in)) {
        return Ok(None);
    }
    let mut bits = 32;
    while bits <= MAX_NUMBER_BITS {
        let reach = power_of_two(bits);
        let range = InputRange::new(first.clone(), &first + &reach)?;
        let (below, above) = fraction::best_approximations(slope, reach)?;
        let is_rational = slope.as_fraction().is_some() || below == above;
        let slope = if below == above { &below.into() } else { slope };
        let under = last_row(slope, low, !low_in, &range)?;
        let hit = under.first_difference_from(&last_row(slope, high, high_in, &range)?, &first);
        // A rational slope makes the two lines exact for every column, not only in the range.
        if is_rational || hit.as_ref().is_some_and(|column| range.contains(column)) {
            return Ok(hit.map(|column| Hit { row: under.at(&column) + 1, column }));
        }
        bits *= 2;
    }
    let message =
        format!("the band has no point within the limit of 2^{MAX_NUMBER_BITS} columns; widen it");
    Err(Error::new(ErrorKind::Undecided, message))
}

/// For each column, the greatest row under the edge, or on it if `on_edge`.
fn last_row(slope: &Real, offset: &Real, on_edge: bool, range: &InputRange) -> Result<Line> {
    let piece = if on_edge {
        Piece::floor(slope, offset, range)
    } else {
        Piece { negated: true, ..Piece::floor(&-slope, &(Real::from(1) - offset), range) }
    };
    match piece.exact_line() {
        Some(line) => Ok(line),
        None if slope.as_fraction().is_some() => Err(Piece::undecided("n", &range.first)),
        None => Ok(CriticalPoints::of_piece(&piece)?.0),
    }
}
