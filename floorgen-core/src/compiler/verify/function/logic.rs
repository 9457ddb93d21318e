//! Conditions and bits, in terms of floors and products.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::algebra::Algebra;
use super::combination::Combination;
use crate::math::integer::number::{mask_edges, power_of_two};
use crate::math::integer::range::InputRange;

impl Algebra {
    /// Whether a value is known to be 0 or 1.
    pub fn is_truth(&mut self, value: &Combination) -> bool {
        InputRange { first: BigInt::ZERO, last: BigInt::one() }.includes(&self.range(value))
    }

    /// A value is zero if it is under 1, but not under 0.
    pub fn is_zero(&mut self, value: &Combination) -> Combination {
        let truth =
            self.sign_bit(&value.clone().shifted(&(-1).into())).plus(&self.sign_bit(value), -1);
        self.note(&truth, &InputRange { first: BigInt::ZERO, last: BigInt::one() });
        truth
    }

    /// `b + condition * (a - b)`, for a condition that is 0 or 1.
    pub fn select(
        &mut self,
        condition: &Combination,
        a: &Combination,
        b: &Combination,
    ) -> Combination {
        let chosen = self.product(condition, &a.clone().plus(b, -1)).plus(b, 1);
        let range = self.range(a).hull(&self.range(b));
        self.note(&chosen, &range);
        chosen
    }

    pub fn masked(&mut self, value: &Combination, mask: &BigInt) -> Combination {
        let mut kept = Combination::default();
        for (place, weight) in mask_edges(mask) {
            kept = kept.plus(&self.floor(value, &power_of_two(place)), weight);
        }
        let range = self.range(value).masked(mask);
        self.note(&kept, &range);
        kept
    }

    /// `a & b`, if one is a constant or both are truths.
    pub fn and(&mut self, a: &Combination, b: &Combination) -> Option<Combination> {
        match (a.as_constant(), b.as_constant()) {
            _ if self.is_truth(a) && self.is_truth(b) => {
                Some(self.select(a, b, &Combination::default()))
            }
            (_, Some(mask)) => Some(self.masked(a, mask)),
            (Some(mask), _) => Some(self.masked(b, mask)),
            _ => None,
        }
    }

    /// `a | b`, if one is a constant, both are truths, or one lies wholly under the other's lowest bit.
    pub fn or(&mut self, a: &Combination, b: &Combination) -> Option<Combination> {
        let mut lies_under = |low: &Combination, high: &Combination| {
            let low = self.range(low);
            !low.first.is_negative() && high.is_multiple_of(&power_of_two(low.last.bits()))
        };
        if lies_under(a, b) || lies_under(b, a) {
            return Some(a.clone().plus(b, 1));
        }
        match (a.as_constant(), b.as_constant()) {
            _ if self.is_truth(a) && self.is_truth(b) => {
                Some(self.select(a, &BigInt::one().into(), b))
            }
            (_, Some(bits)) => Some(self.masked(a, &!bits).shifted(bits)),
            (Some(bits), _) => Some(self.masked(b, &!bits).shifted(bits)),
            _ => None,
        }
    }
}
