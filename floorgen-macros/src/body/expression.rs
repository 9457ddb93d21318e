//! Reads expressions.

use floorgen_core::IntType;
use floorgen_core::frontend::Statement;
use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow};
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, ExprCast, ExprPath, Lit, Member, Type, UnOp};

use super::literal::literal;
use super::nodes::{
    ByConstant, Comparison, Constructor, ExprValue, Kind, NodeId, Property, Typing,
};
use super::reader::Reader;
use super::syntax::{assigning, unbracketed};
use super::unreadable::{unreadable, unstated};
use crate::error::{Error, Result};

impl<'a> Reader<'a> {
    /// An expression that gives one integer or one `bool`.
    pub fn expression(&mut self, expr: &'a Expr) -> Result<NodeId> {
        match self.value(expr)? {
            ExprValue::Scalar(id) => Ok(id),
            ExprValue::Never => Err(Error::unreadable(expr, "a `return` inside an expression")),
            ExprValue::List(_) => Err(Error::unreadable(expr, "a tuple or an array here")),
            ExprValue::Built(..) | ExprValue::Optional(..) => {
                Err(Error::unreadable(expr, "a constructor here"))
            }
        }
    }

    pub fn value(&mut self, expr: &'a Expr) -> Result<ExprValue> {
        if let Some((value, suffix)) = literal(expr) {
            let id = self.push(
                Kind::Literal(value),
                suffix.map_or(Typing::Unknown, Typing::Known),
                expr,
            )?;
            return Ok(ExprValue::Scalar(if suffix.is_some() {
                id
            } else {
                self.confirm(expr, id)
            }));
        }
        let at = unbracketed(expr);
        if let Some(field) =
            matches!(at, Expr::Field(_) | Expr::Unary(_)).then(|| self.field(at)).flatten()
        {
            return field;
        }
        match at {
            Expr::Block(block) if block.label.is_none() => self.block(&block.block),
            Expr::Const(constant) => self.at_compile_time(|reader| reader.block(&constant.block)),
            Expr::If(choice) => self.choice(choice, at),
            Expr::Tuple(tuple) => tuple
                .elems
                .iter()
                .map(|part| self.value(part))
                .collect::<Result<_>>()
                .map(ExprValue::List),
            Expr::Array(array) => self.array(array, at),
            Expr::Path(path) if self.is_none(path) => {
                self.option(Constructor::None(path), None, at)
            }
            Expr::Path(path) => self.path(path, at),
            Expr::MethodCall(call) => self.method_call(call, at),
            Expr::Call(call) => self.call(call, at),
            Expr::Struct(literal) if self.body.types.returns_unseen_type() => {
                self.struct_literal(literal, at)
            }
            Expr::Field(field) => match (self.value(&field.base), &field.member) {
                (Ok(ExprValue::List(parts)), Member::Unnamed(index)) => {
                    parts.into_iter().nth(index.index as usize).ok_or_else(|| unreadable(at))
                }
                _ => Err(unreadable(at)),
            },
            Expr::Assign(assignment) => {
                let value = self.value(&assignment.right)?;
                self.assign(&assignment.left, value).map(|()| ExprValue::UNIT)
            }
            Expr::Binary(binary) => self.binary(binary, at),
            Expr::Return(syn::ExprReturn { expr: Some(value), .. }) => {
                let value = self.value(value)?;
                self.returns.push((self.condition, value));
                Ok(ExprValue::Never)
            }
            _ => self.scalar(at).map(ExprValue::Scalar),
        }
    }

    fn scalar(&mut self, at: &'a Expr) -> Result<NodeId> {
        match at {
            Expr::Lit(syn::ExprLit { lit: Lit::Bool(truth), .. }) => {
                self.push_bool(Kind::Literal(u8::from(truth.value).into()), at)
            }
            Expr::Cast(cast) => self.cast(cast, at),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_) | UnOp::Not(_)) => {
                let id = self.expression(&unary.expr)?;
                let kind = match unary.op {
                    UnOp::Neg(_) => Kind::Negate(Overflow::Panic, id),
                    _ if self.body.is_bool(id) => Kind::Not(id),
                    _ => Kind::Complement(id),
                };
                self.push(kind, Typing::SameAs(id), at)
            }
            _ => Err(unreadable(at)),
        }
    }

    fn array(&mut self, array: &'a syn::ExprArray, at: &'a Expr) -> Result<ExprValue> {
        let parts =
            array.elems.iter().map(|part| self.expression(part)).collect::<Result<Vec<_>>>()?;
        for pair in parts.windows(2) {
            self.unify(pair[0], pair[1], at)?;
        }
        Ok(ExprValue::List(parts.into_iter().map(ExprValue::Scalar).collect()))
    }

    fn binary(&mut self, binary: &'a syn::ExprBinary, at: &'a Expr) -> Result<ExprValue> {
        if let Some(operator) = assigning(binary.op) {
            // The right side of a compound assignment runs first.
            let right = self.expression(&binary.right)?;
            let left = self.expression(&binary.left)?;
            let new = self.operator(operator, [left, right], at)?;
            return self.assign(&binary.left, ExprValue::Scalar(new)).map(|()| ExprValue::UNIT);
        } else if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) {
            return self.logic(binary, at).map(ExprValue::Scalar);
        }
        let operands = [self.expression(&binary.left)?, self.expression(&binary.right)?];
        self.operator(binary.op, operands, at).map(ExprValue::Scalar)
    }

    /// The primitive before the last name of a path, as in `u32::MAX` and `<$t>::from`.
    pub fn owner(&self, path: &ExprPath) -> Option<IntType> {
        let owner: Type = match &path.qself {
            Some(owner) if path.path.segments.len() == 1 => (*owner.ty).clone(),
            Some(_) => return None,
            None => {
                let colons = path.path.leading_colon;
                let segments = path.path.segments.iter().take(path.path.segments.len() - 1);
                syn::parse2(quote!(#colons #(#segments)::*)).ok()?
            }
        };
        self.body.types.in_body(&owner).ok()
    }

    fn path(&mut self, path: &ExprPath, at: &'a Expr) -> Result<ExprValue> {
        if let Some(slot) = self.slot(at)? {
            return self.variable(slot, at);
        }
        let last = path.path.segments.last();
        let property = Property::NAMES
            .into_iter()
            .find(|(_, name)| last.is_some_and(|last| last.ident == name));
        let (Some(ty), Some((property, _))) = (self.owner(path), property) else {
            let name = path.to_token_stream().to_string().replace(' ', "").replace("r#", "");
            let statement = self.body.statements.iter().find(|statement| statement.name == name);
            if statement.is_some_and(Statement::is_float) {
                return Err(Error::unreadable(
                    at,
                    &format!(
                        "arithmetic on floats, and `{name}` is one; compute the integer in a constant outside this code, and state that constant"
                    ),
                ));
            }
            let ty = statement.and_then(|statement| statement.ty);
            let ty =
                ty.ok_or_else(|| Error::on(at, unstated(&name, ": <its type>")).undecided())?;
            let id = self.push(Kind::Stated(name), Typing::Known(ty), at)?;
            return Ok(ExprValue::Scalar(self.confirm(at, id)));
        };
        let own = if property == Property::Bits { IntType::U32 } else { ty };
        let id = self.push(Kind::Property(ty, property), Typing::Known(own), at)?;
        Ok(ExprValue::Scalar(self.confirm(at, id)))
    }

    fn cast(&mut self, cast: &'a ExprCast, at: &'a Expr) -> Result<NodeId> {
        let typing = self.typing(&cast.ty)?;
        let id = match literal(&cast.expr) {
            // A bare literal takes the type that it is cast to.
            Some((value, None)) => self.push(Kind::Literal(value), typing, &cast.expr)?,
            _ => self.expression(&cast.expr)?,
        };
        let id = self.push(Kind::Cast(id), typing, at)?;
        Ok(self.confirm(at, id))
    }

    pub fn arithmetic(
        &mut self,
        operator: Arithmetic,
        overflow: Overflow,
        [a, b]: [NodeId; 2],
        at: &'a Expr,
    ) -> Result<NodeId> {
        self.alike(Kind::Binary(operator, overflow, a, b), &[a, b], at)
    }

    pub fn by_constant(
        &mut self,
        operator: ByConstant,
        [a, b]: [NodeId; 2],
        at: &'a Expr,
    ) -> Result<NodeId> {
        match operator {
            ByConstant::ShiftLeft | ByConstant::ShiftRight => {}
            ByConstant::WrappingShiftLeft | ByConstant::WrappingShiftRight | ByConstant::Power => {
                self.constrain(b, Typing::Known(IntType::U32), at)?;
            }
            _ => self.unify(a, b, at)?,
        }
        self.push(Kind::ByConstant(operator, a, b), Typing::SameAs(a), at)
    }

    /// An operation on operands of one type, which is also its own.
    pub fn alike(&mut self, kind: Kind, operands: &[NodeId], at: &'a Expr) -> Result<NodeId> {
        for other in &operands[1..] {
            self.unify(operands[0], *other, at)?;
        }
        self.push(kind, Typing::SameAs(operands[0]), at)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        [a, b]: [NodeId; 2],
        at: &'a Expr,
    ) -> Result<NodeId> {
        self.unify(a, b, at)?;
        self.push_bool(Kind::Compare(comparison, a, b), at)
    }

    fn operator(&mut self, operator: BinOp, [a, b]: [NodeId; 2], at: &'a Expr) -> Result<NodeId> {
        match operator {
            BinOp::Lt(_) => self.compare(Comparison::Less, [a, b], at),
            BinOp::Gt(_) => self.compare(Comparison::Less, [b, a], at),
            BinOp::Le(_) => self.compare(Comparison::AtMost, [a, b], at),
            BinOp::Ge(_) => self.compare(Comparison::AtMost, [b, a], at),
            BinOp::Eq(_) => self.compare(Comparison::Equal, [a, b], at),
            BinOp::Ne(_) => self.compare(Comparison::Unequal, [a, b], at),
            // Both sides have run already.
            BinOp::BitAnd(_) if self.body.is_bool(a) => self.alike(Kind::Both(a, b), &[a, b], at),
            BinOp::BitOr(_) if self.body.is_bool(a) => self.either([a, b], at),
            BinOp::BitXor(_) if self.body.is_bool(a) => {
                self.compare(Comparison::Unequal, [a, b], at)
            }
            _ if self.body.is_bool(a) => {
                Err(Error::unreadable(at, &format!("`{}` on a `bool`", quote!(#operator))))
            }
            BinOp::Add(_) => self.arithmetic(Arithmetic::Add, Overflow::Panic, [a, b], at),
            BinOp::Sub(_) => self.arithmetic(Arithmetic::Subtract, Overflow::Panic, [a, b], at),
            BinOp::Mul(_) => self.arithmetic(Arithmetic::Multiply, Overflow::Panic, [a, b], at),
            BinOp::Div(_) => self.by_constant(ByConstant::Divide(Overflow::Panic), [a, b], at),
            BinOp::Rem(_) => self.by_constant(ByConstant::Remainder(Overflow::Panic), [a, b], at),
            BinOp::Shl(_) => self.by_constant(ByConstant::ShiftLeft, [a, b], at),
            BinOp::Shr(_) => self.by_constant(ByConstant::ShiftRight, [a, b], at),
            BinOp::BitAnd(_) => self.by_constant(ByConstant::Mask, [a, b], at),
            BinOp::BitOr(_) => self.alike(Kind::Pair(Op::Or, a, b), &[a, b], at),
            _ => Err(Error::unreadable(at, &format!("`{}`", quote!(#operator)))),
        }
    }
}
