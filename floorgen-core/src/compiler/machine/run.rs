//! Runs a program on one input.

use num_bigint::BigInt;

use super::program::{Op, Overflow, Program, Step, StepId};

/// What a program does with one input.
#[derive(Debug)]
pub struct Trace {
    /// The first result, without overflow checks.
    pub result: BigInt,
    /// All of them.
    pub results: Vec<BigInt>,
    /// The first step that would panic with them, and the value that does not fit.
    pub panic: Option<(StepId, BigInt)>,
    /// The first step that wraps around, and the value that does not fit.
    pub wrap: Option<(StepId, BigInt)>,
}

impl Program {
    /// Runs a program of one input.
    #[must_use]
    pub fn run(&self, input: &BigInt) -> Trace {
        self.run_on(std::slice::from_ref(input))
    }

    /// Runs the program.
    #[must_use]
    pub fn run_on(&self, inputs: &[BigInt]) -> Trace {
        let mut values: Vec<BigInt> = Vec::with_capacity(self.steps().len());
        let mut panic = None;
        let mut wrap = None;
        for (id, Step { op, word, overflow, .. }) in self.entries() {
            let exact = if *op == Op::Input {
                inputs[id].clone()
            } else {
                op.apply(*word, |id| &values[id])
            };
            values.push(match overflow {
                _ if word.holds(&exact) => exact,
                Overflow::Saturate => exact.clamp(word.min(), word.max()),
                Overflow::PanicIf(taken) if values[*taken] == BigInt::ZERO => word.wrap(&exact),
                _ => {
                    let wrapped = word.wrap(&exact);
                    if *overflow == Overflow::Wrap { &mut wrap } else { &mut panic }
                        .get_or_insert((id, exact));
                    wrapped
                }
            });
        }
        let results: Vec<_> = self.results().iter().map(|id| values[*id].clone()).collect();
        Trace { result: results[0].clone(), results, panic, wrap }
    }

    /// The results if every type were unbounded.
    pub(crate) fn run_unbounded(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        let mut values = inputs[..self.inputs().len()].to_vec();
        for step in &self.steps()[values.len()..] {
            values.push(step.op.apply(step.word, |id| &values[id]));
        }
        self.results().iter().map(|id| values[*id].clone()).collect()
    }
}
