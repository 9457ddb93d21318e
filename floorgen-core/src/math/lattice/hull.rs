//! The convex hull of the points `(n, line(n))`, in O(log N) steps.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// A lattice point: an input and a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub n: BigInt,
    pub value: BigInt,
}

/// Which side of the staircase.
#[derive(Clone, Copy)]
pub enum Side {
    /// The points that come closest to the line from below.
    Upper,
    /// The points that stay farthest below it.
    Lower,
}

/// The inputs at the vertices of one side of the hull, in two runs. Each starts at an end of the
/// range, and ends at the nearest point where the distance from the line is extreme.
pub fn walks(line: &Line, range: &InputRange, side: Side) -> [Vec<BigInt>; 2] {
    let line = match side {
        Side::Upper => line.clone(),
        Side::Lower => line.negated(),
    };
    let width = range.width();
    let rightwards = record_lows(&line.starting_at(&range.first), &width);
    let leftwards = record_lows(&line.starting_at(&range.last).mirrored(), &width);
    [
        rightwards.into_iter().map(|t| t + &range.first).collect::<Vec<_>>(),
        leftwards.into_iter().map(|t| &range.last - t).collect::<Vec<_>>(),
    ]
}

/// The vertices of one side of the hull, from left to right.
pub fn vertices(line: &Line, range: &InputRange, side: Side) -> Vec<Point> {
    let [mut inputs, leftwards] = walks(line, range, side);
    inputs.extend(leftwards.into_iter().rev());
    inputs.dedup();
    inputs.into_iter().map(|n| Point { value: line.at(&n), n }).collect()
}

/// The inputs at every vertex of both sides of a formula's hull, for tests of generated code.
///
/// # Errors
/// If a value of the formula is undecided.
pub fn hull_inputs(formula: &Formula, range: &InputRange) -> Result<Vec<BigInt>> {
    let mut inputs = Vec::new();
    for piece in formula.pieces(range)? {
        let (line, _) = super::CriticalPoints::of_piece(&piece)?;
        inputs.extend(
            [Side::Upper, Side::Lower]
                .into_iter()
                .flat_map(|side| walks(&line, &piece.range, side))
                .flatten(),
        );
    }
    Ok(inputs)
}

/// A step along the inputs, and by how much it changes the remainder.
struct Stride {
    length: BigInt,
    change: BigInt,
}

impl Stride {
    /// Adds `count` strides of the opposite direction.
    fn absorb(&mut self, other: &Self, count: &BigInt) {
        self.length += &other.length * count;
        self.change -= &other.change * count;
    }
}

/// The `t` in `0..=width` at which the remainder of the line's numerator reaches a new low, keeping
/// only the last of each run of equal steps.
///
/// The next low comes after the shortest stride that lowers the remainder by no more than it is.
/// Those strides are the one-sided best approximations of the slope, which Euclid's algorithm
/// gives in order.
fn record_lows(line: &Line, width: &BigInt) -> Vec<BigInt> {
    let mut remainder = line.offset.mod_floor(&line.denominator);
    let mut up = Stride { length: 1.into(), change: line.slope.mod_floor(&line.denominator) };
    let mut down = Stride { length: 0.into(), change: line.denominator.clone() };
    let mut lows = vec![BigInt::ZERO];
    let mut t = BigInt::ZERO;
    while !remainder.is_zero() {
        budget::charge(20, line.denominator.bits(), 64);
        if down.change <= remainder {
            let (count, rest) = remainder.div_rem(&down.change);
            let next = &t + &down.length * count;
            if next > *width {
                let fitting = (width - &t) / &down.length;
                lows.extend((!fitting.is_zero()).then(|| t + fitting * down.length));
                break;
            }
            lows.push(next.clone());
            (t, remainder) = (next, rest);
        }
        if up.change >= down.change {
            up.absorb(&down, &(&up.change / &down.change));
        }
        if up.change.is_zero() || up.length > *width {
            break;
        }
        // Just enough to fit under the remainder, or else as many as keep the stride going down.
        let enough = (&down.change - &remainder).div_ceil(&up.change);
        let count = if &enough * &up.change < down.change { enough } else { enough - 1u8 };
        down.absorb(&up, &count);
    }
    lows
}
