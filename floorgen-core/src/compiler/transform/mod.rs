//! Rewrites a program into one that computes the same. Nothing here is trusted.
//!
//! `simplify` runs before the proof. `legalize` replaces the steps that a platform lacks. The verifier cannot follow
//! such a program whole, so it checks each replacement by itself.

mod legalize;
mod simplify;

pub use legalize::{in_halves, needs_routine, with_short_products};
pub use simplify::simplified;
