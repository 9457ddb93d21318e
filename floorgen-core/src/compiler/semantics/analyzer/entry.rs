//! The ways into the analyzer: a function, or a constant.

use super::typing::{Context, Typing};
use super::walk::{Analyzer, Dialect, Purpose};
use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::constant::Constant;
use crate::compiler::semantics::graph::Graph;
use crate::compiler::semantics::linear::Term;
use crate::compiler::semantics::names::Scope;
use crate::compiler::syntax::{Body, Declaration, Expr};
use crate::support::error::{Error, Result, Span};
use crate::support::limits::MAX_INPUTS;

impl Scope {
    /// The function with this body and these inputs.
    pub fn function(&self, body: &Body, inputs: &[Declaration]) -> Result<Graph> {
        let analyzer =
            Analyzer { purpose: Purpose::Function(body, inputs), ..self.analyzer(inputs)? };
        analyzer.check_table_option(body)?;
        analyzer.finish(body)
    }

    pub(super) fn analyzer<'a>(&'a self, inputs: &'a [Declaration]) -> Result<Analyzer<'a>> {
        if let Some(extra) = inputs.get(MAX_INPUTS) {
            return Err(Error::limit("the number of inputs", MAX_INPUTS, "split the function")
                .at(extra.range.span));
        }
        let mut analyzer = Analyzer::new(self, Dialect::Formula);
        for declaration in inputs {
            analyzer.declare(
                &declaration.name,
                self.input(declaration, inputs)?,
                declaration.range.span,
            );
        }
        Ok(analyzer)
    }

    /// The function in which each input is a constant: the Rust expression that `spell` gives for it.
    pub fn of_constant_inputs(
        &self,
        body: &Body,
        inputs: &[Declaration],
        spell: impl Fn(usize) -> String,
    ) -> Result<Graph> {
        let mut analyzer = Analyzer::new(self, Dialect::Formula);
        analyzer.infer_types(body, inputs.iter().map(|input| (input.name.as_str(), input.ty)));
        for (place, input) in inputs.iter().enumerate() {
            let value = Constant::Named(spell(place), Span::default()).into();
            analyzer.names.push((&input.name, Term::of_type(input.ty, value)));
        }
        let (layout, results) = analyzer.outputs(body)?;
        Ok(analyzer.into_graph(layout, results))
    }

    /// The value of an expression with no input.
    pub fn constant(&self, expr: &Expr) -> Result<Constant> {
        self.value_in(expr, Dialect::Formula, None)
    }

    /// The same where Rust expects this type.
    pub fn constant_of_type(&self, expr: &Expr, ty: Option<IntType>) -> Result<Constant> {
        self.value_in(expr, Dialect::Formula, ty.map(|_| Context { ty, is_masked: false }))
    }

    /// The value of an integer expression, in which `/` truncates as in Rust.
    pub fn integer(&self, expr: &Expr) -> Result<Constant> {
        self.value_in(expr, Dialect::Integers, None)
    }

    /// The same where Rust expects this type, or one that is not known.
    pub fn integer_of_type(&self, expr: &Expr, ty: Option<IntType>) -> Result<Constant> {
        self.value_in(expr, Dialect::Integers, Some(Context { ty, is_masked: false }))
    }

    /// Without a context, a value that shows no type may yet become a mask.
    fn value_in(
        &self,
        expr: &Expr,
        dialect: Dialect,
        context: Option<Context>,
    ) -> Result<Constant> {
        let mut typing = Typing::new(self, std::iter::empty());
        let open = Context { ty: None, is_masked: typing.type_of(expr).is_none() };
        typing.expression(expr, context.unwrap_or(open));
        Ok(Analyzer { types: typing.operands, ..Analyzer::new(self, dialect) }
            .expression(expr)?
            .constant)
    }
}
