//! Decides when rustc runs the check of `assert_floor_linear!` on named constants.
//!
//! A `const` item is always evaluated, but cannot use the generics around it. A `const` block can,
//! but is no item, and waits until its function is used. A macro is told neither where it stands
//! nor what a name is, so the expansion lets rustc's name resolution choose.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use proc_macro::{Delimiter, Ident, Span, TokenStream, TokenTree};

use crate::paths::{is_punct, looks_generic};
use crate::template;
use crate::template::identifier;

/// An item or a statement that evaluates `check`, which uses the Rust constants of `names`.
pub fn evaluated(check: &TokenStream, names: &[&[TokenTree]]) -> TokenStream {
    let at_once = template!(const _: () = #check;);
    let doubtful: Vec<_> = names.iter().filter(|name| looks_generic(name)).collect();
    if doubtful.is_empty() {
        return at_once;
    }
    let paths: Option<Vec<_>> = doubtful.iter().map(|name| type_and_constant(name)).collect();
    let unless_generic = paths.map(|paths| unless_generic(check, paths));
    by_position(&at_once, &template!(#unless_generic const #check;))
}

/// The two names of `T::M`, also in a block or an invisible group.
fn type_and_constant(trees: &[TokenTree]) -> Option<(Ident, Ident)> {
    match trees {
        [TokenTree::Group(group)] if group.delimiter() != Delimiter::Bracket => {
            type_and_constant(&Vec::from_iter(group.stream()))
        }
        [TokenTree::Ident(ty), colon, _, TokenTree::Ident(constant)]
            if is_punct(Some(colon), ':') && ty.to_string() != "Self" =>
        {
            Some((ty.clone(), constant.clone()))
        }
        _ => None,
    }
}

/// An item that evaluates `check` if the module has all of the types. Stand-ins in an outer block
/// hide any parameters of their names, and the module's own types hide the stand-ins.
fn unless_generic(check: &TokenStream, paths: Vec<(Ident, Ident)>) -> TokenStream {
    let (mut seen, mut stand_ins, mut conditions) = (HashSet::new(), Vec::new(), Vec::new());
    for (mut ty, mut constant) in paths {
        ty.set_span(Span::call_site());
        constant.set_span(Span::call_site());
        if seen.insert(ty.to_string()) {
            stand_ins.push(template! {
                enum #ty {}
                impl #ty { const __IS_DECLARED: ::core::primitive::bool = false; }
            });
            let and = (!conditions.is_empty()).then(|| template!(&&));
            conditions.push(template!(#and <#ty>::__IS_DECLARED));
        }
        if seen.insert(format!("{ty}::{constant}")) {
            stand_ins.push(template!(impl #ty { const #constant: ::core::primitive::u8 = 0; }));
        }
    }
    template! {
        const _: () = {
            trait __Declared { const __IS_DECLARED: ::core::primitive::bool = true; }
            impl<Any: ?::core::marker::Sized> __Declared for Any {}
            #stand_ins
            {
                use self::*;
                if #conditions #check
            }
        };
    }
}

/// `item` in a module, and `statement` in a function.
///
/// An inner module sees a name that the expansion declares only if it was declared in a module.
/// There the name is a macro that hides the other one.
fn by_position(item: &TokenStream, statement: &TokenStream) -> TokenStream {
    static EXPANSIONS: AtomicU64 = AtomicU64::new(0);
    let mut hasher = DefaultHasher::new();
    (EXPANSIONS.fetch_add(1, Ordering::Relaxed), format!("{:?}", Span::call_site()))
        .hash(&mut hasher);
    let [marker, module] = ["marker", "position"]
        .map(|name| identifier(&format!("__floorgen_{name}_{:x}", hasher.finish())));
    template! {
        use #module::first as #marker;
        mod #module {
            macro_rules! __first { ({ $($first:tt)* } $second:tt) => { $($first)* } }
            macro_rules! __second { ($first:tt { $($second:tt)* }) => { $($second)* } }
            pub(crate) use __first as first;
            mod fallback { pub(crate) use __second as choose; }
            mod seen {
                pub(in super::super) use super::super::*;
                pub(crate) mod #marker {}
            }
            mod both {
                pub(crate) use super::fallback::*;
                pub(in super::super) use super::seen::#marker as choose;
            }
            pub(super) use self::both::*;
        }
        #module::choose! { { #item } { #statement } }
    }
}
