//! What floorgen's macros do with Rust's tokens alone. It is no part of the API, and changes
//! without notice.
//!
//! It does not depend on `floorgen-core`, so cargo builds the two side by side.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "its one user is in this workspace"
)]

extern crate proc_macro;

pub mod error;
pub mod paths;
pub mod placement;
pub mod rust;
pub mod template;
