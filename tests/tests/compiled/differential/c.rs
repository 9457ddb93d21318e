//! The C: its warnings, its values under a sanitizer, and its values where `int` has 16 bits.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use floorgen::IntType;
use floorgen_core::frontend::PROCESSORS;
use floorgen_tests::scratch::{empty_directory, has_tool, is_available, succeed};

use super::subject::{Layout, Subject};
use super::{Faults, WORDS};

const WARNINGS: &str = "-Wall -Wextra -Wconversion -Wsign-conversion -Wshadow -pedantic -Werror";
const NO_INT128: &str = "FLOORGEN_NO_INT128";
/// The largest AVR whose flash a pointer of 16 bits spans.
const CHIP: &str = "atmega644";
/// As many functions as surely fit its 64 KB.
const FUNCTIONS_ON_A_CHIP: usize = 12;

fn c_type(ty: IntType) -> String {
    let word = ty.word(64);
    match ty {
        IntType::Bool => "bool".to_owned(),
        _ => format!("{}int{}_t", if word.is_signed() { "" } else { "u" }, word.bits()),
    }
}

/// The statements that answer `call`.
fn adapter(subject: &Subject) -> String {
    let returns = &subject.case.returns;
    let inputs = subject.case.input_types().zip(1..);
    let mut arguments =
        Vec::from_iter(inputs.map(|(ty, at)| format!("({})call[{at}]", c_type(ty))));
    let places = 0..returns.parts.len();
    let (declarations, results);
    if returns.layout == Layout::Array {
        declarations = format!("{} r[{}] = {{0}};", c_type(returns.parts[0]), places.len());
        results = Vec::from_iter(places.map(|at| format!("r[{at}]")));
        arguments.push("r".to_owned());
    } else {
        declarations =
            places.clone().map(|at| format!("{} r{at} = 0;", c_type(returns.parts[at]))).collect();
        results = Vec::from_iter(places.map(|at| format!("r{at}")));
        if returns.is_optional || returns.layout == Layout::Tuple {
            arguments.extend(results.iter().map(|result| format!("&{result}")));
        }
    }
    let receiver = match returns.layout {
        _ if returns.is_optional => "answer[0] =",
        Layout::Single => "r0 =",
        Layout::Tuple | Layout::Array => "",
    };
    let stores =
        results.iter().zip(1..).map(|(result, at)| format!("answer[{at}] = (uint64_t){result};"));
    let (name, arguments) = (&subject.name, arguments.join(", "));
    format!("{declarations} {receiver} {name}({arguments}); {}", String::from_iter(stores))
}

fn includes(subjects: &[&Subject], extension: &str) -> String {
    subjects.iter().map(|subject| format!("#include \"{}.{extension}\"\n", subject.name)).collect()
}

fn source_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compiled/differential").join(name)
}

/// The folder that has each function's source and header.
struct Folder(PathBuf);

impl Folder {
    fn new(subjects: &[&Subject]) -> Self {
        let folder = Self(empty_directory("differential-c"));
        for subject in subjects {
            folder.write(&format!("{}.c", subject.name), &subject.c);
            folder.write(&format!("{}.h", subject.name), &subject.header);
        }
        folder
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.join(file), text).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0).env("LC_ALL", "C");
        command
    }

    fn check_warnings(
        &self,
        compiler: &str,
        extension: &str,
        subjects: &[&Subject],
        faults: &mut Faults,
    ) {
        // An empty file would raise a warning of its own.
        if subjects.is_empty() {
            return;
        }
        faults.compile(&format!("{compiler}, on the .{extension} file"), subjects, |subjects| {
            self.write("all.c", &includes(subjects, extension));
            self.command(&format!("{compiler} {WARNINGS} -fsyntax-only all.c"))
        });
    }

    /// Builds the program `driver`, and returns the functions that are in it.
    fn build<'a>(
        &self,
        compiler: &str,
        subjects: &[&'a Subject<'a>],
        faults: &mut Faults,
    ) -> Vec<&'a Subject<'a>> {
        faults.compile(compiler, subjects, |subjects| {
            let cases = subjects.iter().enumerate();
            let cases =
                cases.map(|(at, each)| format!("case {at}: {{ {} }} break;\n", adapter(each)));
            self.write("functions.inc", &includes(subjects, "c"));
            self.write("cases.inc", &String::from_iter(cases));
            let mut command =
                self.command(&format!("{compiler} -std=c99 -w -DWORDS={WORDS} -I. -o driver"));
            command.arg(source_file("driver.c"));
            command
        })
    }

    fn check_on_host(&self, compiler: &str, subjects: &[&Subject], faults: &mut Faults) {
        // Only a function with two versions needs a second pass.
        let mut twofold = subjects.to_vec();
        twofold.retain(|subject| subject.c_mentions(NO_INT128));
        for (flags, subjects) in [(String::new(), subjects), (format!(" -D{NO_INT128}"), &twofold)]
        {
            let compiler = format!("{compiler}{flags}");
            self.check_warnings(
                &format!("{compiler} -std=c99 -Wmissing-prototypes"),
                "c",
                subjects,
                faults,
            );
            self.check_warnings(&format!("{compiler} -std=c99"), "h", subjects, faults);
            if compiler.starts_with("clang") || has_tool("g++") {
                self.check_warnings(&format!("{compiler} -xc++ -std=c++11"), "h", subjects, faults);
            }
            let sanitized = format!("{compiler} -fsanitize=undefined");
            let compiled = self.build(&sanitized, subjects, faults);
            faults.run(&sanitized, &compiled, &self.0, &mut Command::new(self.0.join("driver")));
        }
    }

    fn check_on_avr(&self, subjects: &[&Subject], faults: &mut Faults) {
        let compiler = format!("avr-gcc -mmcu={CHIP}");
        self.check_warnings(&format!("{compiler} -std=c99"), "c", subjects, faults);
        self.check_warnings(&format!("{compiler} -std=c99"), "h", subjects, faults);
        self.check_warnings(&format!("{compiler} -xc++ -std=c++11"), "h", subjects, faults);

        let mut simulator = self.command("gcc -o simulator");
        let built = simulator.arg(source_file("simulator.c")).arg("-lsimavr").output().unwrap();
        if !is_available("libsimavr", built.status.success()) {
            return;
        }
        // Code for a wide processor is slow to build here, so each seed takes only one of those.
        let mut chosen = subjects.to_vec();
        chosen.retain(|Subject { processor, case, .. }| {
            processor.register_bits <= 16
                || *processor == PROCESSORS[case.seed as usize % PROCESSORS.len()]
        });
        for group in chosen.chunks(FUNCTIONS_ON_A_CHIP) {
            let compiled = self.build(&format!("{compiler} -Os"), group, faults);
            succeed(&mut self.command("avr-objcopy -O binary -j .text -j .data driver flash"));
            let mut simulator = Command::new(self.0.join("simulator"));
            faults.run("simavr", &compiled, &self.0, simulator.arg(CHIP).arg(self.0.join("flash")));
        }
    }

    /// Some systems package clang without the runtime of its sanitizers.
    fn has_clang(&self) -> bool {
        self.write("empty.c", "int main(void) { return 0; }\n");
        let links = || self.command("clang -fsanitize=undefined empty.c").output().unwrap().status;
        has_tool("clang") && is_available("clang's sanitizer runtime", links().success())
    }
}

pub fn check(subjects: &[&Subject], faults: &mut Faults) {
    for subject in subjects.iter().filter(|subject| subject.processor.register_bits < 64) {
        if ["128_t", "__int128"].iter().any(|ty| subject.c_mentions(ty)) {
            faults.add(subject.to_string(), "floorgen", "a 128-bit type, which the target lacks");
        }
    }
    let folder = Folder::new(subjects);
    folder.check_on_host("gcc", subjects, faults);
    if folder.has_clang() {
        folder.check_on_host("clang", subjects, faults);
    }
    if has_tool("avr-gcc") {
        folder.check_on_avr(subjects, faults);
    }
}
