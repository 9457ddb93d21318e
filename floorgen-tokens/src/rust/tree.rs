//! Rust as written.

use proc_macro::Ident;

use super::code::Extent;

/// An identifier. Its text is what rustc compares: `r#n` is `n`.
#[derive(Clone)]
pub struct Name {
    pub ident: Ident,
    pub text: String,
}

impl Name {
    pub fn new(ident: &Ident) -> Self {
        let text = ident.to_string();
        Self { ident: ident.clone(), text: text.strip_prefix("r#").unwrap_or(&text).to_owned() }
    }

    /// The macro expansion that it comes from. Only a span's debug form, `#7 bytes(..)`, shows it.
    pub fn hygiene(&self) -> String {
        format!("{:?}", self.ident.span()).chars().take_while(|c| *c != ' ').collect()
    }
}

pub struct Type {
    pub kind: TypeKind,
    pub extent: Extent,
}

pub enum TypeKind {
    /// A primitive integer, by its name.
    Integer(String),
    /// `_`
    Inferred,
    Tuple(Vec<Type>),
    /// With its length, if that is a literal.
    Array(Box<Type>, Option<usize>),
    Option(Box<Type>),
    /// `bool`, `Self`, an alias or a struct.
    Named(String),
    /// A reference, a pointer and the like.
    Other,
}

/// A name, and the type or the module before it.
pub struct Path {
    pub owner: Option<Type>,
    pub name: Name,
}

pub struct Expr {
    pub kind: ExprKind,
    pub extent: Extent,
}

pub enum ExprKind {
    Literal(String),
    Path(Path),
    /// In brackets, visible or not.
    Bracketed(Box<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    /// With the operator of a compound assignment.
    Assign(Option<&'static str>, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Type),
    Call(Path, Vec<Expr>),
    /// The receiver is the first operand.
    Method(Name, Vec<Expr>),
    /// A tuple or an array.
    List(Vec<Expr>),
    Block(Block),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Return(Box<Expr>),
    /// Something that is not read further, in words.
    Other(String),
}

pub struct Block {
    pub statements: Vec<Statement>,
    /// Where the statements start, after any inner attributes.
    pub start: usize,
}

pub enum Statement {
    /// A `let` of one name, or of a tuple of names. `_` has none.
    Let(Vec<Option<Name>>, Option<Type>, Expr),
    Const(Name, Type, Expr),
    /// With what could be read of its condition, or of the two values that it compares.
    Assertion(Extent, Vec<Expr>),
    /// An expression with a semicolon.
    Effect(Expr),
    Value(Expr),
}
