//! Lists the forms that compute a segment.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::multiply_shift::{Method, MultiplyShift, SHORT_FACTOR};
use super::segment::{Correction, DigitalSegment};
use crate::compiler::machine::int_type::Word;
use crate::math::integer::inequalities::{Solutions, nearest};
use crate::math::integer::line::Line;
use crate::math::integer::number::{is_power_of_two, shift_up};
use crate::math::integer::range::InputRange;

/// The lines worth trying. Each still lacks its method.
pub fn lines(segment: &DigitalSegment, input: Word) -> Vec<MultiplyShift> {
    let mut forms = Vec::new();
    let range = &segment.range;
    // Counting from the start of the range makes a signed input unsigned, and a far one short.
    let recounted = range.first.is_negative() || range.width().bits() < range.last.bits();
    for (multiplier, shift) in multipliers(&segment.critical.slopes()) {
        let (least, greatest) = segment.critical.addends(&multiplier, shift);
        for bias in [Some(BigInt::ZERO), recounted.then(|| -&range.first)].into_iter().flatten() {
            let moved = &bias * &multiplier;
            let least = &least - &moved;
            let greatest = &greatest - moved;
            let addend = simplest_addend(least.clone(), &greatest, shift);
            let for_shift_and_add = places_of_shift_and_add(&multiplier)
                .map(|places| simplest_addend(least, &greatest, places))
                .filter(|other| *other != addend);
            for addend in std::iter::once(addend).chain(for_shift_and_add) {
                forms.extend(line(segment, input, bias.clone(), &multiplier, addend, shift));
            }
        }
    }
    for pivot in segment.pivots() {
        for (multiplier, shift) in multipliers(&segment.critical.slopes_through(&pivot)) {
            let Some(form) =
                line(segment, input, -&pivot.n, &multiplier, &pivot.value << shift, shift)
            else {
                continue;
            };
            let form = form.with_constant_moved_out(&pivot.value);
            forms.extend(saturating(segment, input, &form));
            forms.push(form);
        }
    }
    forms
}

/// The multiplier at the least shift, and one at the next word boundary, where a shift is free.
fn multipliers(slopes: &Solutions) -> Vec<(BigInt, u64)> {
    let Some(least) = slopes.least_shift() else { return Vec::new() };
    let boundaries = [16, 32, least.next_multiple_of(64)]
        .into_iter()
        .filter(|shift| *shift > least && least > 0);
    let at = |shift| {
        let span = slopes.scaled(shift)?;
        let multiplier = nearest(&span, BigInt::ZERO);
        // A compiler would cancel the factors of two, and the shift would leave the boundary.
        let odd =
            if shift > least { nearest(&span, multiplier | BigInt::one()) } else { multiplier };
        Some((odd, shift))
    };
    std::iter::once(least).chain(boundaries).filter_map(at).collect()
}

/// A multiple of `2^shift` if there is one, since that can be left out or added afterwards.
pub fn simplest_addend(least: BigInt, greatest: &BigInt, shift: u64) -> BigInt {
    let round = shift_up(&least, shift) << shift;
    if round <= *greatest { round } else { least }
}

/// `((n + bias) * multiplier + addend) >> shift`, unless no type holds `n + bias`.
pub fn line(
    segment: &DigitalSegment,
    input: Word,
    bias: BigInt,
    multiplier: &BigInt,
    addend: BigInt,
    shift: u64,
) -> Option<MultiplyShift> {
    let operand =
        InputRange { first: &segment.range.first + &bias, last: &segment.range.last + &bias };
    let narrowest = Word::narrowest(&operand.first, &operand.last);
    let operand_word = narrowest.map(|word| word.at_least(input.bits()))?;
    Some(MultiplyShift {
        dropped_bits: segment.dropped_bits,
        bias,
        saturates: false,
        operand,
        operand_word,
        whole: BigInt::ZERO,
        multiplier: multiplier.clone(),
        addend,
        shift,
        constant: BigInt::ZERO,
        correction: segment.correction.clone(),
        corrects_early: false,
        method: Method::Multiply(input),
    })
}

/// The line as one shift of the input, if it is that.
pub fn only_a_shift(segment: &DigitalSegment, input: Word) -> Option<MultiplyShift> {
    let [(_, Line { slope, offset, denominator })] = &segment.lines[..] else { return None };
    let shift = denominator.bits() - 1;
    let is_shift =
        slope.is_one() && offset.is_zero() && is_power_of_two(denominator) && shift < input.bits();
    let form =
        line(segment, input, BigInt::ZERO, slope, BigInt::ZERO, shift).filter(|_| is_shift)?;
    Some(MultiplyShift { operand_word: input, ..form })
}

/// `trunc` by a power of two as compilers make it: the addend is greater where the numerator is negative.
pub fn with_bias_by_sign(segment: &DigitalSegment, input: Word) -> Option<MultiplyShift> {
    let [(_, left), (rest, right)] = &segment.lines[..] else { return None };
    let are_parallel = left.slope == right.slope && left.denominator == right.denominator;
    (are_parallel && is_power_of_two(&right.denominator)).then_some(())?;
    let shift = right.denominator.bits() - 1;
    let correction =
        Correction { boundary: rest.first.clone(), amount: &left.offset - &right.offset };
    let with_addend =
        |addend: &BigInt| line(segment, input, BigInt::ZERO, &right.slope, addend.clone(), shift);
    let [(low, high), (other_low, other_high)] =
        [with_addend(&left.offset)?.sums(), with_addend(&right.offset)?.sums()];
    let word = Word::narrowest(&low.min(other_low), &high.max(other_high))?;
    let form = with_addend(&right.offset)?;
    // The verifier sees that the bias cannot take the greatest inputs past their type.
    let word = if right.slope.is_one() && right.offset.is_zero() && input.is_signed() {
        input
    } else {
        form.widened(word)
    };
    (shift < word.bits()).then_some(MultiplyShift {
        correction: Some(correction),
        corrects_early: true,
        method: Method::Multiply(word),
        ..form
    })
}

/// The form with its bias kept inside the input type, if the inputs that saturate all have the
/// same result.
fn saturating(
    segment: &DigitalSegment,
    input: Word,
    form: &MultiplyShift,
) -> Option<MultiplyShift> {
    if input.is_signed()
        || input.holds(&form.operand.last)
        || !input.holds(&form.bias)
        || form.correction.is_some()
    {
        return None;
    }
    let knee = input.max() - &form.bias;
    (segment.range.contains(&knee) && segment.value(&knee) == segment.value(&segment.range.last))
        .then(|| {
            let operand = InputRange { first: form.operand.first.clone(), last: input.max() };
            MultiplyShift { saturates: true, operand, operand_word: input, ..form.clone() }
        })
}

/// The ways to form a line's product in one word.
pub fn in_one_word(line: &MultiplyShift) -> Vec<MultiplyShift> {
    let mut forms = Vec::new();
    let has_whole = line.shift > 0 && !(&line.multiplier >> line.shift).is_zero();
    for form in
        [Some(line.clone()), has_whole.then(|| line.with_whole_split_off())].into_iter().flatten()
    {
        let plain = with_narrowest_word(form.clone());
        let least = form.sums().0 >> form.shift;
        if !least.is_zero() {
            let method = plain.as_ref().map(|plain| plain.method);
            forms.extend(
                with_narrowest_word(form.with_constant_moved_out(&least))
                    .filter(|s| Some(s.method) != method),
            );
        }
        forms.extend(plain);
        forms.extend(by_shift_and_add(form));
    }
    let narrowed: Vec<_> = forms.iter().filter_map(with_narrow_operand).collect();
    forms.extend(narrowed);
    forms
}

pub fn with_narrowest_word(form: MultiplyShift) -> Option<MultiplyShift> {
    let (low, high) = form.sums();
    let word = Word::narrowest(&low, &high)?;
    let word = form.widened(word).at_least(form.shift + 1);
    (form.shift < word.bits()).then_some(MultiplyShift { method: Method::Multiply(word), ..form })
}

/// The form with its operand cast down first, which tells the compiler how short it is.
fn with_narrow_operand(form: &MultiplyShift) -> Option<MultiplyShift> {
    let Method::Multiply(product) = form.method else { return None };
    let half = Word::unsigned(product.bits() / 2).with_sign(form.operand.first.is_negative());
    let fits = half.holds(&form.operand.first) && half.holds(&form.operand.last);
    (fits && half.bits() >= 32 && half.bits() < form.operand_word.bits())
        .then(|| MultiplyShift { operand_word: half, ..form.clone() })
}

/// The form with a `u16` operand cast to a short factor, if both factors are short.
pub fn with_short_factors(form: &MultiplyShift) -> Option<MultiplyShift> {
    let suits = matches!(form.method, Method::Multiply(Word::U32 | Word::I32))
        && form.operand_word == Word::U16
        && !form.saturates;
    (suits && SHORT_FACTOR.holds_all(&form.operand) && SHORT_FACTOR.holds(&form.multiplier))
        .then(|| MultiplyShift { operand_word: SHORT_FACTOR, ..form.clone() })
}

/// The `j` of a multiplier that is `2^j + 1`.
fn places_of_shift_and_add(multiplier: &BigInt) -> Option<u64> {
    let power = multiplier - 1u8;
    (power.is_positive() && is_power_of_two(&power)).then(|| power.bits() - 1)
}

fn by_shift_and_add(form: MultiplyShift) -> Option<MultiplyShift> {
    let places = places_of_shift_and_add(&form.multiplier)?;
    let (low, high) = form.sums();
    let held = form.operand.hull(&InputRange { first: low >> places, last: high >> places });
    let word = form.widened(Word::narrowest(&held.first, &held.last)?);
    let usable = form.addend.trailing_zeros().is_none_or(|zeros| zeros >= places)
        && (1..=form.shift).contains(&places)
        && places.max(form.shift - places) < word.bits();
    usable.then_some(MultiplyShift { method: Method::ShiftAdd(word), ..form })
}

/// The line in limbs, which need an operand that is not negative and a fraction under 1.
pub fn in_limbs(line: &MultiplyShift, bits: u64) -> Option<MultiplyShift> {
    let form = line.with_whole_split_off();
    let form = form.with_constant_moved_out(&(&form.addend >> form.shift));
    (!form.operand.first.is_negative())
        .then_some(MultiplyShift { method: Method::Limbs { bits, dropped: 0 }, ..form })
}

/// The line with no addend whose multiplier is one bit too long for a limb.
pub fn averaged(line: &MultiplyShift, bits: u64) -> Option<MultiplyShift> {
    let suits = line.addend.is_zero()
        && line.multiplier.is_positive()
        && line.multiplier.bits() == bits + 1;
    let word = Word::unsigned(bits);
    (suits && word.holds_all(&line.operand) && (bits + 1..=2 * bits).contains(&line.shift))
        .then(|| MultiplyShift { method: Method::Averaged(word), ..line.clone() })
}

/// The lines that keep to 16-bit lanes by taking the high half of a product first.
pub fn high_halves(segment: &DigitalSegment, input: Word) -> Vec<MultiplyShift> {
    let lane = Word::U16.with_sign(segment.range.first.is_negative());
    let critical = &segment.critical;
    let slopes = segment.critical.slopes();
    let fine = slopes.scaled(64).and_then(|(first, last)| Some((first? + last?) >> 1u8));
    let Some(fine) = fine.filter(|fine| fine.is_positive() && lane.holds_all(&segment.range))
    else {
        return Vec::new();
    };
    // With this shift after the high half, the multiplier has 17 bits.
    let even = 65u64.saturating_sub(fine.bits());
    let mut forms = Vec::new();
    // A signed fraction has one bit less, so a shorter multiplier is tried too.
    let shortest = lane.is_signed().then(|| even.saturating_sub(2));
    for shift in shortest
        .into_iter()
        .chain([even.saturating_sub(1), even, even + 1, even + 2, 8])
        .filter(|after| *after < 16)
        .map(|after| after + 16)
    {
        let (lowest, _) = critical.addends(&(&fine >> (64 - shift)), shift);
        let under: BigInt = (lowest.max(BigInt::ZERO) >> 16u8) << 16u8;
        let addends = [0, 1 << 16, u32::from(u16::MAX)].map(|more| &under + more);
        for addend in addends.into_iter().take(if lane.is_signed() { 2 } else { 3 }) {
            let Some(span) = critical.slopes_with(&addend, shift).scaled(0) else { continue };
            let form =
                line(segment, input, BigInt::ZERO, &nearest(&span, BigInt::one()), addend, shift);
            let fits = |form: &MultiplyShift| {
                let (least, greatest) = form.sums();
                form.multiplier.is_positive()
                    && lane.holds(&(greatest >> 16u8))
                    && (!lane.is_signed() || lane.holds(&(least >> 16u8)))
            };
            forms.extend(
                form.filter(fits).map(|form| MultiplyShift { method: Method::HighHalf, ..form }),
            );
        }
    }
    forms
}

/// The form with a correction of 1 moved between its high half and its last shift. Where the quotient is all that a
/// function computes, LLVM 22 would otherwise merge the two, and take 7 vector instructions in the place of 5.
pub fn corrected_between_shifts(mut form: MultiplyShift) -> MultiplyShift {
    let is_rising = form.multiplier.is_positive() && form.shift > 16;
    if let Some(correction) =
        form.correction.as_mut().filter(|correction| is_rising && correction.amount.is_one())
    {
        correction.amount <<= form.shift;
        form.corrects_early = true;
    }
    form
}
