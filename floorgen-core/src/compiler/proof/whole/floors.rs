//! Floors and comparisons of combinations.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::algebra::{Algebra, Definition, Key, Stairs};
use super::combination::Combination;
use crate::math::integer::line::Line;
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;

impl Algebra {
    /// `floor(value / divisor)` for a positive divisor, as a landmark's value if it equals one.
    pub fn floor(&mut self, value: &Combination, divisor: &BigInt) -> Combination {
        if let Some(plain) = self.floor_without_steps(value, divisor) {
            return plain;
        }
        self.offer_related_landmarks(value);
        self.recognised(value, divisor)
            .unwrap_or_else(|| self.floor_by_spelling(value, divisor, false))
    }

    /// The value of stairs, which from now on are a landmark.
    pub fn landmark(&mut self, stairs: Stairs) -> Combination {
        let value = match (as_linear(&stairs), &stairs.pieces[..]) {
            (Some(linear), _) => linear,
            (_, [(_, line)]) => {
                let numerator = stairs.variable.times(line.slope.clone()).shifted(&line.offset);
                let plain = self.floor_without_steps(&numerator, &line.denominator);
                plain.unwrap_or_else(|| self.floor_by_spelling(&numerator, &line.denominator, true))
            }
            _ => {
                let is_same = |(known, _): &&(Stairs, _)| {
                    known.variable == stairs.variable && known.pieces == stairs.pieces
                };
                let known = self.landmarks.iter().find(is_same).map(|(_, value)| value.clone());
                self.open_questions
                    .push((stairs.variable.clone(), stairs.pieces[1].0.first.clone()));
                known.unwrap_or_else(|| self.new_stairs(stairs.clone()))
            }
        };
        self.note(&value, &values_of(&stairs));
        self.landmarks.push((stairs, value.clone()));
        value
    }

    /// Bounds the floor that is spelled as these stairs of one piece are, if there is one.
    pub(super) fn note_namesake(&mut self, stairs: &Stairs) {
        let line = &stairs.pieces[0].1;
        let (outside, key) = self.spelling(
            &stairs.variable.times(line.slope.clone()).shifted(&line.offset),
            &line.denominator,
        );
        if let Some(known) = self.recall(&key) {
            self.note(&known.plus(&outside, 1), &values_of(stairs));
        }
    }

    /// `line(value)` as stairs on the value's range.
    pub fn stairs(&mut self, value: &Combination, line: &Line) -> Stairs {
        let (scale, variable) = value.variable();
        Stairs {
            pieces: vec![(self.range(&variable), line.along(&scale, &value.constant))],
            variable,
        }
    }

    fn quotient_stairs(&mut self, value: &Combination, divisor: &BigInt) -> Stairs {
        self.stairs(
            value,
            &Line { slope: BigInt::one(), offset: BigInt::ZERO, denominator: divisor.clone() },
        )
    }

    fn new_stairs(&mut self, stairs: Stairs) -> Combination {
        let range = values_of(&stairs);
        self.new_atom(Definition::Stairs(stairs), range)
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
                let stairs = self.quotient_stairs(&rest, divisor);
                Some(passed.plus(&as_linear(&stairs)?, 1))
            },
        )
    }

    /// The floor that has the same spelling, or else one that is recognised, or else a new atom.
    fn floor_by_spelling(
        &mut self,
        value: &Combination,
        divisor: &BigInt,
        may_recognise: bool,
    ) -> Combination {
        let (outside, key) = self.spelling(value, divisor);
        let (passed, rest) = value.multiples_of(divisor);
        let stairs = self.quotient_stairs(&rest, divisor);
        let range = values_of(&stairs);
        let floor = if let Some(known) = self.recall(&key) {
            known.plus(&outside, 1)
        } else {
            let recognised = may_recognise.then(|| self.recognised(value, divisor)).flatten();
            let floor = recognised.unwrap_or_else(|| self.new_stairs(stairs).plus(&passed, 1));
            self.remember(key, floor.clone().plus(&outside, -1));
            floor
        };
        self.note(&floor.clone().plus(&passed, -1), &range);
        floor
    }

    /// What passes through a floor, and the spelling of the rest. In it no factor is common, each
    /// weight is as small as it can be, and `floor(floor(v / a) / b)` is `floor(v / (a b))`.
    fn spelling(&self, value: &Combination, divisor: &BigInt) -> (Combination, Key) {
        let (mut outside, mut value, mut divisor) =
            (Combination::default(), value.clone(), divisor.clone());
        loop {
            let common = gcd(&value.variable().0, &divisor);
            value.terms.iter_mut().for_each(|(_, weight)| *weight /= &common);
            (value.constant, divisor) = (value.constant.div_floor(&common), divisor / common);
            let (passed, mut rest) = value.nearest_multiples_of(&divisor);
            let (whole, constant) = rest.constant.div_mod_floor(&divisor);
            (outside, rest.constant) = (outside.plus(&passed, 1).shifted(&whole), constant);
            let inner = rest.terms.iter().rev().filter(|(_, weight)| weight.magnitude().is_one());
            let mut inner = inner.filter_map(|(atom, _)| Some((*atom, self.stairs_of(*atom)?)));
            let Some((atom, Stairs { variable, pieces })) =
                inner.find(|(_, stairs)| stairs.pieces.len() == 1)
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
            self.offer_related_landmarks(value);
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
            let (distance, divisor) =
                (variable.clone().shifted(&-bound), self.range(variable).width() + 1u8);
            if may_recognise {
                self.offer_related_landmarks(&distance);
            }
            let recognised = may_recognise.then(|| self.recognised(&distance, &divisor)).flatten();
            let stairs = self.quotient_stairs(&distance, &divisor);
            let below = recognised.unwrap_or_else(|| self.new_stairs(stairs)).times(-1);
            self.note(&below, &InputRange { first: BigInt::ZERO, last: BigInt::one() });
            self.remember(key, below.clone());
            below
        })
    }
}

/// Each piece is monotone, so the ends of the pieces bound the stairs.
fn values_of(stairs: &Stairs) -> InputRange {
    let of_piece = |(range, line): &(InputRange, Line)| {
        InputRange::spanning(line.at(&range.first), line.at(&range.last))
    };
    stairs.pieces[1..]
        .iter()
        .fold(of_piece(&stairs.pieces[0]), |all, piece| all.hull(&of_piece(piece)))
}

/// The stairs as a linear term, if all their steps are alike.
fn as_linear(stairs: &Stairs) -> Option<Combination> {
    let (first, last) = (&stairs.pieces[0].0.first, &stairs.pieces.last()?.0.last);
    let (start, end) = (stairs.pieces[0].1.at(first), stairs.pieces.last()?.1.at(last));
    let (slope, rest) = (end - &start).div_rem(&(last - first).max(BigInt::one()));
    let chord = Line::dyadic(slope.clone(), start - &slope * first, 0);
    let follows =
        |(range, line): &(InputRange, Line)| line.first_difference_in(&chord, range).is_none();
    (rest == BigInt::ZERO && stairs.pieces.iter().all(follows))
        .then(|| stairs.variable.times(slope).shifted(&chord.offset))
}
