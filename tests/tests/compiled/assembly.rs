#![cfg(target_arch = "x86_64")]

use floorgen_tests::scratch::{Crate, Mode, succeed};
use floorgen_tests::{cases, workloads};

/// The lines of assembly that divide, for an exported wrapper of each workload's `variants`.
fn divisions(variants: &[&str], level: &str) -> Vec<String> {
    let mut source = String::new();
    for row in &cases::workloads() {
        source += &workloads::module(row);
        for variant in variants
            .iter()
            .filter(|variant| **variant != "named" || workloads::rational_parts(row).is_some())
        {
            source += &format!(
                "#[unsafe(no_mangle)] pub fn {0}_{variant}(n: {1}) -> {2} {{ {0}::{variant}(n) }}\n",
                row["name"], row["input"], row["output"]
            );
        }
    }
    let user = Crate::new(&format!("assembly-{}-{level}", variants[0]));
    let flags = [
        &format!("-Copt-level={level}"),
        "-Cdebug-assertions",
        "-Ccodegen-units=1",
        "--emit=asm=out.s",
    ];
    succeed(user.write("src/lib.rs", &source).compile(Mode::Build).args(flags));
    let assembly = std::fs::read_to_string(user.root.join("out.s")).unwrap();
    assert!(variants.iter().all(|variant| assembly.contains(&format!("u64_by_7_{variant}"))));
    let divides = |line: &&str| {
        let is_instruction = line.starts_with('\t') && !line.starts_with("\t.");
        is_instruction
            && (line.starts_with("\tdiv")
                || line.starts_with("\tidiv")
                || line.contains("divti3")
                || line.contains("modti3"))
    };
    assembly.lines().filter(divides).map(str::to_owned).collect()
}

#[test]
fn generated_functions_never_divide() {
    for level in ["0", "3", "z"] {
        assert_eq!(divisions(&["literal", "named"], level), [""; 0], "opt-level {level}");
    }
}

#[test]
fn the_search_finds_the_divisions_of_plain_rust() {
    let found = divisions(&["plain"], "z");
    assert!(
        found.iter().any(|line| line.contains("divq"))
            && found.iter().any(|line| line.contains("udivti3")),
        "{found:?}"
    );
}
