//! Real roots of polynomials, compared exactly and refined only as far as a comparison needs.
//!
//! The method is that of Guibas and Karavelas, *Interval Methods for Kinetic Simulations*.

mod isolate;
mod polynomial;
mod queue;
mod root;

pub use polynomial::Polynomial;
pub use queue::{Event, EventId, EventQueue};
pub use root::Algebraic;
