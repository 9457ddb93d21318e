//! Prints an expression in the formula language, for advice.

use std::fmt;

use super::tree::{Expr, ExprKind, Operator};

/// How tightly an expression holds together, from the loosest on.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Shift,
    Sum,
    Product,
    Cast,
    Sign,
    Power,
    Atom,
}

impl Operator {
    /// The spelling, the binding, and the least bindings of the two operands.
    fn layout(self) -> (&'static str, Binding, [Binding; 2]) {
        use Binding::{Atom, Cast, Power, Product, Shift, Sign, Sum};
        match self {
            Self::ShiftLeft => (" << ", Shift, [Shift, Sum]),
            Self::ShiftRight => (" >> ", Shift, [Shift, Sum]),
            Self::Add => (" + ", Sum, [Sum, Product]),
            Self::Subtract => (" - ", Sum, [Sum, Product]),
            Self::Multiply => (" * ", Product, [Product, Cast]),
            Self::Divide => (" / ", Product, [Product, Cast]),
            Self::Remainder => (" % ", Product, [Product, Cast]),
            Self::Power => ("^", Power, [Atom, Sign]),
        }
    }
}

struct Operand<'a>(&'a Expr, Binding);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(expr, least) = self;
        let own = match &expr.kind {
            ExprKind::Binary(operator, ..) => operator.layout().1,
            ExprKind::Cast(..) => Binding::Cast,
            ExprKind::Negate(_) => Binding::Sign,
            _ => Binding::Atom,
        };
        if own < *least { write!(f, "({expr})") } else { expr.fmt(f) }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(literal) => f.write_str(&literal.text),
            ExprKind::Name(name) => f.write_str(name),
            ExprKind::Negate(operand) => write!(f, "-{}", Operand(operand, Binding::Sign)),
            ExprKind::Cast(operand, ty) => write!(f, "{} as {ty}", Operand(operand, Binding::Cast)),
            ExprKind::Binary(operator, left, right) => {
                let (spelling, _, [for_left, for_right]) = operator.layout();
                write!(f, "{}{spelling}{}", Operand(left, for_left), Operand(right, for_right))
            }
            ExprKind::Call(name, _, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(ToString::to_string).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
        }
    }
}
