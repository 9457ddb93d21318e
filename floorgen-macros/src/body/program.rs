//! From typed nodes to the core's program.

use floorgen_core::BigInt;
use floorgen_core::frontend::machine::{Arithmetic, Id, Op, Overflow, Program, Word};

use super::nodes::{Body, ByConstant, Kind, NodeId};
use crate::error::Result;
use crate::rust::{Code, Extent};

struct Writer<'a> {
    code: &'a Code,
    program: Program,
    /// The source of each step.
    origins: Vec<Extent>,
    /// The step of each node so far, and whether it is the same for every input.
    steps: Vec<(Id, bool)>,
}

impl Body<'_> {
    /// The program where `usize` has this width, and the source of each of its steps.
    pub fn program(&self, pointer_bits: u64) -> Result<(Program, Vec<Extent>)> {
        let inputs = 0..self.function.parameters.len();
        let mut writer = Writer {
            code: &self.function.code,
            program: Program::new(&Vec::from_iter(
                inputs.clone().map(|id| self.type_of(id).word(pointer_bits)),
            )),
            origins: inputs.clone().map(|id| self.nodes[id].origin).collect(),
            steps: inputs.clone().map(|id| (id, false)).collect(),
        };
        for (id, node) in self.nodes.iter().enumerate().skip(inputs.end) {
            let word = self.type_of(id).word(pointer_bits);
            let (op, overflow, operands) = match &node.kind {
                _ if node.is_skipped => {
                    writer.steps.push((Program::INPUT, false));
                    continue;
                }
                Kind::Input => continue,
                Kind::Literal(value) if !word.holds(value) => {
                    return Err(writer.code.error(
                        node.origin,
                        format!("{value} does not fit {word}; use a wider type"),
                    ));
                }
                Kind::Literal(value) => (Op::Constant(value.clone()), Overflow::Panic, vec![]),
                Kind::Property(ty, name) => {
                    (Op::Constant(property(ty.word(pointer_bits), name)), Overflow::Panic, vec![])
                }
                Kind::Cast(a) | Kind::Convert(a) => {
                    (Op::Cast(writer.steps[*a].0), Overflow::Wrap, vec![*a])
                }
                // No such method of `core` exists, so it is somebody's trait.
                Kind::Negate(Overflow::Saturate, _) if !word.signed => {
                    return Err(writer
                        .code
                        .unreadable(node.origin, "this method of an unsigned type"));
                }
                Kind::Negate(overflow, a) => {
                    let zero =
                        writer.push(Op::Constant(BigInt::ZERO), word, Overflow::Panic, node.origin);
                    (
                        Op::Binary(Arithmetic::Subtract, zero, writer.steps[*a].0),
                        *overflow,
                        vec![*a],
                    )
                }
                Kind::Binary(operator, overflow, a, b) => (
                    Op::Binary(*operator, writer.steps[*a].0, writer.steps[*b].0),
                    *overflow,
                    vec![*a, *b],
                ),
                Kind::ByConstant(operator, a, b) => {
                    let constant = writer.constant(*b, self.nodes[*b].origin)?;
                    let (op, overflow) =
                        writer.by_constant(*operator, *a, constant, word, node.origin)?;
                    (op, overflow, vec![*a])
                }
            };
            let is_constant = operands.iter().all(|operand| writer.steps[*operand].1);
            let step = writer.push(op, word, overflow, node.origin);
            writer.steps.push((step, is_constant));
        }
        writer.program.set_results(self.results.iter().map(|id| writer.steps[*id].0).collect());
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
    fn push(&mut self, op: Op, word: Word, overflow: Overflow, origin: Extent) -> Id {
        self.origins.push(origin);
        self.program.push(op, word, overflow)
    }

    fn constant(&self, node: NodeId, origin: Extent) -> Result<BigInt> {
        let (step, true) = self.steps[node] else {
            return Err(self.code.unreadable(
                origin,
                "a shift count, a divisor, a mask or a bound that is no constant",
            ));
        };
        let mut program = self.program.clone();
        program.push(Op::Cast(step), program.word(step), Overflow::Wrap);
        Ok(program.run_on(&vec![BigInt::ZERO; self.origins.len()]).result)
    }

    fn by_constant(
        &self,
        operator: ByConstant,
        a: NodeId,
        constant: BigInt,
        word: Word,
        origin: Extent,
    ) -> Result<(Op, Overflow)> {
        let step = self.steps[a].0;
        let count = |count: &BigInt| {
            let overflows = || {
                self.code.error(
                    origin,
                    format!("a shift by {count} overflows {word} at every input; use a wider type"),
                )
            };
            u64::try_from(count).ok().filter(|count| *count < word.bits).ok_or_else(overflows)
        };
        Ok(match operator {
            ByConstant::ShiftLeft => (Op::ShiftLeft(step, count(&constant)?), Overflow::Wrap),
            ByConstant::ShiftRight => (Op::ShiftRight(step, count(&constant)?), Overflow::Wrap),
            ByConstant::WrappingShiftLeft => {
                (Op::ShiftLeft(step, count(&(constant % word.bits))?), Overflow::Wrap)
            }
            ByConstant::WrappingShiftRight => {
                (Op::ShiftRight(step, count(&(constant % word.bits))?), Overflow::Wrap)
            }
            ByConstant::Divide(_) | ByConstant::DivideEuclid(_) if constant == BigInt::ZERO => {
                return Err(self.code.error(origin, "this divides by zero at every input"));
            }
            ByConstant::Divide(overflow) => (Op::Divide(step, constant), overflow),
            ByConstant::DivideEuclid(overflow) => (Op::DivideEuclid(step, constant), overflow),
            ByConstant::Mask
                if constant < BigInt::ZERO
                    || constant.magnitude().count_ones() != constant.bits() =>
            {
                return Err(self.code.unreadable(origin, "a mask of other than low bits"));
            }
            ByConstant::Mask => (Op::LowBits(step, constant.bits()), Overflow::Wrap),
            ByConstant::Power => {
                let exponent = u8::try_from(constant)
                    .map_err(|_| self.code.unreadable(origin, "so large an exponent"))?;
                (Op::Constant(self.constant(a, origin)?.pow(exponent.into())), Overflow::Panic)
            }
            ByConstant::Less => (Op::Below(step, constant), Overflow::Wrap),
        })
    }
}
