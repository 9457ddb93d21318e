//! What a step of a program computes for every input at once.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::integer::line::Line;
use crate::math::integer::number::{gcd, last_passing};
use crate::math::integer::range::InputRange;

/// `constant + slope * n + sum of weight * stair(n)` on some range.
///
/// Each stair has a slope and an offset in [0, 1), so one floor has one spelling. That is what
/// lets the carries of a limb product, and the multiples of 2^w that wrap away, cancel.
#[derive(Clone, Debug, Default)]
pub struct Form {
    constant: BigInt,
    slope: BigInt,
    stairs: Vec<(Line, BigInt)>,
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
        let stair = Line { slope: slope_rest, offset: offset_rest, ..line };
        let start = stair.at(&range.first);
        let rise = stair.at(&range.last) - &start;
        // A stair that never steps, or always does, is no stair on this range.
        if rise.is_zero() {
            Self { constant: constant + start, slope, stairs: Vec::new() }
        } else if rise == range.width() {
            Self {
                constant: constant + start - &range.first,
                slope: slope + 1u8,
                stairs: Vec::new(),
            }
        } else {
            Self { constant, slope, stairs: vec![(stair, BigInt::one())] }
        }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        (self.slope.is_zero() && self.stairs.is_empty()).then_some(&self.constant)
    }

    /// The form as the floor of one line, if it is one.
    pub fn as_line(&self) -> Option<Line> {
        match self.stairs.as_slice() {
            [] => Some(self.linear_part_plus(None)),
            [(stair, weight)] if weight.magnitude().is_one() => {
                Some(self.linear_part_plus(Some((stair, weight.sign()))))
            }
            _ => None,
        }
    }

    fn linear_part_plus(&self, stair: Option<(&Line, Sign)>) -> Line {
        let mut line = match stair {
            None => {
                return Line {
                    slope: self.slope.clone(),
                    offset: self.constant.clone(),
                    denominator: 1.into(),
                };
            }
            Some((stair, Sign::Minus)) => stair.negated(),
            Some((stair, _)) => stair.clone(),
        };
        line.slope += &self.slope * &line.denominator;
        line.offset += &self.constant * &line.denominator;
        line
    }

    pub fn at(&self, n: &BigInt) -> BigInt {
        let linear = &self.slope * n + &self.constant;
        self.stairs.iter().fold(linear, |sum, (stair, weight)| sum + stair.at(n) * weight)
    }

    /// A stair rises by 0 or 1, so a step of the form lies between these two sums.
    pub fn is_monotone(&self) -> bool {
        let weights =
            |sign| self.stairs.iter().map(|(_, weight)| weight).filter(move |w| w.sign() == sign);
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
        for (stair, weight) in &other.stairs {
            match self.stairs.iter_mut().find(|(own, _)| own == stair) {
                Some((_, sum)) => *sum += weight * factor,
                None => self.stairs.push((stair.clone(), weight * factor)),
            }
        }
        self.stairs.retain(|(_, weight)| !weight.is_zero());
        self
    }

    /// `floor(self / divisor)` for a positive divisor, if that is a form again.
    pub fn divided(&self, divisor: &BigInt, range: &InputRange) -> Option<Self> {
        self.divided_as_it_is(divisor, range).or_else(|| {
            let factor = self
                .stairs
                .iter()
                .fold(gcd(divisor, &self.slope), |factor, (_, w)| gcd(&factor, w));
            let stairs: Vec<_> = self
                .stairs
                .iter()
                .map(|(stair, weight)| (stair.clone(), weight / &factor))
                .collect();
            let reduced = Self {
                constant: self.constant.div_floor(&factor),
                slope: &self.slope / &factor,
                stairs,
            };
            reduced.divided_as_it_is(&(divisor / factor), range)
        })
    }

    /// Multiples of the divisor pass through the floor. What is left must be one line, and then
    /// `floor(floor(v / a) / b) = floor(v / (a b))`.
    fn divided_as_it_is(&self, divisor: &BigInt, range: &InputRange) -> Option<Self> {
        let (mut passed, mut left) = (Vec::new(), None);
        for (stair, weight) in &self.stairs {
            let (mut quotient, rest) = weight.div_mod_floor(divisor);
            if !rest.is_zero() {
                let sign = if rest.is_one() { Sign::Plus } else { Sign::Minus };
                if left.replace((stair, sign)).is_some()
                    || (sign == Sign::Minus && rest + 1u8 != *divisor)
                {
                    return None;
                }
                quotient += u8::from(sign == Sign::Minus);
            }
            if !quotient.is_zero() {
                passed.push((stair.clone(), quotient));
            }
        }
        let mut line = self.linear_part_plus(left);
        line.denominator *= divisor;
        let passed = Self { stairs: passed, ..Self::default() };
        Some(passed.plus(&Self::of_line(line, range), &BigInt::one()))
    }

    /// The first input at which the stair that changes least often stops being linear, if there
    /// is any stair. Before it, the form has one stair fewer.
    pub fn first_bend(&self, range: &InputRange) -> Option<BigInt> {
        let bend = |(stair, _): &(Line, BigInt)| {
            let start = stair.at(&range.first);
            let pace = stair.at(&(&range.first + 1u8)) - &start;
            let linear =
                |n: &BigInt| Ok::<_, ()>(stair.at(n) - &start == (n - &range.first) * &pace);
            last_passing(&range.first, &range.last, linear).ok().map(|last| last + 1u8)
        };
        self.stairs.iter().filter_map(bend).max()
    }
}
