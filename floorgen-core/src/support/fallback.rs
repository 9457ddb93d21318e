//! Errors that floorgen survives by doing something plainer.
//!
//! A user gets slower code in the place of an error. But a fault in the planner must not hide behind that, so a
//! test can watch for each one. Like the budget, the record belongs to the thread.

use std::cell::RefCell;

use crate::support::error::{Error, Result};

thread_local!(static SEEN: RefCell<Option<Vec<Error>>> = const { RefCell::new(None) });

/// The value, or `None` if the caller has to fall back on something else.
pub fn survive<T>(outcome: Result<T>) -> Option<T> {
    outcome
        .map_err(|error| SEEN.with_borrow_mut(|seen| seen.as_mut().map(|seen| seen.push(error))))
        .ok()
}

/// Runs `work`, and also gives the errors that it survived.
pub fn fallbacks_in<T>(work: impl FnOnce() -> T) -> (T, Vec<Error>) {
    let outer = SEEN.replace(Some(Vec::new()));
    let value = work();
    (value, SEEN.replace(outer).unwrap_or_default())
}
