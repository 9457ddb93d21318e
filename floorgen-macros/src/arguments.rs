//! The comma-separated arguments and `name = value` options of the macros.

use floorgen_core::__private::{
    Expr, FormulaExpr, Options, RangeExpr, Scope, Span as Place, Token, TokenKind, parse,
};
use floorgen_core::{BigInt, IntType};
use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::tokens::{Source, place};

/// A macro's input.
pub struct Arguments {
    pub source: Source,
    pub positional: Vec<Vec<Token>>,
    options: Vec<(Token, Vec<Token>)>,
}

impl Arguments {
    /// Splits the input, and checks its options against those that the macro has.
    pub fn read(input: TokenStream, known: &[&str]) -> Result<Self> {
        let mut source = Source::default();
        let mut depth = 0;
        let tokens = source.read(input);
        let parts = tokens.split(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth == 0 && token.text == ","
        });
        let mut parts: Vec<&[Token]> = parts.collect();
        if parts.last().is_some_and(|last| last.is_empty()) {
            parts.pop();
        }
        let mut arguments = Self { source, positional: Vec::new(), options: Vec::new() };
        for part in parts {
            match part {
                [name, equals, value @ ..] if equals.text == "=" => {
                    arguments.add_option(name, value, known)?;
                }
                _ => arguments.positional.push(part.to_vec()),
            }
        }
        Ok(arguments)
    }

    fn add_option(&mut self, name: &Token, value: &[Token], known: &[&str]) -> Result<()> {
        let fault = if known.is_empty() {
            "is not an option; there are none here".to_owned()
        } else if !known.contains(&name.text.as_str()) {
            format!("is not an option here; there are `{}`", known.join("`, `"))
        } else if self.value(&name.text).is_some() {
            "is given twice; keep one".to_owned()
        } else if value.is_empty() {
            "needs a value after the `=`".to_owned()
        } else {
            self.options.push((name.clone(), value.to_vec()));
            return Ok(());
        };
        Err(self.source.error(Some(name.span), format!("`{}` {fault}", name.text)))
    }

    pub fn expression(&self, tokens: &[Token]) -> Result<Expr> {
        parse(tokens).map_err(|error| self.source.report(&error))
    }

    fn range(&self, tokens: &[Token]) -> Result<RangeExpr> {
        RangeExpr::parse(tokens).map_err(|error| self.source.report(&error))
    }

    /// The `x, y, range` that `floor_linear!` and `assert_floor_linear!` start with.
    pub fn line_and_range(&self) -> Result<(FormulaExpr, RangeExpr)> {
        let [slope, offset, range] = self.positional.as_slice() else {
            let is_number =
                |token: Option<&Token>| token.is_some_and(|token| token.kind == TokenKind::Number);
            let comma_in_number = self.positional.len() > 3
                && is_number(self.positional[0].last())
                && is_number(self.positional[1].first());
            let hint =
                if comma_in_number { "; for a decimal, write a point, as in `0.5`" } else { "" };
            let message = format!(
                "expected x, y and a range, as in `1/7, 0, 0..=999`, for floor(n * x + y){hint}"
            );
            return Err(self
                .source
                .error(self.positional.get(3).and_then(|extra| place(extra)), message));
        };
        Ok((
            FormulaExpr::Parts(self.expression(slope)?, self.expression(offset)?),
            self.range(range)?,
        ))
    }

    /// The `n in range` of an attribute, which may be missing, after `skipped` other arguments.
    pub fn named_range(&self, skipped: usize, input: &str) -> Result<RangeExpr> {
        match self.positional.get(skipped..).unwrap_or_default() {
            [] => Ok(RangeExpr::default()),
            [only] if only.get(1).is_some_and(|word| word.text == "in") => {
                if only[0].text != input {
                    let message =
                        format!("the function's input is `{input}`; write `{input} in ..`");
                    return Err(self.source.error(Some(only[0].span), message));
                }
                self.range(&only[2..])
            }
            [.., last] => Err(self
                .source
                .error(place(last), format!("expected one range, as in `{input} in 0..=999`"))),
        }
    }

    pub fn value(&self, name: &str) -> Option<&[Token]> {
        self.options
            .iter()
            .find(|(option, _)| option.text == name)
            .map(|(_, value)| value.as_slice())
    }

    /// Where an option's value is.
    pub fn place_of(&self, name: &str) -> Option<Place> {
        place(self.value(name)?)
    }

    /// An option's value, read by `interpret`. If that fails, the error says what is `wanted`.
    fn option<T>(
        &self,
        name: &str,
        wanted: &str,
        interpret: impl Fn(&[Token]) -> Option<T>,
    ) -> Result<Option<T>> {
        let fault = || self.source.error(self.place_of(name), format!("`{name}` takes {wanted}"));
        self.value(name).map(|value| interpret(value).ok_or_else(fault)).transpose()
    }

    pub fn type_option(&self, name: &str) -> Result<Option<IntType>> {
        self.option(name, "a primitive integer type, such as `u32`", |value| match value {
            [only] => only.text.rsplit("::").next()?.parse().ok(),
            _ => None,
        })
    }

    /// The options of `floor_linear!` and `#[exact]`.
    pub fn options(&self) -> Result<Options> {
        let integer = |value: &[Token]| Scope::default().integer(&parse(value).ok()?).ok();
        let zero = |value: &[Token]| (integer(value)? == BigInt::ZERO).then_some(());
        let boolean =
            |value: &[Token]| if let [only] = value { only.text.parse().ok() } else { None };
        Ok(Options {
            input: self.type_option("input")?,
            output: self.type_option("output")?,
            word: self.type_option("word")?,
            shift: self.option("shift", "a literal number of bits, such as `16`", |value| {
                integer(value)?.try_into().ok()
            })?,
            no_addend: self
                .option("addend", "only `0`; leave it out to let floorgen choose", zero)?
                .is_some(),
            long_multiply: self.option("long_multiply", "`true` or `false`", boolean)?,
        })
    }

    /// The path of the `floorgen` crate, for code that names it.
    pub fn floorgen(&self) -> Result<TokenStream> {
        let path = self.option("crate", "the path of the floorgen crate", |value| match value {
            [path] if path.kind == TokenKind::Name => {
                Some(self.source.original(path.span).iter().cloned().collect())
            }
            _ => None,
        })?;
        Ok(path.unwrap_or_else(|| quote!(::floorgen)))
    }
}
