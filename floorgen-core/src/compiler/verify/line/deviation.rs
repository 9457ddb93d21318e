//! How far a line is from a formula: the range of the error, and where it is too large.

use num_bigint::BigInt;

use super::count;
use super::extremes::errors;
use super::reference::{Reference, first_outside};
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::error::Result;

/// `code` less `formula`.
pub struct Deviation<'a> {
    pub code: &'a Line,
    pub formula: &'a Formula,
}

/// The code and a formula's line at evenly spaced inputs, and the numbers of those inputs.
type Sample = (Line, Line, InputRange);

impl Deviation<'_> {
    /// Whether the ties of `round_ties_even` go up and down in turn, so that no few lines give it.
    fn alternates(&self, range: &InputRange) -> Result<bool> {
        Ok(self.formula.rounding() == Rounding::RoundTiesEven
            && self.formula.rounding_of_ties(Some(range))?.is_none())
    }

    fn errors_from(&self, formula: &Formula, range: &InputRange) -> Result<InputRange> {
        let lines = Reference::of(formula, range)?.lines;
        let on_pieces = lines.iter().map(|(part, line)| errors(self.code, line, part));
        Ok(on_pieces.reduce(|a, b| a.hull(&b)).unwrap_or_else(InputRange::zero))
    }

    /// The errors if all ties went up, and if all went down.
    fn errors_by_ties(&self, range: &InputRange) -> Result<[InputRange; 2]> {
        let [up, down] = [Rounding::Floor, Rounding::Ceil]
            .map(|way| self.errors_from(&self.formula.with_ties(way), range));
        Ok([up?, down?])
    }

    /// The ties that go down, or those that go up, with the formula's values there.
    fn ties(&self, range: &InputRange, down: bool) -> Result<Option<Sample>> {
        let Some(all) = self.formula.ties(range)? else { return Ok(None) };
        let Some(ties) = all.alternate(u8::from(self.formula.goes_down(&all.first)? != down))
        else {
            return Ok(None);
        };
        let (start, next) = (self.formula.value(ties.at(0))?, self.formula.value(ties.at(1))?);
        let numbers = InputRange { first: BigInt::ZERO, last: &ties.count - 1u8 };
        Ok(Some((
            self.code.along(&ties.stride, &ties.first),
            Line::dyadic(next - &start, start, 0),
            numbers,
        )))
    }

    pub fn range(&self, range: &InputRange) -> Result<InputRange> {
        if !self.alternates(range)? {
            return self.errors_from(self.formula, range);
        }
        // Each of these ends is no error or a true one, unless a tie has a worse.
        let [up, down] = self.errors_by_ties(range)?;
        let mut found = InputRange { first: down.first, last: up.last };
        for (code, exact, numbers) in
            [self.ties(range, true)?, self.ties(range, false)?].into_iter().flatten()
        {
            found = found.hull(&errors(&code, &exact, &numbers));
        }
        Ok(found)
    }

    pub fn first_outside(
        &self,
        tolerance: &InputRange,
        range: &InputRange,
    ) -> Result<Option<BigInt>> {
        if self.alternates(range)? {
            return first_outside(tolerance, range, |part| self.range(part));
        }
        Ok(Reference::of(self.formula, range)?
            .allowing(tolerance)
            .first_difference(self.code, range))
    }

    pub fn count_outside(&self, tolerance: &InputRange, range: &InputRange) -> Result<BigInt> {
        let alternates = self.alternates(range)?;
        let formula =
            if alternates { &self.formula.with_ties(Rounding::Floor) } else { self.formula };
        let lines = Reference::of(formula, range)?.lines;
        let mut total: BigInt =
            lines.iter().map(|(part, line)| count::outside(self.code, line, tolerance, part)).sum();
        if let Some((code, exact, numbers)) =
            if alternates { self.ties(range, true)? } else { None }
        {
            total += count::outside(&code, &exact, tolerance, &numbers);
            total -= count::outside(&code, &exact.raised(&1.into()), tolerance, &numbers);
        }
        Ok(total)
    }

    /// Whether the error is within `tolerance` if each tie may go either way.
    pub fn is_within_but_for_ties(
        &self,
        tolerance: &InputRange,
        range: &InputRange,
    ) -> Result<bool> {
        if !matches!(self.formula.rounding(), Rounding::Round | Rounding::RoundTiesEven) {
            return Ok(false);
        }
        let [up, down] = self.errors_by_ties(range)?;
        Ok(up.last <= tolerance.last && down.first >= tolerance.first)
    }
}
