//! The meaning of a range.

use super::constant::Constant;
use super::graph::Input;
use super::names::Scope;
use crate::compiler::machine::int_type::IntType;
use crate::compiler::syntax::{
    Declaration, Expr, ExprKind, Operator, RangeExpr, Token, parse, span_of,
};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Fix, Result};

impl RangeExpr {
    /// The type that the bounds show, by a suffix, a cast or a name like `u32::MAX`.
    pub fn shown_type(&self) -> Option<IntType> {
        // `0..=u32::MAX` and `-1i64..=u32::MAX` both mean what their first type says.
        self.bounds().find_map(shown_type)
    }
}

fn shown_type(expr: &Expr) -> Option<IntType> {
    match &expr.kind {
        ExprKind::Number(literal) => literal.ty,
        ExprKind::Cast(_, ty) => Some(*ty),
        ExprKind::Name(name) => Scope::default().lookup(name)?.1,
        ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight | Operator::Power, left, _) => {
            shown_type(left)
        }
        _ => expr.children().into_iter().find_map(shown_type),
    }
}

impl Scope {
    /// The ends and the type of one of a function's inputs.
    pub fn input(&self, declaration: &Declaration, all: &[Declaration]) -> Result<Input> {
        let is_input =
            |name: &str| self.lookup(name).is_none() && all.iter().any(|input| input.name == name);
        if let Some(bound) = declaration.range.bounds().find(|bound| bound.mentions(&is_input)) {
            let message =
                "a range cannot depend on an input; write the widest bound that it may have";
            return Err(Error::new(ErrorKind::Range, message).at(bound.span));
        }
        self.range(&declaration.range, declaration.ty)
            .map_err(|error| error.at(declaration.range.span))
    }

    pub fn range(&self, range: &RangeExpr, given: Option<IntType>) -> Result<Input> {
        let ty = given.or_else(|| range.shown_type());
        let end = |bound: &Option<Expr>, property: &str| match (bound, ty) {
            (Some(bound), _) => self.integer_of_type(bound, ty),
            (None, Some(IntType::Bool)) => Ok(i32::from(property == "MAX").into()),
            (None, Some(ty)) => self.named(&format!("{ty}::{property}"), range.span),
            (None, None) => {
                let message =
                    "a range with an open end needs the input type; give that, or both ends";
                Err(Error::new(ErrorKind::Range, message).at(range.span))
            }
        };
        let first = end(&range.start, "MIN")?;
        let written_last = end(&range.end, "MAX")?;
        let is_exclusive = range.end.is_some() && !range.inclusive;
        let last = written_last.plus(&Constant::from(-i32::from(is_exclusive)))?;
        let mut input = Input { ty, first, last };
        if let (Ok(first), Ok(end)) = (input.first.integer(), written_last.integer()) {
            let fault = |message| Error::new(ErrorKind::Range, message).at(range.span);
            if is_exclusive && first == end {
                let only = format!("{end}..={end}");
                return Err(fault(format!(
                    "the range {end}..{end} is empty; for that one input, write {only}"
                ))
                .mended_by(only));
            } else if first > end {
                let dots = if is_exclusive { ".." } else { "..=" };
                let turned = format!("{end}{dots}{first}");
                return Err(fault(format!(
                    "the range {first}{dots}{end} is empty; put the lower bound first: {turned}"
                ))
                .mended_by(turned));
            }
            let inputs = input.range().map_err(|error| error.at(range.span))?;
            input.ty = self.type_holding(&inputs, ty, given.is_some()).map_err(fault)?;
        }
        Ok(input)
    }

    /// The meaning of `within = K` or `within = LOW..=HIGH`.
    pub fn tolerance(&self, tokens: &[Token]) -> Result<InputRange> {
        let found = if tokens.iter().any(|token| token.text.starts_with("..")) {
            Some(self.range(&RangeExpr::parse(tokens)?, None)?.range()?)
        } else {
            let written = self.constant(&parse(tokens)?)?;
            let most = written.known().and_then(Real::as_whole);
            if let (Some(written), None) = (written.known(), &most) {
                let whole = written.floor()?.max(0.into());
                let cause = "`within` counts whole units from the rounded formula, and `round` by itself is within 0.5 of the real value";
                let error = Error::new(ErrorKind::Range, format!("{cause}; write `{whole}`"));
                return Err(error
                    .at(span_of(tokens))
                    .offering(Fix::Set("within", whole.to_string())));
            }
            most.and_then(|most| InputRange::between(-&most, most))
        };
        let message = "`within` bounds the code's result less the formula's: write a whole number, as in \
            `1`, or a range that holds 0, as in `-1..=0`";
        let found = found.filter(|found| found.contains(&0.into()));
        found.ok_or_else(|| Error::new(ErrorKind::Range, message).at(span_of(tokens)))
    }

    /// A type that is only shown, as in `0..=u32::MAX * 2`, gives way.
    fn type_holding(
        &self,
        range: &InputRange,
        ty: Option<IntType>,
        is_given: bool,
    ) -> Result<Option<IntType>, String> {
        match ty.map(|ty| (ty, ty.word(self.pointer_bits))) {
            Some((_, word)) if word.holds_all(range) => Ok(ty),
            Some((ty, word)) if is_given => Err(format!(
                "the range {range} does not fit the input type {ty}; use a wider type, or a range within {}",
                word.range()
            )),
            _ => Ok(None),
        }
    }
}
