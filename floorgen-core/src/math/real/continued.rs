//! Numbers from the terms of their continued fractions.

use num_bigint::BigInt;

use super::by_terms::{Terms, checked_term};
use super::{Kind, Real};
use crate::math::integer::number::{Convergents, reduced};
use crate::support::error::{Error, Result};

/// The last two convergents of terms that start at `first_index`.
fn convergents(
    first_index: u64,
    terms: impl IntoIterator<Item = impl Into<BigInt>>,
) -> Result<Convergents> {
    let mut convergents = Convergents::new();
    for (index, term) in (first_index..).zip(terms) {
        convergents.push(&checked_term(index, term.into())?);
    }
    Ok(convergents)
}

fn no_terms(what: &str) -> Error {
    Error::domain(format!("{what} has no terms; give at least one"))
}

impl Real {
    /// The fraction `a0 + 1/(a1 + 1/(a2 + ...))` with finitely many terms.
    ///
    /// # Errors
    /// If there is no term, or one after the first is not positive.
    pub fn from_terms(terms: impl IntoIterator<Item = impl Into<BigInt>>) -> Result<Self> {
        let last = convergents(0, terms)?.current;
        if last.1 == BigInt::ZERO {
            Err(no_terms("the continued fraction"))
        } else {
            Ok(reduced(last).into())
        }
    }

    /// The number whose terms are `head`, and then `period` again and again. It is a quadratic
    /// irrational, and is known to be equal to that number in any other spelling.
    ///
    /// ```
    /// use floorgen_core::Real;
    ///
    /// let root = Real::from_periodic_terms([1], [2])?;
    /// assert!((&root * &root).compare(&2.into())?.is_eq());
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the period is empty, or a term that comes after the first is not positive.
    pub fn from_periodic_terms<T: Into<BigInt>>(
        head: impl IntoIterator<Item = T>,
        period: impl IntoIterator<Item = T>,
    ) -> Result<Self> {
        let head: Vec<BigInt> = head.into_iter().map(Into::into).collect();
        let Convergents { previous: (p0, q0), current: (p, q) } =
            convergents(head.len().max(1) as u64, period)?;
        if q == BigInt::ZERO {
            return Err(no_terms("the period"));
        }
        // The tail is the positive root of `t = (p t + p0) / (q t + q0)`.
        let gap = p - q0;
        let tail = (Self::from(&gap * &gap + &q * p0 * 4u8).sqrt()? + Self::from(gap))
            .checked_div(&(q * 2u8).into())?;
        let Convergents { previous, current } = convergents(0, head)?;
        let [above, below] = [(current.0, previous.0), (current.1, previous.1)]
            .map(|(slope, offset)| Self::from(slope) * &tail + Self::from(offset));
        above.checked_div(&below)
    }

    /// The irrational number whose term at each index, from 0 on, is given by a function. The
    /// function must give the same term each time.
    ///
    /// Nothing but its terms is known of it, so its equality with another spelling is undecided.
    ///
    /// ```
    /// use floorgen_core::Real;
    ///
    /// let e = Real::from_term_fn(|index| match index {
    ///     0 => 2,
    ///     _ if index % 3 == 2 => 2 * (index + 1) / 3,
    ///     _ => 1,
    /// })?;
    /// assert_eq!((e * Real::from(100_000)).floor()?, 271_828.into());
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an early term after the first is not positive. A later one fails the query that meets it.
    pub fn from_term_fn<T: Into<BigInt>>(
        term: impl Fn(u64) -> T + Send + Sync + 'static,
    ) -> Result<Self> {
        let number = Self::new(Kind::Terms(Terms::new(move |index| term(index).into())));
        number.rough_sign().map(|_| number)
    }
}
