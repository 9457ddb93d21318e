//! What a signature says of a function's integers.

use floorgen_core::IntType;
use floorgen_core::frontend::{
    Arguments, Layout, Returns, Signature, Token, TokenKind, TypedInput,
};
use floorgen_core::limits::MAX_RESULTS;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Type;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::inputs::{Input, Origin, bindings, is_inert};
use super::paths::formula_name;
use super::{Function, Source, TypeKind, places, scopes};
use crate::error::{Error, Result};
use crate::expansion::same_type;

/// The message for a field whose type is not given.
pub fn undeclared(field: &str) -> String {
    let fix = format!("declare it among the arguments, as in `{field}: u32`");
    format!("a macro cannot see the type of `{field}`; {fix}")
}

/// A function, and what its attribute says that aliases stand for.
pub struct Types<'a> {
    pub function: &'a Function,
    pub inputs: Vec<Input>,
    /// The names of `self` and of the parameters that are no inputs.
    pub others: Vec<Ident>,
    input: Option<IntType>,
    output: Option<IntType>,
}

/// Where in the signature a type stands.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Input,
    Output,
}

impl Side {
    /// The option that says what an alias there stands for.
    fn option(self) -> &'static str {
        if self == Self::Input { "input" } else { "output" }
    }
}

fn is_other_primitive(name: &str) -> bool {
    matches!(name, "char" | "f32" | "f64")
}

impl<'a> Types<'a> {
    /// `formula` is the function's body, if that is a formula.
    pub fn new(
        function: &'a Function,
        source: &Source,
        arguments: &Arguments,
        formula: &[Token],
    ) -> Result<Self> {
        let option = |side: Side| {
            arguments.type_option(side.option()).map_err(|error| source.report(&error))
        };
        let mut types = Self {
            function,
            inputs: Vec::new(),
            others: Vec::new(),
            input: option(Side::Input)?,
            output: option(Side::Output)?,
        };
        let declared = arguments.typed_inputs().map_err(|error| source.report(&error))?;
        let tokens: Vec<_> = arguments.positional_tokens().chain(formula).collect();
        let names: Vec<_> =
            tokens.iter().copied().filter(|token| token.kind == TokenKind::Name).collect();
        let (of_arguments, of_body) = tokens.split_at(arguments.positional_tokens().count());
        for part in [of_arguments, of_body] {
            places::check(source, part, |name| {
                types.is_opaque(name) && declared.iter().all(|input| input.name != name)
            })?;
        }
        types.read_parameters(&declared, |name| names.iter().any(|token| token.text == name))?;
        types.read_fields(&declared, &names, source)?;
        let inputs = types.inputs.iter().map(|input| (input.name.as_str(), input.variable.span()));
        scopes::check(source, &tokens, inputs)?;
        for side in [Side::Input, Side::Output] {
            let given = types.given(side);
            let serves = |ty: &Type| match TypeKind::of(ty) {
                TypeKind::Named(_) => true,
                kind => kind.integer() == given,
            };
            if given.is_some() && !types.written(side).into_iter().any(serves) {
                let name = side.option();
                let message = format!(
                    "`{name}` says what an alias or `Self` stands for, and there is none here; drop it"
                );
                return Err(source.error(arguments.place_of(name), message));
            }
        }
        Ok(types)
    }

    pub fn of_closure(function: &'a Function) -> Result<Self> {
        let mut types =
            Self { function, inputs: Vec::new(), others: Vec::new(), input: None, output: None };
        types.read_parameters(&[], |_| true).map(|()| types)
    }

    /// Whether a path starts with `self`, or with a parameter that is not known to be an integer.
    fn is_opaque(&self, path: &str) -> bool {
        let root = path.split('.').next().unwrap_or(path);
        let mut names =
            self.function.parameters.iter().flat_map(|each| bindings(&each.pattern, &each.ty));
        root == "self"
            || names.any(|(binding, ty)| {
                binding.ident.unraw() == root
                    && ty.is_some_and(|ty| self.integer(ty, Side::Input).is_err())
            })
    }

    /// A parameter that is no integer is left alone, unless the formula or a range names it.
    fn read_parameters(
        &mut self,
        declared: &[TypedInput],
        is_named: impl Fn(&str) -> bool,
    ) -> Result<()> {
        self.others
            .extend(self.function.receiver().map(|receiver| Ident::from(receiver.self_token)));
        for parameter in &self.function.parameters {
            let condition = parameter.attributes.iter().find(|attribute| !is_inert(attribute));
            for (binding, written) in bindings(&parameter.pattern, &parameter.ty) {
                let name = formula_name(&binding.ident.to_string());
                // rustc has not yet removed a parameter that its `cfg` turns off, so it is no input.
                if let Some(attribute) = condition {
                    if is_named(&name) {
                        let message =
                            "this attribute may remove the parameter; put it on the whole function";
                        return Err(Error::on(attribute, message));
                    }
                    self.others.push(binding.ident.clone());
                    continue;
                }
                if is_named(&name) && self.inputs.iter().any(|input| input.name == name) {
                    return Err(scopes::clash(&name, binding.ident.span()));
                }
                let given = declared.iter().find(|input| input.name == name).map(|input| input.ty);
                let has_fields = declared
                    .iter()
                    .any(|input| input.name.starts_with(&format!("{}.", binding.ident.unraw())));
                let found = match (written.map(|ty| (TypeKind::of(ty).integer(), ty)), given) {
                    (Some((Some(ty), _)), _) | (_, Some(ty)) => Ok(ty),
                    (Some((None, ty)), None) => self.integer(ty, Side::Input),
                    (None, None) => Err(Error::on(
                        binding,
                        format!(
                            "a macro cannot see the type of `{name}`; declare it among the arguments, as in `{name}: u32`"
                        ),
                    )),
                };
                match found {
                    Ok(ty) if !has_fields => self.inputs.push(Input::binding(binding, written, ty)),
                    Err(error) if is_named(&name) => return Err(error),
                    _ => self.others.push(binding.ident.clone()),
                }
            }
        }
        Ok(())
    }

    fn read_fields(
        &mut self,
        declared: &[TypedInput],
        names: &[&Token],
        source: &Source,
    ) -> Result<()> {
        let is_field = |name: &str| {
            self.others
                .iter()
                .any(|other| name.split('.').next() == Some(&other.unraw().to_string()))
        };
        for (number, declared) in
            declared.iter().enumerate().filter(|(_, input)| is_field(&input.name))
        {
            let mut input = Input::field(number, declared, source);
            let is_reference = self
                .function
                .receiver()
                .is_some_and(|receiver| matches!(receiver.kind, syn::ReceiverKind::Reference(..)));
            if let (Origin::Field(place), true) =
                (&mut input.origin, is_reference && declared.name == "self")
            {
                *place = quote!(*#place);
            }
            self.inputs.push(input);
        }
        let is_declared = |name: &str| self.inputs.iter().any(|input| input.name == name);
        match names.iter().find(|token| is_field(&token.text) && !is_declared(&token.text)) {
            Some(Token { text, span, .. }) => Err(source.error(Some(*span), undeclared(text))),
            None => Ok(()),
        }
    }

    pub fn has_fields(&self) -> bool {
        self.inputs.iter().any(|input| matches!(input.origin, Origin::Field(_)))
    }

    pub fn variables(&self) -> Vec<Ident> {
        self.inputs.iter().map(|input| input.variable.clone()).collect()
    }

    /// Each input as a parameter of its own, with commas.
    pub fn parameter_list(&self) -> TokenStream {
        let parameters = self.inputs.iter().map(Input::parameter);
        quote!(#(#parameters,)*)
    }

    fn given(&self, side: Side) -> Option<IntType> {
        if side == Side::Input { self.input } else { self.output }
    }

    fn written(&self, side: Side) -> Vec<&Type> {
        match side {
            Side::Input => self.inputs.iter().filter_map(Input::written).collect(),
            Side::Output => self.results(),
        }
    }

    /// The primitive that a type in the signature stands for.
    fn integer(&self, ty: &Type, side: Side) -> Result<IntType> {
        let cause = match (TypeKind::of(ty), self.given(side)) {
            (TypeKind::Integer(found), _) => return Ok(found),
            (TypeKind::Named(name), _) if is_other_primitive(&name) => {
                format!("a formula has only integers, and `{name}` is none; use a primitive integer type, and convert outside this function")
            }
            (TypeKind::Named(_), Some(given)) => return Ok(given),
            (TypeKind::Named(name), None) if !self.function.is_closure() => format!(
                "a macro cannot see what `{name}` is; if it stands for a primitive integer, say which, as in \
                 `{} = u32`, and if it is a struct, {}",
                side.option(),
                if side == Side::Input { format!("declare each field that is used, as in `p.x: u32`, or {}", places::BIND_IT) } else { "build it around `compute!`".to_owned() }
            ),
            (TypeKind::Inferred, _) => "the closure takes one integer with its type, as in `|n: u32| ..`".to_owned(),
            (TypeKind::Tuple(_) | TypeKind::Array(..), _) if side == Side::Input => {
                "each input is one integer; take this one apart with a pattern, as in `(a, b): (u8, u8)`".to_owned()
            }
            (TypeKind::Tuple(_) | TypeKind::Array(..) | TypeKind::Option(_), _) if side == Side::Output => {
                "the results are integers in one flat tuple or array, with at most an `Option` around it all".to_owned()
            }
            _ => "expected a primitive integer type, such as `u32`, by value".to_owned(),
        };
        Err(Error::on(ty, cause))
    }

    /// The primitive that a type in a hand-written body stands for. rustc confirms it.
    pub fn in_body(&self, ty: &Type) -> Result<IntType> {
        let kind = TypeKind::of(ty);
        let is_alike = |other: &Type| match (&kind, TypeKind::of(other)) {
            (TypeKind::Named(a), TypeKind::Named(b)) => *a == b,
            _ => false,
        };
        let as_alias =
            |side| self.given(side).filter(|_| self.written(side).into_iter().any(is_alike));
        let found = kind.integer().or(as_alias(Side::Input)).or(as_alias(Side::Output));
        found.ok_or_else(|| Error::unreadable(ty, "a type other than a primitive integer"))
    }

    /// The return type inside any `Option`.
    fn returned(&self) -> Option<&'a Type> {
        let returned = self.function.output.as_ref()?;
        Some(if let TypeKind::Option(inner) = TypeKind::of(returned) { inner } else { returned })
    }

    /// The type of each result, as it is written.
    fn results(&self) -> Vec<&'a Type> {
        let Some(returned) = self.returned() else { return Vec::new() };
        match TypeKind::of(returned) {
            TypeKind::Tuple(parts) => parts,
            TypeKind::Array(element, length) => {
                vec![element; length.unwrap_or(0).min(MAX_RESULTS + 1)]
            }
            _ => vec![returned],
        }
    }

    /// Whether a result has a named type that the attribute does not explain, as a struct has.
    pub fn returns_unseen_type(&self) -> bool {
        let is_unseen = |ty: &Type| match TypeKind::of(ty) {
            TypeKind::Named(name) => !is_other_primitive(&name),
            _ => false,
        };
        !self.function.is_closure()
            && self.output.is_none()
            && self.results().into_iter().any(is_unseen)
    }

    fn returns_option(&self) -> bool {
        self.function.output.iter().any(|ty| matches!(TypeKind::of(ty), TypeKind::Option(_)))
    }

    pub fn may_return_option(&self) -> bool {
        self.returns_unseen_type() || !self.function.is_closure() && self.returns_option()
    }

    pub fn returns(&self) -> Result<Returns> {
        let missing = || self.function.error("the function needs a return type, such as `-> u32`");
        let returned = self.returned().ok_or_else(missing)?;
        let layout = match TypeKind::of(returned) {
            TypeKind::Tuple(_) => Layout::Tuple,
            TypeKind::Array(..) => Layout::Array,
            _ => Layout::Single,
        };
        let integer = |ty: &Type| self.integer(ty, Side::Output);
        let types = self.results().into_iter().map(integer).collect::<Result<Vec<_>>>()?;
        if types.is_empty() {
            return Err(Error::on(
                returned,
                "there must be a result, and the length of an array must be a literal",
            ));
        }
        Ok(Returns { layout, types, optional: self.returns_option() })
    }

    pub fn signature(&self) -> Result<Signature> {
        self.signature_with(self.returns())
    }

    /// A fault of the inputs comes before one of `returns`.
    pub fn signature_with(&self, returns: Result<Returns>) -> Result<Signature> {
        match self.function.receiver() {
            _ if !self.inputs.is_empty() => {}
            Some(receiver) => {
                return Err(Error::on(
                    receiver,
                    "a macro cannot see into `self`; declare each field that is used, as in `self.ticks: u32`",
                ));
            }
            None => {
                return Err(self.function.error("the function needs an input, such as `n: u32`"));
            }
        }
        Ok(Signature {
            inputs: self.inputs.iter().map(|input| (input.name.clone(), input.ty)).collect(),
            returns: returns?,
        })
    }

    /// Statements that read the fields, and that compile only if each type is what the attribute says.
    pub fn confirmation(&self, signature: &Signature) -> TokenStream {
        self.inputs.iter().map(Input::read).chain([self.alias_checks(signature)]).collect()
    }

    /// Statements that compile only if each alias is what the attribute says.
    pub fn alias_checks(&self, signature: &Signature) -> TokenStream {
        let inputs = self.inputs.iter().filter_map(|input| Some((input.written()?, &input.ty)));
        let results = self.results().into_iter().zip(&signature.returns.types);
        inputs
            .chain(results)
            .filter(|(written, _)| TypeKind::of(written).integer().is_none())
            .map(|(written, read)| {
                same_type(written, *read, Span::call_site().located_at(written.span()))
            })
            .collect()
    }
}
