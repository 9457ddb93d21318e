//! Shows that a floor equals a landmark: `floor(v / d)` is `q` if `0 <= v - d q < d`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::algebra::{Algebra, Stairs};
use super::combination::Combination;
use super::relax::Relaxed;
use crate::compiler::proof::peaks::extremes;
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
    /// `floor(value / divisor)` in terms of a landmark, if it is shown to be one.
    pub(super) fn recognised(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
    ) -> Option<Combination> {
        (0..self.landmarks.len()).rev().find_map(|index| {
            let (stairs, landmark) = self.landmarks[index].clone();
            let (passed, relaxed) = self.relaxed_down_to(value, divisor, &stairs.variable)?;
            let rest = stairs.variable.terms.iter().rev().find_map(|pivot| {
                let band = self.band(&relaxed, divisor, &stairs.variable, pivot)?;
                self.difference(&band, divisor, &stairs)
            })?;
            Some(rest.plus(&passed, 1).plus(&landmark, 1))
        })
    }

    /// Passes or relaxes the floors that are later than the variable's atoms.
    fn relaxed_down_to(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
        variable: &Combination,
    ) -> Option<(Combination, Relaxed)> {
        let (mut passed, mut relaxed, top) =
            (Combination::default(), Relaxed::of(value), variable.terms.last()?.0);
        while let Some(atom) = self.last_floor(&relaxed.sum).filter(|atom| *atom > top) {
            let (multiple, rest) =
                relaxed.sum.weight(atom)?.div_rem(&(divisor * &relaxed.denominator));
            if rest.is_zero() {
                relaxed.sum.take(atom);
                passed = passed.plus(&Combination::atom(atom), multiple);
            } else {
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
        (atom, weight): &(usize, BigInt),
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

    /// The band's floor less the stairs, if on each piece that is the same multiple of the variable
    /// and a constant.
    fn difference(
        &mut self,
        band: &Band,
        divisor: &BigInt,
        stairs: &Stairs,
    ) -> Option<Combination> {
        let range = self.range(&stairs.variable);
        let pieces: Vec<_> = stairs.within(&range).collect();
        let (line, unit) = (pieces.first()?.1, divisor * &band.denominator);
        let gap = &band.slope * &line.denominator - &line.slope * &unit;
        let whole =
            (gap * 2u8 + &unit * &line.denominator).div_floor(&(&unit * &line.denominator * 2u8));
        let on_pieces = |whole: &BigInt| {
            let constants =
                pieces.iter().map(|(part, line)| band.constant_gap(divisor, whole, line, part));
            Some((whole.clone(), constants.collect::<Option<Vec<_>>>()?))
        };
        let (whole, constants) = on_pieces(&whole).or_else(|| on_pieces(&BigInt::ZERO))?;
        let mut rest = band.passed.clone().plus(&stairs.variable, whole).shifted(constants.last()?);
        for (pair, (part, _)) in
            constants.windows(2).zip(&pieces[1..]).filter(|(pair, _)| pair[0] != pair[1])
        {
            rest =
                rest.plus(&self.below(&stairs.variable, &part.first, false), &pair[0] - &pair[1]);
        }
        Some(rest)
    }

    /// Hand-written code may reach a landmark `floor((w + b) / d)` through another variable: through
    /// `floor(w / e)` for a factor `e` of `d`, or through `w - d q` for an estimate `q`. This makes
    /// the landmark known in that variable too.
    pub(super) fn offer_related_landmarks(&mut self, value: &Combination) {
        let variable = value.variable().1;
        if self.landmarks.iter().any(|(known, _)| known.variable == variable) {
            return;
        }
        let related = |(known, _): &(Stairs, Combination)| {
            let [(_, line)] = &known.pieces[..] else { return None };
            self.through_estimate(&variable, &known.variable, line)
                .or_else(|| self.through_blocks(&variable, &known.variable, line))
        };
        for line in self.landmarks.iter().filter_map(related).collect::<Vec<_>>() {
            let stairs = self.stairs(&variable, &line);
            self.note_namesake(&stairs);
            self.landmark(stairs);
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
            .stairs_of(atom)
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
        // Most landmarks are ruled out by the ends alone.
        let [first, last] =
            [&part.first, &part.last].map(|end| &slope * end - &unit * line.at(end));
        floors(InputRange::spanning(first, last))?;
        floors(extremes(&slope, &-&unit, line, part))
    }
}
