//! Branch and bound over cases and boxes.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::Fit;
use super::estimate::Estimate;
use super::model::Model;
use super::operation::{Operation, ValueId};
use super::runs::{Outcome, deepest_run, period};
use crate::math::integer::range::{InputRange, corners};
use crate::support::budget;
use crate::support::error::Result;

/// The most cases in which one box is looked at: to bound a choice, and to decide a fit.
const MAX_CHOICE_CASES: u32 = 24;
const MAX_FIT_CASES: u32 = 200;
/// The most boxes in one search. Finding one input among 2^128 takes 256.
const MAX_BOXES: usize = 600;
/// The most instructions that one search may run, and the most that are tried before any case is.
const MAX_RUN: u64 = 6_000_000;
const SHORT_RUN: u64 = 20_000;

/// A box of inputs, and outcomes of tests of sign.
#[derive(Clone)]
struct Case {
    inputs: Vec<InputRange>,
    assumptions: Vec<(ValueId, bool)>,
}

/// The first test of sign that the target depends on and that may go either way.
fn open_test(model: &Model, estimate: &Estimate, target: ValueId) -> Option<(ValueId, ValueId)> {
    let live = model.needed_by(target, |id, operation| estimate.live_operands(id, operation));
    ValueId::up_to(live.len()).filter(|id| live[*id] && estimate.constant(*id).is_none()).find_map(
        |id| match model.operations[id] {
            Operation::Negative(operand) => Some((id, operand)),
            _ => None,
        },
    )
}

/// The two boxes on either side of where a value changes its sign, if it is linear in one input.
fn split_at_sign(
    estimate: &Estimate,
    value: ValueId,
    inputs: &[InputRange],
) -> Option<[Vec<InputRange>; 2]> {
    let terms = &estimate.forms[value].terms;
    let constant = terms.get(&Vec::new()).cloned().unwrap_or_default();
    let [(monomial, weight)] =
        terms.iter().filter(|(monomial, _)| !monomial.is_empty()).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let [input] = monomial[..] else { return None };
    let boundary = if weight.is_positive() {
        (-constant).div_ceil(weight)
    } else {
        constant.div_floor(&-weight) + 1u8
    };
    split_before(inputs, input, &boundary)
}

fn split_before(
    inputs: &[InputRange],
    input: usize,
    boundary: &BigInt,
) -> Option<[Vec<InputRange>; 2]> {
    let (under, over) = inputs.get(input)?.split_before(boundary);
    Some([under?, over?].map(|part| with_range(inputs, input, part)))
}

fn with_range(inputs: &[InputRange], input: usize, range: InputRange) -> Vec<InputRange> {
    [&inputs[..input], &[range], &inputs[input + 1..]].concat()
}

/// The hull of the target's ranges in cases that cover a box. A case that keeps to `wanted` is not split,
/// and the first that cannot be made to ends the splitting.
fn range_by_cases(
    model: &Model,
    target: ValueId,
    inputs: &[InputRange],
    wanted: Option<&InputRange>,
    mut cases: u32,
) -> Option<InputRange> {
    let mut pending = vec![Case { inputs: inputs.to_vec(), assumptions: Vec::new() }];
    let mut hull: Option<InputRange> = None;
    while let Some(case) = pending.pop() {
        let Some(estimate) = model.estimate(target, &case.inputs, &case.assumptions) else {
            continue;
        };
        let range = &estimate.ranges[target];
        let is_settled = wanted.is_some_and(|wanted| wanted.includes(range));
        match open_test(model, &estimate, target)
            .filter(|_| !is_settled && cases >= 2 && budget::check().is_ok())
        {
            Some((test, operand)) => {
                cases -= 2;
                let assumed = |outcome| Case {
                    assumptions: [&case.assumptions[..], &[(test, outcome)]].concat(),
                    ..case.clone()
                };
                pending.extend(match split_at_sign(&estimate, operand, &case.inputs) {
                    Some(boxes) => boxes.map(|inputs| Case { inputs, ..case.clone() }),
                    None => [true, false].map(assumed),
                });
            }
            None if wanted.is_some() && !is_settled => return Some(model.ranges[target].clone()),
            None => hull = Some(hull.map_or(range.clone(), |hull| hull.hull(range))),
        }
    }
    hull
}

/// A range for a value, from a few cases.
pub fn extent(model: &Model, target: ValueId) -> InputRange {
    range_by_cases(model, target, &model.inputs, None, MAX_CHOICE_CASES)
        .unwrap_or_else(|| model.ranges[target].clone())
}

struct Search<'a> {
    model: &'a Model,
    target: ValueId,
    wanted: &'a InputRange,
    /// The instructions that may still be run.
    work: u64,
    /// The boxes that are not decided, each with how far its estimate is outside the wanted range.
    pending: Vec<(BigInt, Vec<InputRange>, Estimate)>,
}

/// Whether a value keeps to a range. The box that looks worst comes first, as it is the likeliest to fail.
pub fn fit(model: &Model, target: ValueId, wanted: &InputRange) -> Result<Fit> {
    let mut search = Search { model, target, wanted, work: MAX_RUN, pending: Vec::new() };
    search.offer(model.inputs.clone());
    for turn in 0..MAX_BOXES {
        budget::check()?;
        let Some(worst) = (0..search.pending.len()).max_by_key(|place| &search.pending[*place].0)
        else {
            return Ok(Fit::Always);
        };
        let (_, inputs, estimate) = search.pending.remove(worst);
        if let Some(inputs) = search.visit(&inputs, &estimate, turn) {
            return Ok(Fit::NotAt(inputs));
        }
    }
    Ok(if search.pending.is_empty() { Fit::Always } else { Fit::Unknown })
}

impl Search<'_> {
    fn offer(&mut self, inputs: Vec<InputRange>) {
        let Some(estimate) = self.model.estimate(self.target, &inputs, &[]) else { return };
        let range = &estimate.ranges[self.target];
        let excess = (&range.last - &self.wanted.last).max(&self.wanted.first - &range.first);
        if excess.is_positive() {
            self.pending.push((excess, inputs, estimate));
        }
    }

    fn fails_at(&self, inputs: &[BigInt]) -> bool {
        !self.wanted.contains(&self.model.evaluate(self.target, inputs))
    }

    /// Runs a cut of at most this many instructions. If that decides the box, it gives any failing input.
    fn run(&mut self, estimate: &Estimate, limit: u64) -> Option<Outcome> {
        let run = deepest_run(self.model, estimate, self.target, limit.min(self.work))?;
        self.work -= run.work;
        match run.check(self.model, estimate, self.wanted) {
            Outcome::Suspect(inputs) if !self.fails_at(&inputs) => None,
            Outcome::Overflow => None,
            decided => Some(decided),
        }
    }

    /// Decides a box or offers smaller ones, and gives any input that it finds to fail.
    fn visit(
        &mut self,
        inputs: &[InputRange],
        estimate: &Estimate,
        turn: usize,
    ) -> Option<Vec<BigInt>> {
        if let Some(corner) = corners(inputs).find(|corner| self.fails_at(corner)) {
            return Some(corner);
        }
        let (model, target) = (self.model, self.target);
        let open = open_test(model, estimate, target);
        let mut outcome = self.run(estimate, SHORT_RUN);
        // Cases cost much, and help little more in a small box than in a large one.
        let cases = if turn.is_power_of_two() || turn == 0 { MAX_FIT_CASES } else { 0 };
        if outcome.is_none() && open.is_some() && cases > 0 {
            let range = range_by_cases(model, target, inputs, Some(self.wanted), cases);
            outcome =
                range.is_none_or(|range| self.wanted.includes(&range)).then_some(Outcome::Fits);
        }
        let live = model.needed_by(target, |id, operation| estimate.live_operands(id, operation));
        let varying = || {
            (0..inputs.len().min(live.len()))
                .filter(|input| live[*input] && inputs[*input].width().is_positive())
        };
        let boxes = varying().find_map(|input| self.end_periods(inputs, estimate, input));
        if outcome.is_none() && boxes.is_none() {
            outcome = self.run(estimate, MAX_RUN / 2);
        }
        match outcome {
            Some(Outcome::Suspect(inputs)) => return Some(inputs),
            Some(_) => return None,
            None => {}
        }
        let halves = || {
            let longest = varying().max_by_key(|input| inputs[*input].width())?;
            split_before(
                inputs,
                longest,
                &((&inputs[longest].first + &inputs[longest].last + 2u8) >> 1u8),
            )
        };
        let at_sign = || split_at_sign(estimate, open?.1, inputs);
        for part in boxes.or_else(|| at_sign().or_else(halves).map(Vec::from)).unwrap_or_default() {
            self.offer(part);
        }
        None
    }

    /// The boxes that decide this one, if the target has a period in an input that is much shorter than its range.
    fn end_periods(
        &self,
        inputs: &[InputRange],
        estimate: &Estimate,
        input: usize,
    ) -> Option<Vec<Vec<InputRange>>> {
        let range = &inputs[input];
        let period = period(self.model, estimate, self.target, ValueId(input))
            .filter(|period| &period.length * 2u8 <= range.width())?;
        let first =
            InputRange { first: range.first.clone(), last: &range.first + &period.length - 1u8 };
        let last =
            InputRange { first: &range.last - &period.length + 1u8, last: range.last.clone() };
        Some(
            std::iter::once(first)
                .chain(period.drifts.then_some(last))
                .map(|part| with_range(inputs, input, part))
                .collect(),
        )
    }
}
