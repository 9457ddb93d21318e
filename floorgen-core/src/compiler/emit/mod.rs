//! Prints proved programs as Rust or C, and functions with named constants as calls to the
//! `const fn` solver.

pub mod c;
pub mod identifier;
pub mod rust;
pub mod smt;
mod variables;
pub mod wrap;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Op, Program, StepId};
use crate::compiler::semantics::TestPoint;
use crate::compiler::verify::Proved;
use crate::math::integer::range::InputRange;
use num_bigint::BigInt;

/// A proved function for one width of `usize`: all that a printer needs besides names.
#[derive(Clone)]
pub struct Version {
    pub ranges: Vec<InputRange>,
    pub outputs: Vec<Word>,
    pub code: Proved,
    /// The code for processors with no long multiply, if `cfg` chooses and it differs.
    pub short: Option<Proved>,
    /// Inputs for rustc to run, each with the exact results.
    pub checks: Vec<TestPoint>,
    /// Bounds on the code's result less the exact one.
    pub tolerance: InputRange,
}

/// An end of a range, as a test sees it.
#[derive(Clone, Copy)]
enum End<'a> {
    First(&'a BigInt),
    Last(&'a BigInt),
}

impl<'a> End<'a> {
    fn value(self) -> &'a BigInt {
        let (Self::First(value) | Self::Last(value)) = self;
        value
    }

    /// The operator that holds for a value beyond this end.
    fn outside(self) -> &'static str {
        if matches!(self, Self::First(_)) { "<" } else { ">" }
    }

    /// The operator that holds for any other.
    fn inside(self) -> &'static str {
        if matches!(self, Self::First(_)) { ">=" } else { "<=" }
    }
}

/// The ends of `range` that a value of `word` can be beyond.
fn ends_to_test(range: &InputRange, word: Word) -> Vec<End<'_>> {
    let first = (range.first > word.min()).then_some(End::First(&range.first));
    first.into_iter().chain((range.last < word.max()).then_some(End::Last(&range.last))).collect()
}

/// The tests, after a program's `count` results, that say that one does not fit. Those that never hold are left out.
fn misfits(program: &Program, count: usize) -> Vec<StepId> {
    let mut tests = program.results().split_off(count);
    if !tests.is_empty() {
        let known = program.known_ranges();
        tests.retain(|id| known[*id].range != InputRange::zero());
    }
    tests
}

/// The right side of a comparison.
enum Side {
    Step(StepId),
    Bound(BigInt),
}

/// A step that compares, or its opposite, as two sides and the sign between them. Any constant is on the right.
fn comparison(program: &Program, id: StepId, holds: bool) -> Option<(StepId, &'static str, Side)> {
    let (left, signs, right) = match *program.op(id) {
        Op::Below(a, ref bound) if *bound == 1.into() && !program.word(a).is_signed() => {
            (a, ["!=", "=="], Side::Bound(BigInt::ZERO))
        }
        Op::Below(a, ref bound) => (a, [">=", "<"], Side::Bound(bound.clone())),
        Op::Less(a, b) if program.constant(a).is_some() => (b, ["<=", ">"], Side::Step(a)),
        Op::Less(a, b) => (a, [">=", "<"], Side::Step(b)),
        Op::Equal(a, b) if program.constant(a).is_some() => (b, ["!=", "=="], Side::Step(a)),
        Op::Equal(a, b) => (a, ["!=", "=="], Side::Step(b)),
        _ => return None,
    };
    Some((left, signs[usize::from(holds)], right))
}

/// The entries of a table, in indented lines of a readable length.
fn table_lines(entries: impl Iterator<Item = String>) -> Vec<String> {
    const WIDTH: usize = 88;
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        match lines.last_mut().filter(|line| line.len() + entry.len() + 2 <= WIDTH) {
            Some(line) => line.extend([" ", &entry, ","]),
            None => lines.push(format!("    {entry},")),
        }
    }
    lines
}

/// Each line with `prefix` before it.
pub fn prefixed(prefix: &str, lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("{prefix}{line}").trim_end().to_owned() + "\n")
        .collect::<Vec<_>>()
        .concat()
}
