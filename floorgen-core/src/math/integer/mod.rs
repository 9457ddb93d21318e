//! Integers, ranges of them, and the floors of rational lines.

pub mod inequalities;
pub mod line;
pub mod number;
pub mod range;
