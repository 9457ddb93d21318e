//! `floorgen solve` and `floorgen widest`.

use floorgen_core::codegen::{Function, Language, Solution, tolerance, widest_range_within};
use floorgen_core::region::{Multiplier, Region};
use floorgen_core::{Formula, InputRange, IntType, Result};
use serde_json::{Value, json};

use crate::arguments::{Code, LongMultiply, Solve, Widest, integer};
use crate::report::{range_json, table};
use crate::{Answer, Failure, Outcome, plot, unmet};

impl Solve {
    fn function(&self) -> Function {
        let mut function = Function::new(&self.name, &self.formula, &self.range);
        function = self.input.into_iter().fold(function, Function::input);
        function = self.word.into_iter().fold(function, Function::word);
        function = self.shift.into_iter().fold(function, Function::shift);
        function = self.within.iter().fold(function, Function::within);
        function = self.table_bytes.into_iter().fold(function, Function::table_bytes);
        function = self.table.iter().fold(function, Function::table);
        function = self.target.iter().fold(function, Function::target);
        function = self.addend.iter().fold(function, |function, _| function.no_addend());
        function = self.output.iter().fold(function, |function, output| match output.parse() {
            Ok(each) => function.output(each),
            Err(_) => function.returns(output),
        });
        match (self.long_multiply, &self.target) {
            (Some(LongMultiply::Auto), _) | (None, Some(_)) => function,
            (given, _) => function.long_multiply(given != Some(LongMultiply::False)),
        }
    }
}

pub fn solve(arguments: &Solve, warnings: &mut Vec<String>) -> Outcome {
    let function = arguments.function();
    let is_c = matches!(arguments.format, Code::C | Code::CHeader);
    let language = if is_c { Language::C } else { Language::Rust };
    warnings.extend(function.warnings_in(language));
    let solution = function.solve().map_err(unmet)?;
    warnings.extend(solution.warnings_in(language));
    let is_allowed =
        |within: &String| tolerance(within).is_ok_and(|errors| errors.first() != errors.last());
    if arguments.within.as_ref().is_some_and(is_allowed) && error_text(&solution).is_none() {
        warnings.push("`--within` buys nothing here, so the code is exact".to_owned());
    }
    let answer = match arguments.format {
        Code::Text => Answer::yes(text(&solution)?),
        Code::Rust => Answer::yes(solution.rust()),
        Code::C => Answer::yes(solution.c()?),
        Code::CHeader => Answer::yes(solution.c_header()?),
        Code::Smt2 => Answer::yes(solution.smt2()?),
        Code::Json => Answer::json(&solution_json(&solution)?),
        Code::Svg if solution.inputs().count() > 1 => {
            let message = "a plot shows a function of one input; fix the others with `let`, as in `let a = 128;`";
            return Err(Failure::bad_input(message.to_owned()));
        }
        Code::Svg => {
            let allowed = tolerance(arguments.within.as_deref().unwrap_or("0"))?;
            Answer::yes(plot(&solution, solution.program(), &arguments.formula, &allowed)?)
        }
    };
    Ok(Answer { solution: Some(solution), ..answer })
}

pub fn widest(arguments: &Widest) -> Outcome {
    let formula: Formula = arguments.formula.parse()?;
    let word = arguments.word;
    let from = integer("--from", &arguments.from)?;
    let Some(range) =
        widest_range_within(&formula, word, from.clone(), &tolerance(&arguments.within)?)?
    else {
        let text = format!(
            "The result at {from} does not fit {word}; use a wider word, or start elsewhere.\n"
        );
        return Ok(
            Answer::in_format(arguments.format, text, &json!({ "range": null })).only_if(false)
        );
    };
    let function = Function::new("floor_linear", &arguments.formula, range.to_string());
    let solution = function.input(word).word(word).within(&arguments.within).solve()?;
    let text =
        format!("The widest range from {from} in {word} is {range}.\n\n{}", text(&solution)?);
    Ok(Answer::in_format(arguments.format, text, &solution_json(&solution)?))
}

fn smallest(solution: &Solution) -> Result<Option<Multiplier>> {
    if !solution.is_line() {
        return Ok(None);
    }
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

/// The bounds on the error, unless the code is exact.
fn error_text(solution: &Solution) -> Option<String> {
    let errors = solution.error_range();
    (errors.first() != errors.last()).then(|| errors.to_string())
}

fn text(solution: &Solution) -> Result<String> {
    let error = error_text(solution);
    let mut rows = vec![("code", solution.summary())];
    rows.extend(error.clone().map(|error| ("error", error)));
    rows.extend(
        (solution.table_bytes() > 0)
            .then(|| ("tables", format!("{} bytes", solution.table_bytes()))),
    );
    if solution.is_line() {
        let (holds, of_what) =
            if error.is_some() { ("within it on", " (for exact code)") } else { ("right on", "") };
        rows.extend([
            (holds, solution.valid_range().to_string()),
            ("critical inputs", critical_inputs(solution).join(", ")),
            ("smallest shift", smallest_text(smallest(solution)?.as_ref()) + of_what),
        ]);
    }
    Ok(format!("{}\n{}", solution.rust(), table(&rows)))
}

/// What `--format json` prints.
///
/// # Errors
/// If a value of the formula is undecided.
pub fn solution_json(solution: &Solution) -> Result<Value> {
    let input = |(name, ty, range): (&str, IntType, &InputRange)| json!({ "name": name, "type": ty.to_string(), "range": range_json(range) });
    Ok(json!({
        "smallest": smallest_json(smallest(solution)?.as_ref()),
        "code": solution.rust(),
        "summary": solution.summary(),
        "input": solution.input().to_string(),
        "output": solution.returns(),
        "range": range_json(solution.range()),
        "valid_range": range_json(solution.valid_range()),
        "critical_inputs": critical_inputs(solution),
        "error_range": range_json(solution.error_range()),
        "table_bytes": solution.table_bytes().to_string(),
        "inputs": solution.inputs().map(input).collect::<Vec<_>>(),
    }))
}
