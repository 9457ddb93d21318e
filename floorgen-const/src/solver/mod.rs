//! The solver that rustc runs for formulas with named constants. It is no part of the API: only
//! the macros' expansions call it.
//!
//! It works in `const fn`, where the one way to report an error is a panic, which rustc shows as a
//! compile error.
//!
//! # The claim
//!
//! On every input of the ranges, the steps give the formula's value. The verifier cannot see named
//! constants, so here the code is right by construction, for these reasons:
//!
//! - Every rounding of a rational line is `floor((a n + b) / d)`, with one `b` on each side of zero
//!   (`segment`). That is an identity.
//! - The whole part of the slope passes through the floor. For the rest, write the multiplier and the
//!   addend as `m d = a 2^k + u` and `s d = b 2^k + v`. Then `(t m + s) / 2^k` is the true quotient plus
//!   `(t u + v) / (d 2^k)`. A multiple of `1 / d` keeps its floor when less than `1 / d` is added, so the
//!   code is right wherever `0 <= t u + v < 2^k`. This is the criterion of Granlund and Montgomery.
//! - That condition is linear in `t`, so the two ends of the range prove it. `search` looks for
//!   constants, and `solve` then checks the condition and the widths afresh.
//! - Each value of a whole function has a range, by interval and affine arithmetic (`value`, `corners`).
//!   Its step is computed modulo a type that holds that range, so it is exact.
//!
//! As a second line of defence, each step is run at the corners of the ranges and compared with its
//! exact value there.
//!
//! # An example
//!
//! For `floor(n / D)` with `D = 10` on `0..=999`, take `m = 205`, `s = 0` and `k = 11`. Then `u` is 2 and
//! `v` is 0, and `2 * 999` is under 2048.
//!
//! The planner in `floorgen-core` solves the same problem with big integers, which a `const fn` cannot
//! use. Its criterion is exact, so it may find shorter constants than this one.

mod code;
mod corners;
mod digits;
mod estimate;
pub(crate) mod fraction;
mod guarded;
mod interval;
mod lane;
mod logic;
mod message;
mod plan;
pub(crate) mod product;
pub(crate) mod ratio;
mod search;
mod segment;
mod solve;
mod stated;
mod steps;
mod value;
pub(crate) mod wide;
mod word;

pub use code::Code;
pub use guarded::{Guarded, Sign};
pub use plan::{Method, Plan, Side};
pub use ratio::{Ratio, Rounding};
pub use segment::DigitalSegment;
pub use stated::{assert_stated, fail_stated_float};
pub use value::Value;
pub use word::{Integer, Word, is_signed};
