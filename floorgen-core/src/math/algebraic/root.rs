//! One real algebraic number: a polynomial, and an interval around one of its roots.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;

use super::Polynomial;
use crate::math::integer::number::{power_of_two, ratio};

/// Comparisons bisect this often before they suspect that the two numbers are equal.
const BISECTIONS_BEFORE_GCD: usize = 24;

/// A real root of a polynomial. Comparison is exact and always ends.
///
/// A comparison narrows the two isolating intervals only until they part; equal numbers are found
/// by the gcd of their polynomials. Clones share their progress. Use
/// [`Real::from`](crate::Real) for arithmetic and digits.
///
/// ```
/// use floorgen_core::algebraic::Polynomial;
///
/// let square_roots = Polynomial::new([-2, 0, 1]).real_roots();
/// let fourth_roots = Polynomial::new([-4, 0, 0, 0, 1]).real_roots();
/// assert_eq!(square_roots, fourth_roots);
/// assert!(square_roots[0] < square_roots[1]);
/// ```
#[derive(Clone)]
pub struct Algebraic {
    /// Square-free.
    polynomial: Arc<Polynomial>,
    bracket: Arc<Mutex<Bracket>>,
}

/// The fractions `low / denominator` and `high / denominator`. Either they are the root, or it is
/// the only root between them and neither is a root.
#[derive(Clone)]
pub(super) struct Bracket {
    pub low: BigInt,
    pub high: BigInt,
    pub denominator: BigInt,
}

impl Bracket {
    pub fn between(low: &BigRational, high: &BigRational) -> Self {
        let denominator = low.denom() * high.denom();
        Self { low: low.numer() * high.denom(), high: high.numer() * low.denom(), denominator }
    }

    /// The `index`-th of `2^bits` equal parts.
    pub fn part(&self, index: &BigInt, bits: u64) -> Self {
        let low = (&self.low << bits) + index * self.width();
        Self { high: &low + self.width(), low, denominator: &self.denominator << bits }
    }

    pub fn width(&self) -> BigInt {
        &self.high - &self.low
    }

    fn is_point(&self) -> bool {
        self.low == self.high
    }

    /// The values at the ends on one scale, with the right signs and about `digits` right bits.
    fn values(&self, polynomial: &Polynomial, digits: u64) -> [BigInt; 2] {
        let bits = self.denominator.bits();
        [&self.low, &self.high].map(|end| match bits {
            ..=128 => polynomial.scaled_value(end, &self.denominator),
            _ => polynomial.rough_value(end, &self.denominator, bits + digits + 64),
        })
    }

    /// The bracket, or the end of it that is a root, if the polynomial changes sign on it.
    fn around_sign_change(self, polynomial: &Polynomial) -> Option<Self> {
        match self.values(polynomial, 0).map(|value| value.sign()) {
            [Sign::NoSign, _] => Some(Self { high: self.low.clone(), ..self }),
            [_, Sign::NoSign] => Some(Self { low: self.high.clone(), ..self }),
            [low, high] => (low != high).then_some(self),
        }
    }

    fn bisect(&mut self, polynomial: &Polynomial) {
        let lower = self.part(&0.into(), 1).around_sign_change(polynomial);
        *self = lower.unwrap_or_else(|| self.part(&1.into(), 1));
    }

    /// Both brackets over one denominator.
    fn align(&self, other: &Self) -> [Self; 2] {
        [(self, other), (other, self)].map(|(a, b)| Self {
            low: &a.low * &b.denominator,
            high: &a.high * &b.denominator,
            denominator: &a.denominator * &b.denominator,
        })
    }
}

impl Algebraic {
    pub(super) fn new(polynomial: Arc<Polynomial>, bracket: Bracket) -> Self {
        Self { polynomial, bracket: Arc::new(Mutex::new(bracket)) }
    }

    pub(crate) fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    pub(super) fn bracket(&self) -> MutexGuard<'_, Bracket> {
        self.bracket.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two fractions with the number between them, at most `2^-bits` apart. Each step of the search
    /// doubles the digits.
    #[must_use]
    pub fn enclosure(&self, bits: u32) -> (BigRational, BigRational) {
        let bits = u64::from(bits) + 1;
        let Ok((low, high)) = self.scaled_bounds(bits, || Ok::<_, Infallible>(()));
        (ratio(low, power_of_two(bits)), ratio(high, power_of_two(bits)))
    }

    /// Integers around the number times `2^bits`, at most 2 apart.
    ///
    /// The secant predicts which of `2^leap` parts holds the root, and `leap` doubles while the
    /// prediction is right, so the digits double too.
    /// It asks `may_go_on` before each step.
    pub(crate) fn scaled_bounds<E>(
        &self,
        bits: u64,
        may_go_on: fn() -> Result<(), E>,
    ) -> Result<(BigInt, BigInt), E> {
        let mut bracket = self.bracket();
        let mut leap = 2;
        while (bracket.width() << bits) > bracket.denominator {
            may_go_on()?;
            leap = leap.min(bracket.width().bits() + bits + 1 - bracket.denominator.bits());
            let [at_low, at_high] = bracket.values(&self.polynomial, leap);
            let index = (&at_low << leap) / (at_low - at_high);
            if let Some(part) = bracket.part(&index, leap).around_sign_change(&self.polynomial) {
                *bracket = part;
                leap *= 2;
            } else {
                bracket.bisect(&self.polynomial);
                leap = leap.div_ceil(2);
            }
        }
        let Bracket { low, high, denominator } = &*bracket;
        Ok(((low << bits).div_floor(denominator), (high << bits).div_ceil(denominator)))
    }

    /// Whether the two have one polynomial and one interval around the other, and so are equal.
    pub(crate) fn is_isolated_like(&self, other: &Self) -> bool {
        // One lock at a time, as the two may share theirs.
        let mine = self.bracket().clone();
        let [a, b] = mine.align(&other.bracket());
        let holds = |a: &Bracket, b: &Bracket| a.low <= b.low && b.high <= a.high;
        self.polynomial == other.polynomial && (holds(&a, &b) || holds(&b, &a))
    }

    /// Whether a common factor of the polynomials has a root where the brackets overlap.
    fn shares_root(&self, other: &Self, [a, b]: [Bracket; 2]) -> bool {
        let overlap = Bracket { low: a.low.max(b.low), high: a.high.min(b.high), ..a };
        overlap.around_sign_change(&self.polynomial.gcd(&other.polynomial)).is_some()
    }
}

impl From<BigRational> for Algebraic {
    fn from(value: BigRational) -> Self {
        let polynomial = Polynomial::new([-value.numer(), value.denom().clone()]);
        Self::new(Arc::new(polynomial), Bracket::between(&value, &value))
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.bracket, &other.bracket) {
            return Ordering::Equal;
        }
        let mut bisections = 0;
        loop {
            // One lock at a time, so that two threads cannot wait for each other.
            let mine = self.bracket().clone();
            let [a, b] = mine.align(&other.bracket());
            if a.is_point() && b.is_point() {
                return a.low.cmp(&b.low);
            } else if a.high <= b.low {
                return Ordering::Less;
            } else if b.high <= a.low {
                return Ordering::Greater;
            }
            let wider = if a.width() >= b.width() { self } else { other };
            if bisections == BISECTIONS_BEFORE_GCD && self.shares_root(other, [a, b]) {
                return Ordering::Equal;
            }
            wider.bracket().bisect(&wider.polynomial);
            bisections += 1;
        }
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Algebraic {}

/// Prints it as `root(polynomial, low, high)`, with the interval as it stands.
impl fmt::Display for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bracket { low, high, denominator } = self.bracket().clone();
        let low = ratio(low, denominator.clone());
        let high = ratio(high, denominator);
        write!(f, "root({}, {low}, {high})", self.polynomial)
    }
}

impl fmt::Debug for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
