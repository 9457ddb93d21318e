//! `floorgen check` on random C with mixed types and suffixes, against running it under gcc's sanitizer:
//! on this machine, and on a simulated AVR, whose `int` has 16 bits.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use floorgen_cli::respond;
use floorgen_tests::random::{samples, scale};
use floorgen_tests::scratch::{empty_directory, has_tool, is_available, succeed, workspace};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

const TYPES: [&str; 13] = [
    "uint8_t",
    "int8_t",
    "uint16_t",
    "int16_t",
    "uint32_t",
    "int32_t",
    "uint64_t",
    "int64_t",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "short",
];

/// Each type of input, with some first inputs.
const INPUTS: [(&str, [i64; 3]); 6] = [
    ("uint8_t", [0, 0, 56]),
    ("int8_t", [-128, -100, -72]),
    ("uint16_t", [0, 250, 65_336]),
    ("int16_t", [-100, 0, -32_768]),
    ("uint32_t", [0, 65_400, 20_951_000]),
    ("int32_t", [-100, 0, 32_700]),
];

const RUN: i64 = 200;

/// The sanitizer's reports set a flag. `V` keeps gcc from folding a step away before it is watched.
const PRELUDE: &str = r"
#include <stdint.h>
#define V(x) ({ volatile __auto_type kept = (x); kept; })
static volatile uint8_t is_undefined;
#define WATCH(name) void __ubsan_handle_##name(void *data, void *a, void *b) { is_undefined = 1; }
WATCH(add_overflow) WATCH(sub_overflow) WATCH(mul_overflow) WATCH(shift_out_of_bounds) WATCH(divrem_overflow)
void __ubsan_handle_negate_overflow(void *data, void *a) { is_undefined = 1; }
#ifdef __AVR__
#define PUT(byte) (*(volatile uint8_t *)0x4B = (byte))
#define STOP (*(volatile uint8_t *)0x4A)
#else
#include <stdio.h>
#define PUT(byte) putchar(byte)
#define STOP 0
#endif
static void put(int32_t value) {
    for (uint8_t at = 0; at < 4; at++) PUT(((uint8_t *)&value)[at]);
    PUT(is_undefined);
    is_undefined = 0;
}
";

#[derive(Clone, Debug)]
struct Case {
    /// The body of a function of `n`, with `V` around each step.
    body: String,
    input: &'static str,
    first: i64,
    divisor: i64,
}

fn literal(values: impl Strategy<Value = u64>) -> impl Strategy<Value = String> {
    (values, any::<bool>(), select(&["", "", "", "u", "L", "UL", "ll", "ULL"][..])).prop_map(
        |(value, is_hex, suffix)| {
            if is_hex { format!("V({value:#x}{suffix})") } else { format!("V({value}{suffix})") }
        },
    )
}

/// Any expression in `name`.
fn expression(name: &'static str) -> impl Strategy<Value = String> {
    Just(name.to_owned()).prop_recursive(3, 8, 2, move |inner| {
        let constant = || literal(prop_oneof![1..300u64, 30_000..70_000u64, Just(0x8000_0000)]);
        prop_oneof![
            3 => (inner.clone(), select(&["*", "*", "+", "-", "/", "%", "&", "|", "^"][..]), constant())
                .prop_map(|(a, mark, b)| format!("V({a} {mark} {b})")),
            2 => (inner.clone(), select(&["<<", ">>", ">>"][..]), 0..16).prop_map(|(a, mark, b)| format!("V({a} {mark} {b})")),
            2 => (select(&TYPES[..]), inner.clone()).prop_map(|(ty, a)| format!("V(({ty}){a})")),
            1 => (inner.clone(), select(&["+", "-", "<", "==", "&&"][..]), inner.clone())
                .prop_map(|(a, mark, b)| format!("V({a} {mark} {b})")),
            1 => (select(&["-", "~", "!"][..]), inner.clone()).prop_map(|(mark, a)| format!("V({mark}{a})")),
            1 => (constant(), inner.clone(), inner).prop_map(move |(bound, a, b)| format!("V({name} > {bound} ? {a} : {b})")),
        ]
    })
}

/// Half of the cases are a division that is right unless a type spoils it.
fn case() -> impl Strategy<Value = Case> {
    let division = (3..40i64, 8..16u32).prop_flat_map(|(divisor, shift)| {
        let multiplier = literal(Just((1 << shift) / divisor.unsigned_abs() + 1));
        (select(&TYPES[..]), multiplier).prop_map(move |(ty, multiplier)| {
            (format!("return V(V(V(({ty})n) * {multiplier}) >> {shift});"), divisor)
        })
    });
    let last = prop_oneof![3 => expression("t"), 1 => Just("t".to_owned())];
    let statements = (select(&TYPES[..]), [(); 2].map(|()| expression("n")), expression("t"), last)
        .prop_map(|(ty, [a, unused], b, c)| {
            (format!("{ty} t = {a}; if (n & 64) t = {b}; {ty} u = {unused}; return {c};"), 7)
        });
    (prop_oneof![division, statements], select(&INPUTS[..]), 0..3usize).prop_map(
        |((body, divisor), (input, firsts), choice)| Case {
            body,
            input,
            first: firsts[choice],
            divisor,
        },
    )
}

fn source(cases: &[Case]) -> String {
    let (mut functions, mut calls) = (String::new(), String::new());
    for (place, Case { body, input, first, .. }) in cases.iter().enumerate() {
        writeln!(functions, "static int32_t f{place}({input} n) {{ {body} }}").unwrap();
        writeln!(calls, "for (int at = 0; at < {RUN}; at++) put(f{place}({first}LL + at));")
            .unwrap();
    }
    format!("{PRELUDE}{functions}int main(void) {{ {calls} return STOP; }}")
}

/// Compares the reports with what the program wrote, and gives the number of cases that are right.
fn compare(cases: &[Case], output: &[u8], target: &str) -> usize {
    assert_eq!(output.len(), cases.len() * 5 * usize::try_from(RUN).unwrap());
    let mut runs = output.chunks(5);
    let holds = |case: &&Case| {
        let Case { body, input, first, divisor } = case;
        let outcomes: Vec<_> = (*first..first + RUN)
            .zip(&mut runs)
            .map(|(n, bytes)| {
                let value = i32::from_le_bytes(bytes[..4].try_into().unwrap());
                (n, i64::from(value) - n.div_euclid(*divisor), bytes[4] != 0)
            })
            .collect();
        let wrong: Vec<_> = outcomes
            .iter()
            .filter(|(_, error, is_undefined)| *error != 0 || *is_undefined)
            .collect();
        let errors = outcomes.iter().map(|(_, error, _)| *error);
        let expected = json!([
            wrong.is_empty(),
            wrong.first().map(|(n, ..)| n.to_string()),
            wrong.len().to_string(),
            [errors.clone().min().unwrap().to_string(), errors.max().unwrap().to_string()],
        ]);
        let code = format!("int32_t f({input} n) {{ {} }}", body.replace("V(", "("));
        let (formula, range) =
            (format!("floor(n / {divisor})"), format!("{first}..{}", first + RUN));
        let response = respond([
            "floorgen", "check", &formula, &range, "--code", &code, "--target", target, "--format",
            "json",
        ]);
        let report: Value = serde_json::from_str(&response.output)
            .unwrap_or_else(|_| panic!("{code}: {}", response.messages));
        let found = json!([
            report["holds"],
            report["first_failure"]["n"],
            report["failures"],
            report["error_range"]
        ]);
        assert_eq!(found, expected, "{code} on {range} for {target}");
        wrong.is_empty()
    };
    cases.iter().filter(holds).count()
}

fn run(folder: &Path, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(folder);
    command
}

/// It links apart, so that the sanitizer's own library stays out.
fn build(folder: &Path, compiler: &str) {
    let flags = "-std=gnu99 -w -fsanitize=signed-integer-overflow,shift";
    succeed(&mut run(folder, &format!("{compiler} {flags} -c cases.c")));
    succeed(&mut run(folder, &format!("{compiler} -o cases cases.o")));
}

#[test]
fn the_report_is_what_gcc_does() {
    let target = if cfg!(target_pointer_width = "64") && !cfg!(windows) { "x86-64" } else { "x86" };
    if !has_tool("gcc") {
        return;
    }
    let folder = empty_directory("pasted-c");
    let cases = samples(200 * scale() as usize, case());
    fs::write(folder.join("cases.c"), source(&cases)).unwrap();
    build(&folder, "gcc");
    let output = Command::new(folder.join("cases")).output().unwrap().stdout;
    assert!(compare(&cases, &output, target) > cases.len() / 20);
}

#[test]
fn the_report_is_what_gcc_does_where_int_has_16_bits() {
    if !has_tool("avr-gcc") {
        return;
    }
    let folder = empty_directory("pasted-c-avr");
    let mut compile = run(&folder, "gcc -o simulator");
    compile.arg(workspace().join("tests/tests/compiled/differential/simulator.c")).arg("-lsimavr");
    if !is_available("libsimavr", compile.output().unwrap().status.success()) {
        return;
    }
    let cases = samples(100 * scale() as usize, case());
    let mut right = 0;
    // So few surely fit the chip.
    for group in cases.chunks(5) {
        fs::write(folder.join("cases.c"), source(group)).unwrap();
        build(&folder, "avr-gcc -mmcu=atmega644");
        succeed(&mut run(&folder, "avr-objcopy -O binary -j .text -j .data cases flash"));
        let mut simulator = Command::new(folder.join("simulator"));
        right += compare(
            group,
            &simulator.arg("atmega644").arg(folder.join("flash")).output().unwrap().stdout,
            "avr",
        );
    }
    assert!(right > cases.len() / 20);
}
