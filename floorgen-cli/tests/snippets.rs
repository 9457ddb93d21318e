//! `floorgen explain`, and `floorgen check` on code and on a compiler's constants.

use floorgen_cli::respond;
use floorgen_core::{BigInt, Formula};
use floorgen_tests::cases;
use serde_json::{Value, json};

fn object(arguments: &[&str]) -> Value {
    let response = respond([&["floorgen"], arguments, &["--format", "json"]].concat());
    serde_json::from_str(&response.output)
        .unwrap_or_else(|_| panic!("{arguments:?}: {}", response.messages))
}

fn text(arguments: &[&str]) -> (u8, String) {
    let response = respond([&["floorgen"], arguments].concat());
    (response.status, response.output + &response.messages)
}

#[test]
fn idioms_of_both_languages_are_explained() {
    let rows = [
        ("(n * 205) >> 11", "floor(n / 10)", json!(["-9", "1028"])),
        ("q = ((uint32_t)r * 0xCCCD) >> 19; // tenths", "floor(r / 10)", json!(["0", "81919"])),
        ("((n as u16 * 205) >> 11) as u8", "floor(n / 10)", json!(["0", "319"])),
        ("((uint16_t)n * 205) >> 11", "floor(n / 10)", json!(["0", "1028"])),
        ("(u32::from(c).wrapping_mul(527) + 23) >> 6", "round(c * 255 / 31)", json!(["0", "32"])),
        (
            "uint32_t t = x + 128; return (t + (t >> 8)) >> 8;",
            "round(x / 255)",
            json!(["-127", "65662"]),
        ),
        ("(e * 315653) >> 20", "floor(e * log10(2))", json!(["-2620", "2620"])),
        ("(n * 181) / 256", "trunc(n / sqrt(2))", json!(["-98", "98"])),
        ("(n < 0 ? n + 7 : n) >> 3", "trunc(n / 8)", json!([null, null])),
        (
            "((n >> 9) as u128 * 0x44B82FA09B5A53) /* high half */ >> 75",
            "floor(n / 1000000000)",
            json!(["0", "48380376316999999487"]),
        ),
        ("(n * 3) >> 2", "floor(n * 3 / 4)", json!([null, null])),
    ];
    for (code, formula, valid_range) in rows {
        assert_eq!(
            object(&["explain", code]),
            json!({ "formula": formula, "valid_range": valid_range }),
            "{code}"
        );
    }
}

#[test]
fn explain_says_when_it_has_nothing() {
    assert_eq!(object(&["explain", "(n * 12345677) >> 24"])["formula"], Value::Null);
    assert_eq!(text(&["explain", "(n * 6554) >> 16", "0..=65535"]).0, 1);
    let deep = "(".repeat(200) + "n";
    let squares = "k = 255;".to_owned() + &"k = k * k;".repeat(40) + "n * k";
    for (code, words) in [
        ("(n >> 1) + (n >> 2)", "#[prove"),
        ("(a * b) >> 8", "`b = 1000;`"),
        ("n / 10", "floorgen solve"),
        ("(n * 0CCCDh) >> 19", "write `0xCCCD`"),
        ("((uint32_t)n * 3) >> 35", "wider type"),
        ("n & 1 < 0", "expected"),
        ("(205 * 3) >> 2", "no input"),
        ("", "expected"),
        ("(n * 9171846918) >> 538", "320 bits"),
        (&deep, "nesting"),
        (&squares, "limit"),
    ] {
        let (status, message) = text(&["explain", code]);
        assert!(status == 2 && message.contains(words), "{code}: {message}");
    }
}

#[test]
fn published_constants_get_their_formulas_back() {
    for row in cases::published().iter().filter(|row| row["first_failure"] == "-") {
        let code = format!("(n * {} + {}) >> {}", row["multiplier"], row["addend"], row["shift"]);
        let meant: Formula = format!("floor(n * ({}) + ({}))", row["x"], row["y"]).parse().unwrap();
        let range = format!("{}..={}", row["n_min"], row["n_max"]);
        let found = object(&["explain", &code, &range]);
        let formula: Formula =
            found["formula"].as_str().unwrap_or_else(|| panic!("{}", row["name"])).parse().unwrap();
        // Far outside the range, only the formula that was meant still agrees.
        for n in [1_000_003, 77_777_777_777_777_777_777_i128] {
            assert_eq!(
                formula.value(n).unwrap(),
                meant.value(n).unwrap(),
                "{}: {found}",
                row["name"]
            );
        }
    }
}

/// The code for `n / divisor` by the method of Granlund and Montgomery, which gcc and LLVM follow.
fn compiled_division(divisor: u32, bits: u32, is_signed: bool) -> String {
    let magic = |divisor: u32, precision: u32| {
        let with_shift = |shift: u32| {
            let power = BigInt::from(1) << shift;
            let multiplier = &power / divisor + 1u8;
            ((&multiplier * divisor - power) <= BigInt::from(1) << (shift - precision))
                .then_some((multiplier, shift))
        };
        (bits..).find_map(with_shift).unwrap()
    };
    let wide = format!("{}{}", if is_signed { 'i' } else { 'u' }, 2 * bits);
    let zeros = divisor.trailing_zeros();
    let (multiplier, shift) = magic(divisor, bits - u32::from(is_signed));
    let low = &multiplier - (BigInt::from(1) << bits);
    let rest = shift - bits;
    match (is_signed, multiplier.bits() > (bits - u32::from(is_signed)).into()) {
        (false, _) if divisor.is_power_of_two() => format!("n >> {zeros}"),
        (true, _) if divisor.is_power_of_two() => {
            format!("(n + ((uint{bits}_t)(n >> {}) >> {})) >> {zeros}", bits - 1, bits - zeros)
                .replace("(n + (", &format!("(n + (int{bits}_t)("))
        }
        (false, false) => format!("(n as {wide} * {multiplier}) >> {shift}"),
        (false, true) if zeros > 0 => {
            let (multiplier, shift) = magic(divisor >> zeros, bits - zeros);
            format!("((n >> {zeros}) as {wide} * {multiplier}) >> {shift}")
        }
        (false, true) => {
            format!("let t = (n as {wide} * {low}) >> {bits}; (((n - t) >> 1) + t) >> {}", rest - 1)
        }
        (true, false) => format!("((n as {wide} * {multiplier}) >> {shift}) - (n >> {})", bits - 1),
        (true, true) => format!(
            "let t = (((n as {wide} * {low}) >> {bits}) + n) as i{bits}; (t >> {rest}) + ((t as u{bits}) >> {}) as i{bits}",
            bits - 1
        ),
    }
}

#[test]
fn each_division_that_a_compiler_makes_is_explained() {
    let step = if std::env::var_os("FLOORGEN_TEST_ALL_DIVISORS").is_some() { 1 } else { 13 };
    for (bits, is_signed) in [(32, false), (32, true), (64, false), (64, true)] {
        for divisor in (3..=100).rev().step_by(step).chain([3, 7, 8, 14]) {
            let code = compiled_division(divisor, bits, is_signed);
            let found = object(&["explain", &code]);
            let rounding = if is_signed { "trunc" } else { "floor" };
            assert_eq!(found["formula"], format!("{rounding}(n / {divisor})"), "{code}");
            let end = |place: usize| {
                found["valid_range"][place].as_str().map(|end| end.parse::<i128>().unwrap())
            };
            let least = if is_signed { -1 << (bits - 1) } else { 0 };
            assert!(end(0).is_none_or(|from| from <= least), "{code}: {found}");
            assert!(end(1).is_none_or(|to| to >= least + (1 << bits) - 1), "{code}: {found}");
        }
    }
}

type Exact = fn(i64) -> i64;

/// What code gives, or `None` where a value overflows.
type Run = fn(i64, i64) -> Option<i64>;

#[test]
fn the_report_on_code_equals_that_of_running_every_input() {
    let rows: [(&str, Run); 5] = [
        ("(n * M + 9) >> 9", |n, m| Some((n * m + 9) >> 9)),
        ("((n >> 1) * M) >> 8", |n, m| Some(((n >> 1) * m) >> 8)),
        ("(((n + 1) >> 2) * M) >> 7", |n, m| Some((((n + 1) >> 2) * m) >> 7)),
        ("((n * M) >> 9) + (n < 0)", |n, m| Some(((n * m) >> 9) + i64::from(n < 0))),
        ("(n as i16 * M) >> 9", |n, m| {
            i16::try_from(n * m).ok().map(|product| i64::from(product >> 9))
        }),
    ];
    let formulas: [(&str, Exact); 2] =
        [("floor(n / 12)", |n| n.div_euclid(12)), ("trunc(n / 12)", |n| n / 12)];
    for ((code, run), (formula, exact)) in
        rows.into_iter().flat_map(|row| formulas.map(|formula| (row, formula)))
    {
        for (multiplier, first, last) in
            [(43, 0, 20), (43, -5, 5), (43, -900, 900), (42, 1, 11), (43, -40, -30), (44, 700, 800)]
        {
            let code = code.replace('M', &multiplier.to_string());
            let report = object(&["check", formula, &format!("{first}..={last}"), "--code", &code]);
            let is_wrong = |n: &i64| run(*n, multiplier) != Some(exact(*n));
            let wrong: Vec<_> = (first..=last).filter(is_wrong).collect();
            let run_ends = [
                (-9999..first).rev().find(is_wrong).unwrap() + 1,
                (last + 1..9999).find(is_wrong).unwrap() - 1,
            ];
            let expected = json!([
                wrong.len().to_string(),
                wrong.first().map(i64::to_string),
                wrong.is_empty().then(|| run_ends.map(|n| n.to_string()))
            ]);
            assert_eq!(
                json!([report["failures"], report["first_failure"]["n"], report["valid_range"]]),
                expected,
                "{code} {formula} {first}"
            );
        }
    }
}

#[test]
fn a_cast_that_changes_a_value_is_a_failure() {
    let (status, message) =
        text(&["check", "floor(n / 10)", "0..=5000", "--code", "(uint8_t)((n * 6554) >> 16)"]);
    assert!(
        status == 1 && message.contains("2560") && message.contains("does not fit u8"),
        "{message}"
    );
}

#[test]
fn a_compilers_constants_get_the_reading_that_makes_them_right() {
    for (formula, range, multiplier, shift, words) in [
        ("trunc(n / 10)", "n: i32", "0x66666667", "34", "sign correction"),
        ("floor(n / 7)", "n: u32", "0x24924925", "32", "add-back"),
        ("floor(n / 10)", "n in 0..=u32::MAX", "0xCCCCCCCD", "3", "high half"),
        ("floor(n / 10)", "uint32_t n", "-858993459", "35", "unsigned"),
        ("trunc(n / 7)", "n: i32", "-1840700269", "2", "sign correction"),
    ] {
        let arguments = ["check", formula, range, "--multiplier", multiplier, "--shift", shift];
        let (status, message) = text(&arguments);
        assert!(status == 1 && message.contains(words), "{message}");
        let code = object(&arguments)["right_as"].as_str().unwrap().to_owned();
        assert_eq!(text(&["check", formula, range, "--code", &code]).0, 0);
    }
    assert_eq!(
        object(&["check", "floor(n / 10)", "0..=9999", "--multiplier", "205", "--shift", "11"])["right_as"],
        Value::Null
    );
}

#[test]
fn two_inputs_are_sent_to_prove() {
    for range in ["0..=99", "a: u8, b: u8"] {
        let (status, message) =
            text(&["check", "floor(a * b / 255)", range, "--multiplier", "257", "--shift", "16"]);
        assert!(status == 2 && message.contains("#[prove("), "{message}");
    }
}
