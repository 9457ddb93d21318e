//! Gives syntax its meaning, once, for the exact solver and the `const fn` solver alike.

mod advice;
mod calls;
mod checked;
mod checker;
mod constant;
mod linear;
mod names;
mod ranges;
mod roots;
mod text;

pub use checked::{Checked, Input, Node, NodeId, Value};
pub use constant::{Constant, Operation};
pub use names::Scope;
