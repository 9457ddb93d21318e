//! Pasted code as a tree. C and Rust share it: a statement is a node that has no value.

use std::rc::Rc;

use floorgen_core::BigInt;
use floorgen_core::frontend::{Span, Token};

use super::types::{Type, Typing};

#[derive(Clone)]
pub enum Node {
    Number(BigInt, Typing),
    Read(Place),
    /// `-`, `+`, `~` or `!`, with its operand.
    Prefix(Token, Box<Node>),
    Binary(Token, Box<[Node; 2]>),
    Cast(Type, Box<Node>),
    /// Of a function, or of a method whose receiver is the first argument.
    Call(Token, Vec<Node>),
    /// `if` or `?:`, with its condition and both arms.
    Choice(Span, Box<[Node; 3]>),
    /// Its value is that of its last node, and its declarations end with it.
    Block(Vec<Node>),
    Assign(Place, Box<Node>),
    Declare(Variable, Option<Box<Node>>),
    Return(Option<Box<Node>>),
    Define(Rc<Function>),
}

/// A variable, a field, an element or a dereference.
#[derive(Clone)]
pub struct Place {
    /// Such as `p->x`. Two places are the same if their texts are.
    pub text: String,
    /// The name whose declaration gives its type: that of a variable, or `.x` for a field.
    pub declared_as: String,
    pub span: Span,
}

/// For a pointer or an array, the type is that of what it holds.
#[derive(Clone)]
pub struct Variable {
    pub name: Token,
    pub ty: Type,
    pub is_static: bool,
}

pub struct Function {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub returns: Type,
    pub body: Node,
}

impl Place {
    pub fn of(name: &Token) -> Self {
        Self { text: name.text.clone(), declared_as: name.text.clone(), span: name.span }
    }
}
