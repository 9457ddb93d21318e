//! A value as a polynomial that is linear in each input, give or take an interval.
//!
//! A rounding is its line less a term in [0, 1), and such a polynomial has its extremes at the
//! corners of the inputs' ranges.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::compiler::semantics::Node;
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::number::{floor, fraction_product, fraction_sum, half, ratio, size};
use crate::math::integer::range::InputRange;
use crate::support::error::Result;
use crate::support::limits::MAX_NUMBER_BITS;

/// The most inputs in products whose corners are visited.
const MAX_CORNER_INPUTS: u32 = 8;

/// The most terms of a product that is multiplied out.
const MAX_TERMS: usize = 16;

#[derive(Clone)]
pub struct AffineForm {
    /// The coefficient of each product of inputs, which is given as a set of bits.
    terms: Vec<(u32, BigRational)>,
    slack: [BigRational; 2],
}

impl AffineForm {
    pub fn of_input(index: usize) -> Self {
        Self { terms: vec![(1 << index, BigRational::one())], slack: Default::default() }
    }

    pub fn of_range(range: &InputRange) -> Self {
        Self { terms: Vec::new(), slack: [&range.first, &range.last].map(|end| end.clone().into()) }
    }

    /// The affine_form of a node, if it has a better one than its range.
    pub fn of(node: &Node, earlier: &[Self]) -> Result<Option<Self>> {
        let found = match node {
            Node::Sum(terms, constant) => {
                let mut sum = Self::of_range(&InputRange::single(constant.integer()?));
                for (weight, id) in terms {
                    sum.add(&earlier[*id], &weight.integer()?.clone().into());
                }
                Some(sum)
            }
            Node::Product(a, b) => earlier[*a].times(&earlier[*b]),
            Node::Line { operand, .. } => {
                node.formula()?.and_then(|line| earlier[*operand].rounded(&line))
            }
            _ => None,
        };
        Ok(found.filter(|found| found.slack.iter().all(|end| size(end) <= MAX_NUMBER_BITS)))
    }

    fn add_term(&mut self, inputs: u32, weight: BigRational) {
        match self.terms.iter_mut().find(|(own, _)| *own == inputs) {
            _ if inputs == 0 => {
                self.slack = self.slack.each_ref().map(|end| fraction_sum(end, &weight));
            }
            Some((_, total)) => *total = fraction_sum(total, &weight),
            None => self.terms.push((inputs, weight)),
        }
    }

    fn add(&mut self, other: &Self, factor: &BigRational) {
        for (inputs, weight) in &other.terms {
            self.add_term(*inputs, fraction_product(weight, factor));
        }
        for side in 0..2 {
            let end = &other.slack[side ^ usize::from(factor.is_negative())];
            self.slack[side] = fraction_sum(&self.slack[side], &fraction_product(end, factor));
        }
    }

    /// The product of two exact polynomials in different inputs.
    fn times(&self, other: &Self) -> Option<Self> {
        let exact = |side: &Self| {
            let terms = side.terms.iter().cloned().chain([(0, side.slack[0].clone())]);
            (side.slack[0] == side.slack[1]).then(|| terms.collect::<Vec<_>>())
        };
        let left = exact(self)?;
        let right = exact(other)?;
        let mut product = Self { terms: Vec::new(), slack: Default::default() };
        for (a, x) in &left {
            for (b, y) in &right {
                (a & b == 0).then(|| product.add_term(a | b, fraction_product(x, y)))?;
            }
        }
        (self.terms.len() * other.terms.len() <= MAX_TERMS).then_some(product)
    }

    fn rounded(&self, line: &Formula) -> Option<Self> {
        let (slope, offset) = (line.slope().as_fraction()?, line.offset().as_fraction()?);
        // The unrounded value is a multiple of one over both denominators.
        let under_one = BigRational::one() - ratio(1.into(), slope.denom() * offset.denom());
        let slack = match line.rounding() {
            Rounding::Floor => [-under_one, BigRational::zero()],
            Rounding::Ceil => [BigRational::zero(), under_one],
            Rounding::Trunc => [-&under_one, under_one],
            _ => [-half(), half()],
        };
        let mut result = Self { terms: Vec::new(), slack };
        result.add_term(0, offset.clone());
        result.add(self, slope);
        Some(result)
    }

    /// The integers within reach, unless there are too many corners.
    pub fn range(&self, inputs: &[InputRange]) -> Option<InputRange> {
        let in_products = self
            .terms
            .iter()
            .filter(|(set, _)| set.count_ones() > 1)
            .fold(0, |all, (set, _)| all | set);
        (in_products.count_ones() <= MAX_CORNER_INPUTS).then_some(())?;
        let corners = || {
            std::iter::successors(Some(in_products), |set| {
                (*set > 0).then(|| (set - 1) & in_products)
            })
        };
        let extreme = |side: usize| {
            let values =
                corners().map(|at_last| self.at_corner(inputs, in_products, at_last, side));
            if side == 0 {
                values.map(|value| -floor(&-value)).min()
            } else {
                values.map(|value| floor(&value)).max()
            }
        };
        InputRange::between(extreme(0)?, extreme(1)?)
    }

    /// The least or the greatest value where the `fixed` inputs are at a corner.
    fn at_corner(
        &self,
        inputs: &[InputRange],
        fixed: u32,
        at_last: u32,
        side: usize,
    ) -> BigRational {
        self.terms.iter().fold(self.slack[side].clone(), |sum, (set, weight)| {
            let end = |index: usize| {
                let is_last = if fixed >> index & 1 == 1 {
                    at_last >> index & 1 == 1
                } else {
                    weight.is_positive() == (side == 1)
                };
                if is_last { &inputs[index].last } else { &inputs[index].first }
            };
            let product: BigInt =
                (0..inputs.len()).filter(|index| set >> index & 1 == 1).map(end).product();
            fraction_sum(&sum, &fraction_product(weight, &product.into()))
        })
    }
}
