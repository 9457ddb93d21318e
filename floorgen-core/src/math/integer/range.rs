//! A range of inputs that cannot be empty.

use std::fmt;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::support::error::{Error, ErrorKind, Result};

/// The integers from `first` to `last`, both included: of any size, and never empty.
///
/// ```
/// use floorgen_core::InputRange;
///
/// assert_eq!("-8..1 << 10".parse::<InputRange>()?, InputRange::new(-8, 1023)?);
/// assert!(InputRange::new(5, 4).is_err());
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct InputRange {
    pub(crate) first: BigInt,
    pub(crate) last: BigInt,
}

impl InputRange {
    /// The range `first..=last`.
    ///
    /// # Errors
    /// If `first` is above `last`.
    pub fn new(first: impl Into<BigInt>, last: impl Into<BigInt>) -> Result<Self> {
        let (first, last) = (first.into(), last.into());
        if first > last {
            let fix = format!("put the lower bound first: {last}..={first}");
            let message = format!("the range {first}..={last} is empty; {fix}");
            return Err(Error::new(ErrorKind::Range, message));
        }
        Ok(Self { first, last })
    }

    /// The least input.
    #[must_use]
    pub fn first(&self) -> &BigInt {
        &self.first
    }

    /// The greatest input.
    #[must_use]
    pub fn last(&self) -> &BigInt {
        &self.last
    }

    /// Whether `n` is in the range.
    #[must_use]
    pub fn contains(&self, n: &BigInt) -> bool {
        self.first <= *n && *n <= self.last
    }

    pub(crate) fn between(first: BigInt, last: BigInt) -> Option<Self> {
        (first <= last).then_some(Self { first, last })
    }

    pub(crate) fn single(n: &BigInt) -> Self {
        Self { first: n.clone(), last: n.clone() }
    }

    /// `last - first`.
    pub(crate) fn width(&self) -> BigInt {
        &self.last - &self.first
    }

    /// The bits of the input that is farthest from zero.
    pub(crate) fn bits(&self) -> u64 {
        self.first.bits().max(self.last.bits())
    }

    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        Self::between(
            (&self.first).max(&other.first).clone(),
            (&self.last).min(&other.last).clone(),
        )
    }

    /// The inputs below `n`, and the others.
    pub(crate) fn split_before(&self, n: &BigInt) -> (Option<Self>, Option<Self>) {
        let below = Self::between(self.first.clone(), self.last.clone().min(n - 1));
        (below, Self::between((&self.first).max(n).clone(), self.last.clone()))
    }

    pub(crate) fn mirrored(&self) -> Self {
        Self { first: -&self.last, last: -&self.first }
    }

    pub(crate) fn nearest_to_zero(&self) -> BigInt {
        if self.first.is_positive() { self.first.clone() } else { self.last.clone().min(0.into()) }
    }
}

impl fmt::Display for InputRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..={}", self.first, self.last)
    }
}

impl fmt::Debug for InputRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
