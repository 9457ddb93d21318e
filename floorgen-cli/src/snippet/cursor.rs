//! A place in the tokens of pasted code, and the types that can be read there.

use std::collections::HashMap;

use floorgen_core::frontend::{Span, Token, TokenKind};
use floorgen_core::{Error, Result};

use super::preprocess::group_length;
use super::types::{C_TYPE_WORDS, Compiler, Type, Typing};

/// Words of a declaration that change no value.
const QUALIFIERS: [&str; 17] = [
    "static",
    "const",
    "constexpr",
    "register",
    "volatile",
    "inline",
    "__inline",
    "__inline__",
    "__always_inline",
    "extern",
    "restrict",
    "__restrict",
    "__extension__",
    "PROGMEM",
    "pub",
    "mut",
    "unsafe",
];

pub struct Cursor<'a> {
    pub rest: &'a [Token],
    pub compiler: Compiler,
    pub typedefs: HashMap<String, Type>,
}

impl<'a> Cursor<'a> {
    pub fn is_at(&self, ahead: usize, text: &str) -> bool {
        self.rest.get(ahead).is_some_and(|token| token.is(text))
    }

    pub fn is_name_at(&self, ahead: usize) -> bool {
        self.rest.get(ahead).is_some_and(|token| token.kind == TokenKind::Name && !token.is("as"))
    }

    /// Passes over this many tokens, and gives them.
    pub fn skip(&mut self, count: usize) -> &'a [Token] {
        let (passed, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        passed
    }

    pub fn take(&mut self, text: &str) -> bool {
        !self.skip(self.is_at(0, text).into()).is_empty()
    }

    /// Takes two marks that are written as one, such as `->`.
    pub fn take_pair(&mut self, first: &str, second: &str) -> bool {
        let is_next = match self.rest {
            [a, b, ..] => a.is(first) && b.is(second) && a.span.end == b.span.start,
            _ => false,
        };
        !self.skip(2 * usize::from(is_next)).is_empty()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self) -> Result<&'a Token> {
        if self.is_name_at(0) { Ok(&self.skip(1)[0]) } else { Err(self.unexpected("a name")) }
    }

    /// Takes a whole group in brackets.
    pub fn group(&mut self) -> Result<&'a [Token]> {
        let length =
            group_length(self.rest).ok_or_else(|| self.error("this bracket is not closed"))?;
        Ok(self.skip(length))
    }

    pub fn span(&self) -> Span {
        self.rest.first().map(|token| token.span).unwrap_or_default()
    }

    pub fn error(&self, message: &str) -> Error {
        Error::syntax(self.span(), message)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = self
            .rest
            .first()
            .map_or("the end".to_owned(), |token| format!("`{}`", token.text.escape_debug()));
        self.error(&format!(
            "expected {wanted}, found {found}; the code is integer arithmetic in C or Rust, such as `(n * 205) >> 11`"
        ))
    }

    /// Passes over qualifiers and attributes, and says if there were any.
    pub fn skip_qualifiers(&mut self) -> Result<bool> {
        let length = self.rest.len();
        loop {
            let is_attribute = self.is_at(0, "#") && self.is_at(1, "[")
                || ["__attribute__", "pub"].iter().any(|word| self.is_at(0, word))
                    && self.is_at(1, "(");
            if is_attribute || self.is_at(0, "[") && self.is_at(1, "[") {
                self.skip(is_attribute.into());
                self.group()?;
            } else if !QUALIFIERS.iter().any(|word| self.take(word)) {
                return Ok(self.rest.len() < length);
            }
        }
    }

    /// Takes a type of C that is known by its name, if one is next.
    pub fn known_type(&mut self) -> Option<Type> {
        let words = self.rest.iter().map(|token| token.text.as_str());
        let words: Vec<_> = words.take_while(|word| C_TYPE_WORDS.contains(word)).collect();
        let name = self.rest.first()?.text.as_str();
        let ty = if !words.is_empty() {
            Type::Integer(Typing::C(self.compiler.of_words(&words)))
        } else if ["void", "auto"].contains(&name) {
            Type::Inferred
        } else {
            let named = || Some(Type::Integer(Typing::C(self.compiler.named(name)?)));
            self.typedefs.get(name).cloned().or_else(named)?
        };
        self.skip(words.len().max(1));
        Some(ty)
    }

    /// Takes a type of C, where one must stand.
    pub fn c_type(&mut self) -> Result<Type> {
        self.skip_qualifiers()?;
        self.take("struct");
        let ty = if self.take("enum") {
            self.name().map(|_| Type::Inferred)?
        } else if let Some(ty) = self.known_type() {
            ty
        } else {
            let name = self.name()?;
            let word = self.compiler.customary(&name.text);
            word.map_or_else(|| Type::Unknown(name.clone()), |word| Type::Integer(Typing::C(word)))
        };
        self.skip_qualifiers()?;
        Ok(ty)
    }

    /// Takes a type of Rust. Of a reference or a slice it gives what that holds.
    pub fn rust_type(&mut self) -> Result<Type> {
        while self.take("&") || self.take("mut") {}
        let name = match self.is_at(0, "[").then(|| self.group()).transpose()? {
            Some(slice) => &slice[1],
            None if self.is_at(0, "(") => {
                return Err(self.error("the code may have one result; paste the lines of one part"));
            }
            None if self.is_at(0, "_") => {
                return Err(
                    self.error("this type depends on code that is not pasted; write it out")
                );
            }
            None => self.name()?,
        };
        Ok(match (self.typedefs.get(&name.text), self.compiler.named(&name.text)) {
            (Some(ty), _) => ty.clone(),
            (_, Some(word)) => Type::Integer(Typing::Rust(word)),
            _ => Type::Unknown(name.clone()),
        })
    }
}
