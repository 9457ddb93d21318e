//! The band search beside the method of Schouten's thesis, and the lazy event queue beside an eager
//! one.

use std::hint::black_box;

use floorgen::algebraic::{EventQueue, Polynomial};
use floorgen::{BigInt, Real, fraction, lattice};
use floorgen_tests::random::samples;
use floorgen_tests::real;
use floorgen_tests::timing::fastest;

const SLOPE: &str = "log2(5)";
const CENTRE: &str = "1/3";

/// The first `k` with `k * slope - l` within `tolerance` of the centre, in about `sqrt(k)` steps.
///
/// Two convergents make a basis. Each multiple of the first is tried with the one multiple of the
/// second that could bring it into the band, until the band leaves the basis's cone.
fn by_changing_basis(tolerance: &Real) -> i128 {
    let fixed =
        |value: Real| i128::try_from((value * Real::from(1u128 << 96)).floor().unwrap()).unwrap();
    let (slope, low, high) =
        (real(SLOPE), fixed(real(CENTRE) - tolerance), fixed(real(CENTRE) + tolerance));
    let mut vectors = fraction::convergents(&slope).map(Result::unwrap).map(|convergent| {
        let error = Real::from(convergent.denom()) * &slope - Real::from(convergent.numer());
        (i128::try_from(convergent.denom()).unwrap(), fixed(error))
    });
    let mut rising = vectors.next().unwrap();
    loop {
        let (falling, next) = (vectors.next().unwrap(), vectors.next().unwrap());
        for x in low / rising.1 + 1..=high / next.1 {
            let y = ((x * rising.1 - high).div_euclid(-falling.1) + 1).max(0);
            if x * rising.1 + y * falling.1 > low {
                return x * rising.0 + y * falling.0;
            }
        }
        rising = next;
    }
}

fn band() {
    println!(
        "first lattice point in a band\n{:>32}{:>14}{:>14}{:>10}",
        "k", "floorgen, ms", "thesis, ms", "ratio"
    );
    for digits in [6, 12, 30] {
        let tolerance = real(&format!("1e-{digits} / 2"));
        let ours = || {
            let band = -real(CENTRE) - &tolerance..&tolerance - real(CENTRE);
            lattice::first_in_band(&real(SLOPE), band, 0).unwrap().unwrap().column
        };
        let (mut search, mut rival) =
            (|| _ = black_box(ours()), || _ = black_box(by_changing_basis(&tolerance)));
        if digits > 12 {
            println!(
                "{:>32}{:14.3}{:>24}",
                ours(),
                fastest(20, &mut [search])[0] * 1e3,
                "about 10^15 steps"
            );
            continue;
        }
        assert_eq!(ours(), BigInt::from(by_changing_basis(&tolerance)));
        let times = fastest(20, &mut [&mut search as &mut dyn FnMut(), &mut rival]);
        println!(
            "{:>32}{:14.3}{:14.3}{:10.1}",
            ours(),
            times[0] * 1e3,
            times[1] * 1e3,
            times[1] / times[0]
        );
    }
}

fn queue() {
    println!(
        "\n100 events scheduled and popped\n{:>8}{:>12}{:>12}{:>10}",
        "degree", "lazy, ms", "eager, ms", "ratio"
    );
    let zero = floorgen_tests::fraction(0, 1);
    for degree in [2, 5, 10, 20, 40] {
        let coefficients = samples(100, proptest::collection::vec(-1000..=1000, degree + 1));
        let polynomials: Vec<Polynomial> = coefficients.into_iter().map(Polynomial::new).collect();
        let lazy = || {
            let mut queue = EventQueue::new(zero.clone());
            polynomials
                .iter()
                .enumerate()
                .for_each(|(index, polynomial)| _ = queue.schedule(polynomial, index));
            Vec::from_iter(std::iter::from_fn(|| Some(queue.pop()?.payload)))
        };
        let eager = || {
            let earliest = |(index, polynomial): (usize, &Polynomial)| {
                let roots =
                    Vec::from_iter(polynomial.real_roots().iter().map(|root| root.enclosure(53).0));
                Some((roots.into_iter().find(|time| *time > zero)?, index))
            };
            let mut events: Vec<_> = polynomials.iter().enumerate().filter_map(earliest).collect();
            events.sort();
            Vec::from_iter(events.into_iter().map(|(_, index)| index))
        };
        assert_eq!(lazy(), eager());
        let times = fastest(
            5,
            &mut [&mut (|| _ = black_box(lazy())) as &mut dyn FnMut(), &mut || {
                _ = black_box(eager())
            }],
        );
        println!(
            "{degree:8}{:12.2}{:12.2}{:10.1}",
            times[0] * 1e3,
            times[1] * 1e3,
            times[1] / times[0]
        );
    }
}

fn main() {
    band();
    queue();
}
