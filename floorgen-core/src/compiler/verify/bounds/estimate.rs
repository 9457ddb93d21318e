//! A polynomial and a range for each value, on one box of inputs and under some assumptions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::elimination::range_given;
use super::operation::{Operation, ValueId};
use super::polynomial::{self, Polynomial, Terms};
use crate::math::integer::line::Line;
use crate::math::integer::number::gcd;
use crate::math::integer::range::InputRange;

/// A product that would have more terms, a higher degree or longer numbers becomes a new variable.
const MAX_TERMS: usize = 48;
const MAX_DEGREE: usize = 8;
const MAX_DENOMINATOR_BITS: u64 = 512;

#[derive(Default)]
pub struct Estimate {
    /// The range of each variable of the polynomials. The inputs come first.
    variables: Vec<InputRange>,
    /// Polynomials that the assumptions keep from being negative.
    constraints: Vec<Terms>,
    pub forms: Vec<Polynomial>,
    pub ranges: Vec<InputRange>,
}

impl Estimate {
    pub fn on(inputs: &[InputRange]) -> Self {
        let mut estimate = Self::default();
        for range in inputs {
            let variable = estimate.variable(range.clone());
            estimate.push(variable, range.clone());
        }
        estimate
    }

    /// The number that a value is, if it can be only one.
    pub fn constant(&self, id: ValueId) -> Option<&BigInt> {
        (self.ranges[id].first == self.ranges[id].last).then_some(&self.ranges[id].first)
    }

    /// The operands that a value depends on here: none if it is constant, and only the chosen arm of a choice.
    pub fn live_operands(&self, id: ValueId, operation: &Operation) -> Vec<ValueId> {
        match *operation {
            _ if self.constant(id).is_some() => Vec::new(),
            Operation::Select(condition, a, b) if self.constant(condition).is_some() => {
                vec![if self.ranges[condition].first.is_zero() { b } else { a }]
            }
            _ => operation.operands(),
        }
    }

    fn variable(&mut self, range: InputRange) -> Polynomial {
        self.variables.push(range);
        Polynomial::variable(self.variables.len() - 1)
    }

    fn push(&mut self, form: Polynomial, range: InputRange) {
        self.forms.push(if range.first == range.last {
            Polynomial::constant(&range.first)
        } else {
            form
        });
        self.ranges.push(range);
    }

    /// Adds a value of which nothing is needed.
    pub fn skip(&mut self, range: &InputRange) {
        self.push(Polynomial::constant(&BigInt::ZERO), range.clone());
    }

    /// Adds a value that is known to lie in `known`. It gives `None` if no input meets the assumptions.
    pub fn add(
        &mut self,
        operation: &Operation,
        known: Option<&InputRange>,
        assumed: Option<bool>,
    ) -> Option<()> {
        let (form, mut range) = match operation {
            Operation::Negative(operand) => (None, self.sign(*operand, assumed)?),
            _ => self.apply(operation),
        };
        if let Some(known) = known {
            range = range.intersection(known)?;
        }
        let form = match form.filter(|form| form.denominator.bits() <= MAX_DENOMINATOR_BITS) {
            Some(form) if range.first != range.last => {
                range = range.intersection(&self.range_of(&form)?)?;
                form
            }
            _ => self.variable(range.clone()),
        };
        self.push(form, range);
        Some(())
    }

    /// The range of a polynomial whose values are integers.
    pub fn range_of(&self, form: &Polynomial) -> Option<InputRange> {
        let mut range = polynomial::range(&form.terms, &self.variables);
        let is_tied = |constraint: &Terms| {
            constraint
                .keys()
                .any(|monomial| !monomial.is_empty() && form.terms.contains_key(monomial))
        };
        if self.constraints.iter().any(is_tied) {
            range = range.intersection(&range_given(
                &form.terms,
                &self.constraints,
                &self.variables,
            )?)?;
        }
        range.divided_inwards(&form.denominator)
    }

    fn sign(&mut self, operand: ValueId, assumed: Option<bool>) -> Option<InputRange> {
        let form = &self.forms[operand];
        let range = self.range_of(form)?.intersection(&self.ranges[operand])?;
        let truth = |holds: bool| BigInt::from(u8::from(holds));
        let possible = InputRange {
            first: truth(range.last.is_negative()),
            last: truth(range.first.is_negative()),
        };
        let Some(is_negative) = assumed else { return Some(possible) };
        let slack = if is_negative {
            Polynomial::constant(&(-1).into()).plus(form, &(-1).into())
        } else {
            form.clone()
        };
        self.constraints.push(slack.terms);
        possible.intersection(&InputRange::single(&truth(is_negative)))
    }

    /// A polynomial for the operation, if it has a useful one, and its range by intervals.
    fn apply(&mut self, operation: &Operation) -> (Option<Polynomial>, InputRange) {
        match operation {
            Operation::Sum(terms, constant) => {
                let mut form = Polynomial::constant(constant);
                let mut range = InputRange::single(constant);
                for (weight, id) in terms {
                    form = form.plus(&self.forms[*id], weight);
                    range = range.plus(&self.ranges[*id].mapped(weight, &BigInt::ZERO));
                }
                (Some(form), range)
            }
            &Operation::Product(a, b) => {
                let [left, right] = [a, b].map(|id| {
                    if a == b { self.ranges[id].magnitudes() } else { self.ranges[id].clone() }
                });
                let [a, b] = [&self.forms[a], &self.forms[b]];
                let is_small = a.terms.len() * b.terms.len() <= MAX_TERMS
                    && a.degree() + b.degree() <= MAX_DEGREE;
                (is_small.then(|| a.times(b)), left.times(&right))
            }
            Operation::Floor(operand, line) => {
                let InputRange { first, last } = &self.ranges[*operand];
                let range = InputRange::spanning(line.at(first), line.at(last));
                (Some(self.floor(*operand, line)), range)
            }
            &Operation::Select(condition, a, b) => {
                match self.constant(condition).map(|holds| if holds.is_zero() { b } else { a }) {
                    Some(arm) => (Some(self.forms[arm].clone()), self.ranges[arm].clone()),
                    None => (None, self.ranges[a].hull(&self.ranges[b])),
                }
            }
            Operation::Input | Operation::Negative(_) => {
                (None, InputRange { first: BigInt::ZERO, last: BigInt::one() })
            }
        }
    }

    /// The line's numerator less its remainder, over its denominator.
    fn floor(&mut self, operand: ValueId, line: &Line) -> Polynomial {
        // The remainder is the offset's, modulo this.
        let step = gcd(&line.slope, &line.denominator);
        let dropped = self
            .variable(InputRange { first: BigInt::ZERO, last: &line.denominator / &step - 1u8 });
        let offset = Polynomial::constant(&(&line.offset - line.offset.mod_floor(&step)));
        offset
            .plus(&self.forms[operand], &line.slope)
            .plus(&dropped, &-step)
            .over(&line.denominator)
    }
}
