//! The few inputs that decide whether a line has the right floor on a whole range.

use num_bigint::BigInt;

use super::hull::{Point, Side, vertices, walks};
use crate::math::formula::Piece;
use crate::math::integer::inequalities::Solutions;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;
use crate::support::order;

/// The lines `n xi + zeta` that pass on or above each `floor` point and under each `ceiling` point.
#[derive(Clone, Debug, Default)]
pub struct CriticalPoints {
    pub floor: Vec<Point>,
    pub ceiling: Vec<Point>,
}

impl CriticalPoints {
    /// The lines with the same floors as `line` on `range`. It has at most four points.
    pub fn of(line: &Line, range: &InputRange) -> Self {
        // At most two vertices of a side bind, and one of them is extreme for the line itself.
        let near_extreme = |side, lift: u8| {
            let [rightwards, leftwards] = walks(line, range, side);
            let mut inputs: Vec<_> = [rightwards, leftwards]
                .into_iter()
                .flat_map(|walk| walk.into_iter().rev().take(2))
                .collect();
            order::sort(&mut inputs);
            inputs.dedup();
            inputs.into_iter().map(|n| Point { value: line.at(&n) + lift, n }).collect::<Vec<_>>()
        };
        Self { floor: near_extreme(Side::Upper, 0), ceiling: near_extreme(Side::Lower, 1) }.pruned()
    }

    /// The lines whose floors less those of `line` lie in `tolerance`. Any vertex of a hull may bind.
    pub fn around(line: &Line, range: &InputRange, tolerance: &InputRange) -> Self {
        let moved = |side, lift: BigInt| {
            let points = vertices(line, range, side).into_iter();
            points
                .map(|point| Point { value: line.at(&point.n) + &lift, ..point })
                .collect::<Vec<_>>()
        };
        Self {
            floor: moved(Side::Upper, tolerance.first.clone()),
            ceiling: moved(Side::Lower, &tolerance.last + 1u8),
        }
    }

    /// The lines whose floors lie in `values` all along `range`.
    pub fn of_box(range: &InputRange, values: &InputRange) -> Self {
        let at_ends = |value: BigInt| {
            [&range.first, &range.last].map(|n| Point { n: n.clone(), value: value.clone() }).into()
        };
        Self { floor: at_ends(values.first.clone()), ceiling: at_ends(&values.last + 1u8) }
    }

    /// A rational line with the same values as `piece`, and the critical points of both.
    ///
    /// An approximation is right everywhere as soon as the real line passes its points, and that
    /// takes only four exact floors.
    pub fn of_piece(piece: &Piece) -> Result<(Line, Self)> {
        budget::check()?;
        if let Some(line) = piece.exact_line() {
            let critical = Self::of(&line, &piece.range);
            return Ok((line, critical));
        }
        let mut doubtful = piece.range.first.clone();
        'precisions: for bits in piece.precisions() {
            budget::check()?;
            let [_, line] = piece.enclosing_lines(bits)?;
            let critical = Self::of(&line, &piece.range);
            for n in critical.inputs() {
                if piece.value(&n)? != line.at(&n) {
                    doubtful = n;
                    continue 'precisions;
                }
            }
            return Ok((line, critical));
        }
        Err(Piece::undecided(&piece.input_name, &doubtful))
    }

    /// The lines that pass between the points of both.
    pub fn and(mut self, other: &Self) -> Self {
        self.floor.extend_from_slice(&other.floor);
        self.ceiling.extend_from_slice(&other.ceiling);
        self
    }

    /// The inputs of the points, in rising order.
    pub fn inputs(&self) -> Vec<BigInt> {
        let mut inputs: Vec<_> =
            self.floor.iter().chain(&self.ceiling).map(|point| point.n.clone()).collect();
        order::sort(&mut inputs);
        inputs.dedup();
        inputs
    }

    fn pairs(&self) -> impl Iterator<Item = (&Point, &Point)> {
        self.floor.iter().flat_map(|low| self.ceiling.iter().map(move |high| (low, high)))
    }

    /// Narrows `slopes` to those with room above `low` and under `high`.
    fn admit(slopes: &mut Solutions, (low, high): (&Point, &Point)) -> bool {
        slopes.require(&low.n - &high.n, &low.value - &high.value, true)
    }

    /// Keeps the two pairs that give the least and the greatest slope. Of pairs that tie, the
    /// closest one is on the region's edges.
    fn pruned(self) -> Self {
        let mut pairs: Vec<_> = self.pairs().collect();
        order::sort_by_key(&mut pairs, |(low, high)| (&low.n - &high.n).into_parts().1);
        let mut slopes = Solutions::default();
        let mut binding = [None, None];
        for (low, high) in pairs {
            if Self::admit(&mut slopes, (low, high)) {
                binding[usize::from(low.n < high.n)] = Some((low.clone(), high.clone()));
            }
        }
        let (mut floor, mut ceiling): (Vec<_>, Vec<_>) = binding.into_iter().flatten().unzip();
        floor.dedup();
        ceiling.dedup();
        if floor.is_empty() { self } else { Self { floor, ceiling } }
    }

    /// Narrows `slopes` to those of lines that pass. The ends are open.
    pub fn narrow(&self, slopes: &mut Solutions) {
        for pair in self.pairs() {
            Self::admit(slopes, pair);
        }
    }

    pub fn slopes(&self) -> Solutions {
        let mut slopes = Solutions::default();
        self.narrow(&mut slopes);
        slopes
    }

    /// The slopes of the lines that pass and go through `pivot`.
    pub fn slopes_through(&self, pivot: &Point) -> Solutions {
        let mut slopes = Solutions::default();
        for low in &self.floor {
            slopes.require(&low.n - &pivot.n, &low.value - &pivot.value, false);
        }
        for high in &self.ceiling {
            slopes.require(&pivot.n - &high.n, &pivot.value - &high.value, true);
        }
        slopes
    }

    /// The `m` with which `(n * m + addend) >> shift` passes.
    pub fn slopes_with(&self, addend: &BigInt, shift: u64) -> Solutions {
        let mut multipliers = Solutions::default();
        for low in &self.floor {
            multipliers.require(low.n.clone(), (&low.value << shift) - addend, false);
        }
        for high in &self.ceiling {
            multipliers.require(-&high.n, addend - (&high.value << shift), true);
        }
        multipliers
    }

    /// The least and the greatest `s` with which `(n * multiplier + s) >> shift` passes. The first
    /// is above the second if there is none.
    pub fn addends(&self, multiplier: &BigInt, shift: u64) -> (BigInt, BigInt) {
        let gap = |point: &Point| (&point.value << shift) - &point.n * multiplier;
        let least = self.floor.iter().map(gap).max().unwrap_or_default();
        (least, self.ceiling.iter().map(gap).min().unwrap_or_default() - 1u8)
    }
}
