//! The best fractions near a number, and the simplest in an interval.

use std::ops::{Bound, RangeBounds};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::terms::Expansion;
use crate::math::integer::number::{Convergents, end_value, reduced};
use crate::math::real::Real;
use crate::support::error::{Error, Result};

/// The greatest fraction not above `number` and the least not below it, among those whose
/// denominator is at most `max_denominator` (the note's algorithm 4.12).
///
/// They are equal exactly when the number is such a fraction. O(log `max_denominator`) steps.
///
/// ```
/// use floorgen_core::{Real, fraction};
///
/// let (below, above) = fraction::best_approximations(&Real::pi(), 100)?;
/// assert_eq!((below.to_string(), above.to_string()), ("311/99".into(), "22/7".into()));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If the bound is under 1, or a term of the continued fraction is undecided.
pub fn best_approximations(
    number: &Real,
    max_denominator: impl Into<BigInt>,
) -> Result<(BigRational, BigRational)> {
    let limit = max_denominator.into();
    if !limit.is_positive() {
        return Err(Error::domain(format!("no denominator is at most {limit}; use 1 or more")));
    }
    let mut expansion = Expansion::of(number);
    while !expansion.finished {
        let before = expansion.convergents.clone();
        expansion.advance()?;
        if expansion.convergents.current.1 > limit {
            let other = reduced(before.peek(&((limit - &before.previous.1) / &before.current.1)));
            let one = reduced(before.current);
            return Ok(if one < other { (one, other) } else { (other, one) });
        }
    }
    let exact = reduced(expansion.convergents.current);
    Ok((exact.clone(), exact))
}

/// The fraction nearest to `number` whose denominator is at most `max_denominator`.
///
/// Of two equally near, the one with the smaller denominator, and then the lower.
/// O(log `max_denominator`) steps.
///
/// ```
/// use floorgen_core::{Real, fraction};
///
/// assert_eq!(fraction::nearest(&Real::pi(), 16_603)?.to_string(), "355/113");
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// As [`best_approximations`].
pub fn nearest(number: &Real, max_denominator: impl Into<BigInt>) -> Result<BigRational> {
    let (below, above) = best_approximations(number, max_denominator)?;
    let side = number.compare(&((&below + &above) / BigInt::from(2)).into())?;
    Ok(if side.then(below.denom().cmp(above.denom())).is_le() { below } else { above })
}

/// The fraction with the least denominator in `interval`, or `None` if the interval is empty.
///
/// Each end may be open, closed or missing. Only integers can tie, and then the one nearest to
/// zero wins. O(log q) steps for a result with denominator q.
///
/// ```
/// use floorgen_core::{Real, fraction};
///
/// let (third, half): (Real, Real) = ("1/3".parse()?, "1/2".parse()?);
/// assert_eq!(fraction::simplest(&third..=&half)?.unwrap().to_string(), "1/2");
/// assert_eq!(fraction::simplest(&third..&half)?.unwrap().to_string(), "1/3");
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If a comparison or a term of an end's continued fraction is undecided.
pub fn simplest(interval: impl RangeBounds<Real>) -> Result<Option<BigRational>> {
    let low = interval.start_bound();
    let high = interval.end_bound();
    if !leaves_room(low, high)? {
        return Ok(None);
    }
    let zero = Real::from(0);
    Ok(Some(if !leaves_room(low, Bound::Included(&zero))? {
        simplest_positive(End::new(&low.cloned()), End::new(&high.cloned()))?
    } else if !leaves_room(Bound::Included(&zero), high)? {
        -simplest_positive(End::new(&high.map(|end| -end)), End::new(&low.map(|end| -end)))?
    } else {
        BigRational::zero()
    }))
}

fn leaves_room(low: Bound<&Real>, high: Bound<&Real>) -> Result<bool> {
    let (Some(a), Some(b)) = (end_value(&low), end_value(&high)) else { return Ok(true) };
    let order = a.compare(b)?;
    Ok(order.is_lt()
        || (order.is_eq() && matches!((low, high), (Bound::Included(_), Bound::Included(_)))))
}

/// An end of an interval, as the terms that are left of it. With none left it is infinite.
struct End {
    expansion: Option<Expansion>,
    included: bool,
}

impl End {
    fn new(bound: &Bound<Real>) -> Self {
        Self {
            expansion: end_value(bound).map(Expansion::of),
            included: matches!(bound, Bound::Included(_)),
        }
    }

    /// The next term, and whether the end is exactly that integer.
    fn next(&mut self) -> Result<Option<(BigInt, bool)>> {
        match self.expansion.as_mut().filter(|expansion| !expansion.finished) {
            Some(expansion) => Ok(Some((expansion.advance()?, expansion.finished))),
            None => Ok(None),
        }
    }
}

/// Takes the least integer of the interval. Where there is none, the ends share a whole part, and
/// the inverses of what remains of them make the next interval.
fn simplest_positive(mut low: End, mut high: End) -> Result<BigRational> {
    let mut convergents = Convergents::new();
    loop {
        let (whole, low_exact) = low.next()?.unwrap_or_default();
        let least: BigInt = &whole + u8::from(!(low_exact && low.included));
        match high.next()? {
            Some((top, exact)) if top < least || (top == least && exact && !high.included) => {
                convergents.push(&whole);
                if top > whole {
                    high.expansion = Some(Expansion::of(&1.into()));
                }
                std::mem::swap(&mut low, &mut high);
            }
            _ => return Ok(reduced(convergents.peek(&least))),
        }
    }
}
