//! `floorgen check`.

use floorgen_core::codegen::tolerance;
use floorgen_core::proof::{self, Constants};
use floorgen_core::region::Region;
use floorgen_core::{BigInt, Formula, InputRange};
use serde_json::json;

use crate::arguments::{Check, integer};
use crate::solve::smallest_text;
use crate::{Answer, Outcome};

pub fn check(arguments: &Check) -> Outcome {
    let formula: Formula = arguments.formula.parse()?;
    let range: InputRange = arguments.range.parse()?;
    let multiplier = integer("--multiplier", &arguments.multiplier)?;
    let addend = integer("--addend", &arguments.addend)?;
    let mut constants =
        Constants::new(multiplier, addend, arguments.shift).within(tolerance(&arguments.within)?);
    constants.word = arguments.word;
    let report = proof::check(&formula, &range, &constants)?;

    let error = &report.error_range;
    let ties = if report.fails_only_at_ties {
        ", all of them ties that are rounded the other way"
    } else {
        ""
    };
    let text = match (&report.first_failure, &report.valid_range) {
        (Some(failure), _) => format!(
            "{constants} is wrong on {range}.\n\
             first failure:   {failure}\n\
             failures:        {} of {}{ties}\n\
             error:           {error}\n\
             smallest shift:  {}\n",
            report.failures,
            range.last() - range.first() + 1,
            smallest_text(Region::new(&formula, std::slice::from_ref(&range))?.smallest().as_ref()),
        ),
        (None, valid) => {
            let widest = valid.iter().map(|valid| format!("widest range:  {valid}\n"));
            format!(
                "{constants} is right on {range}.\n{}error:         {error}\n",
                widest.collect::<String>()
            )
        }
    };
    let end = |end: &Option<BigInt>| end.as_ref().map(BigInt::to_string);
    let object = json!({
        "holds": report.holds(),
        "first_failure": report.first_failure.as_ref().map(|failure| json!({
            "n": failure.n.to_string(),
            "expected": failure.expected.to_string(),
            "got": failure.got.to_string(),
            "overflow": failure.overflow,
        })),
        "failures": report.failures.to_string(),
        "error_range": [error.first().to_string(), error.last().to_string()],
        "only_ties": report.fails_only_at_ties,
        "valid_range": report.valid_range.as_ref().map(|valid| [end(&valid.from), end(&valid.to)]),
    });
    Ok(Answer::in_format(arguments.format, text, &object).only_if(report.holds()))
}
