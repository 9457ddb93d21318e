//! The procedural macros of floorgen. They are documented in, and used through, the `floorgen`
//! crate.
//!
//! Each macro has a module of its name. They share `input`, which reads arguments and signatures,
//! and `body`, which reads hand-written code. All of the mathematics is in `floorgen-core`.

mod assert_floor_linear;
mod body;
mod compute;
mod error;
mod exact;
mod exhaustive;
mod expansion;
mod floor_linear;
mod input;
mod optional;
mod placement;
mod prove;
mod real_names;
mod stated;

use floorgen_core::frontend::{PROCESSORS, request};
use proc_macro::TokenStream;

use crate::error::{Error, Result};

/// Runs a macro within the budget of one request, and turns its error into a compile error.
fn run(expand: impl FnOnce() -> Result<proc_macro2::TokenStream>) -> TokenStream {
    request(expand).unwrap_or_else(Error::into_tokens).into()
}

/// A macro is not told its target. So each row of the table of processors has its own entry points,
/// and the `floorgen` crate, which is built for the target, exports those of the right row.
macro_rules! entry_points {
    ($($processor:expr => $floor_linear:ident $exact:ident $compute:ident,)*) => {$(
        /// Expands a formula on variables and fields to proved integer code.
        #[proc_macro]
        pub fn $compute(input: TokenStream) -> TokenStream {
            run(|| compute::expand(input.into(), $processor))
        }
        /// Expands `floor(n * x + y)` on a range to a proved `const fn`.
        #[proc_macro]
        pub fn $floor_linear(input: TokenStream) -> TokenStream {
            run(|| floor_linear::expand(input.into(), $processor))
        }

        /// Replaces a function's body, which is a formula, with proved integer code.
        #[proc_macro_attribute]
        pub fn $exact(arguments: TokenStream, item: TokenStream) -> TokenStream {
            run(|| Ok(exact::expand(arguments.into(), &item.into(), $processor)))
        }
    )*};
}

entry_points! {
    None => floor_linear exact compute,
    Some(PROCESSORS[0]) => floor_linear_0 exact_0 compute_0,
    Some(PROCESSORS[1]) => floor_linear_1 exact_1 compute_1,
    Some(PROCESSORS[2]) => floor_linear_2 exact_2 compute_2,
    Some(PROCESSORS[3]) => floor_linear_3 exact_3 compute_3,
    Some(PROCESSORS[4]) => floor_linear_4 exact_4 compute_4,
    Some(PROCESSORS[5]) => floor_linear_5 exact_5 compute_5,
    Some(PROCESSORS[6]) => floor_linear_6 exact_6 compute_6,
    Some(PROCESSORS[7]) => floor_linear_7 exact_7 compute_7,
    Some(PROCESSORS[8]) => floor_linear_8 exact_8 compute_8,
    Some(PROCESSORS[9]) => floor_linear_9 exact_9 compute_9,
    Some(PROCESSORS[10]) => floor_linear_10 exact_10 compute_10,
    Some(PROCESSORS[11]) => floor_linear_11 exact_11 compute_11,
}

const _: () = assert!(PROCESSORS.len() == 12, "each processor needs its entry points");

/// Proves that a hand-written function equals a formula.
#[proc_macro_attribute]
pub fn prove(arguments: TokenStream, item: TokenStream) -> TokenStream {
    run(|| Ok(prove::expand(&arguments.into(), &item.into())))
}

/// Makes a function into a test that compares it with a formula on every input.
#[proc_macro_attribute]
pub fn exhaustive(arguments: TokenStream, item: TokenStream) -> TokenStream {
    run(|| exhaustive::expand(arguments.into(), item.into()))
}

/// Proves that a closure, or three constants, give `floor(n * x + y)` on a range.
#[proc_macro]
pub fn assert_floor_linear(input: TokenStream) -> TokenStream {
    run(|| assert_floor_linear::expand(input.into()))
}
