//! Random and known formulas, through `#[exact]`, the builder and C.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use floorgen::codegen::{Builder, Function};
use floorgen::{BigInt, InputRange, IntType};
use floorgen_core::frontend::{machine::Word, probes::hull_inputs};
use floorgen_tests::cases;
use floorgen_tests::random::{Case, case, samples};
use floorgen_tests::scratch::{Crate, Mode, directory, succeed};
use proptest::prelude::any;

/// A function, and what it must give.
struct Subject {
    formula: String,
    range: InputRange,
    input: IntType,
    output: IntType,
    points: Vec<(BigInt, BigInt)>,
    /// For up to 2^16 inputs, a checksum of the results on all of them.
    checksum: Option<u128>,
}

fn bits(value: &BigInt) -> u128 {
    Word::unsigned(128).wrap(value).try_into().unwrap()
}

fn random_subject(case: &Case) -> Subject {
    let (oracle, first, count) =
        (case.oracle(), case.range.first(), case.range.last() - case.range.first() + 1u8);
    let mut inputs = hull_inputs(&case.formula().parse().unwrap(), &case.range).unwrap();
    inputs.extend(samples(20, any::<u128>()).into_iter().map(|random| first + random % &count));
    inputs.sort();
    inputs.dedup();
    let checksum = |count: u32| {
        (0..count).fold(0u128, |sum, step| {
            sum.wrapping_mul(3).wrapping_add(bits(&oracle(&(first + step))))
        })
    };
    Subject {
        formula: case.formula(),
        range: case.range.clone(),
        input: case.input,
        output: case.output,
        points: inputs.into_iter().map(|n| (n.clone(), oracle(&n))).collect(),
        checksum: u32::try_from(count).ok().filter(|count| *count <= 1 << 16).map(checksum),
    }
}

fn known_subjects() -> impl Iterator<Item = Subject> {
    cases::formulas().into_iter().map(|row| Subject {
        formula: row["formula"].to_owned(),
        range: cases::range_of(&row).parse().unwrap(),
        input: row["input"].parse().unwrap(),
        output: row["output"].parse().unwrap(),
        points: row["values"]
            .split(' ')
            .map(|pair| pair.split_once(':').unwrap())
            .map(|(n, value)| (n.parse().unwrap(), value.parse().unwrap()))
            .collect(),
        checksum: None,
    })
}

fn subjects(count: usize) -> Vec<Subject> {
    known_subjects().chain(samples(count, case(128)).iter().map(random_subject)).collect()
}

impl Subject {
    fn function(&self, index: usize) -> Function {
        Function::new(format!("f{index}"), &self.formula, self.range.to_string())
            .input(self.input)
            .output(self.output)
    }

    /// A program that checks `f0`, `f1` and so on against a table, and prints how many it checked.
    fn write_rust_driver(subjects: &[Self], user: &Crate, definitions: &str) {
        let (mut calls, mut table) = (String::new(), String::new());
        for (index, subject) in subjects.iter().enumerate() {
            writeln!(calls, "|n| f{index}(n as {}) as u128,", subject.input).unwrap();
            for (n, value) in &subject.points {
                writeln!(table, "{index} {} 1 {}", bits(n), bits(value)).unwrap();
            }
            let (first, count) =
                (bits(subject.range.first()), subject.range.last() - subject.range.first() + 1u8);
            subject.checksum.iter().for_each(|checksum| {
                writeln!(table, "{index} {first} {count} {checksum}").unwrap()
            });
        }
        let main = r#"fn main() {
            let mut checked = std::collections::BTreeSet::new();
            for line in include_str!("table").lines() {
                let [index, first, count, expected] = Vec::from_iter(line.split(' ').map(|cell| cell.parse::<u128>().unwrap()))[..] else { panic!() };
                let results = (0..count).map(|step| FUNCTIONS[index as usize](first.wrapping_add(step)));
                assert_eq!(results.fold(0u128, |sum, result| sum.wrapping_mul(3).wrapping_add(result)), expected, "{line}");
                checked.insert(index);
            }
            print!("{}", checked.len());
        }"#;
        user.write("src/table", &table);
        user.write(
            "src/main.rs",
            &format!("{definitions}\nstatic FUNCTIONS: &[fn(u128) -> u128] = &[{calls}];\n{main}"),
        );
    }

    fn attribute(&self, index: usize, range: &str, body: &str) -> String {
        format!(
            "#[floorgen::exact(n in {range})] const fn f{index}(n: {}) -> {} {{ {body} }}\n",
            self.input, self.output
        )
    }
}

fn assert_runs_in_both_profiles(user: &Crate, count: usize) {
    for mode in [Mode::Build, Mode::Optimised] {
        assert_eq!(user.run(mode), count.to_string());
    }
}

#[test]
fn exact_gives_the_right_values_for_both_kinds_of_processor() {
    let subjects = subjects(330);
    let option = |index| if index > 22 && index % 3 == 0 { ", long_multiply = false" } else { "" };
    let definitions = subjects
        .iter()
        .enumerate()
        .map(|(index, s)| s.attribute(index, &format!("{}{}", s.range, option(index)), &s.formula));
    let user = Crate::new("exact");
    Subject::write_rust_driver(&subjects, &user, &definitions.collect::<String>());
    assert_runs_in_both_profiles(&user, subjects.len());
}

#[test]
fn named_constants_give_the_right_values() {
    let mut cases = samples(220, case(64));
    cases.retain(|case| {
        case.factor.is_none() && (case.range.last() - case.range.first()).bits() <= 64
    });
    let subjects: Vec<_> = cases.iter().map(random_subject).collect();
    let mut definitions = String::new();
    for (index, (case, subject)) in cases.iter().zip(&subjects).enumerate() {
        let (x, y, input) = (&case.slope, &case.offset, case.input);
        writeln!(
            definitions,
            "const P{index}: i128 = {}; const Q{index}: u64 = {};",
            x.numer(),
            x.denom()
        )
        .unwrap();
        writeln!(definitions, "const LAST{index}: {input} = {};", case.range.last()).unwrap();
        let body = format!("{}(n * P{index} / Q{index} + {y})", case.rounding);
        definitions +=
            &subject.attribute(index, &format!("{}..=LAST{index}", case.range.first()), &body);
    }
    let user = Crate::new("named");
    Subject::write_rust_driver(&subjects, &user, &definitions);
    assert_runs_in_both_profiles(&user, subjects.len());
}

#[test]
fn the_builders_file_is_right_formatted_and_free_of_lints() {
    let subjects = subjects(150);
    let functions = || subjects.iter().enumerate().map(|(index, subject)| subject.function(index));
    let plain = functions().fold(Builder::new(), Builder::function).generate().unwrap();
    let checked = functions()
        .map(Function::checked)
        .fold(Builder::new(), Builder::function)
        .generate()
        .unwrap();
    let user = Crate::standalone("built").edition("2021");
    user.write("src/plain.rs", &plain).write("src/checked.rs", &checked).write("rustfmt.toml", "");
    user.write("src/lib.rs", "//! Generated.\n#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings, clippy::pedantic)]\npub mod checked;\npub mod plain;\n");
    succeed(
        Command::new("rustfmt")
            .args(["--check", "--edition", "2024", "src/plain.rs", "src/checked.rs"])
            .current_dir(&user.root),
    );
    succeed(&mut user.compile(Mode::Clippy));
    Subject::write_rust_driver(&subjects, &user, "mod checked; mod plain; use plain::*;");
    assert_eq!(user.run(Mode::Build), subjects.len().to_string());
}

#[test]
fn c_is_right_and_clean_on_both_wide_product_paths() {
    let subjects = subjects(200);
    let (mut functions, mut checks) = (String::new(), String::new());
    let literal = |value: u128| format!("((wide){}ull << 64 | {}ull)", value >> 64, value as u64);
    for (index, subject) in subjects.iter().enumerate() {
        let code = subject.function(index).solve().unwrap().c().unwrap();
        let needs_wide = [subject.input, subject.output].iter().any(|ty| ty.word(64).bits() == 128);
        assert!(
            needs_wide || !code.rsplit("#else").next().unwrap().contains("floorgen_u128"),
            "{code}"
        );
        functions += &code;
        let singles = subject.points.iter().map(|(n, value)| (bits(n), 1.into(), bits(value)));
        let all = subject.checksum.map(|sum| {
            (bits(subject.range.first()), subject.range.last() - subject.range.first() + 1u8, sum)
        });
        let rows: Vec<_> = singles
            .chain(all)
            .map(|(first, count, sum)| format!("{{{}, {count}, {}}}", literal(first), literal(sum)))
            .collect();
        writeln!(
            checks,
            "{{ static const wide rows[][3] = {{{}}}; CHECK(f{index}) }}",
            rows.join(",")
        )
        .unwrap();
    }
    let driver = format!(
        "#include <stdio.h>\n#include \"functions.c\"\ntypedef unsigned __int128 wide;\n\
         #define CHECK(f) for (size_t row = 0; row < sizeof rows / sizeof *rows; row++) {{ wide sum = 0; \
         for (wide step = 0; step < rows[row][1]; step++) sum = sum * 3 + (wide)f(rows[row][0] + step); \
         if (sum != rows[row][2]) {{ puts(#f); return 1; }} }} checked++;\n\
         int main(void) {{ int checked = 0;\n{checks}printf(\"%d\", checked); return 0; }}\n"
    );
    let root = directory("c");
    fs::write(root.join("functions.c"), functions).unwrap();
    fs::write(root.join("driver.c"), driver).unwrap();
    for path in ["-DWITH_INT128", "-DFLOORGEN_NO_INT128"] {
        let gcc = |arguments: &str| {
            succeed(
                Command::new("gcc")
                    .args(["-std=c99", path])
                    .args(arguments.split(' '))
                    .current_dir(&root),
            )
        };
        gcc("-Wall -Wextra -Wpedantic -Werror -fsyntax-only functions.c");
        gcc("-fsanitize=undefined -fno-sanitize-recover=all driver.c -o driver");
        assert_eq!(succeed(&mut Command::new(root.join("driver"))), subjects.len().to_string());
    }
}
