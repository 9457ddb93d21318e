//! `compute!`: a formula as an expression, on variables and fields in scope.

use floorgen_core::frontend::Processor;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

use crate::error::{Error, Result};
use crate::exact::OPTIONS;
use crate::input::paths::is_punct;
use crate::input::{Input, Source, places, scopes};
use crate::stated::{Stated, Surroundings};

/// Without a processor, the code chooses by `cfg`.
pub fn expand(input: TokenStream, processor: Option<Processor>) -> Result<TokenStream> {
    // Each input has its own type here.
    let options: Vec<_> = OPTIONS.into_iter().filter(|option| *option != "input").collect();
    let (source, arguments) = Source::arguments(without_braces(input), &options)?;
    let tokens: Vec<_> = arguments.positional_tokens().collect();
    places::check(&source, &tokens, |_| false)?;
    let declared = arguments.typed_inputs().map_err(|error| source.report(&error))?;
    let inputs: Vec<_> = declared
        .iter()
        .enumerate()
        .map(|(number, input)| Input::field(number, input, &source))
        .collect();
    if inputs.is_empty() {
        let message = "expected a formula and then each input with its type, as in `floor(n / 7), n: u32 in 0..=999`";
        return Err(Error::new(Span::call_site(), message));
    }
    let names =
        declared.iter().map(|input| (input.name.as_str(), source.original(input.place)[0].span()));
    scopes::check(&source, &tokens, names)?;
    let signature: Vec<_> = inputs.iter().map(|input| (input.name.clone(), input.ty)).collect();
    let variables: Vec<_> = inputs.iter().map(|input| input.variable.clone()).collect();
    let reads = inputs.iter().map(Input::read);
    let report = |error: &_| source.report(error);
    let code = Stated::new(&source, &arguments, Surroundings::Unknown)?.dispatch(|arguments| {
        let expansion = arguments.compute(&signature, processor).map_err(|error| report(&error))?;
        let doubts = source.possible_variables(&expansion.real_names);
        let code = source.expand(&expansion, &variables, report)?;
        Ok(quote!(#doubts #code))
    })?;
    Ok(quote!({ #(#reads)* #code }))
}

/// A formula with `let`s may stand in braces.
fn without_braces(input: TokenStream) -> TokenStream {
    let trees = Vec::from_iter(input.clone());
    match &trees[..] {
        [TokenTree::Group(block), rest @ ..]
            if block.delimiter() == Delimiter::Brace && is_punct(rest.first(), ',') =>
        {
            block.stream().into_iter().chain(rest.iter().cloned()).collect()
        }
        _ => input,
    }
}
