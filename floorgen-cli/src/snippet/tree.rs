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
    /// As it is written, such as `p->x`.
    pub text: String,
    pub variable: String,
    /// The way from the variable to the place. That of `p->x` is the index 0, and then the field.
    pub path: Vec<Selector>,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum Selector {
    /// Its name after a dot, which is how a `struct` declares it.
    Field(String),
    /// Its tokens, with spaces between them.
    Index(String),
}

/// For a pointer or an array, the type is that of what it holds.
#[derive(Clone)]
pub struct Variable {
    pub name: Token,
    pub ty: Type,
    pub is_static: bool,
    pub is_reference: bool,
}

pub struct Function {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub returns: Type,
    pub body: Node,
}

impl Node {
    /// Whether it is a number, with or without a sign.
    pub fn is_number(&self) -> bool {
        match self {
            Self::Prefix(_, operand) => operand.is_number(),
            node => matches!(node, Self::Number(..)),
        }
    }
}

impl Place {
    pub fn of(name: &Token) -> Self {
        let (text, variable) = (name.text.clone(), name.text.clone());
        Self { text, variable, path: Vec::new(), span: name.span }
    }
}
