//! One definition cannot call another, so the error gives the text to write in the place of the call.

use floorgen_core::frontend::{Declaration, Span, Token, TokenKind, split};
use floorgen_core::limits::MAX_TOKENS;
use floorgen_core::{Error, ErrorKind};

use super::reader::{FunctionItem, Item, Reader, closing};
use super::source::{Source, respelled, text_of};

/// The error itself, unless it is at a call of another definition.
pub fn explain(source: &Source, caller: &FunctionItem, error: Error) -> Error {
    let advice = || {
        let formula = text_of(caller.formula);
        let start = error.span()?.start;
        let call = caller.blamed_by(&error);
        let [name, open, rest @ ..] = call else { return None };
        if error.kind() != ErrorKind::Syntax || start >= formula.len() || !open.is("(") {
            return None;
        }
        let length = closing(rest, ")")?;
        let text = inlined(&function_named(source, name)?, &split(&rest[..length], ","));
        let span = Span { start, end: start + text_of(&call[..length + 3]).len() };
        let message =
            format!("one definition cannot call another; put its formula here, and write `{text}`");
        Some(Error::syntax(span, message).quoting(&formula, 0))
    };
    advice().unwrap_or(error)
}

/// The function may come later in the file, so its length may not have been checked yet.
fn function_named<'a>(source: &'a Source, name: &Token) -> Option<FunctionItem<'a>> {
    let mut reader = Reader::new(source);
    std::iter::from_fn(|| reader.next_item().ok()?).find_map(|(_, item)| match item {
        Item::Function(item) if name.is(&item.name) && item.formula.len() <= MAX_TOKENS => {
            Some(item)
        }
        _ => None,
    })
}

/// An expression with the value of `callee` at these arguments.
fn inlined(callee: &FunctionItem, arguments: &[&[Token]]) -> String {
    let inputs = split(callee.inputs, ",").into_iter().flat_map(Declaration::parse);
    let names: Vec<_> = inputs.map(|input| input.name).collect();
    if callee.formula.iter().any(|token| token.is("let")) {
        // Only the arm of an `if` has `let`s of its own.
        let values: Vec<_> = arguments.iter().copied().map(text_of).collect();
        let (names, values, body) = (names.join(","), values.join(", "), text_of(callee.formula));
        let arm = format!("{{ let ({names},) = ({values},); {body} }}");
        return format!("(if true {arm} else {arm})");
    }
    let spelling =
        |token: &Token| match names.iter().zip(arguments).find(|(name, _)| token.is(name)) {
            Some((_, [only])) if only.kind != TokenKind::Symbol => only.text.clone(),
            Some((_, argument)) => format!("({})", text_of(argument)),
            None => token.text.clone(),
        };
    format!("({})", respelled(callee.formula, spelling))
}
