//! Bounds a polynomial under inequalities, by Fourier-Motzkin elimination.
//!
//! Each monomial counts as an unknown of its own, and so does the polynomial's value. Two inequalities
//! in which an unknown has opposite signs add up to one without it. When only the value is left, they
//! bound it. From `a - b >= 0` and `t - (a - b) >= 0` follows `t >= 0`.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::polynomial::{Monomial, Terms, monomial_range, range};
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The most inequalities that are kept. Leaving some out only loosens the bound.
const MAX_ROWS: usize = 48;

/// `weights . unknowns + constant >= 0`.
struct Row {
    weights: Vec<BigInt>,
    constant: BigInt,
}

impl Row {
    /// The unknowns are integers, so the constant may be rounded down with the weights' common factor.
    fn normalised(mut self) -> Self {
        let common = self.weights.iter().fold(BigInt::ZERO, |common, weight| gcd(&common, weight));
        if common > BigInt::one() {
            self.weights.iter_mut().for_each(|weight| *weight /= &common);
            self.constant = self.constant.div_floor(&common);
        }
        self
    }

    fn of_unknown(place: usize, count: usize, weight: i8, constant: BigInt) -> Self {
        Self {
            weights: (0..count)
                .map(|other| if other == place { weight.into() } else { BigInt::ZERO })
                .collect(),
            constant,
        }
    }
}

/// The range of `target` where no constraint is negative, or `None` if that is nowhere.
pub fn range_given(
    target: &Terms,
    constraints: &[Terms],
    variables: &[InputRange],
) -> Option<InputRange> {
    let unknowns: BTreeSet<&Monomial> =
        constraints.iter().flat_map(Terms::keys).filter(|monomial| !monomial.is_empty()).collect();
    let (tied, loose): (Terms, Terms) =
        target.clone().into_iter().partition(|(monomial, _)| unknowns.contains(monomial));
    let count = unknowns.len() + 1;
    let row = |terms: &Terms, sign: i8, of_value: i8| Row {
        weights: unknowns
            .iter()
            .map(|unknown| terms.get(*unknown).map_or(BigInt::ZERO, |weight| weight * sign))
            .chain([of_value.into()])
            .collect(),
        constant: terms.get(&Monomial::new()).map_or(BigInt::ZERO, |constant| constant * sign),
    };
    let mut rows = vec![row(&tied, 1, -1), row(&tied, -1, 1)];
    rows.extend(constraints.iter().map(|constraint| row(constraint, 1, 0).normalised()));
    for (place, unknown) in unknowns.iter().enumerate() {
        let InputRange { first, last } = monomial_range(unknown, variables);
        rows.extend([
            Row::of_unknown(place, count, 1, -first),
            Row::of_unknown(place, count, -1, last),
        ]);
        rows = without_unknown(rows, place);
    }
    let mut found = range(&tied, variables);
    for Row { weights, constant } in rows {
        match &weights[count - 1] {
            weight if weight.is_positive() => {
                found.first = found.first.max((-constant).div_ceil(weight));
            }
            weight if weight.is_negative() => {
                found.last = found.last.min(constant.div_floor(&-weight));
            }
            _ if constant.is_negative() => return None,
            _ => {}
        }
    }
    Some(InputRange::between(found.first, found.last)?.plus(&range(&loose, variables)))
}

fn without_unknown(rows: Vec<Row>, place: usize) -> Vec<Row> {
    let (mut kept, others): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row.weights[place].is_zero());
    let (rising, falling): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|row| row.weights[place].is_positive());
    for a in &rising {
        for b in &falling {
            budget::charge(4 * a.weights.len() as u64, a.constant.bits(), 64);
            let mixed = |x: &BigInt, y: &BigInt| y * &a.weights[place] - x * &b.weights[place];
            let weights = a.weights.iter().zip(&b.weights).map(|(x, y)| mixed(x, y)).collect();
            let row = Row { weights, constant: mixed(&a.constant, &b.constant) }.normalised();
            match kept.iter().position(|known| known.weights == row.weights) {
                Some(known) if row.constant < kept[known].constant => kept[known] = row,
                None if kept.len() < MAX_ROWS => kept.push(row),
                _ => {}
            }
        }
    }
    kept
}
