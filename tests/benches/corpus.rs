//! The corpus beside plain Rust, and the planner's choice beside its runners-up.
//!
//! `cargo bench --bench corpus [-- tuning runners-up v3]` runs the half that figures are reported on,
//! or with `tuning` the other.

use std::fmt::Write;

use floorgen_core::frontend::PROCESSORS;
use floorgen_tests::corpus::{Case, Half, RUST_PRELUDE, cases, held_out_names};
use floorgen_tests::scratch::{has_argument, run_contests};

/// The processors whose plans compete with the one that was chosen.
const RIVALS: [&str; 3] = ["x86-64", "aarch64", "rv32im"];

/// Each form that enters a case's contest, with its source.
fn forms(case: &Case) -> Vec<(String, String)> {
    let whole = &case.whole;
    let solution = whole.function("f").target("x86-64").solve().unwrap();
    let plain = format!("pub fn f{} {{ {} }}", whole.signature(), case.plain_rust());
    let mut forms = vec![("plain".to_owned(), plain), ("literal".to_owned(), solution.rust())];
    if has_argument("runners-up") {
        let rivals =
            Vec::from_iter(PROCESSORS.into_iter().filter(|own| RIVALS.contains(&own.name)));
        let others = solution.runners_up(&rivals).into_iter().zip(1..);
        forms.extend(others.map(|(code, place)| (format!("other{place}"), code)));
    } else {
        forms.extend(
            whole.named().map(|code| ("named".to_owned(), code.replace("fn named", "fn f"))),
        );
    }
    forms
}

fn main() {
    let (mut modules, mut contests) = (RUST_PRELUDE.to_owned(), String::new());
    let cases = cases(if has_argument("tuning") { Half::Tuning } else { Half::Reporting });
    for case in &cases {
        let whole = &case.whole;
        let (name, arguments) = (&whole.name, whole.each(|name, _, _| name.to_owned()));
        let ranges =
            whole.each(|_, ty, range| format!("Between({}{ty}, {})", range.first(), range.last()));
        write!(contests, "({name:?}, Contest::over(({ranges}))").unwrap();
        for (form, source) in forms(case) {
            writeln!(modules, "mod {name}_{form} {{ use super::*;\n{source} }}").unwrap();
            write!(contests, ".enter({form:?}, |({arguments})| {name}_{form}::f({arguments}))")
                .unwrap();
        }
        contests += ".run_for(150)),\n";
    }
    let held_out = held_out_names(&cases);
    let main = format!(
        r#"let rows = with_best(vec![{contests}]);
        print_table("Times faster than plain Rust", &["literal", "named", "best"], &rows);
        print_held_out(&{held_out:?}, &["literal", "named", "best"], &rows);"#
    );
    run_contests("corpus", &[], &modules, &main);
}
