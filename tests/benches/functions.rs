//! Whole functions beside plain Rust, tuned forms and the `datealgo` crate.
//!
//! `cargo bench --bench functions [-- v3]` writes a crate from the table, and builds and runs it for
//! the default CPU or for `x86-64-v3`. With `conditions`, `hard` or `slow` it takes that table.

use floorgen_tests::cases::{self, Row};
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{has_argument, run_contests};

/// The tuned form, where the table has one.
fn expert(row: &Row) -> &str {
    row.get("expert").map_or("", |body| body)
}

fn module(row: &Row) -> String {
    let whole = Whole::of_row(row);
    let by_hand =
        [("plain", row["plain"]), ("expert", expert(row))].map(|(form, body)| match body {
            "" => String::new(),
            body => format!("#[inline] pub fn {form}{} {{ {body} }}", whole.signature()),
        });
    format!(
        "mod {} {{ {}{}{} }}\n",
        whole.name,
        by_hand.concat(),
        whole.literal(),
        whole.named().unwrap_or_default()
    )
}

fn contest(row: &Row) -> String {
    let whole = Whole::of_row(row);
    let (name, arguments) = (&whole.name, whole.each(|name, _, _| name.to_owned()));
    let ranges =
        whole.each(|_, ty, range| format!("Between({}{ty}, {})", range.first(), range.last()));
    let forms = [
        ("plain", true),
        ("literal", true),
        ("named", whole.named().is_some()),
        ("expert", !expert(row).is_empty()),
    ];
    let entries = forms.iter().filter(|(_, exists)| *exists).map(|(form, _)| {
        let is_near = *form == "literal" && row["ranges"].contains("within");
        let enter = if is_near { "enter_inexact" } else { "enter" };
        format!(".{enter}({form:?}, |({arguments})| {name}::{form}({arguments}))")
    });
    let rival =
        if name == "civil_date" { ".enter(\"datealgo\", datealgo::rd_to_date)" } else { "" };
    format!(
        "({name:?}, Contest::over(({ranges})){}{rival}.run()),\n",
        entries.collect::<Vec<_>>().concat()
    )
}

fn main() {
    let rows = match ["conditions", "hard", "slow"].into_iter().find(|table| has_argument(table)) {
        Some("conditions") => cases::conditions(),
        Some("hard") => cases::hard(),
        Some(_) => cases::slow(),
        None => cases::functions(),
    };
    let [modules, contests] =
        [module, contest].map(|part| rows.iter().map(part).collect::<String>());
    let main = format!(
        r#"let rows = vec![{contests}];
        print_table("Times faster than plain Rust", &["literal", "named", "expert", "datealgo"], &rows);
        print_table("Times faster than the tuned form", &["literal"], &relative_to("expert", &rows));
        print_table("Times faster than datealgo", &["literal"], &relative_to("datealgo", &rows));"#
    );
    run_contests("functions", &["datealgo"], &modules, &main);
}
