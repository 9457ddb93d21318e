//! Writes a whole function in each style, and keeps the cheapest program.

use super::compose::{Composer, Style};
use super::planner::{Effort, Plan};
use super::shape::least_word;
use super::{instructions, timing};
use crate::compiler::bound::Bounded;
use crate::compiler::check::Node;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Platform, Processor};
use crate::support::error::{Error, Result};

/// The cheapest code for a function. A result with no word comes in one that holds it.
pub fn plan_function(
    bounded: &Bounded,
    inputs: &[Word],
    outputs: &[Option<Word>],
    platform: Platform,
    effort: Effort,
) -> Result<Plan> {
    let processor = platform.processor;
    let (mut planned, mut programs) = (Vec::new(), Vec::new());
    for style in styles(bounded, processor, effort) {
        programs.push(
            Composer::new(bounded, inputs, (platform, effort, style), &mut planned)
                .program(outputs)?,
        );
    }
    let cost = if processor.has_vectors { timing::cost } else { instructions::count };
    let best = programs.into_iter().min_by_key(|program| cost(program, processor));
    Ok(Plan { program: best.ok_or_else(|| Error::internal("no style was tried"))?, summary: None })
}

fn styles(bounded: &Bounded, processor: Processor, effort: Effort) -> Vec<Style> {
    let has_remainder =
        bounded.function.values.iter().any(|value| matches!(value.node, Node::Remainder { .. }));
    let lengths: &[&[u64]] = match processor.register_bits {
        _ if effort == Effort::Plain || !has_remainder => &[&[]],
        32.. if processor.limb_bits() >= 32 => &[&[], &[16], &[32], &[16, 32]],
        _ => &[&[], &[16]],
    };
    let flattening: &[bool] = if effort == Effort::Plain { &[false] } else { &[false, true] };
    let narrowest = least_word(processor);
    let widths = if processor.has_vectors && effort == Effort::Full {
        vec![narrowest, 32]
    } else {
        vec![narrowest]
    };
    let mut styles = Vec::new();
    for least_bits in widths {
        for flattens in flattening.iter().copied() {
            styles.extend(lengths.iter().map(|fraction_bits| Style {
                flattens,
                least_bits,
                fraction_bits,
            }));
        }
    }
    styles
}
