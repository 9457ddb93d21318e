//! The constants of a definitions file, and the warnings for text that C would read differently.
//!
//! A constant is exact, however it is declared. A type only adds the check that the value fits.

use std::collections::HashMap;

use floorgen_core::frontend::{NamedConstant, Span, Token, TokenKind, lex, request};
use floorgen_core::{Error, IntType, Real, Result};

use super::reader::{ConstantItem, Spelling};
use crate::Failure;

const FLOAT_TYPES: [&str; 4] = ["float", "double", "f32", "f64"];

/// The words of C's integer types whose widths depend on the compiler.
const INTEGER_WORDS: [&str; 7] = ["unsigned", "signed", "char", "short", "int", "long", "size_t"];

#[derive(Default)]
pub struct Constants(HashMap<String, Entry>);

struct Entry {
    constant: NamedConstant,
    /// Its place among the constants.
    number: usize,
    /// Whether `-D` gave it, and the file has not defined it yet.
    is_override: bool,
    /// The operators of a macro that have no brackets around them.
    loose_operators: Vec<Token>,
}

impl Constants {
    /// The constants of `-D`. Of two with one name, the later counts.
    pub fn given(defines: &[(String, String)]) -> Result<Self, Failure> {
        let mut constants = Self::default();
        for (name, value) in defines.iter().cloned() {
            let item = ConstantItem { name, spelling: Spelling::Plain, value };
            let (entry, _) = constants.read(&item).map_err(|error| {
                Failure::bad_input(format!("in -D {}: {error}", item.name.escape_debug()))
            })?;
            constants.0.insert(item.name, Entry { is_override: true, ..entry });
        }
        Ok(constants)
    }

    /// Adds a constant of the file, and gives its warnings.
    pub fn define(&mut self, item: &ConstantItem) -> Result<Vec<String>> {
        match self.0.get_mut(&item.name) {
            Some(given) if given.is_override => {
                given.is_override = false;
                check_type(item, &given.constant.value).map(|()| Vec::new())
            }
            Some(_) => {
                Err(Error::syntax(Span::default(), "another constant has this name; rename one"))
            }
            None => {
                let (entry, warnings) = self.read(item)?;
                check_type(item, &entry.constant.value)?;
                self.0.insert(item.name.clone(), entry);
                Ok(warnings)
            }
        }
    }

    /// The constants that these tokens name, in the order of the file.
    pub fn named_in(&self, tokens: &[Token]) -> Vec<&NamedConstant> {
        let mut found: Vec<_> = tokens.iter().filter_map(|token| self.0.get(&token.text)).collect();
        found.sort_by_key(|entry| (entry.number, &entry.constant.name));
        found.dedup_by_key(|entry| &entry.constant.name);
        found.into_iter().map(|entry| &entry.constant).collect()
    }

    fn read(&self, item: &ConstantItem) -> Result<(Entry, Vec<String>)> {
        let ConstantItem { name, spelling, value } = item;
        let read = || {
            let tokens = without_harmless_casts(lex(value, 0)?);
            let ty = if let Spelling::RustType(ty) = spelling { ty.parse().ok() } else { None };
            let (mut constant, mut warnings) =
                NamedConstant::evaluate(name, &tokens, ty, &self.named_in(&tokens))?;
            constant.is_integer_in_c &= !spelling.ty().is_some_and(|ty| FLOAT_TYPES.contains(&ty));
            warnings.extend(self.pasted_macros(&tokens));
            let is_c = matches!(spelling, Spelling::Macro | Spelling::CType(_));
            if is_c && tokens.iter().any(|token| token.is("^")) {
                warnings.push("`^` is a power here, and in C it is an exclusive or; for a power, `pow(a, b)` is clear in both".to_owned());
            }
            let loose_operators =
                if *spelling == Spelling::Macro { loose_operators(&tokens) } else { Vec::new() };
            let number = self.0.len();
            Ok((Entry { constant, number, is_override: false, loose_operators }, warnings))
        };
        request(read).map_err(|error: Error| error.quoting(value, 0))
    }

    /// The warnings for macros that C would paste into the middle of an operation.
    pub fn pasted_macros(&self, tokens: &[Token]) -> Vec<String> {
        let mut warnings = Vec::new();
        for (place, token) in tokens.iter().enumerate() {
            let is_split = |operator: &Token| {
                let (before, after): (&[&str], &[&str]) = match operator.text.as_str() {
                    "*" | "/" => (&["/", "%"], &[]),
                    "%" => (&["*", "/", "%"], &[]),
                    "+" | "-" => (&["*", "/", "%", "-"], &["*", "/", "%"]),
                    _ => (&["*", "/", "%", "-", "+"], &["*", "/", "%", "-", "+"]),
                };
                tokens[..place].last().is_some_and(|last| last.is_one_of(before))
                    || tokens.get(place + 1).is_some_and(|next| next.is_one_of(after))
            };
            let entry = self.0.get(&token.text);
            if entry.is_some_and(|entry| entry.loose_operators.iter().any(is_split)) {
                warnings.push(format!("`{0}` is one value here, and C would paste its text without brackets; put brackets around the value of `{0}`", token.text));
            }
        }
        warnings.dedup();
        warnings
    }
}

/// The binary operators that are outside all brackets.
fn loose_operators(tokens: &[Token]) -> Vec<Token> {
    let mut depth = 0;
    let pairs = tokens.windows(2).filter(|pair| {
        depth += pair[0].depth_change();
        let follows_operand = pair[0].kind != TokenKind::Symbol || pair[0].is(")");
        depth == 0 && follows_operand && pair[1].kind == TokenKind::Symbol && !pair[1].is("(")
    });
    pairs.map(|pair| pair[1].clone()).collect()
}

/// The tokens without each cast of a number to a type that holds it, as in `(uint32_t)8000000`.
fn without_harmless_casts(mut tokens: Vec<Token>) -> Vec<Token> {
    let is_harmless = |tokens: &[Token]| {
        let [open, ty, close, number] = tokens else { return false };
        let value = || number.text.parse::<Real>().ok()?.as_integer().cloned();
        open.is("(")
            && close.is(")")
            && number.kind == TokenKind::Number
            && ty.text.ends_with("_t")
            && ty
                .text
                .parse::<IntType>()
                .ok()
                .zip(value())
                .is_some_and(|(ty, value)| ty.word(64).holds(&value))
    };
    while let Some(place) = tokens.windows(4).position(is_harmless) {
        tokens.drain(place..place + 3);
    }
    tokens
}

fn check_type(item: &ConstantItem, value: &Real) -> Result<()> {
    let Some(ty) = item.spelling.ty() else { return Ok(()) };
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
    let message = format!("`{}` is {value}, which does not fit {ty}; {fix}", item.name);
    Err(Error::syntax(Span::default(), message))
}
