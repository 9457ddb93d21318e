//! Lists the shapes that compute a staircase.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::shape::{Method, SHORT_FACTOR, Shape};
use super::staircase::Staircase;
use crate::compiler::machine::int_type::Word;
use crate::math::integer::inequalities::{Solutions, nearest};
use crate::math::integer::number::{is_power_of_two, shift_up};
use crate::math::integer::range::InputRange;

/// The lines worth trying. Each still lacks its method.
pub fn lines(staircase: &Staircase, input: Word) -> Vec<Shape> {
    let mut shapes = Vec::new();
    let range = &staircase.range;
    // Counting from the start of the range makes a signed input unsigned, and a far one short.
    let recounted = range.first.is_negative() || range.width().bits() < range.last.bits();
    for (multiplier, shift) in multipliers(&staircase.gate.slopes()) {
        let (least, greatest) = staircase.gate.addends(&multiplier, shift);
        for bias in [Some(BigInt::ZERO), recounted.then(|| -&range.first)].into_iter().flatten() {
            let moved = &bias * &multiplier;
            let (least, greatest) = (&least - &moved, &greatest - moved);
            let addend = simplest_addend(least.clone(), &greatest, shift);
            let for_shift_and_add = places_of_shift_and_add(&multiplier)
                .map(|places| simplest_addend(least, &greatest, places))
                .filter(|other| *other != addend);
            for addend in std::iter::once(addend).chain(for_shift_and_add) {
                shapes.extend(line(staircase, input, bias.clone(), &multiplier, addend, shift));
            }
        }
    }
    for pivot in staircase.pivots() {
        for (multiplier, shift) in multipliers(&staircase.gate.slopes_through(&pivot)) {
            let Some(shape) =
                line(staircase, input, -&pivot.n, &multiplier, &pivot.value << shift, shift)
            else {
                continue;
            };
            let shape = shape.with_constant_moved_out(&pivot.value);
            shapes.extend(saturating(staircase, input, &shape));
            shapes.push(shape);
        }
    }
    shapes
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
    staircase: &Staircase,
    input: Word,
    bias: BigInt,
    multiplier: &BigInt,
    addend: BigInt,
    shift: u64,
) -> Option<Shape> {
    let operand =
        InputRange { first: &staircase.range.first + &bias, last: &staircase.range.last + &bias };
    let narrowest = Word::narrowest(&operand.first, &operand.last);
    let operand_word = narrowest.map(|word| Word { bits: word.bits.max(input.bits), ..word })?;
    Some(Shape {
        dropped_bits: staircase.dropped_bits,
        bias,
        saturates: false,
        operand,
        operand_word,
        whole: BigInt::ZERO,
        multiplier: multiplier.clone(),
        addend,
        shift,
        constant: BigInt::ZERO,
        correction: staircase.correction.clone(),
        method: Method::Multiply(input),
    })
}

/// The shape with its bias kept inside the input type, if the inputs that saturate all have the
/// same result.
fn saturating(staircase: &Staircase, input: Word, shape: &Shape) -> Option<Shape> {
    if input.signed
        || input.holds(&shape.operand.last)
        || !input.holds(&shape.bias)
        || shape.correction.is_some()
    {
        return None;
    }
    let knee = input.max() - &shape.bias;
    (staircase.range.contains(&knee)
        && staircase.value(&knee) == staircase.value(&staircase.range.last))
    .then(|| {
        let operand = InputRange { first: shape.operand.first.clone(), last: input.max() };
        Shape { saturates: true, operand, operand_word: input, ..shape.clone() }
    })
}

/// The ways to form a line's product in one word.
pub fn in_one_word(line: &Shape) -> Vec<Shape> {
    let mut shapes = Vec::new();
    let has_whole = line.shift > 0 && !(&line.multiplier >> line.shift).is_zero();
    for shape in
        [Some(line.clone()), has_whole.then(|| line.with_whole_split_off())].into_iter().flatten()
    {
        let plain = with_narrowest_word(shape.clone());
        let least = shape.sums().0 >> shape.shift;
        if !least.is_zero() {
            let method = plain.as_ref().map(|plain| plain.method);
            shapes.extend(
                with_narrowest_word(shape.with_constant_moved_out(&least))
                    .filter(|s| Some(s.method) != method),
            );
        }
        shapes.extend(plain);
        shapes.extend(by_shift_and_add(shape));
    }
    let narrowed: Vec<_> = shapes.iter().filter_map(with_narrow_operand).collect();
    shapes.extend(narrowed);
    shapes
}

pub fn with_narrowest_word(shape: Shape) -> Option<Shape> {
    let (low, high) = shape.sums();
    let word = Word::narrowest(&low, &high)?;
    let bits = shape.widened(word).bits.max((shape.shift + 1).next_power_of_two());
    (bits <= 128).then_some(Shape { method: Method::Multiply(Word { bits, ..word }), ..shape })
}

/// The shape with its operand cast down first, which tells the compiler how short it is.
fn with_narrow_operand(shape: &Shape) -> Option<Shape> {
    let Method::Multiply(product) = shape.method else { return None };
    let half = Word { bits: product.bits / 2, signed: shape.operand.first.is_negative() };
    let fits = half.holds(&shape.operand.first) && half.holds(&shape.operand.last);
    (fits && half.bits >= 32 && half.bits < shape.operand_word.bits)
        .then(|| Shape { operand_word: half, ..shape.clone() })
}

/// The shape with a `u16` operand cast to a short factor, if both factors are short.
pub fn with_short_factors(shape: &Shape) -> Option<Shape> {
    let suits = matches!(shape.method, Method::Multiply(Word { bits: 32, .. }))
        && shape.operand_word == Word::unsigned(16)
        && !shape.saturates;
    (suits && SHORT_FACTOR.holds_all(&shape.operand) && SHORT_FACTOR.holds(&shape.multiplier))
        .then(|| Shape { operand_word: SHORT_FACTOR, ..shape.clone() })
}

/// The `j` of a multiplier that is `2^j + 1`.
fn places_of_shift_and_add(multiplier: &BigInt) -> Option<u64> {
    let power = multiplier - 1u8;
    (power.is_positive() && is_power_of_two(&power)).then(|| power.bits() - 1)
}

fn by_shift_and_add(shape: Shape) -> Option<Shape> {
    let places = places_of_shift_and_add(&shape.multiplier)?;
    let (low, high) = shape.sums();
    let held = shape.operand.hull(&InputRange { first: low >> places, last: high >> places });
    let word = shape.widened(Word::narrowest(&held.first, &held.last)?);
    let usable = shape.addend.trailing_zeros().is_none_or(|zeros| zeros >= places)
        && (1..=shape.shift).contains(&places)
        && places.max(shape.shift - places) < word.bits;
    usable.then_some(Shape { method: Method::ShiftAdd(word), ..shape })
}

/// The line in limbs, which need an operand that is not negative and a fraction under 1.
pub fn in_limbs(line: &Shape, bits: u64) -> Option<Shape> {
    let shape = line.with_whole_split_off();
    let shape = shape.with_constant_moved_out(&(&shape.addend >> shape.shift));
    (!shape.operand.first.is_negative())
        .then_some(Shape { method: Method::Limbs { bits, dropped: 0 }, ..shape })
}

/// The line with no addend whose multiplier is one bit too long for a limb.
pub fn averaged(line: &Shape, bits: u64) -> Option<Shape> {
    let suits = line.addend.is_zero()
        && line.multiplier.is_positive()
        && line.multiplier.bits() == bits + 1;
    let word = Word::unsigned(bits);
    (suits && word.holds_all(&line.operand) && (bits + 1..=2 * bits).contains(&line.shift))
        .then(|| Shape { method: Method::Averaged(word), ..line.clone() })
}

/// The lines that keep to 16-bit lanes by taking the high half of a product first.
pub fn high_halves(staircase: &Staircase, input: Word) -> Vec<Shape> {
    let (lane, gate, slopes) = (Word::unsigned(16), &staircase.gate, staircase.gate.slopes());
    let fine = slopes.scaled(64).and_then(|(first, last)| Some((first? + last?) >> 1u8));
    let Some(fine) = fine.filter(|fine| fine.is_positive() && lane.holds_all(&staircase.range))
    else {
        return Vec::new();
    };
    // With this shift after the high half, the multiplier has 17 bits.
    let even = 65u64.saturating_sub(fine.bits());
    let mut shapes = Vec::new();
    for shift in [even.saturating_sub(1), even, even + 1, even + 2, 8]
        .into_iter()
        .filter(|after| *after < 16)
        .map(|after| after + 16)
    {
        let (lowest, _) = gate.addends(&(&fine >> (64 - shift)), shift);
        let under: BigInt = (lowest.max(BigInt::ZERO) >> 16u8) << 16u8;
        for addend in [0, 1 << 16, u32::from(u16::MAX)].map(|more| &under + more) {
            let Some(span) = gate.slopes_with(&addend, shift).scaled(0) else { continue };
            let shape =
                line(staircase, input, BigInt::ZERO, &nearest(&span, BigInt::one()), addend, shift);
            let fits = |shape: &Shape| {
                shape.multiplier.is_positive() && lane.holds(&(shape.sums().1 >> 16u8))
            };
            shapes.extend(
                shape.filter(fits).map(|shape| Shape { method: Method::HighHalf, ..shape }),
            );
        }
    }
    shapes
}
