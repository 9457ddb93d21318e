//! How wrong a program is: the range of its error, and the number of inputs at which it fails.
//!
//! Both come from branch and bound. A part of the range is settled if the program is a line there, if
//! it is short enough to run, or if intervals around the program and the formula already decide it. Any
//! other part is split. The intervals matter for code that wraps around: `(n * 838861u) >> 23` is a new
//! line every 5,120 inputs, but it never passes 511, so it is wrong wherever `floor(n / 10)` does.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_integer::Integer;

use super::deviation::Deviation;
use super::reference::Reference;
use super::symbolic::{Behaviour, Stuck, behaviour};
use crate::compiler::machine::program::{Op, Program, Step};
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::range::{InputRange, combinations, corners, halves};
use crate::support::budget;
use crate::support::error::Result;

/// The most parts that are looked at. It covers every 16-bit type, whatever the code.
const MAX_PARTS: usize = 1 << 13;

/// A part with no more inputs than this is run input by input.
const SHORT: u8 = 64;

/// The longest blocks whose failures are counted for each remainder in turn.
const MAX_BLOCK: u32 = 1 << 10;

/// A program of one input beside a formula.
pub struct Survey<'a> {
    program: &'a Program,
    formula: &'a Formula,
    range: &'a InputRange,
    /// It gives values faster than the formula, where there is one.
    reference: Option<Reference>,
}

/// The inputs that have one place in their block, numbered by their blocks.
struct Progression {
    formula: Formula,
    blocks: InputRange,
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program, formula: &'a Formula, range: &'a InputRange) -> Self {
        Self { program, formula, range, reference: Reference::of(formula, range).ok() }
    }

    /// The least and the greatest of the program's value, with wrap-around, less the formula's.
    /// `None` if the program is too irregular to tell.
    pub fn errors(&self) -> Result<Option<InputRange>> {
        let wrapping = self.program.wrapping();
        let error_at =
            |n: &BigInt| Ok(InputRange::single(&(wrapping.run(n).result - self.exact(n)?)));
        let mut known = error_at(&self.range.first)?;
        let is_complete = self.settle(&wrapping, |part, behaviour| {
            known = known.hull(&error_at(&part.first)?).hull(&error_at(&part.last)?);
            match behaviour {
                Ok(Behaviour::Line(code)) => {
                    known = known.hull(&Deviation { code, formula: self.formula }.range(part)?);
                }
                // The formula is monotone, so a block has its extremes at its ends.
                Ok(Behaviour::Blocks { inner, outer: code }) => {
                    for place in [BigInt::ZERO, &inner.denominator - 1u8] {
                        if let Some(Progression { formula, blocks }) =
                            self.along(inner, &place, part)
                        {
                            known =
                                known.hull(&Deviation { code, formula: &formula }.range(&blocks)?);
                        }
                    }
                }
                _ if known.includes(&self.error_bounds(part)?) => {}
                _ if part.width() < SHORT.into() => {
                    for n in inputs(part) {
                        known = known.hull(&error_at(&n)?);
                    }
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(is_complete.then_some(known))
    }

    /// The number of inputs at which the program panics or is outside `tolerance`. `None` if it is
    /// too irregular to tell.
    pub fn failures(&self, tolerance: &InputRange) -> Result<Option<BigInt>> {
        let mut count = BigInt::ZERO;
        let is_complete = self.settle(self.program, |part, behaviour| {
            match behaviour {
                Ok(Behaviour::Line(code)) => {
                    count +=
                        Deviation { code, formula: self.formula }.count_outside(tolerance, part)?;
                }
                Ok(Behaviour::Blocks { inner, outer: code })
                    if inner.denominator <= MAX_BLOCK.into() =>
                {
                    let places = InputRange::spanning(BigInt::ZERO, &inner.denominator - 1u8);
                    for Progression { formula, blocks } in
                        inputs(&places).filter_map(|place| self.along(inner, &place, part))
                    {
                        count += Deviation { code, formula: &formula }
                            .count_outside(tolerance, &blocks)?;
                    }
                }
                _ if matches!(behaviour, Err(Stuck::Panics))
                    || self.error_bounds(part)?.intersection(tolerance).is_none() =>
                {
                    count += part.width() + 1u8;
                }
                _ if part.width() < SHORT.into() => {
                    for n in inputs(part) {
                        let trace = self.program.run(&n);
                        let is_near = tolerance.contains(&(trace.result - self.exact(&n)?));
                        count += u8::from(trace.panic.is_some() || !is_near);
                    }
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(is_complete.then_some(count))
    }

    /// Splits the range until `settles` has accepted every part, and says whether it came to that.
    /// Long parts go first, so that the extremes are known early and cut off the most.
    fn settle(
        &self,
        program: &Program,
        mut settles: impl FnMut(&InputRange, &Result<Behaviour, Stuck>) -> Result<bool>,
    ) -> Result<bool> {
        let mut parts = VecDeque::from([self.range.clone()]);
        for _ in 0..MAX_PARTS {
            budget::check()?;
            let Some(part) = parts.pop_front() else { return Ok(true) };
            let behaviour = behaviour(program, 1, &part);
            if settles(&part, &behaviour)? {
                continue;
            }
            let (start, rest) = match &behaviour {
                Err(Stuck::CutBefore(n)) if *n > &part.first + SHORT => part.split_before(n),
                _ => (None, Some(part)),
            };
            parts.extend(start);
            for rest in rest.into_iter().map(|rest| [rest]) {
                let halves = halves(&rest);
                parts.extend(if halves.is_empty() { rest.into() } else { halves.concat() });
            }
        }
        Ok(parts.is_empty())
    }

    fn exact(&self, n: &BigInt) -> Result<BigInt> {
        let mut lines = self.reference.iter().flat_map(|reference| &reference.lines);
        let line = lines.find(|(range, _)| range.contains(n));
        line.map_or_else(|| self.formula.value(n.clone()), |(_, line)| Ok(line.at(n)))
    }

    fn along(&self, inner: &Line, place: &BigInt, part: &InputRange) -> Option<Progression> {
        let (size, start) = (&inner.denominator, place - &inner.offset);
        let blocks = InputRange::between(
            Integer::div_ceil(&(&part.first - &start), size),
            (&part.last - &start).div_floor(size),
        )?;
        Some(Progression { formula: self.formula.along(size, &start), blocks })
    }

    /// A range that holds every error on `part`.
    fn error_bounds(&self, part: &InputRange) -> Result<InputRange> {
        let exact = InputRange::spanning(self.exact(&part.first)?, self.exact(&part.last)?);
        Ok(enclosure(self.program, part).plus(&exact.mirrored()))
    }
}

fn inputs(range: &InputRange) -> impl Iterator<Item = BigInt> {
    combinations(std::slice::from_ref(range)).flatten()
}

/// A range that holds the program's result, by interval arithmetic.
fn enclosure(program: &Program, input: &InputRange) -> InputRange {
    let mut ranges = vec![input.clone()];
    for Step { op, word, .. } in &program.steps()[1..] {
        let operands: Vec<_> = op.operands().collect();
        let exact = match op {
            Op::Select(_, a, b) => Some(ranges[*a].hull(&ranges[*b])),
            Op::Constant(value) => Some(InputRange::single(value)),
            // These are monotone in each operand, so their extremes are at corners.
            Op::Cast(_)
            | Op::Binary(..)
            | Op::ShiftLeft(..)
            | Op::ShiftRight(..)
            | Op::Divide(..)
            | Op::DivideEuclid(..)
            | Op::Min(..)
            | Op::Max(..) => {
                let ends: Vec<_> = operands.iter().map(|id| ranges[*id].clone()).collect();
                let is_square = operands.len() == 2 && operands[0] == operands[1];
                corners(&ends)
                    .map(|corner| {
                        let of = |id| &corner[usize::from(id != operands[0])];
                        InputRange::single(&op.apply(*word, of))
                    })
                    .reduce(|a, b| a.hull(&b))
                    .filter(|_| !is_square)
            }
            _ => None,
        };
        ranges.push(exact.filter(|exact| word.holds_all(exact)).unwrap_or_else(|| word.range()));
    }
    ranges.swap_remove(program.results()[0].0)
}
