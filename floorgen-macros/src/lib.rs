//! The procedural macros of floorgen. They are documented in, and used through, the `floorgen`
//! crate.
//!
//! Cargo starts on a crate of macros only when all of its dependencies have their machine code. So
//! the work is in `floorgen-expand`, a plain library, which starts sooner.

use floorgen_expand::PROCESSORS;
use proc_macro::TokenStream;

/// A macro is not told its target. So each row of the table of processors has its own entry points,
/// and the `floorgen` crate, which is built for the target, exports those of the right row.
macro_rules! entry_points {
    ($($processor:expr => $floor_linear:ident $exact:ident,)*) => {$(
        /// Expands `floor(n * x + y)` on a range to a proved `const fn`.
        #[proc_macro]
        pub fn $floor_linear(input: TokenStream) -> TokenStream {
            floorgen_expand::floor_linear(input, $processor)
        }

        /// Replaces a function's body, which is a formula, with proved integer code.
        #[proc_macro_attribute]
        pub fn $exact(arguments: TokenStream, item: TokenStream) -> TokenStream {
            floorgen_expand::exact(arguments, &item, $processor)
        }
    )*};
}

entry_points! {
    None => floor_linear exact,
    Some(PROCESSORS[0]) => floor_linear_0 exact_0,
    Some(PROCESSORS[1]) => floor_linear_1 exact_1,
    Some(PROCESSORS[2]) => floor_linear_2 exact_2,
    Some(PROCESSORS[3]) => floor_linear_3 exact_3,
    Some(PROCESSORS[4]) => floor_linear_4 exact_4,
    Some(PROCESSORS[5]) => floor_linear_5 exact_5,
    Some(PROCESSORS[6]) => floor_linear_6 exact_6,
    Some(PROCESSORS[7]) => floor_linear_7 exact_7,
    Some(PROCESSORS[8]) => floor_linear_8 exact_8,
    Some(PROCESSORS[9]) => floor_linear_9 exact_9,
}
const _: () = assert!(PROCESSORS.len() == 10, "each processor needs its entry points");

/// Proves that a hand-written function equals a formula.
#[proc_macro_attribute]
pub fn prove(arguments: TokenStream, item: TokenStream) -> TokenStream {
    floorgen_expand::prove(&arguments, &item)
}

/// Makes a function into a test that compares it with a formula on every input.
#[proc_macro_attribute]
pub fn exhaustive(arguments: TokenStream, item: TokenStream) -> TokenStream {
    floorgen_expand::exhaustive(arguments, item)
}

/// Proves that a closure, or three constants, give `floor(n * x + y)` on a range.
#[proc_macro]
pub fn assert_floor_linear(input: TokenStream) -> TokenStream {
    floorgen_expand::assert_floor_linear(input)
}
