//! Takes a request through the stages.

mod fit;
pub mod refute;
mod request;
mod solve;

pub use request::{Options, POINTER_WIDTHS, Request};
pub use solve::{Instance, Solved};
