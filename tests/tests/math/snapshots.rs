//! The Rust and C for the test tables, so that a change to generated code shows as a diff.
//!
//! `INSTA_UPDATE=always cargo test --test math snapshots` records new ones.

use floorgen::codegen::{Function, Solution};
use floorgen_core::frontend::fallbacks_in;
use floorgen_tests::cases;
use floorgen_tests::functions::Whole;

fn functions() -> Vec<Function> {
    let lines = cases::workloads().into_iter().map(|row| {
        Function::new(row["name"], cases::formula_of(&row), cases::range_of(&row))
            .input(row["input"].parse().unwrap())
            .output(row["output"].parse().unwrap())
    });
    let whole = cases::functions().into_iter().map(|row| Whole::of_row(&row).function(row["name"]));
    let small = |row: &cases::Row| !["gamma", "mireds"].contains(&row["name"]);
    let conditions = cases::conditions()
        .into_iter()
        .filter(small)
        .map(|row| Whole::of_row(&row).function(row["name"]));
    lines.chain(whole).chain(conditions).collect()
}

#[test]
fn a_graph_and_a_program_can_be_read() {
    let solution = Function::new("f", "round(c * a / 255)", "c: u8, a: u8")
        .target("cortex-m0")
        .solve()
        .unwrap();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("stages", format!("{}\n\n{}", solution.graph(), solution.program()));
    });
}

#[test]
fn generated_code_is_as_recorded() {
    for processor in ["x86-64", "aarch64", "cortex-m0", "cortex-m4", "rv32i", "avr"] {
        let solve = |function: Function| function.target(processor).solve().unwrap();
        let (solutions, fallbacks) =
            fallbacks_in(|| Vec::from_iter(functions().into_iter().map(solve)));
        let file = |print: fn(&Solution) -> String| {
            solutions.iter().map(print).collect::<Vec<_>>().join("\n")
        };
        let (in_c, more) = fallbacks_in(|| file(|found| found.c().unwrap()));
        assert_eq!([fallbacks, more].concat(), [], "{processor}");
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{processor}.rs"), file(Solution::rust));
            insta::assert_snapshot!(format!("{processor}.c"), in_c);
        });
    }
}
