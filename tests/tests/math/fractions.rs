use std::ops::{Bound, RangeBounds};

use floorgen::{BigInt, BigRational, Real, fraction as cf};
use floorgen_tests::random::{for_all, magnitude, small_fraction, small_real};
use floorgen_tests::{fraction, real, small};
use num_integer::Roots;
use num_traits::{One, Zero};
use proptest::prelude::*;

fn euclid(mut value: BigRational) -> Vec<BigInt> {
    let mut terms = vec![value.floor().to_integer()];
    while !value.is_integer() {
        value = (&value - value.floor()).recip();
        terms.push(value.floor().to_integer());
    }
    terms
}

fn evaluate(terms: &[BigInt]) -> BigRational {
    terms
        .iter()
        .rev()
        .map(|term| fraction(term.clone(), 1))
        .reduce(|tail, term| term + tail.recip())
        .unwrap()
}

#[test]
fn rational_numbers_end_however_they_are_written() {
    let disguises =
        ["1", "log10(2) + log10(5)", "sqrt(2) * sqrt(8) / 4", "2 * sin(pi/6)", "3/2 * log(8, 4)"];
    for_all(
        200,
        (
            magnitude(100),
            magnitude(100),
            any::<bool>(),
            proptest::sample::select(disguises.to_vec()),
        ),
        |(p, q, negative, one)| {
            let value = fraction(p, q.max(1)) * BigInt::from(if negative { -1 } else { 1 });
            let (number, terms) = (real(&format!("({value}) * ({one})")), euclid(value));
            assert_eq!(Vec::from_iter(cf::terms(&number).map(Result::unwrap)), terms);
            assert!(
                cf::convergents(&number)
                    .map(Result::unwrap)
                    .eq((1..=terms.len()).map(|length| evaluate(&terms[..length])))
            );
        },
    );
}

#[test]
fn sums_products_quotients_and_logarithms_have_the_terms_of_a_fine_approximation() {
    for text in [
        "pi + e",
        "pi * sqrt(2)",
        "e / log10(2)",
        "log2(10)",
        "-log(3, 5)",
        "1e-40 * pi",
        "1 - 1e-60 * pi",
    ] {
        let terms: Vec<_> = cf::terms(&real(text)).take(150).map(Result::unwrap).collect();
        assert_eq!(terms, euclid(real(text).enclosure(2000).unwrap().0)[..150], "{text}");
    }
}

#[test]
fn best_approximations_and_semiconvergents_agree_with_brute_force() {
    for_all(300, (small_real(), 1i64..60), |(x, limit)| {
        let x = real(&x);
        let sides = |q: i64| {
            [
                fraction((Real::from(q) * &x).floor().unwrap(), q),
                fraction((Real::from(q) * &x).ceil().unwrap(), q),
            ]
        };
        let [mut below, mut above] = sides(1);
        let mut records = sides(1).to_vec();
        for [low, high] in (2..=limit).map(sides) {
            records.extend(
                [(low > below).then(|| low.clone()), (high < above).then(|| high.clone())]
                    .into_iter()
                    .flatten(),
            );
            (below, above) = (below.max(low), above.min(high));
        }
        records.dedup();
        let listed = cf::semiconvergents(&x)
            .map(Result::unwrap)
            .take_while(|value| small(value.denom()) <= limit);
        assert_eq!(Vec::from_iter(listed), records);
        assert_eq!(cf::best_approximations(&x, limit).unwrap(), (below, above));

        let distance =
            |value: &BigRational| (Real::from(value.clone()) - &x).pow(&2.into()).unwrap();
        let nearest =
            (1..=limit).flat_map(sides).min_by(|a, b| distance(a).compare(&distance(b)).unwrap());
        assert_eq!(cf::nearest(&x, limit).ok(), nearest);
    });
    assert_eq!(cf::nearest(&Real::pi(), 16_604).unwrap(), fraction(52_163, 16_604));
}

#[test]
fn the_simplest_fraction_agrees_with_brute_force() {
    for_all(
        500,
        (small_fraction(), small_fraction(), 0usize..4, 0usize..5, 0usize..5),
        |(a, width, power, low_kind, high_kind)| {
            let end = |value: BigRational, kind: usize| {
                [Bound::Included(value.clone()), Bound::Excluded(value), Bound::Unbounded][kind / 2]
                    .clone()
            };
            let interval = (
                end(a.clone(), low_kind),
                end(&a + width / BigInt::from([1, 1, 9, 40][power]), high_kind),
            );
            let of_denominator = |q: i64| {
                let around = small(&(&a * BigInt::from(q)).to_integer());
                let numerators = if q == 1 { -90..=90 } else { around - 1..=around + 2 };
                numerators
                    .map(|p| fraction(p, q))
                    .filter(|value| interval.contains(value))
                    .min_by_key(|value| value.numer().magnitude().clone())
            };
            let reals = (interval.0.clone().map(Real::from), interval.1.clone().map(Real::from));
            assert_eq!(cf::simplest(reals).unwrap(), (1..=1000).find_map(of_denominator));
        },
    );
}

fn angle_error(rotation: &cf::Rotation, angle: f64) -> f64 {
    let float = |value: &BigRational| small(value.numer()) as f64 / small(value.denom()) as f64;
    (float(&rotation.sin).atan2(float(&rotation.cos)) - angle + std::f64::consts::PI)
        .rem_euclid(std::f64::consts::TAU)
        - std::f64::consts::PI
}

#[test]
fn rotations_are_the_shortest_in_every_quadrant() {
    let triples: Vec<(i64, f64)> = (1i64..=1500)
        .flat_map(|c| {
            (0..c)
                .filter(move |a| (c * c - a * a).sqrt().pow(2) == c * c - a * a)
                .map(move |a| (c, (a as f64 / c as f64).asin()))
        })
        .collect();
    for_all(300, (-9000i32..9000, 10i32..900), |(angle, tolerance)| {
        let found =
            cf::rotation(&fraction(angle, 1000).into(), &fraction(tolerance, 1009).into()).unwrap();
        let (angle, tolerance) = (f64::from(angle) / 1000.0, f64::from(tolerance) / 1009.0);
        assert!(
            (&found.sin * &found.sin + &found.cos * &found.cos).is_one()
                && angle_error(&found, angle).abs() <= tolerance
        );
        let quarter = std::f64::consts::FRAC_PI_2;
        let shortest = triples.iter().find(|(_, own)| {
            ((own - angle + quarter / 2.0).rem_euclid(quarter) - quarter / 2.0).abs() <= tolerance
        });
        assert_eq!(small(found.sin.denom()), shortest.unwrap().0);
    });
}

#[test]
fn rotations_are_no_longer_than_those_of_canny_donald_and_ressler() {
    let sines = "115/6613 57/1625 39/761 29/421 23/265 19/181 32/257 129/929 100/629 92/533 93/485 76/365 156/685 205/853 69/269 \
        7/25 120/409 57/185 12/37 51/149 135/377 372/997 348/877 231/569 36/85 39/89 300/661 8/17 189/389 451/901 180/349 28/53 \
        432/793 161/289 228/397 504/865 3/5 580/941 341/541 88/137 48/73 65/97 429/629 555/797 697/985";
    assert_eq!(sines.split(' ').count(), 45);
    for (sine, degrees) in sines.split(' ').zip(1..) {
        let angle = real(&format!("{degrees} * pi / 180"));
        let error = real(&format!("atan(({sine}) / sqrt(1 - ({sine})^2))")) - &angle;
        let tolerance = if error.sign().unwrap().is_lt() { -error } else { error };
        assert!(
            cf::rotation(&angle, &tolerance).unwrap().sin.denom()
                <= sine.parse::<BigRational>().unwrap().denom(),
            "{degrees}"
        );
    }
}

#[test]
fn rotations_reach_any_precision() {
    for angle in ["1", "-5 * pi / 6", "1e6", "pi + 1e-90"].map(real) {
        let (tolerance, found) = (real("1e-100"), cf::rotation(&angle, &real("1e-100")).unwrap());
        assert!(
            (&found.sin * &found.sin + &found.cos * &found.cos).is_one() && !found.sin.is_zero()
        );
        let (sin, cos) = (Real::from(found.sin), Real::from(found.cos));
        let sine_of_error = &sin * angle.cos() - &cos * angle.sin();
        assert!(
            (&sine_of_error * &sine_of_error).compare(&(&tolerance * &tolerance)).unwrap().is_le()
        );
        assert!((cos * angle.cos() + sin * angle.sin()).sign().unwrap().is_gt());
    }
}

#[test]
fn rotations_are_listed_composed_and_applied_as_brute_force_says() {
    let mut expected = Vec::new();
    for c in 1..=330i64 {
        let on_circle =
            (-c..=c).flat_map(|y| [1, -1].map(|sign| (sign * (c * c - y * y).isqrt(), y)));
        let mut points = Vec::from_iter(
            on_circle.filter(|(x, y)| x * x + y * y == c * c && num_integer::gcd(*x, *y) == 1),
        );
        points.sort_by_key(|(x, y)| if *y > 0 || (*y == 0 && *x > 0) { (0, -x) } else { (1, *x) });
        points.dedup();
        expected.extend(points.into_iter().map(|(x, y)| [fraction(x, c), fraction(y, c)]));
    }
    let listed = Vec::from_iter(floorgen::fraction::rotations().take(expected.len()));
    assert_eq!(
        Vec::from_iter(listed.iter().map(|turn| [turn.cos.clone(), turn.sin.clone()])),
        expected
    );
    let point = [fraction(7, 3), fraction(-2, 5)];
    for (a, b) in listed.iter().zip(listed.iter().rev()) {
        let [x, y] = a.apply(&point);
        // The dot and the cross product give the cosine and the sine of the angle between.
        let square = &point[0] * &point[0] + &point[1] * &point[1];
        assert_eq!(
            [&point[0] * &x + &point[1] * &y, &point[0] * &y - &point[1] * &x],
            [&a.cos * &square, &a.sin * &square]
        );
        assert_eq!(b.compose(a).apply(&point), b.apply(&[x.clone(), y.clone()]));
        assert_eq!(a.inverse().apply(&[x, y]), point);
    }
}
