//! The scalar instructions of one call, for floorgen's code and the plain code of the corpus.
//!
//! `cargo bench --bench instructions [-- tuning]` reads the assembly, and runs none of it. x86-64
//! is Rust under `rustc -O`. The Arm processors are C under `clang -O2`, which needs no other
//! target installed. A bare return is not counted, and cases whose plain code branches or calls
//! are left out.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::process::Command;

use floorgen_tests::corpus::{C_PRELUDE, Case, Half, RUST_PRELUDE, cases};
use floorgen_tests::scratch::{Crate, Mode, directory, has_argument, succeed};
use floorgen_tests::timing::geometric_mean;

const ARM_CONDITIONS: &str = "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le";

#[derive(Clone, Copy, Default)]
struct Count {
    instructions: u32,
    /// Whether it branches or calls, so that the count is not what one call runs.
    jumps: bool,
}

struct Row<'a> {
    case: &'a Case,
    plain: Count,
    own: Count,
}

impl Row<'_> {
    fn ratio(&self) -> f64 {
        f64::from(self.plain.instructions.max(1)) / f64::from(self.own.instructions.max(1))
    }

    fn is_loss(&self) -> bool {
        self.own.jumps || self.own.instructions > self.plain.instructions + 1
    }
}

fn rust_assembly(cases: &[Case]) -> String {
    let mut source = format!("#![allow(warnings)]\n{RUST_PRELUDE}");
    for case in cases {
        let (whole, name) = (&case.whole, &case.whole.name);
        let (signature, arguments) = (whole.signature(), whole.each(|name, _, _| name.to_owned()));
        let own = whole.function("f").target("x86-64").solve().unwrap().rust();
        writeln!(
            source,
            "mod {name} {{\n{own} }}
            #[no_mangle] pub fn {name}_own{signature} {{ {name}::f({arguments}) }}
            #[no_mangle] pub fn {name}_plain{signature} {{ {} }}",
            case.plain_rust()
        )
        .unwrap();
    }
    let user = Crate::standalone("instructions-rust").edition("2021");
    let flags = "-O --emit=asm=out.s --target=x86_64-unknown-linux-gnu -Ccodegen-units=1 -Cno-vectorize-slp";
    succeed(user.write("src/lib.rs", &source).compile(Mode::Build).args(flags.split(' ')));
    fs::read_to_string(user.root.join("out.s")).unwrap()
}

fn c_assembly(cases: &[Case], processor: &str, target: &str) -> String {
    let mut source = format!("#include <stdint.h>\n{C_PRELUDE}");
    for case in cases {
        let name = &case.whole.name;
        let own = case.whole.function(&format!("{name}_own")).target(processor).solve().unwrap();
        source += &own.c_header().unwrap();
        source += &case.plain_c(&format!("{name}_plain"));
        // An inline function is emitted only if its address is taken.
        writeln!(source, "void *{name}_address = (void *){name}_own;").unwrap();
    }
    let (folder, file) = (directory("instructions-c"), format!("{processor}.c"));
    fs::write(folder.join(&file), source).unwrap();
    // A freestanding compiler has no such header.
    fs::write(folder.join("assert.h"), "#define assert(condition) ((void)0)\n").unwrap();
    let flags =
        "-O2 -S -o - -I. -w -DNDEBUG -ffreestanding -fomit-frame-pointer -fno-slp-vectorize";
    let mut clang = Command::new("clang");
    succeed(clang.args(flags.split(' ')).args(target.split(' ')).arg(file).current_dir(folder))
}

/// Whether an instruction of any of the three processors is a branch, a call or an early return.
fn is_jump(mnemonic: &str, operands: &str) -> bool {
    let stem = mnemonic.split('.').next().unwrap();
    let is_conditional = |base: &str| {
        stem.strip_prefix(base).is_some_and(|rest| ARM_CONDITIONS.split(' ').any(|own| own == rest))
    };
    stem.starts_with('j')
        || stem.starts_with("call")
        || "b bl blr blx br bx cbz cbnz tbz tbnz tbb tbh".split(' ').any(|own| own == stem)
        || ["b", "bl", "bx"].into_iter().any(is_conditional)
        || is_conditional("pop") && operands.contains("pc")
}

/// The count of each function, by its name.
fn counts(assembly: &str) -> HashMap<&str, Count> {
    let (mut counts, mut aliases, mut current) = (HashMap::new(), Vec::new(), "");
    for line in assembly.lines() {
        let text = line.trim();
        let (word, operands) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        // rustc merges functions that have the same code.
        let set = text.strip_prefix(".set").and_then(|rest| rest.trim().split_once(", "));
        if let Some(alias) = set.or_else(|| text.split_once(" = ")) {
            aliases.push(alias);
        } else if !word.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            // Directives, local labels and comments take no time.
        } else if let Some(label) = word.strip_suffix(':') {
            current = label;
            counts.insert(current, Count::default());
        } else if !matches!((word, operands), ("ret" | "retq", _) | ("bx", "lr")) {
            let count = counts.get_mut(current).unwrap();
            count.instructions += 1;
            count.jumps |= is_jump(word, operands);
        }
    }
    for (alias, original) in aliases {
        if let Some(&count) = counts.get(original) {
            counts.insert(alias, count);
        }
    }
    counts
}

fn print_summary(title: &str, rows: &[&Row]) {
    if rows.is_empty() {
        return;
    }
    let mean = geometric_mean(rows.iter().map(|row| row.ratio()));
    let number = |count: usize| f64::from(u32::try_from(count).unwrap());
    let losses = rows.iter().filter(|row| row.is_loss()).count();
    println!(
        "{title}, {} rows: geometric mean {mean:.2}, {:.1}% take more than one instruction extra",
        rows.len(),
        100.0 * number(losses) / number(rows.len())
    );
}

fn print_counts(title: &str, cases: &[Case], assembly: &str) {
    let counts = counts(assembly);
    let rows = cases.iter().map(|case| {
        let [plain, own] =
            ["plain", "own"].map(|form| counts[format!("{}_{form}", case.whole.name).as_str()]);
        Row { case, plain, own }
    });
    let rows: Vec<_> = rows.filter(|row| !row.plain.jumps).collect();
    println!("\n{title:30}{:>8}{:>10}{:>8}", "plain", "floorgen", "ratio");
    for row in &rows {
        println!(
            "{:30}{:8}{:10}{:8.2}{}",
            row.case.whole.name,
            row.plain.instructions,
            row.own.instructions,
            row.ratio(),
            if row.own.jumps { "  branches or calls: counted as extra" } else { "" }
        );
    }
    println!("left out, as the plain code branches or calls: {}", cases.len() - rows.len());
    print_summary("all families", &Vec::from_iter(&rows));
    print_summary(
        "held-out families",
        &rows.iter().filter(|row| row.case.is_held_out).collect::<Vec<_>>(),
    );
}

fn main() {
    let cases = cases(if has_argument("tuning") { Half::Tuning } else { Half::Reporting });
    print_counts("x86-64, Rust", &cases, &rust_assembly(&cases));
    for (processor, target) in [
        ("aarch64", "--target=aarch64-none-elf"),
        ("cortex-m4", "--target=thumbv7em-none-eabi -mcpu=cortex-m4"),
    ] {
        print_counts(&format!("{processor}, C"), &cases, &c_assembly(&cases, processor, target));
    }
}
