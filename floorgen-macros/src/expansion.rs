//! Turns the core's Rust source into tokens.

use floorgen_core::IntType;
use floorgen_core::frontend::{Expansion, Placeholder};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use crate::error::{Error, Result};
use crate::input::Source;

pub fn integer_types() -> impl Iterator<Item = IntType> {
    let names = "u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize";
    names.split(' ').filter_map(|name| name.parse().ok())
}

pub fn primitive(ty: IntType) -> TokenStream {
    let name = format_ident!("{ty}");
    quote!(::core::primitive::#name)
}

/// A statement at `place` that compiles only if the type as written is the one that was read.
pub fn same_type(written: &syn::Type, read: IntType, place: Span) -> TokenStream {
    let read = primitive(read);
    quote_spanned!(place=> let _: ::core::option::Option<#read> = ::core::option::Option::<#written>::None;)
}

pub fn parsed(source: &str) -> Result<TokenStream> {
    source.parse().map_err(|error| Error::new(Span::call_site(), error))
}

impl Source {
    /// The statements of an expansion, in a function with these parameters. `report` places errors.
    pub fn expand(
        &self,
        expansion: &Expansion,
        inputs: &[Ident],
        report: impl Fn(&floorgen_core::Error) -> Error,
    ) -> Result<TokenStream> {
        let warnings = self.warnings(&expansion.warnings);
        let real_names = self.real_names(&expansion.real_names);
        let failures = expansion
            .failures
            .iter()
            .map(|(bits, error)| report(error).only_at_width(*bits))
            .collect::<Vec<_>>();
        let module = expansion
            .module
            .as_deref()
            .map(parsed)
            .transpose()?
            .map(|items| quote!(mod __proved { #items }));
        let code = self.filled(parsed(&expansion.code)?, inputs);
        Ok(quote!(#warnings #real_names #(#failures)* #module #code))
    }

    /// The items that raise these warnings.
    pub fn warnings(&self, warnings: &[floorgen_core::Error]) -> TokenStream {
        warnings.iter().map(|warning| self.report(warning).into_warning()).collect()
    }

    /// The tokens with the user's own in the place of each placeholder.
    pub fn filled(&self, tokens: TokenStream, inputs: &[Ident]) -> TokenStream {
        let mut done: Vec<TokenTree> = Vec::new();
        for tree in tokens {
            let placeholder = if let TokenTree::Ident(word) = &tree {
                Placeholder::of(&word.to_string())
            } else {
                None
            };
            match (&tree, placeholder) {
                (TokenTree::Group(group), _) => done.push(
                    Group::new(group.delimiter(), self.filled(group.stream(), inputs)).into(),
                ),
                (_, Some(Placeholder::Input(id))) => done.push(inputs[id].clone().into()),
                (_, Some(Placeholder::Token(place))) => match self.original(place) {
                    // Braces of the macro's own raise no `unused_braces`.
                    [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => {
                        done.push(Group::new(Delimiter::Brace, block.stream()).into());
                    }
                    path => done.extend_from_slice(path),
                },
                (_, None) => done.push(tree),
            }
        }
        done.into_iter().collect()
    }
}
