//! The text of a definitions file: its comments, and the line of each place.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::compiler::machine::int_type::IntType;
use crate::compiler::syntax::{TokenKind, lex, parse};
use crate::support::error::{Error, ErrorKind, Result};

pub struct Source<'a> {
    name: &'a str,
    /// The text with blanks for its comments, so that every place is where it was.
    pub code: String,
    line_starts: Vec<usize>,
    /// The text of each doc comment and its first line, by its last line.
    docs: HashMap<usize, (usize, String)>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The places of the comments. One that is never closed ends past the text.
fn comments(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut place = 0;
    while let Some(start) = text[place..].find('/').map(|offset| place + offset) {
        let rest = &text[start + 1..];
        place = if rest.starts_with('/') {
            rest.find('\n').map_or(text.len(), |offset| start + 1 + offset)
        } else if let Some(inside) = rest.strip_prefix('*') {
            let Some(length) = inside.find("*/") else {
                found.push(start..text.len() + 1);
                break;
            };
            start + length + "/**/".len()
        } else {
            place = start + 1;
            continue;
        };
        found.push(start..place);
    }
    found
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

/// Whether the text after `//` could be the rest of a division, as in Python's `n // 10`: it starts with a
/// number, a bracket or a name of the file, and is no prose.
fn could_be_divisor(text: &str, words: &HashSet<&str>) -> bool {
    let end = ["#", "//", "/*", ";", "}"].iter().filter_map(|mark| text.find(mark)).min();
    let Ok(tokens) = lex(&text[..end.unwrap_or(text.len())], 0) else { return false };
    let mut operands = tokens.iter().filter(|token| token.kind != TokenKind::Symbol).peekable();
    let is_constant =
        |name: &str| name.len() > 1 && !name.contains(char::is_lowercase) && tokens.len() == 1;
    let starts_well = tokens
        .first()
        .is_some_and(|first| first.kind != TokenKind::Symbol || first.is("(") || first.is("-"))
        && operands.peek().is_some_and(|first| !first.is("0"));
    let is_prose =
        tokens.windows(2).any(|pair| pair.iter().all(|token| token.kind != TokenKind::Symbol))
            || tokens
                .iter()
                .any(|token| ["..", "..=", ":", "=", ".", "!", "?"].contains(&token.text.as_str()))
            || tokens.last().is_some_and(|last| last.is("%"));
    starts_well
        && !is_prose
        && operands.all(|token| match token.kind {
            TokenKind::Number => parse(std::slice::from_ref(token)).is_ok(),
            _ => {
                words.contains(token.text.as_str())
                    || is_constant(&token.text)
                    || text.contains(&format!("{}(", token.text))
            }
        })
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        let line_starts =
            std::iter::once(0).chain(text.match_indices('\n').map(|(place, _)| place + 1));
        let mut source = Self {
            name,
            code: String::new(),
            line_starts: line_starts.collect(),
            docs: HashMap::new(),
        };
        let comments = comments(&text);
        for comment in &comments {
            let Some(inside) = text.get(comment.clone()) else {
                return Err(source.at(
                    comment.start,
                    Error::new(ErrorKind::Syntax, "this comment is never closed; add `*/`"),
                ));
            };
            source.code += &text[source.code.len()..comment.start];
            let line = source.line_of(comment.start);
            let stands_alone = source.code[source.line_starts[line]..].trim_end().is_empty();
            if let Some(docs) = doc_text(inside).filter(|_| stands_alone) {
                source.docs.insert(source.line_of(comment.end - 1), (line, docs));
            }
            source.code.extend(inside.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        source.code += &text[source.code.len()..];
        source.refuse_floor_divisions(&text, &comments)?;
        // An editor may end a file with one of these.
        source.code.truncate(source.code.trim_end_matches(['\u{1A}', '\0']).len());
        Ok(source)
    }

    fn refuse_floor_divisions(&self, text: &str, comments: &[Range<usize>]) -> Result<()> {
        let words: HashSet<_> = self.code.split(|c| !is_in_word(c)).collect();
        for comment in comments {
            let before =
                self.code[self.line_starts[self.line_of(comment.start)]..comment.start].trim();
            let last_word = before.rsplit(|c| !is_in_word(c)).next().unwrap_or_default();
            let is_type = last_word.parse::<IntType>().is_ok();
            let follows_operand = before.ends_with(|c| is_in_word(c) || c == ')') && !is_type;
            // A line for the preprocessor is C, where `//` is always a comment.
            let rest = text[comment.clone()]
                .strip_prefix("//")
                .filter(|_| follows_operand && !before.starts_with('#'));
            if rest.is_some_and(|rest| could_be_divisor(rest, &words)) {
                let message = "this `//` could be a comment or Python's division; to divide, put \
                    `floor(..)` around a quotient with `/`, and for a comment, use `/* .. */`";
                return Err(self.at(comment.start, Error::new(ErrorKind::Syntax, message)));
            }
        }
        Ok(())
    }

    fn line_of(&self, place: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= place) - 1
    }

    pub fn position(&self, place: usize) -> String {
        format!("{}:{}", self.name, self.line_of(place) + 1)
    }

    pub fn at(&self, place: usize, error: Error) -> Error {
        error.context(self.position(place))
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.code.split(|c| !is_in_word(c)).any(|own| own == word)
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
