//! Writes a file of functions from a build script.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::function::{Function, Setting};
use super::output::{self, Language};
use crate::compiler::emit::identifier;
use crate::compiler::machine::processor::Processor;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
enum Source {
    Given(Real),
    /// The variable of the same name, or else this default.
    Environment(Option<Real>),
}

/// A file of generated functions, and the values that their formulas and ranges may name.
///
/// The [module's documentation](super) has an example.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    values: Vec<(String, Source)>,
    functions: Vec<Function>,
    files: Vec<PathBuf>,
    language: Language,
}

impl Builder {
    /// An empty file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `name` a value: an integer, or any [`Real`].
    pub fn value(self, name: impl Into<String>, value: impl Into<Real>) -> Self {
        self.define(name.into(), Source::Given(value.into()))
    }

    /// Gives `name` the value of the environment variable of that name, read as a constant in the
    /// formula language. Cargo runs the build script again when it changes.
    pub fn env(self, name: impl Into<String>) -> Self {
        self.define(name.into(), Source::Environment(None))
    }

    /// As [`env`](Self::env), with a value for when the variable is not set.
    pub fn env_or(self, name: impl Into<String>, default: impl Into<Real>) -> Self {
        self.define(name.into(), Source::Environment(Some(default.into())))
    }

    /// Names a file or a directory that a value came from, so that cargo runs the build script
    /// again when it changes.
    ///
    /// Cargo watches the whole package only until it is told to watch something, as
    /// [`env`](Self::env) and this method tell it. From then on each such file must be named.
    pub fn depends_on(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push(path.into());
        self
    }

    fn tell_cargo_what_to_watch(&self) -> Result<()> {
        for (name, source) in &self.values {
            identifier::check_rust(name, "a value")?;
            if matches!(source, Source::Environment(_)) {
                tell_cargo(&format!("rerun-if-env-changed={name}"));
            }
        }
        for file in &self.files {
            let Some(path) = file.to_str().filter(|path| !path.contains(char::is_control)) else {
                let message = format!(
                    "cargo cannot watch {}; give it a plain name",
                    file.display().to_string().escape_debug()
                );
                return Err(Error::new(ErrorKind::Io, message));
            };
            tell_cargo(&format!("rerun-if-changed={path}"));
        }
        Ok(())
    }

    fn define(mut self, name: String, source: Source) -> Self {
        self.values.retain(|(known, _)| *known != name);
        self.values.push((name, source));
        self
    }

    /// Sets what the file is written in. By default it is Rust.
    pub fn language(mut self, language: Language) -> Self {
        self.language = language;
        self
    }

    /// Adds a function.
    pub fn function(mut self, function: Function) -> Self {
        self.functions.push(function);
        self
    }

    /// The text of the file. The same functions and values always give the same text.
    ///
    /// In a build script it plans for the target, tells cargo what to watch, and passes on any warnings.
    ///
    /// # Errors
    /// If a value is missing or faulty, two functions share a name, or one cannot be solved.
    pub fn generate(&self) -> Result<String> {
        self.tell_cargo_what_to_watch()?;
        let values: Vec<_> = self
            .values
            .iter()
            .map(|(name, source)| Ok((name.clone(), read(name, source)?)))
            .collect::<Result<_>>()?;
        let target_width = env::var("CARGO_CFG_TARGET_POINTER_WIDTH").ok();
        let pointer_bits = target_width.and_then(|bits| bits.parse().ok());
        let variable = |name: &str| env::var(name).unwrap_or_default();
        let processor = pointer_bits.map(|_| Processor::of_build(variable));
        let setting = Setting { values, processor, pointer_bits };
        let mut definitions = Vec::new();
        let mut names = HashSet::new();
        for function in &self.functions {
            let blame = |error: Error| {
                error.context(format_args!("in function `{}`", function.name.escape_debug()))
            };
            if !names.insert(&function.name) {
                return Err(blame(Error::new(
                    ErrorKind::Syntax,
                    "another function has this name; rename one",
                )));
            }
            let warn_of = |warnings: Vec<String>| {
                for warning in warnings {
                    tell_cargo(&format!(
                        "warning=in function `{}`: {warning}",
                        function.name.escape_debug()
                    ));
                }
            };
            warn_of(function.warnings_with(&setting.values, self.language));
            let solution = function.solve_in(&setting).map_err(blame)?;
            warn_of(solution.warnings_in(self.language));
            definitions.push(solution.definition(self.language).map_err(blame)?);
        }
        let targets = self.functions.iter().map(|function| function.processor(&setting));
        let processor = targets.reduce(|a, b| a.filter(|_| a == b)).flatten();
        let banner = output::banner(
            Some("a build script"),
            processor,
            "To regenerate it, run that script again.",
        );
        Ok(self.language.file(&banner, &definitions))
    }

    /// Writes the file to `path` within cargo's `OUT_DIR`, or to `path` itself if it is absolute.
    ///
    /// A missing folder is made. A file that is already right is left untouched, and none is ever half written.
    ///
    /// # Errors
    /// As [`generate`](Self::generate), or if the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = match env::var_os("OUT_DIR") {
            _ if path.as_ref().is_absolute() => path.as_ref().to_owned(),
            Some(directory) => Path::new(&directory).join(path),
            None => {
                let message = "OUT_DIR is not set; call `write` from a build script, or give it \
                    an absolute path";
                return Err(Error::new(ErrorKind::Io, message));
            }
        };
        let text = self.generate()?;
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        output::replace_file(&path, &text)
    }
}

/// Prints an instruction, unless this is no build script and the output is somebody else's.
fn tell_cargo(instruction: &str) {
    if ["OUT_DIR", "TARGET", "HOST"].iter().all(|name| env::var_os(name).is_some()) {
        println!("cargo:{instruction}");
    }
}

fn read(name: &str, source: &Source) -> Result<Real> {
    match (source, env::var_os(name)) {
        (Source::Given(value), _) | (Source::Environment(Some(value)), None) => Ok(value.clone()),
        (Source::Environment(_), Some(text)) => {
            text.to_string_lossy().parse().map_err(|error: Error| {
                error.context(format_args!("in the environment variable {name}"))
            })
        }
        (Source::Environment(None), None) => {
            let message = format!(
                "the environment variable {name} is not set; set it, or give a default with \
                 `env_or`"
            );
            Err(Error::new(ErrorKind::Io, message))
        }
    }
}
