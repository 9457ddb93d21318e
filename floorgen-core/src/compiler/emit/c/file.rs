//! What a C file has besides its functions: includes, a guard, prototypes, and notes for a reviewer.

use super::item::WIDE_TYPES;
use crate::compiler::emit::{prefixed, wrap};

/// The text by which each idiom is recognised, and what it is for.
const IDIOMS: [(&str, &str); 6] = [
    (
        "floorgen_shift_",
        "`floorgen_shift_32` and `floorgen_shift_64` are right shifts that round down. C leaves that of a negative value to the implementation. Compilers make one instruction of each.",
    ),
    (
        "1u * ",
        "`1u * x` keeps a narrow unsigned x from being promoted to a signed int, which could overflow.",
    ),
    (
        " < 0 ? ~(~",
        "`x < 0 ? ~(~x >> k) : x >> k` is a right shift that rounds down. C leaves that of a negative x to the implementation. Compilers make one instruction of this.",
    ),
    (
        "const int wide",
        "A narrow value is first copied to an int named `wide`, or gcc would not see that shift.",
    ),
    (
        "_signed = ",
        "A value whose name ends in `_signed` reads the bits of an unsigned one as two's complement. A cast would be up to the implementation. Compilers make no instruction of this.",
    ),
    (
        "FLOORGEN_NO_INT128",
        "Where the compiler has no `__int128`, or `FLOORGEN_NO_INT128` is defined, a second version of a function does without it.",
    ),
];

/// A function with its documentation, as it stands in a file.
pub struct Definition {
    pub name: String,
    pub text: String,
    /// In C, its declaration.
    pub prototype: String,
    /// Whether it needs C's `bool`.
    pub uses_bool: bool,
}

/// The file of these functions. A header's functions are `static inline`, and assert their ranges.
pub fn file(functions: &[Definition], is_header: bool) -> String {
    let definitions =
        functions.iter().map(|function| function.text.as_str()).collect::<Vec<_>>().join("\n");
    let prototypes: String = functions.iter().map(|function| function.prototype.as_str()).collect();
    let headers = [
        ("assert", is_header),
        ("stdbool", functions.iter().any(|function| function.uses_bool)),
        ("stdint", true),
    ];
    let includes = headers
        .iter()
        .filter(|(_, is_needed)| *is_needed)
        .map(|(name, _)| format!("#include <{name}.h>\n"));
    let code: Vec<_> = definitions.lines().filter(|line| !line.starts_with("//")).collect();
    let used = IDIOMS.iter().filter(|(mark, _)| code.iter().any(|line| line.contains(mark)));
    let notes: Vec<_> = used.flat_map(|(_, note)| wrap::prose(note)).collect();
    let widths = [32, 64]
        .into_iter()
        .filter(|bits| code.iter().any(|line| line.contains(&format!("floorgen_shift_{bits}("))));
    let parts = [
        includes.collect(),
        prefixed("// ", &notes),
        widths.map(shift_helper).collect(),
        if prototypes.contains("floorgen_") { WIDE_TYPES } else { "" }.to_owned(),
        prototypes,
        definitions,
    ];
    let text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n");
    if !is_header {
        return text;
    }
    // With the hash, only a copy of this very header is left out as included already.
    let name = functions.first().map_or("empty", |first| &first.name).to_uppercase();
    let guard = format!("FLOORGEN_{name}_{:016X}_H", fnv1a(&text));
    format!("#ifndef {guard}\n#define {guard}\n\n{text}\n#endif\n")
}

/// Several generated files may meet in one translation unit, so it has a guard of its own.
fn shift_helper(bits: u32) -> String {
    format!(
        "#ifndef FLOORGEN_SHIFT_{bits}\n#define FLOORGEN_SHIFT_{bits}\n\
         static inline int{bits}_t floorgen_shift_{bits}(int{bits}_t x, int k) {{\n    \
         return x < 0 ? ~(~x >> k) : x >> k;\n}}\n#endif\n"
    )
}

/// The Fowler-Noll-Vo hash. Unlike that of `std`, it is the same in every release of Rust.
fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
    })
}
