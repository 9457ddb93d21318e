//! Simple formulas give simple code, and C for a target builds on that target.

use std::fs;
use std::process::Command;

use floorgen::codegen::{Function, Solution};
use floorgen_tests::corpus::{Half, cases};
use floorgen_tests::scratch::{Crate, Mode, directory, succeed};

fn solved(formula: &str, inputs: &str, returns: &str, target: &str) -> Solution {
    Function::new("f", formula, inputs).returns(returns).target(target).solve().unwrap()
}

#[test]
fn a_shift_is_a_shift_and_the_comment_describes_the_code() {
    for target in ["x86-64", "aarch64", "cortex-m0", "avr"] {
        let solution = solved("floor(y / 4)", "y: i32", "i32", target);
        assert!(
            solution.rust().contains("{\n    y >> 2\n}") && !solution.rust().contains("allow"),
            "{target}"
        );
        assert_eq!(solution.summary(), "y >> 2, in i32");
    }
    let solution = solved("round(raw * 0.0625)", "raw: i16 in -2048..=2047", "i16", "x86-64");
    assert_eq!(solution.summary(), "(raw + 8 - (raw < 0)) >> 4, in i16");
}

#[test]
fn generated_rust_is_clean_under_pedantic_clippy_and_allows_no_more_than_it_needs() {
    let clamp = solved("clamp(a + b, 0, 255)", "a: i16, b: i16", "u8", "x86-64").rust();
    let corpus = cases(Half::Tuning).into_iter().step_by(4);
    let others = corpus
        .map(|case| case.whole.function(&case.whole.name).target("x86-64").solve().unwrap().rust());
    let user = Crate::standalone("plain-output");
    assert_eq!(clamp.matches("clippy::").count(), 2, "{clamp}");
    user.write(
        "src/lib.rs",
        &format!("#![warn(clippy::pedantic)]\n{clamp}{}", others.collect::<String>()),
    );
    assert_eq!(user.diagnostics(Mode::Clippy), Vec::<String>::new());
}

#[test]
fn c_for_a_small_target_has_no_128_bit_type_and_gives_the_same_values() {
    let rows = [
        ("rem_euclid(a * 3, 2^32) + 0 * b", "u32", "(uint32_t)((W)a * 3)"),
        (
            "(a * 6364136223846793005 + b) % 2^63",
            "i64",
            "((W)a * 6364136223846793005 + b) % ((W)1 << 63)",
        ),
        ("floor(a * b / 2^64)", "i64", "((W)a * b) >> 64"),
        ("a * b % 1000003", "i32", "(W)a * b % 1000003"),
        (
            "clamp(a * b, -7, 2^62)",
            "i64",
            "(W)a * b < -7 ? -7 : (W)a * b > (W)1 << 62 ? (W)1 << 62 : (W)a * b",
        ),
        (
            "if a * b > a + b { abs(a - b) % 999 } else { 3 }",
            "u16",
            "(W)a * b > (W)a + b ? (a > b ? (W)a - b : (W)b - a) % 999 : 3",
        ),
    ];
    let mut source = String::new();
    let mut checks = Vec::new();
    for target in ["cortex-m4", "avr"] {
        let mut add = |formula: &str, returns: &str, check: &dyn Fn(&str) -> String| {
            let name = format!("f{}", checks.len());
            let function =
                Function::new(&name, formula, "a: i64, b: i64").returns(returns).target(target);
            source += &function.solve().unwrap().c().unwrap();
            checks.push(check(&name));
        };
        for (formula, returns, plain) in rows {
            add(formula, returns, &|name| format!("{name}(a, b) == ({plain})"));
        }
        add("a * b", "Option<i64>", &|name| {
            format!("({name}(a, b, &out) ? out == (W)a * b : (int64_t)((W)a * b) != (W)a * b)")
        });
    }
    assert!(!source.contains("128_t") && !source.contains("__int128"), "{source}");
    let folder = directory("small-targets");
    fs::write(folder.join("functions.c"), &source).unwrap();
    let main = format!(
        "#include \"functions.c\"\ntypedef __int128 W;\nint main(void) {{
            int64_t out, values[] = {{0, 1, -1, 77, -1000003, 3037000500, INT64_MAX, INT64_MIN, 0x123456789ABCDEF1, -0x7EDCBA9876543210}};
            for (int turn = 0; turn < 100; turn++) {{ int64_t a = values[turn / 10], b = values[turn % 10]; if (!({})) return 1; }}
        }}",
        checks.join(" && ")
    );
    fs::write(folder.join("main.c"), main).unwrap();
    for flags in [
        "-std=c99 -Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -pedantic -Werror -c functions.c",
        "-fsanitize=undefined -fsanitize-undefined-trap-on-error main.c -o main",
    ] {
        succeed(Command::new("gcc").args(flags.split(' ')).current_dir(&folder));
    }
    succeed(&mut Command::new(folder.join("main")));
}
