//! What both halves of the crate need: errors, limits, the count of work, and vectors.

pub mod budget;
pub mod error;
pub mod gather;
pub mod limits;
