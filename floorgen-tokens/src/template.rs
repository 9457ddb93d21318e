//! Rust with holes in it, for writing code.
//!
//! This is the little of `quote` that the macros need. That crate and `proc-macro2` would add a
//! tenth to a user's cold build.

use std::slice::Iter;

use proc_macro::{Group, Ident, Literal, Span, TokenStream, TokenTree};

use crate::paths::is_punct;

/// The tokens as written, with the variable `name` in the place of each `#name`.
///
/// After `span =>`, the template's own tokens have that span.
#[macro_export]
macro_rules! template {
    ($span:ident => $($token:tt)*) => {{
        let holes = &mut Vec::new();
        $crate::find_holes!(holes in $($token)*);
        $crate::template::fill(stringify!($($token)*), holes, $span)
    }};
    ($($token:tt)*) => {{
        let span = proc_macro::Span::call_site();
        $crate::template!(span => $($token)*)
    }};
}

/// Pushes what fills each hole, in order. It looks at each token together with the one before.
#[macro_export]
macro_rules! find_holes {
    ($holes:ident in $($token:tt)*) => { $crate::find_holes!($holes pairs [_ $($token)*] [$($token)* _]) };
    ($holes:ident pairs [$($before:tt)*] [$($token:tt)*]) => { $($crate::find_holes!($holes: $before $token);)* };
    ($holes:ident: # $name:ident) => { $holes.push(&$name as &dyn $crate::template::Filling) };
    ($holes:ident: $before:tt ($($token:tt)*)) => { $crate::find_holes!($holes in $($token)*) };
    ($holes:ident: $before:tt [$($token:tt)*]) => { $crate::find_holes!($holes in $($token)*) };
    ($holes:ident: $before:tt {$($token:tt)*}) => { $crate::find_holes!($holes in $($token)*) };
    ($holes:ident: $before:tt $token:tt) => {};
}

/// What can fill a hole. Text becomes a string literal, and the parts of a vector follow each other.
pub trait Filling {
    fn tokens(&self) -> TokenStream;
}

impl Filling for TokenStream {
    fn tokens(&self) -> TokenStream {
        self.clone()
    }
}

impl Filling for TokenTree {
    fn tokens(&self) -> TokenStream {
        self.clone().into()
    }
}

impl Filling for Ident {
    fn tokens(&self) -> TokenStream {
        TokenTree::from(self.clone()).into()
    }
}

impl Filling for str {
    fn tokens(&self) -> TokenStream {
        TokenTree::from(Literal::string(self)).into()
    }
}

impl Filling for String {
    fn tokens(&self) -> TokenStream {
        self.as_str().tokens()
    }
}

impl Filling for bool {
    fn tokens(&self) -> TokenStream {
        identifier(&self.to_string()).tokens()
    }
}

impl Filling for Vec<TokenStream> {
    fn tokens(&self) -> TokenStream {
        self.iter().cloned().collect()
    }
}

impl<T: Filling> Filling for Option<T> {
    fn tokens(&self) -> TokenStream {
        self.as_ref().map(T::tokens).unwrap_or_default()
    }
}

impl<T: Filling + ?Sized> Filling for &T {
    fn tokens(&self) -> TokenStream {
        T::tokens(self)
    }
}

pub fn identifier(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// The items, with a comma after each.
pub fn with_commas(items: impl IntoIterator<Item = impl Filling>) -> TokenStream {
    let mut list = Vec::new();
    for item in items {
        list.push(template!(#item,));
    }
    list.tokens()
}

pub fn stream(trees: Vec<TokenTree>) -> TokenStream {
    trees.into_iter().collect()
}

/// The work of [`template!`].
///
/// # Panics
/// If the text is not a template with that many holes.
pub fn fill(text: &str, holes: &[&dyn Filling], span: Span) -> TokenStream {
    // With the space, no mark before a hole joins one that fills it.
    let tokens = text.replace('#', " #").parse().expect("a template is made of tokens");
    filled(tokens, &mut holes.iter(), span)
}

fn filled(tokens: TokenStream, holes: &mut Iter<&dyn Filling>, span: Span) -> TokenStream {
    let (mut trees, mut done) = (tokens.into_iter().peekable(), Vec::new());
    while let Some(mut tree) = trees.next() {
        if is_punct(Some(&tree), '#') && matches!(trees.peek(), Some(TokenTree::Ident(_))) {
            trees.next();
            done.extend(holes.next().expect("each hole has its filling").tokens());
            continue;
        } else if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), filled(group.stream(), holes, span)).into();
        }
        tree.set_span(span);
        done.push(tree);
    }
    stream(done)
}
