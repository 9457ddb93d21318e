//! Keeps the Delaunay triangulation of points that move on polynomial paths, as in the main experiment of
//! Guibas and Karavelas.
//!
//! A triangulation is Delaunay if, at each inner edge, the circle through one of its triangles does not hold
//! the far corner of the other. That in-circle test is a polynomial in the time, so the event queue finds
//! exactly when it first fails. Then the edge is flipped, and the five edges around it get new tests.
//!
//! Three fixed points enclose the others, so the hull never changes. The paths are in general position: no two
//! tests fail at once, and none touches zero without crossing it.

use std::collections::BTreeMap;

use floorgen::algebraic::{Algebraic, EventId, EventQueue, Polynomial};
use floorgen::{BigInt, BigRational};

const FRAME: [[i64; 2]; 3] = [[-9000, -5000], [9001, -5003], [7, 10_000]];
const MOVING_POINTS: usize = 12;

/// The two coordinates of a point, as polynomials in the time.
type Path = [Polynomial; 2];
type Edge = [usize; 2];

/// The frame, and then points on parabolas that stay inside it from time 0 to 1.
fn paths() -> Vec<Path> {
    let mut state = 7u32;
    let mut coefficient = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        i64::from(state >> 16) % 2001 - 1000
    };
    let mut parabola = || Polynomial::new([(); 3].map(|()| coefficient()));
    let moving: Vec<Path> = (0..MOVING_POINTS).map(|_| [parabola(), parabola()]).collect();
    FRAME
        .map(|point| point.map(|place| Polynomial::new([place])))
        .into_iter()
        .chain(moving)
        .collect()
}

fn difference(a: &Path, b: &Path) -> Path {
    [&a[0] - &b[0], &a[1] - &b[1]]
}

fn cross(a: &Path, b: &Path) -> Polynomial {
    &(&a[0] * &b[1]) - &(&a[1] * &b[0])
}

/// It is positive while the fourth point is inside the circle through the others, which turn left.
fn in_circle(paths: &[Path], [a, b, c, d]: [usize; 4]) -> Polynomial {
    let rows = [a, b, c].map(|point| difference(&paths[point], &paths[d]));
    let term = |place: usize| {
        let [across, up] = &rows[place];
        &(&(across * across) + &(up * up)) * &cross(&rows[(place + 1) % 3], &rows[(place + 2) % 3])
    };
    &(&term(0) + &term(1)) + &term(2)
}

fn is_positive_at(polynomial: &Polynomial, time: &BigRational) -> bool {
    let zero = BigRational::from(BigInt::ZERO);
    polynomial
        .coefficients()
        .iter()
        .rev()
        .fold(zero.clone(), |sum, coefficient| sum * time + coefficient)
        > zero
}

/// The triangulation by its definition: each triangle whose circle is empty. It maps each directed edge to
/// the corner on its left.
fn by_brute_force(paths: &[Path], time: &BigRational) -> BTreeMap<Edge, usize> {
    let mut corners = BTreeMap::new();
    let count = paths.len();
    for a in 0..count {
        for [b, c] in (a + 1..count).flat_map(|b| (a + 1..count).map(move |c| [b, c])) {
            let turn = cross(&difference(&paths[b], &paths[a]), &difference(&paths[c], &paths[a]));
            let is_inside = |d| is_positive_at(&in_circle(paths, [a, b, c, d]), time);
            if is_positive_at(&turn, time) && !(0..count).any(is_inside) {
                corners.extend([([a, b], c), ([b, c], a), ([c, a], b)]);
            }
        }
    }
    corners
}

struct Triangulation {
    paths: Vec<Path>,
    /// The corner on the left of each directed edge.
    corners: BTreeMap<Edge, usize>,
    queue: EventQueue<Edge>,
    /// The next failure of each edge, whose lower end comes first.
    failures: BTreeMap<Edge, EventId>,
}

impl Triangulation {
    fn new(paths: Vec<Path>) -> Self {
        let start = BigRational::from(BigInt::ZERO);
        let corners = by_brute_force(&paths, &start);
        let edges: Vec<Edge> = corners.keys().copied().filter(|[a, b]| a < b).collect();
        let mut this =
            Self { paths, corners, queue: EventQueue::new(start), failures: BTreeMap::new() };
        for edge in edges {
            this.watch(edge);
        }
        this
    }

    /// Replaces the test of an edge. One on the hull has none.
    fn watch(&mut self, [a, b]: Edge) {
        let edge = [a.min(b), a.max(b)];
        if let Some(old) = self.failures.remove(&edge) {
            self.queue.deschedule(old);
        }
        if let (Some(&left), Some(&right)) = (self.corners.get(&[a, b]), self.corners.get(&[b, a]))
        {
            let failure = self.queue.schedule(&in_circle(&self.paths, [a, b, left, right]), edge);
            self.failures.extend(failure.map(|id| (edge, id)));
        }
    }

    /// Flips the next edge that fails before time 1. It gives the time, the old edge and the new one.
    fn advance(&mut self) -> Option<(Algebraic, [Edge; 2])> {
        let end = Algebraic::from(BigRational::from(BigInt::from(1)));
        let event = self.queue.pop().filter(|event| event.time < end)?;
        let [a, b] = event.payload;
        let left = self.corners.remove(&[a, b])?;
        let right = self.corners.remove(&[b, a])?;
        for [x, y, z] in [[left, a, right], [right, b, left]] {
            self.corners.extend([([x, y], z), ([y, z], x), ([z, x], y)]);
        }
        for edge in [[a, b], [left, right], [a, left], [left, b], [b, right], [right, a]] {
            self.watch(edge);
        }
        Some((event.time, [[a, b], [left, right]]))
    }
}

fn main() {
    let mut triangulation = Triangulation::new(paths());
    while let Some((time, [old, new])) = triangulation.advance() {
        let millionths = (time.enclosure(40).0 * BigInt::from(1_000_000)).to_integer();
        println!("at about 0.{millionths:06}, the edge {old:?} becomes {new:?}");
    }
}

#[test]
fn between_events_it_equals_brute_force() {
    let mut triangulation = Triangulation::new(paths());
    let mut last = BigRational::from(BigInt::ZERO);
    let mut flips = 0;
    loop {
        let before = triangulation.corners.clone();
        let event = triangulation.advance();
        let end = BigRational::from(BigInt::from(1));
        let (low, high) = event.as_ref().map_or((end.clone(), end), |(time, _)| time.enclosure(30));
        assert!(last < low, "two events are too close to part");
        // At that one time the points stand still, which makes the brute force quick.
        let time = (&last + &low) / BigInt::from(2);
        let frozen = |path: &Polynomial| {
            let value = path
                .coefficients()
                .iter()
                .rev()
                .fold(BigRational::from(BigInt::ZERO), |sum, term| sum * &time + term);
            Polynomial::new([(value * time.denom().pow(2)).to_integer()])
        };
        let points: Vec<Path> =
            triangulation.paths.iter().map(|path| path.each_ref().map(frozen)).collect();
        assert_eq!(
            before,
            by_brute_force(&points, &BigRational::from(BigInt::ZERO)),
            "after {flips} flips"
        );
        if event.is_none() {
            break;
        }
        (last, flips) = (high, flips + 1);
    }
    assert!(flips >= 20, "only {flips} flips");
}
