//! What the page asks of floorgen. Each answer comes from running the command, so the two cannot disagree.
//!
//! Requests and answers are JSON. `page/protocol.ts` gives their fields.

use floorgen_cli::{Response, respond};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

/// The fields of a request that are options of `floorgen solve`.
const OPTIONS: [&str; 5] = ["target", "output", "within", "table", "name"];

fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or_default().trim()
}

/// The words of a command. The operands follow `--`, so that none is taken for an option.
fn command(name: &str, options: &[String], format: &str, operands: &[&str]) -> Vec<String> {
    let start = ["floorgen".to_owned(), name.to_owned(), format!("--format={format}")];
    let operands = std::iter::once(&"--").chain(operands).map(|word| (*word).to_owned());
    start.into_iter().chain(options.iter().cloned()).chain(operands).collect()
}

/// A command as a shell takes it.
fn for_a_shell(words: &[String]) -> String {
    let quoted = |word: &String| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "_-.=".contains(c));
        if is_plain { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// A formula as a macro takes it. C's limits and its `~` are known only in text.
fn in_rust(formula: &str) -> String {
    let mut formula = formula.replace('~', "!");
    for bits in [8, 16, 32, 64] {
        for end in ["MIN", "MAX"] {
            formula = formula.replace(&format!("UINT{bits}_{end}"), &format!("u{bits}::{end}"));
            formula = formula.replace(&format!("INT{bits}_{end}"), &format!("i{bits}::{end}"));
        }
    }
    formula
}

/// The function under `#[exact]` that makes the same code at compile time.
fn attribute(request: &Value, facts: &Value) -> String {
    let mut arguments = Vec::new();
    let mut parameters = Vec::new();
    for input in facts["inputs"].as_array().into_iter().flatten() {
        let name = text(input, "name");
        let [first, last] = [0, 1].map(|end| input["range"][end].as_str().unwrap_or_default());
        parameters.push(format!("{name}: {}", text(input, "type")));
        arguments.extend((input["type"] != "bool").then(|| format!("{name} in {first}..={last}")));
    }
    for option in ["within", "table"].into_iter().filter(|option| !text(request, option).is_empty())
    {
        arguments.push(format!("{option} = {}", text(request, option)));
    }
    let name =
        Some(text(request, "name")).filter(|name| !name.is_empty()).unwrap_or("floor_linear");
    format!(
        "#[floorgen::exact({})]\npub const fn {name}({}) -> {} {{\n    {}\n}}\n",
        arguments.join(", "),
        parameters.join(", "),
        text(facts, "output"),
        in_rust(text(request, "formula")).replace('\n', "\n    ")
    )
}

/// The constants of a line, and the picture of its region if it has one.
fn line(formula: &str, facts: &Value) -> Value {
    if facts["critical_inputs"].as_array().is_none_or(Vec::is_empty) {
        return Value::Null;
    }
    let [first, last] = [0, 1].map(|end| facts["range"][end].as_str().unwrap_or_default());
    let region = respond(command("region", &[], "svg", &[formula, &format!("{first}..={last}")]));
    json!({
        "summary": facts["summary"],
        "validRange": facts["valid_range"],
        "smallest": facts["smallest"],
        "picture": (region.status == 0).then_some(region.output),
    })
}

/// Answers a `SolveRequest` with a `SolveAnswer`.
#[wasm_bindgen]
#[must_use]
pub fn solve(request: &str) -> String {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let given = OPTIONS.iter().filter(|option| !text(&request, option).is_empty());
    let options: Vec<_> =
        given.map(|option| format!("--{option}={}", text(&request, option))).collect();
    let operands = [text(&request, "formula"), text(&request, "range")];
    let words = command("solve", &options, text(&request, "language"), &operands);
    let Response { status, output, messages } = respond(&words);
    let solution = (status == 0).then(|| {
        let facts = respond(command("solve", &options, "json", &operands)).output;
        let facts: Value = serde_json::from_str(&facts).unwrap_or_default();
        json!({
            "code": output,
            "attribute": attribute(&request, &facts),
            "command": for_a_shell(&words),
            "line": line(operands[0], &facts),
        })
    });
    json!({ "messages": messages, "solution": solution }).to_string()
}

/// Answers an `ExplainRequest` with an `ExplainAnswer`.
#[wasm_bindgen]
#[must_use]
pub fn explain(request: &str) -> String {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let operands = [text(&request, "code"), text(&request, "inputs")];
    let given = if operands[1].is_empty() { &operands[..1] } else { &operands };
    let Response { output, messages, .. } = respond(command("explain", &[], "json", given));
    let explanation: Value = serde_json::from_str(&output).unwrap_or_default();
    json!({ "messages": messages, "explanation": explanation }).to_string()
}
