//! Enclosures of the elementary functions, from series with explicit error bounds.
//!
//! Each function of an interval is evaluated at the interval's low end and widened by a bound on
//! its derivative. `None` means that the interval is too wide to say anything.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::interval::Interval;
use crate::math::integer::number::{power_of_two, shift_up};
use crate::support::budget;

/// `atanh` or `atan`, whose series differ only in their signs.
#[derive(Clone, Copy, PartialEq)]
enum Arc {
    Hyperbolic,
    Circular,
}

/// `z ± z^3/3 + z^5/5 ± ...` for `z = p / q` with `|z| <= 1/2`.
///
/// Each power is off by less than 4/3 of a unit, so each term by less than 3, and the tail after
/// the first power that truncates to zero is less than 2.
fn arc_series(arc: Arc, p: &BigInt, q: &BigInt, bits: u64) -> Interval {
    let p_squared = if arc == Arc::Hyperbolic { p * p } else { -(p * p) };
    let q_squared = q * q;
    let mut power = (p << bits) / q;
    let mut sum = BigInt::ZERO;
    let mut terms = 0u64;
    while !power.is_zero() {
        budget::charge(4, power.bits(), q_squared.bits() + 64);
        sum += &power / (2 * terms + 1);
        power = power * &p_squared / &q_squared;
        terms += 1;
    }
    Interval::around(sum, &(3 * terms + 2).into(), bits)
}

/// The same for a long `p / q`, by peeling off ever longer and smaller heads `r`:
/// `arc(z) = arc(r) + arc((z - r) / (1 ∓ z r))`. Each series is then short in terms or in digits.
fn arc_tangent(arc: Arc, mut p: BigInt, mut q: BigInt, bits: u64) -> Interval {
    let mut sum = Interval::around(BigInt::ZERO, &BigInt::ZERO, bits);
    let mut head_bits = 16;
    while q.bits() > 64 && head_bits < bits {
        let head = (&p << head_bits) / &q;
        sum = sum.add(&arc_series(arc, &head, &power_of_two(head_bits), bits));
        let cross = if arc == Arc::Hyperbolic { -(&p * &head) } else { &p * &head };
        (p, q) = ((p << head_bits) - head * &q, (q << head_bits) + cross);
        head_bits *= 2;
    }
    sum.add(&arc_series(arc, &p, &q, bits))
}

/// Machin's formula.
pub fn pi(bits: u64) -> Interval {
    let atan_of_inverse = |q: u8| arc_series(Arc::Circular, &1.into(), &q.into(), bits);
    atan_of_inverse(5).times(&16.into()).add(&atan_of_inverse(239).times(&(-4).into()))
}

/// `ln(p / q)` for positive `p` and `q`: `e ln 2 + 2 atanh((v - 1) / (v + 1))` with `v` in (1/2,
/// 2).
pub fn ln_of_fraction(p: &BigInt, q: &BigInt, bits: u64) -> Interval {
    let exponent = BigInt::from(p.bits()) - q.bits();
    let length = p.bits().max(q.bits());
    let p = p << (length - p.bits());
    let q = q << (length - q.bits());
    let mut half = arc_tangent(Arc::Hyperbolic, &p - &q, p + q, bits);
    if !exponent.is_zero() {
        half = half.add(&arc_series(Arc::Hyperbolic, &1.into(), &3.into(), bits).times(&exponent));
    }
    half.times(&2.into())
}

pub fn ln(x: &Interval) -> Option<Interval> {
    x.low.is_positive().then(|| {
        let mut result = ln_of_fraction(&x.low, &power_of_two(x.bits), x.bits);
        result.high += (x.width() << x.bits) / &x.low + 1;
        result
    })
}

pub fn atan(x: &Interval) -> Interval {
    let p = x.low.abs();
    let q = power_of_two(x.bits);
    let bits = x.bits;
    let (eighth_turns, p, q) = if &p * 2 <= q {
        (0, p, q)
    } else if p <= &q * 2 {
        (1, &p - &q, p + q)
    } else {
        (2, -q, p)
    };
    let turned = pi(bits).times(&eighth_turns.into()).over(&4.into());
    let mut result = turned.add(&arc_tangent(Arc::Circular, p, q, bits)).times(&x.low.signum());
    result.high += x.width();
    result
}

/// The sum of `first` and its successors `term * factor / divisor(i)`, for `|factor| <= 1/2`.
///
/// Each term is off by less than 4 units, and the tail after a zero term is less than 8.
fn taylor(first: BigInt, factor: &BigInt, divisor: fn(u64) -> u64, bits: u64) -> Interval {
    let mut term = first;
    let mut sum = BigInt::ZERO;
    let mut count = 0;
    while !term.is_zero() {
        budget::charge(1, term.bits(), factor.bits());
        budget::charge(4, term.bits(), 64);
        sum += &term;
        count += 1;
        let product = term * factor;
        term = BigInt::from_biguint(product.sign(), product.magnitude() >> bits) / divisor(count);
    }
    Interval::around(sum, &(4 * count + 8).into(), bits)
}

/// `exp(x) = exp(x / 2^h)^(2^h)`.
pub fn exp(x: &Interval) -> Option<Interval> {
    if x.width().bits() >= x.bits {
        return None;
    }
    let halvings = x.whole_bits() + x.bits.isqrt() / 2 + 1;
    let bits = x.bits + halvings + 16;
    let small = taylor(power_of_two(bits), &(&x.low << 16), |i| i, bits);
    let mut result = (0..halvings).fold(small, |y, _| y.multiply(&y)).with_bits(x.bits);
    // exp(d) <= 1 + 2 d for d in [0, 1].
    result.high += shift_up(&(&result.high * x.width() * 2), x.bits);
    Some(result)
}

/// `sin(3 t) = 3 sin(t) - 4 sin(t)^3`, after whole turns are taken out.
pub fn sin(x: &Interval) -> Option<Interval> {
    let turn = pi(x.bits).times(&2.into());
    let angle = x.add(&turn.times(&-(&x.low / &turn.low)));
    if angle.width().bits() >= x.bits {
        return None;
    }
    let triplings = x.bits.isqrt() / 4 + 3;
    let bits = x.bits + 4 * triplings + 16;
    let small = (0..triplings).fold(&angle.low << (bits - x.bits), |t, _| t / 3);
    let factor = -((&small * &small) >> bits);
    // The truncations of the angle and of its square move the sum by less than 4 units.
    let slack = Interval::around(BigInt::ZERO, &4.into(), bits);
    let small_sine = taylor(small, &factor, |i| 2 * i * (2 * i + 1), bits).add(&slack);
    let triple = |s: Interval, _| s.times(&3.into()).add(&s.power(3).times(&(-4).into()));
    let sine = (0..triplings).fold(small_sine, triple).with_bits(x.bits);
    Some(sine.add(&Interval::around(BigInt::ZERO, &angle.width(), x.bits)))
}

/// The positive `index`-th root.
pub fn root(x: &Interval, index: u32) -> Option<Interval> {
    if index > 2 {
        return exp(&ln(x)?.over(&index.into()));
    }
    x.low.is_positive().then(|| {
        budget::charge(16, x.bits, x.bits);
        let low = (&x.low << x.bits).sqrt();
        // sqrt(a + d) <= sqrt(a) + d / (2 sqrt(a)).
        let high = &low + (x.width() << x.bits) / (&low * 2) + 2;
        Interval { low, high, bits: x.bits }
    })
}
