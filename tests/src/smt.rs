//! Puts SMT-LIB queries to z3.

use std::io::Write;
use std::process::{Command, Stdio};

use floorgen::BigInt;

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Confirmed,
    /// The inputs at which the code fails.
    Refuted(Vec<BigInt>),
    Unknown,
}

/// The limit is on processor time, so that a loaded machine gives the same verdicts.
pub fn judge(query: &str, seconds: u32) -> Verdict {
    let mut z3 = Command::new("sh")
        .args(["-c", &format!("ulimit -t {seconds}; exec z3 -in")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // The query's last comment has the command that asks for the inputs.
    let request = &query[query.rfind("(get-value").unwrap()..];
    let _ = write!(z3.stdin.take().unwrap(), "{query}{request}");
    let output = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    let (_name, answer) = output.split_once('\n').unwrap_or_default();
    match answer.split_once('\n').unwrap_or_default() {
        ("unsat", _) => Verdict::Confirmed,
        ("sat", model) => {
            let model = model.replace("(- ", "-").replace(['(', ')'], " ");
            Verdict::Refuted(
                model.split_whitespace().filter_map(|word| word.parse().ok()).collect(),
            )
        }
        ("" | "unknown", _) => Verdict::Unknown,
        _ => panic!("{output}\n{query}"),
    }
}
