use std::collections::BTreeSet;
use std::ops::{Bound, RangeBounds};

use floorgen::region::{Constraint, Region, Shape, slope_interval, slope_interval_at};
use floorgen::{BigInt, BigRational, Formula, InputRange, Real};
use floorgen_tests::random::{for_all, small_formula, small_fraction, small_range, small_real};
use floorgen_tests::{cases, fraction, range, real, small};
use num_traits::Zero;
use proptest::prelude::*;

/// `low <= a xi + b zeta < high`: the condition of one input.
struct Slab {
    a: BigRational,
    b: BigRational,
    low: BigRational,
    high: BigRational,
}

fn slab(n: i64, low: BigInt, high: BigInt) -> Slab {
    Slab { a: fraction(n, 1), b: fraction(1, 1), low: low.into(), high: high.into() }
}

fn slabs(formula: &Formula, (first, last): (i64, i64)) -> Vec<Slab> {
    (first..=last)
        .map(|n| (n, formula.value(n).unwrap()))
        .map(|(n, value)| slab(n, value.clone(), value + 1))
        .collect()
}

fn holds(slabs: &[Slab], xi: &BigRational, zeta: &BigRational) -> bool {
    slabs.iter().all(|slab| {
        (slab.low.clone()..slab.high.clone()).contains(&(&slab.a * xi + &slab.b * zeta))
    })
}

/// Cuts a huge square by every slab, and keeps the corners at which the outline turns.
fn clipped(slabs: &[Slab]) -> Vec<(BigRational, BigRational)> {
    let mut corners: Vec<_> = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        .map(|(x, y)| (fraction(x << 30, 1), fraction(y << 30, 1)))
        .into();
    for (slab, sign) in slabs.iter().flat_map(|slab| [(slab, 1), (slab, -1)]) {
        let height = |(x, y): &(BigRational, BigRational)| {
            (&slab.a * x + &slab.b * y - if sign > 0 { &slab.low } else { &slab.high })
                * BigInt::from(sign)
        };
        let mut kept = Vec::new();
        for (p, q) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (hp, hq, zero) = (height(p), height(q), BigRational::zero());
            kept.extend((hp >= zero).then(|| p.clone()));
            if &hp * &hq < zero {
                let share = &hp / (&hp - hq);
                kept.push((&p.0 + (&q.0 - &p.0) * &share, &p.1 + (&q.1 - &p.1) * &share));
            }
        }
        corners = kept;
    }
    BTreeSet::from_iter(corners).into_iter().collect()
}

/// Compares the outline, membership, slices and dyadic points with those of the slabs.
fn assert_is_intersection(region: &Region, slabs: &[Slab]) {
    let (corners, shape) = (clipped(slabs), region.shape());
    let is_bounded = !matches!(shape, Shape::Line(_) | Shape::Strip(_) | Shape::Plane);
    let middle = |p: &(BigRational, BigRational), q: &(BigRational, BigRational)| {
        ((&p.0 + &q.0) / fraction(2, 1), (&p.1 + &q.1) / fraction(2, 1))
    };
    let mut probes: Vec<_> =
        corners.iter().flat_map(|p| corners.iter().map(|q| middle(p, q))).collect();
    probes.extend(probes.iter().cloned().reduce(|p, q| middle(&p, &q)));
    assert_eq!(shape == Shape::Empty, !probes.iter().any(|(xi, zeta)| holds(slabs, xi, zeta)));
    for (xi, zeta) in &probes {
        for zeta in [-1, 0, 1].map(|nudge| zeta + fraction(nudge, 1u64 << 40)) {
            let inside = holds(slabs, xi, &zeta);
            assert_eq!(region.contains(xi, &zeta), inside);
            assert_eq!(region.slice(xi).is_some_and(|slice| slice.contains(&zeta)), inside);
            let level = |line: &floorgen::region::Boundary| {
                (xi * &line.xi_factor + &zeta * &line.zeta_factor).cmp(&line.constant)
            };
            match &shape {
                Shape::Line(line) => assert_eq!(level(line).is_eq(), inside),
                Shape::Strip([low, high]) => assert_eq!(
                    (level(low).is_gt() || level(low).is_eq() && low.included)
                        && (level(high).is_lt() || level(high).is_eq() && high.included),
                    inside
                ),
                Shape::Plane => assert!(inside),
                _ => {}
            }
        }
    }
    assert_eq!(region.dyadic_points(0).is_ok(), is_bounded);
    if !is_bounded || shape == Shape::Empty {
        return;
    }
    let vertices = region.vertices();
    assert_eq!(Vec::from_iter(vertices.iter().map(|v| (v.xi.clone(), v.zeta.clone()))), corners);
    assert!(vertices.iter().all(|v| v.included == holds(slabs, &v.xi, &v.zeta)));
    if let Shape::Polygon(edges) = &shape {
        for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
            let (p, q, r) = (&edge.from, &edge.to, &next.to);
            assert!(
                *q == next.from
                    && (&q.xi - &p.xi) * (&r.zeta - &q.zeta)
                        > (&q.zeta - &p.zeta) * (&r.xi - &q.xi)
            );
            let (xi, zeta) =
                middle(&(p.xi.clone(), p.zeta.clone()), &(q.xi.clone(), q.zeta.clone()));
            assert_eq!(edge.included, holds(slabs, &xi, &zeta));
        }
    }
    assert_dyadic_points(region, slabs, &corners);
}

fn assert_dyadic_points(region: &Region, slabs: &[Slab], corners: &[(BigRational, BigRational)]) {
    let least = region.least_shift();
    assert_eq!(region.smallest().map(|found| found.shift), least);
    for shift in 0..=least.unwrap_or(6) + 1 {
        let scaled = |values: Vec<&BigRational>| {
            let [low, high] = [values.iter().min(), values.iter().max()]
                .map(|end| *end.unwrap() * BigInt::from(1i64 << shift));
            small(&low.ceil().to_integer())..=small(&high.floor().to_integer())
        };
        let (multipliers, addends) = (
            scaled(corners.iter().map(|c| &c.0).collect()),
            scaled(corners.iter().map(|c| &c.1).collect()),
        );
        if multipliers.size_hint().0 * addends.size_hint().0 > 3000 {
            return;
        }
        let grid = multipliers
            .flat_map(|m| addends.clone().map(move |s| (BigInt::from(m), BigInt::from(s))));
        let expected: Vec<_> = grid
            .filter(|(m, s)| {
                holds(
                    slabs,
                    &fraction(m.clone(), 1i64 << shift),
                    &fraction(s.clone(), 1i64 << shift),
                )
            })
            .collect();
        assert_eq!(expected.is_empty(), least.is_none_or(|least| shift < least));
        assert_eq!(Vec::from_iter(region.dyadic_points(shift).unwrap()), expected);
    }
}

#[test]
fn regions_of_formulas_agree_with_brute_force() {
    for_all(
        250,
        (small_formula(), proptest::collection::vec(small_range(), 1..=2)),
        |(formula, ranges)| {
            let formula: Formula = formula.parse().unwrap();
            let region =
                Region::new(&formula, &Vec::from_iter(ranges.iter().map(|(a, b)| range(*a, *b))))
                    .unwrap();
            assert_is_intersection(
                &region,
                &Vec::from_iter(ranges.iter().flat_map(|range| slabs(&formula, *range))),
            );
        },
    );
}

#[test]
fn mapped_constraints_agree_with_brute_force_in_every_shape() {
    let entry = || {
        prop_oneof![3 => Just(0), 2 => Just(6), 2 => Just(-6), 1 => -9..=9]
            .prop_map(|sixths| fraction(sixths, 6))
    };
    let constraint = (
        (-3i64..=3, 0i64..=4),
        [entry(), entry(), entry()],
        [entry(), entry(), entry()],
        any::<bool>(),
    );
    let point = || (-6..=6, 1..=3).prop_map(|(p, q)| fraction(p, q));
    let seen = std::cell::RefCell::new(std::collections::HashSet::new());
    for_all(
        900,
        (point(), point(), proptest::collection::vec(constraint, 0..=2)),
        |(x, y, drawn)| {
            let (mut constraints, mut slabs) = (Vec::new(), Vec::new());
            for ((first, width), slope, offset, with_negative) in drawn {
                for sign in [1, -1].into_iter().take(1 + usize::from(with_negative)) {
                    let [slope, offset] = [&slope, &offset]
                        .map(|row| row.clone().map(|entry| entry * BigInt::from(sign)));
                    for n in first..=first + width {
                        let [a, b, c] = [0, 1, 2].map(|i| &slope[i] * BigInt::from(n) + &offset[i]);
                        let low = (&a * &x + &b * &y + &c).floor() - c;
                        slabs.push(Slab { a, b, high: &low + BigInt::from(1), low });
                    }
                    constraints
                        .push(Constraint::new(range(first, first + width)).mapped(slope, offset));
                }
            }
            let region = Region::with_constraints(&x.into(), &y.into(), &constraints).unwrap();
            assert_is_intersection(&region, &slabs);
            seen.borrow_mut().insert(std::mem::discriminant(&region.shape()));
        },
    );
    assert_eq!(seen.borrow().len(), 6, "every shape but the empty one");
}

#[test]
fn keeping_multiples_and_between_ceilings_agree_with_brute_force() {
    for_all(150, (small_real(), small_real(), small_range()), |(x, y, (first, last))| {
        let (x, y) = (real(&x), real(&y));
        let mut kept = slabs(&Formula::floor(x.clone(), y.clone()), (first, last));
        let multiples = slabs(&Formula::floor(x.clone(), 0.into()), (0, last - first));
        kept.extend(multiples.into_iter().map(|slab| Slab { b: BigRational::zero(), ..slab }));
        assert_is_intersection(
            &Region::keeping_multiples(&x, &y, &range(first, last)).unwrap(),
            &kept,
        );

        let ceiling = |n: i64| (Real::from(n) * &x).ceil().unwrap();
        let between: Vec<_> = (first..=last).map(|n| slab(n, ceiling(n), ceiling(n + 1))).collect();
        assert_is_intersection(
            &Region::between_ceilings(&x, &range(first, last)).unwrap(),
            &between,
        );
    });
}

#[test]
fn slope_intervals_agree_with_brute_force() {
    let nudge = prop_oneof![
        Just("0".to_owned()),
        small_real().prop_map(|nudge| format!("({nudge}) / 200"))
    ];
    for_all(
        300,
        (small_real(), small_fraction(), nudge, small_range()),
        |(x, y, nudge, (first, last))| {
            let (x, y) = (real(&x), Real::from(y));
            let (zeta, formula) = (&y + real(&nudge), Formula::floor(x.clone(), y.clone()));
            let values: Vec<_> =
                (first..=last).map(|n| (Real::from(n), formula.value(n).unwrap())).collect();
            let works = |xi: &Real| {
                values.iter().all(|(n, value)| (n * xi + &zeta).floor().unwrap() == *value)
            };
            let found = slope_interval_at(&x, &y, &zeta, &range(first, last)).unwrap();
            let admits = |end: &Bound<Real>, xi: &Real, side| match end {
                Bound::Included(end) => xi.compare(end).unwrap() != side,
                Bound::Excluded(end) => end.compare(xi).unwrap() == side,
                Bound::Unbounded => true,
            };
            let ends = values.iter().flat_map(|(n, value)| {
                [0, 1].map(|up| (Real::from(value + up) - &zeta).checked_div(n))
            });
            for xi in ends
                .flatten()
                .flat_map(|end| ["0", "1e-9"].map(|step| &end + real(step)))
                .chain([x.clone()])
            {
                let inside = found.as_ref().is_some_and(|(low, high)| {
                    admits(low, &xi, std::cmp::Ordering::Less)
                        && admits(high, &xi, std::cmp::Ordering::Greater)
                });
                assert_eq!(inside, works(&xi), "{xi}");
            }

            let quotients = |up: i64| {
                (1..=last - first + 1)
                    .map(move |n| (n, up))
                    .map(|(n, up)| fraction((Real::from(n) * &x).floor().unwrap() + up, n))
            };
            assert_eq!(
                slope_interval(&x, last - first + 1).unwrap(),
                quotients(0).max().unwrap()..quotients(1).min().unwrap()
            );
        },
    );
}

#[test]
fn known_regions_match() {
    for row in cases::regions() {
        let ranges: Vec<InputRange> =
            row["ranges"].split(',').map(|range| range.parse().unwrap()).collect();
        let region = Region::new(&cases::formula_of(&row).parse().unwrap(), &ranges).unwrap();
        let vertices: Vec<_> = region
            .vertices()
            .iter()
            .map(|vertex| format!("{},{}", vertex.xi, vertex.zeta))
            .collect();
        assert_eq!(vertices.join(" "), row["vertices"]);
    }
}

#[test]
fn published_formulas_have_their_smallest_shift() {
    for row in cases::published() {
        let region = Region::new(
            &cases::formula_of(&row).parse().unwrap(),
            &[cases::range_of(&row).parse().unwrap()],
        )
        .unwrap();
        assert_eq!(
            region.least_shift().unwrap().to_string(),
            row["smallest_shift"],
            "{}",
            row["name"]
        );
    }
}

#[test]
fn congruent_floors_come_only_from_the_shifted_slope_interval() {
    for_all(300, (-40i64..40, 1i64..12, 1i64..14, 2i64..6), |(p, q, n_max, modulus)| {
        let slopes = floorgen::region::slope_interval(&fraction(p, q).into(), n_max).unwrap();
        // Every end of an interval of constant floors is among these fractions, and so is a point inside each.
        for (a, b) in (1..=2 * n_max).flat_map(|b| (-7 * b..=7 * b).map(move |a| (a, b))) {
            let is_congruent =
                |n: i64| ((n * a).div_euclid(b) - (n * p).div_euclid(q)) % modulus == 0;
            let laps = (a.div_euclid(b) - p.div_euclid(q)).div_euclid(modulus);
            let shifted = fraction(a - laps * modulus * b, b);
            assert_eq!((1..=n_max).all(is_congruent), slopes.contains(&shifted), "{a}/{b}");
        }
    });
}
