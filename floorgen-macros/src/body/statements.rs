//! Reads a body, its blocks and their statements.

use floorgen_core::IntType;
use floorgen_core::frontend::{Returns, Statement};
use syn::{BinOp, Block, Expr, Item, Local, Macro, Pat, Stmt, UnOp};

use super::nodes::{Assertion, Body, ExprValue, Kind, Typing};
use super::reader::{Binding, Meaning, Reader};
use super::syntax::{self, Syntax, assigning, unbracketed};
use super::unreadable::unreadable_macro;
use crate::error::{Error, Result};
use crate::input::Types;
use crate::input::paths::has_word;

impl<'a> Body<'a> {
    /// Without types in `returns` the types of the results are inferred.
    pub fn read(
        syntax: &'a Syntax,
        types: &'a Types<'a>,
        statements: &'a [Statement],
        returns: &Returns,
    ) -> Result<Self> {
        let code = &syntax.code;
        let body = Self {
            syntax,
            types,
            layout: returns.layout,
            results: Vec::new(),
            nodes: Vec::new(),
            inferred: Vec::new(),
            assertions: Vec::new(),
            calls: Vec::new(),
            statements,
            fields: Vec::new(),
            constructors: Vec::new(),
            is_optional: false,
        };
        let mut reader = Reader {
            body,
            names: Vec::new(),
            first_visible: 0,
            in_assertion: false,
            condition: None,
            returns: Vec::new(),
        };
        reader.names.extend(
            types.others.iter().map(|name| Binding { name: name.clone(), meaning: Meaning::Other }),
        );
        for input in &types.inputs {
            let value =
                ExprValue::Scalar(reader.push(Kind::Input, Typing::Known(input.ty), code)?);
            reader
                .names
                .push(Binding { name: input.variable.clone(), meaning: Meaning::Variable(value) });
        }
        let last = reader.value(code)?;
        let value = reader.returned(last, code)?;
        reader.finish(value, returns, code)?;
        reader.body.settle_conversions();
        Ok(reader.body)
    }

    /// Only one integer type converts to a byte, so rustc gives an untyped operand that type.
    fn settle_conversions(&mut self) {
        for id in self.ids().rev() {
            if let (Kind::Convert(operand), Some(byte @ (IntType::U8 | IntType::I8))) =
                (&self.nodes[id].kind, self.known_type(id))
            {
                let operand = self.representative(*operand);
                if self.known_type(operand).is_none() {
                    self.nodes[operand].typing = Typing::Known(byte);
                }
            }
        }
    }
}

impl<'a> Reader<'a> {
    pub fn block(&mut self, block: &'a Block) -> Result<ExprValue> {
        let outer = self.names.len();
        // An item is in scope all through its block.
        let constants = block.stmts.iter().filter_map(|statement| match statement {
            Stmt::Item(Item::Const(item)) => Some(item),
            _ => None,
        });
        let visible = outer + constants.clone().count();
        self.names.extend(constants.map(|item| Binding {
            name: item.ident.clone(),
            meaning: Meaning::Unread(item, visible),
        }));
        let mut result = ExprValue::UNIT;
        for statement in &block.stmts {
            if let Some(call) = syntax::assertion(statement) {
                self.assertion(statement, call)?;
                continue;
            }
            match statement {
                Stmt::Item(Item::Const(_)) => {}
                Stmt::Expr(Expr::Verbatim(nothing), _) if nothing.is_empty() => {}
                Stmt::Item(Item::Fn(item)) => {
                    return Err(Error::unreadable(&item.sig.ident, "a function inside the body"));
                }
                Stmt::Item(item) => {
                    return Err(Error::unreadable(
                        item,
                        "an item other than a constant inside the body",
                    ));
                }
                Stmt::Macro(call) => return Err(unreadable_macro(&call.mac)),
                _ if result == ExprValue::Never => {
                    return Err(Error::unreadable(statement, "code after the result"));
                }
                Stmt::Local(local) => self.local(local)?,
                Stmt::Expr(expr, semicolon) => {
                    let value = self.value(expr)?;
                    result = if semicolon.is_none() || value == ExprValue::Never {
                        value
                    } else {
                        ExprValue::UNIT
                    };
                }
            }
        }
        self.names.truncate(outer);
        Ok(result)
    }

    /// Skips an assertion. rustc proves that it changes no variable and leaves no block.
    fn assertion(&mut self, statement: &'a Stmt, call: &Macro) -> Result<()> {
        let operands = self.body.syntax.operands_of(statement);
        let assigns = |operand: &Expr| match operand {
            Expr::Binary(binary) => assigning(binary.op).is_some(),
            _ => matches!(operand, Expr::Assign(_)),
        };
        if operands.iter().any(assigns) || has_word(call.tokens.clone(), "return") {
            return Err(Error::unreadable(statement, "an assertion that assigns or returns"));
        }
        if self.in_assertion {
            return Ok(());
        }
        self.body.assertions.push(Assertion { statement, variables: self.visible_variables() });

        let names = self.names.clone();
        self.in_assertion = true;
        match operands {
            [left, right] => self.learn_that_types_match(left, right),
            _ => operands.iter().for_each(|condition| self.learn_types(condition)),
        }
        self.in_assertion = false;
        self.names = names;
        Ok(())
    }

    /// A comparison in an assertion may settle the type of a variable. What is missed here, rustc
    /// reports.
    fn learn_types(&mut self, condition: &'a Expr) {
        match unbracketed(condition) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => self.learn_types(&unary.expr),
            Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.learn_types(&binary.left);
                self.learn_types(&binary.right);
            }
            Expr::Binary(binary) => self.learn_that_types_match(&binary.left, &binary.right),
            _ => {}
        }
    }

    fn learn_that_types_match(&mut self, left: &'a Expr, right: &'a Expr) {
        if let (Ok(a), Ok(b)) = (self.expression(left), self.expression(right)) {
            let _ = self.unify(a, b, left);
        }
    }

    fn local(&mut self, local: &'a Local) -> Result<()> {
        let Some(initialiser) =
            local.init.as_ref().filter(|initialiser| initialiser.diverge.is_none())
        else {
            return Err(Error::unreadable(local, "a `let` without a value, or with an `else`"));
        };
        let value = self.value(&initialiser.expr)?;
        self.bind(&local.pat, value, &initialiser.expr)
    }

    fn bind(&mut self, pattern: &Pat, value: ExprValue, at: &Expr) -> Result<()> {
        match (pattern, value) {
            (Pat::Wild(_), _) => Ok(()),
            (Pat::Paren(brackets), value) => self.bind(&brackets.pat, value, at),
            (Pat::Type(typed), value) => {
                self.ascribe(&value, &typed.ty, at)?;
                self.bind(&typed.pat, value, at)
            }
            (Pat::Ident(binding), value)
                if binding.by_ref.is_none() && binding.subpat.is_none() =>
            {
                self.names.push(Binding {
                    name: binding.ident.clone(),
                    meaning: Meaning::Variable(value),
                });
                Ok(())
            }
            (
                Pat::Tuple(syn::PatTuple { elems, .. }) | Pat::Slice(syn::PatSlice { elems, .. }),
                ExprValue::List(parts),
            ) if elems.len() == parts.len() => {
                elems.iter().zip(parts).try_for_each(|(pattern, part)| self.bind(pattern, part, at))
            }
            _ => Err(Error::unreadable(pattern, "a pattern other than plain names")),
        }
    }

    /// `target = value`, where the target may be `_` or a tuple.
    pub fn assign(&mut self, target: &'a Expr, value: ExprValue) -> Result<()> {
        match (unbracketed(target), value) {
            (Expr::Infer(_), _) => Ok(()),
            (Expr::Tuple(tuple), ExprValue::List(parts)) if tuple.elems.len() == parts.len() => {
                tuple
                    .elems
                    .iter()
                    .zip(parts)
                    .try_for_each(|(target, part)| self.assign(target, part))
            }
            (_, ExprValue::Scalar(new)) => {
                let old = self.expression(target)?;
                self.unify(old, new, target)?;
                let slot = self
                    .slot(target)?
                    .filter(|slot| matches!(self.names[*slot].meaning, Meaning::Variable(_)))
                    .ok_or_else(|| Error::unreadable(target, "this assignment"))?;
                self.names[slot].meaning = Meaning::Variable(ExprValue::Scalar(new));
                Ok(())
            }
            _ => Err(Error::unreadable(target, "this assignment")),
        }
    }
}
