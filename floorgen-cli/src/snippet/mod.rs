//! Reads code that was pasted from C or Rust into a program, which the verifier can judge.
//!
//! | part | its job |
//! | --- | --- |
//! | `preprocess` | drops comments and expands macros |
//! | `cursor`, `parser`, `expressions` | make a `tree` |
//! | `types` | gives the widths of types and literals on the target |
//! | `lower` | follows branches and calls |
//! | `variables` | says which variable a name means, and what it holds |
//! | `operators` | writes the steps of each operator, by C's conversions or by Rust's |
//! | `outcome` | picks the result from what the code stores and returns |
//! | `trend` | finds the line that a program roughly follows |

mod cursor;
mod expressions;
mod lower;
mod operators;
mod outcome;
mod parser;
mod preprocess;
mod tree;
pub mod trend;
mod types;
mod variables;

use floorgen_core::frontend::machine::{Op, Overflow, Program, Word};
use floorgen_core::frontend::{Span, Token, TokenKind};
use floorgen_core::{Error, InputRange, IntType, Real, Result};

use lower::Lowering;
use operators::{MAX_BITS, Steps, too_large};
use outcome::result;
use parser::Parser;
use preprocess::{Expanded, preprocess};
use types::{C_TYPE_WORDS, Compiler, Typing, rust_suffix};

/// What is known of pasted code from outside it.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    pub range: Option<&'a InputRange>,
    /// The type that the range gives its input.
    pub input: Option<IntType>,
    pub target: Option<&'a str>,
}

/// Pasted code with one input and one result.
pub struct Snippet {
    pub program: Program,
    /// The input as the code writes it.
    pub input: String,
    /// Where the result is stored, if the code goes on to compute more.
    pub result: Option<String>,
    /// The language and the widths that it was read with, in words.
    pub reading: String,
    has_stated_result_type: bool,
}

fn is_rust(tokens: &[Token]) -> bool {
    let is_sign = |token: &Token| match token.kind {
        TokenKind::Number => rust_suffix(&token.text).is_some(),
        _ => {
            ["as", "let", "fn"].contains(&token.text.as_str())
                || ["::from", "::MAX", "::MIN"].iter().any(|end| token.text.ends_with(end))
                || token.text.starts_with("wrapping_")
        }
    };
    tokens.iter().any(is_sign)
        || tokens.first().is_some_and(|first| first.is("|"))
        || tokens.windows(3).any(|words| words[0].is("const") && words[2].is(":"))
}

/// Whether the code names any type. `byte` and `word` do only before an operand.
fn names_a_type(tokens: &[Token], compiler: Compiler) -> bool {
    let is_type = |token: &Token| match token.kind {
        TokenKind::Number => token.text.ends_with(['u', 'U', 'l', 'L']),
        _ => {
            C_TYPE_WORDS.contains(&token.text.as_str())
                || compiler.named(&token.text).is_some()
                || token.text.ends_with("_C")
        }
    };
    let is_customary = |pair: &[Token]| {
        compiler.customary(&pair[0].text).is_some()
            && (pair[1].kind == TokenKind::Name || pair[1].is(")"))
    };
    tokens.iter().any(is_type) || tokens.windows(2).any(is_customary)
}

impl Snippet {
    pub fn read(text: &str, setting: Setting) -> Result<Self> {
        Self::unquoted(text, setting).map_err(|error| error.quoting(text, 0))
    }

    fn unquoted(text: &str, setting: Setting) -> Result<Self> {
        let Expanded { code, unused_macro } = preprocess(text)?;
        let all = [&code[..], &unused_macro].concat();
        let is_long_shift = |pair: &[Token]| {
            (pair[0].is(">>") || pair[0].is("<<"))
                && pair[1]
                    .text
                    .parse::<Real>()
                    .is_ok_and(|count| count.as_integer() >= Some(&32.into()))
        };
        let compiler = Compiler::new(setting.target, all.windows(2).any(is_long_shift))?;
        let is_rust = is_rust(&all);
        let is_always_typed = setting.target.is_some() && !is_rust;
        let has_types = is_always_typed || setting.input.is_some() || names_a_type(&all, compiler);
        let input = setting.input.map(|ty| compiler.word(ty)).map(if is_rust {
            Typing::Rust
        } else {
            Typing::C
        });

        let mut program = Program::new(&[Word::UNBOUNDED]);
        let taken = program.push(Op::Constant(1.into()), Word::BOOL, Overflow::Wrap);
        let least_word = least_word(setting.range, compiler);
        let steps = Steps { program, model: compiler.model, least_word, is_always_typed, taken };
        let mut lowering = Lowering::new(steps, input, is_rust, is_rust || !has_types);
        let mut parser = Parser::new(compiler, is_rust);
        lowering.run(&parser.read(&code)?)?;
        if lowering.input.is_none() {
            lowering.run_last_function()?;
        }
        if lowering.input.is_none() {
            lowering.run(&parser.read(&unused_macro)?)?;
        }

        let (steps, outcomes) = (lowering.steps, lowering.outcomes);
        let Some((input, (outcome, is_last))) =
            lowering.input.zip(result(&steps.program, &outcomes))
        else {
            let message = "the code has no input; give it one, as in `(n * 205) >> 11`";
            return Err(Error::syntax(Span::default(), message));
        };
        let mut reading = match (is_rust, has_types) {
            (true, _) => "Rust".to_owned(),
            (false, false) => "unbounded integers, since no type is named".to_owned(),
            (false, true) => format!(
                "C, where int has {} bits and long has {}",
                compiler.model.int.bits(),
                compiler.long_bits
            ),
        };
        if is_always_typed && lowering.input_typing.is_none() {
            reading = format!("{reading}, with the input as an {least_word} unless it is cast");
        }
        let snippet = Self {
            program: steps.finish(outcome.stored, is_last),
            input,
            result: outcome.place.clone().filter(|_| !is_last),
            reading,
            has_stated_result_type: outcome.has_stated_type || is_rust,
        };
        snippet.within_limits(setting.range)
    }

    fn within_limits(self, range: Option<&InputRange>) -> Result<Self> {
        let word = self.program.word(Program::INPUT);
        if let Some(range) =
            range.filter(|range| !word.holds(range.first()) || !word.holds(range.last()))
        {
            let message = format!(
                "the range {range} does not fit {word}, which is the type of `{}`; use a range within {}..={}",
                self.input,
                word.min(),
                word.max()
            );
            return Err(Error::syntax(Span::default(), message));
        } else if word == Word::UNBOUNDED && self.program.bits_of_constants() > MAX_BITS {
            return Err(too_large());
        }
        Ok(self)
    }

    /// The code with its result stored in a signed variable, if only C's conversions made that unsigned.
    pub fn with_signed_result(&self) -> Option<Self> {
        let result = self.program.results()[0];
        let word = self.program.word(result);
        if self.has_stated_result_type || word.is_signed() || word == Word::BOOL {
            return None;
        }
        let mut program = self.program.clone();
        let signed = program.push(Op::Cast(result), word.with_sign(true), Overflow::Wrap);
        program.set_results(vec![signed]);
        let reading = format!("{}, with the result as an int{}_t", self.reading, word.bits());
        Some(Self {
            program,
            reading,
            input: self.input.clone(),
            result: self.result.clone(),
            has_stated_result_type: true,
        })
    }
}

/// The narrowest type from `int` on that holds the range.
fn least_word(range: Option<&InputRange>, compiler: Compiler) -> Word {
    let int = compiler.model.int;
    let words = [int, Word::I32, Word::I64, Word::U128]
        .map(|word| [word.with_sign(true), word.with_sign(false)]);
    let holds = |word: &Word| {
        range.is_none_or(|range| word.holds(range.first()) && word.holds(range.last()))
    };
    words.into_iter().flatten().find(holds).unwrap_or(int)
}
