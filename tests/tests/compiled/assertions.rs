//! `#[prove]` against running the same functions on every input.

use std::collections::BTreeMap;

use floorgen::region::Region;
use floorgen::{BigInt, IntType};
use floorgen_tests::random::{Case, ROUNDINGS, samples, small_fraction};
use floorgen_tests::scratch::{Crate, Dependency, Mode};
use floorgen_tests::{cases, fraction, range};
use proptest::prelude::*;
use proptest::sample::select;

/// Ways to write `(n * M + S) >> K` in the type `W`, or `(n * P + B) / Q`, for a result of type
/// `O`.
const TEMPLATES: [&str; 38] = [
    "let (sum, carry) = (n as W * M).overflowing_add(S); if carry { return 0; } (sum >> K) as O",
    "let pair = (n as W * M).overflowing_sub(0 - S); if !pair.1 { (pair.0 >> K) as O } else { 1 }",
    "if n == 77 { if n > 5 { return ((77 * P + B) / Q) as O; } } ((n as W * M + S) >> K) as O",
    "(((n as W).abs_diff(0) as W * M + S) >> K) as O",
    "(((n as W * M + S) | 1) >> K) as O",
    "((n as W * M + S) >> (K + unit - 1)) as O",
    "((n as W * M + S) >> K) as O",
    "((n as W).wrapping_mul(M).wrapping_add(S) >> K) as O",
    "let product = n as W * M; let sum = S + product; (sum >> K) as O",
    "const FACTOR: W = M; debug_assert!(n == n); ((FACTOR * n as W + S) >> (K / 2)) as O >> (K - K / 2)",
    "((n as W * M + (S - (3 << K))) >> K) as O + 3",
    "let mut x = n as W; x *= M; x += S; x >>= K; x as O",
    "((i64::from(n) * M + S) as W >> K) as O",
    "((((n as W) << 2).wrapping_mul(M) >> 2).wrapping_add(S) >> K) as O",
    "((n as W * P + B) / Q) as O",
    "(n as W * P + B).div_euclid(Q) as O",
    "(((n >> 1) as W * 2 * M + S) >> K) as O",
    "((n as W / 3 * M + (n as W - n as W / 3) * M + S) >> K) as O",
    "let m = (M << 9) >> 9; debug_assert!(n as W != m || n == n); ((n as i64 * m as i64 + S) >> K) as O",
    "let places = K; let m = M; assert!(places < 99u8 && m >= 0); ((n as W * m + S) >> places) as O",
    "let r#n = n as W * M; let n = r#n + S; (r#n >> K) as O",
    "let x = n as W; let y = { let x = x * M; x + S }; let r#x = y >> K; x as O",
    "((n as W * M + S + u8::from((129 << 1) >> 7) as W) >> K) as O",
    "let bias = (3 << 7) >> 7; assert!(bias < n || n <= bias); ((W::from(n as u8) * M + S + bias as W - 3) >> K) as O",
    "let v = n as W * P + B; ((v - v % Q) / Q) as O",
    "let v = n as W * P + B; ((v - v.rem_euclid(Q)) / Q) as O",
    "((n as W * P + B) as u32).div_ceil(Q) as O",
    "(n as W / Q * P + (n as W % Q * P + B) / Q) as O",
    "if n >= 0 { ((n as W * M + S) >> K) as O } else { 0 - (((0 - n as W) * M + S) >> K) as O }",
    "let v = n as W * P + B; let mut q = v / Q; if v % Q < 0 && !(q == 77) { q -= 1; } q as O",
    "let v = n as W * P + B; (v / Q - W::from(0 > v % Q || v != v)) as O",
    "(if n <= 90 { (n as W * M + S) >> K } else if n > 91 { (n as W * P + B) / Q } else { 0 }) as O",
    "((n as W * M + S) >> K).min(100).max(0) as O",
    "(((n as W).clamp(0, 900) * M + S) >> K) as O",
    "(((((n >> 3) as W) << 3 | (n & 7) as W) * M + S) >> K) as O",
    "((((n & !3) as W + (3 & n) as W) * M + S) >> K) as O",
    "let (x, y) = ((n as i32).unsigned_abs(), n as u32); ((x.min(y).cast_signed() as W * M + S) >> K) as O",
    "(((n as i32).abs().cast_unsigned() as W * M + S) >> K) as O",
];

/// A formula, and a body that is meant to compute it and often does.
fn attempt() -> impl Strategy<Value = (Case, String)> {
    let types = (
        select(vec!["u8", "i8", "u16", "i16"]),
        select(vec!["i16", "i32", "i32", "i64", "i64", "u16", "u32", "u64"]),
        select(vec!["i32", "i32", "i16", "u8"]),
    );
    let line =
        (select([&ROUNDINGS[..], &["floor"; 4]].concat()), 1i32..40, 1i32..300, small_fraction());
    (types, line, any::<[u16; 2]>(), 0u8..8, select(&TEMPLATES[..])).prop_filter_map(
        "the constants do not fit",
        |parts| {
            let ((input, word, output), (rounding, p, q, offset), [a, b], kind, template) = parts;
            let [input, word, output] =
                [input, word, output].map(|name| name.parse::<IntType>().unwrap());
            let top = input.word(64).max();
            let first = if kind & 1 == 1 {
                (-BigInt::from(a % 2000)).max(input.word(64).min())
            } else {
                BigInt::ZERO
            };
            let range = range(first, if kind & 2 == 2 { top } else { top.min((b % 3000).into()) });
            let case = Case {
                rounding,
                slope: fraction(p, q),
                factor: None,
                offset,
                input,
                output,
                range,
            };
            let found =
                Region::new(&case.formula().parse().unwrap(), std::slice::from_ref(&case.range))
                    .unwrap()
                    .smallest()?;
            let addend: BigInt = found.addend_min - i32::from(kind > 5);
            let plain_offset = (&case.offset * BigInt::from(q)).floor().to_integer();
            let constants = [
                ('M', found.multiplier),
                ('S', addend.clone()),
                ('K', found.shift.into()),
                ('P', p.into()),
                ('Q', q.into()),
                ('B', plain_offset),
            ];
            let extras =
                [addend - (BigInt::from(3) << found.shift), BigInt::from(3) << found.shift];
            let fits = constants
                .iter()
                .map(|(_, value)| value)
                .chain(extras.iter().filter(|_| template.contains("3 <<")))
                .all(|value| word.word(64).holds(value));
            let spell = |c: char| match (c, constants.iter().find(|(name, _)| *name == c)) {
                (_, Some((_, value))) => format!("({value})"),
                ('W', _) => word.to_string(),
                ('O', _) => output.to_string(),
                _ => c.to_string(),
            };
            let body = template.replace("FACTOR", "factor").chars().map(spell).collect();
            (fits && u64::from(found.shift) < word.word(64).bits().min(15)).then_some((case, body))
        },
    )
}

/// The input that each line's error names.
fn verdicts(user: &Crate, mode: Mode) -> BTreeMap<usize, String> {
    let verdict = |error: String| {
        let n = error
            .split_once(" at n = ")
            .or(error.split_once(" at held.0 = "))
            .and_then(|(_, rest)| rest.split_once(':'))
            .unwrap_or_else(|| panic!("{error}"))
            .0;
        (error.split(':').nth(1).unwrap().parse().unwrap(), n.to_owned())
    };
    user.diagnostics(mode).into_iter().map(verdict).collect()
}

#[test]
fn verdict_and_first_failure_equal_those_of_running_every_input() {
    let attempts = samples(560, attempt());
    let (mut source, mut runs) = (
        "#![allow(warnings, arithmetic_overflow)] const unit: u8 = 1; struct Held<T>(T);"
            .to_owned(),
        String::new(),
    );
    for ((case, body), line) in attempts.iter().zip(1..) {
        let (formula, range, input, output) =
            (case.formula(), &case.range, case.input, case.output);
        // The input is in turn a parameter, a part of a pattern and a field.
        let (parameter, argument, name) = match line % 3 {
            0 => (format!("n: {input}"), "n as _", "n"),
            1 => (format!("(n, _): ({input}, ())"), "(n as _, ())", "n"),
            _ => (format!("held: Held<{input}>"), "Held(n as _)", "held.0"),
        };
        let formula = if name == "n" { formula } else { format!("let n = {name}; {formula}") };
        let start = if name == "n" { String::new() } else { format!("let n = {name};") };
        source += &format!(
            "#[cfg_attr(test, floorgen::prove({formula}, {name}: {input} in {range}, const unit: u8 = 1))] fn f{line}({parameter}) -> {output} {{ {start} {body} }}\n"
        );
        let (x, y) = (&case.slope, &case.offset);
        let (slope, offset, denominator) =
            (x.numer() * y.denom(), y.numer() * x.denom(), x.denom() * y.denom());
        runs += &format!(
            "run({line}, {range}, |n| f{line}({argument}).into(), |n| {}(n * {slope} + {offset}, {denominator}));\n",
            case.rounding
        );
    }
    source += r#"
        fn floor(v: i64, d: i64) -> i64 { v.div_euclid(d) }
        fn ceil(v: i64, d: i64) -> i64 { -floor(-v, d) }
        fn trunc(v: i64, d: i64) -> i64 { v / d }
        fn round(v: i64, d: i64) -> i64 { (2 * v + v.signum() * d) / (2 * d) }
        fn run(line: u32, mut range: std::ops::RangeInclusive<i64>, code: fn(i64) -> i64, formula: fn(i64) -> i64) {
            let wrong = range.find(|n| std::panic::catch_unwind(|| code(*n)).ok() != Some(formula(*n)));
            wrong.iter().for_each(|n| println!("{line} {n}"));
        }"#;
    let user = Crate::new("bodies").dependency(Dependency::Dev);
    user.write(
        "src/main.rs",
        &format!("{source}\nfn main() {{ std::panic::set_hook(Box::new(|_| ()));\n{runs}}}"),
    );
    let printed = user.run(Mode::Build);
    let expected: BTreeMap<usize, String> = printed
        .lines()
        .map(|line| line.split_once(' ').unwrap())
        .map(|(line, n)| (line.parse().unwrap(), n.to_owned()))
        .collect();
    assert!((150..450).contains(&expected.len()), "{} of the bodies are wrong", expected.len());
    assert_eq!(verdicts(&user, Mode::CheckTests), expected);
}

#[test]
fn published_constants_hold_exactly_as_far_as_they_should() {
    let (mut source, mut expected) = (Vec::new(), BTreeMap::new());
    for row in cases::published() {
        let mut claim = |range: String, failure: Option<String>| {
            let constants = format!(
                "multiplier = {}, addend = {}, shift = {}",
                row["multiplier"], row["addend"], row["shift"]
            );
            source.push(format!(
                "floorgen::assert_floor_linear!({}, {}, {range}, {constants});",
                row["x"], row["y"]
            ));
            expected.extend(failure.map(|n| (source.len(), n)));
        };
        claim(cases::range_of(&row), Some(row["first_failure"].to_owned()).filter(|n| n != "-"));
        if let (Ok(from), Ok(to)) =
            (row["valid_from"].parse::<BigInt>(), row["valid_to"].parse::<BigInt>())
        {
            claim(format!("{from}..={to}"), None);
            claim(format!("{}..={to}", &from - 1), Some((&from - 1u8).to_string()));
            claim(format!("{from}..={}", &to + 1), Some((&to + 1u8).to_string()));
        }
    }
    assert_eq!(
        verdicts(Crate::new("published").write("src/lib.rs", &source.join("\n")), Mode::Check),
        expected
    );
}

#[test]
fn the_wrapping_compression_is_refused_where_brute_force_says() {
    let code = |n: u32| ((n << 4) + 1665).wrapping_mul(80_635) >> 28;
    let first = (0..=3328).find(|n| code(*n) != (n * 32 + 3329) / 6658).unwrap();
    let source = "#[floorgen::prove(round(n * 16 / 3329), n in 0..=3328)] pub fn f(n: u32) -> u32 { ((n << 4) + 1665).wrapping_mul(80_635) >> 28 }";
    assert_eq!(
        verdicts(Crate::new("compression").write("src/lib.rs", source), Mode::Check),
        [(1, first.to_string())].into()
    );
}
