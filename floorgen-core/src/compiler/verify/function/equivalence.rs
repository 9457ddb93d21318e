//! Shows that a few steps compute what one wider step does, on every value of their inputs' types.
//!
//! Both are run on symbols, with every product multiplied out. Here a step wraps at once, and all that is not a sum or
//! a product is written as a floor:
//!
//! | rule | why it is sound |
//! | --- | --- |
//! | `v` wraps to `v - 2^w floor(v / 2^w)`, and in a signed word to that less twice its top bit. | That is congruent to `v`, and lies in the word. |
//! | `a < b` is `-floor((a - b) / 2^w)`, if `a - b` lies in `-2^w..2^w`. | That floor is -1 or 0. |
//! | `floor(v / 2^(64 + k))` is `floor(floor(v / 2^64) / 2^k)`. | A floor of a floor is one floor. |
//! | `floor(c v / 2^k)` is `floor(v / 2^64)`, if `c` is positive and `c v` lies in `-2^k..2^k`. | For `k` up to 64, both are -1 for a negative `v`, and else 0. |
//! | `floor(floor(v / 2^k) / 2^64)` is `floor(v / 2^64)`, if `v` lies in `-2^64..2^64`. | Both are -1 for a negative `v`, and else 0. |
//! | `==` and `&` of 128-bit values work on their halves. | They work bit by bit. |
//! | `a \| b` is `a + b - (a & b)`, and `a & b` of two unknowns is an atom of its own. | A bit that both have is counted twice. |
//!
//! Two values of one word are equal if they are congruent. Take a sum of two 128-bit values. The low half is
//! `a + b - 2^64 c` with `c = floor((a + b) / 2^64)`. The carry `low < a` is `-floor((b - 2^64 c) / 2^64)`, which is `c`.
//! So `c` cancels between the two halves.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::algebra::{Algebra, Definition};
use super::combination::Combination;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::{all_ones, power_of_two};
use crate::math::integer::range::InputRange;

const HALF: Word = Word::U64;

#[derive(Default)]
struct Run {
    algebra: Algebra,
    /// Each `a & b` of two unknowns so far: its operands, and its atom.
    conjunctions: Vec<[Combination; 3]>,
    /// Each floor of a value of at most 64 bits so far, and that value.
    dividends: Vec<[Combination; 2]>,
}

/// Whether the results of `replacement` hold step `id` of `original`: as one value, or as its low and its high half.
pub fn is_replaced_by(original: &Program, id: StepId, replacement: &Program) -> bool {
    let word = original.word(id);
    let words: Vec<_> = replacement.results().iter().map(|id| replacement.word(*id)).collect();
    let has_shape = words == [word] || (words == [HALF; 2] && word.bits() == 2 * HALF.bits());
    let mut run = Run::default();
    run.algebra.expands_all_products = true;
    run.algebra.inputs = original
        .inputs()
        .iter()
        .map(|word| run.algebra.new_atom(Definition::Free, word.range()))
        .collect();
    let mut difference =
        || {
            let operands = run.values(original, id.0)?;
            let expected = run.operation(original, &original.steps()[id], &operands)?;
            let values = run.values(replacement, replacement.steps().len())?;
            let parts = replacement.results().into_iter().zip([0, HALF.bits()]);
            Some(parts.fold(expected, |rest, (part, place)| {
                rest.plus(&values[part], -power_of_two(place))
            }))
        };
    has_shape
        && original.inputs() == replacement.inputs()
        && difference()
            .is_some_and(|difference| difference.is_multiple_of(&power_of_two(word.bits())))
}

impl Run {
    /// The values of the first steps.
    fn values(&mut self, program: &Program, count: usize) -> Option<Vec<Combination>> {
        let mut values = self.algebra.inputs.clone();
        for step in program.steps().get(values.len()..count)? {
            let exact = self.operation(program, step, &values)?;
            values.push(self.wrapped(&exact, step.word));
        }
        Some(values)
    }

    /// Whether the value lies in `-2^bits..2^bits`.
    fn is_within(&mut self, value: &Combination, bits: u64) -> bool {
        InputRange { first: -power_of_two(bits), last: all_ones(bits) }
            .includes(&self.algebra.range(value))
    }

    fn floor(&mut self, value: &Combination, bits: u64) -> Combination {
        if bits > HALF.bits() {
            let high = self.floor(value, HALF.bits());
            return self.floor(&high, bits - HALF.bits());
        }
        if let Some([_, dividend]) =
            self.dividends.iter().find(|[floor, _]| floor == value && bits == HALF.bits())
        {
            return self.floor(&dividend.clone(), bits);
        }
        let (passed, rest) = value.multiples_of(&power_of_two(bits));
        let floor = if self.is_within(&rest, bits) {
            let (scale, variable) = rest.variable();
            let sign = if rest.constant.is_zero() { variable.times(scale.signum()) } else { rest };
            self.algebra.floor(&sign, &power_of_two(HALF.bits()))
        } else {
            self.algebra.floor(&rest, &power_of_two(bits))
        };
        let floor = floor.plus(&passed, 1);
        let range = self.algebra.range(value).shifted_right(bits);
        self.algebra.note(&floor, &range);
        if range.width() > 1.into() && bits > 0 && self.is_within(value, HALF.bits()) {
            self.dividends.push([floor.clone(), value.clone()]);
        }
        floor
    }

    fn low_bits(&mut self, value: &Combination, bits: u64) -> Combination {
        let low = value.clone().plus(&self.floor(value, bits), -power_of_two(bits));
        self.algebra.note(&low, &InputRange::of_bits(bits));
        low
    }

    fn wrapped(&mut self, value: &Combination, word: Word) -> Combination {
        if word.holds_all(&self.algebra.quick_range(value)) {
            return value.clone();
        }
        let low = self.low_bits(value, word.bits());
        if !word.is_signed() {
            return low;
        }
        let wrapped =
            low.clone().plus(&self.floor(&low, word.bits() - 1), -power_of_two(word.bits()));
        self.algebra.note(&wrapped, &word.range());
        wrapped
    }

    /// A sum or a difference. Its terms may not show how small it is, but its operands do.
    fn sum(&mut self, operator: Arithmetic, a: &Combination, b: &Combination) -> Combination {
        let sum = a.clone().plus(b, if operator == Arithmetic::Add { 1 } else { -1 });
        let [a, b] = [a, b].map(|side| self.algebra.range(side));
        self.algebra.note(
            &sum,
            &if operator == Arithmetic::Add { a.plus(&b) } else { a.plus(&b.mirrored()) },
        );
        sum
    }

    /// `a * b`, multiplied out however many terms that makes.
    fn product(&mut self, a: &Combination, b: &Combination) -> Combination {
        let mut product = b.times(a.constant.clone());
        for (atom, weight) in &a.terms {
            product =
                product.plus(&self.algebra.product(&Combination::atom(*atom), b), weight.clone());
        }
        let range = self.algebra.range(a).times(&self.algebra.range(b));
        self.algebra.note(&product, &range);
        product
    }

    fn select(&mut self, condition: &Combination, a: &Combination, b: &Combination) -> Combination {
        let chosen = self.product(condition, &a.clone().plus(b, -1)).plus(b, 1);
        let range = self.algebra.range(a).hull(&self.algebra.range(b));
        self.algebra.note(&chosen, &range);
        chosen
    }

    fn truth(&mut self, value: Combination) -> Combination {
        self.algebra.note(&value, &Word::BOOL.range());
        value
    }

    fn less(&mut self, a: &Combination, b: &Combination, word: Word) -> Option<Combination> {
        let lead = self.sum(Arithmetic::Subtract, a, b);
        self.is_within(&lead, word.bits()).then_some(())?;
        let floor = self.floor(&lead, word.bits());
        Some(self.truth(floor.times(-1)))
    }

    fn halves(&mut self, value: &Combination) -> [Combination; 2] {
        let high = self.floor(value, HALF.bits());
        [value, &high].map(|part| self.wrapped(part, HALF))
    }

    fn equal(&mut self, a: &Combination, b: &Combination, word: Word) -> Option<Combination> {
        if word.bits() > HALF.bits() {
            let ([a_low, a_high], [b_low, b_high]) = (self.halves(a), self.halves(b));
            let (low, high) =
                (self.equal(&a_low, &b_low, HALF)?, self.equal(&a_high, &b_high, HALF)?);
            return Some(self.product(&low, &high));
        }
        let differs = self.less(a, b, word)?.plus(&self.less(b, a, word)?, 1);
        Some(self.truth(differs.times(-1).shifted(&BigInt::one())))
    }

    /// `a & b`. For a 128-bit word it is only right modulo the width.
    fn and(&mut self, a: &Combination, b: &Combination, word: Word) -> Combination {
        if word.bits() > HALF.bits() {
            let ([a_low, a_high], [b_low, b_high]) = (self.halves(a), self.halves(b));
            let high = self.and(&a_high, &b_high, HALF);
            return self.and(&a_low, &b_low, HALF).plus(&high, power_of_two(HALF.bits()));
        } else if a == b {
            return a.clone();
        } else if word == Word::BOOL && self.algebra.is_truth(&a.clone().plus(b, 1)) {
            return Combination::default();
        } else if word == Word::BOOL {
            return self.product(a, b);
        }
        let is_same = |[x, y, _]: &&[Combination; 3]| [x, y] == [a, b] || [x, y] == [b, a];
        let known = self.conjunctions.iter().find(is_same).map(|[.., atom]| atom.clone());
        let has_mask = a.as_constant().or(b.as_constant()).is_some();
        known.or_else(|| has_mask.then(|| self.algebra.and(a, b))?).unwrap_or_else(|| {
            let atom = self.algebra.new_atom(Definition::Free, word.range());
            self.conjunctions.push([a.clone(), b.clone(), atom.clone()]);
            atom
        })
    }

    /// A step's result, modulo the width of its word.
    fn operation(
        &mut self,
        program: &Program,
        step: &Step,
        values: &[Combination],
    ) -> Option<Combination> {
        (step.overflow == Overflow::Wrap).then_some(())?;
        let zero = Combination::default();
        // The rules for `==` and `&` need operands of one word.
        let word = step.op.operands().last().map_or(step.word, |id| program.word(id));
        let skipped = usize::from(matches!(step.op, Op::Select(..)));
        step.op.operands().skip(skipped).all(|id| program.word(id) == word).then_some(())?;
        Some(match step.op {
            Op::Constant(ref value) => value.clone().into(),
            Op::Cast(a) => values[a].clone(),
            Op::Binary(Arithmetic::Multiply, a, b) => self.product(&values[a], &values[b]),
            Op::Binary(operator, a, b) => self.sum(operator, &values[a], &values[b]),
            Op::ShiftLeft(a, count) => values[a].times(power_of_two(count)),
            Op::ShiftRight(a, count) => self.floor(&values[a], count),
            Op::LowBits(a, count) => self.low_bits(&values[a], count),
            Op::Below(a, ref bound) => self.less(&values[a], &bound.clone().into(), word)?,
            Op::Less(a, b) => self.less(&values[a], &values[b], word)?,
            Op::Equal(a, b) => self.equal(&values[a], &values[b], word)?,
            Op::And(a, b) if word == step.word => self.and(&values[a], &values[b], word),
            Op::Or(a, b) if word == step.word => {
                let either = values[a]
                    .clone()
                    .plus(&values[b], 1)
                    .plus(&self.and(&values[a], &values[b], word), -1);
                if word.bits() <= HALF.bits() {
                    self.algebra.note(&either, &word.range());
                }
                either
            }
            Op::Select(condition, a, b) if program.word(condition) == Word::BOOL => {
                self.select(&values[condition], &values[a], &values[b])
            }
            Op::Min(a, b) | Op::Max(a, b) => {
                let is_less = self.less(&values[a], &values[b], word)?;
                let [a, b] = if matches!(step.op, Op::Min(..)) { [a, b] } else { [b, a] };
                self.select(&is_less, &values[a], &values[b])
            }
            Op::Abs(a) => {
                let is_negative = self.less(&values[a], &zero, word)?;
                self.select(&is_negative, &values[a].times(-1), &values[a])
            }
            _ => return None,
        })
    }
}
