//! The syntax tree of a body, and edited copies of it.

use std::collections::HashMap;
use std::{ptr, vec};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, BinOp, Expr, Macro, Stmt, Token};

use crate::error::{Error, Result};
use crate::input::limits::{check_depth, check_length};
use crate::input::{Function, is_inert};

pub struct Syntax {
    /// The inner attributes of a function's body.
    pub attributes: Vec<Attribute>,
    pub code: Expr,
    /// What could be read of the arguments of each assertion, in the order of a visit.
    operands: Vec<Vec<Expr>>,
}

impl Syntax {
    pub fn parse(function: &Function) -> Result<Self> {
        check_length(&function.body)?;
        check_depth(&function.body)?;
        let code = syn::parse2(with_plain_statements(function.body.clone()));
        let mut code = code.map_err(|error| Error::from(error).undecided())?;
        let mut finder = ActiveAttributes(None);
        finder.visit_expr(&code);
        if let Some(attribute) = finder.0 {
            return Err(Error::unreadable(attribute, "an attribute that may change the code"));
        }
        let attributes = if let Expr::Block(block) = &mut code {
            std::mem::take(&mut block.attrs)
        } else {
            Vec::new()
        };
        let operands = assertions(&code).into_iter().filter_map(assertion).map(operands).collect();
        Ok(Self { attributes, code, operands })
    }

    /// The condition of an assertion, or the two values that it compares.
    pub(super) fn operands_of(&self, statement: &Stmt) -> &[Expr] {
        let place = assertions(&self.code).into_iter().position(|other| ptr::eq(other, statement));
        place.map_or(&[], |place| &self.operands[place])
    }

    /// A copy with these edits. Brackets take the place of each invisible group, which a later macro
    /// could lose, so that rustc compiles the very tree that was judged.
    pub fn edited(&self, edits: &Edits) -> Expr {
        let mut addresses = Addresses(Vec::new());
        addresses.visit_expr(&self.code);
        let mut copy = self.code.clone();
        Editor { edits, addresses: addresses.0.into_iter() }.visit_expr_mut(&mut copy);
        copy
    }
}

/// The expression inside any brackets, visible or not.
pub fn unbracketed(mut expr: &Expr) -> &Expr {
    while let Expr::Paren(syn::ExprParen { expr: inner, .. })
    | Expr::Group(syn::ExprGroup { expr: inner, .. }) = expr
    {
        expr = inner;
    }
    expr
}

/// The operator of a compound assignment: `+` for `+=`.
pub fn assigning(operator: BinOp) -> Option<BinOp> {
    Some(match operator {
        BinOp::AddAssign(_) => BinOp::Add(<Token![+]>::default()),
        BinOp::SubAssign(_) => BinOp::Sub(<Token![-]>::default()),
        BinOp::MulAssign(_) => BinOp::Mul(<Token![*]>::default()),
        BinOp::DivAssign(_) => BinOp::Div(<Token![/]>::default()),
        BinOp::RemAssign(_) => BinOp::Rem(<Token![%]>::default()),
        BinOp::BitXorAssign(_) => BinOp::BitXor(<Token![^]>::default()),
        BinOp::BitAndAssign(_) => BinOp::BitAnd(<Token![&]>::default()),
        BinOp::BitOrAssign(_) => BinOp::BitOr(<Token![|]>::default()),
        BinOp::ShlAssign(_) => BinOp::Shl(<Token![<<]>::default()),
        BinOp::ShrAssign(_) => BinOp::Shr(<Token![>>]>::default()),
        _ => return None,
    })
}

/// The tokens with no invisible group around a statement, which `syn` would take for an expression.
fn with_plain_statements(tokens: TokenStream) -> TokenStream {
    let plain = |tree| {
        let TokenTree::Group(group) = tree else { return TokenStream::from(tree) };
        let inside = with_plain_statements(group.stream());
        if group.delimiter() == Delimiter::None {
            let is_statement = |code| {
                syn::parse2::<Stmt>(code).is_ok_and(|found| !matches!(found, Stmt::Expr(_, None)))
            };
            if syn::parse2::<Expr>(inside.clone()).map_or(true, |expr| matches!(expr, Expr::Let(_)))
            {
                if is_statement(inside.clone()) {
                    return inside;
                } else if inside
                    .clone()
                    .into_iter()
                    .next()
                    .is_some_and(|first| first.to_string() == "let")
                {
                    return quote!(#inside;);
                }
            }
        }
        let mut rebuilt = Group::new(group.delimiter(), inside);
        rebuilt.set_span(group.span());
        TokenTree::from(rebuilt).into()
    };
    tokens.into_iter().map(plain).collect()
}

/// The number of values that a call of `assert!` or its like tests. Other macros have none.
fn asserted_values(call: &Macro) -> Option<usize> {
    match call.path.segments.last()?.ident.to_string().trim_start_matches("debug_") {
        "assert" => Some(1),
        "assert_eq" | "assert_ne" => Some(2),
        _ => None,
    }
}

/// The assertion that a statement is, if it is one.
pub fn assertion(statement: &Stmt) -> Option<&Macro> {
    let call = match statement {
        Stmt::Macro(statement) => &statement.mac,
        Stmt::Expr(expr, _) => match unbracketed(expr) {
            Expr::Macro(expr) => &expr.mac,
            _ => return None,
        },
        _ => return None,
    };
    asserted_values(call).map(|_| call)
}

fn assertions(code: &Expr) -> Vec<&Stmt> {
    struct Finder<'a>(Vec<&'a Stmt>);
    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_stmt(&mut self, statement: &'a Stmt) {
            self.0.extend(assertion(statement).map(|_| statement));
            visit::visit_stmt(self, statement);
        }
    }
    let mut finder = Finder(Vec::new());
    finder.visit_expr(code);
    finder.0
}

fn operands(call: &Macro) -> Vec<Expr> {
    let mut found = Vec::new();
    let parse = |input: ParseStream| {
        for _ in 0..asserted_values(call).unwrap_or(0) {
            found.push(input.parse()?);
            input.parse::<Option<syn::Token![,]>>()?;
        }
        Ok(())
    };
    if check_depth(&call.tokens).is_ok() {
        // The message that may follow is of no interest, and rustc reports any other fault.
        let _ = parse.parse2(call.tokens.clone());
    }
    found
}

/// Finds an attribute that might change or remove code, as `cfg` does. An assertion may have any.
struct ActiveAttributes<'a>(Option<&'a Attribute>);

impl<'a> Visit<'a> for ActiveAttributes<'a> {
    fn visit_attribute(&mut self, attribute: &'a Attribute) {
        self.0 = self.0.or((!is_inert(attribute)).then_some(attribute));
    }

    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if assertion(statement).is_none() {
            visit::visit_stmt(self, statement);
        }
    }
}

/// A part of the tree, by where it is in memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Address {
    Expr(*const Expr),
    Statement(*const Stmt),
}

impl From<&Expr> for Address {
    fn from(expr: &Expr) -> Self {
        Self::Expr(ptr::from_ref(expr))
    }
}

impl From<&Stmt> for Address {
    fn from(statement: &Stmt) -> Self {
        Self::Statement(ptr::from_ref(statement))
    }
}

/// The addresses of the parts in the order of a visit, which is the same in a copy.
struct Addresses(Vec<Address>);

impl Visit<'_> for Addresses {
    fn visit_expr(&mut self, expr: &Expr) {
        self.0.push(expr.into());
        visit::visit_expr(self, expr);
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        self.0.push(statement.into());
        visit::visit_stmt(self, statement);
    }
}

type Rewrite<'a> = Box<dyn Fn(TokenStream) -> TokenStream + 'a>;

/// Rewrites of expressions and statements. Of two for one part, the later is the outer.
#[derive(Default)]
pub struct Edits<'a>(HashMap<Address, Vec<Rewrite<'a>>>);

impl<'a> Edits<'a> {
    /// An expression must be rewritten to one that binds as tightly as a call.
    pub fn add(
        &mut self,
        part: impl Into<Address>,
        rewrite: impl Fn(TokenStream) -> TokenStream + 'a,
    ) {
        self.0.entry(part.into()).or_default().push(Box::new(rewrite));
    }

    fn apply(&self, address: Option<Address>, part: &impl quote::ToTokens) -> Option<TokenStream> {
        Some(self.0.get(&address?)?.iter().fold(quote!(#part), |tokens, rewrite| rewrite(tokens)))
    }
}

struct Editor<'a> {
    edits: &'a Edits<'a>,
    addresses: vec::IntoIter<Address>,
}

impl VisitMut for Editor<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let address = self.addresses.next();
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::Group(syn::ExprGroup { expr: inner, .. }) = expr {
            let is_tight = matches!(**inner, Expr::Block(_) | Expr::Path(_) | Expr::Macro(_));
            *expr = if is_tight { (**inner).clone() } else { Expr::Verbatim(quote!((#inner))) };
        }
        if let Some(tokens) = self.edits.apply(address, expr) {
            *expr = Expr::Verbatim(tokens);
        }
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        let address = self.addresses.next();
        visit_mut::visit_stmt_mut(self, statement);
        if let Some(tokens) = self.edits.apply(address, statement) {
            *statement = Stmt::Expr(Expr::Verbatim(tokens), None);
        } else if let Stmt::Expr(Expr::Verbatim(tokens), semicolon) = statement {
            // A statement from an invisible group may have brought a semicolon of its own.
            *semicolon = semicolon.filter(|_| !tokens.is_empty());
        }
    }
}
