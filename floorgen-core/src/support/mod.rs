//! What both halves of the crate need: errors, limits, the count of work, and lists.

pub mod budget;
pub mod error;

pub mod limits;
pub mod lists;
