//! Reads expressions.

use floorgen_core::frontend::machine::{Arithmetic, Overflow};
use floorgen_core::{BigInt, IntType};

use super::nodes::{ByConstant, Kind, NodeId, Typing};
use super::read::Reader;
use crate::error::Result;
use crate::rust::{Expr, ExprKind, Extent, Path, Type};

pub const UNREADABLE_CONSTANT: &str = "a macro cannot read a constant that is declared \
    elsewhere; write its value, declare it inside the body, or use `assert_floor_linear!(x, y, \
    range, multiplier = M, shift = K)`";

/// The value and the suffix of a literal with any brackets and signs, as `-128i8` is one literal.
fn literal(expr: &Expr) -> Option<(BigInt, Option<IntType>)> {
    match &expr.kind {
        ExprKind::Integer(value, ty) => Some((value.clone(), *ty)),
        ExprKind::Bracketed(inner) => literal(inner),
        // A second sign is an operation, which may overflow.
        ExprKind::Unary("-", inner) => literal(inner)
            .filter(|(value, _)| *value >= BigInt::ZERO)
            .map(|(value, ty)| (-value, ty)),
        _ => None,
    }
}

impl<'a> Reader<'_, 'a> {
    pub fn expression(&mut self, expr: &'a Expr) -> Result<NodeId> {
        let at = expr.extent;
        if let Some((value, suffix)) = literal(expr) {
            let id =
                self.push(Kind::Literal(value), suffix.map_or(Typing::Unknown, Typing::Known), at)?;
            return Ok(if suffix.is_some() { id } else { self.confirm(at, id) });
        }
        match &expr.kind {
            ExprKind::Bracketed(inner) => self.expression(inner),
            ExprKind::Block(block) => self.block(block, false),
            ExprKind::Path(path) => self.path(path, expr),
            ExprKind::Unary("-", operand) => {
                let id = self.expression(operand)?;
                self.push(Kind::Negate(Overflow::Panic, id), Typing::SameAs(id), at)
            }
            ExprKind::Cast(operand, ty) => self.cast(operand, ty, at),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                self.operator(operator, left, right, at)
            }
            ExprKind::Method(name, operands) => {
                let operands = self.expressions(operands)?;
                self.method(&name.text, &operands, at)
            }
            ExprKind::Call(path, operands) => self.call(path, operands, at),
            ExprKind::Unary(sign, _) => {
                Err(self.unreadable(at, &format!("`{sign}` before a value")))
            }
            ExprKind::Assign(..) => Err(self.unreadable(at, "an assignment inside an expression")),
            ExprKind::Return(_) => Err(self.unreadable(at, "an early `return`")),
            ExprKind::If(..) => Err(self.unreadable(at, "`if`")),
            ExprKind::List(_) | ExprKind::Integer(..) => {
                Err(self.unreadable(at, "a tuple or an array here"))
            }
            ExprKind::Other(what) => Err(self.unreadable(at, what)),
        }
    }

    fn expressions(&mut self, operands: &'a [Expr]) -> Result<Vec<NodeId>> {
        operands.iter().map(|operand| self.expression(operand)).collect()
    }

    fn owner(&self, path: &Path) -> Option<IntType> {
        self.body.types.in_body(path.owner.as_ref()?).ok()
    }

    fn path(&mut self, path: &Path, expr: &'a Expr) -> Result<NodeId> {
        let (at, name) = (expr.extent, path.name.text.as_str());
        if let Some(slot) = self.slot(expr)? {
            return self.variable(slot, at);
        }
        let Some(ty) = self.owner(path).filter(|_| matches!(name, "MIN" | "MAX" | "BITS")) else {
            return Err(self.error(at, format!("cannot decide this code: {UNREADABLE_CONSTANT}")));
        };
        let own = if name == "BITS" { IntType::U32 } else { ty };
        let id = self.push(Kind::Property(ty, name.to_owned()), Typing::Known(own), at)?;
        Ok(self.confirm(at, id))
    }

    fn cast(&mut self, operand: &'a Expr, ty: &Type, at: Extent) -> Result<NodeId> {
        let typing = self.typing(ty)?;
        let id = match literal(operand) {
            // A bare literal takes the type that it is cast to.
            Some((value, None)) => self.push(Kind::Literal(value), typing, operand.extent)?,
            _ => self.expression(operand)?,
        };
        let id = self.push(Kind::Cast(id), typing, at)?;
        Ok(self.confirm(at, id))
    }

    /// `T::from(x)`, or a method in the form `T::wrapping_mul(a, b)`.
    fn call(&mut self, path: &Path, operands: &'a [Expr], at: Extent) -> Result<NodeId> {
        let name = path.name.text.as_str();
        let unknown = || self.unreadable(at, &format!("a call of `{name}`"));
        let ty = self.owner(path).filter(|_| !operands.is_empty()).ok_or_else(unknown)?;
        let operands = self.expressions(operands)?;
        let id = self.method(name, &operands, at)?;
        self.constrain(if name == "from" { id } else { operands[0] }, Typing::Known(ty), at)?;
        Ok(self.confirm(at, id))
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        overflow: Overflow,
        [a, b]: [NodeId; 2],
        at: Extent,
    ) -> Result<NodeId> {
        self.unify(a, b, at)?;
        self.push(Kind::Binary(operator, overflow, a, b), Typing::SameAs(a), at)
    }

    fn by_constant(
        &mut self,
        operator: ByConstant,
        [a, b]: [NodeId; 2],
        at: Extent,
    ) -> Result<NodeId> {
        match operator {
            ByConstant::ShiftLeft | ByConstant::ShiftRight => {}
            ByConstant::WrappingShiftLeft | ByConstant::WrappingShiftRight | ByConstant::Power => {
                self.constrain(b, Typing::Known(IntType::U32), at)?;
            }
            _ => self.unify(a, b, at)?,
        }
        // A `bool` can only be cast, and casts like a `u8`.
        let typing = if operator == ByConstant::Less {
            Typing::Known(IntType::U8)
        } else {
            Typing::SameAs(a)
        };
        self.push(Kind::ByConstant(operator, a, b), typing, at)
    }

    pub fn operator(&mut self, operator: &str, a: NodeId, b: NodeId, at: Extent) -> Result<NodeId> {
        match operator {
            "+" => self.arithmetic(Arithmetic::Add, Overflow::Panic, [a, b], at),
            "-" => self.arithmetic(Arithmetic::Subtract, Overflow::Panic, [a, b], at),
            "*" => self.arithmetic(Arithmetic::Multiply, Overflow::Panic, [a, b], at),
            "/" => self.by_constant(ByConstant::Divide(Overflow::Panic), [a, b], at),
            "<<" => self.by_constant(ByConstant::ShiftLeft, [a, b], at),
            ">>" => self.by_constant(ByConstant::ShiftRight, [a, b], at),
            "&" => self.by_constant(ByConstant::Mask, [a, b], at),
            "<" => self.by_constant(ByConstant::Less, [a, b], at),
            _ => Err(self.unreadable(at, &format!("`{operator}`"))),
        }
    }

    fn method(&mut self, name: &str, operands: &[NodeId], at: Extent) -> Result<NodeId> {
        let (overflow, operation) = match name.split_once('_') {
            Some(("wrapping", operation)) => (Overflow::Wrap, operation),
            Some(("saturating", operation)) => (Overflow::Saturate, operation),
            _ => (Overflow::Panic, name),
        };
        let id = match (operation, overflow, operands) {
            ("into" | "from", Overflow::Panic, &[a]) => {
                let id = self.push(Kind::Convert(a), Typing::Unknown, at)?;
                Ok(self.confirm(at, id))
            }
            ("neg", _, &[a]) => self.push(Kind::Negate(overflow, a), Typing::SameAs(a), at),
            ("add", _, &[a, b]) => self.arithmetic(Arithmetic::Add, overflow, [a, b], at),
            ("sub", _, &[a, b]) => self.arithmetic(Arithmetic::Subtract, overflow, [a, b], at),
            ("mul", _, &[a, b]) => self.arithmetic(Arithmetic::Multiply, overflow, [a, b], at),
            ("div", _, &[a, b]) => self.by_constant(ByConstant::Divide(overflow), [a, b], at),
            ("div_euclid", Overflow::Panic | Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::DivideEuclid(overflow), [a, b], at)
            }
            ("shl", Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::WrappingShiftLeft, [a, b], at)
            }
            ("shr", Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::WrappingShiftRight, [a, b], at)
            }
            ("pow", Overflow::Panic, &[a, b]) => self.by_constant(ByConstant::Power, [a, b], at),
            _ => Err(self.unreadable(at, &format!("the method `{name}`"))),
        }?;
        self.confirm_method(name, if name == "from" { id } else { operands[0] });
        Ok(id)
    }
}
