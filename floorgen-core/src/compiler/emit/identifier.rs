//! Keeps users' names and docs from changing the meaning of generated code.

use crate::support::error::{Error, ErrorKind, Result};

const RUST_KEYWORDS: &str = "_ Self abstract as async await become box break const continue \
    crate do dyn else enum extern false final fn for gen if impl in let loop macro match mod \
    move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield None Some";

/// The longest name of the user's that a variable keeps.
pub(super) const MAX_LENGTH: usize = 32;

pub(super) fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|keyword| keyword == name)
}

pub(super) fn is_word(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(super) fn refuse(name: &str, what: &str) -> Error {
    let fix = "use ASCII letters, digits and `_`, with no digit first, and no reserved word";
    Error::new(
        ErrorKind::Syntax,
        format!("`{}` cannot be the name of {what}; {fix}", name.escape_debug()),
    )
}

/// Whether no Rust variable can have this name.
#[must_use]
pub fn is_reserved_in_rust(name: &str) -> bool {
    is_listed(RUST_KEYWORDS, name)
}

pub fn check_rust(name: &str, what: &str) -> Result<()> {
    if is_word(name) && !is_reserved_in_rust(name) { Ok(()) } else { Err(refuse(name, what)) }
}

/// Whether a name of the user's makes a variable that raises no lint.
pub fn is_plain_in_rust(name: &str) -> bool {
    name.len() <= MAX_LENGTH
        && !name.starts_with('_')
        && !name.contains("__")
        && !name.contains(char::is_uppercase)
        && check_rust(name, "").is_ok()
}

/// Each name if it is plain. Otherwise the first that is plain and free of: the name in lowercase, that
/// with `_` after it, `n`, `n2`, `n3` and so on.
pub fn parameters<'a>(
    names: impl Iterator<Item = &'a str>,
    is_plain: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let names: Vec<_> = names.collect();
    for &name in &names {
        let lowercase = name.to_lowercase();
        let own = [name.to_owned(), lowercase.clone(), lowercase + "_", "n".to_owned()];
        let mut choices = own.into_iter().chain((2..).map(|number| format!("n{number}")));
        let is_free = |choice: &String| {
            !found.contains(choice) && (choice == name || !names.contains(&choice.as_str()))
        };
        let choice = choices.find(|choice| is_plain(choice) && is_free(choice));
        found.extend(choice);
    }
    found
}

/// The lines of `text`, without any character that could end a comment or reorder its display.
pub fn comment_lines(text: &str) -> Vec<String> {
    let hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.lines().map(|line| line.replace(hidden, " ").trim_end().to_owned()).collect()
}
