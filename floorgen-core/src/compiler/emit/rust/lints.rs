//! The attributes of a function that people read: an `allow` for just those of clippy's lints that it raises.

use super::item::{AS_PRINTED, RustFunction};
use crate::compiler::emit::Version;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Name, Op, Program};
use crate::compiler::machine::signature::Signature;
use crate::compiler::verify::Proved;

/// clippy's default limits: on the lines of a function, its parameters, and its names of one letter.
const MAX_LINES: usize = 100;
const MAX_PARAMETERS: usize = 7;
const MAX_SHORT_NAMES: usize = 4;

/// The results from which clippy may find a return type too complex.
const MANY_RESULTS: usize = 8;

/// rustfmt's default limit on the arguments of an attribute that stays on one line.
const ATTRIBUTE_WIDTH: usize = 70;

/// Each cast in a program, from and to.
fn casts<'a>(program: &'a Program, outputs: &'a [Word]) -> impl Iterator<Item = [Word; 2]> + 'a {
    let inner = program.steps().iter().filter_map(|step| match step.op {
        Op::Cast(from)
        | Op::ShiftLeftBy(_, from)
        | Op::ShiftRightBy(_, from)
        | Op::Lookup(from, _) => Some([
            program.word(from),
            if matches!(step.op, Op::Cast(_)) { step.word } else { Word::U32 },
        ]),
        _ => None,
    });
    inner.chain(
        program.results().into_iter().zip(outputs).map(|(id, output)| [program.word(id), *output]),
    )
}

/// Whether clippy may take two names for each other: they have three letters or more, and nearly all in common.
fn are_alike(a: &str, b: &str) -> bool {
    let start = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let end = a.chars().rev().zip(b.chars().rev()).take_while(|(a, b)| a == b).count();
    a != b && a.len().min(b.len()) >= 3 && start + end + 1 >= a.len().max(b.len())
}

pub fn attributes(
    printer: &RustFunction,
    signature: &Signature,
    version: &Version,
    is_line: bool,
) -> String {
    let programs = || std::iter::once(&version.code).chain(&version.short).map(Proved::program);
    let mut types = signature.inputs.iter().map(|(_, ty)| ty).chain(&signature.returns.types);
    let has_usize = types.any(|ty| ty.is_pointer_sized());
    let has_cast = |test: fn(Word, Word) -> bool| {
        has_usize
            || programs()
                .flat_map(|program| casts(program, &version.outputs))
                .any(|[from, to]| test(from, to))
    };
    let lets = programs().flat_map(Program::steps).filter_map(|step| match &step.name {
        Some(Name::Given(name)) => Some(name.as_str()),
        _ => None,
    });
    let mut names: Vec<_> = signature.names().chain(lets).collect();
    names.sort_unstable();
    names.dedup();
    let is_long = printer.items(version, "", None).lines().count() > MAX_LINES;
    let lints = [
        ("cast_possible_truncation", has_cast(|from, to| to.bits() < from.bits())),
        (
            "cast_possible_wrap",
            has_cast(|from, to| to.bits() == from.bits() && to.is_signed() && !from.is_signed()),
        ),
        ("cast_sign_loss", has_cast(|from, to| from.is_signed() && !to.is_signed())),
        (
            "many_single_char_names",
            names.iter().filter(|name| name.len() == 1).count() > MAX_SHORT_NAMES,
        ),
        ("similar_names", is_long || names.iter().any(|a| names.iter().any(|b| are_alike(a, b)))),
        ("too_many_arguments", signature.inputs.len() > MAX_PARAMETERS),
        ("too_many_lines", is_long),
        ("type_complexity", version.outputs.len() >= MANY_RESULTS),
    ];
    let raised: Vec<_> = lints
        .iter()
        .filter(|(_, is_raised)| *is_raised)
        .map(|(name, _)| format!("clippy::{name}"))
        .collect();
    let allow = match raised.join(", ") {
        none if none.is_empty() => none,
        short if short.len() <= ATTRIBUTE_WIDTH => format!("#[allow({short})]\n"),
        _ => format!("#[allow(\n    {}\n)]\n", raised.join(",\n    ")),
    };
    format!("{allow}{}#[must_use]\n", if is_long || !is_line { AS_PRINTED } else { "" })
}
