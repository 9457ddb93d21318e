//! Keeps users' names and docs from changing the meaning of generated code.

use crate::support::error::{Error, ErrorKind, Result};
use crate::support::gather::Gather;

const RUST_KEYWORDS: &str = "_ Self abstract as async await become box break const continue \
    crate do dyn else enum extern false final fn for gen if impl in let loop macro match mod \
    move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield None Some";

const C_KEYWORDS: &str = "asm auto bool break case char const continue default do double else \
    enum extern float for goto if inline int long main register restrict return short signed \
    sizeof static struct switch typedef typeof union unsigned void volatile while";

const CPP_KEYWORDS: &str = "alignas alignof and and_eq bitand bitor catch class co_await co_return \
    co_yield compl concept const_cast consteval constexpr constinit decltype delete dynamic_cast \
    explicit export false friend mutable namespace new noexcept not not_eq nullptr operator or \
    or_eq private protected public reinterpret_cast requires static_assert static_cast std \
    template this thread_local throw true try typeid typename using virtual xor xor_eq";

/// The lowercase macros of compilers and of standard headers.
const C_MACROS: &str =
    "assert complex errno i386 imaginary linux noreturn stderr stdin stdout unix";

/// The longest name of the user's that a variable keeps.
const MAX_LENGTH: usize = 32;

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

/// A header may be included from C++, which reserves more.
pub fn check_header(name: &str) -> Result<()> {
    check_c(name)?;
    let reserved = is_listed(CPP_KEYWORDS, name) || is_listed(C_MACROS, name);
    if reserved { Err(refuse(name, "a function in a header for C and C++")) } else { Ok(()) }
}

/// Whether a name of the user's makes a variable that raises no lint.
pub fn is_plain_in_rust(name: &str) -> bool {
    name.len() <= MAX_LENGTH
        && !name.starts_with('_')
        && !name.contains("__")
        && !name.contains(char::is_uppercase)
        && check_rust(name, "").is_ok()
}

/// Whether it makes a variable in C and C++, whatever standard headers are included.
pub fn is_plain_in_c(name: &str) -> bool {
    is_word(name)
        && name.len() <= MAX_LENGTH
        && !name.starts_with('_')
        && !name.ends_with("_t")
        && !name.starts_with("floorgen_")
        && !name.contains(char::is_uppercase)
        && [C_KEYWORDS, CPP_KEYWORDS, C_MACROS].iter().all(|list| !is_listed(list, name))
}

/// Each name if it is plain, and otherwise `n`, or the first of `n2`, `n3` and so on that is free.
pub fn parameters<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    is_plain: fn(&str) -> bool,
) -> Vec<String> {
    let stand_ins =
        (1..).map(|number| if number == 1 { "n".to_owned() } else { format!("n{number}") });
    let taken = names.clone();
    let mut stand_ins = stand_ins.filter(|stand_in| taken.clone().all(|name| name != stand_in));
    names
        .filter_map(|name| if is_plain(name) { Some(name.to_owned()) } else { stand_ins.next() })
        .into_vec()
}

/// The lines of `text`, without any character that could end a comment or reorder its display.
pub fn comment_lines(text: &str) -> Vec<String> {
    let hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.lines().map(|line| line.replace(hidden, " ").trim_end().to_owned()).into_vec()
}
