//! The types that generated C names.

use std::fmt;

use crate::compiler::machine::c_types::DataModel;
use crate::compiler::machine::int_type::Word;

/// A type that a cast or a declaration can name.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Fixed(Word),
    Int,
    Unsigned,
}

impl Type {
    /// What it is in each of [`DataModel::ALL`].
    pub fn words(self) -> [Word; 2] {
        DataModel::ALL.map(|model| match self {
            Self::Fixed(word) => word,
            Self::Int => model.int,
            Self::Unsigned => model.int.with_sign(false),
        })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int => f.write_str("int"),
            Self::Unsigned => f.write_str("unsigned"),
            Self::Fixed(Word::BOOL) => f.write_str("bool"),
            Self::Fixed(word) if word.bits() > 64 => write!(f, "floorgen_{word}"),
            Self::Fixed(word) => {
                write!(f, "{}int{}_t", if word.is_signed() { "" } else { "u" }, word.bits())
            }
        }
    }
}
