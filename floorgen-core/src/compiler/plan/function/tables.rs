//! Rewrites a function with a table, so that its constants are ordinary ones and look-ups.
//!
//! A value that the table's input decides is looked up whole. A line in another value becomes
//! `(v * multiplier + addend) >> shift`, with one shift for all entries and the other two looked up.
//! If no word holds that sum, they are looked up limb by limb.
//! Entries that are linear in the input, or powers of two, need no array.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::compiler::machine::int_type::Word;
use crate::compiler::plan::candidates::segment::DigitalSegment;
use crate::compiler::range_analysis::{hull_of, ranges_by_entry};
use crate::compiler::semantics::{Constant, Graph, NamedNode, Node, NodeId};
use crate::math::formula::Rounding;
use crate::math::integer::inequalities::nearest;
use crate::math::integer::number::{is_power_of_two, low_bits, power_of_two, ratio};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, Result, Span};

/// The bits by which a shift may grow to save the table of addends.
const SPARE_SHIFT: u64 = 2;

/// The bits of a factor whose product with another such fits the widest word.
const LONG_LIMB: u64 = 64;

/// A function without tabulated constants, and ranges that hold some of its values.
pub struct Rewritten {
    pub function: Graph,
    pub known: Vec<(NodeId, InputRange)>,
}

struct Rewriter<'a> {
    original: &'a Graph,
    input: NodeId,
    /// The range of each of the original's values, at each entry.
    by_entry: Vec<Vec<InputRange>>,
    rewritten: Rewritten,
    span: Span,
}

/// The first exponent and its step, if the entries are powers of two whose exponents rise or fall by 1.
pub fn as_powers_of_two(entries: &[BigInt]) -> Option<(u64, i8)> {
    let is_step =
        |(a, b): (usize, usize)| entries.windows(2).all(|pair| &pair[a] << 1u8 == pair[b]);
    let step = if is_step((0, 1)) { 1 } else { -1 };
    (entries[0].is_positive() && is_power_of_two(&entries[0]) && (step == 1 || is_step((1, 0))))
        .then(|| (entries[0].bits() - 1, step))
}

/// The first count, if `(operand * multiplier) >> shift` is the operand shifted right by a count that
/// rises by 1 from entry to entry, and stays under the operand's width.
pub fn first_count(multipliers: &[BigInt], shift: u64, operand: &InputRange) -> Option<u64> {
    let (exponent, step) = as_powers_of_two(multipliers)?;
    let first = shift.checked_sub(exponent)?;
    let width = Word::narrowest(&operand.first, &operand.last)?.bits();
    (step < 0 && multipliers.len() > 2 && first + multipliers.len() as u64 <= width)
        .then_some(first)
}

fn fits_a_limb(range: &InputRange) -> bool {
    Word::narrowest(&range.first, &range.last).is_some_and(|word| word.bits() <= LONG_LIMB)
}

pub fn without_table(function: &Graph, known: &[(NodeId, InputRange)]) -> Result<Rewritten> {
    let Some(input) = function.table else {
        return Ok(Rewritten { function: function.clone(), known: known.to_vec() });
    };
    let count = function.inputs.len();
    let start =
        Graph { values: function.values[..count].to_vec(), table: None, ..function.clone() };
    let mut rewriter = Rewriter {
        original: function,
        input,
        by_entry: ranges_by_entry(function, known)?,
        rewritten: Rewritten { function: start, known: Vec::new() },
        span: Span::default(),
    };
    let mut new_ids: Vec<_> = NodeId::up_to(count).collect();
    let mut is_tabulated = vec![false; count];
    for (id, is_needed) in function.ids().zip(function.needed()).skip(count) {
        let NamedNode { node, name, span } = &function.values[id];
        is_tabulated.push(
            node.is_tabulated() || node.operands().iter().any(|operand| is_tabulated[*operand]),
        );
        rewriter.span = *span;
        let new_id = if is_needed {
            rewriter.value(id, is_tabulated[id], &new_ids).map_err(|error| error.at(*span))?
        } else {
            input
        };
        if new_id.0 + 1 == rewriter.rewritten.function.values.len() && !new_ids.contains(&new_id) {
            rewriter.rewritten.function.values[new_id].name.clone_from(name);
            rewriter.rewritten.known.push((new_id, hull_of(&rewriter.by_entry, id)));
        }
        new_ids.push(new_id);
    }
    rewriter
        .rewritten
        .function
        .results
        .iter_mut()
        .for_each(|result| result.id = new_ids[result.id]);
    Ok(rewriter.rewritten)
}

fn known(value: impl Into<BigRational>) -> Constant {
    Constant::Known(value.into().into())
}

impl Rewriter<'_> {
    fn push(&mut self, node: Node) -> NodeId {
        self.rewritten.function.values.push(NamedNode { node, name: None, span: self.span });
        NodeId(self.rewritten.function.values.len() - 1)
    }

    fn places(&self) -> std::ops::Range<usize> {
        0..self.by_entry.len()
    }

    fn integers(&self, constant: &Constant, unused: i32) -> Result<Vec<BigInt>> {
        self.places().map(|place| constant.entry(place, unused).integer().cloned()).collect()
    }

    fn lookup(&mut self, entries: Vec<BigInt>) -> NodeId {
        let first = self.by_entry[0][self.input].first.clone();
        let slope = entries.get(1).map_or(BigInt::ZERO, |second| second - &entries[0]);
        let node = if !entries.windows(2).all(|pair| &pair[1] - &pair[0] == slope) {
            Node::Lookup { input: self.input, first, entries: entries.into() }
        } else if slope.is_zero() {
            Node::constant(&entries[0])
        } else {
            let constant = known(&entries[0] - first * &slope);
            Node::Sum(vec![(known(slope), self.input)], constant)
        };
        self.push(node)
    }

    /// A sum of values with weights and a constant that differ from entry to entry.
    fn sum(&mut self, terms: Vec<(Vec<BigInt>, NodeId)>, constants: Vec<BigInt>) -> NodeId {
        let is_uniform = |entries: &[BigInt]| entries.iter().all(|entry| *entry == entries[0]);
        let mut parts = Vec::new();
        for (mut weights, id) in terms {
            if !is_uniform(&weights) {
                let weight = self.lookup(weights);
                parts.push((1.into(), self.push(Node::Product(id, weight))));
            } else if !weights[0].is_zero() {
                parts.push((known(weights.swap_remove(0)), id));
            }
        }
        let constant = if is_uniform(&constants) { known(constants[0].clone()) } else { 0.into() };
        if !is_uniform(&constants) {
            parts.push((1.into(), self.lookup(constants)));
        }
        match &parts[..] {
            [(weight, only)] if weight.is(1) && constant.is(0) => *only,
            _ => self.push(Node::Sum(parts, constant)),
        }
    }

    fn value(&mut self, id: NodeId, is_tabulated: bool, new_ids: &[NodeId]) -> Result<NodeId> {
        let node = self.original.node(id);
        if is_tabulated && self.by_entry.iter().all(|ranges| ranges[id].first == ranges[id].last) {
            return Ok(
                self.lookup(self.by_entry.iter().map(|ranges| ranges[id].first.clone()).collect())
            );
        }
        let ones = vec![BigInt::one(); self.by_entry.len()];
        let zeros = vec![BigInt::ZERO; self.by_entry.len()];
        Ok(match node {
            &Node::Select(condition, a, b) => match [(a, b, true), (b, a, false)]
                .into_iter()
                .find(|arms| self.serves_alone(condition, *arms))
            {
                Some((arm, ..)) => new_ids[arm],
                None => self.push(node.clone().with_operands(|id| new_ids[id])),
            },
            _ if !node.is_tabulated() => self.push(node.clone().with_operands(|id| new_ids[id])),
            Node::Sum(terms, constant) => {
                let terms = terms
                    .iter()
                    .map(|(weight, id)| Ok((self.integers(weight, 0)?, new_ids[*id])))
                    .collect::<Result<_>>()?;
                self.sum(terms, self.integers(constant, 0)?)
            }
            Node::Remainder { rounding, operand, divisor } => {
                let divisors = self.integers(divisor, 1)?;
                let is_euclidean = *rounding == Rounding::Floor
                    || !hull_of(&self.by_entry, *operand).first.is_negative();
                if is_euclidean && divisors.iter().all(is_power_of_two) {
                    let size = self.lookup(divisors);
                    let mask = self.push(Node::Sum(vec![(1.into(), size)], (-1).into()));
                    return Ok(self.push(Node::And(new_ids[*operand], mask)));
                }
                let quotient = self.line(node, new_ids[*operand])?;
                self.sum(
                    vec![
                        (ones, new_ids[*operand]),
                        (divisors.iter().map(|divisor| -divisor).collect(), quotient),
                    ],
                    zeros,
                )
            }
            _ => self.line(node, new_ids[node.operands()[0]])?,
        })
    }

    /// Whether `arm`, which is taken on this outcome, equals `other` wherever it is not.
    fn serves_alone(
        &self,
        condition: NodeId,
        (arm, other, outcome): (NodeId, NodeId, bool),
    ) -> bool {
        self.by_entry.iter().all(|ranges| {
            ranges[condition] == InputRange::single(&u8::from(outcome).into())
                || (ranges[arm] == ranges[other] && ranges[arm].first == ranges[arm].last)
        })
    }

    /// The rounding of a node, or the quotient of its remainder, on the new operand.
    fn line(&mut self, node: &Node, operand: NodeId) -> Result<NodeId> {
        let formulas = self.places().map(|place| {
            node.entry(place).formula()?.ok_or_else(|| Error::internal("a line has no formula"))
        });
        let formulas = formulas.collect::<Result<Vec<_>>>()?;
        // Slopes that double or halve are one line in a shifted operand.
        let multiple = |slope: &Real, unit| slope.checked_div(unit).ok()?.as_whole();
        for unit in [&formulas[0], &formulas[formulas.len() - 1]] {
            let is_alike = formulas.len() <= 128
                && formulas.iter().all(|formula| formula.offset().is_written_as(unit.offset()));
            let weights = formulas
                .iter()
                .map(|formula| multiple(formula.slope(), unit.slope()).filter(|_| is_alike))
                .collect::<Option<Vec<_>>>();
            if let Some(weights) = weights.filter(|weights| as_powers_of_two(weights).is_some()) {
                let zeros = vec![BigInt::ZERO; weights.len()];
                let [slope, offset] =
                    [unit.slope(), unit.offset()].map(|part| Constant::Known(part.clone()));
                let original = node.operands()[0];
                let products = self
                    .by_entry
                    .iter()
                    .zip(&weights)
                    .map(|(ranges, weight)| ranges[original].mapped(weight, &BigInt::ZERO));
                let range = products.reduce(|a, b| a.hull(&b)).unwrap_or_else(InputRange::zero);
                if range.bits() <= 32 {
                    let operand = self.sum(vec![(weights, operand)], zeros);
                    self.rewritten.known.push((operand, range));
                    return Ok(self.push(Node::Line {
                        rounding: unit.rounding(),
                        operand,
                        slope,
                        offset,
                    }));
                }
            }
        }
        let segments = formulas
            .iter()
            .zip(&self.by_entry)
            .map(|(formula, ranges)| DigitalSegment::new(formula, &ranges[node.operands()[0]]));
        self.multiply_shift(&segments.collect::<Result<Vec<_>>>()?, operand)
    }

    fn shifted_right(&mut self, operand: NodeId, shift: u64) -> NodeId {
        let slope = known(ratio(BigInt::one(), power_of_two(shift)));
        self.push(Node::Line { rounding: Rounding::Floor, operand, slope, offset: 0.into() })
    }

    /// `(operand * multiplier + addend) >> shift` by long multiplication, for a sum that no word holds.
    fn in_limbs(
        &mut self,
        (operand, range): (NodeId, &InputRange),
        multipliers: &[BigInt],
        addends: &[BigInt],
        shift: u64,
    ) -> NodeId {
        // A column holds one product of two long limbs, or two products of a long and a short one.
        let (limb, parts) = if fits_a_limb(range) {
            (LONG_LIMB, vec![(operand, 0)])
        } else {
            let divisor = known(power_of_two(LONG_LIMB));
            let low = self.push(Node::Remainder { rounding: Rounding::Floor, operand, divisor });
            (LONG_LIMB / 2, vec![(low, 0), (self.shifted_right(operand, LONG_LIMB), LONG_LIMB)])
        };
        // With the shift at the end of a limb, the last column is the result.
        let last = shift.div_ceil(limb);
        let padding = last * limb - shift;
        let column = |rewriter: &mut Self, place: u64, carry: Option<NodeId>| {
            let digits = |entries: &[BigInt], raised: u64| -> Vec<BigInt> {
                let rests =
                    entries.iter().map(|entry| entry << (padding + raised) >> (place * limb));
                rests.map(|rest| if place < last { low_bits(&rest, limb) } else { rest }).collect()
            };
            let products = parts.iter().map(|(part, raised)| (digits(multipliers, *raised), *part));
            let carry = carry.map(|carry| (vec![BigInt::one(); addends.len()], carry));
            rewriter.sum(products.chain(carry).collect(), digits(addends, 0))
        };
        let carry = (0..last).fold(None, |carry, place| {
            let sum = column(self, place, carry);
            Some(self.shifted_right(sum, limb))
        });
        column(self, last, carry)
    }

    fn multiply_shift(&mut self, segments: &[DigitalSegment], operand: NodeId) -> Result<NodeId> {
        let no_line = || Error::internal("an entry has no multiply-add-shift");
        let slopes: Vec<_> = segments.iter().map(|segment| segment.critical.slopes()).collect();
        let least = slopes
            .iter()
            .try_fold(0, |most, slopes| Some(slopes.least_shift()?.max(most)))
            .ok_or_else(no_line)?;
        let with_addend = |shift: u64, addend: BigInt| {
            let multiplier = |segment: &DigitalSegment| {
                Some(nearest(
                    &segment.critical.slopes_with(&addend, shift).scaled(0)?,
                    BigInt::ZERO,
                ))
            };
            Some((
                shift,
                segments.iter().map(multiplier).collect::<Option<Vec<_>>>()?,
                vec![addend.clone(); segments.len()],
            ))
        };
        let shared = (least..=least + SPARE_SHIFT).find_map(|shift| {
            let unit = power_of_two(shift);
            [BigInt::ZERO, &unit >> 1u8, &unit - 1u8]
                .into_iter()
                .find_map(|addend| with_addend(shift, addend))
        });
        let own = || {
            let multipliers: Vec<_> = slopes
                .iter()
                .map(|slopes| Some(nearest(&slopes.scaled(least)?, BigInt::ZERO)))
                .collect::<Option<_>>()?;
            let addends = segments
                .iter()
                .zip(&multipliers)
                .map(|(segment, multiplier)| segment.critical.addends(multiplier, least).0)
                .collect();
            Some((least, multipliers, addends))
        };
        let (shift, multipliers, addends) = shared.or_else(own).ok_or_else(no_line)?;
        let sums = segments
            .iter()
            .zip(multipliers.iter().zip(&addends))
            .map(|(segment, (multiplier, addend))| segment.range.mapped(multiplier, addend));
        let range = sums.reduce(|a, b| a.hull(&b)).unwrap_or_else(InputRange::zero);
        let operands = segments.iter().map(|segment| segment.range.clone());
        let operands = operands.reduce(|a, b| a.hull(&b)).unwrap_or_else(InputRange::zero);
        let is_shift = addends.iter().all(Zero::is_zero)
            && first_count(&multipliers, shift, &operands).is_some();
        let quotient = if is_shift || Word::narrowest(&range.first, &range.last).is_some() {
            let sum = self.sum(vec![(multipliers, operand)], addends);
            self.rewritten.known.push((sum, range));
            self.shifted_right(sum, shift)
        } else {
            self.in_limbs((operand, &operands), &multipliers, &addends, shift)
        };
        let Some(usual) = segments.iter().find_map(|segment| segment.correction.as_ref()) else {
            return Ok(quotient);
        };
        let corrections = segments.iter().map(|segment| segment.correction.as_ref());
        let (boundaries, amounts) = corrections
            .map(|own| {
                (
                    -&own.unwrap_or(usual).boundary,
                    own.map_or(BigInt::ZERO, |own| own.amount.clone()),
                )
            })
            .unzip();
        let ones = vec![BigInt::one(); segments.len()];
        let lead = self.sum(vec![(ones.clone(), operand)], boundaries);
        let is_before = self.push(Node::Negative(lead));
        Ok(self
            .sum(vec![(ones, quotient), (amounts, is_before)], vec![BigInt::ZERO; segments.len()]))
    }
}
