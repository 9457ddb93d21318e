//! Turns a candidate into the steps of a program.
//!
//! All steps wrap around. Sums and products are right modulo the width of their word whatever
//! happens on the way, so only the operand of a shift or a comparison has to fit.

pub mod adds;
mod candidate;
mod limbs;
pub mod writer;
