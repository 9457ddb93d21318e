//! A proved function, ready to print.

use std::fmt::{self, Write};

use num_bigint::BigInt;

use super::output::{self, Definition, Language};
use crate::compiler::driver::{Code, Instance, Request, Solved};
use crate::compiler::emit::c::item::CFunction;
use crate::compiler::emit::c::names;
use crate::compiler::emit::rust::item::RustFunction;
use crate::compiler::emit::smt::Query;
use crate::compiler::emit::{Version, identifier, prefixed, wrap};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::processor::{Platform, Processor};
use crate::compiler::machine::program::Program;
use crate::compiler::semantics::NodeId;
use crate::compiler::verify::valid_run;
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::Result;
use crate::support::fallback::survive;

/// A function that is proved to equal its formula on its ranges. See [`Function::solve`].
///
/// Where `usize` is involved, the accessors and the C code describe 64-bit targets.
///
/// [`Function::solve`]: super::Function::solve
pub struct Solution {
    name: String,
    docs: String,
    /// The formula on one line, with the values of its names.
    statement: String,
    /// Whether only the Rust function returns an `Option`.
    is_plain_in_c: bool,
    processor: Processor,
    solved: Solved,
    formula: Formula,
    valid_range: InputRange,
    critical_inputs: Vec<BigInt>,
}

impl Solution {
    pub(super) fn new(
        [name, formula, docs]: [String; 3],
        checked: bool,
        request: &Request,
        solved: Solved,
    ) -> Self {
        let mut statement =
            format!("`{}`", formula.split_whitespace().collect::<Vec<_>>().join(" "));
        for (name, value) in &request.values {
            let _ = match value.abridged() {
                Some(rough) => write!(statement, ", with `{name}` {rough},"),
                None => write!(statement, ", with `{name} = {value}`,"),
            };
        }
        let Instance { version, job, .. } = &solved.main;
        let (formula, valid_range, critical_inputs) = if let Some((formula, segment)) = &job.line {
            let valid_range =
                valid_run(version.code.program(), formula, &version.ranges[0], &job.tolerance);
            (formula.clone(), valid_range, segment.critical.inputs())
        } else {
            let first = job.function.values.iter().find_map(|value| value.node.formula().ok()?);
            (
                first.unwrap_or_else(|| Formula::floor(1.into(), 0.into())),
                version.ranges[0].clone(),
                Vec::new(),
            )
        };
        Self {
            name,
            docs,
            statement: statement.replace(",, with", " and"),
            is_plain_in_c: checked && job.line.is_some(),
            processor: request.processors().0,
            solved,
            formula,
            valid_range,
            critical_inputs,
        }
    }

    /// Whether the function is one rounded line in its one input. The accessors of one formula, one
    /// range and one type describe all of such a function, and only a part of any other.
    #[must_use]
    pub fn is_line(&self) -> bool {
        self.solved.main.job.line.is_some()
    }

    /// The line. In a whole function it is the first rounding, as a line in its own operand.
    #[must_use]
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The name, the type and the range of each input.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, IntType, &InputRange)> {
        let inputs = self.solved.signature.inputs.iter().zip(&self.solved.main.version.ranges);
        inputs.map(|((name, ty), range)| (name.as_str(), *ty, range))
    }

    /// The return type, as Rust spells it.
    #[must_use]
    pub fn returns(&self) -> String {
        self.solved.signature.returns.to_string()
    }

    /// The range of the first input.
    #[must_use]
    pub fn range(&self) -> &InputRange {
        &self.solved.main.version.ranges[0]
    }

    /// The widest run of inputs around that range on which a line's code is shown to be right, in
    /// its own types. In a whole function it is the range itself.
    #[must_use]
    pub fn valid_range(&self) -> &InputRange {
        &self.valid_range
    }

    /// The type of the first input.
    #[must_use]
    pub fn input(&self) -> IntType {
        self.solved.signature.inputs[0].1
    }

    /// The type of the first result.
    #[must_use]
    pub fn output(&self) -> IntType {
        self.solved.signature.returns.types[0]
    }

    /// The inputs at which a multiply-add-shift must be right to be right on the whole range. For
    /// an exact line there are at most four, or eight if `trunc` or `round` crosses zero. A whole
    /// function has none.
    #[must_use]
    pub fn critical_inputs(&self) -> &[BigInt] {
        &self.critical_inputs
    }

    /// The computation of the Rust code in one line for people, such as `(n * 527 + 23) >> 6, in u16`.
    #[must_use]
    pub fn summary(&self) -> String {
        let Some([code, word]) = &self.solved.main.summary else {
            let (operations, products) = self.program().size();
            let routines = self
                .solved
                .main
                .job
                .function
                .curves()
                .filter_map(|(_, _, curve)| curve.routine.as_ref());
            let methods: Vec<_> = routines.map(|routine| format!("{}: ", routine.method)).collect();
            return format!(
                "{}{operations} operations, {products} of them multiplications",
                methods.concat()
            );
        };
        format!("{code}, in {word}")
    }

    /// Bounds on the code's result less the formula's. They are zero if the code is exact, even where an error is allowed.
    #[must_use]
    pub fn error_range(&self) -> &InputRange {
        &self.solved.main.errors
    }

    /// The bytes that the tables of the code take.
    #[must_use]
    pub fn table_bytes(&self) -> u64 {
        self.program().table_bytes()
    }

    /// What the code in this language costs that its author may not expect, such as RAM for a table.
    /// [`Builder`](super::Builder) passes these on to cargo.
    #[must_use]
    pub fn warnings_in(&self, language: Language) -> Vec<String> {
        Vec::from_iter(
            self.solved.warning_in_rust(self.processor).filter(|_| language == Language::Rust),
        )
    }

    /// The graph of the function, as text.
    #[doc(hidden)]
    #[must_use]
    pub fn graph(&self) -> String {
        self.solved.main.job.function.to_string()
    }

    #[doc(hidden)]
    #[must_use]
    pub fn program(&self) -> &Program {
        self.solved.main.version.code.program()
    }

    /// The program that is printed in a language. C is planned apart from Rust.
    #[doc(hidden)]
    #[must_use]
    pub fn program_in(&self, language: Language) -> Program {
        let is_c = matches!(language, Language::C | Language::CHeader);
        let planned = is_c.then(|| self.code_in_c(self.widest_word_in_c()).ok()).flatten();
        planned.as_ref().map_or(self.program(), |code| code.proved.program()).clone()
    }

    /// The results of the formula itself.
    #[doc(hidden)]
    pub fn exact_results(&self, inputs: &[BigInt]) -> Result<Vec<BigInt>> {
        budget::request(|| self.solved.main.written.evaluate(inputs))
    }

    /// The Rust of the programs that the planner ranks highest for any of these processors, less the
    /// one that it chose.
    #[doc(hidden)]
    #[must_use]
    pub fn runners_up(&self, processors: &[Processor]) -> Vec<String> {
        let Instance { version, job, .. } = &self.solved.main;
        let printer = RustFunction::new(&self.name, &self.solved.signature);
        let plans = processors
            .iter()
            .flat_map(|processor| survive(job.runners_up((*processor).into())).unwrap_or_default());
        let mut seen = vec![version.code.clone()];
        for code in plans {
            if !seen.iter().any(|known| known.program().is_same_code(code.program())) {
                seen.push(code);
            }
        }
        let rust =
            |code| printer.items(&Version { code, short: None, ..version.clone() }, "", None);
        seen.into_iter().skip(1).map(rust).collect()
    }

    fn docs(
        &self,
        instance: &Instance,
        program: &Program,
        summary: Option<&[String; 2]>,
    ) -> Vec<String> {
        let mut lines = identifier::comment_lines(self.docs.trim());
        lines.extend((!lines.is_empty()).then(String::new));
        let inputs = self.solved.signature.names().zip(&instance.version.ranges);
        let inputs: Vec<_> = inputs.map(|(name, range)| format!("`{name}` in `{range}`")).collect();
        let tolerance =
            Some(&instance.tolerance).filter(|tolerance| **tolerance != InputRange::zero());
        let within = tolerance
            .map_or(String::new(), |tolerance| format!(", with an error in `{tolerance}`"));
        lines.extend(wrap::prose(&format!(
            "{} for {}{within}.",
            self.statement,
            inputs.join(", ")
        )));
        lines.push(String::new());
        if let Some([code, word]) = summary {
            lines.extend(wrap::prose(&format!("Computed as `{code}`, in {word}.")));
        }
        for (_, _, curve) in instance.job.function.curves() {
            lines.extend(curve.routine.iter().map(|routine| {
                format!("The curve in `{}` is computed by {}.", curve.name, routine.method)
            }));
        }
        match program.tables().len() {
            0 => {}
            1 => lines.push(format!("Its table takes {} bytes.", program.table_bytes())),
            _ => lines.push(format!("Its tables take {} bytes.", program.table_bytes())),
        }
        let plural = if inputs.len() > 1 { "s" } else { "" };
        lines.push(format!(
            "Generated by floorgen, and proved for every input of the range{plural}."
        ));
        lines
    }

    /// A documented `pub const fn` that depends on nothing, and `const` assertions that run it at
    /// the ends and the critical inputs.
    #[must_use]
    pub fn rust(&self) -> String {
        let printer = RustFunction::new(&self.name, &self.solved.signature);
        let items = self.solved.instances().map(|instance| {
            let docs =
                self.docs(instance, instance.version.code.program(), instance.summary.as_ref());
            printer.items(&instance.version, &prefixed("/// ", &docs), instance.pointer_bits)
        });
        items.collect::<Vec<_>>().join("\n")
    }

    /// A C99 function that compiles alone, with no undefined or implementation-defined behaviour.
    ///
    /// Several results leave through pointers, or fill an array. For an `Option` they do too, and
    /// the function returns whether there are any.
    ///
    /// Wide products use `unsigned __int128` where the compiler has it and `FLOORGEN_NO_INT128` is
    /// not defined, and limbs elsewhere. A 128-bit input, result or word needs `__int128`.
    ///
    /// # Errors
    /// If C reserves the function's name.
    pub fn c(&self) -> Result<String> {
        self.file(Language::C)
    }

    /// The same as a header for C and C++: `static inline`, with a guard, and with a `FLOORGEN_ASSERT` of
    /// each range, which is `assert` unless you define it.
    ///
    /// # Errors
    /// If C or C++ reserves the function's name.
    pub fn c_header(&self) -> Result<String> {
        self.file(Language::CHeader)
    }

    /// An SMT-LIB query that is `unsat` exactly if the Rust code equals the formula, within its
    /// tolerance, on all its inputs. With it a solver such as z3 gives a second opinion on the proof.
    ///
    /// # Errors
    /// If the function has a curve, or a table of irrational values.
    pub fn smt2(&self) -> Result<String> {
        self.file(Language::Smt2)
    }

    /// The query for another program, so that tests can plant a fault.
    #[doc(hidden)]
    pub fn smt2_of(&self, program: &Program) -> Result<String> {
        let main @ Instance { written, version, tolerance, .. } = &self.solved.main;
        let query =
            Query { function: written, signature: &self.solved.signature, version, tolerance };
        let docs = [vec![format!("fn {}", self.name)], self.docs(main, program, None)].concat();
        let echo = format!("(echo \"{}\")\n", self.name);
        Ok(prefixed("; ", &docs) + &echo + &budget::request(|| query.text(program))?)
    }

    fn file(&self, language: Language) -> Result<String> {
        let advice =
            "To regenerate it, solve the formula below again, with the same ranges and types.";
        let banner = output::banner(None, Some(self.processor), advice);
        Ok(language.file(&banner, &[self.definition(language)?]))
    }

    pub(super) fn definition(&self, language: Language) -> Result<Definition> {
        let name = self.name.clone();
        match language {
            Language::Rust | Language::Smt2 => {
                let text = if language == Language::Rust {
                    self.rust()
                } else {
                    self.smt2_of(self.program())?
                };
                return Ok(Definition { name, text, ..Definition::default() });
            }
            Language::C => names::check_c(&name)?,
            Language::CHeader => names::check_header(&name)?,
        }
        let main = &self.solved.main;
        let mut signature = self.solved.signature.clone();
        signature.returns.optional &= !self.is_plain_in_c;
        let function = &main.job.function;
        let name_of =
            |id: NodeId| function.values[id].name.as_deref().unwrap_or(function.node(id).role());
        let printer = CFunction {
            name: &self.name,
            signature: &signature,
            version: &main.version,
            result_names: function.results.iter().map(|result| name_of(result.id)).collect(),
            processor: self.processor,
            in_header: language == Language::CHeader,
        };
        let code = self.code_in_c(self.widest_word_in_c())?;
        let has_two_versions =
            !main.job.needs_wide_types() && code.proved.program().widest_word() > 64;
        let narrow = has_two_versions.then(|| self.code_in_c(64)).transpose()?;
        let comment =
            output::c_comment(&self.docs(main, code.proved.program(), code.summary.as_ref()));
        printer.definition(&comment, &code.proved, narrow.as_ref().map(|narrow| &narrow.proved))
    }

    /// Only compilers for 64-bit processors have `__int128`, and not all of those.
    fn widest_word_in_c(&self) -> u64 {
        if self.solved.main.job.needs_wide_types() || self.processor.register_bits == 64 {
            128
        } else {
            64
        }
    }

    /// The proved program that suits C, with words of up to this width. Failing that, it is the one for Rust.
    fn code_in_c(&self, widest_word: u64) -> Result<Code> {
        let Instance { job, version, summary, .. } = &self.solved.main;
        let platform = Platform { processor: self.processor, widest_word, is_c: true };
        match survive(budget::request(|| job.code_for(platform))) {
            Some(code) => Ok(code),
            None => Ok(Code {
                proved: job.legalized(&version.code, platform)?,
                summary: summary.clone(),
            }),
        }
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("name", &self.name)
            .field("summary", &self.summary())
            .finish_non_exhaustive()
    }
}
