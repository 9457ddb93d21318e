//! The points `(m / 2^k, s / 2^k)` of a region.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{HalfPlane, Region};
use crate::math::integer::inequalities::nearest;
use crate::math::integer::line::Line;
use crate::math::integer::number::power_of_two;
use crate::support::error::{Error, Result};

/// A multiplier at some shift, with every addend that goes with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Multiplier {
    /// The shift.
    pub shift: u32,
    /// The multiplier.
    pub multiplier: BigInt,
    /// The least addend.
    pub addend_min: BigInt,
    /// The greatest addend.
    pub addend_max: BigInt,
}

/// The multipliers of one shift, found from left to right.
struct Columns {
    shift: u32,
    /// For each multiplier, the greatest addend that a half plane excludes from below.
    floors: Vec<Line>,
    /// For each multiplier, the greatest addend that a half plane allows.
    ceilings: Vec<Line>,
}

impl Columns {
    fn new(half_planes: &[HalfPlane], shift: u32) -> Self {
        let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
        for half in half_planes.iter().filter(|half| !half.zeta.is_zero()) {
            // m xi + s zeta >= least, with the strict case moved up by one.
            let least = (&half.least << shift) + u8::from(half.open);
            let denominator = half.zeta.abs();
            if half.zeta.is_positive() {
                floors.push(Line { slope: -&half.xi, offset: least - 1, denominator });
            } else {
                ceilings.push(Line { slope: half.xi.clone(), offset: -least, denominator });
            }
        }
        Self { shift, floors, ceilings }
    }

    /// The first multiplier from `multiplier` to `last` that has an addend.
    fn next_from(&self, mut multiplier: BigInt, last: Option<&BigInt>) -> Option<Multiplier> {
        while last.is_none_or(|last| multiplier <= *last) {
            let floor = self.floors.iter().max_by_key(|line| line.at(&multiplier))?;
            let ceiling = self.ceilings.iter().min_by_key(|line| line.at(&multiplier))?;
            let addend_min = floor.at(&multiplier) + 1;
            let addend_max = ceiling.at(&multiplier);
            if addend_min <= addend_max {
                return Some(Multiplier { shift: self.shift, multiplier, addend_min, addend_max });
            }
            // While these two staircases agree, no addend fits between them.
            multiplier = floor.first_difference_from(ceiling, &(multiplier + 1))?;
        }
        None
    }
}

impl Region {
    /// Each multiplier that works at `shift`, in rising order, with its addends. Each costs
    /// O(log N) steps at most, however many between them have no addend.
    ///
    /// ```
    /// use floorgen_core::region::Region;
    ///
    /// let region = Region::new(&"floor(n / 10)".parse()?, &["0..=1028".parse()?])?;
    /// let only = region.multipliers(11)?.next().unwrap();
    /// assert_eq!((only.multiplier, only.addend_min), (205.into(), 0.into()));
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the region is unbounded, so that there is no first.
    pub fn multipliers(&self, shift: u32) -> Result<impl Iterator<Item = Multiplier> + use<>> {
        let columns = Columns::new(&self.half_planes, shift);
        let shadow = self.shadow();
        if !shadow.is_empty() && (shadow.low.is_none() || columns.floors.is_empty()) {
            return Err(Error::domain("the region is unbounded; give it a second input"));
        }
        let (mut next, last) = shadow.scaled(shift.into()).unwrap_or_default();
        Ok(std::iter::from_fn(move || {
            let found = columns.next_from(next.take()?, last.as_ref())?;
            next = Some(&found.multiplier + 1);
            Some(found)
        }))
    }

    /// Each `(m, s)` with `(m / 2^shift, s / 2^shift)` in the region, in rising order, at the cost
    /// of [`multipliers`](Self::multipliers). [`Region`] has an example.
    ///
    /// # Errors
    /// If the region is unbounded.
    pub fn dyadic_points(
        &self,
        shift: u32,
    ) -> Result<impl Iterator<Item = (BigInt, BigInt)> + use<>> {
        Ok(self.multipliers(shift)?.flat_map(
            |Multiplier { multiplier, addend_min, addend_max, .. }| {
                let addends = std::iter::successors(Some(addend_min), |addend| Some(addend + 1));
                addends
                    .take_while(move |addend| *addend <= addend_max)
                    .map(move |addend| (multiplier.clone(), addend))
            },
        ))
    }

    /// The least shift at which the region has a dyadic point, or `None` if it has none at any.
    /// O(log N) searches for a multiplier at most. [`Region`] has an example.
    #[must_use]
    pub fn least_shift(&self) -> Option<u32> {
        let shadow = self.shadow();
        let least = u32::try_from(shadow.least_shift()?).ok()?;
        // Vertices have denominators under 2^(2 bits + 1), so any area at all holds a point by this
        // shift, and so does a segment whose line has one.
        let bits = self.half_planes.iter().map(|half| half.xi.bits().max(half.zeta.bits())).max();
        let enough = u32::try_from(8 * bits.unwrap_or(0) + 8).ok()?.max(least);
        let has_point = |shift: u32| {
            let columns = Columns::new(&self.half_planes, shift);
            shadow.scaled(shift.into()).is_some_and(|(first, last)| {
                columns.floors.is_empty()
                    || columns.next_from(first.unwrap_or_default(), last.as_ref()).is_some()
            })
        };
        if has_point(least) {
            return Some(least);
        }
        let shifts: Vec<u32> = (least..=enough).collect();
        shifts.get(shifts.partition_point(|shift| !has_point(*shift))).copied()
    }

    /// The constants at the least shift, or `None` if there are none or the addends are unbounded.
    /// Of several multipliers, the one nearest to zero if it has an addend, and else the least.
    /// It costs as much as [`least_shift`](Self::least_shift).
    ///
    /// ```
    /// use floorgen_core::region::Region;
    ///
    /// let region = Region::new(&"floor(e * log10(2))".parse()?, &["-1600..=1600".parse()?])?;
    /// let smallest = region.smallest().unwrap();
    /// assert_eq!((smallest.multiplier, smallest.shift), (78913.into(), 18));
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    #[must_use]
    pub fn smallest(&self) -> Option<Multiplier> {
        let shift = self.least_shift()?;
        let columns = Columns::new(&self.half_planes, shift);
        let span = self.shadow().scaled(shift.into())?;
        let central = nearest(&span, BigInt::ZERO);
        let has_addends =
            self.column(&central, &power_of_two(shift.into())).scaled(shift.into()).is_some();
        columns.next_from(span.0.filter(|_| !has_addends).unwrap_or(central), span.1.as_ref())
    }
}
