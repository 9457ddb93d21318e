//! What floorgen adds to a user's build, with cargo's default profiles.

use std::time::Instant;

use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{Package, directory, succeed};

const ROUNDS: usize = 3;
const USE: &str = "pub const WEEKS: u64 = floorgen::floor_linear!(1/7, 0, 0..=999)(365);";

fn seconds(user: &Package, command: &str, target: &str) -> f64 {
    let start = Instant::now();
    succeed(
        user.cargo(command)
            .env("CARGO_TARGET_DIR", directory(target))
            .env("CARGO_INCREMENTAL", "0"),
    );
    start.elapsed().as_secs_f64()
}

fn main() {
    let user = Package::for_benchmark("compile-time", Package::MACROS_ONLY);
    user.write("src/lib.rs", USE);
    // Most crates already build `syn`, which a derive of serde stands for here.
    let serde = "[dependencies]\nserde = { version = \"1\", features = [\"derive\"] }";
    let derive = "#[derive(serde::Serialize)] pub struct Weeks(u64);";
    let without = Package::for_benchmark("compile-time-serde", serde);
    without.write("src/lib.rs", derive);
    let with =
        Package::for_benchmark("compile-time-both", &format!("{serde}\nfloorgen = {{ FLOORGEN }}"));
    with.write("src/lib.rs", &format!("{derive}{USE}"));
    let cold = |user: &Package| {
        std::fs::remove_dir_all(directory("cold")).unwrap();
        seconds(user, "build", "cold")
    };
    // A machine's speed drifts, so the three crates take turns.
    let rounds: Vec<_> = (0..ROUNDS).map(|_| [&without, &with, &user].map(cold)).collect();
    let median = |time: fn(&[f64; 3]) -> f64| {
        let mut times: Vec<_> = rounds.iter().map(time).collect();
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    };
    println!("cold build of a macros-only user: {:.1} s", median(|round| round[2]));
    println!(
        "added to the {:.1} s of a crate that derives with serde: {:.1} s",
        median(|round| round[0]),
        median(|round| round[1] - round[0])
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
    let once = |source: &str| seconds(user.write("src/lib.rs", source), "check", "cold") - empty;
    let rows = [cases::conditions(), cases::textbook()].concat();
    let times = rows.iter().map(|row| (once(&Whole::of_row(row).literal()), row["name"]));
    let (time, name) = times.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!(
        "the slowest of {} functions with conditions or from textbooks, {name}: +{time:.2} s",
        rows.len()
    );
    let times =
        cases::curves().into_iter().map(|row| (once(&Whole::of_row(&row).literal()), row["name"]));
    for (time, name) in times {
        println!("the curve {name}: +{time:.2} s");
    }
    let gamma = "#[floorgen::exact(n in 0..4096, table = n)] pub fn f(n: u16) -> u16 { round(65535 * (n / 4095)^2.4) }";
    println!("a gamma table of 4,096 entries: +{:.2} s", once(gamma));
    println!(
        "100 functions with named constants: +{:.2} s",
        check(&(0..100).map(named).collect::<String>()) - empty
    );
}
