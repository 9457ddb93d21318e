//! Bounds a combination, by holding each floor as its line less a term in [0, 1).
//!
//! `range_analysis` does the like for the planner. The two share no code, so that one mistake cannot be
//! in both.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::algebra::{Algebra, Bound, Definition, PiecewiseLine};
use super::combination::{AtomId, Combination};
use crate::compiler::verify::line::extremes::extremes;
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;

/// The most factors of monomials whose corners are visited.
const MAX_CORNER_FACTORS: usize = 8;

/// The most floors that are relaxed in one sum of products.
const MAX_RELAXED_FLOORS: usize = 32;

/// An integer that is `(sum + something in slack) / denominator`.
pub struct Relaxed {
    pub sum: Combination,
    pub slack: InputRange,
    pub denominator: BigInt,
}

impl Relaxed {
    pub fn of(value: &Combination) -> Self {
        Self {
            sum: value.clone(),
            slack: InputRange::single(&BigInt::ZERO),
            denominator: BigInt::one(),
        }
    }

    /// The integer's range, given that of the sum.
    pub fn range(&self, of_sum: &InputRange) -> Option<InputRange> {
        let InputRange { first, last } = of_sum.plus(&self.slack);
        InputRange::between(first.div_ceil(&self.denominator), last.div_floor(&self.denominator))
    }
}

impl Algebra {
    pub(super) fn piecewise_of(&self, atom: AtomId) -> Option<&PiecewiseLine> {
        if let Definition::PiecewiseLine(piecewise) = &self.atoms[atom].definition {
            Some(piecewise)
        } else {
            None
        }
    }

    /// A range that holds the value for all inputs.
    pub fn range(&mut self, value: &Combination) -> InputRange {
        let (scale, variable) = value.variable();
        let known = self.bounds.iter().find(|bound| bound.is_derived && bound.variable == variable);
        let range = match (known, &variable.terms[..]) {
            (_, [] | [_]) => self.quick_range(&variable),
            (Some(bound), _) => bound.range.clone(),
            (None, _) => {
                let range = self.derived_range(&variable);
                self.bounds.retain(|bound| bound.variable != variable);
                self.bounds.push(Bound { variable, range: range.clone(), is_derived: true });
                range
            }
        };
        range.mapped(&scale, &value.constant)
    }

    /// Each stage of relaxing the floors, from the last on, gives a range, and all of them hold.
    fn derived_range(&mut self, variable: &Combination) -> InputRange {
        let mut best = self.quick_range(variable);
        let mut relaxed = Relaxed::of(variable);
        while let Some(atom) = self.last_floor(&relaxed.sum) {
            let exact = self.exact_range(&relaxed.sum, atom).and_then(|sum| relaxed.range(&sum));
            self.relax(&mut relaxed, atom);
            for range in exact.into_iter().chain(relaxed.range(&self.quick_range(&relaxed.sum))) {
                best = best.intersection(&range).unwrap_or(range);
            }
        }
        best
    }

    /// A range for which the floors that are factors of products are relaxed too. That shows how far
    /// `floor(a / 4) * c` is from `floor(a * c / 4)`.
    pub fn range_through_products(&mut self, value: &Combination) -> InputRange {
        let mut best = self.range(value);
        let mut relaxed = Relaxed::of(value);
        for _ in 0..MAX_RELAXED_FLOORS {
            let last_floor_in = |(atom, _): &(AtomId, BigInt)| {
                let mut factors = self.factors_of(*atom);
                let place = factors.iter().rposition(|own| self.piecewise_of(*own).is_some())?;
                Some((factors.remove(place), *atom, factors))
            };
            let Some((floor, atom, others)) =
                relaxed.sum.terms.iter().filter_map(last_floor_in).max()
            else {
                break;
            };
            let cofactor = others.into_iter().fold(BigInt::one().into(), |product, factor| {
                self.product(&product, &Combination::atom(factor))
            });
            self.relax_factor(&mut relaxed, atom, floor, &cofactor);
            if let Some(range) = relaxed.range(&self.quick_range(&relaxed.sum)) {
                best = best.intersection(&range).unwrap_or(range);
            }
        }
        best
    }

    pub(super) fn last_floor(&self, sum: &Combination) -> Option<AtomId> {
        sum.terms
            .iter()
            .rev()
            .map(|(atom, _)| *atom)
            .find(|atom| self.piecewise_of(*atom).is_some())
    }

    /// The range of a sum of one floor and a multiple of that floor's variable.
    fn exact_range(&mut self, sum: &Combination, atom: AtomId) -> Option<InputRange> {
        let piecewise = self.piecewise_of(atom)?.clone();
        let mut rest = sum.clone();
        let weight = rest.take(atom);
        let (slope, variable) = rest.variable();
        (variable == piecewise.variable).then_some(())?;
        Some(self.extremes_on(&piecewise, &slope, &weight)?.mapped(&BigInt::one(), &rest.constant))
    }

    fn extremes_on(
        &mut self,
        piecewise: &PiecewiseLine,
        slope: &BigInt,
        weight: &BigInt,
    ) -> Option<InputRange> {
        let range = self.range(&piecewise.variable);
        piecewise
            .within(&range)
            .map(|(part, line)| extremes(slope, weight, line, &part))
            .reduce(|a, b| a.hull(&b))
    }

    /// Replaces a floor by its line: `d * floor = a * variable + something`.
    pub(super) fn relax(&mut self, relaxed: &mut Relaxed, atom: AtomId) {
        self.relax_factor(relaxed, atom, atom, &BigInt::one().into());
    }

    /// The same for an atom that is `floor * cofactor`. Both sides are multiplied by the cofactor.
    fn relax_factor(
        &mut self,
        relaxed: &mut Relaxed,
        atom: AtomId,
        floor: AtomId,
        cofactor: &Combination,
    ) {
        let Some(piecewise) = self.piecewise_of(floor).cloned() else { return };
        let line = &piecewise.pieces[0].1;
        let something = if piecewise.pieces.len() == 1 {
            // The numerator's remainder is the offset's, modulo this.
            let step = gcd(&line.slope, &line.denominator);
            let last = &line.offset - line.offset.mod_floor(&step);
            InputRange { first: &last - &line.denominator + step, last }
        } else {
            let exact = self.extremes_on(&piecewise, &-&line.slope, &line.denominator);
            exact.unwrap_or_else(|| InputRange::single(&BigInt::ZERO))
        };
        let something = something.times(&self.quick_range(cofactor));
        let variable = self.product(&piecewise.variable, cofactor);
        let weight = relaxed.sum.take(atom);
        let common = gcd(&weight, &line.denominator);
        let weight = weight / &common;
        let scale = &line.denominator / common;
        relaxed.sum = relaxed.sum.times(scale.clone()).plus(&variable, &weight * &line.slope);
        relaxed.slack = relaxed
            .slack
            .mapped(&scale, &BigInt::ZERO)
            .plus(&something.mapped(&weight, &BigInt::ZERO));
        relaxed.denominator *= scale;
    }

    /// A range from those of the atoms, and from what has been noted.
    pub fn quick_range(&self, value: &Combination) -> InputRange {
        let plain = self.by_intervals(value.terms.iter()).mapped(&BigInt::one(), &value.constant);
        if value.terms.len() < 2 {
            return plain;
        }
        let (scale, variable) = value.variable();
        let noted = self.bounds.iter().find(|bound| bound.variable == variable);
        let noted = noted.map(|bound| bound.range.mapped(&scale, &value.constant));
        noted
            .into_iter()
            .chain(self.by_corners(value))
            .fold(plain, |best, range| best.intersection(&range).unwrap_or(range))
    }

    fn by_intervals<'a>(&self, terms: impl Iterator<Item = &'a (AtomId, BigInt)>) -> InputRange {
        let ranges =
            terms.map(|(atom, weight)| self.atoms[*atom].range.mapped(weight, &BigInt::ZERO));
        ranges.fold(InputRange::single(&BigInt::ZERO), |sum, range| sum.plus(&range))
    }

    /// A sum that is linear in each factor has its extremes where each is at an end of its range.
    fn by_corners(&self, value: &Combination) -> Option<InputRange> {
        let distinct_factors = |atom: AtomId| match &self.atoms[atom].definition {
            Definition::Monomial(factors) if factors.windows(2).all(|pair| pair[0] != pair[1]) => {
                Some(factors.clone())
            }
            _ => None,
        };
        let mut factors: Vec<_> =
            value.terms.iter().filter_map(|(atom, _)| distinct_factors(*atom)).flatten().collect();
        factors.sort_unstable();
        factors.dedup();
        (1..=MAX_CORNER_FACTORS).contains(&factors.len()).then_some(())?;
        let (tied, loose): (Vec<_>, Vec<_>) = value
            .terms
            .iter()
            .partition(|(atom, _)| factors.contains(atom) || distinct_factors(*atom).is_some());
        let at_corner = |corner: u32| {
            let end = |factor: &AtomId| {
                let range = &self.atoms[*factor].range;
                if factors.binary_search(factor).is_ok_and(|place| corner >> place & 1 == 1) {
                    &range.last
                } else {
                    &range.first
                }
            };
            let term = |(atom, weight): &&(AtomId, BigInt)| {
                distinct_factors(*atom)
                    .unwrap_or_else(|| vec![*atom])
                    .iter()
                    .map(end)
                    .product::<BigInt>()
                    * weight
            };
            InputRange::single(&(tied.iter().map(term).sum::<BigInt>() + &value.constant))
        };
        let corners = (0..1 << factors.len()).map(at_corner).reduce(|a, b| a.hull(&b))?;
        Some(corners.plus(&self.by_intervals(loose.into_iter())))
    }
}
