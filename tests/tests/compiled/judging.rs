//! `#[prove]` and `#[exhaustive]` on code in the shapes that published crates have.

use floorgen_tests::scratch::{Crate, Dependency, Mode};

/// The 128-bit quotient and remainder by 10^16, with the limbs of its high product in place.
const LIMBS: &str = "let (low, high) = (n as u64 as u128, n >> 64); \
    const M: u128 = 76624777043294442917917351357515459181; let (m_low, m_high) = (M as u64 as u128, M >> 64); \
    let first = high * m_low + ((low * m_low) >> 64); let second = low * m_high + first as u64 as u128; \
    let quotient = (high * m_high + (first >> 64) + (second >> 64)) >> 51; \
    (quotient, (n - quotient * 10_000_000_000_000_000) as u64)";

#[test]
fn prove_gives_each_verdict() {
    let limbs = |body: &str| {
        format!(
            "#[prove((floor(n / 10^16), n % 10^16))] const fn f(n: u128) -> (u128, u64) {{ {body} }}"
        )
    };
    let lines = [
        ("#[prove(floor(c * 5 / 16))] fn f(c: u64) -> u64 { c / 16 * 5 + c % 16 * 5 / 16 }", ""),
        (
            "#[prove(floor(c * 1000 / 32768))] fn f(c: u128) -> u128 { c / 32768 * 1000 + c % 32768 * 1000 / 32768 }",
            "",
        ),
        ("#[prove(trunc(c * 3 / 7))] fn f(c: i64) -> i64 { c / 7 * 3 + c % 7 * 3 / 7 }", ""),
        (
            "#[prove(floor(c * 5 / 16))] fn f(c: u64) -> u64 { c / 16 * 5 + c % 16 / 16 * 5 }",
            "at c = 4:",
        ),
        (
            "#[prove(floor(c * 17 / 16), c in 0..=u64::MAX / 17 * 16)] fn f(c: u64) -> u64 { c / 16 * 17 + c % 16 * 17 / 16 }",
            "",
        ),
        (&limbs(LIMBS), ""),
        (&limbs(&LIMBS.replace("459181", "459180")), "at n = 10000000000000000:"),
        (
            "#[prove(floor(n / 3329), n in 0..3329 * 3329, within = -1..=0)] fn f(n: u64) -> u64 { n * 5039 >> 24 }",
            "",
        ),
        (
            "#[prove(floor(n / 3329), n in 0..3329 * 3329)] fn f(n: u64) -> u64 { n * 5039 >> 24 }",
            "at n = 3329:",
        ),
        (
            "#[prove(floor(n / 3329), n in 0..1 << 40, within = -1..=0)] fn f(n: u64) -> u64 { n * 5039 >> 24 }",
            "within -1..=0",
        ),
        (
            "#[prove(round(0.299 * r + 0.587 * g + 0.114 * b), r in 0..256, g in 0..256, b in 0..256, within = 1)] fn f(r: i32, g: i32, b: i32) -> i32 { 128 + 29 * b + 150 * g + 77 * r >> 8 }",
            "",
        ),
        (
            "#[prove(round(clamp(n - 384, 0, 510) * 65535 / 510), n in 0..=1023)] fn f(n: u16) -> u16 { let level = (n as i32 - 384).clamp(0, 510) as u32; (level * 8_421_376 + 65_535 >> 16) as u16 }",
            "",
        ),
        (
            "#[prove(trunc(31 * n / 32), n in -32767..=32767)] fn f(n: i32) -> i32 { if n >= 0 { 31 * n >> 5 } else { -(-31 * n >> 5) } }",
            "",
        ),
        (
            "#[prove(trunc(31 * n / 32), n in -1 << 58..1 << 58)] const fn f(n: i64) -> i64 { if n >= 0 { 31 * n >> 5 } else { -(-31 * n >> 5) } }",
            "",
        ),
        ("#[prove(max(n - 9, 0))] fn f(n: u64) -> u64 { if n > 9 { n - 9 } else { 0 } }", ""),
        (
            "#[prove(max(n - 9, 0))] fn f(n: u64) -> u64 { if n > 7 { n - 9 } else { 0 } }",
            "overflow at n = 8:",
        ),
        (
            "#[prove((floor(n / 100), n % 100), n in 0..=9999)] const fn f(n: u32) -> (u32, u32) { let top = n * 5243 >> 19; (top, n - 100 * top) }",
            "",
        ),
        (
            "#[prove(n % 60, n in 0..=97_612_918)] fn f(n: u64) -> u32 { (n * 71_582_789) as u32 / 71_582_789 }",
            "",
        ),
        (
            "#[prove(n % 60, n in 0..=97_612_919)] fn f(n: u64) -> u32 { (n * 71_582_789) as u32 / 71_582_789 }",
            "at n = 97612919:",
        ),
        (
            "#[prove(n % 3329, n in 0..3329 * 3329)] fn f(n: u64) -> u64 { let r = n - (n * 5039 >> 24) * 3329; if r >= 3329 { r - 3329 } else { r } }",
            "",
        ),
        (
            "#[prove(round(a * b / 255))] fn f(a: u8, b: u8) -> u8 { let t = 128 + a as u32 * b as u32; ((t >> 8) + t >> 8) as u8 }",
            "",
        ),
        (
            "#[prove(round(a * b / 65535))] fn f(a: u16, b: u16) -> u16 { let t = 32768 + a as u64 * b as u64; ((t >> 16) + t >> 16) as u16 }",
            "",
        ),
        (
            "#[prove(round((2 * a + b) * 255 / 93), a in 0..=31, b in 0..=31)] fn f(a: u16, b: u16) -> u8 { (351 * (a + a + b) + 61 >> 7) as u8 }",
            "",
        ),
        (
            "#[prove(floor((h * 2^32 + l) / 10))] fn f(h: u32, l: u32) -> u64 { ((h as u64) << 32 | l as u64) / 10 }",
            "",
        ),
        (
            "#[prove(floor(1461 * y / 4) - floor(y / 100) + floor(y / 400), y in 0..=262142)] fn f(y: i32) -> i32 { let centuries = y / 100; (1461 * y >> 2) + (centuries >> 2) - centuries }",
            "",
        ),
        (
            "#[prove(round(1024 * x / 3329) % 1024, x in 0..=3328)] fn f(x: u64) -> u64 { (1024 * x + 1665) * 5_160_669 >> 34 & 1023 }",
            "",
        ),
        (
            "#[prove(round(8192 * x / 3329) % 8192, x in 0..=3328)] fn f(x: u64) -> u64 { (8192 * x + 1665) * 5_160_669 >> 34 & 8191 }",
            "at x = 2028:",
        ),
        (
            "#[prove(let q = floor(n / 7); [q, n - 7 * q])] fn f(n: u64) -> [u64; 2] { [n / 7, n % 7] }",
            "",
        ),
        ("#[prove(ceil(n / 1000))] fn f(n: u128) -> u128 { n.div_ceil(1000) }", ""),
        (
            "#[prove(round_ties_even(n / 4))] fn f(n: u64) -> u64 { let (q, r) = (n / 4, n % 4); if r > 2 || (r == 2 && q % 2 == 1) { q + 1 } else { q } }",
            "",
        ),
        (
            "trait Narrow { fn narrow(n: u16) -> Self; } impl Narrow for u8 { #[prove(round(255 * n / 65535), output = u8)] fn narrow(n: u16) -> Self { ((n as u32 + 128) / 257) as Self } }",
            "",
        ),
        (
            "type Tick = u32; #[prove(floor(n / 2), input = u16)] fn f(n: Tick) -> u32 { (n / 2) as u32 }",
            "<u16>",
        ),
        (
            "#[prove(floor(n / 3329), n in 0..=3328^2)] fn f(n: u32) -> u32 { const INVERSE: u64 = (1u64 << 36).div_ceil(3329); (INVERSE * n as u64 >> 36) as u32 }",
            "",
        ),
        ("#[prove(n + 48, n in 0..10)] fn f(n: u8) -> u8 { n + b'0' }", ""),
        ("#[prove(n)] fn f(n: u8) -> u8 { n * !((n < 5) & (1 < 2)) as u8 }", "at n = 1:"),
        ("#[prove(4 * floor(n / 4) + 3)] fn f(n: u32) -> u32 { n | 3 }", ""),
        ("#[prove(n | 5)] fn f(n: u64) -> u64 { n | 4 }", "at n = 0:"),
        (
            "#[prove(y % 4 == 0 && (y % 100 != 0 || y % 400 == 0))] const fn f(y: u32) -> bool { y & 3 == 0 && (y % 25 != 0 || y & 15 == 0) }",
            "",
        ),
        (
            "#[prove(y % 4 == 0 && y % 100 != 0)] fn f(y: u32) -> bool { y & 3 == 0 && y % 75 != 0 }",
            "at y = 100: expected false, got true",
        ),
        (
            "#[prove(if up { n + 1 } else { n }, n in 0..99)] const fn f(n: u8, up: bool) -> u8 { n + up as u8 }",
            "",
        ),
        ("#[prove(abs(a - b))] fn f(a: i64, b: i64) -> u64 { a.abs_diff(b) }", ""),
        (
            "#[prove(abs(a - b))] fn f(a: i64, b: i64) -> u64 { a.wrapping_sub(b).unsigned_abs() }",
            "at a =",
        ),
        (
            "#[prove(min(a + b, u64::MAX))] fn f(a: u64, b: u64) -> u64 { let (sum, carry) = a.overflowing_add(b); if carry { return u64::MAX; } sum }",
            "",
        ),
        (
            "#[prove(max(a - b, 0))] fn f(a: u64, b: u64) -> u64 { let pair = a.overflowing_sub(b); if !pair.1 { return 0; } pair.0 }",
            "at a =",
        ),
        (
            "#[prove(if a == 0 { 0 } else { floor(c * 255 / a) })] fn f(c: u32, a: u8) -> u64 { if a == 0 { return 0; } c as u64 * 255 / a as u64 }",
            "",
        ),
        (
            "#[prove(if a == 0 { 0 } else { floor(c / a) })] fn f(c: u32, a: u8) -> u32 { c / a as u32 }",
            "a = 0: this divides by zero",
        ),
        ("#[prove(x >> d, d in 0..=31)] fn f(x: u32, d: u32) -> u32 { x >> d }", ""),
        (
            "#[prove(x >> d, d in 0..=32)] fn f(x: u32, d: u32) -> u32 { x >> d }",
            "d = 32: the count of a shift",
        ),
        ("#[prove(n)] fn f(n: u8) -> u8 { n ^ 0 }", "does not read `^`"),
        ("#[prove(n)] fn f(n: u8) -> u8 { match n { other => other } }", "`match`"),
        (
            "assert_floor_linear!(1/3329, 0, 0..3329 * 3329, |n: u64| n * 5039 >> 24, within = -1..=0);",
            "",
        ),
        (
            "assert_floor_linear!(1/3329, 0, 0..3329 * 3329, multiplier = 5039, shift = 24, within = 1);",
            "",
        ),
        (
            "const M: u32 = 5039; assert_floor_linear!(1/3329, 0, 0..3329 * 3329, multiplier = M, shift = 24, within = -1..=0);",
            "",
        ),
        (
            "const M: u32 = 5039; assert_floor_linear!(1/3329, 0, 0..3329 * 3329, multiplier = M, shift = 24, within = 0..=1);",
            "wrong value",
        ),
    ];
    let modules = lines.map(|(code, words)| (format!("const _: () = {{ {code} }};"), words));
    Crate::new("verdicts").assert_errors(
        Mode::Check,
        "",
        &Vec::from_iter(modules.iter().map(|(code, words)| (code.as_str(), *words))),
    );
}

#[test]
fn exhaustive_gives_each_verdict_in_a_no_std_crate() {
    let user = Crate::new("exhaustive").edition("2018").dependency(Dependency::Dev);
    user.write("src/lib.rs", include_str!("../../data/exhaustive.rs"));
    assert_eq!(user.diagnostics(Mode::Build), [""; 0]);
    assert_eq!(user.messages(Mode::Test), "");
    let output = user.executable().env("RUST_BACKTRACE", "0").output().unwrap();
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(
        output.status.success() && stdout.contains(" 26 passed") && !stderr.contains("warning"),
        "{stdout}{stderr}"
    );
}

#[test]
fn each_refusal_offers_the_other_tool() {
    Crate::new("other-tool").assert_errors(
        Mode::CheckTests,
        "",
        &[
            (
                "#[exhaustive(floor(n / 7), n in 0..=1 << 32)] fn a(n: u64) -> u64 { n / 7 }",
                "`#[prove]`",
            ),
            (
                "#[exhaustive(floor(n / D))] fn b<const D: u8>(n: u8) -> u8 { n / D }",
                "a plain function that calls this one",
            ),
            ("#[exhaustive(floor(n / 7), n in 0..1 << 32)] fn c(n: u64) -> u64 { n / 7 }", ""),
            (
                "#[exhaustive((n, n, n))] fn d(n: u8) -> (u8, u8) { (n, n) }",
                "`(u8, u8)`: its length is 3, not 2",
            ),
        ],
    );
    let user = Crate::new("offer");
    user.write("src/lib.rs", "#[floorgen::prove(floor(n / 2), n in 0..99)] pub fn half(n: u8) -> u8 { n.checked_div(2).unwrap() }");
    let message = user.messages(Mode::Check);
    let offer =
        message.split('`').find(|part| part.starts_with("#[floorgen::exhaustive(")).unwrap();
    user.write(
        "src/lib.rs",
        &format!(
            "pub fn half(n: u8) -> u8 {{ n / 2 }} {offer} fn halves(n: u8) -> u8 {{ half(n) }}"
        ),
    );
    assert!(user.run(Mode::Test).contains("1 passed"));
}
