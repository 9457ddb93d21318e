//! Semantic analysis: gives syntax its meaning, once, for the planner and the `const fn` solver alike.
//!
//! The result is a `Graph` of integer values. While an expression is analysed it is a `Linear`: a sum of
//! real multiples of such values. A rounding, a comparison or a result makes a value of it.

mod analyzer;
mod approximable;
mod constant;
mod curve;
mod display;
mod graph;
mod linear;
mod names;
mod node;
mod ranges;
mod text;

pub use analyzer::{Lints, TypedShift};
pub use approximable::Approximable;
pub use constant::{Constant, Operation};
pub use curve::Curve;
pub use graph::{Graph, Input, NamedNode, Output, Sign, TestPoint};
pub use names::{Curves, Scope, Tabling};
pub use node::{Node, NodeId};
