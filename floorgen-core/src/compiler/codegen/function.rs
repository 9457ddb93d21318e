//! The description of one function to generate.

use super::{Solution, identifier};
use crate::compiler::driver::request::{FormulaExpr, Options, Request};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::syntax::{RangeExpr, Scope, lex, parse};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::Result;

/// A function to generate: a name, a formula, a range, and options as in the macros.
///
/// ```
/// use floorgen_core::{IntType, codegen::Function};
///
/// let widen = Function::new("widen", "round(n * 255 / 31)", "0..=31").input(IntType::U8);
/// assert!(widen.solve()?.rust().contains("pub const fn widen(n: u8) -> u8 {"));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Function {
    pub(super) name: String,
    pub(super) formula: String,
    range: String,
    options: Options,
    pub(super) docs: String,
    pub(super) checked: bool,
}

impl Function {
    /// A function of the formula's one free name. The range may be `".."` once the input type is
    /// set.
    pub fn new(
        name: impl Into<String>,
        formula: impl Into<String>,
        range: impl Into<String>,
    ) -> Self {
        let (name, formula, range) = (name.into(), formula.into(), range.into());
        Self {
            name,
            formula,
            range,
            options: Options::default(),
            docs: String::new(),
            checked: false,
        }
    }

    /// Sets the input type. Without it, it is the type that the range shows, or else the first of
    /// `u64`, `i64`, `u128` and `i128` that holds the range.
    pub fn input(mut self, input: IntType) -> Self {
        self.options.input = Some(input);
        self
    }

    /// Sets the output type. Without it, it is the input type, or else the first of `u64`, `i64`,
    /// `u128` and `i128` that holds every result.
    pub fn output(mut self, output: IntType) -> Self {
        self.options.output = Some(output);
        self
    }

    /// Asks for one multiply-add-shift in `word`.
    pub fn word(mut self, word: IntType) -> Self {
        self.options.word = Some(word);
        self
    }

    /// Asks for exactly this shift.
    pub fn shift(mut self, shift: u32) -> Self {
        self.options.shift = Some(shift);
        self
    }

    /// Asks for a multiply and a shift only.
    pub fn no_addend(mut self) -> Self {
        self.options.no_addend = true;
        self
    }

    /// Says whether the processor multiplies 32 by 32 bits into 64 in one instruction. Without it,
    /// Rust code holds both versions where they differ, and `cfg` chooses.
    pub fn long_multiply(mut self, present: bool) -> Self {
        self.options.long_multiply = Some(present);
        self
    }

    /// Makes the Rust function return an `Option`, which is `None` outside the range.
    pub fn checked(mut self) -> Self {
        self.checked = true;
        self
    }

    /// Sets the text that opens the function's documentation.
    pub fn docs(mut self, docs: impl Into<String>) -> Self {
        self.docs = docs.into();
        self
    }

    /// What is valid in the formula, but likely a mistake. [`Builder`](super::Builder) passes these
    /// on to cargo.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_with(&[])
    }

    pub(super) fn warnings_with(&self, values: &[(String, Real)]) -> Vec<String> {
        let scope = Scope { values: values.to_vec(), ..Scope::default() };
        let formula = lex(&self.formula, 0)
            .and_then(|tokens| parse(&tokens))
            .and_then(|expr| Ok(FormulaExpr::Whole(expr.clone(), scope.input_name(&expr)?)));
        let warnings = formula.iter().flat_map(FormulaExpr::warnings);
        warnings.map(|warning| warning.message().to_owned()).collect()
    }

    /// Plans the function and proves it.
    ///
    /// # Errors
    /// If the name, the formula or the range is faulty, or the types and options cannot be met.
    pub fn solve(&self) -> Result<Solution> {
        self.solve_with(&[], 64)
    }

    /// It is an error if there is no function where `usize` has `pointer_bits`.
    pub(super) fn solve_with(
        &self,
        values: &[(String, Real)],
        pointer_bits: u64,
    ) -> Result<Solution> {
        identifier::check_rust(&self.name, "a function")?;
        // The positions of the range follow those of the formula, so that a span tells them apart.
        let range_origin = self.formula.len() + 1;
        let solve = || {
            let (expr, scope) = (
                parse(&lex(&self.formula, 0)?)?,
                Scope { values: values.to_vec(), ..Scope::default() },
            );
            let input = scope.input_name(&expr)?;
            let range = RangeExpr::parse(&lex(&self.range, range_origin)?)?;
            let is_used = |name: &str| {
                range.bounds().chain([&expr]).any(|expr| expr.mentions(&|found| found == name))
            };
            let values: Vec<_> = values.iter().filter(|(name, _)| is_used(name)).cloned().collect();
            let request = Request {
                formula: FormulaExpr::Whole(expr, input.clone()),
                range,
                options: self.options,
                values,
            };
            Solution::new(self.clone(), &input, &request, pointer_bits)
        };
        budget::request(solve)
            .map_err(|error| error.quoting(&self.formula, 0).quoting(&self.range, range_origin))
    }
}
