//! Write a formula and a range; get integer code that is proved to equal it for every input.
//!
//! ```
//! use floorgen::{exact, floor_linear};
//!
//! // Becomes (n * 527 + 23) >> 6, in 16 bits.
//! #[exact(n in 0..=31)]
//! const fn five_to_eight_bits(n: u8) -> u8 {
//!     round(n * 255 / 31)
//! }
//! assert_eq!(five_to_eight_bits(16), 132);
//!
//! #[exact(s in 0..86_400)]
//! const fn clock(s: u32) -> (u8, u8, u8) {
//!     (floor(s / 3600), floor(s / 60) % 60, s % 60)
//! }
//! assert_eq!(clock(45_296), (12, 34, 56));
//!
//! let decimal_exponent = floor_linear!(log10(2), 0, -1100i32..=1100);
//! assert_eq!(decimal_exponent(-1074), -324);
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | write a function | [`exact`] |
//! | write a formula in the middle of a function | [`compute!`] |
//! | make a function of one line | [`floor_linear!`] |
//! | scale by a ratio that is known only at run time | [`Scale`] |
//! | prove arithmetic that you have, at any size | [`prove`], [`assert_floor_linear!`] |
//! | test any Rust on every input | [`exhaustive`] |
//!
//! With `default-features = false` these are all there is, and the crate is `no_std`. The default
//! feature `library` adds the `build.rs` helper, `codegen`, and the mathematics behind it.
//!
//! The [manual] has a [tutorial](manual::tutorial), the [formula language](manual::formulas), the
//! [options](manual::macros), [curves](manual::curves) and [recipes](manual::recipes). One page says
//! [when to use floorgen](manual::choosing), and how to do so with no dependency.

#![no_std]

#[cfg(all(doc, not(doctest)))]
pub mod manual;

mod for_target {
    include!(concat!(env!("OUT_DIR"), "/for_target.rs"));
}

#[doc(inline)]
pub use floorgen_const::Scale;
#[doc(hidden)]
pub use floorgen_const::solver as __const_solver;

#[cfg(feature = "library")]
pub use floorgen_core::{
    BigInt, BigRational, Error, ErrorKind, Formula, InputRange, IntType, Real, Result, Rounding,
    algebraic, codegen, fraction, lattice, limits, proof, region,
};

/// `floor_linear!(x, y, range, options...)` is a `const fn` that gives `floor(n * x + y)`.
///
/// ```
/// use floorgen::floor_linear;
///
/// const WEEKS: u64 = floor_linear!(1/7, 0, 0..=1_000_000)(365);
/// let millivolts = [0, 2048, 4095].map(floor_linear!(3300/4095, 1/2, 0u16..4096));
/// assert_eq!((WEEKS, millivolts), (52, [0, 1650, 3300]));
/// ```
///
/// The input type is `input`, or the one that the range shows, or the first of `u64`, `i64`, `u128`
/// and `i128` that holds the range. The output type is `output`, or the input type if that holds
/// every result, or the first of those four that does.
///
/// Outside the range the function panics under debug assertions, and otherwise returns an
/// unspecified value.
///
/// With named constants the macro cannot see the results, so the output type defaults to the input
/// type. If a constant is reached through `Self::`, `<Type>::` or a type of one or two letters, as
/// in `T::Q`, the value is a closure, because no function item can use its surroundings' generics.
///
#[doc(inline)]
pub use for_target::floor_linear;

/// `#[exact(n in range, options...)]` makes a function whose body is a formula into integer code.
///
/// ```
/// use floorgen::exact;
///
/// const HZ: u32 = 19_200_000;
///
/// #[exact(ticks in 0..1 << 56)]
/// const fn nanos(ticks: u64) -> u64 {
///     floor(ticks * 1_000_000_000 / HZ)
/// }
///
/// #[exact(f in -459..)]
/// fn celsius(f: i16) -> Option<i16> {
///     round((f - 32) * 5 / 9)
/// }
///
/// assert_eq!(nanos(96), 5000);
/// assert_eq!([celsius(212), celsius(-500)], [Some(100), None]);
/// ```
///
/// The body may have [several inputs, `let`, remainders, clamps and a tuple](manual::formulas). An
/// input without a range has its whole type. A function that returns an `Option` gives `None`
/// outside the ranges, and for a result that does not fit. Outside the ranges any other panics under
/// debug assertions, and otherwise returns an unspecified value.
///
#[doc(inline)]
pub use for_target::exact;

/// `compute!(formula, inputs, options...)` is [`exact`] as an expression.
///
/// ```
/// struct Stopwatch {
///     secs: u32,
/// }
///
/// impl Stopwatch {
///     fn display(&self) -> String {
///         let (minute, second) = floorgen::compute!(
///             (floor(self.secs / 60), self.secs % 60),
///             self.secs: u32 in 0..3600,
///             output = (u8, u8)
///         );
///         format!("{minute}:{second:02}")
///     }
/// }
/// assert_eq!(Stopwatch { secs: 754 }.display(), "12:34");
/// ```
///
/// Each input is a variable or a field in scope. It is declared with its type, and is read once.
/// `output` is any return type of [`exact`]. By default each result has the type of the first input.
#[doc(inline)]
pub use for_target::compute;

/// `#[prove(formula, n in range)]` is a compile error unless the function equals the formula.
///
/// ```
/// #[floorgen::prove(floor(e * log2(5)), e in 0..=3528)]
/// const fn log2_pow5(e: u32) -> u32 {
///     (e * 1_217_359) >> 19
/// }
/// ```
///
/// The body is judged by Rust's rules, in its own types: an overflow that would panic is a failure,
/// and so is a wrap-around that changes the result. Code that cannot be decided is an error. To
/// keep floorgen a dev-dependency, write `#[cfg_attr(test, floorgen::prove(..))]`.
///
#[doc(inline)]
pub use floorgen_macros::prove;

/// `assert_floor_linear!(x, y, range, code)` is a compile error unless the code gives
/// `floor(n * x + y)`.
///
/// ```
/// use floorgen::assert_floor_linear;
///
/// const MULTIPLIER: i32 = 315_653;
///
/// assert_floor_linear!(1/10, 0, 0..=1028, |n: u32| (n * 205) >> 11);
/// assert_floor_linear!(1/10, 0, 0..=1028, multiplier = 205, addend = 0, shift = 11);
/// assert_floor_linear!(log10(2), 0, -2620..=2620, multiplier = MULTIPLIER, shift = 20, word = i32);
/// ```
///
/// A closure is judged as by [`prove`]. Constants are judged in unbounded integers, or in `word` if
/// it is given, and may have names. The macro stands where an item or a statement may.
///
#[doc(inline)]
pub use floorgen_macros::assert_floor_linear;

/// `#[exhaustive(formula, n in range)]` makes a function into a test that runs it on every input.
///
/// ```
/// #[floorgen::exhaustive(round(c * a / 255))]
/// fn premultiplies(c: u8, a: u8) -> u8 {
///     let t = u16::from(c) * u16::from(a) + 128;
///     (t + (t >> 8)).to_be_bytes()[0]
/// }
/// ```
///
/// The body may be any Rust, and there may be up to 2^32 combinations of inputs. Outside tests the
/// function does not exist.
///
#[doc(inline)]
pub use floorgen_macros::exhaustive;
