//! Requests near the limits of the planner and the verifier, which must be met with the right values.

use floorgen::codegen::Function;
use floorgen::{BigInt, IntType};
use floorgen_core::frontend::machine::Program;
use floorgen_core::frontend::probes::failure;
use floorgen_tests::range;

fn program(function: &Function) -> Program {
    function.solve().unwrap_or_else(|error| panic!("{error}")).program().clone()
}

fn value(program: &Program, inputs: &[BigInt]) -> BigInt {
    program.run_on(inputs).results.remove(0)
}

#[test]
fn a_table_serves_operands_whose_products_fit_no_word() {
    type Exact = fn(&BigInt, u8) -> BigInt;
    let cases: [(&str, IntType, [u8; 2], Exact); 7] = [
        ("a >> k", IntType::U128, [0, 127], |a, k| a >> k),
        ("a >> k", IntType::I128, [3, 100], |a, k| a >> k),
        ("a >> k", IntType::U64, [0, 63], |a, k| a >> k),
        ("floor(a / k)", IntType::U64, [1, 9], |a, k| a / k),
        ("a % k", IntType::U64, [1, 9], |a, k| a % k),
        ("trunc(a / k)", IntType::I64, [1, 9], |a, k| a / k),
        ("floor(a / k)", IntType::U128, [1, 9], |a, k| a / k),
    ];
    for (formula, ty, [first, last], exact) in cases {
        let inputs = format!("a: {ty}, k: u8 in {first}..={last}");
        let program = program(&Function::new("f", formula, &inputs).table("k"));
        let (least, most) = (ty.word(64).min(), ty.word(64).max());
        for a in (0..10u8).flat_map(|step| [&least + step, &most / 3u8 + step, &most - step]) {
            for k in first..=last {
                let got = value(&program, &[a.clone(), k.into()]);
                assert_eq!(got, exact(&a, k), "{formula} at {a}, {k}");
            }
        }
    }
}

#[test]
fn a_rounding_beside_an_integer_is_one_line() {
    type Exact = fn(i64) -> i64;
    let cases: [(&str, [i64; 2], IntType, Exact); 6] = [
        ("round(n * 219 / 255) + 16", [0, 255], IntType::U32, |n| (n * 438 + 255) / 510 + 16),
        ("235 - round(n * 219 / 255)", [0, 255], IntType::I32, |n| 235 - (n * 438 + 255) / 510),
        ("round(n / 6) + 128", [-700, 700], IntType::I32, |n| (n + 3 * n.signum()) / 6 + 128),
        ("trunc(n / 7) + 5", [-900, 0], IntType::I32, |n| n / 7 + 5),
        ("n + ceil(n / 10) + 1", [0, 9999], IntType::U32, |n| n + (n + 9) / 10 + 1),
        ("round(n / 10) + 3", [0, 1 << 30], IntType::U64, |n| (n + 5) / 10 + 3),
    ];
    for (formula, [first, last], word, exact) in cases {
        let inputs = format!("n in {first}..={last}");
        let program = program(&Function::new("f", formula, &inputs).word(word));
        for n in (first..=last).take(2000).chain([last]) {
            assert_eq!(value(&program, &[n.into()]), exact(n).into(), "{formula} at {n}");
        }
    }
    let doubled = Function::new("f", "2 * round(n / 3)", "n: u8").word(IntType::U32);
    assert!(doubled.solve().unwrap_err().message().contains("needs more"));
}

#[test]
fn a_product_of_a_quotient_is_proved_near_the_quotient_of_the_product() {
    let inputs = "a: u32, c: u8";
    let program = program(&Function::new("f", "(a >> 2) * c", inputs));
    let fails = |low: i32| failure(&program, ["floor(a * c / 4)", inputs], &range(low, 0));
    // The worst error is `floor(3 * 255 / 4)`.
    assert_eq!(fails(-255).unwrap(), None);
    assert_eq!(fails(-191).unwrap(), None);
    assert!(!matches!(fails(-190), Ok(None)));
}

#[test]
fn the_largest_table_of_sines_fits_the_budget() {
    let sines = Function::new("f", "round(a * sin(d * pi / 2048))", "a: i16, d in 0..=4095");
    let program = program(&sines.table("d"));
    assert_eq!(value(&program, &[10_000.into(), 512.into()]), 7071.into());
}
