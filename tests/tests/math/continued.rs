//! Numbers that are given by the terms of their continued fractions.

use floorgen::proof::{Constants, check};
use floorgen::region::Region;
use floorgen::{BigInt, ErrorKind, Formula, Real, Rounding, fraction};
use floorgen_tests::random::for_all;
use floorgen_tests::{range, real};
use proptest::collection::vec;

fn e_by_terms() -> Real {
    Real::from_term_fn(
        |index| if index % 3 == 2 { 2 * (index + 1) / 3 } else { 1 + u64::from(index == 0) },
    )
    .unwrap()
}

fn first_terms(number: &Real, count: usize) -> Vec<BigInt> {
    fraction::terms(number).take(count).map(Result::unwrap).collect()
}

#[test]
fn terms_give_the_regions_of_their_numbers() {
    let root = Real::from_term_fn(|index| 1 + u8::from(index > 0)).unwrap();
    for (number, name) in [
        (Real::from_periodic_terms([1], [2]).unwrap(), "sqrt(2)"),
        (root, "sqrt(2)"),
        (e_by_terms(), "e"),
    ] {
        for (rounding, inputs) in
            [(Rounding::Floor, range(0, u128::MAX)), (Rounding::Round, range(-5000, 1u64 << 40))]
        {
            let [ours, theirs] =
                [number.clone(), real(name)].map(|x| Formula::new(rounding, x.clone(), -x));
            let [found, expected] = [&ours, &theirs]
                .map(|formula| Region::new(formula, std::slice::from_ref(&inputs)).unwrap());
            assert_eq!((found.shape(), found.smallest()), (expected.shape(), expected.smallest()));
            let best = found.smallest().unwrap();
            assert!(
                check(
                    &ours,
                    &inputs,
                    &Constants::new(best.multiplier, best.addend_min, best.shift)
                )
                .unwrap()
                .holds()
            );
        }
    }
}

#[test]
fn each_kind_gives_its_terms_back() {
    for_all(150, (-9i32..9, vec(1i32..40, 0..4), vec(1i32..40, 1..5)), |(whole, rest, period)| {
        let head = [&[whole][..], &rest].concat();
        let all = Vec::from_iter(
            head.iter().chain(period.iter().cycle()).take(30).map(|term| BigInt::from(*term)),
        );
        assert_eq!(
            first_terms(&Real::from_periodic_terms(head.clone(), period.clone()).unwrap(), 30),
            all
        );
        let finite = [&all[..29], &[2.into()]].concat();
        assert_eq!(first_terms(&Real::from_terms(finite.clone()).unwrap(), 99), finite);
        let endless = Real::from_term_fn(move |index| {
            *head.iter().chain(period.iter().cycle()).nth(index as usize).unwrap()
        });
        assert_eq!(first_terms(&endless.unwrap(), 30), all);
    });
}

#[test]
fn a_function_of_terms_works_in_arithmetic() {
    let (e, one) = (e_by_terms(), Real::from(1));
    assert_eq!((e.ln().unwrap() * Real::from(1000) + real("1/2")).floor().unwrap(), 1000.into());
    assert!(((&e + &one) * (&e - &one) - &e * &e).compare(&-one).unwrap().is_eq());
    assert_eq!(e.compare(&real("e")).unwrap_err().kind(), ErrorKind::Undecided);
    assert!(e.compare(&Real::from_term_fn(|index| index + 2).unwrap()).unwrap().is_gt());
    assert_eq!(e.to_string(), "[2; 1, 2, 1, 1, 4, ...]");
}

#[test]
fn faulty_terms_are_errors() {
    let late = Real::from_term_fn(|index| u8::from(index != 900)).unwrap();
    let errors = [
        (Real::from_terms([0u8; 0]).unwrap_err(), "no terms"),
        (Real::from_terms([1, 0]).unwrap_err(), "term 1 "),
        (Real::from_periodic_terms([1], []).unwrap_err(), "no terms"),
        (Real::from_periodic_terms([], [-1]).unwrap_err(), "is -1"),
        (Real::from_term_fn(|index| 5 - index as i64).unwrap_err(), "term 5 "),
        ((late * Real::pi()).enclosure(4000).unwrap_err(), "term 900 "),
    ];
    for (error, words) in errors {
        assert!(error.message().contains(words), "{error}");
    }
}
