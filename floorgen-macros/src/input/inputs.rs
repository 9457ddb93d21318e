//! The inputs of a formula: parameters, the parts of their patterns, and fields.

use floorgen_core::IntType;
use floorgen_core::frontend::TypedInput;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::visit::Visit;
use syn::{Pat, PatIdent, Type};

use super::formula::Source;
use super::paths::formula_name;
use super::types::TypeKind;
use crate::expansion::primitive;

pub struct Input {
    /// As the formula writes it: `n` or `self.ticks`.
    pub name: String,
    pub ty: IntType,
    /// The variable that holds it.
    pub variable: Ident,
    pub origin: Origin,
}

pub enum Origin {
    /// A name in a parameter's pattern, with its type if the signature spells that out.
    Binding(Box<PatIdent>, Option<Box<Type>>),
    /// A place that is read once, before all else.
    Field(TokenStream),
}

impl Input {
    pub fn field(number: usize, declared: &TypedInput, source: &Source) -> Self {
        let place = source.original(declared.place).iter().cloned().collect();
        Self {
            name: declared.name.clone(),
            ty: declared.ty,
            variable: format_ident!("__floorgen_field_{number}"),
            origin: Origin::Field(place),
        }
    }

    pub fn binding(binding: &PatIdent, written: Option<&Type>, ty: IntType) -> Self {
        let origin = Origin::Binding(binding.clone().into(), written.cloned().map(Box::new));
        Self {
            name: formula_name(&binding.ident.to_string()),
            ty,
            variable: binding.ident.clone(),
            origin,
        }
    }

    /// The type as the signature writes it.
    pub fn written(&self) -> Option<&Type> {
        if let Origin::Binding(_, written) = &self.origin { written.as_deref() } else { None }
    }

    /// The statement that reads a field, or that confirms a type which the signature does not show.
    pub fn read(&self) -> TokenStream {
        let (variable, ty) = (&self.variable, primitive(self.ty));
        match &self.origin {
            Origin::Field(place) => quote!(let #variable: #ty = #place;),
            Origin::Binding(_, None) => quote!(let _: #ty = #variable;),
            Origin::Binding(..) => TokenStream::new(),
        }
    }

    /// The input as a parameter of its own.
    pub fn parameter(&self) -> TokenStream {
        let ty = self.written().map_or_else(|| primitive(self.ty), |written| quote!(#written));
        match (&self.origin, &self.variable) {
            (Origin::Binding(binding, _), _) => quote!(#binding: #ty),
            (Origin::Field(_), variable) => quote!(#variable: #ty),
        }
    }
}

/// Each name in a pattern, with its type where the pattern follows the type's tuples and arrays.
pub fn bindings<'a>(pattern: &'a Pat, ty: &'a Type) -> Vec<(&'a PatIdent, Option<&'a Type>)> {
    struct Names<'a>(Vec<(&'a PatIdent, Option<&'a Type>)>);
    impl<'a> Visit<'a> for Names<'a> {
        fn visit_pat_ident(&mut self, binding: &'a PatIdent) {
            self.0.push((binding, None));
            syn::visit::visit_pat_ident(self, binding);
        }
    }
    let has_rest = |parts: &syn::punctuated::Punctuated<Pat, _>| {
        parts.iter().any(|part| matches!(part, Pat::Rest(_)))
    };
    match (pattern, TypeKind::of(ty)) {
        (Pat::Ident(binding), _) if binding.by_ref.is_none() && binding.subpat.is_none() => {
            vec![(binding, Some(ty))]
        }
        (Pat::Paren(brackets), _) => bindings(&brackets.pat, ty),
        (Pat::Tuple(tuple), TypeKind::Tuple(types)) if !has_rest(&tuple.elems) => {
            tuple.elems.iter().zip(types).flat_map(|(part, ty)| bindings(part, ty)).collect()
        }
        (Pat::Slice(slice), TypeKind::Array(ty, _)) => {
            slice.elems.iter().flat_map(|part| bindings(part, ty)).collect()
        }
        _ => {
            let mut names = Names(Vec::new());
            names.visit_pat(pattern);
            names.0
        }
    }
}

/// Whether an attribute is a lint level or a comment, which changes no code.
pub fn is_inert(attribute: &syn::Attribute) -> bool {
    let first = attribute.path().segments.first();
    first.is_some_and(|first| {
        ["allow", "expect", "warn", "deny", "forbid", "doc", "rustfmt"]
            .iter()
            .any(|name| first.ident == name)
    })
}
