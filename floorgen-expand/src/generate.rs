//! `floor_linear!` and `#[exact]`: the macros that write code.

use floorgen_core::ErrorKind;
use floorgen_core::frontend::Processor;
use floorgen_tokens::error::{Error, Result};
use floorgen_tokens::paths::looks_generic;
use floorgen_tokens::rust::Function;
use floorgen_tokens::template;
use proc_macro::TokenStream;

use crate::signature::Types;
use crate::tokens::Source;

const OPTIONS: [&str; 8] =
    ["input", "output", "word", "shift", "addend", "within", "long_multiply", "crate"];

pub fn floor_linear(input: TokenStream, processor: Option<Processor>) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(input, &OPTIONS)?;
    let report = |error: &_| source.report(error);
    let expansion =
        arguments.floor_linear(processor, |place| looks_generic(source.original(place)));
    let code = source.expand(&expansion.map_err(|error| report(&error))?, &[], report)?;
    Ok(template!({ #code }))
}

pub fn exact(
    arguments: TokenStream,
    item: &TokenStream,
    processor: Option<Processor>,
) -> TokenStream {
    let function = match Function::read(item.clone()) {
        Ok(function) => function,
        Err(error) => return error.beside(item),
    };
    // The function stays even when its body is an error, so that its callers raise no more.
    let body = exact_body(arguments, &function, processor).unwrap_or_else(Error::into_tokens);
    // An exported symbol cannot be inline.
    let rules_out =
        |word: &String| matches!(word.as_str(), "inline" | "no_mangle" | "export_name" | "unsafe");
    let inline = (!function.attributes.iter().any(rules_out)).then(|| template!(#[inline]));
    let head = function.head();
    template!(#inline #head { #body })
}

fn exact_body(
    arguments: TokenStream,
    function: &Function,
    processor: Option<Processor>,
) -> Result<TokenStream> {
    let (mut source, arguments) = Source::arguments(arguments, &OPTIONS)?;
    let types = Types::new(function, &source, &arguments)?;
    let signature = types.signature()?;
    let body = source.read(function.code.tokens(function.inside()));
    if body.is_empty() {
        let message =
            format!("the body is a formula, such as `floor({} / 7)`", signature.inputs[0].0);
        return Err(function.code.error(function.body, message));
    }
    let report = |error: &floorgen_core::Error| match (error.kind(), error.span(), &function.output)
    {
        (ErrorKind::Output, None, Some(returned)) => {
            function.code.error(returned.extent, error.message())
        }
        _ => source.report(error),
    };
    let name = function.name.as_ref().map_or("", |name| &name.text);
    let expansion =
        arguments.exact(name, &signature, &body, processor).map_err(|error| report(&error))?;
    let (confirmation, code) = (
        types.confirmation(&signature),
        source.expand(&expansion, &function.input_names(), report)?,
    );
    Ok(template!(#confirmation #code))
}
