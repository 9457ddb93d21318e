//! Prints a proved program as C99.

mod body;
pub mod file;
mod helpers;
pub mod item;
pub mod names;
mod tree;
mod types;
