//! `#[prove]` and `assert_floor_linear!`: the macros that judge code.

use floorgen_core::__private::{
    Expr, FormulaExpr, POINTER_WIDTHS, RangeExpr, Scope, critical_points, refute_constants,
    refute_program,
};
use floorgen_core::proof::Constants;
use floorgen_core::{BigInt, Formula, InputRange, IntType};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, Pat, Result, ReturnType};

use crate::arguments::Arguments;
use crate::body::{self, Body};
use crate::function::{Function, int_type, parameter};
use crate::named::{Named, primitive};
use crate::tokens::{is_punct, only_at_width};

/// What the code is claimed to compute.
struct Claim<'a> {
    arguments: &'a Arguments,
    formula: FormulaExpr,
    range: RangeExpr,
}

pub fn prove(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (arguments, function) = (Arguments::read(arguments, &[])?, Function::read(item)?);
    let input @ (n, _) = function.input()?;
    let Some(formula) = arguments.positional.first() else {
        return Err(arguments.source.error(
            None,
            format!("expected a formula, as in `#[prove(floor({n} / 10), {n} in 0..=999)]`"),
        ));
    };
    let formula = FormulaExpr::Whole(arguments.expression(formula)?, n.to_string());
    let claim =
        Claim { arguments: &arguments, formula, range: arguments.named_range(1, &n.to_string())? };
    let code = body::parse(function.body.to_token_stream())?;
    claim.judge_code(&code, input, Some(int_type(function.return_type()?)?))
}

pub fn assert_floor_linear(input: TokenStream) -> Result<TokenStream> {
    let mut trees: Vec<TokenTree> = input.into_iter().collect();
    let starts_closure = |tree: &TokenTree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            is_punct(group.stream().into_iter().next().as_ref(), '|')
        }
        _ => is_punct(Some(tree), '|'),
    };
    let mut closure = trees.split_off(trees.iter().position(starts_closure).unwrap_or(trees.len()));
    let options: &[&str] =
        if closure.is_empty() { &["multiplier", "addend", "shift", "word", "crate"] } else { &[] };
    let arguments = Arguments::read(trees.into_iter().collect(), options)?;
    let (formula, range) = arguments.line_and_range()?;
    let claim = Claim { arguments: &arguments, formula, range };
    if closure.is_empty() {
        return claim.judge_constants();
    }
    if is_punct(closure.last(), ',') {
        closure.pop();
    }
    let closure: syn::ExprClosure = body::parse(closure.into_iter().collect())?;
    let output =
        if let ReturnType::Type(_, ty) = &closure.output { Some(int_type(ty)?) } else { None };
    match Vec::from_iter(&closure.inputs).as_slice() {
        [Pat::Type(typed)] => {
            claim.judge_code(&closure.body, parameter(&typed.pat, &typed.ty)?, output)
        }
        _ => Err(Error::new_spanned(
            &closure,
            "the closure takes one integer with its type, as in `|n: u32| ..`",
        )),
    }
}

/// Runs `judge` for each width of `usize` that matters. A failure at only some widths is an error
/// on only those targets.
fn on_each_width(matters: bool, judge: impl Fn(u64) -> Result<()>) -> Result<TokenStream> {
    let widths = if matters { &POINTER_WIDTHS[..] } else { &POINTER_WIDTHS[..1] };
    let mut failures: Vec<_> =
        widths.iter().filter_map(|bits| Some((bits, judge(*bits).err()?))).collect();
    if failures.len() == widths.len() {
        return Err(failures.swap_remove(0).1);
    }
    Ok(failures.into_iter().map(|(bits, error)| only_at_width(*bits, &error)).collect())
}

impl Claim<'_> {
    fn report(&self, error: &floorgen_core::Error) -> Error {
        self.arguments.source.report(error)
    }

    fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.formula.expressions().into_iter().chain(self.range.bounds())
    }

    fn evaluate(&self, scope: &Scope, input: Option<IntType>) -> Result<(Formula, InputRange)> {
        let formula = self.formula.evaluate(scope).map_err(|error| self.report(&error))?;
        Ok((formula, self.range.evaluate(scope, input).map_err(|error| self.report(&error))?.range))
    }

    fn judge_code(
        &self,
        code: &syn::Expr,
        input: (&Ident, IntType),
        output: Option<IntType>,
    ) -> Result<TokenStream> {
        if let Some(named) = Named::find(self.arguments, &self.formula, &self.range, &[])? {
            let place = self.expressions().find(|expr| named.is_in(expr)).map(|expr| expr.span);
            return Err(self.arguments.source.error(place, body::UNREADABLE_CONSTANT));
        }
        let body = Body::read(code, input, output)?;
        let matters = body.depends_on_pointer_width()
            || self.expressions().any(Expr::depends_on_pointer_width);
        on_each_width(matters, |pointer_bits| {
            let (formula, range) =
                self.evaluate(&Scope { pointer_bits, values: Vec::new() }, Some(input.1))?;
            let (program, origins) = body.program(pointer_bits)?;
            let on_step = |step: Option<usize>, message| {
                Error::new_spanned(origins[step.unwrap_or(origins.len() - 1)], message)
            };
            match refute_program(&program, &formula, &range) {
                Ok(None) => Ok(()),
                Ok(Some(refutation)) => Err(on_step(refutation.step, refutation.message)),
                Err(error) => Err(on_step(None, error.message().to_owned())),
            }
        })
    }

    fn judge_constants(&self) -> Result<TokenStream> {
        let (arguments, word) = (self.arguments, self.arguments.type_option("word")?);
        let (Some(multiplier), Some(shift)) =
            (arguments.value("multiplier"), arguments.value("shift"))
        else {
            let message = "after the range, expected a closure, or `multiplier = M, addend = S, \
                shift = K` with the addend optional";
            return Err(arguments.source.error(None, message));
        };
        let written = [multiplier, shift].into_iter().chain(arguments.value("addend"));
        let written: Vec<Expr> =
            written.map(|tokens| arguments.expression(tokens)).collect::<Result<_>>()?;
        if let Some(named) = Named::find(arguments, &self.formula, &self.range, &written)? {
            return self.leave_to_rustc(&named, &written, word);
        }
        let matters = word.is_some_and(IntType::is_pointer_sized)
            || self.expressions().chain(&written).any(Expr::depends_on_pointer_width);
        on_each_width(matters, |pointer_bits| {
            let scope = Scope { pointer_bits, values: Vec::new() };
            let (formula, range) = self.evaluate(&scope, None)?;
            let value = |index: usize| {
                written.get(index).map_or(Ok(BigInt::ZERO), |expr| {
                    scope.integer(expr).map_err(|error| self.report(&error))
                })
            };
            let shift = value(1)?.try_into().map_err(|_| {
                arguments
                    .source
                    .error(Some(written[1].span), "`shift` takes a number of bits, such as `16`")
            })?;
            let mut constants = Constants::new(value(0)?, value(2)?, shift);
            constants.word = word.and_then(|word| word.word(pointer_bits).to_string().parse().ok());
            match refute_constants(&constants, &formula, &range) {
                Ok(None) => Ok(()),
                Ok(Some(refutation)) => {
                    Err(arguments.source.error(Some(written[0].span), refutation.message))
                }
                Err(error) => Err(self.report(&error)),
            }
        })
    }

    /// A constant whose evaluation runs the named constants at the inputs that decide the claim.
    fn leave_to_rustc(
        &self,
        named: &Named,
        written: &[Expr],
        word: Option<IntType>,
    ) -> Result<TokenStream> {
        let solver = &named.solver;
        let (multiplier, shift) = (named.integer(&written[0])?, named.integer(&written[1])?);
        let addend = written
            .get(2)
            .map_or(Ok(quote!(#solver::Ratio::ZERO)), |addend| named.integer(addend))?;
        let word = word.map(primitive).map(|word| quote!(.in_word(#solver::Word::of::<#word>())));
        let checks = if self
            .expressions()
            .any(|expr| named.is_in(expr) || expr.depends_on_pointer_width())
        {
            let stairs = named.stairs(&self.formula, &self.range, None)?;
            quote!(__floorgen_code.assert_on(&#stairs);)
        } else {
            let (formula, range) = self.evaluate(&Scope::default(), None)?;
            let at = self.range.bounds().last().unwrap_or(&written[0]);
            let check = |(n, value): (BigInt, BigInt)| {
                let (n, value) =
                    (named.fraction(&n.into(), at)?, named.fraction(&value.into(), at)?);
                Ok(quote!(__floorgen_code.assert_at(#n, #value);))
            };
            critical_points(&formula, &range)
                .map_err(|error| self.report(&error))?
                .into_iter()
                .map(check)
                .collect::<Result<_>>()?
        };
        let block = quote!({
            let __floorgen_code = #solver::Code::new(#multiplier, #addend, #shift) #word;
            #checks
        });
        Ok(if named.may_be_generic() {
            quote!(const #block;)
        } else {
            quote!(const _: () = #block;)
        })
    }
}
