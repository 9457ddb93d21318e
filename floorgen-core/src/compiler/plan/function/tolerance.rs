//! Spends a tolerance on short coefficients.
//!
//! Each coefficient of a rounding becomes the nearest multiple of `2^-k`. That moves the sum by a
//! bounded amount, and an addend centres the bound. The narrowest word that allows some `k` wins, and
//! within that word the greatest `k`, since precision there is free.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::compiler::machine::fixed_point::FixedPoint;
use crate::compiler::machine::int_type::Word;
use crate::compiler::range_analysis::{Bounded, Precision};
use crate::compiler::semantics::{Approximable, Graph};
use crate::math::formula::Rounding;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::Result;

/// The bits after the point of the estimates, which leaves them far finer than any 128-bit sum.
const POINT: u64 = 384;

/// A rounding with its coefficients in units of `2^-POINT`.
struct Scaled {
    weights: Vec<BigInt>,
    offset: BigInt,
    ranges: Vec<InputRange>,
    /// The rounding less its argument.
    bias: InputRange,
}

/// A sum for the rounding that keeps to the tolerance, if some word holds one.
pub fn fixed_point(
    function: &Graph,
    target: &Approximable,
    tolerance: &InputRange,
) -> Result<Option<FixedPoint>> {
    let terms = function.only(target.terms.iter().map(|(_, id)| *id));
    let bounds = Bounded::new(&terms, Precision::Tight, &[])?.ranges;
    let unit = power_of_two(POINT);
    let scaled = |value: &Real| (value * Real::from(&unit)).floor_estimate();
    let halves = match target.rounding {
        Rounding::Floor => [-2, 0],
        Rounding::Ceil => [0, 2],
        Rounding::Trunc => [-2, 2],
        Rounding::Round | Rounding::RoundTiesEven => [-1, 1],
    };
    let [first, last] = halves.map(|count| (&unit >> 1u8) * count);
    let rounding = Scaled {
        weights: target.terms.iter().map(|(weight, _)| scaled(weight)).collect::<Result<_>>()?,
        offset: scaled(&target.offset)?,
        ranges: target.terms.iter().map(|(_, id)| bounds[*id].clone()).collect(),
        bias: InputRange { first, last },
    };
    // Without a clamp, the results should stay within the exact ones, which fit their type.
    let extent = rounding.sum(&rounding.weights, &rounding.offset);
    let rounded =
        |end: &BigInt| target.rounding.apply(&Real::from(end).checked_div(&Real::from(&unit))?);
    let exact = InputRange { first: rounded(&extent.first)?, last: rounded(&extent.last)? };
    let within_exact =
        (!target.is_clamped).then(|| rounding.best(tolerance, Some(&exact))).flatten();
    Ok(within_exact.or_else(|| rounding.best(tolerance, None)))
}

impl Scaled {
    fn sum(&self, weights: &[BigInt], constant: &BigInt) -> InputRange {
        let terms = weights
            .iter()
            .zip(&self.ranges)
            .map(|(weight, range)| range.mapped(weight, &BigInt::ZERO));
        terms.fold(InputRange::single(constant), |sum, term| sum.plus(&term))
    }

    fn best(&self, tolerance: &InputRange, results: Option<&InputRange>) -> Option<FixedPoint> {
        let mut sums = (0..128).filter_map(|shift| {
            let sum = self.at_shift(shift, tolerance, results)?;
            let range = self.sum(&sum.weights, &sum.addend);
            Some((Word::narrowest(&range.first, &range.last)?.bits().max(16), sum))
        });
        let (bits, first) = sums.next()?;
        let same_word = sums.take_while(|(own, _)| *own <= bits);
        Some(same_word.last().map_or(first, |(_, sum)| sum))
    }

    fn at_shift(
        &self,
        shift: u64,
        tolerance: &InputRange,
        results: Option<&InputRange>,
    ) -> Option<FixedPoint> {
        let step = power_of_two(POINT - shift);
        let nearest = |value: &BigInt| (value + (&step >> 1u8)).div_floor(&step);
        let weights: Vec<_> = self.weights.iter().map(nearest).collect();
        let gaps: Vec<_> =
            weights.iter().zip(&self.weights).map(|(near, exact)| near * &step - exact).collect();
        // The fixed-point sum less the true one, before the addend. The margin covers the estimates.
        let drift = self.sum(&gaps, &-&self.offset);
        let margin = power_of_two(POINT / 2);
        let least = (&tolerance.first << POINT) + &self.bias.last - &drift.first + &margin;
        let most = ((&tolerance.last + 1u8) << POINT) + &self.bias.first - &drift.last - &margin;
        let mut addends = InputRange::between(least.div_ceil(&step), most.div_floor(&step))?;
        if let Some(results) = results {
            let sum = self.sum(&weights, &BigInt::ZERO);
            let top = ((&results.last + 1u8) << shift) - 1u8;
            let fitting =
                InputRange::between((&results.first << shift) - sum.first, top - sum.last)?;
            addends = addends.intersection(&fitting)?;
        }
        // With this addend, the errors to either side are about alike.
        let centred =
            power_of_two(POINT) + &self.bias.first + &self.bias.last - &drift.first - &drift.last;
        let addend = nearest(&(centred >> 1u8)).clamp(addends.first, addends.last);
        Some(FixedPoint { weights, addend, shift, assumed: self.ranges.clone() })
    }
}
