//! A formula that is also Rust or C has the same value, or gets a warning or an error.

use floorgen::codegen::Function;
use floorgen::{BigInt, InputRange, IntType};
use floorgen_tests::random::{samples, scale};
use floorgen_tests::range;
use floorgen_tests::scratch::{Crate, Mode};
use proptest::prelude::*;

/// Integer expressions in `a` and `b`. A `@` stands for their type.
fn expression() -> impl Strategy<Value = String> {
    let leaves = ["a", "a", "b", "b", "3", "100", "5@", "!0@", "!3", "!0", "@::MAX"];
    let shapes = [
        "(# + #)",
        "(# - #)",
        "# * #",
        "# % 7",
        "(# << 1)",
        "(# << 5)",
        "(# >> 2)",
        "(# >> 7)",
        "(# & 15)",
        "(# & !3)",
        "(# & (!0 >> 4))",
        "(!0 << 2 & #)",
        "(# | 9)",
        "(# | !9)",
        "!(#)",
        "!(#)",
        "(# ^ 1)",
        "(# ^ 0x3)",
        "# + # * 2",
        "(if # < # { 1 } else { # })",
        "(if # & 1 == 0 { # } else { 2 })",
    ];
    prop::sample::select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(
        3,
        12,
        3,
        move |inner| {
            (prop::sample::select(shapes.to_vec()), [inner.clone(), inner.clone(), inner]).prop_map(
                |(shape, parts)| {
                    parts.iter().fold(shape.to_owned(), |text, part| text.replacen('#', part, 1))
                },
            )
        },
    )
}

#[test]
fn random_integer_expressions_agree_with_rustc() {
    const POINTS: [(u8, u8); 6] = [(0, 0), (1, 2), (7, 3), (20, 100), (127, 9), (64, 127)];
    let types = prop::sample::select(vec!["u8", "u32", "i16"]);
    let mut accepted = Vec::new();
    let mut source = "#![allow(warnings, arithmetic_overflow, unconditional_panic)]\nfn main() { std::panic::set_hook(Box::new(|_| ()));\n".to_owned();
    let count = 600 * scale() as usize;
    for (text, ty) in samples(count, (expression(), types)) {
        // A comparison of bare literals would be one in `i32`.
        let text = text.replace('@', ty).replace("(if ", &format!("(if 0{ty} + "));
        let function = Function::new("f", &text, format!("a: {ty} in 0..=127, b: {ty} in 0..=127"))
            .returns(format!("Option<{ty}>"))
            .target("x86-64");
        let is_silent = function.warnings().iter().all(|warning| warning.contains("as in Rust"));
        if let (true, Ok(solution)) = (is_silent, function.solve()) {
            source.extend([format!(
                "for (a, b) in {POINTS:?} as [({ty}, {ty}); 6] {{ println!(\"{{:?}}\", std::panic::catch_unwind(|| -> {ty} {{ {text} }}).ok()); }}\n"
            )]);
            accepted.push((text, solution));
        }
    }
    assert!(accepted.len() > count / 2, "{}", accepted.len());
    let output = Crate::standalone("habits").write("src/main.rs", &(source + "}")).run(Mode::Build);
    let cases = accepted.iter().flat_map(|case| POINTS.map(|point| (case, point)));
    for (((text, solution), (a, b)), line) in
        cases.zip(output.lines()).filter(|(_, line)| *line != "None")
    {
        let own = &solution.program().run_on(&[a.into(), b.into()]).results[0];
        assert_eq!(format!("Some({own})"), line, "{text} at a = {a}, b = {b}");
    }
}

#[test]
fn a_complement_has_the_value_of_its_type() {
    let value = |formula: &str, ranges: &str| {
        Function::new("f", formula, ranges)
            .solve()
            .map(|solution| solution.program().run(&250.into()).result)
    };
    for (formula, ranges, expected) in [
        ("n & (!0u32 >> 28)", "0..=999", 10),
        ("let ones = !0; n & (ones >> 4)", "n: u8", 10),
        ("!n", "n: u8", 5),
        ("!n", "n: i16", -251),
        ("~n + 1", "n: u8", -250),
        ("n & (~3 >> 1)", "n: u16", 250),
        ("(n + 2^32) & ~3u", "n: u64 in 0..999", 248),
        ("n | !3", "n: u8", -2),
        ("(n | !3) & !7", "n: u8", -8),
        ("n | !3u8", "n: u8", 254),
        ("n | !3i128", "n: u8", -2),
        ("!n & !1", "n: u8", 4),
        ("let mask = !3; (n * 100) & mask", "n: u8", 25_000),
    ] {
        assert_eq!(value(formula, ranges).unwrap(), BigInt::from(expected), "{formula}");
    }
    assert!(
        value("n & (!0 >> 28)", "0..=999").unwrap_err().message().contains("depends on its type")
    );
    assert_eq!("0..=!0u8 as u32".parse::<InputRange>().unwrap(), range(0, 255));

    const M: u32 = !0 >> 28;
    #[floorgen::exact(const M: u32 = !0 >> 28)]
    const fn low(n: u32) -> u32 {
        n & M
    }
    assert_eq!(low(250), 10);
}

#[test]
fn habits_that_mean_something_else_get_a_warning() {
    let warnings = |formula: &str| {
        Function::new("f", formula, "0..=255").input(IntType::U8).warnings().concat()
    };
    for (formula, cause) in [
        ("n | !3", "write `!3u8` for Rust's value"),
        ("(n & 1) ^ 1", "not xor"),
        ("(n ^ 1) & 15", "not xor"),
        ("n ^ 0x80", "not xor"),
        ("floor(n * 010 / 3)", "octal"),
        ("n & 1 == 0", "after it in C"),
        ("!(n & 1)", "C's `!`"),
        ("n / 10 == 3", "`/` is exact"),
        ("(n << 4) >> 4", "drop the bits"),
        ("let d = n / 24; (floor(d), floor(n - d * 24))", "is 0 for every input"),
    ] {
        assert!(warnings(formula).contains(cause), "{formula}: {}", warnings(formula));
    }
    for formula in [
        "n^2 >> 8",
        "n & (2^4 - 1)",
        "(n & 1) == 0",
        "(n & 15) << 4",
        "if n < 16 { n << 4 } else { n }",
        "n << 8",
    ] {
        assert_eq!(warnings(formula), "", "{formula}");
    }
    let error = Function::new("f", "n ^ 0x80", "n: u8").solve().unwrap_err();
    assert!(error.message().contains("not xor"), "{error}");
}
