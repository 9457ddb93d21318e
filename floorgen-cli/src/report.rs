//! The forms that several commands print.

use floorgen_core::frontend::Audit;
use floorgen_core::frontend::machine::Program;
use floorgen_core::proof::ValidRange;
use floorgen_core::{BigInt, InputRange};

/// A line for each label, with the values in a column.
pub fn table(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.len() + 3).max().unwrap_or(0);
    let line = |(label, value): &(&str, String)| format!("{:width$}{value}\n", format!("{label}:"));
    rows.iter().map(line).collect()
}

/// A run on which code is right, with a word of warning if only the proof ends there.
pub fn run_text(audit: Audit, valid: &ValidRange) -> String {
    let input = audit.program.word(Program::INPUT);
    let beyond = [valid.from.as_ref().map(|from| from - 1u8), valid.to.as_ref().map(|to| to + 1u8)];
    let is_right = |n: BigInt| input.holds(&n) && matches!(audit.failure_at(&n), Ok(None));
    let goes_on = beyond.into_iter().flatten().any(is_right);
    format!("{valid}{}", if goes_on { " and perhaps further; the proof stops there" } else { "" })
}

/// The two ends of a range.
pub fn range_json(range: &InputRange) -> [String; 2] {
    [range.first(), range.last()].map(BigInt::to_string)
}

/// The two ends of a run, each null if there is none.
pub fn ends(valid: &ValidRange) -> [Option<String>; 2] {
    [&valid.from, &valid.to].map(|end| end.as_ref().map(BigInt::to_string))
}
