//! `floorgen solve` and `floorgen widest`.

use floorgen_core::codegen::{Function, Solution, widest_range};
use floorgen_core::region::{Multiplier, Region};
use floorgen_core::{Formula, InputRange, Result};
use serde_json::{Value, json};

use crate::arguments::{Code, LongMultiply, Solve, Widest, integer};
use crate::{Answer, Outcome, unmet};

pub fn solve(arguments: &Solve) -> Outcome {
    let mut function = Function::new(&arguments.name, &arguments.formula, &arguments.range);
    function = arguments.input.into_iter().fold(function, Function::input);
    function = arguments.output.into_iter().fold(function, Function::output);
    function = arguments.word.into_iter().fold(function, Function::word);
    function = arguments.shift.into_iter().fold(function, Function::shift);
    if arguments.addend.is_some() {
        function = function.no_addend();
    }
    if arguments.long_multiply != LongMultiply::Auto {
        function = function.long_multiply(arguments.long_multiply == LongMultiply::True);
    }
    let solution = function.solve().map_err(unmet)?;
    Ok(match arguments.format {
        Code::Text => Answer::yes(text(&solution)?),
        Code::Rust => Answer::yes(solution.rust()),
        Code::C => Answer::yes(solution.c()?),
        Code::Json => Answer::json(&object(&solution)?),
    })
}

pub fn widest(arguments: &Widest) -> Outcome {
    let (formula, word): (Formula, _) = (arguments.formula.parse()?, arguments.word);
    let from = integer("--from", &arguments.from)?;
    let Some(range) = widest_range(&formula, word, from.clone())? else {
        let text = format!(
            "The result at {from} does not fit {word}; use a wider word, or start elsewhere.\n"
        );
        return Ok(
            Answer::in_format(arguments.format, text, &json!({ "range": null })).only_if(false)
        );
    };
    let function = Function::new("floor_linear", &arguments.formula, range.to_string());
    let solution = function.input(word).word(word).solve()?;
    let text =
        format!("The widest range from {from} in {word} is {range}.\n\n{}", text(&solution)?);
    Ok(Answer::in_format(arguments.format, text, &object(&solution)?))
}

fn smallest(solution: &Solution) -> Result<Option<Multiplier>> {
    Ok(Region::new(solution.formula(), std::slice::from_ref(solution.range()))?.smallest())
}

pub fn smallest_text(found: Option<&Multiplier>) -> String {
    let Some(Multiplier { shift, multiplier, addend_min, addend_max, .. }) = found else {
        return "none: no one multiply-add-shift gives this formula".to_owned();
    };
    let addend = if addend_min == addend_max {
        addend_min.to_string()
    } else {
        format!("{addend_min}..={addend_max}")
    };
    format!("{shift}, with multiplier {multiplier} and addend {addend}")
}

pub fn smallest_json(found: Option<&Multiplier>) -> Value {
    found.map_or(Value::Null, |found| {
        json!({
            "shift": found.shift.to_string(),
            "multiplier": found.multiplier.to_string(),
            "addend_min": found.addend_min.to_string(),
            "addend_max": found.addend_max.to_string(),
        })
    })
}

fn critical_inputs(solution: &Solution) -> Vec<String> {
    solution.critical_inputs().iter().map(ToString::to_string).collect()
}

fn text(solution: &Solution) -> Result<String> {
    Ok(format!(
        "{}\n\
         code:             {}\n\
         right on:         {}\n\
         critical inputs:  {}\n\
         smallest shift:   {}\n",
        solution.rust(),
        solution.summary(),
        solution.valid_range(),
        critical_inputs(solution).join(", "),
        smallest_text(smallest(solution)?.as_ref()),
    ))
}

fn object(solution: &Solution) -> Result<Value> {
    let ends = |range: &InputRange| [range.first().to_string(), range.last().to_string()];
    Ok(json!({
        "smallest": smallest_json(smallest(solution)?.as_ref()),
        "code": solution.rust(),
        "summary": solution.summary(),
        "input": solution.input().to_string(),
        "output": solution.output().to_string(),
        "range": ends(solution.range()),
        "valid_range": ends(solution.valid_range()),
        "critical_inputs": critical_inputs(solution),
    }))
}
