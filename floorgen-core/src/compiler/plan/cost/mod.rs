//! The cost models. Their figures rank programs, and do not predict times.
//!
//! On a processor with vector units, `vectors` weighs the candidates for one line and `timing` weighs
//! whole programs, with their vector work from `lanes`. On any other, `instructions` weighs both. What is said here of compilers holds for
//! LLVM 22, as in Rust 1.95. The benchmarks `workloads` and `sweep` show it for lines, and `functions`
//! and `corpus` for whole programs.

pub mod instructions;
mod lanes;
pub mod timing;
pub mod vectors;
