//! `#[prove]` and `assert_floor_linear!`: the macros that judge code.

use floorgen_core::frontend::{Gather, Judgement, Returns, Specification};
use floorgen_tokens::error::{Error, Result};
use floorgen_tokens::paths::is_punct;
use floorgen_tokens::placement;
use floorgen_tokens::rust::Function;
use floorgen_tokens::template;
use floorgen_tokens::template::{Filling, stream};
use proc_macro::{Delimiter, TokenStream, TokenTree};

use crate::body::{self, Body};
use crate::signature::Types;
use crate::tokens::Source;

pub fn prove(arguments: &TokenStream, item: TokenStream) -> Result<TokenStream> {
    proved(arguments.clone(), item).map_err(|error| error.offering(format_args!(
        "to run any code on up to 2^32 inputs in a test, put `#[floorgen::exhaustive({arguments})]` on a function that calls this one"
    )))
}

fn proved(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let ((source, arguments), function) =
        (Source::arguments(arguments, &["input", "output", "within"])?, Function::read(item)?);
    let types = Types::new(&function, &source, &arguments)?;
    let signature = types.signature().map_err(Error::undecided)?;
    if let Some(returned) = function.output.as_ref().filter(|_| signature.returns.optional) {
        return Err(function.code.unreadable(returned.extent, "an `Option`"));
    }
    let specification = arguments
        .of_function(&signature.inputs, signature.returns.clone())
        .map_err(|error| source.report(&error))?;
    let body = Body::read(&types, &signature.returns)?;
    let (verdict, confirmation) =
        (judge(&specification, &source, &function, &body)?, body.confirmation());
    let (warnings, aliases) =
        (source.warnings(&specification.warnings()), types.confirmation(&signature));
    Ok(body.function_with(&template!(#warnings #verdict #aliases #confirmation)))
}

pub fn assert_floor_linear(input: TokenStream) -> Result<TokenStream> {
    let mut trees = input.into_iter().into_vec();
    let opens = |tree: &TokenTree| is_punct(Some(tree), '|') || tree.to_string() == "move";
    let starts_closure = |tree: &TokenTree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().next().as_ref().is_some_and(opens)
        }
        _ => opens(tree),
    };
    let mut closure = trees.split_off(trees.iter().position(starts_closure).unwrap_or(trees.len()));
    if closure.is_empty() {
        return assert_constants(stream(trees));
    } else if is_punct(closure.last(), ',') {
        closure.pop();
    }
    // The option may also follow the closure.
    let starts_option = |trees: &[TokenTree]| {
        is_punct(trees.first(), ',')
            && trees[1].to_string() == "within"
            && is_punct(trees.last(), '=')
    };
    if let Some(comma) = closure.windows(3).position(starts_option) {
        closure.drain(comma..).skip(1).add_to(&mut trees);
    }
    assert_closure(stream(trees), &Function::read_closure(stream(closure))?)
}

fn assert_closure(arguments: TokenStream, closure: &Function) -> Result<TokenStream> {
    let ((source, arguments), types) =
        (Source::arguments(arguments, &["within"])?, Types::of_closure(closure));
    let [(_, input)] = types.inputs()?[..] else {
        return Err(closure.error("the closure takes one integer; for several, use `#[prove]`"));
    };
    let specification = arguments.of_closure(input).map_err(|error| source.report(&error))?;
    let output = closure.output.as_ref().map(|ty| types.in_body(ty)).transpose()?;
    let body =
        Body::read(&types, &Returns { types: Vec::from_iter(output), ..Returns::default() })?;
    let (verdict, confirmation) =
        (judge(&specification, &source, closure, &body)?, body.confirmation());
    Ok(template!(#verdict const _: () = { #confirmation };))
}

fn assert_constants(arguments: TokenStream) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(
        arguments,
        &["multiplier", "addend", "shift", "word", "within", "crate"],
    )?;
    let (expansion, constants) =
        arguments.judge_constants().map_err(|error| source.report(&error))?;
    let code = source.expand(&expansion, &[], |error| source.report(error))?;
    let names = constants.iter().map(|place| source.original(*place)).into_vec();
    Ok(if names.is_empty() { code } else { placement::evaluated(&template!({ #code }), &names) })
}

/// Judges the code at each width of `usize` that matters, and gives the items with which rustc
/// runs it. A failure at only some widths is an error on only those targets.
fn judge(
    specification: &Specification,
    source: &Source,
    function: &Function,
    body: &Body,
) -> Result<TokenStream> {
    if let Some(place) = specification.named_constant() {
        return Err(source.error(Some(place), body::UNREADABLE_CONSTANT));
    }
    let at_width = |pointer_bits: u64| {
        let (program, origins) = body.program(pointer_bits)?;
        let on_step = |step: Option<usize>, message| {
            function.code.error(origins[step.unwrap_or(origins.len() - 1)], message)
        };
        match specification.judge(&program, pointer_bits).map_err(|error| source.report(&error))? {
            Judgement::Holds(points) if function.is_const => Ok(body.trial(&points)),
            Judgement::Holds(_) => Ok(TokenStream::new()),
            Judgement::Fails(message, step) => Err(on_step(step, message)),
            Judgement::Undecided(message) => Err(on_step(None, message)),
        }
    };
    let widths = specification.pointer_widths(body.depends_on_pointer_width());
    let mut outcomes = widths.iter().map(|bits| at_width(*bits)).into_vec();
    if outcomes.len() == 1 || outcomes.iter().all(Result::is_err) {
        return outcomes.swap_remove(0);
    }
    let items = |(bits, outcome): (&u64, Result<TokenStream>)| match outcome {
        Ok(items) => {
            let bits = bits.to_string();
            template!(#[cfg(target_pointer_width = #bits)] const _: () = { #items };)
        }
        Err(error) => error.only_at_width(*bits),
    };
    Ok(widths.iter().zip(outcomes).map(items).into_vec().tokens())
}
