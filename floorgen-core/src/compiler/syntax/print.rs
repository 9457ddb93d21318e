//! Prints an expression in the formula language, for advice.

use std::fmt;

use super::tree::{Body, Expr, ExprKind, Let, Operator, Pattern};

// How tightly an expression holds together. Under these come the levels of the binary operators.
const CAST: usize = Operator::LEVELS.len();
const SIGN: usize = CAST + 1;
const POWER: usize = SIGN + 1;
const ATOM: usize = POWER + 1;

/// An expression in a place that needs it to hold together at least so tightly.
struct Operand<'a>(&'a Expr, usize);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(expr, least) = self;
        let own = match &expr.kind {
            ExprKind::Binary(operator, ..) => operator.level().map_or(POWER, |(level, _)| level),
            ExprKind::If(..) => 0,
            ExprKind::Cast(..) => CAST,
            ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Tilde(_) => SIGN,
            _ => ATOM,
        };
        if own < *least { write!(f, "({expr})") } else { expr.fmt(f) }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(literal) => f.write_str(&literal.text),
            ExprKind::Truth(truth) => truth.fmt(f),
            ExprKind::Name(name) => f.write_str(name),
            ExprKind::Negate(operand) => write!(f, "-{}", Operand(operand, SIGN)),
            ExprKind::Not(operand) => write!(f, "!{}", Operand(operand, SIGN)),
            ExprKind::Tilde(operand) => write!(f, "~{}", Operand(operand, SIGN)),
            ExprKind::Cast(operand, ty) => write!(f, "{} as {ty}", Operand(operand, CAST)),
            ExprKind::Binary(operator, left, right) => match operator.level() {
                Some((level, text)) => {
                    let on_left = level + usize::from(matches!(operator, Operator::Compare(_)));
                    write!(f, "{} {text} {}", Operand(left, on_left), Operand(right, level + 1))
                }
                None => write!(f, "{}^{}", Operand(left, ATOM), Operand(right, SIGN)),
            },
            ExprKind::Call(name, _, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(ToString::to_string).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
            ExprKind::List(layout, parts) => f.write_str(&layout.join(parts)),
            ExprKind::If(condition, arms) => {
                write!(f, "if {condition} {{ {} }} else {{ {} }}", arms[0], arms[1])
            }
        }
    }
}

impl fmt::Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Let { pattern, value } in &self.lets {
            match pattern {
                Pattern::Name(name) => write!(f, "let {name} = {value}; ")?,
                Pattern::List(layout, names) => {
                    write!(f, "let {} = {value}; ", layout.join(names))?;
                }
            }
        }
        self.result.fmt(f)
    }
}
