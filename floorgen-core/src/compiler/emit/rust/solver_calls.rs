//! Functions with Rust constants in them. A macro cannot read those, so it writes a constant
//! expression that hands them to the `const fn` solver.
//!
//! The text has placeholders, for which the macro puts the user's own tokens.

use std::fmt::Write;

use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Signature;
use crate::compiler::semantics::{Constant, Graph, Input, Node, NodeId, Operation, Output};
use crate::math::formula::Rounding;
use crate::support::error::{Error, Result};

/// With the number of a token after it, the tokens of a constant or of the crate's path.
pub const TOKEN: &str = "__floorgen_token_";
/// With a number after it, an input.
pub const INPUT: &str = "__floorgen_input_";

/// The most inputs at whose corners the solver bounds a value.
const MAX_CORNER_INPUTS: usize = 4;

pub fn primitive(ty: IntType) -> String {
    format!("::core::primitive::{ty}")
}

/// Writes calls to the solver.
pub struct Solver {
    /// The path of its module.
    pub path: String,
    /// The row of the processor.
    pub processor: usize,
}

impl Solver {
    pub fn word(&self, ty: IntType) -> String {
        if ty == IntType::Bool {
            return format!("{}::Word::BOOL", self.path);
        }
        format!("{}::Word::of::<{}>()", self.path, primitive(ty))
    }

    pub(super) fn rounding(&self, rounding: Rounding) -> String {
        format!("{}::Rounding::{rounding:?}", self.path)
    }

    /// The value of a Rust expression of any integer type.
    fn of_integer(&self, value: &str) -> String {
        format!(
            "({{ let __floorgen_value = {value}; {0}::Ratio::of_bits({0}::is_signed(&__floorgen_value), \
             __floorgen_value as ::core::primitive::u128) }})",
            self.path
        )
    }

    pub fn ratio(&self, constant: &Constant) -> Result<String> {
        let (operation, operands) = match constant {
            Constant::Known(value) => {
                let value = Constant::fraction_for_rustc(value)?;
                let (sign, numerator) = value.numer().clone().into_parts();
                let is_negative = sign == num_bigint::Sign::Minus;
                return Ok(format!(
                    "{}::Ratio::new({is_negative}, {numerator}, {})",
                    self.path,
                    value.denom()
                ));
            }
            Constant::Named(path, span) if span.end == 0 => return Ok(self.of_integer(path)),
            Constant::Named(_, span) => {
                return Ok(self.of_integer(&format!("{TOKEN}{}", span.start)));
            }
            Constant::Deferred(operation, operands, _) => (operation, operands),
            Constant::Tabulated(_) => {
                return Err(Error::internal("a table reached the `const fn` solver"));
            }
        };
        let first = self.ratio(&operands[0])?;
        let method = match operation {
            Operation::Cast(ty) => {
                return Ok(self.of_integer(&format!("{first}.to_bits() as {}", primitive(*ty))));
            }
            Operation::Rounded(Rounding::RoundTiesEven) => "rounded_ties_even",
            Operation::Rounded(rounding) => {
                return Ok(format!("{first}.rounded({})", self.rounding(*rounding)));
            }
            Operation::Select => {
                let [a, b] = [self.ratio(&operands[1])?, self.ratio(&operands[2])?];
                return Ok(format!("(if {first}.to_bits() != 0 {{ {a} }} else {{ {b} }})"));
            }
            Operation::Negative => "negative",
            Operation::Zero => "zero",
            Operation::And => "and",
            Operation::AtMost => "at_most",
            Operation::Plus => "plus",
            Operation::Times => "times",
            Operation::Over => "over",
            Operation::Power => "power",
            Operation::ShiftFactor => "shift_factor",
            Operation::Min => "min",
            Operation::Max => "max",
            Operation::Measure => "measure",
        };
        let second = operands.get(1).map(|second| self.ratio(second)).transpose()?;
        Ok(format!("{first}.{method}({})", second.unwrap_or_default()))
    }

    pub(super) fn ratios<'a>(
        &self,
        constants: impl IntoIterator<Item = &'a Constant>,
    ) -> Result<String> {
        Ok(constants
            .into_iter()
            .map(|constant| self.ratio(constant))
            .collect::<Result<Vec<_>>>()?
            .join(", "))
    }

    /// The solver's `DigitalSegment`, if the function is one line.
    pub fn segment(&self, function: &Graph) -> Result<Option<String>> {
        let Some((rounding, slope, offset)) = function.as_line() else { return Ok(None) };
        let Input { first, last, .. } = &function.inputs[0];
        let numbers = self
            .ratios([&slope, &offset, first, last])
            .map_err(|error| error.at(function.results[0].span))?;
        Ok(Some(format!(
            "{}::DigitalSegment::new({}, {numbers})",
            self.path,
            self.rounding(rounding)
        )))
    }

    /// The body of a function. A panic for an input out of range calls it its `subject`.
    pub fn body(
        &self,
        function: &Graph,
        signature: &Signature,
        subjects: &[String],
    ) -> Result<String> {
        let mut code = String::new();
        for id in 0..function.inputs.len() {
            // The cast is on a name of the macro's own, so that no lint blames the user for it.
            let _ = write!(
                code,
                "let __floorgen_{id} = {INPUT}{id}; let __floorgen_{id} = __floorgen_{id} as ::core::primitive::u128;"
            );
        }
        let Some(segment) = self.segment(function)?.filter(|_| !signature.returns.optional) else {
            return Ok(code + &self.steps(function, signature, subjects)?);
        };
        let input = self.word(signature.inputs[0].1);
        let output = signature.returns.types[0];
        let processor = self.processor;
        Ok(format!(
            "{code} let __floorgen_plan = const {{ {}::Plan::<{processor}>::new(&{segment}, {input}, {}) }};
             #[cfg(debug_assertions)] __floorgen_plan.inputs.assert_contains(__floorgen_0, {input}, {:?});
             __floorgen_plan.apply(__floorgen_0) as {}",
            self.path, self.word(output), subjects[0], primitive(output)
        ))
    }

    /// A constant that bounds each value and plans its step, and the code that takes the steps.
    fn steps(
        &self,
        function: &Graph,
        signature: &Signature,
        subjects: &[String],
    ) -> Result<String> {
        let returns = &signature.returns;
        let corners = 1 << function.inputs.len().min(MAX_CORNER_INPUTS);
        let mut planning = String::new();
        let mut steps = String::new();
        let mut running = String::new();
        let mut conditions = Vec::new();
        for (id, is_needed) in function.needed().into_iter().enumerate() {
            let value = format!("__floorgen_{id}");
            let step = format!("__floorgen_step_{id}");
            let call = if let Some(Input { first, last, .. }) = function.inputs.get(id) {
                let word = self.word(signature.inputs[id].1);
                if returns.optional {
                    conditions.push(format!("{step}.contains({value})"));
                } else {
                    let _ = write!(
                        running,
                        "#[cfg(debug_assertions)] {step}.assert_contains({value}, {word}, {:?});",
                        subjects[id]
                    );
                }
                let _ = write!(running, "let _ = ({step}, {value});");
                format!("input({id}, {}, {word})", self.ratios([first, last])?)
            } else if is_needed {
                let operands = function
                    .node(NodeId(id))
                    .operands()
                    .iter()
                    .map(|operand| format!("__floorgen_{}", operand.0))
                    .collect::<Vec<_>>();
                let _ = write!(running, "let {value} = {step}.apply([{}]);", operands.join(", "));
                self.call(function, function.node(NodeId(id)), &operands)
                    .map_err(|error| error.at(function.values[id].span))?
            } else {
                continue;
            };
            let _ = write!(
                planning,
                "let ({value}, {step}) = {}::Value::<{corners}>::{call};",
                self.path
            );
            let _ = write!(steps, "{step}, ");
        }
        let mut results = Vec::new();
        for (place, (Output { id: NodeId(id), .. }, ty)) in
            function.results.iter().zip(&returns.types).enumerate()
        {
            if returns.optional {
                let _ = write!(
                    planning,
                    "let __floorgen_fit_{place} = __floorgen_{id}.fitting({});",
                    self.word(*ty)
                );
                let _ = write!(steps, "__floorgen_fit_{place}, ");
                conditions.push(format!("__floorgen_fit_{place}.contains(__floorgen_{id})"));
            } else {
                let _ = write!(planning, "__floorgen_{id}.assert_fits({});", self.word(*ty));
            }
            results.push(if *ty == IntType::Bool {
                format!("__floorgen_{id} != 0")
            } else {
                format!("__floorgen_{id} as {}", primitive(*ty))
            });
        }
        let mut result = returns.layout.join(results);
        if returns.optional {
            let option = "::core::option::Option";
            result = format!(
                "if {} {{ {option}::Some({result}) }} else {{ {option}::None }}",
                conditions.join(" && ")
            );
        }
        Ok(format!("let ({steps}) = const {{ {planning} ({steps}) }}; {running} {result}"))
    }

    fn call(&self, function: &Graph, node: &Node, operands: &[String]) -> Result<String> {
        let values =
            operands.iter().map(|operand| format!("&{operand}")).collect::<Vec<_>>().join(", ");
        let processor = self.processor;
        Ok(match node {
            Node::Sum(terms, constant) => {
                format!(
                    "sum([{values}], [{}], {})",
                    self.ratios(terms.iter().map(|(weight, _)| weight))?,
                    self.ratio(constant)?
                )
            }
            Node::Line { rounding, slope, offset, .. } => format!(
                "line::<{processor}>({values}, {}, {})",
                self.rounding(*rounding),
                self.ratios([slope, offset])?
            ),
            Node::Remainder { rounding, divisor, .. } => format!(
                "remainder::<{processor}>({values}, {}, {})",
                self.rounding(*rounding),
                self.ratio(divisor)?
            ),
            Node::Product(NodeId(a), _) if operands[0] == operands[1] => {
                format!("square(&__floorgen_{a})")
            }
            Node::Product(..) => format!("product({values})"),
            Node::Min(..) => format!("extreme([{values}], true)"),
            Node::Max(..) => format!("extreme([{values}], false)"),
            Node::Abs(_) => format!("magnitude({values})"),
            Node::Negative(_) => format!("negative({values})"),
            Node::Zero(_) => format!("zero({values})"),
            Node::And(..) => format!("and({values})"),
            Node::Or(..) => format!("or({values})"),
            &Node::Select(condition, a, b) => {
                format!(
                    "select([{values}], [{}, {}])",
                    self.arm(function, a, condition, true)?,
                    self.arm(function, b, condition, false)?
                )
            }
            Node::Input | Node::Curve(..) | Node::Lookup { .. } | Node::RoundedSum { .. } => {
                return Err(Error::internal("a value has no step"));
            }
        })
    }
}
