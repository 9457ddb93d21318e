//! From Rust syntax to nodes, with type inference.

use floorgen_core::__private::{Arithmetic, Overflow};
use floorgen_core::limits::MAX_OPERATIONS;
use floorgen_core::{BigInt, IntType};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{
    Attribute, BinOp, Block, Error, Expr, Item, ItemConst, Lit, Local, Macro, Pat, Result, Stmt,
    Type, UnOp,
};

use super::{Body, ByConstant, Kind, Node, NodeId, Typing, UNREADABLE_CONSTANT, undecidable};
use crate::function::{binding, int_type, primitive};

const SUPPORTED: &str = "floorgen judges `+`, `-`, `*`, casts, `T::from`, the `wrapping_` and `saturating_` methods, \
    `let` and local `const`, and `<<`, `>>`, `/`, `div_euclid` and a mask by a constant";

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Value(NodeId),
    /// A local constant that has not been read yet, and how many names are in scope at it.
    Constant(&'a ItemConst, usize),
    BeingRead,
}

struct Reader<'a> {
    body: Body<'a>,
    /// The names in scope, the innermost last.
    names: Vec<(&'a Ident, Meaning<'a>)>,
}

impl<'a> Body<'a> {
    pub fn read(
        code: &'a Expr,
        (name, input): (&'a Ident, IntType),
        output: Option<IntType>,
    ) -> Result<Self> {
        let mut reader =
            Reader { body: Self { nodes: Vec::new() }, names: vec![(name, Meaning::Value(0))] };
        reader.push(Kind::Input, Typing::Known(input), code)?;
        let result = if let Expr::Block(block) = code {
            reader.block(&block.block, true)?
        } else {
            reader.expression(code)?
        };
        let origin = reader.body.nodes[result].origin;
        let last = reader.push(
            Kind::Cast(result),
            output.map_or(Typing::Unknown, Typing::Known),
            origin,
        )?;
        reader.unify(last, result, origin)?;
        Ok(reader.body)
    }
}

/// Refuses an attribute that might change or remove code, as `cfg` does.
fn harmless(attributes: &[Attribute]) -> Result<()> {
    let is_lint = |attribute: &Attribute| {
        ["allow", "expect", "warn", "deny", "doc"]
            .iter()
            .any(|name| attribute.path().is_ident(name))
    };
    attributes
        .iter()
        .find(|attribute| !is_lint(attribute))
        .map_or(Ok(()), |other| Err(undecidable(other, "the attribute may change it")))
}

/// Whether a macro call is an assertion that neither assigns nor returns.
fn is_assertion(call: &Macro) -> bool {
    fn is_pure(tokens: TokenStream) -> bool {
        tokens.into_iter().all(|tree| match tree {
            TokenTree::Group(group) => {
                group.delimiter() != Delimiter::Brace && is_pure(group.stream())
            }
            TokenTree::Ident(word) => word != "return" && word != "mut",
            _ => true,
        })
    }
    let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    matches!(name.trim_start_matches("debug_"), "assert" | "assert_eq" | "assert_ne")
        && is_pure(call.tokens.clone())
}

/// The macro expansion that a name comes from. Only a span's debug form, `#7 bytes(..)`, shows it.
fn hygiene(name: &Ident) -> String {
    format!("{:?}", name.span()).chars().take_while(|c| *c != ' ').collect()
}

fn is_literal(expr: &Expr) -> bool {
    match expr {
        Expr::Paren(inner) => is_literal(&inner.expr),
        Expr::Group(inner) => is_literal(&inner.expr),
        Expr::Unary(inner) => is_literal(&inner.expr),
        _ => matches!(expr, Expr::Lit(_)),
    }
}

impl<'a> Reader<'a> {
    fn push(&mut self, kind: Kind, typing: Typing, origin: &'a Expr) -> Result<NodeId> {
        // The input and the result are nodes too.
        if self.body.nodes.len() >= MAX_OPERATIONS + 2 {
            return Err(Error::new_spanned(
                origin,
                format!(
                    "the code is past the limit of {MAX_OPERATIONS} operations and literals; shorten it"
                ),
            ));
        }
        self.body.nodes.push(Node { kind, typing, origin });
        Ok(self.body.nodes.len() - 1)
    }

    fn constrain(&mut self, id: NodeId, typing: Typing, at: &Expr) -> Result<()> {
        let id = self.body.representative(id);
        match (self.body.nodes[id].typing, typing) {
            (Typing::Known(a), Typing::Known(b)) if a != b => {
                return Err(Error::new_spanned(at, format!("the types {a} and {b} do not match")));
            }
            (Typing::Unknown, _) => self.body.nodes[id].typing = typing,
            _ => {}
        }
        Ok(())
    }

    fn unify(&mut self, a: NodeId, b: NodeId, at: &Expr) -> Result<()> {
        let (a, b) = (self.body.representative(a), self.body.representative(b));
        if a != b {
            self.constrain(b, self.body.nodes[a].typing, at)?;
            self.body.nodes[a].typing = Typing::SameAs(b);
        }
        Ok(())
    }

    fn typed(&mut self, expr: &'a Expr, ty: &Type) -> Result<NodeId> {
        let id = self.expression(expr)?;
        self.constrain(id, Typing::Known(int_type(ty)?), expr).map(|()| id)
    }

    fn block(&mut self, block: &'a Block, may_return: bool) -> Result<NodeId> {
        let outer = self.names.len();
        // An item is in scope all through its block.
        let constants = block
            .stmts
            .iter()
            .filter_map(|s| if let Stmt::Item(Item::Const(item)) = s { Some(item) } else { None });
        let visible = outer + constants.clone().count();
        self.names.extend(constants.map(|item| (&item.ident, Meaning::Constant(item, visible))));
        let mut result = None;
        for statement in &block.stmts {
            match statement {
                Stmt::Item(Item::Const(item)) => harmless(&item.attrs)?,
                Stmt::Macro(call) if is_assertion(&call.mac) => {}
                _ if result.is_some() => {
                    return Err(undecidable(statement, "it comes after the result"));
                }
                Stmt::Local(local) => self.local(local)?,
                Stmt::Expr(Expr::Return(syn::ExprReturn { expr: Some(value), attrs, .. }), _)
                    if may_return =>
                {
                    result = Some(harmless(attrs).and_then(|()| self.expression(value))?);
                }
                Stmt::Expr(expr, None) => result = Some(self.expression(expr)?),
                Stmt::Expr(expr, Some(_)) => self.assignment(expr)?,
                _ => return Err(undecidable(statement, SUPPORTED)),
            }
        }
        self.names.truncate(outer);
        result.ok_or_else(|| undecidable(block, "it has no result"))
    }

    fn local(&mut self, local: &'a Local) -> Result<()> {
        harmless(&local.attrs)?;
        let Some(init) = local.init.as_ref().filter(|init| init.diverge.is_none()) else {
            return Err(undecidable(local, "a `let` needs a plain value"));
        };
        let (name, id) = match &local.pat {
            Pat::Type(typed) => (binding(&typed.pat)?, self.typed(&init.expr, &typed.ty)?),
            pattern => (binding(pattern)?, self.expression(&init.expr)?),
        };
        self.names.push((name, Meaning::Value(id)));
        Ok(())
    }

    /// `x = value`, or `x += value` and the like.
    fn assignment(&mut self, expr: &'a Expr) -> Result<()> {
        let (target, value) = match expr {
            Expr::Assign(assign) => (
                &*assign.left,
                harmless(&assign.attrs).and_then(|()| self.expression(&assign.right))?,
            ),
            Expr::Binary(binary)
                if quote::ToTokens::to_token_stream(&binary.op).to_string().ends_with('=') =>
            {
                harmless(&binary.attrs)?;
                // The right side of a compound assignment runs first.
                let right = self.expression(&binary.right)?;
                let left = self.expression(&binary.left)?;
                (&*binary.left, self.operator(&binary.op, left, right, expr)?)
            }
            _ => return Err(undecidable(expr, SUPPORTED)),
        };
        let old = self.expression(target)?;
        self.unify(old, value, expr)?;
        let slot = self
            .slot(target)?
            .ok_or_else(|| undecidable(target, "only a variable may be assigned"))?;
        self.names[slot].1 = Meaning::Value(value);
        Ok(())
    }

    /// The place in `names` of the variable that `expr` is, if it is one.
    fn slot(&self, expr: &Expr) -> Result<Option<usize>> {
        let Some(name) = (if let Expr::Path(path) = expr { path.path.get_ident() } else { None })
        else {
            return Ok(None);
        };
        let namesakes: Vec<usize> =
            (0..self.names.len()).filter(|slot| self.names[*slot].0 == name).collect();
        if namesakes
            .windows(2)
            .any(|pair| hygiene(self.names[pair[0]].0) != hygiene(self.names[pair[1]].0))
        {
            return Err(undecidable(
                expr,
                "two macros declare this name, so it may mean either; rename one",
            ));
        }
        Ok(namesakes.last().copied())
    }

    fn variable(&mut self, slot: usize, expr: &Expr) -> Result<NodeId> {
        match self.names[slot].1 {
            Meaning::Value(id) => Ok(id),
            Meaning::BeingRead => Err(undecidable(expr, "the constant depends on itself")),
            Meaning::Constant(item, visible) => {
                let inner = self.names.split_off(visible);
                self.names[slot].1 = Meaning::BeingRead;
                let id = self.typed(&item.expr, &item.ty)?;
                self.names[slot].1 = Meaning::Value(id);
                self.names.extend(inner);
                Ok(id)
            }
        }
    }

    fn path(&mut self, path: &syn::ExprPath, expr: &'a Expr) -> Result<NodeId> {
        if let Some(slot) = self.slot(expr)? {
            return self.variable(slot, expr);
        }
        match associated(path) {
            Some((ty, name)) if name == "BITS" => {
                self.push(Kind::Property(ty, name), Typing::Known(IntType::U32), expr)
            }
            Some((ty, name)) if name == "MIN" || name == "MAX" => {
                self.push(Kind::Property(ty, name), Typing::Known(ty), expr)
            }
            _ => Err(undecidable(expr, UNREADABLE_CONSTANT)),
        }
    }

    fn expression(&mut self, expr: &'a Expr) -> Result<NodeId> {
        if let Some(TokenTree::Punct(mark)) =
            quote::ToTokens::to_token_stream(expr).into_iter().next()
        {
            if mark.as_char() == '#' {
                return Err(undecidable(expr, "an attribute on an expression may change it"));
            }
        }
        match expr {
            Expr::Paren(inner) => self.expression(&inner.expr),
            Expr::Group(inner) => self.expression(&inner.expr),
            Expr::Block(inner) => self.block(&inner.block, false),
            Expr::Const(inner) => self.block(&inner.block, false),
            Expr::Path(path) => self.path(path, expr),
            Expr::Lit(literal) => self.literal(&literal.lit, expr),
            Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr: operand, .. }) => {
                let id = self.expression(operand)?;
                match &mut self.body.nodes[id].kind {
                    // `-128i8` is one literal.
                    Kind::Literal(value) if is_literal(operand) => *value = -&*value,
                    _ => {
                        return self.push(
                            Kind::Negate(Overflow::Panic, id),
                            Typing::SameAs(id),
                            expr,
                        );
                    }
                }
                Ok(id)
            }
            Expr::Cast(cast) => {
                let id = self.expression(&cast.expr)?;
                let typing = if matches!(*cast.ty, Type::Infer(_)) {
                    Typing::Unknown
                } else {
                    Typing::Known(int_type(&cast.ty)?)
                };
                // A bare literal takes the type that it is cast to.
                if is_literal(&cast.expr) && matches!(self.body.nodes[id].typing, Typing::Unknown) {
                    self.body.nodes[id].typing = typing;
                }
                self.push(Kind::Cast(id), typing, expr)
            }
            Expr::Binary(binary) => {
                let (left, right) =
                    (self.expression(&binary.left)?, self.expression(&binary.right)?);
                self.operator(&binary.op, left, right, expr)
            }
            Expr::MethodCall(call) => {
                let operands = std::iter::once(&*call.receiver)
                    .chain(&call.args)
                    .map(|operand| self.expression(operand));
                let operands: Vec<_> = operands.collect::<Result<_>>()?;
                self.method(&call.method.to_string(), &operands, expr)
            }
            Expr::Call(call) => self.call(call, expr),
            _ => Err(undecidable(expr, SUPPORTED)),
        }
    }

    fn literal(&mut self, literal: &Lit, expr: &'a Expr) -> Result<NodeId> {
        let Lit::Int(integer) = literal else {
            return Err(undecidable(expr, "it is not an integer"));
        };
        let typing = match integer.suffix() {
            "" => Typing::Unknown,
            suffix => Typing::Known(
                suffix.parse().map_err(|_| undecidable(expr, "it is not an integer"))?,
            ),
        };
        self.push(Kind::Literal(integer.base10_parse::<BigInt>()?), typing, expr)
    }

    /// `T::from(x)`, or a method in the form `T::wrapping_mul(a, b)`.
    fn call(&mut self, call: &'a syn::ExprCall, expr: &'a Expr) -> Result<NodeId> {
        let function = if let Expr::Path(path) = &*call.func { associated(path) } else { None };
        let (ty, name) = function.ok_or_else(|| undecidable(expr, SUPPORTED))?;
        let operands: Vec<_> =
            call.args.iter().map(|operand| self.expression(operand)).collect::<Result<_>>()?;
        let id = self.method(if name == "from" { "into" } else { &name }, &operands, expr)?;
        self.constrain(id, Typing::Known(ty), expr).map(|()| id)
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        overflow: Overflow,
        [a, b]: [NodeId; 2],
        expr: &'a Expr,
    ) -> Result<NodeId> {
        self.unify(a, b, expr)?;
        self.push(Kind::Binary(operator, overflow, a, b), Typing::SameAs(a), expr)
    }

    fn by_constant(
        &mut self,
        operator: ByConstant,
        [a, b]: [NodeId; 2],
        expr: &'a Expr,
    ) -> Result<NodeId> {
        match operator {
            ByConstant::ShiftLeft | ByConstant::ShiftRight => {}
            ByConstant::WrappingShiftLeft | ByConstant::WrappingShiftRight | ByConstant::Power => {
                self.constrain(b, Typing::Known(IntType::U32), expr)?;
            }
            ByConstant::Divide(_)
            | ByConstant::DivideEuclid(_)
            | ByConstant::Mask
            | ByConstant::Less => self.unify(a, b, expr)?,
        }
        // A `bool` can only be cast, and casts like a `u8`.
        let typing = if operator == ByConstant::Less {
            Typing::Known(IntType::U8)
        } else {
            Typing::SameAs(a)
        };
        self.push(Kind::ByConstant(operator, a, b), typing, expr)
    }

    fn operator(
        &mut self,
        operator: &BinOp,
        a: NodeId,
        b: NodeId,
        expr: &'a Expr,
    ) -> Result<NodeId> {
        match operator {
            BinOp::Add(_) | BinOp::AddAssign(_) => {
                self.arithmetic(Arithmetic::Add, Overflow::Panic, [a, b], expr)
            }
            BinOp::Sub(_) | BinOp::SubAssign(_) => {
                self.arithmetic(Arithmetic::Subtract, Overflow::Panic, [a, b], expr)
            }
            BinOp::Mul(_) | BinOp::MulAssign(_) => {
                self.arithmetic(Arithmetic::Multiply, Overflow::Panic, [a, b], expr)
            }
            BinOp::Div(_) | BinOp::DivAssign(_) => {
                self.by_constant(ByConstant::Divide(Overflow::Panic), [a, b], expr)
            }
            BinOp::Shl(_) | BinOp::ShlAssign(_) => {
                self.by_constant(ByConstant::ShiftLeft, [a, b], expr)
            }
            BinOp::Shr(_) | BinOp::ShrAssign(_) => {
                self.by_constant(ByConstant::ShiftRight, [a, b], expr)
            }
            BinOp::BitAnd(_) | BinOp::BitAndAssign(_) => {
                self.by_constant(ByConstant::Mask, [a, b], expr)
            }
            BinOp::Lt(_) => self.by_constant(ByConstant::Less, [a, b], expr),
            _ => Err(undecidable(expr, SUPPORTED)),
        }
    }

    fn method(&mut self, name: &str, operands: &[NodeId], expr: &'a Expr) -> Result<NodeId> {
        let (overflow, operation) = match name.split_once('_') {
            Some(("wrapping", operation)) => (Overflow::Wrap, operation),
            Some(("saturating", operation)) => (Overflow::Saturate, operation),
            _ => (Overflow::Panic, name),
        };
        match (operation, overflow, operands) {
            ("into", Overflow::Panic, &[a]) => self.push(Kind::Cast(a), Typing::Unknown, expr),
            ("neg", _, &[a]) => self.push(Kind::Negate(overflow, a), Typing::SameAs(a), expr),
            ("add", _, &[a, b]) => self.arithmetic(Arithmetic::Add, overflow, [a, b], expr),
            ("sub", _, &[a, b]) => self.arithmetic(Arithmetic::Subtract, overflow, [a, b], expr),
            ("mul", _, &[a, b]) => self.arithmetic(Arithmetic::Multiply, overflow, [a, b], expr),
            ("div", _, &[a, b]) => self.by_constant(ByConstant::Divide(overflow), [a, b], expr),
            ("div_euclid", _, &[a, b]) => {
                self.by_constant(ByConstant::DivideEuclid(overflow), [a, b], expr)
            }
            ("shl", Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::WrappingShiftLeft, [a, b], expr)
            }
            ("shr", Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::WrappingShiftRight, [a, b], expr)
            }
            ("pow", Overflow::Panic, &[a, b]) => self.by_constant(ByConstant::Power, [a, b], expr),
            _ => Err(undecidable(expr, SUPPORTED)),
        }
    }
}

/// The type and the name in `u32::MAX` or `<u64>::from`.
fn associated(path: &syn::ExprPath) -> Option<(IntType, String)> {
    let mut segments = path.path.segments.iter();
    let name = segments.next_back()?.ident.to_string();
    match &path.qself {
        Some(qualified) if segments.len() == 0 => Some((int_type(&qualified.ty).ok()?, name)),
        Some(_) => None,
        None => Some((primitive(segments)?, name)),
    }
}
