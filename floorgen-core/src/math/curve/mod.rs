//! Real functions of one integer, and rigorous enclosures of them on a whole range.
//!
//! A `Shape` is the expression. `taylor` gives its Taylor series in interval arithmetic. A `Chart` covers a range with
//! such series, each as a `Model`: a polynomial in machine integers, and a bound on its error.

mod chart;
mod model;
mod shape;
mod taylor;

pub use chart::Chart;
pub use model::{Model, ONE, POINT};
pub use shape::Shape;
