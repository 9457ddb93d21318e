//! The ways to compute one rounded line.
//!
//! Division by a constant as a multiplication and a shift is due to Granlund and Montgomery (1994),
//! and the form with an addend to Robison (2005). Here both are special cases of one question: which
//! lines `(n * multiplier + addend) / 2^shift` have the same floors as the formula? `segment` reduces
//! the formula to the few critical points that decide that. `lines` and `narrow` list the
//! multiply-shifts that pass between them, `stages` chains two of those, and `forced` keeps to what
//! the user has fixed.

pub mod forced;
pub mod lines;
pub mod multiply_shift;
pub mod narrow;
pub mod segment;
pub mod stages;
