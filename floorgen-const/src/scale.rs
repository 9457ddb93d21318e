//! Exact scaling by a ratio that is known only at run time.

use core::fmt;

use crate::solver::fraction::Fraction;
use crate::solver::product::{product, short_product};
use crate::solver::ratio::gcd;
use crate::solver::wide::Wide;

/// Multiplies by a ratio and rounds, exactly and without dividing. `T` is `u32` or `u64`.
///
/// Making one divides, and checks its own proof. Applying one takes three multiplications, and no
/// branch but the test of whether the result fits.
///
/// ```
/// use floorgen_const::Scale;
///
/// let measured_hz = 14_318_180;
/// let nanos = Scale::<u64>::floor(1_000_000_000, measured_hz).unwrap();
/// assert_eq!(nanos.checked_apply(measured_hz), Some(1_000_000_000));
/// assert_eq!(nanos.checked_apply(nanos.max_input() + 1), None);
/// assert_eq!(nanos.saturating_apply(u64::MAX), u64::MAX);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scale<T> {
    numerator: T,
    denominator: T,
    rounding: Rounding,
    max_input: T,
    whole: T,
    /// The fractional parts of the ratio and of the offset, in two limbs with the low one first.
    multiplier: [T; 2],
    addend: [T; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rounding {
    Floor,
    Ceil,
    Round,
}

impl<T: fmt::Debug> fmt::Debug for Scale<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Scale");
        fields.field("numerator", &self.numerator).field("denominator", &self.denominator);
        fields.field("rounding", &self.rounding).finish_non_exhaustive()
    }
}

/// With `m d = a 2^k + u` and `s d = b 2^k + v`, the code is right wherever `0 <= t u + v < 2^k`.
/// That is linear in `t`, so the two ends prove it.
const fn is_proved(fraction: &Fraction, multiplier: u128, addend: u128, shift: u32) -> bool {
    let denominator = Wide::of(fraction.denominator);
    let unit = Wide::scaled(1, shift);
    let drift = Wide::of(multiplier).times(denominator).minus(Wide::scaled(fraction.slope, shift));
    let start = Wide::of(addend).times(denominator).minus(Wide::scaled(fraction.offsets[0], shift));
    let end = start.plus(drift.times(Wide::of(fraction.last)));
    let fits = Wide::of(multiplier).is_below(unit) && Wide::of(addend).is_below(unit);
    fits && !start.negative && !end.negative && start.is_below(unit) && end.is_below(unit)
}

/// The multiplier and the addend for this shift.
const fn proved_constants(fraction: &Fraction, shift: u32) -> (u128, u128) {
    match fraction.fit(shift, true) {
        Some(fit) if is_proved(fraction, fit.multiplier, fit.addends[0].0, shift) => {
            (fit.multiplier, fit.addends[0].0)
        }
        _ => panic!(
            "floorgen failed its own check: a scale is unproved; please report this as a bug"
        ),
    }
}

macro_rules! scale {
    ($ty:ty, $wide:ty, $product:ident) => {
        impl Scale<$ty> {
            /// `n -> floor(n * numerator / denominator)`, or `None` if the denominator is 0.
            #[must_use]
            pub const fn floor(numerator: $ty, denominator: $ty) -> Option<Self> {
                Self::new(Rounding::Floor, numerator, denominator)
            }

            /// The same, rounded up.
            #[must_use]
            pub const fn ceil(numerator: $ty, denominator: $ty) -> Option<Self> {
                Self::new(Rounding::Ceil, numerator, denominator)
            }

            /// The same, rounded to the nearest, with ties up.
            #[must_use]
            pub const fn round(numerator: $ty, denominator: $ty) -> Option<Self> {
                Self::new(Rounding::Round, numerator, denominator)
            }

            const fn new(rounding: Rounding, numerator: $ty, denominator: $ty) -> Option<Self> {
                const BITS: u32 = <$ty>::BITS;
                if denominator == 0 {
                    return None;
                }
                let common = gcd(numerator as u128, denominator as u128) as $ty;
                let numerator = numerator / common;
                let denominator = denominator / common;
                let offset = match rounding {
                    Rounding::Floor => 0,
                    Rounding::Ceil => denominator - 1,
                    Rounding::Round => denominator / 2,
                };
                let fraction = Fraction {
                    slope: (numerator % denominator) as u128,
                    offsets: [offset as u128; 2],
                    denominator: denominator as u128,
                    last: <$ty>::MAX as u128,
                };
                let (multiplier, addend) = proved_constants(&fraction, 2 * BITS);
                let greatest_product = ((denominator as $wide) << BITS) - 1 - offset as $wide;
                let max_input = match greatest_product.checked_div(numerator as $wide) {
                    Some(most) if most < <$ty>::MAX as $wide => most as $ty,
                    _ => <$ty>::MAX,
                };
                let multiplier = [multiplier as $ty, (multiplier >> BITS) as $ty];
                let addend = [addend as $ty, (addend >> BITS) as $ty];
                Some(Self {
                    numerator,
                    denominator,
                    rounding,
                    max_input,
                    whole: numerator / denominator,
                    multiplier,
                    addend,
                })
            }

            /// The numerator of the ratio in lowest terms.
            #[must_use]
            pub const fn numerator(self) -> $ty {
                self.numerator
            }

            /// The denominator of the ratio in lowest terms.
            #[must_use]
            pub const fn denominator(self) -> $ty {
                self.denominator
            }

            /// The greatest input whose result fits.
            #[must_use]
            pub const fn max_input(self) -> $ty {
                self.max_input
            }

            /// The result, or `None` if it does not fit.
            #[inline]
            #[must_use]
            pub const fn checked_apply(self, n: $ty) -> Option<$ty> {
                if n <= self.max_input { Some(self.wrapping_apply(n)) } else { None }
            }

            /// The result, or the greatest value if it does not fit.
            #[inline]
            #[must_use]
            pub const fn saturating_apply(self, n: $ty) -> $ty {
                self.wrapping_apply(n) | ((n > self.max_input) as $ty).wrapping_neg()
            }

            /// The low bits of the result.
            #[inline]
            #[must_use]
            pub const fn wrapping_apply(self, n: $ty) -> $ty {
                let carry = $product(n, self.multiplier[0]).wrapping_add(self.addend[0] as $wide)
                    >> <$ty>::BITS;
                let sum = $product(n, self.multiplier[1])
                    .wrapping_add(self.addend[1] as $wide)
                    .wrapping_add(carry);
                ($product(n, self.whole) as $ty).wrapping_add((sum >> <$ty>::BITS) as $ty)
            }
        }
    };
}

scale!(u32, u64, short_product);
scale!(u64, u128, product);

#[test]
fn the_proof_rejects_constants_that_are_one_off() {
    let fraction = Fraction { slope: 6, offsets: [3; 2], denominator: 7, last: u32::MAX.into() };
    let fit = fraction.fit(64, true).unwrap();
    let (least, greatest) = fit.addends[0];
    let verdicts = [least - 1, least, greatest, greatest + 1]
        .map(|addend| is_proved(&fraction, fit.multiplier, addend, 64));
    assert_eq!(verdicts, [false, true, true, false]);
    assert!(!is_proved(&fraction, fit.multiplier - 1, least, 64));
}
