//! What floorgen's macros expand to. It is no part of the API, and changes without notice.
//!
//! Tokens come in and tokens go out, errors included. All of the mathematics is in `floorgen-core`.

extern crate proc_macro;

mod assertion;
mod body;
mod exhaustive;
mod expansion;
mod generate;
mod signature;
mod tokens;

pub use floorgen_core::frontend::PROCESSORS;
use floorgen_core::frontend::{Processor, request};
use floorgen_tokens::error::Error;
use proc_macro::TokenStream;

/// `floor_linear!`. Without a processor, the code chooses by `cfg`.
#[must_use]
pub fn floor_linear(input: TokenStream, processor: Option<Processor>) -> TokenStream {
    request(|| generate::floor_linear(input, processor)).unwrap_or_else(Error::into_tokens)
}

/// `#[exact]`, likewise.
#[must_use]
pub fn exact(
    arguments: TokenStream,
    item: &TokenStream,
    processor: Option<Processor>,
) -> TokenStream {
    request(|| generate::exact(arguments, item, processor))
}

/// `#[prove]`.
#[must_use]
pub fn prove(arguments: &TokenStream, item: &TokenStream) -> TokenStream {
    request(|| assertion::prove(arguments, item.clone())).unwrap_or_else(|error| error.beside(item))
}

/// `#[exhaustive]`.
#[must_use]
pub fn exhaustive(arguments: TokenStream, item: TokenStream) -> TokenStream {
    request(|| exhaustive::exhaustive(arguments, item)).unwrap_or_else(Error::into_tokens)
}

/// `assert_floor_linear!`.
#[must_use]
pub fn assert_floor_linear(input: TokenStream) -> TokenStream {
    request(|| assertion::assert_floor_linear(input)).unwrap_or_else(Error::into_tokens)
}
