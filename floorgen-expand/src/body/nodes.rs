//! The operations of a body, and what is known of their types.

use floorgen_core::frontend::Layout;
use floorgen_core::frontend::machine::{Arithmetic, Id, Op, Overflow};
use floorgen_core::{BigInt, IntType};
use floorgen_tokens::rust::{Extent, Function, Name};

use crate::signature::Types;

/// The place of a node in its body.
pub type NodeId = usize;

pub enum Kind {
    Input,
    Literal(BigInt),
    /// `MIN`, `MAX` or `BITS` of a type.
    Property(IntType, String),
    Cast(NodeId),
    /// `from` or `into`.
    Convert(NodeId),
    Negate(Overflow, NodeId),
    Binary(Arithmetic, Overflow, NodeId, NodeId),
    /// An operation whose second operand must be a constant.
    ByConstant(ByConstant, NodeId, NodeId),
    /// `!` of an integer.
    Complement(NodeId),
    Abs(Overflow, NodeId),
    /// `min`, `max` or `|`.
    Pair(fn(Id, Id) -> Op, NodeId, NodeId),
    /// With bounds that must be constants.
    Clamp(NodeId, [NodeId; 2]),
    /// A `bool`, by its operator.
    Compare(&'static str, NodeId, NodeId),
    /// `!` of a `bool`.
    Not(NodeId),
    /// `&&` of two.
    Both(NodeId, NodeId),
    /// The second if the first is true, and else the third.
    Select(NodeId, NodeId, NodeId),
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
#[derive(Clone, Copy)]
pub enum Typing {
    Unknown,
    Known(IntType),
    SameAs(NodeId),
}

pub struct Node {
    pub kind: Kind,
    pub typing: Typing,
    pub origin: Extent,
    /// Whether it is part of an assertion, where it only says something about types.
    pub is_skipped: bool,
    /// The `bool` that says whether it runs, if it is in a branch.
    pub condition: Option<NodeId>,
}

pub struct Body<'a> {
    pub(super) function: &'a Function,
    pub(super) types: &'a Types<'a>,
    pub(super) layout: Layout,
    /// The results, which are the last nodes.
    pub(super) results: Vec<NodeId>,
    /// The operations, in the order in which they run. The inputs come first.
    pub(super) nodes: Vec<Node>,
    /// The expressions whose type rustc must confirm.
    pub(super) inferred: Vec<(Extent, NodeId)>,
    /// The assertions, each with the variables in scope at it.
    pub(super) assertions: Vec<(Extent, Vec<Name>)>,
    /// The methods that come from a trait, each with a node of the type that it is called on.
    pub(super) trait_methods: Vec<(String, NodeId)>,
    /// The invisible groups that another macro could regroup.
    pub(super) invisible: Vec<Extent>,
    /// Where the statements of the body start.
    pub(super) start: usize,
}

impl Body<'_> {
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
        match self.nodes[id].kind {
            Kind::Select(_, value, _) => self.is_bool(value),
            Kind::Compare(..) | Kind::Not(_) | Kind::Both(..) => true,
            _ => false,
        }
    }

    pub fn depends_on_pointer_width(&self) -> bool {
        self.nodes.iter().enumerate().any(|(id, node)| {
            self.type_of(id).is_pointer_sized()
                || matches!(node.kind, Kind::Property(ty, _) if ty.is_pointer_sized())
        })
    }
}
