use floorgen::{assert_floor_linear, prove};

const OUTSIDE: u32 = 205;

#[prove(floor(e * log10(2)), e in -3000..=3000)]
fn wrong_value(e: i32) -> i32 {
    (e * 315_653) >> 20
}

#[prove(floor(n * log2(5)), n in 0..=3529)]
fn overflow_that_panics(n: u32) -> u32 {
    (n * 1_217_359) >> 19
}

#[prove(round(n * 16 / 3329), n in 0..=3328)]
fn wrap_around(n: u32) -> u32 {
    ((n << 4) + 1665).wrapping_mul(80_635) >> 28
}

#[prove(floor(n / 10), n in 0..=9999)]
fn lossy_cast(n: u32) -> u32 {
    (n / 10) as u8 as u32
}

#[prove(floor(n / 10))]
fn branches(n: u32) -> u32 {
    match n { 0 => 0, _ => n / 10 }
}

#[prove(floor(n / 10))]
fn conditional(n: u32) -> u32 {
    #[cfg(any())]
    let n = n / 10;
    n
}

#[prove(floor(n))]
fn not_one_line(n: u64) -> u64 {
    (n | 1) - (n & 1 | 1) + (n & 1)
}

assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| (n * OUTSIDE) >> 11);
assert_floor_linear!(1 / 10, 0, 0..=999, |n| (n * 205) >> 11);
assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| 205 / n);
assert_floor_linear!(1 / 10, 0, 0..=999, |n: u32| (n * 205) >> 32);
assert_floor_linear!(1 / 10, 0, 0..=1029, multiplier = 205, shift = 11);
assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = 205, shift = 11, word = u16);
assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = 205, shift = 11, word = i8);
assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = 205);

fn main() {}
