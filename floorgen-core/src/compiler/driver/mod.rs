//! Takes a request through the stages.

pub mod audit;
mod fit;
mod job;
mod nearby;
pub mod refute;
mod request;
mod solve;

pub use job::Code;
pub use nearby::charted;
pub use request::{Options, POINTER_WIDTHS, Request};
pub use solve::{Instance, Solved};
