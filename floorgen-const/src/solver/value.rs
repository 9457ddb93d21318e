//! Bounds each value of a whole function, and plans its step.

use super::corners::CornerBounds;
use super::interval::{Interval, Window};
use super::message::Message;
use super::plan::Plan;
use super::ratio::{Ratio, Rounding};
use super::segment::DigitalSegment;
use super::steps::{Line, Magnitude, Pair, Sum};
use super::wide::Wide;
use super::word::Word;

/// What is known of an integer in a function whose inputs' ranges have `CORNERS` corners.
#[derive(Clone, Copy, Debug)]
pub struct Value<const CORNERS: usize> {
    pub(super) range: Interval,
    /// The bits that may be set, in two's complement.
    pub(super) bits: u128,
    bounds: CornerBounds<CORNERS>,
    /// Its exact value at each corner.
    pub(super) samples: [Wide; CORNERS],
}

/// The exact values of a step at the corners. The step is run there too, and must agree.
macro_rules! samples {
    (|$corner:ident| $exact:expr, $step:expr, $operands:expr) => {{
        let mut samples = [Wide::of(0); CORNERS];
        let mut $corner = 0;
        while $corner < CORNERS {
            samples[$corner] = $exact;
            Self::confirm($step.apply(Self::bits_at($operands, $corner)), samples[$corner]);
            $corner += 1;
        }
        samples
    }};
}

pub(super) use samples;

impl<const CORNERS: usize> Value<CORNERS> {
    pub(super) const fn confirm(bits: u128, exact: Wide) {
        assert!(
            bits == exact.to_bits(),
            "floorgen failed its own check: a step is wrong at a corner; please report this as a bug"
        );
    }

    pub(super) const fn with_bits(self, bits: u128) -> Self {
        Self { bits: self.bits & bits, ..self }
    }

    pub(super) const fn new(
        range: Interval,
        bounds: Option<CornerBounds<CORNERS>>,
        samples: [Wide; CORNERS],
    ) -> Self {
        Self {
            range,
            bits: range.possible_bits(),
            bounds: if let Some(found) = bounds { found } else { CornerBounds::of_range(range) },
            samples,
        }
    }

    pub(super) const fn bits_at<const N: usize>(values: [&Self; N], corner: usize) -> [u128; N] {
        let mut bits = [0; N];
        let mut place = 0;
        while place < N {
            bits[place] = values[place].samples[corner].to_bits();
            place += 1;
        }
        bits
    }

    /// The input with this number, and the test of its range.
    pub const fn input(index: usize, first: Ratio, last: Ratio, word: Word) -> (Self, Window) {
        let range = Interval::new(first.integer(), last.integer());
        range.assert_fits_input(word);
        let mut samples = [range.first; CORNERS];
        let mut corner = 0;
        while corner < CORNERS {
            if corner >> (index % CORNERS.ilog2() as usize) & 1 == 1 {
                samples[corner] = range.last;
            }
            corner += 1;
        }
        (Self::new(range, Some(CornerBounds::of_input(index, range)), samples), range.window())
    }

    /// A sum of integer multiples, and an integer.
    pub const fn sum<const N: usize>(
        terms: [&Self; N],
        weights: [Ratio; N],
        constant: Ratio,
    ) -> (Self, Sum<N>) {
        let constant = constant.integer();
        let mut range = Interval::spanning(constant, constant);
        let mut possible = constant.to_bits();
        let mut bounds = Some(CornerBounds::of_range(range));
        let mut bits = [0; N];
        let mut place = 0;
        while place < N {
            let term = terms[place].range.times(weights[place].integer());
            range = range.plus(term);
            possible = possible_in_sum(possible, terms[place].bits, weights[place].to_bits());
            bounds = if let Some(sum) = bounds {
                sum.plus(weights[place], &terms[place].bounds)
            } else {
                None
            };
            bits[place] = weights[place].to_bits();
            place += 1;
        }
        let range = narrowed(range, bounds.as_ref());
        let step = Sum { weights: bits, constant: constant.to_bits(), lane: range.lane() };
        (
            Self::new(
                range,
                bounds,
                samples!(
                    |corner| Self::sum_at(terms, &weights, corner).plus(constant),
                    step,
                    terms
                ),
            )
            .with_bits(possible),
            step,
        )
    }

    const fn sum_at<const N: usize>(
        terms: [&Self; N],
        weights: &[Ratio; N],
        corner: usize,
    ) -> Wide {
        let mut sum = Wide::of(0);
        let mut place = 0;
        while place < N {
            sum = sum.plus(terms[place].samples[corner].times(weights[place].integer()));
            place += 1;
        }
        sum
    }

    /// The product of two values.
    pub const fn product(a: &Self, b: &Self) -> (Self, Pair) {
        Self::product_within(a, b, [a.range, b.range])
    }

    /// The product of a value with itself.
    pub const fn square(a: &Self) -> (Self, Pair) {
        Self::product_within(a, a, [a.range.magnitudes(); 2])
    }

    const fn product_within(a: &Self, b: &Self, [left, right]: [Interval; 2]) -> (Self, Pair) {
        let bounds = a.bounds.times(&b.bounds);
        let range = narrowed(left.times(right.first).hull(left.times(right.last)), bounds.as_ref());
        let step = Pair::Product(range.lane());
        (
            Self::new(
                range,
                bounds,
                samples!(|corner| a.samples[corner].times(b.samples[corner]), step, [a, b]),
            ),
            step,
        )
    }

    /// The lesser of two values, or the greater.
    pub const fn extreme([a, b]: [&Self; 2], is_least: bool) -> (Self, Pair) {
        const fn pick(a: Wide, b: Wide, is_least: bool) -> Wide {
            if is_least { a.min(b) } else { a.max(b) }
        }
        let lane = a.range.hull(b.range).lane();
        let step = if is_least { Pair::Least(lane) } else { Pair::Greatest(lane) };
        let range = Interval {
            first: pick(a.range.first, b.range.first, is_least),
            last: pick(a.range.last, b.range.last, is_least),
        };
        (
            Self::new(
                range,
                None,
                samples!(
                    |corner| pick(a.samples[corner], b.samples[corner], is_least),
                    step,
                    [a, b]
                ),
            ),
            step,
        )
    }

    /// The absolute value.
    pub const fn magnitude(a: &Self) -> (Self, Magnitude) {
        let step = Magnitude(a.range.lane());
        (
            Self::new(
                a.range.magnitudes(),
                None,
                samples!(|corner| a.samples[corner].abs(), step, [a]),
            ),
            step,
        )
    }

    const fn segment(&self, rounding: Rounding, slope: Ratio, offset: Ratio) -> DigitalSegment {
        DigitalSegment::new(
            rounding,
            slope,
            offset,
            Ratio::whole(self.range.first),
            Ratio::whole(self.range.last),
        )
    }

    /// `rounding(a * slope + offset)`.
    pub const fn line<const P: usize>(
        a: &Self,
        rounding: Rounding,
        slope: Ratio,
        offset: Ratio,
    ) -> (Self, Line<P>) {
        let segment = a.segment(rounding, slope, offset);
        // A floor is its line less a term in [0, 1). Over the line's denominator, these are both.
        let [left, right] = segment.offsets;
        let slack = Interval {
            first: left.min(right).minus(Wide::of(segment.denominator - 1)),
            last: left.max(right),
        };
        let mut bounds = None;
        if (slack.first.high | slack.last.high) == 0 {
            let zero = CornerBounds::of_range(Interval::spanning(Wide::of(0), Wide::of(0)));
            if let Some(rest) =
                zero.plus(Ratio::new(false, 1, segment.denominator), &CornerBounds::of_range(slack))
            {
                bounds = rest.plus(slope, &a.bounds);
            }
        }
        let range = narrowed(segment.values(), bounds.as_ref());
        let step = Line {
            plan: Plan::of_line(&segment, 0),
            divisor: None,
            masks: false,
            lane: range.lane(),
        };
        (
            Self::new(range, bounds, samples!(|corner| segment.at(a.samples[corner]), step, [a])),
            step,
        )
    }

    /// `a - divisor * rounding(a / divisor)`, for a positive divisor and `Floor` or `Trunc`.
    pub const fn remainder<const P: usize>(
        a: &Self,
        rounding: Rounding,
        divisor: Ratio,
    ) -> (Self, Line<P>) {
        let segment = a.segment(rounding, Ratio::ONE.over(divisor), Ratio::ZERO);
        let size = divisor.integer();
        let quotients = segment.values();
        let most = size.minus(Wide::of(1));
        let zero = Wide::of(0);
        let is_euclidean = matches!(rounding, Rounding::Floor) || !a.range.first.negative;
        let range = if quotients.first.is_below(quotients.last) {
            let first = if is_euclidean { zero } else { most.negated().max(a.range.first) };
            Interval {
                first,
                last: if is_euclidean { most } else { most.min(a.range.last).max(zero) },
            }
        } else {
            let taken = quotients.first.times(size);
            Interval { first: a.range.first.minus(taken), last: a.range.last.minus(taken) }
        };
        let masks = is_euclidean && size.low.is_power_of_two();
        let step = Line {
            plan: Plan::of_line(&segment, 0),
            divisor: Some(size.low),
            masks,
            lane: range.lane(),
        };
        (
            Self::new(
                range,
                None,
                samples!(
                    |corner| a.samples[corner].minus(segment.at(a.samples[corner]).times(size)),
                    step,
                    [a]
                ),
            ),
            step,
        )
    }

    /// The test that it fits `word`.
    pub const fn fitting(&self, word: Word) -> Window {
        Interval {
            first: self.range.first.max(word.min()),
            last: self.range.last.min(Wide::of(word.max())),
        }
        .window()
    }

    /// Fails unless it is known to fit `word`.
    pub const fn assert_fits(&self, word: Word) {
        if self.range.fits(word) {
            return;
        }
        let mut message = Message::new(
            "the bounds for named constants are loose, so state each one's value among the macro's arguments, as in \
             `const N = 8`; as it is, the result may not fit ",
        );
        let mut corner = 0;
        while corner < CORNERS {
            if !word.holds(self.samples[corner]) {
                message = Message::new("the result can be ")
                    .number(self.samples[corner])
                    .text(", which does not fit ");
            }
            corner += 1;
        }
        let message =
            message.text(word.name).text(": it lies in ").range(self.range.first, self.range.last);
        message
            .text("; use a wider type, return an `Option`, or write `clamp(.., ")
            .number(word.min())
            .text(", ")
            .number(Wide::of(word.max()))
            .text(")` around it")
            .fail();
    }
}

/// The bits that may be set in `sum + weight * term`, given those of the sum and of the term. A multiple
/// has the low zeros of both factors, and parts that share no bit do not carry.
const fn possible_in_sum(sum: u128, term: u128, weight: u128) -> u128 {
    const fn from_lowest(bits: u128) -> u128 {
        bits | bits.wrapping_neg()
    }
    let part = term.wrapping_mul(weight);
    let part = if weight.is_power_of_two() { part } else { from_lowest(part) };
    if sum & part == 0 { sum | part } else { from_lowest(sum | part) }
}

const fn narrowed<const CORNERS: usize>(
    range: Interval,
    bounds: Option<&CornerBounds<CORNERS>>,
) -> Interval {
    if let Some(bounds) = bounds { bounds.narrow(range) } else { range }
}
