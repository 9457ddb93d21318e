//! Takes a request through the stages.

mod fit;
mod job;
pub mod refute;
mod request;
mod solve;

pub use job::Code;
pub use request::{Options, POINTER_WIDTHS, Request};
pub use solve::{Instance, Solved};
