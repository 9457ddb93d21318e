//! A graph as text, for snapshots and for whoever debugs the planner.

use std::fmt;

use super::constant::Constant;
use super::graph::Graph;
use super::node::{Node, NodeId};

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A constant's value, or `?` for one that is tabulated or that only rustc can read.
fn shown(constant: &Constant) -> String {
    constant.known().map_or("?".to_owned(), ToString::to_string)
}

fn sum(terms: &[(Constant, NodeId)], constant: &Constant) -> String {
    let terms = terms.iter().map(|(weight, id)| format!("{} * {id}", shown(weight)));
    terms.chain([shown(constant)]).collect::<Vec<_>>().join(" + ")
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input => write!(f, "input"),
            Self::Sum(terms, constant) => write!(f, "{}", sum(terms, constant)),
            Self::Product(a, b) => write!(f, "{a} * {b}"),
            Self::Line { rounding, operand, slope, offset } => {
                write!(f, "{rounding}({})", sum(&[(slope.clone(), *operand)], offset))
            }
            Self::RoundedSum { rounding, terms, offset } => {
                write!(f, "{rounding}({})", sum(terms, offset))
            }
            Self::Remainder { rounding, operand, divisor } => {
                write!(f, "remainder of {rounding}({operand} / {})", shown(divisor))
            }
            Self::Min(a, b) => write!(f, "min({a}, {b})"),
            Self::Max(a, b) => write!(f, "max({a}, {b})"),
            Self::Curve(a, curve) => write!(f, "{} of a curve in {a}", curve.rounding),
            Self::Abs(a) => write!(f, "abs({a})"),
            Self::Negative(a) => write!(f, "{a} < 0"),
            Self::Zero(a) => write!(f, "{a} == 0"),
            Self::Select(condition, a, b) => write!(f, "if {condition} then {a} else {b}"),
            Self::And(a, b) => write!(f, "{a} & {b}"),
            Self::Or(a, b) => write!(f, "{a} | {b}"),
            Self::Lookup { input, entries, .. } => write!(f, "entry {input} of {}", entries.len()),
        }
    }
}

/// One value a line, such as `#2 = #0 * #1`, and then the results.
impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, value) in self.ids().zip(&self.values) {
            write!(f, "{id} = {}", value.node)?;
            if let Some(input) = self.inputs.get(id.0) {
                write!(f, " in {}..={}", shown(&input.first), shown(&input.last))?;
            }
            value.name.iter().try_for_each(|name| write!(f, ", called {name}"))?;
            writeln!(f)?;
        }
        write!(f, "return {}", self.layout.join(self.results.iter().map(|result| result.id)))
    }
}
