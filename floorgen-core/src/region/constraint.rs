//! One condition on a region: a range, seen through an affine map.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::half_plane::HalfPlane;
use crate::error::Result;
use crate::formula::Piece;
use crate::lattice::Gate;
use crate::{InputRange, Real};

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
        let (_, gate) =
            Gate::of_piece(&Piece::floor(&image(&self.slope), &image(&self.offset), &self.range))?;
        let pull_back = |half: HalfPlane| {
            let [xi, zeta, constant] =
                [0, 1, 2].map(|i| &self.slope[i] * &half.xi + &self.offset[i] * &half.zeta);
            let scale = xi.denom() * zeta.denom() * constant.denom();
            let [xi, zeta, least] = [xi, zeta, -constant + half.least]
                .map(|entry| entry.numer() * &scale / entry.denom());
            HalfPlane { xi, zeta, least, open: half.open }
        };
        Ok(HalfPlane::of_gate(&gate).map(pull_back).collect())
    }
}
