//! `#[prove]`: a hand-written function, judged against a formula.

use floorgen_core::frontend::machine::StepId;
use floorgen_core::frontend::{Arguments, Judgement, Returns, Specification};
use proc_macro2::TokenStream;
use quote::quote;

use crate::body::{self, Body, Syntax};
use crate::error::{Error, Result};
use crate::input::{Function, Source, Types};
use crate::optional;
use crate::stated::{Stated, Surroundings};

pub fn expand(arguments: &TokenStream, item: &TokenStream) -> TokenStream {
    proved(arguments.clone(), item.clone()).unwrap_or_else(|error| {
        let way_out = format!("to run the code on every input in a test, put `#[floorgen::exhaustive({arguments})]` on a function that calls this one");
        let can_run = || is_runnable(arguments.clone(), item.clone()).unwrap_or(false);
        if error.is_undecided() && can_run() { error.adding(way_out) } else { error }.beside(item)
    })
}

const OPTIONS: [&str; 4] = ["input", "output", "within", "crate"];

/// Whether `#[exhaustive]` would take the same arguments.
fn is_runnable(arguments: TokenStream, item: TokenStream) -> Result<bool> {
    let (source, arguments) = Source::arguments(arguments, &OPTIONS)?;
    let function = Function::read(item)?;
    let types = Types::new(&function, &source, &arguments, &[])?;
    let signature = types.signature()?;
    let stated = Stated::new(&source, &arguments, Surroundings::Of(&function))?;
    let has_oracles = stated.in_each_case(|arguments| Ok(arguments.oracle(&signature).is_ok()))?;
    Ok(!types.has_fields() && stated.is_settled() && !has_oracles.contains(&false))
}

fn proved(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let mut function = Function::read(item)?;
    // A second `#[prove]` would otherwise have to read the checks of the first as code.
    let mut other_checks = TokenStream::new();
    for other in function.take_attributes("prove") {
        let checks = with_proof(other, &function, |_, checks| checks)?;
        other_checks.extend(quote!({ #checks };));
    }
    with_proof(arguments, &function, |body, checks| {
        body.function_with(&quote!(#other_checks #checks))
    })
}

/// Proves the function, and hands `finish` its body and the checks that rustc is to make.
fn with_proof(
    arguments: TokenStream,
    function: &Function,
    finish: impl FnOnce(&Body, TokenStream) -> TokenStream,
) -> Result<TokenStream> {
    let (source, written) = Source::arguments(arguments.clone(), &OPTIONS)?;
    let types = Types::new(function, &source, &written, &[])?;
    // Only the body shows which integers a struct holds.
    let seen = if types.returns_unseen_type() { Ok(Returns::default()) } else { types.returns() };
    let signature = types.signature_with(seen).map_err(Error::undecided)?;
    let stated = Stated::new(&source, &written, Surroundings::Of(function))?;
    let specify = |source: &Source, arguments: &Arguments, returns: &Returns| {
        arguments
            .of_function(&signature.inputs, returns.clone())
            .map_err(|error| source.report(&error))
    };
    let specification = specify(&source, &written, &signature.returns)?;
    let syntax = Syntax::parse(function)?;
    let body = Body::read(&syntax, &types, written.statements(), &signature.returns)?;
    let returns =
        body.constructed().map_or_else(|| types.returns(), Ok).map_err(Error::undecided)?;
    // The trial must not run, and blame floorgen, where a statement is false.
    let before_trial = stated.is_settled().then(|| stated.assertions()).transpose()?;
    let judge_all = |source: &Source, arguments: &Arguments, returns: &Returns| {
        Stated::new(source, arguments, Surroundings::Of(function))?.in_each_case(|case| {
            judge(&specify(source, case, returns)?, case, source, &body, before_trial.as_ref())
        })
    };
    let verdicts = if returns.optional {
        if let Some(place) = written.place_of("within") {
            return Err(source
                .error(Some(place), "an `Option` is judged exactly; drop `within`")
                .undecided());
        }
        // A fault of the formula is told in the user's words, and not in those of the tuple.
        stated.in_each_case(|case| match specify(&source, case, &returns)? {
            own if own.named_constant().is_some() => Ok(()),
            own => own.check().map_err(|error| source.report(&error)),
        })?;
        let (arguments, returns) = optional::as_tuple(arguments, &returns);
        let (source, arguments) = Source::arguments(arguments, &OPTIONS)?;
        judge_all(&source, &arguments, &returns).map_err(|error| error.adding(optional::NOTE))?
    } else {
        judge_all(&source, &written, &returns)?
    };
    let constants = if before_trial.is_some() && body.has_trial() {
        TokenStream::new()
    } else {
        stated.confirmation()?
    };
    let warnings = source.warnings(&specification.warnings());
    let real_names = source.real_names(&specification.real_names());
    let inputs = types.confirmation(&signature);
    let confirmation = body.confirmation();
    Ok(finish(&body, quote!(#warnings #real_names #constants #(#verdicts)* #inputs #confirmation)))
}

/// Judges the code at each width of `usize` that matters, and gives the items with which rustc
/// runs it. A failure at only some widths is an error on only those targets.
pub fn judge(
    specification: &Specification,
    arguments: &Arguments,
    source: &Source,
    body: &Body,
    before_trial: Option<&TokenStream>,
) -> Result<TokenStream> {
    if let Some((name, place)) = specification.named_constant() {
        return Err(source.error(Some(place), body::unstated(name, "")).undecided());
    }
    let at_width = |pointer_bits: u64| {
        let (program, origins) = body.program(pointer_bits, arguments)?;
        let on_step = |step: Option<StepId>, message| {
            Error::on(origins[step.map_or(origins.len() - 1, |step| step.0)], message)
        };
        match specification.judge(&program, pointer_bits).map_err(|error| source.report(&error))? {
            Judgement::Holds(points) => {
                Ok(before_trial.map(|before| body.trial(before, &points)).unwrap_or_default())
            }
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
