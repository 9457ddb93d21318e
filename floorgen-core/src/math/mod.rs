//! The mathematics. It knows nothing of the compiler.
//!
//! Each module uses only those before it.

pub mod integer;

pub mod algebraic;

pub mod real;

pub mod formula;

pub mod curve;

pub mod fraction;

pub mod lattice;

pub mod region;
