//! Chooses the types that are not given, and sees that the results fit theirs.

use num_bigint::BigInt;

use super::request::Request;
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::signature::{Layout, Returns, Signature};
use crate::compiler::range_analysis::{Bounded, values_on};
use crate::compiler::semantics::{Graph, NodeId};
use crate::compiler::syntax::Body;
use crate::math::formula::Formula;
use crate::math::integer::number::last_passing;
use crate::math::integer::range::{InputRange, corners, halves};
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// The types that are chosen, in this order, when none is given.
const DEFAULT_TYPES: [IntType; 4] = [IntType::U64, IntType::I64, IntType::U128, IntType::I128];

/// The most parts of the inputs on which a result is bounded, to decide whether it fits.
const MAX_PARTS: usize = 200;

/// A function whose types are settled.
pub struct Typed {
    pub function: Graph,
    pub signature: Signature,
    /// `None` for a result in an `Option` that may not fit.
    pub outputs: Vec<Option<Word>>,
}

enum Fit {
    Always,
    /// With the inputs and the result.
    NotAt(Vec<BigInt>, BigInt),
    Unknown,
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

    pub(super) fn typed(&self, pointer_bits: u64) -> Result<Typed> {
        let mut function = self.scope(pointer_bits).function(&self.body, &self.inputs)?;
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
        let returns = self.returns(&bounds, inputs[0].1, pointer_bits)?;
        let mut outputs = Vec::new();
        for (place, (range, ty)) in bounds.iter().zip(&returns.types).enumerate() {
            let word = ty.word(pointer_bits);
            outputs.push(match function.as_formula() {
                _ if word.holds_all(range) => Some(word),
                Some(formula) => {
                    self.fit_line(&mut function, &formula, (*ty, word)).map(|()| Some(word))?
                }
                None => match budget::attempt(|| search(&function, place, word))
                    .unwrap_or(Fit::Unknown)
                {
                    Fit::Always => Some(word),
                    _ if returns.optional => None,
                    fit => {
                        return Err(self.misfit(&function, place, (&fit, range), (&returns, word)));
                    }
                },
            });
        }
        Ok(Typed { function, signature: Signature { inputs, returns }, outputs })
    }

    /// Fails if a given return type has another layout than the results.
    pub fn check_layout(&self) -> Result<()> {
        let given = &self.options.returns;
        let body = &self.body;
        if given.types.is_empty()
            || (given.layout == body.layout && given.types.len() == body.results.len())
        {
            return Ok(());
        }
        let types: Vec<_> = given.types.iter().copied().cycle().take(body.results.len()).collect();
        let fitting = Returns { layout: body.layout, types, optional: given.optional };
        let count = body.results.len();
        let wanted = given.types.len();
        let lengths = if count == wanted {
            String::new()
        } else {
            format!(": its length is {count}, not {wanted}")
        };
        let message = format!(
            "the result has another shape than the return type `{given}`{lengths}; return `{fitting}`, or change the result"
        );
        Err(Error::new(ErrorKind::Output, message).at(body.span))
    }

    fn returns(&self, bounds: &[InputRange], input: IntType, pointer_bits: u64) -> Result<Returns> {
        self.check_layout()?;
        let given = &self.options.returns;
        let layout = self.body.layout;
        if !given.types.is_empty() {
            return Ok(given.clone());
        }
        let all = bounds.iter().fold(bounds[0].clone(), |all, range| all.hull(range));
        let chosen = |own: &InputRange| {
            let range = if layout == Layout::Array { &all } else { own };
            let widest = if range.first < BigInt::ZERO { IntType::I128 } else { IntType::U128 };
            self.type_for(range, (!self.options.narrow_types).then_some(input), pointer_bits)
                .unwrap_or(widest)
        };
        Ok(Returns {
            layout,
            types: bounds.iter().map(chosen).collect::<Vec<_>>(),
            optional: given.optional,
        })
    }

    /// The ways out that do not change a result's type.
    fn other_ways(&self, place: usize, returns: &Returns, word: Word) -> String {
        let option = Returns { optional: true, ..returns.clone() };
        format!(
            "return `{option}`, or write `clamp({}, {}, {})`",
            self.body.results[place],
            word.min(),
            word.max()
        )
    }

    fn misfit(
        &self,
        function: &Graph,
        place: usize,
        (fit, range): (&Fit, &InputRange),
        (returns, word): (&Returns, Word),
    ) -> Error {
        let ty = returns.types[place];
        let cause = match fit {
            Fit::NotAt(inputs, value) => format!(
                "the result at {} is {value}, which does not fit {ty}",
                function.describe(inputs)
            ),
            _ => format!("the result may not fit {ty}: it is only known to lie in {range}"),
        };
        let wider = Word::narrowest(&range.first, &range.last)
            .map_or("shorter ranges".to_owned(), |wider| wider.to_string());
        let message = format!("{cause}; use {wider}, {}", self.other_ways(place, returns, word));
        Error::new(ErrorKind::Output, message).at(function.results[place].span)
    }

    /// A line is monotone, so the inputs whose results fit are a range. An `Option` takes it for its own.
    fn fit_line(
        &self,
        function: &mut Graph,
        formula: &Formula,
        (ty, word): (IntType, Word),
    ) -> Result<()> {
        let range = function.inputs[0].range()?;
        let [first, last] = [&range.first, &range.last].map(|n| formula.value(n.clone()));
        let (first, last) = (first?, last?);
        let fitting = fitting_inputs(formula, &range, word, first <= last)?;
        if let Some(fitting) = fitting.clone().filter(|_| self.options.returns.optional) {
            *function = function.on(&[fitting]);
            return Ok(());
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

fn result_bounds(function: &Graph) -> Result<Vec<InputRange>> {
    if let Some(formula) = function.as_formula() {
        return Ok(vec![values_on(&formula, &function.inputs[0].range()?)?]);
    }
    let ranges = Bounded::tight(function)?.ranges;
    Ok(function.results.iter().map(|result| ranges[result.id].clone()).collect::<Vec<_>>())
}

/// Halves the inputs until the bounds of each part fit, or a corner does not.
fn search(function: &Graph, place: usize, word: Word) -> Result<Fit> {
    let mut parts = std::collections::VecDeque::from([function.ranges()?]);
    for _ in 0..MAX_PARTS {
        let Some(part) = parts.pop_front() else { return Ok(Fit::Always) };
        if word.holds_all(&result_bounds(&function.on(&part))?[place]) {
            continue;
        }
        budget::spend(200 * function.values.len() as u64, 0, 0)?;
        for inputs in corners(&part) {
            let value = function.evaluate(&inputs)?.swap_remove(place);
            if !word.holds(&value) {
                return Ok(Fit::NotAt(inputs, value));
            }
        }
        parts.extend(halves(&part));
    }
    Ok(Fit::Unknown)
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
