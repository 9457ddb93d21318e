//! The meaning of the operators on numbers.

use num_traits::{Signed, ToPrimitive};

use super::walk::{Analyzer, Dialect, Role};
use crate::compiler::semantics::constant::{Constant, Operation};
use crate::compiler::semantics::graph::NamedNode;
use crate::compiler::semantics::linear::{Linear, Term};
use crate::compiler::semantics::node::{Node, NodeId};
use crate::compiler::syntax::hints::shift_right;
use crate::compiler::syntax::{Expr, Operator};
use crate::math::formula::Rounding;
use crate::math::integer::number::is_power_of_two;
use crate::support::error::{Error, ErrorKind, Result, Span};

impl<'a> Analyzer<'a> {
    /// `left` is the meaning of the first of the two operands.
    pub fn binary(
        &mut self,
        operator: Operator,
        left: Term,
        operands: [&'a Expr; 2],
        span: Span,
    ) -> Result<Term> {
        match (operator, left) {
            (Operator::Compare(comparison), left) => self.compare(comparison, left, operands, span),
            (Operator::And | Operator::Or, left)
            | (Operator::BitAnd | Operator::BitOr, left @ Term::Truth(_)) => self.logic(
                matches!(operator, Operator::And | Operator::BitAnd),
                left,
                operands,
                span,
            ),
            (_, left) => self
                .arithmetic(operator, &left.number(operands[0].span)?, operands, span)
                .map(Term::Number),
        }
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: &Linear,
        [left_expr, right]: [&'a Expr; 2],
        span: Span,
    ) -> Result<Linear> {
        let blame_right = |error: Error| error.at(right.span);
        let whole_left = |analyzer: &mut Self, mark: &str| {
            analyzer.as_whole(left, left_expr, &format!("the left side of `{mark}`"))
        };
        match operator {
            Operator::Add => left.clone().plus(&self.expression(right)?),
            Operator::Subtract => left.clone().plus(&self.expression(right)?.negated()?),
            Operator::Multiply => {
                let right = self.expression(right)?;
                self.product(left, &right, span)
            }
            Operator::Divide => {
                let divisor = self.constant(right, Role::Divisor)?;
                let quotient =
                    left.times(&Constant::from(1).over(&divisor).map_err(blame_right)?)?;
                if self.dialect == Dialect::Integers {
                    self.rounded(Rounding::Trunc, &quotient, span)
                } else {
                    Ok(quotient)
                }
            }
            Operator::Remainder => {
                let dividend = whole_left(self, "%")?;
                self.remainder(Rounding::Trunc, dividend, right, span)
            }
            Operator::ShiftLeft | Operator::ShiftRight => {
                let count = self.constant(right, Role::ShiftCount)?;
                let factor = Operation::ShiftFactor.of(&[&count]).map_err(blame_right)?;
                if operator == Operator::ShiftLeft {
                    let shifted = left.times(&factor)?;
                    return self.note_shift(&shifted, right, &factor, span).map(|()| shifted);
                }
                let whole = left.whole().ok_or_else(|| shift_right(left_expr, right, span))?;
                self.rounded(
                    Rounding::Floor,
                    &whole.times(&Constant::from(1).over(&factor)?)?,
                    span,
                )
            }
            Operator::BitAnd => {
                let operands =
                    [whole_left(self, "&")?, self.whole(right, "the right side of `&`")?];
                self.bit_and(operands, span)
            }
            Operator::BitOr => {
                let operands =
                    [whole_left(self, "|")?, self.whole(right, "the right side of `|`")?];
                self.bit_or(operands, span)
            }
            _ => self.power(left, right, span),
        }
    }

    fn bit_and(&mut self, [a, b]: [Linear; 2], span: Span) -> Result<Linear> {
        let is_mask =
            |side: &Linear| side.as_constant().is_some() || self.table_input_of(side).is_some();
        let (value, mask) = if is_mask(&a)
            && b.as_constant().is_none()
            && (a.as_constant().is_some() || !is_mask(&b))
        {
            (b, a)
        } else {
            (a, b)
        };
        let mask = self.as_constant(&mask, Role::Mask)?;
        if let Some(value) = value.as_constant() {
            return Ok(Operation::And.of(&[value, &mask])?.into());
        } else if mask.is(-1) {
            return Ok(value);
        }
        let operand = self.sum(value, span)?;
        let divisor = mask.plus(&1.into())?;
        let node = if divisor
            .integer()
            .is_ok_and(|divisor| divisor.is_positive() && is_power_of_two(divisor))
        {
            Node::Remainder { rounding: Rounding::Floor, operand, divisor }
        } else {
            Node::And(operand, self.sum(mask.into(), span)?)
        };
        self.value(node, span).map(Linear::of_value)
    }

    fn bit_or(&mut self, [a, b]: [Linear; 2], span: Span) -> Result<Linear> {
        let (value, constant) = if a.as_constant().is_some() { (b, a) } else { (a, b) };
        if constant.as_constant().is_some() {
            return self.bit_and([value, constant.taken_from(-1)?], span)?.plus(&constant);
        }
        let node = Node::Or(self.sum(value, span)?, self.sum(constant, span)?);
        self.value(node, span).map(Linear::of_value)
    }

    /// The value of a sum whose constants are integers.
    pub fn sum(&mut self, sum: Linear, span: Span) -> Result<NodeId> {
        let sum = self.without_cancelling_remainder(sum, span)?;
        let sum = self.with_remainders(sum, span)?;
        sum.as_value().map_or_else(|| self.value(Node::Sum(sum.terms, sum.constant), span), Ok)
    }

    /// A value as the sum that it is, unless the user has named it.
    fn spelled_out(&self, id: NodeId) -> Linear {
        match &self.values[id] {
            NamedNode { node: Node::Sum(terms, constant), name: None, .. } => {
                Linear { terms: terms.clone(), constant: constant.clone() }
            }
            _ => Linear::of_value(id),
        }
    }

    /// `n - n % d` is `d` times the quotient, whose range is easier to see.
    fn without_cancelling_remainder(&mut self, sum: Linear, span: Span) -> Result<Linear> {
        for (weight, id) in &sum.terms {
            let Node::Remainder { rounding, operand, divisor } = self.values[*id].node.clone()
            else {
                continue;
            };
            let spelled_out = self.spelled_out(operand);
            let change = spelled_out.clone().plus(&Linear::of_value(*id).negated()?)?;
            let rest = sum.clone().plus(&change.times(weight)?)?;
            if rest.terms.len() + spelled_out.terms.len() < sum.terms.len() {
                let quotient = spelled_out.times(&Constant::from(1).over(&divisor)?)?;
                let quotient = self.rounded(rounding, &quotient, span)?;
                return rest.plus(&quotient.times(&divisor.times(weight)?.negated()?)?);
            }
        }
        Ok(sum)
    }

    /// Likewise `n - d * floor(n / d)` is the remainder.
    fn with_remainders(&mut self, sum: Linear, span: Span) -> Result<Linear> {
        for (weight, id) in &sum.terms {
            let Node::Line {
                rounding: rounding @ (Rounding::Floor | Rounding::Trunc),
                operand,
                slope,
                offset,
            } = self.values[*id].node.clone()
            else {
                continue;
            };
            let is_division = offset.is(0)
                && slope
                    .known()
                    .and_then(|slope| slope.as_fraction())
                    .is_some_and(|slope| *slope.numer() == 1.into());
            let Some(count) = is_division.then(|| weight.times(&slope).ok()?.whole()).flatten()
            else {
                continue;
            };
            let divisor = Constant::from(1).over(&slope)?;
            let remainder = Linear::of_value(operand)
                .plus(&Linear::of_value(*id).times(&divisor.negated()?)?)?;
            let rest = sum.clone().plus(&remainder.times(&count)?)?;
            if rest.terms.len() + 2 == sum.terms.len() {
                let remainder = self.value(Node::Remainder { rounding, operand, divisor }, span)?;
                return rest.plus(&Linear::of_value(remainder).times(&count.negated()?)?);
            }
        }
        Ok(sum)
    }

    pub fn product(&mut self, left: &Linear, right: &Linear, span: Span) -> Result<Linear> {
        if let Some(factor) = right.as_constant() {
            return left.times(factor);
        } else if let Some(factor) = left.as_constant() {
            return right.times(factor);
        }
        // Each side is `unit * value + rest`, with a rest of 0 if it is an integer as it stands.
        let mut split = |side: &Linear| -> Result<(Constant, NodeId, Constant)> {
            if let Some(whole) = side.whole() {
                return Ok((1.into(), self.sum(whole, span)?, 0.into()));
            }
            let (unit, sum) = side.factored()?;
            Ok((unit, self.sum(sum, span)?, side.constant.clone()))
        };
        let (left_unit, a, left_rest) = split(left)?;
        let (right_unit, b, right_rest) = split(right)?;
        let product = Linear::of_value(self.value(Node::Product(a.min(b), a.max(b)), span)?);
        product
            .times(&left_unit.times(&right_unit)?)?
            .plus(&Linear::of_value(a).times(&left_unit.times(&right_rest)?)?)?
            .plus(&right.times(&left_rest)?)
    }

    pub fn power(&mut self, base: &Linear, exponent: &'a Expr, span: Span) -> Result<Linear> {
        let power = self.constant(exponent, Role::Exponent)?;
        let count = power.known().and_then(|power| power.as_integer()?.to_u8());
        match count.filter(|_| base.as_constant().is_none()) {
            Some(count) => (0..count)
                .try_fold(Constant::from(1).into(), |power, _| self.product(&power, base, span)),
            None if power.waits_for_rustc() && base.as_constant().is_none() => {
                let message = "the exponent of a value that depends on an input must be known";
                Err(Error::new(ErrorKind::Unstated, message)
                    .with_fix("state its value, as in `const N = 2`")
                    .at(exponent.span))
            }
            None => {
                Ok(Operation::Power.of(&[&self.as_constant(base, Role::Base)?, &power])?.into())
            }
        }
    }
}
