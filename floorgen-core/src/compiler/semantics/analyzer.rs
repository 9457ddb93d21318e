//! The one walk over syntax that gives it a meaning: names, operators and `let`.

use num_traits::ToPrimitive;

use super::constant::{Constant, Operation};
use super::graph::{Graph, Input, Node, NodeId, Output, Value};
use super::linear::Linear;
use super::names::Scope;
use super::role::Role;
use crate::compiler::syntax::hints::shift_right;
use crate::compiler::syntax::{Body, Declaration, Expr, ExprKind, Operator, cast_error};
use crate::math::formula::Rounding;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::{MAX_INPUTS, MAX_RESULTS, MAX_STEPS};

/// The rules that an expression follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// Exact mathematics.
    Formula,
    /// The same, where ties to even stay one rounding.
    OneLine,
    /// Rust's integers, as in a range: `/` truncates, and `>>` and `as` are allowed.
    Integers,
}

#[derive(Clone)]
pub(super) struct Analyzer<'a> {
    pub scope: &'a Scope,
    pub dialect: Dialect,
    /// The inputs and the `let`s so far.
    pub names: Vec<(&'a str, Linear)>,
    pub inputs: Vec<Input>,
    pub values: Vec<Value>,
    /// The `let`'s value or the result that is being checked, while advice on it is wanted.
    pub statement: Option<&'a Expr>,
}

impl Scope {
    /// The function with this body and these inputs.
    pub fn function(&self, body: &Body, inputs: &[Declaration]) -> Result<Graph> {
        if let Some(extra) = inputs.get(MAX_INPUTS) {
            return Err(Error::limit("the number of inputs", MAX_INPUTS, "split the function")
                .at(extra.range.span));
        }
        let mut analyzer = Analyzer::new(self, Dialect::Formula);
        for declaration in inputs {
            analyzer.declare(
                &declaration.name,
                self.input(declaration, inputs)?,
                declaration.range.span,
            );
        }
        analyzer.finish(body)
    }

    /// The value of an expression with no input.
    pub fn constant(&self, expr: &Expr) -> Result<Constant> {
        Ok(Analyzer::new(self, Dialect::Formula).expression(expr)?.constant)
    }

    /// The value of an integer expression, in which `/` truncates as in Rust.
    pub fn integer(&self, expr: &Expr) -> Result<Constant> {
        Ok(Analyzer::new(self, Dialect::Integers).expression(expr)?.constant)
    }
}

impl<'a> Analyzer<'a> {
    pub fn new(scope: &'a Scope, dialect: Dialect) -> Self {
        let (names, inputs, values) = Default::default();
        Self { scope, dialect, names, inputs, values, statement: None }
    }

    pub fn declare(&mut self, name: &'a str, input: Input, span: Span) {
        self.names.push((name, Linear::of_value(NodeId(self.values.len()))));
        let name = Some(name.trim_start_matches('#').to_owned());
        self.values.push(Value { node: Node::Input, name, span });
        self.inputs.push(input);
    }

    pub fn finish(mut self, body: &'a Body) -> Result<Graph> {
        if let Some(extra) = body.results.get(MAX_RESULTS) {
            return Err(Error::limit("the number of results", MAX_RESULTS, "split the function")
                .at(extra.span));
        }
        for (name, expr) in &body.lets {
            self.statement = Some(expr);
            let mut value = self.expression(expr)?;
            if let Some(whole) = value.whole().filter(|whole| !whole.terms.is_empty()) {
                let id = self.sum(whole, expr.span)?;
                self.values[id].name.get_or_insert_with(|| name.clone());
                value = Linear::of_value(id);
            }
            self.names.push((name, value));
        }
        let mut results = Vec::new();
        for expr in &body.results {
            self.statement = Some(expr);
            results.push(Output { id: self.integer_value(expr, "a result")?, span: expr.span });
        }
        Ok(Graph { inputs: self.inputs, values: self.values, results, layout: body.layout })
    }

    /// The value that is made so: an earlier one, if there is one.
    pub fn value(&mut self, node: Node, span: Span) -> Result<NodeId> {
        if let Some(id) = self.values.iter().position(|value| value.node.is_written_as(&node)) {
            return Ok(NodeId(id));
        } else if self.values.len() >= self.inputs.len() + MAX_STEPS {
            return Err(
                Error::limit("the number of steps", MAX_STEPS, "split the function").at(span)
            );
        }
        self.values.push(Value { node, name: None, span });
        Ok(NodeId(self.values.len() - 1))
    }

    /// The value of a sum whose constants are integers.
    pub fn sum(&mut self, sum: Linear, span: Span) -> Result<NodeId> {
        let Linear { terms, constant } = self.without_cancelling_remainder(sum, span)?;
        match terms[..] {
            [(ref weight, id)] if weight.is(1) && constant.is(0) => Ok(id),
            _ => self.value(Node::Sum(terms, constant), span),
        }
    }

    /// `n - n % d` is `d` times the quotient, whose range is easier to see.
    fn without_cancelling_remainder(&mut self, sum: Linear, span: Span) -> Result<Linear> {
        for (weight, id) in &sum.terms {
            let Node::Remainder { rounding, operand, divisor } = self.values[*id].node.clone()
            else {
                continue;
            };
            let spelled_out = match &self.values[operand] {
                Value { node: Node::Sum(terms, constant), name: None, .. } => {
                    Linear { terms: terms.clone(), constant: constant.clone() }
                }
                _ => Linear::of_value(operand),
            };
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

    /// An expression that must be an integer, because it is `role`.
    pub fn whole(&mut self, expr: &'a Expr, role: &str) -> Result<Linear> {
        self.expression(expr)?.whole().ok_or_else(|| self.unrounded(expr, role))
    }

    fn integer_value(&mut self, expr: &'a Expr, role: &str) -> Result<NodeId> {
        let whole = self.whole(expr, role)?;
        self.sum(whole, expr.span)
    }

    /// An expression that must be a constant, because it is `role`.
    pub fn constant(&mut self, expr: &'a Expr, role: Role) -> Result<Constant> {
        let value = self.expression(expr)?;
        value.as_constant().cloned().ok_or_else(|| self.not_constant(&value, role).at(expr.span))
    }

    pub fn expression(&mut self, expr: &'a Expr) -> Result<Linear> {
        // A chain of operators is as deep as it is long, so it is walked in a loop.
        let mut chain = Vec::new();
        let mut first = expr;
        while let ExprKind::Binary(operator, left, right) = &first.kind {
            chain.push((*operator, &**left, &**right, first.span));
            first = left;
        }
        let start = self.operand(first);
        let mut value = self.in_dialect(start, first.span)?;
        for (operator, left, right, span) in chain.into_iter().rev() {
            let next = self.binary(operator, (&value, left), right, span);
            value = self.in_dialect(next, span)?;
        }
        Ok(value)
    }

    fn in_dialect(&self, value: Result<Linear>, span: Span) -> Result<Linear> {
        let value = value.map_err(|error| error.at(span))?;
        if self.dialect != Dialect::Integers {
            return Ok(value);
        }
        let message = "this is not a whole number; round it with `floor(..)` or `ceil(..)`";
        value.whole().ok_or_else(|| Error::syntax(span, message))
    }

    fn operand(&mut self, expr: &'a Expr) -> Result<Linear> {
        match &expr.kind {
            ExprKind::Number(literal) => {
                Ok(Constant::Known(Real::from(literal.value.clone()).within_limits()?).into())
            }
            ExprKind::Name(name) => {
                match self.names.iter().rev().find(|(known, _)| known == name) {
                    Some((_, value)) => Ok(value.clone()),
                    None => Ok(self.scope.named(name, expr.span)?.into()),
                }
            }
            ExprKind::Negate(operand) => self.expression(operand)?.negated(),
            ExprKind::Call(name, at, arguments) => {
                // A function's arguments are exact, also in a range.
                let dialect = self.dialect;
                self.dialect =
                    if dialect == Dialect::Integers { Dialect::Formula } else { dialect };
                let value = self.call(name, [*at, expr.span], arguments);
                self.dialect = dialect;
                value
            }
            ExprKind::Cast(operand, ty) if self.dialect == Dialect::Integers => {
                let value = self.expression(operand)?.constant;
                Ok(self.scope.cast(&value, *ty)?.into())
            }
            ExprKind::Cast(..) | ExprKind::Binary(..) => Err(cast_error(expr.span)),
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        (left, left_expr): (&Linear, &Expr),
        right: &'a Expr,
        span: Span,
    ) -> Result<Linear> {
        let blame_right = |error: Error| error.at(right.span);
        let in_integers = self.dialect == Dialect::Integers;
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
                if in_integers {
                    self.rounded(Rounding::Trunc, &quotient, span)
                } else {
                    Ok(quotient)
                }
            }
            Operator::Remainder => {
                let dividend = left
                    .whole()
                    .ok_or_else(|| self.unrounded(left_expr, "the left side of `%`"))?;
                self.remainder(Rounding::Trunc, dividend, right, span)
            }
            Operator::ShiftLeft | Operator::ShiftRight => {
                let count = self.constant(right, Role::ShiftCount)?;
                let factor = Operation::ShiftFactor.of(&[&count]).map_err(blame_right)?;
                match operator {
                    Operator::ShiftLeft => left.times(&factor),
                    _ if in_integers => self.rounded(
                        Rounding::Floor,
                        &left.times(&Constant::from(1).over(&factor)?)?,
                        span,
                    ),
                    _ => Err(shift_right(left_expr, right)),
                }
            }
            Operator::Power => self.power(left, right, span),
        }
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
        if let Some(base) = base.as_constant() {
            return Ok(Operation::Power.of(&[base, &power])?.into());
        }
        let count = power.known().and_then(|power| power.as_integer()?.to_u8());
        let message =
            "the exponent of a value that depends on an input is a whole number from 0 to 255";
        let count =
            count.ok_or_else(|| Error::new(ErrorKind::Syntax, message).at(exponent.span))?;
        (0..count).try_fold(Constant::from(1).into(), |power, _| self.product(&power, base, span))
    }
}
