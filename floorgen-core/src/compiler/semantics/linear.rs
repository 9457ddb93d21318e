//! What an expression is while it is analysed: constant multiples of integers, and a constant.

use super::constant::{Constant, Operation};
use super::node::NodeId;
use crate::compiler::machine::signature::Layout;
use crate::math::curve::Shape;
use crate::support::error::Result;

#[derive(Clone, Debug)]
pub struct Linear {
    /// In the order of the values, each at most once.
    pub terms: Vec<(Constant, NodeId)>,
    pub constant: Constant,
}

/// What any expression is.
#[derive(Clone, Debug)]
pub enum Term {
    Number(Linear),
    /// A `bool`, as 0 or 1.
    Truth(Linear),
    /// A real function of one value, which only a rounding can make a number.
    Curve(NodeId, Shape),
    /// A tuple or an array.
    List(Layout, Vec<Term>),
}

impl Term {
    pub fn varies(&self) -> bool {
        match self {
            Self::Number(value) | Self::Truth(value) => {
                value.as_constant().is_none_or(Constant::is_tabulated)
            }
            Self::Curve(..) => true,
            Self::List(_, parts) => parts.iter().any(Self::varies),
        }
    }
}

impl From<Constant> for Linear {
    fn from(constant: Constant) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl Linear {
    pub fn of_value(id: NodeId) -> Self {
        Self { terms: vec![(1.into(), id)], constant: 0.into() }
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(mut self, other: &Self) -> Result<Self> {
        for (weight, id) in &other.terms {
            match self.terms.binary_search_by_key(id, |(_, own)| *own) {
                Ok(place) => self.terms[place].0 = self.terms[place].0.plus(weight)?,
                Err(place) => self.terms.insert(place, (weight.clone(), *id)),
            }
        }
        self.terms.retain(|(weight, _)| !weight.is(0));
        Ok(Self { constant: self.constant.plus(&other.constant)?, ..self })
    }

    pub fn times(&self, factor: &Constant) -> Result<Self> {
        let terms = self.terms.iter().filter(|_| !factor.is(0));
        let terms = terms
            .map(|(weight, id)| Ok((weight.times(factor)?, *id)))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self { terms, constant: self.constant.times(factor)? })
    }

    pub fn negated(&self) -> Result<Self> {
        self.times(&(-1).into())
    }

    pub fn constants(&self) -> impl Iterator<Item = &Constant> {
        self.terms.iter().map(|(weight, _)| weight).chain([&self.constant])
    }

    /// `constant - self`.
    pub fn taken_from(&self, constant: i32) -> Result<Self> {
        self.negated()?.plus(&Constant::from(constant).into())
    }

    /// The value that it is, if it is no more than one.
    pub fn as_value(&self) -> Option<NodeId> {
        match &self.terms[..] {
            [(weight, id)] if weight.is(1) && self.constant.is(0) => Some(*id),
            _ => None,
        }
    }

    /// The same, if all of its constants are integers.
    pub fn whole(&self) -> Option<Self> {
        let terms = self.terms.iter().map(|(weight, id)| Some((weight.whole()?, *id)));
        Some(Self { terms: terms.collect::<Option<Vec<_>>>()?, constant: self.constant.whole()? })
    }

    /// The terms as one factor times a sum with integer weights. There must be a term.
    pub fn factored(&self) -> Result<(Constant, Self)> {
        let mut unit = self.terms[0].0.clone();
        if let [(_, only)] = self.terms[..] {
            return Ok((unit, Self::of_value(only)));
        }
        for (weight, _) in &self.terms[1..] {
            unit = Operation::Measure.of(&[&unit, weight])?;
        }
        let multiple = |(weight, id): &(Constant, NodeId)| {
            let exact = weight.over(&unit)?;
            Ok((exact.whole().unwrap_or(exact), *id))
        };
        let terms = self.terms.iter().map(multiple).collect::<Result<Vec<_>>>()?;
        Ok((unit, Self { terms, constant: 0.into() }))
    }
}
