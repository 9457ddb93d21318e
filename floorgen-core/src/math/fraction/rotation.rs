//! Rotations with a rational sine and cosine, after Canny, Donald and Ressler.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::best::simplest;
use crate::math::integer::number::{half, ratio};
use crate::math::real::Real;
use crate::support::error::{Error, Result};
use crate::support::order;

/// A sine and a cosine whose squares sum to exactly 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rotation {
    /// The sine.
    pub sin: BigRational,
    /// The cosine.
    pub cos: BigRational,
}

impl Rotation {
    /// The point `[x, y]`, turned counter-clockwise about the origin.
    ///
    /// ```
    /// use floorgen_core::{BigRational, fraction};
    ///
    /// let turn = fraction::rotations().nth(4).unwrap();
    /// let point = [5, 0].map(|part| BigRational::from_integer(part.into()));
    /// assert_eq!(turn.apply(&point).map(|part| part.to_string()), ["4", "3"]);
    /// assert_eq!(turn.compose(&turn.inverse()).apply(&point), point);
    /// ```
    #[must_use]
    pub fn apply(&self, [x, y]: &[BigRational; 2]) -> [BigRational; 2] {
        [&self.cos * x - &self.sin * y, &self.sin * x + &self.cos * y]
    }

    /// The rotation by the sum of the two angles.
    #[must_use]
    pub fn compose(&self, other: &Self) -> Self {
        let [cos, sin] = self.apply(&[other.cos.clone(), other.sin.clone()]);
        Self { sin, cos }
    }

    /// The rotation by the opposite angle.
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self { sin: -&self.sin, cos: self.cos.clone() }
    }

    /// The rotation by twice the angle whose tangent is `t`.
    fn from_half_tangent(t: &BigRational) -> Self {
        let (p, q) = (t.numer(), t.denom());
        let hypotenuse = p * p + q * q;
        Self { sin: ratio(p * q * 2, hypotenuse.clone()), cos: ratio(q * q - p * p, hypotenuse) }
    }

    fn turned(self, quarter_turns: &BigInt) -> Self {
        let turns = u8::try_from(quarter_turns.mod_floor(&4.into())).unwrap_or(0);
        (0..turns).fold(self, |rotation, _| Self { sin: rotation.cos, cos: -rotation.sin })
    }
}

/// The rational rotation with the least denominator whose angle is at most `tolerance` from
/// `angle`. Both are in radians.
///
/// Of two quarter turns in reach, it takes the nearer, and then the greater. Other ties go to the
/// rotation found from its own half angle rather than from its complement's. It takes
/// O(log(1 / tolerance)) steps.
///
/// ```
/// use floorgen_core::fraction;
///
/// let rotation = fraction::rotation(&"37 * pi / 180".parse()?, &"0.01".parse()?)?;
/// assert_eq!((rotation.sin.to_string(), rotation.cos.to_string()), ("3/5".into(), "4/5".into()));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If the tolerance is not positive, or an end of the interval is undecided.
pub fn rotation(angle: &Real, tolerance: &Real) -> Result<Rotation> {
    if !tolerance.sign()?.is_gt() {
        return Err(Error::domain("the tolerance must be above zero"));
    }
    let quarter = Real::pi() * Real::from(half());
    let quarters = |angle: &Real| angle * quarter.inverse_of_nonzero();
    let low = angle - tolerance;
    let high = angle + tolerance;
    let quadrant = quarters(&high).floor()?;
    if quarters(&low).ceil()? <= quadrant {
        let nearest = (quarters(angle) + Real::from(half())).floor()?;
        return Ok(Rotation { sin: BigRational::zero(), cos: BigRational::one() }.turned(&nearest));
    }
    let [low, high] = [low, high].map(|end| end - Real::from(&quadrant) * &quarter);
    // A half tangent with two odd terms gives half the denominator, and the simplest fraction may
    // hide it. For the complementary angle the two kinds change places, so one search finds it.
    let direct = from_simplest_half_tangent(&low, &high)?;
    let complement = from_simplest_half_tangent(&(&quarter - high), &(&quarter - low))?;
    let shorter = complement.sin.denom() < direct.sin.denom();
    Ok(if shorter { Rotation { sin: complement.cos, cos: complement.sin } } else { direct }
        .turned(&quadrant))
}

/// Every rational rotation, by rising denominator, and then by its angle from 0 up to a full turn.
///
/// The first that suits a purpose, such as leaving no segment parallel to a sweep line, is the
/// shortest that does. Each costs O(log) steps in the number listed so far.
pub fn rotations() -> impl Iterator<Item = Rotation> {
    // Berggren's tree holds each primitive Pythagorean triple once, after one with a shorter hypotenuse.
    let mut triples = BinaryHeap::from([Reverse([5, 3, 4].map(BigInt::from))]);
    let next_denominator = move || {
        let hypotenuse = triples.peek()?.0[0].clone();
        let mut quadrant = Vec::new();
        while triples.peek()?.0[0] == hypotenuse {
            let Reverse([c, a, b]) = triples.pop()?;
            for [a, b] in [[-&a, b.clone()], [a.clone(), -&b], [a.clone(), b.clone()]] {
                let growth: BigInt = (&a + &b + &c) * 2;
                triples.push(Reverse([&growth + &c, &growth - a, growth - b]));
            }
            let [a, b] = [a, b].map(|leg| ratio(leg, c.clone()));
            quadrant
                .extend([Rotation { sin: a.clone(), cos: b.clone() }, Rotation { sin: b, cos: a }]);
        }
        order::sort_by_key(&mut quadrant, |point| point.sin.clone());
        Some(quadrant)
    };
    let quadrants =
        iter::once(vec![Rotation { sin: BigRational::zero(), cos: BigRational::one() }])
            .chain(iter::from_fn(next_denominator));
    quadrants.flat_map(|quadrant| {
        (0..4).flat_map(move |turns| {
            quadrant.clone().into_iter().map(move |rotation| rotation.turned(&turns.into()))
        })
    })
}

/// For angles inside the first quadrant.
fn from_simplest_half_tangent(low: &Real, high: &Real) -> Result<Rotation> {
    let half_tangent =
        |angle: &Real| angle.sin() * (angle.cos() + Real::from(1)).inverse_of_nonzero();
    let tangent = simplest(half_tangent(low)..=half_tangent(high))?;
    tangent
        .as_ref()
        .map(Rotation::from_half_tangent)
        .ok_or_else(|| Error::domain("no angle is in reach"))
}
