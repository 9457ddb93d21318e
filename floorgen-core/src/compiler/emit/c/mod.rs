//! Prints a proved program as C99.

mod body;
pub mod item;
pub mod names;
