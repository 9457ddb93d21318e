//! The ways in which a whole function is planned as one, against brute force.

use floorgen::BigInt;
use floorgen::codegen::Function;
use floorgen_core::frontend::PROCESSORS;
use floorgen_core::frontend::machine::{Arithmetic, Op, Program};
use floorgen_tests::random_functions::Dice;

fn planned(body: &str, inputs: &str, target: &str) -> Program {
    Function::new("f", body, inputs).target(target).solve().unwrap().program().clone()
}

fn products(program: &Program) -> usize {
    let is_product = |op: &Op| matches!(op, Op::Binary(Arithmetic::Multiply, ..));
    program.steps().iter().filter(|step| is_product(&step.op)).count()
}

fn run(program: &Program, inputs: &[i64]) -> i64 {
    let inputs = Vec::from_iter(inputs.iter().copied().map(BigInt::from));
    floorgen_tests::small(&program.run_on(&inputs).result)
}

/// Rounds with ties away from zero.
fn round(numerator: i64, denominator: i64) -> i64 {
    (2 * numerator + denominator * numerator.signum()) / (2 * denominator)
}

fn pick(dice: &mut Dice, first: i64, last: i64) -> i64 {
    floorgen_tests::small(&dice.between(&first.into(), &last.into()))
}

#[test]
fn a_clamp_goes_before_its_line() {
    let program = planned("min(round(x / 256), 127)", "x: i16", "x86-64");
    assert!(program.steps().iter().all(|step| step.word.bits() <= 16));
    assert_eq!(products(&planned("min(floor(n / 100), 255)", "n: u32", "cortex-m0")), 1);

    let dice = &mut Dice(1);
    for processor in PROCESSORS.iter().cycle().take(120) {
        let (a, d, low) = (pick(dice, -9, 9), pick(dice, 1, 40), pick(dice, -60, 20));
        let high = low + pick(dice, 0, 80);
        let body = format!("clamp(round(n * {a} / {d}), {low}, {high})");
        let program = planned(&body, "n: i32 in -400..=400", processor.name);
        let is_right = |n| run(&program, &[n]) == round(n * a, d).clamp(low, high);
        assert!((-400..=400).all(is_right), "{body} on {}", processor.name);
    }
}

#[test]
fn a_line_is_spread_over_a_sum() {
    let luma = "round(0.299 * r + 0.587 * g + 0.114 * b)";
    assert_eq!(products(&planned(luma, "r: u8, g: u8, b: u8", "cortex-m0")), 3);

    let dice = &mut Dice(2);
    for processor in PROCESSORS.iter().cycle().take(120) {
        let [v, w, c] = [(); 3].map(|()| pick(dice, -700, 700));
        let d = pick(dice, 3, 1000);
        let body = format!("floor((a * {v} + b * {w} + {c}) / {d})");
        let program = planned(&body, "a: i16 in -9..=20, b: u8 in 3..=30", processor.name);
        for (a, b) in (-9..=20).flat_map(|a| (3..=30).map(move |b| (a, b))) {
            let exact = (a * v + b * w + c).div_euclid(d);
            assert_eq!(run(&program, &[a, b]), exact, "{body} on {}", processor.name);
        }
    }
}

#[test]
fn a_remainder_across_zero_is_read_from_a_fraction() {
    let weekday = planned("rem_euclid(days + 3, 7)", "days: i32 in -719468..=2932896", "x86-64");
    assert_eq!(products(&weekday), 1);

    let dice = &mut Dice(3);
    for processor in PROCESSORS.iter().cycle().take(120) {
        let (c, any) = (pick(dice, -500, 500), pick(dice, 3, 300));
        let (d, first) = (dice.pick(&[3, 7, 15, 255, any, any]), pick(dice, -900, 0));
        let body = format!("rem_euclid(n + {c}, {d})");
        let program = planned(&body, &format!("n: i32 in {first}..=600"), processor.name);
        let is_right = |n| run(&program, &[n]) == (n + c).rem_euclid(d);
        assert!((first..=600).all(is_right), "{body} on {}", processor.name);
    }
}

#[test]
fn a_shift_and_an_add_keep_the_sign_of_their_operand() {
    for (processor, d) in PROCESSORS.iter().flat_map(|row| [(row, 63), (row, 127)]) {
        let body = format!("round(n / {d} + 2.3)");
        let program = planned(&body, "n: i8 in -127..=15", processor.name);
        assert!((-127..=15).all(|n| run(&program, &[n]) == round(10 * n + 23 * d, 10 * d)));
    }
}

#[test]
fn bytes_are_scaled_right_by_every_percentage() {
    for percent in 1..200 {
        let program = planned(&format!("round(n * {percent} / 100)"), "n: u8", "x86-64");
        assert!((0..256).all(|n| run(&program, &[n]) == round(n * percent, 100)), "{percent}");
    }
}

#[test]
fn arms_that_do_the_same_work_share_it() {
    let bright = "if l < 128 { round(2 * l * s / 255) } else { round(2 * (255 - l) * s / 255) }";
    let program = planned(bright, "l: u8, s: u8", "x86-64");
    let is_of_values = |op: &Op| match *op {
        Op::Binary(Arithmetic::Multiply, _, b) => !matches!(program.op(b), Op::Constant(_)),
        _ => false,
    };
    assert_eq!(program.steps().iter().filter(|step| is_of_values(&step.op)).count(), 1);

    let dice = &mut Dice(3);
    for processor in PROCESSORS.iter().cycle().take(120) {
        let [edge, a, b] = [(); 3].map(|()| pick(dice, -90, 90));
        let (d, e) = (pick(dice, 2, 300), pick(dice, 2, 3));
        let e = if e == 2 { d } else { d + 1 };
        let body = format!(
            "if n < {edge} {{ round(n * (n + {a}) / {d}) }} else {{ 7 - round(({b} - n) * n / {e}) }}"
        );
        let program = planned(&body, "n: i8", processor.name);
        let exact =
            |n: i64| if n < edge { round(n * (n + a), d) } else { 7 - round((b - n) * n, e) };
        assert!(
            (-128..=127).all(|n| run(&program, &[n]) == exact(n)),
            "{body} on {}",
            processor.name
        );
    }
}

#[test]
fn a_plain_product_stays_as_it_is_written() {
    let function = Function::new("f", "n * 72", "n: u32 in 0..=59652323").target("avr");
    let code = function.solve().unwrap().c().unwrap();
    assert!(code.contains("`n * 72`, in u32") && code.contains("return n * 72u;"), "{code}");
}
