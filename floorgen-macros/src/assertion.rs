//! `#[prove]` and `assert_floor_linear!`: the macros that judge code.

use floorgen_core::__private::{
    Expr, FormulaExpr, POINTER_WIDTHS, RangeExpr, Scope, critical_points, refute_constants,
    refute_program,
};
use floorgen_core::proof::Constants;
use floorgen_core::{BigInt, Formula, InputRange, IntType};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::arguments::Arguments;
use crate::body::{self, Body};
use crate::error::{Error, Result};
use crate::named::{Named, primitive};
use crate::placement;
use crate::rust::Function;
use crate::tokens::is_punct;

/// What the code is claimed to compute.
struct Claim<'a> {
    arguments: &'a Arguments,
    formula: FormulaExpr,
    range: RangeExpr,
}

pub fn prove(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (arguments, function) = (Arguments::read(arguments, &[])?, Function::read(item)?);
    let n = &function.input()?.0.text;
    let Some(formula) = arguments.positional.first() else {
        return Err(arguments.source.error(
            None,
            format!("expected a formula, as in `#[prove(floor({n} / 10), {n} in 0..=999)]`"),
        ));
    };
    let formula = FormulaExpr::Whole(arguments.expression(formula)?, n.clone());
    let claim = Claim { arguments: &arguments, formula, range: arguments.named_range(1, n)? };
    let body = Body::read(&function, Some(function.integer_type(function.return_type()?)?))?;
    let (verdict, confirmation) = (claim.judge_code(&function, &body)?, body.confirmation());
    let warnings = arguments.source.warnings(&claim.formula);
    Ok(body.function_with(&quote!(#warnings #verdict #confirmation)))
}

pub fn assert_floor_linear(input: TokenStream) -> Result<TokenStream> {
    let mut trees: Vec<TokenTree> = input.into_iter().collect();
    let opens = |tree: &TokenTree| is_punct(Some(tree), '|') || tree.to_string() == "move";
    let starts_closure = |tree: &TokenTree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().next().as_ref().is_some_and(opens)
        }
        _ => opens(tree),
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
    let closure = Function::read_closure(closure.into_iter().collect())?;
    let output = closure.output.as_ref().map(|ty| closure.integer_type(ty)).transpose()?;
    let body = Body::read(&closure, output)?;
    let (verdict, confirmation) = (claim.judge_code(&closure, &body)?, body.confirmation());
    Ok(quote!(#verdict const _: () = { #confirmation };))
}

/// Runs `judge` for each width of `usize` that matters, and gives the items that it makes. A
/// failure at only some widths is an error on only those targets.
fn on_each_width(matters: bool, judge: impl Fn(u64) -> Result<TokenStream>) -> Result<TokenStream> {
    if !matters {
        return judge(POINTER_WIDTHS[0]);
    }
    let outcomes = POINTER_WIDTHS.map(|bits| (bits, judge(bits)));
    if let [(_, Err(widest)), (_, Err(_)), (_, Err(_))] = &outcomes {
        return Err(widest.clone());
    }
    let items = |(bits, outcome): (u64, Result<TokenStream>)| match outcome {
        Ok(items) => {
            let bits = bits.to_string();
            quote!(#[cfg(target_pointer_width = #bits)] const _: () = { #items };)
        }
        Err(error) => error.only_at_width(bits),
    };
    Ok(outcomes.into_iter().map(items).collect())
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

    fn judge_code(&self, function: &Function, body: &Body) -> Result<TokenStream> {
        if let Some(named) = Named::find(self.arguments, &self.formula, &self.range, &[])? {
            let place = self.expressions().find(|expr| named.is_in(expr)).map(|expr| expr.span);
            return Err(self.arguments.source.error(place, body::UNREADABLE_CONSTANT));
        }
        let input = function.input()?;
        let matters = body.depends_on_pointer_width()
            || self.expressions().any(Expr::depends_on_pointer_width);
        on_each_width(matters, |pointer_bits| {
            let (formula, range) =
                self.evaluate(&Scope { pointer_bits, values: Vec::new() }, Some(input.1))?;
            let (program, origins) = body.program(pointer_bits)?;
            let on_step = |step: Option<usize>, message| {
                function.code.error(origins[step.unwrap_or(origins.len() - 1)], message)
            };
            match refute_program(&program, &formula, &range) {
                Ok(None) if function.is_const => {
                    let points = critical_points(&formula, &range);
                    Ok(body.trial(&points.map_err(|error| self.report(&error))?))
                }
                Ok(None) => Ok(TokenStream::new()),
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
                Ok(None) => Ok(TokenStream::new()),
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
            let staircase = named.staircase(&self.formula, &self.range, None)?;
            quote!(__floorgen_code.assert_on(&#staircase);)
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
        Ok(placement::evaluated(&block, &named.names()))
    }
}
