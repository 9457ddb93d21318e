//! Lets an input with few values stand where a constant must.
//!
//! A value that depends on that input alone is computed for each of the input's values, and becomes a
//! tabulated constant. An entry may be an error, as `1 / a` is at 0. That counts only if the conditions
//! around its use let the input have that value.

use num_bigint::BigInt;
use num_traits::Zero;

use super::walk::{Analyzer, Column, Role};
use crate::compiler::semantics::constant::Constant;
use crate::compiler::semantics::linear::Linear;
use crate::compiler::semantics::names::Tabling;
use crate::compiler::semantics::node::{Node, NodeId};
use crate::compiler::syntax::Body;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::MAX_TABLE_ENTRIES;

impl Analyzer<'_> {
    /// The number of values of an input, if its range is known.
    pub fn count_of(&self, input: NodeId) -> Option<BigInt> {
        self.inputs[input].range().ok().map(|range| range.width() + 1u8)
    }

    pub fn check_table_option(&self, body: &Body) -> Result<()> {
        let Tabling::Input(name, span) = &self.scope.tabling else { return Ok(()) };
        let is_declared = self.names.iter().any(|(input, _)| input == name) || body.declares(name);
        let message = format!("`table` names an input or a `let`, and `{name}` is none");
        if is_declared { Ok(()) } else { Err(Error::new(ErrorKind::Syntax, message).at(*span)) }
    }

    pub fn name_of(&self, id: NodeId) -> &str {
        self.values[id].name.as_deref().unwrap_or_default()
    }

    /// The inputs that a value depends on, in order.
    pub fn inputs_of(&self, value: &Linear) -> Vec<NodeId> {
        let mut is_used = vec![false; self.values.len()];
        value.terms.iter().for_each(|(_, id)| is_used[*id] = true);
        let mut is_tabulated = value.constants().any(Constant::is_tabulated);
        for id in NodeId::up_to(self.values.len()).rev() {
            if is_used[id] {
                is_tabulated |= self.values[id].node.is_tabulated();
                self.values[id]
                    .node
                    .operands()
                    .into_iter()
                    .for_each(|operand| is_used[operand] = true);
            }
        }
        NodeId::up_to(self.inputs.len())
            .filter(|id| is_used[*id] || (is_tabulated && self.table == Some(*id)))
            .collect()
    }

    /// The input that may have a table, if the value depends on no other.
    pub fn table_input_of(&self, value: &Linear) -> Option<NodeId> {
        let [input] = self.inputs_of(value)[..] else { return None };
        let is_allowed = match &self.scope.tabling {
            Tabling::Never => false,
            Tabling::Input(name, _) => self.name_of(input) == name,
            Tabling::AsNeeded => self.table.is_none_or(|chosen| chosen == input),
        };
        (is_allowed && self.count_of(input)? <= MAX_TABLE_ENTRIES.into()).then_some(input)
    }

    /// A value that must be a constant, because it is `role`.
    pub fn as_constant(&mut self, value: &Linear, role: Role) -> Result<Constant> {
        if let Some(constant) = value.as_constant() {
            return Ok(constant.clone());
        }
        self.table =
            Some(self.table_input_of(value).ok_or_else(|| self.not_constant(value, role))?);
        Ok(self.folded(value)?.constant)
    }

    /// Beside a tabulated constant, the terms that the table decides are constants too.
    pub fn with_table_folded(&mut self, value: Linear) -> Result<Linear> {
        if value.constants().any(Constant::is_tabulated) { self.folded(&value) } else { Ok(value) }
    }

    fn folded(&mut self, value: &Linear) -> Result<Linear> {
        let mut folded = Linear::from(value.constant.clone());
        for (weight, id) in &value.terms {
            let mut term = Linear::of_value(*id);
            if self.inputs_of(&term).into_iter().all(|input| Some(input) == self.table) {
                let unused = || Error::internal("an entry that no input reaches is used");
                let entries = self
                    .column(*id)?
                    .iter()
                    .zip(self.used_entries()?)
                    .map(|(entry, is_used)| {
                        entry.as_ref().filter(|_| is_used).map(Real::from).ok_or_else(unused)
                    })
                    .collect();
                term = Constant::Tabulated(entries).into();
            }
            folded = folded.plus(&term.times(weight)?)?;
        }
        Ok(folded)
    }

    fn table_range(&self) -> Result<InputRange> {
        self.inputs[self.table.ok_or_else(|| Error::internal("there is no table"))?].range()
    }

    fn column(&mut self, id: NodeId) -> Result<Column> {
        if let Some(known) = self.columns.get(&id) {
            return Ok(known.clone());
        }
        let range = self.table_range()?;
        let node = self.values[id].node.clone();
        self.has_irrational_entries |= node.constants().into_iter().any(Constant::is_irrational);
        let operands = node.operands();
        let columns =
            operands.iter().map(|operand| self.column(*operand)).collect::<Result<Vec<_>>>()?;
        let mut values = vec![BigInt::ZERO; id.0];
        let entry = |place: usize| {
            budget::check()?;
            match &node {
                Node::Input => return Ok((self.table == Some(id)).then(|| &range.first + place)),
                // A decided condition needs only one of its arms.
                Node::Select(..) => {
                    let arm =
                        columns[0][place].as_ref().map(|holds| if holds.is_zero() { 2 } else { 1 });
                    let agreed = || {
                        columns[1][place].clone().filter(|_| columns[1][place] == columns[2][place])
                    };
                    return Ok(arm.map_or_else(agreed, |arm| columns[arm][place].clone()));
                }
                _ => {}
            }
            for (operand, column) in operands.iter().zip(&columns) {
                let Some(value) = &column[place] else { return Ok(None) };
                values[*operand].clone_from(value);
            }
            node.entry(place).evaluate(&values).map(Some)
        };
        let column: Column =
            (0..=usize::try_from(range.width()).unwrap_or(0)).map(entry).collect::<Result<_>>()?;
        self.columns.insert(id, column.clone());
        Ok(column)
    }

    /// Whether the conditions around the expression at hand leave each entry possible.
    fn used_entries(&mut self) -> Result<Vec<bool>> {
        let mut used = vec![true; usize::try_from(self.table_range()?.width()).unwrap_or(0) + 1];
        for (guard, holds) in self.guards.clone() {
            for (is_used, outcome) in used.iter_mut().zip(self.column(guard)?.iter()) {
                *is_used &= outcome.as_ref().is_none_or(|outcome| outcome.is_zero() != holds);
            }
        }
        Ok(used)
    }

    /// Fails if a constant has an error in an entry that is used.
    pub fn check_entries<'c>(
        &mut self,
        constants: impl IntoIterator<Item = &'c Constant>,
        span: Span,
    ) -> Result<()> {
        for constant in constants {
            let (Constant::Tabulated(entries), Some(input)) = (constant, self.table) else {
                continue;
            };
            budget::check()?;
            let mut faults = entries.iter().zip(self.used_entries()?).enumerate();
            if let Some((place, (Err(error), _))) =
                faults.find(|(_, (entry, is_used))| *is_used && entry.is_err())
            {
                let name = self.name_of(input);
                let value = self.table_range()?.first + place;
                let cause = error.message().split(';').next().unwrap_or_default();
                let fix = format!(
                    "leave that out of its range, or guard it, as in `if {name} == {value} {{ 0 }} else {{ .. }}`"
                );
                return Err(Error::new(
                    error.kind(),
                    format!("at {name} = {value}, {cause}; {fix}"),
                )
                .at(span));
            }
        }
        Ok(())
    }
}
