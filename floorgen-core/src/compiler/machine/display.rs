//! A program as text, for snapshots and for whoever debugs the planner.

use std::fmt;

use super::program::{Arithmetic, Op, Overflow, Program, Statement, StepId};

impl fmt::Display for StepId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "%{}", self.0)
    }
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
        })
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input => write!(f, "input"),
            Self::Constant(value) => write!(f, "{value}"),
            Self::Cast(a) => write!(f, "{a}"),
            Self::Binary(operator, a, b) => write!(f, "{a} {operator} {b}"),
            Self::ShiftLeft(a, count) => write!(f, "{a} << {count}"),
            Self::ShiftRight(a, count) => write!(f, "{a} >> {count}"),
            Self::LowBits(a, count) => write!(f, "low {count} bits of {a}"),
            Self::Divide(a, divisor) => write!(f, "{a} / {divisor}"),
            Self::DivideEuclid(a, divisor) => write!(f, "div_euclid({a}, {divisor})"),
            Self::Below(a, bound) => write!(f, "{a} < {bound}"),
            Self::Min(a, b) => write!(f, "min({a}, {b})"),
            Self::Max(a, b) => write!(f, "max({a}, {b})"),
            Self::Abs(a) => write!(f, "abs({a})"),
            Self::Or(a, b) => write!(f, "{a} | {b}"),
            Self::And(a, b) => write!(f, "{a} & {b}"),
            Self::Less(a, b) => write!(f, "{a} < {b}"),
            Self::Equal(a, b) => write!(f, "{a} == {b}"),
            Self::Not(a) => write!(f, "!{a}"),
            Self::Select(condition, a, b) => write!(f, "if {condition} then {a} else {b}"),
            Self::Lookup(index, entries) => write!(f, "entry {index} of {}", entries.len()),
            Self::ShiftLeftBy(a, count) => write!(f, "{a} << {count}"),
            Self::ShiftRightBy(a, count) => write!(f, "{a} >> {count}"),
            Self::DivideBy(a, b) => write!(f, "{a} / {b}"),
            Self::Call(a, routine) => write!(f, "{} of {a}", routine.method),
            Self::Fault(a, cause) => write!(f, "fault if {a}: {cause}"),
            Self::Hint(a, line) => {
                write!(f, "hint ({} * {a} + {}) / {}", line.slope, line.offset, line.denominator)
            }
        }
    }
}

/// One step a line, such as `%3: u32 = %1 * %2`, and then the results.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, step) in self.entries() {
            write!(f, "{id}: {} = {}", step.word, step.op)?;
            match step.overflow {
                Overflow::Wrap => {}
                Overflow::Panic => write!(f, ", checked")?,
                Overflow::PanicIf(taken) => write!(f, ", checked if {taken}")?,
                Overflow::Saturate => write!(f, ", saturating")?,
            }
            for lemma in &step.lemmas {
                match &lemma.statement {
                    Statement::Rounding(formula) => {
                        let (rounding, slope, offset) =
                            (formula.rounding(), formula.slope(), formula.offset());
                        write!(f, "; is {rounding}({slope} * {} + {offset})", lemma.operand)?;
                    }
                    Statement::Divisible { divisor, .. } => {
                        write!(f, "; says if {divisor} divides {}", lemma.operand)?;
                    }
                }
            }
            writeln!(f)?;
        }
        let results: Vec<_> = self.results().iter().map(ToString::to_string).collect();
        write!(f, "return {}", results.join(", "))
    }
}
