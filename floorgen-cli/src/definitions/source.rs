//! The tokens of a definitions file, what its comments mean, and the line of each place.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use floorgen_core::frontend::{Token, TokenKind, lex_source};
use floorgen_core::{IntType, Real};

use crate::Failure;

const PYTHONS_DIVISION: &str = "this `//` could be a comment or Python's division; to divide, put \
    `floor(..)` around a quotient with `/`, and for a comment, use `/* .. */`";

#[derive(Default)]
pub struct Source<'a> {
    name: &'a str,
    /// Without the comments, and without a backslash at the end of a line.
    pub tokens: Vec<Token>,
    line_starts: Vec<usize>,
    /// The lines that end with a backslash.
    continued: HashSet<usize>,
    /// The text of each doc comment and its first line, by its last line.
    docs: HashMap<usize, (usize, String)>,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &str) -> Result<Self, Failure> {
        // An editor may start a file with a byte order mark, and end it with Ctrl-Z or zeros.
        let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let later_lines = text.match_indices('\n').map(|(place, _)| place + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        let mut source = Self { name, line_starts, ..Self::default() };
        let tokens = lex_source(&text)
            .map_err(|error| source.fault(error.span().unwrap_or_default().start, error))?;
        let (comments, code): (Vec<_>, Vec<_>) =
            tokens.into_iter().partition(|token| token.kind == TokenKind::Comment);
        let mut code = code.into_iter().peekable();
        while let Some(token) = code.next() {
            let line = source.line_of(token.span.start);
            let is_later = |next: &Token| source.line_of(next.span.start) > line;
            if token.is("\\") && code.peek().is_none_or(is_later) {
                source.continued.insert(line);
            } else {
                source.tokens.push(token);
            }
        }
        let words = source.tokens.iter().map(|token| token.text.as_str()).collect();
        for comment in &comments {
            let before = source.before(comment);
            if could_be_division(before, &comment.text, &words) {
                return Err(source.fault(comment.span.start, PYTHONS_DIVISION));
            }
            if let Some(docs) = doc_text(&comment.text).filter(|_| before.is_empty()) {
                let [first, last] =
                    [comment.span.start, comment.span.end].map(|place| source.line_of(place));
                source.docs.insert(last, (first, docs));
            }
        }
        Ok(source)
    }

    fn line_of(&self, place: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= place) - 1
    }

    /// Where the line of a place ends, with those that backslashes join to it.
    pub fn end_of_line(&self, place: usize) -> usize {
        let mut line = self.line_of(place);
        while self.continued.contains(&line) {
            line += 1;
        }
        self.line_starts.get(line + 1).copied().unwrap_or(usize::MAX)
    }

    /// The tokens before this one on its line.
    pub fn before(&self, token: &Token) -> &[Token] {
        let index = |place| self.tokens.partition_point(|token| token.span.start < place);
        &self.tokens
            [index(self.line_starts[self.line_of(token.span.start)])..index(token.span.start)]
    }

    /// The message, after the file and the line of a place.
    pub fn at(&self, place: usize, message: impl Display) -> String {
        format!("{}:{}: {message}", self.name, self.line_of(place) + 1)
    }

    pub fn fault(&self, place: usize, message: impl Display) -> Failure {
        Failure::bad_input(self.at(place, message))
    }

    /// The doc comments that end on the line before a place, with no other line between them.
    pub fn docs_above(&self, place: usize) -> String {
        let before = |line: usize| self.docs.get(&line.checked_sub(1)?);
        let comments = std::iter::successors(before(self.line_of(place)), |(first_line, _)| {
            before(*first_line)
        });
        let mut texts: Vec<_> = comments.map(|(_, text)| text.as_str()).collect();
        texts.reverse();
        texts.join("\n")
    }
}

/// The tokens as written, with one space for whatever stood between two of them.
pub fn text_of(tokens: &[Token]) -> String {
    respelled(tokens, |token| token.text.clone())
}

/// The same with another spelling for each token.
pub fn respelled(tokens: &[Token], spelling: impl Fn(&Token) -> String) -> String {
    let words = tokens.chunk_by(|token, next| token.span.end == next.span.start);
    words.map(|word| word.iter().map(&spelling).collect()).collect::<Vec<String>>().join(" ")
}

/// The text of `/// ..` or of `/** .. */`.
fn doc_text(comment: &str) -> Option<String> {
    let unindented = |line: &str| line.strip_prefix(' ').unwrap_or(line).to_owned();
    if let Some(line) = comment.strip_prefix("///") {
        return Some(unindented(line));
    }
    let lines = comment.strip_prefix("/**")?.strip_suffix("*/")?.lines();
    let lines = lines.map(|line| unindented(line.trim().trim_start_matches('*')));
    Some(lines.collect::<Vec<_>>().join("\n").trim().to_owned())
}

/// Whether a comment after these tokens could be a division, as in Python's `n // 10`.
fn could_be_division(before: &[Token], comment: &str, words: &HashSet<&str>) -> bool {
    let follows_operand = before.last().is_some_and(|last| {
        last.is(")") || (last.kind != TokenKind::Symbol && last.text.parse::<IntType>().is_err())
    });
    // A line for the preprocessor is C, where `//` is always a comment.
    if !follows_operand || before[0].is("#") {
        return false;
    }
    let Some(Ok(tokens)) = comment.strip_prefix("//").map(lex_source) else { return false };
    let is_end =
        |token: &Token| token.kind == TokenKind::Comment || token.is_one_of(&["#", ";", "}"]);
    tokens.split(is_end).next().is_some_and(|tokens| could_be_divisor(tokens, words))
}

/// Whether the tokens are no prose, and have only numbers, calls and names that could be constants.
fn could_be_divisor(tokens: &[Token], words: &HashSet<&str>) -> bool {
    let is_operand = |token: &Token| token.kind != TokenKind::Symbol;
    let starts_well =
        tokens.first().is_some_and(|first| is_operand(first) || first.is_one_of(&["(", "-"]))
            && tokens.iter().find(|token| is_operand(token)).is_some_and(|first| !first.is("0"));
    let is_prose = tokens.windows(2).any(|pair| pair.iter().all(is_operand))
        || tokens.iter().any(|token| token.is_one_of(&["..", "..=", ":", "=", ".", "!", "?"]))
        || tokens.last().is_some_and(|last| last.is("%"));
    let has_value = |(place, Token { kind, text, span }): (usize, &Token)| match kind {
        TokenKind::Number => text.parse::<Real>().is_ok(),
        TokenKind::Name => {
            let is_call = |next: &Token| next.is("(") && next.span.start == span.end;
            words.contains(text.as_str())
                || tokens.get(place + 1).is_some_and(is_call)
                || (tokens.len() == 1 && text.len() > 1 && !text.contains(char::is_lowercase))
        }
        TokenKind::Symbol | TokenKind::Comment => true,
    };
    starts_well && !is_prose && tokens.iter().enumerate().all(has_value)
}
