//! Whole functions, compiled and run: from the macro, with named constants, from the builder, and in C.

use std::fmt::Write;
use std::process::Command;

use floorgen::codegen::{Builder, Language};
use floorgen::{BigInt, ErrorKind, IntType};
use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::random::TYPES;
use floorgen_tests::random_functions::{Dice, Random};
use floorgen_tests::scratch::{Crate, Mode, succeed};

const C_FLAGS: &str = "-std=c99 -O1 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror \
    -fsanitize=undefined -fsanitize-undefined-trap-on-error -c";

/// Runs a program that has a module of `forms` for each function, with `check` in it.
fn run(name: &str, mode: Mode, subjects: &[(Whole, String, String)]) {
    let scratch = Crate::new(name);
    let (mut source, mut calls, mut c) =
        ("#![allow(warnings)]\n".to_owned(), String::new(), Builder::new().language(Language::C));
    for (whole, forms, check) in subjects {
        writeln!(
            source,
            "mod {} {{ {forms}{} pub fn check() {{ {check} }} }}",
            whole.name,
            whole.through_c()
        )
        .unwrap();
        writeln!(calls, "{}::check();", whole.name).unwrap();
        c = c.function(whole.function(&format!("c_{}", whole.name)).long_multiply(true));
    }
    scratch
        .write("src/main.rs", &format!("{source}fn main() {{ {calls} }}"))
        .write("functions.c", &c.generate().unwrap());
    succeed(
        Command::new("gcc")
            .args(C_FLAGS.split_whitespace())
            .arg("functions.c")
            .current_dir(&scratch.root),
    );
    succeed(scratch.compile(mode).arg("-Clink-arg=functions.o"));
    succeed(&mut scratch.executable());
}

/// A loop over every input up to 2^24 of them. Beyond that it takes both ends, zero and random
/// places, and on each side of each as many inputs as reach over a step.
fn sweep(whole: &Whole, statements: &str) -> String {
    let [(name, ty, range)] = &whole.inputs[..] else {
        let loops = whole.inputs.iter().map(|(name, _, range)| format!("for {name} in {range} {{"));
        return format!(
            "{}{statements}{}",
            loops.collect::<String>(),
            "}".repeat(whole.inputs.len())
        );
    };
    let (first, last) = (range.first(), range.last());
    if (last - first).bits() <= 24 {
        return format!("for {name} in {range} {{ {statements} }}");
    }
    let dice = &mut Dice(1);
    let mut centres = vec![first.clone(), last.clone(), BigInt::ZERO, 140_737_488.into()];
    // A multiple of every divisor in the table.
    let stride = BigInt::from(24_000_000_000u64);
    centres.extend([first, last].map(|end| end / &stride * &stride));
    centres.extend(
        (0..200)
            .map(|turn| dice.between(first, last) / stride.pow(turn % 2) * stride.pow(turn % 2)),
    );
    let runs = centres.iter().map(|n| {
        format!("{}{ty}..={},", (n - 9000i32).max(first.clone()), (n + 9000i32).min(last.clone()))
    });
    format!("for {name} in [{}].into_iter().flatten() {{ {statements} }}", runs.collect::<String>())
}

#[test]
fn every_row_of_the_table_equals_plain_rust() {
    let subjects = Vec::from_iter(
        [cases::functions(), cases::conditions(), cases::textbook()].concat().iter().map(|row| {
            let whole = Whole::of_row(row);
            let arguments = whole.each(|name, _, _| name.to_owned());
            // The `const fn` solver neither splits cases nor runs a period, so it cannot see that those fit.
            let named = whole
                .named()
                .filter(|_| !cases::textbook().contains(row) && whole.name != "lightness");
            let built = [("built", true), ("short", false)].map(|(name, long)| {
                whole.function(name).long_multiply(long).solve().unwrap().rust()
            });
            let forms = format!(
                "{}{}{} fn plain{} {{ {} }}",
                whole.literal(),
                named.as_deref().unwrap_or(""),
                built.concat(),
                whole.signature(),
                row["plain"]
            );
            let names = ["literal", "built", "short", "in_c", "named"]
                .into_iter()
                .take(4 + usize::from(named.is_some()));
            let comparisons = names.map(|form| {
            format!(
                "assert_eq!({form}({arguments}), expected, \"{form} at {{:?}}\", ({arguments}));"
            )
        });
            let check = sweep(
                &whole,
                &format!("let expected = plain({arguments}); {}", comparisons.collect::<String>()),
            );
            (whole, forms, check)
        }),
    );
    run("table", Mode::Optimised, &subjects);
}

/// Every third function returns an `Option` of a random type, and the others what floorgen chooses.
fn with_return_type(seed: u64) -> Option<Random> {
    let mut random = Random::new(seed, [128, 64, 32, 16][seed as usize % 4]);
    let mut function = random.whole.untyped("f").long_multiply(true);
    if seed % 3 == 0 {
        function = function.output(Dice(seed).pick(&TYPES).parse().unwrap()).checked();
    }
    match function.solve() {
        Ok(solution) => random.whole.returns = solution.returns(),
        Err(error) if error.kind() == ErrorKind::Output || error.message().contains("128 bits") => {
            return None;
        }
        Err(error) => panic!("{:?}: {error}", random.whole),
    }
    Some(random)
}

fn expected_text(returns: &str, results: &[BigInt]) -> String {
    let list = Vec::from_iter(results.iter().map(ToString::to_string)).join(", ");
    let value = if returns.contains('[') { format!("[{list}]") } else { format!("({list})") };
    let Some(inner) = returns.strip_prefix("Option<") else { return value };
    let ty: IntType = inner
        .split(|c: char| !c.is_alphanumeric())
        .find(|word| !word.is_empty())
        .unwrap()
        .parse()
        .unwrap();
    if results.iter().all(|result| ty.word(64).holds(result)) {
        format!("Some({value})")
    } else {
        "None".to_owned()
    }
}

#[test]
fn random_functions_equal_exact_fractions() {
    let subjects = Vec::from_iter((0..300).filter_map(|seed| {
        let random = with_return_type(seed)?;
        let whole = random.whole.clone();
        // Named constants cannot hold all that literals can, so they get the shortest ranges.
        let named = whole.named().filter(|_| seed % 4 == 3 && whole.returns.starts_with("Option") && !whole.body.contains("1000000007"));
        let forms = [whole.literal(), whole.function("short").long_multiply(false).solve().unwrap().rust(), named.clone().unwrap_or_default()];
        let points = random.points(40).into_iter().map(|inputs| {
            let arguments = Vec::from_iter(inputs.iter().map(|input| format!("{input},"))).concat();
            format!("(({arguments}), {}),", expected_text(&whole.returns, &random.at(&inputs)))
        });
        let arguments = whole.each(|name, _, _| name.to_owned());
        let check = format!(
            "for form in [literal, short, in_c, {}] {{ for (({arguments},), expected) in [{}] {{ assert_eq!(form({arguments}), expected, \"{{}} at {{:?}}\", module_path!(), ({arguments})) }} }}",
            if named.is_some() { "named" } else { "" }, points.collect::<String>()
        );
        Some((whole, forms.concat(), check))
    }));
    assert!(subjects.len() > 240, "{}", subjects.len());
    run("random_functions", Mode::Build, &subjects);
}
