//! The slopes `xi` that work when `zeta` is fixed.

use std::ops::{Bound, Range};

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::math::formula::Piece;
use crate::math::integer::number::end_value;
use crate::math::integer::range::InputRange;
use crate::math::lattice::CriticalPoints;
use crate::math::real::Real;
use crate::support::error::{Error, Result};

/// All `xi` with `floor(n xi) = floor(n x)` for `n` in `1..=n_max` (the note's theorem 7.4).
///
/// The interval starts at the greatest `floor(n x) / n`, and ends before the least
/// `(floor(n x) + 1) / n`. O(log `n_max`) steps.
///
/// This also answers the last question of the note's section 14: for which `xi` is `floor(n xi)` congruent
/// to `floor(n x)` modulo `D`, for all `n` in `1..=n_max`? For `D` of 2 or more, those are this interval
/// shifted by each multiple of `D`, and no others. Shift `xi` so that the two floors agree at 1. Wherever
/// they also agree at `n`, each grows by `floor(x)` or by one more, so at `n + 1` they differ by at most 1.
/// A difference that small is a multiple of `D` only if it is 0.
///
/// ```
/// use floorgen_core::region::slope_interval;
///
/// let slopes = slope_interval(&"1/7".parse()?, 100)?;
/// assert_eq!((slopes.start.to_string(), slopes.end.to_string()), ("1/7".into(), "14/97".into()));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If `n_max` is under 1, or a floor is undecided.
pub fn slope_interval(x: &Real, n_max: impl Into<BigInt>) -> Result<Range<BigRational>> {
    let zero = Real::from(0);
    let slopes = slope_interval_at(x, &zero, &zero, &InputRange::new(1, n_max)?)?;
    let fraction = |end: &Bound<Real>| end_value(end)?.as_fraction().cloned();
    let interval = slopes.and_then(|(low, high)| Some(fraction(&low)?..fraction(&high)?));
    interval.ok_or_else(|| Error::internal("x itself is not among its slopes"))
}

/// All `xi` with `floor(n xi + zeta) = floor(n x + y)` on `range`, for a fixed real `zeta`, or
/// `None` if there is none (the note's section 10).
///
/// The range may be positive, negative or mixed. Where an open and a closed end tie, the end is
/// open. O(log N) steps.
///
/// ```
/// use floorgen_core::{Real, region::slope_interval_at};
/// use std::ops::Bound;
///
/// let (x, y, range) = ("1/7".parse()?, Real::from(0), "-20..=20".parse()?);
/// let slopes = slope_interval_at(&x, &y, &"1/100".parse()?, &range)?;
/// let Some((Bound::Included(low), _)) = slopes else { panic!() };
/// assert_eq!(low.to_string(), "199/1400");
/// assert!(slope_interval_at(&x, &y, &Real::pi(), &range)?.is_none());
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If a floor or a comparison is undecided.
pub fn slope_interval_at(
    x: &Real,
    y: &Real,
    zeta: &Real,
    range: &InputRange,
) -> Result<Option<(Bound<Real>, Bound<Real>)>> {
    let (_, critical) = CriticalPoints::of_piece(&Piece::floor(x, y, range))?;
    // The lower end, and the negative of the upper end, so that greater is tighter for both.
    let mut ends: [Option<(Real, bool)>; 2] = [None, None];
    for half in super::HalfPlane::of_critical(&critical) {
        let least = Real::from(half.least) - Real::from(half.zeta) * zeta;
        let side = usize::from(half.xi < BigInt::ZERO);
        let distance = Real::from(BigInt::from(half.xi.into_parts().1));
        if distance.is_plainly_zero() {
            if least.sign()?.then(half.open.cmp(&false)).is_gt() {
                return Ok(None);
            }
            continue;
        }
        let end = least * distance.inverse_of_nonzero();
        match &ends[side] {
            Some((old, was_open)) if end.compare(old)?.then(half.open.cmp(was_open)).is_le() => {}
            _ => ends[side] = Some((end, half.open)),
        }
    }
    if let [Some((low, low_open)), Some((negated_high, high_open))] = &ends {
        if (low + negated_high).sign()?.then((*low_open || *high_open).cmp(&false)).is_gt() {
            return Ok(None);
        }
    }
    let [low, high] = ends.map(|end| match end {
        Some((end, true)) => Bound::Excluded(end),
        Some((end, false)) => Bound::Included(end),
        None => Bound::Unbounded,
    });
    Ok(Some((low, high.map(|end| -end))))
}
