//! Lists the forms for processors whose multiplier is narrow or absent.

use num_bigint::BigInt;
use num_traits::Signed;

use super::lines::{line, with_narrowest_word};
use super::multiply_shift::{Method, MultiplyShift};
use super::segment::DigitalSegment;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Multiplier, Processor};
use crate::compiler::plan::lowering::adds::signed_digits;
use crate::math::integer::number::{all_ones, low_bits, shift_up};
use crate::support::order;

/// The forms in limbs, with their shifts between two limbs, and those of shifts and adds alone.
pub fn forms(
    segment: &DigitalSegment,
    input: Word,
    processor: Processor,
    may_drop: bool,
) -> Vec<MultiplyShift> {
    let slopes = segment.critical.slopes();
    let range = &segment.range;
    let limb_bits = u64::from(processor.limb_bits());
    let Some(smallest) = slopes.least_shift() else { return Vec::new() };
    let recounts = range.first.is_negative()
        || range.width().bits().div_ceil(limb_bits) < range.last.bits().div_ceil(limb_bits);
    let bias = if recounts { -&range.first } else { BigInt::ZERO };
    let mut shifts = vec![
        smallest,
        smallest + 1,
        smallest + 2,
        smallest.next_multiple_of(limb_bits),
        smallest.next_multiple_of(limb_bits) + limb_bits,
    ];
    order::sort(&mut shifts);
    shifts.dedup();
    let mut forms = Vec::new();
    for shift in shifts {
        let Some((Some(first), Some(last))) = slopes.scaled(shift) else { continue };
        // The middle leaves the most room for what is dropped.
        let mut multipliers = vec![roundest(&first, &last), (&first + &last) >> 1u8, first, last];
        order::sort(&mut multipliers);
        multipliers.dedup();
        for multiplier in multipliers {
            let (lowest, highest) = segment.critical.addends(&multiplier, shift);
            let addends = [lowest, highest].map(|addend| addend - &bias * &multiplier);
            let plain = line(
                segment,
                input,
                bias.clone(),
                &multiplier,
                roundest(&addends[0], &addends[1]),
                shift,
            );
            let Some(plain) = plain.filter(|_| addends[0] <= addends[1]) else { continue };
            forms.extend(with_narrowest_word(plain.clone()));
            if processor.multiplier == Multiplier::Absent {
                forms.extend(by_adds(&plain, processor));
            } else if shift % limb_bits == 0 || shift == smallest {
                let split = plain.with_whole_split_off();
                let whole = [
                    Some(plain).filter(|plain| {
                        plain.multiplier.is_positive() && split.whole.is_positive()
                    }),
                    Some(split),
                ];
                forms.extend(
                    whole
                        .into_iter()
                        .flatten()
                        .map(|form| in_limbs(form, &addends, limb_bits, may_drop)),
                );
            }
        }
    }
    forms
}

/// The integer between the two with the most factors of two.
fn roundest(first: &BigInt, last: &BigInt) -> BigInt {
    let differing: BigInt = (first - 1u8) ^ last;
    let zeros = differing.bits().saturating_sub(1);
    if differing.is_negative() { BigInt::ZERO } else { (last >> zeros) << zeros }
}

/// The form with as many low columns of products left out as its addends can make up for.
fn in_limbs(
    mut form: MultiplyShift,
    [lowest, highest]: &[BigInt; 2],
    bits: u64,
    may_drop: bool,
) -> MultiplyShift {
    let limbs = form.limb_counts(bits).0;
    let with_dropped = |columns: u64| {
        // What each limb of the operand is not multiplied by.
        let weight =
            |limb: u64| low_bits(&form.multiplier, (columns - limb) * bits) << (limb * bits);
        let shortfall: BigInt =
            (0..limbs.min(columns)).map(|limb| weight(limb) * all_ones(bits)).sum();
        // The proof knows the top limb only to be above -1.
        let margin = if columns >= limbs { weight(limbs - 1) } else { BigInt::ZERO };
        let first = shift_up(&(lowest + shortfall), columns * bits);
        let last = (highest - margin) >> (columns * bits);
        (first <= last).then(|| (columns, roundest(&first, &last) << (columns * bits)))
    };
    let found = (1..form.shift / bits).rev().filter(|_| may_drop).find_map(with_dropped);
    let (dropped, addend) = found.unwrap_or((0, form.addend.clone()));
    (form.method, form.addend) = (Method::Limbs { bits, dropped }, addend);
    form.with_constant_moved_out(&(&form.addend >> form.shift))
}

fn by_adds(plain: &MultiplyShift, processor: Processor) -> Option<MultiplyShift> {
    let form = plain.with_whole_split_off();
    let form = form.with_constant_moved_out(&(&form.addend >> form.shift));
    let places: Vec<u64> = signed_digits(&form.multiplier)
        .iter()
        .map(|(place, _)| *place)
        .chain([form.shift])
        .collect();
    let longest_shift = places.windows(2).map(|pair| pair[1] - pair[0]).max()?;
    let most: BigInt = &form.operand.last * 3u8 / 2u8 + (BigInt::from(2) << longest_shift);
    let word = Word::narrowest(&-&most, &most)?;
    Some(MultiplyShift {
        method: Method::Adds(word.at_least(processor.register_bits.into())),
        ..form
    })
}

#[test]
fn the_roundest_has_the_most_factors_of_two() {
    for (first, last, expected) in
        [(5, 5, 5), (5, 7, 6), (5, 8, 8), (-3, 9, 0), (0, 9, 0), (-7, -5, -6), (-4, -1, -4)]
    {
        assert_eq!(roundest(&first.into(), &last.into()), expected.into());
    }
}
