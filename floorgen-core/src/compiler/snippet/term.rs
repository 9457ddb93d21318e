//! Integer expressions in one input, in a form that is closed under the usual idioms of division.
//!
//! A [`Term`] is `floor((a n + b + c T) / 2^k)`, where `T` is one inner rounded line. An integer can be
//! moved into or out of a floor, and two floors in a row are one. So a term with `c` = 1 or -1 is a
//! single rounded line. Take the add-back of Granlund and Montgomery, with `T = (n * m) >> 32`:
//!
//! ```text
//! ((n - T) >> 1) + T  =  floor((n + T) / 2)  =  floor(n (2^32 + m) / 2^33)
//! ```

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::math::integer::inequalities::Solutions;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;

#[derive(Clone)]
pub struct Term {
    /// `a`, `b` and `2^k`.
    outer: Line,
    inner: Option<Inner>,
}

/// `c` and `T`.
#[derive(Clone)]
struct Inner {
    weight: BigInt,
    line: Line,
}

/// A rounded line in `u = floor((n + bias) / stride)`. The stride is 1 unless low bits are dropped first.
#[derive(Clone)]
pub struct ShiftedLine {
    pub bias: BigInt,
    pub stride: BigInt,
    pub line: Line,
}

impl From<Line> for Term {
    fn from(outer: Line) -> Self {
        Self { outer, inner: None }
    }
}

impl Term {
    pub fn input() -> Self {
        Line::dyadic(1.into(), 0.into(), 0).into()
    }

    pub fn constant(value: BigInt) -> Self {
        Line::dyadic(0.into(), value, 0).into()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        (self.outer.slope.is_zero() && self.inner.is_none()).then(|| self.outer.at(&BigInt::ZERO))
    }

    pub fn is_rounded(&self) -> bool {
        !self.outer.denominator.is_one() || self.inner.is_some()
    }

    /// The length of its longest number.
    pub fn bits(&self) -> u64 {
        let of_line =
            |line: &Line| line.slope.bits().max(line.offset.bits()).max(line.denominator.bits());
        let inner = self.inner.iter().map(|inner| inner.weight.bits() + of_line(&inner.line));
        of_line(&self.outer) + inner.sum::<u64>()
    }

    /// The term as one rounded line in the input.
    pub fn flattened(&self) -> Option<Line> {
        let Some(Inner { weight, line }) = &self.inner else { return Some(self.outer.clone()) };
        let inner = match i8::try_from(weight) {
            Ok(1) => line.clone(),
            Ok(-1) => line.negated(),
            _ => return None,
        };
        Some(Line {
            slope: &self.outer.slope * &inner.denominator + inner.slope,
            offset: &self.outer.offset * &inner.denominator + inner.offset,
            denominator: &self.outer.denominator * inner.denominator,
        })
    }

    pub fn as_shifted_line(&self) -> Option<ShiftedLine> {
        if let Some(line) = self.flattened() {
            return Some(ShiftedLine { bias: BigInt::ZERO, stride: 1.into(), line });
        }
        let Inner { weight, line } = self.inner.clone()?;
        (self.outer.slope.is_zero() && line.slope.is_one()).then(|| ShiftedLine {
            bias: line.offset,
            stride: line.denominator,
            line: Line { slope: weight, ..self.outer.clone() },
        })
    }

    /// The same value with `k` = 0, so that it can be multiplied or moved into another floor.
    fn as_integer(&self) -> Option<Self> {
        if self.outer.denominator.is_one() {
            return Some(self.clone());
        } else if let Some(value) = self.as_constant() {
            return Some(Self::constant(value));
        }
        let inner = Inner { weight: 1.into(), line: self.flattened()? };
        Some(Self { inner: Some(inner), ..Self::constant(BigInt::ZERO) })
    }

    pub fn times(&self, factor: &BigInt) -> Option<Self> {
        if factor.is_one() {
            return Some(self.clone());
        }
        let Self { outer, inner } = self.as_integer()?;
        let inner = inner.filter(|_| !factor.is_zero());
        Some(Self {
            outer: Line::dyadic(outer.slope * factor, outer.offset * factor, 0),
            inner: inner.map(|inner| Inner { weight: inner.weight * factor, ..inner }),
        })
    }

    pub fn shifted_right(&self, count: u64) -> Self {
        let denominator = &self.outer.denominator << count;
        Self { outer: Line { denominator, ..self.outer.clone() }, inner: self.inner.clone() }
    }

    /// The sum, in a form that is a shifted line if there is one.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let forms = |term: &Self| [Some(term.clone()), term.flattened().map(Self::from)];
        let mut sums = Vec::new();
        for (host, guest) in [(self, other), (other, self)] {
            for host in forms(host).iter().flatten() {
                let guests = forms(guest).into_iter().flatten();
                sums.extend(guests.filter_map(|guest| host.absorbing(&guest.as_integer()?)));
            }
        }
        let best = sums.iter().position(|sum| sum.as_shifted_line().is_some()).unwrap_or(0);
        sums.into_iter().nth(best)
    }

    /// The sum with a term whose `k` is 0, unless the two have different inner lines.
    fn absorbing(&self, integer: &Self) -> Option<Self> {
        let scale = &self.outer.denominator;
        let added = integer.inner.clone();
        let added = added.map(|inner| Inner { weight: inner.weight * scale, ..inner });
        let inner = match (self.inner.clone(), added) {
            (Some(own), Some(added)) if own.line == added.line => {
                Some(Inner { weight: own.weight + added.weight, ..own })
            }
            (Some(_), Some(_)) => return None,
            (own, added) => own.or(added),
        };
        let outer = Line {
            slope: &self.outer.slope + &integer.outer.slope * scale,
            offset: &self.outer.offset + &integer.outer.offset * scale,
            denominator: scale.clone(),
        };
        Some(Self { outer, inner: inner.filter(|inner| !inner.weight.is_zero()) })
    }
}

impl ShiftedLine {
    pub fn at(&self, n: &BigInt) -> BigInt {
        self.line.at(&((n + &self.bias) >> (self.stride.bits() - 1)))
    }

    /// The first and the last input whose value lies in `values`, each unless there is no end. If there
    /// are no such inputs, the first is past the last.
    pub fn inputs_with(&self, values: &InputRange) -> [Option<BigInt>; 2] {
        let Line { slope, offset, denominator } = &self.line;
        let mut operands = Solutions::default();
        operands.require(slope.clone(), &values.first * denominator - offset, false);
        operands.require(-slope, offset - (&values.last + 1u8) * denominator + 1u8, false);
        let (first, last) = operands.scaled(0).unwrap_or((Some(1.into()), Some(0.into())));
        let start = |u: BigInt| u * &self.stride - &self.bias;
        [first.map(start), last.map(|u| start(u + 1u8) - 1u8)]
    }
}
