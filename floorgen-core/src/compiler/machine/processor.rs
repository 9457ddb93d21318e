//! What code is planned for. The table of processors is in `floorgen-const`.

pub use floorgen_const::processor::{Multiplier, PROCESSORS, Processor, Vectors};

use crate::support::error::{Error, ErrorKind, Result};

/// Architectures without a row, which get the default for the width of their pointers.
const OTHER_ARCHITECTURES: [(&str, u64); 16] = [
    ("amdgcn", 64),
    ("bpf", 64),
    ("loongarch64", 64),
    ("mips64", 64),
    ("mipsisa64", 64),
    ("nvptx64", 64),
    ("powerpc64", 64),
    ("riscv64", 64),
    ("s390x", 64),
    ("sparc64", 64),
    ("sparcv9", 64),
    ("hexagon", 32),
    ("mips", 32),
    ("powerpc", 32),
    ("sparc", 32),
    ("xtensa", 32),
];

/// A processor, and the language's limit on it.
#[derive(Clone, Copy)]
pub struct Platform {
    pub processor: Processor,
    /// The widest type that the code may use beyond those of its signature.
    pub widest_word: u64,
    /// Whether the code is C. Several results then leave through a pointer each, and the compiler may be gcc.
    pub is_c: bool,
}

impl From<Processor> for Platform {
    fn from(processor: Processor) -> Self {
        Self { processor, widest_word: 128, is_c: false }
    }
}

/// What an architecture without a row is planned as.
const GUESS: Processor = Processor::with_pointers_of(32);

fn known(name: &str) -> Option<Processor> {
    let name = name.to_lowercase();
    let other = OTHER_ARCHITECTURES.iter().find(|(start, _)| name.starts_with(start));
    Processor::named(&name).or(other.map(|(_, bits)| Processor::with_pointers_of(*bits)))
}

fn unknown(name: &str, consequence: &str) -> String {
    let names = PROCESSORS.map(|row| row.name).join(", ");
    format!(
        "`{}` is no target that floorgen knows{consequence}; use a Rust target such as thumbv6m-none-eabi, or one of {names}",
        name.escape_debug()
    )
}

/// The processor of a name that a user gave. Whatever has the form of a Rust target gets one.
///
/// # Errors
/// If the name is unknown.
pub fn processor_named(name: &str) -> Result<Processor> {
    let guess = (name.split('-').count() >= 3).then_some(GUESS);
    known(name).or(guess).ok_or_else(|| Error::new(ErrorKind::Syntax, unknown(name, "")))
}

/// The warning for a name whose processor is only a guess.
pub fn guess_warning(name: &str) -> Option<String> {
    let is_guess = known(name).is_none() && processor_named(name).is_ok();
    is_guess.then(|| unknown(name, &format!(", so the code is planned for {}", GUESS.name)))
}
