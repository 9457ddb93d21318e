//! What the macros that write code expand to.

use std::fmt::Write;

use num_bigint::BigInt;

use super::arguments::Arguments;
use crate::compiler::driver::{POINTER_WIDTHS, Request};
use crate::compiler::emit::rust::item::RustFunction;
use crate::compiler::emit::rust::solver_calls::{INPUT, TOKEN, primitive};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::{Returns, Signature};
use crate::compiler::semantics::{Constant, Graph, Scope};
use crate::compiler::syntax::{Expr, ExprKind, Token};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result, Span};

/// The most combinations of inputs that `#[exhaustive]` runs.
const MAX_COMBINATIONS: u64 = 1 << 32;

/// Rust source.
#[derive(Default)]
pub struct Expansion {
    /// The items of a module `__proved`, if there is to be one.
    pub module: Option<String>,
    /// Statements and an expression, with [`Placeholder`]s.
    pub code: String,
    /// What is valid, but likely a mistake.
    pub warnings: Vec<Error>,
    /// The errors to raise where `usize` has some width.
    pub failures: Vec<(u64, Error)>,
}

/// What `#[exhaustive]` compares code with.
pub struct Oracle {
    /// Bodies of functions that give the formula's results, each with its return type. Where the
    /// first gives `None`, the next may have the value.
    pub formulas: Vec<(Returns, Expansion)>,
    /// An expression for the bits of the ends of each range, and for the tolerance.
    pub bounds: Expansion,
}

/// A word in an [`Expansion`] that stands for tokens of the user's.
pub enum Placeholder {
    /// A path or a block.
    Token(Span),
    /// A parameter, by its number.
    Input(usize),
}

impl Placeholder {
    /// What the word stands for, if it is a placeholder.
    #[must_use]
    pub fn of(word: &str) -> Option<Self> {
        let number = |prefix| word.strip_prefix(prefix)?.parse::<usize>().ok();
        number(TOKEN)
            .map(|start| Self::Token(Span { start, end: start + 1 }))
            .or(number(INPUT).map(Self::Input))
    }
}

impl Request {
    /// The function, with any other names as Rust constants.
    pub(super) fn with_named_constants(&self) -> Result<Graph> {
        self.check_layout()?;
        Scope::with_named_constants().function(&self.body, &self.inputs)
    }

    /// The input type of `floor_linear!` when the values that would choose it may be out of sight.
    fn likely_input(&self) -> IntType {
        let scope = Scope::with_named_constants();
        let input = &self.inputs[0];
        let is_negative = |start: &Expr| {
            matches!(start.kind, ExprKind::Negate(_))
                || scope
                    .integer(start)
                    .is_ok_and(|value| value.integer().is_ok_and(|value| *value < BigInt::ZERO))
        };
        let fallback = if input.range.start.as_ref().is_some_and(is_negative) {
            IntType::I64
        } else {
            IntType::U64
        };
        let known = scope.range(&input.range, None).ok();
        let known = known
            .and_then(|known| self.type_for(&known.range().ok()?, known.ty, POINTER_WIDTHS[0]));
        input.ty.or(known).or_else(|| input.range.shown_type()).unwrap_or(fallback)
    }
}

impl Arguments {
    /// `floor_linear!`. `is_generic` says whether a constant may belong to a generic parameter,
    /// which no inner item could name.
    ///
    /// # Errors
    /// If the request is faulty, or cannot be met.
    pub fn floor_linear(
        &self,
        processor: Option<Processor>,
        is_generic: impl Fn(Span) -> bool,
    ) -> Result<Expansion> {
        let mut request = self.line(self.type_option("input")?)?;
        let output = self.type_option("output")?;
        (request.options.returns.types, request.options.processor) =
            (Vec::from_iter(output), processor);
        let constants = request.named_constants();
        let subjects = vec!["the input".to_owned()];
        if constants.is_empty() {
            return Ok(Expansion {
                code: "__proved::exact".to_owned(),
                ..self.proved(&request, subjects)?
            });
        }
        let input = request.likely_input();
        let output = output.unwrap_or(input);
        (request.inputs[0].ty, request.options.returns.types) = (Some(input), vec![output]);
        let body = self
            .left_to_rustc(&request, &subjects)?
            .replace(&format!("{INPUT}0"), "__floorgen_input");
        let input = primitive(input);
        let output = primitive(output);
        let code = if constants.into_iter().any(is_generic) {
            format!("(|__floorgen_input: {input}| -> {output} {{ {body} }})")
        } else {
            format!(
                "#[inline] const fn __floorgen_function(__floorgen_input: {input}) -> {output} {{ {body} }} __floorgen_function"
            )
        };
        Ok(Expansion { code, ..Expansion::default() })
    }

    /// The body of the function `name` under `#[exact]`.
    ///
    /// # Errors
    /// If the request is faulty, or cannot be met.
    pub fn exact(
        &self,
        name: &str,
        signature: &Signature,
        body: &[Token],
        processor: Option<Processor>,
    ) -> Result<Expansion> {
        let mut request =
            self.function(Some(body), &signature.inputs, signature.returns.clone())?;
        request.options.processor = processor;
        self.function_body(
            &request,
            signature
                .names()
                .map(|input| format!("the input `{input}` of `{name}`"))
                .collect::<Vec<_>>(),
        )
    }

    /// `#[exhaustive]` on a function with this signature.
    ///
    /// # Errors
    /// If the request is faulty, or has too many combinations of inputs.
    pub fn oracle(&self, Signature { inputs, returns }: &Signature) -> Result<Oracle> {
        let mut request = self.function(None, inputs, returns.clone())?;
        request.check_layout()?;
        request.options.processor = Some(Processor::DEFAULT);
        let tolerance = request.options.within.take().unwrap_or_else(InputRange::zero);
        let function = request.with_named_constants()?;
        let solver = self.solver(&request)?;
        let combinations = function
            .ranges()
            .map(|ranges| ranges.iter().map(|range| range.width() + 1u8).product::<BigInt>());
        if let Some(count) = combinations.ok().filter(|count| *count > MAX_COMBINATIONS.into()) {
            let what = format!("the number of combinations of inputs, {count},");
            return Err(Error::limit(
                &what,
                "2^32",
                "give shorter ranges, or use `#[prove]`, which takes ranges of any size",
            ));
        }
        let bits = |end: &Constant| match end.integer() {
            Ok(value) => Ok(Word::unsigned(128).wrap(value).to_string()),
            Err(_) => solver.ratio(end).map(|ratio| format!("const {{ {ratio}.to_bits() }}")),
        };
        let mut code = "([".to_owned();
        for input in &function.inputs {
            let _ = write!(code, "[{}, {}],", bits(&input.first)?, bits(&input.last)?);
        }
        // No two results differ by as much as the ends of this word.
        let widest = Word { signed: true, bits: 132 };
        let [least, most] = [&tolerance.first, &tolerance.last].map(|end| {
            let end = end.clone().clamp(widest.min(), widest.max());
            format!("__runner::Number({}, {})", &end >> 128u8, Word::unsigned(128).wrap(&end))
        });
        let _ = write!(code, "], [{least}, {most}])");

        let mut formula_in = |wide: fn(IntType) -> IntType| {
            let types = returns.types.iter().map(|ty| wide(*ty)).collect();
            request.options.returns = Returns { types, optional: true, layout: returns.layout };
            let body = self.function_body(&request, vec![String::new(); inputs.len()])?;
            Ok((request.options.returns.clone(), body))
        };
        let mut formulas =
            vec![formula_in(|ty| if ty == IntType::U128 { ty } else { IntType::I128 })?];
        // A value just outside a type of 128 bits may still be near enough.
        if tolerance != InputRange::zero() && returns.types.iter().any(|ty| ty.word(64).bits == 128)
        {
            let other: Result<_> =
                formula_in(|ty| if ty == IntType::I128 { IntType::U128 } else { IntType::I128 });
            formulas.extend(other.ok());
        }
        Ok(Oracle { formulas, bounds: Expansion { code, ..Expansion::default() } })
    }

    fn function_body(&self, request: &Request, subjects: Vec<String>) -> Result<Expansion> {
        let mut expansion = Expansion::default();
        if request.named_constants().is_empty() {
            let inputs = (0..subjects.len()).map(|id| format!("{INPUT}{id}")).collect::<Vec<_>>();
            expansion = self.proved(request, subjects)?;
            expansion.code = format!("__proved::exact({})", inputs.join(", "));
        } else {
            expansion.code = self.left_to_rustc(request, &subjects)?;
        }
        Ok(Expansion { warnings: request.warnings(), ..expansion })
    }

    /// The proved function, in a module so that none of the user's names are in its scope.
    fn proved(&self, request: &Request, subjects: Vec<String>) -> Result<Expansion> {
        let solved = request.solve().map_err(|error| self.blame(request, error))?;
        let printer = RustFunction::in_macro("exact", &solved.signature, subjects);
        let items = solved
            .instances()
            .map(|instance| printer.items(&instance.version, "", instance.pointer_bits));
        let module = items
            .chain(solved.failures().map(|(bits, _)| printer.stand_in(Some(bits))))
            .collect::<Vec<_>>()
            .concat();
        let failures: Vec<_> = solved
            .failures()
            .map(|(bits, error)| (bits, self.blame(request, error.clone())))
            .collect();
        Ok(Expansion { module: Some(module), failures, ..Expansion::default() })
    }

    fn left_to_rustc(&self, request: &Request, subjects: &[String]) -> Result<String> {
        for option in ["word", "shift", "addend", "long_multiply"] {
            if let Some(place) = self.place_of(option) {
                let message = format!(
                    "`{option}` needs the exact solver, which cannot read named constants; drop it, \
                     or generate the function from `build.rs`"
                );
                return Err(Error::new(ErrorKind::Syntax, message).at(place));
            }
        }
        let inputs: Vec<_> = request
            .inputs
            .iter()
            .filter_map(|input| Some((input.name.clone(), input.ty?)))
            .collect();
        let signature = Signature { inputs, returns: request.options.returns.clone() };
        let body = request
            .with_named_constants()
            .and_then(|function| self.solver(request)?.body(&function, &signature, subjects));
        body.map_err(|error| self.blame(request, error))
    }
}
