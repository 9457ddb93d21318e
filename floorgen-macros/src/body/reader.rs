//! The state of reading a body: the nodes so far, the names in scope, and what is known of types.

use floorgen_core::limits::MAX_OPERATIONS;
use proc_macro2::Ident;
use syn::{Expr, ItemConst, Type};

use super::nodes::{Body, ExprValue, Kind, Node, NodeId, Typing};
use crate::error::{Error, Result};
use crate::input::TypeKind;

#[derive(Clone)]
pub enum Meaning<'a> {
    Variable(ExprValue),
    Constant(ExprValue),
    /// A local constant that has not been read yet, and how many names are in scope at it.
    Unread(&'a ItemConst, usize),
    BeingRead,
    /// `self`, or a parameter that is no input.
    Other,
}

#[derive(Clone)]
pub struct Binding<'a> {
    pub name: Ident,
    pub meaning: Meaning<'a>,
}

pub(super) struct Reader<'a> {
    pub body: Body<'a>,
    /// The names in scope, the innermost last.
    pub names: Vec<Binding<'a>>,
    /// Inside a constant, the variables before this place in `names` are out of reach.
    pub first_visible: usize,
    pub in_assertion: bool,
    /// The `bool` that says whether the code being read runs.
    pub condition: Option<NodeId>,
    /// Each `return` so far, with the condition under which it runs.
    pub returns: Vec<(Option<NodeId>, ExprValue)>,
}

impl<'a> Reader<'a> {
    pub fn push(&mut self, kind: Kind, typing: Typing, origin: &'a Expr) -> Result<NodeId> {
        // The input and the result are nodes too.
        if self.body.nodes.iter().filter(|node| !node.is_skipped).count() >= MAX_OPERATIONS + 2 {
            let limit = format!("{MAX_OPERATIONS} operations and literals");
            return Err(Error::on(
                origin,
                format!("the code is past the limit of {limit}; shorten it"),
            ));
        }
        self.body.nodes.push(Node {
            kind,
            typing,
            origin,
            is_skipped: self.in_assertion,
            condition: self.condition,
        });
        Ok(NodeId(self.body.nodes.len() - 1))
    }

    /// Has rustc confirm the type of the expression that gives a node.
    pub fn confirm(&mut self, at: &'a Expr, id: NodeId) -> NodeId {
        self.body.inferred.extend((!self.in_assertion).then_some((at, id)));
        id
    }

    pub fn constrain(&mut self, id: NodeId, typing: Typing, at: &Expr) -> Result<()> {
        let id = self.body.representative(id);
        match (self.body.nodes[id].typing, typing) {
            (Typing::Unknown, _) => self.body.nodes[id].typing = typing,
            (Typing::Known(a), Typing::Known(b)) if a != b => {
                return Err(Error::on(at, format!("the types {a} and {b} do not match")));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn unify(&mut self, a: NodeId, b: NodeId, at: &Expr) -> Result<()> {
        let [a, b] = [a, b].map(|id| self.body.representative(id));
        if a != b {
            self.constrain(b, self.body.nodes[a].typing, at)?;
            self.body.nodes[a].typing = Typing::SameAs(b);
        }
        Ok(())
    }

    pub fn typing(&self, ty: &Type) -> Result<Typing> {
        match TypeKind::of(ty) {
            TypeKind::Inferred => Ok(Typing::Unknown),
            _ => self.body.types.in_body(ty).map(Typing::Known),
        }
    }

    /// Gives a value the type that is written for it.
    pub fn ascribe(&mut self, value: &ExprValue, ty: &Type, at: &Expr) -> Result<()> {
        match (value, TypeKind::of(ty)) {
            (ExprValue::Scalar(id), _) => self.constrain(*id, self.typing(ty)?, at),
            (ExprValue::List(parts), TypeKind::Tuple(types)) => {
                parts.iter().zip(types).try_for_each(|(part, ty)| self.ascribe(part, ty, at))
            }
            (ExprValue::List(parts), TypeKind::Array(ty, _)) => {
                parts.iter().try_for_each(|part| self.ascribe(part, ty, at))
            }
            (ExprValue::Never | ExprValue::Built(..) | ExprValue::Optional(..), _)
            | (_, TypeKind::Inferred) => Ok(()),
            _ => Err(Error::unreadable(ty, "a type other than a primitive integer")),
        }
    }
}
