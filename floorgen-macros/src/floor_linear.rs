//! `floor_linear!`: one line, as a function.

use floorgen_core::frontend::Processor;
use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::exact::OPTIONS;
use crate::input::Source;
use crate::input::paths::looks_generic;

/// Without a processor, the code chooses by `cfg`.
pub fn expand(input: TokenStream, processor: Option<Processor>) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(input, &OPTIONS)?;
    let report = |error: &_| source.report(error);
    let expansion =
        arguments.floor_linear(processor, |place| looks_generic(source.original(place)));
    let code = source.expand(&expansion.map_err(|error| report(&error))?, &[], report)?;
    Ok(quote!({ #code }))
}
