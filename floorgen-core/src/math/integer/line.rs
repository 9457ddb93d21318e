//! The floor of a rational line, and the first input at which two of them differ.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The function `n -> floor((slope * n + offset) / denominator)`. The denominator is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub slope: BigInt,
    pub offset: BigInt,
    pub denominator: BigInt,
}

impl Line {
    /// `(multiplier * n + addend) >> shift`.
    pub fn dyadic(multiplier: BigInt, addend: BigInt, shift: u64) -> Self {
        Self { slope: multiplier, offset: addend, denominator: BigInt::one() << shift }
    }

    pub fn numerator_at(&self, n: &BigInt) -> BigInt {
        &self.slope * n + &self.offset
    }

    pub fn at(&self, n: &BigInt) -> BigInt {
        budget::charge(3, self.denominator.bits(), n.bits());
        self.numerator_at(n).div_floor(&self.denominator)
    }

    /// `t -> self(stride * t + start)`.
    pub fn along(&self, stride: &BigInt, start: &BigInt) -> Self {
        let denominator = self.denominator.clone();
        Self { slope: &self.slope * stride, offset: self.numerator_at(start), denominator }
    }

    /// `t -> self(start + t)`.
    pub fn starting_at(&self, start: &BigInt) -> Self {
        let denominator = self.denominator.clone();
        Self { slope: self.slope.clone(), offset: self.numerator_at(start), denominator }
    }

    /// `n -> self(n) + amount`.
    pub fn raised(&self, amount: &BigInt) -> Self {
        Self { offset: &self.offset + amount * &self.denominator, ..self.clone() }
    }

    /// `n -> self(-n)`.
    pub fn mirrored(&self) -> Self {
        Self { slope: -&self.slope, ..self.clone() }
    }

    /// `n -> -self(n)`, since `-floor(v / d) = floor((d - 1 - v) / d)`.
    pub fn negated(&self) -> Self {
        let offset = &self.denominator - 1 - &self.offset;
        Self { slope: -&self.slope, offset, denominator: self.denominator.clone() }
    }

    /// The least input of `range` at which the two differ.
    pub fn first_difference_in(&self, other: &Self, range: &InputRange) -> Option<BigInt> {
        self.first_difference_from(other, &range.first).filter(|n| *n <= range.last)
    }

    /// The least `n >= start` at which the two differ, in one step per term that the continued
    /// fractions of their slopes share.
    ///
    /// Two staircases with slopes in (0, 1) are the same up to the first step that they take at
    /// different inputs. The input of the `j`-th step is again the floor of a line in `j`, with
    /// the reciprocal slope, so this is Euclid's algorithm on both lines at once.
    pub fn first_difference_from(&self, other: &Self, start: &BigInt) -> Option<BigInt> {
        let mut pair = [self.starting_at(start), other.starting_at(start)];
        let mut levels = Vec::new();
        let mut found = loop {
            budget::charge(30, pair[0].denominator.bits(), 128);
            let (a, b) = (Parts::of(&pair[0]), Parts::of(&pair[1]));
            if a.whole_offset != b.whole_offset {
                break BigInt::ZERO;
            }
            if a.whole_slope != b.whole_slope {
                break if a.whole_slope < b.whole_slope { a.parting(&b) } else { b.parting(&a) };
            }
            match (a.slope.is_zero(), b.slope.is_zero()) {
                (true, true) => return None,
                (true, false) => break b.steps().at(&BigInt::ZERO),
                (false, true) => break a.steps().at(&BigInt::ZERO),
                (false, false) => {
                    let steps = [a.steps(), b.steps()];
                    levels.push(std::mem::replace(&mut pair, steps));
                }
            }
        };
        // `found` counts along `pair`. Each level above counts along the steps of the next.
        while let Some(outer) = levels.pop() {
            found = pair[0].at(&found).min(pair[1].at(&found));
            pair = outer;
        }
        Some(found + start)
    }
}

/// A line with the whole parts of its slope and offset set aside.
struct Parts<'a> {
    whole_slope: BigInt,
    whole_offset: BigInt,
    slope: BigInt,
    offset: BigInt,
    denominator: &'a BigInt,
}

impl<'a> Parts<'a> {
    fn of(line: &'a Line) -> Self {
        let (whole_slope, slope) = line.slope.div_mod_floor(&line.denominator);
        let (whole_offset, offset) = line.offset.div_mod_floor(&line.denominator);
        Self { whole_slope, whole_offset, slope, offset, denominator: &line.denominator }
    }

    /// `j ->` the least `t` at which the fractional line reaches `j + 1`.
    fn steps(self) -> Line {
        let offset = self.denominator - self.offset + &self.slope - 1u8;
        Line { slope: self.denominator.clone(), offset, denominator: self.slope }
    }

    /// The first difference from a line with a greater whole slope. An integer slope lies between
    /// the two, so they agree exactly as long as both keep to it.
    fn parting(&self, steeper: &Self) -> BigInt {
        let falls_behind = &self.offset / (self.denominator - &self.slope) + 1u8;
        let whole_excess = &steeper.whole_slope - &self.whole_slope - 1u8;
        let excess = whole_excess * steeper.denominator + &steeper.slope;
        if excess.is_positive() {
            falls_behind.min((steeper.denominator - &steeper.offset).div_ceil(&excess))
        } else {
            falls_behind
        }
    }
}
