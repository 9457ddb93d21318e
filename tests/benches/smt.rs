//! How much of the corpus z3 confirms for x86-64, in 10 s of processor time for each function.
//!
//! The queries stay in `target/scratch/smt`. With the argument `write`, z3 is not run.

use std::fs;

use floorgen_tests::corpus::{Half, cases};
use floorgen_tests::scratch::{directory, has_argument};
use floorgen_tests::smt::{Verdict, judge};

fn main() {
    let (mut confirmed, mut count) = (0, 0);
    for (half, label) in [(Half::Tuning, "tuning"), (Half::Reporting, "reporting")] {
        for case in cases(half) {
            let function = case.whole.function(&case.whole.name).target("x86_64-unknown-linux-gnu");
            let query = function.solve().unwrap().smt2().unwrap();
            let name = format!("{label}_{}.smt2", case.whole.name);
            fs::write(directory("smt").join(&name), &query).unwrap();
            if has_argument("write") {
                continue;
            }
            count += 1;
            match judge(&query, 10) {
                Verdict::Confirmed => confirmed += 1,
                Verdict::Unknown => println!("{name}: no answer"),
                Verdict::Refuted(inputs) => panic!("z3 refutes {name} at {inputs:?}"),
            }
        }
    }
    println!("z3 confirms {confirmed} of {count}, and contradicts none");
}
