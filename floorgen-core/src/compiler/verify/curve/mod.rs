//! Verifies a program of one input against a curve. It knows nothing of how the program was fitted.
//!
//! # The claim
//!
//! For every input of the chart's range, the program does not panic, and its result less the rounded curve lies within
//! the tolerance. Generated code must also be exact at both ends of the range, and keep to the least and the greatest
//! value of the rounded curve.
//!
//! # The rules
//!
//! The range is split until one of these rules decides each stretch. None of them samples.
//!
//! | rule | why it is sound |
//! | --- | --- |
//! | The real function `f` is a Taylor model on each patch (`math::curve`). | Interval arithmetic bounds Lagrange's remainder. |
//! | The program is a Taylor model on a stretch where each comparison, look-up and wrap-around goes one way (`run`). | Sums and products are multiplied out, and a shift to the right is a quotient less something in `[0, 1)`. |
//! | If the code less `f` lies in `[d, D]`, and a rounding less its argument in `[r, R]`, the error lies in `ceil(d - R)..=floor(D - r)`. | It is an integer. |
//! | Constant code is right on a stretch if it is right at both ends, and `f` is monotonic there. | A rounding is monotonic too. |
//! | A single input is run, and compared with the exact value. | That is the claim. |
//! | An estimate of a root that is right or 1 too small becomes exact by one comparison (`corrected`). | The next integer is the root's rounding exactly if the input has reached its threshold. |
//!
//! In a whole function the curve's value must keep to the chart's range, which `verify::bounds` proves. The routine then
//! stands for the curve. To the algebra it is an unknown function, and after that proof it is inlined.
//!
//! # An example
//!
//! On some piece of a sine, let the code be a quadratic less what its shifts drop, and let its distance from `f` lie in
//! `[-1.3, 0.9]`. For `round`, the error then lies in `ceil(-1.8)..=floor(1.4)`, which is `-1..=1`.

mod run;

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::bounds::{Facts, Fit};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, Name, Op, Program, Routine, Step};
use crate::compiler::semantics::{Curve, Graph, Node, NodeId};
use crate::math::curve::{Chart, Model, POINT};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use run::Undecided;

/// The most routines for one curve that are put to the proof.
const MAX_ROUTINES: usize = 6;

/// A tolerance is cut to this size, which no error of a curve can reach.
const FAR: i128 = 1 << 66;

/// That a program is near a curve.
pub struct CurveClaim<'a> {
    pub program: &'a Program,
    pub chart: &'a Chart,
    /// The least and the greatest error.
    tolerance: [i128; 2],
    /// The least and the greatest result.
    results: [i128; 2],
}

impl<'a> CurveClaim<'a> {
    pub fn new(program: &'a Program, chart: &'a Chart, tolerance: &InputRange) -> Self {
        let ends = [(&tolerance.first, -FAR), (&tolerance.last, FAR)];
        let tolerance = ends.map(|(end, far)| end.to_i128().unwrap_or(far).clamp(-FAR, FAR));
        Self { program, chart, tolerance, results: [i128::MIN, i128::MAX] }
    }

    fn allows(&self, [least, most]: [i128; 2]) -> bool {
        self.tolerance[0] <= least && most <= self.tolerance[1]
    }

    /// The program's result at one input, unless it panics.
    fn result_at(&self, n: i128) -> Option<i128> {
        run::result(self.program, n, n).ok().as_ref().and_then(run::constant).or_else(|| {
            let trace = self.program.run(&n.into());
            trace.result.to_i128().filter(|_| trace.panic.is_none())
        })
    }

    fn holds_at(&self, n: i128) -> Result<bool> {
        let Some(result) =
            self.result_at(n).filter(|result| (self.results[0]..=self.results[1]).contains(result))
        else {
            return Ok(false);
        };
        Ok(self.allows([result.saturating_sub(self.chart.value(n)?); 2]))
    }

    /// Whether the claim is shown on a stretch of one patch, on which the program is `code`.
    fn is_shown(&self, code: &Model, first: i128, last: i128) -> Result<bool> {
        let [smallest, most] = code.integer_bounds();
        let Some(real) = self
            .chart
            .model(first, last)
            .filter(|_| self.results[0] <= smallest && most <= self.results[1])
        else {
            return Ok(false);
        };
        let [down, up] = self.chart.bias(real.bounds());
        let errors = code.plus(-1, &real).map(|gap| gap.bounds());
        if errors.is_some_and(|[low, high]| {
            self.allows([-((up - low) >> POINT), (high - down) >> POINT])
        }) {
            return Ok(true);
        }
        let [low, high] = self.chart.roundings(real.bounds());
        let is_monotonic = self.chart.stretch_from(first).1;
        Ok(self.allows([smallest - high, most - low])
            || (smallest == most
                && is_monotonic
                && self.holds_at(first)?
                && self.holds_at(last)?))
    }

    /// The least input at which the claim fails.
    pub fn first_failure(&self) -> Result<Option<i128>> {
        let mut pending = vec![(self.chart.first, self.chart.last)];
        while let Some((first, last)) = pending.pop() {
            budget::spend(self.program.steps().len() as u64, 128, 128)?;
            if first == last {
                if self.holds_at(first)? {
                    continue;
                }
                return Ok(Some(first));
            }
            let next_patch = self.chart.stretch_from(first).0 + 1;
            let wanted = match run::result(self.program, first, last) {
                Err(Undecided(threshold)) => threshold,
                Ok(_) if next_patch <= last => Some(next_patch),
                Ok(code) if self.is_shown(&code, first, last)? => continue,
                Ok(_) => None,
            };
            // Code tells inputs apart by their top bits, so a stretch is split at its roundest number.
            let place = i128::BITS - 1 - (first ^ last).leading_zeros();
            let roundest = if first < 0 && last >= 0 { 0 } else { last >> place << place };
            let split =
                wanted.filter(|split| (first + 1..=last).contains(split)).unwrap_or(roundest);
            pending.extend([(split, last), (first, split - 1)]);
        }
        Ok(None)
    }
}

/// The exact root, from an estimate of it that is right or 1 too small. The polynomial has no constant term.
fn corrected(estimate: &Program, chart: &Chart, threshold: &[u8]) -> Option<Program> {
    let most = BigInt::from(chart.values[1]);
    let largest = threshold.iter().fold(BigInt::ZERO, |sum, term| (sum + term) * &most);
    let word = Word::narrowest(&BigInt::ZERO, &largest.max(chart.last.into()))?;
    let mut program = estimate.clone();
    let mut push = |op, word, role| {
        program.share(Step { name: Some(Name::Role(role)), ..Step::new(op, word) })
    };
    let root = push(Op::Cast(estimate.results()[0]), word, "estimate");
    let mut reach = root;
    for term in &threshold[1..] {
        if *term > 0 {
            let term = push(Op::Constant((*term).into()), word, "term");
            reach = push(Op::Binary(Arithmetic::Add, reach, term), word, "threshold");
        }
        reach = push(Op::Binary(Arithmetic::Multiply, reach, root), word, "threshold");
    }
    let input = program.share(Step::new(Op::Cast(Program::INPUT), word));
    let is_past = program.share(Step::new(Op::Less(reach, input), Word::BOOL));
    let step = program.share(Step::new(Op::Cast(is_past), word));
    let result = program.share(Step::new(Op::Binary(Arithmetic::Add, root, step), word));
    program.set_results(vec![result]);
    Some(program)
}

/// The routine, if it is right.
pub fn proved(routine: Routine, chart: &Chart, tolerance: &InputRange) -> Result<Routine> {
    let threshold = chart.root_threshold().filter(|_| routine.is_estimate);
    let mut claim =
        CurveClaim { results: chart.values, ..CurveClaim::new(&routine.program, chart, tolerance) };
    let mut failure = None;
    if threshold.is_some() {
        claim.tolerance = [-1, 0];
    } else {
        for end in [chart.first, chart.last] {
            failure = failure.or((claim.result_at(end) != Some(chart.value(end)?)).then_some(end));
        }
    }
    let takes_all = routine.program.inputs().len() == 1
        && routine
            .program
            .word(Program::INPUT)
            .holds_all(&InputRange::new(chart.first, chart.last)?);
    if let Some(n) = failure
        .or((!takes_all).then_some(chart.first))
        .map_or_else(|| claim.first_failure(), |n| Ok(Some(n)))?
    {
        let message = format!(
            "no code that was fitted to this curve is right at {} = {n}; allow a larger error",
            chart.name
        );
        return Err(Error::new(ErrorKind::Undecided, message));
    }
    let Some(threshold) = threshold else { return Ok(routine) };
    let program = corrected(&routine.program, chart, threshold)
        .ok_or_else(|| Error::internal("no word holds the power of a root"))?;
    Ok(Routine { program, is_estimate: false, ..routine })
}

/// The function with a chart for each curve. `range_of` guesses a range for a value, which is then proved.
pub fn charted(
    function: &Graph,
    range_of: impl Fn(&Graph, NodeId) -> Result<InputRange>,
) -> Result<Graph> {
    let mut charted = function.clone();
    for (id, operand, curve) in function.curves() {
        let part = charted.only([operand]);
        let chart = || {
            let range = range_of(&part, operand)?;
            if !matches!(Facts::default().establish(&part, operand, &range)?, Fit::Always) {
                let message = format!(
                    "the range of `{}` is not known well enough for a curve; clamp it first",
                    curve.name
                );
                return Err(Error::new(ErrorKind::Undecided, message));
            }
            Chart::new(curve.rounding, curve.shape.clone(), &curve.name, &range)
        };
        let chart = Some(Arc::new(chart().map_err(|error| error.at(function.values[id].span))?));
        charted.values[id].node = Node::Curve(operand, Curve { chart, ..curve.clone() }.into());
    }
    Ok(charted)
}

/// The charted function with a proved routine for each curve, so that each result is within `tolerance` of what it was.
/// `propose` gives at least one routine, from the best on.
pub fn with_routines(
    function: &Graph,
    tolerance: &InputRange,
    propose: impl Fn(&Curve, &Chart, &InputRange) -> Result<Vec<Routine>>,
) -> Result<Graph> {
    let (mut nearby, allowances) = (function.clone(), function.allowances(tolerance));
    for (id, operand, curve) in function.curves() {
        let routine = || {
            let chart =
                curve.chart.as_ref().ok_or_else(|| Error::internal("a curve has no chart"))?;
            let mut outcome = Err(Error::internal("a curve has no routine"));
            for proposal in propose(curve, chart, &allowances[id])?.into_iter().take(MAX_ROUTINES) {
                outcome = budget::attempt(|| proved(proposal, chart, &allowances[id]));
                if outcome.is_ok() {
                    break;
                }
            }
            outcome
        };
        let routine =
            Some(Arc::new(routine().map_err(|error| error.at(function.values[id].span))?));
        nearby.values[id].node = Node::Curve(operand, Curve { routine, ..curve.clone() }.into());
    }
    Ok(nearby)
}
