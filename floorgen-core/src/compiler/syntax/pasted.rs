//! Formulas that were pasted from integer code, where each `/` rounds.

use super::tree::{Comparison, Expr, ExprKind, Operator};
use crate::math::formula::Rounding;
use crate::support::error::Error;

/// Whether a name depends on an input.
pub type Varies<'a> = &'a dyn Fn(&str) -> bool;

impl Expr {
    /// The expression with `rounding` around each quotient that varies and is not rounded yet.
    pub(crate) fn with_rounded_quotients(&self, rounding: Rounding, varies: Varies) -> Self {
        self.rounded_within(rounding, varies, false)
    }

    /// The formula for an expression of C or Rust, in which each `/` rounds towards zero. One with a
    /// decimal point is taken for floating-point code that is cut to an integer at the end.
    pub(super) fn as_integer_code(&self) -> String {
        let rounds =
            matches!(&self.kind, ExprKind::Call(name, ..) if Rounding::named(name).is_some());
        match self.has_decimals() {
            true if rounds => self.to_string(),
            true => format!("trunc({self})"),
            false => self.with_rounded_quotients(Rounding::Trunc, &|_| true).to_string(),
        }
    }

    /// The same for a condition of C, where any number but 0 is true.
    pub(super) fn as_condition(&self) -> String {
        let text = self.with_rounded_quotients(Rounding::Trunc, &|_| !self.has_decimals());
        match self.kind {
            ExprKind::Binary(Operator::Compare(_) | Operator::And | Operator::Or, ..)
            | ExprKind::Not(_)
            | ExprKind::Name(_) => text.to_string(),
            _ => format!("({text}) != 0"),
        }
    }

    /// Whether C and Rust could have it, with integers alone.
    pub(crate) fn may_be_integer_code(&self) -> bool {
        self.parts().iter().all(|part| match &part.kind {
            ExprKind::Number(literal) => literal.value.is_integer() && !literal.text.contains('.'),
            ExprKind::Name(name) => !matches!(name.as_str(), "pi" | "tau"),
            ExprKind::Call(name, ..) => {
                Rounding::named(name).is_some()
                    || matches!(name.as_str(), "abs" | "clamp" | "max" | "min" | "rem_euclid")
            }
            ExprKind::Binary(Operator::Power, _, exponent) => exponent.children().is_empty(),
            _ => true,
        })
    }

    fn has_decimals(&self) -> bool {
        matches!(&self.kind, ExprKind::Number(literal) if literal.text.contains('.'))
            || self.children().into_iter().any(Self::has_decimals)
    }

    fn rounded_within(&self, rounding: Rounding, varies: Varies, is_rounded: bool) -> Self {
        let rounds =
            matches!(&self.kind, ExprKind::Call(name, ..) if Rounding::named(name).is_some());
        let expr = self.with_children(|child| child.rounded_within(rounding, varies, rounds));
        if is_rounded || !self.is_quotient(varies) {
            return expr;
        }
        Self { kind: ExprKind::Call(rounding.to_string(), self.span, vec![expr]), span: self.span }
    }

    fn is_quotient(&self, varies: Varies) -> bool {
        matches!(&self.kind, ExprKind::Binary(Operator::Divide, dividend, _) if dividend.mentions(varies))
    }

    /// The operands of a chain of operators of one kind, with any signs taken off.
    fn operands(&self, operators: [Operator; 2]) -> Vec<&Self> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Binary(own, left, right) if operators.contains(own) => {
                    pending.extend([&**right, left]);
                }
                ExprKind::Negate(operand) => pending.push(operand),
                _ => found.push(expr),
            }
        }
        found
    }

    /// The first sum that holds an input in two terms, one of them a quotient, and that quotient.
    fn suspicious_sum(&self, input: Varies) -> Option<(&Self, &Self)> {
        let terms = self.operands([Operator::Add, Operator::Subtract]);
        let holders = terms.iter().filter(|term| term.mentions(input)).count();
        let quotient = terms
            .iter()
            .flat_map(|term| term.operands([Operator::Multiply, Operator::ShiftLeft]))
            .find(|factor| factor.is_quotient(input));
        match quotient {
            Some(quotient) if holders > 1 => Some((self, quotient)),
            _ => terms
                .iter()
                .flat_map(|term| term.children())
                .find_map(|child| child.suspicious_sum(input)),
        }
    }

    /// The first product such as `x / 8 * 8`, in which a factor undoes a quotient, and that quotient.
    fn undone_quotient(&self, input: Varies) -> Option<(&Self, &Self)> {
        let undoes = |(quotient, factor): &(&Self, &Self)| {
            quotient.is_quotient(input) && quotient.children()[1].to_string() == factor.to_string()
        };
        let own = match &self.kind {
            ExprKind::Binary(Operator::Multiply, a, b) => {
                [(&**a, &**b), (b, a)].into_iter().find(undoes)
            }
            _ => None,
        };
        own.map(|(quotient, _)| (self, quotient))
            .or_else(|| self.children().into_iter().find_map(|child| child.undone_quotient(input)))
    }

    /// The first equation such as `x / 10 == 3`, and its quotient.
    fn equated_quotient(&self, input: Varies) -> Option<(&Self, &Self)> {
        let is_equation = |part: &&Self| {
            matches!(
                part.kind,
                ExprKind::Binary(Operator::Compare(Comparison::Equal | Comparison::Unequal), ..)
            )
        };
        let mut equations = self.parts().into_iter().filter(is_equation);
        equations.find_map(|part| {
            Some((part, part.children().into_iter().find(|side| side.is_quotient(input))?))
        })
    }

    /// A warning for a product such as `x / 8 * 8`, or a sum such as `d - d / 4`, which is rarely meant with an exact quotient.
    pub(crate) fn pasted_quotients(&self, inputs: &[&str]) -> Option<Error> {
        let in_sum = inputs.iter().find_map(|input| self.suspicious_sum(&|name| name == *input));
        let is_input = |name: &str| inputs.contains(&name);
        let (sum, quotient) = in_sum
            .or_else(|| self.undone_quotient(&is_input))
            .or_else(|| self.equated_quotient(&is_input))?;
        let [dividend, divisor] = quotient.children()[..] else { return None };
        let rounded = self.with_rounded_quotients(Rounding::Floor, &is_input);
        let bracketed = |expr: &Self| {
            if expr.children().is_empty() { expr.to_string() } else { format!("({expr})") }
        };
        let message = format!(
            "`/` is exact here, and does not round as in integer code. With each quotient rounded \
             the formula is `{rounded}`. If exact quotients are meant, write each as a product, \
             such as `{} * (1 / {})`",
            bracketed(dividend),
            bracketed(divisor)
        );
        Some(Error::syntax(sum.span, message))
    }
}
