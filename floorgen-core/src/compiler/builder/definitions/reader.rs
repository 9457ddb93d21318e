//! Splits a definitions file into its constants and functions.

use super::source::Source;
use crate::compiler::syntax::{Body, Declaration, TokenKind, lex, split};
use crate::support::error::{Error, ErrorKind, Result, Span};

const EXPECTED: &str = "expected `const NAME = value;`, `#define NAME value` or \
    `fn name(n: u16 in 0..=999) -> u8 { formula }`";

const SIGNATURE: &str =
    "a function has typed inputs and a return type, as in `fn name(n: u16 in 0..=999) -> u8`";

/// What may stand before a definition in C or Rust, and means nothing here.
const QUALIFIERS: [&str; 3] = ["pub", "static", "inline"];

pub enum Item<'a> {
    Constant(ConstantText<'a>),
    Function(FunctionText<'a>),
}

/// How a constant is declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling<'a> {
    /// `const NAME = value;`
    Plain,
    /// `const NAME: u32 = value;`
    RustType(&'a str),
    /// `const uint32_t NAME = value;`
    CType(&'a str),
    /// `#define NAME value`
    Macro,
}

pub struct ConstantText<'a> {
    pub start: usize,
    pub name: &'a str,
    pub spelling: Spelling<'a>,
    pub value: &'a str,
}

/// Some text, and where in the file it starts.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub start: usize,
    pub text: &'a str,
}

pub struct FunctionText<'a> {
    pub start: usize,
    pub name: &'a str,
    pub inputs: Stretch<'a>,
    pub returns: &'a str,
    pub within: Option<&'a str>,
    pub table: Option<&'a str>,
    pub table_bytes: Option<&'a str>,
    pub formula: Stretch<'a>,
}

impl FunctionText<'_> {
    /// Where in the file an error of this function lies.
    pub fn place_of(&self, error: &Error) -> usize {
        let Some(Span { start, .. }) = error.span() else { return self.start };
        let in_inputs = start.checked_sub(self.formula.text.len() + 1);
        in_inputs.map_or(self.formula.start + start, |offset| self.inputs.start + offset)
    }

    /// If `formula` calls this function at `place`: the call, and an expression that can replace it.
    pub fn inlined_at(&self, formula: &str, place: usize) -> Option<(Span, String)> {
        let tokens = lex(formula.get(place..)?, place).ok()?;
        let [name, open, rest @ ..] = &tokens[..] else { return None };
        let mut depth = 1;
        let length = rest.iter().position(|token| {
            depth += token.depth_change();
            depth == 0
        });
        let length = length.filter(|_| name.is(self.name) && open.is("("))?;
        let arguments = split(&rest[..length], ",");
        let arguments: Vec<_> = arguments
            .iter()
            .filter_map(|tokens| formula.get(tokens.first()?.span.start..tokens.last()?.span.end))
            .collect();
        let inputs = lex(self.inputs.text, 0).ok()?;
        let inputs: Vec<_> = split(&inputs, ",")
            .into_iter()
            .filter_map(|part| Declaration::parse(part).ok())
            .collect();
        let own = lex(self.formula.text, 0).ok()?;
        let body = self.formula.text.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = if Body::parse(&own).ok()?.lets.is_empty()
            && !own.iter().any(|token| token.is("let"))
        {
            let mut text = self.formula.text.to_owned();
            for token in own.iter().rev() {
                if let Some((_, argument)) =
                    inputs.iter().zip(&arguments).find(|(input, _)| token.is(&input.name))
                {
                    let is_plain = matches!(&lex(argument, 0).ok()?[..], [only] if only.kind != TokenKind::Symbol);
                    let argument =
                        if is_plain { (*argument).to_owned() } else { format!("({argument})") };
                    text.replace_range(token.span.start..token.span.end, &argument);
                }
            }
            format!("({})", text.split_whitespace().collect::<Vec<_>>().join(" "))
        } else {
            // Only the arm of an `if` has `let`s of its own.
            let names =
                inputs.iter().map(|input| format!("{},", input.name)).collect::<Vec<_>>().concat();
            let arm = format!("{{ let ({names}) = ({},); {body} }}", arguments.join(", "));
            format!("(if true {arm} else {arm})")
        };
        Some((name.span.to(rest[length].span), text))
    }
}

pub struct Reader<'a> {
    source: &'a Source<'a>,
    code: &'a str,
    place: usize,
}

/// The text before a keyword, and any after it.
fn split_at_word<'a>(text: &'a str, word: &str) -> (&'a str, Option<&'a str>) {
    let is_apart = |place: &usize| {
        let is_in_word = |c: char| c.is_alphabetic() || c == '_';
        !text[..*place].ends_with(is_in_word) && !text[place + word.len()..].starts_with(is_in_word)
    };
    match text.match_indices(word).map(|(place, _)| place).find(is_apart) {
        Some(place) => (text[..place].trim(), Some(text[place + word.len()..].trim())),
        None => (text.trim(), None),
    }
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { source, code: &source.code, place: 0 }
    }

    pub fn fault(&self, message: &str) -> Error {
        self.source
            .at(self.place.min(self.code.trim_end().len()), Error::new(ErrorKind::Syntax, message))
    }

    fn rest(&self) -> &'a str {
        &self.code[self.place..]
    }

    /// Steps over any spaces, and then over `word` if it is next.
    fn take(&mut self, word: &str) -> bool {
        self.place = self.code.len() - self.rest().trim_start().len();
        let is_next = self.rest().strip_prefix(word).is_some_and(|after| {
            !word.ends_with(char::is_alphabetic) || after.starts_with(char::is_whitespace)
        });
        self.place += if is_next { word.len() } else { 0 };
        is_next
    }

    /// The stretch up to the next `end` that is outside all brackets, and steps over both. It stops
    /// short at a line that starts another definition.
    fn until(&mut self, end: char, missing: &str) -> Result<Stretch<'a>> {
        let start = self.place;
        let rest = self.rest();
        let [open, close] = if end == '}' { ['{', '}'] } else { ['(', ')'] };
        let mut depth = 0;
        for (offset, mark) in rest.char_indices() {
            let next_line =
                rest[offset..].strip_prefix('\n').map(|line| line.trim_start_matches([' ', '\t']));
            if mark == end && (depth == 0 || end != close) {
                self.place = start + offset + 1;
                return Ok(Stretch { start, text: &rest[..offset] });
            } else if next_line.is_some_and(|line| {
                ["fn ", "const ", "#define "].iter().any(|word| line.starts_with(word))
            }) {
                break;
            }
            depth += i32::from(mark == open) - i32::from(mark == close);
        }
        Err(self.fault(&format!("`{end}` is missing {missing}; add it")))
    }

    pub fn next_item(&mut self) -> Result<Option<Item<'a>>> {
        loop {
            while self.take(";") {}
            let start = self.place;
            if self.rest().is_empty() {
                return Ok(None);
            } else if self.take("#") {
                match self.directive(start)? {
                    Some(constant) => return Ok(Some(Item::Constant(constant))),
                    None => continue,
                }
            }
            while QUALIFIERS.iter().any(|word| self.take(word)) {}
            let is_constant = self.take("const") || self.take("constexpr");
            return if self.take("fn") {
                self.function(start).map(|function| Some(Item::Function(function)))
            } else if is_constant {
                self.constant(start).map(|constant| Some(Item::Constant(constant)))
            } else {
                Err(self.fault(EXPECTED))
            };
        }
    }

    /// A line for C's preprocessor, after its `#`. Some of them mean nothing here.
    fn directive(&mut self, start: usize) -> Result<Option<ConstantText<'a>>> {
        let rest = self.rest();
        let mut line_ends = rest.match_indices('\n').map(|(end, _)| end);
        let length =
            line_ends.find(|end| !rest[..*end].trim_end_matches([' ', '\t']).ends_with('\\'));
        let line = rest[..length.unwrap_or(rest.len())].trim_start();
        let first_word = |text: &'a str| {
            text.split_at(
                text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()),
            )
        };
        let (keyword, after) = first_word(line);
        let (name, value) = first_word(after.trim_start());
        let message = match keyword {
            "define" if value.starts_with('(') => {
                format!("a `#define` with parameters is a function; write it as in `fn {name}(n: u16) -> u16 {{ formula }}`")
            }
            "define" if value.trim().is_empty() => format!("`{name}` has no value; add one, or drop this line"),
            "define" => {
                self.place += length.unwrap_or(rest.len());
                let value = value.trim().trim_end_matches(';');
                return Ok(Some(ConstantText { start, name, spelling: Spelling::Macro, value }));
            }
            "pragma" | "include" if !after.contains('"') => {
                self.place += length.unwrap_or(rest.len());
                return Ok(None);
            }
            "include" => "floorgen reads no other file; copy the constants here, or give them with `-D NAME=VALUE`".to_owned(),
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" | "undef" => {
                format!("floorgen has no `#{keyword}`; keep one `#define` for each name, and override it with `-D NAME=VALUE`")
            }
            _ => "`#` starts only a `#define`; a comment starts with `//`".to_owned(),
        };
        Err(self.fault(&message))
    }

    fn constant(&mut self, start: usize) -> Result<ConstantText<'a>> {
        let head = self.until('=', "after the constant's name")?.text.trim();
        let value = self.until(';', "after the constant's value")?.text;
        let (name, spelling) = match (head.split_once(':'), head.rsplit_once(char::is_whitespace)) {
            (Some((name, ty)), _) if !ty.starts_with(':') => {
                (name.trim(), Spelling::RustType(ty.trim()))
            }
            (_, Some((ty, name))) => (name, Spelling::CType(ty.trim())),
            _ => (head, Spelling::Plain),
        };
        Ok(ConstantText { start, name, spelling, value })
    }

    fn function(&mut self, start: usize) -> Result<FunctionText<'a>> {
        let name = self.until('(', "after the function's name")?.text.trim();
        let inputs = self.until(')', "after the inputs")?;
        let has_types = lex(inputs.text, 0).map_or(true, |tokens| {
            Declaration::starts_with_type(&tokens) || inputs.text.contains(':')
        });
        if !self.take("->") || !has_types {
            return Err(self.fault(SIGNATURE));
        }
        let head = self.until('{', "before the formula")?.text;
        let formula = self.until('}', "after the formula")?;
        let before_options = |text: &'a str| {
            ["within", "table", "table_bytes"]
                .iter()
                .fold(text, |text, word| split_at_word(text, word).0)
        };
        let option = |word: &str| {
            split_at_word(head, word)
                .1
                .map(|value| before_options(value).trim_start_matches('=').trim())
        };
        Ok(FunctionText {
            start,
            name,
            inputs,
            returns: before_options(head),
            within: option("within"),
            table: option("table"),
            table_bytes: option("table_bytes"),
            formula,
        })
    }
}
