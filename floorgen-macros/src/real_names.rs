//! Tells the user where a formula reads `pi`, `tau` or `e` as a real number, and Rust has an integer of that name.

use floorgen_core::frontend::Span as Place;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::error::Error;
use crate::expansion::{integer_types, primitive};
use crate::input::Source;

impl Source {
    /// The first use of each name.
    fn names_at(&self, places: &[Place]) -> Vec<&Ident> {
        let mut names = Vec::new();
        for place in places {
            match self.original(*place) {
                [TokenTree::Ident(name)] if !names.contains(&name) => names.push(name),
                _ => {}
            }
        }
        names
    }

    /// Items that warn if an integer constant has the name of a real number in the formula.
    pub fn real_names(&self, places: &[Place]) -> TokenStream {
        self.names_at(places).into_iter().map(probe).collect()
    }

    /// Items that warn of `tau` and `e` where variables are in scope, since no code can ask whether there is one.
    pub fn possible_variables(&self, places: &[Place]) -> TokenStream {
        let warning = |name: &Ident| {
            let (_, plain) = [("tau", "(2 * pi)"), ("e", "exp(1)")]
                .into_iter()
                .find(|(word, _)| name == word)?;
            let message = format!(
                "`{name}` is the real number here, even if a variable has this name; for the variable, declare it, as in `{name}: u32`, and for the number, write `{plain}`"
            );
            Some(Error::new(name.span(), message).into_warning())
        };
        self.names_at(places).into_iter().filter_map(warning).collect()
    }
}

/// The import always finds the module, and also finds any item of the user's that is a value. That
/// item then hides the fallback. rustc refuses the import if the name is that of a const generic.
fn probe(name: &Ident) -> TokenStream {
    let message = format!(
        "a formula reads `{name}` as the real number, and not as your integer; for that, write `{{ {name} }}`"
    );
    // With this span, the name is hidden from variables.
    let item = Ident::new(&name.to_string(), Span::mixed_site().located_at(name.span()));
    let method = Ident::new("__real_number", name.span());
    let integers = integer_types().map(primitive);
    quote!(const _: () = {
        struct __Named<Type>(Type);
        trait __Integer {}
        #(impl __Integer for &#integers {})*
        impl<Type: __Integer> __Named<Type> {
            #[deprecated(note = #message)]
            fn __real_number(self) {}
        }
        trait __Otherwise: ::core::marker::Sized { fn __real_number(self) {} }
        impl<Type> __Otherwise for __Named<Type> {}
        fn __found() {}
        {
            mod #item {}
            use #item as __found;
            let _ = || __Named(&__found).#method();
        }
    };)
}
