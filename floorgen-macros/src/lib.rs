//! The procedural macros of floorgen. They are documented in, and used through, the `floorgen`
//! crate.
//!
//! Tokens come in and tokens go out; all of the mathematics is in `floorgen-core`.

mod assertion;
mod body;
mod error;
mod expansion;
mod generate;
mod placement;
mod rust;
mod signature;
mod tokens;

use floorgen_core::frontend::request;
use proc_macro::TokenStream;

use error::Error;

/// Expands `floor(n * x + y)` on a range to a proved `const fn`.
#[proc_macro]
pub fn floor_linear(input: TokenStream) -> TokenStream {
    request(|| generate::floor_linear(input.into(), None)).unwrap_or_else(Error::into_tokens).into()
}

/// Replaces a function's body, which is a formula, with proved integer code.
#[proc_macro_attribute]
pub fn exact(arguments: TokenStream, item: TokenStream) -> TokenStream {
    request(|| generate::exact(arguments.into(), item.into(), None)).into()
}

/// Proves that a hand-written function equals a formula.
#[proc_macro_attribute]
pub fn prove(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let item = proc_macro2::TokenStream::from(item);
    let proved = request(|| assertion::prove(arguments.into(), item.clone()));
    proved.unwrap_or_else(|error| [item, error.into_tokens()].into_iter().collect()).into()
}

/// Proves that a closure, or three constants, give `floor(n * x + y)` on a range.
#[proc_macro]
pub fn assert_floor_linear(input: TokenStream) -> TokenStream {
    request(|| assertion::assert_floor_linear(input.into()))
        .unwrap_or_else(Error::into_tokens)
        .into()
}
