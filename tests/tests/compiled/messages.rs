//! Compile errors that are matched by their words. `floorgen/tests/ui` has those that are recorded.

use floorgen::limits::{MAX_NESTING, MAX_OPERATIONS};
use floorgen_tests::scratch::{Crate, Mode};

/// rustc words the errors of constant evaluation differently in each release, so these are matched
/// by floorgen's part alone.
#[test]
fn rustc_reports_the_const_solvers_errors() {
    let prelude = "const ZERO: u8 = 0; const RATE: u32 = 3300; const HUGE: u128 = u128::MAX;";
    let function = |range: &str, output: &str, body: &str| {
        format!(
            "const _: {output} = {{ #[exact(n in {range})] const fn f(n: u16) -> {output} {{ {body} }} f(0) }};"
        )
    };
    Crate::new("const-errors").assert_errors(Mode::Build,
        prelude,
        &[
            (&function("..", "u16", "floor(n / ZERO)"), "divides by zero"),
            (&function("..", "u16", "clamp(n, RATE, ZERO)"), "the bounds of `clamp` are reversed"),
            (&function("..", "u16", "n << ZERO | n & RATE"), "share no bit"),
            (&function("..", "u16", "if n >= RATE { n - RATE } else if n == 0 { 1 } else { n - 1 }"), ""),
            (
                &function("0..4096", "u8", "round(n * RATE / 4095)"),
                "the result at n = 4095 is 3300, which does not fit u8; use a wider type, or a range within 0..=317",
            ),
            (&function("RATE..=ZERO", "u16", "floor(n / 7)"), "the range 3300..=0 is empty"),
            (&function("0..=RATE * 100", "u16", "floor(n / 7)"), "does not fit the input type u16"),
            (&function("..", "u16", "floor(n / HUGE)"), "limited to 2^64"),
            (&function("..", "u16", "floor(n * HUGE * HUGE)"), "limit of 128 bits"),
            (&function("..", "u16", "floor(n / RATE^0.5)"), "state the constants' values"),
            (
                "assert_floor_linear!(log10(2), 0, 0..=1651, multiplier = { 78913 }, shift = 18);",
                "wrong value at n = 1651: expected 497, got 496",
            ),
            (
                "assert_floor_linear!(log10(2), 0, 0..=1650, multiplier = { 78913 }, shift = 18);",
                "",
            ),
            (
                "assert_floor_linear!(1 / { 10 }, 0, 0..=1029, multiplier = 205, shift = 11);",
                "wrong value at n = 1029",
            ),
            (
                "assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = { 205 }, shift = 11, word = u16);",
                "overflow at n =",
            ),
        ],
    );
}

#[test]
fn the_limits_hold_in_macros() {
    let linear = |x: &str| format!("const _: u64 = floor_linear!({x}, 0, 0..=9)(1);");
    let nested = |depth: usize| linear(&("(".repeat(depth) + "1" + &")".repeat(depth)));
    let code = |body: &str| format!("assert_floor_linear!(1, 0, .., |n: u8| {body});");
    let casts = |count: usize| code(&("n".to_owned() + &" as u8".repeat(count)));
    let brackets = |depth: usize| code(&("(".repeat(depth) + "n" + &")".repeat(depth)));
    let padded =
        |tokens: usize| code(&format!("{{ assert!({}); n }}", "! ".repeat(tokens - 7) + "true"));
    Crate::new("macro-limits").assert_errors(
        Mode::Build,
        "",
        &[
            (&nested(MAX_NESTING), ""),
            (&nested(MAX_NESTING + 1), "limit of 64 levels"),
            (&nested(400), "limit of 64 levels"),
            (&linear(&("1+".repeat(20_000) + "1")), "limit of 1024 tokens"),
            (&linear("9^9^9"), "limit of 4096"),
            (&linear("1e999999999"), "limit of 4096"),
            (&linear("exp(exp(100))"), "limit of 4096 bits"),
            (&linear("1 << 99999999999"), "limit of 4096"),
            (&casts(MAX_OPERATIONS), ""),
            (&casts(MAX_OPERATIONS + 1), "limit of 256 operations"),
            (&brackets(MAX_NESTING), ""),
            (&brackets(MAX_NESTING + 1), "64 levels"),
            (&padded(1024), ""),
            (&padded(1025), "1024 tokens"),
        ],
    );
}
