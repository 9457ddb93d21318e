//! Reads a function or a closure, without looking into its body.

use std::fmt::Display;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, FnArg, Pat, ReturnType, Token, Type, Visibility};

use super::limits::check_depth;
use crate::error::{Error, Result};

pub struct Parameter {
    pub attributes: Vec<Attribute>,
    pub pattern: Pat,
    pub ty: Type,
}

pub struct Function {
    /// All before the body, as it is written.
    pub head: TokenStream,
    pub attributes: Vec<Attribute>,
    /// `None` for a closure.
    pub signature: Option<syn::Signature>,
    /// The parameters besides any `self`.
    pub parameters: Vec<Parameter>,
    pub output: Option<Type>,
    /// The body, with its braces if it has any. Under `#[exact]` it is a formula.
    pub body: TokenStream,
}

impl Parameter {
    fn of_closure(input: ParseStream) -> syn::Result<Self> {
        let attributes = input.call(Attribute::parse_outer)?;
        let pattern = input.call(Pat::parse_single)?;
        let ty = match input.parse::<Option<Token![:]>>()? {
            Some(_) => input.parse()?,
            None => syn::parse_quote_spanned!(syn::spanned::Spanned::span(&pattern)=> _),
        };
        Ok(Self { attributes, pattern, ty })
    }
}

/// The tokens with no invisible group around the whole or around the last of them.
fn unwrapped(item: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::from_iter(item);
    while let Some(TokenTree::Group(last)) = trees.last() {
        if last.delimiter() != Delimiter::None {
            break;
        }
        let inside = last.stream();
        trees.pop();
        trees.extend(inside);
    }
    trees
}

fn returned(output: ReturnType) -> Option<Type> {
    if let ReturnType::Type(_, ty) = output { Some(*ty) } else { None }
}

impl Function {
    pub fn read(item: TokenStream) -> Result<Self> {
        let misplaced =
            || Error::new(Span::call_site(), "this attribute belongs on a function with a body");
        let mut trees = unwrapped(item);
        let is_block = |tree: &TokenTree| match tree {
            TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
            _ => false,
        };
        let body = trees.pop().filter(is_block).ok_or_else(misplaced)?.into();
        let head: TokenStream = trees.into_iter().collect();
        check_depth(&head)?;
        let parse_head = |input: ParseStream| {
            let attributes = input.call(Attribute::parse_outer)?;
            input.parse::<Visibility>()?;
            input.parse::<Option<Token![default]>>()?;
            Ok((attributes, input.parse::<syn::Signature>()?))
        };
        let (attributes, signature) = parse_head.parse2(head.clone()).map_err(|_| misplaced())?;
        let parameter = |argument: &FnArg| match argument.clone() {
            FnArg::Typed(typed) => {
                Some(Parameter { attributes: typed.attrs, pattern: *typed.pat, ty: *typed.ty })
            }
            FnArg::Receiver(_) => None,
        };
        let parameters = signature.inputs.iter().filter_map(parameter).collect();
        let output = returned(signature.output.clone());
        Ok(Self { head, attributes, signature: Some(signature), parameters, output, body })
    }

    pub fn read_closure(closure: TokenStream) -> Result<Self> {
        let mut trees = Vec::from_iter(closure);
        while let [TokenTree::Group(whole)] = trees.as_slice() {
            trees = Vec::from_iter(whole.stream());
        }
        // The bars are no part of the depth of either the parameters or the body.
        let closure: TokenStream = trees.iter().cloned().collect();
        for part in trees.splitn(3, |tree| super::paths::is_punct(Some(tree), '|')) {
            check_depth(&part.iter().cloned().collect())?;
        }
        let parse = |input: ParseStream| {
            input.parse::<Option<Token![move]>>()?;
            input.parse::<Token![|]>()?;
            let mut parameters = Vec::new();
            while input.parse::<Option<Token![|]>>()?.is_none() {
                parameters.push(input.call(Parameter::of_closure)?);
                input.parse::<Option<Token![,]>>()?;
            }
            let output = returned(input.call(ReturnType::without_plus)?);
            let body = input.parse()?;
            Ok(Self {
                head: closure.clone(),
                attributes: Vec::new(),
                signature: None,
                parameters,
                output,
                body,
            })
        };
        Ok(parse.parse2(closure.clone())?)
    }

    /// Removes each attribute that is floorgen's macro of this name, and gives its arguments.
    pub fn take_attributes(&mut self, name: &str) -> Vec<TokenStream> {
        let is_wanted = |attribute: &Attribute| {
            let path = attribute
                .path()
                .segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect::<Vec<_>>();
            (path == [name] || path == ["floorgen", name]) && attribute.meta.require_list().is_ok()
        };
        let after_attributes = |input: ParseStream| {
            input.call(Attribute::parse_outer)?;
            input.parse::<TokenStream>()
        };
        let (taken, kept): (Vec<_>, Vec<_>) = self.attributes.iter().cloned().partition(is_wanted);
        let Some(rest) =
            after_attributes.parse2(self.head.clone()).ok().filter(|_| !taken.is_empty())
        else {
            return Vec::new();
        };
        self.head = quote::quote!(#(#kept)* #rest);
        self.attributes = kept;
        taken
            .iter()
            .filter_map(|attribute| Some(attribute.meta.require_list().ok()?.tokens.clone()))
            .collect()
    }

    pub fn is_closure(&self) -> bool {
        self.signature.is_none()
    }

    pub fn is_const(&self) -> bool {
        self.signature.as_ref().is_some_and(|signature| signature.constness.is_some())
    }

    pub fn receiver(&self) -> Option<&syn::Receiver> {
        self.signature.as_ref()?.receiver()
    }

    pub fn name_text(&self) -> String {
        self.signature
            .as_ref()
            .map(|signature| signature.ident.unraw().to_string())
            .unwrap_or_default()
    }

    /// An error on the function's name, or on the whole closure.
    pub fn error(&self, message: impl Display) -> Error {
        match &self.signature {
            Some(signature) => Error::on(&signature.ident, message),
            None => Error::on(&self.head, message),
        }
    }

    /// Whether a path starts with one of the function's own generic parameters.
    pub fn is_generic_name(&self, path: &[TokenTree]) -> bool {
        let generics = self.signature.iter().map(|signature| &signature.generics);
        let mut names = generics.flat_map(|all| {
            all.type_params()
                .map(|ty| &ty.ident)
                .chain(all.const_params().map(|value| &value.ident))
        });
        matches!(path.first(), Some(TokenTree::Ident(first)) if names.any(|name| name == first))
    }

    /// Whether the signature shows that the function belongs to a type.
    pub fn may_be_in_impl(&self) -> bool {
        self.receiver().is_some() || super::paths::has_word(self.head.clone(), "Self")
    }

    /// What is between the braces of a function's body.
    pub fn inside(&self) -> TokenStream {
        match self.body.clone().into_iter().next() {
            Some(TokenTree::Group(braces)) => braces.stream(),
            other => other.into_token_stream(),
        }
    }
}
