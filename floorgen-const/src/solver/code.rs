//! Judges `(n * multiplier + addend) >> shift` when its constants have names.

use super::interval::Interval;
use super::message::Message;
use super::ratio::Ratio;
use super::segment::DigitalSegment;
use super::wide::Wide;
use super::word::Word;

/// A multiplier, an addend and a shift, in unbounded integers or in one type.
#[derive(Clone, Copy, Debug)]
pub struct Code {
    multiplier: Wide,
    addend: Wide,
    shift: u32,
    word: Option<Word>,
    tolerance: Interval,
}

impl Code {
    /// The code in unbounded integers.
    pub const fn new(multiplier: Ratio, addend: Ratio, shift: Ratio) -> Self {
        Self {
            multiplier: multiplier.integer(),
            addend: addend.integer(),
            shift: shift.count(4096),
            word: None,
            tolerance: Interval::spanning(Wide::of(0), Wide::of(0)),
        }
    }

    /// The code in `word`, where an overflow is a failure.
    pub const fn in_word(self, word: Word) -> Self {
        // An unsigned word subtracts the size of a negative addend.
        let addend = if word.signed { self.addend } else { Wide::of(self.addend.low) };
        if !word.holds(self.multiplier) || !word.holds(addend) || self.shift >= word.bits {
            Message::new("the multiplier, the addend or the shift does not fit ")
                .text(word.name)
                .text("; use a wider word")
                .fail();
        }
        Self { word: Some(word), ..self }
    }

    /// The code is right where its value less the formula's lies between these.
    pub const fn within(self, least: Ratio, most: Ratio) -> Self {
        Self { tolerance: Interval::new(least.integer(), most.integer()), ..self }
    }

    /// Fails unless the code gives `expected` at `n`.
    pub const fn assert_at(&self, n: Ratio, expected: Ratio) {
        self.check(n.integer(), expected.integer());
    }

    const fn check(&self, n: Wide, expected: Wide) {
        let product = n.times(self.multiplier);
        let sum = product.plus(self.addend);
        if let Some(word) = self.word {
            if !(word.holds(n) && word.holds(product) && word.holds(sum)) {
                let message = Message::new("overflow at n = ")
                    .number(n)
                    .text(": the input, the product ")
                    .number(product);
                message
                    .text(" or the sum does not fit ")
                    .text(word.name)
                    .text("; use a wider word, or a shorter range")
                    .fail();
            }
        }
        let got = sum.shifted_right(self.shift);
        let error = got.minus(expected);
        if error.is_below(self.tolerance.first) || self.tolerance.last.is_below(error) {
            let message = Message::new("wrong value at n = ")
                .number(n)
                .text(": expected ")
                .number(expected)
                .text(", got ")
                .number(got);
            let fix = "; `floorgen check` finds the first failure, and `floorgen solve` \
                constants that work";
            message.text(fix).fail();
        }
    }

    /// Fails unless the code gives the formula, a `floor`, on its whole range.
    ///
    /// A line is right everywhere if it is right at each vertex of the hull of the formula's
    /// points. Those are the inputs at which the remainder reaches a new low or high, seen from
    /// either end.
    pub const fn assert_on(&self, segment: &DigitalSegment) {
        let d = segment.denominator;
        let mut walk = 0;
        while walk < 4 {
            let (from_last, towards_high) = (walk & 1 == 1, walk & 2 == 2);
            let remainder =
                segment.divide(segment.input(if from_last { segment.span } else { 0 }), 1).1;
            let rise =
                if from_last == towards_high { segment.slope } else { segment.slope.negated() }
                    .over(d)
                    .1;
            self.check_new_lows(
                segment,
                if towards_high { d - 1 - remainder } else { remainder },
                rise,
                from_last,
            );
            walk += 1;
        }
    }

    /// Checks the last of each run of new lows of `(remainder + t * rise) mod d`. A stride is a
    /// number of inputs and what it does to the remainder; Euclid's algorithm gives the next.
    const fn check_new_lows(
        &self,
        segment: &DigitalSegment,
        mut remainder: u128,
        rise: u128,
        from_last: bool,
    ) {
        let mut up = (1, rise);
        let mut down = (0, segment.denominator);
        let mut t = 0;
        loop {
            let step = if from_last { segment.span - t } else { t };
            self.check(segment.input(step), segment.value(step));
            while down.1 > remainder {
                up = (up.0 + up.1 / down.1 * down.0, up.1 % down.1);
                if up.1 == 0 || remainder == 0 {
                    return;
                }
                let enough = (down.1 - remainder).div_ceil(up.1);
                let count = if enough * up.1 < down.1 { enough } else { enough - 1 };
                down = (down.0 + count * up.0, down.1 - count * up.1);
            }
            let wanted = remainder / down.1;
            let fitting = (segment.span - t) / down.0;
            let count = if wanted < fitting { wanted } else { fitting };
            if count == 0 {
                return;
            }
            (t, remainder) = (t + count * down.0, remainder - count * down.1);
        }
    }
}
