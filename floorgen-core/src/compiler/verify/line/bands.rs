//! Bounds a program of one input between two parallel lines.
//!
//! Each floor is its argument less an unknown in [0, 1). The same floor has the same unknown, so
//! the carries between limbs cancel, and what is left is what the code really drops.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::extremes::extremes;
use super::reference::Reference;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// An integer that is `(terms . (1, n, dropped bits of each floor)) / 2^shift`, and lies in `range`.
#[derive(Clone)]
struct Band {
    terms: Vec<BigInt>,
    shift: u64,
    range: InputRange,
}

impl Band {
    fn constant(value: &BigInt) -> Self {
        Self { terms: vec![value.clone()], shift: 0, range: InputRange::single(value) }
    }

    fn as_constant(&self) -> Option<&BigInt> {
        (self.range.first == self.range.last).then_some(&self.range.first)
    }

    /// `self + factor * other`.
    fn plus(&self, other: &Self, factor: &BigInt) -> Self {
        let shift = self.shift.max(other.shift);
        let count = self.terms.len().max(other.terms.len());
        budget::charge(count as u64 / 4, shift, 64);
        let term = |band: &Self, place: usize| {
            band.terms
                .get(place)
                .filter(|term| !term.is_zero())
                .map(|term| term << (shift - band.shift))
        };
        let terms = (0..count).map(|place| match (term(self, place), term(other, place)) {
            (own, Some(other)) => own.unwrap_or_default() + other * factor,
            (own, None) => own.unwrap_or_default(),
        });
        Self {
            terms: terms.collect::<Vec<_>>(),
            shift,
            range: self.range.plus(&other.range.mapped(factor, &BigInt::ZERO)),
        }
    }

    fn times(&self, factor: &BigInt) -> Self {
        Self::constant(&BigInt::ZERO).plus(self, factor)
    }
}

struct Run<'a> {
    program: &'a Program,
    /// The range of each of the quantities that terms multiply.
    unknowns: Vec<InputRange>,
    /// Each floor so far: its argument, its shift, and its value.
    floors: Vec<(Band, u64, Band)>,
    /// Each step, right modulo the width of its word.
    values: Vec<Band>,
}

impl Run<'_> {
    /// The range of the terms from `start` on.
    fn sum_from(&self, band: &Band, start: usize) -> InputRange {
        let terms = band
            .terms
            .iter()
            .zip(&self.unknowns)
            .skip(start)
            .filter(|(weight, _)| !weight.is_zero());
        terms.fold(InputRange::zero(), |sum, (weight, range)| {
            sum.plus(&range.mapped(weight, &BigInt::ZERO))
        })
    }

    fn tightened(&self, band: Band) -> Band {
        let InputRange { first, last } = self.sum_from(&band, 0);
        let own = InputRange { first: -(-first >> band.shift), last: last >> band.shift };
        Band { range: band.range.intersection(&own).unwrap_or(own), ..band }
    }

    fn floor(&mut self, band: &Band, bits: u64) -> Band {
        let range = InputRange { first: &band.range.first >> bits, last: &band.range.last >> bits };
        let is_same = |(known, own, _): &&(Band, u64, Band)| {
            *own == bits && known.shift == band.shift && known.terms == band.terms
        };
        if range.first == range.last {
            return Band::constant(&range.first);
        } else if let Some((.., known)) = self.floors.iter().rfind(is_same) {
            return known.clone();
        }
        let mut terms = band.terms.clone();
        terms.resize(self.unknowns.len(), BigInt::ZERO);
        terms.push(BigInt::from(-1) << band.shift);
        self.unknowns.push(InputRange::of_bits(bits));
        let floor = Band { terms, shift: band.shift + bits, range };
        self.floors.push((band.clone(), bits, floor.clone()));
        floor
    }

    fn wrapped(&mut self, mut band: Band, word: Word) -> Band {
        if !word.holds_all(&band.range) {
            band = self.tightened(band);
        }
        if word.holds_all(&band.range) {
            return band;
        }
        let above_least = if word.is_signed() {
            band.plus(&Band::constant(&word.min()), &(-1).into())
        } else {
            band.clone()
        };
        let laps = self.floor(&above_least, word.bits());
        let wrapped = band.plus(&laps, &(BigInt::from(-1) << word.bits()));
        Band {
            range: wrapped.range.intersection(&word.range()).unwrap_or_else(|| word.range()),
            ..wrapped
        }
    }

    fn exact(&mut self, id: StepId) -> Band {
        self.wrapped(self.values[id].clone(), self.program.word(id))
    }

    fn step(&mut self, op: &Op, word: Word) -> Option<Band> {
        Some(match op {
            Op::Constant(value) => Band::constant(value),
            Op::Hint(..) => Band::constant(&BigInt::ZERO),
            Op::Cast(a) => self.congruent(*a, word),
            Op::ShiftLeft(a, bits) => self.congruent(*a, word).times(&(BigInt::from(1) << bits)),
            Op::ShiftRight(a, bits) => {
                let value = self.exact(*a);
                self.floor(&value, *bits)
            }
            Op::Binary(operator, a, b) => {
                let (a, b) = (self.congruent(*a, word), self.congruent(*b, word));
                match operator {
                    Arithmetic::Add => a.plus(&b, &1.into()),
                    Arithmetic::Subtract => a.plus(&b, &(-1).into()),
                    Arithmetic::Multiply => a.times(b.as_constant()?),
                }
            }
            Op::Below(a, bound) => {
                let range = self.exact(*a).range;
                (range.last < *bound || range.first >= *bound)
                    .then(|| Band::constant(&u8::from(range.last < *bound).into()))?
            }
            _ => return None,
        })
    }

    /// A step, right in all the bits that `word` has.
    fn congruent(&mut self, id: StepId, word: Word) -> Band {
        if self.program.word(id).bits() >= word.bits() {
            self.values[id].clone()
        } else {
            self.exact(id)
        }
    }
}

/// Bounds on the program's result less the line's value.
fn errors(program: &Program, line: &Line, range: &InputRange) -> Option<InputRange> {
    let input = Band { terms: vec![0.into(), 1.into()], shift: 0, range: range.clone() };
    let mut run = Run {
        program,
        unknowns: vec![InputRange::single(&1.into()), range.clone()],
        floors: Vec::new(),
        values: vec![input],
    };
    for step in &program.steps()[1..] {
        let value = run.step(&step.op, step.word).filter(|_| step.overflow == Overflow::Wrap)?;
        run.values.push(value);
    }
    let id = program.results()[0];
    let result = &run.values[id];
    let unit = BigInt::from(1) << run.values[id].shift;
    let gaps = extremes(&result.terms.get(1).cloned().unwrap_or_default(), &-&unit, line, range);
    let gaps = gaps.plus(&run.sum_from(result, 2)).plus(&InputRange::single(&result.terms[0]));
    let errors = InputRange { first: gaps.first.div_ceil(&unit), last: gaps.last.div_floor(&unit) };
    // The result is right modulo its word, so it is right if the word holds what it should be.
    let values = InputRange::spanning(line.at(&range.first), line.at(&range.last));
    let word = program.word(id);
    let fits = word.holds_all(&values.plus(&errors))
        || word.holds_all(&run.tightened(result.clone()).range);
    (fits && !errors.width().is_negative()).then_some(errors)
}

/// Whether bands show that the program is right.
pub fn holds_in_bands(program: &Program, reference: &Reference) -> bool {
    let bounds = program
        .steps()
        .iter()
        .filter_map(|step| if let Op::Below(_, bound) = &step.op { Some(bound) } else { None });
    let bound = bounds.min().unwrap_or(&reference.range.first);
    reference.lines.iter().all(|(range, line)| {
        let (under, over) = range.split_before(bound);
        under.iter().chain(&over).all(|part| {
            errors(program, line, part).is_some_and(|found| reference.tolerance.includes(&found))
        })
    })
}
