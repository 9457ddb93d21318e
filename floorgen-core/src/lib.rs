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

pub mod algebraic;
mod bounds;
mod budget;
pub mod codegen;
mod emit;
mod error;
mod formula;
pub mod fraction;
mod int_type;
pub mod lattice;
pub mod limits;
mod line;
mod number;
mod plan;
mod program;
pub mod proof;
mod range;
mod real;
mod refute;
pub mod region;
mod request;
mod syntax;

pub use error::{Error, ErrorKind, Result};
pub use formula::{Formula, Rounding};
pub use int_type::IntType;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use range::InputRange;
pub use real::Real;

/// What floorgen's other crates need. It is no part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::budget::{at_most, request};
    pub use crate::emit::rust_item::RustFunction;
    pub use crate::error::Span;
    pub use crate::int_type::Word;
    pub use crate::lattice::hull::hull_inputs;
    pub use crate::program::{Arithmetic, Id, Op, Overflow, Program};
    pub use crate::proof::first_failure;
    pub use crate::refute::{Refutation, critical_points, refute_constants, refute_program};
    pub use crate::request::{FormulaExpr, Options, POINTER_WIDTHS, Request, Solved};
    pub use crate::syntax::{
        Expr, ExprKind, Operator, RangeExpr, Scope, Token, TokenKind, cast_error, parse,
        shift_right_error,
    };
}
