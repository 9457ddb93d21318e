//! Chooses what a request's code computes: the formula itself, or something near it that a tolerance allows.

use super::fit::result_bounds;
use super::request::Request;
use super::solve::Instance;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Signature;
use crate::compiler::plan::{Cost, CurvePlanner, fixed_point};
use crate::compiler::range_analysis::{hull_of, ranges_by_entry};
use crate::compiler::semantics::{Curves, Graph, NodeId, Scope, Tabling};
use crate::compiler::verify::{self, approximated, with_routines};
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Fix, Result};
use crate::support::fallback::survive;

const UNRELATED_COEFFICIENTS: &str = "the coefficients of this rounding are not rational multiples of each \
    other, so it must reach a result only through `if`, clamps, signs and sums; it also needs an error to \
    both sides, as with `within = 1`, and a sum that fits 128 bits";

const UNDECIDED_FIT: &str = "the coefficients of this rounding are not rational multiples of each other, so \
    its code is not exact, and cannot tell where the `Option` must be `None`; clamp the result, or return a \
    wider type and convert that with `try_from`";

const BESIDE_A_CURVE: &str = "the coefficients of this rounding are not rational multiples of each other, \
    so it cannot share a function with a curve; make one of the two a function of its own";

const ERROR_MAY_NOT_FIT: &str =
    "with its error the result may not fit its type; clamp it, or use a wider type";

const OUT_OF_REACH: &str = "`within` does not reach this curve, since it passes only through `if`, clamps, \
    signs and one term of a sum. Put one rounding around the whole, or keep it exact";

/// The function with a chart for each of its curves.
pub fn charted(function: &Graph) -> Result<Graph> {
    verify::charted(function, |part, id| Ok(hull_of(&ranges_by_entry(part, &[])?, id)))
}

impl Instance {
    /// An `Option` is `None` exactly where the exact result does not fit, so a result that may not fit stays exact.
    fn always_fits(&self) -> bool {
        !self.job.fits.contains(&false)
    }

    fn is_exact_at_the_ends(&self) -> bool {
        let (program, range) = (self.version.code.program(), &self.version.ranges[0]);
        let is_exact = |n: &_| {
            self.written
                .evaluate(std::slice::from_ref(n))
                .is_ok_and(|exact| exact[0] == program.run(n).result)
        };
        is_exact(&range.first) && is_exact(&range.last)
    }
}

impl Request {
    fn cost(&self, instance: &Instance) -> Cost {
        Cost::of(instance.version.code.program(), self.processors().0.into())
    }

    pub(super) fn instance(&self, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let (signature, instance) = self.with_or_without_curves(pointer_bits)?;
        let bytes = instance.table_bytes();
        if self.options.table_bytes.is_some_and(|most| bytes > most) {
            let message = format!(
                "the tables of this function take {bytes} bytes; allow that with `table_bytes = {bytes}`, or use a shorter range"
            );
            return Err(Error::new(ErrorKind::Limit, message)
                .offering(Fix::Set("table_bytes", bytes.to_string())));
        }
        Ok((signature, instance))
    }

    fn with_or_without_curves(&self, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let has_tolerance = self.tolerance() != InputRange::zero();
        let is_eager = has_tolerance || self.options.table_bytes.is_some();
        let plain = Scope { has_tolerance, ..self.scope(pointer_bits) };
        let curves = if is_eager { Curves::Always } else { Curves::AsNeeded };
        let in_scope = |request: &Self, scope: &Scope| {
            request.with_sums(&scope.function(&self.body, &self.inputs)?, pointer_bits)
        };
        let outcome = match (Scope { curves, ..plain.clone() }).function(&self.body, &self.inputs) {
            Ok(function) if function.curves().next().is_none() => {
                return self.with_sums(&function, pointer_bits);
            }
            function => function.and_then(|function| self.with_curves(&function, pointer_bits)),
        };
        match outcome {
            // A polynomial may be cheaper as it is written, and a table of each value smaller than those of pieces.
            Ok((signature, near)) => {
                let bytes = near.table_bytes();
                let is_short = near.version.ranges.iter().any(|range| range.width() < bytes.into());
                let tabling = if is_short { plain.tabling.clone() } else { Tabling::Never };
                // A rounded sum would spend the tolerance at the ends too, where a curve must be exact.
                let mut strict = self.clone();
                strict.options.within = None;
                let exact = budget::attempt(|| in_scope(&strict, &Scope { tabling, ..plain })).ok();
                let is_better = |(_, exact): &(_, Instance)| {
                    self.cost(exact).rank <= self.cost(&near).rank && exact.table_bytes() <= bytes
                };
                Ok(exact.filter(is_better).map_or((signature, near), |(signature, exact)| {
                    (signature, Instance { tolerance: self.tolerance(), ..exact })
                }))
            }
            Err(error)
                if error.fixes().iter().any(|fix| matches!(fix, Fix::Set("table_bytes", _))) =>
            {
                Err(error)
            }
            Err(error) => in_scope(self, &plain).map_err(|other| {
                // Exact code for a few inputs is a plain table, whose advice is the simpler.
                let is_plain = (error.kind() == ErrorKind::Syntax && error.fixes().is_empty())
                    || (!is_eager && matches!(other.fixes(), [Fix::Set(..)]));
                if is_plain { other } else { error }
            }),
        }
    }

    fn with_curves(&self, written: &Graph, pointer_bits: u64) -> Result<(Signature, Instance)> {
        if let Some(id) = written.rounded_sums().next() {
            return Err(Error::new(ErrorKind::Limit, BESIDE_A_CURVE).at(written.values[id].span));
        }
        let (tolerance, function) = (self.tolerance(), charted(written)?);
        // A type that is too narrow is told from the exact values.
        let typed = self.typed(function.clone(), pointer_bits)?;
        let tolerance = if typed.outputs.contains(&None) { InputRange::zero() } else { tolerance };
        let (processor, short) = self.processors();
        let has_tolerance = tolerance != InputRange::zero();
        let nearby = with_routines(&function, &tolerance, |curve, chart, tolerance| {
            // The routine serves both versions, so it is planned for the weaker processor.
            let platform = short.unwrap_or(processor).into();
            CurvePlanner {
                chart,
                platform,
                may_look_up: curve.may_look_up,
                table_bytes: self.options.table_bytes,
            }
            .routines(tolerance)
            .map_err(|error| {
                self.with_obstacle(error, has_tolerance && *tolerance == InputRange::zero())
            })
        })?;
        let mut settled = self.with_signature(&typed.signature);
        settled.options.within = Some(tolerance.clone());
        let (signature, instance) = settled.with_sums(&nearby, pointer_bits)?;
        if !instance.always_fits() && has_tolerance {
            return Err(Error::new(ErrorKind::Output, ERROR_MAY_NOT_FIT));
        }
        let allowances = function.allowances(&tolerance);
        let is_near = function.curves().any(|(id, ..)| allowances[id] != InputRange::zero());
        let errors = if is_near { tolerance } else { instance.errors };
        Ok((
            signature,
            Instance { errors, tolerance: self.tolerance(), written: function, ..instance },
        ))
    }

    /// The error of one curve, after any reason why its advice will not be enough.
    fn with_obstacle(&self, error: Error, is_out_of_reach: bool) -> Error {
        match (&self.options.tabling, error.fixes()) {
            (Tabling::Input(own, _), [Fix::Set("table", _), ..]) => error.context(format_args!(
                "a function has only one `table`, so if `{own}` needs it, make this curve a function of its own"
            )),
            _ if is_out_of_reach => error.context(OUT_OF_REACH),
            _ => error,
        }
    }

    /// The function, with fixed-point sums in the place of its roundings where that is allowed and cheaper.
    fn with_sums(&self, function: &Graph, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let tolerance = self.tolerance();
        if tolerance != InputRange::zero() && function.as_formula().is_some() {
            return self.near_a_line(function, pointer_bits);
        } else if function.rounded_sums().next().is_some() {
            return self.with_unrelated_coefficients(function, pointer_bits);
        }
        let nearby = approximated(function, &tolerance, |target| {
            fixed_point(function, target, &target.tolerance)
        })?;
        let near = |instance: Instance| Instance { errors: tolerance.clone(), ..instance };
        let (signature, exact) = self.instance_of(function.clone(), function, pointer_bits)?;
        let cheaper = nearby.filter(|_| exact.always_fits()).and_then(|nearby| {
            let outcome =
                self.with_signature(&signature).instance_of(nearby, function, pointer_bits);
            // With its error a result may not fit, which is no fault.
            let (_, instance) = survive(Some(outcome).filter(|outcome| {
                !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Output)
            })?)?;
            let is_as_wide = instance.version.ranges == exact.version.ranges;
            (instance.always_fits()
                && is_as_wide
                && self.cost(&instance).rank < self.cost(&exact).rank)
                .then_some(instance)
        });
        Ok((signature, cheaper.map_or(exact, near)))
    }

    /// A function that has no exact code to fall back on.
    fn with_unrelated_coefficients(
        &self,
        function: &Graph,
        pointer_bits: u64,
    ) -> Result<(Signature, Instance)> {
        let tolerance = self.tolerance();
        let stays_exact =
            function.needed_by(self.results_that_may_not_fit(function, pointer_bits)?);
        if let Some(id) = function.rounded_sums().find(|id| stays_exact[*id]) {
            return Err(Error::new(ErrorKind::Output, UNDECIDED_FIT).at(function.values[id].span));
        }
        let nearby = approximated(function, &tolerance, |target| {
            if stays_exact[target.id] {
                Ok(None)
            } else {
                fixed_point(function, target, &target.tolerance)
            }
        })?;
        let closest = nearby.unwrap_or_else(|| function.clone());
        if let Some(id) = closest.rounded_sums().next() {
            return Err(Error::syntax(closest.values[id].span, UNRELATED_COEFFICIENTS));
        }
        let (signature, instance) = self.instance_of(closest, function, pointer_bits)?;
        let mut results = function.results.iter().zip(&instance.job.fits);
        if let Some((result, _)) = results.find(|(result, fits)| !**fits && !stays_exact[result.id])
        {
            return Err(Error::new(ErrorKind::Output, ERROR_MAY_NOT_FIT).at(result.span));
        }
        Ok((signature, Instance { errors: tolerance, ..instance }))
    }

    /// The results that can make an `Option` be `None`, as far as the range analysis can tell.
    fn results_that_may_not_fit(&self, function: &Graph, pointer_bits: u64) -> Result<Vec<NodeId>> {
        let returns = &self.options.returns;
        if !returns.optional {
            return Ok(Vec::new());
        }
        let fits = |(range, ty): &(InputRange, &IntType)| ty.word(pointer_bits).holds_all(range);
        let typed = result_bounds(function)?.into_iter().zip(&returns.types);
        let outside = function.results.iter().zip(typed).filter(|(_, typed)| !fits(typed));
        Ok(outside.map(|(result, _)| result.id).collect())
    }

    /// A line spends no more of its tolerance than pays. Of two programs that cost about the same, the one that is exact
    /// at both ends wins, so that full scale stays full scale.
    fn near_a_line(&self, function: &Graph, pointer_bits: u64) -> Result<(Signature, Instance)> {
        let tolerance = self.tolerance();
        let (signature, mut best) = self.instance_of(function.clone(), function, pointer_bits)?;
        let least = self.cost(&best);
        let widest = |instance: &Instance| instance.version.code.program().widest_word();
        for is_exact in [true, false] {
            if !is_exact && best.is_exact_at_the_ends() {
                break;
            }
            let mut stricter = self.with_signature(&signature);
            stricter.options.within = Some(tolerance.clone()).filter(|_| !is_exact);
            stricter.options.has_exact_ends = !is_exact;
            let Ok((_, other)) = stricter.instance_of(function.clone(), function, pointer_bits)
            else {
                continue;
            };
            let cost = self.cost(&other);
            let mends_ends = !best.is_exact_at_the_ends()
                && other.is_exact_at_the_ends()
                && widest(&other) <= widest(&best).max(32)
                && cost.instructions <= least.instructions + 1 + least.instructions / 8;
            if other.version.ranges == best.version.ranges
                && (mends_ends || (is_exact && cost.rank <= least.rank))
            {
                best = Instance { tolerance: tolerance.clone(), ..other };
            }
        }
        Ok((signature, best))
    }
}
