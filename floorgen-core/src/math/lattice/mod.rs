//! Integer points near a line: extremes, and the first point in a band.

#[cfg(feature = "library")]
mod band;
mod critical;
#[cfg(feature = "library")]
mod extremes;
pub(crate) mod hull;

#[cfg(feature = "library")]
pub use band::{Hit, first_in_band};
pub(crate) use critical::Gate;
#[cfg(feature = "library")]
pub use extremes::{Extremes, fractional_part_extremes, quotient_extremes};
