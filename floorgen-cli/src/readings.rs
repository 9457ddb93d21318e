//! How a compiler meant constants that are wrong as `(n * m + s) >> k`.
//!
//! In assembly, part of a division by a constant is not in its constants (Granlund and Montgomery,
//! *Division by Invariant Integers using Multiplication*).

use floorgen_core::frontend::{Audit, attempt, plus};
use floorgen_core::proof::Constants;
use floorgen_core::{BigInt, Formula, InputRange, IntType};
use num_traits::Signed;

use crate::snippet::{Setting, Snippet};

/// The widths of the high multiplies that compilers use.
const WIDTHS: [u32; 4] = [32, 64, 16, 8];

const WIDE_TYPES: [&str; 4] = ["int64_t", "uint64_t", "__int128", "unsigned __int128"];

/// Code that has the same constants and is right.
pub struct Reading {
    /// What the constants left out, each in a few words that follow "with".
    pub differences: Vec<String>,
    /// The code. If the input has a type, it is first cast to one in which nothing overflows.
    pub code: String,
}

/// The reading with the fewest differences that is proved right on `range`.
pub fn other_reading(
    formula: &Formula,
    range: &InputRange,
    input: Option<IntType>,
    constants: &Constants,
) -> Option<Reading> {
    let mut readings = Vec::new();
    for width in WIDTHS.into_iter().filter(|width| constants.multiplier.bits() <= (*width).into()) {
        readings.extend(in_width(constants, width));
    }
    readings.retain(|reading| !reading.differences.is_empty());
    readings.sort_by_key(|reading| reading.differences.len());
    let is_right = |code: &str, input| {
        let judge = || {
            let program = &Snippet::read(code, Setting { input, ..Setting::default() })?.program;
            Audit { program, formula, tolerance: &constants.tolerance }.first_failure(range)
        };
        matches!(attempt(judge), Ok(None))
    };
    let reading = readings.into_iter().find(|reading| is_right(&reading.code, None))?;
    let widened = WIDE_TYPES.map(|ty| reading.code.replacen('n', &format!("({ty})n"), 1));
    let typed = widened.into_iter().find(|code| input.is_some() && is_right(code, input));
    Some(Reading { code: typed.unwrap_or(reading.code), ..reading })
}

fn in_width(constants: &Constants, width: u32) -> Vec<Reading> {
    let Constants { multiplier, addend, shift, .. } = constants;
    let top = BigInt::from(1) << width;
    let mut multipliers = vec![(multiplier.clone(), None)];
    if multiplier.is_negative() {
        let unsigned = multiplier + &top;
        let difference = format!("the multiplier read as unsigned, {unsigned}");
        multipliers.push((unsigned, Some(difference)));
    }
    let mut readings = Vec::new();
    for (multiplier, as_unsigned) in multipliers {
        let is_negative = multiplier.is_negative();
        let high_half = format!("the {width} bits of the high half added to the shift");
        let mut forms = vec![
            (multiplier.clone(), *shift, None),
            (multiplier.clone(), shift + width, Some(high_half)),
        ];
        // The add-back shifts in several places, so the one shift that was given says little.
        let add_back = format!("the add-back, which adds 2^{width} to the multiplier");
        forms.extend(
            (width + 1..=2 * width)
                .map(|shift| (&multiplier + &top, shift, Some(add_back.clone()))),
        );
        for (multiplier, shift, difference) in forms {
            let code = format!("(n * {multiplier}{}) >> {shift}", plus(addend));
            let differences: Vec<_> = as_unsigned.iter().cloned().chain(difference).collect();
            let correction = "the sign correction, which adds 1 for a negative input".to_owned();
            readings.push(Reading {
                differences: [differences.clone(), vec![correction]].concat(),
                code: format!("({code}) + (n < 0)"),
            });
            // Only a signed division adds back to a multiplier that is meant as negative.
            if !(is_negative && shift > width && !multiplier.is_negative()) {
                readings.push(Reading { differences, code });
            }
        }
    }
    readings
}
