//! Reads expressions.

use floorgen_core::IntType;
use floorgen_core::frontend::Gather;
use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow};
use floorgen_tokens::error::Result;
use floorgen_tokens::rust::{Expr, ExprKind, Extent, Path, Type};

use super::literal::literal;
use super::nodes::{ByConstant, Kind, NodeId, Typing};
use super::read::Reader;

pub const UNREADABLE_CONSTANT: &str = "cannot decide this code: a macro cannot read a constant that \
    is declared elsewhere; write its value, declare it inside the body, or use \
    `assert_floor_linear!(x, y, range, multiplier = M, shift = K)`";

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
            ExprKind::Block(_) | ExprKind::If(..) => match self.values(expr)?[..] {
                [only] => Ok(only),
                _ => Err(self.unreadable(at, "a block that gives other than one integer here")),
            },
            ExprKind::Path(path) => self.path(path, expr),
            ExprKind::Unary("-", operand) => {
                let id = self.expression(operand)?;
                self.push(Kind::Negate(Overflow::Panic, id), Typing::SameAs(id), at)
            }
            ExprKind::Unary("!", operand) => {
                let id = self.expression(operand)?;
                self.push(
                    if self.body.is_bool(id) { Kind::Not(id) } else { Kind::Complement(id) },
                    Typing::SameAs(id),
                    at,
                )
            }
            ExprKind::Binary(operator @ ("&&" | "||"), left, right) => {
                self.logic(operator, [left, right], at)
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
            ExprKind::List(_) => Err(self.unreadable(at, "a tuple or an array here")),
            ExprKind::Literal(text) => {
                Err(self.unreadable(at, &format!("`{text}`, which is not an integer")))
            }
            ExprKind::Other(what) => Err(self.unreadable(at, what)),
        }
    }

    fn expressions(&mut self, operands: &'a [Expr]) -> Result<Vec<NodeId>> {
        operands.iter().map(|operand| self.expression(operand)).try_into_vec()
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
            return Err(self.error(at, UNREADABLE_CONSTANT));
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
        self.push(Kind::ByConstant(operator, a, b), Typing::SameAs(a), at)
    }

    /// An operation on operands of one type, which is also its own.
    fn alike(&mut self, kind: Kind, operands: &[NodeId], at: Extent) -> Result<NodeId> {
        for other in &operands[1..] {
            self.unify(operands[0], *other, at)?;
        }
        self.push(kind, Typing::SameAs(operands[0]), at)
    }

    /// An operation whose type is its operand's with this sign.
    fn with_sign(&mut self, kind: Kind, operand: NodeId, sign: &str, at: Extent) -> Result<NodeId> {
        let other = self
            .body
            .known_type(operand)
            .and_then(|ty| format!("{sign}{}", &ty.to_string()[1..]).parse().ok());
        let other = other.ok_or_else(|| {
            self.unreadable(at, "this method of a value whose type is not written")
        })?;
        let id = self.push(kind, Typing::Known(other), at)?;
        Ok(self.confirm(at, id))
    }

    pub fn operator(
        &mut self,
        operator: &'static str,
        a: NodeId,
        b: NodeId,
        at: Extent,
    ) -> Result<NodeId> {
        match operator {
            "<" | "<=" | ">" | ">=" | "==" | "!=" => {
                self.unify(a, b, at)?;
                self.push_bool(Kind::Compare(operator, a, b), at)
            }
            _ if self.body.is_bool(a) => {
                Err(self.unreadable(at, &format!("`{operator}` on a `bool`")))
            }
            "+" => self.arithmetic(Arithmetic::Add, Overflow::Panic, [a, b], at),
            "-" => self.arithmetic(Arithmetic::Subtract, Overflow::Panic, [a, b], at),
            "*" => self.arithmetic(Arithmetic::Multiply, Overflow::Panic, [a, b], at),
            "/" => self.by_constant(ByConstant::Divide(Overflow::Panic), [a, b], at),
            "<<" => self.by_constant(ByConstant::ShiftLeft, [a, b], at),
            ">>" => self.by_constant(ByConstant::ShiftRight, [a, b], at),
            "&" => self.by_constant(ByConstant::Mask, [a, b], at),
            "%" => self.by_constant(ByConstant::Remainder(Overflow::Panic), [a, b], at),
            "|" => self.alike(Kind::Pair(Op::Or, a, b), &[a, b], at),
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
            _ if self.body.is_bool(operands[0]) => Err(self.unreadable(at, "a method of a `bool`")),
            ("neg", _, &[a]) => self.push(Kind::Negate(overflow, a), Typing::SameAs(a), at),
            ("add", _, &[a, b]) => self.arithmetic(Arithmetic::Add, overflow, [a, b], at),
            ("sub", _, &[a, b]) => self.arithmetic(Arithmetic::Subtract, overflow, [a, b], at),
            ("mul", _, &[a, b]) => self.arithmetic(Arithmetic::Multiply, overflow, [a, b], at),
            ("div", _, &[a, b]) => self.by_constant(ByConstant::Divide(overflow), [a, b], at),
            ("div_euclid", Overflow::Panic | Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::DivideEuclid(overflow), [a, b], at)
            }
            ("rem", Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::Remainder(overflow), [a, b], at)
            }
            ("rem_euclid", Overflow::Panic | Overflow::Wrap, &[a, b]) => {
                self.by_constant(ByConstant::RemainderEuclid(overflow), [a, b], at)
            }
            ("div_ceil", Overflow::Panic, &[a, b]) => {
                self.by_constant(ByConstant::DivideUp, [a, b], at)
            }
            ("min", Overflow::Panic, &[a, b]) => {
                self.alike(Kind::Pair(Op::Min, a, b), operands, at)
            }
            ("max", Overflow::Panic, &[a, b]) => {
                self.alike(Kind::Pair(Op::Max, a, b), operands, at)
            }
            ("clamp", Overflow::Panic, &[a, low, high]) => {
                self.alike(Kind::Clamp(a, [low, high]), operands, at)
            }
            ("abs", _, &[a]) => self.alike(Kind::Abs(overflow, a), operands, at),
            ("unsigned_abs", Overflow::Panic, &[a]) => {
                self.with_sign(Kind::Abs(overflow, a), a, "u", at)
            }
            ("cast_signed", Overflow::Panic, &[a]) => self.with_sign(Kind::Cast(a), a, "i", at),
            ("cast_unsigned", Overflow::Panic, &[a]) => self.with_sign(Kind::Cast(a), a, "u", at),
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
