//! The steps of a whole function. Each is a constant, and is always inlined so that its choices
//! fold away. Values are the bits that `as u128` gives.

use super::lane::Lane;
use super::plan::Plan;

/// A sum of multiples of `N` values, and a constant.
#[derive(Clone, Copy, Debug)]
pub struct Sum<const N: usize> {
    pub(super) weights: [u128; N],
    pub(super) constant: u128,
    pub(super) lane: Lane,
}

impl<const N: usize> Sum<N> {
    #[inline(always)]
    pub const fn apply(self, terms: [u128; N]) -> u128 {
        let mut sum = self.constant;
        let mut place = 0;
        while place < N {
            sum = self.lane.multiply_add(terms[place], self.weights[place], sum);
            place += 1;
        }
        sum
    }
}

/// An operation on two values.
#[derive(Clone, Copy, Debug)]
pub enum Pair {
    Product(Lane),
    /// The lane holds both.
    Least(Lane),
    Greatest(Lane),
    And(Lane),
    Or(Lane),
}

/// A test of a value in a lane.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    /// The range decides it.
    Known(u128),
    Negative(Lane),
    Zero(Lane),
}

impl Test {
    #[inline(always)]
    pub const fn apply(self, [a]: [u128; 1]) -> u128 {
        match self {
            Self::Known(outcome) => outcome,
            Self::Negative(lane) => lane.is_below(a, 0) as u128,
            Self::Zero(lane) => (lane.narrow(a) == 0) as u128,
        }
    }
}

/// A choice whose result is in this lane.
#[derive(Clone, Copy, Debug)]
pub struct Choice(pub(super) Lane);

impl Choice {
    #[inline(always)]
    pub const fn apply(self, [condition, a, b]: [u128; 3]) -> u128 {
        self.0.choose(condition != 0, a, b)
    }
}

impl Pair {
    #[inline(always)]
    pub const fn apply(self, [a, b]: [u128; 2]) -> u128 {
        match self {
            Self::Product(lane) => lane.multiply_add(a, b, 0),
            Self::Least(lane) => lane.choose(lane.is_below(a, b), a, b),
            Self::Greatest(lane) => lane.choose(lane.is_below(a, b), b, a),
            Self::And(lane) => lane.narrow(a & b),
            Self::Or(lane) => lane.narrow(a | b),
        }
    }
}

/// The absolute value of a value in this lane.
#[derive(Clone, Copy, Debug)]
pub struct Magnitude(pub(super) Lane);

impl Magnitude {
    #[inline(always)]
    pub const fn apply(self, [a]: [u128; 1]) -> u128 {
        let unsigned = Lane { signed: false, ..self.0 };
        unsigned.choose(self.0.is_below(a, 0), unsigned.multiply_add(a, u128::MAX, 0), a)
    }
}

/// A rounded line, or the remainder that goes with a quotient.
#[derive(Clone, Copy, Debug)]
pub struct Line<const P: usize> {
    pub(super) plan: Plan<P>,
    pub(super) divisor: Option<u128>,
    /// Whether the remainder is the low bits.
    pub(super) masks: bool,
    pub(super) lane: Lane,
}

impl<const P: usize> Line<P> {
    #[inline(always)]
    pub const fn apply(self, [a]: [u128; 1]) -> u128 {
        let lane = self.lane;
        match self.divisor {
            None => self.plan.apply_in(a, lane),
            Some(divisor) if self.masks => lane.narrow(a & divisor.wrapping_sub(1)),
            Some(divisor) => {
                lane.multiply_add(self.plan.apply_in(a, lane), divisor.wrapping_neg(), a)
            }
        }
    }
}
