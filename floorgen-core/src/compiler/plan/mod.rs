//! The cheapest program for a function, as plain data.
//!
//! For one line, `staircase` reduces the formula to a gate. `candidates` and `narrow` list the
//! shapes that pass it, and `stages` the recipes of two shapes. `planner` picks the cheapest, which
//! `lower`, `limbs` and `adds` spell out. `compose` does that for each line of a whole function, in
//! one of the `styles`, which may use `fractions`, `weights` and `clamps`.
//!
//! With vector units, `vector_cost` weighs shapes and `timing` whole programs. Without them,
//! `instructions` weighs both.

mod adds;
mod candidates;
mod clamps;
mod compose;
mod forced;
mod fractions;
mod instructions;
mod limbs;
mod lower;
mod narrow;
mod planner;
mod shape;
mod sizes;
mod stages;
mod staircase;
mod styles;
mod timing;
mod unfold;
mod vector_cost;
mod weights;
mod writer;

pub use forced::Demands;
pub use planner::{Effort, Planner};
pub use staircase::Staircase;
pub use styles::plan_function;
pub use unfold::critical_points;
