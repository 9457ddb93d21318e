//! The meaning of comparisons, logic and `if`.
//!
//! Every comparison becomes a test of one integer's sign, and `&&` and `||` become choices.

use super::walk::Analyzer;
use crate::compiler::semantics::constant::{Constant, Operation};
use crate::compiler::semantics::linear::{Linear, Term};
use crate::compiler::semantics::node::Node;
use crate::compiler::syntax::{Body, Comparison, Expr, ExprKind};
use crate::math::formula::Rounding;
use crate::support::error::{Error, Result, Span};

fn truth(term: Term, expr: &Expr) -> Result<Linear> {
    match (term, &expr.kind) {
        (Term::Truth(truth), _) => Ok(truth),
        (_, ExprKind::Not(operand)) => Err(Error::rewrite(
            expr.span,
            "`!` of an integer is no `bool`",
            format_args!("({operand}) == 0"),
        )),
        _ => Err(Error::rewrite(
            expr.span,
            "a condition is a `bool`, and this is none",
            format_args!("({expr}) != 0"),
        )),
    }
}

fn known(truth: bool) -> Term {
    Term::Truth(Constant::from(i32::from(truth)).into())
}

impl<'a> Analyzer<'a> {
    /// `!` of a `bool` or of an integer.
    pub fn complement(&mut self, operand: &'a Expr) -> Result<Term> {
        match self.term(operand)? {
            Term::Truth(truth) => truth.taken_from(1).map(Term::Truth),
            other => {
                let whole =
                    self.as_whole(&other.number(operand.span)?, operand, "the operand of `!`")?;
                let ones = match self.type_at(operand) {
                    Some(None) => {
                        let message = format!(
                            "the complement of an integer depends on its type, and none is known here; give the input a type or the number a suffix, as in `!0u32`, or write `-1 - {operand}` for a signed one, and for a condition `{operand} == 0`"
                        );
                        return Err(Error::syntax(operand.span, message));
                    }
                    Some(Some(ty)) if !ty.word(64).is_signed() => {
                        self.scope.named(&format!("{ty}::MAX"), operand.span)?
                    }
                    _ => (-1).into(),
                };
                whole.negated()?.plus(&ones.into()).map(Term::Number)
            }
        }
    }

    pub fn compare(
        &mut self,
        comparison: Comparison,
        left: Term,
        [left_expr, right]: [&'a Expr; 2],
        span: Span,
    ) -> Result<Term> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let (a, b) = match (left, self.term(right)?) {
            (Term::Truth(a), Term::Truth(b)) if is_equality => (a, b),
            (a, b) => (a.number(left_expr.span)?, b.number(right.span)?),
        };
        let lead = self.with_table_folded(a.plus(&b.negated()?)?)?;
        let holds = match comparison {
            Comparison::Equal | Comparison::Unequal => self.is_zero(&lead, span)?,
            Comparison::Less | Comparison::AtLeast => self.is_negative(&lead, span)?,
            Comparison::Greater | Comparison::AtMost => self.is_negative(&lead.negated()?, span)?,
        };
        let is_opposite =
            matches!(comparison, Comparison::Unequal | Comparison::AtLeast | Comparison::AtMost);
        Ok(Term::Truth(if is_opposite { holds.taken_from(1)? } else { holds }))
    }

    /// The value times the positive number that makes it an integer, if there is one.
    fn without_denominators(value: &Linear) -> Result<Option<Linear>> {
        if let Some(whole) = value.whole() {
            return Ok(Some(whole));
        } else if !value
            .constants()
            .all(|part| part.known().is_some_and(|part| part.as_fraction().is_some()))
        {
            return Ok(None);
        }
        let unit = value
            .constants()
            .try_fold(Constant::from(1), |unit, part| Operation::Measure.of(&[&unit, part]))?;
        Ok(value.times(&Constant::from(1).over(&unit)?)?.whole())
    }

    /// A real number is negative exactly if its floor is.
    fn is_negative(&mut self, value: &Linear, span: Span) -> Result<Linear> {
        if let Some(constant) = value.as_constant() {
            return self.settled(Operation::Negative.of(&[constant])?, span);
        }
        let whole = Self::without_denominators(value)?
            .map_or_else(|| self.rounded(Rounding::Floor, value, span), Ok)?;
        let operand = self.sum(whole, span)?;
        self.value(Node::Negative(operand), span).map(Linear::of_value)
    }

    fn is_zero(&mut self, value: &Linear, span: Span) -> Result<Linear> {
        if let Some(constant) = value.as_constant() {
            return self.settled(Operation::Zero.of(&[constant])?, span);
        } else if let Some(whole) = Self::without_denominators(value)? {
            let operand = self.sum(whole, span)?;
            return self.value(Node::Zero(operand), span).map(Linear::of_value);
        }
        let is_under = self.is_negative(value, span)?;
        let is_over = self.is_negative(&value.negated()?, span)?;
        self.select(&is_under, Constant::from(0).into(), is_over.taken_from(1)?, span)
    }

    /// A `bool` that the table decides becomes a value, so that it can guard an arm.
    fn settled(&mut self, truth: Constant, span: Span) -> Result<Linear> {
        if truth.is_tabulated() {
            self.sum(truth.into(), span).map(Linear::of_value)
        } else {
            Ok(truth.into())
        }
    }

    /// `left && right`, or else `left || right`.
    pub fn logic(
        &mut self,
        is_and: bool,
        left: Term,
        [left_expr, right]: [&'a Expr; 2],
        span: Span,
    ) -> Result<Term> {
        let first = truth(left, left_expr)?;
        self.choose(&first, span, |analyzer, holds| {
            if holds == is_and {
                truth(analyzer.term(right)?, right).map(Term::Truth)
            } else {
                Ok(known(holds))
            }
        })
    }

    pub fn choice(&mut self, condition: &'a Expr, arms: &'a [Body; 2], span: Span) -> Result<Term> {
        let condition = truth(self.term(condition)?, condition)?;
        self.choose(&condition, span, |analyzer, holds| {
            analyzer.body(&arms[usize::from(!holds)], "an arm of `if`")
        })
    }

    /// Chooses between what `arm` gives for the two outcomes. An arm that cannot be taken is not read.
    fn choose(
        &mut self,
        condition: &Linear,
        span: Span,
        arm: impl Fn(&mut Self, bool) -> Result<Term>,
    ) -> Result<Term> {
        if let Some(known) = condition.as_constant().filter(|constant| constant.known().is_some()) {
            return arm(self, known.is(1));
        }
        let guard = condition
            .as_constant()
            .is_none()
            .then(|| self.sum(condition.clone(), span))
            .transpose()?;
        let mut guarded = |holds: bool| {
            let outer = self.guards.len();
            self.guards.extend(guard.map(|guard| (guard, holds)));
            let term =
                arm(self, holds).and_then(|term| self.in_values(term, guard.is_some(), span));
            self.guards.truncate(outer);
            term
        };
        let arms = [guarded(true)?, guarded(false)?];
        self.merged(condition, arms, span)
    }

    /// An arm's sums become values while its guard is known, as it may rule out entries of the table.
    fn in_values(&mut self, term: Term, is_guarded: bool, span: Span) -> Result<Term> {
        let mut as_value = |value: Linear| {
            if is_guarded && value.constants().any(Constant::is_tabulated) {
                self.sum(value, span).map(Linear::of_value)
            } else {
                Ok(value)
            }
        };
        Ok(match term {
            Term::Number(value) => Term::Number(as_value(value)?),
            Term::Truth(value) => Term::Truth(as_value(value)?),
            Term::Curve(..) => term,
            Term::List(layout, parts) => Term::List(
                layout,
                parts
                    .into_iter()
                    .map(|part| self.in_values(part, is_guarded, span))
                    .collect::<Result<_>>()?,
            ),
        })
    }

    fn merged(&mut self, condition: &Linear, arms: [Term; 2], span: Span) -> Result<Term> {
        match arms {
            [Term::Number(a), Term::Number(b)] => {
                self.select(condition, a, b, span).map(Term::Number)
            }
            [Term::Truth(a), Term::Truth(b)] => self.select(condition, a, b, span).map(Term::Truth),
            [Term::List(layout, a), Term::List(other, b)]
                if layout == other && a.len() == b.len() =>
            {
                let parts = a.into_iter().zip(b).map(|(a, b)| self.merged(condition, [a, b], span));
                Ok(Term::List(layout, parts.collect::<Result<_>>()?))
            }
            _ => Err(Error::syntax(
                span,
                "the arms of this `if` differ in kind; let both give an integer, a `bool`, or tuples of one length",
            )),
        }
    }

    pub fn select(
        &mut self,
        condition: &Linear,
        a: Linear,
        b: Linear,
        span: Span,
    ) -> Result<Linear> {
        if let (Some(condition), Some(a), Some(b)) =
            (condition.as_constant(), a.as_constant(), b.as_constant())
        {
            return Ok(Operation::Select.of(&[condition, a, b])?.into());
        }
        // `if !c` swaps its arms.
        let opposite = condition.taken_from(1)?.as_value();
        let (condition, a, b) = match opposite {
            Some(opposite) => (opposite, b, a),
            None => (self.sum(condition.clone(), span)?, a, b),
        };
        let [a, b] = [self.sum(a, span)?, self.sum(b, span)?];
        Ok(Linear::of_value(if a == b {
            a
        } else {
            self.value(Node::Select(condition, a, b), span)?
        }))
    }
}
