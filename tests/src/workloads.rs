//! The rows of `workloads.tsv` as Rust source, for the benchmarks and the assembly test.

use floorgen::BigRational;

use crate::cases::{Row, formula_of, range_of};
use crate::real;

/// The slope and the offset, if the row can be written with named constants.
pub fn rational_parts(row: &Row) -> Option<[BigRational; 2]> {
    let [x, y] = ["x", "y"].map(|column| real(row[column]).as_fraction().cloned());
    Some([x?, y?]).filter(|_| row["input"] != "u128")
}

/// A module named after the row, with the functions `plain`, `literal` and, if it can, `named`.
pub fn module(row: &Row) -> String {
    let (name, plain, formula, range) = (row["name"], row["plain"], formula_of(row), range_of(row));
    let signature = format!("(n: {}) -> {}", row["input"], row["output"]);
    let named = rational_parts(row).map_or(String::new(), |[x, y]| {
        let values = [x.numer(), x.denom(), y.numer(), y.denom()].map(ToString::to_string);
        let names = ["A", "B", "C", "D", "FIRST", "LAST"].iter().zip(values.iter().map(String::as_str).chain([row["n_min"], row["n_max"]]));
        let constants: String = names.map(|(name, value)| format!("const {name}: i128 = {value};\n")).collect();
        format!("{constants}#[floorgen::exact(n in FIRST..=LAST)] pub fn named{signature} {{ floor(n * A / B + C / D) }}")
    });
    format!(
        "pub mod {name} {{\n#[inline] pub fn plain{signature} {{ {plain} }}\n\
         #[floorgen::exact(n in {range})] pub fn literal{signature} {{ {formula} }}\n{named}\n}}\n"
    )
}
