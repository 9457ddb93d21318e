//! How far beyond a range a program stays right, where its input may have no bound.
//!
//! The search doubles its digits until it meets a failure or the end of the input's type. An unbounded
//! input has no such end. But every threshold and every period of a program is made of its constants
//! and its shifts, so past twice their bits nothing new can happen: a program that is one line there
//! stays that line. Then the question is one about two lines, which `constants` answers.

use num_bigint::BigInt;

use super::constants::{ValidRange, last_right};
use super::judge::{MAX_SINGLE_RUNS, Search, search};
use super::reference::{Reference, first_outside};
use super::survey::Survey;
use super::symbolic::{Behaviour, behaviour};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::Program;
use crate::math::formula::Formula;
use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::budget;

/// The widest run around `right` on which the program is proved right, as it is there. A side on
/// which that cannot be decided ends where the proof does.
#[must_use]
pub fn widest_run(
    program: &Program,
    formula: &Formula,
    right: &InputRange,
    tolerance: &InputRange,
) -> ValidRange {
    let input = program.word(Program::INPUT);
    let reach = |program: &Program, formula: &Formula, start: BigInt, end: BigInt| {
        let end = (input != Word::UNBOUNDED).then_some(end);
        budget::attempt(|| last_proved(program, formula, tolerance, start, end))
    };
    let from = reach(&program.mirrored(), &formula.mirrored(), -&right.first, -input.min());
    ValidRange {
        from: from.map(|n| -n),
        to: reach(program, formula, right.last.clone(), input.max()),
    }
}

fn last_proved(
    program: &Program,
    formula: &Formula,
    tolerance: &InputRange,
    mut right: BigInt,
    end: Option<BigInt>,
) -> Option<BigInt> {
    let is_unbounded = end.is_none();
    let far = || power_of_two((2 * program.bits_of_constants() + 2).max(right.bits() + 1));
    let horizon = end.unwrap_or_else(far);
    while right < horizon {
        let last = power_of_two(2 * right.bits() + 8).min(horizon.clone());
        let part = InputRange { first: &right + 1u8, last };
        match first_unproved(program, formula, &part, tolerance) {
            Search::Holds => right = part.last,
            Search::Fails(n) | Search::GivesUp(n) => return Some(n - 1u8),
        }
    }
    let beyond = InputRange { last: &horizon * 2u8, first: horizon };
    match is_unbounded.then(|| behaviour(program, 1, &beyond)) {
        Some(Ok(Behaviour::Line(line))) => {
            last_right(formula, &line, tolerance, &right).unwrap_or(Some(right))
        }
        _ => Some(right),
    }
}

/// Also for `round_ties_even`, whose ties may go up and down in turn so that no few lines give it.
pub fn first_unproved(
    program: &Program,
    formula: &Formula,
    range: &InputRange,
    tolerance: &InputRange,
) -> Search {
    if let Ok(reference) = Reference::of(formula, range) {
        return search(program, 1, &reference.allowing(tolerance), MAX_SINGLE_RUNS);
    }
    let failures = |part: &InputRange| {
        let count = Survey::new(program, formula, part).failures(tolerance);
        count.ok().flatten().map(|count| InputRange::single(&count)).ok_or(())
    };
    match first_outside(&InputRange::zero(), range, failures) {
        Ok(first) => first.map_or(Search::Holds, Search::Fails),
        Err(()) => Search::GivesUp(range.first.clone()),
    }
}
