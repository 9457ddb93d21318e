//! A range of inputs that cannot be empty.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::number::all_ones;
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

    pub(crate) fn zero() -> Self {
        Self::single(&BigInt::ZERO)
    }

    /// `0..2^bits`.
    pub(crate) fn of_bits(bits: u64) -> Self {
        Self { first: BigInt::ZERO, last: all_ones(bits) }
    }

    /// The range of `n >> bits`.
    pub(crate) fn shifted_right(&self, bits: u64) -> Self {
        Self { first: &self.first >> bits, last: &self.last >> bits }
    }

    /// The one member, if there is no other.
    pub(crate) fn only(&self) -> Option<&BigInt> {
        (self.first == self.last).then_some(&self.first)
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

    /// The range between two integers in either order.
    pub(crate) fn spanning(a: BigInt, b: BigInt) -> Self {
        if a <= b { Self { first: a, last: b } } else { Self { first: b, last: a } }
    }

    /// The least range that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            first: (&self.first).min(&other.first).clone(),
            last: (&self.last).max(&other.last).clone(),
        }
    }

    /// The sums of a member of each.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self { first: &self.first + &other.first, last: &self.last + &other.last }
    }

    /// The range of `factor * n + constant`.
    pub(crate) fn mapped(&self, factor: &BigInt, constant: &BigInt) -> Self {
        Self::spanning(&self.first * factor + constant, &self.last * factor + constant)
    }

    /// The range of the products of a member of each.
    pub(crate) fn times(&self, other: &Self) -> Self {
        self.mapped(&other.first, &BigInt::ZERO).hull(&self.mapped(&other.last, &BigInt::ZERO))
    }

    /// The integers that a positive divisor maps into the range, if there are any.
    pub(crate) fn divided_inwards(&self, divisor: &BigInt) -> Option<Self> {
        Self::between(self.first.div_ceil(divisor), self.last.div_floor(divisor))
    }

    /// A range that holds `n & mask`.
    pub(crate) fn masked(&self, mask: &BigInt) -> Self {
        let (first, last) = match (self.first.is_negative(), mask.is_negative()) {
            (true, true) => (&self.first - !mask, self.last.clone()),
            (true, false) => (BigInt::ZERO, mask.clone()),
            (false, true) => (BigInt::ZERO, self.last.clone()),
            (false, false) => (BigInt::ZERO, mask.min(&self.last).clone()),
        };
        Self { first, last }
    }

    /// The range of the absolute values.
    pub(crate) fn magnitudes(&self) -> Self {
        Self { first: self.nearest_to_zero().abs(), last: self.first.abs().max(self.last.abs()) }
    }

    /// The range of the greater of a member of each.
    pub(crate) fn maxima(&self, other: &Self) -> Self {
        Self {
            first: (&self.first).max(&other.first).clone(),
            last: (&self.last).max(&other.last).clone(),
        }
    }

    pub(crate) fn minima(&self, other: &Self) -> Self {
        self.mirrored().maxima(&other.mirrored()).mirrored()
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.first <= other.first && other.last <= self.last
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

/// Every choice of one member of each range, in the order of a dictionary.
pub fn combinations(ranges: &[InputRange]) -> impl Iterator<Item = Vec<BigInt>> {
    let firsts: Vec<_> = ranges.iter().map(|range| range.first.clone()).collect();
    std::iter::successors(Some(firsts), |current: &Vec<BigInt>| {
        let place = (0..ranges.len()).rfind(|place| current[*place] < ranges[*place].last)?;
        let restarted = ranges[place + 1..].iter().map(|range| range.first.clone());
        Some(
            current[..place]
                .iter()
                .cloned()
                .chain([&current[place] + 1u8])
                .chain(restarted)
                .collect::<Vec<_>>(),
        )
    })
}

/// Choices of one end of each range: all of them for up to four ranges. Further ranges follow those.
pub fn corners(ranges: &[InputRange]) -> impl Iterator<Item = Vec<BigInt>> {
    const INDEPENDENT: usize = 4;
    (0..1 << ranges.len().min(INDEPENDENT)).map(|corner: u32| {
        let end = |(place, range): (usize, &InputRange)| {
            if corner >> (place % INDEPENDENT) & 1 == 1 {
                range.last.clone()
            } else {
                range.first.clone()
            }
        };
        ranges.iter().enumerate().map(end).collect()
    })
}

/// The ranges with the longest cut in two, the lower half first. Single inputs have no halves.
pub fn halves(ranges: &[InputRange]) -> Vec<Vec<InputRange>> {
    let longest = (0..ranges.len()).rev().max_by_key(|place| ranges[*place].width()).unwrap_or(0);
    let middle = (&ranges[longest].first + &ranges[longest].last + 2u8) >> 1u8;
    let (Some(lower), Some(upper)) = ranges[longest].split_before(&middle) else {
        return Vec::new();
    };
    [lower, upper].map(|half| [&ranges[..longest], &[half], &ranges[longest + 1..]].concat()).into()
}
