//! Durations and pixels for a small media player.
//!
//! The crate shows floorgen in the place where a library needs it: on fields, beside constants and
//! generics, and in the middle of a function.

#![no_std]

mod duration;
mod pixel;

pub use duration::{Duration, Timestamp};
pub use pixel::Pixel;
