//! Reads comparisons, `if`, and expressions with several values.
//!
//! Both branches become nodes. Each knows the condition under which it runs, so that an overflow in
//! a branch that is not taken is none.

use floorgen_core::IntType;
use floorgen_core::frontend::Gather;
use floorgen_tokens::error::Result;
use floorgen_tokens::rust::{Expr, ExprKind, Extent};

use super::nodes::{Kind, NodeId, Typing};
use super::read::{Meaning, Reader};

impl<'a> Reader<'_, 'a> {
    /// No value, one, or the parts of a tuple or an array.
    pub fn values(&mut self, expr: &'a Expr) -> Result<Vec<NodeId>> {
        match &expr.kind {
            ExprKind::Bracketed(inner)
                if matches!(
                    inner.kind,
                    ExprKind::List(_) | ExprKind::If(..) | ExprKind::Block(_)
                ) =>
            {
                self.values(inner)
            }
            ExprKind::List(parts) => parts.iter().map(|part| self.expression(part)).try_into_vec(),
            ExprKind::Block(block) => self.block(block, false),
            ExprKind::Assign(..) => self.assignment(expr).map(|()| Vec::new()),
            ExprKind::If(condition, then, otherwise) => {
                let condition = self.truth(condition)?;
                self.choice(condition, [Some(then), otherwise.as_deref()], expr.extent)
            }
            _ => Ok(vec![self.expression(expr)?]),
        }
    }

    /// A `bool` can only be tested or cast, and casts like a `u8`.
    pub fn push_bool(&mut self, kind: Kind, at: Extent) -> Result<NodeId> {
        self.push(kind, Typing::Known(IntType::U8), at)
    }

    fn truth(&mut self, expr: &'a Expr) -> Result<NodeId> {
        let id = self.expression(expr)?;
        if self.body.is_bool(id) {
            Ok(id)
        } else {
            Err(self.unreadable(expr.extent, "a condition that is no comparison"))
        }
    }

    /// `left && right` or `left || right`.
    pub fn logic(
        &mut self,
        operator: &str,
        [left, right]: [&'a Expr; 2],
        at: Extent,
    ) -> Result<NodeId> {
        let negated = |reader: &mut Self, id| {
            if operator == "&&" { Ok(id) } else { reader.push_bool(Kind::Not(id), at) }
        };
        let first = self.truth(left)?;
        let (first, names) = (negated(self, first)?, self.names.clone());
        let second = self.only_if(first, at, |reader| reader.truth(right))?;
        self.merge(first, self.names.clone(), names, at)?;
        let second = negated(self, second)?;
        let both = self.push_bool(Kind::Both(first, second), at)?;
        negated(self, both)
    }

    fn only_if<T>(
        &mut self,
        condition: NodeId,
        at: Extent,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.condition;
        self.condition = Some(
            outer
                .map_or(Ok(condition), |outer| self.push_bool(Kind::Both(outer, condition), at))?,
        );
        let found = read(self);
        self.condition = outer;
        found
    }

    fn choice(
        &mut self,
        condition: NodeId,
        [then, otherwise]: [Option<&'a Expr>; 2],
        at: Extent,
    ) -> Result<Vec<NodeId>> {
        let branch = |reader: &mut Self, condition, expr: Option<&'a Expr>| {
            reader.only_if(condition, at, |reader| {
                expr.map_or(Ok(Vec::new()), |expr| reader.values(expr))
            })
        };
        let before = self.names.clone();
        let first = branch(self, condition, then)?;
        let (after_first, negation) =
            (std::mem::replace(&mut self.names, before), self.push_bool(Kind::Not(condition), at)?);
        let second = branch(self, negation, otherwise)?;
        self.merge(condition, after_first, self.names.clone(), at)?;
        if first.len() != second.len() {
            return Err(self.unreadable(at, "an `if` whose branches differ in kind"));
        }
        first
            .into_iter()
            .zip(second)
            .map(|(a, b)| self.select(condition, [a, b], at))
            .try_into_vec()
    }

    /// Gives each variable the value that it has if the condition holds, or else the other.
    fn merge(
        &mut self,
        condition: NodeId,
        if_so: Names<'a>,
        if_not: Names<'a>,
        at: Extent,
    ) -> Result<()> {
        for (slot, meanings) in if_so.into_iter().zip(if_not).enumerate() {
            if let ((_, Meaning::Variable(a)), (_, Meaning::Variable(b))) = meanings {
                self.names[slot].1 =
                    Meaning::Variable(if a == b { a } else { self.select(condition, [a, b], at)? });
            }
        }
        Ok(())
    }

    fn select(&mut self, condition: NodeId, [a, b]: [NodeId; 2], at: Extent) -> Result<NodeId> {
        self.unify(a, b, at)?;
        self.push(Kind::Select(condition, a, b), Typing::SameAs(a), at)
    }
}

type Names<'a> = Vec<(&'a floorgen_tokens::rust::Name, Meaning<'a>)>;
