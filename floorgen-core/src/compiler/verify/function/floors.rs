//! Floors and comparisons of combinations.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::algebra::{Algebra, Definition, Key, PiecewiseLine};
use super::combination::Combination;
use crate::math::integer::line::Line;
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;

/// The most floors between a new floor of the function and a known one that it is compared with. Without a
/// limit, a long chain would take cubic time.
const NEARBY_FLOORS: usize = 8;

impl Algebra {
    /// `floor(value / divisor)` for a positive divisor, as a known floor's value if it equals one.
    pub fn floor(&mut self, value: &Combination, divisor: &BigInt) -> Combination {
        if let Some(plain) = self.floor_without_steps(value, divisor) {
            return plain;
        }
        self.offer_related_known_floors(value);
        self.recognised(value, divisor)
            .unwrap_or_else(|| self.floor_by_normal_form(value, divisor, false))
    }

    /// The value of floors, which from now on are a known floor.
    pub fn known_floor(&mut self, piecewise: PiecewiseLine) -> Combination {
        let value = match (as_linear(&piecewise), &piecewise.pieces[..]) {
            (Some(linear), _) => linear,
            (_, [(_, line)]) => {
                let numerator = piecewise.variable.times(line.slope.clone()).shifted(&line.offset);
                let plain = self.floor_without_steps(&numerator, &line.denominator);
                plain.unwrap_or_else(|| {
                    self.floor_by_normal_form(&numerator, &line.denominator, true)
                })
            }
            _ => {
                let is_same = |(known, _): &&(PiecewiseLine, _)| {
                    known.variable == piecewise.variable && known.pieces == piecewise.pieces
                };
                let known = self.known_floors.iter().find(is_same).map(|(_, value)| value.clone());
                self.open_questions
                    .push((piecewise.variable.clone(), piecewise.pieces[1].0.first.clone()));
                known.unwrap_or_else(|| self.new_piecewise(piecewise.clone()))
            }
        };
        self.note(&value, &values_of(&piecewise));
        self.known_floors.push((piecewise, value.clone()));
        value
    }

    /// Bounds the floor that is spelled as these floors of one piece are, if there is one.
    pub(super) fn note_same_floor(&mut self, piecewise: &PiecewiseLine) {
        let line = &piecewise.pieces[0].1;
        let (outside, key) = self.normal_form(
            &piecewise.variable.times(line.slope.clone()).shifted(&line.offset),
            &line.denominator,
        );
        if let Some(known) = self.recall(&key) {
            self.note(&known.plus(&outside, 1), &values_of(piecewise));
        }
    }

    /// `line(value)` as floors on the value's range.
    pub fn piecewise(&mut self, value: &Combination, line: &Line) -> PiecewiseLine {
        let (scale, variable) = value.variable();
        PiecewiseLine {
            pieces: vec![(self.range(&variable), line.along(&scale, &value.constant))],
            variable,
        }
    }

    fn quotient_piecewise(&mut self, value: &Combination, divisor: &BigInt) -> PiecewiseLine {
        self.piecewise(
            value,
            &Line { slope: BigInt::one(), offset: BigInt::ZERO, denominator: divisor.clone() },
        )
    }

    fn new_piecewise(&mut self, piecewise: PiecewiseLine) -> Combination {
        let range = values_of(&piecewise);
        self.new_atom(Definition::PiecewiseLine(piecewise), range)
    }

    /// The floor, if it is a linear term: multiples of the divisor pass through it, and what is
    /// left stays between two of them.
    fn floor_without_steps(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
    ) -> Option<Combination> {
        [value.multiples_of(divisor), value.nearest_multiples_of(divisor)].into_iter().find_map(
            |(passed, rest)| {
                let piecewise = self.quotient_piecewise(&rest, divisor);
                Some(passed.plus(&as_linear(&piecewise)?, 1))
            },
        )
    }

    /// The floor that has the same normal form, or else one that is recognised, or else a new atom.
    fn floor_by_normal_form(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
        may_recognise: bool,
    ) -> Combination {
        let (outside, key) = self.normal_form(value, divisor);
        let (passed, rest) = value.multiples_of(divisor);
        let piecewise = self.quotient_piecewise(&rest, divisor);
        let range = values_of(&piecewise);
        let floor = if let Some(known) = self.recall(&key) {
            known.plus(&outside, 1)
        } else {
            let recognised = may_recognise
                .then(|| self.recognised_within(NEARBY_FLOORS, value, divisor))
                .flatten();
            let floor =
                recognised.unwrap_or_else(|| self.new_piecewise(piecewise).plus(&passed, 1));
            self.remember(key, floor.clone().plus(&outside, -1));
            floor
        };
        self.note(&floor.clone().plus(&passed, -1), &range);
        floor
    }

    /// What passes through a floor, and the normal form of the rest. In it no factor is common, each
    /// weight is as small as it can be, and `floor(floor(v / a) / b)` is `floor(v / (a b))`.
    fn normal_form(&self, value: &Combination, divisor: &BigInt) -> (Combination, Key) {
        let mut outside = Combination::default();
        let mut value = value.clone();
        let mut divisor = divisor.clone();
        loop {
            let common = gcd(&value.variable().0, &divisor);
            value.terms.iter_mut().for_each(|(_, weight)| *weight /= &common);
            (value.constant, divisor) = (value.constant.div_floor(&common), divisor / common);
            let (passed, mut rest) = value.nearest_multiples_of(&divisor);
            let (whole, constant) = rest.constant.div_mod_floor(&divisor);
            (outside, rest.constant) = (outside.plus(&passed, 1).shifted(&whole), constant);
            let inner = rest.terms.iter().rev().filter(|(_, weight)| weight.magnitude().is_one());
            let mut inner = inner.filter_map(|(atom, _)| Some((*atom, self.piecewise_of(*atom)?)));
            let Some((atom, PiecewiseLine { variable, pieces })) =
                inner.find(|(_, piecewise)| piecewise.pieces.len() == 1)
            else {
                return (outside, Key::Floor(rest, divisor));
            };
            let line = if rest.take(atom).is_negative() {
                pieces[0].1.negated()
            } else {
                pieces[0].1.clone()
            };
            value = rest
                .times(line.denominator.clone())
                .plus(variable, line.slope)
                .shifted(&line.offset);
            divisor *= line.denominator;
        }
    }

    /// 1 if the value is negative, and else 0.
    pub fn sign_bit(&mut self, value: &Combination) -> Combination {
        if let Some(is_negative) = self.is_negative(value) {
            self.offer_related_known_floors(value);
            return BigInt::from(u8::from(is_negative)).into();
        }
        let (variable, bound, is_under) = Self::threshold(value);
        let below = self.below(&variable, &bound, true);
        if is_under { below } else { below.times(-1).shifted(&BigInt::one()) }
    }

    /// A comparison is a floor too: by a divisor that is longer than the variable's range.
    pub(super) fn below(
        &mut self,
        variable: &Combination,
        bound: &BigInt,
        may_recognise: bool,
    ) -> Combination {
        let key = Key::Below(variable.clone(), bound.clone());
        self.recall(&key).unwrap_or_else(|| {
            let distance = variable.clone().shifted(&-bound);
            let divisor = self.range(variable).width() + 1u8;
            if may_recognise {
                self.offer_related_known_floors(&distance);
            }
            let recognised = may_recognise.then(|| self.recognised(&distance, &divisor)).flatten();
            let piecewise = self.quotient_piecewise(&distance, &divisor);
            let below = recognised.unwrap_or_else(|| self.new_piecewise(piecewise)).times(-1);
            self.note(&below, &InputRange { first: BigInt::ZERO, last: BigInt::one() });
            self.remember(key, below.clone());
            below
        })
    }
}

/// Each piece is monotone, so the ends of the pieces bound the floors.
fn values_of(piecewise: &PiecewiseLine) -> InputRange {
    let of_piece = |(range, line): &(InputRange, Line)| {
        InputRange::spanning(line.at(&range.first), line.at(&range.last))
    };
    piecewise.pieces[1..]
        .iter()
        .fold(of_piece(&piecewise.pieces[0]), |all, piece| all.hull(&of_piece(piece)))
}

/// The floors as a linear term, if all their steps are alike.
fn as_linear(piecewise: &PiecewiseLine) -> Option<Combination> {
    let first = &piecewise.pieces[0].0.first;
    let last = &piecewise.pieces.last()?.0.last;
    let start = piecewise.pieces[0].1.at(first);
    let end = piecewise.pieces.last()?.1.at(last);
    let (slope, rest) = (end - &start).div_rem(&(last - first).max(BigInt::one()));
    let chord = Line::dyadic(slope.clone(), start - &slope * first, 0);
    let follows =
        |(range, line): &(InputRange, Line)| line.first_difference_in(&chord, range).is_none();
    (rest == BigInt::ZERO && piecewise.pieces.iter().all(follows))
        .then(|| piecewise.variable.times(slope).shifted(&chord.offset))
}
