//! Prints a proved program as C99.

mod body;
pub mod file;
pub mod item;
mod legalize;
mod literals;
pub mod names;
mod spans;

pub use body::SignedShifts;
