//! Throwaway crates that use floorgen.
//!
//! A [`Crate`] goes straight to rustc, with the floorgen that cargo built for the running test. It
//! waits for no lock, and its macros are optimised. A [`Package`] goes through cargo as a user's
//! would, which builds floorgen again. Use one only to test what cargo does, or for a benchmark.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{env, fs};

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A directory under `target/scratch`.
pub fn directory(name: &str) -> PathBuf {
    let directory = workspace().join("target/scratch").join(name);
    fs::create_dir_all(&directory).unwrap();
    directory
}

/// A [`directory`] without the files of an earlier run.
pub fn empty_directory(name: &str) -> PathBuf {
    fs::remove_dir_all(directory(name)).unwrap();
    directory(name)
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// Whether a program is installed. A test passes over one that is not, unless
/// `FLOORGEN_TEST_ALL_COMPILERS` is set: then this panics.
pub fn has_tool(name: &str) -> bool {
    let is_installed = Command::new(name).arg("--version").output().is_ok();
    is_available(name, is_installed)
}

/// [`has_tool`] for what is no program, such as a library, and which the caller has looked for.
pub fn is_available(name: &str, is_installed: bool) -> bool {
    let is_required = env::var_os("FLOORGEN_TEST_ALL_COMPILERS").is_some();
    assert!(is_installed || !is_required, "FLOORGEN_TEST_ALL_COMPILERS requires {name}");
    is_installed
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
    env::args().any(|argument| argument == word)
}

/// Builds and runs a benchmark whose `main` has these statements. The arguments `v3` and `z` choose
/// that CPU and that level of optimisation.
pub fn run_contests(name: &str, rivals: &[&str], items: &str, main: &str) {
    let rivals = Vec::from_iter(rivals.iter().map(|rival| format!("{rival} = \"*\"\n"))).concat();
    let user = Package::for_benchmark(
        name,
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

fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
}

/// The library that cargo built for the running test.
///
/// Other builds leave theirs in the same folder. Cargo has just brought ours up to date, so a newer
/// one has the same source, and serves as well if the same compiler made it.
static FLOORGEN: LazyLock<PathBuf> = LazyLock::new(|| {
    let version = succeed(rustc().arg("--version"));
    let is_floorgen = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libfloorgen-")
            && name.ends_with(".rlib")
            && String::from_utf8_lossy(&fs::read(path).unwrap()).contains(version.trim())
    };
    fs::read_dir(env::current_exe().unwrap().parent().unwrap())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(is_floorgen)
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap_or_else(|| panic!("no floorgen beside this test was built by {version}"))
});

/// How a [`Crate`] is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// As by `cargo check`.
    Check,
    /// As by `cargo check --tests`.
    CheckTests,
    /// As by `cargo clippy`.
    Clippy,
    /// As by `cargo build`.
    Build,
    /// As by `cargo test --no-run`.
    Test,
    /// As by `cargo build --release`, but with overflow checks.
    Optimised,
}

/// How a [`Crate`] depends on floorgen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependency {
    Normal,
    /// Only its tests do.
    Dev,
    Absent,
}

/// A program if it has `src/main.rs`, and otherwise the library `src/lib.rs`.
pub struct Crate {
    pub root: PathBuf,
    name: String,
    edition: &'static str,
    dependency: Dependency,
    macro_crates: Vec<String>,
}

impl Crate {
    /// A user of floorgen in edition 2024. No two tests may use the same name.
    pub fn new(name: &str) -> Self {
        Self {
            root: empty_directory(name),
            name: name.replace('-', "_"),
            edition: "2024",
            dependency: Dependency::Normal,
            macro_crates: Vec::new(),
        }
    }

    /// A crate for generated code, which must need nothing.
    pub fn standalone(name: &str) -> Self {
        Self::new(name).dependency(Dependency::Absent)
    }

    pub fn edition(self, edition: &'static str) -> Self {
        Self { edition, ..self }
    }

    pub fn dependency(self, dependency: Dependency) -> Self {
        Self { dependency, ..self }
    }

    /// Builds a crate of procedural macros, and depends on it.
    pub fn with_macros(mut self, name: &str, source: &str) -> Self {
        let file = format!("{name}.rs");
        self.write(&file, source);
        let flags = ["--edition=2024", "--crate-type=proc-macro", "--extern=proc_macro"];
        succeed(rustc().args(flags).arg(file).current_dir(&self.root));
        self.macro_crates.push(name.to_owned());
        self
    }

    pub fn write(&self, file: &str, text: &str) -> &Self {
        write(&self.root.join(file), text);
        self
    }

    /// The compiler's command, which takes further flags. It leaves its output in `root`.
    pub fn compile(&self, mode: Mode) -> Command {
        let mut command =
            if mode == Mode::Clippy { Command::new("clippy-driver") } else { rustc() };
        command.current_dir(&self.root);
        command.args(["--color=never", "--crate-name", &self.name, "--edition", self.edition]);

        let is_test = matches!(mode, Mode::CheckTests | Mode::Test);
        let is_program = self.root.join("src/main.rs").exists();
        command.arg(if is_program { "src/main.rs" } else { "src/lib.rs" });
        command.args((!is_program && !is_test).then_some("--crate-type=lib"));
        command.args(match mode {
            Mode::Check | Mode::Clippy => &["--emit=metadata"][..],
            Mode::CheckTests => &["--emit=metadata", "--test"],
            Mode::Build => &[],
            Mode::Test => &["--test"],
            Mode::Optimised => &["-Copt-level=3", "-Coverflow-checks"],
        });

        if self.dependency == Dependency::Normal || self.dependency == Dependency::Dev && is_test {
            command.arg(format!("--extern=floorgen={}", FLOORGEN.display()));
            command.arg(format!("-Ldependency={}", FLOORGEN.parent().unwrap().display()));
        }
        for name in &self.macro_crates {
            command.args(["-Lcrate=.", "--extern", name]);
        }
        command
    }

    /// The command that starts the program, or the tests, that were last compiled.
    pub fn executable(&self) -> Command {
        Command::new(self.root.join(&self.name))
    }

    /// What the program or the tests print. They must compile and succeed.
    pub fn run(&self, mode: Mode) -> String {
        succeed(&mut self.compile(mode));
        succeed(&mut self.executable())
    }

    /// The command that prints the source with its macros expanded.
    pub fn expand(&self) -> Command {
        let mut command = self.compile(Mode::Check);
        command.arg("-Zunpretty=expanded").env("RUSTC_BOOTSTRAP", &self.name);
        command
    }

    /// The errors and warnings in full, as a user reads them.
    pub fn messages(&self, mode: Mode) -> String {
        String::from_utf8(self.compile(mode).output().unwrap().stderr).unwrap()
    }

    /// The errors and warnings, one a line, as `file:line:column: error: message`.
    pub fn diagnostics(&self, mode: Mode) -> Vec<String> {
        let output = self.compile(mode).arg("--error-format=short").output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let is_placed = |line: &&str| line.starts_with("src/") && !line.contains(": note: ");
        let placed = Vec::from_iter(stderr.lines().filter(is_placed).map(str::to_owned));
        // A compiler that crashed has not accepted the code.
        assert!(output.status.success() || !placed.is_empty(), "{}: {stderr}", output.status);
        placed
    }

    /// Each line must raise errors with these words, or none if there are none.
    pub fn assert_errors(&self, mode: Mode, prelude: &str, lines: &[(&str, &str)]) {
        let source = Vec::from_iter(lines.iter().map(|(code, _)| *code)).join("\n");
        let prelude = prelude.replace('\n', " ");
        self.write(
            "src/lib.rs",
            &format!("#![allow(warnings)] use floorgen::*; {prelude}\n{source}"),
        );
        let errors = self.diagnostics(mode);
        for ((code, words), line) in lines.iter().zip(2..) {
            let place = format!("src/lib.rs:{line}:");
            let own: Vec<_> = errors.iter().filter(|error| error.starts_with(&place)).collect();
            assert!(
                own.is_empty() == words.is_empty() && own.iter().all(|error| error.contains(words)),
                "{code:.200}\n{errors:#?}"
            );
        }
    }
}

/// A package with a manifest, which cargo builds.
pub struct Package {
    pub root: PathBuf,
    is_benchmark: bool,
}

impl Package {
    /// The tables of a user of the macros alone.
    pub const MACROS_ONLY: &str = "[dependencies]\nfloorgen = { FLOORGEN }";

    /// `manifest` follows the name and the edition in `[package]`. In it, `FLOORGEN` stands for the
    /// keys that find floorgen without its default features.
    pub fn new(name: &str, edition: &str, manifest: &str) -> Self {
        let this = Self { root: empty_directory(name), is_benchmark: false };
        let keys = format!("path = {:?}, default-features = false", workspace().join("floorgen"));
        let manifest = manifest.replace("FLOORGEN", &keys);
        this.write(
            "Cargo.toml",
            &format!(
                "[workspace]\n[package]\nname = \"{name}\"\nedition = \"{edition}\"\n{manifest}"
            ),
        );
        fs::copy(workspace().join("Cargo.lock"), this.root.join("Cargo.lock")).unwrap();
        this
    }

    /// A package with cargo's default profiles, which is built in `target/scratch/target`.
    pub fn for_benchmark(name: &str, manifest: &str) -> Self {
        Self { is_benchmark: true, ..Self::new(name, "2024", manifest) }
    }

    pub fn write(&self, file: &str, text: &str) -> &Self {
        write(&self.root.join(file), text);
        self
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        self.cargo_with_warnings(&format!("--quiet {arguments}"))
    }

    /// Cargo without `--quiet`, which hides the warnings of build scripts.
    pub fn cargo_with_warnings(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.arg("--offline").args(arguments.split(' ')).current_dir(&self.root);
        command.env("CARGO_TERM_COLOR", "never");
        if self.is_benchmark {
            command.env("CARGO_TARGET_DIR", directory("target"));
        } else {
            // With trybuild's folder and settings, one build of the macros serves it and all tests.
            command.env("CARGO_TARGET_DIR", workspace().join("target/tests/trybuild"));
            command.env("CARGO_INCREMENTAL", "0");
            command.env("CARGO_PROFILE_DEV_BUILD_OVERRIDE_DEBUG", "true");
        }
        command
    }
}
