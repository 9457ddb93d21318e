//! Turns the polynomials of a curve's pieces into Horner's rule in one word.
//!
//! The variable `x` has `bits` after its point. Each level is `term + ((level above * x) >> shift)`, and has as many bits
//! after its own point as its product leaves room for, or as its table's entries hold.

use super::fit::{Piece, Sample, UNIT_BITS, value};
use super::pieces::bit_length;
use crate::math::curve::{ONE, POINT};

pub struct Horner {
    pub word_bits: u32,
    /// The bits after the point of the variable.
    pub bits: u32,
    /// The same for each level, from the constant term up.
    pub points: Vec<u32>,
    /// For each level, the term of each piece.
    pub terms: Vec<Vec<i128>>,
}

/// A number with [`POINT`] bits after its point, rounded to `point` of them.
fn rounded(value: i128, point: u32) -> i128 {
    ((value << point) + ONE / 2) >> POINT
}

fn whole_bits(value: i128) -> i64 {
    i64::from(bit_length(value)) - i64::from(POINT)
}

impl Horner {
    /// With `least_point`, each table has the narrowest entries that keep so many bits after the point.
    pub fn new(pieces: &[Piece], word_bits: u32, least_point: Option<u32>) -> Option<Self> {
        let bits = pieces.iter().map(|piece| piece.scale).max()?.min(word_bits / 2);
        let degree = pieces[0].terms.len() - 1;
        let mut points: Vec<u32> = Vec::new();
        for level in (0..=degree).rev() {
            let size = pieces.iter().map(|piece| piece.size_from(level)).max()?
                + if level == 0 { ONE } else { 0 };
            let room =
                i64::from(word_bits - 1 - if level == 0 { 0 } else { bits }) - whole_bits(size);
            let point = room
                .min(points.first().map_or(i64::MAX, |above| (above + bits).into()))
                .min(if level == 0 { 40 } else { POINT.into() });
            let terms = pieces.iter().map(|piece| piece.terms[level]);
            let needed =
                whole_bits(terms.clone().map(i128::abs).max()?) + i64::from(terms.min()? < 0);
            let mut fitting = [8, 16, 32].into_iter().map(|width| width - needed);
            let narrow = least_point.and_then(|least| fitting.find(|point| *point >= least.into()));
            points.insert(0, point.min(narrow.unwrap_or(point)).try_into().ok()?);
        }
        let rounded_terms = |(level, point): (usize, &u32)| {
            pieces.iter().map(|piece| rounded(piece.terms[level], *point)).collect()
        };
        let terms = points.iter().enumerate().map(rounded_terms).collect();
        let mut horner = Self { word_bits, bits, points, terms };
        for (place, piece) in pieces.iter().enumerate() {
            // Where no constant term serves both ends of a piece, a slightly different slope may.
            let slope = horner.terms[1][place];
            horner.terms[0][place] = [0, 1, -1, 2, -2, 3, -3].into_iter().find_map(|nudge| {
                horner.terms[1][place] = slope + nudge;
                horner.constant_term(piece, place)
            })?;
        }
        Some(horner)
    }

    /// The shift of the product that goes into a level.
    pub fn shift(&self, level: usize) -> u32 {
        self.points[level + 1] + self.bits - self.points[level]
    }

    /// The constant term that puts a piece in the middle of its bands, if there is one.
    fn constant_term(&self, piece: &Piece, place: usize) -> Option<i128> {
        let point = self.points[0];
        let mut terms: Vec<_> = self
            .terms
            .iter()
            .zip(&self.points)
            .map(|(terms, point)| (terms[place] << POINT) >> point)
            .collect();
        terms[0] = 0;
        // What a level drops goes into its term as a mean, and into `errors` as a bound.
        let mut errors = vec![0; terms.len()];
        for level in (1..terms.len() - 1).filter(|level| self.shift(*level) > 0) {
            errors[level] = ONE >> (self.points[level] + 1);
            terms[level] -= errors[level];
        }
        let half_step = if piece.scale > self.bits { 1 << (UNIT_BITS - 1) >> self.bits } else { 0 };
        let slope: i128 = (1..terms.len()).map(|level| piece.size_from(level)).sum();
        let (mut least, mut most) = (i128::MIN, i128::MAX);
        for Sample { n, band, is_exact } in &piece.samples {
            let [low, high] = if *is_exact {
                let rest = self.without_constant(piece, place, *n);
                [
                    -(-(band[0] << point) >> POINT) - rest,
                    (((band[1] + 1) << point) >> POINT) - 1 - rest,
                ]
            } else {
                let at = piece.place(*n);
                let (rest, error) = (
                    value(&terms, at - half_step),
                    value(&errors, at.abs()) + ((slope * half_step) >> UNIT_BITS),
                );
                [
                    -(-((band[0] - rest + error) << point) >> POINT),
                    ((band[1] - rest - error) << point) >> POINT,
                ]
            };
            (least, most) = (least.max(low), most.min(high));
        }
        (least <= most).then_some((least + most) >> 1)
    }

    /// What the code adds to the constant term at an input.
    fn without_constant(&self, piece: &Piece, place: usize, n: i128) -> i128 {
        let x = ((n - piece.origin) << self.bits) >> piece.scale;
        let level = |above: i128, level: usize| {
            ((above + self.terms[level + 1][place]) * x) >> self.shift(level)
        };
        (0..self.terms.len() - 1).rev().fold(0, level)
    }
}
