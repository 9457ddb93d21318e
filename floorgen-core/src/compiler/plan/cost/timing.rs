//! What a whole program costs on a processor with vector units. The figures rank programs; they do not predict times.

use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::program::{Arithmetic, Op, Program, StepId};
use crate::compiler::plan::candidates::multiply_shift::SHORT_FACTOR;
use crate::math::integer::number::is_power_of_two;

/// The cycles from the operands of a multiplication to its result.
pub const MULTIPLY_LATENCY: u64 = 3;
/// The simple operations that start in the time of one multiplication.
const ISSUE_WIDTH: u64 = 4;
/// The bits of a vector register.
const VECTOR_BITS: u64 = 128;
/// The work of putting one of several results from vectors into its place.
const INTERLEAVING: u64 = 3 * VECTOR_BITS / 4;

/// How much longer vector code takes than its operations say when it has several results.
const INTERLEAVING_FACTOR: u64 = 2;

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

fn is_short(program: &Program, id: StepId) -> bool {
    match program.op(id) {
        Op::Constant(value) => SHORT_FACTOR.holds(value),
        Op::Cast(from) => SHORT_FACTOR.holds_all(&program.word(*from).range()),
        _ => false,
    }
}

fn work(program: &Program, id: StepId) -> Work {
    match program.op(id) {
        // A sum that is narrower than a register has its upper bits cleared before it widens.
        Op::Cast(from)
            if program.word(*from).bits < program.word(id).bits.min(32)
                && is_computed_narrow(program, *from) =>
        {
            Work::Simple
        }
        Op::Input | Op::Constant(_) | Op::Hint(..) | Op::Cast(_) => Work::Nothing,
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
        Op::Below(..) | Op::Min(..) | Op::Max(..) | Op::Abs(_) => Work::Double,
        _ => Work::Simple,
    }
}

/// One caller waits for each result, and another maps a slice. A product of the two times weighs
/// gains by percent.
pub fn cost(program: &Program, processor: Processor) -> u64 {
    let spread = if program.results().len() > 1 { INTERLEAVING_FACTOR } else { 1 };
    latency(program) * scalar_work(program, processor).min(spread * vector_work(program))
}

fn latency(program: &Program) -> u64 {
    let mut ready = Vec::new();
    for (id, step) in program.entries() {
        let own = match work(program, id) {
            Work::Nothing => 0,
            Work::Simple => 1,
            Work::Double => 2,
            Work::Multiply => MULTIPLY_LATENCY + u64::from(step.word.bits > 64),
        };
        ready.push(own + step.op.operands().map(|operand| ready[operand]).max().unwrap_or(0));
    }
    2 + program.results().iter().map(|id| ready[*id]).max().unwrap_or(0)
}

/// In the units of [`vector_work`]: an operation fills a whole vector's slot.
fn scalar_work(program: &Program, processor: Processor) -> u64 {
    let mut operations = program.results().len() as u64;
    let mut products = 0;
    for (id, step) in program.entries() {
        let registers = step.word.bits.div_ceil(processor.register_bits.into());
        match work(program, id) {
            Work::Nothing => {}
            Work::Simple => operations += registers,
            Work::Double => operations += 2 * registers,
            Work::Multiply => {
                (operations, products) = (operations + registers, products + registers);
            }
        }
    }
    VECTOR_BITS * (operations + operations.max(ISSUE_WIDTH * products)) / 2
}

/// The bits of vector operations for one input.
fn vector_work(program: &Program) -> u64 {
    let results = program.results().len() as u64;
    let mut total = if results > 1 { results * INTERLEAVING } else { 0 };
    for (id, step) in program.entries() {
        let bits = step.word.bits.max(16);
        total += bits
            * match (work(program, id), &step.op) {
                _ if bits > 64 => VECTOR_BITS,
                (_, Op::Cast(from)) => u64::from(program.word(*from).bits != step.word.bits),
                (Work::Nothing, _) => 0,
                (Work::Simple, _) => 1,
                (Work::Double, _) => 2,
                (Work::Multiply, _) if bits == 16 => 1,
                (Work::Multiply, op)
                    if bits == 32 && op.operands().all(|id| is_short(program, id)) =>
                {
                    1
                }
                (Work::Multiply, _) => 3,
            };
    }
    total
}
