//! Random functions, solved for every processor, against their exact values.
//!
//! Each language has a driver that reads calls from its standard input and writes their answers.
//! A call is the number of a function and its inputs. An answer is 1 or 0 for `Some` or `None`, and
//! the results. All are little-endian words of 64 bits, padded with zeros to [`WORDS`] of them.
//!
//! `FLOORGEN_TEST_SCALE=10` takes ten times the seeds, and `FLOORGEN_TEST_SEED=17` only that one.

mod c;
mod rust;
mod subject;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use floorgen::BigInt;
use floorgen_core::frontend::PROCESSORS;
use floorgen_tests::random::scale;

use subject::{Case, Subject};

const WORDS: usize = 4;
/// The seeds that are compiled together.
const SEEDS_IN_A_BATCH: u64 = 48;

/// For each function's description, the first complaint of each tool.
#[derive(Default)]
struct Faults(BTreeMap<String, Vec<Complaint>>);

struct Complaint {
    tool: String,
    message: String,
}

impl Faults {
    fn add(&mut self, subject: String, tool: &str, message: &str) {
        let complaints = self.0.entry(subject).or_default();
        if complaints.iter().all(|complaint| complaint.tool != tool) {
            complaints
                .push(Complaint { tool: tool.to_owned(), message: format!("{message:.400}") });
        }
    }

    /// Gives each message to the function whose file it starts with, and returns the others.
    fn blame<'a>(
        &mut self,
        tool: &str,
        stderr: &str,
        subjects: &[&'a Subject<'a>],
    ) -> Vec<&'a Subject<'a>> {
        let mut blameless = subjects.to_vec();
        for line in stderr.lines().filter(|line| line.contains("error") || line.contains("warning"))
        {
            let stem = line.trim_start_matches("src/").trim_start_matches("./").split('.').next();
            if let Some(place) = blameless.iter().position(|subject| Some(&*subject.name) == stem) {
                self.add(blameless.remove(place).to_string(), tool, line);
            }
        }
        blameless
    }

    /// Runs a compiler, and again without the functions that it refuses, so that one fault hides no
    /// other. Returns those that it has compiled.
    fn compile<'a>(
        &mut self,
        tool: &str,
        subjects: &[&'a Subject<'a>],
        command: impl Fn(&[&Subject]) -> Command,
    ) -> Vec<&'a Subject<'a>> {
        let mut command_line = command(subjects);
        let output = command_line.output().unwrap_or_else(|error| panic!("{tool}: {error}"));
        if output.status.success() {
            return subjects.to_vec();
        }
        let stderr = String::from_utf8_lossy(&output.stderr);
        let blameless = self.blame(tool, &stderr, subjects);
        assert!(blameless.len() < subjects.len(), "{command_line:?}\n{stderr:.4000}");
        self.compile(tool, &blameless, command)
    }

    /// Sends every point of every function to a driver, and judges the answers.
    fn run(&mut self, tool: &str, subjects: &[&Subject], folder: &Path, driver: &mut Command) {
        let calls = Vec::from_iter(subjects.iter().enumerate().flat_map(|(number, subject)| {
            subject.case.points.iter().map(move |point| (number, subject, point))
        }));
        let bytes = calls.iter().flat_map(|(number, _, point)| {
            encode([BigInt::from(*number)].iter().chain(&point.inputs))
        });
        fs::write(folder.join("calls"), Vec::from_iter(bytes)).unwrap();
        let output = driver.stdin(File::open(folder.join("calls")).unwrap()).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let blameless = self.blame(tool, &stderr, subjects);

        let mut answers = output.stdout.chunks_exact(8 * WORDS);
        for (_, subject, point) in calls {
            let Some(answer) = answers.next() else {
                let message = format!("at {:?}: {}: {stderr}", point.inputs, output.status);
                return self.add(subject.to_string(), tool, &message);
            };
            let answer = subject.case.returns.decode(answer);
            if let Some(exact) = point.exact.as_ref().filter(|exact| **exact != answer) {
                let message = format!("at {:?}: expected {exact:?}, got {answer:?}", point.inputs);
                self.add(subject.to_string(), tool, &message);
            }
        }
        let is_explained = stderr.is_empty() || blameless.len() < subjects.len();
        assert!(output.status.success() && is_explained, "{tool}: {}\n{stderr}", output.status);
    }

    fn assert_none(&self) {
        let report = String::from_iter(self.0.iter().map(|(subject, complaints)| {
            let Complaint { tool, message } = &complaints[0];
            let others = complaints.len() - 1;
            format!("\n{subject}\n    {tool} (and {others} more): {message}")
        }));
        let count = self.0.len();
        assert!(count == 0, "{count} faulty functions, in target/scratch/differential-*:{report}");
    }
}

fn encode<'a>(values: impl Iterator<Item = &'a BigInt>) -> Vec<u8> {
    let word = |value: &BigInt| u64::try_from(value & BigInt::from(u64::MAX)).unwrap();
    let mut bytes = Vec::from_iter(values.flat_map(|value| word(value).to_le_bytes()));
    assert!(bytes.len() <= 8 * WORDS);
    bytes.resize(8 * WORDS, 0);
    bytes
}

#[test]
fn every_processors_code_is_exact_defined_and_free_of_warnings() {
    let seeds = match std::env::var("FLOORGEN_TEST_SEED") {
        Ok(seed) => vec![seed.parse().unwrap()],
        Err(_) => Vec::from_iter(0..SEEDS_IN_A_BATCH * u64::from(scale())),
    };
    let (mut faults, mut solved) = (Faults::default(), 0);
    for batch in seeds.chunks(SEEDS_IN_A_BATCH as usize) {
        let cases = Vec::from_iter(batch.iter().filter_map(|seed| Case::new(*seed)));
        solved += cases.len();
        let mut subjects = Vec::new();
        for case in &cases {
            for processor in PROCESSORS {
                match Subject::new(case, processor) {
                    Ok(subject) => subjects.push(subject),
                    Err(message) => faults.add(case.describe(processor), "floorgen", &message),
                }
            }
        }
        let subjects = Vec::from_iter(&subjects);
        rust::check(&subjects, &mut faults);
        c::check(&subjects, &mut faults);
        // The next batch would overwrite the code.
        faults.assert_none();
    }
    assert!(solved * 4 > seeds.len() * 3, "only {solved} of {} are within the limits", seeds.len());
}
