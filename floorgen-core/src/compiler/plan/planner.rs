//! Chooses the shape of one line.

use num_bigint::BigInt;

use super::forced::Demands;
use super::shape::{Method, Shape};
use super::staircase::{Correction, Staircase};
use super::writer::Writer;
use super::{candidates, cost};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::program::Program;
use crate::math::integer::number::last_passing;
use crate::support::error::{Error, Result};

/// A program that is yet to be proved, and what it does in words.
pub struct Plan {
    pub program: Program,
    /// The computation in one line, and its word, if it is one line.
    pub summary: Option<[String; 2]>,
}

/// The cheapest code for a function that is one line, whose input is called `name`.
pub fn plan_line(
    staircase: &Staircase,
    [input, output]: [Word; 2],
    demands: Demands,
    processor: Processor,
    name: &str,
) -> Result<Plan> {
    let planner = Planner { staircase, input, output, processor };
    let shapes = if demands == Demands::default() {
        planner.shapes()
    } else {
        demands.shapes(staircase, input)?
    };
    let shape = planner.cheapest(shapes)?;
    let mut writer = Writer(Program::new(&[input]));
    let result = writer.line(&shape, Program::INPUT, output);
    let summary = Some([shape.describe(name), shape.method.to_string()]);
    Ok(Plan { program: writer.0.returning(&[result]), summary })
}

pub(super) struct Planner<'a> {
    pub staircase: &'a Staircase,
    pub input: Word,
    pub output: Word,
    pub processor: Processor,
}

impl Planner<'_> {
    pub fn shapes(&self) -> Vec<Shape> {
        let [first, last] = self.staircase.end_values();
        if first == last {
            return Vec::from_iter(self.constant(first));
        }
        let lines = self.lines();
        let mut shapes: Vec<_> = lines.iter().flat_map(candidates::in_one_word).collect();
        for bits in self.processor.limb_bits {
            shapes.extend(lines.iter().filter_map(|line| candidates::in_limbs(line, *bits)));
        }
        shapes
    }

    fn lines(&self) -> Vec<Shape> {
        let reduced = self
            .staircase
            .without_low_bits()
            .filter(|reduced| reduced.dropped_bits < self.input.bits);
        let staircases = reduced.iter().chain([self.staircase]);
        staircases.flat_map(|staircase| candidates::lines(staircase, self.input)).collect()
    }

    fn constant(&self, value: BigInt) -> Option<Shape> {
        let flat =
            candidates::line(self.staircase, self.input, BigInt::ZERO, &BigInt::ZERO, value, 0)?;
        Some(Shape { method: Method::Multiply(self.output), correction: None, ..flat })
    }

    /// One comparison, if the line takes just one step.
    pub fn threshold(&self) -> Option<Shape> {
        let (range, [first, last]) = (&self.staircase.range, self.staircase.end_values());
        let amount =
            i8::try_from(&first - &last).ok().filter(|amount| amount.unsigned_abs() == 1)?;
        let stays = |n: &BigInt| Ok::<_, ()>(self.staircase.value(n) == first);
        let boundary = last_passing(&range.first, &range.last, stays).ok()? + 1u8;
        Some(Shape { correction: Some(Correction { boundary, amount }), ..self.constant(last)? })
    }

    /// Of equals, the first listed.
    pub fn cheapest(&self, shapes: Vec<Shape>) -> Result<Shape> {
        let fitted = |shape: Shape| {
            if self.processor.has_vectors { shape } else { shape.in_full_registers() }
        };
        let priced =
            |shape| Some((cost::cost(&shape, self.processor, self.input, self.output)?, shape));
        let best = shapes.into_iter().map(fitted).filter_map(priced).min_by_key(|(cost, _)| *cost);
        Ok(best.ok_or_else(|| Error::internal("no shape computes the formula"))?.1)
    }
}
