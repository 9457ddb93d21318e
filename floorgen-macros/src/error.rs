//! Compile errors and warnings.

use std::fmt::Display;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

pub type Result<T> = std::result::Result<T, Error>;

/// A message, and the first and the last token that it is about.
#[derive(Clone)]
pub struct Error {
    ends: [Span; 2],
    message: String,
}

impl From<syn::Error> for Error {
    fn from(error: syn::Error) -> Self {
        Self::new(error.span(), error)
    }
}

impl Error {
    pub fn between(first: Span, last: Span, message: impl Display) -> Self {
        Self { ends: [first, last], message: message.to_string() }
    }

    pub fn new(span: Span, message: impl Display) -> Self {
        Self::between(span, span, message)
    }

    /// An error on all of a piece of syntax.
    pub fn on(syntax: &impl ToTokens, message: impl Display) -> Self {
        let trees = Vec::from_iter(syntax.to_token_stream());
        let [first, last] = [trees.first(), trees.last()]
            .map(|tree| tree.map_or(Span::call_site(), TokenTree::span));
        Self::between(first, last, message)
    }

    /// The error for a construct that `#[prove]` does not read.
    pub fn unreadable(syntax: &impl ToTokens, what: &str) -> Self {
        Self::on(syntax, format!("floorgen does not read {what}")).undecided()
    }

    /// Adds a line to the message.
    pub fn adding(self, line: impl Display) -> Self {
        Self { message: format!("{}\n{line}", self.message), ..self }
    }

    /// The error as the reason why code cannot be decided.
    pub fn undecided(self) -> Self {
        Self { message: format!("cannot decide this code: {}", self.message), ..self }
    }

    /// Whether it says that code cannot be decided.
    pub fn is_undecided(&self) -> bool {
        self.message.starts_with("cannot decide this code")
    }

    /// rustc reports the stretch from the macro's path to its argument.
    pub fn into_tokens(self) -> TokenStream {
        let [first, last] = self.ends;
        let mut message = TokenTree::from(Literal::string(&self.message));
        message.set_span(last);
        let path = quote_spanned!(first=> ::core::compile_error!);
        quote_spanned!(last=> #path { #message })
    }

    /// The error, and the item as it was written, so that its callers raise no more.
    pub fn beside(self, item: &TokenStream) -> TokenStream {
        let error = self.into_tokens();
        quote!(#error #item)
    }

    /// An item that raises the error on the targets whose `usize` has this width.
    pub fn only_at_width(self, bits: u64) -> TokenStream {
        let message = format!("where usize has {bits} bits: {}", self.message);
        let error = Self { message, ..self }.into_tokens();
        let bits = bits.to_string();
        quote!(#[cfg(target_pointer_width = #bits)] #error)
    }

    /// An item that raises it as a warning. A deprecation is the one warning that a macro can give.
    pub fn into_warning(self) -> TokenStream {
        let name = "FLOORGEN_WARNING";
        let message = self.message;
        let declared = Ident::new(name, Span::call_site());
        let used = Ident::new(name, self.ends[0]);
        quote!(const _: () = { #[deprecated(note = #message)] const #declared: () = (); #used };)
    }
}
