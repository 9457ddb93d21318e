//! What `#[prove]` asks of an `Option`: that it is `Some` exactly where the formula's results fit.

use floorgen_core::IntType;
use floorgen_core::frontend::{Layout, Returns};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::input::paths::is_punct;

pub const NOTE: &str = "an `Option` must be `Some` exactly where the value fits; it is judged as a tuple \
    of whether it is `Some`, and then its integers, which are 0 in `None`";

/// The arguments with a formula that gives the tuple of [`NOTE`], and the types of that tuple.
pub fn as_tuple(arguments: TokenStream, inside: &Returns) -> (TokenStream, Returns) {
    let trees = Vec::from_iter(arguments);
    let end = trees.iter().position(|tree| is_punct(Some(tree), ',')).unwrap_or(trees.len());
    let (formula, rest) = trees.split_at(end);
    let start =
        formula.iter().rposition(|tree| is_punct(Some(tree), ';')).map_or(0, |last| last + 1);
    let (lets, result) = formula.split_at(start);
    let result = match result {
        [TokenTree::Group(array)] if array.delimiter() == Delimiter::Bracket => {
            let elements = array.stream();
            quote!((#elements))
        }
        _ => quote!(#(#result)*),
    };
    let names: Vec<_> =
        (0..inside.types.len()).map(|place| format_ident!("__result_{place}")).collect();
    let pattern = if let [name] = &names[..] { quote!(#name) } else { quote!((#(#names),*)) };
    let (mut tests, mut values) = (Vec::new(), Vec::new());
    for (name, ty) in names.iter().zip(&inside.types) {
        if *ty == IntType::Bool {
            values.push(quote!(__fits && #name));
        } else {
            let ty = format_ident!("{ty}");
            tests.push(quote!(#name >= #ty::MIN && #name <= #ty::MAX));
            values.push(quote!(if __fits { #name } else { 0 }));
        }
    }
    let fits = if tests.is_empty() { quote!(true) } else { quote!(#(#tests)&&*) };
    let types = [IntType::Bool].iter().chain(&inside.types).copied().collect();
    (
        quote!(#(#lets)* let #pattern = #result; let __fits = #fits; (__fits, #(#values),*) #(#rest)*),
        Returns { layout: Layout::Tuple, types, optional: false },
    )
}
