//! The limits that keep every request quick. Past one, the error names it.
//!
//! They apply to formulas, ranges and options as written. Numbers that a program hands to the
//! library directly may be of any size.

/// The most bytes in a formula or a range given as text.
pub const MAX_TEXT_LENGTH: usize = 16_384;

/// The most numbers, names, operators and brackets in a formula or a range.
pub const MAX_TOKENS: usize = 1_024;

/// The deepest nesting of brackets, signs and powers.
pub const MAX_NESTING: usize = 64;

/// The longest chain of operations on irrational numbers in which each uses the one before.
pub const MAX_IRRATIONAL_DEPTH: usize = 200;

/// The most bits in the whole part of a number. A fraction with longer terms
/// is enclosed like an irrational number.
pub const MAX_NUMBER_BITS: u64 = 4_096;

/// The largest whole exponent or shift.
pub const MAX_EXPONENT: u32 = 4_096;

/// The highest degree of the polynomial in `root`.
pub const MAX_DEGREE: usize = 64;

/// The most that the degree of that polynomial times the bits of its largest coefficient may be.
pub const MAX_POLYNOMIAL_BITS: u64 = 4_096;

/// The bits after the point at which two numbers that still look equal, with no known identity
/// between them, are given up as undecided. Twice the bits of their largest fraction are added.
pub const MAX_PRECISION: u64 = 8_192;

/// The most operations in a hand-written function that `#[prove]` judges.
pub const MAX_OPERATIONS: usize = 256;

/// The most steps of work in one request: identities, roots, enclosures, ranges and proofs. A step
/// is about eight products of 64-bit words. Macros, build scripts and the command all have this limit.
pub const MAX_WORK: u64 = 120_000_000;

/// The most inputs of a function.
pub const MAX_INPUTS: usize = 16;

/// The most sums, products, roundings, remainders and comparisons in a function.
pub const MAX_STEPS: usize = 128;

/// The most values of an input that has a table.
pub const MAX_TABLE_ENTRIES: usize = 4_096;

/// The most bits of the value that a curve is a function of.
pub const MAX_CURVE_VALUE_BITS: u64 = 64;

/// The most bits of the result of a curve.
pub const MAX_CURVE_RESULT_BITS: u64 = 32;

/// The most stretches, each about a quarter of a wave, into which a curve is cut to enclose it.
pub const MAX_CURVE_PATCHES: usize = 512;

/// The most combinations of values that a macro's statements about constants may allow.
pub const MAX_STATED_CASES: usize = 64;

/// The most integers in a function's tuple or array.
pub const MAX_RESULTS: usize = 64;
