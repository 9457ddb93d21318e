//! Formulas with Rust constants in them. A macro cannot read those, so it writes a constant
//! expression that hands them to the `const fn` solver of the `floorgen` crate.

use floorgen_core::__private::{
    Expr, ExprKind, FormulaExpr, Operator, RangeExpr, Request, Scope, cast_error, shift_right_error,
};
use floorgen_core::{BigInt, BigRational, IntType, Rounding};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::arguments::Arguments;
use crate::error::{Error, Result};
use crate::tokens::looks_generic;

const USE_BUILD_SCRIPT: &str = "rustc solves formulas with named constants, and only rational \
    ones; write the constant as a literal, or generate the function from `build.rs` with \
    `floorgen::codegen`";

/// A macro's input in which some names are Rust constants.
pub struct Named<'a> {
    arguments: &'a Arguments,
    /// The path of the solver's module.
    pub solver: TokenStream,
    input: Option<&'a str>,
    constants: Vec<&'a Expr>,
}

/// The code for the slope and the offset of something linear in the input.
struct Linear {
    slope: Option<TokenStream>,
    offset: TokenStream,
}

pub fn primitive(ty: IntType) -> TokenStream {
    let name = format_ident!("{ty}");
    quote!(::core::primitive::#name)
}

/// The types of `floor_linear!` when the values that would choose them are out of sight.
pub fn default_types(request: &Request) -> [IntType; 2] {
    let is_negative = |start: &Expr| {
        matches!(start.kind, ExprKind::Negate(_))
            || Scope::default().integer(start).is_ok_and(|value| value < BigInt::ZERO)
    };
    let fallback = if request.range.start.as_ref().is_some_and(is_negative) {
        IntType::I64
    } else {
        IntType::U64
    };
    let known =
        request.range.evaluate(&Scope::default(), None).ok().and_then(|found| found.input_type(64));
    let input =
        request.options.input.or(known).or_else(|| request.range.shown_type()).unwrap_or(fallback);
    [input, request.options.output.unwrap_or(input)]
}

impl<'a> Named<'a> {
    /// `None` if the formula, the range and the `others` hold only literals.
    pub fn find(
        arguments: &'a Arguments,
        formula: &'a FormulaExpr,
        range: &'a RangeExpr,
        others: &'a [Expr],
    ) -> Result<Option<Self>> {
        let input =
            if let FormulaExpr::Whole(_, input) = formula { Some(input.as_str()) } else { None };
        let mut constants = Vec::new();
        for expr in formula.expressions().into_iter().chain(range.bounds()).chain(others) {
            let names = Scope::default()
                .free_names(expr)
                .map_err(|error| arguments.source.report(&error))?;
            constants.extend(
                names.into_iter().filter(|(name, _)| Some(*name) != input).map(|(_, at)| at),
            );
        }
        if constants.is_empty() {
            return Ok(None);
        }
        let floorgen = arguments.floorgen()?;
        Ok(Some(Self { arguments, solver: quote!(#floorgen::__const_solver), input, constants }))
    }

    /// Whether a constant may belong to a generic parameter, which no inner item could name.
    pub fn may_be_generic(&self) -> bool {
        self.names().into_iter().any(looks_generic)
    }

    /// The tokens of each constant.
    pub fn names(&self) -> Vec<&[TokenTree]> {
        self.constants
            .iter()
            .map(|constant| self.arguments.source.original(constant.span))
            .collect()
    }

    pub fn is_in(&self, expr: &Expr) -> bool {
        self.constants
            .iter()
            .any(|constant| (expr.span.start..expr.span.end).contains(&constant.span.start))
    }

    fn is_literal(&self, expr: &Expr) -> bool {
        !self.is_in(expr)
            && !expr.depends_on_pointer_width()
            && !expr.mentions(&|name| Some(name) == self.input)
    }

    fn error(&self, expr: &Expr, message: impl std::fmt::Display) -> Error {
        self.arguments.source.error(Some(expr.span), message)
    }

    pub fn fraction(&self, value: &BigRational, at: &Expr) -> Result<TokenStream> {
        let (Ok(numerator), Ok(denominator)) =
            (u128::try_from(value.numer().magnitude()), u128::try_from(value.denom()))
        else {
            return Err(self.error(
                at,
                format!(
                    "beside a named constant, a number is limited to 128 bits; {USE_BUILD_SCRIPT}"
                ),
            ));
        };
        let (solver, negative) = (&self.solver, *value.numer() < BigInt::ZERO);
        Ok(quote!(#solver::Ratio::new(#negative, #numerator, #denominator)))
    }

    /// The value of a Rust expression of any integer type.
    fn of_integer(&self, value: &TokenStream) -> TokenStream {
        let solver = &self.solver;
        quote!({
            let __floorgen_value = #value;
            #solver::Ratio::of_bits(
                #solver::is_signed(&__floorgen_value),
                __floorgen_value as ::core::primitive::u128,
            )
        })
    }

    fn constant(&self, name: &Expr) -> TokenStream {
        let tokens = match self.arguments.source.original(name.span) {
            // Braces of the macro's own raise no `unused_braces`.
            [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => {
                let inside = block.stream();
                quote!({ #inside })
            }
            path => quote!(#(#path)*),
        };
        let value = self.of_integer(&tokens);
        quote!((#value))
    }

    /// An integer expression, in which `/` truncates.
    pub fn integer(&self, expr: &Expr) -> Result<TokenStream> {
        Ok(match &expr.kind {
            ExprKind::Number(literal) if literal.value.is_integer() => {
                self.fraction(&literal.value, expr)?
            }
            _ if self.is_literal(expr) => {
                let value = Scope::default()
                    .integer(expr)
                    .map_err(|error| self.arguments.source.report(&error))?;
                self.fraction(&value.into(), expr)?
            }
            ExprKind::Name(_) => self.constant(expr),
            ExprKind::Negate(operand) => call(&self.integer(operand)?, "negated", None),
            ExprKind::Cast(operand, ty) => {
                let (operand, ty) = (self.integer(operand)?, primitive(*ty));
                let value = self.of_integer(&quote!(#operand.to_bits() as #ty));
                quote!((#value))
            }
            ExprKind::Binary(operator, left, right) => {
                let method = if *operator == Operator::Divide {
                    "truncated_over"
                } else {
                    method(*operator)
                };
                call(&self.integer(left)?, method, Some(&self.integer(right)?))
            }
            _ => {
                return Err(self.error(
                    expr,
                    "to call a function of a named constant here, put Rust code in a `{ block }`",
                ));
            }
        })
    }

    fn rational(&self, expr: &Expr) -> Result<TokenStream> {
        match self.linear(expr)? {
            Linear { slope: None, offset } => Ok(offset),
            _ => Err(self.error(
                expr,
                "this is not linear in the input, which may only be added to, and multiplied or \
                 divided by constants",
            )),
        }
    }

    fn linear(&self, expr: &Expr) -> Result<Linear> {
        let number = |value: u8| self.fraction(&BigInt::from(value).into(), expr);
        let offset = match &expr.kind {
            ExprKind::Number(literal) => self.fraction(&literal.value, expr)?,
            _ if self.is_literal(expr) => {
                let value = Scope::default()
                    .constant(expr)
                    .map_err(|error| self.arguments.source.report(&error))?;
                let irrational =
                    || self.error(expr, format!("this is irrational, but {USE_BUILD_SCRIPT}"));
                self.fraction(value.as_fraction().ok_or_else(irrational)?, expr)?
            }
            ExprKind::Name(name) if Some(name.as_str()) == self.input => {
                return Ok(Linear { slope: Some(number(1)?), offset: number(0)? });
            }
            ExprKind::Name(_) => self.constant(expr),
            ExprKind::Negate(operand) => return Ok(self.linear(operand)?.each("negated", None)),
            ExprKind::Binary(Operator::ShiftRight, ..) => {
                return Err(self.arguments.source.report(&shift_right_error(expr.span)));
            }
            ExprKind::Binary(operator, left, right) => return self.binary(*operator, left, right),
            ExprKind::Call(name, _, arguments) if name == "pow" && arguments.len() == 2 => {
                return self.binary(Operator::Power, &arguments[0], &arguments[1]);
            }
            ExprKind::Call(name, ..) => {
                return Err(
                    self.error(expr, format!("`{name}` cannot be used here: {USE_BUILD_SCRIPT}"))
                );
            }
            ExprKind::Cast(..) => {
                return Err(self.arguments.source.report(&cast_error(expr.span)));
            }
        };
        Ok(Linear { slope: None, offset })
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Result<Linear> {
        if operator == Operator::Power {
            return Ok(Linear {
                slope: None,
                offset: call(&self.rational(left)?, "power", Some(&self.rational(right)?)),
            });
        }
        let left = self.linear(left)?;
        Ok(match operator {
            Operator::Add | Operator::Subtract => {
                let right = self.linear(right)?;
                let right = if operator == Operator::Subtract {
                    right.each("negated", None)
                } else {
                    right
                };
                let slope = left
                    .slope
                    .into_iter()
                    .chain(right.slope)
                    .reduce(|a, b| call(&a, "plus", Some(&b)));
                Linear { slope, offset: call(&left.offset, "plus", Some(&right.offset)) }
            }
            Operator::Multiply if left.slope.is_none() => {
                self.linear(right)?.each("times", Some(&left.offset))
            }
            _ => left.each(method(operator), Some(&self.rational(right)?)),
        })
    }

    /// The solver's `Staircase` for a formula on a range. An open end is that of `input`.
    pub fn staircase(
        &self,
        formula: &FormulaExpr,
        range: &RangeExpr,
        input: Option<IntType>,
    ) -> Result<TokenStream> {
        let solver = &self.solver;
        let (rounding, slope, offset) = match formula {
            FormulaExpr::Parts(slope, offset) => {
                (Rounding::Floor, self.rational(slope)?, self.rational(offset)?)
            }
            FormulaExpr::Whole(expr, _) => {
                let (rounding, inner) =
                    expr.rounded().map_err(|error| self.arguments.source.report(&error))?;
                let Linear { slope, offset } = self.linear(inner)?;
                (rounding, slope.unwrap_or_else(|| quote!(#solver::Ratio::ZERO)), offset)
            }
        };
        let end = |bound: &Option<Expr>, extreme: &str| match (
            bound,
            input.or_else(|| range.shown_type()),
        ) {
            (Some(bound), _) => self.integer(bound),
            (None, Some(ty)) => {
                let (ty, extreme) = (primitive(ty), Ident::new(extreme, Span::call_site()));
                Ok(self.of_integer(&quote!(#ty::#extreme)))
            }
            (None, None) => Err(self
                .arguments
                .source
                .error(Some(range.span), "this range needs both of its ends")),
        };
        let (first, mut last) = (end(&range.start, "MIN")?, end(&range.end, "MAX")?);
        if range.end.is_some() && !range.inclusive {
            last = quote!(#last.minus(#solver::Ratio::ONE));
        }
        let variant = format_ident!("{}", format!("{rounding:?}"));
        let rounding = quote!(#solver::Rounding::#variant);
        Ok(quote!(#solver::Staircase::new(#rounding, #slope, #offset, #first, #last)))
    }

    /// The body of a function of `n`.
    pub fn code(
        &self,
        request: &Request,
        n: &Ident,
        types: [IntType; 2],
        checked: bool,
        subject: &str,
    ) -> Result<TokenStream> {
        if let Some(option) = ["word", "shift", "addend", "long_multiply"]
            .iter()
            .find(|name| self.arguments.value(name).is_some())
        {
            let message = format!(
                "`{option}` needs the exact solver, which cannot read named constants; drop it, \
                 or generate the function from `build.rs`"
            );
            return Err(self.arguments.source.error(self.arguments.place_of(option), message));
        }
        let (solver, staircase) =
            (&self.solver, self.staircase(&request.formula, &request.range, Some(types[0]))?);
        let [input, output] = types.map(primitive);
        let [input_word, output_word] =
            [input, output.clone()].map(|ty| quote!(#solver::Word::of::<#ty>()));
        let result = quote!(__floorgen_plan.apply(__floorgen_bits) as #output);
        let answer = if checked {
            quote! {
                if __floorgen_plan.contains(__floorgen_bits) {
                    ::core::option::Option::Some(#result)
                } else {
                    ::core::option::Option::None
                }
            }
        } else {
            quote! {
                #[cfg(debug_assertions)]
                __floorgen_plan.assert_contains(__floorgen_bits, #input_word, #subject);
                #result
            }
        };
        // The cast is on a name of the macro's own, so that no lint blames the user for it.
        Ok(quote! {
            let __floorgen_plan = const { #solver::Plan::new(&#staircase, #input_word, #output_word) };
            let __floorgen_bits = #n;
            let __floorgen_bits = __floorgen_bits as ::core::primitive::u128;
            #answer
        })
    }
}

impl Linear {
    fn each(self, method: &str, argument: Option<&TokenStream>) -> Self {
        Self {
            slope: self.slope.map(|slope| call(&slope, method, argument)),
            offset: call(&self.offset, method, argument),
        }
    }
}

fn call(receiver: &TokenStream, method: &str, argument: Option<&TokenStream>) -> TokenStream {
    let method = Ident::new(method, Span::call_site());
    quote!(#receiver.#method(#argument))
}

fn method(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "plus",
        Operator::Subtract => "minus",
        Operator::Multiply => "times",
        Operator::Divide => "over",
        Operator::ShiftLeft => "shifted_left",
        Operator::ShiftRight => "shifted_right",
        Operator::Power => "power",
    }
}
