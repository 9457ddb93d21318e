//! From typed nodes to the core's program.

use floorgen_core::BigInt;
use floorgen_core::frontend::Gather;
use floorgen_core::frontend::machine::{Arithmetic, Id, Op, Overflow, Program, Word};
use floorgen_tokens::error::{Error, Result};
use floorgen_tokens::rust::{Code, Extent};

use super::nodes::{Body, Kind, NodeId};

/// Appends the steps of one node after another.
pub(super) struct Writer<'a> {
    code: &'a Code,
    pub program: Program,
    /// The source of each step.
    origins: Vec<Extent>,
    /// Whether each step is the same for every input.
    are_constant: Vec<bool>,
    /// The step of each node so far.
    steps: Vec<Id>,
    /// The source of the node at hand, and the step that says whether it runs.
    origin: Extent,
    condition: Option<Id>,
}

impl Body<'_> {
    /// The program where `usize` has this width, and the source of each of its steps.
    pub fn program(&self, pointer_bits: u64) -> Result<(Program, Vec<Extent>)> {
        let inputs = 0..self.function.parameters.len();
        let mut writer = Writer {
            code: &self.function.code,
            program: Program::new(
                &inputs.clone().map(|id| self.type_of(id).word(pointer_bits)).into_vec(),
            ),
            origins: inputs.clone().map(|id| self.nodes[id].origin).into_vec(),
            are_constant: vec![false; inputs.end],
            steps: inputs.clone().into_vec(),
            origin: self.function.body,
            condition: None,
        };
        for (id, node) in self.nodes.iter().enumerate().skip(inputs.end) {
            (writer.origin, writer.condition) =
                (node.origin, node.condition.map(|condition| writer.steps[condition]));
            let step = if node.is_skipped {
                Program::INPUT
            } else {
                writer.node(&node.kind, self.type_of(id).word(pointer_bits), pointer_bits)?
            };
            writer.steps.push(step);
        }
        writer.program.set_results(self.results.iter().map(|id| writer.steps[*id]).into_vec());
        Ok((writer.program, writer.origins))
    }
}

fn property(word: Word, name: &str) -> BigInt {
    match name {
        "MIN" => word.min(),
        "MAX" => word.max(),
        _ => word.bits.into(),
    }
}

impl Writer<'_> {
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.code.error(self.origin, message)
    }

    pub fn unreadable(&self, what: &str) -> Error {
        self.code.unreadable(self.origin, what)
    }

    pub fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> Id {
        let overflow = self
            .condition
            .filter(|_| overflow == Overflow::Panic)
            .map_or(overflow, Overflow::PanicIf);
        self.are_constant.push(op.operands().all(|operand| self.are_constant[operand]));
        self.origins.push(self.origin);
        self.program.push(op, word, overflow)
    }

    pub fn literal(&mut self, value: impl Into<BigInt>, word: Word) -> Id {
        self.push(Op::Constant(value.into()), word, Overflow::Wrap)
    }

    pub fn wrapping(&mut self, operator: Arithmetic, [a, b]: [Id; 2], word: Word) -> Id {
        self.push(Op::Binary(operator, a, b), word, Overflow::Wrap)
    }

    pub fn is_constant(&self, step: Id) -> bool {
        self.are_constant[step]
    }

    /// The value of a step that must be a constant, because it is `role`.
    pub fn constant(&self, step: Id, role: &str) -> Result<BigInt> {
        if !self.is_constant(step) {
            return Err(self
                .code
                .unreadable(self.origins[step], &format!("{role} that is no constant")));
        }
        let mut program = self.program.clone();
        program.set_results(vec![step]);
        Ok(program.run_on(&vec![BigInt::ZERO; self.origins.len()]).result)
    }

    fn node(&mut self, kind: &Kind, word: Word, pointer_bits: u64) -> Result<Id> {
        let steps = self.steps.clone();
        let step = |node: &NodeId| steps[*node];
        Ok(match kind {
            Kind::Input => Program::INPUT,
            Kind::Literal(value) if !word.holds(value) => {
                return Err(self.error(format!("{value} does not fit {word}; use a wider type")));
            }
            Kind::Literal(value) => self.literal(value.clone(), word),
            Kind::Property(ty, name) => self.literal(property(ty.word(pointer_bits), name), word),
            Kind::Cast(a) | Kind::Convert(a) => self.push(Op::Cast(step(a)), word, Overflow::Wrap),
            // No such method of `core` exists, so it is somebody's trait.
            Kind::Negate(Overflow::Saturate, a) | Kind::Abs(_, a)
                if !self.program.word(step(a)).signed =>
            {
                return Err(self.unreadable("this method of an unsigned type"));
            }
            Kind::Negate(overflow, a) => {
                let zero = self.literal(0, word);
                self.push(Op::Binary(Arithmetic::Subtract, zero, step(a)), word, *overflow)
            }
            Kind::Abs(overflow, a) => self.push(Op::Abs(step(a)), word, *overflow),
            Kind::Binary(operator, overflow, a, b) => {
                self.push(Op::Binary(*operator, step(a), step(b)), word, *overflow)
            }
            Kind::ByConstant(operator, a, b) => {
                self.by_constant(*operator, [step(a), step(b)], word)?
            }
            Kind::Complement(a) | Kind::Not(a) => {
                let ones = self.literal(
                    if matches!(kind, Kind::Not(_)) { 1.into() } else { word.wrap(&(-1).into()) },
                    word,
                );
                self.wrapping(Arithmetic::Subtract, [ones, step(a)], word)
            }
            Kind::Pair(op, a, b) => self.push(op(step(a), step(b)), word, Overflow::Wrap),
            Kind::Clamp(a, bounds) => self.clamp(step(a), bounds.each_ref().map(step), word)?,
            Kind::Compare(operator, a, b) => self.compare(operator, [step(a), step(b)], word),
            Kind::Both(a, b) => self.wrapping(Arithmetic::Multiply, [step(a), step(b)], word),
            Kind::Select(condition, a, b) => self.select(step(condition), [step(a), step(b)], word),
        })
    }
}
