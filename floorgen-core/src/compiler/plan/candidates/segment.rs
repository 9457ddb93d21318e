//! The values of a formula on a range, which digital geometry calls a digital straight segment.
//!
//! A line has those values exactly if it passes between a few lattice points, the segment's critical
//! points. For `floor(n / 10)` on `0..=99`, it must be at least 0 at 0 and 9 at 90, and under 1 at 9 and
//! 10 at 99.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::compiler::machine::int_type::Word;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;
use crate::math::lattice::CriticalPoints;
use crate::math::lattice::hull::Point;
use crate::support::error::Result;

/// What is added for the inputs before a boundary. After the shift it is 1 or -1.
///
/// `trunc` across zero needs it, as no line has a double-width step. `round` does not: a line a
/// hair steeper than the real one breaks every tie away from zero.
#[derive(Clone, Debug)]
pub struct Correction {
    pub boundary: BigInt,
    pub amount: BigInt,
}

#[derive(Clone, Debug)]
pub struct DigitalSegment {
    pub range: InputRange,
    pub critical: CriticalPoints,
    pub correction: Option<Correction>,
    /// The low bits that were dropped from the input to give `range`.
    pub dropped_bits: u64,
    /// The formula's own values, from left to right.
    pub lines: Vec<(InputRange, Line)>,
}

impl DigitalSegment {
    pub fn new(formula: &Formula, range: &InputRange) -> Result<Self> {
        Self::within(formula, range, &InputRange::zero(), None)
    }

    /// The critical points are those of the results that are within `tolerance` of the formula's, and fit `output`.
    pub fn within(
        formula: &Formula,
        range: &InputRange,
        tolerance: &InputRange,
        output: Option<Word>,
    ) -> Result<Self> {
        let (mut lines, mut point_sets) = (Vec::new(), Vec::new());
        for piece in formula.pieces(range)? {
            let (line, mut critical) = CriticalPoints::of_piece(&piece)?;
            if *tolerance != InputRange::zero() {
                critical = CriticalPoints::around(&line, &piece.range, tolerance);
                critical = output.iter().fold(critical, |critical, word| {
                    critical.and(&CriticalPoints::of_box(&piece.range, &word.range()))
                });
            }
            lines.push((piece.range, line));
            point_sets.push(critical);
        }
        let critical = point_sets.iter().fold(CriticalPoints::default(), CriticalPoints::and);
        let mut segment =
            Self { range: range.clone(), critical, correction: None, dropped_bits: 0, lines };
        // A piece of one input between two others may go with either.
        for split in 1..point_sets.len() {
            if !segment.critical.slopes().is_empty() {
                break;
            }
            let amount = if formula.slope().sign()?.is_lt() { -1 } else { 1 };
            let mut left =
                point_sets[..split].iter().fold(CriticalPoints::default(), CriticalPoints::and);
            left.floor.iter_mut().chain(&mut left.ceiling).for_each(|point| point.value -= amount);
            segment.critical = point_sets[split..].iter().fold(left, CriticalPoints::and);
            segment.correction = Some(Correction {
                boundary: segment.lines[split].0.first.clone(),
                amount: amount.into(),
            });
        }
        Ok(segment)
    }

    /// The same with no error at either end, unless it needs a correction.
    pub fn with_exact_ends(mut self) -> Self {
        let ends = [self.range.first.clone(), self.range.last.clone()];
        let pins = ends.map(|n| {
            CriticalPoints::of_box(&InputRange::single(&n), &InputRange::single(&self.value(&n)))
        });
        if self.correction.is_none() {
            self.critical = pins.iter().fold(self.critical, CriticalPoints::and);
        }
        self
    }

    pub fn of_line(line: &Line, range: &InputRange) -> Self {
        let critical = CriticalPoints::of(line, range);
        let lines = vec![(range.clone(), line.clone())];
        Self { range: range.clone(), critical, correction: None, dropped_bits: 0, lines }
    }

    /// The critical inputs and the ends of the range, in rising order.
    pub fn checked_inputs(&self) -> Vec<BigInt> {
        let mut inputs = self.critical.inputs();
        inputs.insert(0, self.range.first.clone());
        inputs.push(self.range.last.clone());
        inputs.dedup();
        inputs
    }

    /// The formula's value at an input of the range.
    pub fn value(&self, n: &BigInt) -> BigInt {
        let piece = self.lines.iter().rfind(|(range, _)| range.first <= *n);
        piece.unwrap_or(&self.lines[0]).1.at(n)
    }

    pub fn end_values(&self) -> [BigInt; 2] {
        [&self.range.first, &self.range.last].map(|n| self.value(n))
    }

    /// The same segment in `n >> bits`, where the divisor has `bits` factors of two.
    pub fn without_low_bits(&self) -> Option<Self> {
        let [(_, line)] = self.lines.as_slice() else { return None };
        let twos = line.denominator.trailing_zeros()?;
        // The value must change only at multiples of 2^bits.
        let rising = if line.slope.is_negative() { line.negated() } else { line.clone() };
        let bits = rising.offset.trailing_zeros().map_or(twos, |zeros| zeros.min(twos));
        (rising.slope.is_one() && bits > 0).then(|| {
            let rising = Line {
                offset: rising.offset >> bits,
                denominator: rising.denominator >> bits,
                ..rising
            };
            let line = if line.slope.is_negative() { rising.negated() } else { rising };
            let range =
                InputRange { first: &self.range.first >> bits, last: &self.range.last >> bits };
            Self { dropped_bits: bits, ..Self::of_line(&line, &range) }
        })
    }

    /// Lattice points that a passing line may go through. Such a line needs no addend once the
    /// input is counted from that point.
    ///
    /// They are the point at 0, and the nearest left of the range on each of two rails:
    /// the parallel lines through the floor points and through the ceiling points.
    pub fn pivots(&self) -> Vec<Point> {
        let mut pivots = vec![Point {
            n: BigInt::ZERO,
            value: self.lines[self.lines.len() - 1].1.at(&BigInt::ZERO),
        }];
        let sides = [(&self.critical.floor, 0u8), (&self.critical.ceiling, 1)];
        let pair = sides
            .iter()
            .find_map(|(points, _)| points.last_chunk::<2>().filter(|[a, b]| a.n != b.n));
        let Some([a, b]) = pair else { return pivots };
        let run = &b.n - &a.n;
        let rise = &b.value - &a.value;
        let common = gcd(&run, &rise) * run.signum();
        let run = run / &common;
        let rise = rise / common;
        for (points, clearance) in sides {
            let Some(point) = points.last() else { continue };
            let strides =
                num_integer::Integer::div_ceil(&(&point.n - &self.range.first + clearance), &run);
            let pivot =
                Point { n: &point.n - &strides * &run, value: &point.value - strides * &rise };
            if !pivot.n.is_zero() || pivot != pivots[0] {
                pivots.push(pivot);
            }
        }
        pivots
    }
}
