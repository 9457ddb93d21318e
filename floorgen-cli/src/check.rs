//! `floorgen check`.

use floorgen_core::codegen::tolerance;
use floorgen_core::frontend::machine::{Op, Word};
use floorgen_core::frontend::{Audit, Findings, one_line, one_range};
use floorgen_core::proof::{self, Constants, Failure, ValidRange};
use floorgen_core::region::Region;
use floorgen_core::{BigInt, Formula, InputRange, IntType, Result};
use num_traits::Signed;
use serde_json::{Value, json};

use crate::arguments::{Check, integer};
use crate::readings::{Reading, other_reading};
use crate::report::{ends, range_json, run_text, table};
use crate::snippet::{Setting, Snippet};
use crate::solve::smallest_text;
use crate::{Answer, Outcome};

/// Longer code is not repeated in the verdict.
const MAX_QUOTED: usize = 80;

/// Where code that names no type is right, if its input is a 32-bit integer of C.
pub struct In32Bits {
    ty: IntType,
    pub valid_range: Option<ValidRange>,
}

impl In32Bits {
    /// `None` if the program, which was read from `code`, has no unbounded values.
    pub fn of(code: &str, setting: Setting, audit: Audit) -> Option<Self> {
        let start = setting.range.map_or(BigInt::ZERO, |range| {
            BigInt::ZERO.clamp(range.first().clone(), range.last().clone())
        });
        let is_signed = setting.range.is_some_and(|range| range.first().is_negative());
        let ty = if is_signed { IntType::I32 } else { IntType::U32 };
        let valid_range = || {
            let start = InputRange::new(start.clone(), start).ok()?;
            let typed =
                Snippet::read(code, Setting { input: Some(ty), range: Some(&start), ..setting })
                    .ok()?;
            let audit = Audit { program: &typed.program, ..audit };
            audit.failure_at(start.first()).ok()?.is_none().then(|| audit.widest_run(&start))
        };
        let grows = |op: &Op| matches!(op, Op::Binary(..) | Op::ShiftLeft(..));
        let is_unbounded = audit
            .program
            .steps()
            .iter()
            .any(|step| step.word == Word::UNBOUNDED && grows(&step.op));
        is_unbounded.then(|| Self { ty, valid_range: valid_range() })
    }

    pub fn row(&self) -> (&'static str, String) {
        let verdict = self
            .valid_range
            .as_ref()
            .map_or("it needs a wider type".to_owned(), |valid| format!("right on {valid}"));
        (
            "in 32 bits",
            format!(
                "{verdict}, if the input is {} {}",
                if self.ty == IntType::I32 { "an" } else { "a" },
                self.ty
            ),
        )
    }
}

/// What was judged, and what came of it.
struct Judged {
    subject: String,
    findings: Findings,
    /// The valid range, in words.
    widest: Option<String>,
    read_as: Option<String>,
    /// The place that was judged, if that is not the code's last value.
    result: Option<String>,
    in_32_bits: Option<In32Bits>,
    right_as: Option<Reading>,
}

fn judge_code(
    code: &str,
    setting: Setting,
    formula: &Formula,
    range: &InputRange,
    tolerance: &InputRange,
) -> Result<Judged> {
    let snippet = Snippet::read(code, setting)?;
    let is_ever_negative = formula.value(range.first().clone())?.is_negative()
        || formula.value(range.last().clone())?.is_negative();
    let snippet = snippet.with_signed_result().filter(|_| is_ever_negative).unwrap_or(snippet);
    let audit = Audit { program: &snippet.program, formula, tolerance };
    let findings = audit.findings(range)?;
    let subject = match &snippet.result {
        Some(place) => format!("`{place}`"),
        None if code.trim().len() > MAX_QUOTED || code.trim().contains('\n') => {
            "The code".to_owned()
        }
        None => code.trim().to_owned(),
    };
    let in_32_bits = findings.valid_range.as_ref().and_then(|_| In32Bits::of(code, setting, audit));
    let widest = findings.valid_range.as_ref().map(|valid| run_text(audit, valid));
    Ok(Judged {
        subject,
        findings,
        widest,
        read_as: Some(snippet.reading),
        result: snippet.result,
        in_32_bits,
        right_as: None,
    })
}

pub fn check(arguments: &Check) -> Outcome {
    let (range, input) = one_range(&arguments.range)?;
    let (formula, tolerance) = (one_line(&arguments.formula)?, tolerance(&arguments.within)?);
    let judged = if let Some(code) = &arguments.code {
        let setting = Setting { range: Some(&range), input, target: arguments.target.as_deref() };
        judge_code(code, setting, &formula, &range, &tolerance)?
    } else {
        let multiplier =
            integer("--multiplier", arguments.multiplier.as_deref().unwrap_or_default())?;
        let addend = integer("--addend", &arguments.addend)?;
        let mut constants =
            Constants::new(multiplier, addend, arguments.shift.unwrap_or(0)).within(tolerance);
        constants.word = arguments.word;
        let report = proof::check(&formula, &range, &constants)?;
        let is_wrong_value =
            report.first_failure.as_ref().is_some_and(|failure| failure.overflow.is_none());
        let right_as =
            is_wrong_value.then(|| other_reading(&formula, &range, input, &constants)).flatten();
        Judged {
            subject: constants.to_string(),
            widest: report.valid_range.as_ref().map(ValidRange::to_string),
            findings: report.into(),
            read_as: None,
            result: None,
            in_32_bits: None,
            right_as,
        }
    };
    let holds = judged.findings.first_failure.is_none();
    Ok(Answer::in_format(arguments.format, judged.text(&formula, &range)?, &judged.object())
        .only_if(holds))
}

impl Judged {
    fn text(&self, formula: &Formula, range: &InputRange) -> Result<String> {
        let Findings {
            first_failure,
            later_overflow,
            failures,
            error_range,
            fails_only_at_ties,
            ..
        } = &self.findings;
        let mut rows = Vec::new();
        if let Some(failure) = first_failure {
            rows.push(("first failure", failure.to_string()));
            rows.extend(later_overflow.iter().map(|failure| ("further on", failure.to_string())));
            let ties = if *fails_only_at_ties {
                ", all of them ties that are rounded the other way"
            } else {
                ""
            };
            let inputs = range.last() - range.first() + 1;
            rows.extend(
                failures.iter().map(|count| ("failures", format!("{count} of {inputs}{ties}"))),
            );
        }
        rows.extend(self.widest.iter().map(|widest| ("widest range", widest.clone())));
        rows.extend(self.in_32_bits.iter().map(In32Bits::row));
        let unknown = || "not found, since the code is too irregular on so long a range".to_owned();
        rows.push(("error", error_range.as_ref().map_or_else(unknown, InputRange::to_string)));
        if first_failure.is_some() {
            let smallest = Region::new(formula, std::slice::from_ref(range))?.smallest();
            rows.push(("smallest shift", smallest_text(smallest.as_ref())));
        }
        rows.extend(self.read_as.iter().map(|reading| ("read as", reading.clone())));
        let verdict = if first_failure.is_some() { "wrong" } else { "right" };
        let right_as = self.right_as.as_ref().map(|Reading { differences, code }| {
            format!(
                "\nThe constants are right with {}:\n    {code}\n",
                differences.join(", and with ")
            )
        });
        Ok(format!(
            "{} is {verdict} on {range}.\n{}{}",
            self.subject,
            table(&rows),
            right_as.unwrap_or_default()
        ))
    }

    fn object(&self) -> Value {
        let findings = &self.findings;
        let mut object = json!({
            "holds": findings.first_failure.is_none(),
            "first_failure": findings.first_failure.as_ref().map(failure_json),
            "failures": findings.failures.as_ref().map(BigInt::to_string),
            "error_range": findings.error_range.as_ref().map(range_json),
            "only_ties": findings.fails_only_at_ties,
            "valid_range": findings.valid_range.as_ref().map(ends),
        });
        let optional = [
            ("right_as", self.right_as.as_ref().map(|reading| json!(reading.code))),
            ("read_as", self.read_as.as_ref().map(|reading| json!(reading))),
            ("result", self.result.as_ref().map(|place| json!(place))),
            ("later_overflow", findings.later_overflow.as_ref().map(failure_json)),
            (
                "valid_range_in_32_bits",
                self.in_32_bits.as_ref().map(|found| json!(found.valid_range.as_ref().map(ends))),
            ),
        ];
        for (key, value) in optional {
            if let Some(value) = value {
                object[key] = value;
            }
        }
        object
    }
}

pub fn failure_json(failure: &Failure) -> Value {
    json!({
        "n": failure.n.to_string(),
        "expected": failure.expected.to_string(),
        "got": failure.got.to_string(),
        "overflow": failure.overflow,
    })
}
