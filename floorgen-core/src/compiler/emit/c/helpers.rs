//! What a C file defines for its functions. Each stands there only if it is used.

use super::types::Type;
use crate::compiler::machine::int_type::Word;

/// Where constants would be copied to RAM. Newer AVRs read their flash like any memory.
const HAS_SEPARATE_FLASH: &str = "#if defined(__AVR__) && !defined(__AVR_PM_BASE_ADDRESS__)";

/// At `-Os`, avr-gcc would call a shift that is used twice, and then shift in a loop.
const ALWAYS_INLINE: &str = "#if defined(__GNUC__)\n__attribute__((always_inline))\n#endif\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Helper {
    Assert,
    WideTypes,
    /// The attribute of a table. It names a section, since with `PROGMEM` avr-gcc 5 would merge the table with an
    /// equal one in RAM, and then read one of them in the wrong memory.
    Flash,
    Read(Word),
    ToSigned(Word),
    /// clang 14 makes one shift of a call, and a branch of the same text in place (`floored_quotient` in the benchmark
    /// `corpus_c`).
    FloorShift(Type),
}

impl Helper {
    pub fn name(self) -> String {
        match self {
            Self::Assert => "FLOORGEN_ASSERT".to_owned(),
            Self::WideTypes => "floorgen_wide_types".to_owned(),
            Self::Flash => "FLOORGEN_FLASH".to_owned(),
            Self::Read(word) => format!("floorgen_read_{word}"),
            Self::ToSigned(word) => format!("floorgen_to_{word}"),
            Self::FloorShift(Type::Fixed(word)) => format!("floorgen_shift_{word}"),
            Self::FloorShift(ty) => format!("floorgen_shift_{ty}"),
        }
    }

    /// Its comment and its code. Several generated files may meet in one translation unit, so each has a guard.
    pub fn definition(self, is_for_small_processor: bool) -> String {
        let name = self.name();
        let inline = if is_for_small_processor { ALWAYS_INLINE } else { "" };
        let function =
            |head: String, body: String| format!("{inline}static inline {head} {{\n{body}\n}}");
        let (comment, code) = match self {
            Self::Assert => (
                "Checks the range of an input. Define it before this file to check in another way, or not at all.",
                format!("#include <assert.h>\n#define {name}(condition) assert(condition)"),
            ),
            Self::WideTypes => (
                "The 128-bit types of gcc and clang.",
                "__extension__ typedef unsigned __int128 floorgen_u128;\n__extension__ typedef __int128 floorgen_i128;".to_owned(),
            ),
            Self::Flash => (
                "Keeps a table in the flash of an AVR, where it would otherwise be copied to RAM.",
                format!("{HAS_SEPARATE_FLASH}\n#include <avr/pgmspace.h>\n#define {name}(owner) __attribute__((section(\".progmem.data.\" #owner)))\n#else\n#define {name}(owner)\n#endif"),
            ),
            Self::Read(word) => {
                let ty = Type::Fixed(word);
                let cast = if word.is_signed() { format!("({ty})") } else { String::new() };
                let read = match word.bits() {
                    8 => format!("return {cast}pgm_read_byte(entry);"),
                    16 => format!("return {cast}pgm_read_word(entry);"),
                    32 => format!("return {cast}pgm_read_dword(entry);"),
                    _ => format!("{ty} value;\n    (void)memcpy_P(&value, entry, sizeof(value));\n    return value;"),
                };
                let body = format!("{HAS_SEPARATE_FLASH}\n    {read}\n#else\n    return *entry;\n#endif");
                ("Reads an entry of a table that may be in flash.", function(format!("{ty} {name}(const {ty} *entry)"), body))
            }
            Self::ToSigned(word) => {
                let (ty, unsigned) = (Type::Fixed(word), Type::Fixed(word.with_sign(false)));
                let most = if word.bits() > 64 { format!("(~({unsigned})0u >> 1)") } else { format!("{:#X}u", word.max()) };
                let value = if word.bits() < 32 {
                    format!("({ty})((x <= {most}) ? ({ty})x : ({ty})(-({ty})({unsigned})~x - 1))")
                } else {
                    format!("(x <= {most}) ? ({ty})x : (-({ty})~x - 1)")
                };
                (
                    "Reads bits as two's complement, which C leaves to the implementation. It takes no instruction.",
                    function(format!("{ty} {name}({unsigned} x)"), format!("    return {value};")),
                )
            }
            Self::FloorShift(ty) => (
                "Shifts right and rounds down, which C leaves to the implementation. It becomes one shift.",
                function(format!("{ty} {name}({ty} x, int k)"), "    return (x < 0) ? ~(~x >> k) : (x >> k);".to_owned()),
            ),
        };
        let guard = name.to_uppercase();
        let mark = if guard == name { String::new() } else { format!("#define {guard}\n") };
        format!("// {comment}\n#ifndef {guard}\n{mark}{code}\n#endif\n")
    }
}
