//! `floorgen generate`, and the headers that it writes.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{directory, succeed};

const DEFINITIONS: &str = "// A comment.\nconst HZ = 32_768;\nconst MINUTE = HZ * 60;\n\n/// Rounds down, ± nothing.\n\
    fn millis(ticks: u32 in 0..=MINUTE) -> u16 {\n    // Another.\n    floor(ticks * 1000 / HZ)\n}\n\
    fn rough(n: u16) -> u16 within 1 { floor(n * 0.9216) }\n";

fn generate(folder: &Path, definitions: impl AsRef<[u8]>, arguments: &str) -> Output {
    fs::write(folder.join("units.floorgen"), definitions).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_floorgen"));
    command
        .args(["generate", "units.floorgen"])
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .output()
        .unwrap()
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let (folder, windows) =
        (directory("windows"), format!("\u{FEFF}{}", DEFINITIONS.replace('\n', "\r\n")));
    let plain = String::from_utf8(generate(&folder, DEFINITIONS, "").stdout).unwrap();
    assert!(
        plain.contains("/// Rounds down, ± nothing.")
            && plain.contains("fn millis(ticks: u32) -> u16")
            && plain.contains("an error in `-1..=1`"),
        "{plain}"
    );
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [wide, windows.into_bytes(), DEFINITIONS.replace('\n', "\r").into_bytes()] {
        assert_eq!(generate(&folder, bytes, "").stdout, plain.as_bytes());
    }
}

#[test]
fn what_stands_between_two_tokens_changes_nothing() {
    let folder = directory("gaps");
    let words = "const K : u8 = 3 ; fn f ( n : u8 in 0 ..= 99 ) -> u8 within 1 { floor ( n / K ) }";
    let plain = generate(&folder, words, "");
    assert!(plain.status.success(), "{plain:?}");
    for gap in ["\t", "\u{A0}", "\n\n", " /* ± }; */", " /* fn\r\nconst */ ", " // a note; {\r"] {
        let text = format!("#pragma message(\"hi\")\n{}\n\u{1A}", words.replace(' ', gap));
        assert_eq!(generate(&folder, text, ""), plain, "{gap:?}");
    }
    assert_eq!(generate(&folder, words.replace(" within 1", ", within = 1,"), ""), plain);
}

#[test]
fn an_error_gives_its_line_and_leaves_the_old_output() {
    let folder = directory("definitions");
    assert!(generate(&folder, DEFINITIONS, "--out units.h").status.success());
    let old = fs::read_to_string(folder.join("units.h")).unwrap();
    assert!(old.contains("static inline uint16_t millis(uint32_t ticks)"));
    let faults = [
        ("1000 / HZ", "1000 / HERTZ", 8, "`HERTZ` has no range and no value"),
        ("HZ * 60;", "HZ * 60", 3, "`;` is missing"),
        ("HZ * 60", "HZ / 0", 3, "zero"),
        ("const HZ", "const HZ: u8", 2, "does not fit u8"),
        ("// Another.", "/* Another.", 7, "comment does not end"),
        ("1000 / HZ)", "1000) // HZ", 8, "Python"),
        ("// A comment.", "#ifndef HZ", 1, "-D NAME=VALUE"),
        ("// A comment.", "#define HALF(n) n / 2", 1, "fn HALF("),
        ("// A comment.", "#define (1)", 1, "has no name"),
        ("0..=MINUTE", "/* ±\n */ 0..=\nHOUR", 8, "`HOUR`"),
        ("1000 / HZ", "/* ±\n */ rough(ticks)", 9, "write `(floor(ticks * 0.9216))`"),
        ("0..=MINUTE", "0..=-1", 6, "is empty"),
        ("-> u16 {", "-> u8 {", 6, "does not fit u8"),
        ("HZ)\n}", "HZ)\n", 6, "`}` is missing"),
        ("fn rough", "fn millis", 10, "another function"),
        ("fn rough", "fn class", 10, "C++"),
        ("fn rough", "def rough", 10, "expected `const"),
        ("fn rough", "\u{1B}[0mfn rough", 10, r"found `\u{1b}`"),
        ("within 1", "within 1..=2", 10, "holds 0"),
    ];
    for (right, wrong, line, cause) in faults {
        let output = generate(&folder, DEFINITIONS.replace(right, wrong), "--out units.h");
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            message.starts_with(&format!("error: units.floorgen:{line}: "))
                && message.contains(cause),
            "{wrong}: {message}"
        );
        assert_eq!(
            (output.status.code(), fs::read_to_string(folder.join("units.h")).unwrap()),
            (Some(2), old.clone())
        );
    }
    assert_eq!(generate(&folder, DEFINITIONS, "--out units.floorgen").status.code(), Some(2));
    assert_eq!(folder.read_dir().unwrap().count(), 2);
}

#[test]
fn a_file_of_version_1_keeps_its_meaning() {
    let folder = directory("version-1");
    let output =
        generate(&folder, include_str!("../../tests/data/version-1.floorgen"), "--out units.rs");
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    let main = "include!(\"units.rs\"); fn main() {
        assert_eq!((ticks_to_ms(1_966_080), split(45_296), digits(42)), (60_000, (12, 34, 56), [4, 2]));
        assert!(gain(10_000).abs_diff(9216) <= 1 && (99..=100).contains(&short(1000)));
        assert_eq!([checked(100, -3), checked(255, 9), checked(1, -10)], [Some(-95), None, None]);
    }";
    fs::write(folder.join("main.rs"), main).unwrap();
    succeed(Command::new("rustc").args(["--edition", "2021", "main.rs"]).current_dir(&folder));
    succeed(&mut Command::new(folder.join("main")));
}

#[test]
fn a_file_of_version_2_keeps_its_meaning() {
    let folder = directory("version-2");
    let output =
        generate(&folder, include_str!("../../tests/data/version-2.floorgen"), "--out units.rs");
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    let main = "include!(\"units.rs\"); fn main() {
        assert_eq!((ticks_to_ms(32_768), gamma8(128), from_march(1), step(-128, false)), (1000, 56, 10, -129));
        assert!(to_mv(1023).abs_diff(3300) <= 1 && is_leap(2000) && !is_leap(1900));
        assert_eq!((swap(0x12), align(5)), (0x21, 8));
    }";
    fs::write(folder.join("main.rs"), main).unwrap();
    succeed(Command::new("rustc").args(["--edition", "2021", "main.rs"]).current_dir(&folder));
    succeed(&mut Command::new(folder.join("main")));
}

/// Whether a compiler is there. Under `FLOORGEN_TEST_ALL_COMPILERS` each must be.
fn has(compiler: &str) -> bool {
    compiler == "gcc"
        || std::env::var_os("FLOORGEN_TEST_ALL_COMPILERS").is_some()
        || Command::new(compiler).arg("--version").output().is_ok()
}

/// A saturation in 16 bits, and a sum of bytes, whose operands C promotes to a signed int.
const NARROW_STEPS: &str = "fn saturates(n: u16) -> u8 { round(n / 257) }
    fn adds(n: i8) -> i8 { floor(n * 114 / 256) }\n";

#[test]
fn the_header_of_the_table_links_from_two_files_as_c_and_as_cpp() {
    let folder = directory("header");
    fs::write(
        folder.join("other.c"),
        "#include \"table.h\"\n#include \"table.h\"\nuint8_t other(uint32_t s);\n\
        uint8_t other(uint32_t s) { uint8_t h, m, rest; time_of_day(s, &h, &m, &rest); return m; }\n",
    )
    .unwrap();
    fs::write(folder.join("main.c"), "#include \"table.h\"\nuint8_t other(uint32_t s);\nint main(int count, char **words) { uint32_t micros; (void)words;\n\
        return !(other(count > 1 ? 86400u : 3725u) == 2 || count > 1) || premultiply(200, 128) != 100 || checked_micros(UINT32_C_MAX, &micros); }\n".replace("UINT32_C_MAX", "4294967295u")).unwrap();
    for (compiler, language, target) in [
        ("gcc", "-xc -std=c99", "x86-64"),
        ("g++", "-xc++", "x86-64"),
        ("avr-gcc", "-xc -std=c99 -mmcu=atmega328p", "avr"),
        ("avr-g++", "-xc++ -Wno-long-long -mmcu=atmega328p", "avr"),
    ] {
        let rows = cases::functions()
            .into_iter()
            .filter(|row| target != "avr" || !row["inputs"].contains("128"));
        let definitions = rows
            .map(|row| Whole::of_row(&row))
            .map(|whole| {
                format!(
                    "fn {}({}) -> {} {{ {} }}\n",
                    whole.name,
                    whole.declarations(),
                    whole.returns,
                    whole.body
                )
            })
            .chain([NARROW_STEPS.to_owned()])
            .collect::<Vec<_>>();
        assert!(
            generate(&folder, definitions.concat(), &format!("--target {target} --out table.h"))
                .status
                .success()
        );
        for (flag, checks_range) in
            [("-UNDEBUG", true), ("-DNDEBUG", false)].into_iter().filter(|_| has(compiler))
        {
            let flags = format!(
                "{language} {flag} -Os -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror main.c other.c -o program"
            );
            succeed(Command::new(compiler).args(flags.split(' ')).current_dir(&folder));
            if target != "avr" {
                succeed(&mut Command::new(folder.join("program")));
                assert_eq!(
                    Command::new(folder.join("program"))
                        .arg("outside")
                        .output()
                        .unwrap()
                        .status
                        .success(),
                    !checks_range
                );
            }
        }
    }
}

#[test]
fn a_long_constant_is_shown_briefly() {
    let steps = (1..=26).map(|k| format!("const K{k} = (K{0} + 2 / K{0}) / 2;\n", k - 1));
    let definitions = format!(
        "const K0 = pi;\n{}fn f(n: u8) -> u16 {{ floor(n * K26) }}",
        steps.collect::<Vec<_>>().concat()
    );
    for format in ["rust", "c", "smt2"] {
        let output = generate(&directory("long"), &definitions, &format!("--format {format}"));
        let text = String::from_utf8_lossy(&output.stdout);
        assert!(text.contains("with `K26` about 1.41421356,"), "{output:?}");
    }
}

#[cfg(unix)]
#[test]
fn the_output_is_written_through_links_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    fs::remove_dir_all(directory("links")).unwrap();
    let folder = directory("links");
    let (real, link) = (folder.join("made/real.rs"), folder.join("link.rs"));
    symlink("made/real.rs", folder.join("middle.rs")).unwrap();
    symlink("middle.rs", &link).unwrap();
    assert!(generate(&folder, DEFINITIONS, "--out link.rs").status.success());
    let text = fs::read_to_string(&real).unwrap();

    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    assert!(generate(&folder, DEFINITIONS, "--out link.rs").status.success());
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap() == text);
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);

    symlink("loop.rs", folder.join("loop.rs")).unwrap();
    assert!(!generate(&folder, DEFINITIONS, "--out loop.rs").status.success());

    let pipe = folder.join("pipe.rs");
    succeed(Command::new("mkfifo").arg(&pipe));
    let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
    assert!(generate(&folder, DEFINITIONS, "--out pipe.rs").status.success());
    assert!(!folder.join("pipe.rs").is_file());
    assert!(reader.join().unwrap().contains("fn millis"));
}

#[test]
fn the_definitions_of_the_manual_are_generated() {
    let pages = [include_str!("../../docs/tutorial.md"), include_str!("../../docs/choosing.md")];
    for (page, last) in pages.into_iter().zip(["int16_t temperature(uint16_t raw)", "to_mv("]) {
        let definitions =
            page.split("```").find(|block| block.starts_with("text") && block.contains("fn "));
        let output = generate(
            &directory("manual"),
            &definitions.unwrap()[4..],
            "--target cortex-m0 --format c-header",
        );
        assert!(String::from_utf8(output.stdout).unwrap().contains(last));
    }
}
