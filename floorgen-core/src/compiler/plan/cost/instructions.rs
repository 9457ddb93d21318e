//! Estimates the instructions of one call.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::known::Known;
use crate::compiler::machine::processor::{Multiplier, Platform, Processor};
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::compiler::plan::candidates::multiply_shift::{Method, MultiplyShift};
use crate::compiler::plan::lowering::adds::signed_digits;
use crate::support::order;

/// The instructions that find and add a carry where there is no flag for it.
const CARRY_BY_COMPARISON: u64 = 2;
/// The instructions that bring the bits of one register into the next in a shift.
const SHIFT_ACROSS: u64 = 2;
/// The instructions of a comparison whose answer is a value.
const COMPARISON: u64 = 2;
/// The instructions that find an entry of a table, and load it.
const LOOK_UP: u64 = 2;
/// The bits of a constant that an addition holds itself.
const SHORT_CONSTANT_BITS: u64 = 11;
/// The instructions that make an addition saturate.
const SATURATION: u64 = 3;
/// How much more a routine takes for a type twice as wide.
const ROUTINE_GROWTH: u64 = 5;
/// The most registers that a shift takes without a barrel shifter and without a loop.
const UNROLLED_REGISTERS: u64 = 4;
/// How much slower that loop is.
const SHIFT_LOOP: u64 = 3;

/// The most signed digits of a constant for which gcc 12 shifts and adds in two registers, though one long
/// multiply would do (`digits` in `scripts/processors corpus-tuning`).
const GCC_DIGITS: usize = 8;

struct Counter<'a> {
    is_c: bool,
    program: &'a Program,
    processor: Processor,
    /// The bits of each step, as far as the compiler can tell.
    lengths: Vec<u64>,
}

pub fn count(
    program: &Program,
    known: &[Known],
    Platform { processor, is_c, .. }: Platform,
) -> u64 {
    let counter =
        Counter { is_c, program, processor, lengths: known.iter().map(Known::bits).collect() };
    let cost = |(id, step): (StepId, &Step)| {
        // Bits that wrap out of a word narrower than a register must be cleared.
        let is_masked = known[id].wraps
            && step.word.bits() < counter.register().min(32)
            && needs_high_bits(program, id);
        counter.cost(id, step)
            + u64::from(is_masked)
                * (1 + u64::from(step.word.bits() > processor.immediate_bits.into()))
    };
    program.entries().map(cost).sum()
}

/// Whether the bits above a step's word matter. They do not to a sum or a product in that word, or to a narrower one.
fn needs_high_bits(program: &Program, id: StepId) -> bool {
    let keeps_to_low_bits = |step: &Step| {
        matches!(step.op, Op::Binary(..) | Op::ShiftLeft(..) | Op::LowBits(..) | Op::Cast(_))
            && step.word.bits() <= program.word(id).bits()
    };
    let mut users =
        program.steps().iter().filter(|step| step.op.operands().any(|operand| operand == id));
    !users.all(keeps_to_low_bits)
}

/// A rough cost of a form's long product, to sort out the hopeless.
pub fn of_products(form: &MultiplyShift, processor: Processor) -> u64 {
    let register = u64::from(processor.register_bits);
    let inline = |bits: u64, count: u64| {
        routine(bits, processor)
            .map_or(count * (2 + u64::from(processor.product_cost).min(8)), |cost| count * cost)
    };
    match form.method {
        _ if form.multiplier.magnitude().count_ones() <= 1 => 0,
        Method::Multiply(word) => inline(word.bits(), 1) * word.bits().div_ceil(2 * register),
        Method::HighHalf => inline(32, 1),
        Method::Averaged(word) => inline(2 * word.bits(), 1),
        Method::ShiftAdd(word) | Method::Adds(word) => {
            2 * signed_digits(&form.multiplier).len() as u64 * word.bits().div_ceil(register)
        }
        Method::Limbs { bits, dropped } => {
            let (operand, multiplier) = form.limb_counts(bits);
            let kept =
                (0..operand).map(|limb| multiplier.saturating_sub(dropped.saturating_sub(limb)));
            inline(2 * bits, kept.sum())
        }
    }
}

/// The cost of the routine for a product of this width, if there is one to call.
fn routine(bits: u64, processor: Processor) -> Option<u64> {
    let doublings = bits.ilog2().checked_sub(processor.inline_bits.ilog2() + 1)?;
    Some(u64::from(processor.routine_cost) * ROUTINE_GROWTH.pow(doublings))
}

impl Counter<'_> {
    fn register(&self) -> u64 {
        self.processor.register_bits.into()
    }

    fn registers(&self, bits: u64) -> u64 {
        bits.div_ceil(self.register()).max(1)
    }

    fn constant(&self, id: StepId) -> Option<&BigInt> {
        if let Op::Constant(value) = self.program.op(id) { Some(value) } else { None }
    }

    /// The instructions that load a constant, beyond those of the operation that takes it.
    fn loading(&self, value: &BigInt) -> u64 {
        let immediate = u64::from(self.processor.immediate_bits);
        // Where constants are short, a second instruction loads the high bits alone.
        let loads = |limb: &BigInt| {
            let zeros = limb.trailing_zeros().unwrap_or(0);
            if immediate >= 64 && limb.bits() < 32 {
                0
            } else if limb.bits() <= immediate
                || (immediate < 16 && zeros > immediate)
                || limb.bits() - zeros <= 8
            {
                1
            } else {
                2
            }
        };
        self.limbs(value).iter().map(loads).sum()
    }

    /// The different registers that a constant fills.
    fn limbs(&self, value: &BigInt) -> Vec<BigInt> {
        let limb = |place: u64| {
            Word::unsigned(self.register()).wrap(&(value.abs() >> (place * self.register())))
        };
        let mut limbs: Vec<_> =
            (0..self.registers(value.bits())).map(limb).filter(|limb| !limb.is_zero()).collect();
        order::sort(&mut limbs);
        limbs.dedup();
        limbs
    }

    /// A constant that is added to a step, which a compiler multiplies out if nothing wraps.
    fn bias(&self, id: StepId) -> Option<&BigInt> {
        let step = &self.program.steps()[id];
        match step.op {
            Op::Binary(Arithmetic::Add, _, b) if self.lengths[id] < step.word.bits() => {
                self.constant(b)
            }
            _ => None,
        }
    }

    fn addition(&self, bits: u64) -> u64 {
        let registers = self.registers(bits);
        registers + if self.processor.has_carry { 0 } else { CARRY_BY_COMPARISON * (registers - 1) }
    }

    /// A shift by `count` that leaves `bits` bits in play.
    fn shift(&self, bits: u64, count: u64) -> u64 {
        let within = count % self.register();
        let registers = self.registers(bits);
        if within == 0 {
            0
        } else if self.processor.has_barrel_shifter {
            registers + SHIFT_ACROSS * (registers - 1)
        } else {
            registers
                * within.min(self.register() + 2 - within)
                * if registers > UNROLLED_REGISTERS { SHIFT_LOOP } else { 1 }
        }
    }

    fn product(&self, id: StepId, [a, b]: [StepId; 2]) -> u64 {
        let bits = self.lengths[id];
        let factor = self.constant(b);
        let digits = factor.map(signed_digits);
        let by_shifts = digits.as_ref().map(|digits| {
            let shifts: u64 = digits.iter().map(|(place, _)| self.shift(bits, *place)).sum();
            shifts + (digits.len().max(1) as u64 - 1) * self.addition(bits)
        });
        let count = digits.map_or(usize::MAX, |digits| digits.len());
        let is_fused = self.processor.has_fused_add && bits <= self.register();
        let multiplied_out = self
            .bias(a)
            .zip(factor)
            .filter(|_| is_fused)
            .map(|(bias, factor)| self.loading(&(bias * factor)).saturating_sub(1));
        let loading = factor.map_or(0, |factor| self.loading(factor)) + multiplied_out.unwrap_or(0);
        match (
            by_shifts,
            routine(self.program.word(id).bits().min(bits.next_power_of_two()), self.processor),
        ) {
            (Some(cost), _) if count <= 1 => cost,
            (Some(cost), None)
                if self.is_c
                    && self.program.word(id).bits() == 2 * self.register()
                    && self.register() == 32
                    && count <= GCC_DIGITS =>
            {
                cost
            }
            _ if count == 2 && is_fused => 1 + multiplied_out.map_or(0, |more| more + 1),
            // For a short factor, gcc shifts and adds where that saves a call.
            (Some(shifts), Some(cost))
                if count <= 2 && self.is_c && factor.is_some_and(|factor| factor.bits() <= 8) =>
            {
                shifts.min(cost + loading)
            }
            (_, Some(cost)) => cost + loading,
            (Some(cost), _) if self.processor.multiplier == Multiplier::Absent => cost,
            _ => {
                let [left, right] = [a, b].map(|id| self.registers(self.lengths[id]));
                let wanted = self.registers(bits);
                let pairs =
                    (0..left).map(|limb| right.min(wanted.saturating_sub(limb))).sum::<u64>();
                let different = factor
                    .map_or(pairs, |factor| pairs.min(left * self.limbs(factor).len() as u64));
                let halves =
                    if self.processor.has_carry || wanted == 1 || pairs == 1 { 1 } else { 2 };
                different * halves * u64::from(self.processor.product_cost)
                    + (pairs - 1) * self.addition(2 * self.register())
                    + loading
            }
        }
    }

    fn cost(&self, id: StepId, Step { op, overflow, .. }: &Step) -> u64 {
        let bits = self.lengths[id];
        match op {
            Op::Input | Op::Constant(_) | Op::Hint(..) | Op::Cast(_) => 0,
            Op::Binary(Arithmetic::Multiply, a, b) => self.product(id, [*a, *b]),
            Op::Binary(_, a, b) => {
                let is_join = match self.program.steps()[*b].op {
                    Op::ShiftLeft(_, count) => {
                        count % self.register() == 0 && self.lengths[*a] <= count + 1
                    }
                    _ => false,
                };
                let follows_product =
                    matches!(self.program.steps()[*a].op, Op::Binary(Arithmetic::Multiply, ..));
                let is_fused =
                    self.processor.has_fused_add && follows_product && bits <= self.register();
                let is_loaded = |value: &&BigInt| {
                    self.register() >= 32 && (is_fused || value.bits() > SHORT_CONSTANT_BITS)
                };
                let loading =
                    self.constant(*b).filter(is_loaded).map_or(0, |value| self.loading(value));
                let adding = if is_join { 1 } else { self.addition(bits) - u64::from(is_fused) };
                adding + loading + SATURATION * u64::from(*overflow == Overflow::Saturate)
            }
            Op::ShiftLeft(a, count) => {
                self.shift(self.lengths[*a] + count % self.register(), *count)
            }
            Op::ShiftRight(_, count) => self.shift(bits + count % self.register(), *count),
            // A sign is one shift.
            Op::Below(_, bound) if bound.is_zero() && self.processor.has_vectors() => 1,
            Op::Below(a, _) | Op::Min(a, _) | Op::Max(a, _) | Op::Abs(a) => {
                COMPARISON * self.registers(self.lengths[*a])
            }
            Op::Lookup(..) => LOOK_UP * self.registers(bits),
            Op::Select(..) | Op::Less(..) if !self.processor.has_vectors() => {
                COMPARISON * self.registers(bits)
            }
            _ => self.registers(bits),
        }
    }
}
