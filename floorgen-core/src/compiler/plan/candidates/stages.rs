//! Lists the candidates that compute a rational line in two stages.
//!
//! One kind forms the numerator and then divides it. The other is Barrett's reduction: it estimates the
//! quotient from the high bits, and corrects the estimate by the quotient of its remainder.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::lines;
use super::multiply_shift::{Candidate, Method, MultiplyShift, Stage, least_word};
use super::segment::DigitalSegment;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Multiplier;
use crate::compiler::plan::line::{Effort, Planner};
use crate::math::formula::Formula;
use crate::math::integer::line::Line;
use crate::math::integer::number::{is_power_of_two, ratio};
use crate::math::integer::range::InputRange;

/// The bits beyond its operand's that a sum of shifted copies needs: a sign and a carry.
const HEADROOM: u64 = 2;

fn values(line: &Line, range: &InputRange) -> InputRange {
    InputRange::spanning(line.at(&range.first), line.at(&range.last))
}

fn division(denominator: BigInt) -> Line {
    Line { slope: BigInt::one(), offset: BigInt::ZERO, denominator }
}

impl Planner<'_> {
    /// What a programmer would write: the numerator in a plain word, and then a shift, or a compiler's product for the
    /// division.
    pub fn as_written(&self) -> Option<Candidate> {
        let plain_bits = u64::from(self.processor().register_bits).min(32);
        let in_plain_word = |form: MultiplyShift| {
            let form = lines::with_narrowest_word(form)?;
            let Method::Multiply(word) = form.method else { return None };
            Some(MultiplyShift { method: Method::Multiply(word.at_least(plain_bits)), ..form })
        };
        let direct = || {
            lines::lines(self.segment, self.input)
                .into_iter()
                .find_map(in_plain_word)
                .map(Candidate::Direct)
        };
        let [first, last] = self.segment.end_values();
        if first == last || lines::only_a_shift(self.segment, self.input).is_some() {
            return None;
        }
        let formula = self.formula?;
        let Some((slope, offset)) =
            formula.slope().as_fraction().zip(formula.offset().as_fraction())
        else {
            return direct();
        };
        let denominator = slope.denom().lcm(offset.denom());
        let [slope, offset] = [slope, offset].map(|part| (part * &denominator).to_integer());
        let numerator = Line::dyadic(slope, offset, 0);
        let sums = values(&numerator, &self.segment.range);
        let quotient =
            Formula::new(formula.rounding(), ratio(BigInt::one(), denominator).into(), 0.into());
        let word = self
            .word_for(&sums)
            .filter(|word| word.bits() <= 64)
            .map(|word| word.at_least(plain_bits));
        match (&DigitalSegment::new(&quotient, &sums).ok()?.lines[..], word) {
            ([(_, line)], _) if is_power_of_two(&line.denominator) && line.slope.is_one() => {
                let (addend, shift) =
                    (&numerator.offset + &line.offset, line.denominator.bits() - 1);
                in_plain_word(lines::line(
                    self.segment,
                    self.input,
                    BigInt::ZERO,
                    &numerator.slope,
                    addend,
                    shift,
                )?)
                .map(Candidate::Direct)
            }
            (_, Some(word)) if !numerator.slope.is_one() => {
                // A compiler knows the types, and not the ranges.
                let known = self
                    .known_bits
                    .filter(|bits| *bits < self.input.bits())
                    .map_or(self.input.range(), InputRange::of_bits);
                let sums = values(&numerator, &known).intersection(&word.range())?.hull(&sums);
                let segment = DigitalSegment::new(&quotient, &sums).ok()?;
                let form = lines::lines(&segment, word).into_iter().find_map(in_plain_word)?;
                Some(Candidate::Scaled {
                    numerator,
                    word,
                    quotient: Stage { formula: quotient, word, form },
                })
            }
            // A compiler divides a signed value by a power of two with a bias for its sign.
            _ => lines::with_bias_by_sign(self.segment, self.input)
                .and_then(|form| {
                    let Method::Multiply(word) = form.method else { return None };
                    Some(Candidate::Direct(MultiplyShift {
                        method: Method::Multiply(word.at_least(plain_bits)),
                        ..form
                    }))
                })
                .or_else(direct),
        }
    }

    pub fn in_stages(&self) -> Vec<Candidate> {
        let [(range, line)] = &self.segment.lines[..] else { return Vec::new() };
        if is_power_of_two(&line.denominator) || values(line, range).width().is_zero() {
            return Vec::new();
        }
        let twos = line.denominator.trailing_zeros().unwrap_or(0);
        let mut candidates = Vec::from_iter(self.scaled(line, 0));
        candidates.extend((twos > 0).then(|| self.scaled(line, twos)).flatten());
        if !self.processor().has_vectors() {
            candidates.extend(self.corrected(line));
        }
        candidates
    }

    /// The narrowest word for `range` that costs no more than a wider one.
    fn word_for(&self, range: &InputRange) -> Option<Word> {
        let least = least_word(self.processor());
        Word::narrowest(&range.first, &range.last).map(|word| word.at_least(least))
    }

    /// The cheapest single form for a line in an earlier stage's result.
    fn stage(&self, line: &Line, range: &InputRange, [input, output]: [Word; 2]) -> Option<Stage> {
        let segment = &DigitalSegment::of_line(line, range);
        let planner = Planner {
            segment,
            input,
            output,
            known_bits: None,
            formula: None,
            effort: Effort::Full,
            ..*self
        };
        let forms = planner.forms().into_iter().filter(|form| !form.saturates);
        let form: MultiplyShift = planner
            .cheapest(forms.map(Candidate::Direct).chain(planner.threshold()).collect::<Vec<_>>())
            .ok()?
            .main()
            .clone();
        Some(Stage { formula: Formula::of_line(line), word: input, form })
    }

    /// The numerator first, less `dropped` low bits, and then its quotient. Both may be short where
    /// the one product is long.
    fn scaled(&self, line: &Line, dropped: u64) -> Option<Candidate> {
        let numerator = Line::dyadic(line.slope.clone(), line.offset.clone(), dropped);
        let word = self.word_for(&values(
            &Line { denominator: BigInt::one(), ..line.clone() },
            &self.segment.range,
        ))?;
        let is_new = !line.slope.is_one() || dropped > 0;
        let range = values(&numerator, &self.segment.range);
        let fills_lanes = !self.processor().has_vectors() || Word::U16.holds_all(&range);
        (is_new
            && fills_lanes
            && word.bits() <= self.input.bits().max(32)
            && dropped < word.bits())
        .then_some(())?;
        let quotient = self.stage(
            &division(&line.denominator >> dropped),
            &range,
            [self.word_for(&range)?, self.output],
        )?;
        Some(Candidate::Scaled { numerator, word, quotient })
    }

    /// An estimate from the input's high bits, and then the quotient of what that leaves over.
    fn corrected(&self, line: &Line) -> Vec<Candidate> {
        let range = &self.segment.range;
        let processor = self.processor();
        let room = if processor.multiplier == Multiplier::Absent { HEADROOM } else { 0 };
        let length = range.width().bits();
        let needed = values(line, range).width().bits();
        let kept = |registers: u64| registers * u64::from(processor.register_bits) - room;
        let lengths =
            [1, 2, 4, 8].map(kept).into_iter().find(|kept| *kept + 2 >= needed.min(length));
        let dropped = lengths
            .map(|kept| length.saturating_sub(kept))
            .filter(|_| length > u64::from(processor.limb_bits()));
        let with_each_shift = |dropped: u64| {
            let shifts = [
                length - dropped,
                (length - dropped).next_multiple_of(processor.limb_bits().into()),
            ];
            shifts.into_iter().filter_map(move |shift| self.with_estimate(line, dropped, shift))
        };
        dropped.into_iter().flat_map(with_each_shift).collect()
    }

    fn with_estimate(&self, line: &Line, dropped: u64, shift: u64) -> Option<Candidate> {
        let range = &self.segment.range;
        let Line { slope, denominator, .. } = line;
        let high_parts =
            InputRange { first: &range.first >> dropped, last: &range.last >> dropped };
        // The estimate starts at the line's value, and needs no addend from there.
        let origin = if high_parts.first.is_negative()
            || high_parts.width().bits() < high_parts.last.bits()
        {
            &high_parts.first
        } else {
            &BigInt::ZERO
        };
        let multiplier = (slope << (shift + dropped)).div_floor(denominator);
        let estimate = Line::dyadic(
            multiplier.clone(),
            (line.at(&(origin << dropped)) << shift) - origin * &multiplier,
            shift,
        );
        // What is left over, in units of 2^-(shift + dropped). Each floor drops less than 1.
        let at = |n: &BigInt| {
            (line.numerator_at(n) << (shift + dropped))
                - (n * &multiplier + (&estimate.offset << dropped)) * denominator
        };
        let of_floors = InputRange::of_bits(dropped)
            .mapped(&multiplier, &BigInt::ZERO)
            .plus(&InputRange::of_bits(shift).mapped(&(BigInt::one() << dropped), &BigInt::ZERO));
        let left = InputRange::spanning(at(&range.first), at(&range.last))
            .plus(&of_floors.mapped(denominator, &BigInt::ZERO));
        let left = InputRange {
            first: left.first >> (shift + dropped),
            last: left.last >> (shift + dropped),
        };
        let word = self.word_for(&left)?;
        let estimates = self.word_for(&values(&estimate, &high_parts))?;
        let rest = division(denominator.clone());
        let small = self.word_for(&values(&rest, &left))?;
        (word.bits() <= 32.max(self.processor().inline_bits.into()).min(64)
            && dropped < self.input.bits())
        .then_some(())?;
        Some(Candidate::Corrected {
            line: line.clone(),
            dropped,
            estimate: self.stage(&estimate, &high_parts, [self.input, estimates])?,
            rest: self.stage(&rest, &left, [word, small])?,
            words: [estimates, small],
        })
    }
}
