//! A whole C function: its signature, its range checks, and how it hands back its results.

use super::body::{Body, compared};
use super::file::{Definition, HAS_WIDE_TYPES, Uses};
use super::helpers::Helper;
use super::names;
use super::tree::Expr;
use super::types::Type;
use crate::compiler::emit::{
    Version, ends_to_test, identifier, misfits, prefixed, variables, wrap,
};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::program::{Program, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::verify::Proved;
use crate::support::error::Result;

/// How to print a function. One integer is returned. Several go through pointers or into an array,
/// and so do those of an `Option`, whose function returns whether there are any.
pub struct CFunction<'a> {
    pub name: &'a str,
    pub signature: &'a Signature,
    pub version: &'a Version,
    /// What each result would be called.
    pub result_names: Vec<&'a str>,
    pub processor: Processor,
    /// Whether it is `static inline`, and asserts its ranges.
    pub in_header: bool,
}

impl CFunction<'_> {
    /// The function under its comment. `narrow` is its code for compilers without `__int128`, if that differs.
    pub fn definition(
        &self,
        comment: &str,
        code: &Proved,
        narrow: Option<&Proved>,
    ) -> Result<Definition> {
        let inputs = identifier::parameters(self.signature.names(), |name| self.is_variable(name));
        let outputs = self.output_names(&inputs);
        let head = self.head(&inputs, &outputs);
        let (mut lines, helpers) = self.statements(code.program(), &inputs, &outputs)?;
        let mut uses = Uses { with_wide_types: helpers.clone(), without: helpers, has_bool: false };
        if let Some(narrow) = narrow {
            let (others, helpers) = self.statements(narrow.program(), &inputs, &outputs)?;
            let directive = |text: &str| vec![text.to_owned()];
            lines =
                [directive(HAS_WIDE_TYPES), lines, directive("#else"), others, directive("#endif")]
                    .concat();
            uses.without = helpers;
        }
        let mut words = std::iter::once(code)
            .chain(narrow)
            .flat_map(|code| code.program().steps())
            .map(|step| step.word);
        uses.has_bool = self.signature.returns.optional || words.any(|word| word == Word::BOOL);
        Ok(Definition {
            name: self.name.to_owned(),
            text: format!(
                "{comment}{}{}}}\n",
                prefixed("", &wrap::c_line(&format!("{head} {{"))),
                prefixed("", &lines)
            ),
            prototype: prefixed("", &wrap::c_line(&format!("{head};"))),
            uses,
            is_for_small_processor: self.processor.register_bits < 32,
        })
    }

    fn is_variable(&self, name: &str) -> bool {
        names::is_variable(name, self.processor.has_separate_flash)
    }

    /// The indented lines of a body, and the helpers that they need.
    fn statements(
        &self,
        program: &Program,
        inputs: &[String],
        outputs: &[String],
    ) -> Result<(Vec<String>, Vec<Helper>)> {
        let mut body = Body::new(
            program,
            inputs,
            outputs,
            self.processor.has_separate_flash.then_some(self.name),
        )?;
        let computation = std::mem::take(&mut body.statements);
        self.check_ranges(&mut body, program)?;
        body.statements.extend(computation);
        self.hand_back(&mut body, program, outputs)?;
        // The signature may have a wide type that no statement names.
        body.helpers.splice(..0, (program.widest_word() > 64).then_some(Helper::WideTypes));
        let lines = body.statements.iter().flat_map(|line| wrap::c_line(&format!("    {line}")));
        Ok((lines.collect(), body.helpers))
    }

    /// The parameters through which results leave.
    fn output_names(&self, inputs: &[String]) -> Vec<String> {
        let returns = &self.signature.returns;
        let usable = |name: &&'_ str| self.is_variable(name);
        let wanted = match returns.layout {
            Layout::Single if !returns.optional => Vec::new(),
            Layout::Single | Layout::Array => vec!["result"],
            Layout::Tuple => self
                .result_names
                .iter()
                .map(|name| Some(*name).filter(usable).unwrap_or("result"))
                .collect(),
        };
        variables::distinct(&wanted, &mut inputs.to_vec(), "_out")
    }

    fn head(&self, inputs: &[String], outputs: &[String]) -> String {
        let returns = &self.signature.returns;
        let words = &self.version.outputs;
        let inputs = inputs.iter().zip(self.version.code.program().inputs());
        let inputs = inputs.map(|(name, word)| format!("{} {name}", Type::Fixed(word)));
        let pointers = outputs.iter().zip(words).map(|(name, word)| match returns.layout {
            Layout::Array => format!("{} {name}[{}]", Type::Fixed(*word), words.len()),
            _ => format!("{} *{name}", Type::Fixed(*word)),
        });
        let returned = match outputs {
            _ if returns.optional => "bool".to_owned(),
            [] => Type::Fixed(words[0]).to_string(),
            _ => "void".to_owned(),
        };
        let linkage = if self.in_header { "static inline " } else { "" };
        format!(
            "{linkage}{returned} {}({})",
            self.name,
            inputs.chain(pointers).collect::<Vec<_>>().join(", ")
        )
    }

    fn check_ranges(&self, body: &mut Body, program: &Program) -> Result<()> {
        for (id, range) in StepId::up_to(usize::MAX).zip(&self.version.ranges) {
            let (input, word) = (body.value(id)?, program.word(id));
            for end in ends_to_test(range, word) {
                let test =
                    |sign| compared(sign, [&input, &Expr::literal(end.value(), word)?], word);
                if self.signature.returns.optional {
                    return_false_if(body, &test(end.outside())?);
                } else if self.in_header {
                    body.helpers.push(Helper::Assert);
                    let test = body.printed(&test(end.inside())?);
                    body.statements.push(format!("{}({test});", Helper::Assert.name()));
                }
            }
        }
        Ok(())
    }

    fn hand_back(&self, body: &mut Body, program: &Program, names: &[String]) -> Result<()> {
        let returns = &self.signature.returns;
        for id in misfits(program, self.version.outputs.len()) {
            return_false_if(body, &body.value(id)?);
        }
        for (place, (id, output)) in program.results().iter().zip(&self.version.outputs).enumerate()
        {
            let value = body.printed(&body.value(*id)?.converted(*output)?);
            let remark = body.remark_on_result(*id);
            body.statements.push(match (returns.layout, names.get(place)) {
                (Layout::Array, _) => format!("{}[{place}] = {value};{remark}", names[0]),
                (_, Some(name)) => format!("*{name} = {value};{remark}"),
                (_, None) => format!("return {value};{remark}"),
            });
        }
        body.statements.extend(returns.optional.then(|| "return true;".to_owned()));
        Ok(())
    }
}

fn return_false_if(body: &mut Body, test: &Expr) {
    let test = body.printed(test);
    body.statements.extend([
        format!("if ({test}) {{"),
        "    return false;".to_owned(),
        "}".to_owned(),
    ]);
}
