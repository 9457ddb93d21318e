//! A function as the front ends read it.

use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::Returns;
use crate::compiler::range_analysis::{Bounded, Precision};
use crate::compiler::semantics::{Curves, Lints, Output, Scope, Tabling, TypedShift};
use crate::compiler::syntax::{Body, Declaration, Expr};
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, Span};

/// The widths of `usize`. The first that works decides the types.
pub const POINTER_WIDTHS: [u64; 3] = [64, 32, 16];

/// How a function is to be written.
#[derive(Clone, Debug, Default)]
#[allow(clippy::struct_excessive_bools, reason = "the options are independent")]
pub struct Options {
    /// The return type. Without any integer types in it, they are chosen.
    pub returns: Returns,
    /// The type of each result, where the return type has none.
    pub output: Option<IntType>,
    /// Whether a `bool` may stand for 0 or 1 in the return type, and the other way round.
    pub mixes_bools: bool,
    pub tabling: Tabling,
    /// The type of the one multiply-add-shift.
    pub word: Option<IntType>,
    pub shift: Option<u32>,
    pub no_addend: bool,
    pub long_multiply: Option<bool>,
    /// Without it and without `long_multiply`, `cfg` chooses between two versions.
    pub processor: Option<Processor>,
    /// Whether the types that are chosen are the narrowest that serve.
    pub narrow_types: bool,
    /// Bounds on the code's result less the formula's.
    pub within: Option<InputRange>,
    /// Whether a line must be exact at both ends of its range.
    pub has_exact_ends: bool,
    /// The most bytes of tables.
    pub table_bytes: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub body: Body,
    pub inputs: Vec<Declaration>,
    pub options: Options,
    /// The values of names.
    pub values: Vec<(String, Real)>,
}

impl Request {
    pub fn scope(&self, pointer_bits: u64) -> Scope {
        Scope {
            pointer_bits,
            values: self.values.clone(),
            has_named_constants: false,
            has_tolerance: false,
            tabling: self.options.tabling.clone(),
            curves: Curves::Never,
        }
    }

    /// The scope of a macro, in which any name without a value is a Rust constant.
    pub fn scope_with_named_constants(&self) -> Scope {
        Scope { values: self.values.clone(), ..Scope::with_named_constants() }
    }

    pub fn tolerance(&self) -> InputRange {
        self.options.within.clone().unwrap_or_else(InputRange::zero)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.body.expressions().chain(self.inputs.iter().flat_map(|input| input.range.bounds()))
    }

    pub fn depends_on_pointer_width(&self) -> bool {
        let inputs = self.inputs.iter().filter_map(|input| input.ty);
        let mut types = inputs
            .chain(self.options.word)
            .chain(self.options.output)
            .chain(self.options.returns.types.iter().copied());
        types.any(IntType::is_pointer_sized)
            || self.expressions().any(Expr::depends_on_pointer_width)
    }

    /// The names that only rustc can read, with their places.
    pub fn named_constants(&self) -> Vec<(&str, Span)> {
        let scope = self.scope_with_named_constants();
        let mut names = scope.free_in_body(&self.body);
        names.extend(
            self.inputs
                .iter()
                .flat_map(|input| input.range.bounds())
                .flat_map(|bound| scope.free_names(bound)),
        );
        names.retain(|(name, _)| self.inputs.iter().all(|input| input.name != *name));
        names
    }

    /// The places where a name such as `tau` means a real number. The user may have a constant of that name.
    pub fn real_names(&self) -> Vec<Span> {
        let mut names = self.body.unbound_names();
        names.retain(|(name, _)| {
            matches!(*name, "pi" | "tau" | "e")
                && self.values.iter().all(|(stated, _)| stated != name)
                && self.inputs.iter().all(|input| input.name != *name)
        });
        names.into_iter().map(|(_, span)| span).collect()
    }

    /// The warning for a `^` that was likely meant as an exclusive or.
    pub fn xor(&self) -> Option<Error> {
        self.expressions().find_map(Expr::xor)
    }

    /// The warnings that need the meaning of the body.
    fn lints(&self) -> Option<Vec<Error>> {
        let scope = Scope { tabling: Tabling::Never, ..self.scope_with_named_constants() };
        let (Lints { mut warnings, shifts }, mut function) =
            scope.lints(&self.body, &self.inputs)?;
        // With results of another type, the text is no Rust.
        let mut results = self.options.returns.types.clone();
        results.extend(self.options.output.filter(|_| results.is_empty()));
        let may_be_rust =
            |ty| results.is_empty() || results.iter().any(|own| [ty, IntType::Bool].contains(own));
        function.results = shifts
            .iter()
            .map(|shift| Output { id: shift.id, span: shift.span, is_truth: false })
            .collect();
        if let Some(Ok(bounded)) =
            (!shifts.is_empty()).then(|| Bounded::new(&function, Precision::Tight, &[]))
        {
            let drops_bits = |shift: &&TypedShift| {
                may_be_rust(shift.ty) && !shift.ty.word(64).holds_all(&bounded.ranges[shift.id])
            };
            warnings.extend(shifts.iter().filter(drops_bits).map(|TypedShift { ty, span, .. }| {
                let message = format!("`<<` is exact here, and in Rust it would drop the bits that do not fit {ty}; write a product to keep them, or a mask before the shift to drop them");
                Error::syntax(*span, message)
            }));
        }
        Some(warnings)
    }

    /// What is valid in the body, but likely a mistake.
    pub fn warnings(&self) -> Vec<Error> {
        let mut varying: Vec<&str> = self.inputs.iter().map(|input| input.name.as_str()).collect();
        let mut warnings = Vec::from_iter(self.xor());
        warnings.extend(budget::attempt(|| self.lints()).unwrap_or_default());
        for (place, expr) in self.body.expressions().enumerate() {
            warnings.extend(expr.pasted_quotients(&varying).filter(|_| expr.may_be_integer_code()));
            for name in self.body.lets.get(place).map_or(&[][..], |binding| binding.pattern.names())
            {
                let varies = expr.mentions(&|name| varying.contains(&name));
                varying.retain(|known| known != name);
                varying.extend(varies.then_some(name.as_str()));
            }
        }
        warnings
    }
}
