//! The parser's cursor, and the types and paths that all of its parts need.

use proc_macro::{Delimiter, TokenTree};

use super::code::{Code, Extent, Item};
use super::tree::{Name, Path, Type, TypeKind};
use crate::error::{Error, Result};
use crate::paths::spells;

/// The deepest nesting of expressions and types.
pub const MAX_NESTING: usize = 64;

/// Rust's operators of several marks, each before those that it starts with.
const LONG_OPERATORS: [&str; 23] = [
    "<<=", ">>=", "..=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "::", "->", "=>", "..",
];

pub(super) struct Parser<'a> {
    pub code: &'a Code,
    pub place: usize,
    pub end: usize,
    nesting: usize,
    /// The invisible groups that hold an expression of several tokens.
    pub invisible: Vec<Extent>,
}

impl<'a> Parser<'a> {
    pub fn new(code: &'a Code, extent: Extent) -> Self {
        Self { code, place: extent.start, end: extent.end, nesting: 0, invisible: Vec::new() }
    }

    pub fn is_done(&self) -> bool {
        self.place >= self.end
    }

    pub fn since(&self, start: usize) -> Extent {
        Extent { start, end: self.place }
    }

    pub fn leaf(&self, ahead: usize) -> Option<&'a TokenTree> {
        match self.code.items[..self.end].get(self.place + ahead)? {
            Item::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    fn starts_with_marks(&self, marks: &str) -> bool {
        spells(|ahead| self.leaf(ahead), marks)
    }

    /// The next word or whole operator, or nothing before a bracket.
    pub fn peek(&self) -> String {
        let long = || LONG_OPERATORS.into_iter().find(|marks| self.starts_with_marks(marks));
        match self.leaf(0) {
            Some(TokenTree::Punct(mark)) => long().map_or(mark.as_char().into(), str::to_owned),
            Some(other) => other.to_string(),
            None => String::new(),
        }
    }

    pub fn take(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        if found {
            self.place +=
                if text.starts_with(|c: char| c.is_alphabetic()) { 1 } else { text.len() };
        }
        found
    }

    /// Takes one mark, even if it starts a longer operator, as in `Option<Option<u8>>`.
    pub fn take_mark(&mut self, mark: &str) -> bool {
        let found = self.starts_with_marks(mark);
        self.place += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn name(&mut self) -> Option<Name> {
        let TokenTree::Ident(ident) = self.leaf(0)? else { return None };
        self.place += 1;
        Some(Name::new(ident))
    }

    /// Steps over a token, or a bracket with all that it holds.
    pub fn skip(&mut self) {
        self.place = match self.code.items.get(self.place) {
            Some(Item::Open(_, close)) => close + 1,
            _ => self.place + 1,
        };
    }

    pub fn group(&self, delimiter: Delimiter) -> Option<Extent> {
        self.code.group(self.place, delimiter).filter(|_| !self.is_done())
    }

    /// Reads all that is inside a bracket.
    pub fn inside<T>(
        &mut self,
        group: Extent,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer_end = std::mem::replace(&mut self.end, group.end);
        self.place = group.start;
        let found = read(self)
            .and_then(|found| if self.is_done() { Ok(found) } else { Err(self.unexpected()) });
        (self.place, self.end) = (group.end + 1, outer_end);
        found
    }

    /// Reads items between commas up to the end.
    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(read(self)?);
            if !self.take(",") {
                break;
            }
        }
        Ok(items)
    }

    /// Every recursion of the parser passes through here.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > MAX_NESTING {
            let message = format!(
                "the code is past the limit of {MAX_NESTING} levels of nesting; flatten it"
            );
            return Err(Error::new(self.code.span(self.place), message));
        }
        self.nesting += 1;
        let found = read(self);
        self.nesting -= 1;
        found
    }

    pub fn unexpected(&self) -> Error {
        let next = self.peek();
        let what =
            if next.is_empty() { "this syntax".to_owned() } else { format!("`{next}` here") };
        self.code.unreadable(Extent { start: self.place, end: self.place + 1 }, &what)
    }

    /// Steps over `<..>`.
    pub fn skip_generics(&mut self) {
        let mut depth = usize::from(self.take_mark("<"));
        while depth > 0 && !self.is_done() {
            if self.take_mark("<") {
                depth += 1;
            } else if self.take_mark(">") {
                depth -= 1;
            } else if !self.take("->") {
                self.skip();
            }
        }
    }

    pub fn ty(&mut self) -> Result<Type> {
        let start = self.place;
        let kind = self.nested(Self::type_kind)?;
        Ok(Type { kind, extent: self.since(start) })
    }

    fn type_kind(&mut self) -> Result<TypeKind> {
        if let Some(group) = self.group(Delimiter::None) {
            let inner = self.inside(group, Self::ty)?;
            return if self.peek() == "::" {
                self.named_type(vec![String::new()])
            } else {
                Ok(inner.kind)
            };
        } else if let Some(group) = self.group(Delimiter::Parenthesis) {
            let mut parts = self.inside(group, |parser| parser.list(Self::ty))?;
            let is_tuple = parts.len() != 1 || parts[0].extent.end != group.end;
            return Ok(if is_tuple { TypeKind::Tuple(parts) } else { parts.remove(0).kind });
        } else if let Some(group) = self.group(Delimiter::Bracket) {
            return self.inside(group, Self::array_type);
        } else if self.take_mark("&") || self.take_mark("*") {
            if self.take_mark("'") {
                self.skip();
            }
            let _ = self.take("mut") || self.take("const");
            return self.ty().map(|_| TypeKind::Other);
        } else if self.peek() == "_" {
            self.skip();
            return Ok(TypeKind::Inferred);
        }
        self.skip_generics();
        self.named_type(Vec::new())
    }

    fn array_type(&mut self) -> Result<TypeKind> {
        let element = self.ty()?;
        self.take(";");
        let length = self.code.tokens(Extent { start: self.place, end: self.end }).to_string();
        self.place = self.end;
        Ok(TypeKind::Array(element.into(), length.trim_end_matches("usize").parse().ok()))
    }

    fn named_type(&mut self, mut segments: Vec<String>) -> Result<TypeKind> {
        self.take("::");
        loop {
            segments.push(self.name().ok_or_else(|| self.unexpected())?.text);
            if !self.take("::") || self.starts_with_marks("<") {
                break;
            }
        }
        let kind = type_of_path(&segments);
        if segments.last().is_some_and(|last| last == "Option") && self.take_mark("<") {
            let inner = self.ty()?;
            self.take_mark(">");
            return Ok(TypeKind::Option(inner.into()));
        } else if !matches!(kind, TypeKind::Integer(_)) {
            self.skip_generics();
        }
        Ok(kind)
    }

    /// A path in an expression, such as `n`, `u32::MAX` or `<$t>::from`.
    pub fn path(&mut self) -> Result<Path> {
        let start = self.place;
        let mut kind = None;
        if self.take_mark("<") {
            kind = Some(self.ty()?.kind);
            if self.take("as") {
                kind = Some(self.ty().map(|_| TypeKind::Other)?);
            }
            self.take_mark(">");
        } else if let Some(group) = self.group(Delimiter::None) {
            kind = Some(self.inside(group, Self::ty)?.kind);
        }
        let mut segments =
            Vec::from_iter(self.take("::").then(String::new).filter(|_| kind.is_none()));
        loop {
            let extent = Extent { start, end: self.place.saturating_sub(2).max(start) };
            let name = self.name().ok_or_else(|| self.unexpected())?;
            if !self.take("::") {
                let kind = match kind {
                    _ if segments.is_empty() => kind,
                    None => Some(type_of_path(&segments)),
                    Some(_) => Some(TypeKind::Other),
                };
                return Ok(Path { owner: kind.map(|kind| Type { kind, extent }), name });
            } else if self.starts_with_marks("<") {
                self.skip_generics();
                kind = Some(TypeKind::Other);
                if !self.take("::") {
                    return Ok(Path { owner: kind.map(|kind| Type { kind, extent }), name });
                }
            }
            segments.push(name.text);
        }
    }
}

/// `u32` and `core::primitive::u32` are primitives.
fn type_of_path(segments: &[String]) -> TypeKind {
    let is_standard =
        |module: &String| matches!(module.as_str(), "" | "core" | "std" | "primitive");
    let is_integer = |name: &str| {
        matches!(name.strip_prefix(['u', 'i']), Some("8" | "16" | "32" | "64" | "128" | "size"))
    };
    match segments {
        [modules @ .., last] if is_integer(last) && modules.iter().all(is_standard) => {
            TypeKind::Integer(last.clone())
        }
        _ => TypeKind::Named(segments.join("::")),
    }
}

impl Code {
    /// The error for a construct that `#[prove]` does not read.
    pub fn unreadable(&self, at: Extent, what: &str) -> Error {
        self.error(at, format!("cannot decide this code: floorgen does not read {what}"))
    }
}
