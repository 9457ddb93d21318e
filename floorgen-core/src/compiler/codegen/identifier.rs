//! Keeps users' names and docs from changing the meaning of generated code.

use crate::support::error::{Error, ErrorKind, Result};

const RUST_KEYWORDS: &str = "_ Self abstract as async await become box break const continue \
    crate do dyn else enum extern false final fn for gen if impl in let loop macro match mod \
    move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield None Some";

const C_KEYWORDS: &str = "asm auto bool break case char const continue default do double else \
    enum extern float for goto if inline int long main register restrict return short signed \
    sizeof static struct switch typedef typeof union unsigned void volatile while";

/// Functions of the C library that compilers know without a header, and that a user might think of.
const C_BUILTINS: &str = "abs cbrt ceil cos exp floor log log10 log2 pow round sin sqrt tan trunc";

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|keyword| keyword == name)
}

fn is_word(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn refuse(name: &str, what: &str) -> Error {
    let fix = "use ASCII letters, digits and `_`, with no digit first, and no reserved word";
    Error::new(
        ErrorKind::Syntax,
        format!("`{}` cannot be the name of {what}; {fix}", name.escape_debug()),
    )
}

pub fn check_rust(name: &str, what: &str) -> Result<()> {
    if is_word(name) && !is_listed(RUST_KEYWORDS, name) { Ok(()) } else { Err(refuse(name, what)) }
}

pub fn check_c(name: &str) -> Result<()> {
    let reserved = is_listed(C_KEYWORDS, name)
        || is_listed(C_BUILTINS, name)
        || name.starts_with('_')
        || name.ends_with("_t");
    if is_word(name) && !reserved { Ok(()) } else { Err(refuse(name, "a C function")) }
}

/// The input's own name if it makes a plain parameter, and otherwise `n`.
pub fn parameter(name: &str) -> &str {
    let plain = name.len() <= 16 && !name.starts_with('_') && !name.contains(char::is_uppercase);
    if plain && check_rust(name, "").is_ok() { name } else { "n" }
}

/// The lines of `text`, without any character that could end a comment or reorder its display.
pub fn comment_lines(text: &str) -> Vec<String> {
    let hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.lines().map(|line| line.replace(hidden, " ").trim_end().to_owned()).collect()
}
