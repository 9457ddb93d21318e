//! Prints proved programs as Rust or C, and functions with named constants as calls to the
//! `const fn` solver.

pub mod c;
pub mod identifier;
pub mod rust;
mod variables;

use crate::compiler::machine::int_type::Word;
use crate::compiler::verify::Proved;
use crate::math::integer::range::InputRange;
use num_bigint::BigInt;

/// A proved function for one width of `usize`: all that a printer needs besides names.
#[derive(Clone)]
pub struct Version {
    pub ranges: Vec<InputRange>,
    pub outputs: Vec<Word>,
    /// In an `Option`, a result may be wider than its output, and is then tested.
    pub code: Proved,
    /// The code for processors with no long multiply, if `cfg` chooses and it differs.
    pub short: Option<Proved>,
    /// Inputs for rustc to run, each with the exact results.
    pub checks: Vec<(Vec<BigInt>, Vec<BigInt>)>,
    /// Bounds on the code's result less the exact one.
    pub tolerance: InputRange,
}

/// The ends of `range` that a value of `word` can be beyond, each with whether it is the last.
fn ends_to_test(range: &InputRange, word: Word) -> Vec<(&BigInt, bool)> {
    let first = (range.first > word.min()).then_some((&range.first, false));
    first.into_iter().chain((range.last < word.max()).then_some((&range.last, true))).collect()
}

/// Each line with `prefix` before it.
pub fn prefixed(prefix: &str, lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("{prefix}{line}").trim_end().to_owned() + "\n")
        .collect::<Vec<_>>()
        .concat()
}
