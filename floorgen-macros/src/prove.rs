//! `#[prove]`: a hand-written function, judged against a formula.

use floorgen_core::frontend::machine::StepId;
use floorgen_core::frontend::{Judgement, Specification};
use proc_macro2::TokenStream;
use quote::quote;

use crate::body::{self, Body, Syntax};
use crate::error::{Error, Result};
use crate::input::{Function, Source, Types};

pub fn expand(arguments: &TokenStream, item: &TokenStream) -> TokenStream {
    proved(arguments.clone(), item.clone()).unwrap_or_else(|error| {
        let way_out = format!(
            "to run any code on up to 2^32 inputs in a test, put `#[floorgen::exhaustive({arguments})]` on a function that calls this one"
        );
        error.offering(way_out).beside(item)
    })
}

fn proved(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(arguments, &["input", "output", "within"])?;
    let function = Function::read(item)?;
    let types = Types::new(&function, &source, &arguments)?;
    let signature = types.signature().map_err(Error::undecided)?;
    if signature.returns.optional {
        return Err(Error::unreadable(&function.output, "an `Option`"));
    }
    let specification = arguments
        .of_function(&signature.inputs, signature.returns.clone())
        .map_err(|error| source.report(&error))?;
    let syntax = Syntax::parse(&function)?;
    let body = Body::read(&syntax, &types, &signature.returns)?;
    let verdict = judge(&specification, &source, &body)?;
    let warnings = source.warnings(&specification.warnings());
    let real_names = source.real_names(&specification.real_names());
    let aliases = types.confirmation(&signature);
    let confirmation = body.confirmation();
    Ok(body.function_with(&quote!(#warnings #real_names #verdict #aliases #confirmation)))
}

/// Judges the code at each width of `usize` that matters, and gives the items with which rustc
/// runs it. A failure at only some widths is an error on only those targets.
pub fn judge(specification: &Specification, source: &Source, body: &Body) -> Result<TokenStream> {
    if let Some(place) = specification.named_constant() {
        return Err(source.error(Some(place), body::UNREADABLE_CONSTANT));
    }
    let at_width = |pointer_bits: u64| {
        let (program, origins) = body.program(pointer_bits)?;
        let on_step = |step: Option<StepId>, message| {
            Error::on(origins[step.map_or(origins.len() - 1, |step| step.0)], message)
        };
        match specification.judge(&program, pointer_bits).map_err(|error| source.report(&error))? {
            Judgement::Holds(points) => Ok(body.trial(&points)),
            Judgement::Fails(message, step) => Err(on_step(step, message)),
            Judgement::Undecided(message) => Err(on_step(None, message)),
        }
    };
    let widths = specification.pointer_widths(body.depends_on_pointer_width());
    let mut outcomes: Vec<_> = widths.iter().map(|bits| at_width(*bits)).collect();
    if outcomes.len() == 1 || outcomes.iter().all(Result::is_err) {
        return outcomes.swap_remove(0);
    }
    let items = |(bits, outcome): (&u64, Result<TokenStream>)| match outcome {
        Ok(items) if items.is_empty() => items,
        Ok(items) => {
            let bits = bits.to_string();
            quote!(#[cfg(target_pointer_width = #bits)] const _: () = { #items };)
        }
        Err(error) => error.only_at_width(*bits),
    };
    Ok(widths.iter().zip(outcomes).map(items).collect())
}
