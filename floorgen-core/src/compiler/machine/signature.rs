//! The inputs and the results of a function, with their types.

use std::fmt::Display;
use std::str::FromStr;

use super::int_type::IntType;
use crate::support::error::{Error, ErrorKind, Result};

/// How a function's results are put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// One integer.
    #[default]
    Single,
    /// A tuple.
    Tuple,
    /// An array.
    Array,
}

impl Layout {
    /// The parts in the layout's brackets, as a value or a pattern.
    pub fn join(self, parts: impl IntoIterator<Item = impl Display>) -> String {
        let parts: Vec<String> = parts.into_iter().map(|part| part.to_string()).collect();
        match self {
            Self::Single => parts.concat(),
            Self::Tuple if parts.len() == 1 => format!("({},)", parts[0]),
            Self::Tuple => format!("({})", parts.join(", ")),
            Self::Array => format!("[{}]", parts.join(", ")),
        }
    }
}

/// A return type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Returns {
    /// How the results are put together.
    pub layout: Layout,
    /// The type of each.
    pub types: Vec<IntType>,
    /// Whether it is an `Option` of them.
    pub optional: bool,
}

impl Returns {
    /// The type in Rust, with `option` for `Option` and `spell` for each integer type.
    pub fn spelled(&self, option: &str, spell: impl Fn(IntType) -> String) -> String {
        let inner = match (self.layout, self.types.first()) {
            (Layout::Array, Some(ty)) => format!("[{}; {}]", spell(*ty), self.types.len()),
            _ => self.layout.join(self.types.iter().map(|ty| spell(*ty))),
        };
        if self.optional { format!("{option}<{inner}>") } else { inner }
    }
}

impl Display for Returns {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.spelled("Option", |ty| ty.to_string()))
    }
}

/// Reads `u8`, `(u8, i32)`, `[u8; 4]`, or an `Option` of one of those.
impl FromStr for Returns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        fn between<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
            Some(text.trim().strip_prefix(open)?.strip_suffix(close)?.trim())
        }
        let in_option = between(text, "Option<", ">");
        let inner = in_option.unwrap_or(text);
        let (layout, types) = if let Some(list) = between(inner, "(", ")") {
            let parts = list.trim_end_matches(',').split(',');
            (Layout::Tuple, parts.map(str::parse).collect::<Result<Vec<_>>>()?)
        } else if let Some(array) = between(inner, "[", "]") {
            let parts = array.split_once(';');
            let parts =
                parts.and_then(|(ty, length)| Some((ty, length.trim().parse::<u8>().ok()?)));
            let message = "an array type has a type and a length, as in `[u8; 4]`";
            let (ty, length) = parts.ok_or_else(|| Error::new(ErrorKind::Syntax, message))?;
            (Layout::Array, vec![ty.parse()?; length.into()])
        } else {
            (Layout::Single, vec![inner.parse()?])
        };
        Ok(Self { layout, types, optional: in_option.is_some() })
    }
}

/// The names and the types of a function's inputs, and what it returns.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// The inputs, in order.
    pub inputs: Vec<(String, IntType)>,
    /// The return type.
    pub returns: Returns,
}

impl Signature {
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.inputs.iter().map(|(name, _)| name.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn return_types_are_printed_as_they_are_read() {
        for text in ["u8", "(u8,)", "(i64, u32)", "[u8; 4]", "Option<[usize; 2]>"] {
            assert_eq!(text.parse::<Returns>().unwrap().to_string(), text);
        }
        assert!(
            ["[u8]", "(u8, f32)", "Option<u8"].iter().all(|text| text.parse::<Returns>().is_err())
        );
    }
}
