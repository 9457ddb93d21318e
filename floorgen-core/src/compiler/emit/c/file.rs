//! What a C file has besides its functions: includes, a guard, helpers and prototypes.

use super::helpers::Helper;

/// The condition under which a function that has two versions uses `__int128`.
pub const HAS_WIDE_TYPES: &str = "#if defined(__SIZEOF_INT128__) && !defined(FLOORGEN_NO_INT128)";

/// A function with its documentation, as it stands in a file. Only C needs more than its name and its text.
#[derive(Default)]
pub struct Definition {
    pub name: String,
    pub text: String,
    pub prototype: String,
    pub uses: Uses,
    pub is_for_small_processor: bool,
}

/// What a C function needs of its file.
#[derive(Default)]
pub struct Uses {
    /// The helpers where the compiler has `__int128`.
    pub(super) with_wide_types: Vec<Helper>,
    pub(super) without: Vec<Helper>,
    pub(super) has_bool: bool,
}

/// The helpers that the functions use. One that only a version under `#if` calls stands under it too, since clang warns of
/// an unused function.
fn helpers(functions: &[Definition]) -> Vec<String> {
    let gathered = |of: fn(&Uses) -> &[Helper]| {
        let mut helpers = Vec::new();
        for helper in functions.iter().flat_map(|function| of(&function.uses)) {
            helpers.extend((!helpers.contains(helper)).then_some(*helper));
        }
        helpers
    };
    let (wide, narrow) = (gathered(|uses| &uses.with_wide_types), gathered(|uses| &uses.without));
    let is_small = functions.iter().any(|function| function.is_for_small_processor);
    let those_of = |own: &[Helper], others: &[Helper], are_shared: bool| {
        let helpers = own.iter().filter(|helper| others.contains(helper) == are_shared);
        helpers.map(|helper| helper.definition(is_small)).collect::<Vec<_>>().join("\n")
    };
    let conditional = match [those_of(&wide, &narrow, false), those_of(&narrow, &wide, false)] {
        [wide, narrow] if wide.is_empty() && narrow.is_empty() => String::new(),
        [wide, narrow] if narrow.is_empty() => format!("{HAS_WIDE_TYPES}\n{wide}#endif\n"),
        [wide, narrow] => format!("{HAS_WIDE_TYPES}\n{wide}#else\n{narrow}#endif\n"),
    };
    vec![those_of(&wide, &narrow, true), conditional]
}

/// The file of these functions. A header's functions are `static inline`, and assert their ranges.
pub fn file(functions: &[Definition], is_header: bool) -> String {
    let has_bool = functions.iter().any(|function| function.uses.has_bool);
    let mut parts = vec![format!(
        "{}#include <stdint.h>\n",
        if has_bool { "#include <stdbool.h>\n" } else { "" }
    )];
    parts.extend(helpers(functions));
    parts.push(functions.iter().map(|function| function.prototype.as_str()).collect());
    parts.extend(functions.iter().map(|function| function.text.clone()));
    let text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n");
    if !is_header {
        return text;
    }
    // With the hash, only a copy of this very header is left out as included already.
    let name = functions.first().map_or("empty", |first| &first.name).to_uppercase();
    let guard = format!("FLOORGEN_{name}_{:016X}_H", fnv1a(&text));
    format!("#ifndef {guard}\n#define {guard}\n\n{text}\n#endif\n")
}

/// The Fowler-Noll-Vo hash. Unlike that of `std`, it is the same in every release of Rust.
fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
    })
}
