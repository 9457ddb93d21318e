//! Rust's primitive integer types.

use std::{fmt, str::FromStr};

use num_bigint::{BigInt, Sign};

use crate::math::integer::number::power_of_two;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result};

/// A primitive integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntType {
    /// `u8`
    U8,
    /// `u16`
    U16,
    /// `u32`
    U32,
    /// `u64`
    U64,
    /// `u128`
    U128,
    /// `usize`. Generated Rust is proved for each pointer width; elsewhere it means 64 bits.
    Usize,
    /// `i8`
    I8,
    /// `i16`
    I16,
    /// `i32`
    I32,
    /// `i64`
    I64,
    /// `i128`
    I128,
    /// `isize`. Generated Rust is proved for each pointer width; elsewhere it means 64 bits.
    Isize,
    /// `bool`, which only an input or a result can be.
    Bool,
}

impl IntType {
    const ALL: [(Self, &'static str); 12] = [
        (Self::U8, "u8"),
        (Self::U16, "u16"),
        (Self::U32, "u32"),
        (Self::U64, "u64"),
        (Self::U128, "u128"),
        (Self::Usize, "usize"),
        (Self::I8, "i8"),
        (Self::I16, "i16"),
        (Self::I32, "i32"),
        (Self::I64, "i64"),
        (Self::I128, "i128"),
        (Self::Isize, "isize"),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, spelling)| *spelling == name).map(|(ty, _)| *ty)
    }

    /// The type that C calls `uint16_t` or the like.
    pub(crate) fn of_c(name: &str) -> Option<Self> {
        let (sign, bits) = name
            .strip_suffix("_t")?
            .split_once("int")
            .filter(|(sign, _)| matches!(*sign, "" | "u"))?;
        Self::named(&format!("{}{}", if sign == "u" { 'u' } else { 'i' }, bits.parse::<u8>().ok()?))
    }

    /// A value of the type, as Rust writes it.
    #[doc(hidden)]
    #[must_use]
    pub fn show(self, value: &BigInt) -> String {
        if self == Self::Bool { (*value != BigInt::ZERO).to_string() } else { value.to_string() }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn is_pointer_sized(self) -> bool {
        matches!(self, Self::Usize | Self::Isize)
    }

    #[doc(hidden)]
    #[must_use]
    pub fn word(self, pointer_bits: u64) -> Word {
        let bits = match self {
            Self::U8 | Self::I8 => 8,
            Self::U16 | Self::I16 => 16,
            Self::U32 | Self::I32 => 32,
            Self::U64 | Self::I64 => 64,
            Self::U128 | Self::I128 => 128,
            Self::Usize | Self::Isize => pointer_bits,
            Self::Bool => return Word::BOOL,
        };
        Word::unsigned(bits).with_sign(Self::ALL[self as usize].1.starts_with('i'))
    }
}

impl fmt::Display for IntType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::ALL.get(*self as usize).map_or("bool", |(_, name)| name))
    }
}

impl FromStr for IntType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.trim();
        Self::named(name)
            .or((name == "bool").then_some(Self::Bool))
            .or_else(|| Self::of_c(name))
            .ok_or_else(|| {
                let fix = match name {
                    "f32" | "f64" | "float" | "double" => {
                        "floats are left out on purpose, so convert outside this function"
                    }
                    "int" | "long" | "short" | "char" | "unsigned" | "size_t" => {
                        "its width depends on the compiler, so use one such as uint16_t"
                    }
                    _ => "use one of u8 to u128, i8 to i128, usize and isize",
                };
                Error::new(
                    ErrorKind::Syntax,
                    format!("`{name}` is not a primitive integer type; {fix}"),
                )
            })
    }
}

/// An integer type whose width is known. Only the words that exist can be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    signed: bool,
    bits: u64,
}

#[allow(missing_docs, reason = "each constant is the type of its name")]
impl Word {
    /// A `bool`, which is 0 or 1.
    pub const BOOL: Self = Self { signed: false, bits: 1 };
    pub const U8: Self = Self { signed: false, bits: 8 };
    pub const U16: Self = Self { signed: false, bits: 16 };
    pub const U32: Self = Self { signed: false, bits: 32 };
    pub const U64: Self = Self { signed: false, bits: 64 };
    pub const U128: Self = Self { signed: false, bits: 128 };
    pub const I16: Self = Self::U16.with_sign(true);
    pub const I32: Self = Self::U32.with_sign(true);
    pub const I64: Self = Self::U64.with_sign(true);
    /// Holds any sum or product of two other words. It serves to describe hand-written code, and is never printed.
    pub const ROOMY: Self = Self { signed: true, bits: 260 };
    /// That of pasted code that names no type. Its reader keeps every value far below this width.
    pub const UNBOUNDED: Self = Self { signed: true, bits: 1 << 14 };
}

impl Word {
    pub(crate) const WIDTHS: [u64; 5] = [8, 16, 32, 64, 128];

    /// The narrowest unsigned integer type of at least this many bits, or else `u128`.
    #[must_use]
    pub fn unsigned(bits: u64) -> Self {
        Self { signed: false, bits: bits.clamp(8, 128).next_power_of_two() }
    }

    /// The word of the same width with or without a sign. A `bool` has none.
    #[must_use]
    pub const fn with_sign(self, signed: bool) -> Self {
        Self { signed: signed && self.bits > 1, ..self }
    }

    /// The word of the same sign that has at least this many bits too, as far as there is one.
    #[must_use]
    pub fn at_least(self, bits: u64) -> Self {
        if bits <= self.bits { self } else { Self::unsigned(bits).with_sign(self.signed) }
    }

    /// Whether it is two's complement.
    #[must_use]
    pub const fn is_signed(self) -> bool {
        self.signed
    }

    /// Its width.
    #[must_use]
    pub const fn bits(self) -> u64 {
        self.bits
    }

    /// The narrowest word for `low..=high`: unsigned unless `low` is negative.
    pub(crate) fn narrowest(low: &BigInt, high: &BigInt) -> Option<Self> {
        let signed = low.sign() == Sign::Minus;
        let mut words = Self::WIDTHS.into_iter().map(|bits| Self { signed, bits });
        words.find(|word| word.holds(low) && word.holds(high))
    }

    fn value_bits(self) -> u64 {
        self.bits - u64::from(self.signed)
    }

    /// The least value.
    #[must_use]
    pub fn min(self) -> BigInt {
        if self.signed { -power_of_two(self.bits - 1) } else { BigInt::ZERO }
    }

    /// The greatest value.
    #[must_use]
    pub fn max(self) -> BigInt {
        power_of_two(self.value_bits()) - 1
    }

    /// Whether `value` is one of the word's values.
    #[must_use]
    pub fn holds(self, value: &BigInt) -> bool {
        if value.sign() == Sign::Minus {
            self.signed && (value.bits() < self.bits || *value == self.min())
        } else {
            value.bits() <= self.value_bits()
        }
    }

    pub(crate) fn holds_all(self, range: &InputRange) -> bool {
        self.holds(&range.first) && self.holds(&range.last)
    }

    pub(crate) fn range(self) -> InputRange {
        InputRange { first: self.min(), last: self.max() }
    }

    /// The type with this sign and this width.
    pub(crate) fn int_type(self) -> Option<IntType> {
        IntType::named(&self.to_string())
    }

    /// The value of the word that is congruent to `value`: what `as` gives.
    #[must_use]
    pub fn wrap(self, value: &BigInt) -> BigInt {
        if self.holds(value) {
            return value.clone();
        }
        value - (((value - self.min()) >> self.bits) << self.bits)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::BOOL {
            return f.write_str("bool");
        }
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }
}
