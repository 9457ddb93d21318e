//! Runs the real binary.

use std::process::{Command, Stdio};

use floorgen_core::codegen::Function;
use floorgen_tests::cases;
use serde_json::{Value, json};

/// The status, the output and the error output. A `|` separates the arguments.
fn run(arguments: &str) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_floorgen")).args(arguments.split('|')).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn object(arguments: &str, status: i32) -> Value {
    let (code, stdout, stderr) = run(&format!("{arguments}|--format|json"));
    assert_eq!((code, stderr.as_str()), (status, ""), "{arguments}");
    serde_json::from_str(&stdout).unwrap()
}

#[test]
fn solve_reports_the_smallest_constants_and_the_code() {
    let found = object("solve|round(n * 255 / 31)|0..=31", 0);
    assert_eq!(
        found["smallest"],
        json!({"shift": "6", "multiplier": "527", "addend_min": "23", "addend_max": "23"})
    );
    assert!(found["code"].as_str().unwrap().contains("pub const fn floor_linear(n: u64) -> u64"));
    assert_eq!(object("solve|trunc(x / 7)|-99..99", 0)["smallest"], Value::Null);

    let (_, text, _) =
        run("solve|floor(e / 10)|0..=1028|--word|u32|--addend|0|--shift|11|--name|tenth");
    for part in [
        "fn tenth(e: u64)",
        "(e * 205) >> 11, in u32",
        "right on:         0..=1028",
        "critical inputs:  0, 9, 1019, 1020",
    ] {
        assert!(text.contains(part), "{part}\n{text}");
    }
}

/// The tests of `floorgen-tests` compile and run what the library prints for these rows.
#[test]
fn rust_and_c_are_the_librarys() {
    for row in cases::formulas() {
        let (formula, range, input, output) =
            (row["formula"], cases::range_of(&row), row["input"], row["output"]);
        let function = Function::new("f", formula, &range)
            .input(input.parse().unwrap())
            .output(output.parse().unwrap());
        let solution = function.solve().unwrap();
        let printed = |format: &str| {
            run(&format!("solve|{formula}|{range}|--input|{input}|--output|{output}|--name|f|--format|{format}")).1
        };
        assert_eq!(
            (printed("rust|--long-multiply|auto"), printed("c")),
            (solution.rust(), solution.c().unwrap())
        );
    }
}

#[test]
fn check_reports_the_widest_range_or_the_first_failure() {
    let holds = object("check|floor(n * log10(2))|-1600..=1600|--multiplier|78913|--shift|18", 0);
    assert_eq!(
        holds,
        json!({"holds": true, "first_failure": null, "failures": "0", "error_range": ["0", "0"], "only_ties": false, "valid_range": ["-1650", "1650"]})
    );
    let unbounded =
        object("check|trunc(-n / 4 - 1)|-99..=-4|--multiplier|-1|--addend|-4|--shift|2", 0);
    assert_eq!(unbounded["valid_range"], json!([null, "-4"]));
    let fails = object("check|floor(n / 10)|0..=1039|--multiplier|0xCD|--shift|11", 1);
    let first = json!({"n": "1029", "expected": "102", "got": "103", "overflow": null});
    assert_eq!(
        fails,
        json!({"holds": false, "first_failure": first, "failures": "2", "error_range": ["0", "1"], "only_ties": false, "valid_range": null})
    );
    let (status, text, _) =
        run("check|floor(n / 10)|0..=999|--multiplier|205|--shift|11|--word|u16");
    assert!(status == 1 && text.contains("overflow at n = 320"), "{text}");
}

#[test]
fn widest_finds_the_range() {
    assert_eq!(object("widest|floor(n / 10)|--word|u16", 0)["range"], json!(["0", "319"]));
    assert_eq!(
        object("widest|floor(n / 2)|--word|i8|--from|-128", 0)["range"],
        json!(["-128", "127"])
    );
    assert_eq!(object("widest|floor(n - 1)|--word|u8", 1)["range"], Value::Null);
}

#[test]
fn a_function_of_one_input_is_plotted_with_its_proved_error() {
    let (status, picture, ..) =
        run("solve|round(4095 * (n / 4095)^2.2)|0..=4095|--within|2|--table|n|--format|svg");
    assert_eq!(status, 0);
    for words in
        ["from 0 to 4095", "proved within -2..=2", "allowed error, -2..=2", "361 of the inputs"]
    {
        assert!(picture.contains(words), "{words}: {picture}");
    }
    assert!(
        run("solve|n % 10|0..=3600|--format|svg")
            .1
            .contains("samples of the exact value, from 0 to 9<")
    );
    // Each input has a dot for its value, and one for its error.
    assert_eq!(run("solve|floor(n / 3)|0..=9|--format|svg").1.matches("h0").count(), 20);
    assert_eq!(
        run("solve|n * 100|0..=9|--output|Option<u8>|--format|svg").1.matches("h0").count(),
        6
    );
    for request in [
        "n|5..=5",
        "n < 3|0..=9",
        "(floor(n / 60), n % 60)|n: u128",
        "floor(99 / n)|1..=9|--table|n",
    ] {
        assert!(
            run(&format!("solve|{request}|--format|svg")).1.contains("proved 0 at every input"),
            "{request}"
        );
    }
    assert_eq!(run("solve|a * b|a: u8, b: u8|--format|svg").0, 2);
}

#[test]
fn regions_match_and_are_drawn() {
    for row in cases::regions() {
        let command = format!("region|{}|{}", cases::formula_of(&row), row["ranges"]);
        let vertices: Vec<Vec<&str>> =
            row["vertices"].split(' ').map(|vertex| vertex.split(',').collect()).collect();
        assert_eq!(object(&command, 0)["vertices"], json!(vertices));
        let picture = run(&format!("{command}|--format|svg")).1;
        // A long number goes on in the next line.
        let text: String =
            picture.split(['<', '>']).step_by(2).flat_map(str::split_whitespace).collect();
        assert!(picture.starts_with("<svg"));
        assert!(vertices.iter().flatten().all(|number| text.contains(&format!("={number}"))));
    }
    assert_eq!(object("region|trunc(n / 7)|-99..99", 1)["shape"], "empty");
    assert_eq!(
        run("region|round(n * 255 / 31)|0..=31|--format|svg").1,
        include_str!("../../docs/region.svg")
    );
    let ranges =
        |count: usize| run(&format!("region|floor(n / 7)|{}", vec!["0..9"; count].join(","))).0;
    assert_eq!([ranges(64), ranges(65)], [0, 2]);
}

#[test]
fn approx_and_rotation_give_fractions() {
    let near_pi = object("approx|pi|--max-denominator|16603", 0);
    assert_eq!(near_pi, json!({"nearest": "355/113", "below": "51808/16491", "above": "355/113"}));
    assert_eq!(object("approx|-pi|--within|0.01", 0)["simplest"], "-22/7");
    assert_eq!(object("approx|6/2|--within|0", 0)["nearest"], "3");
    assert_eq!(
        object("rotation|-37 * pi / 180|--within|1e-2", 0),
        json!({"sin": "-3/5", "cos": "4/5"})
    );
}

#[test]
fn the_status_tells_no_from_bad_input() {
    let brackets = format!("solve|floor({}n{})|0..9", "(".repeat(20_000), ")".repeat(20_000));
    let refusals = [
        ("solve|floor(n / 10)|0..=9999|--word|u16", 1, "0..=319"),
        ("solve|floor(n / 10)|0..=9999|--shift|3", 1, "smallest shift"),
        ("solve|round(n / 10)|0..=9999|--addend|0", 1, "allow an addend"),
        ("solve|floor(n / 10**9)|0..9", 2, "    floor(n / 10**9)\n                ^^"),
        ("solve|floor(n * 9^9^9)|0..9", 2, "limit"),
        (&brackets, 2, "limit"),
        ("solve|floor(n)|9..0", 2, "empty"),
        ("solve|floor(n)|0..9|--input|f32", 2, "primitive integer"),
        ("solve|floor(n)|0..9|--name|a b", 2, "name"),
        ("check|floor(n)|0..9|--multiplier|1/2|--shift|1", 2, "whole number"),
        ("check|floor(n)|0..9|--multiplier|1|--shift|4097", 2, "limit"),
        ("region|floor(n)|3..=3|--format|svg", 2, "strip"),
        ("approx|pi|--max-denominator|0", 2, "1 or more"),
        ("approx|pi|--within|0", 2, "above zero"),
        ("approx|pi", 2, "required"),
        ("rotation|1|--within|-1", 2, "above zero"),
    ];
    for (arguments, expected, words) in refusals {
        let (status, stdout, stderr) = run(arguments);
        assert!(
            status == expected && stdout.is_empty() && stderr.contains(words),
            "{arguments:.80}: {status} {stderr}"
        );
    }
}

#[test]
fn every_example_in_the_help_runs() {
    let pages =
        ["", "solve|", "check|", "explain|", "man|", "widest|", "region|", "approx|", "rotation|"]
            .map(|command| run(&format!("{command}--help")).1);
    let examples: Vec<&str> = pages
        .iter()
        .flat_map(|page| page.lines())
        .filter_map(|line| line.strip_prefix("  floorgen "))
        .collect();
    assert_eq!(examples.len(), 16);
    for example in examples {
        let quoted = example.split(" > ").next().unwrap().split('\'').enumerate();
        let arguments: Vec<String> = quoted
            .map(|(index, part)| if index % 2 == 0 { part.replace(' ', "|") } else { part.into() })
            .collect();
        assert_eq!(run(&arguments.concat()).0, 0, "{example}");
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    // The reader is gone before the command starts: it is the input of a process that has ended.
    let mut reader = Command::new(env!("CARGO_BIN_EXE_floorgen"))
        .arg("--version")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let pipe = reader.stdin.take().unwrap();
    reader.wait().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_floorgen"))
        .args(["solve", "floor(n / 7)", "0..9"])
        .stdout(pipe)
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn pasted_quotients_raise_a_warning_and_change_nothing() {
    let (status, stdout, stderr) = run("solve|floor((d - d / 1460) / 365)|0..=146096");
    assert!(status == 0 && stdout.contains("const fn"));
    assert!(
        stderr.contains("`floor((d - floor(d / 1460)) / 365)`")
            && stderr.contains("`d * (1 / 1460)`")
    );
    assert_eq!(run("solve|floor((d - d * (1 / 1460)) / 365)|0..=146096").2, "");
}

#[test]
fn one_budget_covers_a_whole_command() {
    let (status, _, stderr) =
        run(&format!("region|round(n * sqrt(2))|{}", ["-2^4095..2^4095"; 64].join(",")));
    assert!(status == 2 && stderr.contains("steps"), "{stderr}");
    let tiny = "(((1+pi)/(2+pi))^23 + ((1+e)/(2+e))^23) / 2^200";
    assert_eq!(object(&format!("approx|{tiny}|--max-denominator|1"), 0)["nearest"], "0");
}
