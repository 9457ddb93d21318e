//! From typed nodes to the core's program.

use floorgen_core::BigInt;
use floorgen_core::frontend::Arguments;
use floorgen_core::frontend::machine::{Arithmetic, Op, Overflow, Program, StepId, Word};
use syn::Expr;

use super::nodes::{Body, Comparison, Kind, NodeId, Property};
use crate::error::{Error, Result};

/// Appends the steps of one node after another.
pub(super) struct Writer<'a> {
    pub program: Program,
    /// The source of each step.
    origins: Vec<&'a Expr>,
    /// Whether each step is the same for every input.
    are_constant: Vec<bool>,
    /// The step of each node so far.
    steps: Vec<StepId>,
    /// The source of the node at hand, and the step that says whether it runs.
    origin: &'a Expr,
    condition: Option<StepId>,
}

impl<'a> Body<'a> {
    /// The program where `usize` has this width, and the source of each of its steps.
    pub fn program(
        &self,
        pointer_bits: u64,
        arguments: &Arguments,
    ) -> Result<(Program, Vec<&'a Expr>)> {
        let word = |id| self.type_of(id).word(pointer_bits);
        let inputs = self.types.inputs.len();
        let mut writer = Writer {
            program: Program::new(&self.ids().take(inputs).map(word).collect::<Vec<_>>()),
            origins: self.nodes[..inputs].iter().map(|node| node.origin).collect(),
            are_constant: vec![false; inputs],
            steps: StepId::up_to(inputs).collect(),
            origin: &self.syntax.code,
            condition: None,
        };
        for id in self.ids().skip(inputs) {
            let node = &self.nodes[id];
            writer.origin = node.origin;
            writer.condition = node.condition.map(|condition| writer.steps[condition]);
            let step = if node.is_skipped {
                Program::INPUT
            } else if let Kind::Stated(name) = &node.kind {
                let value = arguments
                    .stated_value(name)
                    .ok_or_else(|| writer.unreadable("this constant"))?;
                writer.node(&Kind::Literal(value.clone()), word(id), pointer_bits)?
            } else {
                writer.node(&node.kind, word(id), pointer_bits)?
            };
            writer.steps.push(step);
        }
        writer
            .program
            .set_results(self.results.iter().map(|id| writer.steps[*id]).collect::<Vec<_>>());
        Ok((writer.program, writer.origins))
    }
}

fn property(word: Word, property: Property) -> BigInt {
    match property {
        Property::Min => word.min(),
        Property::Max => word.max(),
        Property::Bits => word.bits().into(),
    }
}

impl Writer<'_> {
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::on(self.origin, message)
    }

    pub fn unreadable(&self, what: &str) -> Error {
        Error::unreadable(self.origin, what)
    }

    pub fn push(&mut self, op: Op, word: Word, overflow: Overflow) -> StepId {
        let overflow = self
            .condition
            .filter(|_| overflow == Overflow::Panic)
            .map_or(overflow, Overflow::PanicIf);
        self.are_constant.push(op.operands().all(|operand| self.are_constant[operand]));
        self.origins.push(self.origin);
        self.program.push(op, word, overflow)
    }

    pub fn literal(&mut self, value: impl Into<BigInt>, word: Word) -> StepId {
        self.push(Op::Constant(value.into()), word, Overflow::Wrap)
    }

    pub fn wrapping(&mut self, operator: Arithmetic, [a, b]: [StepId; 2], word: Word) -> StepId {
        self.push(Op::Binary(operator, a, b), word, Overflow::Wrap)
    }

    pub fn is_constant(&self, step: StepId) -> bool {
        self.are_constant[step]
    }

    /// The value of a step that must be a constant, because it is `role`.
    pub fn constant(&self, step: StepId, role: &str) -> Result<BigInt> {
        if !self.is_constant(step) {
            return Err(Error::unreadable(
                self.origins[step],
                &format!("{role} that is no constant"),
            ));
        }
        let mut program = self.program.clone();
        program.set_results(vec![step]);
        Ok(program.run_on(&vec![BigInt::ZERO; self.origins.len()]).result)
    }

    fn node(&mut self, kind: &Kind, word: Word, pointer_bits: u64) -> Result<StepId> {
        let steps = self.steps.clone();
        let step = |node: &NodeId| steps[*node];
        Ok(match kind {
            Kind::Input | Kind::Stated(_) => Program::INPUT,
            Kind::Literal(value) if !word.holds(value) => {
                return Err(self.error(format!("{value} does not fit {word}; use a wider type")));
            }
            Kind::Literal(value) => self.literal(value.clone(), word),
            Kind::Property(ty, name) => self.literal(property(ty.word(pointer_bits), *name), word),
            Kind::Cast(a) | Kind::Convert(a) => self.push(Op::Cast(step(a)), word, Overflow::Wrap),
            // No such method of `core` exists, so it is somebody's trait.
            Kind::Negate(Overflow::Saturate | Overflow::Panic, a) | Kind::Abs(_, a)
                if !self.program.word(step(a)).is_signed() =>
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
            Kind::Compare(comparison, a, b) => self.compare(*comparison, [step(a), step(b)], word),
            Kind::Overflows(operator, operands, wrapped) => {
                let operands = operands.each_ref().map(step);
                match (operator, self.program.word(operands[0]).is_signed()) {
                    (Arithmetic::Subtract, false) => self.compare(Comparison::Less, operands, word),
                    (Arithmetic::Add, false) => {
                        self.compare(Comparison::Less, [step(wrapped), operands[0]], word)
                    }
                    _ => {
                        let exact = self.in_roomy_word(*operator, operands);
                        self.compare(Comparison::Unequal, [exact, step(wrapped)], word)
                    }
                }
            }
            Kind::Distance(a, b) => {
                let difference = self.in_roomy_word(Arithmetic::Subtract, [step(a), step(b)]);
                self.push(Op::Abs(difference), word, Overflow::Wrap)
            }
            Kind::Both(a, b) => self.wrapping(Arithmetic::Multiply, [step(a), step(b)], word),
            Kind::Select(condition, a, b) => self.select(step(condition), [step(a), step(b)], word),
        })
    }
}
