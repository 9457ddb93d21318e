//! Reads the expressions of C and of Rust, by precedence climbing.

use floorgen_core::frontend::{Token, TokenKind, span_of};
use floorgen_core::{Error, Result};

use super::parser::{Parser, too_deep};
use super::tree::{Node, Place, Selector};
use super::types::{Type, Typing};

/// The binary operators of each language, from the loosest to the tightest.
const C_LEVELS: [&str; 10] =
    ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const RUST_LEVELS: [&str; 9] =
    ["||", "&&", "== != < <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %"];

/// The most operators in a row. Each is a level of the tree, and so of the stack.
const MAX_CHAIN: usize = 64;

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Node> {
        let condition = self.operators_from(0)?;
        let span = self.at.span();
        if !self.at.take("?") {
            return Ok(condition);
        }
        let first = self.nested(Self::expression)?;
        self.at.expect(":")?;
        Ok(Node::Choice(span, [condition, first, self.nested(Self::expression)?].into()))
    }

    /// An expression whose operators are of this level or tighter.
    fn operators_from(&mut self, loosest: usize) -> Result<Node> {
        let levels = if self.is_rust { &RUST_LEVELS[..] } else { &C_LEVELS[..] };
        let mut left = self.nested(Self::prefixed)?;
        for _ in 0..MAX_CHAIN {
            if self.at.take("as") {
                left = Node::Cast(self.at.rust_type()?, left.into());
                continue;
            }
            let level =
                levels.iter().position(|level| level.split(' ').any(|mark| self.at.is_at(0, mark)));
            let Some(level) = level.filter(|level| *level >= loosest && !self.at.is_at(1, "="))
            else {
                return Ok(left);
            };
            let operator = self.at.skip(1)[0].clone();
            let right = self.nested(|parser| parser.operators_from(level + 1))?;
            left = Node::Binary(operator, [left, right].into());
        }
        Err(too_deep())
    }

    /// An operand with any signs and casts of C before it, and any methods after it.
    fn prefixed(&mut self) -> Result<Node> {
        let start = self.at.rest;
        if self.at.take_pair("+", "+") || self.at.take_pair("-", "-") {
            return Err(Error::syntax(start[0].span, "give this step a statement of its own"));
        } else if ["-", "+", "~", "!"].iter().any(|mark| self.at.take(mark)) {
            return Ok(Node::Prefix(start[0].clone(), self.nested(Self::prefixed)?.into()));
        } else if let Some(ty) = self.c_cast()? {
            return Ok(Node::Cast(ty, self.nested(Self::prefixed)?.into()));
        }
        let mut node = self.atom()?;
        for _ in 0..MAX_CHAIN {
            if !self.at.take(".") {
                return Ok(node);
            }
            let method = self.at.name()?.clone();
            self.at.expect("(")?;
            node = Node::Call(method, [vec![node], self.list(")", Self::expression)?].concat());
        }
        Err(too_deep())
    }

    /// Takes a type in brackets. An unknown name is one if an operand follows it.
    fn c_cast(&mut self) -> Result<Option<Type>> {
        let start = self.at.rest;
        if self.at.take("(") {
            self.at.skip_qualifiers()?;
            let is_operand =
                |token: &Token| token.kind != TokenKind::Symbol && !token.is("as") || token.is("(");
            let is_named = self.at.is_name_at(0)
                && self.at.is_at(1, ")")
                && self.at.rest.get(2).is_some_and(is_operand);
            let ty = if is_named { Some(self.at.c_type()?) } else { self.at.known_type() };
            if ty.is_some() && self.at.take(")") {
                return Ok(ty);
            }
        }
        self.at.rest = start;
        Ok(None)
    }

    pub fn bracketed(&mut self) -> Result<Node> {
        self.at.expect("(")?;
        let node = self.assignment()?;
        self.at.expect(")").map(|()| node)
    }

    fn atom(&mut self) -> Result<Node> {
        let (start, compiler) = (self.at.rest, self.at.compiler);
        let converted = |parser: &mut Self, ty| Ok(Node::Cast(ty, parser.bracketed()?.into()));
        match start {
            [open, ..] if open.is("(") => self.bracketed(),
            [open, ..] if open.is("{") => self.block(),
            [word, ..] if word.is("if") => self.choice(),
            [number, ..] if number.kind == TokenKind::Number => {
                let (value, typing) = compiler.literal(&self.at.skip(1)[0])?;
                Ok(Node::Number(value, typing))
            }
            [open, letter, close, ..]
                if open.is("'") && close.is("'") && letter.text.len() == 1 =>
            {
                self.at.skip(3);
                Ok(self.int(letter.text.as_bytes()[0]))
            }
            [word, ..] if word.is("static_cast") => {
                self.at.skip(1);
                self.at.expect("<")?;
                let ty = self.at.c_type()?;
                self.at.expect(">")?;
                converted(self, ty)
            }
            [name, open, ..] if name.kind == TokenKind::Name && open.is("(") => {
                if let Some(ty) = self.at.known_type() {
                    return converted(self, ty);
                }
                self.at.skip(1);
                let of_macro = |stem: &str| compiler.named(&format!("{}_t", stem.to_lowercase()));
                let of_c = name.text.strip_suffix("_C").and_then(of_macro).map(Typing::C);
                let of_rust =
                    name.text.strip_suffix("::from").and_then(|stem| compiler.named(stem));
                if let Some(typing) = of_c.or(of_rust.map(Typing::Rust)) {
                    return converted(self, Type::Integer(typing));
                }
                self.at.skip(1);
                Ok(Node::Call(name.clone(), self.list(")", Self::expression)?))
            }
            _ => match start.first().and_then(|name| compiler.constant(&name.text)) {
                Some((value, typing)) => {
                    self.at.skip(1);
                    Ok(Node::Number(value, typing))
                }
                None => self.place().map(Node::Read),
            },
        }
    }

    pub fn place(&mut self) -> Result<Place> {
        let start = self.at.rest;
        let derefs = self.at.skip(start.iter().take_while(|token| token.is("*")).count());
        if !self.at.is_name_at(0) {
            return Err(self.at.unexpected("a number, a name or `(`"));
        }
        let (variable, mut path) = (self.at.name()?.text.clone(), Vec::new());
        let index = |text: &str| Selector::Index(text.to_owned());
        let field = |name: &Token| Selector::Field(format!(".{}", name.text));
        loop {
            if self.at.is_at(0, "[") {
                let words: Vec<_> = self.at.group()?.iter().map(|token| &token.text[..]).collect();
                path.push(index(&words[1..words.len() - 1].join(" ")));
            } else if self.at.is_at(0, ".") && self.at.rest.len() > 1 && !self.at.is_at(2, "(") {
                path.push(field(&self.at.skip(2)[1]));
            } else if self.at.take_pair("-", ">") {
                path.extend([index("0"), field(self.at.name()?)]);
            } else {
                break;
            }
        }
        let steps_on = !derefs.is_empty() && self.at.take_pair("+", "+");
        path.extend(derefs.iter().map(|_| index(if steps_on { "++" } else { "0" })));
        let tokens = &start[..start.len() - self.at.rest.len()];
        let text = tokens.iter().map(|token| token.text.as_str()).collect();
        Ok(Place { text, variable, path, span: span_of(tokens) })
    }
}
