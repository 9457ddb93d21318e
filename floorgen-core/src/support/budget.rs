//! The work that a request may do, counted in steps so that every machine gives the same answer.
//!
//! A step is about eight products of 64-bit words. The count belongs to the thread, because the
//! operators of real numbers have no room for an argument. While no budget is open, work is free.

use std::cell::Cell;

use crate::support::error::{Error, Result};
use crate::support::limits::MAX_WORK;

#[derive(Clone, Copy)]
struct Budget {
    limit: u64,
    left: u64,
}

thread_local!(static OPEN: Cell<Option<Budget>> = const { Cell::new(None) });

/// Puts the outer budget back, less what the inner one has used of it.
struct Restore {
    outer: Option<Budget>,
    granted: u64,
}

impl Drop for Restore {
    fn drop(&mut self) {
        let used = self.granted.saturating_sub(OPEN.get().map_or(0, |inner| inner.left));
        OPEN.set(self.outer.map(|outer| Budget { left: outer.left - used, ..outer }));
    }
}

/// Runs `work` with at most `steps`, which also count against any budget that is open.
fn at_most<T>(steps: u64, work: impl FnOnce() -> T) -> T {
    let outer = OPEN.get();
    let granted = outer.map_or(steps, |outer| outer.left.min(steps));
    let _restore = Restore { outer, granted };
    OPEN.set(Some(Budget { limit: outer.map_or(steps, |outer| outer.limit), left: granted }));
    work()
}

/// Runs `work` as one request, unless it is part of one already.
pub fn request<T>(work: impl FnOnce() -> T) -> T {
    if OPEN.get().is_some() { work() } else { at_most(MAX_WORK, work) }
}

/// Runs `work` as a request of its own, which takes nothing from the one that is open.
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    let _restore = Restore { outer: OPEN.take(), granted: 0 };
    request(work)
}

/// Runs `work`, whose failure will be survived, with a quarter of a request's budget.
pub fn attempt<T>(work: impl FnOnce() -> T) -> T {
    at_most(OPEN.get().map_or(MAX_WORK, |open| open.limit) / 4, work)
}

/// Counts `operations` on integers of these sizes, in code that cannot stop for it.
pub fn charge(operations: u64, a_bits: u64, b_bits: u64) {
    let each = 4 + (a_bits / 64 + 1).saturating_mul(b_bits / 64 + 1) / 8;
    let charged = |open: Budget| Budget {
        left: open.left.saturating_sub(operations.saturating_mul(each)),
        ..open
    };
    OPEN.set(OPEN.get().map(charged));
}

/// Fails if the budget is used up.
pub fn check() -> Result<()> {
    match OPEN.get() {
        Some(Budget { limit, left: 0 }) => Err(Error::limit(
            "the work that this needs",
            format_args!("{limit} steps"),
            "simplify the formula, or use fewer or shorter ranges",
        )),
        _ => Ok(()),
    }
}

/// Counts `operations` on integers of these sizes, and fails if that uses up the budget.
pub fn spend(operations: u64, a_bits: u64, b_bits: u64) -> Result<()> {
    charge(operations, a_bits, b_bits);
    check()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_budget_draws_on_the_outer_one() {
        assert!(spend(u64::MAX, 1, 1).is_ok());
        at_most(100, || {
            assert!(at_most(60, || spend(100, 1, 1)).is_err());
            assert!(spend(9, 1, 1).is_ok());
            assert!(spend(1, 1, 1).unwrap_err().message().contains("limit of 100 steps"));
        });
        assert!(check().is_ok());
    }
}
