//! The mathematics and the code generator of floorgen: exact answers about `floor(n * x + y)`.
//!
//! Most users want the macros of the `floorgen` crate, which also re-exports all of this.
//!
//! | to | see |
//! | --- | --- |
//! | generate code from `build.rs` | [`codegen`] |
//! | judge constants that you have | [`proof`] |
//! | see every constant that works | [`region`] |
//! | approximate a number or an angle | [`fraction`] |
//! | find lattice points near a line | [`lattice`] |
//! | order the roots of polynomials | [`algebraic`] |
//!
//! ```
//! use floorgen_core::{Formula, InputRange, proof, region::Region};
//!
//! let formula: Formula = "floor(n * log10(2))".parse()?;
//! let range = InputRange::new(-2620, 2620)?;
//!
//! let found = Region::new(&formula, &[range.clone()])?.smallest().unwrap();
//! assert_eq!((&found.multiplier, found.shift), (&315_653.into(), 20));
//!
//! let constants = proof::Constants::new(found.multiplier, found.addend_min, found.shift);
//! assert!(proof::check(&formula, &range, &constants)?.holds());
//! # Ok::<(), floorgen_core::Error>(())
//! ```
//!
//! "The note" in these pages is Junekey Jeon's *A Note on Floor Computation* (2024). In costs, N is
//! the number of inputs, and a step is a few operations on integers of O(log N) bits.

mod compiler;
mod math;
mod support;

pub use compiler::machine::int_type::IntType;
#[doc(inline)]
pub use compiler::{builder as codegen, verify as proof};
pub use math::formula::{Formula, Rounding};
pub use math::integer::range::InputRange;
pub use math::real::Real;
pub use math::{algebraic, fraction, lattice, region};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use support::error::{Error, ErrorKind, Result};
pub use support::limits;

#[doc(hidden)]
pub use compiler::frontend;
