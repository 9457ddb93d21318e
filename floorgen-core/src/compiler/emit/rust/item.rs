//! A whole Rust function: signature, range check, code for each target, and `const` assertions.

use std::fmt::Display;

use num_bigint::BigInt;

use super::body::{Paths, body, literal, value_of};
use crate::compiler::emit::{End, Version, ends_to_test, identifier, prefixed};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::program::{Op, StepId};
use crate::compiler::machine::signature::{Layout, Signature};
use crate::compiler::semantics::TestPoint;
use crate::compiler::verify::Proved;
use crate::math::integer::range::InputRange;

/// The most columns of a signature that stays on one line.
const LINE_WIDTH: usize = 100;

/// The attribute that keeps the comments beside their steps.
const AS_PRINTED: &str = "#[rustfmt::skip]\n";

/// Casts that drop bits are what the code is made of, and some lints ask for methods that a `const fn` cannot call.
const ALLOWANCE: &str = "#[allow(clippy::all, clippy::pedantic)]\n";

/// Arm cores without compare-and-swap are, but for some old ones, those without a long multiply.
const SHORT_MULTIPLY: &str = r#"all(target_arch = "arm", not(target_has_atomic = "32"))"#;

/// How to print a function.
pub struct RustFunction<'a> {
    name: &'a str,
    signature: &'a Signature,
    parameters: Vec<String>,
    /// What the panic for an input out of range calls each input.
    subjects: Vec<String>,
    paths: Paths,
}

impl<'a> RustFunction<'a> {
    /// For people to read.
    pub fn new(name: &'a str, signature: &'a Signature) -> Self {
        let parameters = identifier::parameters(signature.names(), identifier::is_plain_in_rust);
        Self { name, signature, subjects: parameters.clone(), parameters, paths: Paths::Short }
    }

    /// For a macro's expansion.
    pub fn in_macro(name: &'a str, signature: &'a Signature, subjects: Vec<String>) -> Self {
        Self { subjects, paths: Paths::Absolute, ..Self::new(name, signature) }
    }

    fn is_in_macro(&self) -> bool {
        self.paths == Paths::Absolute
    }

    /// The function and its assertions, with `docs` before them. With `pointer_bits` they are for
    /// those targets alone.
    pub fn items(&self, version: &Version, docs: &str, pointer_bits: Option<u64>) -> String {
        let mut lines: Vec<_> =
            (0..self.parameters.len()).flat_map(|id| self.range_check(version, id)).collect();
        let code = |proved: &Proved| body(proved, &self.parameters, self.signature, self.paths);
        match &version.short {
            None => lines.extend(code(&version.code)),
            Some(short) => {
                for (condition, proved) in [
                    (format!("not({SHORT_MULTIPLY})"), &version.code),
                    (SHORT_MULTIPLY.to_owned(), short),
                ] {
                    lines.extend([format!("#[cfg({condition})]"), "{".to_owned()]);
                    lines.extend(code(proved).iter().map(|line| format!("    {line}")));
                    lines.push("}".to_owned());
                }
            }
        }
        let cfg = only_for(pointer_bits);
        let (skip, attributes) = match version.code.program().steps() {
            _ if self.is_in_macro() => ("", "#[inline(always)]\n".to_owned()),
            // A shift by itself raises no lint.
            [_, only]
                if matches!(only.op, Op::ShiftRight(..))
                    && !self.signature.inputs[0].1.is_pointer_sized() =>
            {
                (AS_PRINTED, "#[must_use]\n#[inline]\n".to_owned())
            }
            _ => (AS_PRINTED, format!("{ALLOWANCE}#[must_use]\n#[inline]\n")),
        };
        let head = self.head();
        let code = prefixed("    ", &lines);
        let checks = prefixed("    ", &self.assertions(version));
        format!(
            "{docs}{cfg}{skip}{attributes}{head}\n{code}}}\n\n{cfg}{skip}const _: () = {{\n{checks}}};\n"
        )
    }

    /// Where a macro reports a failure, this keeps its call from raising a second error.
    pub fn stand_in(&self, pointer_bits: Option<u64>) -> String {
        format!("{}{} ::core::panic!() }}\n", only_for(pointer_bits), self.head())
    }

    fn head(&self) -> String {
        let output = self
            .signature
            .returns
            .spelled(&self.paths.item("option::", "Option"), |ty| self.paths.primitive(ty));
        let start = format!(
            "{}const fn {}(",
            if self.is_in_macro() { "pub(super) " } else { "pub " },
            self.name
        );
        let inputs = self.parameters.iter().zip(&self.signature.inputs);
        let inputs = inputs
            .map(|(name, (_, ty))| format!("{name}: {}", self.paths.primitive(ty)))
            .collect::<Vec<_>>();
        let line = format!("{start}{}) -> {output} {{", inputs.join(", "));
        if line.len() <= LINE_WIDTH {
            line
        } else {
            format!("{start}\n    {},\n) -> {output} {{", inputs.join(",\n    "))
        }
    }

    fn range_check(&self, version: &Version, id: usize) -> Vec<String> {
        let name = &self.parameters[id];
        let range = &version.ranges[id];
        let word = version.code.program().word(StepId(id));
        let tests = range_tests(name, range, word);
        if self.signature.returns.optional {
            tests.iter().flat_map(|[_, outside]| self.paths.none_if(outside)).collect::<Vec<_>>()
        } else if self.is_in_macro() && !tests.is_empty() {
            let complaint = Self::complaint(
                &self.subjects[id],
                range,
                word,
                self.paths.primitive(self.signature.inputs[id].1),
            );
            let outside: Vec<_> = tests.iter().map(|[_, outside]| outside.as_str()).collect();
            vec![format!(
                "#[cfg(debug_assertions)] if {} {{ let n = {name}; {{ {complaint} outside(n) }} }}",
                outside.join(" || ")
            )]
        } else {
            let message = format!("\"{} is outside {range}\"", self.subjects[id]);
            tests.iter().map(|[inside, _]| format!("debug_assert!({inside}, {message});")).collect()
        }
    }

    /// A function that panics with the input's value. A `const fn` cannot format a number, so this
    /// one counts out the digits, by subtraction since the expansion has no division. It works in
    /// the input's own width, and calls nothing that an old `rust-version` lacks.
    fn complaint(
        subject: &str,
        range: &InputRange,
        word: Word,
        input_type: impl Display,
    ) -> String {
        let prefix = format!("{subject} is outside {range}: it is ");
        let start = prefix.len();
        let prefix = prefix.as_bytes().escape_ascii();
        let size = if word.is_signed() { "n.unsigned_abs()" } else { "n" };
        let sign = if word.is_signed() { "if n < 0 { text[end] = b'-'; end += 1; }" } else { "" };
        let digits = Word::unsigned(word.bits()).max().to_string().len();
        let room = "\\0".repeat(digits + usize::from(word.is_signed()));

        format!(
            "#[cold] const fn outside(n: {input_type}) -> ! {{
                let (mut text, mut end) = (*b\"{prefix}{room}\", {start});
                let mut rest = {size};
                {sign}
                let (mut place, start) = ({digits}, end);
                while place > 0 {{
                    place -= 1;
                    let (mut unit, mut zeros) = (1, 0);
                    while zeros < place {{ unit *= 10; zeros += 1; }}
                    let mut digit = b'0';
                    while rest >= unit {{ rest -= unit; digit += 1; }}
                    if digit > b'0' || end > start || place == 0 {{ text[end] = digit; end += 1; }}
                }}
                let mut text: &[::core::primitive::u8] = &text;
                while let [before @ .., 0] = text {{ text = before; }}
                match ::core::str::from_utf8(text) {{
                    ::core::result::Result::Ok(text) => ::core::panic!(\"{{}}\", text),
                    _ => ::core::panic!(),
                }}
            }}"
        )
    }

    /// The third check: rustc runs the function at the ends and the critical inputs.
    fn assertions(&self, version: &Version) -> Vec<String> {
        let assert = self.paths.item("", "assert!");
        let returns = &self.signature.returns;
        let mut lines = Vec::new();
        for TestPoint { inputs, results } in &version.checks {
            let call = format!(
                "{}({})",
                self.name,
                inputs
                    .iter()
                    .zip(&self.signature.inputs)
                    .map(|(input, (_, ty))| value_of(input, ty.word(64)))
                    .collect::<Vec<_>>()
                    .join(", ")
            );
            let value = returns.layout.join(
                results
                    .iter()
                    .zip(&version.outputs)
                    .map(|(result, word)| pattern(result, &version.tolerance, *word)),
            );
            if !results.iter().zip(&version.outputs).all(|(result, word)| word.holds(result)) {
                lines.push(format!("{assert}({call}.is_none());"));
            } else if returns.optional {
                // `unwrap` in a constant needs a later `rust-version` than all else here.
                let some = self.paths.item("option::Option::", "Some");
                lines.push(format!(
                    "{assert}({}({call}, {some}({value})));",
                    self.paths.item("", "matches!")
                ));
            } else if returns.layout != Layout::Single || version.tolerance != InputRange::zero() {
                lines.push(format!(
                    "{assert}({}({call}, {value}));",
                    self.paths.item("", "matches!")
                ));
            } else if returns.types == [IntType::Bool] {
                lines.push(format!(
                    "{assert}({}{call});",
                    if results[0] == BigInt::ZERO { "!" } else { "" }
                ));
            } else {
                lines.push(format!("{assert}({call} == {value});"));
            }
        }
        lines
    }
}

/// The values of `word` that are near enough to `result`.
fn pattern(result: &BigInt, tolerance: &InputRange, word: Word) -> String {
    let near = tolerance.plus(&InputRange::single(result)).intersection(&word.range());
    let near = near.filter(|near| near.first != near.last && word != Word::BOOL);
    near.map_or(value_of(result, word), |near| {
        format!("{}..={}", literal(&near.first), literal(&near.last))
    })
}

fn only_for(pointer_bits: Option<u64>) -> String {
    pointer_bits
        .map_or(String::new(), |bits| format!("#[cfg(target_pointer_width = \"{bits}\")]\n"))
}

/// For each end that is not the type's own, the tests that the input is inside and outside it.
fn range_tests(name: &str, range: &InputRange, word: Word) -> Vec<[String; 2]> {
    let tests = |end: End| {
        // Clippy objects to `n <= 0` where the type has nothing less.
        let is_extreme = *end.value() == word.min() || *end.value() == word.max();
        let operators = if is_extreme { ["==", "!="] } else { [end.inside(), end.outside()] };
        operators.map(|operator| format!("{name} {operator} {}", literal(end.value())))
    };
    ends_to_test(range, word).into_iter().map(tests).collect()
}
