//! The description of one function to generate.

use super::output::Language;
use super::solution::Solution;
use super::tolerance;
use crate::compiler::driver::{Options, Request};
use crate::compiler::emit::c::names;
use crate::compiler::emit::identifier;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::processor::{Processor, guess_warning, processor_named};
use crate::compiler::machine::signature::Returns;
use crate::compiler::semantics::{Scope, Tabling};
use crate::compiler::syntax::{Body, Declaration, RangeExpr, habits, lex, split};
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, Result, Span};

/// A function to generate: a name, a formula, a range, and options as in the macros.
///
/// ```
/// use floorgen_core::{IntType, codegen::Function};
///
/// let widen = Function::new("widen", "round(n * 255 / 31)", "0..=31").input(IntType::U8);
/// assert!(widen.solve()?.rust().contains("pub const fn widen(n: u8) -> u8 {"));
///
/// let split = Function::new("split", "(floor(s / 60), s % 60)", "s: u16 in 0..3600").returns("(u8, u8)");
/// assert!(split.solve()?.rust().contains("pub const fn split(s: u16) -> (u8, u8) {"));
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Function {
    pub(super) name: String,
    formula: String,
    ranges: String,
    input: Option<IntType>,
    output: Option<IntType>,
    returns: Option<String>,
    within: Option<String>,
    target: Option<String>,
    options: Options,
    docs: String,
    checked: bool,
}

/// What a function is solved in, besides its own description.
#[derive(Clone, Default)]
pub(super) struct Setting {
    pub values: Vec<(String, Real)>,
    pub processor: Option<Processor>,
    /// It is an error if there is no function where `usize` has this width. By default 64.
    pub pointer_bits: Option<u64>,
}

impl Function {
    /// `ranges` is one range, for the formula's one free name, or it declares each input, as in
    /// `a in 0..=99, b: u8 in 1..=9, c: u8`. A range may be `..` once the input's type is set.
    pub fn new(
        name: impl Into<String>,
        formula: impl Into<String>,
        ranges: impl Into<String>,
    ) -> Self {
        let name = name.into();
        let formula = formula.into();
        let ranges = ranges.into();
        let (input, output, returns, within, target, options, docs, checked) = Default::default();
        Self {
            name,
            formula,
            ranges,
            input,
            output,
            returns,
            within,
            target,
            options,
            docs,
            checked,
        }
    }

    /// Sets the type of each input that declares none. Without it, it is the type that the range shows, or else the first of
    /// `u64`, `i64`, `u128` and `i128` that holds the range.
    pub fn input(mut self, input: IntType) -> Self {
        self.input = Some(input);
        self
    }

    /// Sets the type of each result. Without it, it is that of the first input, or else the first of `u64`, `i64`,
    /// `u128` and `i128` that holds every result.
    pub fn output(mut self, output: IntType) -> Self {
        self.output = Some(output);
        self
    }

    /// Sets the whole return type as Rust spells it, such as `(i32, u8, u8)` or `Option<[u8; 4]>`.
    pub fn returns(mut self, returns: impl Into<String>) -> Self {
        self.returns = Some(returns.into());
        self
    }

    /// Lets each result that is a rounding be off, for cheaper code.
    /// The code's result less the formula's lies in a range
    /// such as `"-1..=0"`, and a number `K` stands for `-K..=K`.
    #[allow(clippy::needless_pass_by_value, reason = "a number is given by value")]
    pub fn within(mut self, tolerance: impl ToString) -> Self {
        self.within = Some(tolerance.to_string());
        self
    }

    /// Plans for the processor of a Rust target, or of a short name such as `avr` or `cortex-m0`.
    /// The types that are not given are then the narrowest that serve.
    pub fn target(mut self, target: impl Into<String>) -> Self {
        self.target = Some(target.into());
        self
    }

    /// Lets this input stand wherever a constant may, as a divisor or an exponent does. The code then
    /// looks up what it needs in an array. The input may have up to 4,096 values. A curve in
    /// this input or `let` may look up its pieces, however many values it has.
    pub fn table(mut self, input: impl Into<String>) -> Self {
        self.options.tabling = Tabling::Input(input.into(), Span::default());
        self
    }

    /// Allows at most so many bytes of tables, and asks for the fastest code that keeps to that.
    pub fn table_bytes(mut self, bytes: u64) -> Self {
        self.options.table_bytes = Some(bytes);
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
    /// and with no target known, Rust code holds both versions where they differ, and `cfg` chooses.
    pub fn long_multiply(mut self, present: bool) -> Self {
        self.options.long_multiply = Some(present);
        self
    }

    /// Makes the Rust function return an `Option`, which is `None` outside the ranges and where a result does not fit.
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
        self.warnings_in(Language::Rust)
    }

    /// The same for code in this language, with any warning about the function's name.
    #[must_use]
    pub fn warnings_in(&self, language: Language) -> Vec<String> {
        self.warnings_with(&[], language)
    }

    pub(super) fn warnings_with(
        &self,
        values: &[(String, Real)],
        language: Language,
    ) -> Vec<String> {
        let Ok(body) = lex(&self.formula, 0).and_then(|tokens| Body::parse(&tokens)) else {
            return Vec::new();
        };
        let scope = Scope { values: values.to_vec(), ..Scope::default() };
        let only = |_| scope.only_input(&body).map(|name| vec![Declaration::new(&name, None)]);
        let inputs = self.inputs(&body, &scope).or_else(only).unwrap_or_default();
        let returns =
            self.returns.as_deref().and_then(|text| text.parse().ok()).unwrap_or_default();
        let options = Options { returns, output: self.output, ..Options::default() };
        let request = Request { body, inputs, options, values: values.to_vec() };
        let is_integer = |name: &str| {
            request.inputs.iter().any(|input| input.name == name && input.ty != Some(IntType::Bool))
        };
        let in_c = request.body.expressions().flat_map(|expr| expr.differences_from_c(&is_integer));
        let mut warnings: Vec<_> = request
            .warnings()
            .into_iter()
            .chain(in_c)
            .map(|warning| warning.message().to_owned())
            .collect();
        for text in [&self.formula, &self.ranges] {
            warnings.extend(habits::octal_numbers(&lex(text, 0).unwrap_or_default()));
        }
        warnings
            .extend(request.inputs.iter().filter_map(|input| input.range.short_of_full_scale()));
        warnings.extend(self.target.as_deref().and_then(guess_warning));
        warnings.extend(
            names::library_warning(&self.name)
                .filter(|_| matches!(language, Language::C | Language::CHeader)),
        );
        warnings
    }

    /// Plans the function and proves it.
    ///
    /// # Errors
    /// If the name, the formula or the range is faulty, or the types and options cannot be met.
    pub fn solve(&self) -> Result<Solution> {
        self.solve_in(&Setting::default())
    }

    pub(super) fn solve_in(&self, setting: &Setting) -> Result<Solution> {
        identifier::check_rust(&self.name, "a function")?;
        let solve = || {
            let request = self.request(setting)?;
            let solved = request.solve()?;
            let bits = setting.pointer_bits.unwrap_or(64);
            if let Some((_, error)) = solved.failures().find(|(own, _)| *own == bits) {
                return Err(error.clone().context(format_args!("where usize has {bits} bits")));
            }
            let words = [&self.name, &self.formula, &self.docs].map(String::clone);
            Ok(Solution::new(words, self.checked, &request, solved))
        };
        budget::request(solve).map_err(|error| {
            error.quoting(&self.formula, 0).quoting(&self.ranges, self.origin_of_ranges())
        })
    }

    /// The one processor that it is planned for, if there is one.
    pub(super) fn processor(&self, setting: &Setting) -> Option<Processor> {
        self.target.as_deref().map_or(setting.processor, |target| processor_named(target).ok())
    }

    /// The positions of the ranges follow those of the formula, so that a span tells them apart.
    fn origin_of_ranges(&self) -> usize {
        self.formula.len() + 1
    }

    fn request(&self, setting: &Setting) -> Result<Request> {
        let body = Body::parse(&lex(&self.formula, 0)?)?;
        let inputs =
            self.inputs(&body, &Scope { values: setting.values.clone(), ..Scope::default() })?;
        let mut returns: Returns =
            self.returns.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        returns.optional |= self.checked;
        let options = Options {
            returns,
            output: self.output,
            within: self
                .within
                .as_deref()
                .map(tolerance)
                .transpose()
                .map_err(Error::without_place)?,
            processor: self
                .target
                .as_deref()
                .map(processor_named)
                .transpose()?
                .or(setting.processor),
            narrow_types: self.target.is_some(),
            ..self.options.clone()
        };
        let mut request = Request { body, inputs, options, values: Vec::new() };
        let unbound = request.body.unbound_names();
        let is_used = |(name, _): &&(String, Real)| {
            let mut bounds = request.inputs.iter().flat_map(|input| input.range.bounds());
            request.inputs.iter().all(|input| input.name != *name)
                && (unbound.iter().any(|(found, _)| found == name)
                    || bounds.any(|bound| bound.mentions(&|found| found == name)))
        };
        request.values = setting.values.iter().filter(is_used).cloned().collect();
        Ok(request)
    }

    fn inputs(&self, body: &Body, scope: &Scope) -> Result<Vec<Declaration>> {
        let tokens = lex(&self.ranges, self.origin_of_ranges())?;
        if !Declaration::starts(&tokens) {
            let name = scope.only_input(body)?;
            if let [ty] = &tokens[..] {
                if ty.text.parse::<IntType>().is_ok() {
                    return Err(Error::rewrite(
                        ty.span,
                        "a type follows the name of its input",
                        format_args!("{name}: {}", ty.text),
                    ));
                }
            }
            return Ok(vec![Declaration {
                range: RangeExpr::parse(&tokens)?,
                ..Declaration::new(&name, self.input)
            }]);
        }
        let mut inputs = Vec::<Declaration>::new();
        let free = scope.possible_inputs(body);
        for part in split(&tokens, ",") {
            let input = Declaration::parse(part)?;
            if inputs.iter().any(|known| known.name == input.name) {
                return Err(Error::syntax(
                    part[0].span,
                    format!("`{}` has a range already; keep one", input.name),
                ));
            }
            inputs.push(Declaration { ty: input.ty.or(self.input), ..input });
        }
        let is_unused = |input: &&Declaration| {
            !body.expressions().any(|expr| expr.mentions(&|name| name == input.name))
        };
        let mut undeclared =
            free.iter().filter(|(name, _)| inputs.iter().all(|input| input.name != *name));
        match (inputs.iter().find(is_unused), undeclared.next()) {
            (_, None) => Ok(inputs),
            (Some(unused), Some((name, _))) => {
                let message = format!(
                    "the formula has no `{}`, and `{name}` has no range; write `{name} in ..`",
                    unused.name
                );
                Err(Error::syntax(unused.range.span, message))
            }
            // An input without a range has its whole type.
            (None, Some((name, _))) if self.input.is_some() => {
                let others = std::iter::once(name).chain(undeclared.map(|(name, _)| name));
                let others: Vec<_> =
                    others.map(|name| Declaration::new(name, self.input)).collect();
                Ok([inputs, others].concat())
            }
            (None, Some((name, at))) => {
                let fix = format!(
                    "if it is an input, add `{name} in 0..=99` or `{name}: u8` to the ranges, and if it is a constant, start the formula with `let {name} = 1000;` or its own value"
                );
                Err(Error::syntax(*at, format!("`{name}` has no range and no value; {fix}")))
            }
        }
    }
}
