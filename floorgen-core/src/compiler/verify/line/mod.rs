//! Verifies code of one input against one rounded line, in O(log N) steps for N inputs.
//!
//! # The formula as rational lines
//!
//! `reference` splits the formula into pieces that are each the floor of one real line. It encloses a
//! real line between two rational ones. Where those two have the same floors, the real line has them
//! too, because it lies between. So from here on everything is rational.
//!
//! # The program as a rational line
//!
//! `symbolic` runs the program on a whole range at once. Each step is a `form`: a linear term plus
//! integer multiples of floors of lines. These rules keep it one, and each is an identity:
//!
//! - Sums and multiples of forms are forms.
//! - `floor((d q + r) / d) = q + floor(r / d)` for an integer `q`.
//! - `floor((floor(v / a) + c) / b) = floor((v + a c) / (a b))` for an integer `c`.
//! - Wrapping `v` into `w` bits subtracts `2^w floor((v - least) / 2^w)`.
//! - A comparison of a monotone form has one answer up to some input, and the other from there on. The
//!   range is cut at that input.
//!
//! If no rule applies, `judge` cuts the range where a floor first bends, or gives up.
//!
//! Code that leaves out low partial products is no single line. For it, `bands` replaces each floor by
//! its argument less an unknown in `[0, 1)`. That can only add possible values, so if all of them are
//! right, so is the code.
//!
//! # Comparing two lines
//!
//! `Line::first_difference_from` finds the first input at which two floors differ, `extremes` the least
//! and the greatest difference, and `count` the number of inputs at which they differ. All three are
//! Euclid's algorithm, and the last is the floor sum of lattice-point counting.
//!
//! # An example
//!
//! In `t = n + 128; (t + (t >> 8)) >> 8`, the first shift is `floor((n + 128) / 256)`. The third rule
//! turns the second into `floor((257 n + 32896) / 65536)`. That is one line, and its first difference
//! from `round(n / 255)` is past `255 * 255`.

pub mod bands;
pub mod constants;
mod count;
mod deviation;
pub mod divisibility;
pub mod extremes;
mod form;
pub mod judge;
pub mod reach;
pub mod reference;
pub mod survey;
mod symbolic;
