//! The part of floorgen that runs in `const fn`, with no dependency: [`Scale`], for rates that are
//! known only at run time. The `floorgen` crate exports it too.

#![no_std]
#![allow(
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    clippy::inline_always,
    reason = "casts move bits between types, and `apply` must be inlined for its plan to fold away"
)]

#[doc(hidden)]
pub mod processor;
mod scale;
#[doc(hidden)]
pub mod solver;

pub use scale::Scale;
