//! One linear inequality in `(xi, zeta)`.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::math::lattice::CriticalPoints;
use crate::math::lattice::hull::Point;

/// The points with `xi * self.xi + zeta * self.zeta >= least`, or `>` if it is open.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HalfPlane {
    pub xi: BigInt,
    pub zeta: BigInt,
    pub least: BigInt,
    pub open: bool,
}

impl HalfPlane {
    pub fn of_critical(critical: &CriticalPoints) -> impl Iterator<Item = Self> {
        let above = |p: &Point| Self {
            xi: p.n.clone(),
            zeta: 1.into(),
            least: p.value.clone(),
            open: false,
        };
        let under = |p: &Point| Self { xi: -&p.n, zeta: (-1).into(), least: -&p.value, open: true };
        critical.floor.iter().map(above).chain(critical.ceiling.iter().map(under))
    }

    pub fn contains(&self, xi: &BigRational, zeta: &BigRational) -> bool {
        let value = &self.xi * xi.numer() * zeta.denom() + &self.zeta * zeta.numer() * xi.denom();
        let order = value.cmp(&(&self.least * xi.denom() * zeta.denom()));
        order.is_gt() || (order.is_eq() && !self.open)
    }
}
