//! Reads what a macro is given: its arguments, and the signature of its function.

mod formula;
mod function;
mod inputs;
pub mod limits;
pub mod paths;
pub mod places;
pub mod scopes;
mod signature;
mod types;

pub use formula::Source;
pub use function::Function;
pub use inputs::{Input, is_inert};
pub use signature::{Types, undeclared};
pub use types::TypeKind;
