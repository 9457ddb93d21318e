//! What the names in a formula mean.

use num_bigint::BigInt;

use super::{Expr, ExprKind, Scope};
use crate::compiler::machine::int_type::IntType;
use crate::math::real::Real;
use crate::support::error::{Error, Result};

/// `u32::MAX` and the like: the type that is named, and what is asked of it.
fn type_property(name: &str) -> Option<(IntType, &str)> {
    let mut segments = name.rsplit("::");
    let (property, ty) =
        (segments.next()?, IntType::named(segments.next()?.trim_matches(['<', '>']))?);
    let standard = segments.all(|module| matches!(module, "" | "core" | "std" | "primitive"));
    (standard && matches!(property, "MIN" | "MAX" | "BITS")).then_some((ty, property))
}

/// The fix for a name that stands for a real number in floating-point code.
fn float_name_fix(name: &str) -> Option<String> {
    let last = name.rsplit("::").next()?;
    let of_floats = name.split("::").any(|segment| matches!(segment, "f32" | "f64"));
    let exact = match last {
        "PI" | "Pi" | "M_PI" | "π" => "`pi`",
        "TAU" | "τ" => "`tau`",
        _ if !of_floats => return None,
        "E" => "`e`",
        "LN_2" => "`ln(2)`",
        "LN_10" => "`ln(10)`",
        "LOG2_10" => "`log2(10)`",
        "LOG10_2" => "`log10(2)`",
        "SQRT_2" => "`sqrt(2)`",
        _ => "the exact value",
    };
    Some(format!("`{name}` is not an exact number that a formula can use; write {exact}"))
}

impl Scope {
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
            _ => {
                let (ty, property) = type_property(name)?;
                let word = ty.word(self.pointer_bits);
                match property {
                    "MIN" => Some((word.min().into(), Some(ty))),
                    "MAX" => Some((word.max().into(), Some(ty))),
                    _ => untyped(BigInt::from(word.bits).into()),
                }
            }
        }
    }

    pub(super) fn unknown_name(name: &str, expr: &Expr) -> Error {
        let message = float_name_fix(name).unwrap_or_else(|| {
            format!(
                "`{name}` has no value here; the constants are `pi`, `tau`, `e` and those \
                like `u32::MAX`"
            )
        });
        Error::syntax(expr.span, message)
    }

    /// Each use of a name that has no value, from left to right, outside polynomials.
    ///
    /// # Errors
    /// At a name such as `PI`, which is surely a slip.
    pub fn free_names<'a>(&self, expr: &'a Expr) -> Result<Vec<(&'a str, &'a Expr)>> {
        let (mut found, mut pending) = (Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Name(name) if self.lookup(name).is_some() => {}
                ExprKind::Name(name) if float_name_fix(name).is_some() => {
                    return Err(Self::unknown_name(name, expr));
                }
                ExprKind::Name(name) => found.push((name.as_str(), expr)),
                ExprKind::Call(name, _, arguments) if name == "root" => {
                    pending.extend(arguments.iter().skip(1).rev());
                }
                _ => pending.extend(expr.children().into_iter().rev()),
            }
        }
        Ok(found)
    }

    /// The one free name. If there is none, `e` where the formula has it, and otherwise `n`.
    pub(crate) fn input_name(&self, expr: &Expr) -> Result<String> {
        let names = self.free_names(expr)?;
        let Some((first, _)) = names.first() else {
            let is_e =
                |name: &str| name == "e" && !self.values.iter().any(|(known, _)| known == "e");
            return Ok(if expr.mentions(&is_e) { "e" } else { "n" }.to_owned());
        };
        match names.iter().find(|(name, _)| name != first || name.contains("::")) {
            None => Ok((*first).to_owned()),
            Some((path, at)) if path.contains("::") => Err(Self::unknown_name(path, at)),
            Some((second, at)) => Err(Error::syntax(
                at.span,
                format!(
                    "both `{first}` and `{second}` have no value, but there is only one input; \
                     give the other a value"
                ),
            )),
        }
    }
}

impl Expr {
    /// Whether some name in the expression passes `test`.
    pub fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match &self.kind {
            ExprKind::Name(name) => test(name),
            _ => self.children().into_iter().any(|child| child.mentions(test)),
        }
    }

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
