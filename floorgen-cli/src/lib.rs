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
use floorgen_core::codegen::Function;
use serde_json::Value;

use arguments::{Command, Plain};

const YES: u8 = 0;
const NO: u8 = 1;
/// The exit status for a request that has no answer.
pub const BAD_INPUT: u8 = 2;

/// All that the command says.
pub struct Response {
    /// The exit status.
    pub status: u8,
    /// What goes to standard output.
    pub output: String,
    /// The warnings and any error, which go to standard error.
    pub messages: String,
}

/// What a command prints, and whether its answer is yes.
struct Answer {
    text: String,
    is_yes: bool,
}

impl Answer {
    fn yes(text: String) -> Self {
        Self { text, is_yes: true }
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
}

impl Failure {
    fn bad_input(message: String) -> Self {
        Self { message, status: BAD_INPUT }
    }
}

impl From<floorgen_core::Error> for Failure {
    fn from(error: floorgen_core::Error) -> Self {
        Self::bad_input(error.to_string())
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
                output: String::new(),
                messages: error.to_string(),
            };
        }
        Err(help) => {
            return Response { status: YES, output: help.to_string(), messages: String::new() };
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
    match outcome {
        Ok(Answer { text, is_yes }) => {
            Response { status: if is_yes { YES } else { NO }, output: text, messages }
        }
        Err(Failure { message, status }) => Response {
            status,
            output: String::new(),
            messages: format!("{messages}error: {message}\n"),
        },
    }
}
