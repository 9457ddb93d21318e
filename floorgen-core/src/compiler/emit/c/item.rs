//! A whole C function: its signature, its range checks, and how it hands back its results.

use super::body::{Body, SignedShifts};
use super::legalize::in_64_bits;
use super::literals::{type_name, value_constant};
use super::names;
use crate::compiler::emit::{Version, ends_to_test, identifier, prefixed, wrap};
use crate::compiler::machine::program::{Name, Program, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::verify::Proved;

/// The definitions of the two 128-bit types, which each function may repeat.
pub const WIDE_TYPES: &str = "#ifndef FLOORGEN_WIDE_TYPES\n#define FLOORGEN_WIDE_TYPES\n\
    __extension__ typedef unsigned __int128 floorgen_u128;\n\
    __extension__ typedef __int128 floorgen_i128;\n#endif\n";

/// How to print a function. One integer is returned. Several go through pointers or into an array,
/// and so do those of an `Option`, whose function returns whether there are any.
pub struct CFunction<'a> {
    pub name: &'a str,
    pub signature: &'a Signature,
    pub version: &'a Version,
    /// Whether it is `static inline`, and asserts its ranges.
    pub in_header: bool,
    pub shifts: SignedShifts,
}

pub fn needs_128_bits(proved: &Proved) -> bool {
    proved.program().steps().iter().any(|step| step.word.bits() > 64)
}

impl CFunction<'_> {
    pub fn definition(&self, proved: &Proved) -> String {
        self.definition_of(proved.program())
    }

    /// The definition with no 128-bit type, unless its signature has one.
    pub fn narrow_definition(&self, proved: &Proved) -> Option<String> {
        if !needs_128_bits(proved) {
            return Some(self.definition(proved));
        }
        Some(self.definition_of(&in_64_bits(proved.program(), &self.version.outputs)?))
    }

    fn definition_of(&self, program: &Program) -> String {
        let inputs = identifier::parameters(self.signature.names(), names::is_plain_in_c);
        let outputs = self.output_names(self.version.code.program(), &inputs);
        let mut body = Body::new(program, &inputs, &outputs, self.shifts);
        let mut lines = self.range_checks(program, &inputs);
        self.hand_back(&mut body, &outputs);
        lines.append(&mut body.statements);
        let types =
            if program.steps().iter().any(|step| step.word.bits() > 64) { WIDE_TYPES } else { "" };
        let head = format!("{} {{", self.head(&inputs, &outputs));
        let lines = lines.iter().map(|line| format!("    {line}"));
        let lines: Vec<_> =
            std::iter::once(head).chain(lines).flat_map(|line| wrap::c_line(&line)).collect();
        format!("{types}{}}}\n", prefixed("", &lines))
    }

    pub fn prototype(&self) -> String {
        let inputs = identifier::parameters(self.signature.names(), names::is_plain_in_c);
        let outputs = self.output_names(self.version.code.program(), &inputs);
        prefixed("", &wrap::c_line(&format!("{};", self.head(&inputs, &outputs))))
    }

    /// The parameters through which results leave. One that a `let` names keeps that name.
    fn output_names(&self, program: &Program, inputs: &[String]) -> Vec<String> {
        let returns = &self.signature.returns;
        let wanted = match returns.layout {
            Layout::Single if !returns.optional => Vec::new(),
            Layout::Single | Layout::Array => vec!["result".to_owned()],
            Layout::Tuple => (0..)
                .zip(program.results())
                .map(|(place, id)| match &program.steps()[id].name {
                    Some(Name::Given(name)) if names::is_plain_in_c(name) => {
                        format!("{name}_out")
                    }
                    _ => format!("result_{place}"),
                })
                .collect(),
        };
        let mut names = Vec::new();
        for mut name in wanted {
            while inputs.contains(&name) || names.contains(&name) {
                name.push_str("_out");
            }
            names.push(name);
        }
        names
    }

    fn head(&self, inputs: &[String], outputs: &[String]) -> String {
        let returns = &self.signature.returns;
        let words = &self.version.outputs;
        let program = self.version.code.program();
        let inputs = inputs
            .iter()
            .enumerate()
            .map(|(id, name)| format!("{} {name}", type_name(program.word(StepId(id)))));
        let pointers = outputs.iter().zip(words).map(|(name, word)| match returns.layout {
            Layout::Array => format!("{} {name}[{}]", type_name(*word), words.len()),
            _ => format!("{} *{name}", type_name(*word)),
        });
        let returned = match outputs {
            _ if returns.optional => "bool".to_owned(),
            [] => type_name(words[0]),
            _ => "void".to_owned(),
        };
        let linkage = if self.in_header { "static inline " } else { "" };
        format!(
            "{linkage}{returned} {}({})",
            self.name,
            inputs.chain(pointers).collect::<Vec<_>>().join(", ")
        )
    }

    fn range_checks(&self, program: &Program, inputs: &[String]) -> Vec<String> {
        let mut lines = Vec::new();
        for (id, range) in self.version.ranges.iter().enumerate() {
            let word = program.word(StepId(id));
            for end in ends_to_test(range, word) {
                let test = |operator| {
                    format!("{} {operator} {}", inputs[id], value_constant(end.value(), word))
                };
                if self.signature.returns.optional {
                    lines.push(format!("if ({}) return false;", test(end.outside())));
                } else if self.in_header {
                    lines.push(format!("assert({});", test(end.inside())));
                }
            }
        }
        lines
    }

    fn hand_back(&self, body: &mut Body, names: &[String]) {
        let returns = &self.signature.returns;
        let results = body.program.results();
        if let Some(all_fit) = results.get(self.version.outputs.len()) {
            let test = body.value(*all_fit);
            body.statements.push(format!("if (!{test}) return false;"));
        }
        for (id, output) in results.iter().zip(&self.version.outputs) {
            let word = body.program.word(*id);
            for end in ends_to_test(&output.range(), word) {
                let test = format!(
                    "{} {} {}",
                    body.value(*id),
                    end.outside(),
                    value_constant(end.value(), word)
                );
                body.statements.push(format!("if ({test}) return false;"));
            }
        }
        for (place, (id, output)) in results.iter().zip(&self.version.outputs).enumerate() {
            let value = body.result(*id, *output);
            body.statements.push(match (returns.layout, names.get(place)) {
                (Layout::Array, _) => format!("{}[{place}] = {value};", names[0]),
                (_, Some(name)) => format!("*{name} = {value};"),
                (_, None) => format!("return {value};"),
            });
        }
        body.statements.extend(returns.optional.then(|| "return true;".to_owned()));
    }
}
