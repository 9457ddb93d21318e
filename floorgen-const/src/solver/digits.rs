//! Products for processors whose multiplier is narrow or absent.
//!
//! All is unrolled by macros. With a constant multiplier, what is not needed then folds away at any
//! level of optimisation that inlines.

use super::wide::Wide;

/// A loop over a list of literals, with its body written out for each.
macro_rules! unrolled {
    ([$($value:literal),*], |$name:ident| $body:block) => {$({
        let $name: usize = $value;
        $body
    })*};
}

pub(super) use unrolled;

/// The low 128 and the high 64 bits of `t * multiplier + addend`, less the products of the columns
/// under `dropped`. No sum passes `(B - 1)^2 + 2 (B - 1) = B^2 - 1`.
macro_rules! schoolbook {
    ($name:ident, $limb:ty, $wide:ty, $limbs:tt, $rows:tt) => {
        #[inline(always)]
        const fn $name(t: u64, multiplier: u128, addend: u128, dropped: usize) -> (u128, u64) {
            const BITS: usize = <$limb>::BITS as usize;
            let mut columns = [0; 192 / BITS];
            let mut low = 0;
            let mut high = 0;
            unrolled!($rows, |row| {
                let digit = (multiplier >> (row * BITS)) as $limb;
                let mut carry = (addend >> (row * BITS)) as $limb;
                unrolled!($limbs, |place| {
                    let is_dropped = row.wrapping_add(place) < dropped;
                    let limb = if is_dropped { 0 } else { (t >> (place * BITS)) as $limb };
                    let sum = (limb as $wide)
                        .wrapping_mul(digit as $wide)
                        .wrapping_add(columns[row + place] as $wide)
                        .wrapping_add(carry as $wide);
                    (columns[row + place], carry) = (sum as $limb, (sum >> BITS) as $limb);
                });
                columns[row + 64 / BITS] = carry;
                low |= (columns[row] as u128) << (row * BITS);
            });
            unrolled!($limbs, |place| {
                high |= (columns[128 / BITS + place] as u64) << (place * BITS);
            });
            (low, high)
        }
    };
}

schoolbook!(
    in_8_bits,
    u8,
    u16,
    [0, 1, 2, 3, 4, 5, 6, 7],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
);
schoolbook!(in_16_bits, u16, u32, [0, 1, 2, 3], [0, 1, 2, 3, 4, 5, 6, 7]);
schoolbook!(in_32_bits, u32, u64, [0, 1], [0, 1, 2, 3]);

/// The product in the limbs of processor `P`.
#[inline(always)]
pub const fn in_limbs<const P: usize>(
    t: u64,
    multiplier: u128,
    addend: u128,
    dropped: u32,
) -> (u128, u64) {
    match const { crate::processor::PROCESSORS[P].limb_bits() } {
        8 => in_8_bits(t, multiplier, addend, dropped as usize),
        16 => in_16_bits(t, multiplier, addend, dropped as usize),
        _ => in_32_bits(t, multiplier, addend, dropped as usize),
    }
}

/// The most that leaving out the `dropped` lowest columns takes from the product.
pub const fn loss(multiplier: u128, limbs: u32, bits: u32, dropped: u32) -> Wide {
    let mut lost = Wide::of(0);
    let mut place = 0;
    while place < limbs && place < dropped {
        let unused = multiplier & (u128::MAX >> (128 - (dropped - place) * bits));
        lost = lost.plus(Wide::of(unused << (place * bits)).times(Wide::of((1 << bits) - 1)));
        place += 1;
    }
    lost
}

/// `floor(x * multiplier / 2^shift)` by Horner's rule on the multiplier's signed digits, for a
/// multiplier under `2^shift` and an `x` that leaves two bits of the type free.
macro_rules! horner {
    ($name:ident: $ty:ty, $bytes:tt) => {
        #[inline(always)]
        pub const fn $name(x: u64, multiplier: u64, shift: u32) -> u64 {
            let x = x as $ty;
            let thrice = multiplier.wrapping_mul(3);
            let mut total = 0 as $ty;
            let added = (thrice & !multiplier) >> 1;
            let subtracted = (multiplier & !thrice) >> 1;
            unrolled!($bytes, |byte| {
                unrolled!([0, 1, 2, 3, 4, 5, 6, 7], |bit| {
                    let place = 8 * byte + bit;
                    total = if added >> place & 1 == 1 { total.wrapping_add(x) } else { total };
                    total =
                        if subtracted >> place & 1 == 1 { total.wrapping_sub(x) } else { total };
                    total = if place < shift as usize { total >> 1 } else { total };
                });
            });
            total as u64
        }
    };
}

horner!(by_adds_in_32_bits: i32, [0, 1, 2, 3]);
horner!(by_adds_in_64_bits: i64, [0, 1, 2, 3, 4, 5, 6, 7]);

#[test]
fn products_are_those_of_the_multiplier() {
    let mut state = 1u128;
    for _ in 0..3000 {
        state = state.wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645) + 2;
        let t = (state >> 64) as u64 | (state as u64 >> 7 & 1).wrapping_neg();
        let multiplier = state.rotate_left(37);
        let exact = Wide::of(t.into()).times(Wide::of(multiplier)).plus(Wide::of(state));
        for product in [in_8_bits, in_16_bits, in_32_bits] {
            assert_eq!(product(t, multiplier, state, 0), (exact.low, exact.high as u64));
        }
        let (low, high) = in_8_bits(t, multiplier, state, 9);
        let lost = exact.minus(Wide { negative: false, high: high.into(), low });
        assert!(!lost.negative && !loss(multiplier, 8, 8, 9).is_below(lost));
        for (by_adds, bits) in
            [(by_adds_in_32_bits as fn(_, _, _) -> _, 30), (by_adds_in_64_bits, 62)]
        {
            let x = t >> (64 - bits);
            let factor = multiplier as u64 >> (64 - bits);
            assert_eq!(
                u128::from(by_adds(x, factor, bits)),
                (u128::from(x) * u128::from(factor)) >> bits
            );
        }
    }
}
