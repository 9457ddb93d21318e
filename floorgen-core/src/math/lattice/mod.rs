//! Integer points near a line: extremes, and the first point in a band.

mod band;
mod critical;
mod extremes;
pub(crate) mod hull;

pub use band::{Hit, first_in_band};
pub(crate) use critical::CriticalPoints;
pub use extremes::{Extremes, fractional_part_extremes, quotient_extremes};
