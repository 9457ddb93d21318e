use floorgen::{exact, floor_linear};

#[exact(n in 0..=4095)]
fn too_large(n: u16) -> u8 {
    round(n * 3300 / 4095)
}

#[exact(n in 0..=256)]
fn range_too_wide(n: u8) -> u8 {
    floor(n / 2)
}

#[exact(x in 0..=9)]
fn other_name(n: u8) -> u8 {
    floor(n / 2)
}

#[exact]
fn two_inputs(n: u8, d: u8) -> u8 {
    floor(n / d)
}

#[exact]
fn not_an_integer(n: u8) -> f32 {
    floor(n / 2)
}

#[exact]
struct NotAFunction;

#[exact]
fn only_on_32_bit_targets(n: usize) -> u32 {
    floor(n / 7)
}

fn main() {
    floor_linear!(1 / 7, 0, 9..=0);
    floor_linear!(1 / 7, 0, 0..);
    floor_linear!(1 / 7, 0, 0..=1 << 128);
    floor_linear!(1 / 7, 0);
    floor_linear!(1 / 10, 0, 0..=9999, word = u16);
    floor_linear!(1 / 10, 0, 0..=9999, shift = 8);
    floor_linear!(1 / 10, 1 / 2, 0..=9999, addend = 0);
    floor_linear!(1 / 10, 0, 0..=9999, addend = 1);
    floor_linear!(1 / 10, 0, 0..=9999, ouput = u8);
    floor_linear!(1 / 10, 0, 0..=9999, shift = 20, shift = 21);
    floor_linear!(1 / 10, 0, 0..=9999, input = f32);
}
