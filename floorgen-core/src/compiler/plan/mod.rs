//! The cheapest program for a function, as plain data.
//!
//! For one line, `staircase` reduces the formula to a gate, `candidates` lists the shapes that pass
//! it, `cost` weighs them for a processor, and `lower` spells out the winner. `compose` does that
//! for each line of a whole function, in several styles, and `timing` weighs the programs.

mod candidates;
mod compose;
mod cost;
mod forced;
mod fractions;
mod lower;
mod planner;
mod shape;
mod staircase;
mod timing;
mod unfold;
mod writer;

pub use compose::{Effort, plan_function};
pub use forced::Demands;
pub use planner::plan_line;
pub use staircase::Staircase;
pub use unfold::critical_points;
