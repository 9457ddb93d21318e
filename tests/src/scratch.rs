//! Throwaway crates that depend on floorgen as a user's would, with cargo's default profiles.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A directory under `target/scratch`.
pub fn directory(name: &str) -> PathBuf {
    let directory = workspace().join("target/scratch").join(name);
    fs::create_dir_all(&directory).unwrap();
    directory
}

/// The standard output of a command that must succeed.
pub fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } =
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (stdout, stderr) = (String::from_utf8_lossy(&stdout), String::from_utf8_lossy(&stderr));
    assert!(status.success(), "{command:?}: {status}\n{stdout:.4000}\n{stderr:.8000}");
    stdout.into_owned()
}

/// Whether a benchmark was started with this word.
pub fn has_argument(word: &str) -> bool {
    std::env::args().any(|argument| argument == word)
}

/// Builds and runs a benchmark whose `main` has these statements. The arguments `v3` and `z` choose
/// that CPU and that level of optimisation.
pub fn run_contests(name: &str, rivals: &[&str], items: &str, main: &str) {
    let rivals = Vec::from_iter(rivals.iter().map(|rival| format!("{rival} = \"*\"\n"))).concat();
    let user = Crate::with_manifest(
        name,
        "2024",
        &format!("[dependencies]\nfloorgen = {{ FLOORGEN }}\n{rivals}"),
    );
    let [contest, timing, packing] = ["contest", "timing", "packing"].map(|module| {
        format!("#[path = {:?}] mod {module};", workspace().join(format!("tests/src/{module}.rs")))
    });
    user.write("src/main.rs", &format!("#![allow(warnings)]\nuse {{contest::*, packing::*}};\n{contest}{timing}{packing}\n{items}\nfn main() {{ {main} }}"));
    // Where a short loop lands in a cache line changes its time by a third, so all are aligned.
    let mut build = user.cargo("rustc --release -- -Cllvm-args=-align-loops=64 -Ccodegen-units=1");
    succeed(
        build
            .args(has_argument("v3").then_some("-Ctarget-cpu=x86-64-v3"))
            .args(has_argument("z").then_some("-Copt-level=z")),
    );
    print!("{}", succeed(&mut Command::new(directory("target").join("release").join(name))));
}

pub struct Crate {
    pub root: PathBuf,
}

impl Crate {
    /// A macros-only user in edition 2024.
    pub fn new(name: &str) -> Self {
        Self::with_manifest(name, "2024", "[dependencies]\nfloorgen = { FLOORGEN }")
    }

    /// `FLOORGEN` in `tables` stands for the keys that find floorgen without its default features.
    pub fn with_manifest(name: &str, edition: &str, tables: &str) -> Self {
        fs::remove_dir_all(directory(name)).unwrap();
        let this = Self { root: directory(name) };
        let keys = format!("path = {:?}, default-features = false", workspace().join("floorgen"));
        let package =
            format!("[package]\nname = \"{name}\"\nedition = \"{edition}\"\n[workspace]\n");
        this.write("Cargo.toml", &(package + &tables.replace("FLOORGEN", &keys)));
        fs::copy(workspace().join("Cargo.lock"), this.root.join("Cargo.lock")).unwrap();
        this
    }

    pub fn write(&self, file: &str, text: &str) -> &Self {
        let path = self.root.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    /// All of these crates share a target directory, so floorgen is built for them once.
    pub fn cargo(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(["--quiet", "--offline"]).args(arguments.split(' ')).current_dir(&self.root);
        command.env("CARGO_TARGET_DIR", directory("target")).env("CARGO_TERM_COLOR", "never");
        command
    }

    /// Under `command`, each line must raise errors with these words, or none if there are none.
    pub fn assert_errors(&self, command: &str, prelude: &str, lines: &[(&str, &str)]) {
        let source = Vec::from_iter(lines.iter().map(|(code, _)| *code)).join("\n");
        let prelude = prelude.replace('\n', " ");
        self.write(
            "src/lib.rs",
            &format!("#![allow(warnings)] use floorgen::*; {prelude}\n{source}"),
        );
        let errors = self.diagnostics(command);
        for ((code, words), line) in lines.iter().zip(2..) {
            let place = format!("src/lib.rs:{line}:");
            let own: Vec<_> = errors.iter().filter(|error| error.starts_with(&place)).collect();
            assert!(
                own.is_empty() == words.is_empty() && own.iter().all(|error| error.contains(words)),
                "{code:.200}\n{errors:#?}"
            );
        }
    }

    /// The errors and warnings of a command, one a line, as `file:line:column: error: message`.
    pub fn diagnostics(&self, arguments: &str) -> Vec<String> {
        let stderr =
            self.cargo(&format!("{arguments} --message-format short")).output().unwrap().stderr;
        String::from_utf8_lossy(&stderr)
            .lines()
            .filter(|line| line.starts_with("src/") && !line.contains(": note: "))
            .map(str::to_owned)
            .collect()
    }
}
