//! Full products, without a routine on the Cortex-M0 and in WebAssembly.

/// The build script finds this in the table of processors.
const IS_SHORT_MULTIPLY: bool = cfg!(short_multiply);

#[inline(always)]
pub const fn product(a: u64, b: u64) -> u128 {
    if IS_SHORT_MULTIPLY || cfg!(target_family = "wasm") {
        by_32_bit_halves(a, b)
    } else {
        (a as u128).wrapping_mul(b as u128)
    }
}

#[inline(always)]
pub const fn short_product(a: u32, b: u32) -> u64 {
    if IS_SHORT_MULTIPLY { by_16_bit_halves(a, b) } else { (a as u64).wrapping_mul(b as u64) }
}

/// Schoolbook multiplication in halves. No sum passes `(B - 1)^2 + (B - 1)`, and halves that are
/// known to be zero fold away.
macro_rules! by_halves {
    ($name:ident: $half:ty, $word:ty, $wide:ty, $multiply:ident) => {
        #[inline(always)]
        const fn $name(a: $word, b: $word) -> $wide {
            const BITS: u32 = <$half>::BITS;
            let a = [a as $half, (a >> BITS) as $half];
            let b = [b as $half, (b >> BITS) as $half];
            let low = $multiply(a[0], b[0]);
            let first = $multiply(a[1], b[0]).wrapping_add(low >> BITS);
            let second = $multiply(a[0], b[1]).wrapping_add(first as $half as $word);
            let high =
                $multiply(a[1], b[1]).wrapping_add(first >> BITS).wrapping_add(second >> BITS);
            (high as $wide) << (2 * BITS) | (second << BITS | low as $half as $word) as $wide
        }
    };
}

#[inline(always)]
const fn in_one_instruction(a: u16, b: u16) -> u32 {
    (a as u32).wrapping_mul(b as u32)
}

by_halves!(by_16_bit_halves: u16, u32, u64, in_one_instruction);
by_halves!(by_32_bit_halves: u32, u64, u128, short_product);

#[test]
fn halves_give_the_product_for_every_pattern_of_extreme_limbs() {
    let limbs = [0, 1, 0x8421, 0xFFFF];
    let numbers = (0..256).map(|pattern| {
        (0..4).fold(0u64, |high, place| high << 16 | limbs[pattern >> (2 * place) & 3])
    });
    for a in numbers.clone() {
        let low = u64::from(a as u32);
        assert!(
            numbers
                .clone()
                .all(|b| by_16_bit_halves(a as u32, b as u32) == low * u64::from(b as u32))
        );
        assert!(numbers.clone().all(|b| by_32_bit_halves(a, b) == u128::from(a) * u128::from(b)));
    }
}
