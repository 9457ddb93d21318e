//! Reads a real expression in one integer value as a curve.

use num_bigint::BigInt;
use num_traits::Signed;

use super::walk::Analyzer;
use crate::compiler::machine::signature::Layout;
use crate::compiler::semantics::constant::Constant;
use crate::compiler::semantics::curve::Curve;
use crate::compiler::semantics::graph::Sign;
use crate::compiler::semantics::linear::{Linear, Term};
use crate::compiler::semantics::names::{Curves, Tabling};
use crate::compiler::semantics::node::{Node, NodeId};
use crate::compiler::syntax::{Expr, ExprKind, Operator};
use crate::math::curve::Shape;
use crate::math::formula::Rounding;
use crate::math::integer::range::InputRange;
use crate::support::budget;
use crate::support::error::{Result, Span};
use crate::support::limits::MAX_TOKENS;

/// How far an expression is from a line.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Bend {
    Straight,
    Polynomial,
    Curved,
}

/// The one value that a shape is a function of.
struct Variable {
    id: Option<NodeId>,
    /// Whether a `let` that is a sum or a product is read as that, and not as a value of its own.
    sees_through_lets: bool,
}

impl Variable {
    fn is(&mut self, id: NodeId) -> bool {
        *self.id.get_or_insert(id) == id
    }
}

impl<'a> Analyzer<'a> {
    fn meaning(&self, name: &str) -> Option<&Term> {
        self.names.iter().rev().find(|(known, _)| *known == name).map(|(_, term)| term)
    }

    /// Whether it is a power of something that varies, with an exponent that makes it a product.
    fn is_product(&self, expr: &'a Expr) -> bool {
        let is_power = matches!(&expr.kind, ExprKind::Call(name, ..) if name == "pow")
            || matches!(expr.kind, ExprKind::Binary(..));
        let varies = |part: &Expr| part.mentions(&|name| self.varies(name));
        let is_count = |exponent: Linear| {
            exponent.constant.integer().is_ok_and(|count| u8::try_from(count).is_ok())
                || exponent.constant.waits_for_rustc()
        };
        match expr.children()[..] {
            [base, exponent] => {
                is_power
                    && varies(base)
                    && !varies(exponent)
                    && self.clone().expression(exponent).is_ok_and(is_count)
            }
            _ => false,
        }
    }

    /// What is inside an inner rounding does not count.
    fn bend(&self, expr: &'a Expr) -> Bend {
        let varies = |part: &Expr| part.mentions(&|name| self.varies(name));
        let (mut most, mut pending) = (Bend::Straight, vec![expr]);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Name(name) if matches!(self.meaning(name), Some(Term::Curve(..))) => {
                    return Bend::Curved;
                }
                ExprKind::Binary(Operator::Divide, _, divisor) if varies(divisor) => {
                    return Bend::Curved;
                }
                ExprKind::Binary(Operator::Power, ..) | ExprKind::Call(..)
                    if self.is_product(expr) =>
                {
                    most = Bend::Polynomial;
                }
                ExprKind::Binary(Operator::Power, ..) if varies(expr) => return Bend::Curved,
                ExprKind::Binary(Operator::Multiply, a, b) if varies(b) && varies(a) => {
                    most = Bend::Polynomial;
                }
                ExprKind::Binary(
                    Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide,
                    ..,
                )
                | ExprKind::Negate(_) => {}
                ExprKind::Call(name, ..)
                    if matches!(name.as_str(), "abs" | "min" | "max" | "clamp") => {}
                ExprKind::Call(name, ..)
                    if Rounding::named(name).is_none() && name != "rem_euclid" && varies(expr) =>
                {
                    return Bend::Curved;
                }
                _ => continue,
            }
            pending.extend(expr.children());
        }
        most
    }

    /// The expression as a function of one value, if it is one, and bends at least so much.
    fn as_shape(&mut self, expr: &'a Expr, least: Bend) -> Result<Option<(NodeId, Shape)>> {
        if self.scope.curves == Curves::Never || self.bend(expr) < least {
            return Ok(None);
        }
        for sees_through_lets in [false, true] {
            let mut variable = Variable { id: None, sees_through_lets };
            if let Some((shape, id)) = self.shape(expr, &mut variable)?.zip(variable.id) {
                let has_table = self.table_input_of(&Linear::of_value(id)).is_some();
                return Ok(
                    (self.scope.curves == Curves::Always || !has_table).then_some((id, shape))
                );
            }
        }
        Ok(None)
    }

    /// The meaning of a `let` or a result, which may be a curve that is not rounded yet.
    pub fn term_or_curve(&mut self, expr: &'a Expr) -> Result<Term> {
        self.as_shape(expr, Bend::Curved)?
            .map_or_else(|| self.term(expr), |(id, shape)| Ok(Term::Curve(id, shape)))
    }

    /// The rounding of `argument`, if that is a curve.
    pub fn curve(
        &mut self,
        rounding: Rounding,
        argument: &'a Expr,
        span: Span,
    ) -> Result<Option<Linear>> {
        let least = if self.scope.has_tolerance { Bend::Polynomial } else { Bend::Curved };
        let Some((id, shape)) = self.as_shape(argument, least)? else { return Ok(None) };
        let inputs = self.inputs_of(&Linear::of_value(id));
        let name = Some(self.name_of(id))
            .filter(|name| !name.is_empty())
            .unwrap_or(self.name_of(inputs[0]))
            .to_owned();
        let may_look_up = match &self.scope.tabling {
            Tabling::Never => false,
            Tabling::Input(own, _) => {
                *own == name || inputs.iter().any(|input| self.name_of(*input) == own)
            }
            Tabling::AsNeeded => true,
        };
        let operand = self.guarded(id, span)?;
        let curve = Curve { rounding, shape, name, may_look_up, chart: None, routine: None };
        self.value(Node::Curve(operand, curve.into()), span).map(|id| Some(Linear::of_value(id)))
    }

    /// A value, clamped to the bounds that the conditions around it give. That changes nothing where its arm is taken.
    fn guarded(&mut self, id: NodeId, span: Span) -> Result<NodeId> {
        let function = self.clone().into_graph(Layout::Single, Vec::new());
        let whole = self.inputs.get(id.0).and_then(|input| input.range().ok());
        let mut clamped = id;
        for (tested, sign) in self
            .guards
            .clone()
            .into_iter()
            .flat_map(|(guard, holds)| function.implied(guard, holds))
        {
            let (weight, constant) = match function.node(tested) {
                _ if tested == id => (1.into(), BigInt::ZERO),
                Node::Sum(terms, constant) if terms.len() == 1 && terms[0].1 == id => {
                    match (terms[0].0.integer(), constant.integer()) {
                        (Ok(weight), Ok(constant)) => (weight.clone(), constant.clone()),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            if let Some((is_lower, bound)) = bound(&weight, &constant, sign, whole.as_ref()) {
                let bound = self.sum(Constant::Known(bound.into()).into(), span)?;
                clamped = self.value(
                    if is_lower { Node::Max(clamped, bound) } else { Node::Min(clamped, bound) },
                    span,
                )?;
            }
        }
        Ok(clamped)
    }

    fn shape(&mut self, expr: &'a Expr, variable: &mut Variable) -> Result<Option<Shape>> {
        budget::spend(1, 0, 0)?;
        let is_real = match &expr.kind {
            ExprKind::Name(name) => {
                if let Some(Term::Curve(id, shape)) = self.meaning(name) {
                    return Ok(variable.is(*id).then(|| shape.clone()));
                }
                false
            }
            ExprKind::Binary(operator, ..) => {
                matches!(
                    operator,
                    Operator::Add
                        | Operator::Subtract
                        | Operator::Multiply
                        | Operator::Divide
                        | Operator::Power
                )
            }
            // The absolute value or the clamp of an integer is a value of its own, on which the curve has no kink.
            ExprKind::Call(..)
                if !variable.sees_through_lets && self.bend(expr) == Bend::Straight =>
            {
                false
            }
            ExprKind::Call(name, _, arguments) => {
                Shape::call(name, &vec![Shape::Variable; arguments.len()]).is_some()
            }
            other => matches!(other, ExprKind::Negate(_)),
        };
        if !is_real || !expr.mentions(&|name| self.varies(name)) {
            let value = self.expression(expr)?;
            return Ok(self.shape_of_sum(&value.terms, &value.constant, variable));
        }
        let mut parts = Vec::new();
        for child in expr.children() {
            let Some(part) = self.shape(child, variable)? else { return Ok(None) };
            parts.push(part);
        }
        let [a, b] = [0, parts.len() - 1].map(|place| parts[place].clone());
        let shape = match &expr.kind {
            ExprKind::Binary(Operator::Add, ..) => Some(a.plus(b)),
            ExprKind::Binary(Operator::Subtract, ..) => Some(a.plus(b.negated())),
            ExprKind::Binary(Operator::Multiply, ..) => Some(a.times(b)),
            ExprKind::Binary(Operator::Divide, ..) => Some(a.over(b)),
            ExprKind::Binary(..) => Shape::call("pow", &parts),
            ExprKind::Call(name, ..) => Shape::call(name, &parts),
            _ => Some(a.negated()),
        };
        Ok(shape.filter(|shape| shape.size() <= MAX_TOKENS))
    }

    fn shape_of_sum(
        &self,
        terms: &[(Constant, NodeId)],
        constant: &Constant,
        variable: &mut Variable,
    ) -> Option<Shape> {
        let mut sum = (terms.is_empty() || !constant.is(0))
            .then_some(Shape::Constant(constant.known()?.clone()));
        for (weight, id) in terms {
            let value = self.shape_of_value(*id, variable)?;
            let term = if weight.is(1) {
                value
            } else {
                value.times(Shape::Constant(weight.known()?.clone()))
            };
            sum = Some(sum.into_iter().fold(term, Shape::plus))
                .filter(|sum| sum.size() <= MAX_TOKENS);
            sum.as_ref()?;
        }
        sum
    }

    fn shape_of_value(&self, id: NodeId, variable: &mut Variable) -> Option<Shape> {
        budget::spend(1, 0, 0).ok()?;
        let is_seen_through = variable.sees_through_lets || self.values[id].name.is_none();
        match &self.values[id].node {
            Node::Sum(terms, constant) if is_seen_through => {
                self.shape_of_sum(terms, constant, variable)
            }
            Node::Product(a, b) if is_seen_through => {
                Some(self.shape_of_value(*a, variable)?.times(self.shape_of_value(*b, variable)?))
            }
            _ => variable.is(id).then_some(Shape::Variable),
        }
    }
}

/// What it says of `n` that `weight * n + constant` has this sign: whether it is a lower bound, and the bound. That `n`
/// is not some number says something only at an end of its `whole` range.
fn bound(
    weight: &BigInt,
    constant: &BigInt,
    sign: Sign,
    whole: Option<&InputRange>,
) -> Option<(bool, BigInt)> {
    let is_zero_at = |n: &BigInt| weight * n + constant == BigInt::ZERO;
    // The condition is `factor * n >= least`.
    let (factor, least) = match (sign, whole) {
        (Sign::NotNegative, _) => (weight.clone(), -constant),
        (Sign::Negative, _) => (-weight, constant + 1u8),
        (Sign::NotZero, Some(whole)) if is_zero_at(&whole.first) => {
            return Some((true, &whole.first + 1u8));
        }
        (Sign::NotZero, Some(whole)) if is_zero_at(&whole.last) => {
            return Some((false, &whole.last - 1u8));
        }
        _ => return None,
    };
    let size = num_integer::Integer::div_ceil(&least, &factor.abs());
    Some((factor.is_positive(), size * factor.signum()))
}
