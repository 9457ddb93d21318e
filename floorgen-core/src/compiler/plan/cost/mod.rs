//! The cost model. It ranks finished programs, for lines and whole functions alike, and does not predict times.
//!
//! Every processor has one measure, the `instructions` of one call. One with vector units has two more: the latency
//! from `timing`, and the work over a slice from `lanes`. What is said here of compilers holds for LLVM 22, as in
//! Rust 1.95. The benchmarks `corpus`, `instructions` and `workloads` show it.

pub mod instructions;
mod lanes;
mod timing;

use crate::compiler::machine::processor::{Platform, Processor};
use crate::compiler::machine::program::Program;
use crate::support::order;

/// The instructions that a program may take beyond those of the formula as written.
const SPARE_INSTRUCTIONS: u64 = 1;

/// How much longer it may take by either time, as a fraction of that time.
const SPARE_TIME: u64 = 4;

#[derive(Clone, Copy)]
pub struct Cost {
    pub instructions: u64,
    /// The latency, and the work over a slice.
    times: [u64; 2],
    /// All the measures in one figure.
    pub rank: u128,
}

impl Cost {
    pub fn of(program: &Program, platform: Platform) -> Self {
        let known = program.known_ranges();
        if !platform.processor.has_vectors() {
            let instructions = instructions::count(program, &known, platform);
            return Self { instructions, times: [0; 2], rank: instructions.into() };
        }
        // The latency has the time of a product, so here it is one instruction.
        let processor = Processor { product_cost: 1, ..platform.processor };
        let instructions = instructions::count(program, &known, Platform { processor, ..platform });
        let times = [timing::latency(program), lanes::work(program, &known, platform) / 8];
        Self { instructions, times, rank: timing::blend(program, platform, times, instructions) }
    }

    fn is_clearly_worse_than(self, plain: Self) -> bool {
        let is_slower = |(own, other): (u64, u64)| own > other + other / SPARE_TIME;
        self.instructions > plain.instructions + SPARE_INSTRUCTIONS
            || self.times.into_iter().zip(plain.times).any(is_slower)
    }
}

/// The items from the best on. The first that is given is the formula as written. A user has only one function, so
/// another comes before it only if that is better on the whole, and clearly worse by no measure.
pub fn ranked<T>(items: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> Cost) -> Vec<T> {
    let mut costed: Vec<_> = items.into_iter().map(|item| (cost(&item), item)).collect();
    if let Some(&(plain, _)) = costed.first() {
        order::sort_by_key(&mut costed, |(own, _)| (own.is_clearly_worse_than(plain), own.rank));
    }
    costed.into_iter().map(|(_, item)| item).collect()
}
