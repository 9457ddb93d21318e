//! The `floorgen` command.

mod approximate;
mod arguments;
mod check;
mod generate;
mod region;
mod solve;
mod svg;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use floorgen_core::ErrorKind;
use floorgen_core::codegen::Function;
use serde_json::Value;

use arguments::{Command, Plain};

/// The command is built with optimisation, which macros and build scripts are not.
const MAX_COMMAND_WORK: u64 = 4 * floorgen_core::limits::MAX_WORK;

const YES: u8 = 0;
const NO: u8 = 1;
const BAD_INPUT: u8 = 2;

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

fn print(answer: &Answer) -> Result<u8, Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(answer.text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::bad_input(format!("cannot write the output: {error}")))
        }
        _ => Ok(if answer.is_yes { YES } else { NO }),
    }
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
}

fn run(command: &Command) -> Outcome {
    let function = match command {
        Command::Solve(arguments) => Some(arguments.function()),
        _ => command.formula().map(|formula| Function::new("", formula, "")),
    };
    if let Some(function) = function {
        warn(&function.warnings());
    }
    match command {
        Command::Solve(arguments) => solve::solve(arguments),
        Command::Generate(arguments) => generate::generate(arguments),
        Command::Check(arguments) => check::check(arguments),
        Command::Widest(arguments) => solve::widest(arguments),
        Command::Region(arguments) => region::region(arguments),
        Command::Approx(arguments) => approximate::approx(arguments),
        Command::Rotation(arguments) => approximate::rotation(arguments),
    }
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        // Each of its functions has a budget of its own.
        command @ Command::Generate(_) => run(&command),
        command => floorgen_core::frontend::at_most(MAX_COMMAND_WORK, || run(&command)),
    };
    ExitCode::from(outcome.and_then(|answer| print(&answer)).unwrap_or_else(|failure| {
        // With no standard error left, the status is all that can be said.
        let _ = writeln!(io::stderr(), "error: {}", failure.message);
        failure.status
    }))
}
