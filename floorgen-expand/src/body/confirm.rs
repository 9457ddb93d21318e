//! Writes the code with which rustc confirms what was read.
//!
//! It is a copy of the body that is compiled but never run. In it each inferred type is compared
//! with rustc's, without being forced on it, and each assertion sits where it can neither assign
//! nor leave. A `const fn` gets a second copy, which is run.

use floorgen_core::frontend::{Gather, Layout};
use floorgen_core::{BigInt, IntType};
use floorgen_tokens::rust::{Edits, Extent, Name};
use floorgen_tokens::template;
use floorgen_tokens::template::{Filling, identifier, with_commas};
use proc_macro::{Span, TokenStream};

use super::nodes::{Body, Kind, NodeId};
use crate::expansion::{parsed, primitive, same_type};

const TYPES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

fn all_types() -> impl Iterator<Item = IntType> {
    TYPES.iter().filter_map(|name| name.parse().ok())
}

/// The bound is on an associated type, so it waits for inference and takes no part in it.
/// The trait's name is the error message, as `no_implicit_prelude` hides `#[diagnostic]`.
fn comparer() -> TokenStream {
    let integers = all_types()
        .map(primitive)
        .map(|ty| template!(impl __Integer for #ty { type Type = #ty; }))
        .into_vec();
    template! {
        trait __Integer { type Type; }
        #integers
        trait NeedsItsTypeWrittenAsFloorgenReadItAs<Read> {}
        impl<Same> NeedsItsTypeWrittenAsFloorgenReadItAs<Same> for Same {}
        const fn __read_as<Read, Real: __Integer>(value: Real) -> Real
        where
            Real::Type: NeedsItsTypeWrittenAsFloorgenReadItAs<Read>,
        {
            value
        }
    }
}

impl Body<'_> {
    /// The edits that leave no invisible group for a later macro to lose.
    fn bracketing(&self) -> Edits<'_> {
        let mut edits = Edits::default();
        for group in &self.invisible {
            edits.add(*group, |inside| template!((#inside)));
        }
        edits
    }

    /// If the node's type is unknown and only literals have it, those that hold them all.
    fn indifferent_types(&self, id: NodeId) -> Option<Vec<IntType>> {
        let class = self.representative(id);
        let members = (0..self.nodes.len())
            .filter(|other| self.representative(*other) == class && !self.nodes[*other].is_skipped);
        let values = members
            .map(|member| match &self.nodes[member].kind {
                Kind::Literal(value) => Some(value),
                _ => None,
            })
            .all_some();
        let values = values.filter(|_| self.known_type(id).is_none())?;
        Some(
            all_types().filter(|ty| values.iter().all(|value| ty.word(16).holds(value))).into_vec(),
        )
    }

    /// An expression that compiles only if the body means what it was read to mean.
    pub fn confirmation(&self) -> TokenStream {
        let (function, code) = (self.function, &self.function.code);
        let (mut edits, mut items) = (self.bracketing(), vec![comparer()]);
        for (index, (at, id)) in self.inferred.iter().enumerate() {
            let mut read = primitive(self.type_of(*id));
            if let Some(types) = self.indifferent_types(*id) {
                read = identifier(&format!("__Holding{index}")).tokens();
                items.push(template!(enum #read {}));
                for ty in types.into_iter().map(primitive) {
                    items.push(
                        template!(impl NeedsItsTypeWrittenAsFloorgenReadItAs<#read> for #ty {}),
                    );
                }
            }
            let place = Span::call_site().located_at(code.span(at.start));
            edits.add(*at, move |value| template!(place => __read_as::<#read, _>(#value)));
        }
        for (at, variables) in &self.assertions {
            let copy = |Name { ident, .. }: &Name| template!(let #ident = #ident; let _ = &#ident;);
            let copies = variables.iter().map(copy).into_vec();
            edits.add(*at, move |assertion| {
                template!({
                    #copies
                    struct __Stays;
                    let _ = || -> __Stays { { #assertion } __Stays {} };
                })
            });
        }
        let parameters = function.parameter_list();
        let inputs = function
            .parameters
            .iter()
            .enumerate()
            .map(|(id, parameter)| {
                same_type(&code.tokens(parameter.ty.extent), self.type_of(id), Span::call_site())
            })
            .into_vec();
        let (body, methods) = (code.edited(function.body, &edits), self.method_checks());
        let output = function.output_type();
        let closure = if let Some(output) = output {
            template!(|#parameters| -> #output #body)
        } else {
            template!(|#parameters| #body)
        };
        template!(if false { #items #inputs #methods let _ = #closure; ::core::unreachable!() })
    }

    /// A path to a trait's method is found only if a trait with it is in scope, and is ambiguous
    /// beside that of `core` if it is another.
    fn method_checks(&self) -> Vec<TokenStream> {
        let check = |(name, on): &(String, NodeId)| {
            let (owner, operands) = match name.as_str() {
                "from" => (template!(convert::From), 1),
                "into" => (template!(convert::Into), 1),
                "neg" => (template!(ops::Neg), 1),
                "add" => (template!(ops::Add), 2),
                "sub" => (template!(ops::Sub), 2),
                "mul" => (template!(ops::Mul), 2),
                "div" => (template!(ops::Div), 2),
                "min" | "max" => (template!(cmp::Ord), 2),
                "clamp" => (template!(cmp::Ord), 3),
                // Where Rust has none of its own yet, a trait's is no `const fn`.
                "cast_signed" | "cast_unsigned" => {
                    let (ty, method) = (primitive(self.type_of(*on)), identifier(name));
                    return Some(template!(const _: () = { let _ = <#ty>::#method(0); };));
                }
                _ => return None,
            };
            let (ty, method) = (primitive(self.type_of(*on)), identifier(name));
            let operands = with_commas(vec![&ty; operands]);
            let path = template!(let _: fn(#operands) -> #ty = <#ty>::#method;);
            Some(template!(#path { use ::core::#owner as _; #path }))
        };
        self.trait_methods.iter().filter_map(check).into_vec()
    }

    /// An item in which rustc runs the body, less its assertions, at each point. An item cannot name `Self`.
    pub fn trial(&self, points: &[(Vec<BigInt>, Vec<BigInt>)]) -> TokenStream {
        let (function, code) = (self.function, &self.function.code);
        if code.leaves(code.whole()).any(|(_, word)| word.to_string() == "Self")
            && self.types.has_aliases()
        {
            return TokenStream::new();
        }
        let mut edits = self.bracketing();
        for (at, _) in &self.assertions {
            edits.add(*at, |_| TokenStream::new());
        }
        // An assertion may have been all that gave a literal its type.
        for (at, id) in &self.inferred {
            if let Kind::Literal(value) = &self.nodes[*id].kind {
                let typed = parsed(&format!("{value}{}", self.type_of(*id))).ok();
                edits.add(*at, move |_| template!((#typed)));
            }
        }
        let parameters = function.parameter_list();
        let output = function.output_type();
        let checks = points
            .iter()
            .map(|(inputs, results)| {
                let place = Layout::Tuple.join(inputs);
                let message =
                    format!("floorgen failed its own check: rustc finds the code wrong at {place}");
                let (inputs, results) =
                    (parsed(&place).ok(), parsed(&self.layout.join(results)).ok());
                template!(::core::assert!(::core::matches!(__body #inputs, #results), #message);)
            })
            .into_vec();
        let body = code.edited(function.body, &edits);
        template!(const _: () = { const fn __body(#parameters) -> #output #body #checks };)
    }

    /// The function as it was judged, with `checks` before its first statement.
    pub fn function_with(&self, checks: &TokenStream) -> TokenStream {
        let (function, code) = (self.function, &self.function.code);
        let mut edits = self.bracketing();
        // In a block of its own, an assertion can declare nothing for the code after it.
        for (at, _) in &self.assertions {
            edits.add(*at, |assertion| template!({ #assertion };));
        }
        let Extent { start, end } = function.inside();
        let attributes = code.tokens(Extent { start, end: self.start });
        let statements = code.edited(Extent { start: self.start, end }, &edits);
        let braces = code
            .tokens(function.body)
            .into_iter()
            .next()
            .map_or(Span::call_site(), |tree| tree.span());
        let head = function.head();
        template!(braces => #head { #attributes #checks #statements })
    }
}
