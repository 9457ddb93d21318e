//! What is valid, but shows by its meaning that it is likely a mistake.

use super::typing::{Context, Typing};
use super::walk::{Analyzer, Dialect, Lints, TypedShift};
use crate::compiler::machine::signature::Layout;
use crate::compiler::semantics::constant::Constant;
use crate::compiler::semantics::graph::Graph;
use crate::compiler::semantics::linear::{Linear, Term};
use crate::compiler::semantics::names::Scope;
use crate::compiler::syntax::{Body, Declaration, Expr, ExprKind};
use crate::support::error::{Error, Result, Span};

impl Scope {
    /// What is suspect in a function, up to any error. The graph has the values of the shifts.
    pub fn lints(&self, body: &Body, inputs: &[Declaration]) -> Option<(Lints, Graph)> {
        let mut analyzer =
            Analyzer { lints: Some(Lints::default()), ..self.analyzer(inputs).ok()? };
        analyzer.dialect = Dialect::Integers;
        for (bound, ty) in
            inputs.iter().flat_map(|input| input.range.bounds().map(|bound| (bound, input.ty)))
        {
            let mut typing = Typing::new(self, std::iter::empty());
            typing.expression(bound, Context { ty, is_masked: false });
            analyzer.types = typing.operands;
            analyzer.expression(bound).ok()?;
        }
        analyzer.dialect = Dialect::Formula;
        let results = analyzer.results(body).map(|(_, results)| results).unwrap_or_default();
        let lints = analyzer.lints.take()?;
        Some((lints, analyzer.into_graph(Layout::Single, results)))
    }
}

impl Analyzer<'_> {
    /// Notes the exact value of a shift to the left by `count`, which multiplies by `factor`.
    pub fn note_shift(
        &mut self,
        shifted: &Linear,
        count: &Expr,
        factor: &Constant,
        span: Span,
    ) -> Result<()> {
        let (Some(Some(ty)), Some(mut value), Ok(factor), Some(_)) =
            (self.type_at(count), shifted.whole(), factor.integer(), &self.lints)
        else {
            return Ok(());
        };
        // Rust refuses a longer shift.
        if factor.bits() <= ty.word(self.scope.pointer_bits).bits() {
            for (guard, holds) in self.guards.clone() {
                let condition = if holds {
                    Linear::of_value(guard)
                } else {
                    Linear::of_value(guard).taken_from(1)?
                };
                value = self.select(&condition, value, Constant::from(0).into(), span)?;
            }
            let id = self.sum(value, span)?;
            self.lints.iter_mut().for_each(|lints| lints.shifts.push(TypedShift { id, ty, span }));
        }
        Ok(())
    }

    /// Warns of a `let` or a result that uses an input, and yet is a constant.
    pub fn note_cancellation(&mut self, expr: &Expr, term: &Term) {
        let is_stated = |name: &str| self.scope.values.iter().any(|(known, _)| known == name);
        let has_choice = expr.parts().iter().any(|part| matches!(part.kind, ExprKind::If(..)));
        let Term::Number(value) = term else { return };
        let Some(value) = value.as_constant().and_then(Constant::known) else { return };
        if expr.mentions(&|name| self.varies(name)) && !expr.mentions(&is_stated) && !has_choice {
            let message = format!(
                "this is {value} for every input, because its exact terms cancel; if a quotient is meant to round, put `floor(..)` around it, and otherwise write `{value}`"
            );
            self.lints
                .iter_mut()
                .for_each(|lints| lints.warnings.push(Error::syntax(expr.span, &message)));
        }
    }
}
