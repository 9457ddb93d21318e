//! Judges a program, with its widths and wrap-around, against a formula.

use num_bigint::BigInt;

use super::reference::Reference;
use super::symbolic::{Behaviour, Stuck, behaviour};
use crate::compiler::machine::program::Program;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::order;

/// The most times that a range is cut in the search for stretches that have one description.
const MAX_CUTS: usize = 300;

/// The most inputs that are then run one by one. It covers every 16-bit type.
pub const MAX_SINGLE_RUNS: u32 = 1 << 16;

/// For a range that is only informative, the runs times the square of the program's length.
const MAX_WIDENING_STEPS: u32 = 1 << 21;

/// The most cuts that planned code needs: at a sign, and at a saturation.
const FEW_CUTS: usize = 8;

/// Whether the program is one line, and the right one, on each of a few stretches.
pub fn holds_in_few_stretches(program: &Program, reference: &Reference) -> bool {
    matches!(by_stretches(program, 1, reference, FEW_CUTS), Search::Holds)
}

/// The outcome of a search from left to right.
pub enum Search {
    Holds,
    Fails(BigInt),
    /// Every input before this one is right.
    GivesUp(BigInt),
}

/// The least input of `range` at which the program panics or differs from the formula.
///
/// # Errors
/// If that cannot be decided.
pub fn first_failure(
    program: &Program,
    formula: &Formula,
    range: &InputRange,
    tolerance: &InputRange,
) -> Result<Option<BigInt>> {
    match search(program, 1, &Reference::of(formula, range)?.allowing(tolerance), MAX_SINGLE_RUNS) {
        Search::Holds => Ok(None),
        Search::Fails(n) => Ok(Some(n)),
        Search::GivesUp(n) => Err(Error::new(
            ErrorKind::Undecided,
            format!(
                "cannot decide this code: it does not reduce to the floor of one line, and the \
                 range is too long to run input by input; it is right on {}..={}, so prove a \
                 shorter range, or simplify the code",
                range.first,
                n - 1u8
            ),
        )),
    }
}

/// The widest run of inputs around `right` on which the program is proved right, as it is there.
/// A side on which the formula is undecided, or costs too much, is not widened.
pub fn valid_run(
    program: &Program,
    formula: &Formula,
    right: &InputRange,
    tolerance: &InputRange,
) -> InputRange {
    let input = program.word(Program::INPUT);
    let runs = MAX_WIDENING_STEPS / u32::try_from(program.steps().len().pow(2)).unwrap_or(u32::MAX);
    let reach = |formula: &Formula, direction, range: InputRange| {
        budget::attempt(|| match Reference::of(formula, &range) {
            Ok(reference) => match search(program, direction, &reference.allowing(tolerance), runs)
            {
                Search::Holds => range.last,
                Search::Fails(n) | Search::GivesUp(n) => (n - 1u8).max(range.first),
            },
            Err(_) => range.first,
        })
    };
    let last = reach(formula, 1, InputRange { first: right.last.clone(), last: input.max() });
    let leftwards = InputRange { first: -&right.first, last: -input.min() };
    InputRange { first: -reach(&formula.mirrored(), -1, leftwards), last }
}

pub fn search(program: &Program, direction: i8, reference: &Reference, runs: u32) -> Search {
    match by_stretches(program, direction, reference, MAX_CUTS) {
        Search::GivesUp(n) => one_by_one(program, direction, reference, n, runs),
        decided => decided,
    }
}

/// Goes from left to right through the stretches on which the program has one description.
fn by_stretches(program: &Program, direction: i8, reference: &Reference, cuts: usize) -> Search {
    let mut stretch = reference.range.clone();
    for _ in 0..cuts {
        let failure = match behaviour(program, direction, &stretch) {
            Ok(Behaviour::Line(line)) => reference.first_difference(&line, &stretch),
            Ok(Behaviour::Blocks { inner, outer }) => {
                reference.within(&stretch).find_map(|(range, line)| {
                    first_in_blocks(reference, line, [&inner, &outer], &range)
                })
            }
            Err(Stuck::CutBefore(n)) => {
                stretch.last = n - 1u8;
                continue;
            }
            Err(Stuck::Panics) => Some(stretch.first.clone()),
            Err(Stuck::Opaque) => break,
        };
        if let Some(n) = failure {
            return Search::Fails(n);
        }
        let Some(rest) = reference.range.split_before(&(stretch.last + 1u8)).1 else {
            return Search::Holds;
        };
        stretch = rest;
    }
    Search::GivesUp(stretch.first)
}

fn one_by_one(
    program: &Program,
    direction: i8,
    reference: &Reference,
    mut n: BigInt,
    runs: u32,
) -> Search {
    for _ in 0..runs {
        let trace = program.run(&(&n * direction));
        if trace.panic.is_some() || !reference.is_met(&n, &trace.result) {
            return Search::Fails(n);
        } else if n == reference.range.last {
            return Search::Holds;
        }
        n += 1u8;
    }
    Search::GivesUp(n)
}

/// The first difference between `line` and `outer(inner(n))`. The line is monotone, so it is right
/// on a block if it is right at both ends, and the ends of the blocks are evenly spaced.
fn first_in_blocks(
    reference: &Reference,
    line: &Line,
    [inner, outer]: [&Line; 2],
    range: &InputRange,
) -> Option<BigInt> {
    let size = &inner.denominator;
    let start = -&inner.offset;
    let mut suspects = vec![inner.at(&range.first), inner.at(&range.last)];
    if let Some(full_blocks) = InputRange::between(&suspects[0] + 1u8, &suspects[1] - 1u8) {
        for end in [start.clone(), &start + size - 1u8] {
            suspects.extend(reference.first_apart(outer, &line.along(size, &end), &full_blocks));
        }
    }
    order::sort(&mut suspects);
    suspects.iter().find_map(|block| {
        let first = block * size + &start;
        let inputs = InputRange { last: &first + size - 1u8, first }.intersection(range)?;
        reference.first_apart(&Line::dyadic(0.into(), outer.at(block), 0), line, &inputs)
    })
}
