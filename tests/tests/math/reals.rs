use astro_float::{BigFloat, Consts, RoundingMode::ToEven};
use floorgen::{BigInt, BigRational, ErrorKind, Formula, Real};
use floorgen_tests::random::{for_all, magnitude};
use floorgen_tests::{fraction, real};
use proptest::sample::select;

const ORACLE_BITS: usize = 3000;

fn exactly(value: &BigFloat) -> BigRational {
    let (words, _, sign, exponent, _) = value.as_raw_parts().unwrap();
    let mantissa = words.iter().rev().fold(BigInt::ZERO, |high, word| (high << 64) + word);
    let size = fraction(mantissa, 1) * fraction(2, 1).pow(exponent - 64 * words.len() as i32);
    if sign.is_negative() { -size } else { size }
}

#[test]
fn enclosures_hold_the_value_that_astro_float_gives() {
    let names = ["ln", "log2", "log10", "exp", "sqrt", "cbrt", "sin", "cos", "tan", "atan", "pow"];
    let inputs = (
        select(names.to_vec()),
        magnitude(100),
        magnitude(100),
        0..4,
        select(vec![0u32, 53, 200, 1000, 2000]),
    );
    for_all(400, inputs, |(name, p, q, kind, bits)| {
        let (constants, precision) = (&mut Consts::new().unwrap(), ORACLE_BITS);
        let (p, q) = (p.max(1), q.max(1));
        let (p, q) = if name == "exp" { (p % 5000, q % 50 + 10) } else { (p, q) };
        let mut text = format!("{p}/{q}");
        let mut x = BigFloat::from_u128(p, precision).div(
            &BigFloat::from_u128(q, precision),
            precision,
            ToEven,
        );
        if kind & 1 == 1 {
            (text, x) = (
                format!("{text} / sqrt(pi)"),
                x.div(&constants.pi(precision, ToEven).sqrt(precision, ToEven), precision, ToEven),
            );
        }
        if kind & 2 == 2 && matches!(name, "exp" | "cbrt" | "sin" | "cos" | "tan" | "atan") {
            (text, x) = (format!("-{text}"), x.neg());
        }
        let sevenths = BigFloat::from_u8(5, precision).div(
            &BigFloat::from_u8(7, precision),
            precision,
            ToEven,
        );
        let expected = exactly(&match name {
            "ln" => x.ln(precision, ToEven, constants),
            "log2" => x.ln(precision, ToEven, constants).div(
                &constants.ln_2(precision, ToEven),
                precision,
                ToEven,
            ),
            "log10" => x.ln(precision, ToEven, constants).div(
                &constants.ln_10(precision, ToEven),
                precision,
                ToEven,
            ),
            "exp" => x.exp(precision, ToEven, constants),
            "sqrt" => x.sqrt(precision, ToEven),
            "cbrt" => x.cbrt(precision, ToEven),
            "sin" => x.sin(precision, ToEven, constants),
            "cos" => x.cos(precision, ToEven, constants),
            "tan" => x.tan(precision, ToEven, constants),
            "atan" => x.atan(precision, ToEven, constants),
            _ => x.pow(&sevenths, precision, ToEven, constants),
        });
        let text =
            if name == "pow" { format!("pow({text}, 5/7)") } else { format!("{name}({text})") };
        let (low, high) = real(&text).enclosure(bits).unwrap();
        let slack = fraction(1, BigInt::from(1) << 2100);
        assert!(&low - &slack <= expected && expected <= &high + slack, "{text}");
        assert!(high - low <= fraction(1, BigInt::from(1) << bits), "{text}");
    });
}

#[test]
fn identities_are_decided_and_their_neighbours_told_apart() {
    let identities = [
        ("log10(2) + log10(5)", "1"),
        ("log(8, 4)", "2/3"),
        ("ln(6) - ln(2) - ln(3)", "0"),
        ("log2(10) * log10(2)", "1"),
        ("log2(1000)", "3 * log2(10)"),
        ("log(6, 12) + log(6, 3)", "2"),
        ("ln(sqrt(12))", "ln(2) + ln(3)/2"),
        ("log((1 + sqrt(5))/2, ((1 + sqrt(5))/2)^2)", "2"),
        ("sqrt(2) * sqrt(8)", "4"),
        ("sqrt(3 + 2 * sqrt(2))", "1 + sqrt(2)"),
        ("1 / (sqrt(3) - sqrt(2))", "sqrt(3) + sqrt(2)"),
        ("cbrt(2) * cbrt(-4)", "-2"),
        (
            "sqrt(8) + sqrt(12) + sqrt(20) + sqrt(28) + sqrt(44)",
            "2 * (sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11))",
        ),
        ("root(t^9 - 3 * t^8 + 1, 2, 4)^8 * (root(t^9 - 3 * t^8 + 1, 2, 3) - 3)", "-1"),
        ("2^(1/12) * 2^(11/12)", "2"),
        ("sin(pi/6)", "1/2"),
        ("cos(pi/5)", "(1 + sqrt(5))/4"),
        ("tan(pi/12)", "2 - sqrt(3)"),
        ("sin(1001 * pi)", "0"),
        ("sin(1)^2 + cos(1)^2", "1"),
        ("sin(-2) + sin(2 + tau)", "0"),
        ("tan(atan(3/7))", "3/7"),
        ("sin(2 * atan(1/2))", "4/5"),
        ("atan(1) * 4", "pi"),
        ("atan(-sqrt(3))", "-pi/3"),
        ("exp(2) * exp(-1/2)^4", "1"),
        ("ln(e^3)", "3"),
        ("exp(2 * ln(3))", "9"),
        ("2^log2(3)", "3"),
        ("10^log10(2)", "2"),
        ("sqrt(pi) * sqrt(4 * pi)", "tau"),
        ("root(t^2 - 2, 1, 2)", "sqrt(2)"),
        ("root(t^3 - t - 1, 1, 2)^3 - root(t^3 - t - 1, 0, 5)", "1"),
    ];
    for (left, right) in identities {
        let compare = |nudge: &str| {
            real(left)
                .compare(&real(&format!("{right} + {nudge}")))
                .unwrap_or_else(|e| panic!("{left}: {e}"))
        };
        assert!(
            compare("0").is_eq() && compare("1e-300").is_lt() && compare("-1e-300").is_gt(),
            "{left}"
        );
    }
}

#[test]
fn an_unknown_identity_is_an_error_that_names_the_input() {
    let machin = "(4 * atan(1/5) - atan(1/239)) / pi * 4";
    let formula: Formula = format!("floor(n * sqrt(2) - 7 * sqrt(2) + {machin})").parse().unwrap();
    assert_eq!(formula.value(8).unwrap(), 2.into());
    let error = floorgen::region::Region::new(&formula, &["0..=99".parse().unwrap()]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Undecided);
    assert!(error.message().contains("n = 7"), "{error}");
}

#[test]
fn printed_numbers_parse_back() {
    for text in [
        "-3/7",
        "log10(3/4)",
        "1 / (pi - 3)^2",
        "2^(-5/7)",
        "root(t^3 - 4 * t + 1, -3, -1)",
        "tan(e) * atan(2)",
    ] {
        let value = real(text);
        assert!(
            value.to_string().parse::<Real>().unwrap().compare(&value).unwrap().is_eq(),
            "{value}"
        );
    }
}
