//! Integer combinations of atoms.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::integer::number::gcd;
use crate::support::budget;

use crate::support::id::index_type;

index_type! {
    /// The place of an atom in its algebra. An atom is made of earlier ones.
    AtomId
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Combination {
    /// In the order of the atoms, with no weight of zero.
    pub terms: Vec<(AtomId, BigInt)>,
    pub constant: BigInt,
}

impl From<BigInt> for Combination {
    fn from(constant: BigInt) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl Combination {
    pub fn atom(id: AtomId) -> Self {
        Self { terms: vec![(id, BigInt::one())], constant: BigInt::ZERO }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn weight(&self, atom: AtomId) -> Option<&BigInt> {
        self.terms.iter().find(|(own, _)| *own == atom).map(|(_, weight)| weight)
    }

    /// Takes an atom out, and gives its weight.
    pub fn take(&mut self, atom: AtomId) -> BigInt {
        let place = self.terms.iter().position(|(own, _)| *own == atom);
        place.map_or(BigInt::ZERO, |place| self.terms.remove(place).1)
    }

    /// `self + factor * other`.
    pub fn plus(mut self, other: &Self, factor: impl Into<BigInt>) -> Self {
        let factor = factor.into();
        budget::charge(2 + 2 * other.terms.len() as u64, factor.bits(), other.constant.bits());
        for (atom, weight) in &other.terms {
            match self.terms.binary_search_by_key(atom, |(own, _)| *own) {
                Ok(place) => self.terms[place].1 += weight * &factor,
                Err(place) => self.terms.insert(place, (*atom, weight * &factor)),
            }
        }
        self.terms.retain(|(_, weight)| !weight.is_zero());
        self.constant += &other.constant * factor;
        self
    }

    pub fn times(&self, factor: impl Into<BigInt>) -> Self {
        Self::default().plus(self, factor)
    }

    pub fn shifted(mut self, amount: &BigInt) -> Self {
        self.constant += amount;
        self
    }

    /// The terms as a scale times a *variable*: a combination with no constant and no common
    /// factor, whose last weight is positive.
    pub fn variable(&self) -> (BigInt, Self) {
        let common =
            self.terms.iter().fold(BigInt::ZERO, |common, (_, weight)| gcd(&common, weight));
        let scale = common * self.terms.last().map_or(BigInt::ZERO, |(_, weight)| weight.signum());
        let terms: Vec<_> =
            self.terms.iter().map(|(atom, weight)| (*atom, weight / &scale)).collect();
        (scale, Self { terms, constant: BigInt::ZERO })
    }

    /// `q` and `r` with `self = divisor * q + r`, where `quotient` divides each weight.
    fn divided_by(&self, divisor: &BigInt, quotient: impl Fn(&BigInt) -> BigInt) -> (Self, Self) {
        let terms = self.terms.iter().map(|(atom, weight)| (*atom, quotient(weight)));
        let passed = Self {
            terms: terms.filter(|(_, weight)| !weight.is_zero()).collect::<Vec<_>>(),
            constant: BigInt::ZERO,
        };
        let rest = self.clone().plus(&passed, -divisor);
        (passed, rest)
    }

    /// The terms that are multiples of `divisor`, divided by it, and the rest.
    pub fn multiples_of(&self, divisor: &BigInt) -> (Self, Self) {
        self.divided_by(divisor, |weight| {
            if weight.is_multiple_of(divisor) { weight / divisor } else { BigInt::ZERO }
        })
    }

    /// A quotient, and the rest with the least weights in size.
    pub fn nearest_multiples_of(&self, divisor: &BigInt) -> (Self, Self) {
        self.divided_by(divisor, |weight| {
            (weight * 2u8 + divisor - 1u8).div_floor(&(divisor * 2u8))
        })
    }

    pub fn is_multiple_of(&self, divisor: &BigInt) -> bool {
        self.terms
            .iter()
            .map(|(_, weight)| weight)
            .chain([&self.constant])
            .all(|term| term.is_multiple_of(divisor))
    }
}
