//! A formula on a range, as rational lines with exactly the same values.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::extremes::errors;
use crate::math::formula::{Formula, Piece};
use crate::math::integer::line::Line;
use crate::math::integer::number::last_passing;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// Rational lines on adjoining ranges, from left to right.
#[derive(Clone, Debug)]
pub struct Reference {
    pub range: InputRange,
    pub lines: Vec<(InputRange, Line)>,
    /// Bounds on the code's value less the formula's.
    pub tolerance: InputRange,
}

impl Reference {
    pub fn of(formula: &Formula, range: &InputRange) -> Result<Self> {
        let rational = |piece: Piece| Ok((piece.range.clone(), rational_line(piece)?));
        let lines = formula.pieces(range)?.into_iter().map(rational).collect::<Result<Vec<_>>>()?;
        Ok(Self { range: range.clone(), lines, tolerance: InputRange::zero() })
    }

    pub fn allowing(self, tolerance: &InputRange) -> Self {
        Self { tolerance: tolerance.clone(), ..self }
    }

    /// The lines, cut down to `range`.
    pub fn within<'a>(
        &'a self,
        range: &'a InputRange,
    ) -> impl Iterator<Item = (InputRange, &'a Line)> {
        self.lines.iter().filter_map(move |(own, line)| Some((own.intersection(range)?, line)))
    }

    pub fn is_met(&self, n: &BigInt, value: &BigInt) -> bool {
        self.lines.iter().any(|(range, line)| {
            range.contains(n) && self.tolerance.contains(&(value - line.at(n)))
        })
    }

    /// The least input of `range` at which `line` is wrong.
    pub fn first_difference(&self, line: &Line, range: &InputRange) -> Option<BigInt> {
        self.within(range).find_map(|(range, own)| self.first_apart(line, own, &range))
    }

    /// The least input of `range` at which `code` is too far from `exact`.
    pub fn first_apart(&self, code: &Line, exact: &Line, range: &InputRange) -> Option<BigInt> {
        if self.tolerance == InputRange::zero() {
            return exact.first_difference_in(code, range);
        }
        first_outside(&self.tolerance, range, |part| Ok::<_, ()>(errors(code, exact, part))).ok()?
    }
}

/// The least input of `range` whose error is outside `tolerance`, given the errors on any part.
pub fn first_outside<E>(
    tolerance: &InputRange,
    range: &InputRange,
    errors_on: impl Fn(&InputRange) -> Result<InputRange, E>,
) -> Result<Option<BigInt>, E> {
    let holds_up_to = |last: &BigInt| {
        Ok(tolerance
            .includes(&errors_on(&InputRange { first: range.first.clone(), last: last.clone() })?))
    };
    let next = last_passing(&(&range.first - 1u8), &range.last, holds_up_to)? + 1u8;
    Ok(range.contains(&next).then_some(next))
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
                    let undecided = Piece::undecided(&piece.input_name, &first);
                    return Piece { slope, ..piece }.exact_line().ok_or(undecided);
                }
            }
        }
        doubtful = first;
    }
    Err(Piece::undecided(&piece.input_name, &doubtful))
}
