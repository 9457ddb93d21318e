//! What a type is, as far as its spelling shows.

use floorgen_core::IntType;
use quote::ToTokens;
use syn::{Expr, GenericArgument, Lit, Path, PathArguments, Type};

pub enum TypeKind<'a> {
    /// A primitive integer, or `bool`.
    Integer(IntType),
    /// `_`
    Inferred,
    Tuple(Vec<&'a Type>),
    /// With its length, if that is a literal.
    Array(&'a Type, Option<usize>),
    Option(&'a Type),
    /// `Self`, an alias or a struct, with any generic arguments.
    Named(String),
    /// A reference, a pointer and the like.
    Other,
}

impl<'a> TypeKind<'a> {
    pub fn of(ty: &'a Type) -> Self {
        match ty {
            Type::Group(group) => Self::of(&group.elem),
            Type::Paren(brackets) => Self::of(&brackets.elem),
            Type::Infer(_) => Self::Inferred,
            Type::Tuple(tuple) => Self::Tuple(tuple.elems.iter().collect()),
            Type::Array(array) => Self::Array(&array.elem, length(&array.len)),
            Type::Path(named) => {
                let known = named.qself.is_none().then(|| Self::of_path(&named.path)).flatten();
                known.unwrap_or_else(|| {
                    Self::Named(named.to_token_stream().to_string().replace(" :: ", "::"))
                })
            }
            _ => Self::Other,
        }
    }

    /// `u32` and `core::primitive::u32` are primitives.
    fn of_path(path: &'a Path) -> Option<Self> {
        let last = path.segments.last()?;
        if let PathArguments::AngleBracketed(generics) = &last.arguments {
            let GenericArgument::Type(inner) = generics.args.first()? else { return None };
            return (last.ident == "Option").then_some(Self::Option(inner));
        }
        let mut modules = path.segments.iter().rev().skip(1);
        let is_standard = modules
            .all(|module| ["core", "std", "primitive"].iter().any(|name| module.ident == name));
        // C's names are parsed too, and here those are aliases.
        last.ident
            .to_string()
            .parse()
            .ok()
            .filter(|ty: &IntType| is_standard && last.ident == ty.to_string())
            .map(Self::Integer)
    }

    /// The primitive that the type names by itself, with no alias.
    pub fn integer(&self) -> Option<IntType> {
        if let Self::Integer(ty) = self { Some(*ty) } else { None }
    }
}

fn length(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Group(group) => length(&group.expr),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => number.base10_parse().ok(),
        _ => None,
    }
}
