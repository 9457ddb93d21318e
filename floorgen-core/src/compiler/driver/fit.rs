//! Chooses the types that are not given, and sees that the results fit theirs.

use num_bigint::BigInt;

use super::request::Request;
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::signature::{Layout, Returns, Signature};
use crate::compiler::range_analysis::{hull_of, ranges_by_entry, values_on};
use crate::compiler::semantics::{Graph, Node, NodeId, Output};
use crate::compiler::syntax::{Body, ExprKind};
use crate::compiler::verify::{Facts, Fit};
use crate::math::formula::Formula;
use crate::math::integer::number::{last_passing, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// The types that are chosen, in this order, when none is given.
const DEFAULT_TYPES: [IntType; 4] = [IntType::U64, IntType::I64, IntType::U128, IntType::I128];

/// A function whose types are settled.
pub struct Typed {
    pub function: Graph,
    pub signature: Signature,
    /// `None` for a result in an `Option` that may not fit.
    pub outputs: Vec<Option<Word>>,
    /// What the verifier has proved of the function's values.
    pub facts: Facts,
    /// The results that fit their types although the range analysis does not show it.
    pub fitted: Vec<(NodeId, InputRange)>,
}

impl Request {
    /// The type of values in `range`: the preferred one if it holds them.
    pub fn type_for(
        &self,
        range: &InputRange,
        preferred: Option<IntType>,
        pointer_bits: u64,
    ) -> Option<IntType> {
        let narrowest = Word::narrowest(&range.first, &range.last).and_then(Word::int_type);
        let candidates =
            preferred.into_iter().chain(narrowest.filter(|_| self.options.narrow_types));
        candidates.chain(DEFAULT_TYPES).find(|ty| ty.word(pointer_bits).holds_all(range))
    }

    pub(super) fn typed(&self, mut function: Graph, pointer_bits: u64) -> Result<Typed> {
        let mut inputs = Vec::new();
        for (id, input) in function.inputs.iter().enumerate() {
            let range = input.range()?;
            let message = || {
                format!(
                    "no primitive type holds the range {range}; shorten it, or use `floorgen region` and \
                 `floorgen check`, which serve ranges of any size"
                )
            };
            let ty = self.type_for(&range, input.ty, pointer_bits);
            let ty = ty.ok_or_else(|| {
                Error::new(ErrorKind::Range, message()).at(self.inputs[id].range.span)
            })?;
            inputs.push((function.name(NodeId(id)).to_owned(), ty));
        }
        let bounds = result_bounds(&function)?;
        let returns = self.returns(&function, &bounds, inputs[0].1, pointer_bits)?;
        let mut facts =
            if function.as_formula().is_some() { Facts::default() } else { Facts::of(&function)? };
        let mut fitted = Vec::new();
        let mut outputs = Vec::new();
        for (place, (range, ty)) in bounds.iter().zip(&returns.types).enumerate() {
            let word = ty.word(pointer_bits);
            let id = function.results[place].id;
            let fits = match function.as_formula() {
                _ if word.holds_all(range) => true,
                Some(formula) => self.fit_line(&mut function, &formula, (*ty, word))?,
                None => match budget::attempt(|| facts.establish(&function, id, &word.range()))
                    .unwrap_or(Fit::Unknown)
                {
                    Fit::Always => {
                        fitted.push((id, word.range()));
                        true
                    }
                    _ if returns.optional => false,
                    fit => {
                        return Err(self.misfit(
                            &function,
                            place,
                            (&fit, range),
                            (&returns, word),
                        )?);
                    }
                },
            };
            outputs.push(fits.then_some(word));
        }
        Ok(Typed { function, signature: Signature { inputs, returns }, outputs, facts, fitted })
    }

    /// Fails if a given return type has another layout than the results, or a `bool` for a number.
    pub fn check_returns(&self, function: &Graph) -> Result<()> {
        let given = &self.options.returns;
        let count = function.results.len();
        if !given.types.is_empty()
            && (given.layout != function.layout || given.types.len() != count)
        {
            let types: Vec<_> = given.types.iter().copied().cycle().take(count).collect();
            let fitting = Returns { layout: function.layout, types, optional: given.optional };
            let wanted = given.types.len();
            let lengths = if count == wanted {
                String::new()
            } else {
                format!(": its length is {count}, not {wanted}")
            };
            let message = format!(
                "the result has another shape than the return type `{given}`{lengths}; return `{fitting}`, or change the result"
            );
            return Err(Error::new(ErrorKind::Output, message).at(self.body.span()));
        }
        for (result, ty) in
            function.results.iter().zip(&given.types).filter(|_| !self.options.mixes_bools)
        {
            let message = match (result.is_truth, *ty == IntType::Bool) {
                (true, false) => format!(
                    "this is a `bool`, and no {ty}; return `bool`, or choose a number with `if`"
                ),
                (false, true) => {
                    "this is a number, and no `bool`; compare it, as in `n != 0`".to_owned()
                }
                _ => continue,
            };
            return Err(Error::new(ErrorKind::Output, message).at(result.span));
        }
        let is_mixed =
            function.results.iter().any(|result| result.is_truth != function.results[0].is_truth);
        if function.layout == Layout::Array && is_mixed {
            return Err(Error::syntax(
                self.body.span(),
                "an array holds only numbers or only `bool`s; use a tuple",
            ));
        }
        Ok(())
    }

    fn returns(
        &self,
        function: &Graph,
        bounds: &[InputRange],
        input: IntType,
        pointer_bits: u64,
    ) -> Result<Returns> {
        self.check_returns(function)?;
        let given = &self.options.returns;
        let layout = function.layout;
        if !given.types.is_empty() {
            return Ok(given.clone());
        }
        let all = bounds.iter().fold(bounds[0].clone(), |all, range| all.hull(range));
        let preferred = (!self.options.narrow_types && input != IntType::Bool).then_some(input);
        let chosen = |(own, result): (&InputRange, &Output)| {
            if result.is_truth {
                return IntType::Bool;
            }
            let range = if layout == Layout::Array { &all } else { own };
            let widest = if range.first < BigInt::ZERO { IntType::I128 } else { IntType::U128 };
            self.options.output.or(self.type_for(range, preferred, pointer_bits)).unwrap_or(widest)
        };
        Ok(Returns {
            layout,
            types: bounds.iter().zip(&function.results).map(chosen).collect::<Vec<_>>(),
            optional: given.optional,
        })
    }

    /// The ways out that do not change a result's type.
    fn other_ways(&self, place: usize, returns: &Returns, word: Word) -> String {
        let option = Returns { optional: true, ..returns.clone() };
        format!("return `{option}`, or {}", self.clamping(place, returns, word))
    }

    fn clamping(&self, place: usize, returns: &Returns, word: Word) -> String {
        let result = match &self.body.result.kind {
            ExprKind::List(_, parts) => parts[place].to_string(),
            _ if returns.layout == Layout::Single => self.body.result.to_string(),
            _ => "..".to_owned(),
        };
        format!("write `clamp({result}, {}, {})`", word.min(), word.max())
    }

    fn misfit(
        &self,
        function: &Graph,
        place: usize,
        (fit, range): (&Fit, &InputRange),
        (returns, word): (&Returns, Word),
    ) -> Result<Error> {
        let ty = returns.types[place];
        let cause = match fit {
            Fit::NotAt(inputs) => format!(
                "the result at {} is {}, which does not fit {ty}",
                function.describe(inputs),
                function.evaluate(inputs)?[place]
            ),
            _ => format!("the result may not fit {ty}: it is only known to lie in {range}"),
        };
        let wider = Word::narrowest(&range.first, &range.last)
            .map_or("shorter ranges".to_owned(), |wider| wider.to_string());
        let fix = match shorter_ranges(function)? {
            Some(ranges) => format!(
                "a step on the way passes 128 bits too, so no other return type helps; {ranges}"
            ),
            // A result in an `Option` must stay exact, and a function with a tolerance may have no exact code.
            None if self.tolerance() != InputRange::zero() => {
                format!("use {wider}, or {}", self.clamping(place, returns, word))
            }
            None => format!("use {wider}, {}", self.other_ways(place, returns, word)),
        };
        Ok(Error::new(ErrorKind::Output, format!("{cause}; {fix}"))
            .at(function.results[place].span))
    }

    /// A line is monotone, so the inputs whose results fit are a range. An `Option` takes it for its own,
    /// unless it is empty. Then the line does not fit.
    fn fit_line(
        &self,
        function: &mut Graph,
        formula: &Formula,
        (ty, word): (IntType, Word),
    ) -> Result<bool> {
        let range = function.inputs[0].range()?;
        let [first, last] = [&range.first, &range.last].map(|n| formula.value(n.clone()));
        let (first, last) = (first?, last?);
        let fitting = fitting_inputs(formula, &range, word, first <= last)?;
        if self.options.returns.optional {
            return Ok(fitting.map(|fitting| *function = function.on(&[fitting])).is_some());
        }
        let (n, value) =
            if word.holds(&last) { (&range.first, &first) } else { (&range.last, &last) };
        let wider = Word::narrowest((&first).min(&last), (&first).max(&last));
        let mut fix = match (wider, &fitting) {
            (Some(wider), Some(fitting)) => format!("use {wider}, or a range within {fitting}"),
            (Some(wider), None) => format!("use {wider}"),
            (None, Some(fitting)) => format!("use a range within {fitting}"),
            (None, None) => {
                "no input of the range gives a result that does, so scale the formula down"
                    .to_owned()
            }
        };
        if fitting.is_some() && wider.is_some() && self.inputs[0].name != Body::LINE_INPUT {
            fix = format!(
                "{fix}, or {}",
                self.other_ways(0, &Returns { types: vec![ty], ..Returns::default() }, word)
            );
        }
        let message = format!(
            "the result at {} = {n} is {value}, which does not fit {ty}; {fix}",
            function.name(NodeId(0))
        );
        Err(Error::new(ErrorKind::Output, message))
    }
}

pub(super) fn result_bounds(function: &Graph) -> Result<Vec<InputRange>> {
    if let Some(formula) = function.as_formula() {
        return Ok(vec![values_on(&formula, &function.inputs[0].range()?)?]);
    }
    let by_entry = ranges_by_entry(function, &[])?;
    Ok(function.results.iter().map(|result| hull_of(&by_entry, result.id)).collect())
}

/// Whether no type holds some value that a rounding, a comparison or a result takes whole.
fn has_long_step(function: &Graph) -> Result<bool> {
    let by_entry = ranges_by_entry(function, &[])?;
    let is_long = |id: NodeId| {
        let range = hull_of(&by_entry, id);
        let is_inside_line = matches!(function.node(id), Node::Sum(terms, _) if terms.len() == 1);
        !is_inside_line && Word::narrowest(&range.first, &range.last).is_none()
    };
    Ok(function.ids().zip(function.needed()).any(|(id, is_needed)| is_needed && is_long(id)))
}

/// If a step passes 128 bits, advice on ranges with which none does. The longest ranges are cut first.
pub(super) fn shorter_ranges(function: &Graph) -> Result<Option<String>> {
    if function.table.is_some() || !has_long_step(function)? {
        return Ok(None);
    }
    let ranges = function.ranges()?;
    let cut_to = |bits: &BigInt| {
        let most = power_of_two(u64::try_from(bits).unwrap_or(0)) - 1u8;
        let cut = |range: &InputRange| {
            range
                .intersection(&InputRange { first: -&most, last: most.clone() })
                .unwrap_or_else(|| range.clone())
        };
        ranges.iter().map(cut).collect::<Vec<_>>()
    };
    let bits = last_passing(&BigInt::ZERO, &128.into(), |bits| {
        has_long_step(&function.on(&cut_to(bits))).map(|is_long| !is_long)
    })?;
    if bits == BigInt::ZERO {
        return Ok(Some("use smaller constants, or divide earlier".to_owned()));
    }
    let shorter: Vec<_> = function
        .ids()
        .zip(cut_to(&bits))
        .map(|(id, range)| format!("{} in {range}", function.name(id)))
        .collect();
    Ok(Some(format!("divide earlier, or use ranges such as `{}`", shorter.join(", "))))
}

/// The inputs of `range` whose results fit `word`.
fn fitting_inputs(
    formula: &Formula,
    range: &InputRange,
    word: Word,
    rising: bool,
) -> Result<Option<InputRange>> {
    let last_not_past = |formula: &Formula, range: &InputRange, rising: bool| {
        let not_past = |n: &BigInt| {
            formula.value(n.clone()).map(|v| if rising { v <= word.max() } else { v >= word.min() })
        };
        last_passing(&(&range.first - 1u8), &range.last, not_past)
    };
    let first = -last_not_past(&formula.mirrored(), &range.mirrored(), !rising)?;
    Ok(InputRange::between(first, last_not_past(formula, range, rising)?))
}
