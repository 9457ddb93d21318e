//! Reads the function under an attribute, without looking into its body.

use floorgen_core::IntType;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{
    Attribute, Error, FnArg, GenericArgument, Pat, PathArguments, Result, ReturnType, Signature,
    Type, Visibility,
};

pub struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Group,
}

impl Function {
    pub fn read(item: TokenStream) -> Result<Self> {
        let misplaced =
            || Error::new(Span::call_site(), "this attribute belongs on a function with a body");
        let mut trees: Vec<TokenTree> = item.into_iter().collect();
        let body = loop {
            match trees.pop() {
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                    break group;
                }
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    trees.extend(group.stream());
                }
                _ => return Err(misplaced()),
            }
        };
        let head = |input: ParseStream| {
            Ok((input.call(Attribute::parse_outer)?, input.parse()?, input.parse()?))
        };
        let (attributes, visibility, signature) =
            head.parse2(trees.into_iter().collect()).map_err(|_| misplaced())?;
        Ok(Self { attributes, visibility, signature, body })
    }

    /// The name and the type of the one parameter besides any `self`.
    pub fn input(&self) -> Result<(&Ident, IntType)> {
        let mut typed = self.signature.inputs.iter().filter_map(|parameter| match parameter {
            FnArg::Typed(typed) => Some(typed),
            FnArg::Receiver(_) => None,
        });
        match (typed.next(), typed.next()) {
            (Some(only), None) => parameter(&only.pat, &only.ty),
            (_, second) => {
                let message = "the function takes exactly one integer; make the others constants";
                Err(second.map_or(Error::new(self.signature.ident.span(), message), |second| {
                    Error::new_spanned(second, message)
                }))
            }
        }
    }

    pub fn return_type(&self) -> Result<&Type> {
        match &self.signature.output {
            ReturnType::Type(_, ty) => Ok(ty),
            ReturnType::Default => Err(Error::new(
                self.signature.ident.span(),
                "the function needs a return type, such as `-> u32`",
            )),
        }
    }
}

pub fn parameter<'a>(pattern: &'a Pat, ty: &Type) -> Result<(&'a Ident, IntType)> {
    Ok((binding(pattern)?, int_type(ty)?))
}

/// The name in `n` or `mut n`.
pub fn binding(pattern: &Pat) -> Result<&Ident> {
    match pattern {
        Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => Ok(&name.ident),
        _ => Err(Error::new_spanned(pattern, "expected a plain name, such as `n`")),
    }
}

fn type_path(ty: &Type) -> Option<&syn::Path> {
    match ty {
        Type::Group(group) => type_path(&group.elem),
        Type::Paren(inner) => type_path(&inner.elem),
        Type::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// The primitive that some path segments name: `u32`, or `core::primitive::u32`.
pub fn primitive<'a>(
    mut segments: impl DoubleEndedIterator<Item = &'a syn::PathSegment>,
) -> Option<IntType> {
    let ty = segments.next_back()?.ident.to_string().parse().ok()?;
    segments
        .all(|module| ["core", "std", "primitive"].iter().any(|name| module.ident == name))
        .then_some(ty)
}

pub fn int_type(ty: &Type) -> Result<IntType> {
    type_path(ty).and_then(|path| primitive(path.segments.iter())).ok_or_else(|| {
        Error::new_spanned(
            ty,
            "expected a primitive integer type, such as `u32`; a macro cannot see through an alias",
        )
    })
}

/// The `T` of `Option<T>`.
pub fn inside_option(ty: &Type) -> Option<&Type> {
    let last = type_path(ty)?.segments.last().filter(|last| last.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    if let GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}
