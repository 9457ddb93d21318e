//! One way to compute a formula, as the numbers in it.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::segment::Correction;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::plus;
use crate::math::integer::range::InputRange;

/// Vector units multiply two of these into 32 bits at once. A compiler cannot tell that a `u16` is one.
pub const SHORT_FACTOR: Word = Word::I16;

/// With `u = (n >> dropped_bits) + bias`, the result is
/// `u * whole + ((u * multiplier + addend) >> shift) + constant`, and then any correction.
#[derive(Clone, Debug)]
pub struct MultiplyShift {
    pub dropped_bits: u64,
    pub bias: BigInt,
    /// Whether the bias is added with saturation, in the input's type.
    pub saturates: bool,
    /// The values of `u`.
    pub operand: InputRange,
    /// The type in which `u` is held.
    pub operand_word: Word,
    pub whole: BigInt,
    pub multiplier: BigInt,
    pub addend: BigInt,
    pub shift: u64,
    pub constant: BigInt,
    pub correction: Option<Correction>,
    /// Whether the correction joins the addend, and is in its units.
    pub corrects_early: bool,
    pub method: Method,
}

/// How the product is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// One multiplication in this word.
    Multiply(Word),
    /// `(u + (addend >> j) + (u >> j)) >> (shift - j)` in this word, for a multiplier of `2^j + 1`.
    ShiftAdd(Word),
    /// The high half of a product of two of this word, and its mean with `u`, for a multiplier that
    /// is one bit longer.
    Averaged(Word),
    /// In 16-bit lanes: the low half of one product, plus or less the high half of another. See
    /// [`MultiplyShift::halves`].
    HighHalf,
    /// Shifts to the right and adds in this word, one for each signed digit of the multiplier.
    Adds(Word),
    /// Schoolbook multiplication, without the products of the `dropped` lowest columns.
    Limbs { bits: u64, dropped: u64 },
}

/// How a line is computed.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "few are held at a time")]
pub enum Candidate {
    Direct(MultiplyShift),
    /// A numerator in `word`, less any low bits, and then its quotient.
    Scaled {
        numerator: Line,
        word: Word,
        quotient: Stage,
    },
    /// An estimate from the input less its `dropped` bits, plus the quotient of what that leaves of
    /// the line's numerator. The two are held in `words`.
    Corrected {
        line: Line,
        dropped: u64,
        estimate: Stage,
        rest: Stage,
        words: [Word; 2],
    },
}

/// A form, the line that it computes, and the word of its input.
#[derive(Clone, Debug)]
pub struct Stage {
    pub formula: Formula,
    pub word: Word,
    pub form: MultiplyShift,
}

impl Candidate {
    /// The form with the long product.
    pub fn main(&self) -> &MultiplyShift {
        match self {
            Self::Direct(form) => form,
            Self::Scaled { quotient: stage, .. } | Self::Corrected { estimate: stage, .. } => {
                &stage.form
            }
        }
    }

    pub fn widest_word(&self) -> u64 {
        let of_form = |form: &MultiplyShift| {
            form.operand_word.bits().max(match form.method {
                Method::Multiply(word) | Method::ShiftAdd(word) | Method::Adds(word) => word.bits(),
                Method::HighHalf => 32,
                Method::Averaged(word) => 2 * word.bits(),
                Method::Limbs { bits, .. } => 2 * bits,
            })
        };
        let of_rest = if let Self::Corrected { rest, words, .. } = self {
            of_form(&rest.form).max(words[0].bits())
        } else {
            0
        };
        of_form(self.main()).max(of_rest)
    }

    /// The candidate with a biased operand held in a whole register. Without vector lanes to fill, a
    /// narrower one only adds an instruction to clear the upper bits.
    pub fn in_full_registers(mut self, processor: Processor) -> Self {
        if let Self::Direct(form) = &mut self {
            if !form.saturates && !form.bias.is_zero() {
                form.operand_word = form.operand_word.at_least(least_word(processor));
            }
        }
        self
    }

    /// The computation in one line, with `input` as the name of `n`.
    pub fn describe(&self, input: &str) -> String {
        let shifted =
            |text: String, bits: u64| if bits > 0 { format!("({text} >> {bits})") } else { text };
        match self {
            Self::Direct(form) => form.describe(input),
            Self::Scaled { numerator, quotient, .. } => {
                let sum = format!("({input} * {}{})", numerator.slope, plus(&numerator.offset));
                quotient.form.describe(&shifted(sum, numerator.denominator.bits() - 1))
            }
            Self::Corrected { dropped, estimate, .. } => {
                format!(
                    "({}) + a correction by its remainder",
                    estimate.form.describe(&shifted(input.to_owned(), *dropped))
                )
            }
        }
    }
}

impl MultiplyShift {
    /// The least and the greatest value of `u * multiplier + addend`.
    pub fn sums(&self) -> (BigInt, BigInt) {
        let at = |u: &BigInt| u * &self.multiplier + &self.addend;
        let (a, b) = (at(&self.operand.first), at(&self.operand.last));
        if self.multiplier.is_negative() { (b, a) } else { (a, b) }
    }

    /// The same function, with the whole part of the slope taken out of the product.
    pub fn with_whole_split_off(&self) -> Self {
        let whole = &self.multiplier >> self.shift;
        let multiplier = &self.multiplier - (&whole << self.shift);
        Self { whole: whole + &self.whole, multiplier, ..self.clone() }
    }

    /// The same function, with `constant` more added after the shift instead of before it.
    pub fn with_constant_moved_out(&self, constant: &BigInt) -> Self {
        let addend = &self.addend - (constant << self.shift);
        Self { addend, constant: &self.constant + constant, ..self.clone() }
    }

    /// `word`, or 32 bits for an operand that has as many: cutting it down costs more than it
    /// saves.
    pub fn widened(&self, word: Word) -> Word {
        word.at_least(self.operand_word.bits().min(32))
    }

    /// The multiplier as `whole * 2^16 + fraction`, for a high half. Adding a high half rounds down,
    /// and subtracting one rounds up, so the fraction is negative where the addend's low bits are
    /// all set. Otherwise they are all clear.
    ///
    /// For a signed operand the fraction is any `i16`, and the high half is always added.
    pub fn halves(&self) -> (BigInt, BigInt) {
        let rounds_up = if self.operand.first.is_negative() {
            self.multiplier.bit(15)
        } else {
            self.addend.bit(0)
        };
        let whole = (&self.multiplier >> 16u8) + u8::from(rounds_up);
        let fraction = &self.multiplier - (&whole << 16u8);
        (whole, fraction)
    }

    /// The limbs of the operand, and of the multiplier that are not zero.
    pub fn limb_counts(&self, bits: u64) -> (u64, u64) {
        let zero_limbs = self.multiplier.trailing_zeros().unwrap_or(0) / bits;
        (
            self.operand.last.bits().div_ceil(bits).max(1),
            self.multiplier.bits().div_ceil(bits) - zero_limbs,
        )
    }

    /// Whether it takes more short products than 64-bit operands need. Then the code is long, and the
    /// compiler's routines for wider limbs are about as good.
    pub fn is_too_long(&self) -> bool {
        let Method::Limbs { bits: bits @ ..=16, .. } = self.method else { return false };
        let (operand, multiplier) = self.limb_counts(bits);
        operand * multiplier * bits * bits > 64 * 144
    }

    /// The computation in one line, with `input` as the name of `n`.
    pub fn describe(&self, input: &str) -> String {
        let mut u = if self.dropped_bits > 0 {
            format!("({input} >> {})", self.dropped_bits)
        } else {
            input.to_owned()
        };
        if self.saturates {
            u = format!("{u}.saturating_add({})", self.bias);
        } else if !self.bias.is_zero() {
            u = format!("({u}{})", plus(&self.bias));
        }
        let times = |term: &str, factor: &BigInt| {
            if factor.is_one() { term.to_owned() } else { format!("{term} * {factor}") }
        };
        let correction = self.correction.as_ref().map(|Correction { boundary, amount }| {
            let sign = if amount.is_negative() { '-' } else { '+' };
            format!(" {sign} {}", times(&format!("({input} < {boundary})"), &amount.abs()))
        });
        let [early, late] =
            if self.corrects_early { [correction, None] } else { [None, correction] }
                .map(Option::unwrap_or_default);
        let (mut text, shift) = if let Method::ShiftAdd(_) = self.method {
            let places = self.multiplier.bits() - 1;
            (
                format!("{u}{} + ({u} >> {places})", plus(&(&self.addend >> places))),
                self.shift - places,
            )
        } else {
            (format!("{}{}{early}", times(&u, &self.multiplier), plus(&self.addend)), self.shift)
        };
        if shift > 0 {
            text =
                if text == u { format!("{u} >> {shift}") } else { format!("({text}) >> {shift}") };
            if !self.whole.is_zero() || !self.constant.is_zero() || !late.is_empty() {
                text = format!("({text})");
            }
        }
        let whole = if self.whole.is_zero() {
            String::new()
        } else {
            format!("{} + ", times(&u, &self.whole))
        };
        let is_all_whole = !whole.is_empty()
            && self.multiplier.is_zero()
            && self.addend.is_zero()
            && early.is_empty();
        let sum = if is_all_whole { times(&u, &self.whole) } else { whole + &text };
        format!("{sum}{}{late}", plus(&self.constant))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Multiply(word) | Self::ShiftAdd(word) => write!(f, "{word}"),
            Self::Adds(word) => write!(f, "{word}, by shifts and adds"),
            Self::HighHalf => write!(f, "16-bit words, by a high half"),
            Self::Averaged(word) => write!(f, "{word}, by a high half and a mean"),
            Self::Limbs { bits, dropped: 0 } => write!(f, "{bits}-bit limbs"),
            Self::Limbs { bits, .. } => write!(f, "{bits}-bit limbs, without the lowest products"),
        }
    }
}

/// The narrowest word that pays: vectors have lanes of it, or registers are no wider.
pub fn least_word(processor: Processor) -> u64 {
    if processor.has_vectors() { 16 } else { processor.register_bits.min(32).into() }
}
