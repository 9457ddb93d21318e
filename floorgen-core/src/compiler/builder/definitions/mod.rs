//! A file that defines several functions, for the command.
//!
//! ```text
//! #define HZ 32768 // ticks in a second
//! /// Documentation.
//! fn millis(ticks: u32 in 0..=HZ * 60) -> u16 within 1 { floor(ticks * 1000 / HZ) }
//! ```
//!
//! `source` takes the comments out, `reader` finds the definitions, and `constants` gives names their values.

mod constants;
mod reader;
mod source;

use std::collections::HashSet;
use std::path::Path;

use self::constants::Constants;
use self::reader::{FunctionText, Item, Reader};
use self::source::Source;
use super::function::{Function, Setting};
use super::output::{self, Definition, Language};
use crate::compiler::machine::processor::{Processor, guess_warning, processor_named};
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// What to make of a file of definitions.
pub struct Generation<'a> {
    /// What messages call the file.
    pub name: &'a str,
    /// What the output calls it. That is no path, so the output is the same wherever it is made.
    pub title: &'a str,
    /// The command that makes the same output again.
    pub command: &'a str,
    /// The output's language.
    pub language: Language,
    /// The processor to plan for.
    pub target: Option<&'a str>,
    /// Names with the text of their values, which override those of the file.
    pub defines: &'a [(String, String)],
}

/// The code for a file of definitions.
pub struct Generated {
    /// The file's text.
    pub text: String,
    /// What is valid in the definitions, but likely a mistake, each with its line.
    pub warnings: Vec<String>,
}

/// The definitions that have been read so far.
struct Progress<'a> {
    source: &'a Source<'a>,
    language: Language,
    processor: Option<Processor>,
    constants: Constants,
    names: HashSet<&'a str>,
    definitions: Vec<Definition>,
    warnings: Vec<String>,
}

impl Generation<'_> {
    /// Solves the definitions in `text`.
    ///
    /// # Errors
    /// At the first faulty definition, with its line.
    pub fn run(&self, text: &str) -> Result<Generated> {
        let source = Source::new(self.name, text)?;
        let mut reader = Reader::new(&source);
        let mut progress = Progress {
            source: &source,
            language: self.language,
            processor: self.target.map(processor_named).transpose()?,
            constants: Constants::given(self.defines)?,
            names: HashSet::new(),
            definitions: Vec::new(),
            warnings: self.target.and_then(guess_warning).into_iter().collect(),
        };
        while let Some(item) = reader.next_item()? {
            budget::request(|| progress.add(&item))?;
        }
        if progress.definitions.is_empty() {
            return Err(reader.fault("there is no function; add one such as `fn week(day: u16) -> u16 { floor(day / 7) }`"));
        }
        let unused = self.defines.iter().filter(|(name, _)| !source.has_word(name));
        progress.warnings.extend(
            unused
                .map(|(name, _)| format!("-D gives `{name}`, but {} has no such name", self.name)),
        );
        let processor = progress.processor.unwrap_or(Processor::DEFAULT);
        let banner = output::banner(
            Some(self.title),
            Some(processor),
            &format!("To regenerate it, run: {}", self.command),
        );
        Ok(Generated {
            text: self.language.file(&banner, &progress.definitions),
            warnings: progress.warnings,
        })
    }
}

impl Generated {
    /// Replaces the file at `path` in one step.
    ///
    /// # Errors
    /// If it cannot be written. Then it is as it was.
    pub fn write(&self, path: &Path) -> Result<()> {
        output::replace(path, &self.text)
    }
}

impl<'a> Progress<'a> {
    fn add(&mut self, item: &Item<'a>) -> Result<()> {
        let (start, warnings) = match item {
            Item::Constant(constant) => {
                let warnings = self.constants.define(constant);
                (constant.start, warnings.map_err(|error| self.source.at(constant.start, error))?)
            }
            Item::Function(function) => {
                let warnings = self.add_function(function);
                (
                    function.start,
                    warnings.map_err(|error| self.source.at(function.place_of(&error), error))?,
                )
            }
        };
        let position = self.source.position(start);
        self.warnings.extend(warnings.iter().map(|warning| format!("{position}: {warning}")));
        Ok(())
    }

    /// Solves a function, and gives its warnings.
    fn add_function(&mut self, text: &FunctionText<'a>) -> Result<Vec<String>> {
        if self.names.contains(text.name) {
            return Err(Error::new(
                ErrorKind::Syntax,
                "another function has this name; rename one",
            ));
        }
        let docs = self.source.docs_above(text.start);
        let docs = if self.language == Language::Rust { as_text_in_markdown(&docs) } else { docs };
        let mut function = Function::new(text.name, text.formula.text, text.inputs.text)
            .returns(text.returns)
            .docs(docs);
        function = text.table.into_iter().fold(function, Function::table);
        if let Some(bytes) = text.table_bytes {
            let message = "`table_bytes` takes a number of bytes, such as `256`";
            function = function.table_bytes(
                bytes
                    .replace('_', "")
                    .parse()
                    .map_err(|_| Error::new(ErrorKind::Syntax, message))?,
            );
        }
        function = text.within.into_iter().fold(function, Function::within);
        if self.processor.is_none() {
            function = function.long_multiply(true);
        }
        let texts = [text.formula.text, text.inputs.text];
        let setting = Setting {
            values: self.constants.named_in(&texts),
            processor: self.processor,
            pointer_bits: None,
        };
        let solution =
            function.solve_in(&setting).map_err(|error| self.explain_call(text, error))?;
        self.definitions.push(solution.definition(self.language)?);
        self.names.insert(text.name);
        let mut warnings = function.warnings_with(&setting.values, self.language);
        warnings.extend(solution.warnings_in(self.language));
        warnings.extend(texts.iter().flat_map(|text| self.constants.differences_from_c(text)));
        Ok(warnings)
    }

    /// The error itself, unless it is at a call of another definition.
    fn explain_call(&self, caller: &FunctionText, error: Error) -> Error {
        let Some(span) = error.span().filter(|_| error.kind() == ErrorKind::Syntax) else {
            return error;
        };
        let mut reader = Reader::new(self.source);
        let items = std::iter::from_fn(|| reader.next_item().ok().flatten());
        let mut functions = items.filter_map(|item| {
            if let Item::Function(function) = item { Some(function) } else { None }
        });
        match functions.find_map(|callee| callee.inlined_at(caller.formula.text, span.start)) {
            Some((span, text)) => {
                let message = format!(
                    "one definition cannot call another; put its formula here, and write `{text}`"
                );
                Error::syntax(span, message).quoting(caller.formula.text, 0)
            }
            None => error,
        }
    }
}

/// The text, in a fence if rustdoc would take any of it for Rust code and run that.
fn as_text_in_markdown(docs: &str) -> String {
    if !["    ", "\t", "```", "~~~"].iter().any(|mark| docs.contains(mark)) {
        return docs.to_owned();
    }
    let longest_run = docs.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{docs}\n{fence}")
}
