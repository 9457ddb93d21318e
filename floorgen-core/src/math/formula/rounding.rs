//! The ways to round.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::math::integer::number::half;
use crate::math::real::Real;
use crate::support::error::Result;

/// How a real number becomes an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Down.
    Floor,
    /// Up.
    Ceil,
    /// Towards zero, as Rust's `/`.
    Trunc,
    /// To the nearest, with ties away from zero.
    Round,
    /// To the nearest, with ties to the even one.
    RoundTiesEven,
}

impl Rounding {
    const NAMES: [(Self, &'static str); 5] = [
        (Self::Floor, "floor"),
        (Self::Ceil, "ceil"),
        (Self::Trunc, "trunc"),
        (Self::Round, "round"),
        (Self::RoundTiesEven, "round_ties_even"),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, spelling)| *spelling == name).map(|(rounding, _)| *rounding)
    }

    pub(crate) fn apply(self, value: &Real) -> Result<BigInt> {
        match self {
            Self::Floor => value.floor(),
            Self::Ceil => value.ceil(),
            // The nearest even integer is the answer, unless the value is over 1/2 from it.
            Self::RoundTiesEven => {
                let down = value.floor_estimate()?;
                let even = &down + u8::from(down.is_odd());
                let gap = value - Real::from(&even);
                let side = if down.is_odd() { -1 } else { 1 };
                let is_far = (gap * Real::from(side)).compare(&half().into())?.is_gt();
                Ok(if is_far { even + side } else { even })
            }
            // Within 1/2 of zero either branch gives 0, so a rough sign is enough.
            _ if value.floor_estimate()?.is_negative() => Ok(-self.magnitude(&-value)?),
            _ => self.magnitude(value),
        }
    }

    fn magnitude(self, value: &Real) -> Result<BigInt> {
        let value = if self == Self::Round { value + Real::from(half()) } else { value.clone() };
        // Zero is no boundary: a hair under it gives 0 too.
        if value.floor_estimate()?.is_positive() { value.floor() } else { Ok(BigInt::ZERO) }
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].1)
    }
}
