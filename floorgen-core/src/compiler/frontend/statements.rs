//! Stated constants: `const NAME = value` and `const NAME in values` among a macro's arguments.
//!
//! A macro cannot read a constant, so it works with what the user states, and writes code with which
//! rustc confirms that. A statement with several values makes several cases, of which rustc picks one.

use std::fmt::Write;

use num_bigint::BigInt;

use crate::compiler::emit::rust::solver_calls::{Solver, TOKEN, primitive};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::{Constant, Scope};
use crate::compiler::syntax::{Expr, ExprKind, RangeExpr, Token, TokenKind, parse, span_of, split};
use crate::math::integer::range::combinations;
use crate::math::real::Real;
use crate::support::error::{Error, Result, Span};
use crate::support::limits::MAX_STATED_CASES;
use crate::support::order;

const USAGE: &str =
    "a statement is `const NAME = value`, `const NAME: u32 = value` or `const NAME in 1..=8`";

/// What a statement says that a constant is.
#[derive(Clone)]
enum Claim {
    /// One of these integers.
    Among(Vec<Expr>),
    Within(RangeExpr),
    /// A literal of the floating-point type with this name.
    Decimal(String, Expr),
}

/// A statement about a Rust constant.
#[derive(Clone)]
pub struct Statement {
    /// The constant's path.
    pub name: String,
    /// Where that is.
    pub place: Span,
    /// Its integer type, if that is stated.
    pub ty: Option<IntType>,
    /// Whether it is written with `in`.
    pub is_choice: bool,
    claim: Claim,
}

/// A value for each statement.
pub type Case = Vec<(String, Real)>;

/// The Rust with which one statement is confirmed.
pub struct Confirmation {
    /// Statements for a constant context, which panic with the real value.
    pub assertion: String,
    /// Statements that compile only if the type is the stated one.
    pub of_type: String,
    /// An item that declares the constant so that the statement is true.
    pub stand_in: String,
}

impl Statement {
    /// Whether its type is `f32` or `f64`.
    #[must_use]
    pub fn is_float(&self) -> bool {
        matches!(self.claim, Claim::Decimal(..))
    }

    /// Reads the tokens that start with `const`.
    pub(super) fn parse(tokens: &[Token]) -> Result<Self> {
        let malformed = || Error::syntax(span_of(tokens), USAGE);
        let (name, ty, mark, value) = match tokens {
            [_, name, colon, ty, mark, value @ ..] if colon.is(":") => {
                (name, Some(ty), mark, value)
            }
            [_, name, mark, value @ ..] => (name, None, mark, value),
            _ => return Err(malformed()),
        };
        if name.kind != TokenKind::Name || value.is_empty() {
            return Err(malformed());
        }
        let float = ty.filter(|ty| ty.is("f32") || ty.is("f64"));
        let claim = match (mark.text.as_str(), value, float) {
            ("=", _, Some(ty)) => Claim::Decimal(ty.text.clone(), parse(value)?),
            ("=", _, None) => Claim::Among(vec![parse(value)?]),
            ("in", [open, list @ .., close], None)
                if open.is("[") && close.is("]") && !list.is_empty() =>
            {
                Claim::Among(split(list, ",").into_iter().map(parse).collect::<Result<_>>()?)
            }
            ("in", _, None) => Claim::Within(RangeExpr::parse(value)?),
            _ => return Err(malformed()),
        };
        let integer = |ty: &Token| {
            let named = ty.text.rsplit("::").next().and_then(IntType::named);
            named.ok_or_else(|| {
                Error::syntax(
                    ty.span,
                    "state the primitive type that this stands for, such as `u32`",
                )
            })
        };
        let ty = ty.filter(|_| float.is_none()).map(integer).transpose()?;
        Ok(Self { name: name.text.clone(), place: name.span, ty, is_choice: mark.is("in"), claim })
    }

    /// The values that it allows, given those of the earlier statements.
    fn values(&self, earlier: &Case) -> Result<Vec<Real>> {
        let scope = Scope { values: earlier.clone(), ..Scope::default() };
        let in_type = |value: BigInt| match self.ty.map(|ty| (ty, ty.word(64))) {
            Some((ty, word)) if !word.holds(&value) => Err(Error::syntax(
                self.place,
                format!("{value} does not fit {ty}; state the constant's real value"),
            )),
            _ => Constant::fraction_for_rustc(&value.clone().into()).map(|_| value.into()),
        };
        match &self.claim {
            Claim::Among(values) => values
                .iter()
                .map(|expr| {
                    let value = self.ty.map_or_else(
                        || scope.integer(expr),
                        |ty| scope.integer_of_type(expr, Some(ty)),
                    )?;
                    in_type(value.integer()?.clone())
                })
                .collect(),
            Claim::Within(range) => {
                let range = [scope.range(range, self.ty)?.range()?];
                combinations(&range).take(MAX_STATED_CASES + 1).flatten().map(in_type).collect()
            }
            Claim::Decimal(_, expr) => {
                decimal_text(expr).ok_or_else(|| {
                    Error::syntax(
                        expr.span,
                        "a float is stated as a decimal literal, such as `3.3`",
                    )
                })?;
                Ok(vec![scope.constant(expr)?.real()?.clone()])
            }
        }
    }

    /// The check that the constant has one of the values that the cases give it.
    pub(super) fn confirmation(&self, solver: &Solver, values: &[&Real]) -> Result<Confirmation> {
        let constant = format!("{TOKEN}{}", self.place.start);
        let (path, name) = (&solver.path, &self.name);
        if let Claim::Decimal(ty, expr) = &self.claim {
            let text = decimal_text(expr).unwrap_or_default();
            let mismatch = format!("({constant} != {text}{ty})");
            let millionths = format!("({constant} * 1e6) as ::core::primitive::i128");
            let assertion = format!(
                "if {mismatch} {{ {path}::fail_stated_float({name:?}, {text:?}, {millionths}); }}"
            );
            return Ok(Confirmation {
                assertion,
                of_type: format!("let _: ::core::primitive::{ty} = {constant};"),
                stand_in: format!("const {constant}: ::core::primitive::{ty} = {text}{ty};"),
            });
        }
        let mut integers: Vec<_> = values.iter().filter_map(|value| value.as_integer()).collect();
        order::sort(&mut integers);
        integers.dedup();
        let mut stated = String::new();
        let first = integers.first().copied().unwrap_or(&BigInt::ZERO).clone();
        let ty =
            self.ty.unwrap_or(if first < BigInt::ZERO { IntType::I128 } else { IntType::U128 });
        for value in integers {
            let _ = write!(stated, "{},", solver.ratio(&Constant::Known(value.into()))?);
        }
        Ok(Confirmation {
            assertion: format!(
                "{path}::assert_stated({name:?}, {}, &[{stated}]);",
                solver.ratio(&Constant::Named(name.clone(), self.place))?
            ),
            of_type: self
                .ty
                .map_or(String::new(), |ty| format!("let _: {} = {constant};", primitive(ty))),
            stand_in: format!("const {constant}: {} = {first};", primitive(ty)),
        })
    }
}

/// A decimal literal with any sign, and without its suffix.
fn decimal_text(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Negate(operand) if matches!(operand.kind, ExprKind::Number(_)) => {
            Some(format!("-{}", decimal_text(operand)?))
        }
        ExprKind::Number(literal)
            if literal.text.chars().all(|c| c.is_ascii_digit() || "._eE+-".contains(c)) =>
        {
            Some(literal.text.trim_end_matches('.').to_owned())
        }
        _ => None,
    }
}

/// Every combination of the values that the statements allow.
pub(super) fn cases(statements: &[Statement]) -> Result<Vec<Case>> {
    let mut cases = vec![Case::new()];
    for (place, statement) in statements.iter().enumerate() {
        if statements[..place].iter().any(|earlier| earlier.name == statement.name) {
            return Err(Error::syntax(
                statement.place,
                format!("`{}` is stated twice; keep one", statement.name),
            ));
        }
        let mut longer = Vec::new();
        for case in &cases {
            let values = statement.values(case).map_err(|error| error.at(statement.place))?;
            longer.extend(
                values
                    .into_iter()
                    .map(|value| [&case[..], &[(statement.name.clone(), value)]].concat()),
            );
        }
        if longer.len() > MAX_STATED_CASES {
            let what = "the number of combinations of stated values";
            return Err(Error::limit(
                what,
                MAX_STATED_CASES,
                "list only those that are used, as in `const N in [4, 10]`",
            )
            .at(statement.place));
        }
        cases = longer;
    }
    Ok(cases)
}

/// An expression for a constant context that gives the number of the case which the constants are in.
pub(super) fn selector(
    statements: &[Statement],
    cases: &[Case],
    solver: &Solver,
) -> Result<String> {
    let mut code = String::new();
    for (number, case) in cases.iter().enumerate() {
        let mut tests = Vec::new();
        for (statement, (_, value)) in statements
            .iter()
            .zip(case)
            .filter(|(statement, _)| !matches!(statement.claim, Claim::Decimal(..)))
        {
            let constant =
                solver.ratio(&Constant::Named(statement.name.clone(), statement.place))?;
            tests
                .push(format!("{constant}.is({})", solver.ratio(&Constant::Known(value.clone()))?));
        }
        let _ = write!(code, "if {} {{ {number}usize }} else ", tests.join(" && "));
    }
    Ok(
        code + "{ ::core::panic!(\"floorgen: the constants have values that are not stated together\") }"
    )
}
