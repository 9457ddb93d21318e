//! What `#[exhaustive]` compares code with.

use std::fmt::Write;

use num_bigint::BigInt;

use super::arguments::Arguments;
use super::writing::Expansion;
use crate::compiler::driver::Request;
use crate::compiler::emit::rust::solver_calls::{INPUT, Solver, primitive};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::machine::processor::Processor;
use crate::compiler::machine::signature::{Returns, Signature};
use crate::compiler::semantics::{Constant, Curves, Graph, Input, Scope, Tabling};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};

/// The most combinations of inputs that `#[exhaustive]` runs.
pub const MAX_COMBINATIONS: u64 = 1 << 32;

/// The formula and the ranges, as Rust.
pub struct Oracle {
    /// Bodies of functions that give the formula's results, each with its return type. Where the
    /// first gives `None`, the next may have the value.
    pub formulas: Vec<(Returns, Expansion)>,
    /// An expression for the bits of the ends of each range, and for the tolerance.
    pub bounds: Expansion,
}

impl Arguments {
    /// `#[exhaustive]` on a function with this signature.
    ///
    /// # Errors
    /// If the request is faulty, or has too many combinations of inputs.
    pub fn oracle(&self, Signature { inputs, returns }: &Signature) -> Result<Oracle> {
        let mut request = self.function(None, inputs, returns.clone())?;
        request.options.processor = Some(Processor::DEFAULT);
        request.options.mixes_bools = true;
        request.options.tabling =
            if request.named_constants().is_empty() { Tabling::AsNeeded } else { Tabling::Never };
        let tolerance = request.options.within.take().unwrap_or_else(InputRange::zero);
        let solver = self.solver(&request)?;
        let bounds =
            Expansion { code: bounds(&request, &solver, &tolerance)?, ..Expansion::default() };

        let scope = Scope {
            tabling: request.options.tabling.clone(),
            curves: Curves::AsNeeded,
            ..request.scope_with_named_constants()
        };
        let spell = |place: usize| {
            format!(
                "{INPUT}{place}{}",
                if inputs[place].1 == IntType::Bool { " as u8" } else { "" }
            )
        };
        let in_fractions = || scope.of_constant_inputs(&request.body, &request.inputs, spell);
        let function = scope
            .function(&request.body, &request.inputs)
            .or_else(|error| in_fractions().map_err(|_| error))?;
        request.check_returns(&function)?;
        // The oracle of a curve may be a table of all its values.
        request.options.table_bytes = function.curves().next().map(|_| u64::MAX);

        let formula_in = |wide: fn(IntType) -> IntType| {
            let mut request = request.clone();
            let types = returns.types.iter().map(|ty| wide(*ty)).collect();
            request.options.returns = Returns { types, optional: true, layout: returns.layout };
            let body = self.function_body(&request, vec![String::new(); inputs.len()]).or_else(
                |error| {
                    let code = in_fractions().and_then(|function| {
                        evaluation(&function, &solver, &request.options.returns)
                    });
                    code.map(|code| Expansion {
                        code,
                        warnings: request.warnings(),
                        ..Expansion::default()
                    })
                    .map_err(|_| error)
                },
            )?;
            Ok((request.options.returns, body))
        };
        let mut formulas =
            vec![formula_in(|ty| if ty == IntType::U128 { ty } else { IntType::I128 })?];
        // A value just outside a type of 128 bits may still be near enough.
        if tolerance != InputRange::zero()
            && returns.types.iter().any(|ty| ty.word(64).bits() == 128)
        {
            let other: Result<_> =
                formula_in(|ty| if ty == IntType::I128 { IntType::U128 } else { IntType::I128 });
            formulas.extend(other.ok());
        }
        Ok(Oracle { formulas, bounds })
    }
}

/// Code that works a formula out in fractions at run time. That is slow, but allows any divisor.
fn evaluation(function: &Graph, solver: &Solver, returns: &Returns) -> Result<String> {
    let mut code = String::new();
    let mut values = Vec::new();
    for (place, (result, ty)) in function.results.iter().zip(&returns.types).enumerate() {
        let value = function
            .as_known(result.id)
            .ok_or_else(|| Error::internal("a result of constants varies"))?;
        let _ = write!(
            code,
            "let __floorgen_{place} = {}.bits_in({})?;",
            solver.ratio(value)?,
            solver.word(*ty)
        );
        values.push(format!("__floorgen_{place} as {}", primitive(*ty)));
    }
    Ok(format!("{code} ::core::option::Option::Some({})", returns.layout.join(values)))
}

fn bounds(request: &Request, solver: &Solver, tolerance: &InputRange) -> Result<String> {
    let scope = request.scope_with_named_constants();
    let inputs = request
        .inputs
        .iter()
        .map(|input| scope.input(input, &request.inputs))
        .collect::<Result<Vec<Input>>>()?;
    let combinations =
        inputs.iter().map(|input| Ok(input.range()?.width() + 1u8)).product::<Result<BigInt>>();
    if let Some(count) = combinations.ok().filter(|count| *count > MAX_COMBINATIONS.into()) {
        let what = format!("the number of combinations of inputs, {count},");
        return Err(Error::limit(
            &what,
            "2^32",
            "give shorter ranges, or use `#[prove]`, which takes ranges of any size",
        ));
    }
    let bits = |end: &Constant| match end.integer() {
        Ok(value) => Ok(Word::U128.wrap(value).to_string()),
        Err(_) => solver.ratio(end).map(|ratio| format!("const {{ {ratio}.to_bits() }}")),
    };
    let mut ranges = String::new();
    for input in &inputs {
        let _ = write!(ranges, "[{}, {}],", bits(&input.first)?, bits(&input.last)?);
    }
    // No two results differ by as much as this.
    let far = BigInt::from(1) << 131u8;
    let [least, most] = [&tolerance.first, &tolerance.last].map(|end| {
        let end = end.clone().clamp(-&far, far.clone());
        format!("__runner::Number({}, {})", &end >> 128u8, Word::U128.wrap(&end))
    });
    Ok(format!("([{ranges}], [{least}, {most}])"))
}
