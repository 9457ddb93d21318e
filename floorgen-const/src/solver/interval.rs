//! Ranges of integers, and the narrowest types that hold them.

use super::lane::Lane;
use super::message::Message;
use super::wide::{PAST_LIMIT, Wide};
use super::word::Word;

/// The integers from `first` to `last`.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub(super) first: Wide,
    pub(super) last: Wide,
}

/// A range as the code tests it, on the bits that `as u128` gives.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub(super) first: u128,
    /// The last less the first.
    pub(super) span: u128,
    pub(super) is_empty: bool,
}

impl Interval {
    pub(super) const fn spanning(a: Wide, b: Wide) -> Self {
        Self { first: a.min(b), last: a.max(b) }
    }

    /// Fails if it is empty.
    pub(super) const fn new(first: Wide, last: Wide) -> Self {
        if last.is_below(first) {
            Message::new("the range ")
                .range(first, last)
                .text(" is empty; put the lower bound first")
                .fail();
        }
        Self { first, last }
    }

    pub(super) const fn hull(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    pub(super) const fn is_single(self) -> bool {
        !self.first.is_below(self.last)
    }

    /// The bits that a member may have set, in two's complement.
    pub(super) const fn possible_bits(self) -> u128 {
        match self.last.low.checked_ilog2() {
            _ if self.is_single() => self.first.to_bits(),
            Some(top) if !self.first.negative && self.last.high == 0 => u128::MAX >> (127 - top),
            _ => u128::MAX,
        }
    }

    pub(super) const fn plus(self, other: Self) -> Self {
        Self { first: self.first.plus(other.first), last: self.last.plus(other.last) }
    }

    pub(super) const fn times(self, factor: Wide) -> Self {
        Self::spanning(self.first.times(factor), self.last.times(factor))
    }

    pub(super) const fn magnitudes(self) -> Self {
        let ends = Self::spanning(self.first.abs(), self.last.abs());
        if self.first.negative == self.last.negative {
            ends
        } else {
            Self { first: Wide::of(0), ..ends }
        }
    }

    pub(super) const fn fits(self, word: Word) -> bool {
        word.holds(self.first) && word.holds(self.last)
    }

    pub(super) const fn assert_fits_input(self, input: Word) {
        if !self.fits(input) {
            let message = Message::new("the range ")
                .range(self.first, self.last)
                .text(" does not fit the input type ");
            message.text(input.name).text("; use a wider type, or a shorter range").fail();
        }
    }

    /// The width of the narrowest type that holds it, or 256.
    pub(super) const fn lane_bits(self) -> u32 {
        let mut word = Word { name: "", signed: self.first.negative, bits: 16 };
        while word.bits <= 128 && !self.fits(word) {
            word.bits *= 2;
        }
        word.bits
    }

    pub(super) const fn lane(self) -> Lane {
        assert!(self.lane_bits() <= 128, "{}", PAST_LIMIT);
        Lane { bits: self.lane_bits(), signed: self.first.negative }
    }

    pub(super) const fn window(self) -> Window {
        let span = self.last.minus(self.first);
        Window { first: self.first.to_bits(), span: span.low, is_empty: span.negative }
    }
}

impl Window {
    /// Whether the value with these bits is in the range.
    #[inline(always)]
    pub const fn contains(self, n: u128) -> bool {
        !self.is_empty && n.wrapping_sub(self.first) <= self.span
    }

    /// Panics unless the input with these bits is in the range.
    #[inline]
    pub const fn assert_contains(&self, n: u128, input: Word, subject: &str) {
        if !self.contains(n) {
            let first = Wide::of_bits(input.signed, self.first);
            let message = Message::new(subject)
                .text(" is outside ")
                .range(first, first.plus(Wide::of(self.span)));
            message.text(": it is ").number(Wide::of_bits(input.signed, n)).fail();
        }
    }
}
