//! The analyzer, with a file for each part of the language. `walk` holds its state.

mod advice;
mod arithmetic;
mod calls;
mod conditions;
mod roots;
mod tables;
mod walk;

pub use walk::{Analyzer, Dialect};
