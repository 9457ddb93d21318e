//! One condition on a region: a range, seen through an affine map.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Region;
use super::half_plane::HalfPlane;
use crate::math::formula::Piece;
use crate::math::integer::range::InputRange;
use crate::math::lattice::CriticalPoints;
use crate::math::lattice::hull::{Side, vertices};
use crate::math::real::Real;
use crate::support::error::Result;

/// The condition `floor(n xi' + zeta') = floor(n x' + y')` for each `n` of a range, where one
/// affine map takes `(xi, zeta)` to `(xi', zeta')` and `(x, y)` to `(x', y')`.
///
/// ```
/// use floorgen_core::region::{Constraint, Region, Shape};
/// use floorgen_core::{BigInt, InputRange};
///
/// // Keep both floor(n xi) and floor(-n xi): only xi = 1/7 itself does.
/// let row = |row: [i8; 3]| row.map(BigInt::from);
/// let plain = Constraint::new(InputRange::new(1, 20)?);
/// let both = [1, -1].map(|sign| plain.clone().mapped(row([sign, 0, 0]), row([0, 0, 0])));
/// let region = Region::with_constraints(&"1/7".parse()?, &0.into(), &both)?;
/// assert!(matches!(region.shape(), Shape::Line(_)));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Constraint {
    range: InputRange,
    slope: [BigRational; 3],
    offset: [BigRational; 3],
}

impl Constraint {
    /// The condition on `range`, with the identity as its map.
    #[must_use]
    pub fn new(range: InputRange) -> Self {
        let row = |row: [i8; 3]| row.map(|entry| BigInt::from(entry).into());
        Self { range, slope: row([1, 0, 0]), offset: row([0, 1, 0]) }
    }

    /// Sets the map, which may be singular. A row `[a, b, c]` stands for `a x + b y + c`; the first
    /// gives `x'` and the second `y'`.
    #[must_use]
    pub fn mapped<T: Into<BigRational>>(self, slope: [T; 3], offset: [T; 3]) -> Self {
        Self { slope: slope.map(Into::into), offset: offset.map(Into::into), ..self }
    }

    pub(super) fn half_planes(&self, x: &Real, y: &Real) -> Result<Vec<HalfPlane>> {
        let image = |row: &[BigRational; 3]| {
            let [of_x, of_y, constant] = row.clone().map(Real::from);
            of_x * x + of_y * y + constant
        };
        let (_, critical) = CriticalPoints::of_piece(&Piece::floor(
            &image(&self.slope),
            &image(&self.offset),
            &self.range,
        ))?;
        let pull_back = |half: HalfPlane| {
            let [xi, zeta, constant] =
                [0, 1, 2].map(|i| &self.slope[i] * &half.xi + &self.offset[i] * &half.zeta);
            let scale = xi.denom() * zeta.denom() * constant.denom();
            let [xi, zeta, least] = [xi, zeta, -constant + half.least]
                .map(|entry| entry.numer() * &scale / entry.denom());
            HalfPlane { xi, zeta, least, open: half.open }
        };
        Ok(HalfPlane::of_critical(&critical).map(pull_back).collect())
    }
}

impl Region {
    /// All `(xi, zeta)` that meet each of the constraints as `(x, y)` does (the note's section 11).
    ///
    /// With no constraint it is the plane. O(log N) steps for each. [`Constraint`] has an example.
    ///
    /// # Errors
    /// If a floor is undecided.
    pub fn with_constraints(x: &Real, y: &Real, constraints: &[Constraint]) -> Result<Self> {
        let each: Result<Vec<_>> =
            constraints.iter().map(|constraint| constraint.half_planes(x, y)).collect();
        Ok(Self { half_planes: each?.concat() })
    }

    /// All `(xi, zeta)` that keep `floor(n x + y)` on `range`, and also `floor(n x)` for `n` from 0
    /// to `last - first` (the note's sections 8 and 9).
    ///
    /// They keep the order of the fractional parts too. O(log N) steps.
    ///
    /// ```
    /// use floorgen_core::region::Region;
    ///
    /// let (x, y) = ("pi".parse()?, "1/3".parse()?);
    /// let region = Region::keeping_multiples(&x, &y, &"0..=100".parse()?)?;
    /// assert!(region.contains(&"355/113".parse().unwrap(), &"1/3".parse().unwrap()));
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a floor is undecided.
    pub fn keeping_multiples(x: &Real, y: &Real, range: &InputRange) -> Result<Self> {
        let row = |row: [i8; 3]| row.map(BigInt::from);
        let multiples =
            Constraint::new(InputRange::new(0, range.width())?).mapped(row([1, 0, 0]), row([0; 3]));
        Self::with_constraints(x, y, &[Constraint::new(range.clone()), multiples])
    }

    /// All `(xi, zeta)` with `ceil(n x) <= n xi + zeta < ceil(n x + x)` on `range`. There may be
    /// none.
    ///
    /// For `x = 2^k / 10^d`, the integer `floor(n xi + zeta)` is then a `k`-bit fraction whose
    /// first `d` decimal digits are those of `n`, which is how James Anhalt's formatter prints.
    /// O(log N) steps.
    ///
    /// ```
    /// use floorgen_core::region::Region;
    ///
    /// let region = Region::between_ceilings(&"2^32 / 100".parse()?, &"0..=9999".parse()?)?;
    /// assert_eq!(region.least_shift(), Some(0));
    /// assert!(Region::between_ceilings(&"1/2".parse()?, &"0..=9".parse()?)?.is_empty());
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a ceiling is undecided.
    pub fn between_ceilings(x: &Real, range: &InputRange) -> Result<Self> {
        let hull = |offset: &Real, side| {
            let ceiling = Piece { negated: true, ..Piece::floor(&-x, &-offset, range) };
            CriticalPoints::of_piece(&ceiling).map(|(line, _)| vertices(&line, range, side))
        };
        let critical =
            CriticalPoints { floor: hull(&0.into(), Side::Upper)?, ceiling: hull(x, Side::Lower)? };
        Ok(Self { half_planes: HalfPlane::of_critical(&critical).collect() })
    }
}
