//! Taylor series in interval arithmetic, by the recurrences of automatic differentiation.
//!
//! If the variable's first term is an interval, each term of the result holds that Taylor coefficient at every point
//! of the interval. `None` means that the function may not be smooth there.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::shape::{Elementary, Shape};
use crate::math::integer::number::{half, ratio};
use crate::math::real::interval::Interval;
use crate::math::real::series;

/// The most bits in the whole part of an exponent of `e`.
const MAX_EXPONENT_BITS: u64 = 10;

/// The first terms of a series.
pub type Series = Vec<Interval>;

pub fn whole(value: impl Into<BigInt>, bits: u64) -> Interval {
    Interval::around(value.into() << bits, &BigInt::ZERO, bits)
}

/// The series that starts with these terms, and has `length` in all.
pub fn padded(mut terms: Series, length: usize) -> Series {
    terms.resize(length, whole(0, terms[0].bits));
    terms
}

fn is_zero(term: &Interval) -> bool {
    term.low.is_zero() && term.high.is_zero()
}

fn negated(a: &[Interval]) -> Series {
    a.iter().map(|term| term.times(&(-1).into())).collect()
}

fn sum(a: &[Interval], b: &[Interval]) -> Series {
    a.iter().zip(b).map(|(a, b)| a.add(b)).collect()
}

/// The sum of `a[j] * b[k - j]` for `j` from `first` to `k`.
fn convolution(a: &[Interval], b: &[Interval], first: usize, k: usize) -> Interval {
    let pairs = (first..=k).map(|j| (&a[j], &b[k - j])).filter(|(a, b)| !is_zero(a) && !is_zero(b));
    pairs.fold(whole(0, a[0].bits), |sum, (a, b)| sum.add(&a.multiply(b)))
}

fn product(a: &[Interval], b: &[Interval]) -> Series {
    (0..a.len()).map(|k| convolution(a, b, 0, k)).collect()
}

/// Each term times its index.
fn weighted(a: &[Interval]) -> Series {
    a.iter().enumerate().map(|(j, term)| term.times(&j.into())).collect()
}

/// The series whose first term is `start`, and whose term `k` is `next` of the earlier ones.
fn unfolded(
    start: Interval,
    length: usize,
    next: impl Fn(&[Interval], usize) -> Interval,
) -> Series {
    let mut terms = vec![start];
    for k in 1..length {
        terms.push(next(&terms, k));
    }
    terms
}

fn inverse(a: &[Interval]) -> Option<Series> {
    let start = a[0].inverse()?;
    let factor = start.times(&(-1).into());
    Some(unfolded(start, a.len(), |y, k| convolution(a, y, 1, k).multiply(&factor)))
}

/// The function of `a` that starts at `start`, and whose derivative by `a` is `slope`.
fn integral(start: Interval, a: &[Interval], slope: &[Interval]) -> Series {
    let rates = weighted(a);
    unfolded(start, a.len(), |_, k| convolution(&rates, slope, 1, k).over(&k.into()))
}

/// A rising function of an interval. That of a wide one lies between its values at the ends.
fn rising(function: impl Fn(&Interval) -> Option<Interval>, x: &Interval) -> Option<Interval> {
    if x.width().bits() < x.bits / 2 {
        return function(x);
    }
    let at = |end: &BigInt| function(&Interval::around(end.clone(), &BigInt::ZERO, x.bits));
    Some(Interval { low: at(&x.low)?.low, high: at(&x.high)?.high, bits: x.bits })
}

fn exp_of(x: &Interval) -> Option<Interval> {
    if x.whole_bits() <= MAX_EXPONENT_BITS {
        return series::exp(x);
    }
    // The exponential of a large negative number is under the last place.
    (&x.high + (BigInt::from(x.bits) << x.bits)).is_negative().then(|| Interval {
        low: BigInt::ZERO,
        high: 1.into(),
        bits: x.bits,
    })
}

fn exp(a: &[Interval]) -> Option<Series> {
    let rates = weighted(a);
    Some(unfolded(rising(exp_of, &a[0])?, a.len(), |y, k| {
        convolution(&rates, y, 1, k).over(&k.into())
    }))
}

fn ln(a: &[Interval]) -> Option<Series> {
    Some(integral(rising(series::ln, &a[0])?, a, &inverse(a)?))
}

/// A constant power of a positive series, from `a y' = p a' y`.
fn power(a: &[Interval], exponent: &Interval) -> Option<Series> {
    let start = rising(exp_of, &rising(series::ln, &a[0])?.multiply(exponent))?;
    let scale = a[0].inverse()?;
    Some(unfolded(start, a.len(), |y, k| {
        let weight =
            |j: usize| exponent.times(&j.into()).add(&whole(BigInt::from(j) - k, exponent.bits));
        let terms: Series = (0..=k)
            .map(|j| if is_zero(&a[j]) { a[j].clone() } else { a[j].multiply(&weight(j)) })
            .collect();
        convolution(&terms, y, 1, k).multiply(&scale).over(&k.into())
    }))
}

fn sin(a: &[Interval]) -> Series {
    let bits = a[0].bits;
    let any = Interval { low: whole(-1, bits).low, high: whole(1, bits).high, bits };
    let at = |angle: &Interval| series::sin(angle).unwrap_or_else(|| any.clone());
    let (mut sines, mut cosines) =
        (vec![at(&a[0])], vec![at(&a[0].add(&series::pi(bits).over(&2.into())))]);
    let rates = weighted(a);
    for k in 1..a.len() {
        let next = [&cosines, &sines].map(|other| convolution(&rates, other, 1, k).over(&k.into()));
        sines.push(next[0].clone());
        cosines.push(next[1].times(&(-1).into()));
    }
    sines
}

fn atan(a: &[Interval]) -> Option<Series> {
    let one = padded(vec![whole(1, a[0].bits)], a.len());
    let start = rising(|x| Some(series::atan(x)), &a[0])?;
    Some(integral(start, a, &inverse(&sum(&one, &product(a, a)))?))
}

fn elementary(function: Elementary, a: &[Interval]) -> Option<Series> {
    let bits = a[0].bits;
    let third = || Interval::of(&ratio(1.into(), 3.into()), bits);
    match function {
        Elementary::Inverse => inverse(a),
        Elementary::Sqrt => power(a, &Interval::of(&half(), bits)),
        Elementary::Cbrt if a[0].high.is_negative() => {
            Some(negated(&power(&negated(a), &third())?))
        }
        Elementary::Cbrt => power(a, &third()),
        Elementary::Ln => ln(a),
        Elementary::Exp => exp(a),
        Elementary::Sin => Some(sin(a)),
        Elementary::Atan => atan(a),
        Elementary::Asin => {
            let one = padded(vec![whole(1, bits)], a.len());
            let cosine = elementary(Elementary::Sqrt, &sum(&one, &negated(&product(a, a))))?;
            let half_angle = atan(&product(a, &inverse(&sum(&one, &cosine))?))?;
            Some(sum(&half_angle, &half_angle))
        }
    }
}

impl Shape {
    /// Its series, given that of the variable.
    pub(super) fn series(&self, variable: &[Interval]) -> Option<Series> {
        let (bits, length) = (variable[0].bits, variable.len());
        let operands: Vec<_> = self
            .operands()
            .iter()
            .map(|operand| operand.series(variable))
            .collect::<Option<_>>()?;
        match (self, &operands[..]) {
            (Self::Constant(value), _) => Some(padded(vec![value.enclose(bits).ok()?], length)),
            (Self::Sum(_), [a, b]) => Some(sum(a, b)),
            (Self::Product(_), [a, b]) => Some(product(a, b)),
            // Where the two touch, the series at one point might take the other side than the rest of its interval.
            (Self::Max(_), [a, b]) if a[0].low > b[0].high => Some(a.clone()),
            (Self::Max(_), [a, b]) => (b[0].low > a[0].high).then(|| b.clone()),
            (Self::Power(pair), [a, b]) => {
                let Self::Constant(exponent) = &pair[1] else { return exp(&product(b, &ln(a)?)) };
                let Some(count) = exponent.as_integer().and_then(ToPrimitive::to_i8) else {
                    return power(a, &b[0]);
                };
                let one = padded(vec![whole(1, bits)], length);
                let repeated = (0..count.unsigned_abs()).fold(one, |so_far, _| product(&so_far, a));
                if count < 0 { inverse(&repeated) } else { Some(repeated) }
            }
            (Self::Function(function, _), [a]) => elementary(*function, a),
            _ => Some(variable.to_vec()),
        }
    }
}
