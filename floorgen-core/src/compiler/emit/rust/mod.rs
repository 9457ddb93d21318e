//! Prints a proved program as Rust, or a function with named constants as calls to the `const fn` solver.

mod body;
pub mod item;
pub mod solver_calls;
mod solver_guards;
