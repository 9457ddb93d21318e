//! `#[exhaustive]`: a test that runs any code on every input.

/// It is compiled here only to be checked. Each test holds its text.
#[cfg(test)]
#[allow(dead_code, clippy::uninlined_format_args, reason = "it must suit edition 2018")]
mod runner;

use floorgen_core::IntType;
use floorgen_core::frontend::{Layout, Returns, Signature};
use floorgen_tokens::error::Result;
use floorgen_tokens::rust::{Extent, Function, Type, TypeKind};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::expansion::{parsed, primitive};
use crate::signature::Types;
use crate::tokens::Source;

const RUNNER: &str = include_str!("runner.rs");

fn is_bool(ty: &Type) -> bool {
    matches!(&ty.kind, TypeKind::Named(name) if name == "bool")
}

pub fn exhaustive(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let ((source, arguments), function) = (
        Source::arguments(arguments, &["input", "output", "within", "crate"])?,
        Function::read(item)?,
    );
    let (Some(name), None, false) = (&function.name, function.receiver, function.is_generic) else {
        return Err(function.error("this becomes a test, so it has no `self` and no generics; put the attribute on a plain function that calls this one"));
    };
    let types = Types::new(&function, &source, &arguments)?;
    let signature = Signature {
        inputs: types.inputs()?,
        returns: types.returns_with(|ty| is_bool(ty).then_some(IntType::U8))?,
    };
    let wide = |ty: &IntType| if *ty == IntType::U128 { IntType::U128 } else { IntType::I128 };
    let exact = Returns {
        types: signature.returns.types.iter().map(wide).collect(),
        optional: true,
        ..signature.returns
    };
    let report = |error: &_| source.report(error);
    let [formula, bounds] =
        arguments.oracle(&signature.inputs, exact.clone()).map_err(|error| report(&error))?;
    let (formula, bounds) = (
        source.expand(&formula, &function.input_names(), report)?,
        source.expand(&bounds, &[], report)?,
    );

    let (code, names, test) = (&function.code, function.input_names(), &name.ident);
    let input_types: Vec<_> = signature.inputs.iter().map(|(_, ty)| primitive(*ty)).collect();
    let (parameters, output) = (
        function.parameters.iter().map(|parameter| code.tokens(parameter.extent)),
        function.output.iter().map(|ty| code.tokens(ty.extent)),
    );
    let (attributes, body) = (
        code.tokens(Extent { start: 0, end: function.attributes_end }),
        code.tokens(function.body),
    );
    let exact_type =
        parsed(&exact.spelled("::core::option::Option", |ty| primitive(ty).to_string()))?;
    let (runner, aliases, claim) =
        (parsed(RUNNER)?, types.confirmation(&signature), claim(&signature)?);
    Ok(quote! {
        #[cfg(test)]
        #[::core::prelude::v1::test]
        #attributes
        fn #test() {
            mod __runner { #runner }
            #[inline]
            fn __code(#(#parameters),*) -> #(#output)* #body
            #[inline]
            fn __formula(#(#names: #input_types),*) -> #exact_type { #formula }
            #aliases
            let (__ranges, __tolerance) = #bounds;
            #claim
        }
    })
}

/// The statement that hands both functions to the runner.
fn claim(Signature { inputs, returns }: &Signature) -> Result<TokenStream> {
    let (names, types): (Vec<_>, Vec<_>) =
        inputs.iter().map(|(name, ty)| (name, primitive(*ty))).unzip();
    let are_signed = inputs.iter().map(|(_, ty)| ty.word(64).signed);
    let [arguments, results] =
        [("input", inputs.len()), ("result", returns.types.len())].map(|(role, count)| {
            (0..count).map(|place| format_ident!("__{role}_{place}")).collect::<Vec<_>>()
        });
    let pattern = parsed(&returns.layout.join(&results))?;
    let outputs: Vec<_> = returns.types.iter().map(|ty| primitive(*ty)).collect();
    let [open, close] = match returns.layout {
        Layout::Single => ["", ""],
        Layout::Tuple => ["(", ")"],
        Layout::Array => ["[", "]"],
    };
    let (optional, call) = (returns.optional, quote!((#(#arguments as #types),*)));
    let got = if optional {
        quote!(__code #call)
    } else {
        quote!(::core::option::Option::Some(__code #call))
    };
    let bits = quote!(.map(|#pattern| [#(#results as ::core::primitive::u128),*]));
    Ok(quote! {
        __runner::Claim {
            names: [#(#names),*],
            are_signed: [#(#are_signed),*],
            ranges: __ranges,
            outputs: [#([#outputs::MIN as ::core::primitive::u128, #outputs::MAX as ::core::primitive::u128]),*],
            brackets: [#open, #close],
            optional: #optional,
            tolerance: __tolerance,
        }
        .test(|[#(#arguments),*]| #got #bits, |[#(#arguments),*]| __formula #call #bits);
    })
}
