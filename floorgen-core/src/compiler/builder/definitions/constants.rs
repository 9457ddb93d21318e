//! The constants of a definitions file, and the warnings for text that C would read differently.
//!
//! A constant is exact, however it is declared. A type only adds the check that the value fits.

use std::collections::HashMap;

use super::reader::{ConstantText, Spelling};
use crate::compiler::emit::identifier;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::Scope;
use crate::compiler::syntax::habits;
use crate::compiler::syntax::{Expr, ExprKind, Operator, Token, TokenKind, lex, parse};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

const FLOAT_TYPES: [&str; 4] = ["float", "double", "f32", "f64"];

/// The words of C's integer types whose widths depend on the compiler.
const INTEGER_WORDS: [&str; 7] = ["unsigned", "signed", "char", "short", "int", "long", "size_t"];

#[derive(Default)]
pub struct Constants(HashMap<String, Constant>);

struct Constant {
    value: Real,
    /// Its place among the constants.
    number: usize,
    /// Whether `-D` gave it, and the file has not defined it yet.
    is_override: bool,
    /// Whether C would take it for an integer.
    is_integer: bool,
    /// The operator of a macro that has no brackets around it.
    loose_operator: Option<Operator>,
}

impl Constants {
    /// The constants of `-D`. Of two with one name, the later counts.
    pub fn given(defines: &[(String, String)]) -> Result<Self> {
        let mut constants = Self::default();
        for (name, value) in defines {
            let text = ConstantText { start: 0, name, spelling: Spelling::Plain, value };
            let (constant, _) = constants
                .read(&text)
                .map_err(|error| error.context(format_args!("in -D {}", name.escape_debug())))?;
            constants.0.insert(name.clone(), Constant { is_override: true, ..constant });
        }
        Ok(constants)
    }

    /// Adds a constant of the file, and gives its warnings.
    pub fn define(&mut self, text: &ConstantText) -> Result<Vec<String>> {
        match self.0.get_mut(text.name) {
            Some(given) if given.is_override => {
                given.is_override = false;
                check_type(text, &given.value).map(|()| Vec::new())
            }
            Some(_) => {
                Err(Error::new(ErrorKind::Syntax, "another constant has this name; rename one"))
            }
            None => {
                let (constant, warnings) = self.read(text)?;
                check_type(text, &constant.value)?;
                self.0.insert(text.name.to_owned(), constant);
                Ok(warnings)
            }
        }
    }

    /// The values of the constants that these texts name, in the order of the file.
    pub fn named_in(&self, texts: &[&str]) -> Vec<(String, Real)> {
        let tokens = texts.iter().flat_map(|text| lex(text, 0).unwrap_or_default());
        let mut found: Vec<_> =
            tokens.filter_map(|token| self.0.get_key_value(&token.text)).collect();
        found.sort_by_key(|(name, constant)| (constant.number, *name));
        found.dedup_by_key(|(name, _)| *name);
        found.into_iter().map(|(name, constant)| (name.clone(), constant.value.clone())).collect()
    }

    fn read(&self, text: &ConstantText) -> Result<(Constant, Vec<String>)> {
        identifier::check_rust(text.name, "a constant")?;
        let value = text.value.replace("\\\n", "  ");
        let scope = Scope { values: self.named_in(&[&value]), ..Scope::default() };
        let read = || {
            let tokens = without_harmless_casts(lex(&value, 0)?);
            let expr = parse(&tokens)?;
            let ty =
                if let Spelling::RustType(ty) = text.spelling { ty.parse().ok() } else { None };
            let real = scope.constant_of_type(&expr, ty)?.real()?.clone();
            let is_c = matches!(text.spelling, Spelling::Macro | Spelling::CType(_));
            let mut warnings =
                [habits::octal_numbers(&value), self.differences_from_c(&value)].concat();
            warnings.extend(self.cut_quotient(&expr, &scope));
            if is_c && tokens.iter().any(|token| token.is("^")) {
                warnings.push("`^` is a power here, and in C it is an exclusive or; for a power, `pow(a, b)` is clear in both".to_owned());
            }
            let is_float = matches!(text.spelling, Spelling::CType(ty) | Spelling::RustType(ty) if FLOAT_TYPES.contains(&ty));
            let constant = Constant {
                value: real,
                number: self.0.len(),
                is_override: false,
                is_integer: !is_float && self.is_integer(&expr),
                loose_operator: loose_operator(&expr, &tokens)
                    .filter(|_| text.spelling == Spelling::Macro),
            };
            Ok((constant, warnings))
        };
        budget::request(read).map_err(|error: Error| error.quoting(&value, 0))
    }

    /// Whether C would compute it in integers.
    fn is_integer(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Number(literal) => {
                literal.text.starts_with("0x") || !literal.text.contains(['.', 'e', 'E'])
            }
            ExprKind::Name(name) => {
                self.0.get(name).map_or(name.contains('_'), |constant| constant.is_integer)
            }
            ExprKind::Call(..) | ExprKind::Binary(Operator::Power, ..) => false,
            _ => expr.children().into_iter().all(|child| self.is_integer(child)),
        }
    }

    /// The warning for the first quotient of two integers that is no integer, and is not rounded by name.
    fn cut_quotient(&self, expr: &Expr, scope: &Scope) -> Option<String> {
        if matches!(expr.kind, ExprKind::Call(..) | ExprKind::Binary(Operator::Power, ..)) {
            return None;
        }
        expr.children().into_iter().find_map(|child| self.cut_quotient(child, scope)).or_else(|| {
            let is_quotient = matches!(expr.kind, ExprKind::Binary(Operator::Divide, ..)) && self.is_integer(expr);
            let value = scope.constant(is_quotient.then_some(expr)?).ok()?;
            let value = value.real().ok()?.as_fraction().filter(|value| !value.is_integer())?;
            Some(format!(
                "`{expr}` is exactly {value} here, and in C it is {}; for C's value, put `trunc(..)` around each quotient, and for the exact one, start with `1.0 *`",
                value.trunc()
            ))
        })
    }

    /// The warnings for macros that C would paste into the middle of an operation.
    pub fn differences_from_c(&self, text: &str) -> Vec<String> {
        let tokens = lex(text, 0).unwrap_or_default();
        let mut warnings = Vec::new();
        for (place, token) in tokens.iter().enumerate() {
            let Some(operator) =
                self.0.get(&token.text).and_then(|constant| constant.loose_operator)
            else {
                continue;
            };
            let is_beside = |place: Option<usize>, marks: &[&str]| {
                place
                    .and_then(|place| tokens.get(place))
                    .is_some_and(|token| marks.contains(&token.text.as_str()))
            };
            let (before, after): (&[&str], &[&str]) = match operator {
                Operator::Multiply | Operator::Divide => (&["/", "%"], &[]),
                Operator::Add | Operator::Subtract => (&["*", "/", "%", "-"], &["*", "/", "%"]),
                _ => (&["*", "/", "%", "-", "+"], &["*", "/", "%", "-", "+"]),
            };
            if is_beside(place.checked_sub(1), before) || is_beside(Some(place + 1), after) {
                warnings.push(format!("`{0}` is one value here, and C would paste its text without brackets; put brackets around the value of `{0}`", token.text));
            }
        }
        warnings.dedup();
        warnings
    }
}

/// The outermost operator of an expression, unless brackets enclose all of it.
fn loose_operator(expr: &Expr, tokens: &[Token]) -> Option<Operator> {
    let ExprKind::Binary(operator, ..) = expr.kind else { return None };
    let mut depth = 0;
    let comes_out = tokens[..tokens.len() - 1].iter().any(|token| {
        depth += token.depth_change();
        depth == 0
    });
    comes_out.then_some(operator)
}

/// The tokens without each cast of a number to a type that holds it, as in `(uint32_t)8000000`.
fn without_harmless_casts(mut tokens: Vec<Token>) -> Vec<Token> {
    let is_harmless = |tokens: &[Token]| {
        let [open, ty, close, number] = tokens else { return false };
        let value = || number.text.parse::<Real>().ok()?.as_integer().cloned();
        open.is("(")
            && close.is(")")
            && number.kind == TokenKind::Number
            && IntType::of_c(&ty.text)
                .zip(value())
                .is_some_and(|(ty, value)| ty.word(64).holds(&value))
    };
    while let Some(place) = tokens.windows(4).position(is_harmless) {
        tokens.drain(place..place + 3);
    }
    tokens
}

fn check_type(text: &ConstantText, value: &Real) -> Result<()> {
    let (Spelling::CType(ty) | Spelling::RustType(ty)) = text.spelling else { return Ok(()) };
    if FLOAT_TYPES.contains(&ty) || ["auto", "long double"].contains(&ty) {
        return Ok(());
    }
    let has_any_width = ty.split_whitespace().all(|word| INTEGER_WORDS.contains(&word));
    let word = if has_any_width { None } else { Some(ty.parse::<IntType>()?.word(64)) };
    let fix = match value.as_integer() {
        None => "put `trunc(..)` around the value to round it as C does, or drop the type",
        Some(value) if word.is_some_and(|word| !word.holds(value)) => {
            "use a wider type, or drop it"
        }
        Some(value) if ty.contains("unsigned") && *value < 0.into() => "drop the type",
        Some(_) => return Ok(()),
    };
    Err(Error::new(
        ErrorKind::Output,
        format!("`{}` is {value}, which does not fit {ty}; {fix}", text.name),
    ))
}
