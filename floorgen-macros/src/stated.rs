//! Has rustc confirm the stated constants, and pick the code for their real values.
//!
//! A `const` item is always evaluated, but cannot name generics. A `const` block can, but in a generic
//! function it waits until that is used. A macro cannot tell a generic parameter of the `impl` around it
//! from any other name. Where it may be one, it gets a block, and any constant of that name in the module
//! gets an item.

use floorgen_core::frontend::{Arguments, Cases, Confirmation, Statement};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::error::Result;
use crate::expansion::{parsed, primitive};
use crate::input::paths::looks_generic;
use crate::input::{Function, Source};
use crate::placement;

/// What is known of the generics around a macro.
#[derive(Clone, Copy)]
pub enum Surroundings<'a> {
    /// There are none.
    Plain,
    /// Those of this function, and perhaps those of an `impl`.
    Of(&'a Function),
    Unknown,
}

pub struct Stated<'a> {
    source: &'a Source,
    statements: &'a [Statement],
    cases: Cases,
    surroundings: Surroundings<'a>,
}

impl<'a> Stated<'a> {
    pub fn new(
        source: &'a Source,
        arguments: &'a Arguments,
        surroundings: Surroundings<'a>,
    ) -> Result<Self> {
        let cases = arguments.cases().map_err(|error| source.report(&error))?;
        Ok(Self { source, statements: arguments.statements(), cases, surroundings })
    }

    fn may_be_generic(&self, statement: &Statement) -> bool {
        let path = self.source.original(statement.place);
        let is_bare = matches!(path, [TokenTree::Ident(_)]);
        match self.surroundings {
            Surroundings::Plain => false,
            _ if looks_generic(path) => true,
            Surroundings::Of(function) => {
                function.is_generic_name(path)
                    || (is_bare && (statement.is_choice || function.may_be_in_impl()))
            }
            Surroundings::Unknown => is_bare,
        }
    }

    /// Whether there is one case, and an item can name its constants.
    pub fn is_settled(&self) -> bool {
        self.cases.arguments.len() == 1
            && !self.statements.iter().any(|statement| self.may_be_generic(statement))
    }

    fn rust(&self, code: &str) -> Result<TokenStream> {
        Ok(self.source.filled(parsed(code)?, &[]))
    }

    /// Statements for a constant context that panic if a statement is false.
    pub fn assertions(&self) -> Result<TokenStream> {
        let assertion = |Confirmation { assertion, of_type, .. }: &Confirmation| {
            self.rust(&format!("{of_type} {assertion}"))
        };
        let mut checks: TokenStream =
            self.cases.confirmations.iter().map(assertion).collect::<Result<_>>()?;
        if self.has_choices() {
            // Each value may be among its own, and yet the combination may be none of the cases.
            let selector = self.rust(&self.cases.selector)?;
            checks.extend(quote!(let _ = #selector;));
        }
        Ok(checks)
    }

    /// Statements of a function that compile only if the statements are true.
    pub fn confirmation(&self) -> Result<TokenStream> {
        let mut checks = TokenStream::new();
        for (statement, confirmation) in self.statements.iter().zip(&self.cases.confirmations) {
            let Confirmation { assertion, of_type, .. } = confirmation;
            let assertion = self.rust(&format!("{of_type} {assertion}"))?;
            if self.may_be_generic(statement) {
                checks.extend(quote!(const { #assertion };));
                checks.extend(self.early_check(statement, confirmation)?);
            } else {
                checks.extend(quote!(const _: () = { #assertion };));
            }
        }
        if self.cases.arguments.len() > 1 {
            let selector = self.rust(&self.cases.selector)?;
            checks.extend(quote!(let _ = const { #selector };));
        }
        Ok(checks)
    }

    /// Statements that check a constant without waiting for its function to be used, in case it is not generic.
    fn early_check(
        &self,
        statement: &Statement,
        Confirmation { assertion, of_type, stand_in }: &Confirmation,
    ) -> Result<Option<TokenStream>> {
        let path = self.source.original(statement.place);
        let (assertion, of_type) = (self.rust(assertion)?, self.rust(of_type)?);
        Ok(match (self.surroundings, path) {
            (Surroundings::Of(function), _) if function.is_generic_name(path) => None,
            (_, [TokenTree::Ident(name)]) if !looks_generic(path) => {
                let name = placement::as_own(name);
                // The module's constant, if there is one, hides the stand-in, which has a stated value.
                let type_and_value = self.rust(stand_in)?.into_iter().skip(2);
                let in_module = quote!(const _: () = { const #name #(#type_and_value)* { use self::*; #of_type #assertion } };);
                // A local constant and a const generic may both be an argument. A build evaluates what
                // depends on no parameter, even in a function that is never used.
                let local = statement.ty.map(primitive).map(|ty| quote!({
                    struct __Stated<const #name: #ty>;
                    impl<const #name: #ty> __Stated<{ #name }> { const CHECKED: () = { #assertion }; }
                    let _ = || __Stated::<{ #name }>::CHECKED;
                }));
                Some(quote!(#in_module #local))
            }
            // A float has a check of its type, but no integer type.
            _ if statement.ty.is_none() && !of_type.is_empty() => None,
            _ => placement::at_once_if_possible(&quote!({ #assertion }), &[path]),
        })
    }

    /// The confirmation where an item or a statement may stand.
    pub fn confirmation_anywhere(&self) -> Result<TokenStream> {
        if self.statements.is_empty() {
            return Ok(TokenStream::new());
        }
        let (assertions, statements) = (self.assertions()?, self.confirmation()?);
        Ok(placement::by_position(
            &quote!(const _: () = { #assertions };),
            &quote!({ #statements };),
        ))
    }

    /// What `expand` gives in each case. An error says which case it is in.
    pub fn in_each_case<T>(
        &self,
        mut expand: impl FnMut(&Arguments) -> Result<T>,
    ) -> Result<Vec<T>> {
        let in_case = |arguments: &Arguments| {
            expand(arguments).map_err(|error| match arguments.describe_case() {
                case if case.is_empty() => error,
                case => error.adding(format_args!("this is where {case}")),
            })
        };
        self.cases.arguments.iter().map(in_case).collect()
    }

    /// The confirmation, and then the statements that `expand` gives for the real case.
    pub fn dispatch(
        &self,
        expand: impl FnMut(&Arguments) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let confirmation = self.confirmation()?;
        let mut arms = self.in_each_case(expand)?;
        let last = arms.pop();
        if arms.is_empty() {
            return Ok(quote!(#confirmation #last));
        }
        let selector = self.rust(&self.cases.selector)?;
        let numbers = 0..arms.len();
        Ok(
            quote!(#confirmation match const { #selector } { #(#numbers => { #arms })* _ => { #last } }),
        )
    }

    pub fn has_choices(&self) -> bool {
        self.cases.arguments.len() > 1
    }
}
