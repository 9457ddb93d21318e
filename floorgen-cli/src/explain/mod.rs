//! `floorgen explain`.

mod factors;
mod guesses;
mod search;

use floorgen_core::frontend::machine::{Program, Word};
use floorgen_core::frontend::{Audit, one_range};
use floorgen_core::{BigInt, Formula, InputRange};
use num_traits::Signed;
use serde_json::{Value, json};

use crate::arguments::Explain;
use crate::check::{In32Bits, failure_json};
use crate::report::{ends, range_json, run_text, table};
use crate::snippet::{Setting, Snippet};
use crate::{Answer, Outcome};
use search::{Explanation, NearMiss, Search};

pub fn explain(arguments: &Explain) -> Outcome {
    let (range, input) = arguments.range.as_deref().map(one_range).transpose()?.unzip();
    let setting = Setting {
        range: range.as_ref(),
        input: input.flatten(),
        target: arguments.target.as_deref(),
    };
    let snippet = as_meant(Snippet::read(&arguments.code, setting)?, setting.range);
    let input = name_in_formulas(&snippet.input);
    let Explanation { exact, nearly } =
        Search { program: &snippet.program, input, range: setting.range }.explanation()?;

    let mut rows = nearly.as_ref().map(near_miss_rows).unwrap_or_default();
    let mut in_32_bits = None;
    if let Some(found) = &exact {
        let (formula, exactly) = (found.formula.parse()?, InputRange::new(0, 0)?);
        let audit = Audit { program: &snippet.program, formula: &formula, tolerance: &exactly };
        rows.push(("formula", found.formula.clone()));
        rows.push(("right on", run_text(audit, &found.valid_range)));
        in_32_bits = In32Bits::of(&arguments.code, setting, audit);
        rows.extend(in_32_bits.iter().map(In32Bits::row));
    }
    let text = if rows.is_empty() {
        let (place, advice) = match &range {
            Some(range) => (
                format!("on all of {range}"),
                "It may be wrong for some of those inputs: try it without the range. If you have a formula in mind, `floorgen check --code` tells how near it is.",
            ),
            None => (
                "around 0".to_owned(),
                "If you know its inputs, give their range. If you have a formula in mind, use `floorgen check --code`.",
            ),
        };
        format!("No simple formula was found that this code computes {place}. {advice}\n")
    } else {
        rows.extend(
            (input != snippet.input).then(|| ("input", format!("{input} is `{}`", snippet.input))),
        );
        rows.extend(snippet.result.iter().map(|place| ("result", format!("`{place}`"))));
        rows.push(("read as", snippet.reading.clone()));
        table(&rows)
    };
    let object = json!({
        "formula": exact.as_ref().map(|found| &found.formula),
        "valid_range": exact.as_ref().map(|found| ends(&found.valid_range)),
        "valid_range_in_32_bits": in_32_bits.and_then(|found| found.valid_range).as_ref().map(ends),
        "nearly": nearly.as_ref().map(near_miss_json),
        "input": input,
        "input_type": Some(snippet.program.word(Program::INPUT)).filter(|word| *word != Word::UNBOUNDED).map(|word| word.to_string()),
        "result": snippet.result,
        "read_as": snippet.reading,
    });
    Ok(Answer::in_format(arguments.format, text, &object).only_if(exact.is_some()))
}

/// The code with a signed result, if that makes it mirror itself at a negative input.
fn as_meant(snippet: Snippet, range: Option<&InputRange>) -> Snippet {
    let least = snippet.program.word(Program::INPUT).min();
    let probe = range.map_or(least, |range| range.first().clone()).max(i16::MIN.into());
    let mirrors = |signed: &Snippet| {
        let [below, above] = [probe.clone(), -&probe - 1u8].map(|n| signed.program.run(&n).result);
        probe.is_negative() && (&below + &above).abs() <= above.abs() / 2u8 + BigInt::from(2)
    };
    snippet.with_signed_result().filter(mirrors).unwrap_or(snippet)
}

/// The input's name, unless a formula would take that for something else.
fn name_in_formulas(name: &str) -> &str {
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let formula = format!("floor({name} / 3) + 0 * {name}").parse::<Formula>();
    if is_word
        && formula
            .is_ok_and(|formula| formula.slope().as_fraction().is_some_and(Signed::is_positive))
    {
        name
    } else {
        "n"
    }
}

fn near_miss_rows(miss: &NearMiss) -> Vec<(&'static str, String)> {
    let mut rows = vec![("nearly", miss.formula.clone())];
    rows.extend(miss.valid_range.iter().map(|valid| ("right only on", valid.to_string())));
    rows.push(("first failure", miss.first_failure.to_string()));
    rows.extend(
        miss.error_range.iter().map(|errors| ("error", format!("{errors} on {}", miss.range))),
    );
    rows
}

fn near_miss_json(miss: &NearMiss) -> Value {
    json!({
        "formula": miss.formula,
        "error_range": miss.error_range.as_ref().map(range_json),
        "first_failure": failure_json(&miss.first_failure),
        "range": range_json(&miss.range),
        "valid_range": miss.valid_range.as_ref().map(ends),
    })
}
