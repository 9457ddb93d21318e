//! The command's errors as the page shows them: at a field, in the page's words, with the edits that mend them.

use floorgen_cli::{Response, respond};
use floorgen_core::codegen::tolerance;
use floorgen_core::frontend::{Fix, Returns, Span, one_range, processor_named};
use floorgen_core::{Error, ErrorKind};
use serde_json::{Map, Value, json};

use crate::{command, text};

/// The fields that may be left empty.
const OPTIONAL: [&str; 6] = ["output", "within", "table", "table_bytes", "name", "inputs"];

/// What the page calls an option, alone or with its value.
fn option_in_words(option: &str, value: Option<&str>) -> Option<String> {
    Some(match (option.trim_start_matches("--"), value) {
        ("within", None) => "the allowed error".to_owned(),
        ("within", Some(value)) => format!("an allowed error of {value}"),
        ("table", None) => "the look-up".to_owned(),
        ("table", Some(value)) => format!("a look-up by `{value}`"),
        ("table_bytes", None) => "the field for table bytes".to_owned(),
        ("floorgen solve", None) => "the form above".to_owned(),
        ("table_bytes", Some(value)) => format!("a limit of {value} bytes"),
        _ => return None,
    })
}

/// A message with the page's fields in the place of options and flags.
pub fn in_own_words(message: &str) -> String {
    let mut message =
        message.replace("the option `", "`").replace("`table` names", "`table` must be by");
    if let Some((start, end)) =
        message.find(", which is `--").zip(message.find(" in a definitions file"))
    {
        message.replace_range(start..end + " in a definitions file".len(), "");
    }
    let reworded = |code: &str| {
        let options = code.split(", ").map(|part| match part.split_once(" = ") {
            Some((option, value)) => option_in_words(option, Some(value)),
            None => option_in_words(part, None),
        });
        options
            .collect::<Option<Vec<_>>>()
            .map_or_else(|| format!("`{code}`"), |words| words.join(" and "))
    };
    let pieces = message.split('`').enumerate();
    pieces
        .map(|(place, piece)| if place % 2 == 1 { reworded(piece) } else { piece.to_owned() })
        .collect()
}

/// Where an error is: a field, and the position of that field's first byte among the error's spans.
#[derive(Clone, Copy)]
struct Place {
    field: &'static str,
    origin: Option<usize>,
}

impl Place {
    fn whole(field: &'static str) -> Self {
        Self { field, origin: None }
    }

    /// The text of the field before, in and after a span.
    fn cut(self, request: &Value, span: Span) -> Option<[&str; 3]> {
        let (source, origin) = (text(request, self.field), self.origin?);
        let (start, end) = (span.start.checked_sub(origin)?, span.end.checked_sub(origin)?);
        let parts = [source.get(..start)?, source.get(start..end)?, source.get(end..)?];
        (start < end).then_some(parts)
    }
}

fn problem(request: &Value, response: &Response, place: Place) -> Value {
    let first_line = || response.messages.lines().find_map(|line| line.strip_prefix("error: "));
    let message =
        response.error.as_ref().map(Error::message).or_else(first_line).unwrap_or_default();
    let (mut fixes, mut settings, mut words) = (Vec::new(), Map::new(), Vec::new());
    for fix in response.error.iter().flat_map(Error::fixes) {
        match fix {
            Fix::Replace(span, new) => {
                let Some([before, old, after]) = place.cut(request, *span) else { continue };
                let label = if new.is_empty() {
                    format!("Remove `{old}`")
                } else {
                    format!("Write `{new}`")
                };
                fixes.push(json!({ "label": label, "changes": { place.field: format!("{before}{new}{after}") } }));
            }
            Fix::Set(option, value) => {
                settings.insert((*option).to_owned(), json!(value));
                words.extend(option_in_words(option, Some(value)));
            }
        }
    }
    let unsigned = text(request, place.field).trim_start_matches(['±', '+', '/', '-', ' ']);
    if place.field == "within" && settings.is_empty() && unsigned.parse::<u64>().is_ok() {
        settings.insert("within".to_owned(), json!(unsigned));
        words.extend(option_in_words("within", Some(unsigned)));
    }
    if !settings.is_empty() {
        fixes.push(json!({ "label": format!("Use {}", words.join(" and ")), "changes": settings }));
    } else if fixes.is_empty() && OPTIONAL.contains(&place.field) {
        fixes.push(json!({ "label": "Clear this field", "changes": { place.field: "" } }));
    }
    let span = response.error.as_ref().and_then(Error::span);
    json!({
        "field": place.field,
        "message": in_own_words(message),
        "excerpt": span.and_then(|span| place.cut(request, span)),
        "fixes": fixes,
    })
}

/// Whether a field is wrong whatever the others hold.
fn is_faulty(field: &str, value: &str) -> bool {
    match field {
        _ if value.is_empty() => false,
        "target" | "code_target" => processor_named(value).is_err(),
        "language" => !["rust", "c", "c-header"].contains(&value),
        "within" => tolerance(value).is_err(),
        "output" => value.parse::<Returns>().is_err(),
        "table_bytes" => value.parse::<u64>().is_err(),
        _ => false,
    }
}

pub fn of_solver(request: &Value, response: &Response) -> Value {
    let is_given = |field| !text(request, field).is_empty();
    // The command may have met another fault first, so this asks it about one field alone.
    let alone = |field| {
        let options = [("format", text(request, "language")), (field, text(request, field))];
        respond(command(
            "solve",
            &options[..if field == "language" { 1 } else { 2 }],
            &["n", "0..=1"],
        ))
    };
    let mut fields = ["target", "language", "within", "output", "table_bytes"].into_iter();
    let refused_name = || Some("name").filter(|name| is_given(name) && alone(name).status != 0);
    let faulty = fields.find(|field| is_faulty(field, text(request, field))).or_else(refused_name);
    let range_origin = text(request, "formula").len() + 1;
    let place = match (faulty, &response.error) {
        (Some("table_bytes"), _) => {
            let fixes = [json!({ "label": "Clear this field", "changes": { "table_bytes": "" } })];
            return json!({ "field": "table_bytes", "message": "the limit is a whole number of bytes", "excerpt": null, "fixes": fixes });
        }
        (Some(field), _) => return problem(request, &alone(field), Place::whole(field)),
        _ if !is_given("range") => Place::whole("range"),
        (None, Some(error)) => match (error.span(), error.kind()) {
            _ if error.message().starts_with("`table` names") => Place::whole("table"),
            _ if matches!(error.fixes(), [Fix::Set("table_bytes", _)]) => {
                Place::whole("table_bytes")
            }
            (_, ErrorKind::Output) if is_given("output") => Place::whole("output"),
            (Some(span), _) if span.start >= range_origin => {
                Place { field: "range", origin: Some(range_origin) }
            }
            (None, ErrorKind::Range) => Place::whole("range"),
            _ => Place { field: "formula", origin: Some(0) },
        },
        (None, None) => Place::whole("formula"),
    };
    problem(request, response, place)
}

pub fn of_explainer(request: &Value, response: &Response) -> Value {
    let inputs = text(request, "inputs");
    let place = if !inputs.is_empty() && one_range(inputs).is_err() {
        Place { field: "inputs", origin: Some(0) }
    } else if is_faulty("code_target", text(request, "code_target")) {
        Place::whole("code_target")
    } else {
        Place { field: "code", origin: Some(0) }
    };
    problem(request, response, place)
}
