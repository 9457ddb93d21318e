//! A number that is known only by the terms of its continued fraction.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_traits::Signed;

use super::interval::Interval;
use crate::math::integer::number::{Convergents, reduced};
use crate::support::budget;
use crate::support::error::{Error, Result};

/// The terms that are printed.
const SHOWN_TERMS: u64 = 6;

pub struct Terms {
    /// It is only ever called, so no panic can leave it half changed.
    term: AssertUnwindSafe<Box<dyn Fn(u64) -> BigInt + Send + Sync>>,
    /// What is wrong with a term, once one has been met.
    pub fault: OnceLock<Error>,
}

/// Fails unless a term after the first is positive.
pub fn checked_term(index: u64, term: BigInt) -> Result<BigInt> {
    if index == 0 || term.is_positive() {
        return Ok(term);
    }
    Err(Error::domain(format!(
        "term {index} of a continued fraction is {term}; each after the first must be 1 or more"
    )))
}

impl Terms {
    pub fn new(term: impl Fn(u64) -> BigInt + Send + Sync + 'static) -> Self {
        Self { term: AssertUnwindSafe(Box::new(term)), fault: OnceLock::new() }
    }

    /// The number lies between any two convergents in a row, which are one over the product of
    /// their denominators apart.
    pub fn enclosure(&self, bits: u64) -> Option<Interval> {
        let mut convergents = Convergents::new();
        let mut index = 0;
        while index < 2 || convergents.previous.1.bits() + convergents.current.1.bits() < bits + 2 {
            let term = checked_term(index, (self.term.0)(index))
                .map_err(|fault| self.fault.set(fault))
                .ok()?;
            budget::spend(2, convergents.current.1.bits(), term.bits()).ok()?;
            convergents.push(&term);
            index += 1;
        }
        let [a, b] = [convergents.previous, convergents.current]
            .map(|end| Interval::of(&reduced(end), bits));
        Some(Interval { low: a.low.min(b.low), high: a.high.max(b.high), bits })
    }
}

impl fmt::Display for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}; ", (self.term.0)(0))?;
        (1..SHOWN_TERMS).try_for_each(|index| write!(f, "{}, ", (self.term.0)(index)))?;
        f.write_str("...]")
    }
}
