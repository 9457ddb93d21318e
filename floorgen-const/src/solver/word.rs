//! The primitive integer types, as values.

use super::wide::Wide;

/// A primitive integer type.
#[diagnostic::on_unimplemented(
    message = "a named constant in a formula must be a primitive integer, and this one is `{Self}`",
    label = "not an integer constant",
    note = "no value may pass through a float: write the exact number, such as `25.4`, or state \
        the constant among the macro's options, as in `const INCH: f32 = 25.4`"
)]
pub trait Integer {
    /// The type as a value.
    const WORD: Word;
}

macro_rules! integers {
    ($($ty:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $ty {
            const WORD: Word =
                Word { name: stringify!($ty), signed: $ty::MIN != 0, bits: $ty::BITS };
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Whether the value's type is signed.
pub const fn is_signed<T: Integer>(_: &T) -> bool {
    T::WORD.signed
}

/// The name, the sign and the width of an integer type.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub(super) name: &'static str,
    pub(super) signed: bool,
    pub(super) bits: u32,
}

impl Word {
    /// That of `bool`.
    pub const BOOL: Self = Self { name: "bool", signed: false, bits: 1 };

    /// The description of `T`.
    pub const fn of<T: Integer>() -> Self {
        T::WORD
    }

    pub(super) const fn max(self) -> u128 {
        u128::MAX >> (128 - self.bits) >> self.signed as u32
    }

    pub(super) const fn min(self) -> Wide {
        if self.signed { Wide::new(true, self.max() + 1) } else { Wide::of(0) }
    }

    pub(super) const fn holds(self, value: Wide) -> bool {
        value.high == 0
            && (self.signed || !value.negative)
            && value.low - value.negative as u128 <= self.max()
    }
}
