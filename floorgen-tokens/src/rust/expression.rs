//! Parses expressions, by Rust's precedence.

use proc_macro::{Delimiter, TokenTree};

use super::code::Extent;
use super::parser::Parser;
use super::tree::{Expr, ExprKind};
use crate::error::Result;

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

const KEYWORDS: [&str; 12] = [
    "match", "loop", "while", "for", "unsafe", "async", "move", "break", "continue", "let", "true",
    "false",
];

fn binary_operator(text: &str) -> Option<(usize, &'static str)> {
    let found = |(level, operators): (usize, &[&'static str])| {
        Some((level, *operators.iter().find(|operator| **operator == text)?))
    };
    LEVELS.into_iter().enumerate().find_map(found)
}

impl Parser<'_> {
    fn finished(&self, start: usize, kind: ExprKind) -> Expr {
        Expr { kind, extent: self.since(start) }
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(Self::assignment)
    }

    fn assignment(&mut self) -> Result<Expr> {
        let start = self.place;
        let target = self.binary(0)?;
        let next = self.peek();
        let operator = match next.strip_suffix('=').map(|marks| (marks, binary_operator(marks))) {
            Some(("", _)) => None,
            Some((_, Some((_, operator)))) => Some(operator),
            _ => return Ok(target),
        };
        self.take(&next);
        let value = self.expression()?;
        Ok(self.finished(start, ExprKind::Assign(operator, target.into(), value.into())))
    }

    /// An expression whose operators are at least as tight as those of `loosest`.
    fn binary(&mut self, loosest: usize) -> Result<Expr> {
        let start = self.place;
        let mut left = self.unary()?;
        while self.take("as") {
            let ty = self.ty()?;
            left = self.finished(start, ExprKind::Cast(left.into(), ty));
        }
        while let Some((level, operator)) =
            binary_operator(&self.peek()).filter(|(level, _)| *level >= loosest)
        {
            self.take(operator);
            let right = self.binary(level + 1)?;
            left = self.finished(start, ExprKind::Binary(operator, left.into(), right.into()));
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        let start = self.place;
        let Some(sign) = ["-", "!", "*", "&"].into_iter().find(|sign| self.take_mark(sign)) else {
            return self.postfix();
        };
        let operand = self.nested(Self::unary)?;
        Ok(self.finished(start, ExprKind::Unary(sign, operand.into())))
    }

    fn postfix(&mut self) -> Result<Expr> {
        let start = self.place;
        let kind = self.primary()?;
        let mut expr = self.finished(start, kind);
        loop {
            let kind = if self.take("?") {
                ExprKind::Other("`?`".to_owned())
            } else if self.group(Delimiter::Bracket).is_some() {
                self.skip();
                ExprKind::Other("indexing".to_owned())
            } else if self.take(".") {
                self.member(expr)?
            } else {
                return Ok(expr);
            };
            expr = self.finished(start, kind);
        }
    }

    fn member(&mut self, receiver: Expr) -> Result<ExprKind> {
        let name = self.name();
        if let Some((group, name)) =
            name.as_ref().and_then(|_| self.group(Delimiter::Parenthesis)).zip(name.clone())
        {
            let mut operands = vec![receiver];
            operands.extend(self.expressions(group)?);
            Ok(ExprKind::Method(name, operands))
        } else {
            self.place += usize::from(name.is_none());
            Ok(ExprKind::Other("a field".to_owned()))
        }
    }

    fn expressions(&mut self, group: Extent) -> Result<Vec<Expr>> {
        self.inside(group, |parser| parser.list(Self::expression))
    }

    fn primary(&mut self) -> Result<ExprKind> {
        let start = self.place;
        if let Some(group) = self.group(Delimiter::Parenthesis) {
            let mut parts = self.expressions(group)?;
            let is_tuple = parts.len() != 1 || parts[0].extent.end != group.end;
            return Ok(if is_tuple {
                ExprKind::List(parts)
            } else {
                ExprKind::Bracketed(parts.remove(0).into())
            });
        } else if let Some(group) = self.group(Delimiter::Bracket) {
            return self.expressions(group).map(ExprKind::List);
        } else if self.take("const") || self.group(Delimiter::Brace).is_some() {
            return self.block().map(ExprKind::Block);
        } else if let Some(group) = self.group(Delimiter::None) {
            self.skip();
            let starts_path = self.peek() == "::" || self.group(Delimiter::Parenthesis).is_some();
            self.place = start;
            if !starts_path {
                return self.invisible_group(group);
            }
        } else if let Some(TokenTree::Literal(literal)) = self.leaf(0) {
            self.skip();
            return Ok(ExprKind::Literal(literal.to_string()));
        }
        match self.peek().as_str() {
            "if" => self.nested(Self::conditional),
            "return" => {
                self.skip();
                Ok(ExprKind::Return(self.expression()?.into()))
            }
            word if KEYWORDS.contains(&word) => Err(self.unreadable_here(&format!("`{word}`"))),
            "|" | "||" => Err(self.unreadable_here("a closure")),
            "'" => Err(self.unreadable_here("a label")),
            "#" => Err(self.unreadable_here("an attribute on an expression")),
            _ => self.path_or_call(),
        }
    }

    pub fn unreadable_here(&self, what: &str) -> crate::error::Error {
        self.code.unreadable(Extent { start: self.place, end: self.place + 1 }, what)
    }

    fn invisible_group(&mut self, group: Extent) -> Result<ExprKind> {
        let inner = self.inside(group, Self::expression)?;
        if !matches!(inner.kind, ExprKind::Block(_) | ExprKind::Path(_)) {
            self.invisible.push(Extent { start: group.start - 1, end: group.end + 1 });
        }
        Ok(ExprKind::Bracketed(inner.into()))
    }

    fn path_or_call(&mut self) -> Result<ExprKind> {
        let callee = self
            .group(Delimiter::None)
            .filter(|group| self.code.group(group.end + 1, Delimiter::Parenthesis).is_some());
        let path = match callee {
            Some(group) => self.inside(group, Self::path)?,
            None => self.path()?,
        };
        if self.take("!") {
            self.skip();
            return Ok(ExprKind::Other(format!("the macro `{}!`", path.name.text)));
        }
        match self.group(Delimiter::Parenthesis) {
            Some(group) => Ok(ExprKind::Call(path, self.expressions(group)?)),
            None => Ok(ExprKind::Path(path)),
        }
    }

    pub fn braced(&mut self) -> Result<Expr> {
        let start = self.place;
        let kind = match self.group(Delimiter::None) {
            Some(group) => return self.inside(group, |parser| parser.nested(Self::braced)),
            None if self.peek() == "if" => self.nested(Self::conditional)?,
            None => ExprKind::Block(self.block()?),
        };
        Ok(self.finished(start, kind))
    }

    fn conditional(&mut self) -> Result<ExprKind> {
        self.skip();
        let (condition, then) = (self.binary(0)?, self.braced()?);
        let otherwise = self.take("else").then(|| self.braced()).transpose()?;
        Ok(ExprKind::If(condition.into(), then.into(), otherwise.map(Box::new)))
    }
}
