//! Says what to do about a value that a formula cannot take: an element, or what a method gives.

use floorgen_core::frontend::{Token, TokenKind};

use super::Source;
use crate::error::Result;

pub const BIND_IT: &str =
    "bind the value with `let` in plain Rust, and use `compute!` on that variable";

/// Refuses an index, an expression that is declared as an input, and a method of any name that `is_opaque`.
pub fn check(source: &Source, tokens: &[&Token], is_opaque: impl Fn(&str) -> bool) -> Result<()> {
    for (place, token) in tokens.iter().enumerate() {
        let text = |ahead: usize| tokens.get(place + ahead).map_or("", |token| token.text.as_str());
        let is_operand = token.kind == TokenKind::Name && !matches!(text(0), "let" | "in" | "else");
        let is_refused = match text(1) {
            "[" => is_operand,
            "." => is_operand && text(3) == "(" && is_opaque(text(0)),
            // Before a `;` it is the type of a `let`.
            ":" => {
                matches!(text(0), ")" | "]")
                    && tokens[place..].iter().all(|later| later.text != ";")
            }
            _ => false,
        };
        if is_refused {
            let message =
                format!("an input is a variable or a field, with no index or call; {BIND_IT}");
            return Err(source.error(Some(token.span), message));
        }
    }
    Ok(())
}
