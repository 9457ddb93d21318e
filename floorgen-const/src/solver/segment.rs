//! A rational formula on a range, as floors of lines over one denominator.

use super::interval::Interval;
use super::message::Message;
use super::ratio::{Ratio, Rounding};
use super::wide::Wide;
use super::word::Word;

/// The largest denominator, and the most inputs. Their product fits 128 bits.
const LIMIT: u128 = 1 << 64;

/// `n -> floor((slope * n + offset) / denominator)` on `first..=first + span`, with the first
/// offset for the inputs under `first + boundary` and the second for the others.
#[derive(Clone, Copy, Debug)]
pub struct DigitalSegment {
    pub(super) slope: Wide,
    pub(super) offsets: [Wide; 2],
    pub(super) denominator: u128,
    pub(super) first: Wide,
    pub(super) span: u128,
    pub(super) boundary: u128,
}

impl DigitalSegment {
    /// `rounding(n * slope + offset)` on `first..=last`.
    pub const fn new(
        rounding: Rounding,
        slope: Ratio,
        offset: Ratio,
        first: Ratio,
        last: Ratio,
    ) -> Self {
        let Interval { first, last } = Interval::new(first.integer(), last.integer());
        let q = slope.denominator;
        let span = last.minus(first);
        if span.high != 0 || span.low >= LIMIT || q > LIMIT || offset.denominator > LIMIT {
            let limit = "with named constants, a denominator and the number of inputs are \
                limited to 2^64; shorten the range, or state each constant's value among the macro's arguments, as in `const N = 8`";
            Message::new(limit).fail();
        }
        let upward = offset_of_floor(rounding, q, offset);
        let downward = offset_of_floor(rounding, q, offset.negated());
        // -floor((-v + c) / q) = floor((v - c + q - 1) / q).
        let mirrored = Wide::of(q - 1).minus(downward);
        let mut segment = Self {
            slope: slope.numerator,
            offsets: [upward; 2],
            denominator: q,
            first,
            span: span.low,
            boundary: 0,
        };
        match rounding {
            Rounding::Floor => {}
            Rounding::Ceil => segment.offsets = [mirrored; 2],
            Rounding::Trunc | Rounding::Round => {
                let plain =
                    Self { offsets: [offset_of_floor(Rounding::Floor, q, offset); 2], ..segment };
                let ends = [plain.value(0).negative, plain.value(segment.span).negative];
                segment.offsets = [
                    if ends[0] { mirrored } else { upward },
                    if ends[1] { mirrored } else { upward },
                ];
                if ends[0] != ends[1] {
                    segment.boundary = plain.last_like_first(None) + 1;
                }
            }
        }
        segment
    }

    pub(super) const fn input(&self, step: u128) -> Wide {
        self.first.plus(Wide::of(step))
    }

    /// The quotient and the remainder at `n`, with one of the two offsets.
    pub(super) const fn divide(&self, n: Wide, side: usize) -> (Wide, u128) {
        self.slope.times(n).plus(self.offsets[side]).over(self.denominator)
    }

    /// The value at `first + step`.
    pub(super) const fn value(&self, step: u128) -> Wide {
        self.divide(self.input(step), (step >= self.boundary) as usize).0
    }

    /// The value at an input of the range.
    pub(super) const fn at(&self, n: Wide) -> Wide {
        self.value(n.minus(self.first).low)
    }

    pub(super) const fn inputs(&self) -> Interval {
        Interval { first: self.first, last: self.input(self.span) }
    }

    pub(super) const fn values(&self) -> Interval {
        Interval::spanning(self.value(0), self.value(self.span))
    }

    /// The last step whose value is like that of step 0: in fitting `word`, or else in sign.
    const fn last_like_first(&self, word: Option<Word>) -> u128 {
        const fn class(value: Wide, word: Option<Word>) -> u8 {
            match word {
                Some(word) if word.holds(value) => 2,
                _ => value.negative as u8,
            }
        }
        let mut like = 0;
        let mut unlike = self.span + 1;
        let start = class(self.value(0), word);
        while like + 1 < unlike {
            let middle = like.midpoint(unlike);
            if class(self.value(middle), word) == start { like = middle } else { unlike = middle }
        }
        like
    }

    /// Fails unless every input and every result fits its type. The ends decide.
    pub(super) const fn assert_fits(&self, input: Word, output: Word) {
        self.inputs().assert_fits_input(input);
        let starts_well = output.holds(self.value(0));
        if starts_well && output.holds(self.value(self.span)) {
            return;
        }
        let step = if starts_well { self.span } else { 0 };
        let message = Message::new("the result at n = ")
            .number(self.input(step))
            .text(" is ")
            .number(self.value(step));
        let message =
            message.text(", which does not fit ").text(output.name).text("; use a wider type");
        if starts_well {
            message
                .text(", or a range within ")
                .range(self.first, self.input(self.last_like_first(Some(output))))
                .fail();
        }
        message.fail();
    }
}

/// `floor(q y)`, or `floor(q (y + 1/2))` for `round`: all of y that matters beside `n p / q`.
const fn offset_of_floor(rounding: Rounding, q: u128, y: Ratio) -> Wide {
    let twice = y.numerator.times(Wide::of(2 * q)).over(y.denominator).0;
    twice.plus(Wide::of(if matches!(rounding, Rounding::Round) { q } else { 0 })).over(2).0
}
