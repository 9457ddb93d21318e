//! The Rust, run with overflow checks.

use floorgen::IntType;
use floorgen_tests::scratch::{Crate, Mode};

use super::subject::{Layout, Subject};
use super::{Faults, WORDS};

const MAIN: &str = "fn main() {
    use std::io::{Read, Write};
    let (mut bytes, mut out) = ([0; 8 * WORDS], std::io::stdout());
    while std::io::stdin().read_exact(&mut bytes).is_ok() {
        let call = std::array::from_fn(|at| u64::from_le_bytes(bytes[8 * at..][..8].try_into().unwrap()));
        out.write_all(answer(call).map(u64::to_le_bytes).as_flattened()).unwrap();
        out.flush().unwrap();
    }
}";

/// An expression that answers `call`.
fn adapter(subject: &Subject) -> String {
    let (name, returns) = (&subject.name, &subject.case.returns);
    let arguments =
        String::from_iter(subject.case.input_types().zip(1..).map(|(ty, at)| match ty {
            IntType::Bool => format!("call[{at}] != 0,"),
            _ => format!("call[{at}] as {ty},"),
        }));
    let results = String::from_iter((0..WORDS - 1).map(|at| match returns.layout {
        _ if at >= returns.parts.len() => "0,".to_owned(),
        Layout::Single => "value as u64,".to_owned(),
        Layout::Tuple => format!("value.{at} as u64,"),
        Layout::Array => format!("value[{at}] as u64,"),
    }));
    let call = format!("{name}::{name}({arguments})");
    if returns.is_optional {
        format!("match {call} {{ Some(value) => [1, {results}], None => [0; WORDS] }}")
    } else {
        format!("{{ let value = {call}; [1, {results}] }}")
    }
}

pub fn check(subjects: &[&Subject], faults: &mut Faults) {
    let user = Crate::standalone("differential-rust");
    for subject in subjects {
        user.write(&format!("src/{}.rs", subject.name), &subject.rust);
    }
    let compiled = faults.compile("rustc", subjects, |subjects| {
        let modules = String::from_iter(subjects.iter().map(|each| format!("mod {};\n", each.name)));
        let arms = subjects.iter().enumerate().map(|(at, each)| format!("{at} => {},\n", adapter(each)));
        let source = format!(
            "#![deny(warnings)]\n{modules}const WORDS: usize = {WORDS};\n{MAIN}
            fn answer(call: [u64; WORDS]) -> [u64; WORDS] {{ match call[0] {{ {} _ => panic!() }} }}",
            String::from_iter(arms)
        );
        // Debug assertions would stop the inputs that are outside the ranges.
        let mut command = user.write("src/main.rs", &source).compile(Mode::Build);
        command.args(["-Cdebug-assertions=off", "-Coverflow-checks", "--error-format=short"]);
        command
    });
    faults.run("Rust", &compiled, &user.root, user.executable().env("RUST_BACKTRACE", "0"));
}
