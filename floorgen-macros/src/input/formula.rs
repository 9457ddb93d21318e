//! Turns a macro's input into the core's tokens, and the core's errors into compile errors.
//!
//! The input is never turned into a string: that would lose the invisible groups of
//! `macro_rules!`, and `$e * 2` with `1 + 2` would mean 5.

use crate::error::Error;
use crate::input::paths::{fields_length, formula_name, is_punct, path_length, starts_with};
use floorgen_core::frontend::{Arguments, Span as Place, Token, TokenKind};
use floorgen_core::limits::MAX_NESTING;
use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};

/// The Rust tokens behind each of the core's tokens, which are numbered as they are read.
#[derive(Default)]
pub struct Source {
    origins: Vec<Vec<TokenTree>>,
}

/// A token that stands for a place in the source.
fn marker(span: Span) -> TokenTree {
    let mut marker = Punct::new('.', Spacing::Alone);
    marker.set_span(span);
    marker.into()
}

fn ends_operand(token: &Token) -> bool {
    match token.kind {
        TokenKind::Symbol => matches!(token.text.as_str(), ")" | "]" | "}"),
        _ => !is_keyword(&token.text),
    }
}

fn is_keyword(word: &str) -> bool {
    matches!(word, "if" | "else" | "in" | "as" | "const")
}

/// The braces that a token is, also inside an invisible group.
fn as_block(tree: &TokenTree) -> Option<Group> {
    let TokenTree::Group(group) = tree else { return None };
    match (group.delimiter(), &Vec::from_iter(group.stream())[..]) {
        (Delimiter::Brace, _) => Some(group.clone()),
        (Delimiter::None, [only]) => as_block(only),
        _ => None,
    }
}

impl Source {
    /// A macro's arguments, which may have these options. Stated constants have their first values.
    pub fn arguments(input: TokenStream, options: &[&str]) -> Result<(Self, Arguments), Error> {
        let mut source = Self::default();
        let mut cases = Arguments::read(&source.read(input), options)
            .and_then(|arguments| arguments.cases())
            .map_err(|error| source.report(&error))?;
        Ok((source, cases.arguments.swap_remove(0)))
    }

    pub fn read(&mut self, stream: TokenStream) -> Vec<Token> {
        let mut tokens = Vec::new();
        self.read_into(stream, 0, &mut tokens);
        tokens
    }

    fn token(&mut self, kind: TokenKind, text: String, origin: Vec<TokenTree>) -> Token {
        self.origins.push(origin);
        Token { kind, text, span: Place { start: self.origins.len() - 1, end: self.origins.len() } }
    }

    fn read_into(&mut self, stream: TokenStream, depth: usize, tokens: &mut Vec<Token>) {
        let trees = stream.into_iter().collect::<Vec<_>>();
        let mut rest = trees.as_slice();
        // The `if`s that wait for their first arm.
        let mut open_conditions = 0;
        while let Some(first) = rest.first() {
            let follows_operand = tokens.last().is_some_and(ends_operand);
            let is_arm = (follows_operand && open_conditions > 0)
                || tokens.last().is_some_and(|last| last.text == "else");
            if let Some(arm) = as_block(first).filter(|_| is_arm) {
                open_conditions -= usize::from(follows_operand);
                self.read_inside(&arm, ["{", "}"], depth, tokens);
                rest = &rest[1..];
                continue;
            }
            open_conditions += usize::from(matches!(first, TokenTree::Ident(word) if word == "if"));
            let name_length =
                if follows_operand && is_punct(Some(first), '<') { 0 } else { path_length(rest) };
            let (kind, length) = match (name_length, first) {
                (length @ 1.., _) if is_keyword(&first.to_string()) => (TokenKind::Name, length),
                (length @ 1.., _) => (
                    TokenKind::Name,
                    length + fields_length(&rest[length..rest.len().min(length + MAX_NESTING)]),
                ),
                (_, TokenTree::Group(group)) => {
                    self.read_group(group, depth, tokens);
                    rest = &rest[1..];
                    continue;
                }
                (_, TokenTree::Literal(_)) => (TokenKind::Number, 1),
                _ => {
                    let long = Token::LONG_SYMBOLS.iter().find(|symbol| starts_with(rest, symbol));
                    (TokenKind::Symbol, long.map_or(1, |symbol| symbol.len()))
                }
            };
            let (origin, after) = rest.split_at(length);
            let spelling = origin.iter().map(ToString::to_string).collect::<Vec<_>>().concat();
            let mut text = if kind == TokenKind::Name { formula_name(&spelling) } else { spelling };
            text.retain(|c| c != ' ');
            // Another macro may hand over a negative number as one literal.
            if kind == TokenKind::Number && text.starts_with('-') {
                tokens.push(self.token(TokenKind::Symbol, text.remove(0).into(), origin.to_vec()));
            }
            let is_other_literal =
                kind == TokenKind::Number && !text.starts_with(|c: char| c.is_ascii_digit());
            tokens.push(self.token(
                if is_other_literal { TokenKind::Symbol } else { kind },
                text,
                origin.to_vec(),
            ));
            rest = after;
        }
    }

    fn read_group(&mut self, group: &Group, depth: usize, tokens: &mut Vec<Token>) {
        let [open, close] = match group.delimiter() {
            Delimiter::Brace => {
                return tokens.push(self.token(
                    TokenKind::Name,
                    group.to_string(),
                    vec![group.clone().into()],
                ));
            }
            Delimiter::Bracket => ["[", "]"],
            Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
        };
        let start = tokens.len();
        self.read_inside(group, [open, close], depth, tokens);
        // An invisible group needs no brackets around one token, and can have none around a statement.
        let is_statement = tokens.get(start + 1).is_some_and(|first| first.text == "let");
        if group.delimiter() == Delimiter::None && (tokens.len() == start + 3 || is_statement) {
            tokens.pop();
            tokens.remove(start);
        }
    }

    fn read_inside(
        &mut self,
        group: &Group,
        [open, close]: [&str; 2],
        depth: usize,
        tokens: &mut Vec<Token>,
    ) {
        tokens.push(self.token(TokenKind::Symbol, open.into(), vec![marker(group.span_open())]));
        // The parser stops at its limit long before it would miss what is left out.
        if depth <= 2 * MAX_NESTING {
            self.read_into(group.stream(), depth + 1, tokens);
        }
        tokens.push(self.token(TokenKind::Symbol, close.into(), vec![marker(group.span_close())]));
    }

    /// The Rust tokens of a name, a path or a block.
    pub fn original(&self, place: Place) -> &[TokenTree] {
        &self.origins[place.start]
    }

    /// A compile error on `place`, or on the whole macro if there is none.
    pub fn error(&self, place: Option<Place>, message: impl std::fmt::Display) -> Error {
        let origins =
            place.and_then(|place| self.origins.get(place.start..place.end)).unwrap_or_default();
        let ends = origins
            .first()
            .and_then(|first| first.first())
            .zip(origins.last().and_then(|last| last.last()));
        match ends {
            Some((first, last)) => Error::between(first.span(), last.span(), message),
            None => Error::new(Span::call_site(), message),
        }
    }

    pub fn report(&self, error: &floorgen_core::Error) -> Error {
        self.error(error.span(), error.message())
    }
}
