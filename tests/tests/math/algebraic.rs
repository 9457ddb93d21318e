use floorgen::Real;
use floorgen::algebraic::{EventQueue, Polynomial};
use floorgen_tests::fraction;
use floorgen_tests::random::for_all;
use proptest::collection::vec;
use proptest::prelude::*;

/// A product of factors `(2 t - a)^2 - b`, and its distinct real roots `(a ± sqrt b) / 2`.
/// Repeated, rational and shared roots are all common. Two different roots are more than 10^-4
/// apart.
fn polynomial() -> impl Strategy<Value = (Polynomial, Vec<i64>)> {
    vec((-4i32..=8, -2i32..=9), 1..=4).prop_map(|factors| {
        let product = factors.iter().fold(Polynomial::new([-3]), |product, (a, b)| {
            &product * &Polynomial::new([a * a - b, -4 * a, 4])
        });
        let real = factors.iter().filter(|(_, b)| *b >= 0);
        let mut roots: Vec<i64> = real
            .flat_map(|(a, b)| {
                [-1.0, 1.0].map(|sign| {
                    ((f64::from(*a) + sign * f64::from(*b).sqrt()) * 5e5).floor() as i64
                })
            })
            .collect();
        roots.sort_unstable();
        roots.dedup();
        (product, roots)
    })
}

fn millionths(root: &floorgen::algebraic::Algebraic) -> i64 {
    floorgen_tests::small(&(Real::from(root.clone()) * Real::from(1_000_000)).floor().unwrap())
}

#[test]
fn roots_are_isolated_and_compared_exactly() {
    for_all(300, (polynomial(), polynomial()), |((p, p_roots), (q, q_roots))| {
        let (p, q) = (p.real_roots(), q.real_roots());
        assert_eq!((p.len(), q.len()), (p_roots.len(), q_roots.len()));
        for (a, known_a) in p.iter().zip(&p_roots) {
            for (b, known_b) in q.iter().zip(&q_roots) {
                assert_eq!(a.cmp(b), known_a.cmp(known_b));
            }
        }
        assert_eq!(Vec::from_iter(p.iter().map(millionths)), p_roots);
    });
}

#[test]
fn roots_that_agree_to_many_digits_are_told_apart() {
    let scale = floorgen::BigInt::from(10).pow(80);
    let [exact, near] = [0, 1]
        .map(|nudge| Polynomial::new([-2 * &scale - nudge, 0.into(), scale.clone()]).real_roots());
    assert!(near[0] < exact[0] && exact[1] < near[1]);
    assert!(
        Polynomial::new([0]).real_roots().is_empty()
            && Polynomial::new([5]).real_roots().is_empty()
    );
}

#[test]
fn root_in_a_formula_needs_exactly_one_root_between_its_bounds() {
    for_all(300, (polynomial(), -6i64..10, 0i64..4), |((polynomial, roots), low, width)| {
        let inside: Vec<_> = roots
            .into_iter()
            .filter(|root| (low * 500_000..=(low + width) * 500_000).contains(root))
            .collect();
        let found =
            format!("floor(10^6 * root({polynomial}, {low}/2, {}/2))", low + width).parse::<Real>();
        match (inside.as_slice(), found) {
            ([only], found) => assert_eq!(found.unwrap().floor().unwrap(), (*only).into()),
            ([], found) => assert!(found.unwrap_err().message().contains("no root")),
            (several, found) => {
                assert!(found.unwrap_err().message().contains(&format!("{} roots", several.len())))
            }
        }
    });
}

#[test]
fn the_queue_agrees_with_a_list_of_known_times() {
    for_all(150, vec((0..5, polynomial(), any::<proptest::sample::Index>()), 1..30), |actions| {
        let (mut queue, mut pending, mut now) =
            (EventQueue::new(fraction(-3, 2)), Vec::new(), -1_500_000);
        for (number, (action, (polynomial, roots), index)) in actions.into_iter().enumerate() {
            if action < 3 {
                let (id, time) = (
                    queue.schedule(&polynomial, number),
                    roots.into_iter().find(|root| *root > now),
                );
                assert_eq!(id.is_some(), time.is_some());
                pending.extend(time.zip(id).map(|(time, id)| (time, number, id)));
                pending.sort_unstable();
            } else if action == 3 && !pending.is_empty() {
                let (_, number, id) = pending.remove(index.index(pending.len()));
                assert_eq!((queue.deschedule(id), queue.deschedule(id)), (Some(number), None));
            } else {
                let expected = (!pending.is_empty()).then(|| pending.remove(0));
                now = expected.map_or(now, |(time, ..)| time);
                assert_eq!(
                    queue.pop().map(|event| (millionths(&event.time), event.payload, event.id)),
                    expected
                );
            }
        }
    });
}
