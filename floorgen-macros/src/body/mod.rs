//! Reads a hand-written body as a program, by Rust's rules.
//!
//! `read` and `expression` turn syntax into nodes whose types may still be unknown, as those of
//! `205` and `let x = 1 << 11` are. Once inference has settled them, `program` makes the core's
//! program.

mod expression;
mod program;
mod read;

use floorgen_core::__private::{Arithmetic, Overflow};
use floorgen_core::limits::{MAX_NESTING, MAX_TOKENS};
use floorgen_core::{BigInt, IntType};
use proc_macro2::{TokenStream, TokenTree};
use syn::{Error, Expr, Result};

pub const UNREADABLE_CONSTANT: &str = "a macro cannot read a constant that is declared \
    elsewhere; write its value, declare it inside the body, or use `assert_floor_linear!(x, y, \
    range, multiplier = M, shift = K)`";

const SUPPORTED: &str = "floorgen judges `+`, `-`, `*`, casts, `T::from`, the `wrapping_` and \
    `saturating_` methods, `let` and local `const`, and `<<`, `>>`, `/`, `div_euclid` and a mask \
    by a constant";

/// The place of a node in its body.
type NodeId = usize;

enum Kind {
    Input,
    Literal(BigInt),
    /// `MIN`, `MAX` or `BITS` of a type.
    Property(IntType, String),
    Cast(NodeId),
    Negate(Overflow, NodeId),
    Binary(Arithmetic, Overflow, NodeId, NodeId),
    /// An operation whose second operand must be a constant.
    ByConstant(ByConstant, NodeId, NodeId),
}

#[derive(Clone, Copy, PartialEq)]
enum ByConstant {
    ShiftLeft,
    ShiftRight,
    WrappingShiftLeft,
    WrappingShiftRight,
    Divide(Overflow),
    DivideEuclid(Overflow),
    Mask,
    Power,
    Less,
}

/// What is known of a node's type.
#[derive(Clone, Copy)]
enum Typing {
    Unknown,
    Known(IntType),
    SameAs(NodeId),
}

struct Node<'a> {
    kind: Kind,
    typing: Typing,
    origin: &'a Expr,
}

/// The operations of a body, in the order in which they run. The last is the result.
pub struct Body<'a> {
    nodes: Vec<Node<'a>>,
}

impl Body<'_> {
    /// The node that holds what is known of this node's type.
    fn representative(&self, mut id: NodeId) -> NodeId {
        while let Typing::SameAs(other) = self.nodes[id].typing {
            id = other;
        }
        id
    }

    /// As in Rust, an integer that nothing constrains is an `i32`.
    fn type_of(&self, id: NodeId) -> IntType {
        if let Typing::Known(ty) = self.nodes[self.representative(id)].typing {
            ty
        } else {
            IntType::I32
        }
    }

    pub fn depends_on_pointer_width(&self) -> bool {
        self.nodes.iter().enumerate().any(|(id, node)| {
            self.type_of(id).is_pointer_sized()
                || matches!(node.kind, Kind::Property(ty, _) if ty.is_pointer_sized())
        })
    }
}

/// Parses code, once it is known to be small enough for a recursive parser.
pub fn parse<T: syn::parse::Parse>(code: TokenStream) -> Result<T> {
    let (mut pending, mut count) = (vec![(code.clone(), 0)], 0);
    while let Some((stream, depth)) = pending.pop() {
        for tree in stream {
            count += 1;
            if count > MAX_TOKENS || depth > MAX_NESTING {
                let limits = format!("{MAX_TOKENS} tokens or {MAX_NESTING} levels of nesting");
                return Err(Error::new(
                    tree.span(),
                    format!("the code is past the limit of {limits}; shorten it"),
                ));
            }
            if let TokenTree::Group(group) = tree {
                pending.push((group.stream(), depth + 1));
            }
        }
    }
    syn::parse2(code)
}

fn undecidable(at: impl quote::ToTokens, reason: &str) -> Error {
    Error::new_spanned(at, format!("cannot decide this code: {reason}"))
}
