//! The inputs at which a function of `(n, floor(n x + y))` is least and greatest.

use num_bigint::BigInt;

use super::CriticalPoints;
use super::hull::{Point, Side, vertices};
use crate::math::formula::Piece;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::order;

/// Where a function is least and greatest on a range, with both ways to break a tie.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extremes {
    /// The smallest input with the least value.
    pub smallest_minimiser: BigInt,
    /// The largest input with the least value.
    pub largest_minimiser: BigInt,
    /// The smallest input with the greatest value.
    pub smallest_maximiser: BigInt,
    /// The largest input with the greatest value.
    pub largest_maximiser: BigInt,
}

/// The extremes of a function whose level sets are lines, so that they lie at hull vertices.
fn over_hulls(
    x: &Real,
    y: &Real,
    ranges: impl IntoIterator<Item = InputRange>,
    function: impl Fn(&Point) -> Real,
) -> Result<Extremes> {
    let mut points = Vec::new();
    for range in ranges {
        let (line, _) = CriticalPoints::of_piece(&Piece::floor(x, y, &range))?;
        points.extend(
            [Side::Upper, Side::Lower].into_iter().flat_map(|side| vertices(&line, &range, side)),
        );
    }
    order::sort_by_key(&mut points, |point| point.n.clone());
    points.dedup();
    let values: Vec<Real> = points.iter().map(function).collect();
    if values.is_empty() {
        return Err(Error::new(ErrorKind::Range, "the range needs an input other than 0"));
    }
    let (mut least, mut greatest) = ([0, 0], [0, 0]);
    for (index, value) in values.iter().enumerate().skip(1) {
        let below = value.compare(&values[least[0]])?;
        let above = value.compare(&values[greatest[0]])?.reverse();
        for (best, order) in [(&mut least, below), (&mut greatest, above)] {
            if order.is_le() {
                *best = [if order.is_lt() { index } else { best[0] }, index];
            }
        }
    }
    let [smallest_minimiser, largest_minimiser] = least.map(|index| points[index].n.clone());
    let [smallest_maximiser, largest_maximiser] = greatest.map(|index| points[index].n.clone());
    Ok(Extremes { smallest_minimiser, largest_minimiser, smallest_maximiser, largest_maximiser })
}

/// Where the fractional part of `n x + y` is least and greatest on `range` (the note's
/// algorithm 5.4). Ties, which need a rational `x`, are broken both ways. O(log N) steps.
///
/// ```
/// use floorgen_core::{InputRange, Real, lattice};
///
/// let range = InputRange::new(1, 200)?;
/// let found = lattice::fractional_part_extremes(&Real::pi(), &0.into(), &range)?;
/// assert_eq!(found.smallest_minimiser, 106.into()); // 106 pi = 333.009
/// assert_eq!(found.largest_maximiser, 113.into()); // 113 pi = 354.99997
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If a floor or a comparison is undecided.
pub fn fractional_part_extremes(x: &Real, y: &Real, range: &InputRange) -> Result<Extremes> {
    over_hulls(x, y, [range.clone()], |point| Real::from(&point.n) * x - Real::from(&point.value))
}

/// Where `(floor(n x + y) - zeta) / n` is least and greatest on `range` without 0 (the note's
/// section 10). The range may be positive, negative or mixed. Ties are broken both ways.
/// O(log N) steps.
///
/// ```
/// use floorgen_core::{InputRange, Real, lattice};
///
/// let (zero, range) = (Real::from(0), InputRange::new(1, 100)?);
/// let found = lattice::quotient_extremes(&"1/7".parse()?, &zero, &zero, &range)?;
/// assert_eq!((found.smallest_maximiser, found.largest_maximiser), (7.into(), 98.into()));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If the range is `0..=0`, or a floor or a comparison is undecided.
pub fn quotient_extremes(x: &Real, y: &Real, zeta: &Real, range: &InputRange) -> Result<Extremes> {
    let sides = [range.split_before(&0.into()).0, range.split_before(&1.into()).1];
    over_hulls(x, y, sides.into_iter().flatten(), |point| {
        (Real::from(&point.value) - zeta) * Real::from(&point.n).inverse_of_nonzero()
    })
}
