//! Has the `const fn` solver bound an arm of a choice with what its condition implies.
//!
//! This is the copy, for named constants, of what `range_analysis` does for an arm.

use std::fmt::Write;

use super::solver_calls::Solver;
use crate::compiler::semantics::{Constant, Graph, Node, NodeId};
use crate::support::error::Result;

fn guarded(id: NodeId) -> String {
    format!("__floorgen_guarded_{}", id.0)
}

impl Solver {
    /// A block that gives the range of an arm where its condition has this outcome.
    pub(super) fn arm(
        &self,
        function: &Graph,
        arm: NodeId,
        condition: NodeId,
        holds: bool,
    ) -> Result<String> {
        let path = &self.path;
        let implied = function.implied(condition, holds);
        let in_arm = function.needed_by([arm]);
        let mut is_used = in_arm.clone();
        for (tested, _) in &implied {
            std::iter::once(*tested)
                .chain(function.node(*tested).operands())
                .for_each(|id| is_used[id] = true);
        }
        let mut code = String::new();
        for id in function.ids().filter(|id| is_used[*id]) {
            let _ = write!(code, "let {} = __floorgen_{}.guarded();", guarded(id), id.0);
        }
        let mut narrow =
            |id: NodeId, method: String| _ = write!(code, "let {0} = {0}.{method};", guarded(id));
        for (tested, sign) in &implied {
            narrow(*tested, format!("with_sign({path}::Sign::{sign:?})"));
            if let Node::Sum(terms, constant) = function.node(*tested) {
                if let [(weight, base)] = &terms[..] {
                    narrow(
                        *base,
                        format!(
                            "as_term_of({}, {})",
                            guarded(*tested),
                            self.ratios([weight, constant])?
                        ),
                    );
                }
            }
        }
        for id in function.ids().filter(|id| in_arm[*id]) {
            let operands = function
                .node(id)
                .operands()
                .into_iter()
                .map(guarded)
                .collect::<Vec<_>>()
                .join(", ");
            match function.node(id) {
                Node::Sum(terms, constant) if !terms.is_empty() => {
                    narrow(id, self.as_sum(terms, constant)?);
                    for (tested, _) in &implied {
                        for (terms, constant) in through(function, id, *tested)? {
                            narrow(id, self.as_sum(&terms, &constant)?);
                        }
                    }
                }
                Node::Line { rounding, slope, offset, .. } => {
                    narrow(
                        id,
                        format!(
                            "as_line({operands}, {}, {})",
                            self.rounding(*rounding),
                            self.ratios([slope, offset])?
                        ),
                    );
                }
                Node::Remainder { .. } => narrow(id, format!("as_remainder({operands})")),
                Node::Product(..) => narrow(id, format!("as_product({operands})")),
                Node::Min(..) | Node::Max(..) => narrow(id, format!("as_either({operands})")),
                Node::Select(_, a, b) => {
                    narrow(id, format!("as_either({}, {})", guarded(*a), guarded(*b)));
                }
                _ => {}
            }
        }
        let all =
            function.ids().filter(|id| is_used[*id]).map(guarded).collect::<Vec<_>>().join(", ");
        Ok(format!("{{ {code} let _ = [{all}]; {} }}", guarded(arm)))
    }

    fn as_sum(&self, terms: &[(Constant, NodeId)], constant: &Constant) -> Result<String> {
        let values = terms.iter().map(|(_, id)| guarded(*id)).collect::<Vec<_>>().join(", ");
        Ok(format!(
            "as_sum([{values}], [{}], {})",
            self.ratios(terms.iter().map(|(weight, _)| weight))?,
            self.ratio(constant)?
        ))
    }
}

/// Terms and a constant.
type Sum = (Vec<(Constant, NodeId)>, Constant);

/// A sum as the tested value, or its negative, and the rest. That helps if both have the same several terms.
fn through(function: &Graph, id: NodeId, tested: NodeId) -> Result<Vec<Sum>> {
    let (Node::Sum(terms, constant), Node::Sum(others, other_constant)) =
        (function.node(id), function.node(tested))
    else {
        return Ok(Vec::new());
    };
    if id == tested
        || terms.len() < 2
        || function.node(id).operands() != function.node(tested).operands()
    {
        return Ok(Vec::new());
    }
    let with_sign = |sign: i32| {
        let less = |own: &Constant, other: &Constant| own.plus(&other.times(&(-sign).into())?);
        let rest =
            terms.iter().zip(others).map(|((own, id), (other, _))| Ok((less(own, other)?, *id)));
        Ok((
            rest.chain([Ok((sign.into(), tested))]).collect::<Result<_>>()?,
            less(constant, other_constant)?,
        ))
    };
    [1, -1].into_iter().map(with_sign).collect()
}
