//! The procedural macros of floorgen. They are documented in, and used through, the `floorgen`
//! crate.
//!
//! Tokens come in and tokens go out; all of the mathematics is in `floorgen-core`.

mod arguments;
mod assertion;
mod body;
mod function;
mod generate;
mod named;
mod tokens;

use proc_macro::TokenStream;

/// Expands `floor(n * x + y)` on a range to a proved `const fn`.
#[proc_macro]
pub fn floor_linear(input: TokenStream) -> TokenStream {
    generate::floor_linear(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Replaces a function's body, which is a formula, with proved integer code.
#[proc_macro_attribute]
pub fn exact(arguments: TokenStream, item: TokenStream) -> TokenStream {
    generate::exact(arguments.into(), item.into()).into()
}

/// Proves that a hand-written function equals a formula, and leaves it as it is.
#[proc_macro_attribute]
pub fn prove(arguments: TokenStream, mut item: TokenStream) -> TokenStream {
    let verdict = assertion::prove(arguments.into(), item.clone().into());
    item.extend(TokenStream::from(verdict.unwrap_or_else(syn::Error::into_compile_error)));
    item
}

/// Proves that a closure, or three constants, give `floor(n * x + y)` on a range.
#[proc_macro]
pub fn assert_floor_linear(input: TokenStream) -> TokenStream {
    assertion::assert_floor_linear(input.into())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
