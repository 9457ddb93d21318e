//! Reads calls of the methods of integers.

use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow};
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Expr, ExprCall, ExprMethodCall};

use super::nodes::{ByConstant, Call, ExprValue, Kind, NodeId, Typing};
use super::reader::Reader;
use super::syntax::unbracketed;
use crate::error::{Error, Result};

fn arithmetic_named(name: &str) -> Option<Arithmetic> {
    match name {
        "add" => Some(Arithmetic::Add),
        "sub" => Some(Arithmetic::Subtract),
        "mul" => Some(Arithmetic::Multiply),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    /// `a.wrapping_mul(b)`
    pub fn method_call(&mut self, call: &'a ExprMethodCall, at: &'a Expr) -> Result<ExprValue> {
        let receiver = self.expression(&call.receiver)?;
        let is_typed = self.body.known_type(receiver).is_some();
        if call.method.unraw() == "from" || call.turbofish.is_some() {
            return Err(Error::unreadable(at, &format!("the method `{}`", call.method)));
        }
        let mut operands = vec![receiver];
        for argument in &call.args {
            operands.push(self.expression(argument)?);
        }
        let result = self.method(&call.method.unraw().to_string(), &operands, at)?;
        Ok(self.record(Call {
            at,
            name: call.method.clone(),
            arity: operands.len(),
            owner: receiver,
            is_typed,
            result,
        }))
    }

    /// `T::from(a)`, or a method in the form `T::wrapping_mul(a, b)`.
    pub fn path_call(&mut self, call: &'a ExprCall, at: &'a Expr) -> Result<ExprValue> {
        let path = if let Expr::Path(path) = unbracketed(&call.func) { Some(path) } else { None };
        let name: Option<&Ident> = path.and_then(|path| Some(&path.path.segments.last()?.ident));
        let ty = path.and_then(|path| self.owner(path)).filter(|_| !call.args.is_empty());
        let (Some(name), Some(ty)) = (name, ty) else {
            let what = name.map_or("a call".to_owned(), |name| format!("a call of `{name}`"));
            return Err(Error::unreadable(
                at,
                &format!("{what}; other functions are left out, so write its body here"),
            ));
        };
        let operands = call
            .args
            .iter()
            .map(|argument| self.expression(argument))
            .collect::<Result<Vec<_>>>()?;
        let text = name.unraw().to_string();
        if text != "from" {
            self.constrain(operands[0], Typing::Known(ty), at)?;
        }
        let result = self.method(&text, &operands, at)?;
        let owner = match result {
            ExprValue::Scalar(converted) if text == "from" => converted,
            _ => operands[0],
        };
        self.constrain(owner, Typing::Known(ty), at)?;
        Ok(self.record(Call {
            at,
            name: name.clone(),
            arity: operands.len(),
            owner,
            is_typed: true,
            result,
        }))
    }

    /// Has rustc confirm that the method is the one of `core`.
    fn record(&mut self, call: Call<'a>) -> ExprValue {
        let result = call.result.clone();
        self.body.calls.extend((!self.in_assertion).then_some(call));
        result
    }

    /// An operation whose type is its operand's, with the sign that `letter` stands for.
    fn with_sign(
        &mut self,
        kind: Kind,
        operand: NodeId,
        letter: char,
        at: &'a Expr,
    ) -> Result<NodeId> {
        let other = self
            .body
            .known_type(operand)
            .and_then(|ty| format!("{letter}{}", &ty.to_string()[1..]).parse().ok());
        let other = other.ok_or_else(|| {
            Error::unreadable(at, "this method of a value whose type is not written")
        })?;
        self.push(kind, Typing::Known(other), at)
    }

    fn method(&mut self, name: &str, operands: &[NodeId], at: &'a Expr) -> Result<ExprValue> {
        match (name.strip_prefix("overflowing_").and_then(arithmetic_named), operands) {
            (Some(operator), &[a, b]) => {
                let wrapped = self.arithmetic(operator, Overflow::Wrap, [a, b], at)?;
                let overflows = self.push_bool(Kind::Overflows(operator, [a, b], wrapped), at)?;
                Ok(ExprValue::List(vec![ExprValue::Scalar(wrapped), ExprValue::Scalar(overflows)]))
            }
            _ => self.scalar_method(name, operands, at).map(ExprValue::Scalar),
        }
    }

    fn scalar_method(&mut self, name: &str, operands: &[NodeId], at: &'a Expr) -> Result<NodeId> {
        use Overflow::{Panic, Wrap};
        let (overflow, operation) = match name.split_once('_') {
            Some(("wrapping", operation)) => (Wrap, operation),
            Some(("saturating", operation)) => (Overflow::Saturate, operation),
            _ => (Panic, name),
        };
        match (operation, overflow, operands) {
            ("into" | "from", Panic, &[a]) => self.push(Kind::Convert(a), Typing::Unknown, at),
            _ if self.body.is_bool(operands[0]) => {
                Err(Error::unreadable(at, "a method of a `bool`"))
            }
            ("neg", _, &[a]) => self.alike(Kind::Negate(overflow, a), operands, at),
            ("add", _, &[a, b]) => self.arithmetic(Arithmetic::Add, overflow, [a, b], at),
            ("sub", _, &[a, b]) => self.arithmetic(Arithmetic::Subtract, overflow, [a, b], at),
            ("mul", _, &[a, b]) => self.arithmetic(Arithmetic::Multiply, overflow, [a, b], at),
            ("div", _, &[a, b]) => self.by_constant(ByConstant::Divide(overflow), [a, b], at),
            ("div_euclid", Panic | Wrap, &[a, b]) => {
                self.by_constant(ByConstant::DivideEuclid(overflow), [a, b], at)
            }
            ("rem", Wrap, &[a, b]) => self.by_constant(ByConstant::Remainder(overflow), [a, b], at),
            ("rem_euclid", Panic | Wrap, &[a, b]) => {
                self.by_constant(ByConstant::RemainderEuclid(overflow), [a, b], at)
            }
            ("div_ceil", Panic, &[a, b]) => self.by_constant(ByConstant::DivideUp, [a, b], at),
            ("min", Panic, &[a, b]) => self.alike(Kind::Pair(Op::Min, a, b), operands, at),
            ("max", Panic, &[a, b]) => self.alike(Kind::Pair(Op::Max, a, b), operands, at),
            ("clamp", Panic, &[a, low, high]) => {
                self.alike(Kind::Clamp(a, [low, high]), operands, at)
            }
            ("abs", _, &[a]) => self.alike(Kind::Abs(overflow, a), operands, at),
            ("abs_diff", Panic, &[a, b]) => {
                self.unify(a, b, at)?;
                self.with_sign(Kind::Distance(a, b), a, 'u', at)
            }
            ("unsigned_abs", Panic, &[a]) => self.with_sign(Kind::Abs(overflow, a), a, 'u', at),
            ("cast_signed", Panic, &[a]) => self.with_sign(Kind::Cast(a), a, 'i', at),
            ("cast_unsigned", Panic, &[a]) => self.with_sign(Kind::Cast(a), a, 'u', at),
            ("shl", Wrap, &[a, b]) => self.by_constant(ByConstant::WrappingShiftLeft, [a, b], at),
            ("shr", Wrap, &[a, b]) => self.by_constant(ByConstant::WrappingShiftRight, [a, b], at),
            ("pow", Panic, &[a, b]) => self.by_constant(ByConstant::Power, [a, b], at),
            _ => Err(Error::unreadable(at, &format!("the method `{name}`"))),
        }
    }
}
