//! Cuts a curve into pieces.

use super::fit::{Goal, Piece};
use crate::math::curve::{Chart, ONE};
use crate::support::budget;
use crate::support::error::Result;
use crate::support::limits::MAX_TABLE_ENTRIES;

/// The most pieces with a polynomial each.
const MAX_PIECES: usize = 512;

/// How the piece of an input is found.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    /// There is only one.
    None,
    /// They are equally long, and the input's top bits count them.
    TopBits,
    /// By binary search among their first inputs.
    Search,
}

pub fn bit_length(value: i128) -> u32 {
    i128::BITS - value.unsigned_abs().leading_zeros()
}

impl Goal<'_> {
    /// A piece that leaves room for what Horner's rule drops in a word of this width, where the longest piece has `scale`.
    fn in_word(
        &self,
        piece: Piece,
        degree: usize,
        [bits, scale]: [u32; 2],
    ) -> Result<Option<Piece>> {
        let variable_bits = scale.min(bits / 2);
        self.fitted(piece, degree, |piece| {
            let size = (1..=degree).map(|level| piece.size_from(level)).max().unwrap_or(0);
            let of_levels = size >> (bits - 1 - variable_bits);
            let of_variable = if piece.scale > variable_bits { size >> variable_bits } else { 0 };
            of_levels < ONE && piece.room(of_variable + of_levels) >= ONE / 16
        })
    }

    /// The ways to cover the range with one polynomial. Its variable starts from zero, from the first input, or in the middle.
    pub fn whole(&self, degree: usize) -> Result<Vec<Piece>> {
        let Chart { first, last, .. } = *self.chart;
        let mut origins =
            vec![if first <= 0 && last >= 0 { 0 } else { first }, (first + last + 1) >> 1];
        origins.dedup();
        let mut found = Vec::new();
        for origin in origins {
            let scale = bit_length((last - origin).max(origin - first).max(2) - 1);
            found.extend(self.fitted(Piece::new(first, last, origin, scale), degree, |piece| {
                piece.room(0) >= 0
            })?);
        }
        Ok(found)
    }

    /// The fewest equal pieces that will do, each `2^scale` long for a scale under `limit`.
    pub fn equal_pieces(&self, degree: usize, bits: u32, limit: u32) -> Result<Option<Vec<Piece>>> {
        let Chart { first, last, .. } = *self.chart;
        'scales: for scale in (1..limit.min(bit_length(last - first))).rev() {
            let places = first >> scale..=last >> scale;
            if places.end() - places.start() >= MAX_PIECES as i128 {
                break;
            }
            let fitted = |place: i128| {
                let origin = place << scale;
                self.in_word(
                    Piece::new(
                        origin.max(first),
                        (origin + (1 << scale) - 1).min(last),
                        origin,
                        scale,
                    ),
                    degree,
                    [bits, scale],
                )
            };
            // A curve is often steepest at an end.
            if fitted(*places.end())?.is_none() {
                continue;
            }
            let mut pieces = Vec::new();
            for place in places {
                let Some(piece) = fitted(place)? else { continue 'scales };
                pieces.push(piece);
            }
            return Ok(Some(pieces));
        }
        Ok(None)
    }

    /// Pieces from left to right, each as long a power of two as will do.
    pub fn unequal_pieces(&self, degree: usize, bits: u32) -> Result<Option<Vec<Piece>>> {
        let Chart { mut first, last, .. } = *self.chart;
        let (mut pieces, mut scale) = (Vec::new(), i128::BITS);
        while first <= last {
            scale = scale.min(bit_length(last - first));
            let piece =
                Piece::new(first, (first + (1 << scale) - 1).min(last), first, scale.max(1));
            match self.in_word(piece, degree, [bits, bit_length(last - self.chart.first)])? {
                Some(piece) if pieces.len() < MAX_PIECES => {
                    (first, scale) = (piece.last + 1, scale + 2);
                    pieces.push(piece);
                }
                None if scale > 0 => scale -= 1,
                _ => return Ok(None),
            }
        }
        Ok(Some(pieces))
    }
}

/// The first input and the value of each run of equal values, if the curve is monotonic on its patches and has few runs.
pub fn runs(chart: &Chart) -> Result<Option<Vec<(i128, i128)>>> {
    let mut found: Vec<(i128, i128)> = Vec::new();
    let mut first = chart.first;
    while first <= chart.last && chart.values[1] - chart.values[0] < MAX_TABLE_ENTRIES as i128 {
        budget::spend(64, 128, 128)?;
        let (end, is_monotonic) = chart.stretch_from(first);
        let value = chart.value(first)?;
        if found.last().is_none_or(|(_, before)| *before != value) {
            found.push((first, value));
        }
        if found.len() > MAX_TABLE_ENTRIES || (!is_monotonic && end - first > 1 << 16) {
            break;
        }
        let (mut same, mut other) = (first, if is_monotonic { end + 1 } else { first + 1 });
        if is_monotonic && chart.value(end)? == value {
            same = end;
        }
        while other - same > 1 {
            let middle = (same + other) >> 1;
            *if chart.value(middle)? == value { &mut same } else { &mut other } = middle;
        }
        first = other;
    }
    Ok((first > chart.last).then_some(found))
}
