//! Generated code beside plain Rust, division crates and published constants.
//!
//! `cargo bench --bench workloads [-- v3 | -- z]` writes a crate from the tables, and builds and
//! runs it for the default CPU, for `x86-64-v3`, or at `opt-level = "z"`.

use floorgen::BigInt;
use floorgen_core::frontend::machine::Word;
use floorgen_tests::cases::{self, Row};
use floorgen_tests::scratch::run_contests;
use floorgen_tests::{real, workloads};

/// The division crates, if the row is a plain unsigned division.
fn division_entries(row: &Row) -> Option<String> {
    let divisor = real(row["x"]).as_fraction()?.recip();
    let (ty, upper) = (row["input"], row["input"].to_uppercase());
    (divisor.is_integer() && row["y"] == "0" && ty.starts_with('u')).then(|| {
        let fastdivide = format!(".enter(\"fastdivide\", {{ let d = fastdivide::DividerU64::divide_by({divisor}); move |n| d.divide(n) }})");
        format!(
            ".enter(\"strength_reduce\", {{ let d = strength_reduce::StrengthReduced{upper}::new({divisor}); move |n| n / d }})\
             .enter(\"quickdiv\", |n| n / const {{ quickdiv::Divisor{upper}::new({divisor}) }}){}",
            if ty == "u64" { &fastdivide } else { "" }
        )
    })
}

fn workload(row: &Row) -> String {
    let name = row["name"];
    let named = workloads::rational_parts(row).map(|_| format!(".enter(\"named\", {name}::named)"));
    format!(
        "({name:?}, Contest::new({}, {}).enter(\"plain\", {name}::plain).enter(\"literal\", {name}::literal){}{}.run()),\n",
        row["n_min"],
        row["n_max"],
        named.unwrap_or_default(),
        division_entries(row).unwrap_or_default()
    )
}

/// The published constants in the narrowest word that is right, on inputs of 32 bits or more.
fn published(row: &Row) -> String {
    let [first, last, multiplier, addend] = ["n_min", "n_max", "multiplier", "addend"]
        .map(|column| row[column].parse::<BigInt>().unwrap());
    let shift: u64 = row["shift"].parse().unwrap();
    let narrowest = |values: &[BigInt], least_bits: u64| {
        let words = [32, 64, 128]
            .into_iter()
            .flat_map(|bits| [false, true].map(|signed| Word::unsigned(bits).with_sign(signed)));
        words
            .into_iter()
            .find(|word| word.bits() >= least_bits && values.iter().all(|value| word.holds(value)))
    };
    let sums = [&first, &last].map(|n| n * &multiplier + &addend);
    let ty =
        narrowest(&[first.clone(), last.clone(), &sums[0] >> shift, &sums[1] >> shift], 0).unwrap();
    let theirs = match narrowest(&[sums[0].clone(), sums[1].clone(), addend.clone()], shift + 1) {
        Some(word) => format!("((n as {word} * {multiplier} + {addend}) >> {shift}) as {ty}"),
        None => format!("multiply_high(n, {multiplier}) >> {}", shift - 128),
    };
    format!(
        "({:?}, Contest::new({first}, {last}).enter(\"theirs\", |n: {ty}| {theirs})\
         .enter(\"floorgen\", floorgen::floor_linear!({}, {}, {first}..={last}, input = {ty})).run()),\n",
        row["name"], row["x"], row["y"]
    )
}

fn main() {
    let modules: String = cases::workloads().iter().map(workloads::module).collect();
    let rows: String = cases::workloads().iter().map(workload).collect();
    let rivals: String = cases::published()
        .iter()
        .filter(|row| row["first_failure"] == "-")
        .map(published)
        .collect();
    let main = format!(
        r#"            let rows = vec![{rows}];
            print_table("Times faster than plain Rust", &["literal", "named"], &rows);
            print_table("Speed relative to the literal form", &["named", "strength_reduce", "quickdiv", "fastdivide"], &relative_to("literal", &rows));
            print_table("Times faster than the published constants", &["floorgen"], &vec![{rivals}]);"#
    );
    run_contests("workloads", &["fastdivide", "quickdiv", "strength_reduce"], &modules, &main);
}
