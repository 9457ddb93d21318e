//! Parses blocks and their statements.

use proc_macro::Delimiter;

use super::code::{Code, Extent, Item};
use super::parser::Parser;
use super::tree::{Block, Expr, ExprKind, Name, Statement};
use crate::error::{Error, Result};

/// The most tokens in a body.
pub const MAX_TOKENS: usize = 1_024;

const ITEMS: [&str; 11] = [
    "fn",
    "struct",
    "enum",
    "type",
    "use",
    "static",
    "impl",
    "trait",
    "mod",
    "extern",
    "macro_rules",
];

impl Code {
    /// The expression that is all of `extent`, and the invisible groups in it that could regroup.
    pub fn expression(&self, extent: Extent) -> Result<(Expr, Vec<Extent>)> {
        let mut tokens = (extent.start..extent.end)
            .filter(|place| !matches!(self.items[*place], Item::Close(_)));
        if let Some(place) = tokens.nth(MAX_TOKENS) {
            let message = format!("the code is past the limit of {MAX_TOKENS} tokens; shorten it");
            return Err(Error::new(self.span(place), message));
        }
        let mut parser = Parser::new(self, extent);
        let expr = parser.inside(extent, Parser::expression)?;
        Ok((expr, parser.invisible))
    }
}

impl Parser<'_> {
    pub fn block(&mut self) -> Result<Block> {
        let group = self.group(Delimiter::Brace).ok_or_else(|| self.unexpected())?;
        let mut statements = Vec::new();
        let start = self.inside(group, |parser| {
            while parser.leaf(1).is_some_and(|mark| mark.to_string() == "!") && parser.peek() == "#"
            {
                parser.attribute()?;
            }
            let start = parser.place;
            parser.statements(&mut statements).map(|()| start)
        })?;
        Ok(Block { statements, start })
    }

    /// Steps over an attribute, and refuses one that might change or remove code, as `cfg` does.
    fn attribute(&mut self) -> Result<()> {
        let start = self.place;
        self.take_mark("#");
        self.take_mark("!");
        let inside = self.group(Delimiter::Bracket).ok_or_else(|| self.unexpected())?;
        self.skip();
        let name = self.code.leaves(inside).next().map(|(_, name)| name.to_string());
        match name.as_deref() {
            Some("allow" | "expect" | "warn" | "deny" | "doc") => Ok(()),
            _ => Err(self
                .code
                .unreadable(self.since(start), "an attribute that may change the code")),
        }
    }

    fn statements(&mut self, found: &mut Vec<Statement>) -> Result<()> {
        while !self.is_done() {
            if self.take(";") {
                // After a statement in an invisible group, the semicolon stands outside.
                match found.pop() {
                    Some(Statement::Value(expr)) => found.push(Statement::Effect(expr)),
                    other => found.extend(other),
                }
            } else if let Some(group) =
                self.group(Delimiter::None).filter(|g| self.holds_statement(*g))
            {
                self.inside(group, |parser| parser.nested(|parser| parser.statements(found)))?;
            } else if let Some(assertion) = self.assertion() {
                found.push(assertion);
            } else {
                found.push(self.statement()?);
            }
        }
        Ok(())
    }

    fn holds_statement(&self, group: Extent) -> bool {
        let mut inner = Parser::new(self.code, group);
        while let Some(deeper) = inner.group(Delimiter::None) {
            inner.place = deeper.start;
        }
        let is_item = inner.peek() == "const" && inner.leaf(1).is_some();
        let ends_itself = self
            .code
            .leaves(group)
            .last()
            .is_some_and(|(place, last)| place + 1 == group.end && last.to_string() == ";");
        is_item
            || ends_itself
            || matches!(inner.peek().as_str(), "let" | "#")
            || inner.assertion().is_some()
    }

    /// A call of `assert!` or its like, with its attributes and its semicolon.
    fn assertion(&mut self) -> Option<Statement> {
        let start = self.place;
        while self.take("#") {
            self.skip();
        }
        let is_path = self.leaf(0).is_some();
        let name = is_path.then(|| self.path().ok()).flatten().filter(|_| self.take("!"));
        let count = match name.as_ref().map(|path| path.name.text.trim_start_matches("debug_")) {
            Some("assert") => 1,
            Some("assert_eq" | "assert_ne") => 2,
            _ => {
                self.place = start;
                return None;
            }
        };
        let first = self.place + 1;
        self.skip();
        let mut inner = Parser::new(self.code, Extent { start: first, end: self.place - 1 });
        let operands =
            (0..count).map_while(|_| inner.expression().ok().inspect(|_| _ = inner.take(",")));
        let operands = operands.collect();
        self.take(";");
        Some(Statement::Assertion(self.since(start), operands))
    }

    fn statement(&mut self) -> Result<Statement> {
        while self.peek() == "#" {
            self.attribute()?;
        }
        let word = self.peek();
        if self.take("let") {
            let names = self.pattern()?;
            let ty = self.take(":").then(|| self.ty()).transpose()?;
            return Ok(Statement::Let(names, ty, self.initialiser()?));
        } else if word == "const" && self.leaf(1).is_some() {
            self.skip();
            let is_function = self.peek() == "fn";
            let name = self.name().filter(|_| !is_function);
            let name = name.ok_or_else(|| self.unreadable_here("a function inside the body"))?;
            self.expect(":")?;
            return Ok(Statement::Const(name, self.ty()?, self.initialiser()?));
        } else if ITEMS.contains(&word.as_str()) {
            return Err(self.unreadable_here(&format!("`{word}` inside the body")));
        }
        // As in Rust, `{ a } - b` and `if .. {} - b` are two statements.
        if word == "if" || self.starts_with_block() {
            let (start, expr) = (self.place, self.braced()?);
            if self.is_done() {
                return Ok(Statement::Value(expr));
            } else if self.peek() != "." {
                return Ok(Statement::Effect(expr));
            }
            self.place = start;
        }
        let expr = self.expression()?;
        let returns = matches!(expr.kind, ExprKind::Return(_));
        match self.take(";") {
            false if !self.is_done() => Err(self.unexpected()),
            false if !returns => Ok(Statement::Value(expr)),
            _ => Ok(Statement::Effect(expr)),
        }
    }

    fn starts_with_block(&self) -> bool {
        self.group(Delimiter::Brace).is_some()
    }

    fn initialiser(&mut self) -> Result<Expr> {
        if !self.take("=") {
            return Err(self.unreadable_here("a `let` without a value"));
        }
        let value = self.expression()?;
        if self.is_done() { Ok(value) } else { self.expect(";").map(|()| value) }
    }

    /// `n`, `mut n`, `_`, or a tuple of those.
    pub fn pattern(&mut self) -> Result<Vec<Option<Name>>> {
        if let Some(group) = self.group(Delimiter::None) {
            return self.inside(group, |parser| parser.nested(Self::pattern));
        }
        let binding = |parser: &mut Self| {
            parser.take("mut");
            let name = if parser.peek() == "ref" { None } else { parser.name() };
            let name =
                name.ok_or_else(|| parser.unreadable_here("a pattern other than plain names"))?;
            Ok(Some(name).filter(|name| name.text != "_"))
        };
        match self.group(Delimiter::Parenthesis).or(self.group(Delimiter::Bracket)) {
            Some(group) => self.inside(group, |parser| parser.list(binding)),
            None => Ok(vec![binding(self)?]),
        }
    }
}
