//! Reads `if`, `&&`, `||` and `return`.
//!
//! Both branches become nodes, which is known as if-conversion. Each node knows the condition under
//! which it runs, so that an overflow in a branch that is not taken is none.

use floorgen_core::IntType;
use syn::{BinOp, Expr, ExprBinary, ExprIf};

use super::nodes::{ExprValue, Kind, NodeId, Typing};
use super::reader::{Binding, Meaning, Reader};
use crate::error::{Error, Result};

/// The state at the end of a branch.
struct Branch<'a> {
    value: ExprValue,
    names: Vec<Binding<'a>>,
    /// The `bool` that says whether the end is reached.
    condition: Option<NodeId>,
}

impl<'a> Reader<'a> {
    pub fn push_bool(&mut self, kind: Kind, at: &'a Expr) -> Result<NodeId> {
        self.push(kind, Typing::Known(IntType::Bool), at)
    }

    fn truth(&mut self, expr: &'a Expr) -> Result<NodeId> {
        let id = self.expression(expr)?;
        if self.body.is_bool(id) {
            Ok(id)
        } else {
            Err(Error::unreadable(expr, "a condition that is no comparison"))
        }
    }

    pub fn either(&mut self, [a, b]: [NodeId; 2], at: &'a Expr) -> Result<NodeId> {
        let not_a = self.push_bool(Kind::Not(a), at)?;
        let not_b = self.push_bool(Kind::Not(b), at)?;
        let neither = self.push_bool(Kind::Both(not_a, not_b), at)?;
        self.push_bool(Kind::Not(neither), at)
    }

    /// `left && right` or `left || right`.
    pub fn logic(&mut self, binary: &'a ExprBinary, at: &'a Expr) -> Result<NodeId> {
        let is_and = matches!(binary.op, BinOp::And(_));
        let negated = |reader: &mut Self, id| {
            if is_and { Ok(id) } else { reader.push_bool(Kind::Not(id), at) }
        };
        let first = self.truth(&binary.left)?;
        let first = negated(self, first)?;
        let returns = self.returns.len();
        let right =
            self.branch(first, at, |reader| reader.truth(&binary.right).map(ExprValue::Scalar))?;
        let (ExprValue::Scalar(second), true) = (right.value, self.returns.len() == returns) else {
            return Err(Error::unreadable(at, "a `return` inside a condition"));
        };
        self.merge(first, right.names, self.names.clone(), at)?;
        let second = negated(self, second)?;
        let both = self.push_bool(Kind::Both(first, second), at)?;
        negated(self, both)
    }

    /// Reads code that runs only if `condition` holds, and leaves the variables as they were.
    fn branch(
        &mut self,
        condition: NodeId,
        at: &'a Expr,
        read: impl FnOnce(&mut Self) -> Result<ExprValue>,
    ) -> Result<Branch<'a>> {
        let outer = self.condition;
        let before = self.names.clone();
        self.condition = Some(
            outer
                .map_or(Ok(condition), |outer| self.push_bool(Kind::Both(outer, condition), at))?,
        );
        let value = read(self);
        let names = std::mem::replace(&mut self.names, before);
        let condition = std::mem::replace(&mut self.condition, outer);
        Ok(Branch { value: value?, names, condition })
    }

    pub fn choice(&mut self, choice: &'a ExprIf, at: &'a Expr) -> Result<ExprValue> {
        let condition = self.truth(&choice.cond)?;
        let returns = self.returns.len();
        let first = self.branch(condition, at, |reader| reader.block(&choice.then_branch))?;
        let negation = self.push_bool(Kind::Not(condition), at)?;
        let second = self.branch(negation, at, |reader| {
            choice
                .else_branch
                .as_ref()
                .map_or(Ok(ExprValue::UNIT), |(_, otherwise)| reader.value(otherwise))
        })?;
        if first.value == ExprValue::Never || second.value == ExprValue::Never {
            let survivor = if first.value == ExprValue::Never { second } else { first };
            self.names = survivor.names;
            self.condition = survivor.condition;
            return Ok(survivor.value);
        }
        if let (Some(a), Some(b), true) =
            (first.condition, second.condition, self.returns.len() > returns)
        {
            self.condition = Some(self.either([a, b], at)?);
        }
        self.merge(condition, first.names, second.names, at)?;
        self.select(condition, first.value, second.value, at)
    }

    /// What the function gives: the value of the `return` that runs, or else `last`.
    pub fn returned(&mut self, last: ExprValue, at: &'a Expr) -> Result<ExprValue> {
        self.condition = None;
        let mut result = last;
        while let Some((condition, value)) = self.returns.pop() {
            result = match condition {
                Some(condition) => self.select(condition, value, result, at)?,
                None => value,
            };
        }
        Ok(result)
    }

    /// Gives each variable the value that it has if the condition holds, or else the other.
    fn merge(
        &mut self,
        condition: NodeId,
        if_so: Vec<Binding<'a>>,
        if_not: Vec<Binding<'a>>,
        at: &'a Expr,
    ) -> Result<()> {
        for (slot, (a, b)) in if_so.into_iter().zip(if_not).enumerate() {
            if let (Meaning::Variable(a), Meaning::Variable(b)) = (a.meaning, b.meaning) {
                self.names[slot].meaning = Meaning::Variable(self.select(condition, a, b, at)?);
            }
        }
        Ok(())
    }

    fn select(
        &mut self,
        condition: NodeId,
        a: ExprValue,
        b: ExprValue,
        at: &'a Expr,
    ) -> Result<ExprValue> {
        match (a, b) {
            (ExprValue::Never, only) | (only, ExprValue::Never) => Ok(only),
            (a, b) if a == b => Ok(a),
            (ExprValue::Scalar(a), ExprValue::Scalar(b)) => {
                self.unify(a, b, at)?;
                self.push(Kind::Select(condition, a, b), Typing::SameAs(a), at)
                    .map(ExprValue::Scalar)
            }
            (ExprValue::List(a), ExprValue::List(b)) if a.len() == b.len() => a
                .into_iter()
                .zip(b)
                .map(|(a, b)| self.select(condition, a, b, at))
                .collect::<Result<_>>()
                .map(ExprValue::List),
            (ExprValue::Built(form, a), ExprValue::Built(other, b)) if form == other => {
                let fields = self.select(condition, *a, *b, at)?;
                Ok(ExprValue::Built(form, Box::new(fields)))
            }
            (ExprValue::Built(..), ExprValue::Built(..)) => Err(Error::unreadable(
                at,
                "branches with different constructors, or with fields in different orders",
            )),
            (ExprValue::Optional(a, if_so), ExprValue::Optional(b, if_not)) => {
                let is_some = self.push_bool(Kind::Select(condition, a, b), at)?;
                let inside = match (if_so, if_not) {
                    (Some(a), Some(b)) => Some(Box::new(self.select(condition, *a, *b, at)?)),
                    (a, b) => a.or(b),
                };
                Ok(ExprValue::Optional(is_some, inside))
            }
            _ => Err(Error::unreadable(at, "an `if` whose branches differ in kind")),
        }
    }
}
