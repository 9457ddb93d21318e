//! `floorgen check`.

use std::fmt::Write;

use floorgen_core::BigInt;
use floorgen_core::codegen::tolerance;
use floorgen_core::frontend::{Reading, Snippet, line_on_range, other_reading};
use floorgen_core::proof::{self, Constants, Failure, Report, ValidRange};
use floorgen_core::region::Region;
use serde_json::{Value, json};

use crate::arguments::{Check, integer};
use crate::solve::smallest_text;
use crate::{Answer, Outcome};

pub fn check(arguments: &Check) -> Outcome {
    let (formula, range) = line_on_range(&arguments.formula, &arguments.range)?;
    let tolerance = tolerance(&arguments.within)?;
    let mut reading = None;
    let (subject, report) = if let Some(code) = &arguments.code {
        let report = code.parse::<Snippet>()?.check(&formula, &range, &tolerance)?;
        (code.split_whitespace().collect::<Vec<_>>().join(" "), report)
    } else {
        let multiplier =
            integer("--multiplier", arguments.multiplier.as_deref().unwrap_or_default())?;
        let addend = integer("--addend", &arguments.addend)?;
        let mut constants =
            Constants::new(multiplier, addend, arguments.shift.unwrap_or(0)).within(tolerance);
        constants.word = arguments.word;
        let report = proof::check(&formula, &range, &constants)?;
        if report.first_failure.as_ref().is_some_and(|failure| failure.overflow.is_none()) {
            reading = other_reading(&formula, &range, &constants);
        }
        (constants.to_string(), report)
    };

    let error = &report.error_range;
    let mut text = if let Some(failure) = &report.first_failure {
        let ties = if report.fails_only_at_ties {
            ", all of them ties that are rounded the other way"
        } else {
            ""
        };
        format!(
            "{subject} is wrong on {range}.\n\
             first failure:   {}\n\
             failures:        {} of {}{ties}\n\
             error:           {error}\n\
             smallest shift:  {}\n",
            describe(failure, arguments),
            report.failures,
            range.last() - range.first() + 1,
            smallest_text(Region::new(&formula, std::slice::from_ref(&range))?.smallest().as_ref()),
        )
    } else {
        let widest = report.valid_range.iter().map(|valid| format!("widest range:  {valid}\n"));
        format!(
            "{subject} is right on {range}.\n{}error:         {error}\n",
            widest.collect::<String>()
        )
    };
    if let Some(Reading { differences, code }) = &reading {
        let _ = writeln!(
            text,
            "\nThe constants are right with {}:\n    {code}",
            differences.join(", and with ")
        );
    }
    Ok(Answer::in_format(arguments.format, text, &object(&report, reading.as_ref()))
        .only_if(report.holds()))
}

/// What code gives after an overflow depends on its language, so for pasted code that is left out.
fn describe(failure: &Failure, arguments: &Check) -> String {
    match (&failure.overflow, &arguments.code) {
        (Some(overflow), Some(_)) => format!("overflow at the input {}: {overflow}", failure.n),
        _ => failure.to_string(),
    }
}

/// The two ends of a run, each null if there is none.
pub fn ends(valid: &ValidRange) -> [Option<String>; 2] {
    [&valid.from, &valid.to].map(|end| end.as_ref().map(BigInt::to_string))
}

fn object(report: &Report, reading: Option<&Reading>) -> Value {
    let mut object = json!({
    "holds": report.holds(),
    "first_failure": report.first_failure.as_ref().map(|failure| json!({
        "n": failure.n.to_string(),
        "expected": failure.expected.to_string(),
        "got": failure.got.to_string(),
        "overflow": failure.overflow,
    })),
    "failures": report.failures.to_string(),
    "error_range": [report.error_range.first().to_string(), report.error_range.last().to_string()],
    "only_ties": report.fails_only_at_ties,
    "valid_range": report.valid_range.as_ref().map(ends),
    });
    if let Some(reading) = reading {
        object["right_as"] = json!(reading.code);
    }
    object
}
