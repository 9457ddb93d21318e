//! `assert_floor_linear!`: a closure or three constants, judged against a line.

use floorgen_core::frontend::{Arguments, Returns, Specification};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::body::{Body, Syntax};
use crate::error::Result;
use crate::input::paths::is_punct;
use crate::input::{Function, Input, Source, Types};
use crate::placement;
use crate::prove::judge;
use crate::stated::{Stated, Surroundings};

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let mut arguments = Vec::from_iter(input);
    let Some(start) = arguments.iter().position(starts_closure) else {
        return of_constants(arguments.into_iter().collect());
    };
    let mut closure = arguments.split_off(start);
    if is_punct(closure.last(), ',') {
        closure.pop();
    }
    // Options and statements may also follow the closure.
    let starts_option = |trees: &[TokenTree]| {
        is_punct(trees.first(), ',')
            && (trees[1].to_string() == "const" || is_punct(trees.last(), '='))
    };
    if let Some(comma) = closure.windows(3).position(starts_option) {
        arguments.extend(closure.drain(comma..).skip(1));
    }
    of_closure(
        arguments.into_iter().collect(),
        &Function::read_closure(closure.into_iter().collect())?,
    )
}

fn starts_closure(tree: &TokenTree) -> bool {
    match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().next().as_ref().is_some_and(starts_closure)
        }
        TokenTree::Ident(word) => word == "move",
        _ => is_punct(Some(tree), '|'),
    }
}

/// An item cannot be the value of a block, so there is none for `pi`, which is no likely name of an integer.
fn real_names(source: &Source, line: &Specification) -> TokenStream {
    let mut places = line.real_names();
    places.retain(
        |place| !matches!(source.original(*place), [TokenTree::Ident(name)] if name == "pi"),
    );
    source.real_names(&places)
}

fn of_closure(arguments: TokenStream, closure: &Function) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(arguments, &["within", "crate"])?;
    let types = Types::of_closure(closure)?;
    let [Input { ty: input, .. }] = types.inputs[..] else {
        return Err(closure.error("the closure takes one integer; for several, use `#[prove]`"));
    };
    let specify =
        |arguments: &Arguments| arguments.of_closure(input).map_err(|error| source.report(&error));
    let real_names = real_names(&source, &specify(&arguments)?);
    let output = closure.output.as_ref().map(|ty| types.in_body(ty)).transpose()?;
    let syntax = Syntax::parse(closure)?;
    let body = Body::read(
        &syntax,
        &types,
        arguments.statements(),
        &Returns { types: Vec::from_iter(output), ..Returns::default() },
    )?;
    let stated = Stated::new(&source, &arguments, Surroundings::Unknown)?;
    let verdicts = stated
        .in_each_case(|arguments| judge(&specify(arguments)?, arguments, &source, &body, None))?;
    let constants = stated.confirmation_anywhere()?;
    let verdict = quote!(#real_names #constants #(#verdicts)*);
    // Only an empty expansion is valid as an item, as a statement and as the value of a block.
    if body.is_self_evident() {
        return Ok(verdict);
    }
    let confirmation = body.confirmation();
    let item = quote!(const _: () = { #confirmation };);
    // An assertion or a stated constant may name the generics of the function around it, which an item cannot.
    let confirmation = if body.has_assertions() || !arguments.statements().is_empty() {
        placement::by_position(&item, &quote!(#confirmation;))
    } else {
        item
    };
    Ok(quote!(#verdict #confirmation))
}

fn of_constants(arguments: TokenStream) -> Result<TokenStream> {
    let (source, arguments) = Source::arguments(
        arguments,
        &["multiplier", "addend", "shift", "word", "within", "crate"],
    )?;
    let stated = Stated::new(&source, &arguments, Surroundings::Unknown)?;
    let verdicts = stated.in_each_case(|arguments| {
        let (expansion, constants) =
            arguments.judge_constants().map_err(|error| source.report(&error))?;
        let code = source.expand(&expansion, &[], |error| source.report(error))?;
        let names: Vec<_> = constants.iter().map(|place| source.original(*place)).collect();
        Ok(if names.is_empty() { code } else { placement::evaluated(&quote!({ #code }), &names) })
    })?;
    let constants = stated.confirmation_anywhere()?;
    let line = arguments.of_constants().map_err(|error| source.report(&error))?;
    let real_names = real_names(&source, &line);
    Ok(quote!(#real_names #constants #(#verdicts)*))
}
