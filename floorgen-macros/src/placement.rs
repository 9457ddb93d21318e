//! Decides when rustc runs the check of `assert_floor_linear!` on named constants.
//!
//! A `const` item is always evaluated, but cannot use the generics around it. A `const` block can,
//! but is no item, and waits until its function is used. A macro is told neither where it stands
//! nor what a name is, so the expansion lets rustc's name resolution choose.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use quote::{format_ident, quote};

use crate::input::paths::{is_punct, looks_generic};

/// An item or a statement that evaluates `check`, which uses the Rust constants of `names`.
pub fn evaluated(check: &TokenStream, names: &[&[TokenTree]]) -> TokenStream {
    let at_once = quote!(const _: () = #check;);
    let doubtful: Vec<_> = names.iter().copied().filter(|name| looks_generic(name)).collect();
    if doubtful.is_empty() {
        return at_once;
    }
    let early = at_once_if_possible(check, &doubtful);
    by_position(&at_once, &quote!(#early const #check;))
}

/// A statement that evaluates `check` at once, if each path is an integer of a type of the module.
pub fn at_once_if_possible(check: &TokenStream, paths: &[&[TokenTree]]) -> Option<TokenStream> {
    let paths: Option<Vec<_>> = paths.iter().map(|path| type_and_constant(path)).collect();
    paths.map(|paths| unless_generic(check, &paths))
}

/// The name of an item as the macro's own, which raises no lint. An `allow` would clash with a `forbid`.
pub fn as_own(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site().located_at(name.span()));
    name
}

/// The two names of `T::M`, also in a block or an invisible group.
fn type_and_constant(trees: &[TokenTree]) -> Option<(Ident, Ident)> {
    match trees {
        [TokenTree::Group(group)] if group.delimiter() != Delimiter::Bracket => {
            type_and_constant(&Vec::from_iter(group.stream()))
        }
        [TokenTree::Ident(ty), colon, _, TokenTree::Ident(constant)]
            if is_punct(Some(colon), ':') && ty != "Self" =>
        {
            Some((as_own(ty), as_own(constant)))
        }
        _ => None,
    }
}

/// A statement that evaluates `check` at once if each type is the module's, and no parameter.
///
/// A method of the module's types hides that of a trait for all others, so its result tells them
/// apart. rustc evaluates a constant in a pattern even if the function is never used.
fn unless_generic(check: &TokenStream, paths: &[(Ident, Ident)]) -> TokenStream {
    let mut constants = BTreeMap::<&Ident, BTreeSet<&Ident>>::new();
    for (ty, constant) in paths {
        constants.entry(ty).or_default().insert(constant);
    }
    let types: Vec<_> = constants.keys().collect();
    let places: Vec<_> = (0..types.len()).collect();
    let module = module_constants(&constants);
    let stand_ins = constants.iter().enumerate().map(|(place, (ty, names))| {
        let names = Vec::from_iter(names);
        quote! {
            enum #ty {}
            impl #ty { #(const #names: ::core::primitive::i128 = __floorgen_module::Values::<#place>::#names;)* }
        }
    });
    quote!({
        use ::core::marker::PhantomData as __Phantom;
        #module
        #[derive(::core::cmp::PartialEq)]
        struct __When<const NOW: ::core::primitive::bool>;
        const _: () = {
            #(#stand_ins)*
            impl<const NOW: ::core::primitive::bool> __When<NOW> {
                const CHECKED: Self = { if NOW && __floorgen_module::ARE_KNOWN #check Self };
            }
        };
        struct __Named<Types>(__Phantom<Types>);
        impl __Named<(#(__Phantom<__floorgen_module::Type<#places>>,)*)> {
            fn __when(self) -> __When<true> { __When }
        }
        trait __Otherwise: ::core::marker::Sized { fn __when(self) -> __When<false> { __When } }
        impl<Types> __Otherwise for __Named<Types> {}
        let _ = || match __Named::<(#(__Phantom<#types>,)*)>(__Phantom).__when() { __When::CHECKED => {} };
    })
}

/// A module with the types that these names have outside the function, and their constants.
///
/// A stand-in takes the place of each type that the user's module lacks, and a trait supplies each
/// constant that a type lacks.
fn module_constants(constants: &BTreeMap<&Ident, BTreeSet<&Ident>>) -> TokenStream {
    let types: Vec<_> = constants.keys().collect();
    let places: Vec<_> = (0..types.len()).collect();
    let names = Vec::from_iter(constants.values().flatten().collect::<BTreeSet<_>>());
    let pairs = constants
        .values()
        .enumerate()
        .flat_map(|(place, names)| names.iter().map(move |name| (place, *name)));
    let (owners, owned): (Vec<usize>, Vec<&Ident>) = pairs.unzip();
    quote! {
        #[allow(warnings, clippy::all, clippy::pedantic)]
        mod __floorgen_module {
            use ::core::primitive::{bool, i128, usize};
            pub(super) struct Values<const PLACE: usize>;
            pub(super) trait Declared { type Type: ?::core::marker::Sized; }
            pub(super) type Type<const PLACE: usize> = <Values<PLACE> as Declared>::Type;
            const UNKNOWN: i128 = i128::MIN;
            trait Absent { #(const #names: i128 = UNKNOWN;)* }
            impl<Any: ?::core::marker::Sized> Absent for Any {}
            #(impl Values<#owners> {
                pub(super) const #owned: i128 = match <Type<#owners>>::#owned {
                    __value if __value > 0 && (__value as i128) < 0 => UNKNOWN,
                    __value => __value as i128,
                };
            })*
            pub(super) const ARE_KNOWN: bool = #(Values::<#owners>::#owned != UNKNOWN)&&*;
        }
        #[allow(warnings, clippy::all, clippy::pedantic)]
        const _: () = {
            #(enum #types {})*
            {
                use self::*;
                #(impl __floorgen_module::Declared for __floorgen_module::Values<#places> { type Type = #types; })*
            }
        };
    }
}

/// `item` in a module, and `statement` in a function.
///
/// An inner module sees a name that the expansion declares only if it was declared in a module.
/// There the name is a module that hides another one, and each of the two has its own macro. Rust 1.85
/// would call it ambiguous if the macros themselves hid each other.
pub fn by_position(item: &TokenStream, statement: &TokenStream) -> TokenStream {
    static EXPANSIONS: AtomicU64 = AtomicU64::new(0);
    let mut hasher = DefaultHasher::new();
    (EXPANSIONS.fetch_add(1, Ordering::Relaxed), format!("{:?}", Span::call_site()))
        .hash(&mut hasher);
    let [marker, module] =
        ["marker", "position"].map(|name| format_ident!("__floorgen_{name}_{:x}", hasher.finish()));
    quote! {
        use #module::first as #marker;
        mod #module {
            macro_rules! __first { ({ $($first:tt)* } $second:tt) => { $($first)* } }
            macro_rules! __second { ($first:tt { $($second:tt)* }) => { $($second)* } }
            pub(crate) mod first { pub(crate) use __first as take; }
            mod fallback { pub(crate) mod chosen { pub(crate) use __second as take; } }
            mod seen {
                pub(in super::super) use super::super::*;
                pub(crate) const #marker: () = ();
            }
            mod both {
                pub(crate) use super::fallback::*;
                pub(in super::super) use super::seen::#marker as chosen;
            }
            pub(super) use self::both::*;
        }
        #module::chosen::take! { { #item } { #statement } }
    }
}
