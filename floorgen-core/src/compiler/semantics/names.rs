//! What the names in a formula mean.

use num_bigint::BigInt;

use super::constant::{Constant, Operation};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::syntax::{Body, Expr, ExprKind};
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};

/// What a formula's value depends on besides its text.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The width of `usize`.
    pub pointer_bits: u64,
    /// The values given to names. The last one for a name counts.
    pub values: Vec<(String, Real)>,
    /// Whether other names are Rust constants. Then rustc also knows the width of `usize`.
    pub has_named_constants: bool,
    /// Whether results may be off, so that a rounding may have unrelated irrational coefficients.
    pub has_tolerance: bool,
    pub tabling: Tabling,
    pub curves: Curves,
}

/// Which roundings of real expressions in one value are curves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curves {
    Never,
    /// Those that nothing else can compute.
    AsNeeded,
    /// Also polynomials, and those that a plain table could hold.
    Always,
}

/// Which input may stand where a constant must.
#[derive(Clone, Debug, Default)]
pub enum Tabling {
    #[default]
    Never,
    /// The one that the option `table` names at this place.
    Input(String, Span),
    /// The first that needs to. That serves judging, which makes no table.
    AsNeeded,
}

impl Default for Scope {
    fn default() -> Self {
        Self {
            pointer_bits: 64,
            values: Vec::new(),
            has_named_constants: false,
            has_tolerance: false,
            tabling: Tabling::Never,
            curves: Curves::Never,
        }
    }
}

/// `u32::MAX` and the like: the type that is named, and what is asked of it.
fn type_property(name: &str) -> Option<(IntType, &str)> {
    let mut segments = name.rsplit("::");
    let property = segments.next()?;
    let ty = IntType::named(segments.next()?.trim_matches(['<', '>']))?;
    let standard = segments.all(|module| matches!(module, "" | "core" | "std" | "primitive"));
    (standard && matches!(property, "MIN" | "MAX" | "BITS")).then_some((ty, property))
}

/// `INT16_MIN`, `UINT32_MAX` and the like. In a macro those are the user's own constants.
fn c_limit(name: &str) -> Option<BigInt> {
    let (ty, end) = name.split_once('_').filter(|(ty, _)| !ty.contains(char::is_lowercase))?;
    let word = IntType::of_c(&format!("{}_t", ty.to_lowercase()))?.word(0);
    (end == "MIN").then(|| word.min()).or((end == "MAX").then(|| word.max()))
}

/// The error for a name that stands for a real number in floating-point code.
/// In a macro, `PI` may be the user's own integer.
fn float_name_error(name: &str, in_macro: bool) -> Option<Error> {
    let last = name.rsplit("::").next().filter(|_| !name.starts_with('{'))?;
    let of_floats = name.split("::").any(|segment| matches!(segment, "f32" | "f64"));
    let cause = format!("`{name}` is not an exact number that a formula can use");
    let exact = match last {
        _ if in_macro && !of_floats => return None,
        "PI" | "Pi" | "M_PI" | "π" => "pi",
        "TAU" | "τ" => "tau",
        _ if !of_floats => return None,
        "E" => "e",
        "LN_2" => "ln(2)",
        "LN_10" => "ln(10)",
        "LOG2_10" => "log2(10)",
        "LOG10_2" => "log10(2)",
        "SQRT_2" => "sqrt(2)",
        _ => return Some(Error::new(ErrorKind::Syntax, format!("{cause}; write the exact value"))),
    };
    Some(Error::rewrite(Span::default(), cause, exact))
}

impl Scope {
    /// That of a macro, in which any other name is a Rust constant.
    pub fn with_named_constants() -> Self {
        Self { has_named_constants: true, ..Self::default() }
    }

    /// The value of a name, and the integer type that it shows.
    pub(super) fn lookup(&self, name: &str) -> Option<(Real, Option<IntType>)> {
        if let Some((_, value)) = self.values.iter().rev().find(|(known, _)| known == name) {
            return Some((value.clone(), None));
        }
        let untyped = |value| Some((value, None));
        match name {
            "pi" => untyped(Real::pi()),
            "tau" => untyped(Real::pi() * Real::from(2)),
            "e" => untyped(Real::from(1).exp().ok()?),
            _ if !self.has_named_constants && c_limit(name).is_some() => {
                untyped(c_limit(name)?.into())
            }
            _ => {
                let (ty, property) = type_property(name)?;
                let word = ty.word(self.pointer_bits);
                match property {
                    "MIN" => Some((word.min().into(), Some(ty))),
                    "MAX" => Some((word.max().into(), Some(ty))),
                    _ => untyped(BigInt::from(word.bits()).into()),
                }
            }
        }
    }

    /// The meaning of a name that is neither an input nor a `let`.
    pub(super) fn named(&self, name: &str, span: Span) -> Result<Constant> {
        let property =
            type_property(name).filter(|(ty, _)| self.has_named_constants && ty.is_pointer_sized());
        if let Some((ty, property)) = property {
            return Ok(Constant::Named(
                format!("::core::primitive::{ty}::{property}"),
                Span::default(),
            ));
        }
        match (self.lookup(name), float_name_error(name, self.has_named_constants)) {
            (Some((value, _)), _) => Ok(Constant::Known(value)),
            (_, Some(error)) => Err(error.at(span)),
            _ if self.has_named_constants => Ok(Constant::Named(name.to_owned(), span)),
            _ => {
                let known = "the constants are `pi`, `tau`, `e` and those like `u32::MAX`";
                Err(Error::syntax(span, format!("`{name}` has no value here; {known}")))
            }
        }
    }

    pub(super) fn cast(&self, value: &Constant, ty: IntType) -> Result<Constant> {
        if self.has_named_constants && ty.is_pointer_sized() {
            return Ok(Constant::Deferred(Operation::Cast(ty), [value.clone()].into(), 1));
        }
        Operation::Cast(ty.word(self.pointer_bits).int_type().unwrap_or(ty)).of(&[value])
    }

    /// Each use of a name that has no value, from left to right, outside polynomials.
    pub fn free_names<'a>(&self, expr: &'a Expr) -> Vec<(&'a str, Span)> {
        let mut names = unbound_names(expr);
        names.retain(|(name, _)| self.lookup(name).is_none());
        names
    }

    /// The same for a body, whose `let`s give values to names.
    pub fn free_in_body<'a>(&self, body: &'a Body) -> Vec<(&'a str, Span)> {
        let mut names = body.unbound_names();
        names.retain(|(name, _)| self.lookup(name).is_none());
        names
    }

    /// The free names of a body that can be inputs, each once.
    pub fn possible_inputs<'a>(&self, body: &'a Body) -> Vec<(&'a str, Span)> {
        let mut found: Vec<(&str, Span)> = Vec::new();
        for (name, span) in self.free_in_body(body) {
            let is_new = found.iter().all(|(known, _)| *known != name);
            if is_new && !name.contains("::") && float_name_error(name, false).is_none() {
                found.push((name, span));
            }
        }
        found
    }

    /// The one free name. If there is none, `e` where the body has it, and otherwise `n`.
    pub fn only_input(&self, body: &Body) -> Result<String> {
        match self.possible_inputs(body)[..] {
            [] => {
                let is_e =
                    |name: &str| name == "e" && !self.values.iter().any(|(known, _)| known == "e");
                Ok(if body.expressions().any(|expr| expr.mentions(&is_e)) { "e" } else { "n" }
                    .to_owned())
            }
            [(only, _)] => Ok(only.to_owned()),
            [(first, _), (second, at), ..] => Err(Error::syntax(
                at,
                format!(
                    "both `{first}` and `{second}` have no value, but there is only one range; if \
                     `{second}` is a constant, start the formula with `let {second} = 1000;` or its \
                     own value, and if it is an input, name each range, as in `{first} in 0..=99, \
                     {second} in 0..=99`"
                ),
            )),
        }
    }
}

/// Each use of a name that no `let` inside the expression declares, outside polynomials.
fn unbound_names(expr: &Expr) -> Vec<(&str, Span)> {
    let mut found = Vec::new();
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Name(name) => found.push((name.as_str(), expr.span)),
            ExprKind::Call(name, _, arguments) if name == "root" => {
                pending.extend(arguments.iter().skip(1).rev());
            }
            ExprKind::If(condition, arms) => {
                found.extend(unbound_names(condition));
                found.extend(arms.iter().flat_map(Body::unbound_names));
            }
            _ => pending.extend(expr.children().into_iter().rev()),
        }
    }
    found
}

impl Body {
    /// Each use of a name that no `let` declares, from left to right.
    pub fn unbound_names(&self) -> Vec<(&str, Span)> {
        let in_expression = |(place, expr)| {
            let bound =
                move || self.lets.iter().take(place).flat_map(|binding| binding.pattern.names());
            unbound_names(expr)
                .into_iter()
                .filter(move |(name, _)| bound().all(|bound| bound != name))
        };
        self.expressions().enumerate().flat_map(in_expression).collect()
    }
}

impl Expr {
    /// Whether its value or type may depend on the width of `usize`.
    #[must_use]
    pub fn depends_on_pointer_width(&self) -> bool {
        let own_type = match &self.kind {
            ExprKind::Name(name) => type_property(name).map(|(ty, _)| ty),
            ExprKind::Number(literal) => literal.ty,
            ExprKind::Cast(_, ty) => Some(*ty),
            _ => None,
        };
        own_type.is_some_and(IntType::is_pointer_sized)
            || self.children().into_iter().any(Self::depends_on_pointer_width)
    }
}
