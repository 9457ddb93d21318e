//! What a signature says of a function's integers.

use floorgen_core::IntType;
use floorgen_core::frontend::{Arguments, Gather, Layout, Returns, Signature};
use floorgen_core::limits::MAX_RESULTS;
use floorgen_tokens::error::Result;
use floorgen_tokens::rust::{Function, Type, TypeKind};
use floorgen_tokens::template::Filling;
use proc_macro::{Span, TokenStream};

use crate::expansion::same_type;
use crate::tokens::Source;

/// A function, and what its attribute says that aliases stand for.
pub struct Types<'a> {
    pub function: &'a Function,
    input: Option<IntType>,
    output: Option<IntType>,
}

/// The primitive that a type names by itself, with no alias.
fn as_written(ty: &Type) -> Option<IntType> {
    if let TypeKind::Integer(name) = &ty.kind { name.parse().ok() } else { None }
}

impl<'a> Types<'a> {
    pub fn new(function: &'a Function, source: &Source, arguments: &Arguments) -> Result<Self> {
        let option = |name| arguments.type_option(name).map_err(|error| source.report(&error));
        let types = Self { function, input: option("input")?, output: option("output")? };
        let inputs = function.parameters.iter().map(|parameter| &parameter.ty).into_vec();
        for (name, given, written) in
            [("input", types.input, inputs), ("output", types.output, types.results())]
        {
            let serves =
                |ty: &&Type| matches!(ty.kind, TypeKind::Named(_)) || as_written(ty) == given;
            if given.is_some() && !written.iter().any(serves) {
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

    /// The primitive that a type stands for, given what `option` says of an alias.
    fn integer(&self, ty: &Type, (option, given): (&str, Option<IntType>)) -> Result<IntType> {
        if let Some(found) = as_written(ty) {
            return Ok(found);
        }
        let cause = match (&ty.kind, given) {
            (TypeKind::Named(name), _) if matches!(name.as_str(), "bool" | "char" | "f32" | "f64") => {
                format!("a formula has only integers, and `{name}` is none; use a primitive integer type, and convert outside this function")
            }
            (TypeKind::Named(_), Some(given)) => return Ok(given),
            (TypeKind::Named(name), None) if self.function.name.is_some() => format!(
                "a macro cannot see what `{name}` is; if it stands for a primitive integer, say which, as in \
                 `{option} = u32`, and if it is a struct, put the attribute on a function of its integers"
            ),
            (TypeKind::Inferred, _) => "the closure takes one integer with its type, as in `|n: u32| ..`".to_owned(),
            (TypeKind::Tuple(_) | TypeKind::Array(..), _) if option == "input" => {
                "each input is one integer; give each part of this one a parameter of its own".to_owned()
            }
            (TypeKind::Tuple(_) | TypeKind::Array(..) | TypeKind::Option(_), _) if option == "output" => {
                "the results are integers in one flat tuple or array, with at most an `Option` around it all".to_owned()
            }
            _ => "expected a primitive integer type, such as `u32`, by value".to_owned(),
        };
        Err(self.function.code.error(ty.extent, cause))
    }

    /// The primitive that a type in a hand-written body stands for. rustc confirms it.
    pub fn in_body(&self, ty: &Type) -> Result<IntType> {
        let is_alike = |other: &Type| matches!((&ty.kind, &other.kind), (TypeKind::Named(a), TypeKind::Named(b)) if a == b);
        let as_input = self
            .input
            .filter(|_| self.function.parameters.iter().any(|parameter| is_alike(&parameter.ty)));
        let as_output = self.output.filter(|_| self.results().into_iter().any(is_alike));
        as_written(ty).or(as_input).or(as_output).ok_or_else(|| {
            self.function.code.unreadable(ty.extent, "a type other than a primitive integer")
        })
    }

    /// The names and the types of the parameters besides any `self`.
    pub fn inputs(&self) -> Result<Vec<(String, IntType)>> {
        let (function, mut inputs) = (self.function, Vec::new());
        for parameter in &function.parameters {
            let ty = self.integer(&parameter.ty, ("input", self.input))?;
            let unnamed =
                || function.code.error(parameter.extent, "expected a plain name, such as `n`");
            inputs.push((parameter.name.as_ref().ok_or_else(unnamed)?.text.clone(), ty));
        }
        match function.receiver {
            _ if !inputs.is_empty() => Ok(inputs),
            Some(receiver) => Err(function.code.error(receiver, "a macro cannot see into `self`; put the attribute on a function that takes the fields as integers")),
            None => Err(function.error("the function needs an input, such as `n: u32`")),
        }
    }

    /// The return type inside any `Option`, and whether there is one.
    fn returned(&self) -> Option<(&'a Type, bool)> {
        let returned = self.function.output.as_ref()?;
        Some(if let TypeKind::Option(inner) = &returned.kind {
            (inner, true)
        } else {
            (returned, false)
        })
    }

    /// The type of each result, as it is written.
    pub fn results(&self) -> Vec<&'a Type> {
        let Some((returned, _)) = self.returned() else { return Vec::new() };
        match &returned.kind {
            TypeKind::Tuple(parts) => parts.iter().into_vec(),
            TypeKind::Array(element, length) => {
                vec![element; length.unwrap_or(0).min(MAX_RESULTS + 1)]
            }
            _ => vec![returned],
        }
    }

    /// The return type, with `special` for a result that it knows.
    pub fn returns_with(&self, special: impl Fn(&Type) -> Option<IntType>) -> Result<Returns> {
        let missing = || self.function.error("the function needs a return type, such as `-> u32`");
        let (returned, optional) = self.returned().ok_or_else(missing)?;
        let layout = match returned.kind {
            TypeKind::Tuple(_) => Layout::Tuple,
            TypeKind::Array(..) => Layout::Array,
            _ => Layout::Single,
        };
        let integer =
            |ty: &Type| special(ty).map_or_else(|| self.integer(ty, ("output", self.output)), Ok);
        let types = self.results().into_iter().map(integer).try_into_vec()?;
        if types.is_empty() {
            return Err(self.function.code.error(
                returned.extent,
                "there must be a result, and the length of an array must be a literal",
            ));
        }
        Ok(Returns { layout, types, optional })
    }

    pub fn signature(&self) -> Result<Signature> {
        Ok(Signature { inputs: self.inputs()?, returns: self.returns_with(|_| None)? })
    }

    /// Statements that compile only if each alias is what the attribute says.
    pub fn confirmation(&self, signature: &Signature) -> TokenStream {
        let (code, inputs) =
            (&self.function.code, self.function.parameters.iter().zip(&signature.inputs));
        let inputs = inputs.map(|(parameter, (_, read))| (&parameter.ty, *read));
        let pairs =
            inputs.chain(self.results().into_iter().zip(signature.returns.types.iter().copied()));
        let confirm = |(written, read): (&Type, IntType)| {
            let place = Span::call_site().located_at(code.span(written.extent.start));
            same_type(&code.tokens(written.extent), read, place)
        };
        pairs
            .filter(|(written, _)| matches!(&written.kind, TypeKind::Named(name) if name != "bool"))
            .map(confirm)
            .into_vec()
            .tokens()
    }
}
