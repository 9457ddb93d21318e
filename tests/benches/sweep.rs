//! A few hundred formulas on 8 and 16 bits beside plain Rust: percentages, bit depths and divisors.
//!
//! `cargo bench --bench sweep [-- v3]` prints the rows under 0.9 over a slice, and the means.

use floorgen_tests::scratch::run_contests;

/// `floor((n * a + b) / d)` on `0..=last`, as plain Rust has it in the narrowest type.
fn contest(last: u64, [a, b, d]: [u64; 3]) -> String {
    let ty = |most: u64| format!("u{}", (64 - most.leading_zeros()).next_power_of_two().max(8));
    let (input, wide, output) =
        (ty(last), ty((last * a + b).max(d).max(last)), ty((last * a + b) / d));
    format!(
        "(\"{last} {a} {b} {d}\", Contest::new(0, {last}).enter(\"plain\", |n: {input}| ((n as {wide} * {a} + {b}) / {d}) as {output})\
         .enter(\"literal\", floorgen::floor_linear!({a}/{d}, {b}/{d}, 0..={last}, input = {input}, output = {output})).run_for(100)),\n"
    )
}

fn main() {
    let mut rows = Vec::new();
    let mut both_ways =
        |last: u64, a: u64, d: u64| rows.extend([0, d / 2].map(|b| contest(last, [a, b, d])));
    for last in [255, 65535] {
        (3..100).step_by(6).for_each(|percent| both_ways(last, percent, 100));
        [3, 5, 6, 7, 9, 10, 11, 12, 13, 15, 19, 24, 25, 31, 60, 63, 100, 127]
            .into_iter()
            .for_each(|d| both_ways(last, 1, d));
    }
    let greatest = [3, 4, 5, 6, 7, 8, 10, 12, 16].map(|bits| (1 << bits) - 1);
    for from in greatest.into_iter().chain([100]) {
        greatest
            .into_iter()
            .chain([100])
            .filter(|to| *to != from)
            .for_each(|to| both_ways(from, to, from));
    }
    let main = format!(
        r#"let rows: Results = vec![{}];
        let slow = rows.iter().filter(|(_, row)| row[0].1[0] < 0.9).cloned().collect();
        print_table("Under 0.9: the last n, a, b and d of floor((n a + b) / d)", &["literal"], &slow);
        print_means(&format!("All {{}} rows", rows.len()), &["literal"], &rows);"#,
        rows.concat()
    );
    run_contests("sweep", &[], "", &main);
}
