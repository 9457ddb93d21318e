//! From typed nodes to the core's program.

use floorgen_core::__private::{Arithmetic, Id, Op, Overflow, Program, Word};
use floorgen_core::BigInt;
use syn::{Error, Expr, Result};

use super::{Body, ByConstant, Kind, NodeId, undecidable};

struct Writer<'a> {
    program: Program,
    /// The source of each step.
    origins: Vec<&'a Expr>,
    /// The step of each node so far, and whether it is the same for every input.
    steps: Vec<(Id, bool)>,
}

impl<'a> Body<'a> {
    /// The program where `usize` has this width, and the source of each of its steps.
    pub fn program(&self, pointer_bits: u64) -> Result<(Program, Vec<&'a Expr>)> {
        let program = Program::new(self.type_of(0).word(pointer_bits));
        let mut writer = Writer {
            program,
            origins: vec![self.nodes[0].origin],
            steps: vec![(Program::INPUT, false)],
        };
        for (id, node) in self.nodes.iter().enumerate().skip(1) {
            let word = self.type_of(id).word(pointer_bits);
            let (op, overflow, operands) = match &node.kind {
                Kind::Input => continue,
                Kind::Literal(value) if !word.holds(value) => {
                    return Err(Error::new_spanned(
                        node.origin,
                        format!("{value} does not fit {word}; use a wider type"),
                    ));
                }
                Kind::Literal(value) => (Op::Constant(value.clone()), Overflow::Panic, vec![]),
                Kind::Property(ty, name) => {
                    (Op::Constant(property(ty.word(pointer_bits), name)), Overflow::Panic, vec![])
                }
                Kind::Cast(a) => (Op::Cast(writer.steps[*a].0), Overflow::Wrap, vec![*a]),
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

impl<'a> Writer<'a> {
    fn push(&mut self, op: Op, word: Word, overflow: Overflow, origin: &'a Expr) -> Id {
        self.origins.push(origin);
        self.program.push(op, word, overflow)
    }

    fn constant(&self, node: NodeId, origin: &Expr) -> Result<BigInt> {
        let (step, true) = self.steps[node] else {
            return Err(undecidable(
                origin,
                "a shift count, a divisor, a mask or a bound must be a constant",
            ));
        };
        let mut program = self.program.clone();
        program.push(Op::Cast(step), program.word(step), Overflow::Wrap);
        Ok(program.run(&BigInt::ZERO).result)
    }

    fn by_constant(
        &self,
        operator: ByConstant,
        a: NodeId,
        constant: BigInt,
        word: Word,
        origin: &Expr,
    ) -> Result<(Op, Overflow)> {
        let step = self.steps[a].0;
        let count = |count: &BigInt| {
            let overflows = || {
                Error::new_spanned(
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
                return Err(Error::new_spanned(origin, "this divides by zero at every input"));
            }
            ByConstant::Divide(overflow) => (Op::Divide(step, constant), overflow),
            ByConstant::DivideEuclid(overflow) => (Op::DivideEuclid(step, constant), overflow),
            ByConstant::Mask
                if constant < BigInt::ZERO
                    || constant.magnitude().count_ones() != constant.bits() =>
            {
                return Err(undecidable(
                    origin,
                    "a mask must keep low bits only, as `& 0xFF` does",
                ));
            }
            ByConstant::Mask => (Op::LowBits(step, constant.bits()), Overflow::Wrap),
            ByConstant::Power => {
                let exponent = u8::try_from(constant)
                    .map_err(|_| undecidable(origin, "the exponent is too large"))?;
                (Op::Constant(self.constant(a, origin)?.pow(exponent.into())), Overflow::Panic)
            }
            ByConstant::Less => (Op::Below(step, constant), Overflow::Wrap),
        })
    }
}
