//! Splits text into tokens. A macro makes the same tokens from its own input.

use crate::support::error::{Error, Result, Span};
use crate::support::limits::MAX_TEXT_LENGTH;

/// One token of a formula or a range.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// How it is spelled.
    pub text: String,
    /// Where it is.
    pub span: Span,
}

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A literal with its suffix.
    Number,
    /// A name or a whole path; in a macro, also a block.
    Name,
    /// An operator, a bracket or any other mark.
    Symbol,
    /// A whole comment of a source file, with its marks and without its line break.
    Comment,
}

impl Token {
    /// The symbols of more than one character, each before those that it starts with.
    pub const LONG_SYMBOLS: [&str; 12] =
        ["..=", "...", "..", "<<", ">>", "**", "==", "!=", "<=", ">=", "&&", "||"];

    /// 1 for an opening bracket, and -1 for a closing one.
    #[must_use]
    pub fn depth_change(&self) -> i32 {
        match self.text.as_str() {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    /// Whether it is one word, and no path or block.
    pub(super) fn is_plain_name(&self) -> bool {
        self.kind == TokenKind::Name && !self.text.contains([':', '{', '.'])
    }

    /// Whether it is spelled so.
    #[must_use]
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// Whether it has one of these spellings.
    #[must_use]
    pub fn is_one_of(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }
}

/// The parts between the separators that are outside all brackets. One may end the last part.
#[must_use]
pub fn split<'a>(tokens: &'a [Token], separator: &str) -> Vec<&'a [Token]> {
    let mut depth = 0;
    let parts = tokens.split(|token| {
        depth += token.depth_change();
        depth == 0 && token.is(separator)
    });
    let mut parts: Vec<_> = parts.collect();
    if parts.last().is_some_and(|last| last.is_empty()) {
        parts.pop();
    }
    parts
}

/// The place of all of `tokens`.
#[must_use]
pub fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map(|(a, b)| a.span.to(b.span)).unwrap_or_default()
}

/// The tokens of `text`, whose first byte has position `origin`.
///
/// # Errors
/// If the text is too long.
pub fn lex(text: &str, origin: usize) -> Result<Vec<Token>> {
    if text.len() > MAX_TEXT_LENGTH {
        let limit = format!("{MAX_TEXT_LENGTH} bytes");
        return Err(Error::limit("the length of the text", limit, "shorten it"));
    }
    Ok(tokens_of(text, origin, false))
}

/// The tokens of a source file or of pasted code, in which `//` and `/*` start comments.
///
/// # Errors
/// If a comment does not end.
pub fn lex_source(text: &str) -> Result<Vec<Token>> {
    let tokens = tokens_of(text, 0, true);
    let is_open = |text: &str| text.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/"));
    match tokens.last().filter(|last| is_open(&last.text)) {
        Some(Token { span, .. }) => Err(Error::syntax(
            Span { end: span.start + 2, ..*span },
            "this comment does not end; close it with `*/`",
        )),
        None => Ok(tokens),
    }
}

fn comment_length(text: &str) -> Option<usize> {
    let end = match text.get(..2)? {
        "//" => text.find(['\n', '\r']),
        "/*" => text[2..].find("*/").map(|place| place + 4),
        _ => return None,
    };
    Some(end.unwrap_or(text.len()))
}

fn tokens_of(text: &str, origin: usize, has_comments: bool) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (kind, length) = if let Some(length) = comment_length(rest).filter(|_| has_comments) {
            (TokenKind::Comment, length)
        } else if first.is_ascii_digit() {
            (TokenKind::Number, number_length(rest))
        } else if first.is_alphabetic() || first == '_' {
            (TokenKind::Name, path_length(rest))
        } else {
            let long = Token::LONG_SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
            (TokenKind::Symbol, long.map_or(first.len_utf8(), |symbol| symbol.len()))
        };
        let start = origin + text.len() - rest.len();
        let span = Span { start, end: start + length };
        tokens.push(Token { kind, text: rest[..length].to_owned(), span });
        rest = rest[length..].trim_start();
    }
    tokens
}

fn word_length(text: &str) -> usize {
    let in_word = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    text.find(|c| !in_word(c)).unwrap_or(text.len())
}

fn path_length(text: &str) -> usize {
    let mut length = word_length(text);
    while text[length..].starts_with("::") {
        length += 2 + word_length(&text[length + 2..]);
    }
    length
}

/// As in Rust, a point belongs to the number unless a second point or a name follows it.
fn number_length(text: &str) -> usize {
    let mut length = word_length(text);
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if let Some(after) = text[length..].strip_prefix('.') {
        if starts_with_digit(after) || !(after.starts_with('.') || word_length(after) > 0) {
            length += 1 + word_length(after);
        }
    }
    let mantissa = text[..length].strip_suffix(['e', 'E']);
    if mantissa.is_some_and(|mantissa| !mantissa.contains(char::is_alphabetic)) {
        if let Some(exponent) =
            text[length..].strip_prefix(['+', '-']).filter(|e| starts_with_digit(e))
        {
            length += 1 + word_length(exponent);
        }
    }
    length
}
