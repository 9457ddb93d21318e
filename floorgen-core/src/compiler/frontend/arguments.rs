//! The comma-separated arguments and `name = value` options of the macros.

use num_bigint::BigInt;

use super::statements::{self, Case, Confirmation, Statement};
use crate::compiler::driver::{Options, Request};
use crate::compiler::emit::rust::solver_calls::{Solver, TOKEN};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::Returns;
use crate::compiler::semantics::{Scope, Tabling};
use crate::compiler::syntax::{
    Body, Declaration, RangeExpr, Token, TokenKind, hints, parse, span_of, split,
};
use crate::support::error::{Error, ErrorKind, Result, Span};

/// A macro's arguments.
#[derive(Clone, Default)]
pub struct Arguments {
    positional: Vec<Vec<Token>>,
    options: Vec<(String, Vec<Token>)>,
    statements: Vec<Statement>,
    /// The values of the stated constants, in one case.
    values: Case,
}

/// What a macro's statements about constants come to.
pub struct Cases {
    /// The arguments in each combination of stated values. There is at least one.
    pub arguments: Vec<Arguments>,
    /// The check of each statement.
    pub confirmations: Vec<Confirmation>,
    /// An expression for a constant context that gives the number of the real combination.
    pub selector: String,
}

/// An input that is declared with its type, as `self.secs: u32` is.
pub struct TypedInput {
    /// Its name or its path.
    pub name: String,
    /// Its type.
    pub ty: IntType,
    /// Where its name is.
    pub place: Span,
}

impl Arguments {
    /// Splits the tokens, and checks the options against those that the macro has.
    ///
    /// # Errors
    /// If an option is unknown, empty or given twice.
    pub fn read(tokens: &[Token], known: &[&str]) -> Result<Self> {
        let mut arguments = Self::default();
        for part in split(tokens, ",") {
            match part {
                [word, ..] if word.is("const") => {
                    arguments.statements.push(Statement::parse(part)?);
                }
                [name, value, ..]
                    if known.contains(&name.text.as_str()) && value.kind == TokenKind::Number =>
                {
                    return Err(Error::rewrite(
                        name.span,
                        "an option has `=` before its value",
                        format_args!("{} =", name.text),
                    ));
                }
                [name, equals, value @ ..] if equals.is("=") => {
                    hints::declaration(part)
                        .filter(|_| !known.contains(&name.text.as_str()))
                        .map_or(Ok(()), Err)?;
                    arguments.add_option(name, value, known)?;
                }
                _ => arguments.positional.push(part.to_vec()),
            }
        }
        Ok(arguments)
    }

    /// The statements about constants.
    #[must_use]
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// The combinations of values that the statements allow.
    ///
    /// # Errors
    /// If a statement is faulty, or there are too many combinations.
    pub fn cases(&self) -> Result<Cases> {
        let cases = statements::cases(&self.statements)?;
        let solver = self.solver_for(Processor::DEFAULT)?;
        let confirm = |(place, statement): (usize, &Statement)| {
            statement
                .confirmation(&solver, &cases.iter().map(|case| &case[place].1).collect::<Vec<_>>())
        };
        Ok(Cases {
            confirmations: self
                .statements
                .iter()
                .enumerate()
                .map(confirm)
                .collect::<Result<_>>()?,
            selector: statements::selector(&self.statements, &cases, &solver)?,
            arguments: cases.into_iter().map(|values| Self { values, ..self.clone() }).collect(),
        })
    }

    /// The integer that a stated constant is in this case.
    #[must_use]
    pub fn stated_value(&self, name: &str) -> Option<&BigInt> {
        self.values.iter().find(|(known, _)| known == name)?.1.as_integer()
    }

    /// `BITS = 4, Q = 7`, for the constants that differ from case to case.
    #[must_use]
    pub fn describe_case(&self) -> String {
        let choices =
            self.statements.iter().zip(&self.values).filter(|(statement, _)| statement.is_choice);
        choices.map(|(_, (name, value))| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
    }

    /// The inputs that are declared with a type.
    ///
    /// # Errors
    /// If one is faulty.
    pub fn typed_inputs(&self) -> Result<Vec<TypedInput>> {
        let mut inputs = Vec::new();
        for tokens in self.positional.iter().filter(|tokens| Declaration::starts(tokens)) {
            let Declaration { name, ty, .. } = Declaration::parse(tokens)?;
            inputs.extend(ty.map(|ty| TypedInput { name, ty, place: tokens[0].span }));
        }
        Ok(inputs)
    }

    /// The tokens of the formula and of the ranges.
    pub fn positional_tokens(&self) -> impl Iterator<Item = &Token> {
        self.positional.iter().flatten()
    }

    pub(super) fn scope(&self) -> Scope {
        Scope { values: self.values.clone(), ..Scope::default() }
    }

    fn add_option(&mut self, name: &Token, value: &[Token], known: &[&str]) -> Result<()> {
        let fault = if !known.contains(&name.text.as_str()) {
            format!("is not an option here; there are `{}`", known.join("`, `"))
        } else if self.value(&name.text).is_some() {
            "is given twice; keep one".to_owned()
        } else if value.is_empty() {
            "needs a value after the `=`".to_owned()
        } else {
            self.options.push((name.text.clone(), value.to_vec()));
            return Ok(());
        };
        Err(Error::syntax(name.span, format!("`{}` {fault}", name.text)))
    }

    /// The request of `x, y, range`, as `floor_linear!` and `assert_floor_linear!` start.
    pub(super) fn line(&self, input: Option<IntType>) -> Result<Request> {
        let [slope, offset, range] = self.positional.as_slice() else {
            let is_number =
                |token: Option<&Token>| token.is_some_and(|token| token.kind == TokenKind::Number);
            let comma_in_number = self.positional.len() > 3
                && is_number(self.positional[0].last())
                && is_number(self.positional[1].first());
            let hint =
                if comma_in_number { "; for a decimal, write a point, as in `0.5`" } else { "" };
            let message = format!(
                "expected x, y and a range, as in `1/7, 0, 0..=999`, for floor(n * x + y){hint}"
            );
            return Err(Error::syntax(
                self.positional.get(3).map(|extra| span_of(extra)).unwrap_or_default(),
                message,
            ));
        };
        let body = Body::line(parse(slope)?, parse(offset)?);
        let inputs = vec![Declaration {
            range: RangeExpr::parse(range)?,
            ..Declaration::new(Body::LINE_INPUT, input)
        }];
        Ok(Request { body, inputs, options: self.options()?, values: self.values.clone() })
    }

    /// The request of an attribute. Without a body, its first argument is the formula.
    pub(super) fn function(
        &self,
        body: Option<&[Token]>,
        inputs: &[(String, IntType)],
        returns: Returns,
    ) -> Result<Request> {
        let (body, ranges) = match (body, &self.positional[..]) {
            (Some(body), ranges) => (body, ranges),
            (None, [formula, ranges @ ..]) if !Declaration::starts(formula) => {
                (&formula[..], ranges)
            }
            _ => {
                let message = format!(
                    "expected a formula and then any ranges, as in `floor({0} / 10), {0} in 0..=999`",
                    inputs[0].0
                );
                return Err(Error::new(ErrorKind::Syntax, message));
            }
        };
        if let Some(statement) = self
            .statements
            .iter()
            .find(|statement| inputs.iter().any(|(name, _)| *name == statement.name))
        {
            return Err(Error::syntax(
                statement.place,
                format!(
                    "`{}` is an input, and no constant; give it a range with `in`",
                    statement.name
                ),
            ));
        }
        let options = Options { returns, ..self.options()? };
        Ok(Request {
            inputs: declarations(ranges, inputs)?,
            body: Body::parse(body)?,
            options,
            values: self.values.clone(),
        })
    }

    pub(super) fn value(&self, name: &str) -> Option<&[Token]> {
        self.options.iter().find(|(option, _)| option == name).map(|(_, value)| value.as_slice())
    }

    /// Where an option's value is.
    #[must_use]
    pub fn place_of(&self, name: &str) -> Option<Span> {
        self.value(name).map(span_of)
    }

    /// An option's value, read by `interpret`. If that fails, the error says what is `wanted`.
    fn option<T>(
        &self,
        name: &str,
        wanted: &str,
        interpret: impl Fn(&[Token]) -> Option<T>,
    ) -> Result<Option<T>> {
        let read = |value| {
            interpret(value)
                .ok_or_else(|| Error::syntax(span_of(value), format!("`{name}` takes {wanted}")))
        };
        self.value(name).map(read).transpose()
    }

    /// The value of an option that names a type.
    ///
    /// # Errors
    /// If it is no primitive integer type.
    pub fn type_option(&self, name: &str) -> Result<Option<IntType>> {
        self.option(name, "a primitive integer type, such as `u32`", |value| match value {
            [only] => only.text.rsplit("::").next()?.parse().ok(),
            _ => None,
        })
    }

    fn options(&self) -> Result<Options> {
        let within = self.value("within").map(|value| self.scope().tolerance(value)).transpose()?;
        let table =
            self.option("table", "the name of an input or a `let`", |value| match value {
                [name] if name.kind == TokenKind::Name => {
                    Some(Tabling::Input(name.text.clone(), name.span))
                }
                _ => None,
            })?;
        let options = Options {
            word: self.type_option("word")?,
            within,
            tabling: table.unwrap_or_default(),
            ..Options::default()
        };
        if self.value("multiplier").is_some() {
            return Ok(options);
        }
        let integer = |value: &[Token]| {
            self.scope().integer(&parse(value).ok()?).ok()?.integer().ok().cloned()
        };
        let zero = |value: &[Token]| (integer(value)? == BigInt::ZERO).then_some(());
        let boolean =
            |value: &[Token]| if let [only] = value { only.text.parse().ok() } else { None };
        Ok(Options {
            shift: self.option("shift", "a literal number of bits, such as `16`", |value| {
                integer(value)?.try_into().ok()
            })?,
            no_addend: self
                .option("addend", "only `0`; leave it out to let floorgen choose", zero)?
                .is_some(),
            table_bytes: self.option(
                "table_bytes",
                "a number of bytes, such as `256`",
                |value| integer(value)?.try_into().ok(),
            )?,
            long_multiply: self.option("long_multiply", "`true` or `false`", boolean)?,
            ..options
        })
    }

    /// The `const fn` solver, wherever the `floorgen` crate is.
    pub(super) fn solver(&self, request: &Request) -> Result<Solver> {
        self.solver_for(request.processors().0)
    }

    fn solver_for(&self, processor: Processor) -> Result<Solver> {
        let path = self.option("crate", "the path of the floorgen crate", |value| match value {
            [path] if path.kind == TokenKind::Name => Some(format!("{TOKEN}{}", path.span.start)),
            _ => None,
        })?;
        let path = format!("{}::__const_solver", path.as_deref().unwrap_or("::floorgen"));
        Ok(Solver { path, processor: processor.number() })
    }

    /// Puts an error that has no place of its own on the option or the range that causes it.
    pub(super) fn blame(&self, request: &Request, error: Error) -> Error {
        let range = Some(request.inputs[0].range.span);
        let option = match error.kind() {
            // An attribute puts it on the return type.
            ErrorKind::Output if request.inputs[0].name != Body::LINE_INPUT => return error,
            ErrorKind::Output => self.place_of("output").or(range),
            ErrorKind::Word => self.place_of("word"),
            ErrorKind::Shift | ErrorKind::Limit => self.place_of("shift"),
            ErrorKind::Addend => self.place_of("addend"),
            ErrorKind::Range => range,
            _ => None,
        };
        error.at(option.unwrap_or(request.body.span()))
    }
}

/// Each input with its range, if it is given one.
fn declarations(ranges: &[Vec<Token>], inputs: &[(String, IntType)]) -> Result<Vec<Declaration>> {
    let mut found: Vec<_> =
        inputs.iter().map(|(name, ty)| Declaration::new(name, Some(*ty))).collect();
    for tokens in ranges {
        if !Declaration::starts(tokens) {
            let message =
                format!("expected an input and its range, as in `{} in 0..=999`", inputs[0].0);
            return Err(Error::syntax(span_of(tokens), message));
        }
        let given = Declaration::parse(tokens)?;
        let at = tokens[0].span;
        match found.iter_mut().find(|input| input.name == given.name) {
            Some(Declaration { ty: Some(own), .. }) if given.ty.is_some_and(|ty| ty != *own) => {
                return Err(Error::syntax(
                    at,
                    format!(
                        "the signature gives `{}` the type {own}; drop the type here",
                        given.name
                    ),
                ));
            }
            Some(input) if input.range.span == Span::default() => input.range = given.range,
            Some(_) => {
                return Err(Error::syntax(
                    at,
                    format!("`{}` has a range already; keep one", given.name),
                ));
            }
            None => {
                let names: Vec<_> = inputs.iter().map(|(name, _)| name.as_str()).collect();
                let message = match names[..] {
                    [only] => format!("the function's input is `{only}`; write `{only} in ..`"),
                    _ => format!(
                        "`{}` is no input; the function's are `{}`",
                        given.name,
                        names.join("`, `")
                    ),
                };
                return Err(Error::syntax(at, message));
            }
        }
    }
    Ok(found)
}
