//! Curves against floating-point oracles, which are far more precise than the results.

#![allow(
    clippy::cast_precision_loss,
    clippy::cast_possible_truncation,
    reason = "the oracles are in floats"
)]

use std::f64::consts::PI;

use floorgen::codegen::{Function, Solution};
use floorgen::{BigInt, ErrorKind};
use floorgen_core::frontend::machine::{Op, Program};
use floorgen_core::frontend::probes::accepts_curve;
use floorgen_core::frontend::{Fix, PROCESSORS};
use floorgen_tests::functions::Whole;
use floorgen_tests::random::scale;
use floorgen_tests::random_functions::Dice;
use floorgen_tests::{cases, range, small};

fn run(program: &Program, n: impl Into<BigInt>) -> i64 {
    small(&program.run(&n.into()).result)
}

fn pick(dice: &mut Dice, first: i64, last: i64) -> i64 {
    small(&dice.between(&first.into(), &last.into()))
}

/// The roundings that a real number may have, given an error in its last digits.
fn roundings(value: f64, round: fn(f64) -> f64) -> [i64; 2] {
    [value - 1e-6, value + 1e-6].map(|value| round(value) as i64)
}

fn is_near(got: i64, [low, high]: [i64; 2], within: i64) -> bool {
    (low - within..=high + within).contains(&got)
}

fn oracle(name: &str, n: u64) -> [i64; 2] {
    let x = n as i64 as f64;
    let value = match name {
        "square_root" => return [i64::try_from(n.isqrt()).unwrap(); 2],
        "digits" => return [i64::from(n.ilog10() + 1); 2],
        "sine" => 32767.0 * (2.0 * PI * x / 65536.0).sin(),
        "thermistor" => 100.0 * (1.0 / (1.0 / 298.15 + (x / (4095.0 - x)).ln() / 3950.0) - 273.15),
        "altitude" => 4_433_000.0 * (1.0 - (x / 101_325.0).powf(0.1903)),
        "gain" => 65535.0 * 10f64.powf((x - 9600.0) / 2000.0),
        "gamma" => 65535.0 * (x / 65535.0).powf(2.2),
        "arctangent" => (x / 32768.0).atan() * 32768.0 / PI,
        "platinum" => {
            100.0
                * ((0.003_908_3f64.powi(2) + 2.31e-6 * (1.0 - x * 4.3 / 32768.0)).sqrt()
                    - 0.003_908_3)
                / -1.155e-6
        }
        "quintic_sine" => {
            let t = x / 16384.0;
            32760.0 * (1.570_626_8 * t - 0.643_229_2 * t.powi(3) + 0.072_710_2 * t.powi(5))
        }
        "small_sine" => 65536.0 * (x * PI / 2048.0).sin(),
        "to_srgb" | "to_srgb_nearly" if n <= 205 => 255.0 * 12.92 * x / 65535.0,
        "to_srgb" | "to_srgb_nearly" => 255.0 * (1.055 * (x / 65535.0).powf(1.0 / 2.4) - 0.055),
        "log_2" => 65536.0 * x.log2(),
        _ => 2_000_000.0 / x,
    };
    roundings(value, f64::round)
}

/// Every input of a short range. Of a long one, those beside each entry of a table, and beside many squares and powers.
fn inputs(solution: &Solution) -> Vec<i128> {
    let [first, last] =
        [solution.range().first(), solution.range().last()].map(|end| i128::try_from(end).unwrap());
    if last - first < 1 << 20 {
        return (first..=last).collect();
    }
    let entries = solution.program().steps().iter().flat_map(|step| match &step.op {
        Op::Lookup(_, entries) => {
            entries.iter().map(|entry| i128::try_from(entry).unwrap()).collect()
        }
        Op::Constant(value) => vec![i128::try_from(value).unwrap()],
        _ => Vec::new(),
    });
    let steps = (0..65_536)
        .step_by(7)
        .map(|root| root * root)
        .chain((0..20).map(|power| 10i128.pow(power)));
    let beside = entries.chain(steps).chain([last]).flat_map(|n| [n - 1, n, n + 1]);
    beside.filter(|n| (first..=last).contains(n)).collect()
}

#[test]
fn curves_from_firmware_are_right() {
    for row in cases::curves() {
        let whole = Whole::of_row(&row);
        let solution = whole.function("f").target("cortex-m0").solve().unwrap();
        let within = small(solution.error_range().last());
        for n in inputs(&solution) {
            #[allow(clippy::cast_sign_loss, reason = "the oracle reads the bits with a sign")]
            let exact = oracle(&whole.name, n as u64);
            assert!(is_near(run(solution.program(), n), exact, within), "{} at {n}", whole.name);
        }
        let values: Vec<_> =
            row["values"].split(' ').map(|pair| pair.split_once(':').unwrap()).collect();
        for (n, value) in [values[0], values[values.len() - 1]] {
            assert_eq!(
                run(solution.program(), n.parse::<BigInt>().unwrap()).to_string(),
                value,
                "{}",
                whole.name
            );
        }
        assert!(solution.table_bytes() < 2048, "{}", whole.name);
    }
}

/// A random composition of functions of `x` in `[0, 1]`, whose values stay within `[0, 1]`, and its oracle.
fn composition(dice: &mut Dice) -> (String, impl Fn(f64) -> f64 + use<>) {
    type Stage = (&'static str, fn(f64) -> f64);
    const STAGES: [Stage; 14] = [
        ("sqrt(#)", f64::sqrt),
        ("cbrt(#)", f64::cbrt),
        ("(#)^2.2", |x| x.powf(2.2)),
        ("(#)^3", |x| x.powi(3)),
        ("(sin(5 * #) + 2) / 3", |x| ((5.0 * x).sin() + 2.0) / 3.0),
        ("cos(#)", f64::cos),
        ("tan(#) / 2", |x| x.tan() / 2.0),
        ("atan(3 * #) / 2", |x| (3.0 * x).atan() / 2.0),
        ("asin(#) / 2", |x| x.asin() / 2.0),
        ("acos(# / 2) / 2", |x| (x / 2.0).acos() / 2.0),
        ("exp(-3 * #)", |x| (-3.0 * x).exp()),
        ("log2(1 + #) * 0.9", |x| (1.0 + x).log2() * 0.9),
        ("1 / (1.1 + 9 * #)", |x| 1.0 / (1.1 + 9.0 * x)),
        ("0.1 + abs(# - 0.31)", |x| 0.1 + (x - 0.31).abs()),
    ];
    let count = pick(dice, 1, 3);
    // The first stage is a curve.
    let stages: Vec<_> = (0..count)
        .map(|place| {
            STAGES[usize::try_from(pick(dice, 0, if place == 0 { 12 } else { 13 })).unwrap()]
        })
        .collect();
    let text = stages
        .iter()
        .fold("x".to_owned(), |inner, (text, _)| text.replace('#', &format!("({inner})")));
    (text, move |x| stages.iter().fold(x, |x, (_, stage)| stage(x)))
}

#[test]
fn random_compositions_keep_to_their_tolerance() {
    type Named = (&'static str, fn(f64) -> f64);
    let all: [Named; 4] =
        [("floor", f64::floor), ("ceil", f64::ceil), ("round", f64::round), ("trunc", f64::trunc)];
    let dice = &mut Dice(35);
    for (processor, (rounding, round)) in PROCESSORS
        .iter()
        .cycle()
        .zip(all.iter().cycle().flat_map(|own| [own; 5]))
        .take(60 * scale() as usize)
    {
        let (text, real) = composition(dice);
        let (first, length, within) =
            (pick(dice, -3000, 3000), pick(dice, 40, 5000), pick(dice, 0, 3));
        let (gain, offset) =
            (pick(dice, -30_000, 30_000) >> if within == 0 { 6 } else { 0 }, pick(dice, -500, 500));
        let formula = format!(
            "let x = (n - {first}) / {length}; {rounding}({gain} * ({text}) + {offset} + 1 / 7)"
        );
        let function = Function::new("f", &formula, format!("{first}..={}", first + length));
        let solution =
            function.within(within).table("n").table_bytes(20_000).target(processor.name).solve();
        let solution =
            solution.unwrap_or_else(|error| panic!("{formula} within {within}: {error}"));
        for step in 0..=length {
            let exact = roundings(
                gain as f64 * real(step as f64 / length as f64) + offset as f64 + 1.0 / 7.0,
                *round,
            );
            let allowed = if step == 0 || step == length { 0 } else { within };
            assert!(
                is_near(run(solution.program(), first + step), exact, allowed),
                "{formula} at {}",
                first + step
            );
        }
    }
}

#[test]
fn the_verifier_refuses_exactly_the_changed_programs_that_are_wrong() {
    let text = ["round(9000 * sin(n / 300) + 0.2)", "n: u32 in 0..=1999"];
    let exact: Vec<_> =
        (0..2000).map(|n| (9000.0 * (f64::from(n) / 300.0).sin() + 0.2).round() as i64).collect();
    let values = exact.iter().copied().min().unwrap()..=exact.iter().copied().max().unwrap();
    let solution = Function::new("f", text[0], text[1])
        .within(2)
        .table("n")
        .target("cortex-m4")
        .solve()
        .unwrap();
    let (dice, mut verdicts) = (&mut Dice(7), Vec::new());
    while verdicts.len() < 120 {
        let mut program = solution.program().clone();
        let place = usize::try_from(pick(dice, 0, 999)).unwrap();
        let count = program.steps().len();
        let Op::Lookup(_, entries) = &mut program.steps_mut()[place % count].op else { continue };
        let mut changed = entries.to_vec();
        changed[place % entries.len()] += pick(dice, -8, 8) << pick(dice, 0, 6);
        *entries = changed.into();
        let is_right_at = |n: usize| {
            let got = run(&program, n);
            values.contains(&got)
                && (got - exact[n]).abs() <= if n == 0 || n == 1999 { 0 } else { 2 }
        };
        let is_right = (0..2000).all(is_right_at);
        assert_eq!(accepts_curve(&program, text, &range(-2, 2)).unwrap(), is_right, "{program}");
        verdicts.push(is_right);
    }
    assert!(
        [true, false].iter().all(|kind| verdicts.iter().filter(|own| *own == kind).count() > 15),
        "{verdicts:?}"
    );
}

#[test]
fn a_kink_at_an_input_is_enclosed_on_both_sides() {
    for first in -9..0 {
        let function = Function::new(
            "f",
            "round(1000 * sqrt(1 + max(0, -n / 1) + n * n))",
            format!("{first}..=9"),
        );
        let solution = function.table("n").table_bytes(99).solve().unwrap();
        let exact = |n: i32| (1000.0 * f64::from(1 + (-n).max(0) + n * n).sqrt()).round() as i64;
        assert!((first..=9).all(|n| run(solution.program(), n) == exact(n)), "{first}");
    }
}

#[test]
fn roots_are_exact() {
    type Root = fn(i64, i64) -> bool;
    let rows: [(&str, Root); 5] = [
        ("floor(sqrt(n))", |r, n| r * r <= n && n < (r + 1).pow(2)),
        ("ceil(sqrt(n))", |r, n| n <= r * r && (r == 0 || (r - 1).pow(2) < n)),
        ("round(sqrt(n))", |r, n| n <= r * r + r && (r == 0 || r * r - r < n)),
        ("floor(cbrt(n))", |r, n| r.pow(3) <= n && n < (r + 1).pow(3)),
        ("ceil(cbrt(n))", |r, n| n <= r.pow(3) && (r - 1).pow(3) < n),
    ];
    for (formula, is_root) in rows {
        let solution =
            Function::new("f", formula, "n: u32").table("n").target("cortex-m4").solve().unwrap();
        let powers = (0..65_536i64)
            .step_by(41)
            .flat_map(|r| [r * r, r * r + r])
            .chain((0..1626i64).map(|r| r.pow(3)));
        let inputs = powers
            .flat_map(|n| [n - 1, n, n + 1])
            .chain([u32::MAX.into()])
            .filter(|n| u32::try_from(*n).is_ok());
        assert!(inputs.into_iter().all(|n| is_root(run(solution.program(), n), n)), "{formula}");
    }
    let length = Function::new("f", "let r = x * x + y * y; round(sqrt(r))", "x: i16, y: i16")
        .table("r")
        .solve()
        .unwrap();
    assert_eq!(small(&length.program().run_on(&[(-3000).into(), 4001.into()]).result), 5001);
}

#[test]
fn a_tolerance_reaches_through_choices_signs_and_sums() {
    let wave = "let s = round(1000 * sin(abs(n) / 9000)); 5 + if n < 0 { -s } else { s }";
    let solution = Function::new("f", wave, "n: i16 in -14000..=14000").within(1).solve().unwrap();
    assert!((-14_000..=14_000).all(|n| is_near(
        run(solution.program(), n) - 5,
        roundings(1000.0 * (f64::from(n) / 9000.0).sin(), f64::round),
        1
    )));

    let guarded = Function::new("f", "if n == 0 { 0 } else { round(100 * ln(n)) }", "n: u16")
        .within("0..=1")
        .table("n")
        .solve()
        .unwrap();
    let error = |n: i32| run(guarded.program(), n) - (100.0 * f64::from(n).ln()).round() as i64;
    assert!(run(guarded.program(), 0) == 0 && (1..=65_535).all(|n| (0..=1).contains(&error(n))));

    let decay = Function::new("f", "round(65535 * exp(-n / 1000))", "n: u32")
        .within(1)
        .table("n")
        .solve()
        .unwrap();
    assert!([(0, 65_535), (1000, 24_109), (u32::MAX, 0)].iter().all(|(n, exact)| is_near(
        run(decay.program(), *n),
        [*exact; 2],
        1
    )));

    let ninth = Function::new("f", "round(3000 * (n / 20644)^9 + n / 7)", "0..=20644")
        .within(1)
        .solve()
        .unwrap();
    assert_eq!(run(ninth.program(), 20_644), 5949);

    let in_arm = Function::new(
        "f",
        "if up { round(0.299 * a + 0.587 * b) } else { 0 }",
        "a: u8, b: u8, up: bool",
    );
    assert_eq!(*in_arm.within(1).target("avr").solve().unwrap().error_range(), range(-1, 1));
    let used_twice = Function::new("f", "let q = floor(n / 7); (q, n - 7 * q)", "n: u16")
        .within(1)
        .solve()
        .unwrap();
    assert_eq!(*used_twice.error_range(), range(0, 0));
}

#[test]
fn a_line_spends_no_more_of_its_tolerance_than_pays() {
    let solved = |formula, inputs, within: u8, target| {
        Function::new("f", formula, inputs).within(within).target(target).solve().unwrap()
    };
    assert_eq!(
        run(solved("floor(v / 255)", "v: u16 in 0..=65025", 1, "x86-64").program(), 65_025),
        255
    );
    assert_eq!(run(solved("round(n * 1000 / 65535)", "n: u16", 1, "avr").program(), 65_535), 1000);
    let exact = solved("a * 21862 - 80", "a: u16", 3, "cortex-m0");
    assert_eq!((run(exact.program(), 1), exact.error_range()), (21_782, &range(0, 0)));
}

#[test]
fn an_error_names_the_input_or_the_price() {
    let sine = Function::new("f", "round(32767 * sin(2 * pi * a / 65536))", "a: u16");
    let near = |formula, inputs| Function::new("f", formula, inputs).within(1).table("n");
    for (function, cause) in [
        (near("round(100 * ln(n))", "n: u16"), "at n = 0: a logarithm needs a positive number"),
        (near("round(9000 / (n - 777))", "n: u16"), "at n = 777: "),
        (near("round(100 * atan(n / y))", "n: u16, y in 1..9999"), "one input or one `let`"),
        (near("round(99 * sin(n))", "n: u32"), "turns too often"),
        (near("2 * round(7000 * cos(n / 9000))", "n: u16"), "`within` does not reach this curve"),
        (near("round(exp(n))", "n: u16"), "32 bits"),
        (
            sine.clone().table("a"),
            "needs a table of 131072 bytes; with `within = 1` its tables take",
        ),
        (
            near("round(2000000 / n)", "32..=65535").table_bytes(9),
            "allow that with `table_bytes = ",
        ),
    ] {
        let error = function.solve().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    let steep = Function::new("f", "round(2000000 / n)", "32..=65535").within(1);
    assert_eq!(steep.solve().unwrap_err().fixes(), [Fix::Set("table", "n".to_owned())]);
    assert!(
        sine.clone().within(1).table("a").table_bytes(100).solve().unwrap().table_bytes() <= 100
    );
    assert_eq!(
        sine.within(1).table("a").solve().unwrap().smt2().unwrap_err().kind(),
        ErrorKind::Domain
    );
}

#[test]
fn a_table_of_each_value_is_taken_where_it_is_the_smallest() {
    let gamma = Function::new("f", "round(255 * (n / 255)^2.2)", "n: u8").table("n");
    let jagged = Function::new("f", "round(1000 * sin(n))", "0..=359").table("n").within(1);
    for (function, bytes) in [(gamma, 256), (jagged, 720)] {
        for target in ["avr", "x86-64"] {
            let function = function.clone().target(target);
            let error = function.clone().table_bytes(8).solve().unwrap_err();
            let [Fix::Set("table_bytes", least)] = error.fixes() else { panic!("{error}") };
            let least: u64 = least.parse().unwrap();
            assert!(least <= bytes && function.clone().table_bytes(least - 1).solve().is_err());
            let solution = function.solve().unwrap();
            assert!(solution.table_bytes() < bytes || *solution.error_range() == range(0, 0));
        }
    }
}

#[test]
fn a_highest_term_of_next_to_nothing_is_not_shifted_out_of_its_word() {
    let function = Function::new("f", "round(32383 * sin(pi * a / 65536))", "a: u16").within(2);
    let solution = function.solve().unwrap();
    assert!(solution.c_header().is_ok() && !solution.rust().contains(">> 32"));
    assert!(!solution.rust().contains("+ -"));
    for a in 0..65_536 {
        let exact = roundings(32_383.0 * (PI * f64::from(a) / 65_536.0).sin(), f64::round);
        assert!(is_near(run(solution.program(), a), exact, 2), "{a}");
    }
}

#[test]
fn a_polynomial_is_exact_at_its_ends_like_any_curve() {
    for processor in PROCESSORS {
        let square = Function::new("f", "ceil(32767 * (n / 255)^2)", "n: u8").within(327);
        let solution = square.target(processor.name).solve().unwrap();
        assert_eq!([0, 255].map(|n| run(solution.program(), n)), [0, 32_767], "{}", processor.name);
    }
}
