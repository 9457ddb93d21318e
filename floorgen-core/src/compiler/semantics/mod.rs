//! Gives syntax its meaning, once, for the exact solver and the `const fn` solver alike.

mod advice;
mod analyzer;
mod calls;
mod constant;
mod graph;
mod linear;
mod names;
mod ranges;
mod role;
mod roots;
mod text;

pub use constant::{Constant, Operation};
pub use graph::{Graph, Input, Node, NodeId, Output, TestPoint, Value};
pub use names::Scope;
