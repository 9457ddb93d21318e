//! The one walk over syntax that gives it a meaning: names, `let`s and results.

use std::collections::HashMap;
use std::rc::Rc;

use num_bigint::BigInt;

use super::typing::{Context, Typed, Typing};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::signature::Layout;
use crate::compiler::semantics::constant::Constant;
use crate::compiler::semantics::graph::{Graph, Input, NamedNode, Output};
use crate::compiler::semantics::linear::{Linear, Term};
use crate::compiler::semantics::names::Scope;
use crate::compiler::semantics::node::{Node, NodeId};
use crate::compiler::syntax::hints::{DECIMAL_COMMA, ROUND_BRACKETS};
use crate::compiler::syntax::{Body, Declaration, Expr, ExprKind, Let, Pattern};
use crate::math::formula::Rounding;
use crate::math::real::Real;
use crate::support::error::{Error, Result, Span};
use crate::support::limits::{MAX_RESULTS, MAX_STEPS};

/// The rules that an expression follows.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// Exact mathematics.
    Formula,
    /// The same, where ties to even stay one rounding.
    OneLine,
    /// Rust's integers, as in a range: `/` truncates, and `as` is allowed.
    Integers,
}

/// Why a value must be a constant.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Divisor,
    ShiftCount,
    Exponent,
    /// The base of a power that is no product.
    Base,
    Mask,
    ArgumentOf(&'a str),
}

/// What the walk is for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The meaning of this function, or else advice that has been tried on it.
    Function(&'a Body, &'a [Declaration]),
    /// The meaning that it would have with this rounding wherever an integer is missing.
    Rounded(Rounding),
    /// Any other meaning.
    Plain,
}

/// A `<<` that Rust would do in a type, where it drops the bits that do not fit.
#[derive(Clone)]
pub struct TypedShift {
    /// Its value, or 0 where its arm is not taken.
    pub id: NodeId,
    pub ty: IntType,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Lints {
    pub warnings: Vec<Error>,
    pub shifts: Vec<TypedShift>,
}

/// A value at each entry of the table, where the entry alone decides it.
pub type Column = Rc<[Option<BigInt>]>;

#[derive(Clone)]
pub struct Analyzer<'a> {
    pub scope: &'a Scope,
    pub dialect: Dialect,
    /// The inputs and the `let`s in scope.
    pub names: Vec<(&'a str, Term)>,
    pub inputs: Vec<Input>,
    pub values: Vec<NamedNode>,
    /// The value of each `let` that is one name.
    pub lets: Vec<(&'a str, &'a Expr)>,
    /// See [`Typing::operands`].
    pub types: Vec<(&'a Expr, Typed)>,
    pub purpose: Purpose<'a>,
    /// What has been noticed, if that is wanted.
    pub lints: Option<Lints>,
    /// The conditions of the arms around the expression at hand, each with its outcome there.
    pub guards: Vec<(NodeId, bool)>,
    /// The input that has stood for a constant.
    pub table: Option<NodeId>,
    pub has_irrational_entries: bool,
    pub columns: HashMap<NodeId, Column>,
}

impl Term {
    pub(super) fn of_type(ty: Option<IntType>, value: Linear) -> Self {
        if ty == Some(IntType::Bool) { Self::Truth(value) } else { Self::Number(value) }
    }

    /// The number that the expression at `span` must be.
    pub fn number(self, span: Span) -> Result<Linear> {
        let message = match self {
            Self::Number(value) => return Ok(value),
            Self::Truth(_) => {
                "a `bool` is not a number; choose with it, as in `if condition { 1 } else { 0 }`"
                    .to_owned()
            }
            Self::Curve(..) => "this is a curve, which may be rounded only together with functions of the same value; round it in its `let`".to_owned(),
Self::List(Layout::Array, _) => ROUND_BRACKETS.to_owned(),
            Self::List(..) => format!(
                "a tuple is not a number; take it apart with `let (a, b) = ..`, or note that {DECIMAL_COMMA}"
            ),
        };
        Err(Error::syntax(span, message))
    }
}

impl<'a> Analyzer<'a> {
    pub fn new(scope: &'a Scope, dialect: Dialect) -> Self {
        Self {
            scope,
            dialect,
            names: Vec::new(),
            inputs: Vec::new(),
            values: Vec::new(),
            lets: Vec::new(),
            types: Vec::new(),
            purpose: Purpose::Plain,
            lints: None,
            guards: Vec::new(),
            table: None,
            has_irrational_entries: false,
            columns: HashMap::new(),
        }
    }

    pub fn declare(&mut self, name: &'a str, input: Input, span: Span) {
        self.names
            .push((name, Term::of_type(input.ty, Linear::of_value(NodeId(self.values.len())))));
        let name = Some(name.trim_start_matches('#').to_owned());
        self.values.push(NamedNode { node: Node::Input, name, span });
        self.inputs.push(input);
    }

    pub fn infer_types(
        &mut self,
        body: &'a Body,
        inputs: impl Iterator<Item = (&'a str, Option<IntType>)>,
    ) {
        let mut typing = Typing::new(self.scope, inputs);
        typing.body(body, Context::default());
        self.types = typing.operands;
        if let Some(lints) = &mut self.lints {
            lints.warnings.extend(typing.warnings);
        }
    }

    /// The type of the operation on this operand, if it matters.
    pub fn type_at(&self, operand: &Expr) -> Option<Typed> {
        self.types.iter().find(|(own, _)| std::ptr::eq(*own, operand)).map(|(_, ty)| *ty)
    }

    pub fn finish(mut self, body: &'a Body) -> Result<Graph> {
        let (layout, results) = self.results(body)?;
        Ok(self.into_graph(layout, results))
    }

    pub fn results(&mut self, body: &'a Body) -> Result<(Layout, Vec<Output>)> {
        let inputs: Vec<_> = self
            .names
            .iter()
            .zip(&self.inputs)
            .map(|((name, _), input)| (*name, input.ty))
            .collect();
        self.infer_types(body, inputs.into_iter());
        self.outputs(body)
    }

    pub fn outputs(&mut self, body: &'a Body) -> Result<(Layout, Vec<Output>)> {
        let (layout, parts) = match self.body(body, "a result")? {
            Term::List(layout, parts) => (layout, parts),
            single => (Layout::Single, vec![single]),
        };
        let mut results = Vec::new();
        for (place, part) in parts.into_iter().enumerate() {
            let span = if let ExprKind::List(_, parts) = &body.result.kind {
                parts[place].span
            } else {
                body.span()
            };
            if place >= MAX_RESULTS {
                return Err(Error::limit(
                    "the number of results",
                    MAX_RESULTS,
                    "split the function",
                )
                .at(span));
            }
            let is_truth = matches!(part, Term::Truth(_));
            let (Term::Number(value) | Term::Truth(value)) = part else {
                return Err(Error::syntax(span, "the results stand in one flat tuple or array"));
            };
            results.push(Output { id: self.sum(value, span)?, span, is_truth });
        }
        Ok((layout, results))
    }

    pub fn into_graph(self, layout: Layout, results: Vec<Output>) -> Graph {
        let table =
            self.table.filter(|_| self.values.iter().any(|value| value.node.is_tabulated()));
        Graph {
            inputs: self.inputs,
            values: self.values,
            results,
            layout,
            table,
            has_irrational_entries: self.has_irrational_entries,
        }
    }

    /// The result of a body. Its numbers must be integers, because it is `role`.
    pub fn body(&mut self, body: &'a Body, role: &str) -> Result<Term> {
        let outer = self.names.len();
        let lets = self.lets.len();
        for binding in &body.lets {
            self.bind(binding)?;
        }
        let result = self.result(&body.result, role)?;
        self.names.truncate(outer);
        self.lets.truncate(lets);
        Ok(result)
    }

    fn result(&mut self, expr: &'a Expr, role: &str) -> Result<Term> {
        if let ExprKind::List(layout, parts) = &expr.kind {
            return Ok(Term::List(
                *layout,
                parts.iter().map(|part| self.result(part, role)).collect::<Result<_>>()?,
            ));
        }
        let term = self.term_or_curve(expr)?;
        self.note_cancellation(expr, &term);
        self.in_integers(term, expr, role)
    }

    fn in_integers(&mut self, term: Term, expr: &'a Expr, role: &str) -> Result<Term> {
        Ok(match term {
            Term::Number(value) => {
                let whole = self.as_whole(&value, expr, role)?;
                self.check_entries(whole.constants(), expr.span)?;
                Term::Number(whole)
            }
            Term::List(layout, parts) => Term::List(
                layout,
                parts
                    .into_iter()
                    .map(|part| self.in_integers(part, expr, role))
                    .collect::<Result<_>>()?,
            ),
            Term::Curve(..) => return Err(self.unrounded(expr, role)),
            Term::Truth(_) => term,
        })
    }

    fn bind(&mut self, Let { pattern, value: expr }: &'a Let) -> Result<()> {
        let parts = match (pattern, self.term_or_curve(expr)?) {
            (Pattern::Name(name), whole) => {
                self.note_cancellation(expr, &whole);
                self.lets.push((name, expr));
                vec![whole]
            }
            (Pattern::List(_, names), Term::List(_, parts)) if names.len() == parts.len() => parts,
            (Pattern::List(_, names), _) => {
                return Err(Error::syntax(
                    expr.span,
                    format!(
                        "the `let` names {} parts, and this does not have that many",
                        names.len()
                    ),
                ));
            }
        };
        for (name, part) in pattern.names().iter().zip(parts) {
            let part = match part {
                Term::Number(value) => Term::Number(self.named(value, name, expr.span)?),
                Term::Truth(value) => Term::Truth(self.named(value, name, expr.span)?),
                other => other,
            };
            self.names.push((name, part));
        }
        Ok(())
    }

    /// An integer that varies becomes a value with the name of its `let`.
    fn named(&mut self, value: Linear, name: &str, span: Span) -> Result<Linear> {
        let Some(whole) = value.whole().filter(|whole| !whole.terms.is_empty()) else {
            return Ok(value);
        };
        let id = self.sum(whole, span)?;
        self.values[id].name.get_or_insert_with(|| name.to_owned());
        Ok(Linear::of_value(id))
    }

    /// The value that is made so: an earlier one, if there is one.
    pub fn value(&mut self, node: Node, span: Span) -> Result<NodeId> {
        self.check_entries(node.constants(), span)?;
        if let Some(id) = self.values.iter().position(|value| value.node.is_written_as(&node)) {
            return Ok(NodeId(id));
        } else if self.values.len() >= self.inputs.len() + MAX_STEPS {
            return Err(
                Error::limit("the number of steps", MAX_STEPS, "split the function").at(span)
            );
        }
        self.values.push(NamedNode { node, name: None, span });
        Ok(NodeId(self.values.len() - 1))
    }

    /// An expression that must be an integer, because it is `role`.
    pub fn whole(&mut self, expr: &'a Expr, role: &str) -> Result<Linear> {
        let value = self.expression(expr)?;
        self.as_whole(&value, expr, role)
    }

    /// An expression that must be a constant, because it is `role`.
    pub fn constant(&mut self, expr: &'a Expr, role: Role) -> Result<Constant> {
        let value = self.expression(expr)?;
        self.as_constant(&value, role).map_err(|error| error.at(expr.span))
    }

    /// An expression that must be a number.
    pub fn expression(&mut self, expr: &'a Expr) -> Result<Linear> {
        let value = self.term_as_number(expr)?;
        self.has_irrational_entries |=
            value.constants().any(|constant| constant.is_tabulated() && constant.is_irrational());
        Ok(value)
    }

    fn term_as_number(&mut self, expr: &'a Expr) -> Result<Linear> {
        self.term(expr)?.number(expr.span)
    }

    pub fn term(&mut self, expr: &'a Expr) -> Result<Term> {
        // A chain of operators is as deep as it is long, so it is walked in a loop.
        let mut chain = Vec::new();
        let mut first = expr;
        while let ExprKind::Binary(operator, left, right) = &first.kind {
            chain.push((*operator, [&**left, &**right], first.span));
            first = left;
        }
        let start = self.operand(first);
        let mut value = self.in_dialect(start, first.span)?;
        for (operator, operands, span) in chain.into_iter().rev() {
            let next = self.binary(operator, value, operands, span);
            value = self.in_dialect(next, span)?;
        }
        Ok(value)
    }

    fn in_dialect(&mut self, term: Result<Term>, span: Span) -> Result<Term> {
        match term.map_err(|error| error.at(span))? {
            Term::Number(value) if self.dialect == Dialect::Integers => {
                let message = "this is not a whole number; round it with `floor(..)` or `ceil(..)`";
                value.whole().map(Term::Number).ok_or_else(|| Error::syntax(span, message))
            }
            Term::Number(value) => self.with_table_folded(value).map(Term::Number),
            other => Ok(other),
        }
    }

    fn operand(&mut self, expr: &'a Expr) -> Result<Term> {
        Ok(Term::Number(match &expr.kind {
            ExprKind::Truth(truth) => {
                return Ok(Term::Truth(Constant::from(i32::from(*truth)).into()));
            }
            ExprKind::If(condition, arms) => return self.choice(condition, arms, expr.span),
            ExprKind::Not(operand) | ExprKind::Tilde(operand) => return self.complement(operand),
            ExprKind::List(layout, parts) => {
                return Ok(Term::List(
                    *layout,
                    parts.iter().map(|part| self.term(part)).collect::<Result<_>>()?,
                ));
            }
            ExprKind::Name(name) => {
                match self.names.iter().rev().find(|(known, _)| known == name) {
                    Some((_, value)) => return Ok(value.clone()),
                    None => self.scope.named(name, expr.span)?.into(),
                }
            }
            ExprKind::Number(literal) => {
                Constant::Known(Real::from(literal.value.clone()).within_limits()?).into()
            }
            ExprKind::Negate(operand) => self.expression(operand)?.negated()?,
            ExprKind::Call(name, at, arguments) => {
                // A function's arguments are exact, also in a range.
                let dialect = self.dialect;
                self.dialect =
                    if dialect == Dialect::Integers { Dialect::Formula } else { dialect };
                let value = self.call(name, [*at, expr.span], arguments);
                self.dialect = dialect;
                value?
            }
            ExprKind::Cast(operand, ty) if self.dialect == Dialect::Integers => {
                let value = self.expression(operand)?.constant;
                self.scope.cast(&value, *ty)?.into()
            }
            ExprKind::Cast(operand, ty) => return Err(self.cast_advice(operand, *ty, expr.span)),
            ExprKind::Binary(..) => return self.term(expr),
        }))
    }
}
