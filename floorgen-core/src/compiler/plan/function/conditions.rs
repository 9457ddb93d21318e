//! Writes comparisons, logic and choices.
//!
//! Both arms of a choice are computed, and the result is picked without a branch.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::compose::{Composer, integer_terms};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Op, Statement, StepId};
use crate::compiler::semantics::{Node, NodeId};
use crate::math::integer::number::{is_power_of_two, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::error::Result;

/// The test `(n * multiplier + addend) mod 2^bits < bound`.
struct Residue {
    multiplier: BigInt,
    addend: BigInt,
    bound: BigInt,
    bits: u64,
}

impl Residue {
    /// The fractional part of `n / divisor` is least at the multiples (Lemire, Kaser and Kurz). The
    /// multiplier is too large, and the word must be wide enough that this adds up to less than a step.
    fn by_fraction(divisor: &BigInt, range: &InputRange, bits: u64) -> Option<Self> {
        let multiplier = power_of_two(bits).div_ceil(divisor);
        let origin = range.first.div_floor(divisor).min(BigInt::ZERO) * divisor;
        let excess =
            (&multiplier * divisor - power_of_two(bits)) * (&range.last - &origin + divisor);
        (excess < power_of_two(bits)).then(|| Self {
            addend: -origin * &multiplier,
            bound: multiplier.clone(),
            multiplier,
            bits,
        })
    }

    /// The inverse of an odd divisor maps each multiple to its quotient, and nothing else to one of those
    /// (Granlund and Montgomery).
    fn by_inverse(divisor: &BigInt, range: &InputRange, bits: u64) -> Option<Self> {
        let quotients = range.divided_inwards(divisor).filter(|_| range.width().bits() <= bits)?;
        let multiplier = divisor.modinv(&power_of_two(bits))?;
        Some(Self { multiplier, addend: -&quotients.first, bound: quotients.width() + 1u8, bits })
    }
}

impl Composer<'_> {
    /// A value that is 0 or 1, as a `bool`.
    pub fn truth(&mut self, id: NodeId) -> Result<StepId> {
        if let Some(step) = self.truths[id] {
            return Ok(step);
        }
        let function = self.bounded.function;
        let step = match (function.node(id), function.negated_truth(id), self.constant(id)) {
            (_, _, Some(value)) => self.writer.constant(value, Word::BOOL),
            (_, Some(opposite), _) => {
                let opposite = self.truth(opposite)?;
                self.writer.not(opposite)
            }
            (Node::Negative(operand), ..) => self.is_negative(*operand)?,
            (Node::Zero(operand), ..) => self.is_zero(*operand)?,
            (&Node::Select(condition, a, b), ..) => self.logic(condition, [a, b])?,
            _ => {
                let value = self.value(id, None)?;
                let word = self.writer.word(value);
                let zero = self.writer.constant(&BigInt::ZERO, word);
                if word == Word::BOOL {
                    value
                } else {
                    self.writer.push(Op::Less(zero, value), Word::BOOL)
                }
            }
        };
        self.label(step, id, None);
        self.truths[id] = Some(step);
        Ok(step)
    }

    fn logic(&mut self, condition: NodeId, [a, b]: [NodeId; 2]) -> Result<StepId> {
        if let Some(holds) = self.constant(condition) {
            return self.truth(if holds.is_zero() { b } else { a });
        }
        let holds = self.truth(condition)?;
        let known = [a, b].map(|arm| self.constant(arm).map(BigInt::is_one));
        let op = match known {
            [Some(first), Some(_)] => {
                return Ok(if first { holds } else { self.writer.not(holds) });
            }
            [None, Some(false)] => Op::And(holds, self.truth(a)?),
            [Some(true), None] => Op::Or(holds, self.truth(b)?),
            [Some(false), None] => Op::And(self.writer.not(holds), self.truth(b)?),
            [None, Some(true)] => Op::Or(self.writer.not(holds), self.truth(a)?),
            [None, None] => Op::Select(holds, self.truth(a)?, self.truth(b)?),
        };
        Ok(self.writer.push(op, Word::BOOL))
    }

    pub fn choice(&mut self, condition: NodeId, [a, b]: [NodeId; 2], word: Word) -> Result<StepId> {
        if let Some(holds) = self.constant(condition) {
            return self.operand(if holds.is_zero() { b } else { a }, word);
        }
        let op = Op::Select(self.truth(condition)?, self.operand(a, word)?, self.operand(b, word)?);
        Ok(self.writer.push(op, word))
    }

    /// Two steps in one word, of which the value is the first less the second. Neither needs a sign
    /// that its terms lack.
    fn sides(&mut self, id: NodeId) -> Result<[StepId; 2]> {
        let (terms, mut constant) = match self.bounded.function.node(id) {
            Node::Sum(terms, constant) if !self.is_written(id) => {
                (integer_terms(terms)?, constant.integer()?.clone())
            }
            _ => (vec![(BigInt::one(), id)], BigInt::ZERO),
        };
        let (left, right): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|(weight, _)| weight.is_positive());
        let right: Vec<_> = right.into_iter().map(|(weight, id)| (-weight, id)).collect();
        let is_on_left = left.is_empty() || (!right.is_empty() && constant.is_positive());
        let mut constants = [BigInt::ZERO, -&constant];
        if is_on_left {
            constants = [std::mem::take(&mut constant), BigInt::ZERO];
        }
        let range_of = |terms: &[(BigInt, NodeId)], constant: &BigInt| {
            terms.iter().fold(InputRange::single(constant), |sum, (weight, id)| {
                sum.plus(&self.bounded.ranges[*id].mapped(weight, &BigInt::ZERO))
            })
        };
        let range = range_of(&left, &constants[0]).hull(&range_of(&right, &constants[1]));
        let mut word = self.word_for(&range)?;
        // Values that are already in a word which will do stay there.
        if let Some((_, first)) = left.first().or(right.first()) {
            let first = self.value(*first, None)?;
            word = Some(self.writer.word(first))
                .filter(|own| *own != Word::BOOL && own.holds_all(&range))
                .unwrap_or(word);
        }
        Ok([self.sum(&left, &constants[0], word)?, self.sum(&right, &constants[1], word)?])
    }

    fn is_negative(&mut self, id: NodeId) -> Result<StepId> {
        let [a, b] = self.sides(id)?;
        Ok(self.writer.push(Op::Less(a, b), Word::BOOL))
    }

    fn is_zero(&mut self, id: NodeId) -> Result<StepId> {
        if let Some(test) = self.is_multiple(id)? {
            return Ok(test);
        }
        let [a, b] = self.sides(id)?;
        Ok(self.writer.push(Op::Equal(a, b), Word::BOOL))
    }

    /// Whether a remainder is zero, without the remainder, if nothing else needs it.
    fn is_multiple(&mut self, id: NodeId) -> Result<Option<StepId>> {
        let function = self.bounded.function;
        let (node @ Node::Remainder { operand, divisor, .. }, 1) =
            (function.node(id), function.use_count(id))
        else {
            return Ok(None);
        };
        let (Some(quotient), divisor) = (node.formula()?, divisor.integer()?) else {
            return Ok(None);
        };
        let range = &self.bounded.ranges[*operand];
        let twos = divisor.trailing_zeros().unwrap_or(0);
        let mut widths =
            Word::WIDTHS.into_iter().filter(|bits| *bits >= self.strategy.least_bits.max(twos));
        let found = widths.find_map(|bits| match Residue::by_fraction(divisor, range, bits) {
            _ if is_power_of_two(divisor) => Some((None, Some(bits))),
            Some(whole) => Some((Some(whole), None)),
            None => Some((
                Some(Residue::by_inverse(&(divisor >> twos), range, bits)?),
                (twos > 0).then_some(bits),
            )),
        });
        let Some((residue, mask_bits)) = found.filter(|_| self.word_for(range).is_ok()) else {
            return Ok(None);
        };
        let value = self.value(*operand, None)?;
        let statement = Statement::Divisible { quotient, divisor: divisor.clone() };
        let processor = self.platform.processor;
        let has_rotation = |bits: &u64| {
            processor.has_vectors()
                || (processor.has_carry && *bits >= 32 && *bits == processor.register_bits.into())
        };
        if let Some((residue, quotients)) = residue
            .as_ref()
            .filter(|_| mask_bits.is_some_and(|bits| has_rotation(&bits) && twos < bits))
            .zip(range.divided_inwards(divisor))
        {
            let test = self.by_rotation(value, residue, twos, &quotients);
            return Ok(Some(self.writer.lemma(test, value, statement)));
        }
        let even = mask_bits.map(|bits| {
            let word = Word::unsigned(bits.max(self.writer.word(value).bits().min(32)));
            let value = self.writer.cast(value, word);
            let low = if twos < word.bits() {
                self.writer.push(Op::LowBits(value, twos), word)
            } else {
                value
            };
            self.writer.push(Op::Below(low, BigInt::one()), Word::BOOL)
        });
        let odd = residue.map(|Residue { multiplier, addend, bound, bits }| {
            let word = Word::unsigned(bits);
            let product = self.writer.multiply(value, &multiplier, word, "residue");
            let sum = self.writer.add_constant(product, &word.wrap(&addend), word, "residue");
            let sum = self.writer.or_zero(sum, word);
            self.writer.push(Op::Below(sum, bound), Word::BOOL)
        });
        let test = even
            .into_iter()
            .chain(odd)
            .reduce(|even, odd| self.writer.push(Op::And(even, odd), Word::BOOL));
        Ok(test.map(|test| self.writer.lemma(test, value, statement)))
    }

    /// The inverse of a divisor's odd part leaves the factors of two in the low bits, and a rotation moves any
    /// that are set above the bound. LLVM 22 would make a branch of a separate test (`every_nth` in `corpus`).
    fn by_rotation(
        &mut self,
        value: StepId,
        odd: &Residue,
        twos: u64,
        quotients: &InputRange,
    ) -> StepId {
        let word = Word::unsigned(odd.bits);
        let product = self.writer.multiply(value, &odd.multiplier, word, "residue");
        let sum = self.writer.add_constant(
            product,
            &word.wrap(&(-&quotients.first << twos)),
            word,
            "residue",
        );
        let sum = self.writer.or_zero(sum, word);
        let halves = Op::Or(
            self.writer.shift_right(sum, twos),
            self.writer.shift_left(sum, odd.bits - twos),
        );
        let rotated = self.writer.push(halves, word);
        self.writer.push(Op::Below(rotated, quotients.width() + 1u8), Word::BOOL)
    }
}
