//! The errors for code that is not read.

use quote::{ToTokens, quote};
use syn::{Expr, Macro};

use crate::error::Error;

/// The message for a constant that is not stated. `ty` is what the statement needs after the name.
pub fn unstated(name: &str, ty: &str) -> String {
    format!(
        "a macro cannot read the constant `{name}`; state it among the arguments, as `const {name}{ty} = <its value>`"
    )
}

pub fn unreadable_macro(call: &Macro) -> Error {
    let name = call.path.segments.last().map(|last| &last.ident);
    Error::unreadable(call, &format!("the macro `{}!`", name.to_token_stream()))
}

/// The error for an expression that is not read, with its name.
pub fn unreadable(expr: &Expr) -> Error {
    let (at, what) = match expr {
        Expr::Macro(call) => return unreadable_macro(&call.mac),
        Expr::Lit(literal) => {
            return Error::unreadable(
                expr,
                &format!("`{}`, which is not an integer", quote!(#literal)),
            );
        }
        Expr::Match(inner) => (inner.match_token.to_token_stream(), "`match`"),
        Expr::Loop(inner) => (inner.loop_token.to_token_stream(), "`loop`"),
        Expr::While(inner) => (inner.while_token.to_token_stream(), "`while`"),
        Expr::ForLoop(inner) => (inner.for_token.to_token_stream(), "`for`"),
        Expr::Unsafe(inner) => (inner.unsafe_token.to_token_stream(), "`unsafe`"),
        Expr::Block(inner) => (inner.label.to_token_stream(), "a label"),
        Expr::Let(_) => (quote!(#expr), "`let` in a condition"),
        Expr::Closure(_) => (quote!(#expr), "a closure"),
        Expr::Index(_) => (quote!(#expr), "indexing"),
        Expr::Try(_) => (quote!(#expr), "`?`"),
        Expr::Field(_) => (quote!(#expr), "a field"),
        Expr::Struct(_) => (quote!(#expr), "a struct"),
        Expr::Reference(_) | Expr::RawAddr(_) => (quote!(#expr), "`&` before a value"),
        Expr::Unary(_) => (quote!(#expr), "`*` before a value"),
        _ => (quote!(#expr), "this syntax"),
    };
    Error::unreadable(&at, what)
}
