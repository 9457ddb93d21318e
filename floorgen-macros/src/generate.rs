//! `floor_linear!` and `#[exact]`: the macros that write code.

use floorgen_core::__private::{FormulaExpr, Request, RustFunction};
use floorgen_core::ErrorKind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::arguments::Arguments;
use crate::error::{Error, Result};
use crate::named::{self, Named};
use crate::rust::{Function, TypeKind};

const OPTIONS: [&str; 7] = ["input", "output", "word", "shift", "addend", "long_multiply", "crate"];

pub fn floor_linear(input: TokenStream) -> Result<TokenStream> {
    let arguments = Arguments::read(input, &OPTIONS)?;
    let (formula, range) = arguments.line_and_range()?;
    let request = Request { formula, range, options: arguments.options()?, values: Vec::new() };
    if let Some(named) = Named::find(&arguments, &request.formula, &request.range, &[])? {
        let types @ [input, output] = named::default_types(&request);
        let (input, output) = (named::primitive(input), named::primitive(output));
        let n = Ident::new("__floorgen_input", Span::call_site());
        let code = named.code(&request, &n, types, false, "the input")?;
        return Ok(if named.may_be_generic() {
            quote!((|#n: #input| -> #output { #code }))
        } else {
            quote!({
                #[inline]
                const fn __floorgen_function(#n: #input) -> #output { #code }
                __floorgen_function
            })
        });
    }
    let module =
        proved_module(&request, "the input", false, |error| blame(&arguments, &request, error))?;
    Ok(quote!({ #module __proved::exact }))
}

pub fn exact(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let function = match Function::read(item.clone()) {
        Ok(function) => function,
        Err(error) => return [error.into_tokens(), item].into_iter().collect(),
    };
    // The function stays even when its body is an error, so that its callers raise no more.
    let body = exact_body(arguments, &function).unwrap_or_else(Error::into_tokens);
    // An exported symbol cannot be inline.
    let rules_out =
        |word: &String| matches!(word.as_str(), "inline" | "no_mangle" | "export_name" | "unsafe");
    let inline = (!function.attributes.iter().any(rules_out)).then(|| quote!(#[inline]));
    let head = function.head();
    quote!(#inline #head { #body })
}

fn exact_body(arguments: TokenStream, function: &Function) -> Result<TokenStream> {
    let mut arguments = Arguments::read(arguments, &OPTIONS[2..])?;
    let (n, input) = function.input()?;
    let returned = function.return_type()?;
    let (checked, result) = match &returned.kind {
        TypeKind::Option(inner) => (true, &**inner),
        _ => (false, returned),
    };
    let types = [input, function.integer_type(result)?];

    let range = arguments.named_range(0, &n.text)?;
    let tokens = arguments.source.read(function.code.tokens(function.inside()));
    if tokens.is_empty() {
        let message = format!("the body is a formula, such as `floor({} / 7)`", n.text);
        return Err(function.code.error(function.body, message));
    }
    let formula = FormulaExpr::Whole(arguments.expression(&tokens)?, n.text.clone());
    let warnings = arguments.source.warnings(&formula);
    let options = floorgen_core::__private::Options {
        input: Some(types[0]),
        output: Some(types[1]),
        ..arguments.options()?
    };
    let request = Request { formula, range, options, values: Vec::new() };

    let name = function.name.as_ref().map_or("", |name| &name.text);
    let (subject, n) = (format!("the input `{}` of `{name}`", n.text), &n.ident);
    if let Some(named) = Named::find(&arguments, &request.formula, &request.range, &[])? {
        let code = named.code(&request, n, types, checked, &subject)?;
        return Ok(quote!(#warnings #code));
    }
    let module = proved_module(&request, &subject, checked, |error| match error.kind() {
        ErrorKind::Output => function.code.error(result.extent, error.message()),
        _ => blame(&arguments, &request, error),
    })?;
    Ok(quote!(#warnings #module __proved::exact(#n)))
}

/// The proved function, in a module so that none of the user's names are in its scope.
fn proved_module(
    request: &Request,
    subject: &str,
    checked: bool,
    blame: impl Fn(&floorgen_core::Error) -> Error,
) -> Result<TokenStream> {
    let solved = request.solve().map_err(|error| blame(&error))?;
    let printer = RustFunction { name: "exact", input: "n", subject, checked, in_macro: true };
    let items: TokenStream =
        printer.items(&solved).parse().map_err(|error| Error::new(Span::call_site(), error))?;
    let failures = solved.failures().map(|(bits, error)| blame(error).only_at_width(bits));
    Ok(quote!(mod __proved { #items #(#failures)* }))
}

/// Puts an error that has no place of its own on the option or the range that causes it.
fn blame(arguments: &Arguments, request: &Request, error: &floorgen_core::Error) -> Error {
    let option = match error.kind() {
        ErrorKind::Output => arguments.place_of("output").or(Some(request.range.span)),
        ErrorKind::Word => arguments.place_of("word"),
        ErrorKind::Shift | ErrorKind::Limit => arguments.place_of("shift"),
        ErrorKind::Addend => arguments.place_of("addend"),
        ErrorKind::Range => Some(request.range.span),
        _ => None,
    };
    arguments.source.error(
        error.span().or(option).or(Some(request.formula.expressions()[0].span)),
        error.message(),
    )
}
