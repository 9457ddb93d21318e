//! A file that defines several functions.
//!
//! ```text
//! #define HZ 32768 // ticks in a second
//! /// Documentation.
//! fn millis(ticks: u32 in 0..=HZ * 60) -> u16 within 1 { floor(ticks * 1000 / HZ) }
//! ```
//!
//! `source` parts the tokens from the comments, `reader` finds the definitions among the tokens,
//! `constants` gives names their values, and `calls` advises on a call of one function by another.

mod calls;
mod constants;
mod reader;
mod source;

use floorgen_core::codegen::{Function, Language};
use floorgen_core::frontend::Batch;

use self::constants::Constants;
use self::reader::{FunctionItem, Item, Reader};
use self::source::{Source, text_of};
use crate::Failure;

/// What to make of a file of definitions.
pub struct Generation<'a> {
    /// What messages call the file.
    pub name: &'a str,
    pub language: Language,
    pub target: Option<&'a str>,
    /// Names with the text of their values, which override those of the file.
    pub defines: &'a [(String, String)],
}

impl Generation<'_> {
    /// Solves the definitions in `text`, up to the first faulty one.
    pub fn run(&self, text: &str, warnings: &mut Vec<String>) -> Result<Batch, Failure> {
        let source = Source::new(self.name, text)?;
        let (mut batch, of_target) = Batch::new(self.language, self.target)?;
        let mut found = Vec::from_iter(of_target);
        let mut constants = Constants::given(self.defines)?;
        let mut reader = Reader::new(&source);
        let mut has_function = false;
        while let Some((start, item)) = reader.next_item()? {
            let own = match item {
                Item::Constant(item) => {
                    constants.define(&item).map_err(|error| source.fault(start, error))?
                }
                Item::Function(item) => {
                    has_function = true;
                    let function = self.function(&item, &source.docs_above(start));
                    let named = constants.named_in(&[item.formula, item.inputs].concat());
                    let mut own = batch.add(function, &named).map_err(|error| {
                        let place = item.blamed_by(&error).first().map(|token| token.span.start);
                        source.fault(place.unwrap_or(start), calls::explain(&source, &item, error))
                    })?;
                    own.extend(constants.pasted_macros(item.formula));
                    own.extend(constants.pasted_macros(item.inputs));
                    own
                }
            };
            found.extend(own.iter().map(|warning| source.at(start, warning)));
        }
        if !has_function {
            return Err(reader.fault(
                "there is no function; add one such as `fn week(day: u16) -> u16 { floor(day / 7) }`",
            ));
        }
        for (name, _) in self.defines {
            if !source.tokens.iter().any(|token| token.is(name)) {
                found.push(format!("-D gives `{name}`, but {} has no such name", self.name));
            }
        }
        warnings.extend(found);
        Ok(batch)
    }

    fn function(&self, item: &FunctionItem, docs: &str) -> Function {
        let is_rust = self.language == Language::Rust;
        let function = Function::new(&item.name, text_of(item.formula), text_of(item.inputs))
            .returns(&item.returns)
            .docs(if is_rust { as_text_in_markdown(docs) } else { docs.to_owned() });
        let function = item.table.iter().fold(function, Function::table);
        let function = item.table_bytes.into_iter().fold(function, Function::table_bytes);
        item.within.iter().fold(function, Function::within)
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
