//! The tables of `tests/data`: tab separated, with one header row.

use std::collections::HashMap;

pub type Row = HashMap<&'static str, &'static str>;

fn rows(table: &'static str) -> Vec<Row> {
    let mut lines = table.lines().map(|line| line.split('\t'));
    let header: Vec<_> = lines.next().unwrap().collect();
    let rows: Vec<Row> = lines.map(|cells| header.iter().copied().zip(cells).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

/// Formulas with their types, their range and some `n:value` pairs.
pub fn formulas() -> Vec<Row> {
    rows(include_str!("../data/formulas.tsv"))
}

/// Constants from public code, with where they hold and the least shift that any need.
pub fn published() -> Vec<Row> {
    rows(include_str!("../data/published.tsv"))
}

/// The sorted vertices of regions.
pub fn regions() -> Vec<Row> {
    rows(include_str!("../data/regions.tsv"))
}

/// The benchmark's formulas, each beside the Rust that one would write without floorgen.
pub fn workloads() -> Vec<Row> {
    rows(include_str!("../data/workloads.tsv"))
}

/// Whole functions, each beside plain Rust and, for some, a model-written tuned form.
pub fn functions() -> Vec<Row> {
    rows(include_str!("../data/functions.tsv"))
}

/// Functions with conditions, bits and tables, each beside plain Rust.
pub fn conditions() -> Vec<Row> {
    rows(include_str!("../data/conditions.tsv"))
}

/// Well-known algorithms whose results fit their types only by a narrow margin.
pub fn textbook() -> Vec<Row> {
    rows(include_str!("../data/textbook.tsv"))
}

/// Functions that are hard to make fast, some of them with a tolerance.
pub fn hard() -> Vec<Row> {
    rows(include_str!("../data/hard.tsv"))
}

/// Functions whose plain Rust is hard to beat.
pub fn slow() -> Vec<Row> {
    rows(include_str!("../data/slow.tsv"))
}

/// Curves from firmware, each beside its float code in C and some `n:value` pairs.
pub fn curves() -> Vec<Row> {
    rows(include_str!("../data/curves.tsv"))
}

/// Hand-written code with the constants of its module.
pub fn idioms() -> Vec<Row> {
    rows(include_str!("../data/idioms.tsv"))
}

/// `floor(n * x + y)` for a row that has `x` and `y`.
pub fn formula_of(row: &Row) -> String {
    format!("floor(n * ({}) + ({}))", row["x"], row["y"])
}

pub fn range_of(row: &Row) -> String {
    format!("{}..={}", row["n_min"], row["n_max"])
}
