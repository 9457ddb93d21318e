//! Derives the logarithm constants of Dragonbox from their formulas and ranges alone.

use floorgen::proof::{Constants, ValidRange, check};
use floorgen::region::{Multiplier, Region};
use floorgen::{Formula, InputRange};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const REQUESTS: [(&str, &str); 6] = [
    ("floor(e * log10(2))", "-102..=102"),
    ("floor(e * log10(2))", "-425..=425"),
    ("floor(e * log2(10))", "-15..=18"),
    ("floor(e * log2(10))", "-1233..=1233"),
    ("floor(e * log10(2) - log10(4/3))", "-75..=129"),
    ("floor(e * log10(2) - log10(4/3))", "-2985..=2936"),
];

/// The constants at the least shift, and how far they hold with the lowest of their addends.
fn derive(formula: &str, range: &str) -> Outcome<(Multiplier, ValidRange)> {
    let (formula, range): (Formula, InputRange) = (formula.parse()?, range.parse()?);
    let found = Region::new(&formula, std::slice::from_ref(&range))?
        .smallest()
        .ok_or("no constants exist")?;
    let constants = Constants::new(found.multiplier.clone(), found.addend_min.clone(), found.shift);
    let valid =
        check(&formula, &range, &constants)?.valid_range.ok_or("the constants are wrong")?;
    Ok((found, valid))
}

fn main() -> Outcome<()> {
    for (formula, range) in REQUESTS {
        let (Multiplier { multiplier, addend_min, addend_max, shift, .. }, valid) =
            derive(formula, range)?;
        println!("{formula} on {range}");
        println!("    (e * {multiplier} + s) >> {shift} for s in {addend_min}..={addend_max}");
        println!("    with s = {addend_min}, right on {valid}");
    }
    Ok(())
}

#[test]
fn the_constants_are_dragonboxs() -> Outcome<()> {
    let published = [
        (77, 0, 8),
        (1233, 0, 12),
        (53, 0, 4),
        (1_741_647, 0, 19),
        (77, -31, 8),
        (631_305, -261_663, 21),
    ];
    for ((formula, range), (multiplier, addend, shift)) in REQUESTS.into_iter().zip(published) {
        let found = derive(formula, range)?.0;
        assert_eq!((found.multiplier, found.shift), (multiplier.into(), shift));
        assert!((found.addend_min..=found.addend_max).contains(&addend.into()));
    }
    Ok(())
}
