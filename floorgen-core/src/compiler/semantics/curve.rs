//! A rounding of a real expression in one integer value.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::compiler::machine::program::Routine;
use crate::math::curve::{Chart, Shape};
use crate::math::formula::Rounding;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};

#[derive(Clone, Debug)]
pub struct Curve {
    pub rounding: Rounding,
    pub shape: Shape,
    /// What its value is called.
    pub name: String,
    /// Whether the option `table` names that value.
    pub may_look_up: bool,
    /// The curve on a range that holds its value. Only the verifier sets it.
    pub chart: Option<Arc<Chart>>,
    /// The code that stands for the curve, and keeps to its least and its greatest value. Only the verifier sets it.
    pub routine: Option<Arc<Routine>>,
}

impl Curve {
    /// A range that holds its results.
    pub fn values(&self) -> Result<InputRange> {
        let [least, most] =
            self.chart.as_ref().ok_or_else(|| Error::internal("a curve has no chart"))?.values;
        InputRange::new(least, most)
    }

    pub fn value(&self, n: &BigInt) -> Result<BigInt> {
        let charted = self
            .chart
            .as_ref()
            .zip(n.to_i128())
            .filter(|(chart, n)| (chart.first..=chart.last).contains(n));
        match (&self.routine, charted) {
            (Some(routine), _) => Ok(routine.program.run(n).result),
            (None, Some((chart, n))) => chart.value(n).map(BigInt::from),
            (None, None) => self.rounding.apply(&self.shape.at(&n.into())?),
        }
    }
}
