//! What a shape costs on a machine. The figures rank shapes; they do not predict times.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::shape::{Method, Shape};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::Processor;

/// The most products in 16-bit limbs. Past it the code is long, and the library routine as good.
const MAX_SHORT_PRODUCTS: u64 = 20;

/// The cost, or `None` if the processor cannot or should not run the shape.
pub fn cost(shape: &Shape, processor: Processor, input: Word, output: Word) -> Option<u64> {
    let model = Model { shape, input, output };
    let widest = match shape.method {
        Method::Multiply(word) | Method::ShiftAdd(word) => word.bits.max(shape.operand_word.bits),
        Method::Limbs(bits) => shape.operand_word.bits.max(2 * bits),
    };
    if widest > processor.widest_word.max(input.bits).max(output.bits) {
        return None;
    }
    // One caller waits for each result, and another maps a slice. A product of the two times
    // weighs gains by percent. Latency counts twice: it is the same on most processors, while
    // vector work depends on the instruction set and on the compiler.
    if processor.has_vectors {
        Some(model.latency().pow(2) * model.slice_work())
    } else {
        model.short_instructions()
    }
}

struct Model<'a> {
    shape: &'a Shape,
    input: Word,
    output: Word,
}

fn count(present: bool) -> u64 {
    u64::from(present)
}

fn used(term: &BigInt) -> u64 {
    count(!term.is_zero())
}

impl Model<'_> {
    /// The operations on the input before the product.
    fn preparations(&self) -> u64 {
        count(self.shape.dropped_bits > 0) + used(&self.shape.bias) + count(self.shape.saturates)
    }

    /// The additions after the shift.
    fn finishing(&self) -> u64 {
        used(&self.shape.whole)
            + used(&self.shape.constant)
            + count(self.shape.correction.is_some())
    }

    fn is_shift_only(&self) -> bool {
        self.shape.multiplier.magnitude().count_ones() <= 1
    }

    /// Whether the multiplier is `2^j + 1`, which compilers do without multiplying.
    fn is_shift_and_add(&self) -> bool {
        self.shape.multiplier.magnitude().count_ones() == 2
            && self.shape.multiplier.magnitude().bit(0)
    }

    /// The products of one limb by another.
    fn products(&self, bits: u64) -> u64 {
        let (operand, multiplier) = self.shape.limb_counts(bits);
        operand * multiplier
    }

    /// Cycles from the input to the result, and one cycle of the caller's.
    fn latency(&self) -> u64 {
        let Shape { shift, addend, .. } = self.shape;
        let wide_shift = match shift % 64 {
            0 => 0,
            _ if *shift < 64 || self.output.bits > 64 => 2,
            _ => 1,
        };
        let product = match self.shape.method {
            Method::ShiftAdd(_) => 3,
            // A shift, and one addition of three terms.
            Method::Multiply(word) if word.bits <= 64 && self.is_shift_and_add() => {
                2 + count(*shift > 0)
            }
            Method::Multiply(word) if word.bits <= 64 => {
                3 * count(!self.is_shift_only()) + used(addend) + count(*shift > 0)
            }
            Method::Multiply(_) if self.is_shift_only() => 2 * used(addend) + wide_shift,
            Method::Multiply(_) | Method::Limbs(64) => {
                3 + self.products(64) + used(addend) + wide_shift
            }
            Method::Limbs(bits) => 2 + 2 * self.products(bits) + used(addend),
        };

        // A constant joins the whole part while the product is still on its way.
        let overlap = used(&self.shape.whole) & used(&self.shape.constant);
        1 + self.preparations() + product + self.finishing() - overlap
    }

    /// Instructions to map eight inputs, with 128-bit vectors of the kind that every x86-64 has.
    fn slice_work(&self) -> u64 {
        let vectors = |bits: u64| (bits / 16).max(1);
        let (operand, output) = (vectors(self.shape.operand_word.bits), vectors(self.output.bits));
        let memory =
            2 + vectors(self.input.bits) + output + vectors(self.input.bits).abs_diff(operand);
        let slow_saturation = count(self.shape.saturates && self.input.bits > 16);
        let whole = match self.output.bits {
            _ if self.shape.whole.magnitude().count_ones() <= 1 => 0,
            ..=16 => 1,
            _ => 4 * output,
        };
        let around = (self.preparations() + 2 * slow_saturation) * operand
            + self.finishing() * output
            + whole;
        let finish = used(&self.shape.addend) + count(self.shape.shift > 0);
        let product = match self.shape.method {
            Method::ShiftAdd(word) => 3 * vectors(word.bits) + vectors(word.bits).abs_diff(operand),
            Method::Multiply(word) if word.bits <= 64 => self.vector_product(word, finish),
            Method::Limbs(32) if self.shape.operand_word.bits <= 32 => {
                6 + 10 * self.products(32) + 4 * used(&self.shape.addend)
            }
            Method::Limbs(32) => 6 + 24 * self.products(32),
            _ if self.is_shift_only() => 8 * (1 + finish),
            _ => self.scalar_product(),
        };
        memory + around + product
    }

    /// No vector unit has a 128-bit product, so each input goes through scalar registers. LLVM
    /// still moves the results through vectors, at a loss, unless a saturation puts it off.
    fn scalar_product(&self) -> u64 {
        let Shape { addend, shift, saturates, .. } = self.shape;
        let detour =
            if self.input.bits < 64 { 5 } else { (3 + self.preparations()) * count(!saturates) };
        8 * (6 * self.products(64).max(1) - 3 + 2 * used(addend) + count(shift % 64 != 0) + detour)
    }

    fn vector_product(&self, word: Word, finish: u64) -> u64 {
        let Shape { multiplier, operand_word, addend, shift, .. } = self.shape;
        let lanes = (word.bits / 16).max(1);
        let resizing = |from: u64| if from < word.bits { lanes - from / 32 } else { 0 };
        let moves = resizing(operand_word.bits) + resizing(self.output.bits) / 2;
        let within =
            |bits| operand_word.bits <= bits && Word { bits, ..*operand_word }.holds(multiplier);
        let as_i16 = Word { bits: 16, signed: true };
        let pairs = (operand_word.bits == 8 || *operand_word == as_i16) && as_i16.holds(multiplier);
        match word.bits {
            _ if self.is_shift_only() => moves + lanes * finish,
            ..=16 => moves + 1 + finish,
            32 if pairs => moves + lanes * (1 + finish),
            // The high half of a 16-bit product is one instruction. Compilers miss it when a
            // further odd shift feeds an 8-bit result.
            32 if within(16) && addend.is_zero() && *shift >= 16 && !operand_word.signed => {
                1 + count(*shift > 16) + 5 * count(self.output.bits == 8 && shift % 8 != 0)
            }
            32 if within(16) => moves + 2 + lanes * finish,
            64 if self.is_shift_and_add() => moves + lanes * (2 + finish),
            // SSE2 needs more than this, and every other vector unit less.
            32 => moves + lanes * (2 + finish),
            // Packing the results takes the high halves for nothing.
            _ if within(32) && !operand_word.signed => {
                moves + lanes * (1 + finish - count(*shift == 32)) - 2
            }
            _ => moves + lanes * (4 + finish),
        }
    }

    /// Instructions on a 32-bit processor whose wider products are library calls.
    fn short_instructions(&self) -> Option<u64> {
        let registers = |bits: u64| bits.div_ceil(32);
        let multiply = |factor: &BigInt, bits: u64| match registers(bits) {
            _ if factor.is_zero() || factor.is_one() => 0,
            parts if factor.magnitude().count_ones() == 1 => parts * parts,
            1 => 2,
            2 => 45,
            _ => 250,
        };
        let Shape { multiplier, addend, shift, whole, operand_word, .. } = self.shape;
        let product = match self.shape.method {
            // Under 32 bits, each right shift needs the upper bits cleared first.
            Method::ShiftAdd(word) => 3 * registers(word.bits).pow(2) + 2 * count(word.bits < 32),
            Method::Multiply(word) => {
                multiply(multiplier, word.bits)
                    + (2 * used(addend) + count(*shift > 0)) * registers(word.bits)
            }
            Method::Limbs(16) if self.products(16) > MAX_SHORT_PRODUCTS => return None,
            Method::Limbs(16) => {
                2 + 5 * self.products(16)
                    + 2 * used(addend) * shift.div_ceil(16)
                    + count(shift % 16 != 0)
            }
            Method::Limbs(bits) => 200 * self.products(bits) + 8 * used(addend),
        };
        let saturation = 2 * count(self.shape.saturates)
            + count(operand_word.bits < 32 && self.preparations() > 0);
        let around = self.preparations() * registers(operand_word.bits)
            + 2 * self.finishing() * registers(self.output.bits);
        Some(product + around + saturation + multiply(whole, self.output.bits))
    }
}
