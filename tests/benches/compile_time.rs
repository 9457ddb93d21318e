//! What floorgen adds to a user's build, with cargo's default profiles.

use std::time::Instant;

use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{Crate, directory, succeed};

const ROUNDS: usize = 11;

fn seconds(user: &Crate, command: &str, target: &str) -> f64 {
    let start = Instant::now();
    succeed(
        user.cargo(command)
            .env("CARGO_TARGET_DIR", directory(target))
            .env("CARGO_INCREMENTAL", "0"),
    );
    start.elapsed().as_secs_f64()
}

fn main() {
    let user = Crate::new("compile-time");
    user.write(
        "src/lib.rs",
        "pub const WEEKS: u64 = floorgen::floor_linear!(1/7, 0, 0..=999)(365);",
    );
    let rival =
        Crate::with_manifest("compile-time-rival", "2024", "[dependencies]\nthiserror = \"2\"");
    rival.write(
        "src/lib.rs",
        "#[derive(Debug, thiserror::Error)] #[error(\"fault\")] pub struct Fault;",
    );
    let cold = |user: &Crate| {
        std::fs::remove_dir_all(directory("cold")).unwrap();
        seconds(user, "build", "cold")
    };
    // A machine's speed drifts, so each build is compared with the rival's just before and after.
    let (mut before, mut times, mut ratios) = (cold(&rival), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        let (ours, after) = (cold(&user), cold(&rival));
        times.push(ours);
        ratios.push(2.0 * ours / (before + after));
        before = after;
    }
    times.sort_by(f64::total_cmp);
    ratios.sort_by(f64::total_cmp);
    println!(
        "cold build of a macros-only user: {:.1} s, {:.2} times that of a user of thiserror \
         (medians of {ROUNDS}; the ratios span {:.2} to {:.2})",
        times[ROUNDS / 2],
        ratios[ROUNDS / 2],
        ratios[0],
        ratios[ROUNDS - 1]
    );

    let check = |source: &str| {
        let once = |round| {
            seconds(user.write("src/lib.rs", &format!("{source} // {round}")), "check", "cold")
        };
        (0..5).map(once).fold(f64::INFINITY, f64::min)
    };
    let literal = |i: u64| {
        let slope = if i % 2 == 0 {
            format!("{} / {}", i + 1, 1009 + 14 * i)
        } else {
            format!("log({}, {})", 3 * i + 4, i + 1)
        };
        format!(
            "pub const F{i}: fn(u64) -> u64 = floorgen::floor_linear!({slope}, 0, 0..=u64::MAX);\n"
        )
    };
    // Each is used in a constant, so that rustc must run its solver.
    let named = |i: u64| {
        format!(
            "const HZ{i}: u64 = {};\n#[floorgen::exact] pub const fn f{i}(n: u64) -> u64 {{ round(n * 1_000_000_000 / HZ{i}) }}\n\
             const _: u64 = f{i}(1);\n",
            1_000_000_007 + (i << (i % 56))
        )
    };
    let empty = check("");
    println!(
        "200 literal expansions over all of u64, half with logarithms: +{:.2} s",
        check(&(0..200).map(literal).collect::<String>()) - empty
    );
    let table = cases::functions()
        .iter()
        .map(Whole::of_row)
        .map(|whole| format!("pub mod {} {{ {} }}", whole.name, whole.literal()))
        .collect::<Vec<_>>();
    println!(
        "the {} whole functions of the table: +{:.2} s",
        table.len(),
        check(&table.concat()) - empty
    );
    println!(
        "100 functions with named constants: +{:.2} s",
        check(&(0..100).map(named).collect::<String>()) - empty
    );
}
