//! The work of mapping a slice with a finished program, in the vectors that a compiler would make of it.
//!
//! LLVM 22 and gcc 12 vectorise a loop whenever each of its steps has a vector form, even at a loss (the
//! families `digits` and `clock` of the benchmarks `corpus` and `corpus_c`). So what counts is how wide
//! the lanes of each step are, and which instructions the vector unit has for them.

use num_bigint::BigInt;

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::known::Known;
use crate::compiler::machine::processor::{Platform, Vectors};
use crate::compiler::machine::program::{Arithmetic, Op, Program, StepId};
use crate::compiler::plan::candidates::multiply_shift::SHORT_FACTOR;
use crate::math::integer::number::is_power_of_two;
use crate::math::integer::range::InputRange;

/// The costs of a vector unit, for one vector of results. A simple instruction costs [`SIMPLE`].
struct Costs {
    /// A product in 16-bit lanes, of two signed 16-bit values in 32, or of two unsigned 32-bit values in 64.
    short_product: u64,
    /// Any other product in 32-bit lanes.
    product_32: u64,
    /// A product of two signed 32-bit values in 64-bit lanes.
    signed_product_64: u64,
    /// Any other product in 64-bit lanes.
    product_64: u64,
    signed_shift_64: u64,
    /// A comparison in lanes of up to 32 bits, and of 64.
    comparison: [u64; 2],
    /// A minimum or a maximum, in lanes of 16, 32 and 64 bits.
    extreme: [u64; 3],
    /// Clearing the high halves of lanes that are to be packed, where they may hold something.
    clearing: u64,
}

const SIMPLE: u64 = 2;

/// The 128-bit vectors of every x86-64.
const SSE2: Costs = Costs {
    short_product: 3,
    product_32: 12,
    signed_product_64: 14,
    product_64: 14,
    signed_shift_64: 5,
    comparison: [3, 10],
    extreme: [3, 8, 16],
    clearing: 3,
};

const AVX2: Costs = Costs {
    product_32: 4,
    signed_product_64: 3,
    comparison: [3, 4],
    extreme: [2, 2, 6],
    clearing: 2,
    ..SSE2
};

const NEON: Costs =
    Costs { product_32: 3, product_64: 20, signed_shift_64: 2, clearing: 0, ..AVX2 };

/// The cost of one input's trip through scalar registers, for a table or a shift by a variable.
const GATHER: u64 = 3 * SIMPLE * 128;

/// What a step that no vector unit has costs for one input: a 128-bit product, and any other step of its program.
const SCALAR: [u64; 2] = [4 * SIMPLE * 128, SIMPLE * 128];

struct Model<'a> {
    program: &'a Program,
    costs: &'a Costs,
    known: &'a [Known],
    /// The bits of the lanes that hold each step.
    lanes: Vec<u64>,
}

/// The bits of lanes that one input takes up, each weighed by the cost of its instruction.
pub fn work(program: &Program, known: &[Known], Platform { processor, .. }: Platform) -> u64 {
    let costs = match processor.vectors {
        Some(Vectors::Avx2) => &AVX2,
        Some(Vectors::Neon) => &NEON,
        Some(Vectors::Sse2) | None => &SSE2,
    };
    let mut model = Model { program, costs, known, lanes: Vec::new() };
    let is_scalar = program.steps().iter().any(|step| step.word.bits() > 64);
    let mut total = 0;
    for (id, step) in program.entries() {
        model.lanes.push(model.lane_bits(id));
        total += match step.op {
            Op::Constant(_) | Op::Hint(..) => 0,
            Op::Cast(_) if is_scalar => 0,
            Op::Binary(Arithmetic::Multiply, ..) if is_scalar && step.word.bits() > 64 => SCALAR[0],
            _ if is_scalar => SCALAR[1],
            _ => model.step(id),
        };
    }
    // Each result is stored, and several are interleaved first.
    let results = program.results();
    let moves = if results.len() > 1 { 3 } else { 1 };
    total + results.iter().map(|id| moves * SIMPLE * program.word(*id).bits().max(16)).sum::<u64>()
}

impl Model<'_> {
    /// Whether a compiler can tell that a step is a value of `word`.
    fn is_known_in(&self, id: StepId, word: Word) -> bool {
        word.holds_all(&self.known[id].range)
    }

    fn are_known_in(&self, id: StepId, word: Word) -> bool {
        self.program.op(id).operands().all(|operand| self.is_known_in(operand, word))
    }

    fn users(&self, id: StepId) -> impl Iterator<Item = StepId> {
        let uses = move |op: &Op| {
            !matches!(op, Op::Hint(..)) && op.operands().any(|operand| operand == id)
        };
        self.program.entries().filter(move |(_, step)| uses(&step.op)).map(|(user, _)| user)
    }

    /// Whether a factor is cut from a wider value, or is a sum or a product with a constant that cannot wrap. A compiler
    /// multiplies that out, in the wider lanes.
    fn is_multiplied_out(&self, factor: StepId) -> bool {
        match *self.program.op(factor) {
            Op::Cast(a) if self.known[factor].wraps => self.program.word(a).bits() > 16,
            Op::Cast(a) => self.is_multiplied_out(a),
            Op::Binary(Arithmetic::Add | Arithmetic::Multiply, a, b)
                if matches!(self.program.op(b), Op::Constant(_)) =>
            {
                !self.known[factor].wraps
                    || (self.is_multiplied_out(a) && self.program.word(Program::INPUT).bits() > 16)
            }
            _ => false,
        }
    }

    /// Whether a step is a product of 16-bit values of which only the high half is used. LLVM 22 finds that
    /// instruction behind any shift if it is unsigned, and only behind one by 16 if it is signed.
    fn is_high_half(&self, id: StepId) -> bool {
        let is_shifted = |most: u64| {
            self.users(id).all(|user| match self.program.op(user) {
                Op::ShiftRight(_, count) => (16..=most).contains(count),
                _ => false,
            })
        };
        matches!(self.program.op(id), Op::Binary(Arithmetic::Multiply, ..))
            && self.program.word(id).bits() == 32
            && !self.program.op(id).operands().any(|factor| self.is_multiplied_out(factor))
            && ((self.are_known_in(id, Word::U16) && is_shifted(31))
                || (self.are_known_in(id, SHORT_FACTOR) && is_shifted(16)))
    }

    fn lane_bits(&self, id: StepId) -> u64 {
        let step = &self.program.steps()[id];
        let only_feeds_high_halves = || {
            self.users(id).next().is_some() && self.users(id).all(|user| self.is_high_half(user))
        };
        match step.op {
            _ if self.is_high_half(id) => 16,
            Op::Cast(_) if only_feeds_high_halves() => 16,
            Op::ShiftRight(a, _) if self.is_high_half(a) => 16,
            // A truth is a mask, as wide as what was compared.
            _ if step.word == Word::BOOL => {
                step.op.operands().map(|a| self.lanes[a]).max().unwrap_or(8)
            }
            _ => step.word.bits(),
        }
    }

    /// The cost of bringing a step into lanes of another width: a shuffle for each doubling or halving.
    fn resizing(&self, id: StepId, bits: u64) -> u64 {
        let from = self.lanes[id];
        let widths = Word::WIDTHS.into_iter();
        if matches!(self.program.op(id), Op::Constant(_)) {
            0
        } else if bits >= from {
            let signs = u64::from(self.program.word(id).is_signed());
            widths
                .filter(|width| (from + 1..=bits).contains(width))
                .map(|width| SIMPLE * width * (2 + signs) / 2)
                .sum()
        } else {
            let is_clear = from > 32
                || InputRange::of_bits(bits - u64::from(bits > 8)).includes(&self.known[id].range);
            let clearing = if is_clear { 0 } else { self.costs.clearing * from.min(2 * bits) };
            clearing
                + widths
                    .filter(|width| (bits..from).contains(width))
                    .map(|width| SIMPLE * width)
                    .sum::<u64>()
        }
    }

    fn product(&self, id: StepId, factor: StepId) -> u64 {
        let constant =
            if let Op::Constant(value) = self.program.op(factor) { Some(value) } else { None };
        let is_beside_power =
            |value: &BigInt| is_power_of_two(&(value - 1u8)) || is_power_of_two(&(value + 1u8));
        let cost = match self.lanes[id] {
            ..=16 => self.costs.short_product,
            32 if self.are_known_in(id, SHORT_FACTOR) || self.are_known_in(id, Word::U16) => {
                self.costs.short_product
            }
            32 => self.costs.product_32,
            _ if self.are_known_in(id, Word::U32) => self.costs.short_product,
            _ if self.are_known_in(id, Word::I32) => self.costs.signed_product_64,
            _ => self.costs.product_64,
        };
        match constant {
            Some(value) if is_power_of_two(value) => SIMPLE,
            Some(value) if is_beside_power(value) => cost.min(2 * SIMPLE),
            _ => cost,
        }
    }

    fn step(&self, id: StepId) -> u64 {
        let step = &self.program.steps()[id];
        let bits = self.lanes[id];
        let each = match step.op {
            Op::Cast(from) => return self.resizing(from, bits),
            Op::Lookup(..) | Op::ShiftLeftBy(..) | Op::ShiftRightBy(..) => return GATHER,
            Op::Below(a, _) | Op::Less(a, _) | Op::Equal(a, _) => {
                return self.costs.comparison[usize::from(self.lanes[a] > 32)] * self.lanes[a]
                    + self.resizing(a, bits) / 2;
            }
            Op::Binary(Arithmetic::Multiply, _, factor) => self.product(id, factor),
            Op::ShiftRight(a, 16) if self.is_high_half(a) => 0,
            Op::ShiftRight(..) if step.word.is_signed() && bits == 64 => self.costs.signed_shift_64,
            Op::Min(..) | Op::Max(..) | Op::Abs(_) => {
                self.costs.extreme[usize::from(bits > 16) + usize::from(bits > 32)]
            }
            Op::Select(..) => 3 * SIMPLE,
            _ => SIMPLE,
        };
        let widened = step.op.operands().filter(|operand| self.lanes[*operand] < bits);
        each * bits + widened.map(|operand| self.resizing(operand, bits)).sum::<u64>()
    }
}
