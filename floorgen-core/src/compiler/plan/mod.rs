//! The cheapest machine program for a formula, as plain data.
//!
//! `staircase` reduces the formula to a gate, `candidates` lists the shapes that pass it, `cost`
//! weighs them for a machine, and `lower` spells out the winner.

mod candidates;
mod cost;
mod forced;
mod lower;
mod shape;
mod staircase;

use num_bigint::BigInt;

pub use forced::Demands;
pub use shape::Shape;
pub use staircase::Staircase;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::Program;
use crate::math::formula::Formula;
use crate::support::error::{Error, Result};

/// The kinds of processor that code is planned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// It gives the high half of a product cheaply, and may have vector units.
    LongMultiply,
    /// The same, in a language with no 128-bit type.
    No128Bits,
    /// It gives only the low 32 bits of a product, like the Cortex-M0.
    ShortMultiply,
}

/// The shapes of one function, ready to be weighed for any machine.
pub struct Planner {
    input: Word,
    output: Word,
    /// Lines that may yet be done in limbs.
    lines: Vec<Shape>,
    shapes: Vec<Shape>,
}

impl Planner {
    pub fn new(
        formula: &Formula,
        staircase: &Staircase,
        demands: Demands,
        input: Word,
        output: Word,
    ) -> Result<Self> {
        let mut planner = Self { input, output, lines: Vec::new(), shapes: Vec::new() };
        let first = staircase.value(&staircase.range.first);
        if demands != Demands::default() {
            match demands.shapes(staircase, input) {
                Ok(shapes) => planner.shapes = shapes,
                Err(error) => return Err(demands.with_advice(error, formula, &staircase.range)?),
            }
        } else if first == staircase.value(&staircase.range.last) {
            let flat = candidates::line(staircase, input, BigInt::ZERO, &BigInt::ZERO, first, 0);
            planner
                .shapes
                .extend(flat.map(|flat| Shape { method: shape::Method::Multiply(output), ..flat }));
        } else {
            let reduced =
                staircase.without_low_bits().filter(|reduced| reduced.dropped_bits < input.bits);
            planner.lines = reduced
                .iter()
                .chain([staircase])
                .flat_map(|staircase| candidates::lines(staircase, input))
                .collect();
            planner.shapes = planner.lines.iter().flat_map(candidates::in_one_word).collect();
        }
        Ok(planner)
    }

    fn all(&self, machine: Machine) -> Vec<Shape> {
        let limb_sizes: &[u64] = match machine {
            Machine::LongMultiply => &[32, 64],
            Machine::No128Bits => &[32],
            Machine::ShortMultiply => &[16, 64],
        };
        let in_limbs = |bits: &u64| {
            self.lines
                .iter()
                .filter_map(|line| candidates::in_limbs(line, *bits))
                .collect::<Vec<_>>()
        };
        let shapes = self.shapes.iter().cloned().chain(limb_sizes.iter().flat_map(in_limbs));
        shapes
            .map(
                |shape| {
                    if machine == Machine::ShortMultiply {
                        shape.in_full_registers()
                    } else {
                        shape
                    }
                },
            )
            .collect()
    }

    /// The cheapest shape for `machine`, and its program. Of equals, the first listed.
    pub fn best(&self, machine: Machine) -> Result<(Shape, Program)> {
        let priced = self.all(machine).into_iter().filter_map(|shape| {
            Some((cost::cost(&shape, machine, self.input, self.output)?, shape))
        });
        let (_, shape) = priced
            .min_by_key(|(cost, _)| *cost)
            .ok_or_else(|| Error::internal("no shape computes the formula"))?;
        let program = lower::lower(&shape, self.input, self.output);
        Ok((shape, program))
    }
}
