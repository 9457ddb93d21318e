//! Generates source code, from `build.rs` or from a program.
//!
//! ```no_run
//! use floorgen_core::codegen::{Builder, Function};
//!
//! fn main() -> floorgen_core::Result<()> {
//!     let nanos = Function::new("nanos", "floor(ticks * 10^9 / CLOCK_HZ)", "0..1 << 48");
//!     Builder::new().env("CLOCK_HZ").function(nanos).write("timer.rs")
//! }
//! ```
//!
//! The crate then says `include!(concat!(env!("OUT_DIR"), "/timer.rs"));`.

pub(crate) mod batch;
mod build_script;
pub(crate) mod constant;
mod function;
pub(crate) mod output;
mod solution;

pub use build_script::Builder;
pub use function::Function;
pub use output::Language;
pub use solution::Solution;

use num_bigint::BigInt;

use crate::compiler::machine::int_type::IntType;
use crate::compiler::plan::Demands;
use crate::compiler::semantics::Scope;
use crate::compiler::syntax::{Body, Declaration, RangeExpr, lex, span_of, split};
use crate::math::formula::Formula;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

const ONE_INPUT: &str = "this command takes one input; to judge code with several, put \
    `#[prove(formula)]` on it as a Rust function";

/// The longest range that starts at `from`, lies within `word`, and on which one
/// multiply-add-shift in `word` gives the formula. `None` if not even `from` alone does.
///
/// Only the sum must fit the word, since a product that wraps around does no harm. It takes one
/// search of O(log N) steps for each bit of the word.
///
/// ```
/// use floorgen_core::{IntType, codegen::widest_range};
///
/// let widest = widest_range(&"floor(n / 10)".parse()?, IntType::U16, 0)?;
/// assert_eq!(widest.unwrap().to_string(), "0..=319");
/// # Ok::<(), floorgen_core::Error>(())
/// ```
///
/// # Errors
/// If `from` does not fit the word, or a value of the formula is undecided.
pub fn widest_range(
    formula: &Formula,
    word: IntType,
    from: impl Into<BigInt>,
) -> Result<Option<InputRange>> {
    widest_range_within(formula, word, from, &InputRange::zero())
}

/// The same for code whose value less the formula's may lie anywhere in `tolerance`.
///
/// # Errors
/// As [`widest_range`].
pub fn widest_range_within(
    formula: &Formula,
    word: IntType,
    from: impl Into<BigInt>,
    tolerance: &InputRange,
) -> Result<Option<InputRange>> {
    let from = from.into();
    let word = word.word(64);
    if !word.holds(&from) {
        let fix = format!("start within {}", word.range());
        return Err(Error::new(
            ErrorKind::Range,
            format!("the first input {from} does not fit {word}; {fix}"),
        ));
    }
    Demands { word: Some(word), ..Demands::default() }.widest(
        formula,
        &InputRange::new(from, word.max())?,
        tolerance,
    )
}

/// Reads a tolerance as the option `within` does: `LOW..=HIGH`, or `K` for `-K..=K`.
///
/// # Errors
/// If it is neither, or does not hold 0.
pub fn tolerance(text: &str) -> Result<InputRange> {
    budget::request(|| Scope::default().tolerance(&lex(text, 0)?))
        .map_err(|error| error.quoting(text, 0))
}

/// Reads a range that may declare its input, as `n in 0..=99` and `n: u16` do, with any type that it shows.
///
/// # Errors
/// If it is no range, or declares several inputs.
#[doc(hidden)]
pub fn one_range(text: &str) -> Result<(InputRange, Option<IntType>)> {
    let read = || {
        let tokens = lex(text, 0)?;
        if !Declaration::starts(&tokens) {
            return Ok((text.parse()?, RangeExpr::parse(&tokens)?.shown_type()));
        }
        let [only] = split(&tokens, ",")[..] else {
            return Err(Error::syntax(span_of(&tokens), ONE_INPUT));
        };
        let input = Declaration::parse(only)?;
        let range = Scope::default().range(&input.range, input.ty)?.range()?;
        Ok((range, input.ty.or(input.range.shown_type())))
    };
    budget::request(read).map_err(|error| error.quoting(text, 0))
}

/// Reads one rounded line, for the commands that take no whole function.
///
/// # Errors
/// If it is faulty, or has several inputs.
#[doc(hidden)]
pub fn one_line(formula: &str) -> Result<Formula> {
    if let Ok(body) = lex(formula, 0).and_then(|tokens| Body::parse(&tokens)) {
        if let [_, (name, span), ..] = Scope::default().possible_inputs(&body)[..] {
            let message = format!(
                "{ONE_INPUT}. If `{name}` is a constant, start the formula with `let {name} = 1000;` or its own value"
            );
            return Err(Error::syntax(span, message).quoting(formula, 0));
        }
    }
    formula.parse()
}
