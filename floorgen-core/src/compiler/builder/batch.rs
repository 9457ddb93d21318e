//! The file that `floorgen generate` writes.

use super::constant::NamedConstant;
use super::function::{Function, Setting};
use super::output::{self, Definition, Language};
use crate::compiler::machine::processor::{Processor, guess_warning, processor_named};
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// Functions for one file. Unlike [`Builder`](super::Builder), it solves each as it is added, with
/// constants of its own, and knows nothing of cargo.
pub struct Batch {
    language: Language,
    processor: Option<Processor>,
    definitions: Vec<Definition>,
}

impl Batch {
    /// An empty batch, and any warning about the target.
    ///
    /// # Errors
    /// If the target is unknown.
    pub fn new(language: Language, target: Option<&str>) -> Result<(Self, Option<String>)> {
        let processor = target.map(processor_named).transpose()?;
        Ok((Self { language, processor, definitions: Vec::new() }, target.and_then(guess_warning)))
    }

    /// Solves a function that may name these constants, and gives its warnings.
    ///
    /// # Errors
    /// If its name is taken, or it cannot be solved. In a span, the ranges start one byte past the
    /// end of the formula.
    pub fn add(&mut self, function: Function, constants: &[&NamedConstant]) -> Result<Vec<String>> {
        if self.definitions.iter().any(|known| known.name == function.name) {
            let message = "another function has this name; rename one";
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        // The banner names one processor, so there is one version of the code.
        let function =
            if self.processor.is_none() { function.long_multiply(true) } else { function };
        let values = NamedConstant::values(constants);
        let setting = Setting { values, processor: self.processor, pointer_bits: None };
        budget::request(|| {
            let solution = function.solve_in(&setting)?;
            self.definitions.push(solution.definition(self.language)?);
            let mut warnings = function.warnings_with(&setting.values, self.language);
            warnings.extend(solution.warnings_in(self.language));
            Ok(warnings)
        })
    }

    /// The text of the file, under a banner that names its source and the command that makes it.
    #[must_use]
    pub fn text(&self, source: &str, command: &str) -> String {
        let processor = self.processor.unwrap_or(Processor::DEFAULT);
        let advice = format!(
            "To regenerate it, run: {command}\nIf a file is in another folder, add that to its name."
        );
        let banner = output::banner(Some(source), Some(processor), &advice);
        self.language.file(&banner, &self.definitions)
    }
}
