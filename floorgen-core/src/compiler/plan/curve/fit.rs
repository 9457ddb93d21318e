//! Fits a polynomial to a piece of a curve, by interpolation at Chebyshev's nodes.
//!
//! All is in integers, so that every machine fits the same code. The fit looks only at samples, and is not trusted.

use crate::math::curve::{Chart, ONE, POINT};
use crate::support::budget;
use crate::support::error::Result;

/// The bits after the point of a piece's own variable.
pub const UNIT_BITS: u32 = 32;

/// The samples for each term of a polynomial.
const SAMPLES_PER_TERM: i128 = 6;

/// The part of a band that is kept free for what lies between the samples.
const MARGIN: i128 = 40;

/// The most bits of a coefficient, with its point.
const COEFFICIENT_BITS: u32 = 80;

/// What a fit is to achieve.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub chart: &'a Chart,
    /// The least and the greatest error.
    pub tolerance: [i128; 2],
    /// Whether it must be exact at both ends of the range.
    pub pins_ends: bool,
    /// Whether its result is clamped to the curve's values, so that it may overshoot a peak.
    pub is_clamped: bool,
}

/// An input, and the bounds between which a polynomial's value there has a floor that will do.
#[derive(Clone)]
pub struct Sample {
    pub n: i128,
    pub band: [i128; 2],
    /// Whether the band is all that will do. Any other leaves room for the inputs around it.
    pub is_exact: bool,
}

/// A polynomial in `(n - origin) / 2^scale` for the inputs from `first` to `last`.
#[derive(Clone)]
pub struct Piece {
    pub first: i128,
    pub last: i128,
    pub origin: i128,
    pub scale: u32,
    /// From the constant term up, in fixed point.
    pub terms: Vec<i128>,
    pub samples: Vec<Sample>,
}

/// The input that lies `step / steps` of the way round a half circle over a stretch. The cosine is Bhaskara's.
fn node(first: i128, last: i128, step: i128, steps: i128) -> i128 {
    let near = step.min(steps - step);
    let from_end = (last - first) * 5 * near * near / (2 * (steps * steps + near * near));
    if near == step { first + from_end } else { last - from_end }
}

impl Goal<'_> {
    fn sample(&self, n: i128, is_alone: bool) -> Result<Sample> {
        let chart = self.chart;
        let is_pinned = self.pins_ends && (n == chart.first || n == chart.last);
        let [least, most] = if is_pinned { [0, 0] } else { self.tolerance };
        let is_exact = is_alone || n == chart.first || n == chart.last;
        let (band, margin) = if is_exact {
            let value = chart.value(n)?;
            ([(value + least) * ONE, (value + most + 1) * ONE - 1], 0)
        } else {
            let [value, radius] = chart.near(n);
            let [down, up] = chart.bias([value; 2]);
            (
                [value + up + least * ONE, value + down + (most + 1) * ONE],
                radius + (most - least) * ONE / MARGIN,
            )
        };
        let slack = margin.min(ONE / MARGIN);
        let limits = [chart.values[0] * ONE + slack, (chart.values[1] + 1) * ONE - 1 - slack];
        let [low, high] = [band[0] + margin, band[1] - margin];
        let overshoot =
            if self.is_clamped { (self.tolerance[1] - self.tolerance[0]) * ONE } else { 0 };
        let band = [
            if low <= limits[0] { limits[0] - overshoot } else { low },
            if high >= limits[1] { limits[1] + overshoot } else { high },
        ];
        Ok(Sample { n, band, is_exact })
    }

    /// The piece with a polynomial of at most this degree, if `has_room` accepts one.
    pub fn fitted(
        &self,
        mut piece: Piece,
        degree: usize,
        has_room: impl Fn(&Piece) -> bool,
    ) -> Result<Option<Piece>> {
        let (first, last) = (piece.first, piece.last);
        let steps = SAMPLES_PER_TERM * (degree as i128 + 1);
        budget::spend(24 * (degree as u64 + 1), 128, 128)?;
        let is_short = last - first <= steps;
        let mut inputs: Vec<_> = if is_short {
            (first..=last).collect()
        } else {
            (0..=steps).map(|step| node(first, last, step, steps)).collect()
        };
        inputs.dedup();
        piece.samples =
            inputs.into_iter().map(|n| self.sample(n, is_short)).collect::<Result<_>>()?;
        // On a small part of its scale, a needless term would be large.
        let least_degree =
            if (last - first) * 2 < 1 << piece.scale || is_short { 0 } else { degree };
        for count in (least_degree..=degree).map(|degree| degree as i128) {
            // The zeros of Chebyshev's polynomial give the least error, and its extremes none at the ends.
            let zeros =
                (0..=count).map(|place| node(first, last, 2 * place + 1, 2 * count + 2)).collect();
            let extremes =
                (0..=count).map(|place| node(first, last, place, count.max(1))).collect();
            for nodes in [zeros, extremes] {
                let Some(terms) = self.interpolated(&piece, nodes) else { continue };
                piece.terms = terms;
                piece.terms.resize(degree + 1, 0);
                if has_room(&piece) {
                    return Ok(Some(piece));
                }
            }
        }
        Ok(None)
    }

    /// The terms of the polynomial through the middle of the band at these inputs, by Newton's divided differences.
    fn interpolated(&self, piece: &Piece, mut nodes: Vec<i128>) -> Option<Vec<i128>> {
        let small = |value: i128| (value.unsigned_abs() >> COEFFICIENT_BITS == 0).then_some(value);
        nodes.dedup_by_key(|n| piece.place(*n));
        let places: Vec<_> = nodes.iter().map(|n| piece.place(*n)).collect();
        let middle = |n: &i128| {
            let value = self.chart.near(*n)[0];
            value + self.chart.bias([value; 2]).iter().sum::<i128>() / 2
        };
        let mut differences: Vec<_> = nodes.iter().map(middle).collect();
        for order in 1..nodes.len() {
            for j in (order..nodes.len()).rev() {
                let rise = (differences[j] - differences[j - 1]) << UNIT_BITS;
                differences[j] = small(rise.checked_div(places[j] - places[j - order])?)?;
            }
        }
        let mut terms: Vec<i128> = Vec::new();
        for (difference, place) in differences.into_iter().zip(places).rev() {
            terms.insert(0, difference);
            for j in 0..terms.len() - 1 {
                terms[j] = small(terms[j] - ((terms[j + 1] * place) >> UNIT_BITS))?;
            }
        }
        Some(terms)
    }
}

/// The value of a polynomial in fixed point, at a place with [`UNIT_BITS`] after its point.
pub fn value(terms: &[i128], place: i128) -> i128 {
    terms.iter().rev().fold(0, |sum, term| ((sum * place) >> UNIT_BITS) + term)
}

impl Piece {
    pub fn new(first: i128, last: i128, origin: i128, scale: u32) -> Self {
        Self { first, last, origin, scale, terms: Vec::new(), samples: Vec::new() }
    }

    /// The piece's own variable at an input.
    pub fn place(&self, n: i128) -> i128 {
        ((n - self.origin) << UNIT_BITS) >> self.scale
    }

    /// How far the polynomial can be moved up and down within all its bands, if it may be off by `error` between the
    /// samples. It is negative if it fits nowhere.
    pub fn room(&self, error: i128) -> i128 {
        let (mut least, mut most) = (i128::MIN, i128::MAX);
        for Sample { n, band, is_exact } in &self.samples {
            let error = if *is_exact { 0 } else { error };
            let value = value(&self.terms, self.place(*n));
            (least, most) = (least.max(band[0] + error - value), most.min(band[1] - error - value));
        }
        most - least
    }

    /// About the greatest size of the part of Horner's rule that starts at a term.
    pub fn size_from(&self, term: usize) -> i128 {
        let sizes = self
            .samples
            .iter()
            .map(|sample| value(&self.terms[term..], self.place(sample.n)).abs());
        let most = sizes.max().unwrap_or(0);
        most + most / 64 + (1 << (POINT - 8))
    }
}
