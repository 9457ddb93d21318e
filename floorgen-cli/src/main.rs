//! The `floorgen` command.

use std::io::{self, Write};
use std::process::ExitCode;

use floorgen_cli::{BAD_INPUT, Response};

fn main() -> ExitCode {
    let Response { status, output, messages, .. } = floorgen_cli::respond(std::env::args_os());
    // With no standard error left, the status is all that can be said.
    let _ = io::stderr().write_all(messages.as_bytes());
    let mut stdout = io::stdout().lock();
    match stdout.write_all(output.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            ExitCode::from(BAD_INPUT)
        }
        _ => ExitCode::from(status),
    }
}
