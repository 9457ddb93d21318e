//! What a candidate costs on a 64-bit processor with vector units. The figures rank candidates; they do
//! not predict times.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::timing::MULTIPLY_LATENCY;
use crate::compiler::machine::int_type::Word;
use crate::compiler::plan::candidates::multiply_shift::{
    Candidate, Method, MultiplyShift, SHORT_FACTOR,
};
use crate::math::integer::number::is_power_of_two;

/// The inputs whose work is counted: as many as a vector has 16-bit lanes.
const BATCH: u64 = 8;
/// The instructions of the loop around a batch.
const LOOP_WORK: u64 = 2;
/// The cycles of a shift across two registers.
const DOUBLE_SHIFT_LATENCY: u64 = 2;
/// The instructions of a 32-bit product in one vector, where only every other lane multiplies.
const WIDE_LANE_PRODUCT: u64 = 4;
/// The instructions of a product of 32-bit limbs for a batch: of one limb, and of more.
const LIMB_PRODUCT: [u64; 2] = [10, 24];
/// The instructions to split a batch into limbs, and to join the results.
const LIMB_SHUFFLES: u64 = 6;
/// The instructions of a scalar product of 64-bit limbs with its carries, half of which the first saves.
const SCALAR_PRODUCT: u64 = 6;
/// The instructions that move one value between vector and scalar registers: narrow, and 64-bit.
const DETOUR: [u64; 2] = [5, 3];
/// What is lost where a compiler makes a 32-bit product of a 16-bit high half.
const MISSED_HIGH_HALF: u64 = 10;
/// What is lost where it keeps a 16-bit product, but widens the lanes around it.
const WIDENED_HIGH_HALF: u64 = 6;

/// One caller waits for each result, and another maps a slice. A product of the two times weighs
/// gains by percent. Latency counts twice, since it is the same on most processors, while vector
/// work depends on the instruction set and on the compiler. For what is made of bytes and 16-bit
/// values, which come in slices, vector work counts twice instead.
///
/// `most` is the greatest input that a compiler must reckon with.
pub fn cost(candidate: &Candidate, [input, output]: [Word; 2], most: &BigInt) -> u64 {
    let mut model = Model { form: candidate.main(), input, output, most: most.clone() };
    let (mut latency, mut work) = (0, 0);
    if let Candidate::Scaled { numerator, word, quotient } = candidate {
        let multiplies = count(numerator.slope != 1.into());
        let dropped = numerator.denominator.bits() - 1;
        let others = used(&numerator.offset) + count(dropped > 0);
        (latency, work) = (
            MULTIPLY_LATENCY * multiplies + others,
            (multiplies + others) * word.bits() / 16 + count(word.bits() > 16),
        );
        // A compiler multiplies out a numerator that it knows not to wrap.
        work += MISSED_HIGH_HALF * count(dropped == 0 && word.holds(&numerator.numerator_at(most)));
        (model.input, model.most) =
            (quotient.word, numerator.at(most).abs().min(quotient.word.max()));
    }
    let latency = latency + model.latency();
    let work = work + model.slice_work();
    latency * work * if most.bits() < 32 { work } else { latency }
}

struct Model<'a> {
    form: &'a MultiplyShift,
    input: Word,
    output: Word,
    most: BigInt,
}

fn count(present: bool) -> u64 {
    u64::from(present)
}

fn used(term: &BigInt) -> u64 {
    count(!term.is_zero())
}

/// The instructions of a product in 16-bit lanes. Compilers shift and add for `2^j + 1` and `2^j - 1`.
fn low_half(factor: &BigInt) -> u64 {
    let is_beside_power = [factor - 1u8, factor + 1u8].iter().any(is_power_of_two);
    count(factor.bits() > 1) * (1 + count(is_beside_power && factor.bit(0)))
}

impl Model<'_> {
    /// The operations on the input before the product.
    fn preparations(&self) -> u64 {
        count(self.form.dropped_bits > 0) + used(&self.form.bias) + count(self.form.saturates)
    }

    /// The additions after the shift.
    fn finishing(&self) -> u64 {
        used(&self.form.whole) + used(&self.form.constant) + count(self.form.correction.is_some())
    }

    fn is_shift_only(&self) -> bool {
        self.form.multiplier.magnitude().count_ones() <= 1
    }

    /// Whether the multiplier is `2^j + 1`, which compilers do without multiplying.
    fn is_shift_and_add(&self) -> bool {
        self.form.multiplier.magnitude().count_ones() == 2
            && self.form.multiplier.magnitude().bit(0)
    }

    /// The products of one limb by another.
    fn products(&self, bits: u64) -> u64 {
        let (operand, multiplier) = self.form.limb_counts(bits);
        operand * multiplier
    }

    /// Cycles from the input to the result, and one cycle of the caller's.
    fn latency(&self) -> u64 {
        let MultiplyShift { shift, addend, .. } = self.form;
        let wide_shift = match shift % 64 {
            0 => 0,
            _ if *shift < 64 || self.output.bits() > 64 => DOUBLE_SHIFT_LATENCY,
            _ => 1,
        };
        let product = match self.form.method {
            Method::HighHalf => {
                // The addend joins the low half while the high half is on its way.
                let has_rest = self.form.multiplier.bits() > 16 || !addend.is_zero();
                // A wider input is cut to 16 bits first, and so is a sum that it may have overrun.
                let may_overrun = self.input.bits() >= 16 && self.form.multiplier.bits() > 16;

                let cuts = count(self.input.bits() > 16) + count(may_overrun && *shift > 16);
                MULTIPLY_LATENCY + 1 + cuts + count(has_rest) + count(*shift > 16)
            }
            Method::ShiftAdd(_) | Method::Adds(_) | Method::Averaged(_) => 3,
            // A shift, and one addition of three terms.
            Method::Multiply(word) if word.bits() <= 64 && self.is_shift_and_add() => {
                2 + count(*shift > 0)
            }
            Method::Multiply(word) if word.bits() <= 64 => {
                MULTIPLY_LATENCY * count(!self.is_shift_only()) + used(addend) + count(*shift > 0)
            }
            // The shift to the left is one across two registers too.
            Method::Multiply(_) if self.is_shift_only() => {
                DOUBLE_SHIFT_LATENCY * count(self.form.multiplier.bits() > 1)
                    + 2 * used(addend)
                    + wide_shift
            }
            Method::Multiply(_) | Method::Limbs { bits: 64, .. } => {
                MULTIPLY_LATENCY + self.products(64) + used(addend) + wide_shift
            }
            Method::Limbs { bits, .. } => {
                // A shift between limbs also clears the bits above the result.
                let cut = count(shift % bits != 0 && self.output.bits() <= bits);
                MULTIPLY_LATENCY - 1 + 2 * self.products(bits) + used(addend) + cut
            }
        };

        // A constant joins the whole part while the product is still on its way.
        let overlap = used(&self.form.whole) & used(&self.form.constant);
        1 + self.preparations() + product + self.finishing() - overlap
    }

    /// Instructions to map eight inputs, with 128-bit vectors of the kind that every x86-64 has.
    fn slice_work(&self) -> u64 {
        let vectors = |bits: u64| (bits / 16).max(1);
        let operand = vectors(self.form.operand_word.bits());
        let output = vectors(self.output.bits());
        let memory = LOOP_WORK
            + vectors(self.input.bits())
            + output
            + vectors(self.input.bits()).abs_diff(operand);
        // Lanes of up to 16 bits saturate for nothing.
        let saturation = count(self.form.saturates);
        let preparations =
            self.preparations() - saturation + 3 * saturation * count(self.input.bits() > 16);
        let whole = match self.output.bits() {
            _ if self.form.whole.magnitude().count_ones() <= 1 => 0,
            ..=16 => 1,
            _ => WIDE_LANE_PRODUCT * output,
        };
        let around = preparations * operand + self.finishing() * output + whole;
        let finish = used(&self.form.addend) + count(self.form.shift > 0);
        let product = match self.form.method {
            Method::ShiftAdd(word) => {
                (3 + used(&self.form.addend)) * vectors(word.bits())
                    + vectors(word.bits()).abs_diff(operand)
            }
            Method::HighHalf => self.high_half(),
            Method::Multiply(word) if word.bits() <= 64 => self.vector_product(word, finish),
            Method::Limbs { bits: 32, .. } if self.form.operand_word.bits() <= 32 => {
                LIMB_SHUFFLES
                    + LIMB_PRODUCT[0] * self.products(32)
                    + vectors(64) * used(&self.form.addend)
            }
            Method::Limbs { bits: 32, .. } => LIMB_SHUFFLES + LIMB_PRODUCT[1] * self.products(32),
            _ if self.is_shift_only() => BATCH * (1 + finish),
            _ => self.scalar_product(),
        };
        memory + around + product
    }

    /// The high half of a 16-bit product is one instruction. Compilers miss it where both factors
    /// are short enough for another, where they can multiply a bias out, and where a further odd
    /// shift feeds an 8-bit result.
    fn high_half(&self) -> u64 {
        let MultiplyShift { addend, shift, bias, .. } = self.form;
        let (whole, fraction) = self.form.halves();
        let addend = addend >> 16u8;
        let is_alone = whole.is_zero() && addend.is_zero();
        let is_signed = self.form.operand.first.is_negative();
        // A signed high half is found only where its own shift stands alone.
        let is_merged = is_alone && *shift > 16 && self.form.correction.is_none();
        let are_short =
            if is_signed { is_merged } else { self.most.bits() < 16 && fraction.bits() < 16 };
        let multiplies_out = !bias.is_zero() && (&self.most + bias).bits() <= 16;
        let is_packed_late = is_alone && !is_signed && self.output.bits() == 8 && shift % 8 != 0;
        let loss = if multiplies_out {
            MISSED_HIGH_HALF
        } else {
            WIDENED_HIGH_HALF * count(are_short || is_packed_late)
        };
        // After a subtraction, a compiler cannot tell that the result is a byte.
        let mask = count(self.form.corrects_early)
            + count(!is_signed && fraction.is_negative() && self.output.bits() == 8 && *shift < 24);
        1 + used(&whole) + low_half(&whole) + used(&addend) + count(*shift > 16) + mask + loss
    }

    /// No vector unit has a 128-bit product, so each input goes through scalar registers. LLVM
    /// still moves the results through vectors, at a loss, unless a saturation puts it off.
    fn scalar_product(&self) -> u64 {
        let MultiplyShift { addend, shift, saturates, .. } = self.form;
        let detour = if self.input.bits() < 64 {
            DETOUR[0]
        } else {
            (DETOUR[1] + self.preparations()) * count(!saturates)
        };
        BATCH
            * (SCALAR_PRODUCT * self.products(64).max(1) - SCALAR_PRODUCT / 2
                + 2 * used(addend)
                + count(shift % 64 != 0)
                + detour)
    }

    fn vector_product(&self, word: Word, finish: u64) -> u64 {
        let MultiplyShift { multiplier, operand_word, addend, shift, .. } = self.form;
        let lanes = (word.bits() / 16).max(1);
        let resizing = |from: u64| if from < word.bits() { lanes - from / 32 } else { 0 };
        let moves = resizing(operand_word.bits()) + resizing(self.output.bits()) / 2;
        let within = |bits| {
            operand_word.bits() <= bits
                && Word::unsigned(bits).with_sign(operand_word.is_signed()).holds(multiplier)
        };
        let pairs = SHORT_FACTOR.holds_all(&operand_word.range()) && SHORT_FACTOR.holds(multiplier);
        match word.bits() {
            _ if self.is_shift_only() => moves + lanes * finish,
            ..=16 => moves + low_half(multiplier) + finish,
            32 if within(16) && addend.is_zero() && *shift >= 16 && !operand_word.is_signed() => {
                self.high_half().min(moves + lanes * (3 + finish))
            }
            32 if pairs => moves + lanes * (1 + finish),
            32 if within(16) => moves + 2 + lanes * finish,
            64 if self.is_shift_and_add() => moves + lanes * (2 + finish),
            // SSE2 needs more than this, and every other vector unit less.
            32 => moves + lanes * (2 + finish),
            // Packing the results takes the high halves for nothing.
            _ if within(32) && !operand_word.is_signed() => {
                moves + lanes * (1 + finish - count(*shift == 32)) - 2
            }
            // A signed product takes two unsigned ones and their signs, and its shift is emulated too.
            _ => moves + lanes * (WIDE_LANE_PRODUCT + finish + 2 * count(word.is_signed())),
        }
    }
}
