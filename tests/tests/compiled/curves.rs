//! The code of curves, compiled and run, and hand-written code judged against a curve.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use floorgen::BigInt;
use floorgen_tests::cases;
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::{Crate, Mode, directory, succeed};

#[test]
fn the_printed_code_is_the_proved_program() {
    let (mut rust, mut c, mut checks) =
        (String::new(), String::new(), [String::new(), String::new()]);
    for (place, target) in ["x86-64", "cortex-m0", "avr"].into_iter().enumerate() {
        for row in cases::curves() {
            let name = format!("{}_{place}", row["name"]);
            let solution = Whole::of_row(&row).function(&name).target(target).solve().unwrap();
            rust += &solution.rust();
            c += &solution.c().unwrap();
            let (first, last) = (solution.range().first(), solution.range().last());
            for step in 0..=60u8 {
                let n: BigInt = first + (last - first) * BigInt::from(step).pow(3) / 216_000;
                let value = solution.program().run(&n).result;
                writeln!(checks[0], "assert_eq!({name}({n}), {value});").unwrap();
                let suffix = if n < BigInt::ZERO { "" } else { "u" };
                writeln!(checks[1], "wrong += {name}({n}{suffix}) != {value};").unwrap();
            }
        }
    }
    Crate::standalone("curves")
        .write("src/main.rs", &format!("{rust}fn main() {{ {} }}", checks[0]))
        .run(Mode::Build);
    let folder = directory("curves-c");
    fs::write(
        folder.join("main.c"),
        format!("{c}int main(void) {{ int wrong = 0; {} return wrong != 0; }}\n", checks[1]),
    )
    .unwrap();
    let flags = "-std=c99 -Wall -Wextra -Wconversion -pedantic -Werror -fsanitize=undefined -fno-sanitize-recover main.c -o main";
    succeed(Command::new("gcc").args(flags.split(' ')).current_dir(&folder));
    succeed(&mut Command::new(folder.join("main")));
}

#[test]
fn a_curve_may_have_stated_constants() {
    const BETA: u32 = 3950;
    #[floorgen::exact(adc in 100..=4000, within = 2, table = adc, table_bytes = 400, const BETA = 3950)]
    const fn centidegrees(adc: u16) -> i16 {
        let ratio = ln(adc / (4095 - adc));
        round(100 * (1 / (1 / 298.15 + ratio / BETA) - 273.15))
    }
    assert_eq!([100, 4000].map(centidegrees), [14_000, -4064]);
    let n = 1_000_000u64;
    assert_eq!(floorgen::compute!(floor(log10(n)) + 1, n: u64 in 1.., table = n), 7);
}

/// A parabola for half a wave is off by up to 5.6%.
#[allow(
    clippy::cast_lossless,
    clippy::cast_possible_truncation,
    reason = "it is as people write it"
)]
#[floorgen::prove(round(1000 * sin(pi * n / 65535)), within = 57)]
fn parabola(n: u16) -> u16 {
    ((n as u64 * (65_535 - n as u64) * 4000) >> 32) as u16
}

#[floorgen::exhaustive(round(30000 * sin(pi * n / 65535)), within = 1720)]
fn scaled_parabola(n: u16) -> u16 {
    30 * parabola(n)
}

#[test]
fn hand_written_code_is_judged_against_a_curve() {
    assert_eq!(parabola(32_768), 999);
    let wrong = "#[floorgen::prove(round(1000 * sin(pi * n / 65535)), within = 50)] \
        pub fn f(n: u16) -> u16 { ((n as u64 * (65_535 - n as u64) * 4000) >> 32) as u16 }";
    Crate::new("judged-curve").assert_errors(Mode::Check, "", &[(wrong, "wrong value at n = ")]);
}
