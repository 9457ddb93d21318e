//! Takes a request through the stages.

pub mod refute;
pub mod request;
