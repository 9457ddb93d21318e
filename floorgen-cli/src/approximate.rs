//! `floorgen approx` and `floorgen rotation`.

use floorgen_core::{Real, fraction};
use serde_json::{Map, Value};

use crate::arguments::{Approx, Plain, Rotation, integer};
use crate::{Answer, Failure, Outcome};

/// One line or one key for each row.
fn table(format: Plain, rows: &[(&str, String)]) -> Answer {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let lines: Vec<String> =
        rows.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect();
    let object: Map<String, Value> =
        rows.iter().map(|(name, value)| ((*name).to_owned(), value.clone().into())).collect();
    Answer::in_format(format, lines.concat(), &object.into())
}

pub fn approx(arguments: &Approx) -> Outcome {
    let number: Real = arguments.number.parse()?;
    let mut rows = Vec::new();
    let limit = if let Some(limit) = &arguments.max_denominator {
        integer("--max-denominator", limit)?
    } else {
        let tolerance: Real = arguments.within.as_deref().unwrap_or_default().parse()?;
        // With no tolerance, the search for an irrational number would never end.
        let sign = tolerance.sign()?;
        if sign.is_lt() || (sign.is_eq() && number.as_fraction().is_none()) {
            return Err(Failure::bad_input(
                "--within takes a tolerance above zero, such as 1e-6".into(),
            ));
        }
        let simplest =
            fraction::simplest(&number - &tolerance..=&number + &tolerance)?.unwrap_or_default();
        rows.push(("simplest", simplest.to_string()));
        simplest.denom().clone()
    };
    let (below, above) = fraction::best_approximations(&number, limit.clone())?;
    let nearest = fraction::nearest(&number, limit)?;
    rows.extend(
        [("nearest", nearest), ("below", below), ("above", above)]
            .map(|(name, value)| (name, value.to_string())),
    );
    Ok(table(arguments.format, &rows))
}

pub fn rotation(arguments: &Rotation) -> Outcome {
    let found = fraction::rotation(&arguments.angle.parse()?, &arguments.within.parse()?)?;
    Ok(table(arguments.format, &[("sin", found.sin.to_string()), ("cos", found.cos.to_string())]))
}
