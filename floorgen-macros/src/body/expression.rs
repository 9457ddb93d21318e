//! Reads expressions.

use floorgen_core::__private::{Arithmetic, Overflow};
use floorgen_core::{BigInt, IntType};
use proc_macro2::TokenTree;
use syn::{BinOp, Expr, Lit, Result, Type, UnOp};

use super::read::Reader;
use super::{ByConstant, Kind, NodeId, SUPPORTED, Typing, UNREADABLE_CONSTANT, undecidable};
use crate::function::{int_type, primitive};

fn is_literal(expr: &Expr) -> bool {
    match expr {
        Expr::Paren(inner) => is_literal(&inner.expr),
        Expr::Group(inner) => is_literal(&inner.expr),
        Expr::Unary(inner) => is_literal(&inner.expr),
        _ => matches!(expr, Expr::Lit(_)),
    }
}

impl<'a> Reader<'a> {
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

    pub fn expression(&mut self, expr: &'a Expr) -> Result<NodeId> {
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

    pub fn operator(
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
