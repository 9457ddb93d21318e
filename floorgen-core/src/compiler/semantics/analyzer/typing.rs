//! The types that Rust would infer for the operands of `!` and `<<`, and C for that of `~`, whose values depend on them.
//!
//! A formula's values have no types, and its `!x` is `-1 - x`. Rust agrees for a signed `x`. It also agrees for an
//! unsigned one whose high bits a mask removes, as in `n & !3`. Anywhere else the type decides, as in `!0u32 >> 28`.
//! The one exception is a plain mask such as that of `n | !3`, which is -4 in every type, and gets a warning instead.

use crate::compiler::machine::int_type::IntType;
use crate::compiler::semantics::names::Scope;
use crate::compiler::syntax::{Body, Expr, ExprKind, Operator, Pattern};
use crate::support::error::Error;

/// The type of an operation, if it is known.
pub type Typed = Option<IntType>;

/// What surrounds an expression.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub ty: Option<IntType>,
    /// Whether only bits that fit the type can reach the result.
    pub is_masked: bool,
}

struct Binding<'a> {
    name: &'a str,
    ty: Option<IntType>,
    /// The operands of `!` in its value whose type a use has yet to give.
    open: Vec<&'a Expr>,
}

pub struct Typing<'a> {
    scope: &'a Scope,
    bindings: Vec<Binding<'a>>,
    /// Each operand of `!` and each count of `<<` for which the type of the operation matters, with that type if it is known.
    pub operands: Vec<(&'a Expr, Typed)>,
    pub warnings: Vec<Error>,
    masked: Vec<&'a Expr>,
}

impl<'a> Typing<'a> {
    pub fn new(scope: &'a Scope, inputs: impl Iterator<Item = (&'a str, Option<IntType>)>) -> Self {
        let bindings = inputs.map(|(name, ty)| Binding { name, ty, open: Vec::new() }).collect();
        Self { scope, bindings, operands: Vec::new(), warnings: Vec::new(), masked: Vec::new() }
    }

    fn binding(&self, name: &str) -> Option<&Binding<'a>> {
        self.bindings.iter().rev().find(|binding| binding.name == name)
    }

    pub fn type_of(&self, mut expr: &Expr) -> Option<IntType> {
        let mut on_the_right = None;
        // A chain of operators is as deep as it is long, so it is walked in a loop.
        while let ExprKind::Binary(operator, left, right) = &expr.kind {
            match operator {
                Operator::Compare(_) | Operator::And | Operator::Or => return Some(IntType::Bool),
                Operator::ShiftLeft | Operator::ShiftRight | Operator::Power => {}
                _ => on_the_right = self.type_of(right).or(on_the_right),
            }
            expr = left;
        }
        let own = match &expr.kind {
            ExprKind::Number(literal) => literal.ty,
            ExprKind::Cast(_, ty) => Some(*ty),
            ExprKind::Name(name) => {
                self.binding(name).map_or_else(|| self.scope.lookup(name)?.1, |binding| binding.ty)
            }
            ExprKind::If(_, arms) => arms.iter().find_map(|arm| self.type_of(&arm.result)),
            _ => expr.children().into_iter().find_map(|child| self.type_of(child)),
        };
        own.or(on_the_right)
    }

    /// The type in which C computes it, where `int` has 32 bits and `long` 64.
    fn type_in_c(&self, expr: &Expr) -> IntType {
        let suffix = |part: &&Expr| match &part.kind {
            ExprKind::Number(literal)
                if literal.ty.is_none() && literal.text.contains(['u', 'U']) =>
            {
                Some(if literal.text.contains(['l', 'L']) { IntType::U64 } else { IntType::U32 })
            }
            _ => None,
        };
        let own = self.type_of(expr).filter(|ty| ty.word(64).bits() >= 32);
        own.or_else(|| expr.parts().iter().find_map(suffix)).unwrap_or(IntType::I32)
    }

    pub fn body(&mut self, body: &'a Body, context: Context) {
        let outer = self.bindings.len();
        for binding in &body.lets {
            let ty = self
                .type_of(&binding.value)
                .filter(|_| matches!(binding.pattern, Pattern::Name(_)));
            let start = self.masked.len();
            self.expression(&binding.value, Context { ty, is_masked: ty.is_none() });
            let open = self.masked.split_off(start);
            let names = binding.pattern.names().iter();
            self.bindings.extend(names.map(|name| Binding { name, ty, open: open.clone() }));
        }
        self.expression(&body.result, context);
        self.bindings.truncate(outer);
    }

    pub fn expression(&mut self, expr: &'a Expr, context: Context) {
        let mut pending = vec![(expr, context)];
        while let Some((expr, outer)) = pending.pop() {
            let own = Context { ty: self.type_of(expr).or(outer.ty), ..outer };
            let bare = Context { is_masked: false, ..own };
            match &expr.kind {
                ExprKind::Name(name) if !own.is_masked => {
                    let open =
                        self.binding(name).map(|binding| binding.open.clone()).unwrap_or_default();
                    self.operands.extend(open.into_iter().map(|operand| (operand, own.ty)));
                }
                ExprKind::Not(operand) => {
                    if own.is_masked {
                        self.masked.extend(own.ty.is_none().then_some(&**operand));
                    } else {
                        self.operands.push((operand, own.ty));
                    }
                    pending.push((operand, own));
                }
                ExprKind::Tilde(operand) => {
                    let ty = self.type_in_c(operand);
                    let is_widened =
                        own.ty.is_some_and(|own| own.word(64).bits() > ty.word(64).bits());
                    self.operands
                        .extend((!own.is_masked || is_widened).then_some((&**operand, Some(ty))));
                    pending.push((operand, own));
                }
                ExprKind::Binary(operator, left, right) => {
                    let sides = self.sides(*operator, [left, right], own);
                    for ([side, other], context) in
                        [[left, right], [right, left]].into_iter().zip(sides)
                    {
                        if !self.is_plain_mask(*operator, side, other) {
                            pending.push((side, context));
                        } else if *operator == Operator::BitOr {
                            self.warnings.extend(sign_warning(side, context));
                        }
                    }
                    if *operator == Operator::ShiftLeft {
                        self.operands.push((right, own.ty));
                    }
                }
                ExprKind::If(condition, arms) => {
                    pending.push((condition, Context::default()));
                    for arm in arms.iter() {
                        self.body(arm, own);
                    }
                }
                ExprKind::Negate(operand) => pending.push((operand, own)),
                ExprKind::Call(_, _, arguments) => {
                    pending.extend(arguments.iter().map(|argument| (argument, bare)));
                }
                _ => pending
                    .extend(expr.children().into_iter().map(|child| (child, Context::default()))),
            }
        }
    }

    /// The contexts of the two operands of an operator that is in `own`.
    fn sides(&self, operator: Operator, [left, right]: [&Expr; 2], own: Context) -> [Context; 2] {
        let bare = Context { is_masked: false, ..own };
        match operator {
            // The other side is a mask if it is sure to fit its type.
            Operator::BitAnd => [right, left].map(|other| Context {
                is_masked: own.is_masked || self.fits_its_type(other),
                ..own
            }),
            Operator::ShiftLeft => [own, Context::default()],
            Operator::ShiftRight | Operator::Power => [bare, Context::default()],
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::BitOr => [own, own],
            Operator::Compare(_) => {
                [Context { ty: self.type_of(left).or(self.type_of(right)), is_masked: false }; 2]
            }
            _ => [bare, bare],
        }
    }

    /// Whether `side` is the `!3` of `n & !3` or of `n | !3`.
    fn is_plain_mask(&self, operator: Operator, side: &Expr, other: &Expr) -> bool {
        let ExprKind::Not(operand) = &side.kind else { return false };
        matches!(operator, Operator::BitAnd | Operator::BitOr)
            && matches!(&operand.kind, ExprKind::Number(literal) if literal.ty.is_none())
            && other.mentions(&|name| self.binding(name).is_some())
    }

    /// Whether it has no `!` that could leave it negative where Rust's is not.
    fn fits_its_type(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary(Operator::BitAnd, left, right) => {
                self.fits_its_type(right) || self.fits_its_type(left)
            }
            _ => expr.parts().iter().all(|part| match &part.kind {
                ExprKind::Not(_) | ExprKind::Tilde(_) => false,
                ExprKind::Name(name) => {
                    self.binding(name).is_none_or(|binding| binding.open.is_empty())
                }
                _ => true,
            }),
        }
    }
}

/// The warning for the mask of `n | !3`, unless Rust's result is sure to be the same.
fn sign_warning(mask: &Expr, context: Context) -> Option<Error> {
    if context.ty.is_some_and(|ty| context.is_masked || ty.word(64).is_signed()) {
        return None;
    }
    let ty = context.ty.unwrap_or(IntType::U32);
    let message = format!(
        "`{mask}` sets all the high bits here, so the result is negative; write `{mask}{ty}` for Rust's value in {ty}, or `{mask}i128` for this one"
    );
    Some(Error::syntax(mask.span, message))
}
