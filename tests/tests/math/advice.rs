//! Pasted spellings are read rightly, and what a message says to write works.

use floorgen::codegen::{Function, Solution};
use floorgen::{BigInt, Error, InputRange, Real};
use floorgen_core::frontend::Fix;
use floorgen_tests::{range, real, small};

/// The text with the error's fix of this number applied.
fn with_fix(text: &str, origin: usize, error: &Error, number: usize) -> String {
    let Some(Fix::Replace(span, rewrite)) = error.fixes().get(number) else {
        panic!("{text}: {error}")
    };
    format!("{}{rewrite}{}", &text[..span.start - origin], &text[span.end - origin..])
}

fn mended(text: &str, origin: usize, error: &Error) -> String {
    with_fix(text, origin, error, 0)
}

/// The function once the first fix of each error is applied.
fn followed(formula: &str, ranges: &str) -> Solution {
    let (mut formula, mut ranges, mut table) = (formula.to_owned(), ranges.to_owned(), None);
    for _ in 0..6 {
        let function = Function::new("f", &formula, &ranges);
        let error = match table.iter().fold(function, Function::table).solve() {
            Ok(solution) => return solution,
            Err(error) => error,
        };
        match error.fixes().first() {
            Some(Fix::Set("table", name)) => table = Some(name.clone()),
            Some(Fix::Replace(span, _)) if span.start > formula.len() => {
                ranges = mended(&ranges, formula.len() + 1, &error)
            }
            _ => formula = mended(&formula, 0, &error),
        }
    }
    panic!("{formula} is never mended")
}

fn values(solution: &Solution, n: i64) -> Vec<i64> {
    solution.program().run_on(&[n.into()]).results.iter().map(small).collect()
}

#[test]
fn a_real_formula_is_rounded_once() {
    let rows: &[(&str, &str, i64, &[i64])] = &[
        ("raw / 4095.0 * 3300", "0..=4095", 2048, &[1650]),
        ("raw * 3.3 / 4095 * 1000", "0..=4095", 2048, &[1650]),
        ("raw / 4095 * 3300", "0..=4095", 2048, &[1650]),
        ("255 * (n / 255)^2.2", "0..=255", 128, &[56]),
        ("255 * sqrt(n / 255)", "0..=255", 64, &[128]),
        ("round(100 * abs(n / 500))", "-999..=999", -333, &[67]),
        ("round(clamp(n * 0.3, 1.5, 99))", "0..=999", 2, &[2]),
        ("floor(max(n * pi, pi * 2))", "0..=999", 1, &[6]),
        ("let v = n / 4095.0; v * 3300", "0..=4095", 2048, &[1650]),
        (
            "let d = s / 86400; let h = (s - d * 86400) / 3600; (d, h)",
            "0..=999999",
            100_000,
            &[1, 3],
        ),
        ("if !(n & 1) { 1 } else { 0 }", "n: u8", 3, &[0]),
        ("raw as i16", "raw: u16", 65_535, &[-1]),
        ("(n) / 7", "0..=99", 50, &[7]),
        ("floor(x / 10), x % 10", "x: 0..=1023", 987, &[98, 7]),
        ("floor(x / 10)", "x = 0..=1023", 987, &[98]),
        ("floor(x / 10)", "x: u16 = 0..=1023", 987, &[98]),
        ("floor(x / 10)", "u16", 65_535, &[6553]),
        ("let mut q = x; if q { 1 } else { 2 }", "0..=9", 0, &[2]),
        ("Some(n + 0FFh)", "0..=9", 1, &[256]),
    ];
    for (formula, ranges, n, meant) in rows {
        assert_eq!(values(&followed(formula, ranges), *n), *meant, "{formula}");
    }
}

#[test]
fn integer_code_is_offered_second_and_only_where_it_differs() {
    let error = |formula: &str| Function::new("f", formula, "0..=4095").solve().unwrap_err();
    for (formula, value) in
        [("raw / 4095 * 3300", 0), ("let q = raw / 100; q * 3 + raw / 1000", 62)]
    {
        let error = error(formula);
        assert_eq!(values(&followed(&with_fix(formula, 0, &error, 1), "0..=4095"), 2048), [value]);
        assert!(error.message().contains("`: at raw = "), "{error}");
    }
    let only_rounded: [(&str, &[&str]); 3] = [
        ("raw / 4095.0 * 3300", &["round"]),
        ("raw * 3300 / 4095", &["floor", "round"]),
        ("raw / 3 * pi", &["round"]),
    ];
    for (formula, roundings) in only_rounded {
        let error = error(formula);
        let offered = (0..error.fixes().len()).map(|number| with_fix(formula, 0, &error, number));
        let expected = roundings.iter().map(|rounding| format!("{rounding}({formula})"));
        assert_eq!(Vec::from_iter(offered), Vec::from_iter(expected));
    }
}

#[test]
fn only_advice_that_works_is_given() {
    let error =
        |formula: &str, ranges: &str| Function::new("f", formula, ranges).solve().unwrap_err();
    let arctangent = error("round(100 * atan(x / y))", "x in 0..=99, y in 1..=99");
    assert!(
        arctangent.fixes().is_empty() && arctangent.message().contains("`atan`"),
        "{arctangent}"
    );
    assert!(error("floor(a / b)", "a: u32, b: u32").message().contains("divide in plain code"));
    let curve = "floor(sqrt(n))".parse::<floorgen::Formula>().unwrap_err();
    assert!(curve.fixes().is_empty() && curve.message().contains("`#[prove]`"), "{curve}");
    let two_curves =
        Function::new("f", "round(999 * ln(a)) + round(999 * ln(b))", "a in 1..=99, b in 1..=99");
    let second = two_curves.table("a").solve().unwrap_err();
    assert!(second.message().contains("a function of its own"), "{second}");
    let suffix = Function::new("temp_t", "n", "0..9").solve().unwrap().c().unwrap_err();
    assert!(suffix.message().contains("end in `_t`"), "{suffix}");
    let half = Function::new("f", "round(n / 3)", "0..9").within("0.5").solve().unwrap_err();
    assert_eq!(half.fixes(), [Fix::Set("within", "0".to_owned())]);
}

#[test]
fn following_the_advice_gives_the_function_that_was_meant() {
    type Meaning = fn(i64) -> i64;
    let slips: &[(&str, Meaning)] = &[
        ("n / 7", |n| n / 7),
        ("(n + 3) / 7 % 12", |n| (n + 3) / 7 % 12),
        ("let q = n / 7; q % 3", |n| n / 7 % 3),
        ("min(n / 7, 9) + n / 2", |n| (2 * n.min(63) + 7 * n) / 14),
        ("(n * 20.5) >> 11", |n| (n * 41) >> 12),
        ("n > 1 ? n - 2 : 0", |n| (n - 2).max(0)),
        ("map(n, 0, 1023, 180, 0)", |n| n * -180 / 1023 + 180),
        ("n * 3 + 1 >> 1 + 1", |n| (n * 3 + 1) >> 2),
        ("(n - 5).clamp(0, 99)", |n| (n - 5).clamp(0, 99)),
        ("(n + 1).div_ceil(3 * 4)", |n| (n + 12) / 12),
        ("(n - 500).rem_euclid(7)", |n| (n - 500).rem_euclid(7)),
        ("(n - 500).div_euclid(7).abs()", |n| (n - 500).div_euclid(7).abs()),
        ("(n / 2).round_ties_even()", |n| n / 2 + i64::from(n % 4 == 3)),
        ("n.wrapping_mul(3).min(100)", |n| (3 * n).min(100)),
        ("n.pow(2) % 10", |n| n * n % 10),
        ("math.floor(n * math.pi)", |n| n * 31_415_926_535 / 10_000_000_000),
        ("int(n * 2**3 / 5)", |n| n * 8 / 5),
        ("floorf(n * 0.1f)", |n| n / 10),
        ("lround(n × 255 ÷ 1023)", |n| (n * 510 + 1023) / 2046),
        ("DIV_ROUND_UP(n, 8)", |n| (n + 7) / 8),
        ("u32::from(n) * 3", |n| n * 3),
        ("floor((uint32_t)n * 60398UL / 65536)", |n| n * 60_398 / 65_536),
        ("floor((unsigned long)(n + 1) * 165.f / 63.0f)", |n| (n + 1) * 165 / 63),
        ("floor(n as f64 / 3)", |n| n / 3),
        ("floor(n * 15%)", |n| n * 15 / 100),
        ("floor(n * 48kHz / 44.1 kHz)", |n| n * 480 / 441),
        ("floor(n * 1'000'000 / 32 768)", |n| n * 1_000_000 / 32_768),
        ("floor(n * M_PI)", |n| n * 31_415_926_535 / 10_000_000_000),
        ("floor(n / 010UL)", |n| n / 8),
        ("floor(2n / 3)", |n| 2 * n / 3),
        ("clamp(n, 9, 1)", |n| n.clamp(1, 9)),
    ];
    for (slip, meaning) in slips {
        let solution = followed(slip, "0..=999");
        assert!(
            (0..=999).all(|n| solution.program().run(&n.into()).result == meaning(n).into()),
            "{slip}"
        );
    }
}

#[test]
fn pasted_ranges_are_read_or_mended() {
    let ranges = [
        ("0..=256usize-1", 0i64, 255i64),
        ("0..=log2(1024)", 0, 10),
        ("INT16_MIN..=UINT32_MAX", -32_768, u32::MAX.into()),
        ("0UL..1000ULL", 0, 999),
        ("0..=0xFFu", 0, 255),
        ("[0, 255]", 0, 255),
        ("[-5, 256)", -5, 255),
        ("range(256)", 0, 255),
        ("range(1, 13)", 1, 12),
        ("-40 to +125", -40, 125),
        ("0-1023", 0, 1023),
        ("0–255", 0, 255),
        ("1…9", 1, 9),
    ];
    for (text, first, last) in ranges {
        let read = text.parse::<InputRange>().or_else(|error| mended(text, 0, &error).parse());
        assert_eq!(read.unwrap(), range(first, last), "{text}");
    }
}

/// The builder reads the environment as this does.
#[test]
fn pasted_values_are_read_or_mended() {
    for text in [
        "16000000UL",
        "(16000000uLL)",
        "16e6",
        "16e6f",
        "16 MHz",
        "16M",
        "16000kHz",
        "16'000'000",
        "16 000 000",
        "16 * 10**6",
        "0xF42400u\r\n",
    ] {
        let read = text.parse::<Real>().unwrap_or_else(|error| real(&mended(text, 0, &error)));
        assert_eq!(read.as_integer(), Some(&BigInt::from(16_000_000)), "{text}");
    }
    for (text, cause) in [
        ("16,000,000", "`1_000`"),
        ("", "empty"),
        ("7 // 2", "`floor(..)`"),
        ("INT_MAX", "has no value"),
    ] {
        assert!(text.parse::<Real>().unwrap_err().message().contains(cause), "{text}");
    }
}

#[test]
fn each_way_out_of_a_result_that_does_not_fit_works() {
    for (formula, ranges, cause) in [
        ("round(n * 3300 / 4095)", "n: u16 in 0..4096", "at n = 4095 is 3300"),
        ("floor(a * b / 200)", "a: u8, b: u8", "at a = 255, b = 255 is 325"),
    ] {
        let function = |formula: &str, returns: &str| {
            Function::new("f", formula, ranges).returns(returns).solve()
        };
        let error = function(formula, "u8").unwrap_err();
        let [_, option, _, clamp, _] = Vec::from_iter(error.message().split('`'))[..] else {
            panic!("{error}")
        };
        assert!(error.message().contains(cause) && error.message().contains("use u16"), "{error}");
        assert!(
            [(formula, "u16"), (formula, option), (clamp, "u8")]
                .iter()
                .all(|(formula, returns)| function(formula, returns).is_ok())
        );
    }
    let unsure =
        Function::new("f", "(a * a) % 4 * 255", "a: u64").returns("u8").solve().unwrap_err();
    assert!(unsure.message().contains("may not fit u8"), "{unsure}");
}

#[test]
fn a_second_free_name_is_offered_a_value_or_a_range() {
    let message =
        Function::new("f", "floor(tsc * A / B)", "0..99").solve().unwrap_err().message().to_owned();
    assert!(
        message.contains("`let A = 1000;`") && message.contains("`tsc in 0..=99, A in 0..=99`"),
        "{message}"
    );
    assert!(
        Function::new("f", "let A = 1000; let B = 7; floor(tsc * A / B)", "0..99").solve().is_ok()
    );
    assert!(
        Function::new("f", "let B = 7; floor(tsc * A / B)", "tsc in 0..=99, A in 0..=99")
            .solve()
            .is_ok()
    );
}
