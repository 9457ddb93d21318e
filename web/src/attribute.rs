//! The function under `#[exact]` that makes the same code at compile time.

use floorgen_core::IntType;
use floorgen_core::codegen::Solution;
use floorgen_core::frontend::{Token, TokenKind, is_reserved_in_rust, lex};
use serde_json::Value;

use crate::text;

/// The words of Rust that the formula language has too.
const SHARED_KEYWORDS: [&str; 9] =
    ["let", "mut", "if", "else", "true", "false", "as", "return", "_"];

/// `UINT8_MAX` as `u8::MAX`.
fn limit_in_rust(name: &str) -> Option<String> {
    let (stem, end) = name.rsplit_once('_').filter(|(_, end)| ["MIN", "MAX"].contains(end))?;
    let ty: IntType = format!("{}_t", stem.to_lowercase()).parse().ok()?;
    Some(format!("{ty}::{end}"))
}

/// A text of the formula language as Rust's own parser takes it. Only text may have C's limits and its
/// `~`, a number that starts with its point, or a name that Rust reserves.
fn in_rust(source: &str) -> String {
    let tokens = lex(source, 0).unwrap_or_default();
    let (mut rust, mut end) = (String::new(), 0);
    for (place, Token { kind, text, span }) in tokens.iter().enumerate() {
        rust += &source[end..span.start];
        end = span.end;
        let next = tokens.get(place + 1);
        let spelling = match text.as_str() {
            "~" => "!".to_owned(),
            "." if next.is_some_and(|next| next.kind == TokenKind::Number) => "0.".to_owned(),
            _ if *kind == TokenKind::Number => text.replace("0X", "0x"),
            name if is_reserved_in_rust(name) && !SHARED_KEYWORDS.contains(&name) => {
                format!("{name}_")
            }
            name => limit_in_rust(name).unwrap_or_else(|| text.clone()),
        };
        rust += &spelling;
    }
    rust
}

pub fn attribute(request: &Value, solution: &Solution) -> String {
    let mut arguments = Vec::new();
    let mut parameters = Vec::new();
    for (name, ty, range) in solution.inputs() {
        let name = in_rust(name);
        parameters.push(format!("{name}: {ty}"));
        arguments.extend((ty != IntType::Bool).then(|| format!("{name} in {range}")));
    }
    for option in ["within", "table", "table_bytes"] {
        let value = in_rust(text(request, option));
        arguments.extend((!value.is_empty()).then(|| format!("{option} = {value}")));
    }
    let name =
        Some(text(request, "name")).filter(|name| !name.is_empty()).unwrap_or("floor_linear");
    format!(
        "#[floorgen::exact({})]\npub const fn {name}({}) -> {} {{\n    {}\n}}\n",
        arguments.join(", "),
        parameters.join(", "),
        solution.returns(),
        in_rust(text(request, "formula")).replace('\n', "\n    ")
    )
}
