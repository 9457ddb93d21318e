//! The types of pasted code, on the compiler that it is meant for.

use floorgen_core::frontend::machine::{DataModel, Word};
use floorgen_core::frontend::{Token, processor_named};
use floorgen_core::{BigInt, Error, IntType, Real, Result};

/// The words that make up one of C's own integer types.
pub const C_TYPE_WORDS: [&str; 9] =
    ["unsigned", "signed", "char", "short", "int", "long", "__int64", "__int128", "__signed__"];

/// What C leaves to each compiler.
#[derive(Clone, Copy)]
pub struct Compiler {
    pub model: DataModel,
    pub long_bits: u64,
    pointer_bits: u64,
    is_char_signed: bool,
}

/// What the text says of a value's type.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    /// Nothing, so it is unbounded.
    None,
    /// It is a literal of C without a suffix, which leaves an unbounded value unbounded.
    Literal(Word),
    C(Word),
    Rust(Word),
}

/// A type as it is written.
#[derive(Clone)]
pub enum Type {
    Integer(Typing),
    /// `auto`, `void`, or none at all.
    Inferred,
    /// It does no harm until a value has it.
    Unknown(Token),
}

impl Typing {
    pub fn word(self) -> Word {
        match self {
            Self::None => Word::UNBOUNDED,
            Self::Literal(word) | Self::C(word) | Self::Rust(word) => word,
        }
    }
}

impl Type {
    pub fn typing(&self) -> Result<Option<Typing>> {
        let Self::Unknown(name) = self else {
            return Ok(if let Self::Integer(typing) = self { Some(*typing) } else { None });
        };
        let message = if ["float", "double", "f32", "f64"].contains(&name.text.as_str()) {
            "the code must have integers only; `floorgen solve` writes such code for a formula"
                .to_owned()
        } else {
            format!(
                "floorgen does not know the type `{0}`; paste its `typedef` too, or write a type such as `uint16_t` in its place",
                name.text
            )
        };
        Err(Error::syntax(name.span, message))
    }
}

impl Compiler {
    /// Without a target, `long` has 32 bits unless the code shifts by that many.
    pub fn new(target: Option<&str>, has_long_shift: bool) -> Result<Self> {
        let Some(target) = target.map(str::to_lowercase) else {
            let long_bits = if has_long_shift { 64 } else { 32 };
            let model = DataModel { int: Word::I32 };
            return Ok(Self { model, long_bits, pointer_bits: 64, is_char_signed: true });
        };
        let processor = processor_named(&target)?;
        let register_bits = u64::from(processor.register_bits);
        let pointer_bits = if target.starts_with("wasm32") { 32 } else { register_bits.max(16) };
        let has_unsigned_char =
            ["cortex", "aarch64", "rv32"].iter().any(|start| processor.name.starts_with(start));
        Ok(Self {
            model: DataModel { int: if pointer_bits == 16 { Word::I16 } else { Word::I32 } },
            long_bits: if target.contains("windows") { 32 } else { pointer_bits.max(32) },
            pointer_bits,
            is_char_signed: !has_unsigned_char
                || target.contains("apple")
                || target.contains("windows"),
        })
    }

    pub fn word(self, ty: IntType) -> Word {
        ty.word(self.pointer_bits)
    }

    /// A type whose name is one word, such as `u32`, `uint32_t` or the kernel's `s64`.
    pub fn named(self, name: &str) -> Option<Word> {
        let name = match name.trim_start_matches("std::").trim_start_matches('_') {
            "size_t" | "uintptr_t" => "usize",
            "ssize_t" | "intptr_t" | "ptrdiff_t" => "isize",
            "Bool" => "bool",
            name => name,
        };
        let of_kernel =
            || format!("i{}", name.strip_prefix('s').filter(|bits| *bits != "size")?).parse().ok();
        Some(self.word(name.parse().ok().or_else(of_kernel)?))
    }

    /// The types of Arduino and of decompilers. Their names are also those of variables, so they count only where a type must stand.
    pub fn customary(self, name: &str) -> Option<Word> {
        match name {
            "byte" | "uchar" => Some(Word::U8),
            "ushort" => Some(Word::U16),
            "word" | "uint" => Some(self.model.int.with_sign(false)),
            "ulong" => Some(Word::unsigned(self.long_bits)),
            "longlong" => Some(Word::I64),
            "ulonglong" => Some(Word::U64),
            _ => None,
        }
    }

    /// The type that some of [`C_TYPE_WORDS`] make.
    pub fn of_words(self, words: &[&str]) -> Word {
        let bits = match words.iter().filter(|word| **word == "long").count() {
            _ if words.contains(&"__int128") => 128,
            _ if words.contains(&"__int64") => 64,
            _ if words.contains(&"char") => 8,
            _ if words.contains(&"short") => 16,
            0 => self.model.int.bits(),
            1 => self.long_bits,
            _ => 64,
        };
        let is_signed =
            if words == ["char"] { self.is_char_signed } else { !words.contains(&"unsigned") };
        Word::unsigned(bits).with_sign(is_signed)
    }

    /// The value of `true`, `u8::MAX`, `INT16_MIN` and the like.
    pub fn constant(self, name: &str) -> Option<(BigInt, Typing)> {
        if let Ok(flag) = name.parse::<bool>() {
            return Some((flag.into(), Typing::C(Word::BOOL)));
        }
        let (stem, end) = name.rsplit_once("::").or(name.rsplit_once('_'))?;
        let word =
            self.named(stem).or_else(|| self.named(&format!("{}_t", stem.to_lowercase())))?;
        let typing = if name.contains("::") {
            Typing::Rust(word)
        } else {
            Typing::C(self.model.promoted(word))
        };
        match end {
            "MAX" => Some((word.max(), typing)),
            "MIN" => Some((word.min(), typing)),
            _ => None,
        }
    }

    /// The value of a number, and its type (C99, section 6.4.4.1).
    pub fn literal(self, token: &Token) -> Result<(BigInt, Typing)> {
        let refusal = |message: &str| Error::syntax(token.span, message);
        let text = token.text.to_lowercase();
        let is_decimal = !["0x", "0b", "0o"].iter().any(|prefix| text.starts_with(prefix));
        let rust_type = rust_suffix(&text);
        if is_decimal
            && rust_type.is_none()
            && !text.ends_with('h')
            && text.contains(['.', 'e', 'f'])
        {
            return Err(refusal(
                "the code must have integers only; `floorgen solve` writes such code for a formula",
            ));
        }
        let value: Real = token.text.parse().map_err(|error: Error| refusal(error.message()))?;
        let value =
            value.as_integer().ok_or_else(|| refusal("the code must have integers only"))?.clone();
        if text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit()) {
            return Err(refusal(
                "C and Rust read a leading zero differently; drop it, or write `0o` for octal",
            ));
        } else if let Some(ty) = rust_type {
            return Ok((value, Typing::Rust(self.word(ty))));
        }
        let suffix = &text[text.trim_end_matches(['u', 'l']).len()..];
        let least_bits =
            [self.model.int.bits(), self.long_bits, 64][suffix.matches('l').count().min(2)];
        let from_least = DataModel { int: Word::unsigned(least_bits).with_sign(true) };
        let signed = from_least.of_literal(&value, true).filter(|_| !suffix.contains('u'));
        let unsigned =
            from_least.of_literal(&value, false).filter(|_| suffix.contains('u') || !is_decimal);
        // Past `long long`, gcc takes `__int128`.
        let widest = Some(Word::U128.with_sign(true)).filter(|word| word.holds(&value));
        let word = [signed, unsigned, widest].into_iter().flatten().min_by_key(|word| word.bits());
        let typing =
            word.map_or(Typing::None, if suffix.is_empty() { Typing::Literal } else { Typing::C });
        Ok((value, typing))
    }
}

/// The type at the end of `205u32`.
pub fn rust_suffix(number: &str) -> Option<IntType> {
    number.find(['u', 'i']).and_then(|start| number[start..].parse().ok())
}
