//! Judges a program against a whole function.
//!
//! Both are run on all inputs at once. A value is an integer combination of *atoms*: inputs,
//! products, maxima and floors. Each floor of the program is shown to equal one of the function's,
//! on a range that is derived here, and is replaced by it. Then the results are the same
//! combination. A stretch of steps that is one line in one value may be shown by itself, as a
//! lemma. Where that fails, the inputs are split into cases.

mod algebra;
mod combination;
mod floors;
mod matching;
mod relax;
mod search;
mod simulate;

pub use search::{Claim, Verdict};
