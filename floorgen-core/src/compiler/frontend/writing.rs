//! What the macros that write code expand to.

use num_bigint::BigInt;

use super::arguments::Arguments;
use crate::compiler::driver::{POINTER_WIDTHS, Request};
use crate::compiler::emit::rust::item::RustFunction;
use crate::compiler::emit::rust::solver_calls::{INPUT, TOKEN, primitive};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::{Returns, Signature};
use crate::compiler::semantics::Graph;
use crate::compiler::syntax::{Expr, ExprKind, Token, span_of};
use crate::support::order;

use crate::support::error::{Error, ErrorKind, Result, Span};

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
    /// The places of names such as `tau` that mean real numbers.
    pub real_names: Vec<Span>,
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
        let function = self.scope_with_named_constants().function(&self.body, &self.inputs)?;
        self.check_returns(&function).map(|()| function)
    }

    /// The input type of `floor_linear!` when the values that would choose it may be out of sight.
    fn likely_input(&self) -> IntType {
        let scope = self.scope_with_named_constants();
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
        let constants: Vec<_> =
            request.named_constants().into_iter().map(|(_, place)| place).collect();
        let subjects = vec!["the input".to_owned()];
        if constants.is_empty() {
            return Ok(Expansion {
                code: "__proved::exact".to_owned(),
                real_names: request.real_names(),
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
        Ok(Expansion { code, real_names: request.real_names(), ..Expansion::default() })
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

    /// `compute!` on these inputs.
    ///
    /// # Errors
    /// If the request is faulty, or cannot be met.
    pub fn compute(
        &self,
        inputs: &[(String, IntType)],
        processor: Option<Processor>,
    ) -> Result<Expansion> {
        let mut request = self.function(None, inputs, Returns::default())?;
        request.options.processor = processor;
        request.options.output = inputs.iter().map(|(_, ty)| *ty).find(|ty| *ty != IntType::Bool);
        if let Some(tokens) = self.value("output") {
            let text: String =
                tokens.iter().filter_map(|token| token.text.rsplit("::").next()).collect();
            match text.parse() {
                Ok(each) if each != IntType::Bool => request.options.output = Some(each),
                _ => {
                    request.options.returns =
                        text.parse().map_err(|error: Error| error.at(span_of(tokens)))?;
                }
            }
        }
        self.function_body(
            &request,
            inputs.iter().map(|(name, _)| format!("the input `{name}`")).collect(),
        )
    }

    pub(super) fn function_body(
        &self,
        request: &Request,
        subjects: Vec<String>,
    ) -> Result<Expansion> {
        let mut expansion = Expansion::default();
        if request.named_constants().is_empty() {
            let inputs = (0..subjects.len()).map(|id| format!("{INPUT}{id}")).collect::<Vec<_>>();
            expansion = self.proved(request, subjects)?;
            expansion.code = format!("__proved::exact({})", inputs.join(", "));
        } else {
            expansion.code = self.left_to_rustc(request, &subjects)?;
        }
        expansion.warnings.extend(request.warnings());
        Ok(Expansion { real_names: request.real_names(), ..expansion })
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
        let warning = solved.warning_in_rust(request.processors().0);
        let warnings = Vec::from_iter(
            warning.map(|text| Error::syntax(self.place_of("table").unwrap_or_default(), text)),
        );
        Ok(Expansion { module: Some(module), failures, warnings, ..Expansion::default() })
    }

    fn left_to_rustc(&self, request: &Request, subjects: &[String]) -> Result<String> {
        let names = request.named_constants();
        let mut statements: Vec<_> =
            names.iter().map(|(name, _)| format!("const {name} = <its value>")).collect();
        order::sort(&mut statements);
        statements.dedup();
        let statements = statements.join(", ");
        for option in ["word", "shift", "addend", "long_multiply", "table", "table_bytes"] {
            if let Some(place) = self.place_of(option) {
                let message = format!(
                    "`{option}` needs the value of each constant, which a macro cannot read; add the arguments `{statements}`"
                );
                return Err(Error::new(ErrorKind::Syntax, message).at(place));
            }
        }
        let inputs: Vec<_> = request
            .inputs
            .iter()
            .filter_map(|input| Some((input.name.clone(), input.ty?)))
            .collect();
        let body = request.with_named_constants().and_then(|function| {
            let mut returns = request.options.returns.clone();
            if let (true, Some(output)) = (returns.types.is_empty(), request.options.output) {
                returns.types = function
                    .results
                    .iter()
                    .map(|result| if result.is_truth { IntType::Bool } else { output })
                    .collect();
                returns.layout = function.layout;
            }
            self.solver(request)?.body(&function, &Signature { inputs, returns }, subjects)
        });
        body.map_err(|error| {
            let error = if error.kind() == ErrorKind::Unstated {
                error.with_fix(&format!("add the arguments `{statements}`"))
            } else {
                error
            };
            self.blame(request, error)
        })
    }
}
