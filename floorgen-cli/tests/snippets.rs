//! `floorgen explain`, and `floorgen check` on code and on a compiler's constants.

use floorgen_cli::respond;
use floorgen_core::proof::Constants;
use floorgen_core::region::Region;
use floorgen_core::{BigInt, Formula};
use floorgen_tests::cases;
use floorgen_tests::random::{samples, scale};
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
        ("(ulong)(uint)n * 0xcccccccd >> 0x23", "floor(n / 10)", json!(["0", "4294967295"])),
        ("(x * 3300) / 4096", "trunc(x * 825 / 1024)", json!([null, null])),
        ("(f - 32) * 5 / 9", "trunc((f - 32) * 5 / 9)", json!([null, null])),
        ("(x * 5) >> 3", "floor(x * 5 / 8)", json!([null, null])),
        ("(n * 3) >> 2", "floor(n * 3 / 4)", json!([null, null])),
    ];
    for (code, formula, valid_range) in rows {
        let found = object(&["explain", code]);
        assert_eq!(
            json!([found["formula"], found["valid_range"], found["nearly"]]),
            json!([formula, valid_range, null]),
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
        ("(n * n) >> 8", "#[prove"),
        ("(a * b) >> 8", "`b = 1000;`"),
        ("n * 0.1f", "floorgen solve"),
        (
            "int f(int x) { static int sum = 0; sum += x; return sum >> 3; }",
            "from one call to the next",
        ),
        ("int sum = 0; int f(int x) { sum += x; return sum >> 3; }", "from one call to the next"),
        ("(millis() * 3 + millis()) >> 2", "store one in a variable"),
        ("10 / n", "must be a constant"),
        ("((DWORD)n * 205) >> 11", "the type `DWORD`"),
        ("DWORD t = n * 205; t >> 11", "the type `DWORD`"),
        ("mulhi(n, 52429) >> 3", "paste its definition"),
        ("#if FAST\nn >> 3\n#endif", "only `#define`"),
        ("for (;;) n >>= 1;", "loops"),
        ("n * 3 /* tenths", "does not end"),
        ("q = n * 205; // tenths \\\r\nq >>= 11;", "part of this comment"),
        ("(n as u64 * ((1 << 31) as u64 / 10 + 1)) >> 31", "`1u64 << 31`"),
        ("int f(int n) { return f(n); }", "recursion"),
        ("#define A B B\n#define B A A\nn * A", "expected"),
        ("*p++ * 3 + *p++", "one input"),
        ("(n * 0CCCDh) >> 19", "write `0xCCCD`"),
        ("((uint32_t)n * 3) >> 35", "wider type"),
        ("(205 * 3) >> 2", "no input"),
        ("", "no input"),
        ("(n * 9171846918) >> 5380", "from 0 to 2047"),
        (&deep, "nesting"),
        (&squares, "limit"),
    ] {
        let (status, message) = text(&["explain", code]);
        assert!(status == 2 && message.contains(words), "{code}: {message}");
    }
}

#[test]
fn published_constants_get_their_formulas_back() {
    let mut missed = Vec::new();
    for row in cases::published().iter().filter(|row| row["first_failure"] == "-") {
        let code = format!("(n * {} + {}) >> {}", row["multiplier"], row["addend"], row["shift"]);
        let meant: Formula = format!("floor(n * ({}) + ({}))", row["x"], row["y"]).parse().unwrap();
        let range = format!("{}..={}", row["n_min"], row["n_max"]);
        let found = object(&["explain", &code, &range]);
        let formula: Formula = found["formula"].as_str().unwrap_or("floor(n)").parse().unwrap();
        // Far outside the range, only the formula that was meant still agrees.
        let far = [1_000_003, 77_777_777_777_777_777_777_i128];
        if far.iter().any(|n| formula.value(*n).unwrap() != meant.value(*n).unwrap()) {
            missed.push(row["name"]);
        }
    }
    // Its 5 / 153 is no convergent of its short multiplier.
    assert_eq!(missed, ["time_rs_month"]);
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
fn code_is_judged_in_its_types() {
    let ten = "floor(n / 10)";
    // The formula, the range, the code and the target; then the first failure, its value and its cause.
    let rows = [
        (
            ["floor(t * 1000 / 1024)", "t: u32", "(uint64_t)(t * 1000) / 1024", "x86-64"],
            ["4294968", "0", "the product"],
        ),
        (
            [ten, "n: u32 in 0..=1000000", "(n * 838861U) >> 23", "x86-64"],
            ["5120", "0", "the product"],
        ),
        ([ten, "0u32..=1000000", "(n * 838861) >> 23", "cortex-m4"], ["5120", "0", "the product"]),
        (["floor(n / 255)", "-1..=0", "(n * 0x8081U) >> 23", "x86-64"], ["-1", "511", "u32"]),
        (
            ["round(n / 100)", "0..=999", "((uint64_t)n * 42949673 + (1 << 31)) >> 32", "x86-64"],
            ["0", "4294967295", "shift"],
        ),
        ([ten, "0..=1000", "((uint16_t)n * 205) >> 11", "avr"], ["320", "0", "u16"]),
        ([ten, "0..=1000", "(n * 205) >> 11", "avr"], ["160", "-16", "i16"]),
        ([ten, "n: u8", "(n * 205) >> 11", "atmega328p"], ["160", "-16", "i16"]),
        (
            [ten, "n: u32 in 0..=99999", "(n * 52429UL) >> 19", "x86_64-pc-windows-msvc"],
            ["81920", "0", "u32"],
        ),
        (
            [ten, "0..=5000", "(uint8_t)((n * 6554) >> 16)", "x86-64"],
            ["2560", "0", "does not fit u8"],
        ),
        (
            [
                ten,
                "0..=9999",
                "uint32_t now(void); long f(void) { return now() * 838861 >> 23; }",
                "x86-64",
            ],
            ["5120", "0", "u32"],
        ),
        (
            ["floor(n / 60000)", "n: u16", "n / (60 * 1000)", "avr"],
            ["0", "0", "60000, which does not fit i16"],
        ),
        (["n * 4", "n: i8", "n << 2", "x86-64"], ["-128", "-512", "undefined"]),
        (["n", "0..=9", "int q; if (n < 5) q = n; return q;", "x86-64"], ["5", "5", "no value"]),
    ];
    for ([formula, range, code, target], [n, got, cause]) in rows {
        let report = object(&["check", formula, range, "--code", code, "--target", target]);
        let failure = &report["first_failure"];
        assert_eq!(json!([failure["n"], failure["got"]]), json!([n, got]), "{code}");
        assert!(failure["overflow"].as_str().unwrap().contains(cause), "{code}: {failure}");
    }
    let by_seven = "int32_t t = (int32_t)(((int64_t)(int32_t)n * -1840700269) >> 32) + n;
        return (t >> 2) + ((uint32_t)t >> 31);";
    for [formula, range, code] in [
        [ten, "n: u32 in 0..=99999", "(n * 52429UL) >> 19"],
        [ten, "0..=1000", "((uint16_t)n * 205) >> 11"],
        ["trunc(n / 7)", "-100..=100", by_seven],
        ["n", "n: u32", "(n * 3 + 7 - n * 2) - 7"],
        ["n", "n: i32", "n < 1000 ? n * 1 : n > 5 && n != 0 ? n : n * 99999999"],
    ] {
        assert_eq!(
            text(&["check", formula, range, "--code", code, "--target", "x86-64"]).0,
            0,
            "{code}"
        );
    }
}

fn check_tenth(code: &str) -> (u8, String) {
    text(&["check", "floor(n / 10)", "0..=1000", "--code", code])
}

#[test]
fn a_name_means_what_it_does_in_c() {
    for (code, status) in [
        (
            "const int K = 205; int g(int x) { return x * K; } int f(int n) { int K = 5; return g(n) >> 11; }",
            0,
        ),
        (
            "const int K = 5; int g(int x) { return x * K; } int f(int n) { int K = 205; return g(n) >> 11; }",
            1,
        ),
        (
            "int g(int x) { T s; s.v = 0; return x; } int f(int n) { T s; s.v = n; g(1); return s.v / 10; }",
            0,
        ),
        ("int f(int n, int *p) { p[0] = n; *p = n + 1; return p[0] / 10; }", 1),
        ("int f(int n, int *p) { p[0] = n; p[1] = 0; return *p / 10; }", 0),
        ("int g(const int &x) { return x / 10; } int f(int n) { return g(n); }", 0),
    ] {
        assert_eq!(check_tenth(code).0, status, "{code}");
    }
    for (code, words) in [
        (
            "struct a { char v; }; struct b { int v; }; int f(struct a *p) { return p->v / 10; }",
            "two structs",
        ),
        (
            "int f(int n, int *a, int i) { a[0] = n; a[i] = 0; return a[0] / 10; }",
            "`a[0]` has no value",
        ),
        (
            "int f(int n, int *a, int i) { a[i] = n; i = 1; return a[i] / 10; }",
            "`a[i]` has no value",
        ),
        ("int f(int n, int *p) { *p = n; *p++ = n; return *p / 10; }", "`*p` has no value"),
        ("void z(int &v) { v = 0; } int f(int n) { z(n); return n / 10; }", "of the caller"),
        ("int f(int n) { int &m = n; n = 0; return m / 10; }", "reference"),
        (
            "int g(int v) { return v / 9; } long g(long v) { return v / 10; } int f(int n) { return g(n); }",
            "several functions",
        ),
    ] {
        let (status, message) = check_tenth(code);
        assert!(status == 2 && message.contains(words), "{code}: {message}");
    }
}

#[test]
fn the_result_is_what_the_code_leaves_behind() {
    for (code, verdict) in [
        (
            "void f(int n, int *out) { if (n < 100) *out = n / 10; }",
            "n = 100: the result is not stored",
        ),
        (
            "int f(int n, int *out) { if (n > 999) return -1; *out = n / 10; return 0; }",
            "n = 1000: the result is not stored",
        ),
        (
            "int f(int n, int *out) { if (n > 1000) return -1; *out = n / 10; return 0; }",
            "`*out` is right",
        ),
        ("int f(int n, int *out) { *out = n / 10; return n < 9; }", "`*out` is right"),
        ("int f(int n) { int q = n / 10; return n - q * 10; }", "n = 1: expected 0, got 1"),
        ("int f(int n, int *q) { *q = n / 10; return n - *q * 10; }", "`*q` is right"),
        ("if (n < 10) q = 0; else q = n / 10;", "is right"),
        ("q = n / 10; q = n - q * 10;", "n = 1: expected 0, got 1"),
        ("int f(int n) { int q = n / 10; q = 7; return q; }", "no input"),
        (
            "int g(int x) { int q = x / 10; return q; } int f(int n) { return n - g(n) * 10; }",
            "n = 1: expected 0, got 1",
        ),
        ("int f(int n) { int q = n / 10; int unused = n << 30; return q; }", "overflow at n = 2"),
        ("int q = n / 10; int r = n - q * 10 + 0 * (n * 2000000000);", "`q` is right"),
    ] {
        let (_, message) = check_tenth(code);
        assert!(message.contains(verdict), "{code}: {message}");
    }
    let code = "q = n / 10; r = n - q * 10;";
    assert_eq!(object(&["check", "floor(n / 10)", "0..=9", "--code", code])["result"], "q");
    assert_eq!(object(&["explain", code])["result"], "q");
}

#[test]
fn the_figures_cover_the_overflows() {
    let report =
        object(&["check", "floor(n * 206 / 255)", "0..=255", "--code", "((n as u16) * 828) >> 10"]);
    assert_eq!(
        json!([report["later_overflow"]["n"], report["error_range"]]),
        json!(["80", ["-192", "1"]])
    );
    // It wraps around 838,861 times.
    let report = object(&["check", "floor(n / 10)", "n: u32", "--code", "(n * 838861U) >> 23"]);
    let last_error = (u32::MAX.wrapping_mul(838_861) >> 23).abs_diff(u32::MAX / 10);
    assert_eq!(report["failures"], ((1u64 << 32) - 5120).to_string());
    assert_eq!(report["error_range"], json!([format!("-{last_error}"), "0"]));
}

#[test]
fn code_without_types_also_gets_its_limit_in_32_bits() {
    let found = object(&["explain", "(n * 52429) >> 19"]);
    assert_eq!(found["valid_range"][1], "262148");
    assert_eq!(found["valid_range_in_32_bits"], json!(["0", "81919"]));
    let (_, message) =
        text(&["check", "floor(n / 10)", "0..=99", "--code", "(n * 0xCCCCCCCD) >> 35"]);
    assert!(message.contains("needs a wider type"), "{message}");
}

#[test]
fn what_people_paste_is_read() {
    for code in [
        "(s.x * 52429U) >> 19",
        "(p->x * 52429U) >> 19",
        "(a[i + 1].x * 52429U) >> 19",
        "*out = (*p * 52429U) >> 19;",
        "*dst++ = (*src++ * 52429U) >> 19;",
        "#define DIV10(x) (((x) * 52429U) >> 19)",
        "#define M 52429U\r\n#define DIV10(x) \\\r\n  ((x) * M >> 19)\r\ny = DIV10(x);",
        "#include <stdint.h>\n#define SHIFT (16 + 3) /* bits */\nuint32_t x, q;\nq = x * 52429 >> SHIFT;",
        "static const uint32_t M = 52429; register unsigned q = n * M; q >>= 19;",
        "q = (x * 52429U) >> 19; r = x - q * 10;",
        "q = (x * 52429U) >> 19; *digit = x - (q << 3) - (q << 1) + '0';",
        "q = ((uint32_t)x * 0xCCCD) >> 16; // high half\nq = q >> 3;",
        "typedef unsigned int DWORD; DWORD f(DWORD x) { return x * 52429 >> 19; }",
        "typedef struct { uint32_t raw; float gain; } adc_t; int get(const adc_t *a) { return a->raw * 52429 >> 19; }",
        "static inline __attribute__((always_inline)) int divmod(uint32_t x, uint8_t *rest) {
            const uint32_t q = x * 52429 >> 19;
            if (x == 0) { *rest = 0; return 0; }
            *rest = x - q * 10;
            return q;
        }",
        "uint32_t high(uint32_t a, uint32_t b) { return a * b >> 16; } uint32_t f(uint32_t n) { return high(n, 52429) >> 3; }",
        "#define DIV10(q, x) do { q = (x) * 52429U; q >>= 19; } while (0)",
        "const M: u32 = 52_429; #[inline] pub const fn f(n: u32) -> u32 { let t = n * M; if n < 10 { 0 } else { t >> 19 } }",
        "uint __fastcall FUN_0040(uint param_1) { return (uint)(param_1 * 0xcccd) >> 0x13; }",
        "enum { M = 52429, K = 19 }; [[nodiscard]] uint32_t f(uint32_t x) { assert(x < 81920); x++; --x; return x * M >> K; }",
        "typedef enum { OK, SMALL = 18, SHIFT } status; status f(uint32_t x, uint32_t *q) { *q = x * 52429 >> SHIFT; return OK; }",
        "enum e { A, B }; enum e f(uint32_t x, uint32_t *q) { *q = x * 52429 >> 19; return B; }",
        "bool f(uint32_t x, uint32_t *q) { *q = x * 52429 >> 19; return true; }",
        "(unsigned int)((unsigned __int64)(unsigned int)a1 * 52429) >> 19",
        "q = constrain(analogRead(A0) * 52429U >> 19, 0, 9999);",
        "|n: u32| n.wrapping_mul(52429) >> 19",
    ] {
        let found = object(&["explain", code]);
        let formula = format!("floor({} / 10)", found["input"].as_str().unwrap());
        assert_eq!(
            json!([found["formula"], found["valid_range"]]),
            json!([formula, ["0", "81919"]]),
            "{code}"
        );
    }
}

#[test]
fn a_near_miss_is_named_with_its_error() {
    for (arguments, formula, first, errors) in [
        (&["(n * 85) >> 8"][..], "floor(n / 3)", "3", ["-1", "0"]),
        (&["(n * 21845) >> 16", "n: u16"], "floor(n / 3)", "3", ["-1", "0"]),
        (&["(n * 1037) >> 8", "0..=63"], "floor(n * 255 / 63)", "20", ["0", "1"]),
        (
            &["n * 5000 / 1023", "n: u16 in 0..=14", "--target=avr"],
            "floor(n * 5000 / 1023)",
            "14",
            ["-64", "0"],
        ),
        (&["(n * 205) >> 11", "0..=9999"], "floor(n / 10)", "1029", ["0", "1"]),
    ] {
        let arguments = [&["explain"], arguments].concat();
        let nearly = &object(&arguments)["nearly"];
        assert_eq!(
            json!([nearly["formula"], nearly["first_failure"]["n"], nearly["error_range"]]),
            json!([formula, first, errors])
        );
        assert!(text(&arguments).1.starts_with("nearly:"));
    }
}

/// The shortest constants for a formula.
fn constants_for(formula: &str, range: &str) -> String {
    let found = Region::new(&formula.parse().unwrap(), &[range.parse().unwrap()])
        .unwrap()
        .smallest()
        .unwrap();
    let addend = BigInt::ZERO.clamp(found.addend_min, found.addend_max);
    Constants::new(found.multiplier, addend, found.shift).to_string()
}

#[test]
fn formulas_are_found_without_a_list_of_them() {
    let explained = |code: &str| object(&["explain", code])["formula"].clone();
    assert_eq!(explained("(n * 5243) >> 19"), "floor(n / 100)");
    for (code, formula) in
        [("(n * 825) >> 10", "floor(n * 3300 / 4096)"), ("(n * 25) >> 2", "floor(n * 25 / 4)")]
    {
        assert_eq!(object(&["explain", code, "0..=4095"])["formula"], formula);
    }
    assert_eq!(explained("((n + 1) * 1233) >> 12"), "floor((n + 1) * log10(2))");
    for factor in ["1024 / 7681", "1024 / 3329", "log10(3)", "e", "3 / 7", "sqrt(3) / 2"] {
        let formula = format!("floor(n * {factor})");
        assert_eq!(explained(&constants_for(&formula, "0..=65535")), formula);
    }
    for divisor in
        samples(8 * scale() as usize, 3..1u32 << 31).into_iter().chain([1_000_000_007, 6_700_417])
    {
        let formula = format!("floor(n / {divisor})");
        assert_eq!(explained(&compiled_division(divisor, 32, false)), formula);
        assert_eq!(explained(&constants_for(&formula, "0..1 << 32")), formula);
    }
    for terms in samples(8 * scale() as usize, (100..10_000, 100..10_000)) {
        let fraction = floorgen_tests::fraction(terms.0, terms.1);
        let formula = format!("floor(n * {} / {})", fraction.numer(), fraction.denom());
        assert_eq!(explained(&constants_for(&formula, "0..1 << 24")), formula);
    }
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
