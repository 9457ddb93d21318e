//! Generated C on which a release once failed, compiled and run.

use std::fs;
use std::process::Command;

use floorgen::codegen::{Builder, Function, Language};
use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{directory, has_tool, succeed};

const STRICT: &str = "-std=c99 -Wall -Wextra -Wconversion -Wsign-conversion -pedantic -Werror";

fn function(formula: &str, inputs: &str, returns: &str, target: &str) -> Function {
    Function::new("f", formula, inputs).returns(returns).target(target)
}

/// Runs a tool on the text as `main.c`, in a folder of this name.
fn tool(folder: &str, source: &str, command: &str) -> Command {
    fs::write(directory(folder).join("main.c"), source).unwrap();
    let mut words = command.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(directory(folder));
    command
}

#[test]
fn folded_constants_and_wide_steps_have_the_right_values() {
    let rows = [
        (
            "a - floor(t / 50) * 2000000000",
            "a: u8, t: u8 in 100..=107",
            "i64",
            "f(0, 100) == -4000000000",
        ),
        (
            "min(a * 3000000000, u64::MAX)",
            "a: u64",
            "u64",
            "f(5000000000u) == 15000000000000000000u",
        ),
        ("floor(n^3 * 201 / 2^72)", "n: u32", "u32", "f(4000000000u) == 2724057958u"),
        ("round(a * b / 2^32)", "a: i64, b: i32", "i64", "f(-10737418240, 3) == -8"),
        ("round(n * 1000 / 3)", "n: u8", "u32", "f(254) == 84667"),
        (
            "floor(a * b / 1024)",
            "a: i32 in -2^20..=2^20, b: i32 in -2^20..=2^20",
            "i32",
            "f(-1048575, 999999) == -1023998000",
        ),
    ];
    let mut source = String::new();
    let mut checks = Vec::new();
    for target in ["x86-64", "cortex-m4", "cortex-m0", "attiny"] {
        for (formula, inputs, returns, check) in rows {
            let name = format!("f{}", checks.len());
            source += &Function::new(&name, formula, inputs)
                .returns(returns)
                .target(target)
                .solve()
                .unwrap()
                .c()
                .unwrap();
            checks.push(check.replacen('f', &name, 1));
        }
    }
    source += &format!("int main(void) {{ return !({}); }}\n", checks.join(" && "));
    for compiler in ["gcc", "clang"].into_iter().filter(|compiler| has_tool(compiler)) {
        let sanitizer = "-fsanitize=undefined -fsanitize-undefined-trap-on-error";
        succeed(&mut tool(
            "c-values",
            &source,
            &format!("{compiler} {STRICT} {sanitizer} main.c -o main"),
        ));
        succeed(&mut Command::new(directory("c-values").join("main")));
    }
}

#[test]
fn an_avr_keeps_a_table_in_flash_and_rust_is_warned_of_the_ram() {
    let gamma = function("round(4095 * (n / 1023)^2.2)", "n: u16 in 0..=1023", "u16", "atmega328p")
        .table("n");
    let solution = gamma.solve().unwrap();
    let source = solution.c().unwrap()
        + "volatile uint16_t n = 512;\nint main(void) { return f(n) != 893; }\n";
    assert!(
        [&source, &solution.rust()].iter().all(|code| code.contains("Its table takes 2048 bytes."))
    );
    assert!(solution.warnings_in(Language::Rust)[0].contains("2048 bytes of RAM"));
    assert_eq!(solution.warnings_in(Language::C), [""; 0]);
    succeed(&mut tool("c-flash", &source, &format!("gcc {STRICT} main.c -o main")));
    succeed(&mut Command::new(directory("c-flash").join("main")));
    if has_tool("avr-gcc") {
        succeed(&mut tool(
            "c-flash",
            &source,
            &format!("avr-gcc {STRICT} -Os -mmcu=atmega328p main.c -o main.elf"),
        ));
        let sizes = succeed(&mut tool("c-flash", &source, "avr-size main.elf"));
        assert_eq!(sizes.lines().nth(1).unwrap().split_whitespace().nth(1), Some("2"), "{sizes}");
    }
}

#[test]
fn an_input_may_have_the_name_of_an_avr_register() {
    let gamma =
        function("round(255 * (ADC / 255)^2.2)", "ADC: u8", "u8", "atmega328p").table("ADC");
    let source = gamma.solve().unwrap().c().unwrap();
    assert!(source.contains("f(uint8_t adc)"), "{source}");
    if has_tool("avr-gcc") {
        succeed(&mut tool("c-register", &source, "avr-gcc -mmcu=atmega328p -c main.c"));
    }
}

#[test]
fn the_lesser_of_a_widened_byte_raises_no_warning_on_an_avr() {
    let source =
        function("min(a, b) + 200", "a: i8, b: u16", "u16", "avr").solve().unwrap().c().unwrap();
    for compiler in ["gcc", "avr-gcc"].into_iter().filter(|compiler| has_tool(compiler)) {
        succeed(&mut tool(
            "c-signs",
            &source,
            &format!("{compiler} {STRICT} -fsyntax-only main.c"),
        ));
    }
}

#[test]
fn a_headers_assertion_is_a_macro_that_the_user_can_define() {
    let header = function("floor(n / 10)", "n: u16 in 0..=999", "u8", "cortex-m0")
        .solve()
        .unwrap()
        .c_header()
        .unwrap();
    let source = format!(
        "static int faults;\n#define FLOORGEN_ASSERT(holds) (faults += !(holds))\n{header}\
         #ifdef assert\n#error\n#endif\nint main(void) {{ (void)f(999); (void)f(1000); return faults != 1; }}\n"
    );
    succeed(&mut tool("c-assert", &source, &format!("gcc {STRICT} main.c -o main")));
    succeed(&mut Command::new(directory("c-assert").join("main")));
}

#[test]
fn misra_finds_only_what_the_manual_lists() {
    if !has_tool("cppcheck") {
        return;
    }
    let manual = include_str!("../../../docs/command-line.md");
    let functions = cases::functions()
        .into_iter()
        .map(|row| Whole::of_row(&row).function(row["name"]).target("cortex-m4"));
    let source =
        functions.fold(Builder::new().language(Language::C), Builder::function).generate().unwrap();
    let output = tool("c-misra", &source, "cppcheck --quiet --addon=misra --template={id} main.c")
        .output()
        .unwrap();
    let findings = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && !findings.is_empty() && !findings.contains("12.1"),
        "{findings}"
    );
    for rule in findings.lines().map(|line| line.trim_start_matches("misra-c2012-")) {
        assert!(
            manual
                .lines()
                .any(|line| line.split('|').nth(1).is_some_and(|rules| rules.contains(rule))),
            "{rule}"
        );
    }
}
