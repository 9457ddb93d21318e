//! What floorgen's tests and benchmarks share.

pub mod cases;
pub mod contest;
pub mod corpus;
pub mod functions;
pub mod packing;
pub mod random;
pub mod random_functions;
pub mod scratch;
pub mod smt;
pub mod timing;
pub mod workloads;

use floorgen::{BigInt, BigRational, InputRange, Real};

pub fn fraction(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn real(text: &str) -> Real {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn range(first: impl Into<BigInt>, last: impl Into<BigInt>) -> InputRange {
    InputRange::new(first, last).unwrap()
}

pub fn small(value: &BigInt) -> i64 {
    value.try_into().unwrap()
}

/// The code in the manual is run as documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/build-script.md")]
#[doc = include_str!("../../docs/curves.md")]
#[doc = include_str!("../../docs/formulas.md")]
#[doc = include_str!("../../docs/judging.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/macros.md")]
#[doc = include_str!("../../docs/recipes.md")]
#[doc = include_str!("../../docs/tutorial.md")]
struct Manual;
