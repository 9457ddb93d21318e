//! `floor_linear!`: one line, as a function.

use floorgen_core::frontend::{Arguments, Processor};
use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::exact::OPTIONS;
use crate::input::Source;
use crate::input::paths::looks_generic;
use crate::stated::{Stated, Surroundings};

/// Without a processor, the code chooses by `cfg`.
pub fn expand(input: TokenStream, processor: Option<Processor>) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(input, &OPTIONS)?;
    let report = |error: &_| source.report(error);
    let function = |arguments: &Arguments| {
        let expansion =
            arguments.floor_linear(processor, |place| looks_generic(source.original(place)));
        source.expand(&expansion.map_err(|error| report(&error))?, &[], report)
    };
    let stated = Stated::new(&source, &arguments, Surroundings::Unknown)?;
    if stated.has_choices() {
        // The functions of the cases have different types, so a closure calls the right one.
        let call = stated.dispatch(|arguments| {
            function(arguments).map(|function| quote!(({ #function })(__floorgen_input)))
        })?;
        return Ok(quote!((|__floorgen_input| { #call })));
    }
    let code = stated.dispatch(function)?;
    Ok(quote!({ #code }))
}
