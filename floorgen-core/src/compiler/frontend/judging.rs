//! What the macros that judge code are told of it.

use std::fmt::Write;

use num_bigint::BigInt;

use super::arguments::Arguments;
use super::writing::Expansion;
use crate::compiler::driver::refute::{refute_constants, refute_program};
use crate::compiler::driver::{POINTER_WIDTHS, Request, charted};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::program::{Program, StepId};
use crate::compiler::machine::signature::Returns;
use crate::compiler::plan::{DigitalSegment, critical_points};
use crate::compiler::semantics::{Constant, Curves, Graph, Scope, Tabling, TestPoint};
use crate::compiler::syntax::{Expr, parse};
use crate::compiler::verify::Constants;
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result, Span};

/// What hand-written code is said to compute.
pub struct Specification(Request);

/// What became of a [`Specification`].
pub enum Judgement {
    /// With inputs that are worth running, and the code's results there.
    Holds(Vec<TestPoint>),
    /// With the reason, and the step that overflows if that is the cause.
    Fails(String, Option<StepId>),
    /// With the reason.
    Undecided(String),
}

impl Specification {
    /// The widths of `usize` at which to judge code, which may depend on the width itself.
    #[must_use]
    pub fn pointer_widths(&self, code_depends: bool) -> &'static [u64] {
        if code_depends || self.0.depends_on_pointer_width() {
            &POINTER_WIDTHS
        } else {
            &POINTER_WIDTHS[..1]
        }
    }

    /// A name that only rustc can read, and its place.
    #[must_use]
    pub fn named_constant(&self) -> Option<(&str, Span)> {
        self.0.named_constants().first().copied()
    }

    /// The places of names such as `tau` that mean real numbers.
    #[must_use]
    pub fn real_names(&self) -> Vec<Span> {
        self.0.real_names()
    }

    /// What is valid in the formula, but likely a mistake.
    #[must_use]
    pub fn warnings(&self) -> Vec<Error> {
        self.0.warnings()
    }

    fn function(&self, pointer_bits: u64) -> Result<Graph> {
        let scope = Scope {
            tabling: Tabling::AsNeeded,
            curves: Curves::AsNeeded,
            ..self.0.scope(pointer_bits)
        };
        let function = charted(&scope.function(&self.0.body, &self.0.inputs)?)?;
        self.0.check_returns(&function)?;
        Ok(function)
    }

    /// Looks at the formula alone.
    ///
    /// # Errors
    /// If the formula or a range is faulty.
    pub fn check(&self) -> Result<()> {
        self.function(POINTER_WIDTHS[0]).map(drop)
    }

    /// Judges a program.
    ///
    /// # Errors
    /// If the formula or a range is faulty.
    pub fn judge(&self, program: &Program, pointer_bits: u64) -> Result<Judgement> {
        let function = self.function(pointer_bits)?;
        Ok(match refute_program(program, &function, &self.0.tolerance()) {
            Ok(None) => {
                let with_results = |inputs: Vec<BigInt>| TestPoint {
                    results: program.run_on(&inputs).results,
                    inputs,
                };
                Judgement::Holds(
                    critical_points(&function)?.into_iter().map(with_results).collect::<Vec<_>>(),
                )
            }
            Ok(Some(refutation)) => Judgement::Fails(refutation.message, refutation.step),
            Err(error) => Judgement::Undecided(error.message().to_owned()),
        })
    }
}

fn line_of(request: &Request, pointer_bits: u64) -> Result<(Formula, InputRange)> {
    let function = request.scope(pointer_bits).function(&request.body, &request.inputs)?;
    let formula = function.as_formula().ok_or_else(|| Error::internal("x and y make no line"))?;
    Ok((formula, function.inputs[0].range()?))
}

impl Arguments {
    /// That of `#[prove]` on a function with these inputs and results.
    ///
    /// # Errors
    /// If the arguments are no formula and ranges.
    pub fn of_function(
        &self,
        inputs: &[(String, IntType)],
        returns: Returns,
    ) -> Result<Specification> {
        self.function(None, inputs, returns).map(Specification)
    }

    /// That of `assert_floor_linear!` on a closure with this input.
    ///
    /// # Errors
    /// If the arguments are not x, y and a range.
    pub fn of_closure(&self, input: IntType) -> Result<Specification> {
        self.line(Some(input)).map(Specification)
    }

    /// That of `assert_floor_linear!` on constants.
    ///
    /// # Errors
    /// If the arguments are not x, y and a range.
    pub fn of_constants(&self) -> Result<Specification> {
        self.line(None).map(Specification)
    }

    /// `assert_floor_linear!` on constants. If any have names, it gives their places, and the code
    /// is a block for rustc to evaluate.
    ///
    /// # Errors
    /// If the arguments are faulty, or the constants are wrong at every width of `usize`.
    pub fn judge_constants(&self) -> Result<(Expansion, Vec<Span>)> {
        let (Some(multiplier), Some(shift)) = (self.value("multiplier"), self.value("shift"))
        else {
            let message = "after the range, expected a closure, or `multiplier = M, addend = S, \
                shift = K` with the addend optional";
            return Err(Error::new(ErrorKind::Syntax, message));
        };
        let request = self.line(None)?;
        let mut expansion = Expansion::default();
        let written: Vec<Expr> = [multiplier, shift]
            .into_iter()
            .chain(self.value("addend"))
            .map(parse)
            .collect::<Result<Vec<_>>>()?;
        let scope = request.scope_with_named_constants();
        let names = request
            .named_constants()
            .into_iter()
            .chain(written.iter().flat_map(|expr| scope.free_names(expr)));
        let names: Vec<_> = names.map(|(_, place)| place).collect();
        if !names.is_empty() {
            expansion.code = self
                .check_by_rustc(&request, &written)
                .map_err(|error| error.at(request.body.span()))?;
            return Ok((expansion, names));
        }
        let widths = Specification(request.clone())
            .pointer_widths(written.iter().any(Expr::depends_on_pointer_width));
        expansion.failures.extend(
            widths
                .iter()
                .filter_map(|bits| Some((*bits, check_now(&request, &written, *bits).err()?))),
        );
        if expansion.failures.len() == widths.len() {
            Err(expansion.failures.swap_remove(0).1)
        } else {
            Ok((expansion, names))
        }
    }

    /// Runs the named constants at the inputs that decide the claim.
    fn check_by_rustc(&self, request: &Request, written: &[Expr]) -> Result<String> {
        let solver = self.solver(request)?;
        let scope = request.scope_with_named_constants();
        let number = |value: &BigInt| solver.ratio(&Constant::Known(value.into()));
        let term = |place: usize| {
            written
                .get(place)
                .map_or(number(&BigInt::ZERO), |expr| solver.ratio(&scope.integer(expr)?))
        };
        let word = request.options.word.map(|word| format!(".in_word({})", solver.word(word)));
        let tolerance = request.tolerance();
        let mut block = format!(
            "let __floorgen_code = {}::Code::new({}, {}, {}){}.within({}, {});",
            solver.path,
            term(0)?,
            term(2)?,
            term(1)?,
            word.unwrap_or_default(),
            number(&tolerance.first)?,
            number(&tolerance.last)?
        );
        if !request.named_constants().is_empty()
            || request.expressions().any(Expr::depends_on_pointer_width)
        {
            let segment = solver
                .segment(&request.with_named_constants()?)?
                .ok_or_else(|| Error::internal("x and y make no line"))?;
            return Ok(format!("{block} __floorgen_code.assert_on(&{segment});"));
        }
        let (formula, range) = line_of(request, POINTER_WIDTHS[0])?;
        for n in DigitalSegment::within(&formula, &range, &tolerance, None)?.checked_inputs() {
            let _ = write!(
                block,
                "__floorgen_code.assert_at({}, {});",
                number(&n)?,
                number(&formula.value(n.clone())?)?
            );
        }
        Ok(block)
    }
}

/// `written` holds the multiplier, the shift, and any addend.
fn check_now(request: &Request, written: &[Expr], pointer_bits: u64) -> Result<()> {
    let (formula, range) = line_of(request, pointer_bits)?;
    let value = |place: usize| {
        written.get(place).map_or(Ok(BigInt::ZERO), |expr| {
            request.scope(pointer_bits).integer(expr)?.integer().cloned()
        })
    };
    let shift = value(1)?.try_into().map_err(|_| {
        Error::syntax(written[1].span, "`shift` takes a number of bits, such as `16`")
    })?;
    let mut constants = Constants::new(value(0)?, value(2)?, shift).within(request.tolerance());
    constants.word = request.options.word.and_then(|word| word.word(pointer_bits).int_type());
    refute_constants(&constants, &formula, &range)?
        .map_or(Ok(()), |message| Err(Error::syntax(written[0].span, message)))
}
