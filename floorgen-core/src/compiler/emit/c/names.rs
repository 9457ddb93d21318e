//! The names that C and C++ reserve.

use crate::compiler::emit::identifier::{MAX_LENGTH, is_listed, is_word, refuse};
use crate::support::error::Result;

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

/// Functions of the C library that compilers know without a header, and that a user might think of.
const C_BUILTINS: &str = "abs cbrt ceil cos exp floor log log10 log2 pow round sin sqrt tan trunc";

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
