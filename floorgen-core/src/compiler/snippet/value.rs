//! A term with its type, and the inputs for which that term is what the code computes.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::term::Term;
use crate::compiler::machine::int_type::Word;
use crate::math::integer::number::{is_power_of_two, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::{MAX_EXPONENT, MAX_NUMBER_BITS};

/// The most bits of a multiplier or a divisor. A division of 128-bit numbers needs 257.
const MAX_BITS: u64 = 320;

/// C's `int`.
pub const INT: Word = Word::I32;

/// The inputs that one reading of a snippet is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Negative,
    NotNegative,
}

/// What the text says of a value's type.
#[derive(Clone, Copy)]
pub enum Typing {
    /// Nothing, so it is unbounded.
    Unknown,
    /// It is a literal, which has this type if it meets a type of C.
    Literal(Word),
    /// A type that C promotes.
    C(Word),
    Rust(Word),
}

/// Why a term stops being the code's value.
#[derive(Clone)]
pub enum Cause {
    /// A value does not fit its type, as the text says. The code is wrong there.
    Overflow(String),
    /// The code goes on in a way that is no line.
    Unread,
}

/// The last input, in one direction, that a term stands for.
#[derive(Clone)]
pub struct Limit {
    pub input: BigInt,
    pub cause: Cause,
}

#[derive(Clone, Default)]
pub struct Limits {
    pub first: Option<Limit>,
    pub last: Option<Limit>,
}

#[derive(Clone)]
pub struct Value {
    pub term: Term,
    pub typing: Typing,
    pub limits: Limits,
    /// Whether it was just shifted by a width less one, as a sign is.
    may_be_sign: bool,
    /// The value before the cast that made this one.
    uncast: Option<Box<Value>>,
}

pub fn no_line() -> Error {
    let message = "this is more than one multiply, add and shift; to judge any code, put \
        `#[prove(formula)]` on it as a Rust function";
    Error::new(ErrorKind::Syntax, message)
}

impl Side {
    fn nearest_to_zero(self) -> BigInt {
        if self == Self::Negative { (-1).into() } else { BigInt::ZERO }
    }
}

impl Typing {
    pub fn word(self) -> Option<Word> {
        if let Self::C(word) | Self::Rust(word) = self { Some(word) } else { None }
    }

    /// The type of an operation on two values. For C these are its usual arithmetic conversions.
    fn joined(self, other: Self) -> Self {
        let common = |a: Word, b: Word| {
            let promoted = [a, b].map(|word| if word.bits() < INT.bits() { INT } else { word });
            promoted.into_iter().max_by_key(|word| (word.bits(), !word.is_signed())).unwrap_or(INT)
        };
        match (self, other) {
            (Self::Rust(word), _) | (_, Self::Rust(word)) => Self::Rust(word),
            (Self::Literal(a), Self::Literal(b)) => Self::Literal(common(a, b)),
            (Self::C(a) | Self::Literal(a), Self::C(b) | Self::Literal(b)) => Self::C(common(a, b)),
            (Self::C(word), Self::Unknown) | (Self::Unknown, Self::C(word)) => {
                Self::C(common(word, INT))
            }
            _ => Self::Unknown,
        }
    }

    fn promoted(self) -> Self {
        self.joined(self)
    }
}

impl Limits {
    fn and(&self, other: &Self) -> Self {
        let firsts = other.first.iter().chain(&self.first);
        let lasts = self.last.iter().chain(&other.last);
        Self {
            first: firsts.max_by_key(|limit| &limit.input).cloned(),
            last: lasts.min_by_key(|limit| &limit.input).cloned(),
        }
    }

    /// The limit that `n` is beyond.
    pub fn passed_by(&self, n: &BigInt) -> Option<&Limit> {
        let first = self.first.as_ref().filter(|limit| *n < limit.input);
        first.or(self.last.as_ref().filter(|limit| *n > limit.input))
    }
}

impl Value {
    pub fn new(term: Term, typing: Typing) -> Self {
        Self { term, typing, limits: Limits::default(), may_be_sign: false, uncast: None }
    }

    /// The value, for those inputs that put it in `values`.
    fn limited(mut self, values: &InputRange, cause: &Cause) -> Result<Self> {
        let ends = self.term.as_shifted_line().ok_or_else(no_line)?.inputs_with(values);
        let [first, last] = ends.map(|end| end.map(|input| Limit { input, cause: cause.clone() }));
        self.limits = self.limits.and(&Limits { first, last });
        Ok(self)
    }

    /// The result of an operation on `self` and `other`, which must fit its type.
    fn result(&self, other: &Self, term: Option<Term>, typing: Typing, what: &str) -> Result<Self> {
        let term = term.ok_or_else(no_line)?;
        if term.bits() > MAX_BITS {
            let limit = format!("{MAX_BITS} bits");
            return Err(Error::limit("a constant of this code", limit, "use shorter ones"));
        }
        let value = Self { limits: self.limits.and(&other.limits), ..Self::new(term, typing) };
        let Some(word) = typing.word() else { return Ok(value) };
        value.limited(&word.range(), &Cause::Overflow(format!("{what} does not fit {word}")))
    }

    /// The constant that the value is next to zero, for as long as it stays so.
    fn settled(&self, side: Side) -> Result<Self> {
        let sign = self.term.as_shifted_line().ok_or_else(no_line)?.at(&side.nearest_to_zero());
        let limits = self.clone().limited(&InputRange::single(&sign), &Cause::Unread)?.limits;
        Ok(Self { limits, ..Self::new(Term::constant(sign), self.typing) })
    }

    /// Whether it is the input itself, shifted as a sign is.
    fn is_sign_of_input(&self) -> bool {
        let line = self.term.flattened();
        self.may_be_sign && line.is_some_and(|line| line.slope.is_one() && line.offset.is_zero())
    }

    pub fn cast(&self, typing: Typing, side: Side) -> Result<Self> {
        let Some(word) = typing.word() else { return Ok(self.clone()) };
        // A constant or a sign is cast for its bits.
        let term = match self.term.as_constant() {
            Some(value) => Term::constant(word.wrap(&value)),
            None if self.is_sign_of_input() && side == Side::Negative && !word.is_signed() => {
                return self.settled(side)?.cast(typing, side);
            }
            None => self.term.clone(),
        };
        let cast = self.result(self, Some(term), typing, "the value of a cast")?;
        let uncast = Self { uncast: None, ..self.clone() };
        Ok(Self { uncast: Some(uncast.into()), may_be_sign: self.may_be_sign, ..cast })
    }

    pub fn negated(&self) -> Result<Self> {
        let term = self.term.times(&(-1).into());
        self.result(self, term, self.typing.promoted(), "a negative")
    }

    /// `self + other`, or `self - other` if `sign` is -1.
    pub fn plus(&self, other: &Self, sign: i8, side: Side) -> Result<Self> {
        let [mut a, mut b] = [self.clone(), other.clone()];
        if a.term.is_rounded() && b.term.is_rounded() {
            if b.may_be_sign && (!a.is_sign_of_input() || b.is_sign_of_input()) {
                b = b.settled(side)?;
            } else if a.may_be_sign {
                a = a.settled(side)?;
            }
        }
        let term = b.term.times(&sign.into()).and_then(|term| a.term.plus(&term));
        a.result(&b, term, a.typing.joined(b.typing), "the sum")
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let scaled = |a: &Self, b: &Self| a.term.times(&b.term.as_constant()?);
        let term = scaled(self, other).or_else(|| scaled(other, self));
        self.result(other, term, self.typing.joined(other.typing), "the product")
    }

    fn shift_count(&self, count: &Self) -> Result<u64> {
        let bits = self.typing.promoted().word().map_or(MAX_EXPONENT.into(), Word::bits);
        let count = count.term.as_constant().and_then(|count| u64::try_from(count).ok());
        count.filter(|count| *count < bits).ok_or_else(|| {
            let message = format!(
                "the count of this shift must be a constant from 0 to {}; for a longer shift, cast to a wider type first",
                bits - 1
            );
            Error::new(ErrorKind::Syntax, message)
        })
    }

    pub fn shifted_left(&self, count: &Self) -> Result<Self> {
        let term = self.term.times(&power_of_two(self.shift_count(count)?));
        self.result(count, term, self.typing.promoted(), "the product")
    }

    pub fn shifted_right(&self, count: &Self, side: Side) -> Result<Self> {
        let places = self.shift_count(count)?;
        let typing = self.typing.promoted();
        let is_top_bit =
            self.typing.word().is_some_and(|word| !word.is_signed() && word.bits() == places + 1);
        if let Some(signed) = self.uncast.as_ref().filter(|_| is_top_bit && side == Side::Negative)
        {
            // `(uint32_t)n >> 31` is 1 wherever `n >> 31` is -1, and 0 wherever that is 0.
            let shifted = Self { term: signed.term.shifted_right(places), ..(**signed).clone() };
            let sign = shifted.settled(side)?;
            if let Some(value) = sign.term.as_constant().filter(Signed::is_negative) {
                return sign.result(
                    count,
                    Some(Term::constant(value & BigInt::one())),
                    typing,
                    "a sign",
                );
            }
        }
        let shifted =
            self.result(count, Some(self.term.shifted_right(places)), typing, "a shift")?;
        Ok(Self { may_be_sign: Word::WIDTHS.contains(&(places + 1)), ..shifted })
    }

    /// The value, for the inputs at which it has the sign that it has next to zero, and whether that is minus.
    fn with_steady_sign(&self, side: Side) -> Result<(Self, bool)> {
        let line = self.term.as_shifted_line().ok_or_else(no_line)?;
        let is_negative = line.at(&side.nearest_to_zero()).is_negative();
        let far = power_of_two(MAX_NUMBER_BITS);
        let values = if is_negative {
            InputRange::spanning(-far, (-1).into())
        } else {
            InputRange::spanning(BigInt::ZERO, far)
        };
        let mut steady = self.clone().limited(&values, &Cause::Unread)?;
        // The far end only stood for infinity.
        for end in [&mut steady.limits.first, &mut steady.limits.last] {
            end.take_if(|limit| limit.input.bits() > MAX_NUMBER_BITS / 2);
        }
        Ok((steady, is_negative))
    }

    /// A division by a power of two, which rounds towards zero.
    pub fn divided(&self, divisor: &Self, side: Side) -> Result<Self> {
        let power = divisor.term.as_constant();
        let Some(power) = power.filter(|power| power.is_positive() && is_power_of_two(power))
        else {
            let message = "this divides, so it is a formula already; `floorgen solve` finds \
                the multiply and shift for it";
            return Err(Error::new(ErrorKind::Syntax, message));
        };
        let typing = self.typing.joined(divisor.typing);
        let converted = self.result(divisor, Some(self.term.clone()), typing, "the dividend")?;
        let (dividend, is_negative) = converted.with_steady_sign(side)?;
        let bias = if is_negative { &power - 1u8 } else { BigInt::ZERO };
        let sum = dividend.term.plus(&Term::constant(bias));
        dividend.result(
            divisor,
            sum.map(|sum| sum.shifted_right(power.bits() - 1)),
            typing,
            "the quotient",
        )
    }

    /// `self < 0`, or `self >= 0` if `wants_negative` is false.
    pub fn sign_test(&self, wants_negative: bool, side: Side) -> Result<Self> {
        let (steady, is_negative) = self.with_steady_sign(side)?;
        let truth = Term::constant(u8::from(is_negative == wants_negative).into());
        steady.result(&steady, Some(truth), Typing::Literal(INT), "a truth")
    }

    /// `self ? first : second`.
    pub fn choice(&self, first: &Self, second: &Self) -> Result<Self> {
        let taken =
            if self.term.as_constant().ok_or_else(no_line)?.is_zero() { second } else { first };
        self.result(taken, Some(taken.term.clone()), first.typing.joined(second.typing), "an arm")
    }

    /// A mask of low bits is a cast, unless it picks bits of a sign.
    pub fn masked(&self, mask: &Self, side: Side) -> Result<Self> {
        let bits = mask.term.as_constant().ok_or_else(no_line)?;
        let typing = self.typing.joined(mask.typing);
        let operand = if self.is_sign_of_input() { self.settled(side)? } else { self.clone() };
        if let Some(value) = operand.term.as_constant() {
            return operand.result(mask, Some(Term::constant(value & bits)), typing, "a mask");
        } else if !bits.is_positive() || !is_power_of_two(&(&bits + 1u8)) {
            return Err(no_line());
        }
        let cause = Cause::Overflow(format!("a value does not fit the mask {bits:#X}"));
        let kept = self.result(mask, Some(self.term.clone()), typing, "a masked value")?;
        kept.limited(&InputRange::spanning(BigInt::ZERO, bits), &cause)
    }
}
