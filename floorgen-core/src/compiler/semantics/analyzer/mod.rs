//! The analyzer, with a file for each part of the language. `walk` holds its state.

mod advice;
mod arithmetic;
mod calls;
mod conditions;
mod curves;
mod entry;
mod lints;
mod roots;
mod tables;
mod typing;
mod walk;

pub use advice::NOT_ONE_LINE;
pub use walk::{Analyzer, Dialect, Lints, TypedShift};
