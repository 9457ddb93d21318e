//! A curve on a range, as patches on each of which a polynomial is within a known distance of it.
//!
//! A patch has the Taylor polynomial at its center. By Lagrange's form of the remainder, the function is within the next
//! coefficient at some point of the patch, and interval arithmetic bounds that. Where the function is not smooth, as
//! beside `sqrt(0)`, the patches shrink to single inputs, which are computed exactly.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::model::{Model, ONE, POINT, TERMS};
use super::shape::{Elementary, Shape};
use super::taylor::{padded, whole};
use crate::math::formula::Rounding;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::math::real::interval::Interval;
use crate::support::budget;
use crate::support::error::{Error, Result};
use crate::support::limits::{MAX_CURVE_PATCHES, MAX_CURVE_RESULT_BITS, MAX_CURVE_VALUE_BITS};

/// The greatest error of a patch.
const ACCURACY: i128 = ONE >> 9;

/// The bits after the point with which series are computed, beyond the bits of the inputs.
const WORKING_BITS: u64 = 96;

/// The most bits of an offset from a center that go into a product.
const OFFSET_BITS: u32 = 36;

/// The most bits of a term of a patch, with its point.
const TERM_BITS: u64 = 58;

#[derive(Debug)]
struct Patch {
    last: i128,
    center: i128,
    /// The polynomial is in `(n - center) / 2^scale`, which lies in `[-1, 1]`.
    scale: u32,
    terms: Vec<i128>,
    radius: i128,
    is_monotonic: bool,
}

/// A rounded shape on a range.
#[derive(Debug)]
pub struct Chart {
    pub rounding: Rounding,
    pub shape: Shape,
    /// What the variable is called.
    pub name: String,
    pub first: i128,
    pub last: i128,
    /// The least and the greatest rounded value.
    pub values: [i128; 2],
    patches: Vec<Patch>,
}

/// The center and the radius of an interval in fixed point, unless it is too large.
fn fixed(interval: &Interval) -> Option<[i128; 2]> {
    let Interval { low, high, .. } = interval.with_bits(POINT.into());
    let [low, high] = [low, high].map(|end| end.to_i128().filter(|_| end.bits() <= TERM_BITS));
    Some([(low? + high?) >> 1, (high? - low? + 2) >> 1])
}

fn too_large() -> Error {
    Error::limit(
        "the result of a curve",
        format_args!("{MAX_CURVE_RESULT_BITS} bits"),
        "scale it down, or keep its range away from any pole",
    )
}

impl Chart {
    /// It fails if the curve has no value at some input, or is past a limit.
    pub fn new(rounding: Rounding, shape: Shape, name: &str, range: &InputRange) -> Result<Self> {
        let ends = range.first.to_i128().zip(range.last.to_i128());
        let Some((first, last)) =
            ends.filter(|_| range.width().bits().max(range.bits()) <= MAX_CURVE_VALUE_BITS)
        else {
            let what = format!("the value `{name}` of a curve");
            return Err(Error::limit(
                &what,
                format_args!("{MAX_CURVE_VALUE_BITS} bits"),
                "shift it right in a `let` first",
            ));
        };
        let mut chart = Self {
            rounding,
            shape,
            name: name.to_owned(),
            first,
            last,
            values: [0; 2],
            patches: Vec::new(),
        };
        chart.cover(range.bits() + WORKING_BITS)?;
        chart.values = chart.extremes()?;
        let [low, high] = chart.values;
        if (high - low.min(0)) >> MAX_CURVE_RESULT_BITS != 0 { Err(too_large()) } else { Ok(chart) }
    }

    /// Lays the patches from left to right, each about as long as it can be.
    fn cover(&mut self, bits: u64) -> Result<()> {
        let (mut first, mut length_bits) = (self.first, i128::BITS);
        while first <= self.last {
            budget::check()?;
            length_bits = length_bits.min(i128::BITS - (self.last - first).leading_zeros());
            let patch = if length_bits == 0 {
                Some(self.single(first)?)
            } else {
                self.smooth(
                    first,
                    self.last.min(first + (1 << length_bits) - 1),
                    length_bits - 1,
                    bits,
                )
            };
            let Some(patch) = patch else {
                length_bits -= 1;
                continue;
            };
            // A patch of twice the length has about 2^TERMS times the error.
            length_bits += u32::from(patch.radius < ACCURACY >> (TERMS - 1));
            first = patch.last + 1;
            self.patches.push(patch);
            if self.patches.len() > MAX_CURVE_PATCHES {
                let fix = "the curve turns too often, so take one period with `%` in a `let`, or use a shorter range";
                return Err(Error::limit(
                    "the number of smooth stretches of a curve",
                    MAX_CURVE_PATCHES,
                    fix,
                ));
            }
        }
        Ok(())
    }

    fn single(&self, n: i128) -> Result<Patch> {
        let value = self.at_input(n, |value| value.enclose(POINT.into()))?;
        let [term, radius] = fixed(&value)
            .ok_or_else(|| too_large().context(format_args!("at {} = {n}", self.name)))?;
        Ok(Patch { last: n, center: n, scale: 0, terms: vec![term], radius, is_monotonic: true })
    }

    /// The patch on a stretch of at most `2^(scale + 1)` inputs, if the series is accurate enough there.
    fn smooth(&self, first: i128, last: i128, scale: u32, bits: u64) -> Option<Patch> {
        let series = |low: i128, high: i128, length: usize| {
            let start = Interval { low: whole(low, bits).low, high: whole(high, bits).high, bits };
            self.shape.series(&padded(vec![start, whole(1i128 << scale, bits)], length))
        };
        let everywhere = series(first, last, TERMS + 1)?;
        let is_monotonic = !everywhere[1].low.is_negative() || !everywhere[1].high.is_positive();
        // Where it is nearly constant, as in the tail of a decay, its range is enough.
        if let Some([term, radius]) =
            fixed(&everywhere[0]).filter(|[_, radius]| *radius < ACCURACY >> TERMS)
        {
            return Some(Patch {
                last,
                center: first,
                scale,
                terms: vec![term],
                radius,
                is_monotonic,
            });
        }
        let [remainder, slack] = fixed(&everywhere[TERMS])?;
        let mut radius = Some(remainder.abs() + slack).filter(|radius| *radius < ACCURACY)?;
        let center = (first + last + 1) >> 1;
        let mut terms = Vec::new();
        for term in series(center, center, TERMS)? {
            let [term, slack] = fixed(&term)?;
            terms.push(term);
            radius += slack;
        }
        (radius < 2 * ACCURACY).then_some(Patch {
            last,
            center,
            scale,
            terms,
            radius,
            is_monotonic,
        })
    }

    /// Something that is derived from the exact value at an input. An error names the input.
    fn at_input<T>(&self, n: i128, derive: impl Fn(&Real) -> Result<T>) -> Result<T> {
        self.shape.at(&n.into()).and_then(|value| derive(&value)).map_err(|error| {
            let name = &self.name;
            let fix = "leave that out of its range, or guard the inputs that have values by comparing the curve's own value with constants, as in `let v = ..; if v > 0 && v < 9 { .. } else { 0 }`";
            error.with_fix(fix).context(format_args!("at {name} = {n}"))
        })
    }

    fn patch(&self, n: i128) -> &Patch {
        &self.patches[self.patches.partition_point(|patch| patch.last < n)]
    }

    /// The last input of the patch that holds `n`, and whether the curve is monotonic on that patch.
    pub fn stretch_from(&self, n: i128) -> (i128, bool) {
        let patch = self.patch(n);
        (patch.last, patch.is_monotonic)
    }

    /// The real function on a stretch of one patch.
    pub fn model(&self, first: i128, last: i128) -> Option<Model> {
        let Patch { center, scale, terms, radius, .. } =
            Some(self.patch(first)).filter(|patch| last <= patch.last)?;
        let dropped = scale.saturating_sub(OFFSET_BITS);
        let offset = Model::variable(first - center, last - center).halved(dropped);
        let step = |sum: Model, term: &i128| {
            sum.times(&offset)?.halved(scale - dropped).plus(1, &Model::around(*term, 0))
        };
        terms.iter().rev().try_fold(Model::around(0, 0), step)?.plus(1, &Model::around(0, *radius))
    }

    /// The real function at an input, in fixed point, and a bound on the error of that.
    pub fn near(&self, n: i128) -> [i128; 2] {
        let Patch { center, scale, terms, radius, .. } = self.patch(n);
        // Each step drops less than one unit, and the later ones do not magnify that.
        let value = terms.iter().rev().fold(0, |sum, term| ((sum * (n - center)) >> scale) + term);
        [value, radius + terms.len() as i128]
    }

    /// The least and the greatest rounding of the numbers between two bounds in fixed point.
    pub fn roundings(&self, [low, high]: [i128; 2]) -> [i128; 2] {
        // The bounds are widened, so that neither is a tie that the function reaches.
        [low - 1, high + 1].map(|value| match self.rounding {
            Rounding::Floor => value >> POINT,
            Rounding::Ceil => -(-value >> POINT),
            Rounding::Trunc => value / ONE,
            Rounding::Round | Rounding::RoundTiesEven => (value + ONE / 2) >> POINT,
        })
    }

    /// The least and the greatest that a rounding less its argument can be, for an argument between these bounds.
    pub fn bias(&self, [low, high]: [i128; 2]) -> [i128; 2] {
        match self.rounding {
            Rounding::Floor => [-ONE, 0],
            Rounding::Ceil => [0, ONE],
            Rounding::Trunc => [if high > 0 { -ONE } else { 0 }, if low < 0 { ONE } else { 0 }],
            Rounding::Round | Rounding::RoundTiesEven => [-ONE / 2, ONE / 2],
        }
    }

    /// The polynomial in `m` that an input must exceed for the rounded root to exceed `m`, from its highest term down, if
    /// the curve is a square or a cube root.
    pub fn root_threshold(&self) -> Option<&'static [u8]> {
        let Shape::Function(root, operand) = &self.shape else { return None };
        (matches!(**operand, Shape::Variable) && self.first >= 0).then_some(())?;
        Some(match (root, self.rounding) {
            (Elementary::Sqrt, Rounding::Floor | Rounding::Trunc) => &[1, 2],
            (Elementary::Sqrt, Rounding::Ceil) => &[1, 0],
            (Elementary::Sqrt, _) => &[1, 1],
            (Elementary::Cbrt, Rounding::Floor | Rounding::Trunc) => &[1, 3, 3],
            (Elementary::Cbrt, Rounding::Ceil) => &[1, 0, 0],
            _ => return None,
        })
    }

    /// The exact rounded value.
    pub fn value(&self, n: i128) -> Result<i128> {
        let [value, radius] = self.near(n);
        let [least, most] = self.roundings([value - radius, value + radius]);
        if least == most {
            return Ok(least);
        }
        let exact: BigInt = self.at_input(n, |value| self.rounding.apply(value))?;
        exact.to_i128().ok_or_else(too_large)
    }

    /// The least and the greatest rounded value. A stretch is halved until it is monotonic, or holds no new one.
    fn extremes(&self) -> Result<[i128; 2]> {
        let starts =
            std::iter::once(self.first).chain(self.patches.iter().map(|patch| patch.last + 1));
        let mut pending: std::collections::VecDeque<_> =
            starts.zip(&self.patches).map(|(first, patch)| (first, patch.last)).collect();
        let [mut least, mut most] = [self.value(self.first)?; 2];
        while let Some((first, last)) = pending.pop_front() {
            budget::spend(64, 128, 128)?;
            let reach = self.model(first, last).map(|model| self.roundings(model.bounds()));
            if reach.is_some_and(|[low, high]| least <= low && high <= most) {
                continue;
            }
            for value in [self.value(first)?, self.value(last)?] {
                [least, most] = [least.min(value), most.max(value)];
            }
            if !self.patch(first).is_monotonic && last - first > 1 {
                let middle = (first + last) >> 1;
                pending.extend([(first, middle), (middle, last)]);
            }
        }
        Ok([least, most])
    }
}
