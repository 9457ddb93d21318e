//! `floor_linear!` and `#[exact]`: the macros that write code.

use floorgen_core::__private::{FormulaExpr, Request, RustFunction};
use floorgen_core::{Error, ErrorKind};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{Attribute, Result};

use crate::arguments::Arguments;
use crate::function::{Function, inside_option, int_type};
use crate::named::{self, Named};
use crate::tokens::only_at_width;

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
        Err(error) => return [error.into_compile_error(), item].into_iter().collect(),
    };
    // The function stays even when its body is an error, so that its callers raise no more.
    let body = exact_body(arguments, &function).unwrap_or_else(syn::Error::into_compile_error);
    let Function { attributes, visibility, signature, .. } = &function;
    // An exported symbol cannot be inline.
    let rules_out = |attribute: &Attribute| {
        ["inline", "no_mangle", "export_name", "unsafe"]
            .iter()
            .any(|name| attribute.path().is_ident(name))
    };
    let inline = (!attributes.iter().any(rules_out)).then(|| quote!(#[inline]));
    quote!(#(#attributes)* #inline #visibility #signature { #body })
}

fn exact_body(arguments: TokenStream, function: &Function) -> Result<TokenStream> {
    let mut arguments = Arguments::read(arguments, &OPTIONS[2..])?;
    let (n, input) = function.input()?;
    let returned = function.return_type()?;
    let (checked, result) =
        inside_option(returned).map_or((false, returned), |inner| (true, inner));
    let types = [input, int_type(result)?];

    let range = arguments.named_range(0, &n.to_string())?;
    let tokens = arguments.source.read(function.body.stream());
    if tokens.is_empty() {
        return Err(syn::Error::new(
            function.body.span(),
            format!("the body is a formula, such as `floor({n} / 7)`"),
        ));
    }
    let formula = FormulaExpr::Whole(arguments.expression(&tokens)?, n.to_string());
    let options = floorgen_core::__private::Options {
        input: Some(types[0]),
        output: Some(types[1]),
        ..arguments.options()?
    };
    let request = Request { formula, range, options, values: Vec::new() };

    let subject = format!("the input `{n}` of `{}`", function.signature.ident);
    if let Some(named) = Named::find(&arguments, &request.formula, &request.range, &[])? {
        return named.code(&request, n, types, checked, &subject);
    }
    let module = proved_module(&request, &subject, checked, |error| match error.kind() {
        ErrorKind::Output => syn::Error::new_spanned(result, error.message()),
        _ => blame(&arguments, &request, error),
    })?;
    Ok(quote!(#module __proved::exact(#n)))
}

/// The proved function, in a module so that none of the user's names are in its scope.
fn proved_module(
    request: &Request,
    subject: &str,
    checked: bool,
    blame: impl Fn(&Error) -> syn::Error,
) -> Result<TokenStream> {
    let solved = request.solve().map_err(|error| blame(&error))?;
    let printer = RustFunction { name: "exact", input: "n", subject, checked, in_macro: true };
    let items: TokenStream = printer.items(&solved).parse()?;
    let failures = solved.failures().map(|(bits, error)| only_at_width(bits, &blame(error)));
    Ok(quote!(mod __proved { #items #(#failures)* }))
}

/// Puts an error that has no place of its own on the option or the range that causes it.
fn blame(arguments: &Arguments, request: &Request, error: &Error) -> syn::Error {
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
