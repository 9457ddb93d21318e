//! Plans a whole function.
//!
//! `compose` writes the function's values one after another, and asks the planner of lines for each
//! rounding. Some choices pay only for a function as a whole, so `strategies` writes it once for each
//! set of them and ranks the programs. `unfold`, `fractions`, `weights`, `clamps` and `arms` are those choices.
//! `conditions` writes comparisons and choices, and `tables` turns tabulated constants into look-ups first.
//! `tolerance` shortens the coefficients of results that may be off.

mod arms;
mod clamps;
mod compose;
mod conditions;
mod fractions;
mod quotients;
pub mod strategies;
pub mod tables;
pub mod tolerance;
pub mod unfold;
mod weights;
