//! The atoms, what is known of their combinations, and the operations other than floors.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::combination::{AtomId, Combination};
use crate::compiler::machine::program::Routine;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;

/// The most terms of a product that is multiplied out.
const MAX_PRODUCT_TERMS: usize = 16;

/// A function of a variable that is the floor of a line on each of some adjoining ranges.
#[derive(Clone)]
pub struct PiecewiseLine {
    pub variable: Combination,
    pub pieces: Vec<(InputRange, Line)>,
}

impl PiecewiseLine {
    pub fn within<'a>(
        &'a self,
        range: &'a InputRange,
    ) -> impl Iterator<Item = (InputRange, &'a Line)> {
        self.pieces.iter().filter_map(move |(own, line)| Some((own.intersection(range)?, line)))
    }
}

#[derive(Clone)]
pub enum Definition {
    /// Only its range is known.
    Free,
    /// A product of other atoms, in order.
    Monomial(Vec<AtomId>),
    PiecewiseLine(PiecewiseLine),
}

#[derive(Clone)]
pub struct Atom {
    pub definition: Definition,
    pub range: InputRange,
}

/// The one normal form of an operation's result.
#[derive(Clone, PartialEq)]
pub enum Key {
    Floor(Combination, BigInt),
    /// 1 if the variable is under the bound, and else 0.
    Below(Combination, BigInt),
    /// The greater of it and zero.
    Excess(Combination),
    Monomial(Vec<AtomId>),
    Product(Combination, Combination),
    /// The result of a routine.
    Call(Combination, Arc<Routine>),
}

/// A bound on a variable of several atoms.
#[derive(Clone)]
pub struct Bound {
    pub variable: Combination,
    pub range: InputRange,
    /// Whether all that the definitions give has gone into it.
    pub is_derived: bool,
}

/// `result = max(operand, limit)`.
#[derive(Clone)]
struct Clamp {
    operand: Combination,
    limit: BigInt,
    result: Combination,
}

#[derive(Clone, Default)]
pub struct Algebra {
    /// The value of each input.
    pub inputs: Vec<Combination>,
    pub(super) atoms: Vec<Atom>,
    pub(super) bounds: Vec<Bound>,
    identities: Vec<(Key, Combination)>,
    /// The maxima of a value and a constant so far.
    clamps: Vec<Clamp>,
    /// Floors that are worth recognising, each with its value.
    pub(super) known_floors: Vec<(PiecewiseLine, Combination)>,
    /// Variables and bounds that would settle a comparison: is the variable under the bound?
    pub open_questions: Vec<(Combination, BigInt)>,
    /// Whether even sums that hold floors are multiplied out, as products by limbs need.
    pub expands_all_products: bool,
}

impl Algebra {
    pub fn new_atom(&mut self, definition: Definition, range: InputRange) -> Combination {
        self.atoms.push(Atom { definition, range });
        Combination::atom(AtomId(self.atoms.len() - 1))
    }

    pub(super) fn recall(&self, key: &Key) -> Option<Combination> {
        self.identities.iter().find(|(known, _)| known == key).map(|(_, value)| value.clone())
    }

    pub(super) fn remember(&mut self, key: Key, value: Combination) {
        self.identities.retain(|(known, _)| *known != key);
        self.identities.push((key, value));
    }

    /// Records that a value lies in a range. In a case that no input reaches, ranges may not meet;
    /// then any of them will do.
    pub fn note(&mut self, value: &Combination, range: &InputRange) {
        let (scale, variable) = value.variable();
        if scale.is_zero() {
            return;
        }
        let scaled = range.mapped(&scale.signum(), &(-&value.constant * scale.signum()));
        let Some(range) = InputRange::between(
            scaled.first.div_ceil(&scale.abs()),
            scaled.last.div_floor(&scale.abs()),
        ) else {
            return;
        };
        let known = match variable.terms[..] {
            [(atom, _)] => Some(&mut self.atoms[atom].range),
            _ => self
                .bounds
                .iter_mut()
                .find(|bound| bound.variable == variable)
                .map(|bound| &mut bound.range),
        };
        match known {
            Some(known) => *known = known.intersection(&range).unwrap_or(range),
            None => self.bounds.push(Bound { variable, range, is_derived: false }),
        }
    }

    /// The algebra of the inputs at which a variable lies in a range.
    pub fn assuming(&self, variable: &Combination, range: &InputRange) -> Self {
        let mut case = Self {
            known_floors: Vec::new(),
            clamps: Vec::new(),
            open_questions: Vec::new(),
            ..self.clone()
        };
        case.identities.retain(|(key, _)| !matches!(key, Key::Below(..)));
        case.bounds.iter_mut().for_each(|bound| bound.is_derived = false);
        case.note(variable, range);
        case
    }

    /// The variable and the bound such that `value < 0` is, or is not, "under the bound".
    pub(super) fn threshold(value: &Combination) -> (Combination, BigInt, bool) {
        let (scale, variable) = value.variable();
        let bound = if scale.is_positive() {
            (-&value.constant).div_ceil(&scale)
        } else {
            value.constant.div_floor(&-&scale) + 1u8
        };
        (variable, bound, scale.is_positive())
    }

    /// Whether the value is negative, if that is the same for all inputs.
    pub fn is_negative(&mut self, value: &Combination) -> Option<bool> {
        let range = self.range(value);
        if range.first.is_negative() == range.last.is_negative() {
            return Some(range.last.is_negative());
        }
        let (variable, bound, _) = Self::threshold(value);
        self.open_questions.push((variable, bound));
        None
    }

    pub fn max(&mut self, a: &Combination, b: &Combination) -> Combination {
        let result = self.greater(a, b);
        let (Some(limit), None, operand) = (if a.as_constant().is_some() {
            (a.as_constant(), b.as_constant(), b)
        } else {
            (b.as_constant(), None, a)
        }) else {
            return result;
        };
        for earlier in self.clamps.clone().iter().filter(|earlier| earlier.limit == *limit) {
            let gap =
                self.range(&operand.clone().plus(&earlier.operand, -1)).hull(&InputRange::zero());
            self.note(&result.clone().plus(&earlier.result, -1), &gap);
        }
        self.clamps.push(Clamp {
            operand: operand.clone(),
            limit: limit.clone(),
            result: result.clone(),
        });
        result
    }

    fn greater(&mut self, a: &Combination, b: &Combination) -> Combination {
        let lead = a.clone().plus(b, -1);
        if !self.range(&lead).last.is_positive() || self.is_negative(&lead) == Some(true) {
            return b.clone();
        } else if !self.range(&lead).first.is_negative() {
            return a.clone();
        } else if lead.variable().0.is_negative() {
            return self.greater(b, a);
        }
        let mut range = self.range(a).maxima(&self.range(b));
        // The greater of two is at least their mean, which bounds an absolute value.
        range.first = range.first.max(self.range(&a.clone().plus(b, 1)).first.div_ceil(&2.into()));
        let key = Key::Excess(lead);
        let excess = self
            .recall(&key)
            .unwrap_or_else(|| self.new_atom(Definition::Free, range.clone()).plus(b, -1));
        let greatest = excess.clone().plus(b, 1);
        self.remember(key, excess);
        self.note(&greatest, &range);
        greatest
    }

    pub fn min(&mut self, a: &Combination, b: &Combination) -> Combination {
        self.max(&a.times(-1), &b.times(-1)).times(-1)
    }

    pub fn product(&mut self, a: &Combination, b: &Combination) -> Combination {
        if let Some(factor) = b.as_constant() {
            return a.times(factor.clone());
        } else if let Some(factor) = a.as_constant() {
            return b.times(factor.clone());
        }
        let ((a_scale, x), (b_scale, y)) = (a.variable(), b.variable());
        let product = self
            .product_of_variables(&x, &y)
            .times(&a_scale * &b_scale)
            .plus(&x, a_scale * &b.constant)
            .plus(b, a.constant.clone());
        let range = self.range_of_product(a, b);
        self.note(&product, &range);
        product
    }

    fn range_of_product(&mut self, a: &Combination, b: &Combination) -> InputRange {
        let (left, right) = (self.range(a), self.range(b));
        if a == b { left.magnitudes().times(&right.magnitudes()) } else { left.times(&right) }
    }

    /// Multiplies out, unless that would hide floors whose terms belong together.
    fn product_of_variables(&mut self, x: &Combination, y: &Combination) -> Combination {
        let is_plain = |side: &Combination| {
            let is_floor = |(atom, _): &(AtomId, BigInt)| {
                matches!(self.atoms[*atom].definition, Definition::PiecewiseLine(_))
            };
            self.expands_all_products || side.terms.len() == 1 || !side.terms.iter().any(is_floor)
        };
        if is_plain(x) && is_plain(y) && x.terms.len() * y.terms.len() <= MAX_PRODUCT_TERMS {
            let mut sum = Combination::default();
            for (a, left) in &x.terms {
                for (b, right) in &y.terms {
                    sum = sum.plus(&self.monomial(*a, *b), left * right);
                }
            }
            return sum;
        }
        let known = self
            .recall(&Key::Product(x.clone(), y.clone()))
            .or_else(|| self.recall(&Key::Product(y.clone(), x.clone())));
        known.unwrap_or_else(|| {
            let range = self.range_of_product(x, y);
            let product = self.new_atom(Definition::Free, range);
            self.remember(Key::Product(x.clone(), y.clone()), product.clone());
            product
        })
    }

    pub(super) fn factors_of(&self, atom: AtomId) -> Vec<AtomId> {
        match &self.atoms[atom].definition {
            Definition::Monomial(factors) => factors.clone(),
            _ => vec![atom],
        }
    }

    fn monomial(&mut self, a: AtomId, b: AtomId) -> Combination {
        let mut factors = [self.factors_of(a), self.factors_of(b)].concat();
        factors.sort_unstable();
        let key = Key::Monomial(factors.clone());
        let range = self.range_of_product(&Combination::atom(a), &Combination::atom(b));
        let product = self
            .recall(&key)
            .unwrap_or_else(|| self.new_atom(Definition::Monomial(factors), range.clone()));
        self.note(&product, &range);
        self.remember(key, product.clone());
        product
    }
}
