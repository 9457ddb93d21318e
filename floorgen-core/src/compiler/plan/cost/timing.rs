//! The latency of a program on a processor with vector units, and how that weighs against its other measures.

use num_traits::Zero;

use crate::compiler::machine::processor::{Platform, Processor};
use crate::compiler::machine::program::{Arithmetic, Op, Program, StepId};

use crate::math::integer::number::is_power_of_two;

/// The cycles from the operands of a multiplication to its result.
const MULTIPLY_LATENCY: u64 = 3;

/// The simple operations that start in the time of one multiplication.
const ISSUE_WIDTH: u64 = 4;

/// The instructions around a call.
const CALL: u64 = 2;

/// What a step asks of a processor.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    Nothing,
    Simple,
    /// Two simple operations in a row.
    Double,
    Multiply,
}

fn is_computed_narrow(program: &Program, id: StepId) -> bool {
    match program.steps()[id].op {
        Op::Cast(from) => matches!(program.steps()[from].op, Op::Binary(..)),
        Op::Binary(..) => true,
        _ => false,
    }
}

/// Whether a step is a comparison, or a constant less one.
fn is_truth(program: &Program, id: StepId) -> bool {
    match program.steps()[id].op {
        Op::Binary(Arithmetic::Subtract, a, b) => {
            matches!(program.steps()[a].op, Op::Constant(_)) && is_truth(program, b)
        }
        Op::Cast(a) => is_truth(program, a),
        Op::Below(..) => true,
        _ => false,
    }
}

fn work(program: &Program, id: StepId) -> Work {
    match program.op(id) {
        // A sum that is narrower than a register has its upper bits cleared before it widens.
        Op::Cast(from)
            if program.word(*from).bits() < program.word(id).bits().min(32)
                && is_computed_narrow(program, *from) =>
        {
            Work::Simple
        }
        Op::Input | Op::Constant(_) | Op::Hint(..) | Op::Cast(_) => Work::Nothing,
        // The high half of a product is a register of its own, and any other shift crosses two.
        Op::ShiftRight(_, count) if program.word(id).bits() > 64 && *count <= 64 => {
            if *count == 64 { Work::Nothing } else { Work::Double }
        }
        Op::Binary(Arithmetic::Add | Arithmetic::Subtract, ..) if program.word(id).bits() > 64 => {
            Work::Double
        }
        // A comparison is turned round for nothing, and a multiple of one is a choice.
        Op::Binary(Arithmetic::Subtract, ..) if is_truth(program, id) => Work::Nothing,
        Op::Binary(Arithmetic::Multiply, a, _) if is_truth(program, *a) => Work::Nothing,
        Op::Binary(Arithmetic::Multiply, _, factor) => match program.op(*factor) {
            Op::Constant(value) if is_power_of_two(value) => Work::Simple,
            // An address computation, and for an even factor a shift.
            Op::Constant(value) if value.magnitude().count_ones() == 2 && value.bits() <= 4 => {
                if value.bit(0) {
                    Work::Simple
                } else {
                    Work::Double
                }
            }
            _ => Work::Multiply,
        },
        Op::Below(_, bound) if bound.is_zero() => Work::Simple,
        Op::Below(..) | Op::Min(..) | Op::Max(..) | Op::Abs(_) => Work::Double,
        _ => Work::Simple,
    }
}

/// One caller waits for each result, another maps a slice, and a third makes a single call. A product of the
/// measures weighs gains by percent.
///
/// Each time is cubed, so that the work can be a blend of two kinds.
pub fn blend(
    program: &Program,
    platform: Platform,
    [latency, vector]: [u64; 2],
    instructions: u64,
) -> u128 {
    let scalar = scalar_work(program, platform.processor);
    let results = program.results();
    let is_mixed =
        results.iter().any(|id| program.word(*id).bits() != program.word(results[0]).bits());
    let factors = match results.len() {
        // C's loops are vectorised so readily that wide lanes lose more there than latency can gain
        // (`weighted_sum` in the benchmark `corpus_c`).
        _ if platform.is_c => [latency, latency, vector, vector, vector, 1],
        // LLVM 22 vectorises no loop that stores tuples of mixed types, and only some that store more than
        // two parts (`civil_date` and `four_digits` in the benchmark `functions`).
        _ if is_mixed => [latency, latency, latency, scalar, scalar, scalar],
        ..=2 => [latency, latency, latency, vector, vector, vector],
        _ => [latency, latency, latency, vector, scalar, scalar],
    };
    factors.into_iter().chain([instructions + CALL]).map(u128::from).fold(1, u128::saturating_mul)
}

pub fn latency(program: &Program) -> u64 {
    let mut ready = Vec::new();
    for (id, step) in program.entries() {
        let own = match work(program, id) {
            Work::Nothing => 0,
            Work::Simple => 1,
            Work::Double => 2,
            Work::Multiply => MULTIPLY_LATENCY + u64::from(step.word.bits() > 64),
        };
        ready.push(own + step.op.operands().map(|operand| ready[operand]).max().unwrap_or(0));
    }
    2 + program.results().iter().map(|id| ready[*id]).max().unwrap_or(0)
}

/// The instructions for one input in scalar registers, counted twice: as they are, and as the multiplier
/// limits them.
fn scalar_work(program: &Program, processor: Processor) -> u64 {
    let mut operations = program.results().len() as u64;
    let mut products = 0;
    for (id, step) in program.entries() {
        let registers = step.word.bits().div_ceil(processor.register_bits.into());
        let work = work(program, id);
        operations +=
            registers * (u64::from(work != Work::Nothing) + u64::from(work == Work::Double));
        products += registers * u64::from(work == Work::Multiply);
    }
    operations + operations.max(ISSUE_WIDTH * products)
}
