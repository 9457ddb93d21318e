//! The macros as users write them.

use std::panic::catch_unwind;

use floorgen::{assert_floor_linear, exact, floor_linear, prove};

const HZ: u32 = 19_200_000;
const MAX_TICKS: u64 = 1 << 58;
const MULTIPLIER: i32 = 315_653;

trait Field {
    const Q: u16;

    #[exact(n in 0..Self::Q)]
    fn compress(n: u16) -> Option<u16> {
        round(n * 1024 / Self::Q)
    }
}

struct Kyber;

impl Field for Kyber {
    const Q: u16 = 3329;
}

struct Timer<const RATE: u32>;

impl<const RATE: u32> Timer<RATE> {
    /// Documented, attributed and public.
    #[exact]
    #[inline(never)]
    pub const fn millis(&self, ticks: u32) -> u64 {
        ceil(ticks * 1000 / RATE)
    }

    #[exact(n in 1..)]
    const fn half(n: i8) -> i8 {
        round(n / 2)
    }

    #[prove(floor(n / 10), n in 0..=1028)]
    fn tenth(&self, n: u32) -> u32 {
        (n * 205) >> 11
    }
}

fn panic_message<T>(call: fn() -> T) -> Option<String> {
    catch_unwind(call).err().map(|payload| {
        payload.downcast_ref::<&str>().map_or_else(
            || payload.downcast_ref::<String>().unwrap().clone(),
            |text| text.to_string(),
        )
    })
}

#[test]
fn floor_linear_is_a_const_fn_with_the_documented_types() {
    const WEEKS: u64 = floor_linear!(1 / 7, 0, 0..=1_000_000)(365);
    const NANOS: u64 = floor_linear!(10 ^ 9 / HZ, 0, 0..=MAX_TICKS)(96);
    assert_eq!((WEEKS, NANOS), (52, 5000));
    let exponent: fn(i32) -> i32 = floor_linear!(log10(2), log10(3 / 4), -1100i32..=1100);
    let widened: fn(u8) -> u64 = floor_linear!(1000, 0, .., input = u8,);
    let narrowed: fn(u64) -> u8 =
        floor_linear!(0.1, .5, 0..1000, output = u8, word = u32, shift = 16);
    let signed: fn(i64) -> i64 = floor_linear!(1 / HZ, 0, -MAX_TICKS..MAX_TICKS);
    assert_eq!((exponent(0), widened(255), narrowed(995), signed(-1)), (-1, 255_000, 100, -1));
    assert_eq!(floor_linear!(1 / 10, 0, 0u16..1029, addend = 0)(1028), 102);
}

#[test]
fn root_equals_sqrt() {
    let (root, sqrt) = (
        floor_linear!(root(t ^ 2 - 2, 1, 2), 0, 0..=u32::MAX),
        floor_linear!(sqrt(2), 0, 0..=u32::MAX),
    );
    for n in (0..=u32::MAX).step_by(9973).chain([u32::MAX, 1_311_738_121, 3_166_815_962]) {
        assert_eq!([root(n), sqrt(n)], [(2 * u128::from(n).pow(2)).isqrt() as u64; 2]);
    }
    let program = |x: &str| {
        floorgen::codegen::Function::new("f", format!("floor(n * {x})"), "0..=u32::MAX")
            .solve()
            .unwrap()
            .program()
            .clone()
    };
    assert!(program("root(t^2 - 2, 1, 2)").is_same_code(&program("sqrt(2)")));
}

#[test]
fn constants_may_be_paths_generics_and_blocks() {
    #[exact(n in 0..=MAX_TICKS)]
    const fn nanos(n: u64) -> u64 {
        floor(n * 1_000_000_000 / HZ)
    }
    #[exact]
    const fn scale<const NUM: u32, const DEN: u32>(n: u32) -> u64 {
        round(n * NUM / DEN)
    }
    #[exact(n in -(HZ as i64 / 7)..=1 << { 10 + 10 })]
    fn mixed(n: i64) -> Option<i32> {
        trunc((3 - n) * 0.5 / { HZ / 100_000 } + pow(2, { -2 }))
    }
    fn reduce<F: Field>(n: u32) -> u32 {
        floor_linear!(1 / F::Q, 0, 0..=u32::MAX)(n)
            + floor_linear!(1 / <F as Field>::Q, 1 / 2, 0..=u32::MAX)(n)
    }
    assert_eq!(nanos(MAX_TICKS), (u128::from(MAX_TICKS) * 625 / 12) as u64);
    assert_eq!(
        [scale::<1, 2>(1), scale::<{ u32::MAX }, 1>(u32::MAX), scale::<0, 9>(5)],
        [1, u64::from(u32::MAX).pow(2), 0]
    );
    assert_eq!(
        [-2_742_858, -2_742_857, 482, 483].map(mixed),
        [None, Some(7143), Some(0), Some(-1)]
    );
    assert_eq!([Kyber::compress(3328), Kyber::compress(3329)], [Some(1024), None]);
    assert_eq!(reduce::<Kyber>(5000), 3);
    assert_eq!(
        (Timer::<32_768>.millis(33), Timer::<1>::half(127), Timer::<1>.tenth(99)),
        (2, 64, 9)
    );
}

#[test]
fn out_of_range_panics_only_under_debug_assertions() {
    #[exact(level in 1..=31)]
    fn widen(level: u8) -> u8 {
        round(level * 255 / 31)
    }
    let expected = |message: &str| cfg!(debug_assertions).then(|| message.to_owned());
    assert_eq!(
        panic_message(|| widen(0)),
        expected("the input `level` of `widen` is outside 1..=31: it is 0")
    );
    assert_eq!(
        panic_message(|| widen(100)),
        expected("the input `level` of `widen` is outside 1..=31: it is 100")
    );
    assert_eq!(
        panic_message(|| floor_linear!(1 / 7, 0, -9i128..9)(i128::MIN)),
        expected(&format!("the input is outside -9..=8: it is {}", i128::MIN))
    );
    assert_eq!(
        panic_message(|| floor_linear!(1 / 7, 0, 0u128..9)(u128::MAX)),
        expected(&format!("the input is outside 0..=8: it is {}", u128::MAX))
    );
    assert_eq!(
        panic_message(|| floor_linear!(1 / HZ, 0, -5..HZ)(-1090)),
        expected("floorgen: the input is outside -5..=19199999: it is -1090")
    );
}

#[test]
fn fragments_of_macro_rules_keep_their_grouping() {
    macro_rules! doubled {
        ($name:ident, $ty:ty, $factor:expr, $range:expr, $offset:literal, $divisor:path) => {
            #[exact(n in $range)]
            fn $name(n: $ty) -> $ty {
                floor(n * $factor * 2 + $offset)
            }
            assert_eq!(floor_linear!($factor * pi, $offset, 0..=<$ty>::MAX / 16)(10), 93);
            assert_eq!(floor_linear!($factor / $divisor, 0, $range, input = $ty)(10), 0);
        };
    }
    doubled!(six_times, i32, 1 + 2, 0..=99, -1, self::HZ);
    assert_eq!(six_times(10), 59);
}

#[prove(floor(e * log10(2)), e in -2620..=2620)]
const fn log10_pow2(e: i32) -> i32 {
    debug_assert!(e >= -2620);
    (e * 315_653) >> 20
}

#[prove(floor(n * log2(5)), n in 0..=3528)]
fn log2_pow5(n: u32) -> u32 {
    (n * 1_217_359) >> 19
}

#[prove(floor(n / 1000))]
fn thousandth(n: u64) -> u64 {
    const MAGIC: u128 = (1 << SHIFT) / 125 + 1;
    const SHIFT: u32 = 68;
    ((u128::from(n >> 3) * MAGIC) >> 64) as u64 >> (SHIFT - u64::BITS)
}

#[prove(floor(n / 7))]
fn seventh(n: u32) -> u32 {
    let high = ((n as u64 * 613_566_757) >> 32) as u32;
    (((n - high) >> 1) + high) >> 2
}

#[prove(trunc(n / 100))]
fn hundredth(n: i32) -> i32 {
    ((i64::from(n) * 1_374_389_535) >> 37) as i32 - (n >> 31)
}

assert_floor_linear!(1 / 10, 0, 0..=1028, |n: u32| (n * 205) >> 11);
assert_floor_linear!(1 / 10, 0, 0..=1028, multiplier = 205, addend = 0, shift = 11);
assert_floor_linear!(1 / 8, 0, 0..1 << 999, multiplier = 1, shift = 3);
assert_floor_linear!(
    log10(2),
    0,
    -2620..=2620,
    multiplier = MULTIPLIER,
    shift = { 20 },
    word = i32
);
assert_floor_linear!(
    1 / Kyber::Q,
    1 / 2,
    -78230..=78230,
    multiplier = 20159,
    addend = 1 << 25,
    shift = 26
);

#[test]
fn proved_functions_are_left_as_they_are() {
    assert_floor_linear!(1 / 3600, 0, .., |n: u64| -> u64 { n / 60 / 60 },);
    assert_floor_linear!(1 / 3, 0, 0..=15, multiplier = { 11 }, shift = 5);
    assert_eq!(
        (log10_pow2(-1074), log2_pow5(3528), thousandth(u64::MAX)),
        (-324, 8191, u64::MAX / 1000)
    );
    assert_eq!((seventh(u32::MAX), hundredth(-199)), (u32::MAX / 7, -1));
}
