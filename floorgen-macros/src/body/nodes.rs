//! The operations of a body, and what is known of their types.

use std::ops::{Index, IndexMut};

use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow, StepId};
use floorgen_core::frontend::{Layout, Returns, Statement};
use floorgen_core::{BigInt, IntType};
use proc_macro2::Ident;
use syn::{Expr, ExprPath, Stmt};

use super::syntax::Syntax;
use crate::input::Types;

/// The place of a node in its body.
#[derive(Clone, Copy, PartialEq)]
pub struct NodeId(pub usize);

impl<T> Index<NodeId> for Vec<T> {
    type Output = T;

    fn index(&self, id: NodeId) -> &T {
        &self[id.0]
    }
}

impl<T> IndexMut<NodeId> for Vec<T> {
    fn index_mut(&mut self, id: NodeId) -> &mut T {
        &mut self[id.0]
    }
}

pub enum Kind {
    Input,
    Literal(BigInt),
    Property(IntType, Property),
    /// A constant that a statement names.
    Stated(String),
    Cast(NodeId),
    /// `from` or `into`.
    Convert(NodeId),
    Negate(Overflow, NodeId),
    Binary(Arithmetic, Overflow, NodeId, NodeId),
    /// An operation whose second operand must be a constant, or have few values.
    ByConstant(ByConstant, NodeId, NodeId),
    /// `!` of an integer.
    Complement(NodeId),
    Abs(Overflow, NodeId),
    /// `min`, `max` or `|`.
    Pair(fn(StepId, StepId) -> Op, NodeId, NodeId),
    /// With bounds that must be constants.
    Clamp(NodeId, [NodeId; 2]),
    Compare(Comparison, NodeId, NodeId),
    /// Whether the exact result of an operation differs from this wrapped one.
    Overflows(Arithmetic, [NodeId; 2], NodeId),
    /// `abs_diff`.
    Distance(NodeId, NodeId),
    /// `!` of a `bool`.
    Not(NodeId),
    /// `&&` of two.
    Both(NodeId, NodeId),
    /// The second if the first is true, and else the third.
    Select(NodeId, NodeId, NodeId),
}

/// A constant of a primitive type.
#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Min,
    Max,
    Bits,
}

impl Property {
    pub const NAMES: [(Self, &str); 3] =
        [(Self::Min, "MIN"), (Self::Max, "MAX"), (Self::Bits, "BITS")];
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ByConstant {
    ShiftLeft,
    ShiftRight,
    WrappingShiftLeft,
    WrappingShiftRight,
    Divide(Overflow),
    DivideEuclid(Overflow),
    DivideUp,
    Remainder(Overflow),
    RemainderEuclid(Overflow),
    Mask,
    Power,
}

/// What is known of a node's type.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    Unknown,
    Known(IntType),
    SameAs(NodeId),
}

/// What an expression gives.
#[derive(Clone, PartialEq)]
pub enum ExprValue {
    /// An integer or a `bool`.
    Scalar(NodeId),
    /// A tuple or an array. The empty one is `()`.
    List(Vec<ExprValue>),
    /// A struct or a variant: the spelling of its constructor and of its fields' names, and the list of those.
    Built(String, Box<ExprValue>),
    /// The `bool` that says whether an `Option` is `Some`, and what it then holds.
    Optional(NodeId, Option<Box<ExprValue>>),
    /// Nothing, because the function has returned.
    Never,
}

impl ExprValue {
    pub const UNIT: Self = Self::List(Vec::new());
}

/// A call of a method, in either form.
pub struct Call<'a> {
    pub at: &'a Expr,
    pub name: Ident,
    /// The number of operands, with the receiver.
    pub arity: usize,
    /// A node of the type that the method belongs to.
    pub owner: NodeId,
    /// Whether that type was known where the call stands.
    pub is_typed: bool,
    pub result: ExprValue,
}

/// What an expression was read to be, with the path for rustc to confirm.
pub enum Constructor<'a> {
    Struct,
    Tuple(&'a ExprPath),
    Some(&'a ExprPath),
    None(&'a ExprPath),
}

/// A call of `assert!` or its like.
pub struct Assertion<'a> {
    pub statement: &'a Stmt,
    /// The variables that it can see.
    pub variables: Vec<Ident>,
}

pub struct Node<'a> {
    pub kind: Kind,
    pub typing: Typing,
    pub origin: &'a Expr,
    /// Whether it is part of an assertion, where it only says something about types.
    pub is_skipped: bool,
    /// The `bool` that says whether it runs, if it is in a branch.
    pub condition: Option<NodeId>,
}

pub struct Body<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) types: &'a Types<'a>,
    pub(super) layout: Layout,
    /// The results, which are the last nodes.
    pub(super) results: Vec<NodeId>,
    /// The operations, in the order in which they run. The inputs come first.
    pub(super) nodes: Vec<Node<'a>>,
    /// The expressions whose type rustc must confirm.
    pub(super) inferred: Vec<(&'a Expr, NodeId)>,
    pub(super) assertions: Vec<Assertion<'a>>,
    pub(super) calls: Vec<Call<'a>>,
    pub(super) statements: &'a [Statement],
    /// The uses of fields, each with its input.
    pub(super) fields: Vec<(&'a Expr, NodeId)>,
    pub(super) constructors: Vec<(&'a Expr, Constructor<'a>)>,
    /// Whether the first result says that an `Option` is `Some`.
    pub(super) is_optional: bool,
}

impl Body<'_> {
    /// The places of all nodes, in order.
    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    /// The node that holds what is known of this node's type.
    pub(super) fn representative(&self, mut id: NodeId) -> NodeId {
        while let Typing::SameAs(other) = self.nodes[id].typing {
            id = other;
        }
        id
    }

    pub(super) fn known_type(&self, id: NodeId) -> Option<IntType> {
        match self.nodes[self.representative(id)].typing {
            Typing::Known(ty) => Some(ty),
            _ => None,
        }
    }

    /// As in Rust, an integer that nothing constrains is an `i32`.
    pub(super) fn type_of(&self, id: NodeId) -> IntType {
        self.known_type(id).unwrap_or(IntType::I32)
    }

    pub(super) fn is_bool(&self, id: NodeId) -> bool {
        self.known_type(id) == Some(IntType::Bool)
    }

    /// The integers inside the constructors of the result, if it has any constructors.
    pub fn constructed(&self) -> Option<Returns> {
        let inside = &self.results[usize::from(self.is_optional)..];
        (!self.constructors.is_empty()).then(|| Returns {
            layout: match self.layout {
                Layout::Single if inside.len() > 1 => Layout::Tuple,
                written => written,
            },
            types: inside.iter().map(|id| self.type_of(*id)).collect(),
            optional: self.is_optional,
        })
    }

    pub fn has_assertions(&self) -> bool {
        !self.assertions.is_empty()
    }

    pub fn depends_on_pointer_width(&self) -> bool {
        self.ids().any(|id| {
            self.type_of(id).is_pointer_sized()
                || matches!(self.nodes[id].kind, Kind::Property(ty, _) if ty.is_pointer_sized())
        })
    }
}
