//! Picks the result of pasted code from the values that it stores and returns.

use floorgen_core::BigInt;
use floorgen_core::frontend::machine::{Arithmetic, Op, Program, StepId, Word};
use num_traits::Signed;

use super::operators::Stored;
use super::trend;

/// A value that the code stores or returns, and so may be its result.
pub struct Outcome {
    pub stored: Stored,
    /// Where it is stored.
    pub place: Option<String>,
    /// The calls that are under way where it is declared or returned, if it does not outlive them all.
    pub call: Option<usize>,
    /// Whether its type is written, and not only what C's conversions come to.
    pub has_stated_type: bool,
}

impl Outcome {
    pub fn id(&self) -> StepId {
        self.stored.value.id
    }

    fn is_returned(&self) -> bool {
        self.place.is_none() && self.call > Some(0)
    }
}

/// The last value that depends on the input, and whether it is the last of all. A remainder such as
/// `r = x - q * 10` gives way to its quotient, and a status to a value that is stored for the caller.
pub fn result<'a>(program: &Program, outcomes: &'a [Outcome]) -> Option<(&'a Outcome, bool)> {
    let varies = |outcome: &&Outcome| program.constant(outcome.id()).is_none();
    let has_output = outcomes.iter().filter(varies).any(|outcome| outcome.call.is_none());
    let is_status =
        |outcome: &Outcome| has_output && outcome.is_returned() && is_choice(program, outcome.id());
    let last = outcomes.iter().filter(varies).rfind(|outcome| !is_status(outcome))?;
    let trends = trend::of_steps(program, &1.into(), false);
    let is_quotient = |outcome: &&Outcome| {
        let (id, rest) = (outcome.id(), trends[last.id()].slope.abs());
        let weight = weight(program, id, last.id());
        // Taking its multiple away leaves next to nothing of the slope. A function that returns the
        // remainder and drops the quotient is no division.
        outcome.place.is_some()
            && (outcome.call.is_none() || !last.is_returned())
            && weight <= (-2).into()
            && rest * BigInt::from(16) < (&trends[id].slope * weight).abs()
    };
    let quotient = outcomes.iter().filter(varies).rfind(is_quotient);
    let is_last = outcomes.last().is_some_and(|outcome| outcome.id() == last.id());
    Some(quotient.map_or((last, is_last), |quotient| (quotient, false)))
}

/// Whether a step is a condition, or only chooses between constants.
fn is_choice(program: &Program, step: StepId) -> bool {
    let mut found: Vec<bool> = Vec::new();
    for step in &program.steps()[..=step.0] {
        found.push(match step.op {
            Op::Constant(_) => true,
            Op::Cast(a) => found[a],
            Op::Select(_, a, b) => found[a] && found[b],
            _ => step.word == Word::BOOL,
        });
    }
    found[step]
}

/// How many times `part` goes into `whole` through sums and multiples alone.
fn weight(program: &Program, part: StepId, whole: StepId) -> BigInt {
    let mut weights: Vec<BigInt> = Vec::new();
    for (id, step) in program.entries().take(whole.0 + 1) {
        let times = |a: StepId, b: StepId| program.constant(b).unwrap_or_default() * &weights[a];
        weights.push(match step.op {
            _ if id == part => 1.into(),
            Op::Cast(a) => weights[a].clone(),
            Op::Binary(Arithmetic::Add, a, b) => &weights[a] + &weights[b],
            Op::Binary(Arithmetic::Subtract, a, b) => &weights[a] - &weights[b],
            Op::Binary(Arithmetic::Multiply, a, b) => times(a, b) + times(b, a),
            Op::ShiftLeft(a, bits) => &weights[a] << bits,
            _ => BigInt::ZERO,
        });
    }
    weights.swap_remove(whole.0)
}
