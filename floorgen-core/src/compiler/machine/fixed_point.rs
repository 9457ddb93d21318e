//! A sum with short coefficients, which may stand in for a rounding if an error is allowed.

use num_bigint::BigInt;

use crate::math::integer::range::InputRange;

/// `(weights[0] * term[0] + weights[1] * term[1] + .. + addend) >> shift`.
#[derive(Clone, Debug)]
pub struct FixedPoint {
    pub weights: Vec<BigInt>,
    pub addend: BigInt,
    pub shift: u64,
    /// The range that the planner assumed for each term.
    pub assumed: Vec<InputRange>,
}
