//! Splits the tokens of a definitions file into its constants and functions.

use floorgen_core::Error;
use floorgen_core::frontend::{Declaration, Token, TokenKind, lex};

use super::source::{Source, text_of};
use crate::Failure;

const EXPECTED: &str = "expected `const NAME = value;`, `#define NAME value` or \
    `fn name(n: u16 in 0..=999) -> u8 { formula }`";

const SIGNATURE: &str =
    "a function has typed inputs and a return type, as in `fn name(n: u16 in 0..=999) -> u8`";

/// What may stand before a definition in C or Rust, and means nothing here.
const QUALIFIERS: [&str; 3] = ["pub", "static", "inline"];

const OPTIONS: [&str; 3] = ["within", "table", "table_bytes"];

pub enum Item<'a> {
    Constant(ConstantItem),
    Function(FunctionItem<'a>),
}

/// How a constant is declared.
#[derive(PartialEq)]
pub enum Spelling {
    /// `const NAME = value;`
    Plain,
    /// `const NAME: u32 = value;`
    RustType(String),
    /// `const uint32_t NAME = value;`
    CType(String),
    /// `#define NAME value`
    Macro,
}

impl Spelling {
    pub fn ty(&self) -> Option<&str> {
        if let Self::RustType(ty) | Self::CType(ty) = self { Some(ty) } else { None }
    }
}

pub struct ConstantItem {
    pub name: String,
    pub spelling: Spelling,
    pub value: String,
}

pub struct FunctionItem<'a> {
    pub name: String,
    pub inputs: &'a [Token],
    pub returns: String,
    pub within: Option<String>,
    pub table: Option<String>,
    pub table_bytes: Option<u64>,
    pub formula: &'a [Token],
}

impl FunctionItem<'_> {
    /// The tokens of the formula or of the inputs, from the one that an error of the solver blames.
    pub fn blamed_by(&self, error: &Error) -> &[Token] {
        let Some(span) = error.span() else { return &[] };
        let origin_of_inputs = text_of(self.formula).len() + 1;
        let (tokens, origin) = if span.start < origin_of_inputs {
            (self.formula, 0)
        } else {
            (self.inputs, origin_of_inputs)
        };
        let as_solved = lex(&text_of(tokens), origin).unwrap_or_default();
        let first = as_solved.iter().rposition(|token| token.span.start <= span.start);
        first.and_then(|first| tokens.get(first..)).unwrap_or_default()
    }
}

/// The place of the `end` that ends a part. Brackets of other kinds are left to the parser, which
/// has better words for one that is astray.
pub fn closing(tokens: &[Token], end: &str) -> Option<usize> {
    let pair = [["(", ")"], ["{", "}"]].into_iter().find(|[_, close]| *close == end);
    let mut depth = 0;
    tokens.iter().position(|token| {
        if pair.is_some_and(|pair| token.is_one_of(&pair)) {
            depth += token.depth_change();
        }
        token.is(end) && (pair.is_none() || depth < 0)
    })
}

/// The tokens up to the next option, without the comma that a macro would need before it.
fn before_options(tokens: &[Token]) -> &[Token] {
    match tokens.split(|token| token.is_one_of(&OPTIONS)).next().unwrap_or_default() {
        [value @ .., comma] if comma.is(",") => value,
        value => value,
    }
}

/// The value of an option, as in `within 1` or `within = 1`.
fn option(head: &[Token], word: &str) -> Option<String> {
    let value = before_options(&head[head.iter().position(|token| token.is(word))? + 1..]);
    Some(match value {
        [equals, value @ ..] if equals.is("=") => text_of(value),
        _ => text_of(value),
    })
}

pub struct Reader<'a> {
    source: &'a Source<'a>,
    rest: &'a [Token],
    /// Where the last token that was read starts.
    place: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { source, rest: &source.tokens, place: 0 }
    }

    pub fn fault(&self, message: &str) -> Failure {
        self.source.fault(self.place, message)
    }

    fn advance(&mut self, count: usize) -> &'a [Token] {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        self.place = taken.last().map_or(self.place, |last| last.span.start);
        taken
    }

    /// Steps over the next token if it is one of these.
    fn take(&mut self, words: &[&str]) -> bool {
        let is_next = self.rest.first().is_some_and(|next| next.is_one_of(words));
        self.advance(is_next.into());
        is_next
    }

    /// The tokens before `end`, and steps over both. A line that starts another definition shows that
    /// `end` is missing, even if one comes later.
    fn until(&mut self, end: &str, missing: &str) -> Result<&'a [Token], Failure> {
        let starts_another = |pair: &[Token]| {
            (pair[0].is_one_of(&["fn", "const"]) || (pair[0].is("#") && pair[1].is("define")))
                && self.source.before(&pair[0]).is_empty()
        };
        let length = closing(self.rest, end)
            .filter(|length| !self.rest[..=*length].windows(2).any(starts_another))
            .ok_or_else(|| self.fault(&format!("`{end}` is missing {missing}; add it")))?;
        Ok(&self.advance(length + 1)[..length])
    }

    /// The next definition, and where it starts.
    pub fn next_item(&mut self) -> Result<Option<(usize, Item<'a>)>, Failure> {
        while let Some(first) = self.rest.first() {
            let item = if self.take(&[";"]) {
                None
            } else if self.take(&["#"]) {
                self.directive()?.map(Item::Constant)
            } else {
                Some(self.definition()?)
            };
            if let Some(item) = item {
                return Ok(Some((first.span.start, item)));
            }
        }
        Ok(None)
    }

    fn definition(&mut self) -> Result<Item<'a>, Failure> {
        while self.take(&QUALIFIERS) {}
        let is_constant = self.take(&["const", "constexpr"]);
        if self.take(&["fn"]) {
            self.function().map(Item::Function)
        } else if is_constant {
            self.constant().map(Item::Constant)
        } else {
            let found = match self.advance(self.rest.len().min(1)) {
                [next] => format!("`{}`", next.text.escape_debug()),
                _ => "the end of the file".to_owned(),
            };
            Err(self.fault(&format!("{EXPECTED}, found {found}")))
        }
    }

    /// A line for C's preprocessor, after its `#`. Some of them mean nothing here.
    fn directive(&mut self) -> Result<Option<ConstantItem>, Failure> {
        let (start, end) = (self.place, self.source.end_of_line(self.place));
        let mut line = self.advance(self.rest.partition_point(|token| token.span.start < end));
        while line.last().is_some_and(|last| last.is(";")) {
            line = &line[..line.len() - 1];
        }
        let keyword = line.first().map_or("", |keyword| &keyword.text);
        let message = match (keyword, line.get(1..).unwrap_or_default()) {
            ("define", rest) if rest.first().is_none_or(|name| name.kind != TokenKind::Name) => {
                "`#define` has no name; write `#define NAME value`".to_owned()
            }
            ("define", [name]) => format!("`{}` has no value; add one, or drop this line", name.text),
            ("define", [name, open, ..]) if open.is("(") && open.span.start == name.span.end => format!(
                "a `#define` with parameters is a function; write it as in `fn {}(n: u16) -> u16 {{ formula }}`",
                name.text
            ),
            ("define", [name, value @ ..]) => {
                let (name, value) = (name.text.clone(), text_of(value));
                return Ok(Some(ConstantItem { name, spelling: Spelling::Macro, value }));
            }
            ("include", path) if path.iter().any(|token| token.is("\"")) => {
                "floorgen reads no other file; copy the constants here, or give them with `-D NAME=VALUE`".to_owned()
            }
            ("include" | "pragma", _) => return Ok(None),
            ("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" | "undef", _) => format!(
                "floorgen has no `#{keyword}`; keep one `#define` for each name, and override it with `-D NAME=VALUE`"
            ),
            _ => "`#` starts only a `#define`; a comment starts with `//`".to_owned(),
        };
        Err(self.source.fault(start, message))
    }

    fn constant(&mut self) -> Result<ConstantItem, Failure> {
        let (name, spelling) = match self.until("=", "after the constant's name")? {
            [name, colon, ty @ ..] if colon.is(":") => {
                (name.text.clone(), Spelling::RustType(text_of(ty)))
            }
            [ty @ .., name] if !ty.is_empty() && name.kind == TokenKind::Name => {
                (name.text.clone(), Spelling::CType(text_of(ty)))
            }
            name => (text_of(name), Spelling::Plain),
        };
        let value = text_of(self.until(";", "after the constant's value")?);
        Ok(ConstantItem { name, spelling, value })
    }

    fn function(&mut self) -> Result<FunctionItem<'a>, Failure> {
        let name = text_of(self.until("(", "after the function's name")?);
        let inputs = self.until(")", "after the inputs")?;
        let has_types = Declaration::starts_with_type(inputs)
            || inputs.iter().any(|token| token.text.contains(':'));
        if !(self.take(&["-"]) && self.take(&[">"]) && has_types) {
            return Err(self.fault(SIGNATURE));
        }
        let head = self.until("{", "before the formula")?;
        let [within, table, table_bytes] = OPTIONS.map(|word| option(head, word));
        let table_bytes = table_bytes.map(|bytes| bytes.replace('_', "").parse()).transpose();
        let table_bytes = table_bytes
            .map_err(|_| self.fault("`table_bytes` takes a number of bytes, such as `256`"))?;
        let returns = text_of(before_options(head));
        let formula = self.until("}", "after the formula")?;
        Ok(FunctionItem { name, inputs, returns, within, table, table_bytes, formula })
    }
}
