//! A formula on a range, as rational lines with exactly the same values.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::math::formula::Formula;
use crate::math::formula::Piece;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// Rational lines on adjoining ranges, from left to right.
#[derive(Clone, Debug)]
pub struct Reference {
    pub(super) range: InputRange,
    lines: Vec<(InputRange, Line)>,
}

impl Reference {
    pub fn of(formula: &Formula, range: &InputRange) -> Result<Self> {
        let rational = |piece: Piece| Ok((piece.range.clone(), rational_line(piece)?));
        let lines = formula.pieces(range)?.into_iter().map(rational).collect::<Result<_>>()?;
        Ok(Self { range: range.clone(), lines })
    }

    /// The lines, cut down to `range`.
    pub(super) fn within<'a>(
        &'a self,
        range: &'a InputRange,
    ) -> impl Iterator<Item = (InputRange, &'a Line)> {
        self.lines.iter().filter_map(move |(own, line)| Some((own.intersection(range)?, line)))
    }

    pub(super) fn is_met(&self, n: &BigInt, value: &BigInt) -> bool {
        self.lines.iter().any(|(range, line)| range.contains(n) && line.at(n) == *value)
    }

    /// The least input of `range` at which `line` has another value.
    pub(super) fn first_difference(&self, line: &Line, range: &InputRange) -> Option<BigInt> {
        self.within(range).find_map(|(range, own)| own.first_difference_in(line, &range))
    }
}

/// Where two lines around the real one have the same floor, so has the real one. They must differ
/// where it meets an integer exactly, so there the exact floor decides.
fn rational_line(piece: Piece) -> Result<Line> {
    if let Some(line) = piece.exact_line() {
        return Ok(line);
    }
    let mut doubtful = piece.range.first.clone();
    for bits in piece.precisions() {
        budget::check()?;
        let [lower, upper] = piece.enclosing_lines(bits)?;
        let next_after = |n: &BigInt| {
            upper.first_difference_from(&lower, &(n + 1)).filter(|n| piece.range.contains(n))
        };
        let Some(first) = next_after(&(&piece.range.first - 1)) else { return Ok(upper) };
        let value = piece.value(&first)?;
        match next_after(&first) {
            None if value == upper.at(&first) => return Ok(upper),
            None => {}
            // Two exact hits mean that the slope is rational after all.
            Some(second) => {
                let slope = BigRational::new(piece.value(&second)? - value, second - &first);
                let slope = if piece.negated { -slope } else { slope }.into();
                if piece.slope.compare(&slope).is_ok_and(std::cmp::Ordering::is_eq) {
                    return Piece { slope, ..piece }
                        .exact_line()
                        .ok_or_else(|| Piece::undecided(&first));
                }
            }
        }
        doubtful = first;
    }
    Err(Piece::undecided(&doubtful))
}
