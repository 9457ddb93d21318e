//! The planner: the cheapest program for a function, as plain data. Nothing here is trusted.
//!
//! | part | its job |
//! | --- | --- |
//! | `candidates` | lists the ways to compute one rounded line |
//! | `lowering` | turns a candidate into the steps of a program |
//! | `cost` | ranks finished programs, beside the formula as written |
//! | `line` | picks the cheapest candidate for one line |
//! | `folded` | reads a rounding beside an integer as one line |
//! | `curve` | fits the routine of a curve |
//! | `function` | writes a whole function from its lines, in several strategies |

mod candidates;
mod cost;
mod curve;
mod folded;
mod function;
mod line;
mod lowering;

pub use candidates::forced::Demands;
pub use candidates::segment::DigitalSegment;
pub use cost::Cost;
pub use curve::CurvePlanner;
pub use folded::folded_line;
pub use function::strategies::plan_function;
pub use function::tables::{Rewritten, without_table};
pub use function::tolerance::fixed_point;
pub use function::unfold::critical_points;
pub use line::{Effort, Planner};
