//! Proves that a function's values lie in ranges, or finds an input at which one does not.
//!
//! # The claim
//!
//! A fact says that one value of a function lies in a range for all inputs. Only this module can make
//! facts. The proof of a program may use them, and the driver uses them to see that a result fits.
//!
//! # The rules
//!
//! `model` first rewrites the function with five operations: sums, products, floors of rational lines,
//! tests of sign, and choices. Each rewriting is an identity, such as `min(a, b) = if a - b < 0 { a } else
//! { b }`. Then a range is shown on a box of inputs in one of these ways:
//!
//! | rule | why it is sound |
//! | --- | --- |
//! | Each value is a polynomial in the inputs and in the remainders that floors drop (`estimate`). | `floor(v / d)` is `(v - r) / d` with `r` in `0..d`. Letting `r` vary freely only adds values. |
//! | A polynomial lies between its least and its greatest Bernstein coefficient (`polynomial`). | At each point it is a weighted mean of them. |
//! | A test of sign is assumed true, and then false (`search`). | The two cases cover the box. |
//! | What is assumed bounds a value by Fourier-Motzkin elimination (`elimination`). | A positive combination of true inequalities is true. |
//! | If a step of `P` in an input adds a constant to the value, the first and the last `P` inputs suffice (`runs`). | Any other input lies between two of those, a multiple of `P` from each. |
//! | If the value depends on the inputs only through a few values, it is run on all that those may be (`runs`). | The true combinations are among them. |
//! | The box is halved (`search`). | The halves cover it. |
//!
//! A range is called false only with an input at which the value is outside it.
//!
//! # An example
//!
//! Take `max(a, b) - min(a, b)` on two bytes. Intervals give `-255..=255`. Both choices test the sign of
//! `a - b`. If it is negative, the value is `b - a`, which the assumption makes at least 1. If not, it is
//! `a - b`, which is then at least 0. So it fits a `u8`.

mod elimination;
mod estimate;
mod model;
mod operation;
mod polynomial;
mod runs;
mod search;

use num_bigint::BigInt;

use crate::compiler::semantics::{Graph, Node, NodeId};
use crate::math::integer::range::InputRange;
use crate::support::error::Result;
use model::Model;

/// Ranges that are proved to hold values of one function, for all of its inputs.
#[derive(Clone, Default)]
pub struct Facts(Vec<(NodeId, InputRange)>);

/// Whether a value keeps to a range.
pub enum Fit {
    Always,
    /// With inputs at which it does not.
    NotAt(Vec<BigInt>),
    Unknown,
}

impl Facts {
    /// The ranges that are quick to derive. A function with a table has them entry by entry instead.
    ///
    /// It fails if the sides of a `|` may have a bit in common.
    pub fn of(function: &Graph) -> Result<Self> {
        if function.table.is_some() {
            if function.values.iter().any(|value| matches!(value.node, Node::Or(..))) {
                function.entries()?.try_for_each(|entry| Model::of(&entry).map(|_| ()))?;
            }
            return Ok(Self::default());
        }
        let model = Model::of(function)?;
        let fact = |id: NodeId| {
            let value = model.value_of(id)?;
            let is_choice = matches!(function.node(id), Node::Select(..));
            Some((
                id,
                if is_choice { search::extent(&model, value) } else { model.ranges[value].clone() },
            ))
        };
        Ok(Self(function.ids().skip(function.inputs.len()).filter_map(fact).collect()))
    }

    /// Decides whether a value keeps to a range, and records it if so.
    pub fn establish(&mut self, function: &Graph, id: NodeId, range: &InputRange) -> Result<Fit> {
        for entry in function.entries()? {
            let model = Model::of(&entry)?;
            match model
                .value_of(id)
                .map_or(Ok(Fit::Unknown), |value| search::fit(&model, value, range))?
            {
                Fit::Always => {}
                // The curves may not have those values at those inputs.
                Fit::NotAt(inputs) if inputs.len() > function.inputs.len() => {
                    return Ok(Fit::Unknown);
                }
                other => return Ok(other),
            }
        }
        self.0.push((id, range.clone()));
        Ok(Fit::Always)
    }

    pub fn about(&self, id: NodeId) -> impl Iterator<Item = &InputRange> {
        self.0.iter().filter(move |(own, _)| *own == id).map(|(_, range)| range)
    }
}
