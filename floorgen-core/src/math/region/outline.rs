//! The outline of a region.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::{HalfPlane, Region};
use crate::math::integer::inequalities::{End, Solutions};
use crate::math::integer::number::{gcd, half, ratio};
use crate::support::order;

/// What a region looks like.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// No point.
    Empty,
    /// One point.
    Point(Vertex),
    /// The points between two, the lesser `(xi, zeta)` first.
    Segment([Vertex; 2]),
    /// A whole line.
    Line(Boundary),
    /// The points between two parallel lines, the lesser constant first.
    Strip([Boundary; 2]),
    /// A convex polygon, anticlockwise from its least `(xi, zeta)`, with no three vertices in a
    /// line.
    Polygon(Vec<Edge>),
    /// Every point.
    Plane,
}

/// A corner of a region's closure.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Vertex {
    /// The slope.
    pub xi: BigRational,
    /// The offset.
    pub zeta: BigRational,
    /// Whether it is in the region.
    pub included: bool,
}

/// A side of a polygon.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts.
    pub from: Vertex,
    /// Where it ends.
    pub to: Vertex,
    /// Whether the points strictly between those two are in the region.
    pub included: bool,
}

/// The line `xi * xi_factor + zeta * zeta_factor = constant`. The factors are coprime, and the last
/// that is not zero is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Boundary {
    /// The factor of `xi`.
    pub xi_factor: BigInt,
    /// The factor of `zeta`.
    pub zeta_factor: BigInt,
    /// The right-hand side.
    pub constant: BigRational,
    /// Whether the line is in the region.
    pub included: bool,
}

impl Region {
    /// The outline, with each edge and vertex marked in or out. Quadratic in the number of
    /// constraints.
    ///
    /// ```
    /// use floorgen_core::region::{Region, Shape};
    ///
    /// let region = Region::new(&"floor(n * log10(2))".parse()?, &["-2620..=2620".parse()?])?;
    /// let Shape::Polygon(edges) = region.shape() else { panic!() };
    /// assert_eq!(edges.len(), 3);
    /// assert!(edges[0].included && edges[0].from.xi.to_string() == "643/2136");
    /// # Ok::<(), floorgen_core::Error>(())
    /// ```
    #[must_use]
    pub fn shape(&self) -> Shape {
        if self.is_empty() {
            return Shape::Empty;
        }
        let mut proper: Vec<_> =
            self.half_planes.iter().filter(|h| !h.xi.is_zero() || !h.zeta.is_zero()).collect();
        // Ranges that overlap repeat their constraints, and each side costs long gcds.
        order::sort(&mut proper);
        proper.dedup();
        match proper.first() {
            None => Shape::Plane,
            Some(first) if proper.iter().all(|other| cross(first, other).is_zero()) => {
                strip(&proper)
            }
            Some(_) => self.bounded(&proper),
        }
    }

    /// The vertices of the closure in rising order of `(xi, zeta)`: none for an unbounded region.
    /// It costs as much as [`shape`](Self::shape), which has an example.
    #[must_use]
    pub fn vertices(&self) -> Vec<Vertex> {
        let mut vertices = match self.shape() {
            Shape::Point(point) => vec![point],
            Shape::Segment(ends) => ends.into(),
            Shape::Polygon(edges) => edges.into_iter().map(|edge| edge.from).collect(),
            Shape::Empty | Shape::Line(_) | Shape::Strip(_) | Shape::Plane => Vec::new(),
        };
        order::sort(&mut vertices);
        vertices
    }

    fn bounded(&self, proper: &[&HalfPlane]) -> Shape {
        let mut sides: Vec<[Vertex; 2]> =
            proper.iter().filter_map(|half| self.side_along(half)).collect();
        order::sort(&mut sides);
        sides.dedup();
        let touching = sides.first().map(|[point, _]| point.clone());
        sides.retain(|[from, to]| from != to);
        match (sides.len(), touching) {
            (_, None) => Shape::Empty,
            (0, Some(point)) => Shape::Point(point),
            (1 | 2, _) => {
                let mut ends = sides.swap_remove(0);
                order::sort(&mut ends);
                Shape::Segment(ends)
            }
            _ => {
                let follow = |[_, to]: &&[Vertex; 2]| sides.iter().find(|[from, _]| from == to);
                let tour = std::iter::successors(sides.first(), follow).take(sides.len());
                Shape::Polygon(tour.cloned().map(|[from, to]| self.edge(from, to)).collect())
            }
        }
    }

    fn edge(&self, from: Vertex, to: Vertex) -> Edge {
        let included =
            self.contains(&((&from.xi + &to.xi) * half()), &((&from.zeta + &to.zeta) * half()));
        Edge { from, to, included }
    }

    /// The ends of the closure's part on the border of `half`, anticlockwise.
    fn side_along(&self, half: &HalfPlane) -> Option<[Vertex; 2]> {
        // With normal (a, b), the border is the points (least (a, b) + t (b, -a)) / (a^2 + b^2).
        let norm = &half.xi * &half.xi + &half.zeta * &half.zeta;
        let mut along = Solutions::default();
        for other in &self.half_planes {
            let dot = &half.xi * &other.xi + &half.zeta * &other.zeta;
            along.require(cross(other, half), &other.least * &norm - &half.least * dot, false);
        }
        let vertex = |t: &End| {
            let base = &half.least * &t.denominator;
            let scale = &norm * &t.denominator;
            let xi = ratio(&base * &half.xi + &t.numerator * &half.zeta, scale.clone());
            let zeta = ratio(base * &half.zeta - &t.numerator * &half.xi, scale);
            Vertex { included: self.contains(&xi, &zeta), xi, zeta }
        };
        let (low, high) =
            along.low.as_ref().zip(along.high.as_ref()).filter(|_| !along.is_empty())?;
        Some([vertex(low), vertex(high)])
    }
}

fn cross(a: &HalfPlane, b: &HalfPlane) -> BigInt {
    &a.xi * &b.zeta - &a.zeta * &b.xi
}

/// The shape that parallel half planes leave.
fn strip(parallel: &[&HalfPlane]) -> Shape {
    let HalfPlane { xi, zeta, .. } = parallel[0];
    let unit = gcd(xi, zeta) * if zeta.is_zero() { xi.signum() } else { zeta.signum() };
    let xi_factor = xi / &unit;
    let zeta_factor = zeta / &unit;
    let mut constants = Solutions::default();
    for half in parallel {
        let multiple =
            if zeta.is_zero() { &half.xi / &xi_factor } else { &half.zeta / &zeta_factor };
        constants.require(multiple, half.least.clone(), half.open);
    }
    let boundary = |end: End| Boundary {
        xi_factor: xi_factor.clone(),
        zeta_factor: zeta_factor.clone(),
        constant: end.value(),
        included: !end.open,
    };
    match constants.low.map(boundary).zip(constants.high.map(boundary)) {
        Some((low, high)) if low == high => Shape::Line(low),
        Some((low, high)) => Shape::Strip([low, high]),
        None => Shape::Plane,
    }
}
