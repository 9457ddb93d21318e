//! The `floorgen` command as a function, which its binary and the web page both call. It is no part of
//! floorgen's API, and changes without notice.

mod approximate;
mod arguments;
mod check;
mod definitions;
mod explain;
mod generate;
mod help;
mod readings;
mod region;
mod report;
mod snippet;
mod solve;
mod svg;

use std::ffi::OsString;

use clap::Parser;
use floorgen_core::ErrorKind;
use floorgen_core::codegen::{Function, Solution};
use serde_json::Value;

use arguments::{Command, Plain};
pub use solve::solution_json;
pub use svg::plot::plot;

const YES: u8 = 0;
const NO: u8 = 1;
/// The exit status for a request that has no answer.
pub const BAD_INPUT: u8 = 2;

/// All that the command says.
#[derive(Default)]
pub struct Response {
    /// The exit status.
    pub status: u8,
    /// What goes to standard output.
    pub output: String,
    /// The warnings and any error, which go to standard error.
    pub messages: String,
    /// Each warning by itself.
    pub warnings: Vec<String>,
    /// The error as data, unless it is one of the command's own.
    pub error: Option<floorgen_core::Error>,
    /// The function that `solve` printed.
    pub solution: Option<Solution>,
}

/// What a command prints, and whether its answer is yes.
struct Answer {
    text: String,
    is_yes: bool,
    solution: Option<Solution>,
}

impl Answer {
    fn yes(text: String) -> Self {
        Self { text, is_yes: true, solution: None }
    }

    fn json(value: &Value) -> Self {
        Self::yes(format!("{value:#}\n"))
    }

    fn in_format(format: Plain, text: String, value: &Value) -> Self {
        if format == Plain::Json { Self::json(value) } else { Self::yes(text) }
    }

    fn only_if(self, is_yes: bool) -> Self {
        Self { is_yes, ..self }
    }
}

/// Why a command has no answer.
struct Failure {
    message: String,
    status: u8,
    error: Option<Box<floorgen_core::Error>>,
}

impl Failure {
    fn bad_input(message: String) -> Self {
        Self { message, status: BAD_INPUT, error: None }
    }

    fn no(message: String) -> Self {
        Self { status: NO, ..Self::bad_input(message) }
    }
}

impl From<floorgen_core::Error> for Failure {
    fn from(error: floorgen_core::Error) -> Self {
        Self { message: error.to_string(), status: BAD_INPUT, error: Some(Box::new(error)) }
    }
}

type Outcome = Result<Answer, Failure>;

/// A sound request that no constants meet is answered with no.
fn unmet(error: floorgen_core::Error) -> Failure {
    let is_no = matches!(error.kind(), ErrorKind::Word | ErrorKind::Shift | ErrorKind::Addend);
    Failure { status: if is_no { NO } else { BAD_INPUT }, ..error.into() }
}

fn run(command: &Command, warnings: &mut Vec<String>) -> Outcome {
    let mut warn_of =
        |formula: &str, range: &str| warnings.extend(Function::new("", formula, range).warnings());
    match command {
        Command::Solve(arguments) => solve::solve(arguments, warnings),
        Command::Generate(arguments) => generate::generate(arguments, warnings),
        Command::Check(arguments) => {
            warn_of(&arguments.formula, &arguments.range);
            check::check(arguments)
        }
        Command::Explain(arguments) => {
            warn_of("n", arguments.range.as_deref().unwrap_or_default());
            explain::explain(arguments)
        }
        Command::Widest(arguments) => {
            warn_of(&arguments.formula, "");
            solve::widest(arguments)
        }
        Command::Region(arguments) => {
            warn_of(&arguments.formula, &arguments.ranges);
            region::region(arguments)
        }
        Command::Approx(arguments) => approximate::approx(arguments),
        Command::Rotation(arguments) => approximate::rotation(arguments),
        Command::Completions { shell } => Ok(help::completions(*shell)),
        Command::Man => help::manual_page(),
    }
}

/// Runs the command with these arguments, of which the first is its own name.
pub fn respond(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Response {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) if error.use_stderr() => {
            return Response {
                status: BAD_INPUT,
                messages: error.to_string(),
                ..Response::default()
            };
        }
        Err(help) => {
            return Response { status: YES, output: help.to_string(), ..Response::default() };
        }
    };
    let mut warnings = Vec::new();
    let outcome = match command {
        // Each of its definitions has a budget of its own.
        Command::Generate(_) => run(&command, &mut warnings),
        _ => floorgen_core::frontend::request(|| run(&command, &mut warnings)),
    };
    let messages =
        warnings.iter().map(|warning| format!("warning: {warning}\n")).collect::<Vec<_>>().concat();
    let response = Response { messages, warnings, ..Response::default() };
    match outcome {
        Ok(Answer { text, is_yes, solution }) => {
            Response { status: if is_yes { YES } else { NO }, output: text, solution, ..response }
        }
        Err(Failure { message, status, error }) => Response {
            status,
            messages: format!("{}error: {message}\n", response.messages),
            error: error.map(|error| *error),
            ..response
        },
    }
}
