//! Every formula of the manual's grammar parses, and its limits are the manual's.

use floorgen::ErrorKind;
use floorgen::codegen::Function;
use floorgen_tests::small;

fn value(function: &Function, inputs: &[i64]) -> i64 {
    let inputs: Vec<_> = inputs.iter().map(|n| (*n).into()).collect();
    small(&function.solve().unwrap().program().run_on(&inputs).results[0])
}

#[test]
fn each_operand_parses_in_each_place_without_brackets() {
    let numbers = "n; -n; +n; !n; ~n; - -n; -!n; !-n; (n); 1_0; 0xF; 0o7; 0b1; 2.; 1e1; 3u8; 2UL; i8::MAX; 2^3; -2^2; \
        abs(n); floor(.5 * n); round(pi * n); min(n, -3); rem_euclid(n, 3); if up { n } else { -n }; \
        if !up { 1 } else if !up { 2 } else { let k = n; k }";
    let truths = "up; !up; !!up; (up); !(up); true; !false; n < 3; -n < 3; !n >= -3; n == -1; n != -1; up == !up; \
        up & !up; up | !up; n & 1 == 0; n % 2 == 0 && !up; if up { !up } else { true }";
    let of_numbers = "@; let k = @; k; (@, @); [@, @]; let (j, k) = (@, @); j + k; if up { @ } else { @ }; \
        if @ < @ { 1 } else { 0 }; if up { 1 } else if @ > 0 { 2 } else { 3 }; n + @; n - @; n * @; @ * 2; floor(@ / 3); \
        @ % 3; @ << 1; @ >> 1; @ & 7; 7 & @; @ | 1; max(@, @); clamp(@, -9, 9); ceil(@); n <= @; n == @";
    let of_truths = "@; let k = @; k; (@, @); if @ { 1 } else { 0 }; if up { 1 } else if @ { 2 } else { 3 }; \
        if up { @ } else { @ }; up && @; @ || up; up || @ && up";
    // The items of a list end at a semicolon that ends no `let`.
    let items = |list: &str| {
        let mut found: Vec<String> = vec![String::new()];
        for part in list.split("; ") {
            let last = found.last_mut().unwrap();
            last.push_str(part);
            if part.contains("let ") { last.push_str("; ") } else { found.push(String::new()) }
        }
        found.pop();
        found
    };
    for (places, operands) in [(of_numbers, numbers), (of_truths, truths)] {
        for (place, operand) in items(places)
            .iter()
            .flat_map(|place| items(operands).into_iter().map(move |operand| (place, operand)))
        {
            let formula = place.replace('@', &operand);
            let outcome =
                Function::new("f", &formula, "n: i8 in -9..=9, up: bool").target("x86-64").solve();
            assert!(outcome.is_ok(), "{formula}: {}", outcome.unwrap_err());
        }
    }
}

#[test]
fn a_negated_condition_chooses_the_other_arm() {
    let function = Function::new("f", "if !up { n } else { n + 1 }", "n: u8 in 0..9, up: bool");
    assert_eq!([value(&function, &[3, 0]), value(&function, &[3, 1])], [3, 4]);
}

#[test]
fn equal_tabulated_coefficients_may_be_zero() {
    let function =
        Function::new("f", "round(a * sin(t) + b * sin(t))", "a: u8, b: u8, t in 0..=7").table("t");
    assert_eq!([value(&function, &[90, 10, 0]), value(&function, &[90, 10, 1])], [0, 84]);
}

#[test]
fn the_longest_chain_and_shift_are_those_of_the_manual() {
    let chain = |arms: i64| {
        let arms: Vec<_> =
            (1..=arms).map(|n| format!("if n == {n} {{ {} }} else ", n * n + 100)).collect();
        Function::new("f", arms.concat() + "{ 0 }", "n: u8")
    };
    assert_eq!(value(&chain(31), &[31]), 1061);
    assert_eq!(chain(33).solve().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(value(&Function::new("f", "n >> 4095", "n: i8"), &[-3]), -1);
    assert_eq!(
        Function::new("f", "n >> 4096", "n: i8").solve().unwrap_err().kind(),
        ErrorKind::Limit
    );
}
