//! Writes the code with which rustc confirms what was read.
//!
//! It is a copy of the body that is compiled but never run. In it each inferred type is compared
//! with rustc's, without being forced on it, each method must be that of `core`, and each assertion
//! sits where it can neither assign nor leave. A `const fn` gets a second copy, which is run.

use std::collections::BTreeMap;

use floorgen_core::IntType;
use floorgen_core::frontend::{Layout, TestPoint};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Expr;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::nodes::{Assertion, Body, Call, Constructor, ExprValue, Kind, NodeId, Property};
use super::syntax::{Edits, unbracketed};
use crate::expansion::{integer_types, parsed, primitive, same_type};
use crate::input::paths::has_word;

/// The bound is on an associated type, so it waits for inference and takes no part in it.
/// The trait's name is the error message, as `no_implicit_prelude` hides `#[diagnostic]`.
/// The value comes in a tuple, where its brackets raise no lint.
fn comparer() -> TokenStream {
    let types: Vec<_> =
        integer_types().map(primitive).chain([quote!(::core::primitive::bool)]).collect();
    quote! {
        trait __Integer: ::core::marker::Copy { type Type; }
        #(impl __Integer for #types { type Type = #types; })*
        impl<A: __Integer, B: __Integer> __Integer for (A, B) { type Type = (A::Type, B::Type); }
        trait NeedsItsTypeWrittenAsFloorgenReadItAs<Read> {}
        impl<Same> NeedsItsTypeWrittenAsFloorgenReadItAs<Same> for Same {}
        const fn __read_as<Read, Real: __Integer>(__floorgen_value: (Real,)) -> Real
        where
            Real::Type: NeedsItsTypeWrittenAsFloorgenReadItAs<Read>,
        {
            __floorgen_value.0
        }
        const fn __changes_nothing<Stays>(_: &impl ::core::ops::Fn() -> Stays) {}
        const fn __same<Function: ::core::marker::Copy>(__floorgen_function: Function, _: Function) -> Function {
            __floorgen_function
        }
    }
}

/// The trait of `core` that a method belongs to. Any other method is the integer's own.
fn trait_of(call: &Call) -> Option<TokenStream> {
    Some(match call.name.unraw().to_string().as_str() {
        "from" => quote!(convert::From),
        "into" => quote!(convert::Into),
        "neg" => quote!(ops::Neg),
        "add" => quote!(ops::Add),
        "sub" => quote!(ops::Sub),
        "mul" => quote!(ops::Mul),
        "div" => quote!(ops::Div),
        "min" | "max" | "clamp" => quote!(cmp::Ord),
        _ => return None,
    })
}

/// A span that is shown at `expr`, but counts as the macro's own.
fn shown_at(expr: &Expr) -> Span {
    Span::call_site().located_at(expr.span())
}

impl Body<'_> {
    /// The edits that put the variable of each field in the place of its uses, so that it is read once.
    fn with_fields_read(&self) -> Edits<'_> {
        let mut edits = Edits::default();
        for (at, input) in &self.fields {
            let variable = &self.types.inputs[*input].variable;
            edits.add(*at, move |_| quote!(#variable));
        }
        edits
    }

    /// Whether Rust's rules alone say what the code means, whichever traits are in scope.
    pub fn is_self_evident(&self) -> bool {
        let is_lossless = |from: NodeId, to: NodeId| {
            let [Some(from), Some(to)] =
                [from, to].map(|id| self.known_type(id).filter(|ty| !ty.is_pointer_sized()))
            else {
                return false;
            };
            to.word(64).holds(&from.word(64).min()) && to.word(64).holds(&from.word(64).max())
        };
        let is_evident = |call: &Call| match (call.name.to_string().as_str(), &call.result) {
            ("from" | "into", ExprValue::Scalar(to)) => {
                matches!(self.nodes[*to].kind, Kind::Convert(from) if is_lossless(from, *to))
            }
            ("neg" | "add" | "sub" | "mul" | "div" | "cast_signed" | "cast_unsigned", _) => false,
            _ => call.is_typed,
        };
        self.assertions.is_empty()
            && self.statements.is_empty()
            && self.calls.iter().all(is_evident)
    }

    /// If the node's type is unknown and only literals have it, those that hold them all.
    fn indifferent_types(&self, id: NodeId) -> Option<Vec<IntType>> {
        let class = self.representative(id);
        let members = self
            .ids()
            .filter(|other| self.representative(*other) == class && !self.nodes[*other].is_skipped);
        let values: Option<Vec<_>> = members
            .map(|member| match &self.nodes[member].kind {
                Kind::Literal(value) => Some(value),
                _ => None,
            })
            .collect();
        let values = values.filter(|_| self.known_type(id).is_none())?;
        Some(
            integer_types()
                .filter(|ty| values.iter().all(|value| ty.word(16).holds(value)))
                .collect(),
        )
    }

    fn type_as_read(&self, value: &ExprValue) -> TokenStream {
        match value {
            ExprValue::Scalar(id) => primitive(self.type_of(*id)),
            ExprValue::List(parts) => {
                let parts = parts.iter().map(|part| self.type_as_read(part));
                quote!((#(#parts,)*))
            }
            ExprValue::Never | ExprValue::Built(..) | ExprValue::Optional(..) => quote!(!),
        }
    }

    /// An expression that compiles only if the body means what it was read to mean.
    pub fn confirmation(&self) -> TokenStream {
        let function = self.types.function;
        // Only the inputs are copied, so an assertion must not be able to change what holds a field.
        let unchanging = self.types.has_fields().then(|| quote!(__changes_nothing));
        let unchanging = &unchanging;
        let mut edits = self.with_fields_read();
        let types = self.confirm_types(&mut edits);
        let methods = self.confirm_methods(&mut edits);
        self.confirm_constructors(&mut edits);
        for Assertion { statement, variables } in &self.assertions {
            edits.add(*statement, move |assertion| {
                quote!({
                    #(let #variables = #variables; let _ = &#variables;)*
                    struct __Stays;
                    let _ = #unchanging(&|| -> __Stays { { #assertion }; __Stays {} });
                };)
            });
        }
        let inputs = self
            .types
            .inputs
            .iter()
            .filter_map(|input| Some(same_type(input.written()?, input.ty, Span::call_site())));
        let parameters = self.types.parameter_list();
        let output = function.output.iter();
        let body = self.syntax.edited(&edits);
        let comparer = comparer();
        quote!(if false {
            #comparer #types #(#inputs)* #methods
            let _ = |#parameters| #(-> #output)* #body;
            ::core::unreachable!()
        })
    }

    /// Adds the edits that compare types, and gives the statements that go with them.
    fn confirm_types(&self, edits: &mut Edits) -> TokenStream {
        let mut statements = TokenStream::new();
        for (index, (at, id)) in self.inferred.iter().enumerate() {
            let place = shown_at(at);
            let mut read = self.type_as_read(&ExprValue::Scalar(*id));
            if let Some(types) = self.indifferent_types(*id) {
                let holder = format_ident!("__Holding{index}");
                let types = types.into_iter().map(primitive);
                statements.extend(quote!(enum #holder {} #(impl NeedsItsTypeWrittenAsFloorgenReadItAs<#holder> for #types {})*));
                read = quote!(#holder);
            }
            // An alias or a module may have the name of a primitive, so the value itself is compared.
            if let Kind::Property(ty, property) = self.nodes[*id].kind {
                let name = format_ident!("{}", Property::NAMES[property as usize].1);
                let ty = primitive(ty);
                statements.extend(quote_spanned!(place=> let _: [(); 1] = [(); (#at == #ty::#name) as ::core::primitive::usize];));
            }
            edits.add(*at, move |value| quote_spanned!(place=> __read_as::<#read, _>((#value,))));
        }
        statements
    }

    /// A function cannot stand in a pattern, and only the true `Some` and `None` complete each other.
    fn confirm_constructors(&self, edits: &mut Edits) {
        for (at, constructor) in &self.constructors {
            let place = shown_at(at);
            let arms = match constructor {
                Constructor::Struct => continue,
                Constructor::Tuple(path) => quote_spanned!(place=> #path(..) if true => {} _ => {}),
                Constructor::Some(path) => {
                    quote_spanned!(place=> #path(..) | ::core::option::Option::None => {})
                }
                Constructor::None(path) => {
                    quote_spanned!(place=> #path | ::core::option::Option::Some(..) => {})
                }
            };
            edits.add(*at, move |value| {
                quote_spanned!(place=> ({ let __floorgen_built = #value; match __floorgen_built { #arms } __floorgen_built }))
            });
        }
    }

    /// Adds the edits that confirm each method, and gives the statements that go with them.
    ///
    /// An integer's own method wins over every trait. So a decoy trait with the same names changes
    /// nothing, unless rustc would look to traits: then the call is ambiguous, or gives the decoy's
    /// type. The method of a trait of `core` must be found by its path, and be the only one found.
    fn confirm_methods(&self, edits: &mut Edits) -> TokenStream {
        let mut statements = TokenStream::new();
        let mut decoys = BTreeMap::new();
        for call in &self.calls {
            let place = shown_at(call.at);
            let name = &call.name;
            let ty = primitive(self.type_of(call.owner));
            let others = vec![&ty; call.arity - 1];
            if let Some(owner) = trait_of(call) {
                let path =
                    quote_spanned!(place=> let _: fn(#ty, #(#others),*) -> #ty = <#ty>::#name;);
                statements.extend(quote!(#path { use ::core::#owner as _; #path }));
            } else {
                let others = others.iter().map(|_| quote!(_: impl ::core::marker::Sized));
                decoys.insert(name.unraw(), quote!(fn #name(self, #(#others),*) -> IsNotTheMethodOfCore { IsNotTheMethodOfCore {} }));
            }
            statements.extend(self.confirm_through_reference(call));
            if let Expr::Call(syn::ExprCall { func, .. }) = call.at {
                let name = name.clone();
                edits.add(&**func, move |path| quote_spanned!(place=> __same(#path, <#ty>::#name)));
            }
            let read = self.type_as_read(&call.result);
            edits.add(
                call.at,
                move |value| quote_spanned!(place=> __read_as::<#read, _>((#value,))),
            );
        }
        let decoys = decoys.values();
        quote! {
            struct IsNotTheMethodOfCore {}
            trait __Decoy: __Integer { #(#decoys)* }
            impl<Any: __Integer> __Decoy for Any {}
            #statements
        }
    }

    /// In the copy `self` is an integer. Where it is really a reference, a trait's method that takes the
    /// reference wins over the integer's own. So a decoy, which rustc tries last of those, must be found.
    fn confirm_through_reference(&self, call: &Call) -> Option<TokenStream> {
        let Expr::MethodCall(written) = call.at else { return None };
        let receiver = self.types.function.receiver()?;
        let syn::ReceiverKind::Reference(_, _, mutability) = &receiver.kind else { return None };
        let is_bare =
            |(at, input): &(&Expr, NodeId)| *input == call.owner && matches!(at, Expr::Path(_));
        let may_be_reference = self.fields.iter().any(is_bare)
            && !matches!(unbracketed(&written.receiver), Expr::Unary(_));
        // The traits of `core` serve a shared reference too, so there a second method is ambiguous.
        if !may_be_reference || (trait_of(call).is_some() && mutability.is_none()) {
            return None;
        }
        let (name, ty) = (&call.name, primitive(self.type_of(call.owner)));
        let others = vec![quote!(_: impl ::core::marker::Sized); call.arity - 1];
        let zeros = vec![quote!(0); call.arity - 1];
        Some(quote_spanned!(shown_at(call.at)=> {
            struct TheMethodOfCoreSoDereferenceSelf {}
            trait __Last {
                fn #name(&mut self, #(#others),*) -> TheMethodOfCoreSoDereferenceSelf { TheMethodOfCoreSoDereferenceSelf {} }
            }
            impl __Last for &#mutability #ty {}
            let _: TheMethodOfCoreSoDereferenceSelf = (&#mutability { <#ty>::MAX }).#name(#(#zeros),*);
        }))
    }

    /// Whether rustc can run the body in an item, which cannot name `Self`, and match its results as integers.
    pub fn has_trial(&self) -> bool {
        let function = self.types.function;
        let (parameters, output, body) =
            (self.types.parameter_list(), &function.output, &function.body);
        function.is_const()
            && self.constructors.is_empty()
            && !has_word(quote!(#parameters #output #body), "Self")
    }

    /// For a `const fn`, an item in which rustc runs `before`, and then the body, less its assertions, at
    /// each point.
    pub fn trial(&self, before: &TokenStream, points: &[TestPoint]) -> TokenStream {
        if !self.has_trial() {
            return TokenStream::new();
        }
        let function = self.types.function;
        let mut edits = self.with_fields_read();
        for assertion in &self.assertions {
            edits.add(assertion.statement, |_| quote!(let () = ();));
        }
        // An assertion may have been all that gave a literal its type.
        for (at, id) in &self.inferred {
            if let Kind::Literal(value) = &self.nodes[*id].kind {
                let typed = parsed(&format!("{value}{}", self.type_of(*id))).ok();
                edits.add(*at, move |_| quote!((#typed)));
            }
        }
        let checks = points.iter().map(|TestPoint { inputs, results }| {
            let place = Layout::Tuple.join(
                inputs.iter().enumerate().map(|(id, value)| self.type_of(NodeId(id)).show(value)),
            );
            let message =
                format!("floorgen failed its own check: rustc finds the code wrong at {place}");
            let inputs = parsed(&place).ok();
            let results = parsed(&self.layout.join(
                self.results.iter().zip(results).map(|(id, value)| self.type_of(*id).show(value)),
            ))
            .ok();
            quote!(::core::assert!(::core::matches!(__body #inputs, #results), #message);)
        });
        let parameters = self.types.parameter_list();
        let output = &function.output;
        let body = self.syntax.edited(&edits);
        quote!(const _: () = { const fn __body(#parameters) -> #output #body #before #(#checks)* };)
    }

    /// The function as it was judged, with `checks` before its first statement.
    pub fn function_with(&self, checks: &TokenStream) -> TokenStream {
        let mut edits = self.with_fields_read();
        // In a block of its own, an assertion can declare nothing for the code after it.
        for assertion in &self.assertions {
            edits.add(assertion.statement, |assertion| quote!({ #assertion };));
        }
        let mut body = self.syntax.edited(&edits);
        if let Expr::Block(block) = &mut body {
            block.attrs.clone_from(&self.syntax.attributes);
            block.block.stmts.insert(0, syn::Stmt::Expr(Expr::Verbatim(checks.clone()), None));
        }
        let head = &self.types.function.head;
        quote!(#head #body)
    }
}
