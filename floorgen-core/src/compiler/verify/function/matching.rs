//! Shows that a floor equals a known floor: `floor(v / d)` is `q` if `0 <= v - d q < d`.
//!
//! A *known floor* is one that the function holds: a line `q` in some variable `x`. To bound `v - d q`,
//! `v` is written as a multiple of `x` and a rest with a narrow range, which together are a *band*.
//! What remains is a linear term in `x` and one floor, whose extremes Euclid's algorithm finds exactly.
//!
//! Take `v = t + (t >> 8)` with `t = x + 128`, `d = 256`, and the known floor `q = round(x / 255)`. The
//! inner shift is relaxed to `(t - r) / 256` with `r` in `0..=255`, so `v` is the band
//! `(257 x + 32896 - r) / 256`. For `x` up to `255 * 255`, the extremes of `257 x - 65536 q` put
//! `v - 256 q` within `0..256`. So `v >> 8` is `q`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::algebra::{Algebra, PiecewiseLine};
use super::combination::{AtomId, Combination};
use super::relax::Relaxed;
use crate::compiler::verify::line::extremes::extremes;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;

/// An integer that is `divisor * passed + (slope * variable + something in slack) / denominator`.
struct Band {
    passed: Combination,
    slope: BigInt,
    slack: InputRange,
    denominator: BigInt,
}

impl Algebra {
    /// `floor(value / divisor)` in terms of a known floor, if it is shown to be one.
    pub(super) fn recognised(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
    ) -> Option<Combination> {
        self.recognised_within(usize::MAX, value, divisor)
    }

    /// The same, for the known floors that are reached by relaxing at most `depth` others.
    pub(super) fn recognised_within(
        &mut self,
        depth: usize,
        value: &Combination,
        divisor: &BigInt,
    ) -> Option<Combination> {
        (0..self.known_floors.len()).rev().find_map(|index| {
            let (piecewise, known_floor) = self.known_floors[index].clone();
            let (passed, relaxed) =
                self.relaxed_down_to(value, divisor, &piecewise.variable, depth)?;
            let rest = piecewise.variable.terms.iter().rev().find_map(|pivot| {
                let band = self.band(&relaxed, divisor, &piecewise.variable, pivot)?;
                self.difference(&band, divisor, &piecewise)
            })?;
            Some(rest.plus(&passed, 1).plus(&known_floor, 1))
        })
    }

    /// Passes or relaxes the floors that are later than the variable's atoms.
    fn relaxed_down_to(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
        variable: &Combination,
        mut depth: usize,
    ) -> Option<(Combination, Relaxed)> {
        let mut passed = Combination::default();
        let mut relaxed = Relaxed::of(value);
        let top = variable.terms.last()?.0;
        while let Some(atom) = self.last_floor(&relaxed.sum).filter(|atom| *atom > top) {
            let (multiple, rest) =
                relaxed.sum.weight(atom)?.div_rem(&(divisor * &relaxed.denominator));
            if rest.is_zero() {
                relaxed.sum.take(atom);
                passed = passed.plus(&Combination::atom(atom), multiple);
            } else {
                depth = depth.checked_sub(1)?;
                self.relax(&mut relaxed, atom);
            }
        }
        Some((passed, relaxed))
    }

    /// The sum as the multiple of the variable that cancels one of its atoms, and bounds on the rest.
    fn band(
        &mut self,
        relaxed: &Relaxed,
        divisor: &BigInt,
        variable: &Combination,
        (atom, weight): &(AtomId, BigInt),
    ) -> Option<Band> {
        let scale = BigInt::from(weight.magnitude().clone());
        let slope = relaxed.sum.weight(*atom)? * &scale / weight;
        let denominator = &relaxed.denominator * &scale;
        let (passed, rest) = relaxed
            .sum
            .times(scale.clone())
            .plus(variable, -&slope)
            .multiples_of(&(divisor * &denominator));
        let slack = self.range(&rest).plus(&relaxed.slack.mapped(&scale, &BigInt::ZERO));
        (slack.width() < divisor * &denominator).then_some(Band {
            passed,
            slope,
            slack,
            denominator,
        })
    }

    /// The band's floor less the floors, if on each piece that is the same multiple of the variable
    /// and a constant.
    fn difference(
        &mut self,
        band: &Band,
        divisor: &BigInt,
        piecewise: &PiecewiseLine,
    ) -> Option<Combination> {
        let range = self.range(&piecewise.variable);
        let pieces: Vec<_> = piecewise.within(&range).collect();
        let line = pieces.first()?.1;
        let unit = divisor * &band.denominator;
        let gap = &band.slope * &line.denominator - &line.slope * &unit;
        let whole =
            (gap * 2u8 + &unit * &line.denominator).div_floor(&(&unit * &line.denominator * 2u8));
        let on_pieces = |whole: &BigInt| {
            let constants =
                pieces.iter().map(|(part, line)| band.constant_gap(divisor, whole, line, part));
            Some((whole.clone(), constants.collect::<Option<Vec<_>>>()?))
        };
        let (whole, constants) = on_pieces(&whole).or_else(|| on_pieces(&BigInt::ZERO))?;
        let mut rest =
            band.passed.clone().plus(&piecewise.variable, whole).shifted(constants.last()?);
        for (pair, (part, _)) in
            constants.windows(2).zip(&pieces[1..]).filter(|(pair, _)| pair[0] != pair[1])
        {
            rest = rest
                .plus(&self.below(&piecewise.variable, &part.first, false), &pair[0] - &pair[1]);
        }
        Some(rest)
    }

    /// Hand-written code may reach a known floor `floor((w + b) / d)` through another variable: through
    /// `floor(w / e)` for a factor `e` of `d`, or through `w - d q` for an estimate `q`. This makes
    /// the known floor known in that variable too.
    pub(super) fn offer_related_known_floors(&mut self, value: &Combination) {
        let variable = value.variable().1;
        if self.known_floors.iter().any(|(known, _)| known.variable == variable) {
            return;
        }
        let related = |(known, _): &(PiecewiseLine, Combination)| {
            let [(_, line)] = &known.pieces[..] else { return None };
            self.through_estimate(&variable, &known.variable, line)
                .or_else(|| self.through_blocks(&variable, &known.variable, line))
        };
        for line in self.known_floors.iter().filter_map(related).collect::<Vec<_>>() {
            let piecewise = self.piecewise(&variable, &line);
            self.note_same_floor(&piecewise);
            self.known_floor(piecewise);
        }
    }

    fn through_estimate(
        &self,
        variable: &Combination,
        known: &Combination,
        line: &Line,
    ) -> Option<Line> {
        let numerator = known.times(line.slope.clone());
        let is_related =
            |sign: &i8| numerator.clone().plus(variable, -sign).is_multiple_of(&line.denominator);
        let has_estimate = self.last_floor(variable).is_some() && !line.denominator.is_one();
        [1, -1]
            .into_iter()
            .filter(|_| has_estimate)
            .find(is_related)
            .map(|sign| Line { slope: sign.into(), ..line.clone() })
    }

    fn through_blocks(
        &self,
        variable: &Combination,
        known: &Combination,
        line: &Line,
    ) -> Option<Line> {
        let [(atom, _)] = variable.terms[..] else { return None };
        let inner = self
            .piecewise_of(atom)
            .filter(|inner| inner.variable == *known && inner.pieces.len() == 1)?;
        let inner = &inner.pieces[0].1;
        let (blocks, rest) = line.denominator.div_rem(&inner.denominator);
        let offset = (&line.offset - &inner.offset).div_floor(&inner.denominator);
        (inner.slope == line.slope && rest.is_zero()).then_some(Line {
            slope: BigInt::one(),
            offset,
            denominator: blocks,
        })
    }
}

impl Band {
    /// The `c` for which the floor is `line(v) + whole * v + c` on all of `part`, if there is one.
    fn constant_gap(
        &self,
        divisor: &BigInt,
        whole: &BigInt,
        line: &Line,
        part: &InputRange,
    ) -> Option<BigInt> {
        let unit = divisor * &self.denominator;
        let slope = &self.slope - whole * &unit;
        let floors = |gaps: InputRange| {
            let InputRange { first, last } = gaps.plus(&self.slack);
            let floor = first.div_ceil(&self.denominator).div_floor(divisor);
            (floor == last.div_floor(&unit)).then_some(floor)
        };
        // Most known floors are ruled out by the ends alone.
        let [first, last] =
            [&part.first, &part.last].map(|end| &slope * end - &unit * line.at(end));
        floors(InputRange::spanning(first, last))?;
        floors(extremes(&slope, &-&unit, line, part))
    }
}
