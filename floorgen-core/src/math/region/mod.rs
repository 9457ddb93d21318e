//! The set of all `(xi, zeta)` that may stand in for `(x, y)`, and the dyadic points in it.
//!
//! `(n * m + s) >> k` is right exactly when `(m / 2^k, s / 2^k)` is in the region.

mod constraint;
mod dyadic;
mod half_plane;
mod outline;
mod slopes;

use std::ops::Bound;

use num_bigint::BigInt;
use num_rational::BigRational;

pub use constraint::Constraint;
pub use dyadic::Multiplier;
pub use outline::{Boundary, Edge, Shape, Vertex};
pub use slopes::{slope_interval, slope_interval_at};

use crate::math::formula::Formula;
use crate::math::integer::inequalities::Solutions;
use crate::math::integer::range::InputRange;
use crate::math::lattice::CriticalPoints;
use crate::support::error::Result;
use half_plane::HalfPlane;

/// A convex set of points `(xi, zeta)`, exact down to which of its edges and vertices are in it.
///
/// ```
/// use floorgen_core::region::Region;
///
/// let region = Region::new(&"round(n * 255 / 31)".parse()?, &["0..=31".parse()?])?;
/// assert_eq!(region.least_shift(), Some(6));
/// let points: Vec<_> = region.dyadic_points(6)?.collect();
/// assert_eq!(points, [(527.into(), 23.into())]);
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Region {
    /// Each has a partner with the opposite direction, or the directions span the plane, so the
    /// region is never a half plane, a wedge or a ray.
    half_planes: Vec<HalfPlane>,
}

impl Region {
    /// All `(xi, zeta)` with `floor(n xi + zeta) = formula(n)` for each `n` of each range.
    ///
    /// One range of two or more inputs gives a triangle or a quadrilateral. It can be empty only
    /// for `trunc` and `round` across zero. O(log N) steps for each range. [`Region`] has an
    /// example.
    ///
    /// # Errors
    /// If a value of the formula is undecided.
    pub fn new(formula: &Formula, ranges: &[InputRange]) -> Result<Self> {
        let mut half_planes = Vec::new();
        for range in ranges {
            for piece in formula.pieces(&formula.deciding_prefix(range)?)? {
                half_planes.extend(HalfPlane::of_critical(&CriticalPoints::of_piece(&piece)?.1));
            }
        }
        Ok(Self { half_planes })
    }

    /// Whether the point is in the region. O(1) steps for each constraint.
    /// [`keeping_multiples`](Self::keeping_multiples) has an example.
    #[must_use]
    pub fn contains(&self, xi: &BigRational, zeta: &BigRational) -> bool {
        self.half_planes.iter().all(|half| half.contains(xi, zeta))
    }

    /// Whether no point is in the region. It costs as much as [`shape`](Self::shape).
    /// [`between_ceilings`](Self::between_ceilings) has an example.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.shadow().is_empty()
    }

    /// The `zeta` that go with `xi`, or `None` if none does. O(1) steps for each constraint.
    ///
    /// ```
    /// use floorgen_core::region::Region;
    /// use std::ops::Bound::{Excluded, Included};
    ///
    /// let region = Region::new(&"floor(n / 7)".parse()?, &["0..=99".parse()?])?;
    /// let [zero, seventh] = ["0", "1/7"].map(|text| text.parse().unwrap());
    /// assert_eq!(region.slice(&seventh), Some((Included(zero), Excluded(seventh))));
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    #[must_use]
    pub fn slice(&self, xi: &BigRational) -> Option<(Bound<BigRational>, Bound<BigRational>)> {
        self.column(xi.numer(), xi.denom()).ends()
    }

    /// The `zeta` that go with `xi = numerator / denominator`.
    fn column(&self, numerator: &BigInt, denominator: &BigInt) -> Solutions {
        let mut zetas = Solutions::default();
        for half in &self.half_planes {
            zetas.require(
                &half.zeta * denominator,
                &half.least * denominator - &half.xi * numerator,
                half.open,
            );
        }
        zetas
    }

    /// The `xi` that some `zeta` goes with, by eliminating `zeta` from each opposed pair.
    fn shadow(&self) -> Solutions {
        let mut xis = Solutions::default();
        for a in &self.half_planes {
            if a.zeta == BigInt::ZERO {
                xis.require(a.xi.clone(), a.least.clone(), a.open);
            }
            for b in
                self.half_planes.iter().filter(|b| a.zeta > BigInt::ZERO && b.zeta < BigInt::ZERO)
            {
                let factor = &a.zeta * &b.xi - &b.zeta * &a.xi;
                xis.require(factor, &a.zeta * &b.least - &b.zeta * &a.least, a.open || b.open);
            }
        }
        xis
    }
}
