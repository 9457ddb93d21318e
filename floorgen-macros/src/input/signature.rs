//! What a signature says of a function's integers.

use floorgen_core::IntType;
use floorgen_core::frontend::{Arguments, Layout, Returns, Signature};
use floorgen_core::limits::MAX_RESULTS;
use proc_macro2::{Span, TokenStream};
use syn::Type;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::{Function, Source, TypeKind};
use crate::error::{Error, Result};
use crate::expansion::same_type;

/// A function, and what its attribute says that aliases stand for.
pub struct Types<'a> {
    pub function: &'a Function,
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

/// Whether an attribute is a lint level or a comment, which changes no code.
pub fn is_inert(attribute: &syn::Attribute) -> bool {
    let first = attribute.path().segments.first();
    first.is_some_and(|first| {
        ["allow", "expect", "warn", "deny", "forbid", "doc", "rustfmt"]
            .iter()
            .any(|name| first.ident == name)
    })
}

impl<'a> Types<'a> {
    pub fn new(function: &'a Function, source: &Source, arguments: &Arguments) -> Result<Self> {
        let option = |side: Side| {
            arguments.type_option(side.option()).map_err(|error| source.report(&error))
        };
        let types = Self { function, input: option(Side::Input)?, output: option(Side::Output)? };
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

    pub fn of_closure(function: &'a Function) -> Self {
        Self { function, input: None, output: None }
    }

    pub fn has_aliases(&self) -> bool {
        self.input.or(self.output).is_some()
    }

    fn given(&self, side: Side) -> Option<IntType> {
        if side == Side::Input { self.input } else { self.output }
    }

    fn written(&self, side: Side) -> Vec<&'a Type> {
        match side {
            Side::Input => self.function.parameters.iter().map(|parameter| &parameter.ty).collect(),
            Side::Output => self.results(),
        }
    }

    /// The primitive that a type in the signature stands for.
    fn integer(&self, ty: &Type, side: Side) -> Result<IntType> {
        let cause = match (TypeKind::of(ty), self.given(side)) {
            (TypeKind::Integer(found), _) => return Ok(found),
            (TypeKind::Named(name), _) if matches!(name.as_str(), "char" | "f32" | "f64") => {
                format!("a formula has only integers, and `{name}` is none; use a primitive integer type, and convert outside this function")
            }
            (TypeKind::Named(_), Some(given)) => return Ok(given),
            (TypeKind::Named(name), None) if !self.function.is_closure() => format!(
                "a macro cannot see what `{name}` is; if it stands for a primitive integer, say which, as in \
                 `{} = u32`, and if it is a struct, put the attribute on a function of its integers",
                side.option()
            ),
            (TypeKind::Inferred, _) => "the closure takes one integer with its type, as in `|n: u32| ..`".to_owned(),
            (TypeKind::Tuple(_) | TypeKind::Array(..), _) if side == Side::Input => {
                "each input is one integer; give each part of this one a parameter of its own".to_owned()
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
        let is_alike = |other: &Type| matches!((&kind, TypeKind::of(other)), (TypeKind::Named(a), TypeKind::Named(b)) if *a == b);
        let as_alias =
            |side| self.given(side).filter(|_| self.written(side).into_iter().any(is_alike));
        let found = kind.integer().or(as_alias(Side::Input)).or(as_alias(Side::Output));
        found.ok_or_else(|| Error::unreadable(ty, "a type other than a primitive integer"))
    }

    /// The names and the types of the parameters besides any `self`.
    pub fn inputs(&self) -> Result<Vec<(String, IntType)>> {
        let mut inputs = Vec::new();
        for parameter in &self.function.parameters {
            // rustc has not yet removed a parameter that its `cfg` turns off.
            if let Some(attribute) =
                parameter.attributes.iter().find(|attribute| !is_inert(attribute))
            {
                return Err(Error::on(
                    attribute,
                    "this attribute may remove the parameter; put it on the whole function",
                ));
            }
            let ty = self.integer(&parameter.ty, Side::Input)?;
            let binding = parameter.binding().ok_or_else(|| {
                Error::on(&parameter.pattern, "expected a plain name, such as `n`")
            })?;
            inputs.push((binding.ident.unraw().to_string(), ty));
        }
        match self.function.receiver() {
            _ if !inputs.is_empty() => Ok(inputs),
            Some(receiver) => Err(Error::on(
                receiver,
                "a macro cannot see into `self`; put the attribute on a function that takes the fields as integers",
            )),
            None => Err(self.function.error("the function needs an input, such as `n: u32`")),
        }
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

    fn returns(&self) -> Result<Returns> {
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
        let optional =
            self.function.output.iter().any(|ty| matches!(TypeKind::of(ty), TypeKind::Option(_)));
        Ok(Returns { layout, types, optional })
    }

    pub fn signature(&self) -> Result<Signature> {
        Ok(Signature { inputs: self.inputs()?, returns: self.returns()? })
    }

    /// Statements that compile only if each alias is what the attribute says.
    pub fn confirmation(&self, signature: &Signature) -> TokenStream {
        let inputs = self
            .written(Side::Input)
            .into_iter()
            .zip(signature.inputs.iter().map(|(_, read)| read));
        let results = self.results().into_iter().zip(&signature.returns.types);
        inputs
            .chain(results)
            .filter(|(written, _)| matches!(TypeKind::of(written), TypeKind::Named(_)))
            .map(|(written, read)| {
                same_type(written, *read, Span::call_site().located_at(written.span()))
            })
            .collect()
    }
}
