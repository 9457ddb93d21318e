//! The type that only a proof can make.

use num_bigint::BigInt;

use super::function::{Claim, Verdict};
use super::rewrite::{Rule, inlined, rewritten};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Op, Program, Step};
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};

/// A program that equals its function on its ranges, or is within the tolerance that was asked for.
///
/// It may have more results than its function. Each of those is a `bool` that says that a result does not fit its type,
/// and the function's results hold only where all of them are false.
#[derive(Clone, Debug)]
pub struct Proved(Program);

impl Proved {
    /// The proofs give a shift its meaning in mathematics. Rust and C agree with that only for a count under the word's width.
    fn sealed(program: Program) -> Result<Self> {
        let is_too_long = |step: &Step| matches!(step.op, Op::ShiftLeft(_, count) | Op::ShiftRight(_, count) if count >= step.word.bits());
        if inlined(&program).steps().iter().any(is_too_long) {
            return Err(Error::internal("the planned code shifts a word by its whole width"));
        }
        Ok(Self(program))
    }

    /// Fails unless the algebra shows it at once.
    pub fn if_evident(claim: &Claim) -> Result<Self> {
        if claim.is_evident()? {
            return Self::sealed(claim.program.clone());
        }
        Err(claim.failure_at_a_corner()?.map_or_else(
            || {
                Error::new(
                    ErrorKind::Undecided,
                    format!("the verifier does not follow this program:\n{}", claim.program),
                )
            },
            |inputs| wrong_at(claim, &inputs),
        ))
    }

    /// Fails at the limit of work, beyond the reach of the verifier, or if the planner has a bug.
    pub fn new(claim: &Claim) -> Result<Self> {
        match claim.verdict()? {
            Verdict::Holds => Self::sealed(claim.program.clone()),
            Verdict::Fails(inputs) => Err(wrong_at(claim, &inputs)),
            Verdict::Unknown => {
                let message = "the verifier cannot follow the code for this function, and so there is none; split the function, or use shorter ranges";
                budget::check().and(Err(Error::new(ErrorKind::Undecided, message)))
            }
        }
    }

    /// The same with its routines inlined, its results in these words, and a test for each end that a result could pass.
    pub fn narrowed_to(&self, outputs: &[Word]) -> Self {
        let mut program = inlined(&self.0);
        let (mut results, mut misfits) = (program.results(), Vec::new());
        for (id, output) in results.iter_mut().zip(outputs) {
            let word = program.word(*id);
            let mut push = |op, word| program.share(Step::new(op, word));
            if word.min() < output.min() {
                misfits.push(push(Op::Below(*id, output.min()), Word::BOOL));
            }
            if word.max() > output.max() {
                let most = push(Op::Constant(output.max()), word);
                misfits.push(push(Op::Less(most, *id), Word::BOOL));
            }
            if word != *output {
                *id = push(Op::Cast(*id), *output);
            }
        }
        program.set_results([results, misfits].concat());
        Self(program)
    }

    /// The program with steps replaced by a rule, each replacement proved. It fails if the rule has a bug.
    pub fn rewritten(&self, rule: &Rule) -> Result<Self> {
        rewritten(&self.0, rule).and_then(Self::sealed)
    }

    pub fn program(&self) -> &Program {
        &self.0
    }
}

fn wrong_at(claim: &Claim, inputs: &[BigInt]) -> Error {
    Error::internal(format_args!(
        "the planned code is wrong at {}",
        claim.function.describe(inputs)
    ))
}

#[test]
fn a_shift_must_be_shorter_than_its_word() {
    for (count, is_sealed) in [(31, true), (32, false)] {
        for shift in [Op::ShiftLeft, Op::ShiftRight] {
            let mut program = Program::new(&[Word::I32]);
            program.share(Step::new(shift(Program::INPUT, count), Word::I32));
            assert_eq!(Proved::sealed(program).is_ok(), is_sealed);
        }
    }
}
