//! What a step of a program computes for every input at once.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::integer::line::Line;
use crate::math::integer::number::{gcd, last_passing};
use crate::math::integer::range::InputRange;

/// `constant + slope * n + sum of weight * floor term(n)` on some range.
///
/// Each floor term has a slope and an offset in [0, 1), so one floor has one normal form. That is what
/// lets the carries of a limb product, and the multiples of 2^w that wrap away, cancel.
#[derive(Clone, Debug, Default)]
pub struct Form {
    constant: BigInt,
    slope: BigInt,
    floors: Vec<(Line, BigInt)>,
}

impl Form {
    pub fn constant(constant: BigInt) -> Self {
        Self { constant, ..Self::default() }
    }

    pub fn multiple_of_input(slope: i8, range: &InputRange) -> Self {
        if range.first == range.last {
            return Self::constant(&range.first * slope);
        }
        Self { slope: slope.into(), ..Self::default() }
    }

    fn of_line(line: Line, range: &InputRange) -> Self {
        let (slope, slope_rest) = line.slope.div_mod_floor(&line.denominator);
        let (constant, offset_rest) = line.offset.div_mod_floor(&line.denominator);
        let floor_term = Line { slope: slope_rest, offset: offset_rest, ..line };
        let start = floor_term.at(&range.first);
        let rise = floor_term.at(&range.last) - &start;
        // A floor term that never steps, or always does, is no floor term on this range.
        if rise.is_zero() {
            Self { constant: constant + start, slope, floors: Vec::new() }
        } else if rise == range.width() {
            Self {
                constant: constant + start - &range.first,
                slope: slope + 1u8,
                floors: Vec::new(),
            }
        } else {
            Self { constant, slope, floors: vec![(floor_term, BigInt::one())] }
        }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        (self.slope.is_zero() && self.floors.is_empty()).then_some(&self.constant)
    }

    /// The form as the floor of one line, if it is one.
    pub fn as_line(&self) -> Option<Line> {
        match self.floors.as_slice() {
            [] => Some(self.linear_part_plus(None)),
            [(floor_term, weight)] if weight.magnitude().is_one() => {
                Some(self.linear_part_plus(Some((floor_term, weight.sign()))))
            }
            _ => None,
        }
    }

    fn linear_part_plus(&self, floor_term: Option<(&Line, Sign)>) -> Line {
        let mut line = match floor_term {
            None => {
                return Line {
                    slope: self.slope.clone(),
                    offset: self.constant.clone(),
                    denominator: 1.into(),
                };
            }
            Some((floor_term, Sign::Minus)) => floor_term.negated(),
            Some((floor_term, _)) => floor_term.clone(),
        };
        line.slope += &self.slope * &line.denominator;
        line.offset += &self.constant * &line.denominator;
        line
    }

    pub fn at(&self, n: &BigInt) -> BigInt {
        let linear = &self.slope * n + &self.constant;
        self.floors.iter().fold(linear, |sum, (floor_term, weight)| sum + floor_term.at(n) * weight)
    }

    /// A floor term rises by 0 or 1, so a step of the form lies between these two sums.
    pub fn is_monotone(&self) -> bool {
        let weights =
            |sign| self.floors.iter().map(|(_, weight)| weight).filter(move |w| w.sign() == sign);
        !weights(Sign::Minus).fold(self.slope.clone(), |sum, w| sum + w).is_negative()
            || !weights(Sign::Plus).fold(self.slope.clone(), |sum, w| sum + w).is_positive()
    }

    /// `self + factor * other`.
    pub fn plus(mut self, other: &Self, factor: &BigInt) -> Self {
        if factor.is_zero() {
            return self;
        }
        self.constant += &other.constant * factor;
        self.slope += &other.slope * factor;
        for (floor_term, weight) in &other.floors {
            match self.floors.iter_mut().find(|(own, _)| own == floor_term) {
                Some((_, sum)) => *sum += weight * factor,
                None => self.floors.push((floor_term.clone(), weight * factor)),
            }
        }
        self.floors.retain(|(_, weight)| !weight.is_zero());
        self
    }

    /// `floor(self / divisor)` for a positive divisor, if that is a form again.
    pub fn divided(&self, divisor: &BigInt, range: &InputRange) -> Option<Self> {
        self.divided_as_it_is(divisor, range).or_else(|| {
            let factor = self
                .floors
                .iter()
                .fold(gcd(divisor, &self.slope), |factor, (_, w)| gcd(&factor, w));
            let floors: Vec<_> = self
                .floors
                .iter()
                .map(|(floor_term, weight)| (floor_term.clone(), weight / &factor))
                .collect();
            let reduced = Self {
                constant: self.constant.div_floor(&factor),
                slope: &self.slope / &factor,
                floors,
            };
            reduced.divided_as_it_is(&(divisor / factor), range)
        })
    }

    /// Multiples of the divisor pass through the floor. What is left must be one line, and then
    /// `floor(floor(v / a) / b) = floor(v / (a b))`.
    fn divided_as_it_is(&self, divisor: &BigInt, range: &InputRange) -> Option<Self> {
        let mut passed = Vec::new();
        let mut left = None;
        for (floor_term, weight) in &self.floors {
            let (mut quotient, rest) = weight.div_mod_floor(divisor);
            if !rest.is_zero() {
                let sign = if rest.is_one() { Sign::Plus } else { Sign::Minus };
                if left.replace((floor_term, sign)).is_some()
                    || (sign == Sign::Minus && rest + 1u8 != *divisor)
                {
                    return None;
                }
                quotient += u8::from(sign == Sign::Minus);
            }
            if !quotient.is_zero() {
                passed.push((floor_term.clone(), quotient));
            }
        }
        let mut line = self.linear_part_plus(left);
        line.denominator *= divisor;
        let passed = Self { floors: passed, ..Self::default() };
        Some(passed.plus(&Self::of_line(line, range), &BigInt::one()))
    }

    /// The first input at which the floor term that changes least often stops being linear, if there
    /// is any floor term. Before it, the form has one floor term fewer.
    pub fn first_bend(&self, range: &InputRange) -> Option<BigInt> {
        let bend = |(floor_term, _): &(Line, BigInt)| {
            let start = floor_term.at(&range.first);
            let pace = floor_term.at(&(&range.first + 1u8)) - &start;
            let linear =
                |n: &BigInt| Ok::<_, ()>(floor_term.at(n) - &start == (n - &range.first) * &pace);
            last_passing(&range.first, &range.last, linear).ok().map(|last| last + 1u8)
        };
        self.floors.iter().filter_map(bend).max()
    }
}
