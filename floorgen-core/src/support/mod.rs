//! What both halves of the crate need: errors, limits, typed indices, and the count of work.

pub mod budget;
pub mod error;
pub mod fallback;
pub mod id;
pub mod limits;
pub mod order;
