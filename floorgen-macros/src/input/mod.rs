//! Reads what a macro is given: its arguments, and the signature of its function.

mod formula;
mod function;
pub mod limits;
pub mod paths;
mod signature;
mod types;

pub use formula::Source;
pub use function::Function;
pub use signature::{Types, is_inert};
pub use types::TypeKind;
