//! Integer points near a line: extremes, and the first point in a band.

#[cfg(any(feature = "library", not(feature = "macros")))]
mod band;
mod critical;
#[cfg(any(feature = "library", not(feature = "macros")))]
mod extremes;
pub(crate) mod hull;

#[cfg(any(feature = "library", not(feature = "macros")))]
pub use band::{Hit, first_in_band};
pub(crate) use critical::Gate;
#[cfg(any(feature = "library", not(feature = "macros")))]
pub use extremes::{Extremes, fractional_part_extremes, quotient_extremes};
