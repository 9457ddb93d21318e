//! What code runs on, as plain data: types, programs and processors.

pub mod c_types;
mod display;
pub mod fixed_point;
pub mod int_type;
pub mod known;
pub mod processor;
pub mod program;
pub mod run;
pub mod signature;
