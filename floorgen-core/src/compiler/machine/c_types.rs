//! C's rules for the types of integer expressions (C99, sections 6.3.1 and 6.4.4.1).
//!
//! A type is its sign and its width. C also ranks types of one width, but that never changes a value.

use num_bigint::BigInt;

use super::int_type::Word;

/// How wide a compiler makes `int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataModel {
    /// The type `int`.
    pub int: Word,
}

impl DataModel {
    /// Those that generated C must be right in.
    pub const ALL: [Self; 2] = [Self { int: Word::I16 }, Self { int: Word::I32 }];

    /// The integer promotions: whatever is narrower than `int` becomes one.
    #[must_use]
    pub fn promoted(self, word: Word) -> Word {
        if word.bits() < self.int.bits() { self.int } else { word }
    }

    /// The usual arithmetic conversions: the wider type wins, and of two equally wide the unsigned one.
    #[must_use]
    pub fn common(self, a: Word, b: Word) -> Word {
        let [a, b] = [a, b].map(|word| self.promoted(word));
        std::cmp::max_by_key(a, b, |word| (word.bits(), !word.is_signed()))
    }

    /// The type of a decimal literal, without or with the suffix `u`: the first from `int` on that holds it.
    #[must_use]
    pub fn of_literal(self, value: &BigInt, is_signed: bool) -> Option<Word> {
        let words = [self.int, Word::I32, Word::I64].map(|word| word.with_sign(is_signed));
        words.into_iter().find(|word| word.holds(value))
    }
}
