//! `#[exact]`: a function whose body is a formula.

use floorgen_core::ErrorKind;
use floorgen_core::frontend::Processor;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::error::{Error, Result};
use crate::input::{Function, Source, Types};
use crate::stated::{Stated, Surroundings};

/// The options of the macros that write code.
pub const OPTIONS: [&str; 10] = [
    "input",
    "output",
    "word",
    "shift",
    "addend",
    "within",
    "long_multiply",
    "table",
    "table_bytes",
    "crate",
];

/// Without a processor, the code chooses by `cfg`.
pub fn expand(
    arguments: TokenStream,
    item: &TokenStream,
    processor: Option<Processor>,
) -> TokenStream {
    let function = match Function::read(item.clone()) {
        Ok(function) => function,
        Err(error) => return error.beside(item),
    };
    // The function stays, and keeps its type, so that neither it nor its callers raise more errors.
    let body = body(arguments, &function, processor).unwrap_or_else(|error| {
        let error = blaming_other_attributes(error, &function).into_tokens();
        quote!(#error loop {})
    });
    // An exported symbol cannot be inline.
    let rules_out_inline = ["inline", "no_mangle", "export_name", "unsafe"];
    let has =
        |name: &&str| function.attributes.iter().any(|attribute| attribute.path().is_ident(name));
    let inline = (!rules_out_inline.iter().any(has)).then(|| quote!(#[inline]));
    let head = &function.head;
    quote!(#inline #head { #body })
}

/// Items and reserved names in the body are the marks of a macro that has run before this one.
fn blaming_other_attributes(error: Error, function: &Function) -> Error {
    let is_mark = |tree| match tree {
        TokenTree::Ident(word) => {
            word == "struct" || word == "impl" || word.to_string().starts_with("__")
        }
        _ => false,
    };
    if function.inside().into_iter().any(is_mark) {
        function.error("the body is no formula; if another attribute rewrites it, put `#[exact]` first, above that attribute")
    } else {
        error
    }
}

fn body(
    arguments: TokenStream,
    function: &Function,
    processor: Option<Processor>,
) -> Result<TokenStream> {
    let (mut source, arguments) = Source::arguments(arguments, &OPTIONS)?;
    let formula = source.read(function.inside());
    let types = Types::new(function, &source, &arguments, &formula)?;
    let signature = types.signature()?;
    if formula.is_empty() {
        let message =
            format!("the body is a formula, such as `floor({} / 7)`", signature.inputs[0].0);
        return Err(Error::on(&function.body, message));
    }
    let report = |error: &floorgen_core::Error| match (error.kind(), error.span(), &function.output)
    {
        (ErrorKind::Output, None, Some(returned)) => Error::on(returned, error.message()),
        _ => source.report(error),
    };
    let variables = types.variables();
    let code =
        Stated::new(&source, &arguments, Surroundings::Of(function))?.dispatch(|arguments| {
            let expansion = arguments.exact(&function.name_text(), &signature, &formula, processor);
            source.expand(&expansion.map_err(|error| report(&error))?, &variables, report)
        })?;
    let confirmation = types.confirmation(&signature);
    Ok(quote!(#confirmation #code))
}
