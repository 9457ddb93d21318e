//! `#[exhaustive]`: a test that runs any code on every input.

/// It is compiled here only to be checked. Each test holds its text.
#[cfg(test)]
#[allow(dead_code, clippy::uninlined_format_args, reason = "it must suit edition 2018")]
mod runner;

use floorgen_core::IntType;
use floorgen_core::frontend::{Gather, Layout, Returns, Signature};
use floorgen_tokens::error::Result;
use floorgen_tokens::rust::{Extent, Function, Type, TypeKind};
use floorgen_tokens::template;
use floorgen_tokens::template::{identifier, with_commas};
use proc_macro::TokenStream;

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
        types: signature.returns.types.iter().map(wide).into_vec(),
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

    let (code, test) = (&function.code, &name.ident);
    let inputs =
        with_commas(function.input_names().iter().zip(&signature.inputs).map(|(name, (_, ty))| {
            let ty = primitive(*ty);
            template!(#name: #ty)
        }));
    let (parameters, output) = (function.parameter_list(), function.output_type());
    let (attributes, body) = (
        code.tokens(Extent { start: 0, end: function.attributes_end }),
        code.tokens(function.body),
    );
    let exact_type =
        parsed(&exact.spelled("::core::option::Option", |ty| primitive(ty).to_string()))?;
    let (runner, aliases, claim) =
        (parsed(RUNNER)?, types.confirmation(&signature), claim(&signature)?);
    Ok(template! {
        #[cfg(test)]
        #[::core::prelude::v1::test]
        #attributes
        fn #test() {
            mod __runner { #runner }
            #[inline]
            fn __code(#parameters) -> #output #body
            #[inline]
            fn __formula(#inputs) -> #exact_type { #formula }
            #aliases
            let (__ranges, __tolerance) = #bounds;
            #claim
        }
    })
}

/// The statement that hands both functions to the runner.
fn claim(Signature { inputs, returns }: &Signature) -> Result<TokenStream> {
    let names = with_commas(inputs.iter().map(|(name, _)| name));
    let are_signed = with_commas(inputs.iter().map(|(_, ty)| ty.word(64).signed));
    let (mut arguments, mut casts) = (Vec::new(), Vec::new());
    for (place, (_, ty)) in inputs.iter().enumerate() {
        let (argument, ty) = (identifier(&format!("__input_{place}")), primitive(*ty));
        arguments.push(template!(#argument,));
        casts.push(template!(#argument as #ty,));
    }
    let (mut results, mut bits, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    for (place, ty) in returns.types.iter().enumerate() {
        let (result, ty) = (identifier(&format!("__result_{place}")), primitive(*ty));
        bits.push(template!(#result as ::core::primitive::u128,));
        outputs.push(
            template!([#ty::MIN as ::core::primitive::u128, #ty::MAX as ::core::primitive::u128],),
        );
        results.push(result);
    }
    let pattern = parsed(&returns.layout.join(&results))?;
    let [open, close] = match returns.layout {
        Layout::Single => ["", ""],
        Layout::Tuple => ["(", ")"],
        Layout::Array => ["[", "]"],
    };
    let optional = returns.optional;
    let got = if optional {
        template!(__code(#casts))
    } else {
        template!(::core::option::Option::Some(__code(#casts)))
    };
    Ok(template! {
        __runner::Claim {
            names: [#names],
            are_signed: [#are_signed],
            ranges: __ranges,
            outputs: [#outputs],
            brackets: [#open, #close],
            optional: #optional,
            tolerance: __tolerance,
        }
        .test(
            |[#arguments]| #got.map(|#pattern| [#bits]),
            |[#arguments]| __formula(#casts).map(|#pattern| [#bits]),
        );
    })
}
