//! The source of a user's crate. Its functions are model-written, in the shapes of published code.

#![no_std]
#![deny(warnings)]

#[cfg(test)]
mod tests {
    use core::convert::TryInto;
    use floorgen::exhaustive;

    const PRIME: u64 = 3329;

    fn top_half(a: u64, b: u64) -> u64 {
        (a as u128 * b as u128 >> 64) as u64
    }

    #[exhaustive(floor(n / 10), n in (1 << 62) - (1 << 20)..1 << 62)]
    fn a_helper(n: u64) -> u64 {
        top_half(n, 1_844_674_407_370_955_162)
    }

    #[exhaustive(round(max(n + 127, 0) * 255 / 254))]
    fn a_signed_input(n: i8) -> u8 {
        let lift = |n: i8| (n as i16 + 127).max(0) as u16;
        (258 * lift(n) + 2 >> 8) as u8
    }

    #[exhaustive(floor(n / PRIME), n in 0..=PRIME * 300)]
    fn a_named_constant(n: u32) -> u32 {
        const INVERSE: u64 = (1u64 << 36).div_ceil(PRIME);
        (INVERSE * n as u64 >> 36) as u32
    }

    fn redepth<const OLD: u32, const NEW: u32>(n: u8) -> u8 {
        ((NEW << 24) / OLD * n as u32 + (1 << 23) >> 24) as u8
    }

    #[exhaustive(round(n * 255 / 31), n in 0..=31)]
    fn const_generics(n: u8) -> u8 {
        redepth::<31, 255>(n)
    }

    #[exhaustive(floor(n * 10^6 / 32768), n in 0..300_000)]
    #[should_panic(expected = "wrong value at n = 274878: expected Some(8388610), got None\n25122 of 300000 inputs fail")]
    fn none_too_early(n: u32) -> Option<u32> {
        Some(n.checked_mul(15_625)? / 512)
    }

    #[exhaustive(ceil(n * 32768 / 1000))]
    fn none_where_it_does_not_fit(n: u16) -> Option<u16> {
        (4096 * n as u32).div_ceil(125).try_into().ok()
    }

    #[exhaustive(1 - min(n % 100, 1), n in 0..=1000)]
    fn a_truth(n: u32) -> bool {
        n * 656 & 0xFFFF < 656
    }

    fn rescale(x: u64, bits: u32) -> u64 {
        ((x << bits) + 1664) * 20_642_679 >> 36
    }

    #[exhaustive(
        let r = x / 3329;
        [
            round(2 * r), round(4 * r), round(8 * r), round(16 * r), round(32 * r), round(64 * r),
            round(128 * r), round(256 * r), round(512 * r), round(1024 * r), round(2048 * r),
        ],
        x in 0..=3328
    )]
    fn each_number_of_bits(x: u64) -> [u64; 11] {
        core::array::from_fn(|place| rescale(x, place as u32 + 1))
    }

    struct Span {
        count: u64,
    }

    impl Span {
        fn microseconds(&self) -> u64 {
            self.count * 15_625 / 512
        }
    }

    #[exhaustive(floor(count * 10^6 / 32768), count in 0..1 << 24)]
    fn a_field(count: u64) -> u64 {
        Span { count }.microseconds()
    }

    struct Beats(u64);

    #[exhaustive(ceil(32768 * n / 10^6), n in 0..1 << 20)]
    fn a_wrapper(n: u64) -> u64 {
        Beats((n * 512).div_ceil(15_625)).0
    }

    #[exhaustive(round(0.299 * r + 0.587 * g + 0.114 * b), b in 200..=215, within = 1)]
    fn a_tolerance(r: u8, g: u8, b: u8) -> i32 {
        128 + 29 * b as i32 + 150 * g as i32 + 77 * r as i32 >> 8
    }

    #[exhaustive(round(c * a / 255))]
    #[should_panic(expected = "wrong value at c = 1, a = 128: expected 1, got 0\n31770 of 65536 inputs fail; the code's result less the formula's lies in -1..=0")]
    fn two_inputs(c: u8, a: u8) -> u8 {
        (c as u16 * a as u16 / 255) as u8
    }

    #[exhaustive(floor(n * 3 / 4))]
    #[should_panic(expected = "panic at n = 86: expected 64, but the code panics with \"attempt to multiply with overflow\"\n170 of 256")]
    fn an_overflow(n: u8) -> u8 {
        n * 3 / 4
    }

    #[exhaustive(n)]
    #[should_panic(expected = "panic at n = 7: expected 7, but the code panics with \"at 7\"\nat least")]
    fn endless_panics(n: u32) -> u32 {
        assert!(n < 7, "at {}", n);
        n
    }

    #[exhaustive((floor(n / 7), rem_euclid(n, 7)))]
    #[should_panic(expected = "wrong value at n = -128: expected (-19, 5), got (-18, -2)")]
    fn a_tuple(n: i8) -> (i8, i8) {
        (n / 7, n % 7)
    }

    #[exhaustive(n + 1)]
    #[should_panic(expected = "wrong value at n = 255: expected 256, got 0\n1 of 256")]
    fn a_wrap(n: u8) -> u8 {
        n.wrapping_add(1)
    }

    #[exhaustive(n - 1, n in u128::MAX - 9..)]
    fn the_top_of_u128(n: u128) -> u128 {
        n - 1
    }

    #[exhaustive(n - 1, n in 0..9)]
    #[should_panic(expected = "at n = 0: expected a value that does not fit")]
    fn under_u128(n: u128) -> u128 {
        n.wrapping_sub(1)
    }

    #[exhaustive(n, within = 0..=2^127)]
    #[should_panic(expected = "wrong value at n = 0")]
    fn an_error_past_i128(n: u8) -> u128 {
        u128::MAX - u128::from(n)
    }

    #[exhaustive(n - 1, within = 1)]
    fn near_a_value_under_u128(n: u8) -> u128 {
        u128::from(n).saturating_sub(1)
    }

    #[exhaustive(n + 1, n in i128::MAX - 9.., within = 1)]
    fn near_a_value_over_i128(n: i128) -> i128 {
        n.saturating_add(1)
    }

    #[exhaustive(n)]
    unsafe fn an_unsafe_function(n: u8) -> u8 {
        core::ptr::read(&n)
    }

    #[exhaustive(if d == 0 { 0 } else { ceil(n / d) }, n in 250..=255)]
    fn any_divisor(n: u8, d: u16) -> u16 {
        if d == 0 { 0 } else { u16::from(n).div_ceil(d) }
    }

    #[exhaustive(floor(n / (a - b)), n in 9..=9)]
    #[should_panic(expected = "the formula has no value at n = 9, a = 0, b = 0")]
    fn a_zero_divisor(n: u8, a: u8, b: u8) -> i16 {
        i16::from(n).div_euclid(i16::from(a) - i16::from(b))
    }

    #[exhaustive(odd == (n % 2 == 1))]
    fn truths(n: u8, odd: bool) -> bool {
        odd ^ (n & 1 == 0)
    }

    #[exhaustive(n, n in 0..=PRIME << 32)]
    #[should_panic(expected = "`#[prove]`")]
    fn too_many(n: u64) -> u64 {
        n
    }
}
