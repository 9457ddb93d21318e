//! `#[exhaustive]`: a test that runs any code on every input.

/// It is compiled here only to be checked. Each test holds its text.
#[cfg(test)]
#[allow(dead_code, clippy::uninlined_format_args, reason = "it must suit edition 2018")]
mod runner;

use floorgen_core::IntType;
use floorgen_core::frontend::{Layout, Oracle, Signature};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::error::Result;
use crate::expansion::{parsed, primitive};
use crate::input::{Function, Source, Types};
use crate::stated::{Stated, Surroundings};

const RUNNER: &str = include_str!("runner.rs");

pub fn expand(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (source, arguments) =
        Source::arguments(arguments, &["input", "output", "within", "crate"])?;
    let function = Function::read(item)?;
    let is_plain =
        |head: &&syn::Signature| head.receiver().is_none() && head.generics.params.is_empty();
    let Some(syn::Signature { ident: test, safety, .. }) =
        function.signature.as_ref().filter(is_plain)
    else {
        return Err(function.error("this becomes a test, so it has no `self` and no generics; put the attribute on a plain function that calls this one"));
    };
    let types = Types::new(&function, &source, &arguments, &[])?;
    let signature = types.signature()?;
    if types.has_fields() || !types.others.is_empty() {
        return Err(function.error("the test must make each parameter, so each is an integer or a `bool`; build other types from those in the body"));
    }
    let run = Stated::new(&source, &arguments, Surroundings::Plain)?.dispatch(|arguments| {
        let oracle = arguments.oracle(&signature).map_err(|error| source.report(&error))?;
        run(&oracle, &source, &types, &signature, safety)
    })?;
    let Function { attributes, output, body, .. } = &function;
    let parameters = types.parameter_list();
    let runner = parsed(RUNNER)?;
    let aliases = types.alias_checks(&signature);
    Ok(quote! {
        #[cfg(test)]
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn #test() {
            mod __runner { #runner }
            #[inline]
            #safety fn __code(#parameters) -> #output #body
            #aliases
            #run
        }
    })
}

/// The statements that hand the code and the formula to the runner.
fn run(
    Oracle { formulas, bounds }: &Oracle,
    source: &Source,
    types: &Types,
    signature: &Signature,
    safety: &syn::Safety,
) -> Result<TokenStream> {
    let report = |error: &_| source.report(error);
    let names = types.variables();
    let input_types: Vec<_> = signature.inputs.iter().map(|(_, ty)| primitive(*ty)).collect();
    let inputs: Vec<_> = (0..names.len()).map(|place| format_ident!("__input_{place}")).collect();
    let casts = inputs.iter().zip(&signature.inputs).map(|(input, (_, ty))| {
        let path = primitive(*ty);
        if *ty == IntType::Bool { quote!(#input != 0) } else { quote!(#input as #path) }
    });
    let casts = quote!(#(#casts),*);
    let mut definitions = TokenStream::new();
    let mut expected = Vec::new();
    for (place, (returns, formula)) in formulas.iter().enumerate() {
        let name = format_ident!("__formula_{place}");
        let output =
            parsed(&returns.spelled("::core::option::Option", |ty| primitive(ty).to_string()))?;
        let formula = source.expand(formula, &names, report)?;
        definitions
            .extend(quote!(#[inline] fn #name(#(#names: #input_types),*) -> #output { #formula }));
        let as_numbers = as_numbers(returns.layout, &returns.types)?;
        expected.push(quote!(#name(#casts).map(#as_numbers)));
    }
    let (expected, fallbacks) = (&expected[0], &expected[1..]);

    let mut got = quote!(__code(#casts));
    if matches!(safety, syn::Safety::Unsafe(_)) {
        got = quote!(#safety { #got });
    }
    if !signature.returns.optional {
        got = quote!(::core::option::Option::Some(#got));
    }
    let as_numbers = as_numbers(signature.returns.layout, &signature.returns.types)?;
    let bounds = source.expand(bounds, &[], report)?;
    let claim = claim(signature);
    Ok(quote! {
        #definitions
        let (__ranges, __tolerance) = #bounds;
        #claim.test(
                |[#(#inputs),*]| #got.map(#as_numbers),
                |[#(#inputs),*]| #expected #(.or_else(|| #fallbacks))*,
        );
    })
}

/// The runner's form of a value of this type.
fn number(value: &TokenStream, ty: IntType) -> TokenStream {
    if ty.word(64).is_signed() {
        quote!(__runner::Number::signed(#value as ::core::primitive::i128))
    } else {
        quote!(__runner::Number(0, #value as ::core::primitive::u128))
    }
}

/// A closure that makes a function's results into an array of the runner's numbers.
fn as_numbers(layout: Layout, types: &[IntType]) -> Result<TokenStream> {
    let names: Vec<_> = (0..types.len()).map(|place| format_ident!("__result_{place}")).collect();
    let pattern = parsed(&layout.join(&names))?;
    let numbers = names.iter().zip(types).map(|(name, ty)| number(&quote!(#name), *ty));
    Ok(quote!(|#pattern| [#(#numbers),*]))
}

/// What the runner is told of the function.
fn claim(Signature { inputs, returns }: &Signature) -> TokenStream {
    let names = inputs.iter().map(|(name, _)| name);
    let are_signed = inputs.iter().map(|(_, ty)| ty.word(64).is_signed());
    let outputs = returns.types.iter().map(|ty| {
        let path = primitive(*ty);
        let ends = if *ty == IntType::Bool {
            [quote!(false), quote!(true)]
        } else {
            [quote!(#path::MIN), quote!(#path::MAX)]
        };
        let ends = ends.map(|end| number(&end, *ty));
        quote!([#(#ends),*])
    });
    let [open, close] = match returns.layout {
        Layout::Single => ["", ""],
        Layout::Tuple => ["(", ")"],
        Layout::Array => ["[", "]"],
    };
    let optional = returns.optional;
    quote!(__runner::Claim {
        names: [#(#names),*],
        are_signed: [#(#are_signed),*],
        ranges: __ranges,
        outputs: [#(#outputs),*],
        brackets: [#open, #close],
        optional: #optional,
        tolerance: __tolerance,
    })
}
