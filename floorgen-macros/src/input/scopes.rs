//! Refuses a formula in which a name means one variable by its text, and another by Rust's hygiene.
//!
//! The core compares names as text. That lets a `macro_rules!` hand its own variables to a formula
//! of its caller's, so a name is refused only if the variable that Rust would take is hidden.

use floorgen_core::frontend::{Token, TokenKind};
use proc_macro2::Span;

use super::Source;
use crate::error::{Error, Result};

struct Variable<'a> {
    name: &'a str,
    /// Equal for names that the same expansion wrote.
    context: String,
}

impl<'a> Variable<'a> {
    fn new(name: &'a str, span: Span) -> Self {
        // Spans cannot be compared, but two at one place print alike only if they resolve alike.
        Self { name, context: format!("{:?}", Span::call_site().resolved_at(span)) }
    }
}

pub fn clash(name: &str, span: Span) -> Error {
    let message = format!(
        "two variables are named `{name}`, one by a macro and one by its caller, and a formula cannot tell them apart; rename one"
    );
    Error::new(span, message)
}

/// Follows the `let`s among `tokens`, which start with these inputs in scope.
pub fn check<'a>(
    source: &Source,
    tokens: &[&'a Token],
    inputs: impl Iterator<Item = (&'a str, Span)>,
) -> Result<()> {
    let mut visible: Vec<_> = inputs.map(|(name, span)| Variable::new(name, span)).collect();
    // The names of the `let` that is being read, and the state outside each open arm.
    let (mut pending, mut outer) = (Vec::new(), Vec::new());
    let mut is_pattern = false;
    for (place, token) in tokens.iter().enumerate() {
        let is_declared =
            tokens.get(place + 1).is_some_and(|next| matches!(next.text.as_str(), ":" | "in"));
        match token.text.as_str() {
            "let" => is_pattern = true,
            "=" => is_pattern = false,
            ";" => visible.append(&mut pending),
            "{" => outer.push((visible.len(), std::mem::take(&mut pending))),
            "}" => {
                let (count, names) = outer.pop().unwrap_or_default();
                visible.truncate(count);
                pending = names;
            }
            name if token.kind == TokenKind::Name && !is_declared => {
                let span = source.original(token.span)[0].span();
                let used = Variable::new(name, span);
                let mut namesakes = visible.iter().rev().filter(|other| other.name == name);
                if is_pattern {
                    pending.push(used);
                } else if namesakes.position(|other| other.context == used.context) > Some(0) {
                    return Err(clash(name, span));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
