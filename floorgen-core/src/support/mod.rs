//! What both halves of the crate need: errors, limits, and the count of work.

pub mod budget;
pub mod error;

pub mod limits;
