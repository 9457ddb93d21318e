//! A value as a polynomial that is linear in each variable.
//!
//! The variables are the inputs, and one for each other value with something that the polynomial cannot
//! say: what a rounding drops, or all of a remainder. Two uses of such a value then cancel. The
//! polynomial has its extremes at the corners of the variables' ranges.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::compiler::semantics::Node;
use crate::math::formula::{Formula, Rounding};
use crate::math::integer::number::{floor, fraction_product, fraction_sum, half, ratio, size};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;

/// The most variables in products whose corners are visited.
const MAX_CORNER_VARIABLES: u32 = 6;
/// The most terms of a product that is multiplied out.
const MAX_TERMS: usize = 16;
/// A value whose coefficients grow longer than this becomes a variable.
const MAX_COEFFICIENT_BITS: u64 = 512;

/// A set of variables, as bits.
type Variables = u128;

#[derive(Clone, Default)]
pub struct AffineForm {
    /// The coefficient of each product of variables.
    terms: Vec<(Variables, BigRational)>,
    /// The least and the greatest of what is added to them.
    slack: [BigRational; 2],
}

impl AffineForm {
    pub fn of_range(range: &InputRange) -> Self {
        Self { terms: Vec::new(), slack: [&range.first, &range.last].map(|end| end.clone().into()) }
    }

    /// The same, with a new variable from 0 to 1 in the place of its slack while there are any left.
    pub fn with_variable(mut self, count: &mut u32) -> Self {
        if self.slack[0] != self.slack[1] && *count < Variables::BITS {
            self.terms.push((1 << *count, fraction_sum(&self.slack[1], &-&self.slack[0])));
            self.slack[1] = self.slack[0].clone();
            *count += 1;
        }
        self
    }

    /// The form of a node, if it has a better one than its range.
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
        let is_short = |form: &Self| {
            form.terms
                .iter()
                .map(|(_, weight)| weight)
                .chain(&form.slack)
                .all(|part| size(part) <= MAX_COEFFICIENT_BITS)
        };
        Ok(found.filter(is_short))
    }

    fn add_term(&mut self, variables: Variables, weight: BigRational) {
        budget::charge(8, size(&weight), 64);
        match self.terms.iter_mut().find(|(own, _)| *own == variables) {
            _ if variables == 0 => {
                self.slack = self.slack.each_ref().map(|end| fraction_sum(end, &weight));
            }
            Some((_, total)) => *total = fraction_sum(total, &weight),
            None => self.terms.push((variables, weight)),
        }
    }

    pub fn add(&mut self, other: &Self, factor: &BigRational) {
        for (variables, weight) in &other.terms {
            self.add_term(*variables, fraction_product(weight, factor));
        }
        self.terms.retain(|(_, weight)| !weight.is_zero());
        for side in 0..2 {
            let end = &other.slack[side ^ usize::from(factor.is_negative())];
            self.slack[side] = fraction_sum(&self.slack[side], &fraction_product(end, factor));
        }
    }

    /// The product of two exact polynomials in different variables.
    fn times(&self, other: &Self) -> Option<Self> {
        let exact = |side: &Self| {
            let terms = side.terms.iter().cloned().chain([(0, side.slack[0].clone())]);
            (side.slack[0] == side.slack[1]).then(|| terms.collect::<Vec<_>>())
        };
        (self.terms.len() * other.terms.len() <= MAX_TERMS).then_some(())?;
        let (left, right) = (exact(self)?, exact(other)?);
        let mut product = Self::default();
        for (a, x) in &left {
            for (b, y) in &right {
                (a & b == 0).then(|| product.add_term(a | b, fraction_product(x, y)))?;
            }
        }
        Some(product)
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
    pub fn range(&self) -> Option<InputRange> {
        let in_products = self
            .terms
            .iter()
            .filter(|(set, _)| set.count_ones() > 1)
            .fold(0, |all, (set, _)| all | set);
        (in_products.count_ones() <= MAX_CORNER_VARIABLES).then_some(())?;
        let corners = || {
            std::iter::successors(Some(in_products), |set| {
                (*set > 0).then(|| (set - 1) & in_products)
            })
        };
        // The least or the greatest value where the variables of the products are 1 if in `ones`, and else 0.
        let at_corner = |ones: Variables, side: usize| {
            let counts = |(set, weight): &&(Variables, BigRational)| {
                if set & in_products == 0 {
                    weight.is_positive() == (side == 1)
                } else {
                    set & !ones == 0
                }
            };
            self.terms
                .iter()
                .filter(counts)
                .fold(self.slack[side].clone(), |sum, (_, weight)| fraction_sum(&sum, weight))
        };
        let first: BigInt = corners().map(|ones| -floor(&-at_corner(ones, 0))).min()?;
        InputRange::between(first, corners().map(|ones| floor(&at_corner(ones, 1))).max()?)
    }
}
