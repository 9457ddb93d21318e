//! Turns the core's Rust source into tokens.

use floorgen_core::IntType;
use floorgen_core::frontend::{Expansion, Gather, Placeholder};
use floorgen_tokens::error::{Error, Result};
use floorgen_tokens::template;
use floorgen_tokens::template::{Filling, identifier, stream};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::tokens::Source;

pub fn primitive(ty: IntType) -> TokenStream {
    let name = identifier(&ty.to_string());
    template!(::core::primitive::#name)
}

/// A statement at `place` that compiles only if the type as written is the one that was read.
pub fn same_type(written: &TokenStream, read: IntType, place: Span) -> TokenStream {
    let read = primitive(read);
    template!(place => let _: ::core::option::Option<#read> = ::core::option::Option::<#written>::None;)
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
        let failures = expansion
            .failures
            .iter()
            .map(|(bits, error)| report(error).only_at_width(*bits))
            .into_vec();
        let module = expansion
            .module
            .as_deref()
            .map(parsed)
            .transpose()?
            .map(|items| template!(mod __proved { #items }));
        let code = self.filled(parsed(&expansion.code)?, inputs);
        Ok(template!(#warnings #failures #module #code))
    }

    /// The items that raise these warnings.
    pub fn warnings(&self, warnings: &[floorgen_core::Error]) -> TokenStream {
        warnings.iter().map(|warning| self.report(warning).into_warning()).into_vec().tokens()
    }

    /// The tokens with the user's own in the place of each placeholder.
    fn filled(&self, tokens: TokenStream, inputs: &[Ident]) -> TokenStream {
        let mut done: Vec<TokenTree> = Vec::new();
        for tree in tokens {
            match (
                &tree,
                if let TokenTree::Ident(word) = &tree {
                    Placeholder::of(&word.to_string())
                } else {
                    None
                },
            ) {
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
        stream(done)
    }
}
