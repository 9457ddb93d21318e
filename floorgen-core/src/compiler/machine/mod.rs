//! What code runs on, as plain data: types, programs and processors.

pub mod int_type;
pub mod program;
