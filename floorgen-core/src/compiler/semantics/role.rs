//! Why a value must be a constant.

use std::fmt;

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Divisor,
    ShiftCount,
    Exponent,
    ArgumentOf(&'a str),
}

impl fmt::Display for Role<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Divisor => f.write_str("a divisor"),
            Self::ShiftCount => f.write_str("a shift count"),
            Self::Exponent => f.write_str("an exponent"),
            Self::ArgumentOf("root") => f.write_str("a coefficient or a bound of `root`"),
            Self::ArgumentOf(function) => write!(f, "the argument of `{function}`"),
        }
    }
}
