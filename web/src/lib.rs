//! What the page asks of floorgen. Each answer comes from running the command, so the two cannot disagree.
//!
//! Requests and answers are JSON. `page/protocol.ts` gives their fields.

mod attribute;
mod problem;

use floorgen_cli::{Response, plot, respond, solution_json};
use floorgen_core::codegen::{Language, Solution, tolerance};
use floorgen_core::frontend::Fix;
use floorgen_core::frontend::machine::{Arithmetic, Op, Program};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use problem::{in_own_words, of_explainer, of_solver};

/// The fields of a request that are options of `floorgen solve`.
const OPTIONS: [&str; 6] = ["target", "output", "within", "table", "table_bytes", "name"];

fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or_default().trim()
}

/// The words of a command. The operands follow `--`, so that none is taken for an option.
fn command(name: &str, options: &[(&str, &str)], operands: &[&str]) -> Vec<String> {
    let given = options.iter().filter(|(_, value)| !value.is_empty());
    let flags = given.map(|(option, value)| format!("--{}={value}", option.replace('_', "-")));
    let operands = std::iter::once(&"--").chain(operands).map(|word| (*word).to_owned());
    ["floorgen", name].map(str::to_owned).into_iter().chain(flags).chain(operands).collect()
}

fn solve_command(request: &Value) -> Vec<String> {
    let options = OPTIONS.map(|option| (option, text(request, option)));
    let options = [&[("format", text(request, "language"))], &options[..]].concat();
    command("solve", &options, &[text(request, "formula"), text(request, "range")])
}

/// A command as a shell takes it.
fn for_a_shell(words: &[String]) -> String {
    let quoted = |word: &String| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "_-.=".contains(c));
        if is_plain { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// The program that is printed in the language of the request.
fn program(request: &Value, solution: &Solution) -> Program {
    let is_c = text(request, "language").starts_with('c');
    solution.program_in(if is_c { Language::C } else { Language::Rust })
}

fn price(program: &Program) -> Value {
    let is_shift =
        |id| program.constant(id).is_some_and(|factor| factor.magnitude().count_ones() == 1);
    let products = program.steps().iter().filter(|step| {
        matches!(step.op, Op::Binary(Arithmetic::Multiply, a, b) if !is_shift(a) && !is_shift(b))
    });
    json!({
        "multiplications": products.clone().count(),
        "widestProduct": products.map(|step| step.word.bits()).max().unwrap_or(0),
        "widestWord": program.widest_word(),
        "tableBytes": program.table_bytes(),
    })
}

/// The constants of a line, and the picture of its region if it has one.
fn line(formula: &str, solution: &Solution) -> Option<Value> {
    let facts = solution_json(solution).ok().filter(|_| solution.is_line())?;
    let range = solution.range().to_string();
    let region = respond(command("region", &[("format", "svg")], &[formula, &range]));
    Some(json!({
        "summary": facts["summary"],
        "validRange": facts["valid_range"],
        "smallest": facts["smallest"],
        "picture": (region.status == 0).then_some(region.output),
    }))
}

fn warnings(response: &Response) -> Vec<String> {
    response.warnings.iter().map(|warning| in_own_words(warning)).collect()
}

/// Answers a `SolveRequest` with a `SolveAnswer`.
#[wasm_bindgen]
#[must_use]
pub fn solve(request: &str) -> String {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let (words, formula) = (solve_command(&request), text(&request, "formula"));
    let response = respond(&words);
    let solution = response.solution.as_ref().map(|solution| {
        let program = program(&request, solution);
        let allowed = tolerance(text(&request, "within")).or_else(|_| tolerance("0")).ok();
        let allowed = allowed.filter(|_| solution.inputs().count() == 1);
        let errors = solution.error_range();
        json!({
            "code": response.output,
            "attribute": attribute::attribute(&request, solution),
            "command": for_a_shell(&words),
            "price": price(&program),
            "errorRange": [errors.first().to_string(), errors.last().to_string()],
            "plot": allowed.and_then(|allowed| plot(solution, &program, formula, &allowed).ok()),
            "line": line(formula, solution),
        })
    });
    let problem = solution.is_none().then(|| of_solver(&request, &response));
    json!({ "warnings": warnings(&response), "problem": problem, "solution": solution }).to_string()
}

/// Answers a `SolveRequest` with an `ExactAnswer`: the price of the same function with no error.
#[wasm_bindgen]
#[must_use]
pub fn exact(request: &str) -> String {
    let mut request: Value = serde_json::from_str(request).unwrap_or_default();
    let attempt = |request: &mut Value, changes: &[(&str, &str)]| {
        for (field, value) in changes {
            if let Some(old) = request.get_mut(field) {
                *old = json!(value);
            }
        }
        respond(solve_command(request))
    };
    let mut response = attempt(&mut request, &[("within", ""), ("table_bytes", "")]);
    if let Some([Fix::Set("table", name)]) =
        response.error.as_ref().map(floorgen_core::Error::fixes)
    {
        response = attempt(&mut request, &[("table", name)]);
    }
    let cause = response.error.as_ref().and_then(|error| error.message().split("; ").next());
    json!({
        "price": response.solution.as_ref().map(|solution| price(&program(&request, solution))),
        "obstacle": cause.map(in_own_words),
    })
    .to_string()
}

/// Answers an `ExplainRequest` with an `ExplainAnswer`.
#[wasm_bindgen]
#[must_use]
pub fn explain(request: &str) -> String {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let operands = [text(&request, "code"), text(&request, "inputs")];
    let given = if operands[1].is_empty() { &operands[..1] } else { &operands };
    let options = [("format", "json"), ("target", text(&request, "code_target"))];
    let response = respond(command("explain", &options, given));
    let explanation: Value = serde_json::from_str(&response.output).unwrap_or_default();
    let problem = explanation.is_null().then(|| of_explainer(&request, &response));
    json!({ "warnings": warnings(&response), "problem": problem, "explanation": explanation })
        .to_string()
}
