//! The continued fraction of a real number, one term at a time.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::math::integer::number::{Convergents, power_of_two, reduced};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::Result;

/// Runs Euclid's algorithm on both ends of an enclosure, and takes a finer one when they disagree.
pub(super) struct Expansion {
    number: Real,
    bits: u64,
    /// The ends of an enclosure of what is left to expand, as (numerator, denominator).
    tails: [(BigInt, BigInt); 2],
    pub convergents: Convergents,
    /// Whether the last term has been given.
    pub finished: bool,
}

impl Expansion {
    pub fn of(number: &Real) -> Self {
        let tails = Default::default();
        Self {
            number: number.clone(),
            bits: 64,
            tails,
            convergents: Convergents::new(),
            finished: false,
        }
    }

    /// The tail of `x` after convergents `p'/q'` and `p/q` is `(p' - q' x) / (q x - p)`.
    fn refine(&mut self) -> Result<()> {
        budget::check()?;
        self.bits *= 2;
        let ends = if let Some(value) = self.number.as_fraction() {
            [(); 2].map(|()| (value.numer().clone(), value.denom().clone()))
        } else {
            let enclosure = self.number.enclose(self.bits)?;
            [enclosure.low, enclosure.high].map(|end| (end, power_of_two(self.bits)))
        };
        let Convergents { previous, current } = &self.convergents;
        // The determinant is 1 or -1. It makes the denominator positive on the number's own side.
        let sign = &previous.0 * &current.1 - &previous.1 * &current.0;
        self.tails = ends.map(|(a, b)| {
            (
                (&previous.0 * &b - &previous.1 * &a) * &sign,
                (&current.1 * a - &current.0 * b) * &sign,
            )
        });
        Ok(())
    }

    /// The next term, if the enclosure settles it.
    fn settle(&mut self) -> Result<Option<BigInt>> {
        if self.tails.iter().any(|(_, denominator)| !denominator.is_positive()) {
            return Ok(None);
        }
        let [(a, rest_a), (b, rest_b)] = self.tails.each_ref().map(|(p, q)| p.div_mod_floor(q));
        if a == b && !rest_a.is_zero() && !rest_b.is_zero() {
            for (tail, rest) in self.tails.iter_mut().zip([rest_a, rest_b]) {
                tail.0 = std::mem::replace(&mut tail.1, rest);
            }
            return Ok(Some(a));
        }
        // The enclosure holds an integer. No precision helps if the tail is that integer.
        if (&a - &b).abs() > 1.into() {
            return Ok(None);
        }
        let last = a.max(b);
        self.finished = self.number.compare(&reduced(self.convergents.peek(&last)).into())?.is_eq();
        Ok(self.finished.then_some(last))
    }

    /// The next term. There must be one.
    pub fn advance(&mut self) -> Result<BigInt> {
        loop {
            if let Some(term) = self.settle()? {
                self.convergents.push(&term);
                return Ok(term);
            }
            self.refine()?;
        }
    }
}

impl Iterator for Expansion {
    type Item = Result<BigInt>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.finished).then(|| self.advance().inspect_err(|_| self.finished = true))
    }
}

/// The terms `a0, a1, ...` of `number = a0 + 1/(a1 + 1/(a2 + ...))`.
///
/// The iterator ends exactly when the number is rational, however it is written, and its last term
/// is then at least 2 unless it is `a0`. It also ends after an undecided term, which is an error.
/// Each term costs O(1) operations on integers, plus an enclosure each time the digits double.
///
/// ```
/// use floorgen_core::{BigInt, Result, fraction};
///
/// let terms = |text: &str| fraction::terms(&text.parse()?).take(5).collect::<Result<Vec<_>>>();
/// assert_eq!(terms("pi")?, [3, 7, 15, 1, 292].map(BigInt::from));
/// assert_eq!(terms("(sqrt(5) + 1) / 2")?, [1, 1, 1, 1, 1].map(BigInt::from));
/// assert_eq!(terms("log(8, 4)")?, [0, 1, 2].map(BigInt::from));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
pub fn terms(number: &Real) -> impl Iterator<Item = Result<BigInt>> + use<> {
    Expansion::of(number)
}

/// The value of the continued fraction cut off after each of its [`terms`], at the same cost.
///
/// ```
/// use floorgen_core::{Real, fraction};
///
/// assert_eq!(fraction::convergents(&Real::pi()).nth(3).unwrap()?.to_string(), "355/113");
/// # Ok::<(), floorgen_core::Error>(())
/// ```
pub fn convergents(number: &Real) -> impl Iterator<Item = Result<BigRational>> + use<> {
    let mut expansion = Expansion::of(number);
    std::iter::from_fn(move || {
        Some(expansion.next()?.map(|_| reduced(expansion.convergents.current.clone())))
    })
}

/// `a0`, and then the value of `[a0; a1, ..., j]` for each `j` from 1 up to each next term. These
/// are the best approximations from one side or the other, by rising denominator, and include the
/// [`convergents`]. Of the two with denominator 1, the lower is first. O(1) operations each.
///
/// ```
/// use floorgen_core::{Real, fraction};
///
/// let texts = fraction::semiconvergents(&Real::pi()).map(|value| value.unwrap().to_string());
/// assert!(texts.take(4).eq(["3", "4", "7/2", "10/3"]));
/// ```
pub fn semiconvergents(number: &Real) -> impl Iterator<Item = Result<BigRational>> + use<> {
    let mut expansion = Expansion::of(number);
    let mut before = Convergents::new();
    let mut step = BigInt::ZERO;
    let mut term = BigInt::ZERO;
    std::iter::from_fn(move || {
        if step == term {
            before = expansion.convergents.clone();
            term = match expansion.next()? {
                Ok(term) => term,
                Err(error) => return Some(Err(error)),
            };
            step = if before.current.1.is_zero() { &term - 1 } else { BigInt::ZERO };
        }
        step += 1;
        Some(Ok(reduced(before.peek(&step))))
    })
}
