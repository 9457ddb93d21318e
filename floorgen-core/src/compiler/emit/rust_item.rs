//! A whole Rust function: signature, range check, code for each target, and `const` assertions.

use std::fmt::{Display, Write};

use num_bigint::BigInt;

use super::literal;
use super::rust::{Paths, body};
use crate::compiler::driver::request::{Instance, Solved};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::Program;
use crate::compiler::proof::Proved;
use crate::math::integer::range::InputRange;

/// rustfmt's default limits on a line, and on the arguments of a call that stays on one.
const LINE_WIDTH: usize = 100;
const ARGUMENTS_WIDTH: usize = 60;

/// Arm cores without compare-and-swap are, but for some old ones, those without a long multiply.
const SHORT_MULTIPLY: &str = r#"all(target_arch = "arm", not(target_has_atomic = "32"))"#;

/// How to print a function.
pub struct RustFunction<'a> {
    /// Its name.
    pub name: &'a str,
    /// The name of its parameter.
    pub input: &'a str,
    /// What the panic for an input out of range calls the input.
    pub subject: &'a str,
    /// Whether it returns an `Option`, and so checks its input in every build.
    pub checked: bool,
    /// Whether it is for a macro's expansion rather than for people.
    pub in_macro: bool,
}

impl RustFunction<'_> {
    fn paths(&self) -> Paths {
        if self.in_macro { Paths::Absolute } else { Paths::Short }
    }

    /// The function and its assertions, once for each width of `usize` that matters.
    #[must_use]
    pub fn items(&self, solved: &Solved) -> String {
        self.documented_items(solved, &|_| String::new())
    }

    /// The same, with whatever `header` puts before the signature.
    pub(crate) fn documented_items(
        &self,
        solved: &Solved,
        header: &dyn Fn(&Instance) -> String,
    ) -> String {
        let Some(main_width) = solved.main_width else {
            return self.instance(&solved.main, solved.types, &header(&solved.main), "");
        };
        let others = solved.others.iter().map(|(bits, instance)| (*bits, instance.as_ref().ok()));
        let item = |(bits, instance): (u64, Option<&Instance>)| {
            let cfg = format!("#[cfg(target_pointer_width = \"{bits}\")]\n");
            match instance {
                Some(instance) => {
                    Some(self.instance(instance, solved.types, &header(instance), &cfg))
                }
                // The macro reports the failure, and this keeps its call from raising a second error.
                None if self.in_macro => {
                    Some(format!("{cfg}{} ::core::panic!() }}\n", self.signature(solved.types)))
                }
                None => None,
            }
        };
        let instances = std::iter::once((main_width, Some(&solved.main))).chain(others);
        instances.filter_map(item).collect::<Vec<_>>().join("\n")
    }

    fn signature(&self, types: [IntType; 2]) -> String {
        let [input, mut output] = types.map(|ty| self.paths().primitive(ty));
        if self.checked {
            output = format!("{}<{output}>", self.paths().item("option::", "Option"));
        }
        let start = format!(
            "{}const fn {}(",
            if self.in_macro { "pub(super) " } else { "pub " },
            self.name
        );
        let line = format!("{start}{}: {input}) -> {output} {{", self.input);
        if line.len() <= LINE_WIDTH {
            line
        } else {
            format!("{start}\n    {}: {input},\n) -> {output} {{", self.input)
        }
    }

    fn instance(
        &self,
        instance: &Instance,
        types: [IntType; 2],
        header: &str,
        cfg: &str,
    ) -> String {
        let mut lines = self.range_check(instance, types[0]);
        match &instance.short {
            None => lines.extend(self.code(&instance.proved, types)),
            Some(short) => {
                for (condition, proved) in [
                    (format!("not({SHORT_MULTIPLY})"), &instance.proved),
                    (SHORT_MULTIPLY.to_owned(), short),
                ] {
                    lines.extend([format!("#[cfg({condition})]"), "{".to_owned()]);
                    lines.extend(self.code(proved, types).iter().map(|line| format!("    {line}")));
                    lines.push("}".to_owned());
                }
            }
        }
        let inline = if self.in_macro { "#[inline(always)]" } else { "#[inline]" };
        let (signature, code, checks) =
            (self.signature(types), indented(&lines), indented(&self.assertions(instance)));
        format!(
            "{header}{cfg}{inline}\n{signature}\n{code}}}\n\n{cfg}const _: () = {{\n{checks}}};\n"
        )
    }

    fn code(&self, proved: &Proved, types: [IntType; 2]) -> Vec<String> {
        let (mut lines, result) = body(proved, self.input, types, self.paths());
        if self.checked {
            lines.push(format!("{}({result})", self.paths().item("option::Option::", "Some")));
        } else {
            lines.push(result);
        }
        lines
    }

    fn range_check(
        &self,
        Instance { range, proved, .. }: &Instance,
        input_type: IntType,
    ) -> Vec<String> {
        let word = proved.program().word(Program::INPUT);
        let tests = self.range_tests(range, word);
        if self.checked {
            let none = self.paths().item("option::Option::", "None");
            let early_return = |[_, outside]: &[String; 2]| {
                [format!("if {outside} {{"), format!("    return {none};"), "}".to_owned()]
            };
            tests.iter().flat_map(early_return).collect()
        } else if self.in_macro {
            let complaint = (!tests.is_empty())
                .then(|| self.complaint(range, word, self.paths().primitive(input_type)));
            let call = |[_, outside]: &[String; 2]| {
                format!("#[cfg(debug_assertions)] if {outside} {{ outside({}) }}", self.input)
            };
            complaint.into_iter().chain(tests.iter().map(call)).collect()
        } else {
            let message = format!("\"{} is outside {range}\"", self.subject);
            tests.iter().flat_map(|[inside, _]| debug_assertion(inside, &message)).collect()
        }
    }

    /// For each end that is not the type's own, the tests that the input is inside and outside it.
    fn range_tests(&self, range: &InputRange, word: Word) -> Vec<[String; 2]> {
        let ends =
            [(&range.first, word.min(), [">=", "<"]), (&range.last, word.max(), ["<=", ">"])];
        let tests = |(end, _, operators): (&BigInt, BigInt, [&str; 2])| {
            // Clippy objects to `n <= 0` where the type has nothing less.
            let at_edge = *end == word.min() || *end == word.max();
            let operators = if at_edge { ["==", "!="] } else { operators };
            operators.map(|operator| format!("{} {operator} {}", self.input, literal(end)))
        };
        ends.into_iter().filter(|(end, type_end, _)| *end != type_end).map(tests).collect()
    }

    /// A function that panics with the input's value. A `const fn` cannot format a number, so this
    /// one counts out the digits, by subtraction since the expansion has no division.
    fn complaint(&self, range: &InputRange, word: Word, input_type: impl Display) -> String {
        let prefix = format!("{} is outside {range}: it is ", self.subject);
        let (start, prefix) = (prefix.len(), prefix.as_bytes().escape_ascii());
        let size = if word.signed { "n.unsigned_abs()" } else { "n" };
        let sign = if word.signed { "if n < 0 { text[end] = b'-'; end += 1; }" } else { "" };
        format!(
            "#[cfg(debug_assertions)] #[cold] const fn outside(n: {input_type}) -> ! {{
                let (mut text, mut end) = (*b\"{prefix}{:040}\", {start});
                let mut rest = {size} as ::core::primitive::u128;
                {sign}
                let (mut units, mut count) = ([1u128; 39], 1);
                while count < 39 && units[count - 1] * 10 <= rest {{
                    units[count] = units[count - 1] * 10;
                    count += 1;
                }}
                while count > 0 {{
                    count -= 1;
                    while rest >= units[count] {{ rest -= units[count]; text[end] += 1; }}
                    end += 1;
                }}
                match ::core::str::from_utf8(text.split_at(end).0) {{
                    ::core::result::Result::Ok(text) => ::core::panic!(\"{{}}\", text),
                    _ => ::core::panic!(),
                }}
            }}",
            0
        )
    }

    /// The third check: rustc runs the function at the ends and the critical inputs.
    fn assertions(&self, instance: &Instance) -> Vec<String> {
        let (assert, unwrap) =
            (self.paths().item("", "assert!"), if self.checked { ".unwrap()" } else { "" });
        let variable = if self.name == "value" { "result" } else { "value" };
        let mut lines = Vec::new();
        for (n, value) in &instance.checks {
            let (call, value) = (format!("{}({})", self.name, literal(n)), literal(value));
            let line = format!("{assert}({call}{unwrap} == {value});");
            if self.in_macro || line.len() <= ARGUMENTS_WIDTH {
                lines.push(line);
            } else {
                lines.extend([
                    format!("let {variable} = {call};"),
                    format!("{assert}({variable}{unwrap} == {value});"),
                ]);
            }
        }
        lines
    }
}

fn debug_assertion(test: &str, message: &str) -> Vec<String> {
    if test.len() + 2 + message.len() <= ARGUMENTS_WIDTH {
        return vec![format!("debug_assert!({test}, {message});")];
    }
    vec![
        "debug_assert!(".to_owned(),
        format!("    {test},"),
        format!("    {message}"),
        ");".to_owned(),
    ]
}

fn indented(lines: &[String]) -> String {
    lines.iter().fold(String::new(), |mut text, line| {
        let _ = writeln!(text, "    {line}");
        text
    })
}
