//! Writes a whole function in each strategy, and ranks the programs.

use super::compose::{Composer, Strategy};
use super::tables::Rewritten;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Platform, Processor};
use crate::compiler::machine::program::Program;
use crate::compiler::plan::candidates::multiply_shift::least_word;
use crate::compiler::plan::cost::{Cost, ranked};
use crate::compiler::plan::line::Effort;
use crate::compiler::range_analysis::{Bounded, Precision};
use crate::compiler::semantics::{NamedNode, Node};
use crate::compiler::transform::simplified;
use crate::support::error::Result;
use crate::support::fallback::survive;

/// The different programs for a function, from the best on. A result with no word comes in one
/// that holds it.
pub fn plan_function(
    bounded: &Bounded,
    inputs: &[Word],
    outputs: &[Option<Word>],
    platform: Platform,
    effort: Effort,
) -> Result<Vec<Program>> {
    let processor = platform.processor;
    let in_each_strategy = |bounded: &Bounded| -> Result<Vec<Program>> {
        let mut planned = Vec::new();
        let in_strategy = |strategy| {
            Composer::new(bounded, inputs, (platform, effort, strategy), &mut planned)
                .program(outputs)
        };
        strategies(bounded, inputs, processor, effort).into_iter().map(in_strategy).collect()
    };
    let mut programs = in_each_strategy(bounded)?;
    if effort == Effort::Full {
        for Rewritten { function, known } in
            [bounded.with_early_clamps()?, bounded.arm_by_arm()?].into_iter().flatten()
        {
            let others = Bounded::new(&function, Precision::Tight, &known)
                .and_then(|bounded| in_each_strategy(&bounded));
            programs.extend(survive(others).unwrap_or_default());
        }
    }
    Ok(ranked(distinct(distinct(programs).iter().map(simplified)), |program| {
        Cost::of(program, platform)
    }))
}

fn distinct(programs: impl IntoIterator<Item = Program>) -> Vec<Program> {
    let mut different: Vec<Program> = Vec::new();
    for program in programs {
        if !different.iter().any(|known| known.is_same_code(&program)) {
            different.push(program);
        }
    }
    different
}

fn strategies(
    bounded: &Bounded,
    inputs: &[Word],
    processor: Processor,
    effort: Effort,
) -> Vec<Strategy> {
    let has_remainder =
        bounded.function.values.iter().any(|value| matches!(value.node, Node::Remainder { .. }));
    let lengths: &[&[u64]] = match processor.register_bits {
        _ if effort == Effort::Plain || !has_remainder => &[&[]],
        32.. if processor.limb_bits() >= 32 => &[&[], &[16], &[32], &[16, 32]],
        _ => &[&[], &[16]],
    };
    let flattening: &[bool] = if effort == Effort::Plain { &[false] } else { &[false, true] };
    let narrowest = least_word(processor);
    let mut widths = vec![narrowest];
    if processor.has_vectors() && effort == Effort::Full {
        // The first of equals wins, and inputs that come in wide lanes are best left in them.
        widths.insert(usize::from(inputs.iter().all(|word| word.bits() < 32)), 32);
    }
    let as_written = Strategy {
        is_as_written: true,
        flattens: false,
        spreads: false,
        least_bits: narrowest.max(processor.register_bits.min(32).into()),
        fraction_bits: &[],
    };
    let mut strategies = Vec::new();
    for least_bits in widths {
        for flattens in flattening.iter().copied() {
            strategies.extend(lengths.iter().map(|fraction_bits| Strategy {
                is_as_written: false,
                flattens,
                spreads: false,
                least_bits,
                fraction_bits,
            }));
        }
    }
    let is_line_on_several = |value: &NamedNode| match value.node {
        Node::Line { operand, .. } => bounded.function.node(operand).operands().len() > 1,
        _ => false,
    };
    let is_long_sum =
        |value: &NamedNode| matches!(&value.node, Node::Sum(terms, _) if terms.len() > 1);
    let values = &bounded.function.values;
    if effort == Effort::Full
        && values.iter().any(is_long_sum)
        && values.iter().any(is_line_on_several)
    {
        strategies.extend(
            strategies.clone().into_iter().map(|strategy| Strategy { spreads: true, ..strategy }),
        );
    }
    strategies.splice(..0, (effort == Effort::Full).then_some(as_written));
    strategies
}
