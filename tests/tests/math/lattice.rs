use std::ops::Bound;

use floorgen::lattice::{Extremes, first_in_band, fractional_part_extremes, quotient_extremes};
use floorgen::{BigInt, ErrorKind, Real};
use floorgen_tests::random::{for_all, small_range, small_real};
use floorgen_tests::{range, real, small};
use proptest::prelude::*;

fn assert_extremes(found: Extremes, values: &[(i64, Real)]) {
    let order = |a: &&(i64, Real), b: &&(i64, Real)| a.1.compare(&b.1).unwrap();
    // Of equals, `min_by` takes the first and `max_by` the last.
    let (forwards, backwards) = (|| values.iter(), || values.iter().rev());
    let expected = [
        forwards().min_by(order),
        backwards().min_by(order),
        backwards().max_by(order),
        forwards().max_by(order),
    ];
    let found = [
        found.smallest_minimiser,
        found.largest_minimiser,
        found.smallest_maximiser,
        found.largest_maximiser,
    ];
    assert_eq!(found.each_ref().map(small), expected.map(|extreme| extreme.unwrap().0));
}

#[test]
fn extremes_agree_with_brute_force() {
    for_all(
        400,
        (small_real(), small_real(), small_real(), small_range()),
        |(x, y, zeta, (first, last))| {
            let ([x, y, zeta], inputs) = ([x, y, zeta].map(|text| real(&text)), range(first, last));
            let floor = |n: i64| Real::from((Real::from(n) * &x + &y).floor().unwrap());
            let parts: Vec<_> =
                (first..=last).map(|n| (n, Real::from(n) * &x + &y - floor(n))).collect();
            assert_extremes(fractional_part_extremes(&x, &y, &inputs).unwrap(), &parts);

            let quotients: Vec<_> = (first..=last)
                .filter_map(|n| Some((n, (floor(n) - &zeta).checked_div(&n.into()).ok()?)))
                .collect();
            match quotient_extremes(&x, &y, &zeta, &inputs) {
                Ok(found) => assert_extremes(found, &quotients),
                Err(_) => assert!(quotients.is_empty()),
            }
        },
    );
}

#[test]
fn the_first_point_in_a_band_agrees_with_brute_force() {
    let misses = std::cell::Cell::new(0);
    for_all(
        500,
        (small_real(), small_real(), 0..30, any::<[bool; 2]>(), -20i64..20),
        |(slope, low, width, closed, start)| {
            let (slope, low) = (real(&slope), real(&low));
            let is_rational = slope.as_fraction().is_some();
            let high =
                &low + real(&format!("{} / 240", if is_rational { width } else { width + 1 }));
            let in_column = |column: i64| {
                let [bottom, top] = [&low, &high].map(|edge| Real::from(column) * &slope + edge);
                let row =
                    if closed[0] { bottom.ceil().unwrap() } else { bottom.floor().unwrap() + 1 };
                let order = Real::from(&row).compare(&top).unwrap();
                (order.is_lt() || order.is_eq() && closed[1]).then(|| (BigInt::from(column), row))
            };
            // A rational slope repeats within 24 columns.
            let expected =
                (start..if is_rational { start + 24 } else { i64::MAX }).find_map(in_column);
            misses.set(misses.get() + u32::from(expected.is_none()));
            let end = |value: &Real, closed| {
                if closed { Bound::Included(value.clone()) } else { Bound::Excluded(value.clone()) }
            };
            let found = first_in_band(&slope, (end(&low, closed[0]), end(&high, closed[1])), start)
                .unwrap();
            assert_eq!(found.map(|hit| (hit.column, hit.row)), expected);
        },
    );
    assert!(misses.get() > 50);
}

#[test]
fn bands_with_hidden_rational_slopes_exact_hits_and_far_hits() {
    assert_eq!(first_in_band(&real("log(8, 4)"), real("0.1")..real("0.2"), 0).unwrap(), None);
    let on_line = |offset: &str| first_in_band(&real("log10(2)"), real(offset)..=real(offset), 0);
    assert_eq!(
        on_line("log10(125)").unwrap().map(|hit| (hit.column, hit.row)),
        Some((3.into(), 3.into()))
    );
    assert_eq!(on_line("log10(3)").unwrap_err().kind(), ErrorKind::Undecided);

    // The best approximations of the golden ratio are ratios of Fibonacci numbers.
    let hit = first_in_band(&real("(1 + sqrt(5)) / 2"), real("-1e-30")..real("1e-30"), 1)
        .unwrap()
        .unwrap();
    let mut fibonacci = std::iter::successors(Some((1u128, 2u128)), |(a, b)| Some((*b, a + b)));
    let (column, row) = fibonacci.find(|(a, _)| *a as f64 * 5f64.sqrt() > 1e30).unwrap();
    assert_eq!((hit.column, hit.row), (column.into(), row.into()));
}
