//! The names that C and C++ reserve.

use crate::compiler::emit::identifier::{MAX_LENGTH, is_listed, is_word, refuse};
use crate::support::error::{Error, ErrorKind, Result};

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

/// Other functions of the standard library, of POSIX and of Arduino that take or give integers.
const LIBRARY_FUNCTIONS: &str = "abort access acos alarm asin atan atan2 atof atoi atol bit brk calloc \
    clock close constrain cosh ctime degrees delay difftime div drem dup erf exit exp10 exp2 fabs fdim ffs \
    ffsl ffsll finite fls fma fmax fmin fmod free frexp gamma getc getchar gmtime htonl htons hypot ilogb \
    imaxabs index isalnum isalpha isascii isblank iscntrl isdigit isfinite isgraph isinf islower isnan \
    isnormal isprint ispunct isspace isupper isxdigit j0 j1 jn kill labs ldexp ldiv lgamma link llabs lldiv \
    llrint llround localtime log1p logb lrint lround major malloc map max micros millis min minor mktime modf \
    nan nearbyint nice ntohl ntohs open pause pipe pow10 printf putc putchar puts radians raise rand random \
    read remainder remove remquo rename rindex rint scalb scalbn select signal signbit significand sinh sleep \
    sq srand step swab system tanh tgamma time times toascii tolower tone toupper truncate usleep wait write \
    y0 y1 yn";

/// The macros in capitals that a generated file's own includes, or the most common headers, define.
const CAPITAL_MACROS: &str = "BUFSIZ EDOM EOF ERANGE I INFINITY NAN NDEBUG NULL";

/// The warning for a function that has the name of one in a common library.
pub fn library_warning(name: &str) -> Option<String> {
    is_listed(LIBRARY_FUNCTIONS, name).then(|| {
        format!(
            "a common C library has its own `{name}`, which clashes with this function or which the compiler calls in its place; choose another name, such as `my_{name}`"
        )
    })
}

pub fn check_c(name: &str) -> Result<()> {
    let cause = match name.strip_suffix("_t") {
        _ if !is_word(name) || is_listed(C_KEYWORDS, name) => {
            return Err(refuse(name, "a C function"));
        }
        Some(stem) => {
            format!("names that end in `_t` are kept for types; choose another, such as `{stem}`")
        }
        _ if name.starts_with('_') => {
            "names that start with `_` are kept for the compiler; choose another".to_owned()
        }
        _ if is_listed(C_BUILTINS, name) => {
            format!("the C library has it; choose another, such as `my_{name}`")
        }
        _ => return Ok(()),
    };
    Err(Error::new(
        ErrorKind::Syntax,
        format!("`{name}` cannot be the name of a C function, because {cause}"),
    ))
}

/// A header may be included from C++, which reserves more.
pub fn check_header(name: &str) -> Result<()> {
    check_c(name)?;
    let reserved = is_listed(CPP_KEYWORDS, name) || is_listed(C_MACROS, name);
    if reserved { Err(refuse(name, "a function in a header for C and C++")) } else { Ok(()) }
}

/// Whether it makes a variable in C and C++, whatever standard headers are included.
pub fn is_variable(name: &str, is_for_avr: bool) -> bool {
    // An AVR's registers are macros in capitals, such as `SP` and `ADC`.
    let may_be_register = is_for_avr && name.len() > 1 && !name.contains(char::is_lowercase);
    is_word(name)
        && !may_be_register
        && name.len() <= MAX_LENGTH
        && !name.starts_with('_')
        && !name.ends_with("_t")
        && !name.to_lowercase().starts_with("floorgen_")
        && !["_C", "_MAX", "_MIN", "_WIDTH"].iter().any(|end| name.ends_with(end))
        && [C_KEYWORDS, CPP_KEYWORDS, C_MACROS, CAPITAL_MACROS]
            .iter()
            .all(|list| !is_listed(list, name))
}
